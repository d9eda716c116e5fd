//! How a new inspection starts: from a laboratory's profile, or from the inspection of an earlier revision.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::json::strictly;
use super::{Document, NotedDocument, TypedReading};
use crate::base::error::{Error, Result};
use crate::base::numbers::{counted, listed};
use crate::inspect::{DecisionRule, InspectOptions, ReportOptions};
use crate::measure::Certificate;
use crate::part::Part;

const FORMAT: u64 = 1;

/// What a laboratory uses for every model. It is copied into a new document, and never consulted again.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct LaboratoryProfile {
    format: u64,
    laboratory: String,
    inspector: String,
    instrument: String,
    rule: DecisionRule,
    uncertainty: Option<f64>,
    /// By the name of the material.
    certificates: Vec<(String, Certificate)>,
}

impl LaboratoryProfile {
    pub fn from_value(value: &Value) -> Result<Self> {
        let profile: Self = strictly(value)?;
        if profile.format == FORMAT { Ok(profile) } else { Err(Error::newer("the laboratory's profile")) }
    }

    /// That of a document. The earlier profile's certificates stay, for the materials that this part lacks.
    pub fn of(document: &Document, part: &Part, earlier: Option<Self>) -> Self {
        let Document { heading, settings, .. } = document.clone();
        let others = earlier.into_iter().flat_map(|it| it.certificates).filter(|(name, _)| !has_material(part, name));
        Self {
            format: FORMAT,
            laboratory: heading.laboratory,
            inspector: heading.inspector,
            instrument: heading.instrument,
            rule: settings.rule,
            uncertainty: settings.uncertainty,
            certificates: others.chain(settings.certificates).collect(),
        }
    }
}

fn has_material(part: &Part, name: &str) -> bool {
    part.materials.iter().any(|material| material.name == name)
}

impl Document {
    pub fn new(part: &Part, profile: Option<LaboratoryProfile>) -> Self {
        let mut document = Self { settings: InspectOptions::for_part(part), ..Self::default() };
        document.made_for(part);
        if let Some(LaboratoryProfile {
            laboratory, inspector, instrument, rule, uncertainty, mut certificates, ..
        }) = profile
        {
            certificates.retain(|(name, _)| has_material(part, name));
            let rule = if rule.is_laxer_than(part.inspection.rule) { part.inspection.rule } else { rule };
            document.heading = ReportOptions { laboratory, inspector, instrument, ..document.heading };
            document.settings = InspectOptions { rule, uncertainty, certificates, ..document.settings };
        }
        document
    }

    /// A copy for another revision of the part. Whatever does not fit that is left behind, with a note.
    pub fn carried_to(&self, part: &Part, with_readings: bool) -> NotedDocument {
        let mut document = Self::new(part, None);
        let mut notes = Vec::new();
        document.name.clone_from(&self.name);
        // It is another report.
        document.heading = ReportOptions { id: String::new(), date: String::new(), ..self.heading.clone() };
        document.settings = self.settings.clone();

        let mut left = |what: &str, names: Vec<String>| {
            let names: Vec<&str> = names.iter().map(String::as_str).collect();
            notes.extend((!names.is_empty()).then(|| format!("This revision has no {}, so {what}.", listed(&names))));
        };
        let settings = &mut document.settings;
        let certificates = settings.certificates.extract_if(.., |(name, _)| !has_material(part, name));
        left("its certificate is left behind", certificates.map(|(name, _)| name).collect());
        left(
            "no material is taken as the rest",
            settings.rest.take_if(|name| !has_material(part, name)).into_iter().collect(),
        );
        // What is left of a scope would be narrower than was meant.
        let is_gone = |name: &&String| !part.regions.iter().any(|region| region.name == **name);
        let gone: Vec<String> = settings.regions.iter().filter(is_gone).cloned().collect();
        if !gone.is_empty() {
            settings.regions.clear();
        }
        left("the scope is the whole part", gone);

        if let Some(mismatch) = self.mismatch(part) {
            settings.sampling = None;
            settings.sampling_depth = None;
            notes.extend(settings.cell.take().map(|_| "The size of a cell is not carried over.".to_owned()));
            let position = settings.position_uncertainty.take();
            notes.extend(position.map(|_| "The uncertainty of position is not carried over.".to_owned()));
            notes.push(format!("No readings and no sampling volume are carried over: {mismatch}."));
        } else if with_readings {
            for file in &self.files {
                match file.read(part, &self.settings.averaging(), &mut Default::default(), &mut Default::default()) {
                    Ok(_) => document.files.push(file.clone()),
                    Err(error) => notes.push(format!("{} is not carried over: {}.", file.file, error.message())),
                }
            }
            let fits = |typed: &&TypedReading| typed.reading.checked(part).is_ok();
            document.typed = self.typed.iter().filter(fits).cloned().collect();
            let lost = self.typed.len() - document.typed.len();
            notes.extend((lost > 0).then(|| {
                format!(
                    "Not carried over, for a material that this revision lacks: {}.",
                    counted(lost, "typed reading")
                )
            }));
        }
        NotedDocument { document, notes }
    }
}
