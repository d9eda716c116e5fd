//! Files for machines and solvers. Each is made by a [`Writer`], a piece at a time.

mod analysis;
mod layers;
mod meshes;
mod options;
mod stack;
mod subject;
mod text;

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use analysis::{AnalysisFormat, AnalysisWriter};
use layers::{BlendWriter, PathFormat, PathWriter};
use meshes::{MeshFormat, MeshWriter};
pub use options::{Element, ExportOptions, Hatch};
use serde::{Deserialize, Serialize};
pub(crate) use stack::StackWriter;
pub(crate) use subject::Subject;

use super::output::write_whole;
use super::stack::{Job, StackOptions};
use crate::error::{Error, Result};
use crate::part::{Color, unknown};
use crate::slice::heights::Adaptive;

/// Near the start of every export, or in a zip's comment, so that a later one may replace it.
const MARK: &str = "Made by Transect";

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
            Error::new(format!("{cause}: the formats are .{}", known.join(", ."))).in_file(path.display())
        })
    }
}

/// What a writer is going to write.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Outlook {
    pub estimated_bytes: f64,
    pub layer_count: Option<usize>,
    /// Voxels, cells or points along each axis.
    pub size: Option<[usize; 3]>,
    pub voxel: Option<[f64; 3]>,
    /// This and the next four are the settings, with the defaults filled in.
    pub resolution: Option<f64>,
    pub layer_height: Option<f64>,
    pub adaptive: Option<Adaptive>,
    pub bands: Option<u8>,
    pub tolerance: Option<f64>,
    /// Of the thinnest layer and the thickest.
    pub layer_heights: Option<[f64; 2]>,
    /// Of every material, with the defaults filled in.
    pub hatches: Vec<Hatch>,
    /// The fields that a solver gets.
    pub columns: Vec<String>,
}

/// One layer, as it will be written.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct LayerPreview {
    #[serde(with = "serde_bytes")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint8Array<ArrayBuffer>"))]
    pub image: Vec<u8>,
    pub media_type: &'static str,
    /// The width and the depth that the image covers.
    pub extent: [f64; 2],
    /// Of its bottom and its top, above the build plate.
    pub heights: [f64; 2],
    /// Empty if the colours are simply the materials'.
    pub legend: Vec<LegendItem>,
    pub note: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct LegendItem {
    name: String,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "string"))]
    color: Color,
}

pub(crate) trait Writer {
    /// Appends the next piece of the file. Returns whether there is more.
    fn advance(&mut self, out: &mut Vec<u8>) -> Result<bool>;

    /// The steps done, and the number in all.
    fn progress(&self) -> (usize, usize);

    /// Those known so far.
    fn warnings(&self) -> Vec<String>;

    fn outlook(&self) -> Result<Outlook>;

    /// `None` for a format that has no layers. `material` picks one of a grey stack's images.
    fn preview(&self, _layer: usize, _material: usize) -> Result<Option<LayerPreview>> {
        Ok(None)
    }
}

pub(crate) fn writer(subject: Subject, format: ExportFormat, options: &ExportOptions) -> Result<Box<dyn Writer>> {
    options.check()?;
    Ok(match format {
        ExportFormat::Svg => Box::new(PathWriter::new(subject, PathFormat::Svg, options)?),
        ExportFormat::Cli => Box::new(PathWriter::new(subject, PathFormat::Cli, options)?),
        ExportFormat::Blends => Box::new(BlendWriter::new(subject, options)?),
        ExportFormat::Stl => Box::new(MeshWriter::new(subject, MeshFormat::Stl, options)?),
        ExportFormat::ThreeMf => Box::new(MeshWriter::new(subject, MeshFormat::ThreeMf, options)?),
        ExportFormat::Vrml => Box::new(MeshWriter::new(subject, MeshFormat::Vrml, options)?),
        ExportFormat::Vti => Box::new(AnalysisWriter::new(subject, AnalysisFormat::Vti, options)?),
        ExportFormat::Abaqus => Box::new(AnalysisWriter::new(subject, AnalysisFormat::Abaqus, options)?),
        ExportFormat::ComsolGrid => Box::new(AnalysisWriter::new(subject, AnalysisFormat::ComsolGrid, options)?),
        ExportFormat::ComsolSpreadsheet => {
            Box::new(AnalysisWriter::new(subject, AnalysisFormat::ComsolSpreadsheet, options)?)
        }
        ExportFormat::Stack => {
            let side = options.resolution.unwrap_or_else(|| StackOptions::default_side(&subject.part));
            let stack = StackOptions::new([side, side, options.layer_height.unwrap_or(side)]);
            let stack = stack.up(options.up).layers(options.layers.clone().unwrap_or(0..usize::MAX));
            Box::new(StackWriter::new(Job::new(subject.part, &subject.fingerprint, &stack)?))
        }
    })
}

/// Gives the number of bytes written.
pub(crate) fn write_file(writer: &mut dyn Writer, path: &Path, mut progress: impl FnMut(usize, usize)) -> Result<u64> {
    if path.metadata().is_ok_and(|about| !about.is_file() || (about.len() > 0 && !is_an_export(path))) {
        let cause = "this file is already there and is not an export from Transect: choose another name, or remove it";
        return Err(Error::new(cause).in_file(path.display()));
    }
    write_whole(path, |file| {
        let (mut piece, mut written, mut has_more) = (Vec::new(), 0, true);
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
        let comments = [MARK, super::stack::COMMENT].map(str::as_bytes);
        return zip::ZipArchive::new(file).is_ok_and(|zip| comments.contains(&zip.comment()));
    }
    String::from_utf8_lossy(&start).contains(MARK) || start.starts_with(layers::HEADING.as_bytes())
}
