//! Finds the table of readings in a sheet. It knows what a header names, but decides nothing about any column.
//!
//! The rows are cut into `blocks`, one for each header. Each block becomes a table with a reading in each row, whether
//! it was `plain`, `turned` or `long`. Several tables are told apart by their `profile`, and then `combine`d: those that
//! go on with one another are stacked, errors are joined to their values, and the user is asked about the rest.

mod blocks;
mod cell_units;
mod combine;
mod error_signs;
mod guess;
mod long;
mod plain;
mod profile;
mod stack;
#[cfg(test)]
mod tests;
mod turned;

use blocks::Block;
use guess::Shape;
pub(super) use guess::{Kind, SEARCHED_ROWS, guess};
use profile::{Rank, Subtable};

use super::captions::stated_basis;
use super::cells::Table;
use super::header::Vocabulary;
use super::limits::{MAX_COLUMNS, too_large};
use super::sheet::{Budget, Row, Separator, Sheet};
use crate::base::error::{Error, ErrorSetting, Result};
use crate::measure::{ImportReport, ReadOptions};

/// One table, or several that have their own positions and cannot go under one header.
pub(super) fn find(
    sheet: Sheet,
    options: &ReadOptions,
    vocabulary: &Vocabulary,
    report: &mut ImportReport,
) -> Result<Vec<Table>> {
    let Sheet { name, mut rows, separator, hides_per_cent } = sheet;
    let is_spaced = separator.is_some_and(Separator::is_spaced);
    if let Some([first, last]) = options.data_lines {
        // What lies above the header may still say what the values are in.
        let is_heading = |row: &Row| options.header_line.map_or(!row.has_value(), |header| row.line <= header);
        rows.retain(|row| row.line <= last && (row.line >= first || is_heading(row)));
        report.notes.push(format!("Only lines {first} to {last} are read as readings, as was asked."));
    }
    error_signs::move_to_header(&mut rows, vocabulary);
    let blocks = match options.header_line {
        Some(line) => vec![blocks::marked(rows, line, vocabulary).ok_or_else(|| {
            Error::new(format!("line {line} holds no header")).settled_by(&[ErrorSetting::Header], "--header LINE")
        })?],
        None => blocks::split(rows, vocabulary, is_spaced),
    };
    let tables = combine::combine(subtables(blocks, separator, vocabulary)?, options, vocabulary, report)?;
    let named = stated_basis([&Row::new(0, [name])]);
    Ok(tables.into_iter().map(|table| Table { hides_per_cent, stated: table.stated.or(named), ..table }).collect())
}

/// How likely a workbook's sheet is to be the one with the readings, if it has any.
pub(super) fn promise(rows: &[Row], vocabulary: &Vocabulary) -> Option<Option<Rank>> {
    let top = rows[..rows.len().min(SEARCHED_ROWS)].to_vec();
    if guess(&top, vocabulary, false).score.0 == Kind::Unknown {
        return None;
    }
    // A sheet that cannot be read may yet be the one, and must not be passed over in silence.
    let Ok(subtables) = subtables(blocks::split(top, vocabulary, false), None, vocabulary) else { return Some(None) };
    subtables.iter().filter(|subtable| subtable.holds_readings()).map(|subtable| Some(subtable.rank())).max()
}

fn subtables(blocks: Vec<Block>, separator: Option<Separator>, vocabulary: &Vocabulary) -> Result<Vec<Subtable>> {
    let mut budget = Budget::default();
    let subtable = |Block { titles, rows, shape, shares_lines }| {
        let table = match shape {
            Shape::Headless => plain::headless(titles, rows),
            Shape::Plain => plain::with_header(titles, rows, vocabulary),
            Shape::Turned => turned::turned(titles, rows, vocabulary, &mut budget)?,
            Shape::Long(names) => {
                let long = Table { separator, ..plain::with_header(titles, rows, vocabulary) };
                long::widened(long, names, vocabulary, &mut budget)?
            }
        };
        if table.header.cells.len() > MAX_COLUMNS {
            return Err(too_large(&format!("{MAX_COLUMNS} columns")));
        }
        Ok(Subtable::of(Table { separator, shares_lines, ..table }, matches!(shape, Shape::Long(_)), vocabulary))
    };
    blocks.into_iter().map(subtable).collect()
}
