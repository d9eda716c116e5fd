//! Exports: what one would hold, and writing it.

use std::path::Path;
use std::{fmt, fs};

use indexmap::IndexMap;
use serde::Serialize;

use super::Model;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::numbers;
use crate::base::numbers::significant;
use crate::fabricate::export;
use crate::fabricate::export::{ExportEstimate, ExportFormat, ExportInput, ExportOptions, StackWriter, Writer};
use crate::fabricate::stack::StackOptions;
use crate::part::Unit;
use crate::share::{Envelope, package};

/// What an export would hold. It serialises to the JSON of `--dry-run`, and displays as its text.
#[derive(Clone, Debug, Serialize)]
pub struct ExportPlan {
    #[serde(flatten)]
    estimate: ExportEstimate,
    units: Unit,
    materials: IndexMap<String, Amount>,
    warnings: Vec<String>,
}

/// How much of a material the part holds, if that is known.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Amount {
    volume: Option<f64>,
    /// In grams.
    mass: Option<f64>,
}

/// What was written. It serialises to the JSON of `transect export`, and displays as its text.
#[derive(Clone, Debug, Serialize)]
pub struct ExportSummary {
    file: String,
    bytes: u64,
    warnings: Vec<String>,
}

impl Model {
    /// Writes a file in the format that its extension names. Only an earlier export is ever replaced.
    ///
    /// `progress` is called with the number of steps done and the number in all.
    pub fn export(
        &self,
        options: &ExportOptions,
        path: impl AsRef<Path>,
        progress: impl FnMut(usize, usize),
    ) -> Result<ExportSummary> {
        let path = path.as_ref();
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("transect")) {
            let envelope = Envelope { inspection: Option::clone(&self.inspection), ..self.envelope(None) };
            let bytes = package::write_file(&envelope, path)?;
            return Ok(ExportSummary { file: path.display().to_string(), bytes, warnings: Vec::new() });
        }
        let mut writer = self.writer_for(path, options)?;
        let is_at_path = |file: &Vec<u8>| {
            path.metadata().is_ok_and(|it| it.len() == file.len() as u64) && fs::read(path).is_ok_and(|it| it == *file)
        };
        if self.source.files.values().any(is_at_path) {
            return Err(Error::of_kind(
                ErrorKind::WouldOverwrite,
                "the model is made from this file: choose another name",
            )
            .in_file(path.display()));
        }
        let bytes = export::write_file(writer.as_mut(), path, progress)?;
        Ok(ExportSummary { file: path.display().to_string(), bytes, warnings: writer.warnings() })
    }

    /// What [`Model::export`] would write.
    pub fn plan_export(&self, options: &ExportOptions, path: impl AsRef<Path>) -> Result<ExportPlan> {
        self.plan(self.writer_for(path.as_ref(), options)?.as_ref())
    }

    /// What [`Model::write_stack`] would write.
    pub fn plan_stack(&self, options: &StackOptions) -> Result<ExportPlan> {
        self.plan(&StackWriter::new(self.stack_job(options)?))
    }

    fn writer_for(&self, path: &Path, options: &ExportOptions) -> Result<Box<dyn Writer>> {
        self.writer(ExportFormat::of(path, &["transect"])?, options)
    }

    pub(crate) fn writer(&self, format: ExportFormat, options: &ExportOptions) -> Result<Box<dyn Writer>> {
        export::writer(ExportInput::new(self.part.clone(), self.fingerprint()), format, options)
    }

    fn plan(&self, writer: &dyn Writer) -> Result<ExportPlan> {
        let names = self.part.materials.iter().map(|material| material.name.clone());
        let materials = names.zip(self.amounts()).collect();
        Ok(ExportPlan { estimate: writer.estimate()?, units: self.part.unit, materials, warnings: writer.warnings() })
    }

    /// In the order of the materials.
    pub(crate) fn amounts(&self) -> Vec<Amount> {
        let (info, cubic_centimetres) =
            (super::Info::without_pieces(self), (self.part.unit.millimetres() / 10.0).powi(3));
        let amounts = self.part.materials.iter().map(|material| {
            let volume = info.material_volume(&material.name);
            let mass = volume.zip(material.density).map(|(volume, density)| volume * cubic_centimetres * density);
            Amount { volume, mass }
        });
        amounts.collect()
    }
}

impl ExportPlan {
    /// Things that the user should know before exporting.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl ExportSummary {
    /// Things that the user should know before using the file.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

fn file_size(bytes: f64) -> String {
    let power = (bytes.max(1.0).log10() as usize / 3).min(4);
    format!("{} {}", significant(bytes / 1000_f64.powi(power as i32), 3), ["bytes", "kB", "MB", "GB", "TB"][power])
}

impl fmt::Display for ExportPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let estimate = &self.estimate;
        let unit = self.units.name();
        let lengths = |lengths: &[f64], between: &str| {
            let mut texts: Vec<String> = lengths.iter().map(|&length| significant(length, 4)).collect();
            if texts.iter().all(|text| *text == texts[0]) {
                texts.truncate(1);
            }
            format!("{} {unit}", texts.join(between))
        };
        let facts = [
            ("Layers", estimate.layer_count.map(|count| count.to_string())),
            ("Layer height", estimate.layer_heights.map(|heights| lengths(&heights, " to "))),
            ("Grid", estimate.size.map(|size| size.map(|count| count.to_string()).join(" × "))),
            ("Voxel", estimate.voxel.map(|voxel| lengths(&voxel, " × "))),
            ("Resolution", estimate.resolution.map(|resolution| lengths(&[resolution], ""))),
            ("Columns", (!estimate.columns.is_empty()).then(|| estimate.columns.join(", "))),
            ("Size", Some(format!("about {}", file_size(estimate.estimated_bytes)))),
        ];
        let mut rows: Vec<Vec<String>> =
            facts.into_iter().filter_map(|(label, value)| Some(vec![label.to_owned(), value?])).collect();
        for (name, Amount { volume, mass }) in &self.materials {
            let volume = volume.map_or("volume unknown".to_owned(), |it| format!("{} {unit}³", significant(it, 4)));
            let mass = mass.map_or("mass unknown".to_owned(), |mass| format!("{} g", significant(mass, 4)));
            rows.push(vec![format!("Material {name}"), format!("{volume}, {mass}")]);
        }
        f.write_str(&numbers::columns(&rows))
    }
}

impl fmt::Display for ExportSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Wrote {}, {}.", self.file, file_size(self.bytes as f64))
    }
}
