//! The synthetic inputs in `tests/cases/verdicts`, on which the first release was wrong. `cases.tsv` gives each
//! command with its right result.

use std::path::{Path, PathBuf};

use crate::support::transect;

pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/verdicts")
}

/// What a command comes to, in the words of the table: a verdict, `refused`, or `CHECK: found`.
fn outcomes(command: &str) -> Vec<String> {
    let run = transect(folder(), &format!("{command} --json"));
    if run.status == 2 {
        return vec!["refused".to_owned()];
    }
    let json = run.json();
    match json["problems"].as_array() {
        Some(problems) => problems.iter().map(|it| format!("{}: found", it["kind"].as_str().unwrap())).collect(),
        None => vec![json["verdict"].as_str().unwrap().to_owned()],
    }
}

#[test]
fn every_case_has_its_right_result() {
    let table = std::fs::read_to_string(folder().join("cases.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert!(rows.len() >= 31);
    let fault = |row: &Vec<&str>| {
        let found = outcomes(row[2]);
        let is_right = row[3].split(" or ").any(|right| found.iter().any(|it| it == right));
        (!is_right).then(|| format!("{}: {found:?}, where {} is right", row[0], row[3]))
    };
    assert_eq!(rows.iter().filter_map(fault).collect::<Vec<_>>(), [""; 0]);
}
