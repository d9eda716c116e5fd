//! The settings that a report states, in words. The page and Form 3 both print these rows.

use super::Report;
use crate::base::numbers::{listed, significant};
use crate::inspect::{DecisionRule, InspectOptions};

impl Report<'_> {
    /// Everything besides the model and the readings that could change a verdict.
    pub(super) fn settings(&self) -> Vec<(String, String)> {
        let settings = self.settings;
        let outcomes = || self.findings.indices().map(|index| self.findings.outcome(index));
        let regions: Vec<&str> = settings.regions.iter().map(String::as_str).collect();
        let scope = match regions.is_empty() {
            true => "The whole part".to_owned(),
            false => format!("Only {}. Readings elsewhere are listed but not counted.", listed(&regions)),
        };
        let rule = match settings.rule {
            DecisionRule::Simple => "Simple acceptance: a value passes if it is within its limits.",
            DecisionRule::Guarded => {
                "Guarded acceptance with U = 2u: a value passes at U or more inside its limits, fails at more than U \
                 outside them, and is undecided between. A limit of 0 or 100 % needs no such margin, since no fraction \
                 can lie beyond it."
            }
        };
        let uncertainty = match settings.uncertainty {
            Some(given) => format!("u = {} %, in quadrature with a reading's own", significant(100.0 * given, 6)),
            None if outcomes().any(|it| it.has_fit) => "From the fit, and any errors in the files".to_owned(),
            None if outcomes().any(|it| it.has_uncertainty) => "From the errors in the files".to_owned(),
            None => "None given".to_owned(),
        };
        let length = |value: f64| format!("{} {}", significant(value, 6), self.part.unit.name());
        let averaged = "over which nominal and limits are averaged";
        let sampling = match (settings.sampling.unwrap_or(0.0), settings.sampling_depth) {
            (diameter, Some(depth)) if diameter.max(depth) > 0.0 => {
                format!("A disc {} across and {} deep, {averaged}", length(diameter), length(depth))
            }
            (diameter, _) if diameter > 0.0 => format!("A ball {} across, {averaged}", length(diameter)),
            _ if self.findings.points().count() < self.findings.shown.len() => "None, besides the cells".to_owned(),
            _ => "None: each reading is of a point".to_owned(),
        };
        let mut rows = vec![
            ("Scope", scope),
            ("Decision rule", rule.to_owned()),
            ("Uncertainty", uncertainty),
            ("Sampling volume", sampling),
        ];
        let averaged = self.files.iter().filter_map(|file| file.cells.as_ref());
        rows.extend(averaged.clone().next().map(|cells| {
            let source = if settings.cell.is_some() { "set by the inspector" } else { "from the model" };
            ("Cell size", format!("{}, {source}. Each cell is judged by its mean.", length(cells.size)))
        }));
        rows.extend(averaged.filter_map(|cells| cells.min_total).next().map(|total| {
            ("Least total", format!("A pixel is masked if its elements total under {total} % of the mixture's"))
        }));
        rows.extend(settings.position_uncertainty.map(|position| {
            ("Position", format!("u = {}, times the slope of each nominal fraction", length(position)))
        }));
        rows.extend(self.part.inspection.coverage.map(|share| {
            ("Coverage required", format!("{} % of each toleranced region", significant(100.0 * share, 6)))
        }));
        rows.extend(
            settings
                .rest
                .as_ref()
                .map(|rest| ("Rest", format!("{rest} is what the other materials leave of the solid"))),
        );
        let has_elements = outcomes().any(|it| it.has_fit);
        rows.extend(has_elements.then(|| {
            let InspectOptions { max_misfit, max_total_error, max_unlisted, .. } = settings;
            let limits = format!(
                "An element misses the fit by over {max_misfit} wt% and three errors, the total is off by over \
                 {max_total_error} %, or an element that no material lists exceeds {max_unlisted} wt%"
            );
            ("Doubtful if", limits)
        }));
        let mut rows: Vec<(String, String)> = rows.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        for material in self.part.materials.iter().filter(|_| self.findings.summary.solid_only) {
            let certificate = settings.certificates().of(material);
            let usual = if settings.certificates().given(material).is_some() {
                "entered by the inspector"
            } else {
                "from the model"
            };
            let (values, source) = (certificate.to_string(), certificate.source.as_deref().unwrap_or(usual));
            rows.extend(
                (!values.is_empty())
                    .then(|| (format!("Certificate of {}", material.name), format!("{values} (wt%, g/cm³; {source})"))),
            );
        }
        rows
    }
}
