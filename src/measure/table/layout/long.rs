//! A table with a row for each element of each reading.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::guess::is_over_names;
use crate::base::element::Element;
use crate::base::error::Result;
use crate::measure::DecimalMark;
use crate::measure::table::captions::is_row_of_statistics;
use crate::measure::table::cells::{Table, check_width, columns_left_out};
use crate::measure::table::header::{Role, Vocabulary};
use crate::measure::table::limits::{MAX_COLUMNS, too_large};
use crate::measure::table::number::{Cell, is_figure, parse};
use crate::measure::table::qualifiers::{Qualifiers, is_amount};
use crate::measure::table::sheet::{Budget, Row};
use crate::measure::table::words::words;

/// What a column holds is judged by this many of its cells.
const SAMPLED_ROWS: usize = 200;

/// What each column of the long table is for.
struct Fields {
    names: usize,
    /// The oxide that the amounts are of, where the name is that of its metal.
    compounds: Option<usize>,
    /// What kind of number the row gives, as in `Concentration` and `Error1s`.
    variables: Option<usize>,
    units: Option<usize>,
    amounts: Vec<usize>,
    /// The positions and labels that tell one reading from another.
    keys: Vec<usize>,
}

/// A row that gives an element.
struct Entry<'a> {
    row: &'a Row,
    /// Its place among all the things that are given.
    subject: usize,
    /// How many totals and captions came before it, and how many of those or of blank lines.
    totals: usize,
    breaks: usize,
}

/// Gathers the rows of each reading into one.
pub(super) fn widened(long: Table, names: usize, vocabulary: &Vocabulary, budget: &mut Budget) -> Result<Table> {
    let fields = Fields::of(&long, names, vocabulary);
    let mut subjects = IndexMap::new();
    let mut places: IndexMap<Vec<&str>, Vec<Entry>> = IndexMap::new();
    let mut unnamed = Vec::new();
    let mut key = vec![""; fields.keys.len()];
    let step = long.rows.windows(2).map(|pair| pair[1].line - pair[0].line).min().unwrap_or(1);
    let mut totals = 0;
    let mut breaks = 0;
    let mut last_line = long.header.line;
    for row in &long.rows {
        // The column of units keeps its place among the keys, but its cells go with the amounts.
        let cells = fields.keys.iter().map(|&column| if Some(column) == fields.units { "" } else { row.cell(column) });
        if cells.clone().any(|text| !text.is_empty()) {
            key = cells.collect();
        }
        let is_next = row.line <= last_line + step;
        // A name that is not known may yet be of something in the part, and its column will be asked about.
        let is_stranger = || {
            is_next && !is_row_of_statistics(row) && fields.amounts.iter().any(|&column| is_figure(row.cell(column)))
        };
        if row.cell(names).is_empty() || !(vocabulary.read_name(row.cell(names)).is_value() || is_stranger()) {
            totals += usize::from(is_row_of_statistics(row));
            unnamed.push(row.clone());
            continue;
        }
        check_width(&long, row)?;
        breaks += usize::from(!is_next);
        last_line = row.line;
        let name = fields.subject(row, vocabulary);
        let entry = subjects.entry(name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), ""));
        let subject = entry.index();
        entry.or_insert(name);
        if subjects.len() * fields.amounts.len() > MAX_COLUMNS {
            return Err(too_large(&format!("{MAX_COLUMNS} columns")));
        }
        places.entry(key.clone()).or_default().push(Entry { row, subject, totals, breaks });
    }

    let mut table = Table { titles: long.titles.clone(), unnamed, ..Table::default() };
    for (key, entries) in &places {
        let (readings, is_sure) = readings_among(entries);
        table.lists_what_was_found |= readings.len() > 1;
        if !is_sure {
            table.doubt =
                Some("The file does not show where the elements of one spot end and those of the next begin.");
        }
        for reading in readings {
            let width = key.len() + subjects.len() * fields.amounts.len();
            budget.spend(1, width)?;
            let mut cells = vec![String::new(); width];
            cells.iter_mut().zip(key).for_each(|(cell, &text)| text.clone_into(cell));
            for entry in &reading {
                let own = &mut cells[key.len() + entry.subject * fields.amounts.len()..];
                own.iter_mut()
                    .zip(&fields.amounts)
                    .for_each(|(cell, &column)| *cell = fields.amount(entry.row, column));
            }
            table.rows.push(Row::new(reading[0].row.line, cells));
        }
    }
    table.rows.sort_by_key(|row| row.line);
    let keys = fields.keys.iter().map(|&column| long.header.cell(column).to_owned());
    let amounts = subjects.values().flat_map(|subject| fields.amounts.iter().map(move |&column| (subject, column)));
    let amounts = amounts.map(|(subject, column)| format!("{subject} {}", long.header.cell(column)));
    table.header = Row::new(long.header.line, keys.chain(amounts));
    table.notes.push(
        "The file has a row for each element or material; those of one place are read as one reading.".to_owned(),
    );
    let unused = (0..long.header.cells.len().min(MAX_COLUMNS)).filter(|&column| !fields.uses(column));
    table.notes.extend(columns_left_out(&long, unused));
    Ok(table)
}

