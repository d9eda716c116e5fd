//! An inspection as the JSON and the text of `transect inspect`.

use std::fmt;

use serde::{Serialize, Serializer};

use super::inspection::Inspection;
use crate::base::numbers;
use crate::inspect::document::SavedVerdict;
use crate::inspect::findings::Findings;
use crate::inspect::report::{self, NO_VOIDS, printed};
use crate::inspect::results::BATCH;
use crate::inspect::summary::Summary;
use crate::inspect::{InspectOptions, Probe, ReportOptions, Verdict};
use crate::measure::ImportReport;

/// The text names no more cells than this, and no more defects. The JSON has them all.
const MOST_LISTED: usize = 10;

struct Output<'a> {
    inspection: &'a Inspection,
    has_points: bool,
}

impl Inspection {
    /// Serialises and displays as the inspection does, but without its points.
    pub fn summary(&self) -> impl Serialize + fmt::Display + '_ {
        Output { inspection: self, has_points: false }
    }
}

impl Serialize for Inspection {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Output { inspection: self, has_points: true }.serialize(serializer)
    }
}

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Output { inspection: self, has_points: true }.fmt(f)
    }
}

/// They are made as they are written, so that a million need no more memory than a few.
struct Points<'a>(&'a Findings);

impl Serialize for Points<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.each_probe().map(|(_, probe)| probe))
    }
}

impl Serialize for Output<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Fields<'a> {
            #[serde(flatten)]
            summary: &'a Summary,
            name: &'a str,
            version: &'a str,
            fingerprint: &'a str,
            edited_from: Option<&'a str>,
            saved_verdict: Option<&'a SavedVerdict>,
            warnings: Vec<String>,
            findings: Vec<String>,
            settings: &'a InspectOptions,
            heading: &'a ReportOptions,
            files: Vec<ImportReport>,
            #[serde(skip_serializing_if = "Option::is_none")]
            points: Option<Points<'a>>,
        }
        let Inspection { model, document, findings, .. } = self.inspection;
        Fields {
            summary: &findings.summary,
            name: &document.name,
            version: env!("CARGO_PKG_VERSION"),
            fingerprint: model.fingerprint(),
            edited_from: model.edited_from(),
            saved_verdict: document.verdict.as_ref(),
            warnings: self.inspection.warnings(),
            findings: self.inspection.explanations(),
            settings: &document.settings,
            heading: &document.heading,
            files: self.inspection.files(),
            points: self.has_points.then_some(Points(findings)),
        }
        .serialize(serializer)
    }
}

