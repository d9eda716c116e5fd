//! Inspection reports: a page to print and sign, the columns of AS9102 Form 3, and the list of every reading.

mod characteristic;
mod form3;
mod html;
mod list;
pub(crate) mod printed;
mod settings;

pub(crate) use characteristic::measured;

use super::findings::Findings;
use super::{InspectOptions, Probe, ReportOptions};
use crate::measure::ImportReport;
use crate::part::Part;

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// With more readings than this, the page summarises.
const MOST_LISTED: usize = 300;
/// And with more cells than this, which their pictures show better.
const MOST_LISTED_CELLS: usize = 20;
/// Of a value in per cent, unless it is so near a limit that it needs more.
const DECIMALS: usize = 2;
/// Tells spreadsheets that a file is UTF-8.
const BYTE_ORDER_MARK: char = '\u{feff}';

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
    /// The readings that the heading's inspector and instrument did not take, with who did.
    pub taken_by_others: Vec<(std::ops::Range<usize>, String)>,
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

    fn short_identity(&self) -> String {
        abbreviated(self.fingerprint) + if self.edited_from.is_some() { " (EDITED)" } else { "" }
    }

    fn serials(&self) -> Vec<&str> {
        self.findings.summary.serials.iter().filter_map(|it| it.serial.as_deref()).collect()
    }

    fn has_several_parts(&self) -> bool {
        self.findings.summary.serials.len() > 1
    }

    /// The warnings, after that of an edited specification.
    fn all_warnings(&self) -> Vec<String> {
        let edited = self.edited_from.map(|received| {
            format!(
                "The specification was edited. The verdict is against {}, not against the one that was received, {}.",
                abbreviated(self.fingerprint),
                abbreviated(received)
            )
        });
        edited.into_iter().chain(self.warnings.iter().cloned()).collect()
    }

    /// Says so if the report is of one part among several.
    fn extent(&self) -> Option<String> {
        let shown = self.findings.shown.len();
        let all = self.findings.results.outcomes.len();
        (shown < all).then(|| {
            format!("This part has {shown} of the inspection's {all} readings, which keep their numbers. The other parts are not reported here.")
        })
    }
}

/// Whether there are too many readings for the page to list them all.
pub(crate) fn is_summarised(findings: &Findings) -> bool {
    findings.shown.len() > MOST_LISTED || findings.shown.len() - findings.points().count() > MOST_LISTED_CELLS
}

fn abbreviated(fingerprint: &str) -> String {
    fingerprint.chars().take(8).collect()
}

fn element_unit(is_atomic: bool) -> &'static str {
    if is_atomic { "at%" } else { "wt%" }
}

/// The elements as the instrument gave them, before any fit.
fn elements_read(point: &Probe) -> Option<String> {
    // A cell's are means, whose further digits no instrument gave.
    let shown = |value: f64| if point.pixels.is_some() { (value * 1e3).round() / 1e3 + 0.0 } else { value };
    let values: Vec<String> =
        point.elements.iter().map(|(symbol, &value)| format!("{symbol} {}", shown(value))).collect();
    (!values.is_empty()).then(|| format!("As read, {}: {}.", element_unit(point.atomic), values.join(", ")))
}

/// What each column was taken for, which shows the settings for basis, scale and columns.
fn columns_read(file: &ImportReport) -> String {
    let used = file.columns.iter().filter_map(|it| Some(format!("{} as {}", it.header, it.meaning.as_ref()?)));
    used.collect::<Vec<_>>().join("; ")
}

/// The reason for anything but a pass, and the notes.
fn remarks(point: &Probe) -> String {
    let reason = point.reason.as_deref().filter(|_| point.verdict != Some(crate::inspect::Verdict::Pass));
    let aside =
        point.set_aside.as_ref().map(|reason| format!("Set aside, and not counted: {}.", reason.trim_end_matches('.')));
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
