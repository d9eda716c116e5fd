//! Tables of readings, as instruments and spreadsheets write them.
//!
//! The bytes become rows of cells (`sheet`, `workbook`), the table is found among them (`layout`),
//! each column gets a role (`header`, `columns`), and each row (`rows`) gives values (`values`) and
//! a position (`positions`). Whatever is left out is noted.
//!
//! What is ambiguous is an error that names the setting which settles it.

mod cells;
mod columns;
mod decimals;
mod header;
mod layout;
pub(super) mod limits;
mod number;
mod positions;
mod rows;
mod sheet;
mod values;
mod workbook;

use columns::Columns;
use decimals::Numbers;
use header::{Role, Vocabulary};

use super::{ImportReport, Measurement, ReadOptions};
use crate::base::error::Result;
use crate::part::Part;

pub(super) fn read(
    bytes: &[u8],
    options: &ReadOptions,
    part: &Part,
    report: &mut ImportReport,
) -> Result<Vec<Measurement>> {
    limits::check_size(bytes)?;
    let vocabulary = Vocabulary::of(part);
    let table = layout::find(bytes, options, &vocabulary, report)?;
    let mut columns = Columns::of(&table, options, &vocabulary)?;
    let settled = columns.settle(&table, options, part, &mut report.notes);
    report.columns = columns.report(&table, part);
    settled?;
    let rows = rows::data(&table, &columns, &options.placement, &mut report.notes)?;
    report.readings = rows.len();
    report.notes.extend(options.errors.map(|errors| format!("Errors are read as `{errors}`, as was asked.")));
    report.notes.extend(options.decimal.map(|mark| format!("The decimal mark is a {mark}, as was asked.")));
    let numbers = Numbers::of(&table, &columns, &rows, options.decimal);
    let mut measurements = values::read(&numbers, options, part, report)?;
    let points = positions::read(&numbers, options, part, report)?;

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
