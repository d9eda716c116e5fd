//! Files for machines and solvers. Each is made by a [`Writer`], a piece at a time.

mod analysis;
mod format;
mod hexahedra;
mod input;
mod layers;
pub(crate) mod meshes;
mod mixtures;
mod options;
mod stack;
mod text;
mod writer;

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use analysis::{AnalysisFormat, AnalysisWriter};
pub(crate) use format::{ExportFormat, ignored};
use hexahedra::{HexFormat, HexWriter};
pub(crate) use input::ExportInput;
use input::SIGNATURE;
pub(crate) use layers::Template;
use layers::{BlendWriter, PathFormat, PathWriter};
use meshes::{MeshFormat, MeshWriter};
pub(crate) use mixtures::MixtureTable;
pub use options::{Element, ExportOptions, Hatch, MeshSlicer};
pub(crate) use stack::StackWriter;
use writer::LegendItem;
pub(crate) use writer::{ExportEstimate, LayerPreview, Writer};

use super::stack::{StackJob, StackOptions};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::output::write_whole;

pub(crate) fn writer(input: ExportInput, format: ExportFormat, options: &ExportOptions) -> Result<Box<dyn Writer>> {
    options.check()?;
    Ok(match format {
        ExportFormat::Svg => Box::new(PathWriter::new(input, PathFormat::Svg, options)?),
        ExportFormat::Cli => Box::new(PathWriter::new(input, PathFormat::Cli, options)?),
        ExportFormat::Blends => Box::new(BlendWriter::new(input, None, options)?),
        ExportFormat::Template => {
            let text = options.template.as_deref().ok_or_else(|| Error::new("write or open a template to fill in"))?;
            let template = Template::read(text, &input.part)?;
            Box::new(BlendWriter::new(input, Some(template), options)?)
        }
        ExportFormat::StlBodies => Box::new(MeshWriter::new(input, MeshFormat::StlBodies, options)?),
        ExportFormat::Volumetric => Box::new(MeshWriter::new(input, MeshFormat::Volumetric, options)?),
        ExportFormat::Vtu => Box::new(HexWriter::new(input, HexFormat::Vtu, options)?),
        ExportFormat::Abaqus if options.resolution.is_none() && hexahedra::has_any(&input.part) => {
            Box::new(HexWriter::new(input, HexFormat::Abaqus, options)?)
        }
        ExportFormat::Stl => Box::new(MeshWriter::new(input, MeshFormat::Stl, options)?),
        ExportFormat::ThreeMf => Box::new(MeshWriter::new(input, MeshFormat::ThreeMf, options)?),
        ExportFormat::Vrml => Box::new(MeshWriter::new(input, MeshFormat::Vrml, options)?),
        ExportFormat::Vti => Box::new(AnalysisWriter::new(input, AnalysisFormat::Vti, options)?),
        ExportFormat::Abaqus => Box::new(AnalysisWriter::new(input, AnalysisFormat::Abaqus, options)?),
        ExportFormat::ComsolGrid => Box::new(AnalysisWriter::new(input, AnalysisFormat::ComsolGrid, options)?),
        ExportFormat::ComsolSpreadsheet => {
            Box::new(AnalysisWriter::new(input, AnalysisFormat::ComsolSpreadsheet, options)?)
        }
        ExportFormat::Stack => {
            let side = options.resolution.unwrap_or_else(|| StackOptions::default_side(&input.part));
            let stack = StackOptions::new([side, side, options.layer_height.unwrap_or(side)]);
            let stack = stack.up(options.up).layers(options.layers.clone().unwrap_or(0..usize::MAX));
            Box::new(StackWriter::new(StackJob::new(input.part, &input.fingerprint, &stack)?))
        }
    })
}

/// Gives the number of bytes written.
pub(crate) fn write_file(writer: &mut dyn Writer, path: &Path, mut progress: impl FnMut(usize, usize)) -> Result<u64> {
    check_replaceable(path)?;
    write_whole(path, |file| {
        let mut piece = Vec::new();
        let mut written = 0;
        let mut has_more = true;
        while has_more {
            piece.clear();
            has_more = writer.advance(&mut piece)?;
            file.write_all(&piece).map_err(|cause| Error::io("write the file", path, cause))?;
            written += piece.len() as u64;
            let (done, total) = writer.progress();
            progress(done, total);
        }
        Ok(written)
    })
}

pub(crate) fn check_replaceable(path: &Path) -> Result<()> {
    if path.metadata().is_ok_and(|about| !about.is_file() || (about.len() > 0 && !is_an_export(path))) {
        let cause = "this file is already there and is not an export from Transect: choose another name, or remove it";
        return Err(Error::of_kind(ErrorKind::WouldOverwrite, cause).in_file(path.display()));
    }
    Ok(())
}

fn is_an_export(path: &Path) -> bool {
    let Ok(mut file) = File::open(path) else { return false };
    let mut start = Vec::new();
    if (&mut file).take(512).read_to_end(&mut start).is_err() {
        return false;
    }
    if start.starts_with(b"PK") {
        let comments = [SIGNATURE, super::stack::COMMENT].map(str::as_bytes);
        return zip::ZipArchive::new(file).is_ok_and(|zip| comments.contains(&zip.comment()));
    }
    let start = String::from_utf8_lossy(&start);
    start.contains(SIGNATURE) || [layers::HEADING, mixtures::HEADING].iter().any(|heading| start.starts_with(heading))
}
