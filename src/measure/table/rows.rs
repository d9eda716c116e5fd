//! Tells a table's readings from its footers, remarks and repeated headers.

use std::collections::HashSet;

use super::captions::{self, TableContent, caption_of, is_sum_spectrum, stated_basis};
use super::cells::{Table, check_width, rows_left_out};
use super::columns::Columns;
use super::header::Role;
use super::number::{is_figure, is_gap, is_value};
use super::qualifiers::{Auxiliary, Qualifiers};
use super::sheet::Row;
use super::summaries;
use super::words::words;
use crate::base::error::{Error, ErrorSetting, Result};
use crate::measure::{Placement, ReadOptions, ValueBasis};

pub(super) fn data<'a>(
    table: &'a Table,
    columns: &Columns,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<&'a Row>> {
    // Where their order places the readings, one that is missing must keep its place.
    let is_in_order = matches!(options.placement, Placement::Even { .. } | Placement::Grid { .. });
    let has_value = |row: &Row| {
        let mut cells = columns.values().map(|column| row.cell(column));
        cells.clone().any(is_value) || (is_in_order && cells.all(is_gap))
    };
    let has_position = |row: &Row| {
        columns.positions().next().is_some() && columns.positions().all(|column| is_value(row.cell(column)))
    };
    let is_statistic = |row: &Row| {
        let label = || columns.find(Role::Label).filter(|_| !has_position(row)).map(|column| row.cell(column));
        let first = row.filled().next().filter(|text| !is_value(text)).or_else(label);
        first.is_some_and(captions::is_statistic) || row.filled().any(is_sum_spectrum)
    };
    let is_reading = |row: &Row| (has_value(row) || has_position(row)) && !is_statistic(row);
    let last = table.rows.iter().rposition(is_reading).ok_or_else(|| {
        Error::new("there are no readings under the header").settled_by(&[ErrorSetting::Header], "--header LINE")
    })?;
    let basis = columns.values().find_map(|column| columns.headers[column].qualifiers.basis);
    let used = || columns.values().chain(columns.positions());
    // Sorting a sheet may move its header down among the readings.
    let is_whole = |row: &&Row| has_position(row) && used().count() > 2 && used().all(|it| is_value(row.cell(it)));
    if let Some(row) = table.titles.iter().find(is_whole) {
        return Err(table.error(row, 0, "this reading is above the header: put the header first"));
    }
    if options.data_lines.is_none()
        && let Some(row) = otherwise_separated(&table.titles, used().count())
    {
        let cause = "this row holds numbers, but they are not separated as those below are: give each table a file of \
            its own, or say which lines hold the readings";
        return Err(table.error(row, 0, cause).settled_by(&[ErrorSetting::Header], "--header LINE --data FIRST-LAST"));
    }

    let (mut readings, mut statistics, mut remarks) = (Vec::new(), Vec::new(), Vec::new());
    for (index, row) in table.rows.iter().enumerate() {
        // Among the readings, a row with a position is one of them, whatever its label.
        let is_placed_reading =
            || has_position(row) && (index < last || summaries::is_misnamed(row, &readings, columns));
        if is_statistic(row) && (!is_placed_reading() || row.filled().any(is_sum_spectrum)) {
            // With nothing beside it, it is the caption of the rows below.
            if index < last
                && !has_value(row)
                && caption_of(row).is_some_and(|it| TableContent::of(it) == TableContent::Errors)
            {
                return Err(another_table(table, row, 0));
            }
            statistics.push(row);
        } else if has_value(row) || has_position(row) {
            check_width(table, row)?;
            readings.push(row);
        } else {
            let is_header = used().all(|column| {
                let (own, first) = (row.cell(column), table.header.cell(column));
                first == own || first.strip_prefix(own).is_some_and(|unit| unit.starts_with(' '))
            });
            let fills_columns =
                used().all(|column| row.cell(column).contains(char::is_alphanumeric)) && used().count() > 2;
            let changes_basis = stated_basis([row]).is_some_and(|it| it.is_sure && Some(it.basis) != basis);
            let content = caption_of(row).map(TableContent::of);
            let changes_content =
                matches!(content, Some(TableContent::Errors | TableContent::Auxiliary(Auxiliary::Intensity)));
            let is_garbled = fills_columns && used().all(|column| may_be_number(row.cell(column)));
            if !is_header && (is_garbled || (index < last && (fills_columns || changes_basis || changes_content))) {
                return Err(another_table(table, row, used().next().unwrap_or(0)));
            }
            // A reading with another separator than the header's is all in one cell.
            let numbers = row.cell(0).split([',', ';', '\t', ' ']).filter(|text| text.parse::<f64>().is_ok());
            if numbers.count() >= used().count().max(3) && !row.cell(0).starts_with('#') {
                return Err(table.error(row, 0, "this row holds numbers, but they are not separated as the header is"));
            }
            remarks.push(row);
        }
    }
    statistics.extend(summaries::take_from(&mut readings, columns));
    statistics.sort_by_key(|row| row.line);
    let unit = if table.turned.is_some() { "column" } else { "line" };
    notes.extend(rows_left_out("Titles", "line", &table.titles.iter().collect::<Vec<_>>()));
    notes.extend(rows_left_out("Rows that name no element or material", "line", &Vec::from_iter(&table.unnamed)));
    notes.extend(rows_left_out("The same spots in other units", unit, &restated(&mut readings, columns)));
    notes.extend(rows_left_out("Statistics", unit, &statistics));
    notes.extend(rows_left_out("Rows with no values", unit, &remarks));
    if table.turned.is_some() {
        notes.push("Each column of the file is read as one reading.".to_owned());
    }
    Ok(readings)
}

