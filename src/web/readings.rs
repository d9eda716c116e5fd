//! Files of readings and certificates coming in, and reports going out.

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::{Session, from_js, to_js};
use crate::error::{Error, Result};
use crate::formats::readings::{Account, PackedFile};
use crate::formats::report::Report;
use crate::inspect::{Certificate, Gauge, InspectOptions, Probe, feedstocks};
use crate::{ReadingsFile, ReportOptions};

const PREVIEWED_POINTS: usize = 5;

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

#[derive(Serialize, Tsify)]
pub struct LibraryEntry {
    name: &'static str,
    certificate: Certificate,
}

#[wasm_bindgen]
impl Session {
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
}
