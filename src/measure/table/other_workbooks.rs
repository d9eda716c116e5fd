//! The sheets of an xls or ods workbook, through calamine. It gives the 0.4 behind a 40%, and does not say so.

use std::fmt::Display;
use std::io::Cursor;

use calamine::{Data, Ods, Range, Reader, Xls, XlsOptions};
use quick_xml::events::{BytesStart, Event};

use super::limits::{MAX_DENSE_CELLS, too_large};
use super::sheet::{Budget, Row};
use super::workbook::{MAX_SHEETS, MAX_TEXT_BYTES, written};
use crate::base::archive::Archive;
use crate::base::error::{Error, Result};

pub(super) fn is_xls(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

pub(super) fn is_ods(bytes: &[u8]) -> bool {
    Archive::new(bytes).is_ok_and(|archive| archive.has("content.xml") && !archive.has("xl/workbook.xml"))
}

fn unreadable(cause: impl Display) -> Error {
    Error::damaged(format!("this workbook is damaged or has a password ({cause}): save it as xlsx or CSV"))
}

pub(super) fn xls_sheets(bytes: &[u8]) -> Result<Vec<(String, Vec<Row>)>> {
    let mut options = XlsOptions::default();
    options.max_cells = MAX_DENSE_CELLS;
    sheets(Xls::new_with_options(Cursor::new(bytes), options).map_err(unreadable)?)
}

pub(super) fn ods_sheets(bytes: &[u8]) -> Result<Vec<(String, Vec<Row>)>> {
    let mut archive = Archive::new(bytes)?;
    check_repeats(&archive.read("content.xml")?)?;
    // Calamine unpacks this one too, with no limit of its own.
    archive.read_if_present("META-INF/manifest.xml")?;
    sheets(Ods::new(Cursor::new(bytes)).map_err(unreadable)?)
}

/// A few bytes of an ods file can repeat a cell a billion times, and calamine would make every copy.
fn check_repeats(content: &[u8]) -> Result<()> {
    let count = |tag: &BytesStart, name: &str| {
        let attribute = tag.try_get_attribute(name).ok().flatten();
        attribute.and_then(|it| it.value.trim().parse::<f64>().ok()).unwrap_or(1.0).max(1.0)
    };
    let mut reader = quick_xml::Reader::from_reader(content);
    let mut expansion = Expansion::default();
    loop {
        let before = reader.buffer_position();
        let event = reader.read_event().map_err(unreadable)?;
        let mut bytes = (reader.buffer_position() - before) as f64;
        match &event {
            Event::Eof => return Ok(()),
            Event::Start(tag) | Event::Empty(tag) => match tag.name().as_ref() {
                "table:table" => {
                    expansion = Expansion { earlier: expansion.cells(), text: expansion.text, ..Expansion::default() }
                }
                "table:table-row" => expansion.start_row(count(tag, "table:number-rows-repeated")),
                "table:table-cell" | "table:covered-table-cell" => {
                    let is_content = |key: &str| key.starts_with("office:") || key == "table:formula";
                    let is_filled = tag.attributes().flatten().any(|it| is_content(it.key.as_ref()));
                    expansion.start_cell(count(tag, "table:number-columns-repeated"), is_filled);
                }
                "text:s" => bytes += count(tag, "text:c"),
                _ => {}
            },
            _ => {}
        }
        expansion.text += bytes * expansion.copies;
        if expansion.cells() > MAX_DENSE_CELLS as f64 || expansion.text > MAX_TEXT_BYTES as f64 {
            let megabytes = MAX_TEXT_BYTES >> 20;
            return Err(too_large(&format!("{MAX_DENSE_CELLS} cells and {megabytes} MB of text in an ods workbook")));
        }
    }
}

/// How much of an ods file has been met, with its repeats written out. Floats cannot overflow.
#[derive(Default)]
struct Expansion {
    /// The cells of the sheets before this one.
    earlier: f64,
    text: f64,
    row: f64,
    row_repeats: f64,
    column: f64,
    /// Of the cell that is being read; 0 if it is empty.
    copies: f64,
    /// The last row and column that are not empty.
    corner: [f64; 2],
}

impl Expansion {
    fn cells(&self) -> f64 {
        self.earlier + self.corner[0] * self.corner[1]
    }

    fn start_row(&mut self, repeats: f64) {
        self.row += repeats;
        self.row_repeats = repeats;
        self.column = 0.0;
    }

    fn start_cell(&mut self, repeats: f64, is_filled: bool) {
        self.column += repeats;
        self.copies = if is_filled { repeats * self.row_repeats } else { 0.0 };
        if is_filled {
            self.corner = [self.row, self.corner[1].max(self.column)];
        }
    }
}

fn sheets<'a, W: Reader<Cursor<&'a [u8]>>>(mut workbook: W) -> Result<Vec<(String, Vec<Row>)>>
where
    W::Error: Display,
{
    let names = workbook.sheet_names();
    if names.len() > MAX_SHEETS {
        return Err(too_large(&format!("{MAX_SHEETS} sheets")));
    }
    let mut budget = Budget::default();
    let sheet = |name: String| {
        let range = workbook.worksheet_range(&name).map_err(unreadable)?;
        Ok((name, rows(&range, &mut budget)?))
    };
    names.into_iter().map(sheet).collect()
}

fn rows(range: &Range<Data>, budget: &mut Budget) -> Result<Vec<Row>> {
    let (top, left) = range.start().unwrap_or_default();
    let mut rows = Vec::new();
    for (cells, line) in range.rows().zip(top as usize + 1..) {
        let Some(last) = cells.iter().rposition(|cell| *cell != Data::Empty) else { continue };
        budget.spend(1, left as usize + last + 1)?;
        let row =
            Row::new(line, std::iter::repeat_n(String::new(), left as usize).chain(cells[..=last].iter().map(text)));
        if row.filled().next().is_some() {
            rows.push(row);
        }
    }
    Ok(rows)
}

fn text(cell: &Data) -> String {
    match cell {
        Data::Float(number) => written(*number),
        Data::Bool(_) => "a truth value".to_owned(),
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => "a date".to_owned(),
        other => other.to_string(),
    }
}
