//! Cells of a text whose columns are set apart by spaces.

use std::ops::Range;

use super::number::is_figure;

/// A longer line is not set in columns for people to read.
const LONGEST_ALIGNED: usize = 2000;

/// A cell, with the characters of its line that it takes.
type Placed<'a> = (&'a str, Range<usize>);

/// The cells of each line, between gaps of two spaces or more.
///
/// An empty cell shows only by where the others stand. So a line with fewer cells than the header above it is filled out,
/// if each of them is under one header alone.
pub(super) fn aligned(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let mut headers: Vec<Range<usize>> = Vec::new();
    let mut below = text.lines();
    text.lines().map(move |line| {
        below.next();
        if line.len() > LONGEST_ALIGNED || line.contains('\t') {
            return between_gaps(line).collect();
        }
        let mut cells = placed(line);
        let has_figure = |cells: &[Placed]| cells.iter().any(|cell| is_figure(cell.0));
        if let Some(filled) = under(&cells, &headers).filter(|_| has_figure(&cells) || line.starts_with("  ")) {
            return filled;
        }
        if cells.len() > 2 && !has_figure(&cells) {
            let rows = below.clone().take(3).filter(|row| row.len() <= LONGEST_ALIGNED).map(placed);
            // Nothing may be written over the labels.
            let label = rows.into_iter().find(|row| has_figure(row) && row.len() == cells.len() + 1);
            let corner = label.map(|row| row[0].1.clone()).filter(|label| label.end < cells[0].1.start);
            cells.splice(..0, corner.map(|label| ("", 0..label.end)));
            headers = cells.iter().map(|cell| cell.1.clone()).collect();
        }
        cells.into_iter().map(|cell| cell.0).collect()
    })
}

fn under<'a>(cells: &[Placed<'a>], headers: &[Range<usize>]) -> Option<Vec<&'a str>> {
    if !(2..headers.len()).contains(&cells.len()) {
        return None;
    }
    let mut filled = vec![""; headers.len()];
    for (text, span) in cells {
        let mut over = (0..headers.len()).filter(|&it| headers[it].start < span.end && span.start < headers[it].end);
        let column = over.next().filter(|&column| over.next().is_none() && filled[column].is_empty())?;
        filled[column] = text;
    }
    Some(filled)
}

fn placed(line: &str) -> Vec<Placed<'_>> {
    let mut rest = line;
    let mut end = 0;
    let place = |cell| {
        let (before, after) = rest.split_once(cell).unwrap_or_default();
        let start = end + before.chars().count();
        end = start + str::chars(cell).count();
        rest = after;
        (cell, start..end)
    };
    between_gaps(line).map(place).collect()
}

/// A number that fills its column, as 100.000 may, leaves only one space before it.
fn between_gaps(line: &str) -> impl Iterator<Item = &str> {
    line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).flat_map(|cell| {
        let are_numbers = cell.split(' ').all(|word| word.contains('.') && word.parse::<f64>().is_ok());
        cell.split(move |c| are_numbers && c == ' ')
    })
}

/// In a line of nothing but bracketed units, each belongs under the word above that ends nearest to it.
pub(super) fn between_spaces(line: &str, above: &str) -> Vec<String> {
    let is_units = line.split_whitespace().all(|word| word.starts_with(['[', '(']) && word.ends_with([']', ')']));
    let headers = if is_units && line.len() + above.len() < LONGEST_ALIGNED { words(above) } else { Vec::new() };
    if headers.is_empty() {
        return words(line).into_iter().map(|(word, _)| word).collect();
    }
    let mut cells = vec![String::new(); headers.len()];
    for (unit, end) in with_ends(line) {
        let nearest = (0..headers.len()).min_by_key(|&column| headers[column].1.abs_diff(end)).unwrap_or(0);
        cells[nearest] += unit;
    }
    cells
}

/// Each word, with the place in the line where it ends.
fn with_ends(line: &str) -> impl Iterator<Item = (&str, usize)> {
    let pieces = line.split_inclusive(char::is_whitespace).scan(0, |start, piece| {
        let word = (piece.trim_end(), *start + piece.trim_end().len());
        *start += piece.len();
        Some(word)
    });
    pieces.filter(|(word, _)| !word.is_empty())
}

/// A unit stays with the word before it, as do the `Sigma)` of `(1 Sigma)` and the C of `norm. C`. A `<` stays with the next.
fn words(line: &str) -> Vec<(String, usize)> {
    let mut words: Vec<(String, usize)> = Vec::new();
    let mut before = "";
    for (word, end) in with_ends(line) {
        let is_unit = word.starts_with(['(', '[', '%'])
            || ["wt%", "at%", "vol%", "ppm"].iter().any(|it| it.eq_ignore_ascii_case(word));
        let closes = word.ends_with(')') && before.starts_with('(') && !before.ends_with(')');
        let is_c = word == "C" && ["unn.", "norm.", "Atom."].contains(&before);
        match words.last_mut() {
            Some(last) if is_unit || closes || is_c || last.0 == "<" => {
                last.0.extend([" ", word]);
                last.1 = end;
            }
            _ => words.push((word.to_owned(), end)),
        }
        before = word;
    }
    words
}
