//! Makes one table of the several in a sheet, or asks which is meant.

use super::profile::Subtable;
use super::stack::{join, stacked};
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::counted;
use crate::measure::question::{Answer, Choice, Effect, Question};
use crate::measure::table::captions::TableContent;
use crate::measure::table::cells::Table;
use crate::measure::table::header::{Role, Vocabulary};
use crate::measure::table::limits::{MAX_TABLES, too_large};
use crate::measure::table::sheet::shortened;
use crate::measure::{ImportReport, ReadOptions, ValueBasis};

/// What a table is to the one that is read.
#[derive(Clone, Copy, PartialEq)]
enum Relation {
    /// Its errors, or more of its elements.
    Completes,
    /// The same spots in other terms, or no readings at all.
    Needless,
    /// Other readings, which the user may want instead or as well.
    Rival,
}

pub(super) fn combine(
    subtables: Vec<Subtable>,
    options: &ReadOptions,
    vocabulary: &Vocabulary,
    report: &mut ImportReport,
) -> Result<Vec<Table>> {
    let mut subtables = unwrapped(subtables, vocabulary)?;
    share_captions(&mut subtables);
    let stacks = grouped(subtables)?.into_iter().map(|group| stacked(group, vocabulary));
    let tables: Vec<(usize, Subtable)> = (1..).zip(stacks.collect::<Result<Vec<_>>>()?).collect();
    let numbers = match &options.tables[..] {
        [] => likely_numbers(&tables, options, report),
        given => given.to_vec(),
    };
    if let Some(number) = numbers.iter().find(|number| !(1..=tables.len()).contains(number)) {
        let cause = format!("there is no table {number}: the sheet has {}", counted(tables.len(), "table"));
        return Err(Error::new(cause).settled_by(&[ErrorSetting::Tables], "--table N"));
    }
    let (chosen, others): (Vec<_>, Vec<_>) = tables.into_iter().partition(|(number, _)| numbers.contains(number));
    let chosen: Vec<Subtable> = chosen.into_iter().map(|(_, subtable)| subtable).collect();
    let mut read = if chosen.iter().all(|subtable| can_be_stacked(&chosen[0], subtable)) {
        vec![stacked(chosen, vocabulary)?]
    } else if chosen.iter().all(|subtable| places_itself(subtable, options)) {
        report.notes.push(format!("{} tables are read in turn, each in its own units.", chosen.len()));
        chosen
    } else {
        let cause =
            "these tables differ in their units or their positions, and cannot be read as one: import each alone";
        return Err(Error::new(cause).settled_by(&[ErrorSetting::Tables], "--table N"));
    };
    let completed = |other: &Subtable| read.iter().position(|own| relation(own, other) == Relation::Completes);
    let completed: Vec<Option<usize>> = others.iter().map(|(_, other)| completed(other)).collect();
    for ((number, other), completed) in others.iter().zip(completed) {
        if let Some(place) = completed {
            join(&mut read[place], other)?;
            report
                .notes
                .push(format!("Table {number} ({}) is read beside the values of the same spots.", described(other)));
            continue;
        }
        // The file's own title stands above its first table, even if that is one of settings.
        let first = &mut read[0];
        if other.line() < first.line() && !other.has_likely_total() && other.kind.content == TableContent::Values {
            first.table.stated = first.table.stated.or(other.table.stated);
        }
        report.notes.push(format!("Table {number} ({}) is not read.", described(other)));
    }
    read.iter_mut().for_each(|subtable| report.notes.append(&mut subtable.table.notes));
    Ok(read.into_iter().map(|subtable| subtable.table).collect())
}

/// Whether its readings are placed by its own columns, whatever other tables are read.
fn places_itself(subtable: &Subtable, options: &ReadOptions) -> bool {
    subtable.has_positions() && !options.placement.is_by_order()
}

/// A spark spectrometer's printout wraps each sample's elements over several blocks, with no title between them.
fn unwrapped(subtables: Vec<Subtable>, vocabulary: &Vocabulary) -> Result<Vec<Subtable>> {
    if subtables.len() <= 2 {
        return Ok(subtables);
    }
    let mut whole: Vec<Subtable> = Vec::new();
    for next in subtables {
        let may_go_on = next.table.titles.is_empty() && next.kind.content == TableContent::Values && !next.is_long;
        match whole.pop_if(|last| may_go_on && relation(last, &next) == Relation::Completes) {
            Some(mut last) => {
                join(&mut last, &next)?;
                whole.push(Subtable::of(last.table, last.is_long, vocabulary));
            }
            None => whole.push(next),
        }
    }
    Ok(whole)
}

