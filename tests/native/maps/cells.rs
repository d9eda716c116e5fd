//! How pixels are masked and averaged, and what their cells come to.

use super::synthetic::*;
use crate::support::{abc, assert_near};

/// A strip of the perfect coupon, 2 mm wide, in pixels of 0.125 mm.
fn strip(changed: impl Fn(f64, f64, [f64; 7]) -> [f64; 7]) -> Bench {
    Bench::new().with_elements([16, 320], 0.125, 0.0, |x, z| changed(x, z, mixture(nominal(z))))
}

fn strip_flags(more: &str) -> String {
    format!("--pixel 0.125 --cell 1 {SECTION} {more}")
}

#[test]
fn a_perfect_coupon_passes_in_cells_whatever_its_pixels_do() {
    let bench = Bench::new().with_elements([160, 320], 0.125, NOISE, |_, z| mixture(nominal(z)));
    let json = bench.json(&format!("--pixel 0.125 --cell 0.5 {SECTION}"));
    assert_verdict(&json, "pass", "Every cell passes");
    assert_eq!((points(&json).len(), &json["defects"]), (3200, &serde_json::json!([])));
    assert!(points(&json).iter().all(|point| point["pixels"] == 16));
    // The steel has no molybdenum. Clipping each pixel at 0 would give 0.35.
    let steel = points(&json).iter().take(600).map(|point| number(&point["elements"]["Mo"]));
    assert_near(steel.sum::<f64>() / 600.0, 0.0, 0.03);
}

#[test]
fn a_turned_map_placed_by_marks_passes_and_shows_a_patch_as_one_defect() {
    // The map is turned by 3 : 4 : 5, with resin around the coupon.
    let on_map = |x: f64, z: f64| [25.0 + 0.8 * x - 0.6 * z, 1.0 + 0.6 * x + 0.8 * z];
    let marks = [[0.0, 0.0], [20.0, 0.0], [0.0, 40.0], [20.0, 31.0]].map(|[x, z]| {
        let [u, v] = on_map(x, z);
        format!("--mark {u},{v}={x},5,{z}")
    });
    let judged = |patch: f64| {
        let bench = Bench::new().with_elements([336, 368], 0.125, NOISE, |u, v| {
            let [x, z] = [0.8 * (u - 25.0) + 0.6 * (v - 1.0), 0.8 * (v - 1.0) - 0.6 * (u - 25.0)];
            let is_in_patch = (x - 13.0).abs() < 0.5 && (z - 17.0).abs() < 0.5;
            let is_in_part = (0.0..20.0).contains(&x) && (0.0..40.0).contains(&z);
            if is_in_part { mixture(nominal(z) + patch * f64::from(is_in_patch)) } else { [0.0; 7] }
        });
        bench.json(&format!("--pixel 0.125 --cell 0.5 {}", marks.join(" ")))
    };
    assert_verdict(&judged(0.0), "pass", "");
    let json = judged(0.2);
    assert_verdict(&json, "fail", "cells fail");
    let [defect] = &json["defects"].as_array().unwrap()[..] else { panic!("{}", json["defects"]) };
    [13.0, 5.0, 17.0].iter().enumerate().for_each(|(axis, &at)| assert_near(number(&defect["at"][axis]), at, 0.2));
    assert_near(number(&defect["area"]), 1.4, 0.6);
}

#[test]
fn pixels_that_are_partly_resin_do_not_hold_back_a_good_part() {
    // The part's last column of pixels is alone in its cells, and the part covers this share of it.
    for covered in [0.55, 0.9] {
        let bench = Bench::new().with_elements([48, 320], 0.125, 0.0, |x, z| {
            let share = [1.0, covered, 0.0][usize::from(x > 4.0) + usize::from(x > 4.125)];
            mixture(nominal(z)).map(|content| share * content)
        });
        assert_verdict(&bench.json("--pixel 0.125 --cell 1 --section 15.9,5,0 1,0,0 0,0,1"), "pass", "");
    }
}

#[test]
fn noise_in_the_resin_around_one_material_is_not_solid() {
    let mut random = fastrand::Rng::with_seed(3);
    let value = |x: f64, z: f64| if x < 1.0 { 100.0 * nominal(z) } else { 0.0 } + 0.5 * normal(&mut random);
    let bench = Bench::new().with("IN625 vol%.csv", matrix([24, 320], 0.125, value));
    let json = bench.json("--pixel 0.125 --cell 1 --section 19,5,0 1,0,0 0,0,1 --rest SS304L");
    assert_eq!(json["files"][0]["cells"]["solid_outside"], 0);
}