impl Output<'_> {
    /// Every reading of a point, and the worst of the cells that do not plainly pass.
    fn listed(&self) -> Vec<usize> {
        let findings = &self.inspection.findings;
        let is_cell = |index: &usize| findings.results.dataset().cell(*index).is_some();
        let is_notable = |index: &usize| findings.outcome(*index).verdict != Some(Verdict::Pass);
        let cells = findings.worst_first.iter().map(|&index| index as usize).filter(is_cell);
        let aside = cells.clone().filter(|index| findings.set_aside.contains_key(index));
        let worst = cells.filter(is_notable).filter(|index| !findings.set_aside.contains_key(index)).take(MOST_LISTED);
        findings.indices().filter(|index| !is_cell(index)).chain(worst).chain(aside).collect()
    }

    fn on_cells(&self) -> Vec<String> {
        let unit = self.inspection.model.part.unit;
        let files = self.inspection.files();
        let mut lines: Vec<String> =
            files.iter().filter_map(|it| Some(format!("{}: {}", it.name, it.cells.as_ref()?.words(unit)))).collect();
        let defects = &self.inspection.findings.summary.defects;
        lines.extend(defects.iter().take(MOST_LISTED).zip(1..).map(|(defect, number)| {
            let serial = defect.serial.as_ref().map_or(String::new(), |serial| format!(" of serial {serial}"));
            let area = numbers::significant(defect.area, 3);
            let cells = numbers::counted(defect.count, "cell");
            let at = defect.at.map(|coordinate| numbers::significant(coordinate, 5)).join(", ");
            format!("Defect {number}{serial}: {area} {}² at ({at}), in {cells}.", unit.name())
        }));
        let others = defects.len().saturating_sub(MOST_LISTED);
        lines.extend((others > 0).then(|| format!("And {}.", numbers::counted(others, "smaller defect"))));
        lines
    }

    fn table(&self, listed: &[usize]) -> String {
        let findings = &self.inspection.findings;
        let part = &self.inspection.model.part;
        let is_measured =
            |&component: &usize| findings.indices().any(|index| findings.results.measured(index, component).is_some());
        let names: Vec<&str> =
            (0..=part.void()).filter(is_measured).map(|component| part.component_name(component)).collect();
        let has_probability = findings.indices().any(|index| findings.outcome(index).has_probability);
        let place = format!("at, {}", part.unit.name());
        let headings = ["", &place, "region"].into_iter().chain(names.iter().copied()).chain(["used"]);
        let headings = headings.chain(has_probability.then_some("conforms")).chain(["verdict"]).map(String::from);
        let row = |(index, point): (usize, Probe)| {
            let mut row = vec![format!("{}", index + 1), numbers::point(point.at), point.regions.join(", ")];
            let conforms = matches!(point.verdict, Some(Verdict::Pass | Verdict::Partial));
            let values = names.iter().map(|name| report::measured(&point, name, 1));
            let values = values.chain([point.used.map(|share| printed::used(share, conforms, 1))]);
            let values = values.chain(has_probability.then(|| point.probability.map(printed::probability)));
            row.extend(values.map(|value| value.map_or("-".to_owned(), |value| value + " %")));
            row.push(point.verdict.map_or("no value".to_owned(), |verdict| verdict.to_string()));
            row.extend(match point.set_aside {
                Some(reason) => Some(format!("Set aside: {reason}")),
                None if !point.counted => Some("Not counted.".to_owned()),
                None => point.reason.filter(|_| point.verdict != Some(Verdict::Pass)),
            });
            row
        };
        let probes = listed.chunks(BATCH).flat_map(|batch| batch.iter().copied().zip(findings.probes(batch)));
        numbers::columns(&Vec::from_iter([headings.collect()].into_iter().chain(probes.map(row))))
    }
}

impl fmt::Display for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let summary = &self.inspection.findings.summary;
        // Serial numbers come from files, which must not drive a terminal.
        let plain = |text: &str| text.replace(char::is_control, " ");
        let listed = if self.has_points { self.listed() } else { Vec::new() };
        if !listed.is_empty() {
            writeln!(f, "{}\n\nFractions are by {}.", self.table(&listed), self.inspection.model.part.basis.name())?;
            if listed.len() < summary.readings {
                writeln!(f, "Only the worst cells are listed.")?;
            }
        }
        self.on_cells().iter().try_for_each(|line| writeln!(f, "{}", plain(line)))?;
        for file in self.inspection.files().iter().filter(|file| file.fit.is_some()) {
            writeln!(f, "{} is placed {}.", plain(&file.name), file.positions)?;
        }
        for file in self.inspection.files() {
            let Some(scan) = &file.porosity else { continue };
            writeln!(f, "{}:", plain(&file.name))?;
            scan.facts.iter().try_for_each(|(name, words)| writeln!(f, "  {name}: {words}."))?;
            if !scan.largest.is_empty() {
                writeln!(f, "\n{}\n", numbers::columns(&scan.pore_table(self.inspection.model.part.unit)))?;
            }
        }
        if summary.solid_only {
            writeln!(f, "{NO_VOIDS}")?;
        }
        for it in summary.serials.iter().filter(|_| summary.serials.len() > 1) {
            writeln!(
                f,
                "Serial {}: {}. {}",
                plain(it.serial.as_deref().unwrap_or("none")),
                it.verdict,
                plain(&it.reason)
            )?;
        }
        self.inspection.explanations().iter().try_for_each(|finding| writeln!(f, "{}", plain(finding)))?;
        write!(f, "Verdict: {}. {}", summary.verdict, plain(&summary.reason))
    }
}
