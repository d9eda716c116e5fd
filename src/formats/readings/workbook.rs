//! The sheets of an xlsx workbook, as rows of cells.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};

use super::sheet::{Budget, Row};
use super::too_large;
use crate::error::{Error, Result};

const MAX_UNPACKED_BYTES: u64 = 512 << 20;
const MAX_SHEETS: usize = 256;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub(super) fn sheets(bytes: &[u8]) -> Result<Vec<(String, Vec<Row>)>> {
    check_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let is_table = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
    let names: Vec<String> = workbook.sheets_metadata().iter().filter(is_table).map(|it| it.name.clone()).collect();
    if names.len() > MAX_SHEETS {
        return Err(too_large(&format!("{MAX_SHEETS} sheets")));
    }
    let (mut sheets, mut budget, mut text_bytes) = (Vec::new(), Budget::default(), 0);
    for name in names {
        let mut reader = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        let mut rows: BTreeMap<u32, Row> = BTreeMap::new();
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let text = match cell.get_value() {
                DataRef::Empty => continue,
                DataRef::Int(number) => number.to_string(),
                // With an exponent, its point cannot be taken for a mark between thousands.
                DataRef::Float(number) if super::cell::may_be_grouped(&number.to_string()) => format!("{number}e0"),
                DataRef::Float(number) => number.to_string(),
                DataRef::String(text) => text.clone(),
                DataRef::SharedString(text) => (*text).to_owned(),
                DataRef::Bool(value) => value.to_string(),
                DataRef::Error(_) => "#ERROR".to_owned(),
                _ => "a date".to_owned(),
            };
            let (line, column) = cell.get_position();
            let row = rows.entry(line).or_insert_with(|| Row { line: line as usize + 1, ..Row::default() });
            let gap =
                (column as usize).checked_sub(row.cells.len()).ok_or_else(|| damaged("its cells are out of order"))?;
            budget.spend(usize::from(row.cells.is_empty()), gap.saturating_add(1))?;
            text_bytes += text.len() as u64;
            if text_bytes > MAX_UNPACKED_BYTES {
                return Err(too_large_unpacked());
            }
            row.cells.extend(std::iter::repeat_n("", gap).chain([text.as_str()]));
        }
        sheets.push((name, rows.into_values().filter(|row| row.filled().next().is_some()).collect()));
    }
    Ok(sheets)
}

/// The sizes that a zip declares may be false, so its entries are unpacked and counted.
fn check_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut total = 0;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        total += io::copy(&mut entry.take(MAX_UNPACKED_BYTES + 1 - total), &mut io::sink()).map_err(damaged)?;
        if total > MAX_UNPACKED_BYTES {
            return Err(too_large_unpacked());
        }
    }
    Ok(())
}

fn too_large_unpacked() -> Error {
    too_large(&format!("{} MB once it is unpacked", MAX_UNPACKED_BYTES >> 20))
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("this is not an xlsx workbook, or it is damaged: {cause}"))
}
