//! Readings, verdicts, plots and reports.
//!
//! The session holds the last inspection, and the page asks for the few readings that it shows.

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::{Session, from_js, to_js};
use crate::error::{Error, Result};
use crate::field::Vec3;
use crate::formats::readings::{Account, PackedFile, ReadingRecord};
use crate::formats::report::Report;
use crate::inspect::findings::Summary;
use crate::inspect::plot::{self, Band, LinePlot};
use crate::inspect::what_if::{self, Shifted, WhatIf};
use crate::inspect::{Certificate, Gauge, InspectOptions, Probe, Reading, Verdict, feedstocks};
use crate::sample::section::Frame;
use crate::{Check, Inspection, ReadingsFile, ReportOptions};

/// More markers than this would make the views slow, and hide each other.
const MOST_MARKS: usize = 600;
const PREVIEWED_POINTS: usize = 5;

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

#[derive(Serialize, Tsify)]
pub struct Preview {
    account: Account,
    /// Why the file cannot be used as it stands.
    error: Option<Error>,
    /// The first few readings.
    points: Vec<Probe>,
    /// How many are not in the part.
    outside: usize,
}

#[derive(Deserialize, Tsify)]
pub struct LineRequest {
    line: [[f64; 3]; 2],
}

#[derive(Serialize, Tsify)]
pub struct ZoneSurface {
    /// Row by row from the top; `null` outside the part.
    bands: Vec<Option<Band>>,
}

#[derive(Serialize, Tsify)]
pub struct LibraryEntry {
    name: &'static str,
    certificate: Certificate,
}

impl Session {
    fn inspection(&self) -> Result<&Inspection> {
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
        let (mut files, mut typed) = (Vec::new(), Vec::new());
        for record in &readings {
            match record {
                ReadingRecord::Typed(reading) => typed.push(reading),
                ReadingRecord::File(file) => files.push(file.unpacked()?),
            }
        }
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

    #[wasm_bindgen(js_name = packReadings)]
    pub fn pack_readings(&self, name: &str, bytes: Vec<u8>) -> Result<Ts<PackedFile>> {
        to_js(&ReadingsFile::new(name, bytes).packed()?)
    }

    #[wasm_bindgen(js_name = previewReadings)]
    pub fn preview_readings(&self, file: Ts<PackedFile>, options: Ts<InspectOptions>) -> Result<Ts<Preview>> {
        let (part, options) = (&self.model()?.part, from_js(options)?);
        // The decision rule may lack an uncertainty, which is no fault of the file.
        let options = InspectOptions { rule: crate::DecisionRule::Simple, ..options };
        let (mut account, mut outside) = (Account::default(), 0);
        let points = from_js(file)?.unpacked()?.read(part, &mut account).and_then(|measurements| {
            outside = measurements.iter().filter(|it| part.locate(it.at.into()).is_empty()).count();
            let gauge = Gauge::new(part, &options)?;
            gauge.check_elements(&measurements)?;
            measurements.iter().take(PREVIEWED_POINTS).map(|measurement| gauge.probe(measurement)).collect()
        });
        to_js(&Preview { account, error: points.as_ref().err().cloned(), points: points.unwrap_or_default(), outside })
    }

    #[wasm_bindgen(js_name = readCertificate)]
    pub fn read_certificate(&self, text: &str) -> Result<Ts<Certificate>> {
        to_js(&text.parse::<Certificate>()?)
    }

    pub fn feedstocks(&self) -> Result<Vec<Ts<LibraryEntry>>> {
        feedstocks::LIBRARY
            .iter()
            .map(|it| to_js(&LibraryEntry { name: it.name, certificate: it.certificate()? }))
            .collect()
    }

    #[wasm_bindgen(js_name = reportHtml)]
    pub fn report_html(&self, options: Ts<ReportOptions>, edited_from: Option<String>) -> Result<Vec<u8>> {
        let (options, edited_from) = (from_js(options)?, edited_from.as_deref());
        Ok(Report { edited_from, ..self.inspection()?.report(&options) }.html()?.into_bytes())
    }

    #[wasm_bindgen(js_name = reportCsv)]
    pub fn report_csv(&self, options: Ts<ReportOptions>, edited_from: Option<String>) -> Result<Vec<u8>> {
        let (options, edited_from) = (from_js(options)?, edited_from.as_deref());
        Ok(Report { edited_from, ..self.inspection()?.report(&options) }.form3().into_bytes())
    }

    /// The zones are drawn even while the readings cannot be judged.
    #[wasm_bindgen(js_name = linePlot)]
    pub fn line_plot(&self, request: Ts<LineRequest>) -> Result<Ts<LinePlot>> {
        let empty = self.model()?.inspect(&[], &InspectOptions::default())?;
        let Inspection { model, settings, findings, .. } = self.inspection().unwrap_or(&empty);
        to_js(&plot::along(&model.part, from_js(request)?.line.map(Vec3::from), settings.sampling, findings)?)
    }

    #[wasm_bindgen(js_name = zoneSurface)]
    pub fn zone_surface(&self, frame: Ts<Frame>, component: usize) -> Result<Ts<ZoneSurface>> {
        to_js(&ZoneSurface { bands: plot::over(&self.model()?.part, &from_js(frame)?, component)? })
    }

    pub fn check(&self) -> Result<Ts<Check>> {
        to_js(&self.model()?.check())
    }

    #[wasm_bindgen(js_name = whatIf)]
    pub fn what_if(&self, request: Ts<WhatIf>) -> Result<Ts<Shifted>> {
        to_js(&what_if::draw(&self.model()?.part, &from_js(request)?)?)
    }
}
