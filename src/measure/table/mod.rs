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
mod serials;
mod sheet;
mod source;
mod spaced;
mod summaries;
mod unclear;
mod values;
mod words;
mod workbook;

use std::collections::HashSet;

use cells::Table;
pub(super) use channel_names::{ChannelName, Measurand, Signal};
use columns::Columns;
use decimals::Numbers;
use header::{Role, Vocabulary};
use sheet::Row;
pub(super) use words::length_named;

use super::question::{Effect, Question, ask_together};
use super::{Dataset, ImportReport, Measurement, ReadOptions};
use crate::base::error::Result;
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
    let tables = layout::find(sheet, options, &vocabulary, report)?;
    let outcome = tables.iter().try_for_each(|table| read_table(table, options, &vocabulary, part, report, dataset));
    // Each table may have raised the same point.
    let mut said = HashSet::new();
    report.notes.retain(|note| said.insert(note.clone()));
    report.questions.retain(|question| said.insert(question.text.clone()));
    outcome
}

fn read_table(
    table: &Table,
    options: &ReadOptions,
    vocabulary: &Vocabulary,
    part: &Part,
    report: &mut ImportReport,
    dataset: &mut Dataset,
) -> Result<()> {
    let mut columns = Columns::of(table, options, vocabulary)?;
    columns.settle(table, options, part, report)?;
    let rows = rows::data(table, &columns, options, &mut report.notes)?;
    let first_of_file = dataset.len() - report.readings;
    report.readings += rows.len();
    report.notes.extend(options.errors.map(|errors| format!("Errors are read as `{errors}`, as was asked.")));
    report.notes.extend(options.decimal.map(|mark| format!("The decimal mark is a {mark}, as was asked.")));
    report.notes.extend(options.not_available.map(|meaning| format!("n/a is read as {meaning}, as was asked.")));
    let mut numbers = Numbers::of(table, &columns, &rows, options.decimal);
    report.questions.extend(numbers.settle_marks());
    let text = |row: &'_ Row, role: Role| {
        columns.find(role).map(|column| row.cell(column).to_owned()).filter(|text| !text.is_empty())
    };
    serials::check(table, &columns, &rows, options, report)?;
    let start = dataset.len();
    values::read(&numbers, options, part, report, |row, measurement| {
        dataset.push(Measurement {
            line: if table.shares_lines { dataset.len() - first_of_file + 1 } else { row.line } as u32,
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
