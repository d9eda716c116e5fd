//! Files of readings, as instruments and spreadsheets write them.
//!
//! The bytes become rows of cells (`sheet`, `workbook`), the table is found among them (`layout`),
//! each column gets a role (`header`, `columns`), and each row (`rows`) gives values (`values`) and
//! a position (`positions`). Whatever is left out is noted.
//!
//! What is ambiguous is an error that ends with the flag that settles it, in brackets. The page
//! shows that setting in its place.

mod cell;
mod columns;
mod header;
mod layout;
mod options;
mod positions;
mod record;
mod rows;
mod sheet;
mod values;
mod workbook;

use serde::Serialize;

pub use options::{DecimalMark, Placement, ReadOptions, Scale, StatedErrors, ValueBasis};
#[cfg(target_arch = "wasm32")]
pub(crate) use record::PackedFile;
pub(crate) use record::ReadingRecord;
pub use record::ReadingsFile;

use crate::error::{Error, Result};
use crate::inspect::Measurement;
use crate::part::Part;
use cell::Numbers;
use columns::Columns;
use header::{Role, Vocabulary};

const MAX_BYTES: usize = 64 << 20;
const MAX_ROWS: usize = 1_000_000;
const MAX_CELLS: usize = 20_000_000;
const MAX_COLUMNS: usize = 2000;
const SAMPLE_ROWS: usize = 4;

/// How a file was understood, as far as it was.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Account {
    pub name: String,
    pub sha256: String,
    pub sheets: Vec<String>,
    pub columns: Vec<ColumnAccount>,
    /// How many rows hold a reading.
    pub readings: usize,
    /// How its positions were brought to the part.
    pub positions: String,
    /// What was assumed, and every row and column that was not used.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ColumnAccount {
    pub header: String,
    /// What it was read as; `None` if it was not used.
    pub meaning: Option<String>,
    /// Its first few cells.
    #[cfg_attr(not(target_arch = "wasm32"), serde(skip))]
    pub cells: Vec<String>,
}

impl ReadingsFile {
    /// The account is filled in as far as the reading gets, so that a preview can show it beside an error.
    pub(crate) fn read(&self, part: &Part, account: &mut Account) -> Result<Vec<Measurement>> {
        (account.name, account.sha256) = (self.name.clone(), self.sha256());
        read(&self.bytes, &self.options, part, account).map_err(|error| error.in_file(&self.name))
    }
}

fn read(bytes: &[u8], options: &ReadOptions, part: &Part, account: &mut Account) -> Result<Vec<Measurement>> {
    if bytes.len() > MAX_BYTES {
        return Err(too_large(&format!("{} MB", MAX_BYTES >> 20)));
    }
    let vocabulary = Vocabulary::of(part);
    let table = layout::find(bytes, options, &vocabulary, account)?;
    let mut columns = Columns::of(&table, options, &vocabulary)?;
    let settled = columns.settle(&table, options, part, &mut account.notes);
    account.columns = columns.account(&table, part);
    settled?;
    let rows = rows::data(&table, &columns, &options.placement, &mut account.notes)?;
    account.readings = rows.len();
    account.notes.extend(options.errors.map(|errors| format!("Errors are read as `{errors}`, as was asked.")));
    account.notes.extend(options.decimal.map(|mark| format!("The decimal mark is a {mark}, as was asked.")));
    let numbers = Numbers::of(&table, &columns, &rows, options.decimal);
    let mut measurements = values::read(&numbers, options, part, account)?;
    let points = positions::read(&numbers, options, part, account)?;

    let text = |row: &sheet::Row, role: Role| {
        columns.find(role).map(|column| row.cell(column)).filter(|text| !text.is_empty()).map(str::to_owned)
    };
    let serial = options.serial.as_deref().map(str::trim).filter(|serial| !serial.is_empty());
    for ((measurement, at), row) in measurements.iter_mut().zip(points).zip(&rows) {
        measurement.at = at.add_scalar(0.0).into();
        measurement.label = text(row, Role::Label);
        measurement.serial = serial.map(str::to_owned).or_else(|| text(row, Role::Serial));
    }
    Ok(measurements)
}

fn too_large(limit: &str) -> Error {
    Error::new(format!("a file of readings can have at most {limit}"))
}
