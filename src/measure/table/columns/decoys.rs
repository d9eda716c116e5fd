//! Headers that look like one thing and are over another: `N` over point numbers, `Y` over yttrium, `Serial #`.

use super::set::Columns;
use crate::base::element::Element;
use crate::measure::table::captions::is_row_of_statistics;
use crate::measure::table::cells::Table;
use crate::measure::table::header::{Header, Role};
use crate::measure::table::number::{is_gap, is_value, parse};
use crate::measure::table::sheet::Row;
use crate::measure::table::words::{is_in, words};
use crate::measure::{DecimalMark, Placement, ReadOptions};

/// Only an instrument's own log has columns with these words.
const INSTRUMENT_WORDS: &str = "instrument analyzer analyser mode grade match duration elapsed firmware tube method";
const SAMPLED_ROWS: usize = 4;
const SUMMED_ROWS: usize = 1000;
/// In per cent. A total may lack as much as this by drift alone.
const LEAST_COMPLETING: f64 = 2.0;

pub(super) fn unmask(columns: &mut Columns, table: &Table, options: &ReadOptions, notes: &mut Vec<String>) {
    drop_false_elements(columns, table);
    doubt_wordy_oxides(columns, table);
    doubt_axes(columns, table, options);
    notes.extend(drop_instrument_serial(columns, table));
    // A bare X beside `X (mm)` is something else, such as a composition.
    let with_unit: Vec<Role> = columns.headers.iter().filter(|it| it.length.is_some()).map(|it| it.role).collect();
    columns.drop_if(|_, header| header.is_position() && header.length.is_none() && with_unit.contains(&header.role));
    let is_worded = |column: usize| table.rows.iter().take(SAMPLED_ROWS).all(|row| !is_value(row.cell(column)));
    let has_axes = (0..3).all(|axis| columns.find(Role::Axis(axis)).is_some());
    columns.drop_if(|column, header| header.role == Role::Distance && has_axes && is_worded(column));
}

/// N and Pt may number the points, and `OK` may say yes or no.
fn drop_false_elements(columns: &mut Columns, table: &Table) {
    let cells = |column: usize| table.rows.iter().map(move |row| row.cell(column)).filter(|text| !text.is_empty());
    let counts_rows = |column: usize| {
        let numbers = cells(column).filter_map(|text| text.parse::<usize>().ok());
        numbers.clone().zip(1..).all(|(number, place)| number == place) && numbers.count() > 2
    };
    let is_wordy =
        |column: usize| cells(column).next().is_some() && !cells(column).any(|it| is_value(it) || is_gap(it));
    let is_symbol = |column: usize, header: &Header| {
        header.analyte.is_some_and(|it| table.header.cell(column).eq_ignore_ascii_case(&it.to_string()))
    };
    let has_line = |column: usize, header: &Header| {
        header.measured().is_some() && !is_symbol(column, header) && table.header.cell(column).contains(['K', 'L', 'M'])
    };
    let with_lines = columns.headers.iter().enumerate().filter(|&(column, header)| has_line(column, header)).count();
    for (column, header) in columns.headers.iter_mut().enumerate().filter(|(_, header)| !header.is_given) {
        let Some(analyte) = header.measured() else { continue };
        let is_unlisted = !columns.listed.contains(&analyte.element);
        let is_lone_word = table.header.cell(column).len() == 2 && has_line(column, header) && with_lines == 1;
        if is_unlisted && table.header.cell(column) == analyte.element.symbol() && counts_rows(column) {
            header.role = Role::Label;
        } else if (is_unlisted || !is_symbol(column, header)) && header.qualifiers.scale.is_none() && is_wordy(column) {
            header.role = Role::Unused;
        } else if is_lone_word {
            header.role = Role::Unclear;
        }
    }
}

/// Beside elements or materials, `Lead` or `SO2` over a mixture of words and numbers is asked about, and is no fault.
fn doubt_wordy_oxides(columns: &mut Columns, table: &Table) {
    let is_extra =
        |header: &Header| !header.is_given && header.measured().is_some_and(|it| it.is_oxide() || header.is_spelt);
    let Some(plain) = columns.values().find(|&column| !is_extra(&columns.headers[column])) else { return };
    for (column, header) in columns.headers.iter_mut().enumerate().filter(|(_, header)| is_extra(header)) {
        let mut readings = table.rows.iter().filter(|row| is_value(row.cell(plain)));
        if readings.any(|row| parse(row.cell(column), Some(DecimalMark::Point)).is_none()) {
            header.role = Role::Unclear;
        }
    }
}