/// Divides the rows of one place among its readings, and says whether that is the only way to do it.
fn readings_among<'a, 'b>(entries: &'a [Entry<'b>]) -> (Vec<Vec<&'a Entry<'b>>>, bool) {
    let has_repeats = |entries: &[Entry]| {
        let mut seen = HashSet::new();
        !entries.iter().all(|entry| seen.insert(entry.subject))
    };
    let runs = |is_same: fn(&Entry, &Entry) -> bool| {
        let runs = entries.chunk_by(is_same);
        (!runs.clone().any(has_repeats)).then(|| runs.map(Vec::from_iter).collect())
    };
    if let Some(readings) = runs(|a, b| a.totals == b.totals).or_else(|| runs(|a, b| a.breaks == b.breaks)) {
        return (readings, true);
    }
    // If every reading has every element, the rows may go reading by reading or element by element.
    let mut counts: HashMap<usize, usize> = HashMap::new();
    let mut readings: Vec<Vec<&Entry>> = Vec::new();
    for entry in entries {
        let count = counts.entry(entry.subject).or_default();
        readings.resize(readings.len().max(*count + 1), Vec::new());
        readings[*count].push(entry);
        *count += 1;
    }
    let is_by_reading = entries.chunks(counts.len()).all(|reading| !has_repeats(reading));
    let is_by_element = entries.chunk_by(|a, b| a.subject == b.subject).count() == counts.len();
    if counts.values().all(|&count| count == readings.len()) && (is_by_reading || is_by_element) {
        return (readings, true);
    }
    // Otherwise a reading ends where an element comes again, which is sure if all start alike and end alike.
    let mut readings: Vec<Vec<&Entry>> = Vec::new();
    for entry in entries {
        match readings
            .last_mut()
            .filter(|last| last.iter().all(|own| own.subject != entry.subject && own.breaks == entry.breaks))
        {
            Some(last) => last.push(entry),
            None => readings.push(vec![entry]),
        }
    }
    let ends = |reading: &[&Entry]| (reading[0].subject, reading[reading.len() - 1].subject);
    let is_sure = readings.iter().all(|reading| reading.len() > 1 && ends(reading) == ends(&readings[0]));
    (readings, is_sure)
}

