//! Rows of cells, from text with any separator.

use csv::StringRecord;

use super::limits::{MAX_CELLS, MAX_ROWS, too_large};
use super::spaced::{aligned, between_spaces};
use crate::base::error::{Error, Result};

/// The rows that are not blank.
pub(super) struct Sheet {
    /// Empty for a text.
    pub name: String,
    pub rows: Vec<Row>,
    /// A workbook has none.
    pub separator: Option<Separator>,
    /// Whether a cell that shows 40% may have been read as 0.4.
    pub hides_per_cent: bool,
}

#[derive(Clone, Default)]
pub(super) struct Row {
    /// Counted from 1.
    pub line: usize,
    pub cells: Cells,
}

/// The texts of a row end to end. Every row of a file is held at once, so this is as small as it can be.
#[derive(Clone, Default)]
pub(super) struct Cells {
    text: String,
    ends: Vec<u32>,
}

impl Cells {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    fn get(&self, column: usize) -> Option<&str> {
        let end = *self.ends.get(column)? as usize;
        let start = column.checked_sub(1).map_or(0, |before| self.ends[before] as usize);
        Some(&self.text[start..end])
    }

    fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).filter_map(|column| self.get(column))
    }

    pub fn extend<T: AsRef<str>>(&mut self, cells: impl IntoIterator<Item = T>) {
        for cell in cells {
            self.text += cell.as_ref();
            self.ends.push(self.text.len() as u32);
        }
    }
}

impl Row {
    pub fn new<T: AsRef<str>>(line: usize, cells: impl IntoIterator<Item = T>) -> Self {
        let mut row = Self { line, ..Self::default() };
        row.cells.extend(cells);
        row
    }

    /// Without the spaces, quotes and invisible marks around it; empty beyond the row's end.
    pub fn cell(&self, column: usize) -> &str {
        let is_padding =
            |c: char| c.is_whitespace() || matches!(c, '"' | '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{1a}');
        self.cells.get(column).unwrap_or_default().trim_matches(is_padding)
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.cells.len()).map(|column| self.cell(column))
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.texts().filter(|text| !text.is_empty())
    }

    pub fn has_value(&self) -> bool {
        self.filled().any(super::number::is_value)
    }

    /// Its start, to name it by.
    pub fn excerpt(&self) -> String {
        shortened(
            &self
                .filled()
                .take(if self.filled().skip(1).all(super::number::is_value) { 1 } else { 8 })
                .collect::<Vec<_>>()
                .join(" "),
        )
    }
}

pub(super) fn shortened(text: &str) -> String {
    let start: String = text.chars().take(48).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(48).is_some() { start + "…" } else { start }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Separator {
    Mark(u8),
    /// Two spaces or more, so that a cell may hold one.
    Gaps,
    Spaces,
}

impl Separator {
    pub const ALL: [Self; 6] =
        [Self::Mark(b'\t'), Self::Mark(b';'), Self::Mark(b','), Self::Mark(b'|'), Self::Gaps, Self::Spaces];

    pub fn is_spaced(self) -> bool {
        !matches!(self, Self::Mark(_))
    }

    /// The one that a first line of `sep=;` or `sep = ";"` declares.
    pub fn declared(text: &str) -> Option<Self> {
        let line = text.lines().next()?.bytes().take(20);
        match &Vec::from_iter(line.filter(|byte| !b"\"' ".contains(byte)))[..] {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', mark @ (b'\t' | b';' | b',' | b'|'), ..] => {
                Some(Self::Mark(*mark))
            }
            _ => None,
        }
    }
}

/// Counts what a file holds against the limits.
#[derive(Default)]
pub(super) struct Budget {
    rows: usize,
    cells: usize,
}

impl Budget {
    pub fn spend(&mut self, rows: usize, cells: usize) -> Result<()> {
        (self.rows, self.cells) = (self.rows + rows, self.cells.saturating_add(cells));
        if self.rows > MAX_ROWS || self.cells > MAX_CELLS {
            return Err(too_large(&format!("{MAX_ROWS} rows and {MAX_CELLS} cells")));
        }
        Ok(())
    }
}

/// The first so many rows that are not blank.
pub(super) fn split(text: &str, separator: Separator, most: usize) -> Result<Vec<Row>> {
    // The quotes of a declaration need not pair up as those of a cell do.
    let start = Separator::declared(text).map_or(0, |_| text.find('\n').unwrap_or(text.len()));
    let text = &text[start..];
    let rows: Box<dyn Iterator<Item = Row>> = match separator {
        Separator::Mark(mark) => Box::new(delimited(text, mark)),
        Separator::Gaps => Box::new(aligned(text).zip(1..).map(|(cells, line)| Row::new(line, cells))),
        Separator::Spaces => {
            let above = std::iter::once("").chain(text.lines());
            Box::new(
                text.lines()
                    .zip(above)
                    .zip(1..)
                    .map(|((text, above), line)| Row::new(line, between_spaces(text, above))),
            )
        }
    };
    let mut budget = Budget::default();
    let rows = rows.filter(|row| row.filled().next().is_some()).take(most);
    rows.map(|row| budget.spend(1, row.cells.len()).map(|()| row)).collect()
}

fn delimited(text: &str, mark: u8) -> impl Iterator<Item = Row> {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(mark).from_reader(text.as_bytes());
    // Reading text that is in memory cannot fail.
    let mut record = StringRecord::new();
    std::iter::from_fn(move || {
        reader.read_record(&mut record).ok().filter(|&has_more| has_more)?;
        let start = record.position()?;
        let blank = text.as_bytes()[start.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        let mut cells =
            Cells { text: String::with_capacity(record.as_slice().len()), ends: Vec::with_capacity(record.len()) };
        cells.extend(&record);
        Some(Row { line: start.line() as usize + blank, cells })
    })
}

/// A quote that is never closed takes the rows after it into one cell, where nobody would miss them.
pub(super) fn check_quotes(rows: &[Row], separator: Separator) -> Result<()> {
    let Separator::Mark(mark) = separator else { return Ok(()) };
    let is_row =
        |line: &str| line.split(char::from(mark)).filter(|cell| super::number::is_value(cell.trim())).count() >= 2;
    match rows.iter().find(|row| row.cells.iter().any(|cell| cell.lines().skip(1).any(is_row))) {
        Some(row) => {
            Err(Error::new("a quotation mark on this line is not closed").at_cell(row.line, 1, &row.excerpt()))
        }
        None => Ok(()),
    }
}
