//! Each test gives a sheet, and the table that is found in it. No column has a role yet.

use super::find;
use crate::measure::table::header::Vocabulary;
use crate::measure::table::sheet::{Row, Separator, Sheet, split};
use crate::measure::{ImportReport, ReadOptions};
use crate::part::Part;

/// The header and the rows, with `|` between them, and the number of questions.
fn found(text: &str) -> (String, usize) {
    let part = Part::load(include_str!("../../../../tests/cases/readings/wall.toml")).unwrap();
    let separator = Separator::Mark(b',');
    let rows = split(&text.replace('|', "\n"), separator, usize::MAX).unwrap();
    let sheet = Sheet { name: String::new(), rows, separator: Some(separator), hides_per_cent: false };
    let mut report = ImportReport::default();
    let table = find(sheet, &ReadOptions::default(), &Vocabulary::of(&part), &mut report).unwrap().remove(0);
    let line = |row: &Row| Vec::from_iter(row.texts()).join(",");
    (Vec::from_iter([&table.header].into_iter().chain(&table.rows).map(line)).join("|"), report.questions.len())
}

#[track_caller]
fn assert_found(text: &str, table: &str) {
    assert_eq!(found(text), (table.to_owned(), 0));
}

#[test]
fn a_title_that_lists_elements_is_no_header() {
    assert_found("Elements,Fe,Ni|Lot 7|No,Fe,Ni|1,70,30", "No,Fe,Ni|1,70,30");
}

#[test]
fn groups_and_units_become_part_of_the_header() {
    assert_found(
        ",wt%,,Counts,,,|No,Fe,Ni,Fe,Ni,X,Y|1,70,30,9,9,1,2",
        "No,Fe wt%,Ni wt%,Fe Counts,Ni Counts,X,Y|1,70,30,9,9,1,2",
    );
    assert_found("x,Fe,|mm,wt%,error|1,70,2", "x mm,Fe wt%,Fe error|1,70,2");
}

#[test]
fn a_turned_table_is_found_above_its_statistics() {
    assert_found("Label,A,B|Fe,70,60|Ni,30,40||Statistics,Fe,Ni|Mean,65,35", "Label,Fe,Ni|A,70,30|B,60,40");
}

#[test]
fn stacked_spots_keep_their_own_elements() {
    let spots = "A|Element,wt%|Fe,100||B|Element,wt%|Mo,10|Fe,90";
    assert_found(spots, "Fe wt%,Mo wt%,Label|100,n.d.,A|90,10,B");
    assert_found("Element,wt%|Fe,60|Total,60|Mo,10|Fe,90|Total,100", "Fe wt%,Mo wt%|60,|90,10");
}

#[test]
fn a_long_table_may_have_a_row_for_each_error() {
    let rows = "No,Analyte,Variable,Value|1,Fe,Concentration,70|1,Fe,Error,2";
    assert_found(rows, "No,Fe Concentration Value,Fe Error Value|1,70,2");
}

#[test]
fn errors_are_joined_and_other_terms_are_left_out() {
    let text = "Atom %|No,Fe,Ni|1,71,29|Weight %|No,Fe,Ni|1,70,30|Error|No,Fe,Ni|1,2,1|Counts|No,Fe,Ni|1,900,400";
    assert_found(text, "No,Fe,Ni,Fe Error,Ni Error|1,70,30,2,1");
}

#[test]
fn pages_are_stacked_and_other_readings_are_asked_about() {
    assert_found("No,Fe,Ni|1,70,30|No,Ni,Fe|2,40,60", "No,Fe,Ni|1,70,30|2,60,40");
    assert_eq!(found("No,Fe wt%,Ni wt%|1,70,30|No,Fe at%,Ni at%|2,60,40"), ("No,Fe wt%,Ni wt%|1,70,30".to_owned(), 1));
}
