//! Decision rules, the rest, scope, serial numbers and the sampling volume, on cases worked by hand.

use transect::Verdict::{self, Fail, Partial, Pass, Undecided};
use transect::{DecisionRule, InspectOptions, Inspection, Model, Probe, ReadingsFile};

use crate::support::{assert_near, assert_range, cube, example};

const HALVES: &str = "fractions = { A = 1, B = 1 }\n";

fn options(set: impl FnOnce(&mut InspectOptions)) -> InspectOptions {
    let mut options = InspectOptions::default();
    set(&mut options);
    options
}

fn guarded(uncertainty: f64) -> InspectOptions {
    options(|it| (it.rule, it.uncertainty) = (DecisionRule::Guarded, Some(uncertainty)))
}

#[track_caller]
fn judged(model: &Model, options: &InspectOptions, measured: &[(&str, f64)], verdict: Verdict) -> Probe {
    let probe = model.probe_with([5.0; 3], measured, options).unwrap();
    assert_eq!(probe.verdict(), Some(verdict), "{probe}");
    probe
}

#[test]
fn guarded_acceptance_is_undecided_within_two_uncertainties_of_a_limit() {
    let model = cube(&format!("{HALVES}tolerance = {{ A = 0.2 }}"));
    for (value, verdict) in
        [(0.58, Pass), (0.5801, Undecided), (0.62, Undecided), (0.6201, Fail), (0.42, Pass), (0.379, Fail)]
    {
        judged(&model, &guarded(0.01), &[("A", value)], verdict);
    }
    let without = model.probe_with([5.0; 3], &[("A", 0.5)], &options(|it| it.rule = DecisionRule::Guarded));
    assert!(without.unwrap_err().message().contains("needs an uncertainty"));
}

#[test]
fn the_probability_is_that_of_jcgm_106_and_a_physical_limit_costs_none() {
    // Section 7.4: 13.6 with u = 1.8, between 12.5 and 16.3.
    let model = cube("fractions = { A = 0.144, B = 'rest' }\ntolerance = { A = 0.038 }");
    let probe = judged(&model, &options(|it| it.uncertainty = Some(0.018)), &[("A", 0.136)], Pass);
    assert_near(probe.probability("A").unwrap(), 0.66263, 1e-5);
    let pure = cube("material = 'A'\ntolerance = { A = 0.06, B = 0.06 }");
    assert_near(
        judged(&pure, &guarded(0.01), &[("A", 1.0), ("B", 0.0)], Pass).probability("B").unwrap(),
        0.99865,
        1e-5,
    );
}

#[test]
fn uncertainty_excuses_an_excess_and_a_trace_but_no_shortfall() {
    let (model, noisy) = (
        cube(&format!("{HALVES}tolerance = {{ A = 0.2 }}\nmax_void = 0.05")),
        options(|it| it.uncertainty = Some(0.01)),
    );
    assert!(judged(&model, &noisy, &[("A", 0.5), ("B", 0.570)], Pass).to_string().contains("noise"));
    judged(&model, &noisy, &[("A", 0.5), ("B", 0.571)], Fail);
    judged(&model, &noisy, &[("A", 0.5), ("B", 0.44)], Fail);
    judged(&model, &noisy, &[("A", 0.5), ("B", 0.47), ("C", 0.03)], Pass);
    judged(&model, &noisy, &[("A", 0.5), ("B", 0.47), ("C", 0.031)], Undecided);
    for (other, verdict) in [(0.48, Pass), (0.47, Undecided), (0.43, Undecided), (0.42, Fail)] {
        judged(&model, &guarded(0.01), &[("A", 0.5), ("B", other)], verdict);
    }
}

#[test]
fn a_rest_completes_the_solid_and_shows_nothing_of_voids() {
    let rest = options(|it| it.rest = Some("B".to_owned()));
    let keys = format!("{HALVES}tolerance = {{ A = 0.2, B = 0.2 }}");
    assert_eq!(judged(&cube(&keys), &rest, &[("A", 0.5)], Pass).measured("B"), Some(0.5));
    let dense = cube(&format!("{keys}\nmax_void = 0.05"));
    judged(&dense, &rest, &[("A", 0.5)], Partial);
    assert_near(judged(&dense, &rest, &[("A", 0.5), ("void", 0.04)], Pass).measured("B").unwrap(), 0.48, 1e-12);
}