/// Of two columns headed X or Y, the coordinate is the one beside the other axis. The other X is a composition, and the
/// other Y is yttrium. So is a Y that has an error, or one with no X where the model has yttrium or it stands among
/// elements and places nothing.
fn doubt_axes(columns: &mut Columns, table: &Table, options: &ReadOptions) {
    let headers = columns.headers.clone();
    let role = |column: usize| headers.get(column).map(|header| header.role);
    let is_paired = |column: usize| match headers[column].role {
        Role::Axis(0) => role(column + 1) == Some(Role::Axis(1)),
        _ => role(column.wrapping_sub(1)) == Some(Role::Axis(0)),
    };
    let yttrium = Role::Element(Element::YTTRIUM.into());
    let has_x = columns.find(Role::Axis(0)).is_some();
    let is_listed = columns.listed.contains(&Element::YTTRIUM);
    let has_named_error = columns.error_of(yttrium).is_some() && columns.find(yttrium).is_none();
    let is_needed = options.placement == Placement::Coordinates && options.offset.is_some();
    let has_elements = columns.has_elements();
    for (column, header) in columns.headers.iter_mut().enumerate().filter(|(column, _)| !is_paired(*column)) {
        let has_rival = (0..headers.len()).any(|other| {
            role(other) == role(column) && other != column && (is_paired(other) || headers[other].length.is_some())
        });
        let has_error = has_named_error || role(column + 1) == Some(Role::Error);
        let is_lone = !has_x && (is_listed || (has_elements && !is_needed));
        match (header.role, table.header.cell(column)) {
            (Role::Axis(0), "X" | "x") if has_rival && !header.is_given => header.role = Role::Unused,
            (Role::Axis(1), "Y") if !header.is_given && (has_rival || is_lone || has_error) => {
                *header = Header::of(Element::YTTRIUM.into());
            }
            _ => {}
        }
    }
}

/// A handheld analyser writes its own serial number on every row.
fn drop_instrument_serial(columns: &mut Columns, table: &Table) -> Option<String> {
    let column = columns.find(Role::Serial).filter(|&column| !columns.headers[column].is_given)?;
    let has_word = |text: &str, list: &str| words(text).iter().any(|word| is_in(list, word));
    let mut serials = table.rows.iter().map(|row| row.cell(column)).filter(|text| !text.is_empty());
    let first = serials.next()?;
    let is_instruments = !has_word(table.header.cell(column), "part")
        && table.header.filled().any(|text| has_word(text, INSTRUMENT_WORDS))
        && serials.all(|serial| serial == first);
    is_instruments.then(|| {
        columns.headers[column].role = Role::Unused;
        let name = table.name(column);
        format!(
            "{name} is taken for the serial number of the instrument, not of the part (--column {}=serial).",
            column + 1
        )
    })
}

/// A column that is not understood is a concentration, whatever its header, if it makes up what the elements lack of 100.
pub(super) fn doubt_what_completes(columns: &mut Columns, table: &Table) {
    if !columns.has_elements() {
        return;
    }
    let amount = |row: &Row, column: usize| columns.headers[column].per_cent(row.cell(column));
    let rows = table.rows.iter().filter(|row| !is_row_of_statistics(row)).take(SUMMED_ROWS);
    let lacks: Vec<(&Row, f64)> =
        rows.map(|row| (row, 100.0 - columns.values().map(|column| amount(row, column)).sum::<f64>())).collect();
    let completes = |&column: &usize| {
        let large = lacks.iter().map(|&(row, lack)| (amount(row, column), lack)).filter(|it| it.0 > LEAST_COMPLETING);
        let fitting = large.clone().filter(|(amount, lack)| (amount - lack).abs() <= (amount / 3.0).min(1.5));
        3 * fitting.count() > 2 * large.count()
    };
    let is_unknown = |&column: &usize| {
        let header = &columns.headers[column];
        header.role == Role::Unused && !header.is_given && header.analyte.is_none() && !header.qualifiers.is_error
    };
    for column in Vec::from_iter((0..columns.headers.len()).filter(is_unknown).filter(completes)) {
        columns.headers[column].role = Role::Unclear;
    }
}
