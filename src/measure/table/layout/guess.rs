//! The likeliest header among the first rows of a sheet, and the shape of the table under it.

use crate::measure::table::cells::is_as_wide_as;
use crate::measure::table::header::Vocabulary;
use crate::measure::table::limits::MAX_COLUMNS;
use crate::measure::table::number::{is_figure, is_value};
use crate::measure::table::qualifiers::{Qualifiers, is_amount};
use crate::measure::table::sheet::Row;
use crate::measure::table::words::{is_in, words};

/// A separator, or a header that names only one thing, is looked for among this many rows.
pub(in crate::measure::table) const SEARCHED_ROWS: usize = 200;
/// And no further than this many cells of text.
const SEARCHED_TEXTS: usize = 4000;
const NAME_WORDS: &str = "element elements elt el elem elmt symbol analyte material component compound formula oxide";

/// Later kinds are chosen over earlier ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::measure::table) enum Kind {
    /// No header names a material or an element, so the user must.
    Unknown,
    Known,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Headless,
    Plain,
    /// A reading in each column.
    Turned,
    /// A row for each element of each reading, with the column of their names.
    Long(usize),
}

#[derive(Clone, Copy)]
pub(in crate::measure::table) struct Guess {
    pub(super) shape: Shape,
    /// The index of the table's first row.
    pub(super) start: usize,
    /// The kind, the number of headers that are understood, and the number of values under them.
    pub score: (Kind, usize, usize),
}

pub(super) fn value_count(row: &Row) -> usize {
    row.filled().take(MAX_COLUMNS).filter(|text| is_value(text)).count()
}

/// Where spaces separate cells, any sentence splits, so a header must be as wide as its first row.
pub(in crate::measure::table) fn guess(rows: &[Row], vocabulary: &Vocabulary, is_spaced: bool) -> Guess {
    let mut values = Vec::new();
    let mut texts = 0;
    for row in rows.iter().take(SEARCHED_ROWS) {
        values.push(value_count(row));
        texts += row.filled().take(MAX_COLUMNS).count() - values[values.len() - 1];
        if texts >= SEARCHED_TEXTS {
            break;
        }
    }
    let rows = &rows[..values.len()];
    let understood = |texts: &mut dyn Iterator<Item = &str>| {
        let mut kind = Kind::Unknown;
        let mut count = 0;
        for header in texts.take(MAX_COLUMNS).filter(|text| !is_value(text)).map(|text| vocabulary.read(text)) {
            kind = if header.is_value() { Kind::Known } else { kind };
            count += usize::from(header.is_value() || header.is_position());
        }
        (kind, count)
    };
    let mut best =
        Guess { shape: Shape::Headless, start: 0, score: (Kind::Unknown, 0, values.first().map_or(0, |&it| it)) };
    for (start, row) in rows.iter().enumerate() {
        let below = (start + 1..rows.len()).take(4).rev().max_by_key(|&below| values[below]);
        if is_spaced && below.is_none_or(|below| !is_as_wide_as(row, &rows[below])) {
            continue;
        }
        let (kind, count) = understood(&mut row.filled());
        let values_below = below.map_or(0, |below| values[below]);
        if let Some(names) = column_of_names(&rows[start..], vocabulary).filter(|_| values_below > 0) {
            let named = rows[start..].iter().filter(|row| vocabulary.read_name(row.cell(names)).is_value()).count();
            return Guess { shape: Shape::Long(names), start, score: (Kind::Known, count + 2 + named, values_below) };
        }
        // Among rows that name nothing, the header is the one that is as wide as the values.
        let score = (kind, count, values_below.min(row.filled().count()));
        let is_better =
            if kind == Kind::Known { (kind, count) > (best.score.0, best.score.1) } else { score > best.score };
        if is_better && values[start] < count.max(1) {
            best = Guess { shape: Shape::Plain, start, score };
        }
    }
    let with_values = rows.iter().zip(&values).filter(|&(_, &count)| count > 0);
    let (kind, count) = understood(&mut with_values.filter_map(|(row, _)| row.filled().next()));
    if kind == Kind::Known && (best.score.0 == Kind::Unknown || (best.score.1 == 1 && count > 1)) {
        return Guess { shape: Shape::Turned, start: 0, score: (kind, count, values.into_iter().max().unwrap_or(0)) };
    }
    best
}

/// Whether a header is one such as `Element` or `Element symbol`.
pub(super) fn is_over_names(text: &str) -> bool {
    let words = words(text);
    words.iter().any(|word| is_in(NAME_WORDS, word))
        && words.iter().all(|word| is_in(NAME_WORDS, word) || is_in("name chemical line", word))
}

/// The column that names the elements, if the first of these rows heads a table with a row for each.
pub(super) fn column_of_names(rows: &[Row], vocabulary: &Vocabulary) -> Option<usize> {
    let (header, below) = rows.split_first()?;
    if (header.filled().nth(1).is_none() && !header.cell(0).is_empty()) || header.filled().any(is_figure) {
        return None;
    }
    // A row of units and a rule may come first, or a name that is not known.
    let names_one = |row: &Row, column: usize| {
        // A header under a heading such as `Oxide` names many.
        let is_header =
            || !row.has_value() && row.filled().filter(|text| vocabulary.read(text).is_value()).nth(2).is_some();
        vocabulary.read_name(row.cell(column)).is_value() && !is_header()
    };
    let first = |column: usize| below.iter().take(3).find(|row| names_one(row, column));
    let width = header.cells.len().min(MAX_COLUMNS);
    let mut columns = (0..width).filter(|&column| first(column).is_some()).peekable();
    let leftmost = *columns.peek()?;
    let is_concentration = |text: &&str| is_amount(text) && Qualifiers::of(&words(text)).is_some_and(|it| !it.is_error);
    let amounts: Vec<&str> = header.texts().take(width).skip(1).filter(is_concentration).collect();
    if let Some(names) = columns.find(|&column| is_over_names(header.cell(column))) {
        return (!amounts.is_empty() || is_concentration(&header.cell(0))).then_some(names);
    }
    // With nothing over the names, the other headers must be what a turned table's are not: different amounts.
    let is_long = leftmost == 0
        && below.iter().find(|row| row.has_value()).is_some_and(|row| names_one(row, 0))
        && amounts.first().is_some_and(|first| !amounts[1..].contains(first))
        && first(0).is_some_and(|row| row.has_value() && row.texts().skip(width).all(str::is_empty))
        && header.filled().all(|text| is_amount(text) || !vocabulary.read(text).is_value())
        && amounts.iter().any(|text| Qualifiers::of(&words(text)).is_some_and(|it| it.basis.is_some()));
    is_long.then_some(0)
}
