//! Cuts a sheet into blocks, each a header with its rows and the titles above it.

use std::collections::HashSet;

use super::guess::{Shape, column_of_names, guess, is_over_names, value_count};
use crate::measure::table::captions::{is_row_of_statistics, is_statistic, stated_basis};
use crate::measure::table::cells::is_as_wide_as;
use crate::measure::table::header::{Role, Vocabulary};
use crate::measure::table::limits::MAX_COLUMNS;
use crate::measure::table::number::{is_figure, is_gap, is_value};
use crate::measure::table::qualifiers::is_amount;
use crate::measure::table::sheet::Row;

/// Of tables side by side. Each takes a copy of the titles and of the columns that they share.
const MOST_ABREAST: usize = 500;

pub(super) struct Block {
    pub titles: Vec<Row>,
    /// The header comes first.
    pub rows: Vec<Row>,
    pub shape: Shape,
    /// Whether another block stands beside it.
    pub shares_lines: bool,
}

/// Where a block starts.
struct Start {
    row: usize,
    shape: Shape,
    /// The columns of a plain block that are headed by an element, a material or a position.
    columns: Vec<usize>,
    /// How many of those are concentrations or positions.
    understood: usize,
}

impl Block {
    fn starting_at(start: usize, mut titles: Vec<Row>, shape: Shape) -> Self {
        // Every row of a large file is in here, so they stay where they are and the titles move.
        let above = titles.drain(..start).collect();
        Self { titles: above, rows: titles, shape, shares_lines: false }
    }
}

pub(super) fn split(mut rows: Vec<Row>, vocabulary: &Vocabulary, is_spaced: bool) -> Vec<Block> {
    let mut starts = starts(&rows, vocabulary, is_spaced);
    let Some(first) = starts.first() else {
        let guess = guess(&rows, vocabulary, is_spaced);
        return divided(Block::starting_at(guess.start, rows, guess.shape), vocabulary);
    };
    let above = guess(&rows[..first.row], vocabulary, is_spaced);
    if above.shape == Shape::Turned && above.score.1 > 1 {
        starts.insert(0, Start { row: 0, shape: Shape::Turned, columns: Vec::new(), understood: 0 });
    }
    let mut blocks = Vec::new();
    for (index, start) in starts.iter().enumerate().rev() {
        let own = match index.checked_sub(1).map(|before| &starts[before]) {
            Some(before) => rows.split_off(before.row + length(&rows[before.row..start.row], before, vocabulary)),
            None => std::mem::take(&mut rows),
        };
        let block = Block::starting_at(start.row - rows.len(), own, start.shape);
        blocks.extend(divided(block, vocabulary).into_iter().rev());
    }
    blocks.reverse();
    blocks
}

/// The block whose header the user has marked. Line 0 says that there is none.
pub(super) fn marked(rows: Vec<Row>, line: usize, vocabulary: &Vocabulary) -> Option<Block> {
    if line == 0 {
        return Some(Block::starting_at(0, rows, Shape::Headless));
    }
    let start = rows.iter().position(|row| row.line == line)?;
    let shape = match column_of_names(&rows[start..], vocabulary) {
        Some(names) => Shape::Long(names),
        None if guess(&rows[start..], vocabulary, false).shape == Shape::Turned => Shape::Turned,
        None => Shape::Plain,
    };
    Some(Block::starting_at(start, rows, shape))
}

/// A plain header counts once a row has values under it, so a title that lists the elements does not.
fn starts(rows: &[Row], vocabulary: &Vocabulary, is_spaced: bool) -> Vec<Start> {
    let mut starts: Vec<Start> = Vec::new();
    let mut pending: Option<Start> = None;
    for (index, row) in rows.iter().enumerate() {
        let is_as_wide = |header: &Row, row: &Row| !is_spaced || is_as_wide_as(header, row);
        let is_under = |header: &mut Start| {
            is_as_wide(&rows[header.row], row) && header.columns.iter().any(|&column| is_figure(row.cell(column)))
        };
        let start = |shape| Start { row: index, shape, columns: Vec::new(), understood: 0 };
        let has_row_as_wide = || rows[index + 1..].iter().take(3).any(|below| is_as_wide(row, below));
        if let Some(header) = pending.take_if(is_under) {
            starts.push(header);
        } else if let Some(names) = column_of_names(&rows[index..], vocabulary).filter(|_| has_row_as_wide()) {
            // The row of units under a header is no second header.
            if starts.last().is_none_or(|last| last.row + 1 < index) {
                starts.push(start(Shape::Long(names)));
            }
            pending = None;
        } else if let Some(header) = plain_header(row, index, vocabulary) {
            if pending.as_ref().is_none_or(|above| above.row + 1 < index || header.understood > above.understood) {
                pending = Some(header);
            }
        } else if !starts.is_empty() && pending.is_none() && heads_turned(&rows[index..], vocabulary) {
            starts.push(start(Shape::Turned));
        }
    }
    starts
}