#[test]
fn a_rest_is_as_uncertain_as_the_sum_that_it_completes() {
    let model = cube("fractions = { A = 0.3, B = 0.3, C = 0.4 }\ntolerance = { C = 0.1 }");
    let mut rest = guarded(0.01);
    rest.rest = Some("C".to_owned());
    // The guard band is 2 × 0.01 × √2 = 0.0283, below a limit of 0.45.
    judged(&model, &rest, &[("A", 0.3), ("B", 0.279)], Pass);
    judged(&model, &rest, &[("A", 0.3), ("B", 0.278)], Undecided);
}

#[test]
fn a_solid_sums_to_no_more_than_all_of_itself_however_porous() {
    let model = cube("fractions = { A = 0.35, B = 0.35, C = 0, void = 0.3 }\ntolerance = { A = 0.1 }");
    let rest = options(|it| (it.rest, it.uncertainty) = (Some("C".to_owned()), Some(0.01)));
    judged(&model, &rest, &[("A", 0.5), ("B", 0.570)], Pass);
    judged(&model, &rest, &[("A", 0.5), ("B", 0.571)], Fail);
}

#[test]
fn a_stated_error_changes_basis_with_its_value() {
    let model = Model::from_text(
        "format = 1\nmaterials = { A = { density = 2 }, B = { density = 18 } }\n[regions.cube]\n\
         shape = 'box([0, 0, 0], [9, 9, 9])'\nfractions = { A = 1, B = 1 }\ntolerance = { A = 0.1 }",
    )
    .unwrap();
    // A tenth by weight is half by volume, where dv/dw = v(1 − v) / w(1 − w) = 25/9. So 0.9 wt% is half of the limit.
    for (error, verdict) in [(0.89, Pass), (0.91, Undecided)] {
        let file = ReadingsFile::new("readings", format!("x,y,z,A wt%,A err,B wt%\n5,5,5,10,{error},90"));
        assert_eq!(model.inspect(&[file], &guarded(0.001)).unwrap().verdict(), verdict);
    }
}

fn inspected(model: &Model, files: &[&str], options: &InspectOptions) -> Inspection {
    let files: Vec<_> = files.iter().map(|&text| ReadingsFile::new("readings", text.to_owned())).collect();
    model.inspect(&files, options).unwrap()
}

#[test]
fn each_material_has_its_own_uncertainties_in_quadrature() {
    let model = cube("fractions = { A = 'x / 20', B = 0.2, C = 'rest' }\ntolerance = { A = 0.4, B = 0.4 }");
    let mut options = guarded(0.03);
    options.position_uncertainty = Some(2.4);
    let text = "x,y,z,A %,A Error1s,B %,B Error1s\n5,5,5,25,4,20,1";
    let json = serde_json::to_value(inspected(&model, &[text], &options)).unwrap();
    let uncertainty = |name: &str| json["points"][0]["materials"][name]["uncertainty"].as_f64().unwrap();
    // 3² + 4² + (2.4 × 5)² = 13², and B has no slope.
    assert_near(uncertainty("A"), 0.13, 1e-6);
    assert_near(uncertainty("B"), 0.03_f64.hypot(0.01), 1e-9);
    assert_eq!(json["verdict"], "undecided");
    assert!(json["warnings"][0].as_str().unwrap().contains("large against the zone"));
    assert!(inspected(&model, &[text], &guarded(0.03)).warnings().is_empty());
}

#[test]
fn a_reading_of_void_completes_only_its_own_place_and_part_and_not_once_set_aside() {
    let model = cube(&format!("{HALVES}tolerance = {{ A = 0.2 }}\nmax_void = 0.05"));
    let rest = options(|it| it.rest = Some("B".to_owned()));
    let solid = "serial,x,y,z,A %\n1,5,5,5,50";
    let with = |row: &str| inspected(&model, &[&format!("serial,x,y,z,porosity %\n{row}"), solid], &rest);
    let paired = with("1,5,5,5,4");
    assert_eq!(paired.verdict(), Pass);
    assert_near(paired.points()[1].measured("A").unwrap(), 0.48, 1e-12);
    for (row, verdict) in
        [("1,5,5,5,6", Fail), ("2,5,5,5,4", Undecided), ("1,5,5,5.01,4", Undecided), ("1,5,5,5,4\n1,5,5,5,3", Pass)]
    {
        assert_eq!(with(row).verdict(), verdict, "{row}");
    }
    for number in [1, 2] {
        assert_eq!(paired.with_set_aside(number, "On a scratch").unwrap().verdict(), Undecided);
    }
    let of_the_whole = ["x,y,z,porosity %\n5,5,5,4", "x,y,z,A %,B %\n5,5,5,48,48"];
    assert_eq!(inspected(&model, &of_the_whole, &model.inspect_options()).verdict(), Pass);
}

