//! Volumetric 3MF. lib3mf checks the syntax, and since it evaluates nothing, Transect's reader checks the values.

use super::*;
use crate::support::{abc, nominal};

fn cube(b: &str) -> Bench {
    Bench::new(&abc(&format!(
        "[regions.a]\nshape = 'box([1, 2, 3], [9, 8, 7])'\nfractions = {{ A = 'rest', C = \"{b}\" }}"
    )))
}

/// The most that a material's fraction differs between the model and its export, and the warnings.
fn difference(bench: &Bench, material: &str, flags: &str) -> (f64, String) {
    let warnings = bench.export(&format!("part.3mf --volumetric{flags}"));
    let models = [bench.open("part.toml"), bench.open("part.3mf")];
    let difference = |at: [f64; 3]| {
        let [asked, made] = models.each_ref().map(|model| model.probe(at, &[]).unwrap().nominal(material));
        Some((asked? - made?).abs())
    };
    let differences: Vec<f64> = scattered(&models[0], 300).into_iter().filter_map(difference).collect();
    assert!(differences.len() > 20);
    (differences.into_iter().fold(0.0, f64::max), warnings)
}

#[test]
fn every_operation_travels_exactly() {
    let formulas = [
        "abs(sin(x) * cos(y) + tan(z / 9) - 0.5) / 2",
        "(asin(x / 9) + acos(y / 8) + atan(z) + atan2(y - 5, -x)) / 8",
        "(sqrt(x) + exp(-y) + ln(z) + log10(x) + y^1.5 / 30) / 8",
        "(mod(-x, 3) + floor(y) / 8 + ceil(z) / 7) / 5",
        "if(x < 4 or y >= 6, 0.2, if(sphere([7, 4, 5], 2), 1, table(z, [3, 5, 7], [0, 0.6, 0.1])))",
        "if(floor(x) <= 4, 0.1, 0.4) + if(floor(y) < 4, 0.1, 0.4)",
    ];
    for formula in formulas {
        let (difference, warnings) = difference(&cube(formula), "C", " --resolution 1");
        assert!(difference < 1e-9 && warnings.is_empty(), "{formula}: {difference} {warnings}");
    }
}

#[test]
fn the_gradient_turns_with_the_build_direction_and_keeps_its_unit() {
    let bench = Bench::new(&format!("units = 'cm'\n{}", cube("x / 20 + z / 100").text("part.toml")));
    bench.export("part.3mf --volumetric --resolution 1 --up x");
    // The model's (4, 5, 6) is the machine's (−6, 5, 4).
    assert_near(nominal(&bench.open("part.3mf"), [-60.0, 50.0, 40.0], "C"), 0.26, 1e-9);
}

#[test]
fn regions_and_the_distance_to_a_mesh_travel_exactly() {
    for (example, material, flags) in [("coupon", "IN625", " --resolution 1"), ("bracket", "skin", "")] {
        let (difference, warnings) = difference(&Bench::of_example(example), material, flags);
        assert!(difference < 1e-5 && warnings.is_empty(), "{example}: {difference} {warnings}");
    }
}

const FOLLOWS_AN_OUTLINE: &str = "distance(extrude([[0, 0], [4, 0], [0, 3]], 0, 4)) / 12";

#[test]
fn a_gradient_that_3mf_has_no_function_for_is_sampled_and_says_so() {
    let (difference, warnings) = difference(&cube(FOLLOWS_AN_OUTLINE), "C", " --resolution 0.25");
    assert_says(&warnings, "the gradient of region a cannot be written exactly");
    // Within half a cell of the bounds the outermost sample holds, and the slope is 1/12.
    assert!(difference < 0.25 / 12.0, "{difference}");
    assert_says(&cube("if(sqrt(x - 5) < 1, 0.2, 0.7)").export("a.3mf --volumetric --resolution 1"), "undefined");
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn lib3mf_reads_the_functions_and_the_properties() {
    for bench in [cube("ramp(x, 2, 8) * abs(sin(y))"), cube(FOLLOWS_AN_OUTLINE), Bench::of_example("bracket")] {
        bench.export("part.3mf --volumetric --resolution 1");
        let found = bench.read("volumetric", "part.3mf");
        assert_eq!(found["properties"].as_array().unwrap().len(), 2, "{found}");
    }
}
