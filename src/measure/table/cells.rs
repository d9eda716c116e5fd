//! A header with its rows of cells, and words for places in it.

use super::captions::Statement;
use super::number::is_figure;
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
    /// What its titles and footers say that its values are shares of.
    pub stated: Option<Statement>,
    /// Whether its caption says that it holds counts.
    pub has_intensities: bool,
    /// Whether several readings may come from one line, so that they must go by their order.
    pub shares_lines: bool,
    /// Whether a cell that shows 40% may have been read as 0.4.
    pub hides_per_cent: bool,
    /// Whether its rows were put together from those of several tables.
    pub is_rebuilt: bool,
    /// Whether it had a list of elements for each spot, so that one which is missing was not found.
    pub lists_what_was_found: bool,
    /// The rows of a long table that gave no element.
    pub unnamed: Vec<Row>,
    /// On how it was reshaped.
    pub notes: Vec<String>,
    /// Why no reading of it can be trusted, if its layout shows that.
    pub doubt: Option<&'static str>,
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

/// Where spaces separate cells an empty one does not show, so only a comment at the end may be missing.
pub(super) fn is_as_wide_as(header: &Row, row: &Row) -> bool {
    let width = header.cells.len();
    let lacks_comment = || header.cell(width - 1).eq_ignore_ascii_case("comment") && is_figure(row.cell(width - 2));
    row.cells.len() == width || (width > 2 && row.cells.len() == width - 1 && lacks_comment())
}

/// A separator too many or too few would shift values into the wrong columns.
pub(super) fn check_width(table: &Table, row: &Row) -> Result<()> {
    let width = table.header.cells.len();
    let is_shifted = match table.separator {
        None => false,
        Some(Separator::Mark(_)) => row.texts().skip(width).any(|text| !text.is_empty()),
        Some(_) => !is_as_wide_as(&table.header, row),
    };
    if !is_shifted || table.turned.is_some() || table.is_rebuilt {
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
