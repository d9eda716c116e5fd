//! CSV in the columns of AS9102 Form 3: a row for each toleranced component of each reading.

use super::{NO_VOIDS, Report, columns_read, hundredths, remarks, verdict_word};
use crate::base::numbers;
use crate::base::spreadsheet::cell;
use crate::inspect::Probe;
use crate::part::VOID;

const COLUMNS: [&str; 8] = [
    "Characteristic number",
    "Reference location",
    "Characteristic designator",
    "Requirement",
    "Results",
    "Designed or qualified tooling",
    "Nonconformance number",
    "Comments",
];

impl Report<'_> {
    pub fn form3(&self) -> String {
        // The mark tells spreadsheets that this is UTF-8.
        let mut text = String::from('\u{feff}');
        let mut add = |cells: &[&str]| {
            let padded = cells.iter().copied().chain(std::iter::repeat("")).take(COLUMNS.len());
            text += &(padded.map(cell).collect::<Vec<_>>().join(",") + "\r\n");
        };
        let (part, options, summary) = (self.part, self.options, &self.findings.summary);
        let [number, name, revision] =
            [&part.part_number, &part.name, &part.revision].map(|it| it.as_deref().unwrap_or_default());
        add(&[
            "Part number",
            "Part name",
            "Serial number",
            "Report identifier",
            "Revision",
            "Fingerprint",
            "Inspector",
            "Date",
        ]);
        add(&[
            number,
            name,
            &self.serials(),
            &options.id,
            revision,
            &self.identity(),
            &options.inspector,
            &options.date,
        ]);
        add(&COLUMNS);
        for (index, point) in self.findings.each_probe() {
            let number = index + 1;
            let point = &point;
            let mut place = format!("At {} {}", numbers::point(point.at), part.unit.name());
            place.extend((!point.regions.is_empty()).then(|| format!(" in {}", point.regions.join(" and "))));
            place.extend(point.label.as_ref().map(|label| format!(" ({label})")));
            place.extend(
                point.serial.as_ref().filter(|_| summary.serials.len() > 1).map(|serial| format!(", serial {serial}")),
            );
            let comment = format!("Reading: {}. {}", verdict_word(point), remarks(point));
            for ([requirement, result], within) in self.characteristics(point).iter().zip(1..) {
                add(&[
                    &format!("R{number}-{within}"),
                    &place,
                    "",
                    requirement,
                    result,
                    &options.instrument,
                    "",
                    comment.trim_end(),
                ]);
            }
        }
        let mut remark = |name: &str, text: &str| add(&["", name, "", "", "", "", "", text]);
        remark("Overall verdict", &format!("{}. {}", summary.verdict, summary.reason));
        self.settings().iter().for_each(|(name, value)| remark(name, value));
        for file in &self.files {
            remark(
                &format!("File {}", file.name),
                &format!(
                    "SHA-256 {}. Positions: {}. Columns: {}. {}",
                    file.sha256,
                    file.positions,
                    columns_read(file),
                    file.notes.join(" ")
                ),
            );
        }
        if summary.solid_only {
            remark("Voids", NO_VOIDS);
        }
        text
    }

    /// Requirements with their results. Every reading has at least one.
    fn characteristics(&self, point: &Probe) -> Vec<[String; 2]> {
        let basis = self.part.basis.name();
        let result =
            |value: Option<f64>| value.map_or("Not measured".to_owned(), |value| format!("{} %", hundredths(value)));
        let implied = point.implied_void.filter(|[low, high]| low == high).map(|[void, _]| void);
        let void = point.materials.get(VOID).and_then(|void| void.measured).or(implied);
        let mut rows = Vec::new();
        for (name, material) in point.materials.iter().filter(|(_, it)| it.zone.is_some() || it.measured.is_some()) {
            let requirement = material.zone.map_or(format!("{name}: no tolerance"), |zone| {
                let [low, high] = zone.map(hundredths);
                format!("{name}: {low} to {high} % by {basis}")
            });
            rows.push([requirement, result(if name == VOID { void } else { material.measured })]);
        }
        rows.extend(
            point.max_void.map(|most| [format!("void: at most {} % by volume", hundredths(most)), result(void)]),
        );
        if rows.is_empty() {
            rows.push(["None".to_owned(), result(None)]);
        }
        rows
    }
}
