//! Tables of readings, as instruments and spreadsheets write them.
//!
//! The bytes become rows of cells (`source`), the table is found among them (`layout`), each column gets a role
//! (`header`, `columns`), and each row (`rows`) gives values (`scales`, `values`) and a position (`positions`). Whatever
//! is left out is noted.
//!
//! A step that meets an ambiguity records a question and goes on with the likely answer, so all are asked at once.

mod captions;
mod cells;
mod channel_names;
mod columns;
mod decimals;
mod header;
mod layout;
pub(super) mod limits;
mod number;
mod other_workbooks;
mod positions;
mod qualifiers;
mod rows;
mod scales;
mod sheet;
mod source;
mod spaced;
mod summaries;
mod unclear;
mod values;
mod words;
mod workbook;

use cells::Table;
pub(super) use channel_names::{ChannelName, Measurand, Signal};
use columns::Columns;
use decimals::Numbers;
use header::{Role, Vocabulary};
use sheet::Row;
pub(super) use words::length_named;

use super::question::{Effect, Question, ask_together};
use super::{Dataset, ImportReport, Measurement, ReadOptions};
use crate::base::error::{ErrorSetting, Result};
use crate::part::Part;

pub(super) fn read(
    bytes: &[u8],
    options: &ReadOptions,
    part: &Part,
    report: &mut ImportReport,
    dataset: &mut Dataset,
) -> Result<()> {
    let start = dataset.len();
    let outcome = read_as_is_likely(bytes, options, part, report, dataset);
    let is_whole = outcome.is_ok();
    if let Some(question) = report.questions.iter().find(|question| question.effect != Effect::DoubtsSome) {
        dataset.doubt(start..dataset.len(), question.doubt());
    }
    let outcome = ask_together(&report.questions, outcome);
    report.is_provisional = is_whole && outcome.is_err();
    report.notes.extend(report.questions.iter().filter(|_| outcome.is_ok()).map(Question::note));
    outcome
}

fn read_as_is_likely(
    bytes: &[u8],
    options: &ReadOptions,
    part: &Part,
    report: &mut ImportReport,
    dataset: &mut Dataset,
) -> Result<()> {
    limits::check_size(bytes)?;
    let vocabulary = Vocabulary::of(part);
    let sheet = source::open(bytes, options, &vocabulary, report)?;
    let table = layout::find(sheet, options, &vocabulary, report)?;
    let mut columns = Columns::of(&table, options, &vocabulary)?;
    columns.settle(&table, options, part, report)?;
    let rows = rows::data(&table, &columns, &options.placement, &mut report.notes)?;
    report.readings = rows.len();
    report.notes.extend(options.errors.map(|errors| format!("Errors are read as `{errors}`, as was asked.")));
    report.notes.extend(options.decimal.map(|mark| format!("The decimal mark is a {mark}, as was asked.")));
    report.notes.extend(options.not_available.map(|meaning| format!("n/a is read as {meaning}, as was asked.")));
    let mut numbers = Numbers::of(&table, &columns, &rows, options.decimal);
    report.questions.extend(numbers.settle_marks());
    let text = |row: &'_ Row, role: Role| {
        columns.find(role).map(|column| row.cell(column).to_owned()).filter(|text| !text.is_empty())
    };
    check_serials(&table, &columns, &rows, options, report)?;
    let start = dataset.len();
    values::read(&numbers, options, part, report, |row, measurement| {
        dataset.push(Measurement {
            line: if table.shares_lines { dataset.len() - start + 1 } else { row.line } as u32,
            label: text(row, Role::Label),
            serial: text(row, Role::Serial).or_else(|| options.given_serial().map(str::to_owned)),
            ..measurement
        });
    })?;
    table.doubt.into_iter().for_each(|doubt| dataset.doubt(start..dataset.len(), doubt.to_owned()));
    let (points, doubt) = positions::read(&numbers, options, part, report)?;
    doubt.into_iter().for_each(|doubt| dataset.doubt(start..dataset.len(), doubt));
    for (at, point) in dataset.points_mut()[start..].iter_mut().zip(points) {
        // Adding zero turns a negative zero into one that prints plainly.
        *at = point.add_scalar(0.0).into();
    }
    Ok(())
}

/// A given serial number must not turn the readings of several parts, or of another, into those of one.
fn check_serials(
    table: &Table,
    columns: &Columns,
    rows: &[&Row],
    options: &ReadOptions,
    report: &mut ImportReport,
) -> Result<()> {
    let Some(column) = columns.find(Role::Serial) else { return Ok(()) };
    let mut named = rows.iter().filter(|row| !row.cell(column).is_empty()).peekable();
    report.has_own_serials = named.peek().is_some();
    let Some(given) = options.given_serial() else { return Ok(()) };
    named.find(|row| row.cell(column) != given).map_or(Ok(()), |row| {
        let own = sheet::shortened(row.cell(column));
        let cause = format!(
            "the file gives the serial number {own}, which contradicts {given}: give none, or leave its column out"
        );
        let flags = format!("--serial, --column {}=ignore", column + 1);
        Err(table.error(row, column, cause).settled_by(&[ErrorSetting::Serial, ErrorSetting::Columns], &flags))
    })
}