#[test]
fn each_serial_number_and_each_region_in_scope_needs_its_own_readings() {
    let verdict = |rows: &str, regions: &[&str]| {
        let file = ReadingsFile::new("readings", format!("serial,x,y,z,SS304L,IN625\n{rows}"));
        let options = options(|it| it.regions = regions.iter().map(|&name| name.to_owned()).collect());
        example("coupon").inspect(&[file], &options).unwrap().verdict()
    };
    let whole = "1,9,5,2,1,0\n1,9,5,20,0.5,0.5\n1,9,5,38,0,1\n";
    assert_eq!(verdict(whole, &[]), Pass);
    assert_eq!(verdict(&format!("{whole}2,9,5,2,1,0"), &[]), Undecided);
    assert_eq!(verdict(&format!("{whole}2,9,5,2,1,0"), &["base"]), Pass);
    assert_eq!(verdict(&format!("{whole}1,9,5,20,0.9,0.1"), &[]), Fail);
    assert_eq!(verdict(&format!("{whole}1,9,5,20,0.9,0.1"), &["base", "top"]), Pass);
    assert_eq!(verdict("1,9,5,2,1,0", &["top"]), Undecided);
}

#[test]
fn a_sampling_volume_averages_nominal_and_limits() {
    let ball = |diameter: f64| options(|it| it.sampling = Some(diameter));
    // Over a ball of radius r, x² averages r²/5 more than at its centre, and a half ball's centroid is 3r/8 deep.
    let curved = cube("fractions = { A = 'x^2 / 100', B = 'rest' }\ntolerance = { A = 0.1 }");
    assert_near(curved.probe_with([5.0; 3], &[], &ball(6.0)).unwrap().nominal("A").unwrap(), 0.25 + 0.018, 2e-4);
    let ramp = cube("fractions = { A = 'x / 10', B = 'rest' }\ntolerance = { A = 0.1 }");
    assert_range(ramp.probe_with([5.0, 0.0, 5.0], &[], &ball(4.0)).unwrap().zone("A"), [0.45, 0.55]);
    assert_near(ramp.probe_with([0.0, 5.0, 5.0], &[], &ball(4.0)).unwrap().nominal("A").unwrap(), 0.075, 5e-4);
    assert_eq!(example("bar").probe_with([9.0; 3], &[], &ball(3.0)).unwrap().zone("MAT1"), None);
    // Where the coupon's ramp starts, half of the ball is in it.
    let start = example("coupon").probe_with([10.0, 5.0, 8.0], &[], &ball(8.0)).unwrap();
    assert_near(start.nominal("IN625").unwrap(), 0.5 * 1.5 / 24.0, 3e-4);
    assert_near(start.zone("IN625").unwrap()[1], 0.5 * 1.5 / 24.0 + 0.04, 3e-4);
}

#[test]
fn a_sampling_volume_passes_nothing_where_the_composition_is_undefined() {
    let model = cube("fractions = { A = 'abs(x - 5)', B = 'abs(x - 5)' }\ntolerance = { A = 0.1 }");
    judged(&model, &options(|it| it.sampling = Some(1.0)), &[("A", 0.5)], Undecided);
}

#[test]
fn intended_void_is_averaged_into_the_nominal_fractions() {
    let model =
        cube("fractions = { A = 'rest', void = 'if(sphere([5, 5, 5], 2), 1, 0)' }\ntolerance = { void = 0.04 }");
    let ball = options(|it| it.sampling = Some(8.0));
    let probe = judged(&model, &ball, &[("void", 0.14)], Pass);
    assert_near(probe.nominal("void").unwrap(), 0.125, 1e-3);
    judged(&model, &ball, &[("void", 0.15)], Fail);
}
