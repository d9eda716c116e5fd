//! Inspection reports: a page to print and sign, and the columns of AS9102 Form 3.

mod figures;
mod form3;
mod html;

use super::findings::Findings;
use super::{DecisionRule, InspectOptions, Probe, ReportOptions};
use crate::base::numbers::{listed, significant};
use crate::measure::ImportReport;
use crate::part::Part;

pub(crate) struct Report<'a> {
    pub part: &'a Part,
    pub fingerprint: &'a str,
    /// The fingerprint of the specification that was received, if this one is an edit of it.
    pub edited_from: Option<&'a str>,
    pub settings: &'a InspectOptions,
    pub files: Vec<ImportReport>,
    pub warnings: Vec<String>,
    pub findings: &'a Findings,
    pub options: &'a ReportOptions,
}

/// A reading of the solid establishes nothing about what is not solid.
pub(crate) const NO_VOIDS: &str = "Readings of elements, and readings completed with a rest, describe the solid only. \
    They do not measure voids.";

impl Report<'_> {
    /// The fingerprint, with a warning if it is not the one that was received.
    fn identity(&self) -> String {
        let warning = |received| format!(" (EDITED: no longer the specification that was received, {received})");
        self.fingerprint.to_owned() + &self.edited_from.map(warning).unwrap_or_default()
    }

    fn serials(&self) -> String {
        let serials = self.findings.summary.serials.iter().filter_map(|it| it.serial.as_deref());
        serials.collect::<Vec<_>>().join(", ")
    }

    /// Everything besides the model and the readings that could change a verdict.
    fn settings(&self) -> Vec<(String, String)> {
        let settings = self.settings;
        let outcomes = || self.findings.indices().map(|index| self.findings.outcome(index));
        let regions: Vec<&str> = settings.regions.iter().map(String::as_str).collect();
        let scope = match regions.is_empty() {
            true => "The whole part".to_owned(),
            false => format!("Only {}. Readings elsewhere are listed but not counted.", listed(&regions)),
        };
        let rule = match settings.rule {
            DecisionRule::Simple => "Simple acceptance: a value passes if it is within its limits.",
            DecisionRule::Guarded => {
                "Guarded acceptance with U = 2u: a value passes at U or more inside its limits, fails at more than U \
                 outside them, and is undecided between."
            }
        };
        let uncertainty = match settings.uncertainty {
            Some(given) => format!("u = {} %, or a reading's own if that is greater", significant(100.0 * given, 6)),
            None if outcomes().any(|it| it.has_uncertainty) => "From the errors in the files".to_owned(),
            None => "None given".to_owned(),
        };
        let sampling = settings.sampling.filter(|&diameter| diameter > 0.0).map_or(
            "None: each reading is of a point".to_owned(),
            |diameter| {
                format!(
                    "A ball {} {} across, over which nominal and limits are averaged",
                    significant(diameter, 6),
                    self.part.unit.name()
                )
            },
        );
        let mut rows = vec![
            ("Scope", scope),
            ("Decision rule", rule.to_owned()),
            ("Uncertainty", uncertainty),
            ("Sampling volume", sampling),
        ];
        rows.extend(
            settings
                .rest
                .as_ref()
                .map(|rest| ("Rest", format!("{rest} is what the other materials leave of the solid"))),
        );
        let has_elements = outcomes().any(|it| it.has_fit);
        rows.extend(has_elements.then(|| {
            let InspectOptions { max_misfit, max_total_error, max_unlisted, .. } = settings;
            let limits = format!(
                "An element misses the fit by over {max_misfit} wt% and three errors, the total is off by over \
                 {max_total_error} %, or an element that no material lists exceeds {max_unlisted} wt%"
            );
            ("Doubtful if", limits)
        }));
        let mut rows: Vec<(String, String)> = rows.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        for material in self.part.materials.iter().filter(|_| self.findings.summary.solid_only) {
            let certificate = settings.certificates().of(material);
            let usual = if settings.certificates().given(material).is_some() {
                "entered by the inspector"
            } else {
                "from the model"
            };
            let (values, source) = (certificate.to_string(), certificate.source.as_deref().unwrap_or(usual));
            rows.extend(
                (!values.is_empty())
                    .then(|| (format!("Certificate of {}", material.name), format!("{values} (wt%, g/cm³; {source})"))),
            );
        }
        rows
    }
}

/// What each column was taken for, which shows the settings for basis, scale and columns.
fn columns_read(file: &ImportReport) -> String {
    let used = file.columns.iter().filter_map(|it| Some(format!("{} as {}", it.header, it.meaning.as_ref()?)));
    used.collect::<Vec<_>>().join("; ")
}

/// The reason for anything but a pass, and the notes.
fn remarks(point: &Probe) -> String {
    let reason = point.reason.as_deref().filter(|_| point.verdict != Some(crate::inspect::Verdict::Pass));
    let aside = point.set_aside.as_ref().map(|reason| format!("Set aside, and not counted: {reason}."));
    let scope = (!point.counted).then_some("Not in the scope, and not counted.");
    aside
        .as_deref()
        .or(scope)
        .into_iter()
        .chain(reason)
        .chain(point.notes.iter().map(String::as_str))
        .collect::<Vec<_>>()
        .join(" ")
}

fn verdict_word(point: &Probe) -> String {
    point.verdict.map_or("no value".to_owned(), |verdict| verdict.to_string())
}

fn hundredths(fraction: f64) -> String {
    format!("{:.2}", 100.0 * fraction + 0.0)
}
