//! Values that each have their own unit, in the cell beside them or under them: XRF gives an element in per cent at one
//! spot and in ppm at the next.

use crate::measure::table::number::is_figure;
use crate::measure::table::qualifiers::Qualifiers;
use crate::measure::table::sheet::Row;
use crate::measure::table::words::{is_in, words};

fn says_unit(text: &str) -> bool {
    is_in("unit units", text)
}

/// The value with its unit, if that is a bare scale. A unit such as `at%` says more than a cell can hold.
fn joined(value: &str, unit: &str) -> Option<String> {
    let scale = Qualifiers::of(&words(unit)).filter(|it| it.basis.is_none() && !it.is_error)?.scale?;
    Some(if is_figure(value) { format!("{value} {scale}") } else { value.to_owned() })
}

/// Moves the units into their values' cells. `names` is the header.
pub(super) fn attach(names: &mut [String], rows: &mut Vec<Row>) {
    from_beside(names, rows);
    from_below(rows);
}

fn from_beside(names: &mut [String], rows: &mut Vec<Row>) {
    let has_subheader = rows.first().is_some_and(|row| !row.has_value() && row.filled().any(says_unit));
    let body = &rows[usize::from(has_subheader)..];
    let holds_units = |&column: &usize| {
        let mut cells = body.iter().map(|row| row.cell(column)).filter(|text| !text.is_empty()).peekable();
        (names[column].is_empty() || says_unit(&names[column]))
            && cells.peek().is_some()
            && cells.all(|unit| joined("", unit).is_some())
    };
    let columns: Vec<usize> = (1..names.len()).filter(holds_units).collect();
    // One column of units speaks for its whole row.
    if columns.len() < 2 {
        return;
    }
    rows.drain(..usize::from(has_subheader));
    for row in rows {
        let mut cells: Vec<String> = row.texts().map(str::to_owned).collect();
        for &column in columns.iter().filter(|&&column| column < row.cells.len()) {
            if let Some(value) = joined(row.cell(column - 1), &std::mem::take(&mut cells[column])) {
                cells[column - 1] = value;
            }
        }
        *row = Row::new(row.line, cells);
    }
    columns.iter().for_each(|&column| names[column].clear());
}

fn from_below(rows: &mut Vec<Row>) {
    rows.dedup_by(|units, values| {
        let is_of_units = says_unit(units.cell(0)) && units.filled().skip(1).all(|unit| joined("", unit).is_some());
        if is_of_units {
            let cell =
                |(column, value): (usize, &str)| joined(value, units.cell(column)).unwrap_or_else(|| value.into());
            *values = Row::new(values.line, values.texts().enumerate().map(cell));
        }
        is_of_units
    });
}