#[test]
fn defects_are_listed_largest_first_and_the_text_stays_short() {
    let is_off = |x: f64, z: f64| (x < 1.0 && (12.0..13.0).contains(&z)) || (20.0..27.0).contains(&z);
    let bench = strip(|x, z, own| if is_off(x, z) { mixture(nominal(z) + 0.2) } else { own });
    let defects = bench.json(&strip_flags("--summary"))["defects"].clone();
    let found: Vec<_> =
        defects.as_array().unwrap().iter().map(|it| (it["at"].to_string(), number(&it["area"]))).collect();
    assert_eq!(found, [("[1.0,5.0,23.5]".to_owned(), 14.0), ("[0.5,5.0,12.5]".to_owned(), 1.0)]);
    let text = bench.inspect(&strip_flags(""));
    assert!(text.status == 1 && text.stdout.lines().count() < 22, "{}", text.stdout);
    assert!(text.stdout.contains("Defect 1: 14 mm² at (1, 5, 23.5), in 14 cells."), "{}", text.stdout);
}

#[test]
fn a_rest_of_half_a_cell_joins_its_neighbour_and_a_larger_one_does_not() {
    for (columns, expected) in [(10, vec![16, 24]), (11, vec![16, 16, 12]), (1, vec![4])] {
        let bench = Bench::new().with_elements([columns, 4], 0.25, 0.0, |_, _| mixture(0.0));
        let json = bench.json(&format!("--pixel 0.25 --cell 1 {SECTION}"));
        assert_eq!(Vec::from_iter(points(&json).iter().map(|it| it["pixels"].as_u64().unwrap())), expected);
    }
}

#[test]
fn pores_are_masked_and_counted_and_a_cell_of_them_is_undecided() {
    let with_pore = |width: f64| {
        strip(move |x, z, own| own.map(|it| it * if x < width && (20.0..21.0).contains(&z) { 0.1 } else { 1.0 }))
    };
    let json = with_pore(0.5).json(&strip_flags(""));
    assert_verdict(&json, "pass", "");
    assert_eq!([&point_at(&json, 0.5, 20.5)["pixels"], &json["files"][0]["cells"]["low_total"]], [32, 32]);
    assert_verdict(&with_pore(0.625).json(&strip_flags("")), "undecided", "1 of 80 cells is undecided");
    assert_verdict(&with_pore(1.0).json(&strip_flags("")), "undecided", "1 of 80 cells is undecided");
    let unmasked = with_pore(0.5).json(&strip_flags("--min-total 0"));
    assert_eq!(point_at(&unmasked, 0.5, 20.5)["pixels"], 64);
    assert_verdict(&unmasked, "undecided", "");
    with_pore(0.5).inspect(&strip_flags("--min-total 0.8")).assert_refused("in per cent");
}

#[test]
fn a_total_is_that_of_the_mixture_in_the_pixel_and_not_the_nominal_one() {
    // Steel in the nickel alloy has a third of its chromium and nickel, and is no pore.
    let mut bench = strip(|x, z, own| if x < 0.375 && (36.0..37.0).contains(&z) { mixture(0.0) } else { own });
    bench.files.retain(|name| name.starts_with("Cr") || name.starts_with("Ni"));
    let json = bench.json(&strip_flags(""));
    assert_verdict(&json, "fail", "1 of 80 cells fails");
    assert_eq!(json["files"][0]["cells"]["low_total"], 0);
}

#[test]
fn one_element_is_enough_to_tell_resin_from_the_part() {
    let elements = |x: f64, z: f64| if x < 1.0 { [0.0; 7] } else { mixture(nominal(z)) };
    let mut bench = Bench::new().with_elements([16, 320], 0.125, NOISE, elements);
    bench.files.retain(|name| name.starts_with("Ni"));
    assert_verdict(&bench.json(&strip_flags("--offset -1,0,0")), "pass", "");
    assert_verdict(&bench.json(&strip_flags("")), "undecided", "40 of 80 cells are undecided");
}

#[test]
fn a_foreign_particle_is_not_excused_by_its_own_scatter() {
    let is_particle = |x: f64, z: f64| (0.375..0.625).contains(&x) && (20.375..20.625).contains(&z);
    let bench = strip(|x, z, own| if is_particle(x, z) { [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 100.0] } else { own });
    assert_verdict(&bench.json(&strip_flags("")), "undecided", "1 of 80 cells");
}

#[test]
fn solid_outside_the_part_puts_the_placement_in_doubt() {
    let bench = strip(|_, _, own| own);
    let shifted = |by: f64| bench.json(&strip_flags(&format!("--offset {by},0,0")));
    assert_verdict(&shifted(0.0), "pass", "");
    assert_verdict(&shifted(-0.125), "undecided", "% of what reads as solid lies outside");
    assert_verdict(&shifted(100.0), "undecided", "All of it lies outside");
    let in_resin = strip(|x, _, own| if x < 1.25 { [0.0; 7] } else { own }).json(&strip_flags("--offset -1.25,0,0"));
    assert_verdict(&in_resin, "pass", "");
    assert_eq!((points(&in_resin).len(), number(&points(&in_resin)[0]["pixels"])), (40, 48.0));
}

