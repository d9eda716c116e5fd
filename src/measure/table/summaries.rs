//! Rows of statistics whose labels are not known, as in another language. They show by their numbers.

use super::columns::Columns;
use super::number::is_value;
use super::sheet::Row;

/// Of a row's largest number, for rounding.
const AGREEMENT: f64 = 0.001;

/// Takes out each row that has a word where the readings above it are numbered, and gives their mean, standard deviation,
/// least or greatest in every column.
pub(super) fn take_from<'a>(readings: &mut Vec<&'a Row>, columns: &Columns) -> Vec<&'a Row> {
    let is_worded = |row: &Row| row.filled().next().is_some_and(|label| !label.contains(|c: char| c.is_ascii_digit()));
    let is_placed = |row: &Row| columns.positions().any(|column| is_value(row.cell(column)));
    let amount = |row: &Row, column: usize| columns.headers[column].per_cent(row.cell(column));
    let mut taken = Vec::new();
    // The numbered readings since the last word, and whether a word has followed them yet.
    let mut run: Vec<&Row> = Vec::new();
    let mut is_ended = false;
    let mut figures: Vec<[f64; 5]> = Vec::new();
    readings.retain(|&row| {
        if !is_worded(row) || is_placed(row) {
            if std::mem::take(&mut is_ended) {
                run.clear();
            }
            run.push(row);
            return true;
        }
        if !std::mem::replace(&mut is_ended, true) {
            let of_column = |column| statistics(&Vec::from_iter(run.iter().map(|row| amount(row, column))));
            figures = columns.values().map(of_column).collect();
        }
        let own: Vec<f64> = columns.values().map(|column| amount(row, column)).collect();
        let slack = AGREEMENT * own.iter().copied().fold(0.0, f64::max);
        let is_given = |kind: usize| own.iter().zip(&figures).all(|(own, all)| (own - all[kind]).abs() <= slack);
        // Where the readings hardly differ, one more would be like their mean.
        let do_differ = figures.iter().any(|[.., least, greatest]| greatest - least > 4.0 * slack);
        let is_summary = run.len() > 2 && own.len() > 2 && do_differ && (0..5).any(is_given);
        taken.extend(is_summary.then_some(row));
        !is_summary
    });
    taken
}

/// The mean, the standard deviations of a sample and of a population, the least and the greatest.
fn statistics(values: &[f64]) -> [f64; 5] {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    let greatest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    [mean, (squares / (count - 1.0)).sqrt(), (squares / count).sqrt(), least, greatest]
}
