//! A table with a reading in each column.

use super::plain::with_header;
use crate::base::error::Result;
use crate::measure::table::captions::stated_basis;
use crate::measure::table::cells::Table;
use crate::measure::table::header::Vocabulary;
use crate::measure::table::number::is_value;
use crate::measure::table::qualifiers::is_amount;
use crate::measure::table::sheet::{Budget, Row};

pub(super) fn turned(
    mut titles: Vec<Row>,
    rows: Vec<Row>,
    vocabulary: &Vocabulary,
    budget: &mut Budget,
) -> Result<Table> {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let fullest = rows.iter().map(|row| row.filled().count()).max().unwrap_or(0);
    let is_title =
        |row: &Row| !row.has_value() && (2 * row.filled().count() <= fullest || row.filled().nth(1).is_none());
    let (above, lines): (Vec<Row>, Vec<Row>) = rows.into_iter().partition(is_title);
    titles.extend(above);
    budget.spend(width, width.saturating_mul(lines.len()))?;
    let columns = (0..width).map(|column| Row::new(column + 1, lines.iter().map(|line| line.cell(column))));
    let columns: Vec<Row> = columns.filter(|column| column.filled().next().is_some()).collect();
    // The corner often gives the unit of the whole table, and so may a row of labels or of units.
    let corner = lines.first().filter(|line| !line.filled().skip(1).all(is_value) || is_amount(line.cell(0)));
    let corner = corner.filter(|line| !line.cell(0).is_empty()).map(|line| Row::new(line.line, [line.cell(0)]));
    titles.extend(lines.iter().filter(|line| !line.has_value() && stated_basis([*line]).is_some()).cloned());
    if let Some(corner) = corner {
        // A caption is looked for in the last title.
        let place = if is_amount(corner.cell(0)) { titles.len() } else { 0 };
        titles.insert(place, corner);
    }
    let lines = lines.iter().map(|line| line.line).collect();
    Ok(Table { titles, turned: Some(lines), ..with_header(Vec::new(), columns, vocabulary) })
}
