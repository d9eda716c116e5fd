//! Bodies for filament printers, sliced by the real PrusaSlicer.

use std::collections::BTreeMap;

use serde_json::json;

use super::*;

/// What one extruder lays down.
#[derive(Debug)]
struct Deposit {
    volume: f64,
    /// The tops of its first layer and of its last.
    heights: [f64; 2],
}

/// By extruder, from 1. The settings have relative extrusion of 1.75 mm filament, and no skirt or tower.
fn sliced(bench: &Bench, file: &str) -> BTreeMap<usize, Deposit> {
    bench.outside("prusa-slicer", &["--load", &format!("{CASES}/five-extruders.ini"), "-g", "-o", "out.gcode", file]);
    let mut deposits = BTreeMap::new();
    let mut extruder = 1;
    let mut height = 0.0;
    for line in bench.text("out.gcode").lines() {
        let words: Vec<&str> = line.split(';').next().unwrap().split_whitespace().collect();
        let word = |letter: char| words.iter().find_map(|word| word.strip_prefix(letter)?.parse::<f64>().ok());
        match words.first() {
            Some(tool) if tool.starts_with('T') => extruder = word('T').unwrap() as usize + 1,
            Some(&"G1") => height = word('Z').unwrap_or(height),
            _ => continue,
        }
        if let Some(length) = word('E').filter(|_| word('X').or(word('Y')).is_some()) {
            let deposit = deposits.entry(extruder).or_insert(Deposit { volume: 0.0, heights: [height; 2] });
            deposit.volume += length * PI * 0.875 * 0.875;
            deposit.heights[1] = height;
        }
    }
    deposits
}

/// Each extruder's volume, bottom and top.
#[track_caller]
fn assert_sliced(bench: &Bench, expected: &[[f64; 3]]) {
    assert_eq!(bench.export("part.3mf --resolution 1 --slicer prusa"), "");
    let deposits = sliced(bench, "part.3mf");
    assert_eq!(deposits.keys().copied().collect::<Vec<_>>(), (1..=expected.len()).collect::<Vec<_>>());
    for (deposit, &[volume, bottom, top]) in deposits.values().zip(expected) {
        assert_near(deposit.volume, volume, 0.06 * volume);
        assert_eq!(deposit.heights, [bottom + 0.25, top], "{deposits:?}");
    }
}

