//! A table with a reading in each row, whose header may take up to three rows.

use super::cell_units;
use crate::measure::Scale;
use crate::measure::table::cells::Table;
use crate::measure::table::header::{Role, Vocabulary, scattered};
use crate::measure::table::limits::MAX_COLUMNS;
use crate::measure::table::number::{is_figure, is_value};
use crate::measure::table::qualifiers::{Auxiliary, is_amount};
use crate::measure::table::sheet::Row;
use crate::measure::table::words::{is_in, length_named, words};

/// A group of columns under one of these holds what was meant to be made, and not what was found.
const INTENTION_WORDS: &str = "nominal target design designed planned intended programmed commanded setpoint feed soll";

pub(super) fn headless(titles: Vec<Row>, rows: Vec<Row>) -> Table {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    Table { titles, header: Row::new(0, std::iter::repeat_n("", width)), rows, ..Table::default() }
}

/// The first row is the header. A row of units under it, or of headings over groups of columns, becomes part of it.
pub(super) fn with_header(mut titles: Vec<Row>, mut rows: Vec<Row>, vocabulary: &Vocabulary) -> Table {
    let first = if rows.is_empty() { Row::default() } else { rows.remove(0) };
    let mut names: Vec<String> = first.texts().take(MAX_COLUMNS + 1).map(str::to_owned).collect();
    cell_units::attach(&mut names, &mut rows);
    if rows.first().is_some_and(is_row_of_units) {
        add_units(&mut names, &rows.remove(0), vocabulary);
    }
    if let Some(groups) = titles.pop_if(|row| is_row_of_groups(row)) {
        add_groups(&mut names, &groups, vocabulary);
    }
    Table { titles, header: Row::new(first.line, names), rows, ..Table::default() }
}

fn is_unit(text: &str) -> bool {
    !is_value(text) && (length_named(text).is_some() || is_amount(text))
}

/// A unit, or a word such as `Counts` that says what else the numbers are.
fn is_kind(text: &str) -> bool {
    is_unit(text)
        || (!is_figure(text) && Auxiliary::hyphenated(text).or_else(|| Auxiliary::among(&words(text))).is_some())
}

fn is_row_of_units(row: &Row) -> bool {
    !row.filled().any(is_figure)
        && 2 * row.filled().filter(|text| is_kind(text)).count() >= row.filled().count()
        && row.filled().any(|text| is_kind(text) && !is_value(text))
}

fn is_row_of_groups(row: &Row) -> bool {
    let units = row.filled().filter(|text| is_unit(text)).count();
    let kinds = row.filled().filter(|text| is_kind(text)).count();
    // A lone caption in the first column is a title, but one further on stands over some columns only.
    let is_lone = kinds == 1 && row.filled().count() == 1 && row.cell(0).is_empty();
    // `Target, Rh` is a setting of the X-ray tube: its key spans no columns, and nor does a title.
    let spans = |column: usize| row.cell(column + 1).is_empty() || row.cell(column + 1) == row.cell(column);
    let has_intention = !row.has_value()
        && (row.cell(0).is_empty() || row.filled().nth(1).is_some())
        && row.texts().enumerate().take(MAX_COLUMNS).any(|(column, text)| is_intention(text) && spans(column));
    has_intention || units >= 2 || (units == 1 && (is_lone || (kinds >= 2 && !row.has_value())))
}

fn is_intention(text: &str) -> bool {
    words(text).iter().any(|word| is_in(INTENTION_WORDS, word))
}

/// What a group's heading adds to a header under it. Of `EDS (at%)` that is the unit alone.
fn qualifier_from(group: &str) -> Option<String> {
    let unit = scattered(&words(group));
    let share = unit.basis.filter(|_| unit.scale == Some(Scale::Percent)).map(|basis| format!("{basis} %"));
    if is_kind(group) { Some(group.to_owned()) } else { share }
}

/// An element may be named once, over its value and its error.
fn add_units(names: &mut Vec<String>, units: &Row, vocabulary: &Vocabulary) {
    let width = units.texts().take(MAX_COLUMNS).enumerate().filter(|(_, unit)| is_kind(unit)).last();
    names.resize(names.len().max(width.map_or(0, |(last, _)| last + 1)), String::new());
    let mut subject = String::new();
    for (name, unit) in names.iter_mut().zip(units.texts()) {
        if !name.is_empty() {
            subject = if vocabulary.read(name).is_value() || name == "Y" { name.clone() } else { String::new() };
        } else if is_kind(unit) {
            name.clone_from(&subject);
        }
        if is_unit(unit) || (is_kind(unit) && !subject.is_empty()) {
            *name = format!("{name} {unit}").trim_start().to_owned();
        }
    }
}

/// A heading holds until the next, but not for the coordinates that often follow the last group.
fn add_groups(names: &mut [String], groups: &Row, vocabulary: &Vocabulary) {
    let mut group = "";
    let mut follows_x = false;
    for (column, name) in names.iter_mut().enumerate() {
        group = Some(groups.cell(column)).filter(|text| !text.is_empty()).unwrap_or(group);
        let header = vocabulary.read(name);
        let is_yttrium = name == "Y" && !follows_x;
        follows_x = header.role == Role::Axis(0);
        if header.is_position() && !is_yttrium && length_named(group).is_none() && groups.cell(column).is_empty() {
            group = "";
        }
        let is_subject = is_yttrium || vocabulary.names_subject(name) || header.role == Role::Unclear;
        let takes_unit = header.qualifiers.basis.is_none() && (is_subject || header.role == Role::Unused);
        let added = match length_named(group) {
            Some(_) => header.is_position().then(|| group.to_owned()),
            None if is_intention(group) => is_subject.then(|| "nominal".to_owned()),
            None => qualifier_from(group).filter(|_| takes_unit),
        };
        if let Some(added) = added.filter(|_| !name.is_empty()) {
            *name += &format!(" {added}");
        }
    }
}