/// A table with no caption goes on with the one before, as on a new page. The last footer speaks for those that have none.
fn share_captions(subtables: &mut [Subtable]) {
    for index in 1..subtables.len() {
        let (before, subtable) = (&subtables[index - 1], &subtables[index]);
        let says_nothing = subtable.kind.stated.is_none()
            && subtable.kind.content == TableContent::Values
            && !subtable.kind.is_normalised;
        let is_same_spots = subtable.identity.is_some() && subtable.has_same_spots(before);
        let is_twin =
            is_same_spots && subtable.subjects().eq(before.subjects()) && !have_like_captions(before, subtable);
        if says_nothing && !is_twin && (is_same_spots || have_like_totals(before, subtable)) && before.footer.is_none()
        {
            let (kind, stated) = (before.kind, before.table.stated);
            let goes_on = have_like_totals(before, subtable) && before.holds_readings() == subtable.has_likely_total();
            let subtable = &mut subtables[index];
            subtable.table.stated = stated.or(subtable.table.stated);
            subtable.kind.stated = kind.stated;
            if goes_on && subtable.caption.is_empty() {
                subtable.kind.content = kind.content;
                subtable.kind.is_normalised = kind.is_normalised;
            }
        }
    }
    if let Some((last, earlier)) = subtables.split_last_mut()
        && last.footer.is_some_and(|footer| footer.is_sure)
        && earlier.iter().all(|subtable| subtable.kind.stated.is_none())
    {
        for subtable in earlier {
            subtable.table.stated = last.table.stated;
            subtable.kind.stated = last.kind.stated;
        }
    }
}

fn grouped(subtables: Vec<Subtable>) -> Result<Vec<Vec<Subtable>>> {
    let mut groups: Vec<Vec<Subtable>> = Vec::new();
    for subtable in subtables {
        match groups.iter().rposition(|group| goes_on_with(&group[0], &subtable)) {
            Some(group) => groups[group].push(subtable),
            None if groups.len() == MAX_TABLES => return Err(too_large(&format!("{MAX_TABLES} tables in a sheet"))),
            None => groups.push(vec![subtable]),
        }
    }
    Ok(groups)
}

/// Whether their rows would mean the same under one header.
fn can_be_stacked(first: &Subtable, subtable: &Subtable) -> bool {
    let positions = |subtable: &Subtable| {
        let headers = subtable.headers.iter().filter(|header| header.is_position());
        Vec::from_iter(headers.map(|header| (header.role, header.length)))
    };
    let is_of_materials = |subtable: &Subtable| subtable.subjects().any(|role| matches!(role, Role::Component(_)));
    let terms = |subtable: &Subtable| (subtable.kind.marked, subtable.kind.basis(), subtable.kind.scale);
    terms(first) == terms(subtable)
        && positions(first) == positions(subtable)
        && (subtable.is_long || is_of_materials(first) == is_of_materials(subtable))
}

fn goes_on_with(first: &Subtable, subtable: &Subtable) -> bool {
    let is_alike = (first.kind.content, first.kind.is_normalised)
        == (subtable.kind.content, subtable.kind.is_normalised)
        && first.readings.is_empty() == subtable.readings.is_empty()
        && first.is_long == subtable.is_long
        && can_be_stacked(first, subtable);
    let has_same_columns = || first.subjects().eq(subtable.subjects());
    match () {
        () if !is_alike => false,
        () if subtable.is_long => true,
        // Two lines may both number their points from 1. With other captions, they may be the same spots twice over.
        () if subtable.has_same_spots(first) && !subtable.has_positions() => {
            has_same_columns() && have_like_totals(first, subtable) && have_like_captions(first, subtable)
        }
        () if subtable.has_same_spots(first) => has_same_columns() && have_like_totals(first, subtable),
        () if subtable.has_positions() => true,
        () => first.identity.is_some() == subtable.identity.is_some() && have_like_totals(first, subtable),
    }
}

fn have_like_totals(a: &Subtable, b: &Subtable) -> bool {
    a.total.zip(b.total).is_none_or(|(a, b)| a <= 2.0 * b && b <= 2.0 * a)
}

/// As have `Line 1` and `Line 2`, or any caption and none.
fn have_like_captions(first: &Subtable, later: &Subtable) -> bool {
    let letters = |subtable: &Subtable| subtable.caption.replace(|c: char| !c.is_alphabetic(), "");
    later.caption.is_empty() || letters(first) == letters(later)
}

