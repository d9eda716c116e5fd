//! A given serial number must not turn the readings of several parts, or of another, into those of one.

use super::cells::Table;
use super::columns::Columns;
use super::header::Role;
use super::sheet::{Row, shortened};
use super::words::{is_in, words};
use crate::base::error::{ErrorSetting, Result};
use crate::measure::question::{Answer, Choice, Effect, Question};
use crate::measure::{ImportReport, ReadOptions};

pub(super) fn check(
    table: &Table,
    columns: &Columns,
    rows: &[&Row],
    options: &ReadOptions,
    report: &mut ImportReport,
) -> Result<()> {
    let column = columns.find(Role::Serial);
    let named = || column.into_iter().flat_map(|column| rows.iter().map(move |&row| (row, column)));
    let named = || named().filter(|&(row, column)| !row.cell(column).is_empty());
    report.has_own_serials |= named().next().is_some();
    let Some(given) = options.given_serial() else { return Ok(()) };
    if let Some((row, column)) = named().find(|&(row, column)| row.cell(column) != given) {
        let own = shortened(row.cell(column));
        let cause = format!(
            "the file gives the serial number {own}, which contradicts {given}: give none, or leave its column out"
        );
        let flags = format!("--serial, --column {}=ignore", column + 1);
        return Err(table.error(row, column, cause).settled_by(&[ErrorSetting::Serial, ErrorSetting::Columns], &flags));
    }
    report.questions.extend(question_on_samples(table, columns, rows, given));
    for row in &table.titles {
        let Some((key, own)) = serial_in_title(row).filter(|&(_, own)| own != given) else { continue };
        let own = shortened(own);
        if words(key).iter().any(|word| is_in("part", word)) {
            let cause = format!("the file gives the serial number {own}, which contradicts {given}");
            return Err(table.error(row, 0, cause).settled_by(&[ErrorSetting::Serial], "--serial"));
        }
        report.notes.push(format!(
            "Line {} gives the serial number {own}. It is taken for the instrument's, since the part is {given}.",
            row.line
        ));
    }
    Ok(())
}

/// The key and the value of a title such as `Serial number: 42`, in one cell or in two.
fn serial_in_title(row: &Row) -> Option<(&str, &str)> {
    let mut cells = row.filled();
    let first = cells.next()?;
    let (key, own) = first.split_once([':', '=']).unwrap_or((first, ""));
    let own = Some(own.trim()).filter(|own| !own.is_empty()).or(cells.next())?;
    let words = words(key);
    let is_serial = words.iter().any(|word| is_in("serial", word))
        && words.iter().all(|word| is_in("part serial number no nr", word));
    is_serial.then_some((key, own))
}

/// A column such as `Sample ID` that has the given serial number in some rows names parts, and the other rows are of others.
fn question_on_samples(table: &Table, columns: &Columns, rows: &[&Row], given: &str) -> Option<Question> {
    let other_part = |column: usize| {
        let is_of_samples = !columns.headers[column].is_given
            && words(table.header.cell(column)).iter().any(|word| is_in("sample specimen part coupon", word));
        let cells = || rows.iter().map(|row| row.cell(column));
        // One match alone may be a spot's number.
        let is_of_parts = is_of_samples && cells().filter(|&text| text == given).nth(1).is_some();
        is_of_parts.then(|| cells().find(|&text| !text.is_empty() && text != given)).flatten()
    };
    let (column, other) = (0..columns.headers.len()).find_map(|column| Some((column, other_part(column)?)))?;
    let text = format!(
        "{} has {given} in some rows and {} in others, which may be another part",
        table.name(column),
        shortened(other)
    );
    let choices = [
        Choice::new("It gives each row's serial number", Answer::column(column, "serial")),
        Choice::new(format!("All the rows are of {given}"), Answer::column(column, "label")),
    ];
    Some(Question { has_likely: false, ..Question::new(Effect::DoubtsAll, text, choices) })
}
