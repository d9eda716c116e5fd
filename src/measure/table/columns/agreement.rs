//! Columns that should give the same composition in other terms: weight beside atomic per cent, or materials beside
//! elements. Only one set is read. If they differ, one of them may be the plan and the other the measurement.

use super::set::Columns;
use crate::base::element::Element;
use crate::base::oxide::Analyte;
use crate::measure::ValueBasis;
use crate::measure::question::{Answer, Choice, Effect, Question};
use crate::measure::table::captions::is_row_of_statistics;
use crate::measure::table::cells::Table;
use crate::measure::table::header::{Header, Role};
use crate::measure::table::sheet::Row;
use crate::part::{Basis, Part};

/// Of an element's share of the weight. It is what a reading may miss its fit by, unless the user allows more.
const AGREEMENT: f64 = 0.02;
/// In per cent. Columns that add up to less or more than this are no whole composition.
const WHOLE: std::ops::RangeInclusive<f64> = 90.0..=110.0;

/// In proportion to the weight of each element.
type Weights = Vec<(Element, f64)>;
/// `None` for a row that gives no whole composition.
type WeightsOfRow<'a> = Box<dyn Fn(&Row) -> Option<Weights> + 'a>;

/// The columns that give a composition in one way.
struct Version<'a> {
    name: &'static str,
    columns: Vec<usize>,
    weights: WeightsOfRow<'a>,
}

pub(super) fn question(columns: &Columns, table: &Table, part: &Part) -> Option<Question> {
    let versions =
        [of_materials(columns, table, part), of_elements(columns, table, false), of_elements(columns, table, true)];
    let [read, others @ ..] = &Vec::from_iter(versions.into_iter().filter(|it| !it.columns.is_empty()))[..] else {
        return None;
    };
    let (other, row) = others.iter().find_map(|other| {
        let differs = |row: &&Row| (read.weights)(row).zip((other.weights)(row)).is_some_and(|(a, b)| differ(&a, &b));
        Some((other, table.rows.iter().filter(differs).find(|row| !is_row_of_statistics(row))?))
    })?;
    let unit = if table.turned.is_some() { "column" } else { "line" };
    let text = format!(
        "the {} and the {} give different compositions, as in {unit} {}: say which was measured",
        read.name, other.name, row.line
    );
    let choice = |kept: &Version, left_out: &Version| Choice {
        label: format!("The {}", kept.name),
        answers: left_out.columns.iter().map(|&column| Answer::column(column, "ignore")).collect(),
    };
    let choices = [choice(other, read), choice(read, other)];
    Some(Question { has_likely: false, ..Question::new(Effect::DoubtsAll, text, choices) })
}

/// By the shares of the elements that both give, so that neither need be normalised.
fn differ(own: &Weights, others: &Weights) -> bool {
    let beside = |&(element, weight): &(Element, f64)| Some([weight, others.iter().find(|it| it.0 == element)?.1]);
    let pairs: Vec<[f64; 2]> = own.iter().filter_map(beside).collect();
    let [a, b] = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).sum::<f64>());
    // The shares of a few traces are mostly rounding.
    let is_major = a > 0.25 * own.iter().map(|it| it.1).sum::<f64>();
    is_major && pairs.iter().any(|pair| (pair[0] * b - pair[1] * a).abs() > AGREEMENT * a * b)
}

