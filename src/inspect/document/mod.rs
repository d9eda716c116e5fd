//! An inspection as one value: its files and typed readings, its settings, its report's heading and its verdict.
//!
//! Links, packages and the browser all hold the same JSON, which `docs/formats.md` describes. It is read strictly
//! (`json`), because a setting that was skipped could turn a failed part into one that passes.

pub(crate) mod change;
mod files;
pub(crate) mod held;
pub(crate) mod json;
mod merging;
pub(crate) mod migration;
pub(crate) mod profile;
mod reading;
mod verdict;

pub(crate) use files::{SetAside, StoredFile};
pub(crate) use reading::Readings;
use serde::{Deserialize, Serialize};
pub(crate) use verdict::SavedVerdict;

use super::{InspectOptions, ReportOptions};
use crate::base::error::{Error, Result};
use crate::measure::{Reading, ReadingsFile};
use crate::part::{Basis, Part, Unit};

const FORMAT: u64 = 1;

/// All that a verdict follows from, besides the model, with what its report says.
///
/// It comes from [`Model::saved_inspection`](crate::Model::saved_inspection), or starts empty, and is judged by
/// [`Model::judge`](crate::Model::judge).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct InspectionDocument(pub(crate) Document);

/// The public type hides this one, so that no program can read a document other than strictly.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Document {
    format: u64,
    pub name: String,
    /// Those of the model that it was made for, which its lengths and typed fractions are in.
    units: Option<Unit>,
    basis: Option<Basis>,
    pub settings: InspectOptions,
    pub files: Vec<StoredFile>,
    /// They are numbered after the readings of the files.
    pub typed: Vec<TypedReading>,
    pub heading: ReportOptions,
    /// Whatever changes the readings or the settings clears it.
    pub verdict: Option<SavedVerdict>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct TypedReading {
    pub reading: Reading,
    /// The reason, if it is set aside.
    pub set_aside: Option<String>,
    /// Who measured it, if that is not the inspector in the heading.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    measured_by: Option<String>,
}

impl From<Reading> for TypedReading {
    fn from(reading: Reading) -> Self {
        Self { reading, set_aside: None, measured_by: None }
    }
}

/// A document, with what the user must be told of how it came to be.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct NotedDocument {
    pub document: Document,
    pub notes: Vec<String>,
}

impl Default for Document {
    fn default() -> Self {
        Self {
            format: FORMAT,
            name: String::new(),
            units: None,
            basis: None,
            settings: InspectOptions::default(),
            files: Vec::new(),
            typed: Vec::new(),
            heading: ReportOptions::default(),
            verdict: None,
        }
    }
}

impl Document {
    pub fn has_readings(&self) -> bool {
        !self.files.is_empty() || !self.typed.is_empty()
    }

    /// Whether it says nothing that an empty one does not, so that a link can do without it.
    pub fn is_blank(&self) -> bool {
        !self.has_readings()
            && self.name.is_empty()
            && self.settings == InspectOptions::default()
            && self.heading == ReportOptions::default()
    }

    /// Whether it has every reading of the other, and sets aside all that the other does.
    pub fn contains(&self, other: &Self) -> bool {
        let has_file = |file: &StoredFile| {
            let keeps_reasons = |own: &StoredFile| file.set_aside.iter().all(|it| own.set_aside.contains(it));
            self.files.iter().any(|own| own.has_content_of(file) && keeps_reasons(own))
        };
        let has_typed = |typed: &TypedReading| {
            let is_same = |own: &Reading| {
                (own.at, &own.measured, &own.elements)
                    == (typed.reading.at, &typed.reading.measured, &typed.reading.elements)
            };
            self.typed
                .iter()
                .any(|own| is_same(&own.reading) && (typed.set_aside.is_none() || own.set_aside == typed.set_aside))
        };
        other.files.iter().all(has_file) && other.typed.iter().all(has_typed)
    }

    /// Whether both have the same readings and settings. What is set aside may differ: see `Results::holds_for`.
    pub fn is_judged_like(&self, other: &Self) -> bool {
        let is_same_file = |(own, other): (&StoredFile, &StoredFile)| {
            let is_averaged_alike = self.settings.cell.is_none() || own.lines_apart() == other.lines_apart();
            own.file == other.file && own.repeats(other) && is_averaged_alike
        };
        self.settings == other.settings
            && self.files.len() == other.files.len()
            && self.files.iter().zip(&other.files).all(is_same_file)
            && self.typed.iter().map(|it| &it.reading).eq(other.typed.iter().map(|it| &it.reading))
    }

    fn check_is_new(&self, file: &StoredFile) -> Result<()> {
        match self.files.iter().any(|own| own.repeats(file)) {
            true => Err(Error::new(format!("{} is already among the readings", file.file))),
            false => Ok(()),
        }
    }

    /// Records the terms of the model, unless it has those of an earlier one.
    pub fn made_for(&mut self, part: &Part) {
        self.units.get_or_insert(part.unit);
        self.basis.get_or_insert(part.basis);
    }

    /// Why its numbers would mean something else in this model, if they would.
    pub fn mismatch(&self, part: &Part) -> Option<String> {
        let differ = |own: &str, models: &str| format!("the inspection is {own}, but the model is {models}");
        let units = self.units.filter(|&units| units != part.unit);
        let basis = self.basis.filter(|&basis| basis != part.basis);
        let of_units = units.map(|units| differ(&format!("in {}", units.name()), &format!("in {}", part.unit.name())));
        of_units.or(basis.map(|basis| differ(&format!("by {}", basis.name()), &format!("by {}", part.basis.name()))))
    }

    /// The question to ask of a file that an earlier one gives for another part.
    pub fn question_on(file: &StoredFile, earlier: &[StoredFile]) -> Option<String> {
        let twin = earlier.iter().find(|other| other.is_for_another_part(file))?;
        let part = |file: &StoredFile| {
            file.options.given_serial().map_or("no serial number".to_owned(), |it| format!("serial {it}"))
        };
        Some(format!(
            "{} ({}) is the same file as {} ({}). One file cannot be of two parts: check which was measured.",
            file.file,
            part(file),
            twin.file,
            part(twin)
        ))
    }
}

impl InspectionDocument {
    /// What its owner calls it, which may be empty.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Names it.
    pub fn set_name(&mut self, name: &str) {
        name.trim().clone_into(&mut self.0.name);
    }

    /// How its readings are judged.
    pub fn settings(&self) -> &InspectOptions {
        &self.0.settings
    }

    /// Other settings than it has clear the saved verdict.
    pub fn set_settings(&mut self, settings: InspectOptions) {
        if settings != self.0.settings {
            self.0.settings = settings;
            self.0.verdict = None;
        }
    }

    /// What its report says that the readings do not.
    pub fn heading(&self) -> &ReportOptions {
        &self.0.heading
    }

    /// Replaces that.
    pub fn set_heading(&mut self, heading: ReportOptions) {
        self.0.heading = heading;
    }

    /// Whether it holds a file or a typed reading.
    pub fn has_readings(&self) -> bool {
        self.0.has_readings()
    }

    /// Puts files before those that it holds, and clears the saved verdict. One that it holds already is refused.
    /// Files of maps that have the same options are the channels of one map.
    pub fn add_files(&mut self, files: &[ReadingsFile]) -> Result<()> {
        let added = ReadingsFile::gathered(files)?.iter().map(StoredFile::of).collect::<Result<Vec<_>>>()?;
        added.iter().try_for_each(|file| self.0.check_is_new(file))?;
        if !added.is_empty() {
            self.0.files.splice(..0, added);
            self.0.verdict = None;
        }
        Ok(())
    }
}
