//! What a pass shows: coverage, the model's `[inspection]` table, and what would explain a failure.

use serde_json::{Value, json};
use transect::Verdict::{Fail, Pass, Undecided};
use transect::{DecisionRule, Inspection, Model, ReadingsFile};

use crate::support::{abc, assert_near, cube, transect};
use crate::verdict_cases::folder;

fn coupon(extra: &str) -> Model {
    Model::from_text(&(std::fs::read_to_string(folder().join("coupon.toml")).unwrap() + extra)).unwrap()
}

/// Rows for the coupon at these heights, with the composition that is nominal at `source(z)`.
fn rows(serial: &str, heights: &[f64], source: impl Fn(f64) -> f64) -> String {
    let row = |&z: &f64| {
        let share = ((source(z) - 8.0) / 24.0).clamp(0.0, 1.0);
        format!("{serial},10,5,{z},{},{share}\n", 1.0 - share)
    };
    heights.iter().map(row).collect()
}

fn inspect(model: &Model, text: String) -> Inspection {
    model.inspect(&[ReadingsFile::new("readings", text)], &model.inspect_options()).unwrap()
}

fn of_coupon(model: &Model, rows: &str) -> Inspection {
    inspect(model, format!("serial,x,y,z,SS304L,IN625\n{rows}"))
}

fn coverages(regions: &Value) -> Value {
    regions.as_array().unwrap().iter().map(|region| region["coverage"].clone()).collect()
}

fn coverage(inspection: &Inspection) -> Value {
    coverages(&serde_json::to_value(inspection.summary()).unwrap()["regions"])
}

#[test]
fn coverage_is_the_share_of_the_range_within_the_zones_of_the_readings() {
    let of = |heights: &[f64]| of_coupon(&coupon(""), &rows("1", heights, |z| z));
    let one = of(&[4.0, 20.0, 36.0]);
    assert_eq!((one.verdict(), coverage(&one)), (Pass, json!([1.0, 0.1, 1.0])));
    assert!(one.reason().contains("Coverage is 10 % in transition"), "{}", one.reason());
    // Zones overlap, and one is cut by the end of the range.
    assert_eq!(coverage(&of(&[8.6, 20.0, 21.2])), json!([0.0, 0.225, 0.0]));
    assert_eq!(coverage(&of(&[8.0, 32.0])), json!([0.0, 0.0, 0.0]));
    let aside = one.with_set_aside(2, "On a scratch").unwrap();
    assert_eq!((aside.verdict(), coverage(&aside)), (Undecided, json!([1.0, 0.0, 1.0])));
}

#[test]
fn the_range_is_that_of_what_the_region_keeps_and_the_least_covered_material_counts() {
    let model =
        Model::from_text(&abc("[regions.ball]\nshape = 'sphere([0, 0, 0], 10)'\ntolerance = { A = 0.04, B = 0.1 }\n\
         fractions = { A = '0.3 + (x + y + z) / sqrt(3) / 50', B = '0.2 + x / 100', C = 'rest' }\n\
         [regions.cap]\nshape = 'sphere([0, 0, 0], 10) and x + y + z >= 5 * sqrt(3)'\nmaterial = 'C'"))
        .unwrap();
    let found = coverage(&inspect(&model, "x,y,z,A,B\n0,0,0,0.3,0.2".to_owned()));
    assert_near(found[0].as_f64().unwrap(), 0.04 / 0.3, 1e-3);
    assert_eq!(found[1], Value::Null);
}

#[test]
fn a_small_blob_or_a_thin_skin_is_in_the_range() {
    for share in ["ramp(distance(sphere([1, 2, 3], 0.1)), 0.1, 0)", "ramp(z, 9.999, 10)"] {
        let model = cube(&format!("fractions = {{ A = '{share}', B = 'rest' }}\ntolerance = {{ A = 0.1 }}"));
        let found = coverage(&inspect(&model, "x,y,z,A\n5,5,5,0".to_owned()));
        assert_near(found[0].as_f64().unwrap(), 0.05, 1e-3);
    }
}

#[test]
fn a_gradient_in_steps_is_covered_step_by_step() {
    let model =
        cube("fractions = { A = 'steps(z, [0, 2, 4, 6], [0, 0.3, 0.6, 1])', B = 'rest' }\ntolerance = { A = 0.1 }");
    let three = "x,y,z,A\n5,5,1,0\n5,5,3,0.3\n5,5,5,0.6";
    assert_eq!(coverage(&inspect(&model, three.to_owned())), json!([0.75]));
    assert_eq!(coverage(&inspect(&model, format!("{three}\n5,5,7,1"))), json!([1.0]));
}

#[test]
fn a_reading_that_mostly_sees_the_neighbours_does_not_cover_a_layer() {
    let model = Model::from_text(&abc(
        "[regions.body]\nshape = 'box([0, 0, 0], [10, 10, 10])'\nmaterial = 'A'\n[regions.barrier]\n\
         shape = 'box([0, 0, 5], [10, 10, 5.01])'\nmaterial = 'B'\ntolerance = { B = 0.06 }",
    ))
    .unwrap();
    let mut options = model.inspect_options();
    options.sampling = Some(4.0);
    let lacking = model.inspect(&[ReadingsFile::new("readings", "x,y,z,A,B\n5,5,5.0050,1,0")], &options).unwrap();
    assert_eq!((lacking.verdict(), coverage(&lacking)), (Undecided, json!([null, 0.0])));
}

