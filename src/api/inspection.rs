//! Readings judged against a model.

use std::fmt;
use std::path::Path;

use indexmap::IndexMap;
use serde::Serialize;

use super::Model;
use crate::base::error::{Error, Result};
use crate::base::numbers::per_cent;
use crate::base::{numbers, output};
use crate::inspect::findings::{Findings, Summary};
use crate::inspect::report::{NO_VOIDS, Report, ReportOptions};
use crate::inspect::{Gauge, InspectOptions, Probe, Verdict};
use crate::measure::{ImportReport, Reading, ReadingsFile};

/// The verdict on a set of readings. It serialises to the JSON of `transect inspect`, and displays as its text.
pub struct Inspection {
    pub(crate) model: Model,
    pub(crate) settings: InspectOptions,
    pub(crate) files: Vec<ImportReport>,
    pub(crate) findings: Findings,
}

impl Model {
    /// Judges every reading of the files, in order.
    pub fn inspect(&self, files: &[ReadingsFile], options: &InspectOptions) -> Result<Inspection> {
        self.inspect_with(files, &[], options)
    }

    /// The typed readings come after those of the files.
    pub(crate) fn inspect_with(
        &self,
        files: &[ReadingsFile],
        typed: &[&Reading],
        options: &InspectOptions,
    ) -> Result<Inspection> {
        let (mut reports, mut measurements) = (vec![ImportReport::default(); files.len()], Vec::new());
        for (file, report) in files.iter().zip(&mut reports) {
            measurements.extend(file.read(&self.part, report)?);
        }
        for reading in typed {
            measurements.push(reading.checked(&self.part)?);
        }
        let findings = Findings::of(&self.part, options, &measurements)?;
        Ok(Inspection { model: self.clone(), settings: options.clone(), files: reports, findings })
    }

    /// As [`Model::probe`], with a decision rule, a sampling volume or a rest.
    pub fn probe_with(&self, at: [f64; 3], measured: &[(&str, f64)], options: &InspectOptions) -> Result<Probe> {
        let mut values = IndexMap::new();
        for &(name, value) in measured {
            if values.insert(name.to_owned(), value).is_some() {
                return Err(Error::new(format!("{name} is measured twice")));
            }
        }
        Gauge::new(&self.part, options)?
            .probe_at_both_scales(&Reading { at, measured: values, serial: None }.checked(&self.part)?)
    }
}

impl Inspection {
    /// Pass, fail or undecided.
    pub fn verdict(&self) -> Verdict {
        self.findings.summary.verdict
    }

    /// Why, in plain words.
    pub fn reason(&self) -> &str {
        &self.findings.summary.reason
    }

    /// Every reading, in the order of the files.
    pub fn points(&self) -> &[Probe] {
        &self.findings.points
    }

    /// What was assumed about the files, and the rows and columns that were not used.
    pub fn notes(&self) -> Vec<String> {
        self.files.iter().flat_map(|file| file.notes.iter().map(|note| format!("{}: {note}", file.name))).collect()
    }

    /// Writes the columns of AS9102 Form 3 if the path ends in `.csv`, and a page to print and sign if in `.html`.
    pub fn write_report(&self, options: &ReportOptions, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let text = match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "csv" => self.report(options).form3(),
            "html" | "htm" => self.report(options).html()?,
            _ => {
                return Err(Error::new("a report's name ends in .html or .csv; a browser prints the first to PDF")
                    .in_file(path.display()));
            }
        };
        output::write_bytes(path, text.as_bytes())
    }

    pub(crate) fn report<'a>(&'a self, options: &'a ReportOptions) -> Report<'a> {
        let Self { model, settings, files, findings } = self;
        Report {
            part: &model.part,
            fingerprint: model.fingerprint(),
            edited_from: None,
            settings,
            files,
            findings,
            options,
        }
    }
}

impl Serialize for Inspection {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Fields<'a> {
            #[serde(flatten)]
            summary: &'a Summary,
            fingerprint: &'a str,
            settings: &'a InspectOptions,
            files: &'a [ImportReport],
            points: &'a [Probe],
        }
        let Self { model, settings, files, findings } = self;
        Fields {
            summary: &findings.summary,
            fingerprint: model.fingerprint(),
            settings,
            files,
            points: &findings.points,
        }
        .serialize(serializer)
    }
}

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (part, summary) = (&self.model.part, &self.findings.summary);
        let is_measured = |name: &&str| self.points().iter().any(|point| point.measured(name).is_some());
        let names: Vec<&str> =
            (0..=part.void()).map(|component| part.component_name(component)).filter(is_measured).collect();
        let has_probability = self.points().iter().any(|point| point.probability.is_some());
        let place = format!("at, {}", part.unit.name());
        let headings = ["", &place, "region"].into_iter().chain(names.iter().copied()).chain(["used"]);
        let mut rows =
            vec![headings.chain(has_probability.then_some("conforms")).chain(["verdict"]).map(String::from).collect()];
        for (point, number) in self.points().iter().zip(1..) {
            let mut row = vec![format!("{number}"), numbers::point(point.at), point.regions.join(", ")];
            let values = names
                .iter()
                .map(|name| point.measured(name))
                .chain([point.used])
                .chain(has_probability.then_some(point.probability));
            row.extend(values.map(|value| value.map_or("-".to_owned(), per_cent)));
            row.push(point.verdict.map_or("no value".to_owned(), |verdict| verdict.to_string()));
            let reason = point.reason.as_deref().filter(|_| point.verdict != Some(Verdict::Pass));
            row.extend(if point.counted { reason } else { Some("Not counted.") }.map(String::from));
            rows.push(row);
        }
        writeln!(f, "{}\n\nFractions are by {}.", numbers::columns(&rows), part.basis.name())?;
        if summary.solid_only {
            writeln!(f, "{NO_VOIDS}")?;
        }
        for it in summary.serials.iter().filter(|_| summary.serials.len() > 1) {
            let serial = it.serial.as_deref().unwrap_or("none").replace(char::is_control, " ");
            writeln!(f, "Serial {serial}: {}. {}", it.verdict, it.reason)?;
        }
        write!(f, "Verdict: {}. {}", summary.verdict, summary.reason)
    }
}

impl fmt::Debug for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inspection").field("summary", &self.findings.summary).finish_non_exhaustive()
    }
}