/// Digits with a mark that is not known. An error or a range of a specification is no reading.
fn may_be_number(text: &str) -> bool {
    !text.contains(|c: char| c.is_alphabetic() || "±+-–(".contains(c))
}

/// A reading of a table that has another separator than the one below it, and so has come out as titles of one cell.
fn otherwise_separated(titles: &[Row], width: usize) -> Option<&Row> {
    let is_reading = |header: &Row, row: &Row, mark: char| {
        let figures = |row: &Row| row.cell(0).split(mark).filter(|text| is_figure(text.trim())).count();
        let cells = |row: &Row| row.cell(0).split(mark).count();
        cells(header) == cells(row) && figures(header) == 0 && figures(row) >= width.clamp(2, 3)
    };
    let mut pairs = titles.windows(2);
    pairs.find(|pair| [',', ';', '\t'].iter().any(|&mark| is_reading(&pair[0], &pair[1], mark))).map(|pair| &pair[1])
}

fn another_table(table: &Table, row: &Row, column: usize) -> Error {
    let cause = "this row is neither a reading nor the header again: say which lines hold the readings";
    table.error(row, column, cause).settled_by(&[ErrorSetting::Header], "--header LINE --data FIRST-LAST")
}

/// Takes out the rows in atomic per cent or in counts, if each spot has one in weight per cent too.
fn restated<'a>(readings: &mut Vec<&'a Row>, columns: &Columns) -> Vec<&'a Row> {
    let Some(units) = columns.find(Role::Units) else { return Vec::new() };
    let keys: Vec<usize> = columns.positions().chain(columns.find(Role::Label)).collect();
    let is_other = |row: &&Row| {
        let words = words(row.cell(units));
        Qualifiers::of(&words).map_or(Auxiliary::among(&words).is_some(), |it| it.basis == Some(ValueBasis::Atomic))
    };
    let (others, weighed): (Vec<&Row>, Vec<&Row>) = readings.iter().copied().partition(is_other);
    let spot = |row: &'a Row| Vec::from_iter(keys.iter().map(|&column| row.cell(column)));
    let spots: HashSet<Vec<&str>> = weighed.iter().filter(|_| !others.is_empty()).map(|row| spot(row)).collect();
    if keys.is_empty() || others.is_empty() || !others.iter().all(|row| spots.contains(&spot(row))) {
        return Vec::new();
    }
    *readings = weighed;
    others
}
