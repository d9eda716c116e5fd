//! Puts tables together: one under another, or one beside another.

use indexmap::IndexMap;

use super::profile::{Subtable, headers_of, is_subject, is_whole, total_of};
use crate::base::error::Result;
use crate::measure::table::captions::{TableContent, stated_basis};
use crate::measure::table::cells::{Table, check_width};
use crate::measure::table::header::{Header, Role, Vocabulary};
use crate::measure::table::limits::{MAX_COLUMNS, too_large};
use crate::measure::table::qualifiers::Qualifiers;
use crate::measure::table::sheet::{Budget, Row, shortened};
use crate::measure::table::words::words;

/// The readings of each in turn. A column goes by what its header means, so each element stays with its own spot.
pub(super) fn stacked(mut subtables: Vec<Subtable>, vocabulary: &Vocabulary) -> Result<Subtable> {
    if subtables.len() == 1 {
        let mut only = subtables.remove(0);
        if only.table.lists_what_was_found {
            fill_undetected(&mut only.table, vocabulary);
        }
        return Ok(only);
    }
    let Subtable { kind, is_long, .. } = subtables[0];
    let caption = subtables[0].caption.clone();
    let Table { separator, stated, has_intensities, .. } = subtables[0].table;
    let mut table = Table { separator, stated, has_intensities, ..Table::default() };
    table.header.line = subtables[0].line();
    // The caption of a table of one spot is the name of that spot.
    let has_captions =
        is_long && subtables.iter().all(|subtable| subtable.identity.is_none() && !subtable.caption.is_empty());
    let mut columns: IndexMap<(String, usize), String> = IndexMap::new();
    let is_labelled = has_captions && stated_basis([&Row::new(0, [&caption])]).is_none();
    let mut labels = Vec::new();
    let mut budget = Budget::default();
    table.notes.push(format!("The file's {} tables are read as one.", subtables.len()));
    for subtable in subtables {
        let line = subtable.line();
        let Subtable { table: own, headers, caption, readings, .. } = subtable;
        readings.iter().try_for_each(|&index| check_width(&own, &own.rows[index]))?;
        let places = places_of(&own.header, &headers, &mut columns);
        if columns.len() > MAX_COLUMNS {
            return Err(too_large(&format!("{MAX_COLUMNS} columns")));
        }
        table.shares_lines |= own.shares_lines || own.turned.is_some();
        table.doubt = table.doubt.or(own.doubt);
        table.titles.extend(own.titles);
        table.unnamed.extend(own.unnamed);
        for note in own.notes {
            table.notes.extend((table.notes.len() < 20 && !table.notes.contains(&note)).then_some(note));
        }
        for row in own.rows {
            budget.spend(1, columns.len())?;
            let mut cells = vec![""; columns.len()];
            places.iter().zip(row.texts()).for_each(|(&place, text)| cells[place] = text);
            labels.extend(is_labelled.then(|| shortened(&caption)));
            table.rows.push(Row::new(if own.turned.is_some() { line } else { row.line }, cells));
        }
    }
    table.header = Row::new(table.header.line, columns.values());
    // Last, so that a column has the number that it would have in one of the tables alone.
    table.header.cells.extend(is_labelled.then_some("Label"));
    for (row, label) in table.rows.iter_mut().zip(&labels) {
        budget.spend(0, columns.len() - row.cells.len())?;
        row.cells.extend(std::iter::repeat_n("", columns.len() - row.cells.len()).chain([label.as_str()]));
    }
    // Rows are as wide as the header was when they came, and their own widths have been checked.
    table.is_rebuilt = true;
    if is_long {
        fill_undetected(&mut table, vocabulary);
    }
    let stated = table.stated;
    let mut whole = Subtable::of(table, is_long, vocabulary);
    whole.table.stated = stated;
    whole.table.has_intensities = has_intensities;
    Ok(Subtable { kind, caption, ..whole })
}

/// The place of each of a table's columns among all of them, to which it adds those that are new.
fn places_of(texts: &Row, headers: &[Header], columns: &mut IndexMap<(String, usize), String>) -> Vec<usize> {
    let mut counts: IndexMap<String, usize> = IndexMap::new();
    let place = |(text, header): (&str, &Header)| {
        let meaning = match header.role {
            Role::Component(_) | Role::Element(_) => {
                format!("{:?} {:?}", header.role, Qualifiers { has_line: false, ..header.qualifiers })
            }
            Role::Label | Role::Serial => format!("{:?}", header.role),
            _ => format!(" {}", text.to_lowercase()),
        };
        let count = counts.entry(meaning.clone()).or_default();
        *count += 1;
        let entry = columns.entry((meaning, *count));
        let place = entry.index();
        entry.or_insert_with(|| text.to_owned());
        place
    };
    texts.texts().zip(headers).map(place).collect()
}

/// An instrument lists for each spot the elements that it found. If those make up the whole, there is none of the others.
fn fill_undetected(table: &mut Table, vocabulary: &Vocabulary) {
    let headers = headers_of(table, vocabulary);
    let mut is_filled = false;
    for row in table.rows.iter_mut().filter(|row| total_of(row, &headers).is_some_and(|total| is_whole(total, 0.05))) {
        let is_unlisted = |column: usize| headers[column].measured().is_some() && row.cell(column).is_empty();
        if (0..headers.len()).any(is_unlisted) {
            *row = Row::new(row.line, (0..headers.len()).map(|it| if is_unlisted(it) { "n.d." } else { row.cell(it) }));
            is_filled = true;
        }
    }
    let note = "An element that is not listed for a spot whose total is whole counts as not detected.";
    table.notes.extend(is_filled.then(|| note.to_owned()));
}

/// Adds the errors or the further elements of a table of the same spots.
pub(super) fn join(subtable: &mut Subtable, other: &Subtable) -> Result<()> {
    let table = &mut subtable.table;
    subtable.readings.iter().try_for_each(|&index| check_width(table, &table.rows[index]))?;
    other.readings.iter().try_for_each(|&index| check_width(&other.table, &other.table.rows[index]))?;
    let columns: Vec<usize> = (0..other.headers.len()).filter(|&column| is_subject(&other.headers[column])).collect();
    let width = table.header.cells.len();
    if width + columns.len() > MAX_COLUMNS {
        return Err(too_large(&format!("{MAX_COLUMNS} columns")));
    }
    let is_understood = Qualifiers::of(&words(&other.caption)).is_some_and(|it| it.is_error);
    let header = |&column: &usize| match other.table.header.cell(column) {
        text if other.kind.content != TableContent::Errors || other.headers[column].qualifiers.is_error => {
            text.to_owned()
        }
        text if is_understood => format!("{text} {}", other.caption),
        text => format!("{text} error"),
    };
    table.header.cells.extend(columns.iter().map(header));
    for (&own, &others) in subtable.readings.iter().zip(&other.readings) {
        let row = &table.rows[own];
        let added = columns.iter().map(|&column| other.table.rows[others].cell(column));
        table.rows[own] = Row::new(row.line, (0..width).map(|column| row.cell(column)).chain(added));
    }
    table.is_rebuilt = true;
    Ok(())
}
