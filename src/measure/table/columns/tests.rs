//! Each test gives a header over one row, and what its columns are read as. No table has to be found.

use super::Columns;
use crate::measure::table::cells::Table;
use crate::measure::table::header::{Role, Vocabulary};
use crate::measure::table::sheet::Row;
use crate::measure::{ImportReport, ReadOptions};
use crate::part::Part;

const WALL: &str = include_str!("../../../../tests/cases/readings/wall.toml");

/// A column that is not used is `-`, and one that may hold a concentration is `?`.
fn meanings(model: &str, header: &str, row: &str) -> String {
    let part = Part::load(model).unwrap();
    let table =
        Table { header: Row::new(1, header.split(',')), rows: vec![Row::new(2, row.split(','))], ..Table::default() };
    let options = ReadOptions::default();
    let mut report = ImportReport::default();
    let mut columns = Columns::of(&table, &options, &Vocabulary::of(&part)).unwrap();
    columns.settle(&table, &options, &part, &mut report).unwrap();
    let unused = |column: usize| if columns.headers[column].role == Role::Unclear { "?" } else { "-" };
    let meanings =
        report.columns.iter().enumerate().map(|(column, it)| it.meaning.as_deref().unwrap_or(unused(column)));
    Vec::from_iter(meanings).join(",")
}

#[test]
fn an_element_has_many_spellings() {
    assert_eq!(meanings(WALL, "Iron,CrKa,VK,Ni 341.5 [%],Mo corrected", "1,1,1,1,1"), "Fe,Cr,V,Ni %,Mo");
    assert_eq!(meanings(WALL, "SIO2,Al₂O₃,FeOT,CO", "1,1,1,1"), "SiO2 weight,Al2O3 weight,FeO weight,Co weight");
}

#[test]
fn what_only_goes_with_an_element_is_not_used_and_what_is_not_understood_is_unclear() {
    assert_eq!(
        meanings(WALL, "Fe,Cu cps,Cu(L-value),Cu LOD,In stats.,Cu fitted,Slag wt%", "1,1,1,1,Yes,1,1"),
        "Fe,-,-,-,-,?,?"
    );
}

#[test]
fn y_is_a_coordinate_only_beside_x() {
    assert_eq!(meanings(WALL, "X,Y,Fe", "1,1,1"), "x,y,Fe");
    assert_eq!(meanings(WALL, "X,Fe,Y,Y Err", "1,1,1,1"), "x,Fe,Y,Y error");
}

#[test]
fn measured_weight_is_chosen_over_normalised_and_atomic() {
    assert_eq!(meanings(WALL, "Fe at%,Error,Fe norm wt%,Fe wt%,Error", "1,2,3,4,5"), "?,-,-,Fe weight %,Fe error");
}

#[test]
fn a_metal_is_counted_once() {
    assert_eq!(meanings(WALL, "Fe,FeO,NiO,O", "7.77,10,1,0"), "Fe weight,-,NiO weight,-");
    assert_eq!(meanings(WALL, "FeO,Fe2O3,FeOT", "5,3,7.7"), "-,-,FeO weight");
    assert_eq!(meanings(WALL, "SiO2,MgO,Si,Mg", "43,57,1,2"), "SiO2 weight,MgO weight,-,-");
}

#[test]
fn a_material_that_is_named_like_an_element_is_one_by_weight() {
    let model = include_str!("../../../../tests/cases/readings/tungsten-copper.toml");
    assert_eq!(meanings(model, "W,Cu", "0.3,0.7"), "W,Cu");
    assert_eq!(meanings(model, "W,Cu,Total", "30,70,100"), "W weight,Cu weight,-");
}
