//! What a report opens with: the verdict, the failures, the warnings, and the readings that were left out.

use super::markup::{escaped, look, note, section};
use crate::base::error::Result;
use crate::base::numbers::counted;
use crate::inspect::Verdict;
use crate::inspect::report::{NO_VOIDS, Report, is_summarised};

/// Of each kind of reading that the opening shows. Those that are set aside are all shown.
const MOST_SHOWN: usize = 20;
/// The picture of their map shows the others.
const MOST_CELLS: usize = 5;

impl Report<'_> {
    pub(super) fn opening(&self) -> Result<String> {
        let findings = self.findings;
        let warnings = self.all_warnings();
        let worst = |is_in_scope: bool, is_wanted: fn(Option<Verdict>) -> bool| {
            let kept = findings.worst_first.iter().map(|&index| index as usize);
            let kept = kept.filter(|index| !findings.set_aside.contains_key(index));
            self.worst_of(kept.filter(|&index| {
                let outcome = findings.outcome(index);
                let is_in_defect = findings.is_cell(index) && is_in_scope && outcome.verdict == Some(Verdict::Fail);
                outcome.is_in_scope == is_in_scope && is_wanted(outcome.verdict) && !is_in_defect
            }))
        };
        let fails = |verdict| verdict == Some(Verdict::Fail);
        let is_open = |verdict| !matches!(verdict, Some(Verdict::Pass | Verdict::Fail));
        let set_aside: Vec<usize> = findings.indices().filter(|index| findings.set_aside.contains_key(index)).collect();
        let warning = |text: &String| format!("<p class=\"warning\">{}</p>\n", escaped(text));
        Ok([
            self.title(),
            self.verdict(warnings.len()),
            section("Defects", &self.defects()),
            section("Failures", &worst(true, fails)),
            section("Findings", &findings.explanations().iter().map(|it| note(it)).collect::<String>()),
            section("Warnings", &warnings.iter().map(warning).collect::<String>()),
            self.maps()?,
            section("Set aside, and not counted", &self.reading_table(&set_aside)),
            section("Failures outside the scope, not counted", &worst(false, fails)),
            section("Readings that neither pass nor fail", &worst(true, is_open)),
        ]
        .concat())
    }

    fn title(&self) -> String {
        let part = self.part;
        let revision = part.revision.as_ref().map(|revision| format!("revision {revision}"));
        let names: Vec<String> =
            [part.name.clone(), part.part_number.clone(), revision].into_iter().flatten().collect();
        format!(
            "<div class=\"title\"><div><h1>Inspection report</h1><p>{}</p></div><div><p><b>{}</b></p><p>{}</p></div></div>\n",
            escaped(&names.join(", ")),
            escaped(&self.options.laboratory),
            escaped(&self.options.date)
        )
    }

    /// It points to the warnings, since many failures can push those to the next page.
    fn verdict(&self, warnings: usize) -> String {
        let summary = &self.findings.summary;
        let (class, sign) = look(Some(summary.verdict));
        let mut reason = escaped(&summary.reason);
        reason.extend((warnings > 0).then(|| format!(" <strong>See {} below.</strong>", counted(warnings, "warning"))));
        let mut html =
            format!("<p class=\"verdict {class}\"><b>{sign} {}</b> <span>{reason}</span></p>\n", summary.verdict);
        html.extend(self.extent().as_deref().map(note));
        html.extend(summary.solid_only.then(|| note(NO_VOIDS)));
        html
    }

    /// The first few, saying so if there are more.
    fn worst_of(&self, worst_first: impl Iterator<Item = usize>) -> String {
        let (cells, points): (Vec<usize>, Vec<usize>) = worst_first.partition(|&index| self.findings.is_cell(index));
        let all = cells.len() + points.len();
        let shown: Vec<usize> = points.into_iter().take(MOST_SHOWN).chain(cells.into_iter().take(MOST_CELLS)).collect();
        let place = if is_summarised(self.findings) { "The list of readings, a CSV file," } else { "The last table" };
        let cut =
            (all > shown.len()).then(|| note(&format!("The worst {} of {all}. {place} has them all.", shown.len())));
        cut.unwrap_or_default() + &self.reading_table(&shown)
    }
}