/// A row that names two things or more, of which one is an element or a material.
fn plain_header(row: &Row, index: usize, vocabulary: &Vocabulary) -> Option<Start> {
    let figures = row.filled().filter(|text| is_figure(text)).count();
    if 2 * figures >= row.filled().count() {
        return None;
    }
    let mut start = Start { row: index, shape: Shape::Plain, columns: Vec::new(), understood: 0 };
    let mut named = Vec::new();
    let mut has_subject = false;
    for (column, text) in row.texts().enumerate().take(MAX_COLUMNS) {
        // `NA` is not sodium here.
        if text.is_empty() || is_value(text) || (is_gap(text) && text != "Na") {
            continue;
        }
        let header = vocabulary.read(text);
        if header.is_position() || vocabulary.names_subject(text) {
            has_subject |= !header.is_position();
            start.columns.push(column);
            start.understood += usize::from(header.is_value() || header.is_position());
            let name = header.analyte.map_or(header.role, |analyte| Role::Element(analyte.element.into()));
            named.extend((named.len() < 2 && !named.contains(&name)).then_some(name));
        }
    }
    (has_subject && named.len() > 1 && figures < start.understood.max(1)).then_some(start)
}

fn is_named_row(row: &Row, vocabulary: &Vocabulary) -> bool {
    row.filled().next().is_some_and(|name| vocabulary.read_name(name).is_value()) && row.has_value()
}

/// As do `Element, Spot 1, Spot 2` and `, Mean, Sigma`, over rows that each start with an element.
fn heads_turned(rows: &[Row], vocabulary: &Vocabulary) -> bool {
    let [header, first, second, ..] = rows else { return false };
    !header.filled().any(is_figure)
        && header.filled().nth(1).is_some()
        && [first, second].iter().all(|row| is_named_row(row, vocabulary))
        && (header.filled().next().is_some_and(is_over_names) || header.filled().skip(1).all(is_statistic))
}

/// How many of the rows between two headers belong to the first. The rest are the titles of the second.
fn length(rows: &[Row], start: &Start, vocabulary: &Vocabulary) -> usize {
    let is_own = |row: &Row| match start.shape {
        Shape::Long(names) => {
            vocabulary.read_name(row.cell(names)).is_value() && row.filled().any(|text| is_value(text) || is_gap(text))
        }
        Shape::Plain => 2 * start.columns.iter().filter(|&&it| is_value(row.cell(it))).count() > start.columns.len(),
        _ => is_named_row(row, vocabulary),
    };
    let mut length = rows.iter().rposition(is_own).unwrap_or(0) + 1;
    while let Some(row) = rows.get(length) {
        // A reading with gaps may be the last, but a setting of the next block comes after a blank line or a title.
        let is_next = row.line <= rows[length - 1].line + (rows[1.min(length)].line - rows[0].line).min(2);
        let goes_on = is_next && (row.has_value() || row.filled().skip(1).any(is_gap));
        let is_footer =
            row.filled().next().is_some_and(|text| text.starts_with("All")) && stated_basis([row]).is_some();
        if !(goes_on || is_footer || (is_row_of_statistics(row) && row.has_value())) {
            break;
        }
        length += 1;
    }
    length
}

fn divided(block: Block, vocabulary: &Vocabulary) -> Vec<Block> {
    match block.shape {
        Shape::Turned => sections(block, vocabulary),
        Shape::Headless => vec![block],
        _ => abreast(block, vocabulary),
    }
}

