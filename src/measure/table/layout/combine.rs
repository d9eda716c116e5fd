//! Makes one table of the several in a sheet, or asks which is meant.

use super::profile::Piece;
use super::stack::{join, stacked};
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::counted;
use crate::measure::question::{Answer, Choice, Effect, Question};
use crate::measure::table::captions::Content;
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
    mut pieces: Vec<Piece>,
    options: &ReadOptions,
    vocabulary: &Vocabulary,
    report: &mut ImportReport,
) -> Result<Table> {
    share_captions(&mut pieces);
    let stacks = grouped(pieces)?.into_iter().map(|group| stacked(group, vocabulary));
    let tables: Vec<(usize, Piece)> = (1..).zip(stacks.collect::<Result<Vec<_>>>()?).collect();
    let numbers = match &options.tables[..] {
        [] => likely_numbers(&tables, report),
        given => given.to_vec(),
    };
    if let Some(number) = numbers.iter().find(|number| !(1..=tables.len()).contains(number)) {
        let cause = format!("there is no table {number}: the sheet has {}", counted(tables.len(), "table"));
        return Err(Error::new(cause).settled_by(&[ErrorSetting::Tables], "--table N"));
    }
    let (chosen, others): (Vec<_>, Vec<_>) = tables.into_iter().partition(|(number, _)| numbers.contains(number));
    let chosen: Vec<Piece> = chosen.into_iter().map(|(_, piece)| piece).collect();
    if !chosen.iter().all(|piece| can_be_stacked(&chosen[0], piece)) {
        let cause =
            "these tables differ in their units or their positions, and cannot be read as one: import each alone";
        return Err(Error::new(cause).settled_by(&[ErrorSetting::Tables], "--table N"));
    }
    let mut piece = stacked(chosen, vocabulary)?;
    let relations: Vec<Relation> = others.iter().map(|(_, other)| relation(&piece, other)).collect();
    for ((number, other), relation) in others.iter().zip(relations) {
        if relation == Relation::Completes {
            join(&mut piece, other)?;
            report
                .notes
                .push(format!("Table {number} ({}) is read beside the values of the same spots.", described(other)));
            continue;
        }
        // The file's own title stands above its first table, even if that is one of settings.
        if other.line() < piece.line() && !other.has_likely_total() && other.kind.content == Content::Values {
            piece.table.stated = piece.table.stated.or(other.table.stated);
        }
        report.notes.push(format!("Table {number} ({}) is not read.", described(other)));
    }
    report.notes.append(&mut piece.table.notes);
    Ok(piece.table)
}

/// A table with no caption goes on with the one before, as on a new page. The last footer speaks for those that have none.
fn share_captions(pieces: &mut [Piece]) {
    for index in 1..pieces.len() {
        let (before, piece) = (&pieces[index - 1], &pieces[index]);
        let says_nothing =
            piece.kind.stated.is_none() && piece.kind.content == Content::Values && !piece.kind.is_normalised;
        let is_same_spots = piece.identity.is_some() && piece.has_same_spots(before);
        let is_twin = is_same_spots && piece.subjects().eq(before.subjects()) && !have_like_captions(before, piece);
        if says_nothing && !is_twin && (is_same_spots || have_like_totals(before, piece)) && before.footer.is_none() {
            let (kind, stated) = (before.kind, before.table.stated);
            let goes_on = have_like_totals(before, piece) && before.holds_readings() == piece.has_likely_total();
            let piece = &mut pieces[index];
            piece.table.stated = stated.or(piece.table.stated);
            piece.kind.stated = kind.stated;
            if goes_on && piece.caption.is_empty() {
                piece.kind.content = kind.content;
                piece.kind.is_normalised = kind.is_normalised;
            }
        }
    }
    if let Some((last, earlier)) = pieces.split_last_mut()
        && last.footer.is_some_and(|footer| footer.is_sure)
        && earlier.iter().all(|piece| piece.kind.stated.is_none())
    {
        for piece in earlier {
            piece.table.stated = last.table.stated;
            piece.kind.stated = last.kind.stated;
        }
    }
}

fn grouped(pieces: Vec<Piece>) -> Result<Vec<Vec<Piece>>> {
    let mut groups: Vec<Vec<Piece>> = Vec::new();
    for piece in pieces {
        match groups.iter().rposition(|group| goes_on_with(&group[0], &piece)) {
            Some(group) => groups[group].push(piece),
            None if groups.len() == MAX_TABLES => return Err(too_large(&format!("{MAX_TABLES} tables in a sheet"))),
            None => groups.push(vec![piece]),
        }
    }
    Ok(groups)
}

/// Whether their rows would mean the same under one header.
fn can_be_stacked(first: &Piece, piece: &Piece) -> bool {
    let positions = |piece: &Piece| {
        let headers = piece.headers.iter().filter(|header| header.is_position());
        Vec::from_iter(headers.map(|header| (header.role, header.length)))
    };
    let is_of_materials = |piece: &Piece| piece.subjects().any(|role| matches!(role, Role::Component(_)));
    let terms = |piece: &Piece| (piece.kind.marked, piece.kind.basis(), piece.kind.scale);
    terms(first) == terms(piece)
        && positions(first) == positions(piece)
        && (piece.is_long || is_of_materials(first) == is_of_materials(piece))
}

