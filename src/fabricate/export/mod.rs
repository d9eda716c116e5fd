//! Files for machines and solvers. Each is made by a [`Writer`], a piece at a time.

mod analysis;
mod input;
mod layers;
pub(crate) mod meshes;
mod options;
mod stack;
mod text;
mod writer;

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use analysis::{AnalysisFormat, AnalysisWriter};
pub(crate) use input::ExportInput;
use layers::{BlendWriter, PathFormat, PathWriter};
use meshes::{MeshFormat, MeshWriter};
pub use options::{Element, ExportOptions, Hatch};
use serde::{Deserialize, Serialize};
pub(crate) use stack::StackWriter;
pub(crate) use writer::{ExportEstimate, LayerPreview, Writer};
use writer::{LegendItem, SIGNATURE};

use super::stack::{StackJob, StackOptions};
use crate::base::choices::unknown;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::output::write_whole;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ExportFormat {
    Stack,
    Svg,
    Cli,
    Blends,
    Stl,
    #[serde(rename = "3mf")]
    ThreeMf,
    Vrml,
    Vti,
    Abaqus,
    ComsolGrid,
    ComsolSpreadsheet,
}

impl ExportFormat {
    const EXTENSIONS: &[(&str, Self)] = &[
        ("stl", Self::Stl),
        ("3mf", Self::ThreeMf),
        ("wrl", Self::Vrml),
        ("vrml", Self::Vrml),
        ("svg", Self::Svg),
        ("cli", Self::Cli),
        ("csv", Self::Blends),
        ("vti", Self::Vti),
        ("inp", Self::Abaqus),
        ("txt", Self::ComsolGrid),
        ("dat", Self::ComsolSpreadsheet),
        ("zip", Self::Stack),
    ];

    /// `others` are the extensions that the caller has dealt with, to name in an error.
    pub fn of(path: &Path, others: &[&str]) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let format = Self::EXTENSIONS.iter().find(|(known, _)| *known == extension).map(|(_, format)| *format);
        format.ok_or_else(|| {
            let known: Vec<&str> = Self::EXTENSIONS.iter().map(|(known, _)| *known).chain(others.to_vec()).collect();
            let cause = unknown("extension", &extension, []);
            Error::of_kind(ErrorKind::Unsupported, format!("{cause}: the formats are .{}", known.join(", .")))
                .in_file(path.display())
        })
    }
}

pub(crate) fn writer(input: ExportInput, format: ExportFormat, options: &ExportOptions) -> Result<Box<dyn Writer>> {
    options.check()?;
    Ok(match format {
        ExportFormat::Svg => Box::new(PathWriter::new(input, PathFormat::Svg, options)?),
        ExportFormat::Cli => Box::new(PathWriter::new(input, PathFormat::Cli, options)?),
        ExportFormat::Blends => Box::new(BlendWriter::new(input, options)?),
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
    if path.metadata().is_ok_and(|about| !about.is_file() || (about.len() > 0 && !is_an_export(path))) {
        let cause = "this file is already there and is not an export from Transect: choose another name, or remove it";
        return Err(Error::of_kind(ErrorKind::WouldOverwrite, cause).in_file(path.display()));
    }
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
    String::from_utf8_lossy(&start).contains(SIGNATURE) || start.starts_with(layers::HEADING.as_bytes())
}
