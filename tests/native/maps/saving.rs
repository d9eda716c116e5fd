//! Maps in packages and links.

use super::formats::{NICKEL, seed};
use super::synthetic::*;
use crate::support::transect;

#[test]
fn a_map_travels_with_its_settings_and_its_cells_that_are_set_aside() {
    let share = |x: f64, z: f64| nominal(z) + if x < 1.0 && (20.0..21.0).contains(&z) { 0.2 } else { 0.0 };
    let bench = Bench::new().with_elements([4, 80], 0.5, 0.0, |x, z| mixture(share(x, z)));
    let saved =
        bench.json(&format!("--pixel 0.5 --cell 1 --min-total 70 {SECTION} --set-aside 41=Dust --save a.transect"));
    assert_verdict(&saved, "pass", "1 reading is set aside, and it fails");
    let link = transect(&bench.folder, "link a.transect --base https://example.org/").stdout;
    for source in ["a.transect", link.trim()] {
        let opened = transect(&bench.folder, &format!("inspect {source} --json")).json();
        for key in ["verdict", "points", "files", "settings"] {
            assert_eq!(opened[key], saved[key]);
        }
    }
    assert_eq!(saved["files"][0]["others"].as_array().unwrap().len(), 6);
    // The forty-first of smaller cells is somewhere else.
    let finer = transect(&bench.folder, "inspect a.transect --cell 0.5 --json").json();
    assert_verdict(&finer, "fail", "4 of 320 cells fail");
}

#[test]
fn an_h5oina_travels_as_its_maps_with_the_digest_of_the_whole() {
    let bench = Bench::of_model(NICKEL).with("a.h5oina", seed("by-columns.h5oina"));
    let saved = bench.json(&format!("--cell 1 --min-total 0 {SECTION} --save a.transect"));
    assert_eq!(transect(&bench.folder, "inspect a.transect --json").json()["points"], saved["points"]);
    assert_eq!(saved["files"][0]["sha256"], "fe6c59c042126382d6d07791b08519ac0ddb8cffec068a1b7e5c82828581bd36");
}

#[test]
fn maps_of_two_parts_are_judged_apart() {
    let half = |share: f64| matrix([20, 2], 0.05, |_, _| share);
    let bench = Bench::new().with("one IN625.csv", half(0.5)).with("two IN625.csv", half(0.9));
    let json = bench.json("--pixel 0.05 --cell 1 --section 0,5,20 1,0,0 0,0,1 --rest SS304L --serial A --serial B");
    assert_eq!([&json["serials"][1]["verdict"], &json["defects"][0]["serial"]], ["fail", "B"]);
}

#[test]
fn a_stored_map_still_opens() {
    let json =
        transect(env!("CARGO_MANIFEST_DIR"), "inspect tests/fixtures/version-2-maps/package.transect --json").json();
    assert_eq!((points(&json).len(), &json["settings"]["min_total"]), (6, &serde_json::json!(0.0)));
    assert_eq!([&points(&json)[0]["elements"]["Ni"], &points(&json)[0]["elements"]["Fe"]], [35.75, 35.75]);
    assert_eq!(points(&json)[1]["set_aside"], "A scratch");
}
