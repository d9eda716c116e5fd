//! The synthetic files in `tests/cases/imports`, which the first release misread or refused. `cases.tsv` gives what is
//! right for each: its bounds, its volume and those of all its materials, and what it must warn of, or `none`.

use std::path::{Path, PathBuf};

use transect::Model;

use crate::support::{assert_near, nominal, transect};

pub fn case(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/imports").join(name)
}

fn is_right(row: &[&str], info: &serde_json::Value) -> bool {
    let number = |text: &str| text.parse::<f64>().unwrap();
    let is_volume = |found: &serde_json::Value, right: &str| {
        found.as_f64().is_some_and(|it| (it / number(right) - 1.0).abs() < 0.006)
    };
    let bounds: [[f64; 3]; 2] = serde_json::from_value(info["bounds"].clone()).unwrap();
    let has_bounds = row[1] == "-"
        || row[1].split(' ').zip(bounds.concat()).all(|(right, side)| (side - number(right)).abs() < 1e-6);
    let materials: Vec<(&str, &str)> = row[3].split(", ").map(|pair| pair.split_once('=').unwrap()).collect();
    let has_materials = info["materials"].as_object().unwrap().len() == materials.len()
        && materials.iter().all(|(name, volume)| is_volume(&info["materials"][name]["volume"], volume));
    let warnings = info["warnings"].to_string();
    let has_warning = if row[4] == "none" { warnings == "[]" } else { warnings.contains(row[4]) };
    has_bounds && is_volume(&info["volume"], row[2]) && has_materials && has_warning
}

#[test]
fn every_case_has_its_right_result() {
    let table = std::fs::read_to_string(case("cases.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert!(rows.len() >= 37);
    let fault = |row: &Vec<&str>| {
        let run = transect(case(""), &format!("info {} --json", row[0]));
        (run.status != 0 || !is_right(row, &run.json())).then(|| format!("{}: {}{}", row[0], run.stdout, run.stderr))
    };
    let faults: Vec<String> = rows.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_material_is_where_the_file_puts_it() {
    for (file, at, material, fraction) in [
        ("beam-order.3mf", [5.0, 5.0, 0.0], "A", 1.0),
        ("beam-graded.3mf", [2.5, 0.3, 0.0], "B", 0.25),
        ("prusa-height-range.3mf", [5.0, 5.0, 4.9], "extruder 1", 1.0),
        ("prusa-height-range.3mf", [0.0, 5.0, 5.1], "extruder 2", 1.0),
        ("prusa-painted-shell.3mf", [25.0, 5.0, 5.0], "extruder 2", 1.0),
        ("section-materials.inp", [1.5, 0.5, 0.5], "Copper", 1.0),
        ("usemtl-two.obj", [25.0, 5.0, 5.0], "copper", 1.0),
    ] {
        assert_near(nominal(&Model::open(case(file)).unwrap(), at, material), fraction, 1e-9);
    }
}

/// The egg's radius is 20 + 2 cos φ about the vertical through its centre, so it comes to 22 beside that line.
#[test]
fn a_formula_that_divides_by_zero_has_tight_bounds() {
    let [low, high] = Model::open(case("loose-bounds.toml")).unwrap().info().bounds();
    assert!((27.5..=28.0).contains(&low[2]) && (72.0..=72.5).contains(&high[2]), "{low:?} {high:?}");
    assert!(low[0] <= 82.0 && high[0] >= 122.0);
}

/// Each package in that folder was made by the first release from the case of its name. The figures are what that
/// release gave, whose bodies a stored model still names.
#[test]
fn models_that_the_first_release_made_of_these_files_keep_their_shape() {
    for (name, volumes) in [
        ("prusa-not-printable", &[("material", 2000.0)][..]),
        ("prusa-height-range", &[("extruder 1", 1000.0)]),
        ("prusa-painted-shell", &[("extruder 1", 2000.0)]),
        ("cura-support-blocker", &[("material", 2000.0)]),
        ("slicer-volumes", &[("material", 4000.0)]),
        ("material-zero-defined", &[("B", 1000.0)]),
        ("obfuscated-stand-in", &[("material", 1000.0)]),
        ("section-materials", &[("Set-1", 1.0), ("Set-2", 1.0), ("Set-3", 1.0)]),
        ("quadratic-quarter-ring", &[("material", 90.0)]),
        ("partition-as-material", &[("partition 0", 2.0), ("partition 1", 2.0)]),
        ("usemtl-two", &[("material", 2000.0)]),
    ] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/imports-1/{name}.transect"));
        let info = Model::open(path).unwrap().info();
        for (material, volume) in volumes {
            assert_near(info.material_volume(material).unwrap(), *volume, 0.006 * volume);
        }
    }
    // Material 0 comes first in this file, and must not take the name that the other volume had.
    let model = Model::open(
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/imports-1/material-zero-defined.transect"),
    );
    assert_eq!(model.unwrap().info().bounds()[0][0], 10.0);
}

#[test]
fn an_unknown_format_is_never_called_bad_toml() {
    let iges = format!("{:72}S      1\n", "a part");
    for (text, cause) in [
        ("$MeshFormat\n4.1 0 8\n", "Gmsh"),
        ("OFF\n8 6 0\n", "OFF"),
        (&iges, "IGES"),
        ("<X3D><Scene/></X3D>", "neither a model"),
        ("{\"asset\": {\"version\": \"2.0\"}}", "neither a model"),
        ("x,y,z\n1,2,3\n", "neither a model"),
        ("layer_height = 0.2\n", "neither a model"),
    ] {
        let error = crate::meshes::open(text).unwrap_err();
        assert!(error.kind() == transect::ErrorKind::Unsupported && error.message().contains(cause), "{error}");
    }
    crate::meshes::assert_refused(crate::meshes::open("format = 1\nname = \n"), "not valid TOML");
}
