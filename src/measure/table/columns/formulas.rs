//! Columns that are headed by a metal and hold per cent of its oxide, as under `Result Type: Oxide %`.

use super::set::Columns;
use crate::base::oxide::Analyte;
use crate::measure::ValueBasis;
use crate::measure::question::{Answer, Choice, Effect, Question};
use crate::measure::table::cells::Table;
use crate::measure::table::header::Role;
use crate::measure::table::words::{is_in, words};

/// The oxides in which instruments report each metal unless they are told otherwise.
const USUAL: &str = "Li2O BeO B2O3 Na2O MgO Al2O3 SiO2 P2O5 SO3 K2O CaO Sc2O3 TiO2 V2O5 Cr2O3 MnO FeO CoO NiO CuO ZnO \
    Ga2O3 GeO2 SrO Y2O3 ZrO2 Nb2O5 MoO3 In2O3 SnO2 Sb2O3 BaO La2O3 CeO2 Nd2O3 Sm2O3 Gd2O3 Dy2O3 Er2O3 Yb2O3 HfO2 Ta2O5 \
    WO3 PbO Bi2O3 ThO2 UO2";

/// The file does not give the formulas, so the usual ones are offered.
pub(super) fn ask_for(columns: &mut Columns, table: &Table) -> Option<Question> {
    let footers = table.rows.iter().rev().take_while(|row| !row.has_value());
    let says_oxides = |text: &str| words(text).windows(2).any(|it| is_in("oxide compound", &it[0]) && it[1] == "%");
    let is_said = table.titles.iter().chain(footers).any(|row| row.filled().any(says_oxides))
        && table.stated.is_none()
        && columns.values().all(|column| columns.headers[column].is_basis_assumed);
    let usual = |column: usize| {
        let header = &columns.headers[column];
        let metal = header.measured().filter(|it| !it.is_oxide() && !header.is_given)?;
        let oxide = USUAL.split(' ').filter_map(Analyte::written).find(|it| it.element == metal.element)?;
        (is_said || header.qualifiers.is_of_oxide).then_some((column, oxide))
    };
    let oxides: Vec<(usize, Analyte)> = columns.values().filter_map(usual).collect();
    let text = format!("{} is of an oxide, and the file does not give its formula", table.name(oxides.first()?.0));
    for &(column, oxide) in &oxides {
        columns.headers[column].role = Role::Element(oxide);
        columns.headers[column].analyte = Some(oxide);
    }
    for header in columns.headers.iter_mut().filter(|header| header.measured().is_some()) {
        header.qualifiers.basis.get_or_insert(ValueBasis::Weight);
    }
    let choice = Choice {
        label: Vec::from_iter(oxides.iter().map(|(_, oxide)| oxide.to_string())).join(", "),
        answers: oxides.iter().map(|(column, oxide)| Answer::column(*column, &oxide.to_string())).collect(),
    };
    Some(Question::new(Effect::Refuses, text, [choice]))
}
