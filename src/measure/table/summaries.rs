//! Rows of statistics that show by their numbers: their labels may be in another language, in another column, or false.

use super::captions::is_statistic;
use super::columns::Columns;
use super::number::is_value;
use super::sheet::Row;
use super::words::is_in;

/// Of a row's largest number, for rounding.
const AGREEMENT: f64 = 0.001;
/// The totals of two readings differ by less than this share.
const LIKE_TOTAL: f64 = 0.05;

/// Takes out each row that has a word where the readings above it are numbered, and gives their mean, standard deviation,
/// least or greatest in every column. With no position, a statistic's name in place of that number is enough.
pub(super) fn take_from<'a>(readings: &mut Vec<&'a Row>, columns: &Columns) -> Vec<&'a Row> {
    let has_digit = |text: &str| text.contains(|c: char| c.is_ascii_digit());
    let before_values = 0..columns.values().next().unwrap_or(0);
    // As `Sample` and `Burn` may both be.
    let is_numbered = |&column: &usize| readings.first().is_some_and(|row| has_digit(row.cell(column)));
    let numbered: Vec<usize> = before_values.filter(is_numbered).collect();
    let word = |row: &'a Row| {
        let first = row.filled().next().filter(|_| numbered.first().is_none_or(|&it| row.cell(it).is_empty()));
        numbered.iter().map(|&column| row.cell(column)).chain(first).find(|it| !it.is_empty() && !has_digit(it))
    };
    let is_placed = |row: &Row| columns.positions().any(|column| is_value(row.cell(column)));
    let amount = |row: &Row, column: usize| columns.headers[column].per_cent(row.cell(column));
    let mut taken = Vec::new();
    // The numbered readings since the last word, and whether a word has followed them yet.
    let mut run: Vec<&Row> = Vec::new();
    let mut is_ended = false;
    let mut figures: Vec<[f64; 5]> = Vec::new();
    readings.retain(|&row| {
        let is_named = word(row).is_some_and(is_statistic);
        if word(row).is_none() || (is_placed(row) && !is_named) {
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
        let is_summary = match is_named {
            true => !run.is_empty() && (!is_placed(row) || (0..5).any(is_given)),
            false => run.len() > 2 && own.len() > 2 && do_differ && (0..5).any(is_given),
        };
        taken.extend(is_summary.then_some(row));
        !is_summary
    });
    taken
}

/// Whether a row that is called a mean, a least or a greatest is not that of the last readings, however many of
/// them are taken, and adds up as they do. It is then a reading that happens to have such a name.
pub(super) fn is_misnamed(row: &Row, readings: &[&Row], columns: &Columns) -> bool {
    let amounts = |row: &Row| Vec::from_iter(columns.values().map(|it| columns.headers[it].per_cent(row.cell(it))));
    let labels = ["mean average avg", "min minimum", "max maximum"];
    let kind = labels.iter().position(|names| row.filled().any(|label| is_in(names, label)));
    let Some((kind, &last)) = kind.zip(readings.last()) else { return false };
    let own = amounts(row);
    let total: f64 = own.iter().sum();
    if own.len() > 1 && (total - amounts(last).iter().sum::<f64>()).abs() > LIKE_TOTAL * total {
        return false;
    }
    let slack = 2.0 * AGREEMENT * own.iter().copied().fold(0.0, f64::max);
    let mut figures = vec![[0.0, f64::INFINITY, f64::NEG_INFINITY]; own.len()];
    !readings.iter().rev().zip(1_u32..).any(|(reading, count)| {
        for ([mean, least, greatest], value) in figures.iter_mut().zip(amounts(reading)) {
            *mean += (value - *mean) / f64::from(count);
            *least = least.min(value);
            *greatest = greatest.max(value);
        }
        own.iter().zip(&figures).all(|(own, all)| (own - all[kind]).abs() <= slack)
    })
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
