//! Materials or elements, where a file has both or a material is named like an element or an oxide.

use super::set::Columns;
use crate::base::oxide::Analyte;
use crate::measure::question::{Choice, Effect, Question};
use crate::measure::table::cells::Table;
use crate::measure::table::header::{Header, Role};
use crate::measure::table::number::{Cell, parse};
use crate::measure::table::words::{is_in, words};
use crate::measure::{DecimalMark, ReadOptions, ValueBasis};
use crate::part::{Basis, Material, Part};

/// Headers that a person who types fractions of materials does not write.
const INSTRUMENT_WORDS: &str = "spectrum stats total";

pub(super) fn choose(
    columns: &mut Columns,
    table: &Table,
    options: &ReadOptions,
    part: &Part,
    questions: &mut Vec<Question>,
) {
    let material_of = |header: &Header| match header.role {
        Role::Component(component) => part.materials.get(component),
        _ => None,
    };
    let materials: Vec<(Header, &Material)> =
        columns.headers.iter().filter(|it| it.is_value()).filter_map(|it| Some((*it, material_of(it)?))).collect();
    if materials.is_empty() {
        return;
    }
    if materials.iter().all(|(header, _)| header.analyte.is_some()) {
        let mut said = options.basis.or(table.stated.map(|it| it.basis));
        let has_listed =
            columns.headers.iter().filter_map(Header::measured).any(|it| columns.listed.contains(&it.element));
        if said.is_none() && !has_listed {
            let question = question_on_basis(columns, table, &materials, part);
            said = question.as_ref().map(|(likely, _)| *likely);
            questions.extend(question.map(|(_, question)| question));
            for header in columns.headers.iter_mut().filter(|it| it.is_value() && material_of(it).is_some()) {
                header.qualifiers.basis = header.qualifiers.basis.or(said);
            }
        }
        let has_chemistry = part.materials.iter().all(|material| !material.elements.is_empty());
        let is_elemental = |(header, material): &(Header, &Material)| match header.qualifiers.basis.or(said) {
            Some(ValueBasis::Atomic) => true,
            Some(ValueBasis::Weight) if !header.is_spelt => {
                let is_symbol = header.analyte.is_some_and(|it| !it.is_oxide());
                (is_symbol && header.qualifiers.basis.is_some() && !columns.listed.is_empty())
                    || (has_chemistry && header.analyte.is_some_and(|it| is_pure(material, it)))
            }
            _ => false,
        };
        if has_listed || materials.iter().any(is_elemental) {
            for header in columns.headers.iter_mut().filter(|it| matches!(it.role, Role::Component(_))) {
                header.role = header.analyte.map_or(header.role, Role::Element);
            }
            return;
        }
    }
    for header in columns.headers.iter_mut().filter(|header| matches!(header.role, Role::Element(_))) {
        header.role = if header.is_value() && !header.is_given { Role::Unclear } else { Role::Unused };
    }
}

fn is_pure(material: &Material, analyte: Analyte) -> bool {
    let content = material.elements.get(analyte.element.symbol());
    content.is_some_and(|content| (content - 100.0 * analyte.share()).abs() < 0.5)
}

/// Bare columns of `W` and `Cu` in per cent may be fractions in the model's basis, or an instrument's elements.
fn question_on_basis(
    columns: &Columns,
    table: &Table,
    materials: &[(Header, &Material)],
    part: &Part,
) -> Option<(ValueBasis, Question)> {
    let may_be_chemical = |(header, material): &(Header, &Material)| {
        let symbol = header.analyte.map_or("", |it| it.element.symbol());
        // B and C are more often the second material and the third than boron and carbon.
        let is_meant =
            material.elements.contains_key(symbol) || (material.elements.is_empty() && !is_in("B C", &material.name));
        header.qualifiers.basis.is_none() && !header.is_given && is_meant
    };
    let is_above_one =
        |text: &str| matches!(parse(text, Some(DecimalMark::Point)), Some(Cell::Number(it)) if it.value > 1.1);
    let is_per_cent = || table.rows.iter().any(|row| columns.values().any(|column| is_above_one(row.cell(column))));
    let is_from_instrument = table.header.filled().flat_map(words).any(|word| is_in(INSTRUMENT_WORDS, &word));
    let is_symbolic = materials.iter().any(|(header, _)| !header.is_spelt);
    let is_open = is_from_instrument || (part.basis == Basis::Volume && is_symbolic);
    if !is_open || !materials.iter().all(may_be_chemical) || !is_per_cent() {
        return None;
    }
    let mut bases = [ValueBasis::Weight, ValueBasis::Atomic, ValueBasis::Volume];
    bases.rotate_right(usize::from(!is_from_instrument));
    let text = format!(
        "{} is a material and a chemical formula, and the file does not say whether its per cent is by weight, atoms or volume",
        materials[0].1.name
    );
    Some((bases[0], Question::new(Effect::DoubtsAll, text, bases.map(Choice::basis))))
}
