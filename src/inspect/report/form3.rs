//! CSV in the columns of AS9102 Form 3: a row for each characteristic of each reading.
//!
//! Programs read it by position, so a new column goes at the right and a new fact among the rows at the end.

use std::io::{self, Write};

use super::characteristic::{Characteristic, Conformity, Subject, characteristics};
use super::{BYTE_ORDER_MARK, DECIMALS, NO_VOIDS, Report, VERSION, columns_read, elements_read, remarks, verdict_word};
use crate::base::numbers;
use crate::base::spreadsheet::cell;
use crate::inspect::Probe;

const COLUMNS: [&str; 9] = [
    "Characteristic number",
    "Reference location",
    "Characteristic designator",
    "Requirement",
    "Results",
    "Designed or qualified tooling",
    "Nonconformance number",
    "Comments",
    "Conformance",
];

fn write_row(out: &mut impl Write, cells: &[&str]) -> io::Result<()> {
    let padded = cells.iter().copied().chain(std::iter::repeat("")).take(COLUMNS.len());
    write!(out, "{}\r\n", padded.map(cell).collect::<Vec<_>>().join(","))
}

impl Report<'_> {
    pub fn write_form3(&self, out: &mut impl Write) -> io::Result<()> {
        let [number, name, revision] =
            [&self.part.part_number, &self.part.name, &self.part.revision].map(|it| it.as_deref().unwrap_or_default());
        let heading = [
            ("Part number", number),
            ("Part name", name),
            ("Serial number", &self.serials().join(", ")),
            ("Report identifier", &self.options.id),
            ("Revision", revision),
            ("Fingerprint", &self.identity()),
            ("Inspector", &self.options.inspector),
            ("Date", &self.options.date),
        ];
        write!(out, "{BYTE_ORDER_MARK}")?;
        write_row(out, &heading.map(|(name, _)| name))?;
        write_row(out, &heading.map(|(_, value)| value))?;
        write_row(out, &COLUMNS)?;
        self.findings.each_probe().try_for_each(|(index, point)| self.write_reading(out, index + 1, &point))?;
        self.closing_facts().iter().try_for_each(|(name, text)| write_row(out, &["", name, "", "", "", "", "", text]))
    }

    fn write_reading(&self, out: &mut impl Write, number: usize, point: &Probe) -> io::Result<()> {
        let mut place = format!("At {} {}", numbers::point(point.at), self.part.unit.name());
        place.extend((!point.regions.is_empty()).then(|| format!(" in {}", point.regions.join(" and "))));
        place.extend(point.label.as_ref().map(|label| format!(" ({label})")));
        if self.has_several_parts() {
            place += &point.serial.as_ref().map_or(", no serial number".to_owned(), |it| format!(", serial {it}"));
        }
        let comments = [format!("Reading: {}.", verdict_word(point)), remarks(point)].into_iter();
        let comments: Vec<String> = comments.chain(elements_read(point)).filter(|it| !it.is_empty()).collect();
        let comments = comments.join(" ");
        let other = self.taken_by_others.iter().find(|(readings, _)| readings.contains(&(number - 1)));
        let tooling = other.map_or(self.options.instrument.clone(), |(_, name)| format!("Measured by {name}"));
        let mut rows: Vec<_> = characteristics(point).iter().map(|it| (self.worded(it), it.conformity)).collect();
        if rows.is_empty() {
            rows.push((["None", "Not measured"].map(String::from), Conformity::NoRequirement));
        }
        for (([requirement, result], conformity), within) in rows.iter().zip(1..) {
            let number = format!("R{number}-{within}");
            let conformance = format!("{}{}", conformity.words(), if point.counted { "" } else { " (not counted)" });
            write_row(out, &[&number, &place, "", requirement, result, &tooling, "", &comments, &conformance])?;
        }
        Ok(())
    }

    /// The requirement and the result.
    fn worded(&self, characteristic: &Characteristic) -> [String; 2] {
        let printed = characteristic.printed(DECIMALS);
        let basis = self.part.basis.name();
        let requirement = match (characteristic.subject, printed.limits) {
            (Subject::Component(name), Some([low, high])) => format!("{name}: {low} to {high} % by {basis}"),
            (Subject::Component(name), None) => format!("{name}: no tolerance"),
            (Subject::MaxVoid, limits) => format!("void: at most {} % by volume", limits.unwrap_or_default()[1]),
            (Subject::Sum, _) => format!("sum: 100 % by {basis}, with all that is not measured within its limits"),
        };
        let bound = if characteristic.is_upper_bound { "At most " } else { "" };
        [requirement, printed.value.map_or("Not measured".to_owned(), |value| format!("{bound}{value} %"))]
    }

    fn closing_facts(&self) -> Vec<(String, String)> {
        let summary = &self.findings.summary;
        let mut facts = vec![("Overall verdict".to_owned(), format!("{}. {}", summary.verdict, summary.reason))];
        facts.extend(self.settings());
        facts.extend(self.files.iter().map(|file| {
            let columns = columns_read(file);
            let notes = file.notes.join(" ");
            let text =
                format!("SHA-256 {}. Positions: {}. Columns: {columns}. {notes}", file.digests(), file.positions);
            (format!("File {}", file.name), text)
        }));
        for (file, scan) in self.files.iter().filter_map(|file| Some((&file.name, file.porosity.as_ref()?))) {
            facts.extend(scan.facts.iter().map(|(name, words)| (format!("{name}, {file}"), words.clone())));
        }
        facts.extend(summary.solid_only.then(|| ("Voids".to_owned(), NO_VOIDS.to_owned())));
        facts.extend(summary.serials.iter().filter(|_| self.has_several_parts()).map(|it| {
            let name = it.serial.as_ref().map_or("No serial number".to_owned(), |serial| format!("Serial {serial}"));
            (name, format!("{}. {}", it.verdict, it.reason))
        }));
        facts.extend(self.all_warnings().into_iter().map(|warning| ("Warning".to_owned(), warning)));
        facts.extend(self.findings.explanations().into_iter().map(|finding| ("Finding".to_owned(), finding)));
        facts.extend(self.extent().map(|extent| ("Extent".to_owned(), extent)));
        let options = self.options;
        let given = [
            ("Laboratory", &options.laboratory),
            ("Customer", &options.customer),
            ("Order", &options.order),
            ("Lot", &options.lot),
            ("Remarks", &options.remarks),
        ];
        let given = given.into_iter().filter(|(_, text)| !text.is_empty());
        facts.extend(given.map(|(name, text)| (name.to_owned(), text.clone())));
        facts.push(("Made by".to_owned(), format!("Transect {VERSION}")));
        facts
    }
}
