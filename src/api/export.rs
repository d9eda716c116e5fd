//! Exports: what one would hold, and writing it.

use std::path::Path;
use std::{fmt, fs};

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use super::Model;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::numbers;
use crate::base::numbers::significant;
use crate::base::output::write_bytes;
use crate::fabricate::export;
use crate::fabricate::export::{
    ExportEstimate, ExportFormat, ExportInput, ExportOptions, MixtureTable, StackWriter, Writer,
};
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
    /// For a format that has a body for each mixture.
    #[serde(rename = "bodies", skip_serializing_if = "Option::is_none", serialize_with = "rows")]
    mixtures: Option<MixtureTable>,
    /// Whether it is a 3MF of several bodies that PrusaSlicer would take apart.
    #[serde(skip)]
    needs_slicer: bool,
}

fn rows<S: Serializer>(table: &Option<MixtureTable>, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    table.as_ref().map(|table| &table.rows).serialize(serializer)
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
            let warnings = options.given().map(export::ignored).collect();
            let file = path.display().to_string();
            return Ok(ExportSummary { file, bytes, warnings, mixtures: None, needs_slicer: false });
        }
        let format = format_of(path, options)?;
        let mut writer = self.writer(format, options)?;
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
        let mixtures = writer.mixtures().cloned();
        let has_several = mixtures.as_ref().is_some_and(|table| table.rows.len() > 1);
        Ok(ExportSummary {
            file: path.display().to_string(),
            bytes,
            warnings: [format.ignored(options), writer.warnings()].concat(),
            mixtures,
            needs_slicer: has_several && format == ExportFormat::ThreeMf && options.slicer.is_none(),
        })
    }

    /// What [`Model::export`] would write.
    pub fn plan_export(&self, options: &ExportOptions, path: impl AsRef<Path>) -> Result<ExportPlan> {
        let format = format_of(path.as_ref(), options)?;
        let plan = self.plan(self.writer(format, options)?.as_ref())?;
        Ok(ExportPlan { warnings: [format.ignored(options), plan.warnings].concat(), ..plan })
    }

    /// What [`Model::write_stack`] would write.
    pub fn plan_stack(&self, options: &StackOptions) -> Result<ExportPlan> {
        self.plan(&StackWriter::new(self.stack_job(options)?))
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

fn format_of(path: &Path, options: &ExportOptions) -> Result<ExportFormat> {
    ExportFormat::of(path, options, &["transect"])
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

    /// Writes the mixture and the extruder of each body of a 3MF or of a zip of STL files: as a table if the path ends in
    /// `.csv`, or as the lines that set a mixing hot end, for Marlin in `.gcode` or for RepRapFirmware in `.g`.
    pub fn write_mixtures(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let refused = |cause: String| Error::of_kind(ErrorKind::Unsupported, cause).in_file(path.display());
        let lacking =
            format!("{} has no table of mixtures: a 3MF of bands has one, and so has a zip of STL files", self.file);
        let table = self.mixtures.as_ref().ok_or_else(|| refused(lacking))?;
        let extension = path.extension().unwrap_or_default();
        let file = table.files.iter().find(|file| extension.eq_ignore_ascii_case(file.extension));
        let file = file
            .ok_or_else(|| refused(format!("a table of mixtures ends in .{}", MixtureTable::EXTENSIONS.join(", ."))))?;
        export::check_replaceable(path)?;
        write_bytes(path, file.text.as_bytes())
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
            ("Keeps", estimate.kept.clone()),
            ("Bands", estimate.bands.map(|bands| bands.to_string())),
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
        write!(f, "Wrote {}, {}.", self.file, file_size(self.bytes as f64))?;
        if let Some(table) = self.mixtures.as_ref().filter(|table| table.rows.len() > 1) {
            write!(f, "\n\n{table}")?;
        }
        if self.needs_slicer {
            f.write_str("\n\nFor a slicer to keep these together, each on its extruder, add --slicer prusa or bambu.")?;
        }
        Ok(())
    }
}
