//! The full list of readings as CSV: one row of headings, and then a row for each reading.

use std::io::{self, Write};

use indexmap::IndexSet;

use super::characteristic::{Characteristic, Subject, characteristics};
use super::{BYTE_ORDER_MARK, Report, element_unit, remarks, verdict_word};
use crate::base::numbers::significant;
use crate::base::spreadsheet::cell;
use crate::inspect::Probe;

/// One more than a printed page has, since programs work on with these.
const DECIMALS: usize = 3;
const OF_A_CHARACTERISTIC: [&str; 7] =
    ["nominal %", "lower limit %", "upper limit %", "measured %", "used %", "probability %", "conformance"];

/// The columns that depend on the model and the readings.
struct Columns<'a> {
    subjects: Vec<Subject<'a>>,
    /// Symbols, and whether they are read by atoms.
    elements: IndexSet<(&'static str, bool)>,
}

impl Report<'_> {
    pub fn write_list(&self, out: &mut impl Write) -> io::Result<()> {
        let columns = self.list_columns();
        write!(out, "{BYTE_ORDER_MARK}{}\r\n", self.list_headings(&columns).join(","))?;
        self.findings
            .each_probe()
            .try_for_each(|(index, point)| write!(out, "{}\r\n", self.list_row(&columns, index, &point).join(",")))
    }

    fn list_columns(&self) -> Columns<'_> {
        let part = self.part;
        let results = &self.findings.results;
        let has_void =
            part.names_void() || self.findings.indices().any(|index| results.measured(index, part.void()).is_some());
        let components = (0..part.void() + usize::from(has_void)).map(|it| Subject::Component(part.component_name(it)));
        let max_void = part.regions.iter().any(|region| region.max_void.is_some()).then_some(Subject::MaxVoid);
        let mut elements = IndexSet::new();
        for index in self.findings.indices() {
            let reading = results.dataset().get(index);
            elements.extend(reading.elements.iter().map(|it| (it.element.symbol(), reading.is_atomic)));
        }
        Columns { subjects: components.chain(max_void).collect(), elements }
    }

    fn list_headings(&self, columns: &Columns) -> Vec<String> {
        let mut headings = ["Reading", "Serial number", "Label"].map(String::from).to_vec();
        headings.extend(["x", "y", "z"].map(|axis| format!("{axis} ({})", self.part.unit.name())));
        headings.extend(["Region", "Verdict", "Counted", "Set aside", "Basis"].map(String::from));
        for subject in &columns.subjects {
            let name = if let Subject::Component(name) = subject { name } else { "max_void" };
            headings.extend(OF_A_CHARACTERISTIC.map(|column| format!("{name} {column}")));
        }
        let element = |&(symbol, is_atomic): &(&str, bool)| format!("{symbol} {}", element_unit(is_atomic));
        headings.extend(columns.elements.iter().map(element));
        headings.extend(["Comments", "Report identifier", "Specification"].map(String::from));
        headings.iter().map(|heading| cell(heading)).collect()
    }

    /// Numbers are not quoted, and keep their minus sign.
    fn list_row(&self, columns: &Columns, index: usize, point: &Probe) -> Vec<String> {
        let text = |text: &Option<String>| cell(text.as_deref().unwrap_or_default());
        let mut row = vec![(index + 1).to_string(), text(&point.serial), text(&point.label)];
        row.extend(point.at.map(|coordinate| significant(coordinate, 9)));
        row.extend([
            cell(&point.regions.join(", ")),
            verdict_word(point),
            if point.counted { "yes" } else { "no" }.to_owned(),
            text(&point.set_aside),
            self.part.basis.name().to_owned(),
        ]);
        let all = characteristics(point);
        for &subject in &columns.subjects {
            row.extend(all.iter().find(|it| it.subject == subject).map(cells_of).unwrap_or_default());
        }
        row.extend(columns.elements.iter().map(|&(symbol, is_atomic)| {
            let value = point.elements.get(symbol).filter(|_| point.atomic == is_atomic);
            value.map(f64::to_string).unwrap_or_default()
        }));
        row.extend([cell(&remarks(point)), cell(&self.options.id), cell(&self.short_identity())]);
        row
    }
}

fn cells_of(characteristic: &Characteristic) -> [String; OF_A_CHARACTERISTIC.len()] {
    let printed = characteristic.printed(DECIMALS);
    let [low, high] = printed.limits.unwrap_or_default();
    let bound = if characteristic.is_upper_bound { "≤" } else { "" };
    [
        printed.nominal.unwrap_or_default(),
        low,
        high,
        printed.value.map(|value| format!("{bound}{value}")).unwrap_or_default(),
        printed.used.unwrap_or_default(),
        printed.probability.unwrap_or_default(),
        cell(characteristic.conformity.words()),
    ]
}
