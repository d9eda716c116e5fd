//! Synthetic files in the layouts of real instruments, with the right result for each in `cases.tsv`.

use serde_json::Value;

use crate::support::{assert_near, transect};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/readings");

/// Runs the row of `cases.tsv` for a file, and gives the JSON unless the file is to be refused.
fn check(name: &str) -> Value {
    let table = std::fs::read_to_string(format!("{FOLDER}/cases.tsv")).unwrap();
    let row: Vec<&str> = table.lines().find(|row| case_of(row) == name).unwrap().split('\t').collect();
    let run = transect(FOLDER, &format!("{} --json", row[0]));
    if let Some(cause) = row[3].strip_prefix("refused: ") {
        run.assert_refused(cause);
        return Value::Null;
    }
    let json = run.json();
    assert!(row[3].split(" or ").any(|verdict| json["verdict"] == verdict), "{}{}", run.stdout, run.stderr);
    let points = json["points"].as_array().unwrap();
    assert_eq!(points.len(), row[2].split(' ').count());
    for (point, fraction) in points.iter().zip(row[2].split(' ')).filter(|(_, fraction)| *fraction != "any") {
        assert_near(point["materials"][row[1]]["measured"].as_f64().unwrap(), fraction.parse().unwrap(), 0.01);
    }
    json
}

/// The name of a row's first file of readings, as that of a function.
fn case_of(row: &str) -> String {
    row.split([' ', '\t']).nth(2).unwrap().split('.').next().unwrap().replace('-', "_")
}

macro_rules! cases {
    ($($name:ident)*) => {
        $(#[test]
        fn $name() {
            check(stringify!($name));
        })*

        #[test]
        fn every_row_is_a_test() {
            let table = std::fs::read_to_string(format!("{FOLDER}/cases.tsv")).unwrap();
            assert_eq!(Vec::from_iter(table.lines().skip(1).map(case_of)), [$(stringify!($name)),*]);
        }
    };
}

cases! {
    symbols_as_materials stacked_spots_wrong_pass basis_from_sample_name oxides_beside_one_element
    spectrometer_positions oxides_and_zero_oxygen long_values_and_errors yttrium_as_coordinate sum_spectrum_row
    stacked_weight_then_errors line_scan_of_counts one_file_per_spot_1 symbols_as_materials_atomic
    sep_line_with_quotes oxides oxide_per_row_one_header turned_with_statistics_below stacked_weight_then_atomic
    element_symbol_column raw_and_normalised element_names groups_then_coordinates groups_with_detection_limits
    wavelength_in_header over_range_cell instrument_serial line_joined_to_one_letter_symbol header_with_unknown_word
    old_workbook open_document sheet_of_statistics bare_ppm_beside_per_cent
}

#[test]
fn files_of_one_spot_are_spread_along_their_line() {
    let json = check("one_file_per_spot_1");
    assert_eq!([0, 1, 2].map(|index| json["points"][index]["at"][2].as_f64().unwrap()), [0.0, 20.0, 40.0]);
    let picked = "inspect wall.toml one-file-per-spot-1.csv one-file-per-spot-2.csv --at 0,0,0 --at 0,0,1 --json";
    assert_eq!(transect(FOLDER, picked).json()["points"][1]["at"][2], 1.0);
}

#[test]
fn the_serial_number_of_an_instrument_is_no_part_s() {
    let command = "inspect wall.toml instrument-serial.csv --even 0,0,0 0,0,40 --basis weight --json";
    assert!(!check("instrument_serial")["points"].to_string().contains("Z300"));
    assert_eq!(transect(FOLDER, &format!("{command} --serial P7")).status, 0);
    assert!(transect(FOLDER, &format!("{command} --column 3=serial")).json()["points"].to_string().contains("Z300"));
}

/// Al₂O₃ is 52.93 % aluminium, ZrO₂ 74.03 % zirconium and Y₂O₃ 78.74 % yttrium.
#[test]
fn oxides_are_given_as_their_metals() {
    let elements = &check("oxides")["points"][2]["elements"];
    for (symbol, content) in [("Al", 50.0 * 0.5293), ("Zr", 47.3 * 0.7403), ("Y", 2.7 * 0.7874)] {
        assert_near(elements[symbol].as_f64().unwrap(), content, 0.005);
    }
    assert_eq!(elements.as_object().unwrap().len(), 3);
}

/// A microprobe's traverse of a garnet, in oxides with no unit. The means are those that pandas gives for its columns.
#[test]
#[ignore = "needs TRANSECT_MEASUREMENTS"]
fn a_real_traverse_in_oxides_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let model = "format = 1\nbasis = 'weight'\n[materials]\n\
        almandine.elements = { FeO = 43.3, Al2O3 = 20.5, SiO2 = 36.2 }\n\
        spessartine.elements = { MnO = 43.0, Al2O3 = 20.6, SiO2 = 36.4 }\n\
        [regions.grain]\nshape = 'box([0, 0, 0], [1, 1, 1])'\nfractions = { almandine = 1, spessartine = 1 }";
    std::fs::write(folder.path().join("garnet.toml"), model).unwrap();
    let file = format!("{}/lines/grt_profile.csv", std::env::var("TRANSECT_MEASUREMENTS").unwrap());
    let json = transect(&folder, &format!("inspect garnet.toml {file} --even 0,0,0 1,1,1 --json")).json();
    let points = json["points"].as_array().unwrap();
    assert_eq!(points.len(), 100);
    for (symbol, mean) in [("Fe", 27.52712 * 0.7773), ("Mn", 7.98057 * 0.7745), ("Si", 37.03054 * 0.4674)] {
        assert_near(points.iter().map(|it| it["elements"][symbol].as_f64().unwrap()).sum::<f64>() / 100.0, mean, 0.005);
    }
}
