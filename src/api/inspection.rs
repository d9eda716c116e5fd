//! Readings judged against a model.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;

use super::Model;
use crate::base::error::{Error, Result};
use crate::base::output;
use crate::inspect::document::change::DocumentChange;
use crate::inspect::document::{Document, SavedVerdict, StoredFile};
use crate::inspect::findings::Findings;
use crate::inspect::report::{self, Report};
use crate::inspect::results::Results;
use crate::inspect::{Gauge, InspectOptions, InspectionDocument, Probe, ReportOptions, Verdict};
use crate::measure::{ImportReport, Reading, ReadingsFile};

/// The verdict on a set of readings. It serialises to the JSON of `transect inspect`, and displays as its text.
pub struct Inspection {
    pub(crate) model: Model,
    pub(crate) document: Document,
    pub(crate) findings: Findings,
    /// On the whole inspection, also where only one part is shown.
    pub(crate) verdict: SavedVerdict,
    points: OnceLock<Vec<Probe>>,
}

impl Model {
    /// The usual settings, with the decision rule that the model asks for. Under a laxer one, no part passes.
    pub fn inspect_options(&self) -> InspectOptions {
        InspectOptions::for_part(&self.part)
    }

    /// Judges every reading of the files, in order.
    pub fn inspect(&self, files: &[ReadingsFile], options: &InspectOptions) -> Result<Inspection> {
        let mut document = Document::default();
        let mut files = ReadingsFile::gathered(files)?;
        self.place_in_series(&mut files);
        document.files = files.iter().map(StoredFile::of).collect::<Result<_>>()?;
        document.settings = options.clone();
        self.judge(&InspectionDocument(document))
    }

    /// Makes one series of the files that hold one reading each, are of one part, and are placed by their order in the
    /// same way. Each would otherwise be the first of its line or grid. [`Model::inspect`] does this itself.
    pub fn place_in_series(&self, files: &mut [ReadingsFile]) {
        crate::measure::series::join(files, &self.part);
    }

    /// Judges a document's readings by its settings.
    pub fn judge(&self, document: &InspectionDocument) -> Result<Inspection> {
        Inspection::new(self, document.0.clone(), None)
    }

    /// As [`Model::probe`], with a decision rule, a sampling volume or a rest.
    pub fn probe_with(&self, at: [f64; 3], measured: &[(&str, f64)], options: &InspectOptions) -> Result<Probe> {
        let mut values = IndexMap::new();
        for &(name, value) in measured {
            if values.insert(name.to_owned(), value).is_some() {
                return Err(Error::new(format!("{name} is measured twice")));
            }
        }
        let reading = Reading { at, measured: values, ..Reading::default() };
        Gauge::new(&self.part, options)?.probe_at_both_scales(&reading.checked(&self.part)?)
    }
}

impl Inspection {
    /// The readings are not judged again if `earlier` has the same ones, judged alike.
    pub(crate) fn new(model: &Model, document: Document, earlier: Option<&Self>) -> Result<Self> {
        if let Some(mismatch) = document.mismatch(&model.part).filter(|_| document.has_readings()) {
            return Err(Error::new(format!("the readings cannot be judged: {mismatch}")));
        }
        let results = match earlier.and_then(|earlier| earlier.results_for(model, &document)) {
            Some(results) => results,
            None => Results::of(&model.part, &document)?.into(),
        };
        let findings = Findings::of(results, &document)?;
        let verdict = SavedVerdict::of(&findings.summary, model.fingerprint());
        Ok(Self { model: model.clone(), document, findings, verdict, points: OnceLock::new() })
    }

    pub(crate) fn results_for(&self, model: &Model, document: &Document) -> Option<Arc<Results>> {
        let is_same = self.model.fingerprint() == model.fingerprint() && self.document.is_judged_like(document);
        (is_same && self.findings.results.holds_for(document)).then(|| self.findings.results.clone())
    }

    /// Pass, fail or undecided.
    pub fn verdict(&self) -> Verdict {
        self.findings.summary.verdict
    }

    /// Why, in plain words.
    pub fn reason(&self) -> &str {
        &self.findings.summary.reason
    }

    /// Every reading, in the order of the files. They are made at the first call, and take over a kilobyte each.
    pub fn points(&self) -> &[Probe] {
        self.points.get_or_init(|| self.findings.each_probe().map(|(_, probe)| probe).collect())
    }

    /// What was assumed about the files, and the rows and columns that were not used.
    pub fn notes(&self) -> Vec<String> {
        self.files().iter().flat_map(|file| file.notes.iter().map(|note| format!("{}: {note}", file.name))).collect()
    }

