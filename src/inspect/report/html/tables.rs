//! The parts, the regions and the files of an inspection.

use super::markup::{escaped, look, note, number, table, text};
use crate::base::numbers::counted;
use crate::inspect::report::{Report, columns_read, printed};
use crate::inspect::summary::{RegionTally, coverage_per_cent};
use crate::part::Region;

/// A heading, and what makes a region's cell under it.
type Column<'a> = (&'a str, &'a dyn Fn(&RegionTally, &Region) -> String);

impl Report<'_> {
    /// Empty for one part, whose verdict is the report's.
    pub(super) fn part_table(&self) -> String {
        if !self.has_several_parts() {
            return String::new();
        }
        let rows = self.findings.summary.serials.iter().map(|it| {
            let (class, sign) = look(Some(it.verdict));
            let serial = text(it.serial.as_deref().unwrap_or("No serial number"));
            let verdict = format!("<td class=\"outcome {class}\">{sign} {}</td>", it.verdict);
            format!("<tr>{serial}{}{verdict}{}</tr>\n", number(Some(it.readings)), text(&it.reason))
        });
        table("parts", &["Serial number", "#Readings", "Verdict", "Reason"], &rows.collect::<String>())
    }

    pub(super) fn region_table(&self) -> String {
        let columns: &[Column] = &[
            ("Region", &|tally, _| {
                text(&format!("{}{}", tally.name, if tally.counted { "" } else { " (not in the scope)" }))
            }),
            ("Tolerances (total width, as a fraction)", &|_, region| text(&self.tolerances(region))),
            ("#Pass", &|tally, _| number(Some(tally.pass))),
            ("#Fail", &|tally, _| number(Some(tally.fail))),
            ("#Other", &|tally, _| number(Some(tally.other))),
            ("#Most used, %", &|tally, _| {
                number(tally.used.map(|share| printed::used(share, tally.fail + tally.other == 0, 0)))
            }),
            ("#Coverage, %", &|tally, _| number(tally.coverage.map(coverage_per_cent))),
        ];
        let rows = self.findings.summary.regions.iter().zip(&self.part.regions).map(|(tally, region)| {
            format!("<tr>{}</tr>\n", columns.iter().map(|(_, cell)| cell(tally, region)).collect::<String>())
        });
        let headings: Vec<&str> = columns.iter().map(|(heading, _)| *heading).collect();
        let mut html = table("regions", &headings, &rows.collect::<String>());
        html += &note(
            "Coverage is the share of a region's range of nominal values that is within the zones of its readings.",
        );
        html.extend(
            (self.findings.summary.set_aside > 0).then(|| note("Readings that are set aside are not in this table.")),
        );
        html
    }

    fn tolerances(&self, region: &Region) -> String {
        let part = self.part;
        let zones = region.tolerances.iter().map(|it| format!("{} {}", part.component_name(it.component), it.written));
        let void = region.max_void.map(|most| format!("void ≤ {most}"));
        let profile = region.profile.map(|width| format!("profile {width} {}", part.unit.name()));
        let all: Vec<String> = zones.chain(void).chain(profile).collect();
        if all.is_empty() { "none".to_owned() } else { all.join("; ") }
    }

    pub(super) fn sources(&self) -> String {
        let mut html = String::new();
        for file in &self.files {
            html += &format!(
                "<p><b>{}</b>: {}. Positions: {}.<br><span class=\"note\">{}{}<br>SHA-256 <code>{}</code></span></p>\n",
                escaped(&file.name),
                counted(file.readings, "reading"),
                escaped(&file.positions.replace('`', "\"")),
                if file.columns.is_empty() {
                    String::new()
                } else {
                    format!("Columns: {}. ", escaped(&columns_read(file)))
                },
                escaped(&file.notes.join(" ").replace('`', "\"")),
                escaped(&file.digests())
            );
        }
        let of_files = self.findings.results.readings.ranges().last().map_or(0, |range| range.end);
        let typed = self.findings.indices().filter(|&index| index >= of_files).count();
        html.extend((typed > 0).then(|| format!("<p>Typed by hand: {typed}.</p>")));
        html
    }
}
