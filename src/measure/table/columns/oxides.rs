//! A metal that is given more than once: as itself and as an oxide, or as two oxides.
//!
//! Columns that agree give the same thing twice, and one is read. `FeO` and `Fe2O3` that differ are added up.

use super::set::Columns;
use crate::base::element::Element;
use crate::measure::table::cells::Table;
use crate::measure::table::header::{Header, Role};
use crate::measure::table::sheet::Row;

/// One column may be normalised, and the other not.
const AGREEMENT: f64 = 0.06;
/// In per cent, for rounding.
const LEAST_DIFFERENCE: f64 = 0.05;
/// Less oxygen than this beside oxides, in per cent, is what is left over after theirs.
const MOST_EXCESS_OXYGEN: f64 = 2.0;

pub(super) fn reconcile(columns: &mut Columns, table: &Table, notes: &mut Vec<String>) {
    let is_oxide = |header: &Header| header.measured().is_some_and(|it| it.is_oxide());
    if !columns.headers.iter().any(is_oxide) {
        return;
    }
    let headers = columns.headers.clone();
    let amount = |row: &Row, column: usize| headers[column].per_cent(row.cell(column));
    let metal =
        |row: &Row, column: usize| amount(row, column) * headers[column].measured().map_or(0.0, |it| it.share());
    let agree = |own: usize, others: &[usize]| {
        table.rows.iter().all(|row| {
            let (a, b) = (metal(row, own), others.iter().map(|&other| metal(row, other)).sum::<f64>());
            (a - b).abs() <= AGREEMENT * a.max(b) + LEAST_DIFFERENCE
        })
    };
    let element_of = |column: usize| headers[column].measured().map(|it| it.element);
    let mut dropped: Vec<usize> = Vec::new();
    // Each column of a metal, with those of its oxides that say otherwise.
    let mut disputes: Vec<(usize, Vec<usize>)> = Vec::new();
    for first in columns
        .values()
        .filter(|&it| element_of(it).is_some() && (0..it).all(|before| element_of(before) != element_of(it)))
    {
        let (mut oxides, plain): (Vec<usize>, Vec<usize>) =
            columns.values().filter(|&it| element_of(it) == element_of(first)).partition(|&it| is_oxide(&headers[it]));
        let is_whole = |&own: &usize| {
            let others: Vec<usize> = oxides.iter().copied().filter(|&other| other != own).collect();
            headers[own].is_whole_metal || (!others.is_empty() && !headers[own].is_given && agree(own, &others))
        };
        if let Some(whole) = oxides.iter().copied().find(is_whole) {
            dropped.extend(oxides.iter().filter(|&&oxide| oxide != whole));
            oxides = vec![whole];
        }
        match plain.first() {
            Some(&plain) if !oxides.is_empty() && agree(plain, &oxides) => dropped.extend(oxides),
            Some(&plain) if oxides.iter().any(|&oxide| !headers[oxide].is_given) => disputes.push((plain, oxides)),
            _ => {}
        }
    }

    // Beside a whole analysis in oxides, bare symbols are the ions in a formula.
    let sum = |row: &Row| columns.values().filter(|&it| is_oxide(&headers[it])).map(|it| amount(row, it)).sum::<f64>();
    let whole_rows = table.rows.iter().filter(|row| sum(row) > 85.0).count();
    let has_formulas = disputes.len() > 1 && 2 * whole_rows > table.rows.len();
    for (plain, oxides) in disputes {
        if has_formulas { dropped.push(plain) } else { columns.disputed.extend(oxides) }
    }
    columns.drop_if(|column, _| dropped.contains(&column));
    columns.disputed.iter().for_each(|&column| columns.headers[column].role = Role::Unclear);
    if columns.headers.iter().any(is_oxide) {
        let is_excess = |column: usize| table.rows.iter().all(|row| amount(row, column).abs() < MOST_EXCESS_OXYGEN);
        columns.drop_if(|column, _| element_of(column) == Some(Element::OXYGEN) && (has_formulas || is_excess(column)));
        notes.push(
            "Oxides are read as their metals. Their oxygen is calculated, not measured, and is not used.".to_owned(),
        );
    }
}
