//! Files of readings and certificates coming in, and reports going out.

use serde::Serialize;

use super::Session;
use crate::base::error::{Error, Result};
use crate::inspect::record::PackedFile;
use crate::inspect::report::Report;
use crate::inspect::{Gauge, InspectOptions, Probe};
use crate::measure::{Certificate, ImportReport, feedstocks};
use crate::{ReadingsFile, ReportOptions};

const PREVIEWED_POINTS: usize = 5;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Preview {
    report: ImportReport,
    /// Why the file cannot be used as it stands.
    error: Option<Error>,
    /// The first few readings.
    points: Vec<Probe>,
    /// How many are not in the part.
    outside: usize,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct LibraryEntry {
    name: &'static str,
    certificate: Certificate,
}

impl Session {
    pub fn pack_readings(&self, name: &str, bytes: Vec<u8>) -> Result<PackedFile> {
        PackedFile::of(&ReadingsFile::new(name, bytes))
    }

    pub fn preview_readings(&self, file: PackedFile, options: InspectOptions) -> Result<Preview> {
        let part = &self.model()?.part;
        // The decision rule may lack an uncertainty, which is no fault of the file.
        let options = InspectOptions { rule: crate::DecisionRule::Simple, ..options };
        let (mut report, mut outside) = (ImportReport::default(), 0);
        let points = file.unpacked()?.read(part, &mut report).and_then(|measurements| {
            outside = measurements.iter().filter(|it| part.locate(it.at.into()).is_empty()).count();
            let gauge = Gauge::new(part, &options)?;
            gauge.check_elements(&measurements)?;
            measurements.iter().take(PREVIEWED_POINTS).map(|measurement| gauge.probe(measurement)).collect()
        });
        Ok(Preview { report, error: points.as_ref().err().cloned(), points: points.unwrap_or_default(), outside })
    }

    pub fn read_certificate(&self, text: &str) -> Result<Certificate> {
        text.parse::<Certificate>()
    }

    pub fn feedstocks(&self) -> Result<Vec<LibraryEntry>> {
        feedstocks::LIBRARY
            .iter()
            .map(|it| Ok(LibraryEntry { name: it.name, certificate: Certificate::of_feedstock(it)? }))
            .collect()
    }

    pub fn report_html(&self, options: ReportOptions, edited_from: Option<String>) -> Result<Vec<u8>> {
        let edited_from = edited_from.as_deref();
        Ok(Report { edited_from, ..self.inspection()?.report(&options) }.html()?.into_bytes())
    }

    pub fn report_csv(&self, options: ReportOptions, edited_from: Option<String>) -> Result<Vec<u8>> {
        let edited_from = edited_from.as_deref();
        Ok(Report { edited_from, ..self.inspection()?.report(&options) }.form3().into_bytes())
    }
}
