//! Synthetic scans whose porosity has a closed form.

use std::f64::consts::PI;

use serde_json::Value;

use super::{Bench, assert_at, assert_verdict, distance, number, scan_of};
use crate::support::assert_near;

const CUBE: &str = "box([0, 0, 0], [4, 4, 4])";
const CT: &str = "--porosity ct.nrrd --threshold 100";

type IsInside<'a> = &'a dyn Fn([f64; 3]) -> bool;

fn verdicts(inspection: &Value) -> Vec<&str> {
    inspection["points"].as_array().unwrap().iter().map(|point| point["verdict"].as_str().unwrap()).collect()
}

#[test]
fn a_round_pore_fails_its_own_cell_and_no_other() {
    let centre = [3.0, 1.0, 3.0];
    let volume = 4.0 / 3.0 * PI * 0.5_f64.powi(3);
    for (max_void, verdict) in [(0.06, "fail"), (0.07, "pass")] {
        let bench = Bench::new(CUBE, max_void);
        bench.write_nrrd("ct.nrrd", [80; 3], 0.05, |at| distance(at, centre) > 0.5);
        let found = bench.inspect(&format!("{CT} --cell 2"));
        assert_verdict(&found, verdict);
        let mut expected = ["pass"; 8];
        expected[5] = verdict;
        assert_eq!(verdicts(&found), expected);
        assert_near(number(&found["points"][5]["materials"]["void"]["measured"]), volume / 8.0, 0.001);
        assert_eq!(found["points"][5]["pixels"], 64_000);
        let pore = &scan_of(&found)["largest"][0];
        assert_at(pore, centre, 1e-9);
        assert_near(number(&pore["diameter"]), 1.0, 0.005);
        assert_eq!(found["defects"].as_array().unwrap().len(), usize::from(verdict == "fail"));
    }
}

#[test]
fn a_sound_part_in_air_passes_although_it_is_half_a_voxel_out() {
    let in_box = |at: [f64; 3]| at.iter().all(|it| (0.0..4.0).contains(it));
    let in_ball = |at: [f64; 3]| distance(at, [2.0; 3]) < 2.0;
    let in_tube = |at: [f64; 3]| (0.0..4.0).contains(&at[2]) && (1.0..2.0).contains(&(at[0] - 2.0).hypot(at[1] - 2.0));
    let tube = "cylinder([2, 2, 0], [2, 2, 4], 2) and not cylinder([2, 2, -1], [2, 2, 5], 1)";
    let shapes: [(&str, IsInside); 3] = [(CUBE, &in_box), ("sphere([2, 2, 2], 2)", &in_ball), (tube, &in_tube)];
    for (shape, is_inside) in shapes {
        let bench = Bench::new(shape, 0.001);
        bench.write_nrrd("ct.nrrd", [100; 3], 0.05, |at| is_inside(at.map(|it| it - 0.526)));
        let found = bench.inspect(&format!("{CT} --cell 0.9 --offset -0.5,-0.5,-0.5 --summary"));
        assert_verdict(&found, "pass");
        assert_eq!(scan_of(&found)["pore_voxels"], 0);
        assert!(number(&scan_of(&found)["surface_voxels"]) > 1000.0);
    }
}

#[test]
fn a_pore_that_is_open_to_the_surface_counts_whole() {
    let bench = Bench::new(CUBE, 0.02);
    let is_in_pit = |[x, y, z]: [f64; 3]| (1.2..1.8).contains(&x) && (1.2..1.8).contains(&y) && z > 3.5;
    let is_solid = |at: [f64; 3]| at.iter().all(|it| (0.0..4.0).contains(it)) && !is_in_pit(at);
    bench.write_nrrd("ct.nrrd", [60; 3], 0.1, |at| is_solid(at.map(|it| it - 1.0)));
    let found = bench.inspect(&format!("{CT} --cell 1 --offset -1,-1,-1"));
    assert_verdict(&found, "fail");
    assert_eq!(verdicts(&found).len(), 64);
    let pore = &scan_of(&found)["largest"][0];
    assert_near(number(&pore["volume"]), 0.6 * 0.6 * 0.5, 1e-9);
    assert_eq!(pore["open"], true);
    assert_at(&found["defects"][0], [1.5, 1.5, 3.5], 1e-6);
}