#[test]
fn a_map_of_a_face_is_in_the_part() {
    let bench = strip(|_, _, own| own);
    for face in ["0,0,0 1,0,0", "0,10,0 1,0,0", "20,3,0 0,1,0"] {
        let json = bench.json(&format!("--pixel 0.125 --cell 1 --section {face} 0,0,1"));
        assert_verdict(&json, "pass", "");
        assert_eq!(points(&json).len(), 80);
    }
}

#[test]
fn the_size_of_a_cell_comes_from_the_flag_or_the_model() {
    let bench = strip(|_, _, own| own);
    let flags = format!("--pixel 0.125 {SECTION}");
    bench.inspect(&flags).assert_refused("--cell");
    bench.inspect(&format!("--cell 1 {SECTION}")).assert_refused("--pixel");
    bench.inspect("--cell 1 --pixel 0.125").assert_refused("--section");
    bench.inspect(&format!("{flags} --cell 0")).assert_refused("more than 0");
    bench.set_model(&(coupon() + "[inspection]\ncell = 1\n"));
    assert_verdict(&bench.json(&flags), "pass", "");
    assert_verdict(&bench.json(&format!("{flags} --cell 0.5")), "pass", "");
    assert_verdict(&bench.json(&format!("{flags} --cell 2")), "undecided", "at most 1 mm, not 2 mm");
    bench.set_model(&(coupon() + "[inspection]\ncell = 0.1\n"));
    assert_verdict(&bench.json(&flags), "undecided", "at most 0.1 mm, not 0.125 mm");
}

fn graded(fraction: &str) -> String {
    abc(&format!(
        "[regions.r]\nshape = 'box([0, 0, 0], [4, 10, 4])'\nfractions = {{ A = 'rest', B = '{fraction}' }}\ntolerance = {{ B = 0.04 }}"
    ))
}

#[test]
fn nominal_and_limits_are_means_over_what_was_read_of_a_cell() {
    let flags = format!("--pixel 0.1 --cell 2 {SECTION} --rest A");
    let step = |_: f64, z: f64| if z < 0.6 { 0.2 } else { 0.8 };
    let bench = Bench::of_model(&graded("if(z < 0.6, 0.2, 0.8)")).with("B.csv", matrix([20, 20], 0.1, step));
    let json = bench.json(&flags);
    assert_verdict(&json, "pass", "");
    let material = &points(&json)[0]["materials"]["B"];
    assert_near(number(&material["nominal"]), 0.3 * 0.2 + 0.7 * 0.8, 0.005);
    assert_near(number(&material["zone"][1]), 0.62 + 0.02, 0.005);

    let holed = matrix([20, 20], 0.1, |x, z| if z > 1.2 { f64::NAN } else { step(x, z) });
    let json = Bench::of_model(&graded("if(z < 0.6, 0.2, 0.8)")).with("B.csv", holed).json(&flags);
    assert_verdict(&json, "pass", "");
    assert_near(number(&points(&json)[0]["materials"]["B"]["nominal"]), 0.5, 0.005);

    // The mean of z² / 16 from 0 to 2 is 1 / 12, and its value at the centre is 1 / 16.
    let curved = Bench::of_model(&graded("z^2 / 16")).with("B.csv", matrix([20, 20], 0.1, |_, z| z * z / 16.0));
    assert_near(number(&points(&curved.json(&flags))[0]["materials"]["B"]["nominal"]), 1.0 / 12.0, 0.003);
}

#[test]
fn a_cell_is_as_uncertain_as_its_scatter_about_the_gradient() {
    let mut random = fastrand::Rng::with_seed(3);
    let text = matrix([40, 40], 0.1, |_, z| 0.1 + z / 5.0 + 0.02 * normal(&mut random));
    let bench = Bench::of_model(&graded("0.1 + z / 5")).with("B.csv", text);
    let flags = format!("--pixel 0.1 --cell 4 {SECTION}");
    let uncertainty =
        |more: &str| number(&points(&bench.json(&format!("{flags} {more}")))[0]["materials"]["B"]["uncertainty"]);
    assert_near(uncertainty(""), 0.02 / 40.0, 0.00003);
    assert_near(uncertainty("--uncertainty 0.001"), 0.001_f64.hypot(0.0005), 0.00003);
    assert_near(uncertainty("--position-uncertainty 0.01"), 0.002, 0.001);
    bench.inspect(&format!("{flags} --rule guarded")).assert_refused("--uncertainty");
}

#[test]
fn what_materials_leave_is_judged_as_void_where_that_is_limited() {
    let is_pore = |x: f64, z: f64| x < 0.5 && z < 0.5;
    let half = matrix([20, 20], 0.1, |x, z| if is_pore(x, z) { 0.0 } else { 0.5 });
    let bench = Bench::of_model(&graded("0.5")).with("A.csv", &half).with("B.csv", &half);
    let flags = format!("--pixel 0.1 --cell 2 {SECTION}");
    assert_verdict(&bench.json(&flags), "pass", "");
    bench.set_model(&(graded("0.5").replace("0.04", "0.2") + "\nmax_void = 0.02"));
    assert_verdict(&bench.json(&flags), "fail", "");
}