/// A turned table starts again where an element comes a second time, after a row that is not an element's.
fn sections(mut block: Block, vocabulary: &Vocabulary) -> Vec<Block> {
    let mut seen = HashSet::new();
    let mut cuts = Vec::new();
    // After the last element's row and its total; and whether the row before this one was an element's.
    let mut end = 0;
    let mut follows_element = false;
    for (index, row) in block.rows.iter().enumerate() {
        let analyte =
            row.filled().next().and_then(|name| vocabulary.read_name(name).measured()).filter(|_| row.has_value());
        if let Some(analyte) = analyte {
            if !follows_element && seen.contains(&analyte.element) {
                cuts.push(end);
                seen.clear();
            }
            seen.insert(analyte.element);
        }
        follows_element = analyte.is_some();
        if follows_element || (index == end && is_row_of_statistics(row) && row.has_value()) {
            end = index + 1;
        }
    }
    let later = |&cut: &usize| Block::starting_at(0, block.rows.split_off(cut), Shape::Turned);
    let mut blocks: Vec<Block> = cuts.iter().rev().map(later).collect();
    blocks.push(block);
    blocks.reverse();
    blocks
}

/// Tables side by side show as a header that repeats itself. Long ones may share their column of names.
fn abreast(block: Block, vocabulary: &Vocabulary) -> Vec<Block> {
    let Some(header) = block.rows.first().filter(|header| header.cells.len() <= MAX_COLUMNS) else {
        return vec![block];
    };
    let filled: Vec<usize> = (0..header.cells.len()).filter(|&column| !header.cell(column).is_empty()).collect();
    let period_of = |columns: &[usize]| {
        let period = 1 + columns.iter().skip(1).position(|&column| header.cell(column) == header.cell(columns[0]))?;
        let repeats = (period..columns.len()).all(|at| header.cell(columns[at]) == header.cell(columns[at - period]));
        (repeats && columns.len().is_multiple_of(period) && columns.len() / period <= MOST_ABREAST).then_some(period)
    };
    let is_key = |&column: &usize| !vocabulary.read(header.cell(column)).is_value();
    let has_captions =
        block.titles.last().is_some_and(|title| title.filled().nth(1).is_some() && value_count(title) == 0);
    let first_amount = filled.iter().position(|&column| is_amount(header.cell(column)));
    let (shared, period) = match (block.shape, period_of(&filled), first_amount) {
        (Shape::Long(names), Some(period), _) if filled.contains(&names) => (0, period),
        (Shape::Plain, Some(period), _) if filled[..period].iter().any(is_key) => (0, period),
        (Shape::Long(names), _, Some(first)) if has_captions && names < filled[first] => {
            let Some(period) = period_of(&filled[first..]) else { return vec![block] };
            (first, period)
        }
        _ => return vec![block],
    };
    let common = if shared == 0 { 0..0 } else { 0..filled[shared] };
    let edges: Vec<usize> = filled[shared..].iter().step_by(period).copied().collect();
    let part = |(index, &left): (usize, &usize)| {
        let right = edges.get(index + 1).copied().unwrap_or(header.cells.len());
        let cut = |row: &Row| Row::new(row.line, common.clone().chain(left..right).map(|column| row.cell(column)));
        let caption = block.titles.last().map(|row| Row::new(row.line, (left..right).map(|column| row.cell(column))));
        let above = block
            .titles
            .iter()
            .rev()
            .skip(usize::from(has_captions))
            .take(8)
            .rev()
            .map(|row| Row::new(row.line, row.filled().take(8)));
        let is_filled = |row: &Row| row.texts().skip(common.len()).any(|text| !text.is_empty());
        Block {
            titles: above.chain(caption.filter(|row| has_captions && row.filled().next().is_some())).collect(),
            rows: block.rows.iter().filter(|row| row.cells.len() > left).map(cut).filter(is_filled).collect(),
            shape: match block.shape {
                Shape::Long(names) if shared == 0 => Shape::Long(names - edges[0]),
                shape => shape,
            },
            shares_lines: true,
        }
    };
    edges.iter().enumerate().map(part).collect()
}