/// Its regions are not in the order of its materials.
const TOWER: &str = "format = 1\nmaterials = { A = {}, B = {}, C = {} }
    regions.top = { shape = 'box([2, 2, 6], [10, 10, 9])', material = 'B' }
    regions.middle = { shape = 'box([0, 0, 2], [12, 12, 6])', material = 'A' }
    regions.bottom = { shape = 'box([0, 0, 0], [14, 14, 2])', material = 'C' }";

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn prusaslicer_prints_three_materials_to_their_full_height_each_on_its_extruder() {
    assert_sliced(&Bench::new(TOWER), &[[576.0, 2.0, 6.0], [192.0, 6.0, 9.0], [392.0, 0.0, 2.0]]);
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn prusaslicer_keeps_a_body_in_two_pieces_and_gives_each_band_an_extruder() {
    assert_sliced(&Bench::of_case("stacked"), &[[2000.0, 0.0, 12.0], [1600.0, 4.0, 8.0]]);
    let bands = [[0.0, 2.5], [2.5, 7.5], [7.5, 12.5], [12.5, 17.5], [17.5, 20.0]];
    assert_sliced(&Bench::of_case("ramp-z"), &bands.map(|[bottom, top]| [400.0 * (top - bottom), bottom, top]));
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn either_layout_is_valid_3mf() {
    let bench = Bench::new(TOWER);
    for (slicer, objects) in [("prusa", 1), ("bambu", 3)] {
        bench.export(&format!("part.3mf --resolution 1 --slicer {slicer}"));
        let found = bench.read("three_mf", "part.3mf");
        let bodies = found["bodies"].as_object().unwrap();
        assert_eq!((bodies.len(), &found["warnings"]), (objects, &json!(0)));
        assert_near(bodies.values().map(|body| number(&body["volume"])).sum(), 1160.0, 0.1);
    }
}

#[test]
fn either_layout_opens_with_its_mixtures() {
    let bench = Bench::of_case("ramp-z");
    for slicer in ["prusa", "bambu"] {
        bench.export(&format!("part.3mf --resolution 1 --slicer {slicer}"));
        assert_near(crate::support::nominal(&bench.open("part.3mf"), [10.0, 10.0, 15.0], "B"), 0.75, 1e-6);
    }
    let settings = bench.entry("part.3mf", "Metadata/model_settings.config");
    let model = bench.entry("part.3mf", "3D/3dmodel.model");
    assert_says(&model, r#"<object id="6" name="A 25 % + B 75 %""#);
    assert_says(&model, r#"<item objectid="8"/>"#);
    assert_says(&settings, r#"<object id="8">"#);
    assert_says(
        settings.split("<part ").find(|part| part.starts_with(r#"id="6""#)).unwrap(),
        r#""extruder" value="4""#,
    );
}

#[test]
fn the_table_has_each_bands_mixture_by_volume_and_the_lines_that_set_it() {
    // Equal weights at densities of 8 and 2 are one part to four by volume.
    let bench = Bench::new(&format!("basis = 'weight'\n{}", Bench::of_case("ramp-z").text("part.toml")));
    let flags = "--resolution 1 --bands 3 --mixtures m.csv --mixtures m.gcode --mixtures m.g";
    let bodies = &bench.run(&format!("export part.toml --json --out a.3mf {flags}")).json()["bodies"];
    assert_eq!((&bodies[1]["extruder"], &bodies[1]["shares"]), (&json!(2), &json!({ "A": 0.2, "B": 0.8 })));
    assert_says(&bench.text("m.gcode"), "\nM163 S0 P0.2\nM163 S1 P0.8\nM164 S1\n");
    assert_says(&bench.text("m.g"), "\nM567 P1 E0.2:0.8\n");
    let rows: Vec<_> = csv::Reader::from_path(bench.path("m.csv")).unwrap().records().map(Result::unwrap).collect();
    assert_eq!([&rows[1][0], &rows[1][3], &rows[1][6], &rows[2][9]], ["2", "4000", "0.2", "M567 P2 E0:1"]);

    bench.export(&format!("a.3mf {flags}"));
    bench.run("export part.toml --out a.3mf --resolution 1 --mixtures part.toml").assert_refused(".gcode");
    bench.run("export part.toml --out a.stl --resolution 1 --mixtures m.csv").assert_refused("no table");
    fs::write(bench.path("start.gcode"), "G28").unwrap();
    bench.run("export part.toml --out a.3mf --resolution 1 --mixtures start.gcode").assert_refused("already there");
}

#[test]
fn thirds_sum_to_one() {
    let keys = "shape = 'box([0, 0, 0], [2, 2, 2])', fractions = { A = 1, B = 1, C = 1 }";
    let bench = Bench::new(&crate::support::abc(&format!("regions.a = {{ {keys} }}")));
    bench.export("a.3mf --resolution 1 --mixtures m.g");
    assert_says(&bench.text("m.g"), "E0.3333:0.3334:0.3333");
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn each_body_can_be_an_stl_of_its_own() {
    let bench = Bench::new(LOPSIDED);
    bench.run("export part.toml --out a.stl --split").assert_refused(".zip");
    bench.export("a.zip --split --bands 3 --resolution 0.3");
    zip::ZipArchive::new(fs::File::open(bench.path("a.zip")).unwrap()).unwrap().extract(&bench.0).unwrap();
    assert_near(number(&bench.read("stl", "1_A.stl")["volume"]), VOLUME - 216.0, 0.5);
    assert_solid(&bench.read("stl", "2_A_50_B_50.stl"), 144.0, [3.0, 5.0, 13.0], 0.001);
    assert_solid(&bench.read("stl", "3_B.stl"), 72.0, [3.0, 5.0, 17.5], 0.001);
    assert_says(&bench.text("mixtures.csv"), "M567 P1 E0.5:0.5");
}
