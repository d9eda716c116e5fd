//! Tables of readings: a line for each characteristic, and one for what else is known of the reading.

use std::collections::HashSet;

use super::markup::{escaped, look, note, number, section, table, text};
use crate::base::numbers::significant;
use crate::inspect::Probe;
use crate::inspect::report::characteristic::{Characteristic, Conformity, Subject, characteristics};
use crate::inspect::report::{
    DECIMALS, MOST_LISTED, Report, elements_read, is_summarised, printed, remarks, verdict_word,
};

/// Pairs of a part and a region whose worst reading a summarised report shows.
const MOST_GROUPS: usize = 60;

impl Report<'_> {
    /// Every reading, or the worst of them if they are many.
    pub(super) fn readings(&self) -> String {
        let findings = self.findings;
        if !is_summarised(findings) {
            let all: Vec<usize> = findings.indices().collect();
            return section("Every reading", &(self.key_to_readings() + &self.reading_table(&all)));
        }
        let results = &findings.results;
        let points: Vec<usize> = findings.points().collect();
        let are_points_listed = points.len() <= MOST_LISTED;
        let mut seen = HashSet::new();
        let worst = findings.worst_first.iter().map(|&index| index as usize);
        let mut worst: Vec<usize> = worst
            .filter(|index| !findings.set_aside.contains_key(index))
            .filter(|&index| findings.is_cell(index) || !are_points_listed)
            .filter(|&index| seen.insert((results.dataset().serial(index), results.own_regions(index))))
            .collect();
        let mut words = match are_points_listed {
            true => format!("There are {} cells.", findings.shown.len() - points.len()),
            false => format!("There are {} readings, and a report lists at most {MOST_LISTED}.", findings.shown.len()),
        };
        words += " All of them are in the list of readings, a CSV file that is saved separately.";
        words.extend(
            (worst.len() > MOST_GROUPS).then(|| {
                format!(" Of {} pairs of a part and a region, the worst {MOST_GROUPS} are here.", worst.len())
            }),
        );
        worst.truncate(MOST_GROUPS);
        worst.sort_by_cached_key(|&index| (findings.serial_of(index), results.own_regions(index)));
        let body = format!("<p>{words}</p>{}{}", self.key_to_readings(), self.reading_table(&worst));
        match are_points_listed {
            true => {
                section("The worst cell in each region of each part", &body)
                    + &section("Every other reading", &self.reading_table(&points))
            }
            false => section("The worst reading in each region of each part", &body),
        }
    }

    fn key_to_readings(&self) -> String {
        let outcomes = || self.findings.indices().map(|index| self.findings.outcome(index));
        let mut key = format!(
            "Fractions are per cent by {}. Used is the way from nominal to the limit. A value near a limit has the \
             decimals that show its side.",
            self.part.basis.name()
        );
        key.extend(outcomes().any(|it| it.has_probability).then_some(" P is the probability of conformity."));
        key.extend(outcomes().any(|it| it.has_fit).then_some(" The fit's ± is one standard uncertainty."));
        note(&key)
    }

    /// Empty if there are no readings.
    pub(super) fn reading_table(&self, indices: &[usize]) -> String {
        if indices.is_empty() {
            return String::new();
        }
        let has_probability = indices.iter().any(|&index| self.findings.outcome(index).has_probability);
        let place = format!("At, {}", self.part.unit.name());
        let mut headings =
            vec!["No.", &place, "Region", "Material", "#Nominal, %", "#Limits, %", "#Measured, %", "#Used, %"];
        headings.extend(has_probability.then_some("#P, %"));
        headings.push("Verdict");
        let mut body = String::new();
        for batch in indices.chunks(MOST_LISTED) {
            for (index, point) in batch.iter().zip(self.findings.probes(batch)) {
                body += &self.reading(index + 1, &point, has_probability, headings.len());
            }
        }
        table("readings", &headings, &body)
    }

    fn reading(&self, number: usize, point: &Probe, has_probability: bool, columns: usize) -> String {
        let mut lines: Vec<String> = characteristics(point).iter().map(|it| line(it, has_probability)).collect();
        if lines.is_empty() {
            lines.push(format!("<td colspan=\"{}\"></td>", columns - 4));
        }
        let span = format!("rowspan=\"{}\"", lines.len());
        let at = point.at.map(|coordinate| significant(coordinate, 6)).join(", ");
        let front = [number.to_string(), at, point.regions.join(", ")];
        let front = front.map(|content| format!("<td {span}>{}</td>", escaped(&content))).concat();
        let (class, sign) = look(point.verdict);
        let standing = match (&point.set_aside, point.counted) {
            (Some(_), _) => "<br><em>set aside</em>",
            (None, false) => "<br><em>not counted</em>",
            (None, true) => "",
        };
        let verdict = format!("<td {span} class=\"outcome {class}\">{sign} {}{standing}</td>", verdict_word(point));
        let mut html = format!("<tbody><tr>{front}{}{verdict}</tr>", lines[0]);
        html.extend(lines[1..].iter().map(|line| format!("<tr>{line}</tr>")));
        for remark in self.remarks_on(point).iter().filter(|remark| !remark.is_empty()) {
            html +=
                &format!("<tr><td></td><td class=\"note\" colspan=\"{}\">{}</td></tr>", columns - 1, escaped(remark));
        }
        html + "</tbody>\n"
    }

    /// A line on whose it is and why it has its verdict, and a line on its elements.
    fn remarks_on(&self, point: &Probe) -> [String; 2] {
        let serial = self.has_several_parts().then(|| match &point.serial {
            Some(serial) => format!("Serial {serial}."),
            None => "No serial number.".to_owned(),
        });
        let label = point.label.as_ref().map(|label| format!("{label}."));
        let fit = point.fit.map(|fit| {
            let total = printed::per_cent(fit.total, 1);
            let uncertainty = printed::per_cent(fit.uncertainty, DECIMALS);
            format!("Residual {:.2} wt%, total {total} %, fit ±{uncertainty} %.", fit.residual)
        });
        [vec![serial, label, Some(remarks(point))], vec![elements_read(point), fit]]
            .map(|sentences| Vec::from_iter(sentences.into_iter().flatten()).join(" ").trim().to_owned())
    }
}

fn line(characteristic: &Characteristic, has_probability: bool) -> String {
    let printed = characteristic.printed(DECIMALS);
    let (name, limits) = match characteristic.subject {
        Subject::Component(name) => (name, printed.limits.map(|limits| limits.join(" – "))),
        Subject::MaxVoid => ("void", printed.limits.map(|[_, most]| format!("≤ {most}"))),
        Subject::Sum => ("sum", None),
    };
    let bound = if characteristic.is_upper_bound { "≤ " } else { "" };
    let value = printed.value.map(|value| format!("{bound}{value}"));
    let value = match characteristic.conformity {
        Conformity::Nonconforming => format!("<td class=\"number fail\">✕ {}</td>", value.unwrap_or_default()),
        Conformity::ConformsButForRounding => number(value.map(|value| value + " (rounding)")),
        _ => number(value),
    };
    let mut cells = vec![text(name), number(printed.nominal), number(limits), value, number(printed.used)];
    cells.extend(has_probability.then(|| number(printed.probability)));
    cells.concat()
}
