//! Files of readings and certificates coming in, and reports going out.

use serde::Serialize;

use super::Session;
use crate::base::error::{Error, Result};
use crate::inspect::document::{Document, StoredFile};
use crate::inspect::report::Report;
use crate::inspect::{Gauge, InspectOptions, Probe};
use crate::measure::{Averaging, Certificate, Dataset, ImportReport, feedstocks};
use crate::{ReadOptions, ReadingsFile, ReportOptions};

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
    /// What to ask before the file is used, if the document has it for another part.
    question: Option<String>,
    /// If its readings are cells: their size, and what was masked.
    averaging: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct PreparedFile {
    stored: StoredFile,
    /// The name of the file whose way of reading and placing it starts with.
    like: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct LibraryEntry {
    name: &'static str,
    certificate: Certificate,
}

impl Session {
    /// A file with the same headers as the document's last is read and placed as that was. For any other, a column's
    /// number or a scale could mean something else.
    pub fn prepare_readings(&self, document: &Document, name: &str, bytes: Vec<u8>) -> Result<PreparedFile> {
        let part = &self.model()?.part;
        let plain = self.hold(StoredFile::of(&ReadingsFile::new(name, bytes))?);
        let Some(last) = document.files.last() else { return Ok(PreparedFile { stored: plain, like: None }) };
        let mut alike = plain.clone();
        // Lines and tables that were chosen in one file would leave out readings of another.
        alike.options = ReadOptions {
            serial: None,
            series: None,
            data_lines: None,
            tables: Vec::new(),
            channels: Vec::new(),
            ..last.options.clone()
        };
        let headers = |file: &StoredFile| {
            let mut report = ImportReport::default();
            // The headers are known even if the rest cannot be read.
            let _ = file.read(part, &Averaging::default(), &mut report, &mut Dataset::default());
            report.columns.into_iter().map(|column| column.header).collect::<Vec<_>>()
        };
        // A scale that the last file needed would overrule one that this file's values show for themselves.
        if alike.options.scale.is_some() {
            let mut unscaled = alike.clone();
            unscaled.options.scale = None;
            let Preview { error, .. } = self.preview_readings(document, unscaled, None)?;
            alike.options.scale.take_if(|_| error.is_none());
        }
        let is_alike = alike.options != plain.options
            && Some(headers(&alike)).is_some_and(|own| !own.is_empty() && own == headers(last));
        Ok(PreparedFile { stored: if is_alike { alike } else { plain }, like: is_alike.then(|| last.file.clone()) })
    }

    /// `replaces` is the place of the file in the document, if it is being read again.
    pub fn preview_readings(&self, document: &Document, file: StoredFile, replaces: Option<usize>) -> Result<Preview> {
        let part = &self.model()?.part;
        let file = self.attached_file(file);
        // The decision rule may lack an uncertainty, which is no fault of the file.
        let options = InspectOptions { rule: crate::DecisionRule::Simple, ..document.settings.clone() };
        let mut report = ImportReport::default();
        let mut dataset = Dataset::default();
        let mut outside = 0;
        let points: Result<Vec<Probe>> =
            file.read(part, &options.averaging(), &mut report, &mut dataset).and_then(|_| {
                outside = dataset.points().iter().filter(|&&at| part.locate(at.into()).is_empty()).count();
                let gauge = Gauge::new(part, &options)?;
                gauge.check_elements(&dataset)?;
                (0..dataset.len().min(PREVIEWED_POINTS)).map(|index| gauge.probe(&dataset.get(index))).collect()
            });
        let others = document.files.iter().enumerate().filter(|&(place, _)| Some(place) != replaces);
        let question = Document::question_on(&file, &Vec::from_iter(others.map(|(_, other)| other.clone())));
        let replaced = replaces.and_then(|place| document.files.get(place));
        let refusal = replaced.and_then(|replaced| replaced.check_can_take(&file.options).err());
        Ok(Preview {
            averaging: report.cells.as_ref().map(|cells| cells.words(part.unit)),
            report,
            error: refusal.or(points.as_ref().err().cloned()),
            points: points.unwrap_or_default(),
            outside,
            question,
        })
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
        Ok(self.report(&options, edited_from.as_deref())?.html()?.into_bytes())
    }

    pub fn report_csv(&self, options: ReportOptions, edited_from: Option<String>) -> Result<Vec<u8>> {
        let report = self.report(&options, edited_from.as_deref())?;
        in_memory(|bytes| report.write_form3(bytes))
    }

    pub fn report_readings(&self, options: ReportOptions, edited_from: Option<String>) -> Result<Vec<u8>> {
        let report = self.report(&options, edited_from.as_deref())?;
        in_memory(|bytes| report.write_list(bytes))
    }

    /// The page knows of edits that were made in it, and the model of those that it came with.
    fn report<'a>(&'a self, options: &'a ReportOptions, edited_from: Option<&'a str>) -> Result<Report<'a>> {
        let report = self.inspection()?.report(options);
        Ok(Report { edited_from: edited_from.or(report.edited_from), ..report })
    }
}

fn in_memory(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(|cause| Error::new(format!("the report cannot be written: {cause}")))?;
    Ok(bytes)
}
