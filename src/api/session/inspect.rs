//! Verdicts on readings, and their plot along a line.
//!
//! The session holds the last inspection, and the page asks for the few readings that it shows.

use serde::{Deserialize, Serialize};

use super::Session;
use crate::Inspection;
use crate::base::error::{Error, Result};
use crate::field::Vec3;
use crate::inspect::findings::Summary;
use crate::inspect::plot::{self, LinePlot};
use crate::inspect::record::ReadingRecord;
use crate::inspect::{Gauge, InspectOptions, Probe, Verdict};
use crate::measure::{ImportReport, Reading};

/// More markers than this would make the views slow, and hide each other.
const MOST_MARKS: usize = 600;

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct InspectRequest {
    readings: Vec<ReadingRecord>,
    options: InspectOptions,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Judged {
    summary: Summary,
    count: usize,
    files: Vec<ImportReport>,
    /// The worst come last.
    marks: Vec<Mark>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct Mark {
    at: [f64; 3],
    verdict: Option<Verdict>,
    used: Option<f64>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ListedReading {
    /// Its place among the readings: those of the files, and then the typed ones.
    index: usize,
    probe: Probe,
}

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct LineRequest {
    line: [[f64; 3]; 2],
}

impl Session {
    pub(super) fn inspection(&self) -> Result<&Inspection> {
        let fingerprint = self.model()?.fingerprint();
        let current = self.inspection.as_ref().filter(|inspection| inspection.model.fingerprint() == fingerprint);
        current.ok_or_else(|| Error::new("the readings have not been judged"))
    }
}

impl Session {
    pub fn probe(&self, reading: Reading, options: InspectOptions) -> Result<Probe> {
        let part = &self.model()?.part;
        Gauge::new(part, &options)?.probe_at_both_scales(&reading.checked(part)?)
    }

    pub fn inspect(&mut self, request: InspectRequest) -> Result<Judged> {
        self.inspection = None;
        let InspectRequest { readings, options } = request;
        let (files, typed) = ReadingRecord::sorted(&readings)?;
        let Inspection { findings, files, .. } =
            self.inspection.insert(self.model()?.inspect_with(&files, &typed, &options)?);
        let marks = findings.thinned(MOST_MARKS).into_iter().map(|index| &findings.points[index]);
        let marks = marks.map(|point| Mark { at: point.at, verdict: point.verdict, used: point.used }).collect();
        Ok(Judged { summary: findings.summary.clone(), count: findings.points.len(), files: files.clone(), marks })
    }

    pub fn list_readings(&self, is_worst_first: bool, start: usize, count: usize) -> Result<Vec<ListedReading>> {
        let findings = &self.inspection()?.findings;
        let places = (0..findings.points.len()).skip(start).take(count);
        let indices = places.map(|place| if is_worst_first { findings.worst_first[place] } else { place });
        Ok(indices.map(|index| ListedReading { index, probe: findings.points[index].clone() }).collect())
    }

    /// The zones are drawn even while the readings cannot be judged.
    pub fn line_plot(&self, request: LineRequest) -> Result<LinePlot> {
        let empty = self.model()?.inspect(&[], &InspectOptions::default())?;
        let Inspection { model, settings, findings, .. } = self.inspection().unwrap_or(&empty);
        plot::along(&model.part, request.line.map(Vec3::from), settings.sampling, findings)
    }
}