    /// What the reader of the verdict must know: that it was saved as another, that one file stands for two parts, that
    /// readings are someone else's or of no known part, that a placement is in question, or that the uncertainty is large against the zones.
    pub fn warnings(&self) -> Vec<String> {
        let files = &self.document.files;
        let questions = (0..files.len()).filter_map(|place| Document::question_on(&files[place], &files[..place]));
        self.difference_from_saved()
            .into_iter()
            .chain(questions)
            .chain(self.document.words_on_merged())
            .chain(self.files().iter().flat_map(|file| file.warnings.iter().map(|it| format!("{}: {it}", file.name))))
            .chain(self.findings.warning_of_unnamed())
            .chain(self.findings.warning_of_like_serials())
            .chain(self.findings.warning_of_uncertainty())
            .collect()
    }

    /// The shift or the mirroring that would explain a part's failures, in words. It never changes the verdict.
    pub fn explanations(&self) -> Vec<String> {
        self.findings.explanations()
    }

    pub(crate) fn difference_from_saved(&self) -> Option<String> {
        self.document.verdict.as_ref()?.difference(&self.verdict)
    }

    /// The reports on the files that have a reading among those shown, or none at all.
    pub(crate) fn files(&self) -> Vec<ImportReport> {
        let readings = &self.findings.results.readings;
        let shown = &self.findings.shown;
        let before = |index: usize| shown.partition_point(|&shown| (shown as usize) < index);
        let files = readings.reports.iter().zip(readings.ranges());
        files
            .filter(|(_, range)| range.is_empty() || before(range.start) < before(range.end))
            .map(|(report, _)| report.clone())
            .collect()
    }

    /// The same with one reading, numbered from 1, listed but not counted.
    pub fn with_set_aside(&self, number: usize, reason: &str) -> Result<Self> {
        self.changed(DocumentChange::SetAside { reading: number.wrapping_sub(1), reason: reason.to_owned() })
    }

    /// The same with a serial number for the readings that have none.
    pub fn with_serial(&self, serial: &str) -> Result<Self> {
        let serials = &self.findings.summary.serials;
        let other = serials.iter().filter_map(|it| it.serial.as_deref()).find(|&own| own != serial.trim());
        if let Some(other) = other.filter(|_| serials.iter().all(|it| it.serial.is_some())) {
            return Err(Error::new(format!(
                "the readings have their own serial numbers, such as {other}, and cannot be given {serial}"
            )));
        }
        self.changed(DocumentChange::Serial { from: None, to: Some(serial.to_owned()) })
    }

    fn changed(&self, change: DocumentChange) -> Result<Self> {
        let document = self.document.changed(change, &self.model.part, || Ok(&*self.findings.results))?;
        Self::new(&self.model, document, Some(self))
    }

    /// The verdict on one part, to show or report alone. `None` is the readings that have no serial number.
    pub fn of_serial(&self, serial: Option<&str>) -> Result<Self> {
        Ok(Self {
            model: self.model.clone(),
            document: self.document.clone(),
            findings: self.findings.of_serial(serial)?,
            verdict: self.verdict.clone(),
            points: OnceLock::new(),
        })
    }

    /// The whole inspection, with the verdict that this version gives it, to be saved.
    pub fn document(&self) -> InspectionDocument {
        let mut document = self.document.clone();
        document.made_for(&self.model.part);
        document.verdict = Some(self.verdict.clone());
        InspectionDocument(document)
    }

    /// Writes the columns of AS9102 Form 3 if the path ends in `.csv`, and a page to print and sign if in `.html`.
    pub fn write_report(&self, options: &ReportOptions, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let report = self.report(options);
        match extension(path).as_str() {
            "csv" => output::write_whole(path, |file| report.write_form3(file).map_err(unwritable(path))),
            "html" | "htm" => output::write_bytes(path, report.html()?.as_bytes()),
            _ => Err(Error::new("a report's name ends in .html or .csv; a browser prints the first to PDF")
                .in_file(path.display())),
        }
    }

    /// Whether there are so many readings that the page to print gives only the worst. [`Self::write_readings`] has all.
    pub fn is_report_summarised(&self) -> bool {
        report::is_summarised(&self.findings)
    }

    /// Writes every reading as a row of CSV, with its limits, its values and its verdict. The path ends in `.csv`.
    pub fn write_readings(&self, heading: &ReportOptions, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if extension(path) != "csv" {
            return Err(Error::new("the name of a list of readings ends in .csv").in_file(path.display()));
        }
        output::write_whole(path, |file| self.report(heading).write_list(file).map_err(unwritable(path)))
    }

    pub(crate) fn report<'a>(&'a self, options: &'a ReportOptions) -> Report<'a> {
        Report {
            part: &self.model.part,
            fingerprint: self.model.fingerprint(),
            edited_from: self.model.edited_from(),
            settings: &self.document.settings,
            files: self.files(),
            warnings: [self.warnings(), self.model.check().remarks()].concat(),
            findings: &self.findings,
            options,
            taken_by_others: self.document.taken_by_others(&self.findings.results.readings),
        }
    }
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn unwritable(path: &Path) -> impl Fn(std::io::Error) -> Error {
    move |cause| Error::io("write the file", path, cause)
}

impl fmt::Debug for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inspection").field("summary", &self.findings.summary).finish_non_exhaustive()
    }
}
