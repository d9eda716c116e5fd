//! A header with its rows of cells, and words for places in it.

use super::sheet::{self, Row, Separator};
use crate::base::error::{Error, Result};

/// A note names no more rows than this.
const MOST_NAMED: usize = 12;

#[derive(Default)]
pub(super) struct Table {
    pub titles: Vec<Row>,
    pub header: Row,
    pub rows: Vec<Row>,
    /// If each reading was a column of the file, the line of each of the table's columns.
    pub turned: Option<Vec<usize>>,
    pub separator: Option<Separator>,
}

impl Table {
    pub fn error(&self, row: &Row, column: usize, message: impl Into<String>) -> Error {
        self.placed(Error::new(message), row, column)
    }

    /// The error at a cell, by its line and column in the file as it was written.
    pub fn placed(&self, error: Error, row: &Row, column: usize) -> Error {
        let (line, place) = match &self.turned {
            Some(lines) => (lines.get(column).copied().unwrap_or(1), row.line),
            None => (row.line, column + 1),
        };
        error.at_cell(line, place, &sheet::shortened(row.cell(column)))
    }

    /// A column by its header, or else by its number.
    pub fn name(&self, column: usize) -> String {
        match self.header.cell(column) {
            "" => format!("column {}", column + 1),
            header => format!("`{}`", sheet::shortened(header)),
        }
    }
}

/// A separator too many or too few would shift values into the wrong columns.
pub(super) fn check_width(table: &Table, row: &Row) -> Result<()> {
    let width = table.header.cells.len();
    let is_shifted = match table.separator {
        None => false,
        Some(Separator::Mark(_)) => row.texts().skip(width).any(|text| !text.is_empty()),
        Some(_) => row.cells.len() != width,
    };
    if !is_shifted || table.turned.is_some() {
        return Ok(());
    }
    let count = row.cells.len();
    let hint = if table.separator == Some(Separator::Mark(b',')) {
        "; is a decimal comma being taken for a separator?"
    } else {
        ""
    };
    Err(table.error(row, width.min(count - 1), format!("this row has {count} cells, but the header has {width}{hint}")))
}

pub(super) fn rows_left_out(kind: &str, unit: &str, rows: &[&Row]) -> Option<String> {
    let mut names: Vec<String> =
        rows.iter().take(MOST_NAMED).map(|row| format!("{unit} {} ({})", row.line, row.excerpt())).collect();
    if rows.len() > MOST_NAMED {
        names.push(format!("and {} more", rows.len() - MOST_NAMED));
    }
    (!rows.is_empty()).then(|| format!("{kind}, not read as readings: {}.", names.join(", ")))
}

pub(super) fn columns_left_out(table: &Table, columns: impl Iterator<Item = usize>) -> Option<String> {
    let names: Vec<String> = columns.map(|column| table.name(column)).collect();
    (!names.is_empty()).then(|| format!("Columns that are not used: {}.", names.join(", ")))
}
