//! Verdicts on readings, and their plot along a line.
//!
//! The session holds the last inspection, and the page asks for the few readings that it shows.

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::{Session, from_js, to_js};
use crate::Inspection;
use crate::error::{Error, Result};
use crate::field::Vec3;
use crate::formats::readings::{Account, ReadingRecord};
use crate::inspect::findings::Summary;
use crate::inspect::plot::{self, LinePlot};
use crate::inspect::{Gauge, InspectOptions, Probe, Reading, Verdict};

/// More markers than this would make the views slow, and hide each other.
const MOST_MARKS: usize = 600;

#[derive(Deserialize, Tsify)]
pub struct InspectRequest {
    readings: Vec<ReadingRecord>,
    options: InspectOptions,
}

#[derive(Serialize, Tsify)]
pub struct Judged {
    summary: Summary,
    count: usize,
    files: Vec<Account>,
    /// The worst come last.
    marks: Vec<Mark>,
}

#[derive(Serialize, Tsify)]
struct Mark {
    at: [f64; 3],
    verdict: Option<Verdict>,
    used: Option<f64>,
}

#[derive(Serialize, Tsify)]
pub struct ListedReading {
    /// Its place among the readings: those of the files, and then the typed ones.
    index: usize,
    probe: Probe,
}

#[derive(Deserialize, Tsify)]
pub struct LineRequest {
    line: [[f64; 3]; 2],
}

impl Session {
    pub(super) fn inspection(&self) -> Result<&Inspection> {
        let fingerprint = self.model()?.fingerprint();
        let current = self.inspection.as_ref().filter(|inspection| inspection.model.fingerprint() == fingerprint);
        current.ok_or_else(|| Error::new("the readings have not been judged"))
    }
}

#[wasm_bindgen]
impl Session {
    pub fn probe(&self, reading: Ts<Reading>, options: Ts<InspectOptions>) -> Result<Ts<Probe>> {
        let part = &self.model()?.part;
        to_js(&Gauge::new(part, &from_js(options)?)?.probe_at_both_scales(&from_js(reading)?.checked(part)?)?)
    }

    pub fn inspect(&mut self, request: Ts<InspectRequest>) -> Result<Ts<Judged>> {
        self.inspection = None;
        let InspectRequest { readings, options } = from_js(request)?;
        let (files, typed) = ReadingRecord::sorted(&readings)?;
        let Inspection { findings, files, .. } =
            self.inspection.insert(self.model()?.inspect_with(&files, &typed, &options)?);
        let marks = findings.thinned(MOST_MARKS).into_iter().map(|index| &findings.points[index]);
        let marks = marks.map(|point| Mark { at: point.at, verdict: point.verdict, used: point.used }).collect();
        to_js(&Judged { summary: findings.summary.clone(), count: findings.points.len(), files: files.clone(), marks })
    }

    #[wasm_bindgen(js_name = listReadings)]
    pub fn list_readings(&self, is_worst_first: bool, start: usize, count: usize) -> Result<Vec<Ts<ListedReading>>> {
        let findings = &self.inspection()?.findings;
        let places = (0..findings.points.len()).skip(start).take(count);
        let indices = places.map(|place| if is_worst_first { findings.worst_first[place] } else { place });
        indices.map(|index| to_js(&ListedReading { index, probe: findings.points[index].clone() })).collect()
    }

    /// The zones are drawn even while the readings cannot be judged.
    #[wasm_bindgen(js_name = linePlot)]
    pub fn line_plot(&self, request: Ts<LineRequest>) -> Result<Ts<LinePlot>> {
        let empty = self.model()?.inspect(&[], &InspectOptions::default())?;
        let Inspection { model, settings, findings, .. } = self.inspection().unwrap_or(&empty);
        to_js(&plot::along(&model.part, from_js(request)?.line.map(Vec3::from), settings.sampling, findings)?)
    }
}