fn goes_on_with(first: &Piece, piece: &Piece) -> bool {
    let is_alike = (first.kind.content, first.kind.is_normalised) == (piece.kind.content, piece.kind.is_normalised)
        && first.readings.is_empty() == piece.readings.is_empty()
        && first.is_long == piece.is_long
        && can_be_stacked(first, piece);
    let has_same_columns = || first.subjects().eq(piece.subjects());
    match () {
        () if !is_alike => false,
        () if piece.is_long => true,
        // Two lines may both number their points from 1. With other captions, they may be the same spots twice over.
        () if piece.has_same_spots(first) && !piece.has_positions() => {
            has_same_columns() && have_like_totals(first, piece) && have_like_captions(first, piece)
        }
        () if piece.has_same_spots(first) => has_same_columns() && have_like_totals(first, piece),
        () if piece.has_positions() => true,
        () => first.identity.is_some() == piece.identity.is_some() && have_like_totals(first, piece),
    }
}

fn have_like_totals(a: &Piece, b: &Piece) -> bool {
    a.total.zip(b.total).is_none_or(|(a, b)| a <= 2.0 * b && b <= 2.0 * a)
}

/// As have `Line 1` and `Line 2`, or any caption and none.
fn have_like_captions(first: &Piece, later: &Piece) -> bool {
    let letters = |piece: &Piece| piece.caption.replace(|c: char| !c.is_alphabetic(), "");
    later.caption.is_empty() || letters(first) == letters(later)
}

fn relation(piece: &Piece, other: &Piece) -> Relation {
    let is_same_spots = piece.has_same_spots(other);
    let is_same_basis = other.kind.basis().is_none() || other.kind.basis() == piece.kind.basis();
    let is_shared = |role: Role| piece.subjects().any(|own| own == role);
    let is_other_terms = piece.kind.basis().zip(other.kind.basis()).is_some_and(|(a, b)| a != b)
        || (other.kind.basis() == Some(ValueBasis::Atomic) && piece.kind.basis().is_none())
        || piece.kind.is_normalised != other.kind.is_normalised;
    let restates_metals = piece.has_oxides() != other.has_oxides()
        && other.headers.iter().filter_map(|it| it.measured()).any(|analyte| {
            piece.headers.iter().filter_map(|it| it.measured()).any(|own| own.element == analyte.element)
        });
    match other.kind.content {
        _ if other.readings.is_empty() => Relation::Needless,
        Content::Errors if is_same_spots && is_same_basis => Relation::Completes,
        Content::Errors | Content::Auxiliary(_) if is_same_spots || !other.holds_readings() => Relation::Needless,
        Content::Values if is_same_spots && (is_other_terms || restates_metals) && piece.may_be_restated_by(other) => {
            Relation::Needless
        }
        Content::Values
            if is_same_spots && other.identity.is_some() && is_same_basis && !other.subjects().any(is_shared) =>
        {
            Relation::Completes
        }
        // Settings such as the voltage for each element stand above the readings.
        _ if other.line() < piece.line()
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
fn likely_numbers(tables: &[(usize, Piece)], report: &mut ImportReport) -> Vec<usize> {
    let Some((number, best)) = tables.iter().rev().max_by_key(|(_, piece)| piece.rank()) else { return vec![1] };
    let rivals = tables.iter().filter(|(own, other)| own != number && relation(best, other) == Relation::Rival);
    let rivals: Vec<&(usize, Piece)> = rivals.collect();
    if rivals.is_empty() {
        return vec![*number];
    }
    let single = |number: usize, piece| {
        Choice::new(format!("Table {number}: {}", described(piece)), Answer::Tables(vec![number]))
    };
    let mut choices = vec![single(*number, best)];
    choices.extend(rivals.iter().map(|(number, piece)| single(*number, piece)));
    let mut likely = vec![*number];
    if rivals.iter().all(|(_, other)| can_be_stacked(best, other)) {
        let mut all: Vec<usize> = rivals.iter().map(|(number, _)| *number).chain([*number]).collect();
        all.sort_unstable();
        let is_twin =
            |other: &Piece| other.table.header.texts().eq(best.table.header.texts()) && have_like_totals(best, other);
        let are_twins = rivals.iter().all(|(_, other)| is_twin(other));
        let together = Choice::new("All of them, one after another", Answer::Tables(all.clone()));
        choices.insert(if are_twins { 0 } else { choices.len() }, together);
        likely = if are_twins { all } else { likely };
    }
    let all = tables.iter().filter(|(own, _)| own == number || rivals.iter().any(|(rival, _)| rival == own));
    let names: Vec<String> = all.take(6).map(|(number, piece)| format!("{number} ({})", described(piece))).collect();
    let text = format!("several tables may hold the readings: {}", names.join(", "));
    report.questions.push(Question::new(Effect::DoubtsAll, text, choices));
    likely
}

fn described(piece: &Piece) -> String {
    let caption = Some(&piece.caption).filter(|it| !it.is_empty()).map(|it| format!("`{}`, ", shortened(it)));
    let rows = if piece.readings.is_empty() { "no readings".to_owned() } else { counted(piece.readings.len(), "row") };
    format!("{}{rows} from line {}", caption.unwrap_or_default(), piece.line())
}
