//! Verdicts on readings, and their plot along a line.
//!
//! The session holds the last inspection, and the page asks for the few readings that it shows.

use serde::{Deserialize, Serialize};

use super::Session;
use crate::Inspection;
use crate::base::error::{Error, Result};
use crate::field::Vec3;
use crate::inspect::document::{Document, SavedVerdict};
use crate::inspect::imaging::{CellMap, MapView};
use crate::inspect::plot::{self, LinePlot};
use crate::inspect::summary::{SerialSummary, Summary};
use crate::inspect::{Gauge, InspectOptions, Probe, Verdict};
use crate::measure::{ImportReport, Reading};

/// More markers than this would make the views slow, and hide each other.
const MOST_MARKS: usize = 600;
const MOST_DEFECTS: usize = 200;

/// One part of an inspection. `null` is the readings that have no serial number.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct SerialChoice {
    serial: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Judged {
    /// Of what is shown: one part, or all. It has only the largest defects.
    summary: Summary,
    count: usize,
    /// How many of those readings are cells.
    cells: usize,
    maps: Vec<MapView>,
    defect_count: usize,
    /// For each defect of the summary, the share of a tolerance that its worst cell uses.
    defects_used: Vec<Option<f64>>,
    /// The worst come last.
    marks: Vec<Mark>,
    /// Whether one part is shown. If the one that was asked for has no readings, all are.
    is_one_part: bool,
    /// This and the rest are of the whole inspection.
    parts: Vec<SerialSummary>,
    /// One for each file of the document.
    files: Vec<ImportReport>,
    /// What to store as the document's `verdict`, if it has none.
    verdict: SavedVerdict,
    /// How that differs from the one that the document has.
    difference: Option<String>,
    /// To show beside the verdict. The difference is among them.
    warnings: Vec<String>,
    /// The shifts or mirrorings that would explain the failures that are shown.
    findings: Vec<String>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct Mark {
    at: [f64; 3],
    verdict: Option<Verdict>,
    used: Option<f64>,
    counted: bool,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ListedReading {
    /// Its place among all readings of the inspection: those of the files, and then the typed ones.
    index: usize,
    /// Its place in the document's `typed`, if it is one of those.
    typed: Option<usize>,
    probe: Probe,
}

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct LineRequest {
    line: [[f64; 3]; 2],
    /// From and to which distance to plot. Without it, the plot fits itself to the readings.
    #[serde(default)]
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    window: Option<[f64; 2]>,
}

impl Session {
    pub(super) fn inspection(&self) -> Result<&Inspection> {
        let fingerprint = self.model()?.fingerprint();
        let current = self.inspection.as_ref().filter(|inspection| inspection.model.fingerprint() == fingerprint);
        current.ok_or_else(|| Error::new("the readings have not been judged"))
    }

    pub fn probe(&self, reading: Reading, options: InspectOptions) -> Result<Probe> {
        let part = &self.model()?.part;
        Gauge::new(part, &options)?.probe_at_both_scales(&reading.checked(part)?)
    }

    /// Lists, plots and reports are then of what this shows. Only changed readings or settings are judged again.
    pub fn inspect(&mut self, document: Document, only: Option<SerialChoice>) -> Result<Judged> {
        let earlier = self.inspection.take();
        let whole = Inspection::new(self.model()?, document, earlier.as_ref())?;
        let parts = whole.findings.summary.serials.clone();
        let one_part = only.and_then(|only| whole.of_serial(only.serial.as_deref()).ok());
        let is_one_part = one_part.is_some();
        let shown = self.inspection.insert(one_part.unwrap_or(whole));
        let findings = &shown.findings;
        let mark = |index: usize| {
            let outcome = findings.outcome(index);
            let counted = outcome.is_in_scope && !findings.set_aside.contains_key(&index);
            Mark { at: findings.at(index), verdict: outcome.verdict, used: outcome.used, counted }
        };
        self.cell_maps = CellMap::all(findings);
        let mut summary = findings.summary.clone();
        summary.defects.truncate(MOST_DEFECTS);
        Ok(Judged {
            defect_count: findings.summary.defects.len(),
            defects_used: summary.defects.iter().map(|defect| findings.outcome(defect.worst - 1).used).collect(),
            summary,
            cells: self.cell_maps.iter().map(|map| map.readings.len()).sum(),
            maps: self.cell_maps.iter().map(|map| map.view(findings)).collect(),
            count: findings.shown.len(),
            marks: findings.thinned(MOST_MARKS).into_iter().map(mark).collect(),
            is_one_part,
            parts,
            files: findings.results.readings.reports.clone(),
            verdict: shown.verdict.clone(),
            difference: shown.difference_from_saved(),
            warnings: shown.warnings(),
            findings: shown.explanations(),
        })
    }

    pub fn list_readings(&self, is_worst_first: bool, start: usize, count: usize) -> Result<Vec<ListedReading>> {
        let Inspection { findings, document, .. } = self.inspection()?;
        let order = if is_worst_first { &findings.worst_first } else { &findings.shown };
        let indices: Vec<usize> = order.iter().skip(start).take(count).map(|&index| index as usize).collect();
        let first_typed = findings.results.outcomes.len() - document.typed.len();
        let listed =
            |(&index, probe): (&usize, Probe)| ListedReading { index, typed: index.checked_sub(first_typed), probe };
        Ok(indices.iter().zip(findings.probes(&indices)).map(listed).collect())
    }

    /// The zones are drawn even while the readings cannot be judged.
    pub fn line_plot(&self, request: LineRequest) -> Result<LinePlot> {
        let empty = self.model()?.inspect(&[], &InspectOptions::default())?;
        let Inspection { model, findings, .. } = self.inspection().unwrap_or(&empty);
        plot::along(&model.part, request.line.map(Vec3::from), request.window, findings)
    }
}
