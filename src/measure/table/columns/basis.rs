//! What the values are shares of: weight is used where a file has atomic per cent too, and volume where it has weight too.

use super::set::Columns;
use crate::measure::question::{Answer, Choice, Effect, Question};
use crate::measure::table::cells::Table;
use crate::measure::table::header::{Header, Role};
use crate::measure::{ImportReport, ReadOptions, ValueBasis};
use crate::part::Part;

pub(super) fn choose(
    columns: &mut Columns,
    table: &Table,
    options: &ReadOptions,
    part: &Part,
    report: &mut ImportReport,
) {
    // Before any column is dropped, or its error would pass for that of the one before.
    for column in 1..columns.headers.len() {
        let before = columns.headers[column - 1];
        let header = &mut columns.headers[column];
        if header.role == Role::Error && before.is_value() {
            header.role = before.role;
            header.follows = before.qualifiers.basis;
        }
    }
    let is_solid = |header: &Header| header.is_value() && header.role != Role::Component(part.void());
    let of_elements = columns.has_elements();
    let order =
        if of_elements { [ValueBasis::Weight, ValueBasis::Atomic] } else { [ValueBasis::Volume, ValueBasis::Weight] };
    let marked = order
        .into_iter()
        .find(|&basis| columns.headers.iter().any(|it| is_solid(it) && it.qualifiers.basis == Some(basis)));
    let is_marked = |header: &&Header| header.is_value() && marked.is_some() && header.qualifiers.basis == marked;
    let with_mark: Vec<Role> = columns.headers.iter().filter(is_marked).map(|it| it.role).collect();
    for header in &mut columns.headers {
        let is_dropped = match header.qualifiers.basis.or(header.follows) {
            _ if header.role == Role::Component(part.void()) => false,
            _ if !matches!(header.role, Role::Component(_) | Role::Element(_)) => false,
            Some(basis) => marked.is_some_and(|marked| basis != marked),
            None => header.is_value() && with_mark.contains(&header.role),
        };
        if is_dropped {
            // It may be the only column that gives its element.
            header.role = if header.measured().is_some() { Role::Unclear } else { Role::Unused };
        }
    }

    if marked.is_none() {
        report.questions.extend(question_on_contradiction(columns, table, options, part));
    }
    let known = marked.or(options.basis);
    let stated = table.stated.filter(|_| known.is_none());
    let elements = || columns.headers.iter().filter(|header| header.measured().is_some());
    let weighed = match () {
        () if elements().any(|it| it.qualifiers.is_concentration) => Some("Concentrations"),
        () if elements().any(|it| it.measured().is_some_and(|analyte| analyte.is_oxide())) => Some("Oxides"),
        () => None,
    };
    if let Some(stated) = stated.filter(|it| !it.is_sure) {
        let others = order.into_iter().filter(|&basis| basis != stated.basis);
        report.questions.push(Question::new(
            Effect::DoubtsAll,
            format!("only what may be a sample's name says that the values are in {} per cent", stated.basis),
            [stated.basis].into_iter().chain(others).map(Choice::basis),
        ));
    }
    if known.is_none() && stated.is_none() && columns.find(Role::Units).is_none() {
        report.notes.extend(weighed.map(|things| format!("{things} are taken to be by weight (--basis).")));
    }
    let basis = known.or(stated.map(|it| it.basis)).or(weighed.map(|_| ValueBasis::Weight));
    for header in columns.headers.iter_mut().filter(|header| is_solid(header)) {
        header.is_basis_assumed = header.qualifiers.basis.is_none() && known.is_none() && stated.is_none();
        header.qualifiers.basis = header.qualifiers.basis.or(basis);
    }
}

/// One setting may have been given for several files, or kept from the last, so it does not overrule what this one says.
fn question_on_contradiction(columns: &Columns, table: &Table, options: &ReadOptions, part: &Part) -> Option<Question> {
    let given = options.basis?;
    let stated = table.stated.filter(|it| it.is_sure && it.basis != given)?.basis;
    let as_given = |column: usize| match columns.headers[column].role {
        Role::Element(analyte) => Some(Answer::column(column, &format!("{analyte} {given}"))),
        Role::Component(it) if it != part.void() => {
            Some(Answer::column(column, &format!("{} {given}", part.component_name(it))))
        }
        _ => None,
    };
    let answers: Vec<Answer> = columns.values().filter_map(as_given).collect();
    let text = format!("the file says that its values are in {stated} per cent, and the setting says {given}");
    let overruled = Choice { label: format!("{}, whatever the file says", Choice::basis(given).label), answers };
    (!overruled.answers.is_empty()).then(|| Question::new(Effect::DoubtsAll, text, [Choice::basis(stated), overruled]))
}