#[test]
fn a_wall_that_the_scan_does_not_show_does_not_pass() {
    let bench = Bench::new("box([0, 0, 0], [2, 2, 2]) or box([2, 0, 1], [4, 2, 1.1])", 0.02);
    bench.write_nrrd("ct.nrrd", [40, 20, 20], 0.1, |[x, ..]| x < 2.0);
    let found = bench.inspect(&format!("{CT} --cell 2"));
    assert_eq!(verdicts(&found), ["pass", "undecided"]);
}

#[test]
fn over_five_per_cent_of_the_solid_outside_the_part_is_undecided() {
    let bench = Bench::new(CUBE, 0.02);
    bench.write_nrrd("ct.nrrd", [40; 3], 0.1, |_| true);
    for (offset, verdict) in [(0.2, "pass"), (0.3, "undecided"), (50.0, "undecided")] {
        let found = bench.inspect(&format!("{CT} --cell 2 --offset {offset},0,0"));
        assert_verdict(&found, verdict);
        assert_eq!(found["reason"].as_str().unwrap().contains("outside the part"), verdict != "pass");
        assert!(found["warnings"].to_string().contains("makes all of it solid"));
    }
}

#[test]
fn an_image_is_placed_on_a_section_by_marks_or_on_a_face() {
    let bench = Bench::new("box([0, 0, 0], [4, 3.3, 6])", 0.02);
    // The pore's centre is 1.25 right of the lower left corner, and 4.75 above it.
    bench.write_png("cut.png", [40, 60], |column, row| !((10..15).contains(&column) && (10..15).contains(&row)));
    for (placement, at) in [
        ("--section 0,2,0 1,0,0 0,0,1", [1.25, 2.0, 4.75]),
        ("--section 0,3.3,0 1,0,0 0,0,1", [1.25, 3.3, 4.75]),
        ("--mark 0,0=4,1,6 --mark 4,0=0,1,6 --mark 0,6=4,1,0", [2.75, 1.0, 1.25]),
    ] {
        let found = bench.inspect(&format!("--porosity cut.png --pixel 0.1 --cell 2 {placement}"));
        assert_eq!(verdicts(&found), ["pass", "pass", "pass", "pass", "fail", "pass"]);
        assert_near(number(&found["points"][4]["materials"]["void"]["measured"]), 0.25 / 4.0, 1e-12);
        assert_at(&scan_of(&found)["largest"][0], at, 1e-9);
    }
    let found = bench.inspect("--porosity cut.png --pixel 0.1 --cell 2 --section 0,2,0 1,0,0 0,0,1 --bright-voids");
    assert_eq!(scan_of(&found)["solid_voxels"], 25);
}

#[test]
fn a_volume_is_turned_by_marks() {
    let bench = Bench::new("box([0, 0, 0], [2, 4, 3])", 0.02);
    bench.write_nrrd("ct.nrrd", [40, 20, 30], 0.1, |at| distance(at, [3.0, 0.5, 1.0]) > 0.3);
    let marks = "--mark 0,0,0=2,0,0 --mark 4,0,0=2,4,0 --mark 0,2,0=0,0,0 --mark 0,0,3=2,0,3";
    let found = bench.inspect(&format!("{CT} --cell 1 {marks}"));
    assert_at(&scan_of(&found)["largest"][0], [1.5, 3.0, 1.0], 1e-9);
    assert_eq!(found["files"][0]["cells"]["outside"], 0);
}

/// A block of one alloy in two cells of 2 mm, with 1 % of void in the first and 1.5 % in the second.
fn alloy_bench() -> Bench {
    let bench = Bench::new(CUBE, 0.0);
    bench.write(
        "part.toml",
        "format = 1
        inspection.cell = 2
        materials.A = { density = 8, elements = { Fe = 100 } }
        materials.B = { density = 8, elements = { Ni = 100 } }
        [regions.body]
        shape = 'box([0, 0, 0], [4, 2, 2])'
        fractions = { A = 0.5, B = 0.5 }
        tolerance = { A = 0.1 }
        max_void = 0.02",
    );
    let is_in_pore = |[x, y, z]: [f64; 3]| {
        ((0.8..1.2).contains(&x) || (2.7..3.3).contains(&x)) && (0.8..1.2).contains(&y) && (0.5..1.0).contains(&z)
    };
    bench.write_nrrd("ct.nrrd", [40, 20, 20], 0.1, |at| !is_in_pore(at));
    bench.write("both.csv", "x,y,z,Fe wt%,Ni wt%\n0.3,0.4,2,50,50\n3.1,1,1,50,50\n");
    bench.write("one.csv", "x,y,z,Fe wt%,Ni wt%\n0.3,0.4,2,50,50\n");
    bench
}

