//! Two columns that give the same thing.

use super::set::Columns;
use crate::measure::ImportReport;
use crate::measure::question::{Answer, Choice, Effect, Question};
use crate::measure::table::cells::Table;
use crate::measure::table::header::{Header, Role};

pub(super) fn drop_repeats(columns: &mut Columns, table: &Table, report: &mut ImportReport) {
    let is_empty = |column: usize| table.rows.iter().all(|row| row.cell(column).is_empty());
    let mut disputes: Vec<Vec<usize>> = Vec::new();
    let mut has_dropped_normalised = false;
    for first in 0..columns.headers.len() {
        let header = columns.headers[first];
        if matches!(header.role, Role::Unused | Role::Error | Role::Auxiliary(_) | Role::Unclear) {
            continue;
        }
        let is_twin = |&column: &usize| {
            let other = &columns.headers[column];
            // `FeOT` beside `FeO` is no repeat: it counts the `Fe2O3` too.
            let kind = |it: &Header| (it.role, it.qualifiers.is_error, it.is_whole_metal);
            kind(other) == kind(&header)
        };
        let all: Vec<usize> = (first..columns.headers.len()).filter(is_twin).collect();
        let mut kept = all.clone();
        if all.len() > 1 && (header.is_value() || header.is_position()) {
            prefer(&mut kept, |column| columns.headers[column].is_given);
            prefer(&mut kept, |column| !is_empty(column));
            prefer(&mut kept, |column| !columns.headers[column].qualifiers.is_of_oxide);
            prefer(&mut kept, |column| !columns.headers[column].is_mean);
            // Normalising hides the low total of a pore or a scratch.
            has_dropped_normalised |= prefer(&mut kept, |column| !columns.headers[column].qualifiers.is_normalised);
            // Columns that do not vary may agree by chance.
            let are_copies =
                table.rows.iter().all(|row| kept.iter().all(|&column| row.cell(column) == row.cell(kept[0])))
                    && table.rows.windows(2).any(|pair| pair[0].cell(kept[0]) != pair[1].cell(kept[0]));
            if kept.len() > 1 && !are_copies && !is_empty(kept[0]) {
                disputes.push(kept.clone());
            }
        }
        all.iter().filter(|&&column| column != kept[0]).for_each(|&column| columns.headers[column].role = Role::Unused);
    }
    if has_dropped_normalised {
        report.notes.push("Values are read as measured, and not normalised, so that a low total shows.".to_owned());
    }
    report.questions.extend(question_on(&disputes, table));
}

/// Keeps those that are better, if any is. Says whether that left any out.
fn prefer(columns: &mut Vec<usize>, is_better: impl Fn(usize) -> bool) -> bool {
    let better: Vec<usize> = columns.iter().copied().filter(|&column| is_better(column)).collect();
    let is_choice = (1..columns.len()).contains(&better.len());
    if is_choice {
        *columns = better;
    }
    is_choice
}

/// One question for them all, since a table that repeats one element usually repeats every one.
fn question_on(disputes: &[Vec<usize>], table: &Table) -> Option<Question> {
    let example = disputes.first()?;
    let names = format!("{} and {}", table.name(example[0]), table.name(example[1]));
    let text = match disputes.len() {
        1 => format!("two columns, {names}, give the same thing: leave one out"),
        count => format!("{count} things are each given by several columns, such as {names}: say which to read"),
    };
    let choice = |place: usize| {
        let left_out =
            disputes.iter().flat_map(|twins| twins.iter().filter(|&&it| it != twins[place.min(twins.len() - 1)]));
        let rest = if disputes.len() > 1 { ", and those like it" } else { "" };
        Choice {
            label: format!("Column {}{rest}", example[place] + 1),
            answers: left_out.map(|&column| Answer::column(column, "ignore")).collect(),
        }
    };
    Some(Question::new(Effect::Refuses, text, (0..example.len().min(4)).map(choice)))
}
