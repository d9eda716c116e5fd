//! Settles the decimal mark of each column, so that its cells can be read as numbers.

use super::cells::Table;
use super::columns::Columns;
use super::header::Role;
use super::number::{Cell, digits_of, evident_mark, may_be_grouped, parse};
use super::qualifiers::Qualifiers;
use super::sheet::{Row, Separator, shortened};
use super::words::words;
use crate::base::error::Result;
use crate::measure::question::{Answer, Choice, Effect, Question};
use crate::measure::{DecimalMark, Scale};

/// A table's readings, with the decimal mark of each column.
pub(super) struct Numbers<'a> {
    pub table: &'a Table,
    pub columns: &'a Columns,
    pub rows: &'a [&'a Row],
    marks: Vec<Option<DecimalMark>>,
}

impl<'a> Numbers<'a> {
    /// A mark that could group thousands is settled by the column's other cells, or else by the file's.
    pub fn of(table: &'a Table, columns: &'a Columns, rows: &'a [&'a Row], given: Option<DecimalMark>) -> Self {
        let shown = |column: usize| {
            let rows = rows.iter().filter(|_| columns.is_numeric(column));
            let marks = rows.filter_map(|row| evident_mark(digits_of(row.cell(column)).0));
            marks.fold([false; 2], |[point, comma], mark| {
                [point || mark == DecimalMark::Point, comma || mark == DecimalMark::Comma]
            })
        };
        let shown: Vec<[bool; 2]> = (0..columns.headers.len()).map(shown).collect();
        let in_file = shown.iter().fold([false; 2], |a, b| [a[0] || b[0], a[1] || b[1]]);
        let has = |mark: char| rows.iter().any(|row| columns.values().any(|column| row.cell(column).contains(mark)));
        let usual = match table.separator {
            _ if !has(',') && has('.') => Some(DecimalMark::Point),
            Some(Separator::Mark(b';')) if !has('.') && has(',') => Some(DecimalMark::Comma),
            _ => None,
        };
        let settled = |shown: [bool; 2], otherwise: Option<DecimalMark>| match shown {
            [true, false] => Some(DecimalMark::Point),
            [false, true] => Some(DecimalMark::Comma),
            [true, true] => None,
            [false, false] => otherwise,
        };
        // A share is never in the thousands, and parts per million have no three decimals.
        let by_size = |column: usize| {
            let header = &columns.headers[column];
            let units = columns.find(Role::Units).and_then(|units| Qualifiers::of(&words(rows.first()?.cell(units))));
            let scale =
                header.qualifiers.scale.or(units.and_then(|units| units.scale)).filter(|_| !header.is_position())?;
            let is_comma = rows.iter().any(|row| row.cell(column).contains(','));
            let is_known = scale != Scale::Ppm || in_file == [false; 2];
            is_known.then_some(if is_comma == (scale == Scale::Ppm) { DecimalMark::Point } else { DecimalMark::Comma })
        };
        let marks = shown
            .iter()
            .enumerate()
            .map(|(column, &own)| given.or(settled(own, by_size(column).or(settled(in_file, usual)))));
        Self { table, columns, rows, marks: marks.collect() }
    }

    /// Asks for the mark if any cell needs it, and goes on as if that cell had decimals.
    pub fn settle_marks(&mut self) -> Option<Question> {
        let open =
            (0..self.marks.len()).filter(|&column| self.marks[column].is_none() && self.columns.is_numeric(column));
        let mut cells = open.flat_map(|column| self.rows.iter().map(move |row| row.cell(column)));
        let text = cells.find(|text| may_be_grouped(digits_of(text).0))?;
        let mut marks = [(DecimalMark::Point, "A point, as in 1.5"), (DecimalMark::Comma, "A comma, as in 1,5")];
        marks.rotate_left(usize::from(text.contains(',')));
        self.marks.iter_mut().for_each(|mark| *mark = mark.or(Some(marks[0].0)));
        Some(Question::new(
            Effect::Refuses,
            format!("`{}` may have decimals or thousands: name the decimal mark", shortened(text)),
            marks.map(|(mark, label)| Choice::new(label, Answer::Decimal(mark))),
        ))
    }

    pub fn cell(&self, row: &Row, column: usize) -> Result<Cell> {
        let text = row.cell(column);
        let is_error = self.columns.headers[column].qualifiers.is_error;
        let unsigned = ["±", "+/-", "+-"].iter().find_map(|sign| text.strip_prefix(sign)).filter(|_| is_error);
        parse(unsigned.unwrap_or(text), self.marks[column]).ok_or_else(|| {
            let name = self.table.name(column);
            let cause = format!("`{}` under {name} is not a number: correct or empty that cell", shortened(text));
            self.table.error(row, column, cause)
        })
    }
}