fn relation(subtable: &Subtable, other: &Subtable) -> Relation {
    let is_same_spots = subtable.has_same_spots(other);
    let is_same_basis = other.kind.basis().is_none() || other.kind.basis() == subtable.kind.basis();
    let is_shared = |role: Role| subtable.subjects().any(|own| own == role);
    let is_other_terms = subtable.kind.basis().zip(other.kind.basis()).is_some_and(|(a, b)| a != b)
        || (other.kind.basis() == Some(ValueBasis::Atomic) && subtable.kind.basis().is_none())
        || subtable.kind.is_normalised != other.kind.is_normalised;
    let restates_metals = subtable.has_oxides() != other.has_oxides()
        && other.headers.iter().filter_map(|it| it.measured()).any(|analyte| {
            subtable.headers.iter().filter_map(|it| it.measured()).any(|own| own.element == analyte.element)
        });
    match other.kind.content {
        _ if other.readings.is_empty() => Relation::Needless,
        TableContent::Errors if is_same_spots && is_same_basis => Relation::Completes,
        TableContent::Errors | TableContent::Auxiliary(_) if is_same_spots || !other.holds_readings() => {
            Relation::Needless
        }
        TableContent::Values
            if is_same_spots && (is_other_terms || restates_metals) && subtable.may_be_restated_by(other) =>
        {
            Relation::Needless
        }
        TableContent::Values
            if is_same_spots && other.identity.is_some() && is_same_basis && !other.subjects().any(is_shared) =>
        {
            Relation::Completes
        }
        // Settings such as the voltage for each element stand above the readings.
        _ if other.line() < subtable.line()
            && !other.has_likely_total()
            && !other.has_positions()
            && other.kind.marked.is_none() =>
        {
            Relation::Needless
        }
        _ => Relation::Rival,
    }
}

/// The likeliest table, and those that are like it. If there is any choice, the user is asked.
fn likely_numbers(tables: &[(usize, Subtable)], options: &ReadOptions, report: &mut ImportReport) -> Vec<usize> {
    let Some((number, best)) = tables.iter().rev().max_by_key(|(_, subtable)| subtable.rank()) else { return vec![1] };
    let rivals = tables.iter().filter(|(own, other)| own != number && relation(best, other) == Relation::Rival);
    let rivals: Vec<&(usize, Subtable)> = rivals.collect();
    if rivals.is_empty() {
        return vec![*number];
    }
    let single = |number: usize, subtable| {
        Choice::new(format!("Table {number}: {}", described(subtable)), Answer::Tables(vec![number]))
    };
    let mut choices = vec![single(*number, best)];
    choices.extend(rivals.iter().map(|(number, subtable)| single(*number, subtable)));
    let mut likely = vec![*number];
    let are_placed = places_itself(best, options) && rivals.iter().all(|(_, other)| places_itself(other, options));
    let can_join = are_placed || rivals.iter().all(|(_, other)| can_be_stacked(best, other));
    if can_join {
        let mut all: Vec<usize> = rivals.iter().map(|(number, _)| *number).chain([*number]).collect();
        all.sort_unstable();
        let is_twin = |other: &Subtable| {
            other.table.header.texts().eq(best.table.header.texts()) && have_like_totals(best, other)
        };
        let is_of_part = |other: &Subtable| are_placed && other.holds_readings() && other.has_likely_total();
        let are_all_meant = rivals.iter().all(|(_, other)| is_twin(other) || is_of_part(other));
        let together = Choice::new("All of them, one after another", Answer::Tables(all.clone()));
        choices.insert(if are_all_meant { 0 } else { choices.len() }, together);
        likely = if are_all_meant { all } else { likely };
    }
    let all = tables.iter().filter(|(own, _)| own == number || rivals.iter().any(|(rival, _)| rival == own));
    let names: Vec<String> =
        all.take(6).map(|(number, subtable)| format!("{number} ({})", described(subtable))).collect();
    let text = format!("several tables may hold the readings: {}", names.join(", "));
    // Readings with positions are of the part, so an answer that leaves them out could pass a bad one.
    let has_likely = likely.len() > 1 || !rivals.iter().any(|(_, other)| other.has_positions());
    report.questions.push(Question { has_likely, ..Question::new(Effect::DoubtsAll, text, choices) });
    likely
}

fn described(subtable: &Subtable) -> String {
    let caption = Some(&subtable.caption).filter(|it| !it.is_empty()).map(|it| format!("`{}`, ", shortened(it)));
    let rows =
        if subtable.readings.is_empty() { "no readings".to_owned() } else { counted(subtable.readings.len(), "row") };
    format!("{}{rows} from line {}", caption.unwrap_or_default(), subtable.line())
}