#[test]
fn void_completes_the_element_readings_of_its_part_in_its_cell() {
    let bench = alloy_bench();
    assert_eq!(verdicts(&bench.inspect("both.csv")), ["partial"; 2]);
    assert_eq!(verdicts(&bench.inspect(CT)), ["partial"; 2]);
    for flags in [
        format!("both.csv {CT}"),
        format!("{CT} both.csv --cell 2"),
        "--threshold 100 --porosity ct.nrrd both.csv".into(),
    ] {
        let found = bench.inspect(&flags);
        assert_verdict(&found, "pass");
        assert_near(number(&found["points"][0]["materials"]["A"]["measured"]), 0.5 * 0.99, 1e-6);
        assert_near(number(&found["points"][1]["materials"]["void"]["measured"]), 0.015, 1e-12);
    }
    assert_eq!(verdicts(&bench.inspect(&format!("both.csv {CT} --serial 1 --serial 2"))), ["partial"; 4]);
    let without_a_cell = bench.inspect(&format!("both.csv {CT} --set-aside 4=Artefact"));
    assert_eq!(verdicts(&without_a_cell)[..2], ["pass", "partial"]);
}

#[test]
fn cells_with_no_composition_pass_only_in_a_scan_that_is_judged_for_void_alone() {
    let bench = alloy_bench();
    let found = bench.inspect(&format!("one.csv {CT}"));
    assert_eq!(verdicts(&found), ["pass", "pass", "partial"]);
    assert!(found["reason"].as_str().unwrap().contains("void only"));
    assert_verdict(&bench.inspect(&format!("one.csv {CT} --void-only")), "pass");
    let alone = bench.inspect(&format!("{CT} --void-only"));
    assert_verdict(&alone, "undecided");
    assert_eq!(alone["reason"], "There is no reading of the materials in body.");
}

#[test]
fn an_image_completes_only_readings_on_its_plane() {
    let bench = alloy_bench();
    bench.write_png("cut.png", [40, 20], |column, row| (column, row) != (5, 5));
    bench.run("inspect part.toml --porosity cut.png --pixel 0.1 --offset 0,0,1 --save cut.transect");
    assert_eq!(
        verdicts(&bench.run("inspect cut.transect both.csv --json").json()),
        ["partial", "pass", "partial", "pass"]
    );
}

#[test]
fn an_image_s_placement_is_for_maps_too_but_not_for_readings_that_have_their_own() {
    let bench = alloy_bench();
    bench.write_png("cut.png", [40, 20], |column, row| (column, row) != (5, 5));
    let image = "--porosity cut.png --pixel 0.1 --section 0,1,0 1,0,0 0,0,1";
    let found = bench.inspect(&format!("both.csv {image}"));
    assert_at(&found["points"][1], [3.1, 1.0, 1.0], 1e-9);
    assert_eq!(verdicts(&found), ["partial", "pass", "partial", "pass"]);

    for (name, value) in [("Fe_Wt%.csv", "50.5,"), ("Ni_Wt%.csv", "49.5,")] {
        bench.write(name, (value.repeat(40) + "\n").repeat(20));
    }
    let found = bench.inspect(&format!("Fe_Wt%.csv Ni_Wt%.csv {image}"));
    assert_verdict(&found, "pass");
    assert_eq!(number(&found["points"][0]["materials"]["void"]["measured"]), 1.0 / 400.0);
}

#[test]
fn a_map_s_pixel_leaves_a_volume_its_own_size_and_a_pore_in_both_is_one_defect() {
    let bench = alloy_bench();
    bench.write_nrrd("ct.nrrd", [40, 20, 20], 0.1, |at| distance(at, [1.0; 3]) > 0.7);
    for (name, value) in [("Fe_Wt%.csv", "50.5,"), ("Ni_Wt%.csv", "49.5,")] {
        bench.write(name, (value.repeat(50) + "\n").repeat(25));
    }
    let found = bench.inspect(&format!("Fe_Wt%.csv Ni_Wt%.csv --pixel 0.08 --section 0,1,0 1,0,0 0,0,1 {CT}"));
    assert_verdict(&found, "fail");
    let [defect] = &found["defects"].as_array().unwrap()[..] else { panic!("{}", found["defects"]) };
    assert_at(defect, [1.0; 3], 1e-6);
    let scan = found["files"].as_array().unwrap().iter().find(|file| file["porosity"].is_object()).unwrap();
    assert_near(number(&scan["porosity"]["largest"][0]["diameter"]), 1.4, 0.03);
}