#[test]
fn each_part_must_reach_the_coverage_that_the_model_asks_for() {
    let model = coupon("[inspection]\ncoverage = 0.2\n");
    let enough = rows("1", &[4.0, 14.0, 20.0, 36.0], |z| z);
    assert_eq!(of_coupon(&model, &enough).verdict(), Pass);
    let both = of_coupon(&model, &(enough + &rows("2", &[4.0, 26.0, 36.0], |z| z)));
    assert_eq!((both.verdict(), coverage(&both)), (Undecided, json!([1.0, 0.1, 1.0])));
    assert!(both.reason().contains("10 % in transition, where the model asks for 20 %"), "{}", both.reason());
    assert_eq!(coverages(&serde_json::to_value(&both).unwrap()["serials"][0]["regions"]), json!([1.0, 0.2, 1.0]));
}

#[test]
fn a_reading_in_a_shared_band_covers_only_a_region_that_is_all_band() {
    for (thickness, verdict) in [(1.5, Pass), (3.0, Undecided)] {
        let model = Model::from_text(&abc(&format!(
            "[regions.body]\nshape = 'box([0, 0, 0], [10, 10, 10])'\nmaterial = 'A'\n[regions.layer]\n\
             shape = 'box([0, 0, 4], [10, 10, 4 + {thickness}])'\nmaterial = 'B'\ntolerance = {{ B = 0.1 }}\nprofile = 2"
        )))
        .unwrap();
        let inspection = inspect(&model, "x,y,z,A,B\n5,5,4.7,0,1".to_owned());
        assert_eq!(inspection.verdict(), verdict, "{inspection}");
    }
}

#[test]
fn the_models_rule_is_the_default_and_a_laxer_one_passes_nothing() {
    let scratch = tempfile::tempdir().unwrap();
    let text =
        std::fs::read_to_string(folder().join("coupon.toml")).unwrap() + "[inspection]\nrule = 'guarded'\ncell = 0.5";
    std::fs::write(scratch.path().join("m.toml"), &text).unwrap();
    std::fs::copy(folder().join("one-reading.csv"), scratch.path().join("r.csv")).unwrap();
    let run = |flags: &str| transect(&scratch, &format!("inspect m.toml r.csv --json{flags}"));
    run("").assert_refused("needs an uncertainty");
    assert_eq!(run(" --uncertainty 0.01").status, 0);
    assert_eq!(run(" --uncertainty 0.03").status, 3);
    assert_eq!(run(" --rule simple").json()["reason"], "The model asks for guarded acceptance, not simple.");
    assert_eq!(Model::from_text(&text).unwrap().inspect_options().rule, DecisionRule::Guarded);
}

#[test]
fn a_wrong_inspection_table_is_refused() {
    for (key, cause) in [
        ("rule = 'guard'", "`guarded`"),
        ("coverage = 80", "from 0 to 1"),
        ("cell = 0", "more than 0"),
        ("coverag = 1", "`coverage`"),
    ] {
        let text = abc(&format!("[inspection]\n{key}\n[regions.a]\nshape = 'sphere([0, 0, 0], 1)'\nmaterial = 'A'"));
        assert!(Model::from_text(&text).unwrap_err().message().contains(cause), "{key}");
    }
}

#[test]
fn a_shift_or_a_mirroring_is_named_and_the_part_still_fails() {
    for (file, words) in [("shifted-gradient", "the transition is 3.0 mm late along z"), ("shifted", "1.3 mm early")] {
        let json = transect(folder(), &format!("inspect coupon.toml {file}.csv --json")).json();
        assert_eq!(json["verdict"], "fail");
        assert!(json["findings"][0].as_str().unwrap().contains(words), "{}", json["findings"]);
    }
    let heights: Vec<f64> = (1..20).map(|step| 2.0 * f64::from(step)).collect();
    let explained = |source: fn(f64) -> f64| {
        let inspection = of_coupon(&coupon(""), &rows("1", &heights, source));
        assert_eq!(inspection.verdict(), Fail);
        inspection.explanations()
    };
    assert!(explained(|z| 40.0 - z)[0].contains("mirrored about z = 20 mm"));
    // Neither a gradient that is too steep nor a local fault is a shift.
    assert_eq!(explained(|z| 20.0 + 1.5 * (z - 20.0)), [""; 0]);
    assert_eq!(explained(|z| if (17.0..23.0).contains(&z) { z + 3.0 } else { z }), [""; 0]);
}

#[test]
fn a_shift_is_measured_along_an_oblique_gradient() {
    let model = cube("fractions = { A = '(3 * x + 4 * y) / 100 + 0.1', B = 'rest' }\ntolerance = { A = 0.04 }");
    let row = |step: i32| format!("{step},{step},5,{}\n", 0.07 * f64::from(step) + 0.05);
    let inspection = inspect(&model, format!("x,y,z,A\n{}", (2..9).map(row).collect::<String>()));
    assert!(inspection.explanations()[0].contains("1.0 mm late along 0.6, 0.8, 0"), "{:?}", inspection.explanations());
}

#[test]
fn one_element_that_hardly_differs_brings_a_warning() {
    assert!(transect(folder(), "inspect coupon.toml cr-only.csv").stderr.contains("large against the zone"));
}