fn of_elements<'a>(columns: &'a Columns, table: &Table, is_atomic: bool) -> Version<'a> {
    let stated = table.stated.map(|it| it.basis);
    let basis = if is_atomic { ValueBasis::Atomic } else { ValueBasis::Weight };
    let is_own = |header: &Header| header.measured().is_some() && header.qualifiers.basis.or(stated) == Some(basis);
    let own: Vec<usize> = columns.values().filter(|&column| is_own(&columns.headers[column])).collect();
    // The first column of each element, where it is given as measured and normalised too, or as an oxide too.
    let mut firsts = Vec::new();
    for (column, analyte) in own.iter().filter_map(|&column| Some((column, columns.headers[column].measured()?))) {
        let is_new = own
            .iter()
            .take_while(|&&it| it < column)
            .all(|&before| columns.headers[before].measured().is_none_or(|earlier| earlier.element != analyte.element));
        firsts.extend(is_new.then_some((column, analyte)));
    }
    // Iron as FeO and as Fe2O3 may be one amount or two, which a later step settles.
    let oxides = |element: Element| {
        let analytes = own.iter().filter_map(|&column| columns.headers[column].measured());
        analytes.filter(|it| it.is_oxide() && it.element == element).count()
    };
    let compared: Vec<bool> = firsts.iter().map(|(_, it)| !it.is_oxide() || oxides(it.element) == 1).collect();
    let weights = move |row: &Row| {
        let amount = |column: usize| columns.headers[column].per_cent(row.cell(column));
        let weight = |&(column, analyte): &(usize, Analyte)| {
            let atoms = if columns.headers[column].is_half_formula { 1.0 } else { f64::from(analyte.atoms) };
            let factor = if is_atomic { atoms * analyte.element.atomic_weight() } else { analyte.share() };
            (analyte.element, factor * amount(column))
        };
        let total: f64 = firsts.iter().map(|&(column, _)| amount(column)).sum();
        let kept = firsts.iter().zip(&compared).filter(|(_, is_compared)| **is_compared);
        WHOLE.contains(&total).then(|| kept.map(|(first, _)| weight(first)).collect())
    };
    let name = if is_atomic { "elements in atomic per cent" } else { "elements in weight per cent" };
    Version { name, columns: own, weights: Box::new(weights) }
}

/// The chemistry that the columns of materials imply. One material that has no column is taken to be the rest.
fn of_materials<'a>(columns: &'a Columns, table: &Table, part: &'a Part) -> Version<'a> {
    let of_material: Vec<Option<usize>> = (0..part.void()).map(|it| columns.find(Role::Component(it))).collect();
    let is_material = |&column: &usize| matches!(columns.headers[column].role, Role::Component(it) if it < part.void());
    let mut own: Vec<usize> = columns.values().filter(is_material).collect();
    // Where all are named like elements, it is not yet known that they are materials.
    if own.iter().all(|&column| columns.headers[column].analyte.is_some()) {
        own.clear();
    }
    let amount = |row: &Row, column: usize| columns.headers[column].per_cent(row.cell(column));
    let is_per_cent = table.rows.iter().any(|row| own.iter().any(|&column| amount(row, column) > 1.1));
    let whole = if is_per_cent { 100.0 } else { 1.0 };
    let marked = own.first().and_then(|&column| columns.headers[column].qualifiers.basis);
    let is_by_volume = marked.map_or(part.basis == Basis::Volume, |basis| basis == ValueBasis::Volume);
    let has_rest = of_material.iter().filter(|column| column.is_none()).count() == 1;
    let weights = move |row: &Row| {
        let sum: f64 = of_material.iter().flatten().map(|&column| amount(row, column) / whole).sum();
        let mut cells = of_material.iter().flatten().map(|&column| row.cell(column));
        if cells.any(str::is_empty) || !(has_rest || WHOLE.contains(&(100.0 * sum))) {
            return None;
        }
        let mut weights: Weights = columns.listed.iter().map(|&element| (element, 0.0)).collect();
        weights.sort_by_key(|it| it.0.index());
        weights.dedup_by_key(|it| it.0);
        for (material, column) in part.materials.iter().zip(&of_material) {
            let rest = if has_rest { (1.0 - sum).max(0.0) } else { 0.0 };
            let fraction = column.map_or(rest, |column| amount(row, column) / whole);
            if fraction > 0.0 && material.elements.is_empty() {
                return None;
            } else if fraction > 0.0 {
                let density = if is_by_volume { material.density? } else { 1.0 };
                for (element, weight) in &mut weights {
                    *weight += fraction * density * material.elements.get(element.symbol()).unwrap_or(&0.0);
                }
            }
        }
        Some(weights)
    };
    Version { name: "materials", columns: own, weights: Box::new(weights) }
}