impl Fields {
    fn of(long: &Table, names: usize, vocabulary: &Vocabulary) -> Self {
        let named = long.rows.iter().filter(|row| vocabulary.read_name(row.cell(names)).is_value());
        let sample: Vec<&Row> = named.take(SAMPLED_ROWS).collect();
        let others = || (0..long.header.cells.len().min(MAX_COLUMNS)).filter(|&column| column != names);
        let cells = |column: usize| sample.iter().map(move |row| row.cell(column));
        let role = |column: usize| vocabulary.read(long.header.cell(column)).role;
        let mut amounts: Vec<usize> = others().filter(|&column| is_amount(long.header.cell(column))).collect();
        // A form may have a second column of per cent, for compounds, that is left empty.
        let is_filled = |&column: &usize| long.rows.iter().any(|row| !row.cell(column).is_empty());
        if amounts.iter().any(is_filled) {
            amounts.retain(is_filled);
        }

        let has_oxide =
            |column: usize| cells(column).any(|text| vocabulary.read(text).measured().is_some_and(|it| it.is_oxide()));
        let mut compounds = others().find(|&column| is_over_names(long.header.cell(column)) && has_oxide(column));
        let is_oxygen = |row: &&Row| vocabulary.read(row.cell(names)).measured() == Some(Element::OXYGEN.into());
        // Amounts before the column of compounds are of the elements, as are any that are given for oxygen too.
        if let Some(column) = compounds.take_if(|column| amounts.first().is_some_and(|first| first < column)) {
            amounts.retain(|&amount| amount < column);
        }
        let has_amount = |row: &&Row| {
            let cell = amounts.first().and_then(|&column| parse(row.cell(column), Some(DecimalMark::Point)));
            matches!(cell, Some(Cell::Number(number)) if number.value > 0.0)
        };
        compounds = compounds.filter(|_| !sample.iter().any(|row| is_oxygen(row) && has_amount(row)));

        let units = others().find(|&column| role(column) == Role::Units);
        let is_variable = |&column: &usize| {
            Some(column) != units
                && !amounts.contains(&column)
                && cells(column).any(|it| !is_figure(it) && is_amount(it))
        };
        let variables = others().find(is_variable);
        // Z may be its atomic number, or the first of the corrections Z, A and F.
        let is_of_the_element = |column: usize| {
            let number = |row: &Row| vocabulary.read_name(row.cell(names)).analyte.map(|it| it.element.index() + 1);
            long.header.texts().any(|text| text == "F")
                || sample.iter().all(|row| row.cell(column).parse().ok() == number(row))
        };
        let is_key = |&column: &usize| match role(column) {
            _ if amounts.contains(&column) || Some(column) == variables => false,
            Role::Label => !numbers_the_rows(&sample, names, column),
            Role::Axis(2) if long.header.cell(column) == "Z" => !is_of_the_element(column),
            Role::Serial | Role::Units | Role::Axis(_) | Role::Distance => true,
            _ => false,
        };
        let keys = others().filter(is_key).collect();
        Self { names, compounds, variables, units, amounts, keys }
    }

    fn uses(&self, column: usize) -> bool {
        [Some(self.names), self.compounds, self.variables, self.units].contains(&Some(column))
            || self.amounts.contains(&column)
            || self.keys.contains(&column)
    }

    fn units_of(&self, row: &Row) -> Option<Qualifiers> {
        self.units.map_or(Some(Qualifiers::default()), |column| Qualifiers::of(&words(row.cell(column))))
    }

    /// The start of the headers for what the row gives.
    fn subject(&self, row: &Row, vocabulary: &Vocabulary) -> String {
        let compound = self.compounds.map(|column| row.cell(column)).filter(|it| vocabulary.read(it).is_value());
        let variable = self.variables.map(|column| row.cell(column));
        // The scale goes with each cell, since an element may be in per cent at one spot and in ppm at the next.
        let unit = match self.units_of(row) {
            Some(Qualifiers { basis: Some(basis), .. }) => Some(basis.to_string()),
            Some(Qualifiers { scale, .. }) => scale.map(|_| "conc".to_owned()),
            None => self.units.map(|column| row.cell(column).to_owned()),
        };
        let parts = [Some(compound.unwrap_or(row.cell(self.names))), variable, unit.as_deref()];
        Vec::from_iter(parts.into_iter().flatten()).join(" ")
    }

    /// A dash stands for an empty cell, to tell it from an element that has no row.
    fn amount(&self, row: &Row, column: usize) -> String {
        match (row.cell(column), self.units_of(row).and_then(|units| units.scale)) {
            ("", _) => "-".to_owned(),
            (text, Some(scale)) if text.ends_with(|c: char| c.is_ascii_digit()) => format!("{text} {scale}"),
            (text, _) => text.to_owned(),
        }
    }
}

/// Whether no two elements share a label, as they would if it were that of a reading.
fn numbers_the_rows(rows: &[&Row], names: usize, column: usize) -> bool {
    let mut owners = HashMap::new();
    rows.iter().any(|row| row.cell(names) != rows[0].cell(names))
        && rows.iter().all(|row| {
            let label = row.cell(column);
            is_figure(label) && *owners.entry(label).or_insert(row.cell(names)) == row.cell(names)
        })
}
