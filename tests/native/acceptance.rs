//! The acceptance rules, on cases worked by hand.

use transect::Verdict::{self, Fail, Outside, Partial, Pass, Undecided, Unspecified};
use transect::{Model, Probe};

use crate::support::{abc, assert_range, cube, example};

const MIX: &str = "fractions = { A = 0.5, B = 0.3, C = 0.2 }\n";
const HALVES: &str = "fractions = { A = 1, B = 1 }\n";

fn middle(model: &Model, measured: &[(&str, f64)]) -> Probe {
    model.probe([5.0; 3], measured).unwrap()
}

#[track_caller]
fn assert_verdicts(model: &Model, cases: &[(&[(&str, f64)], Verdict)]) {
    for (measured, verdict) in cases {
        let probe = middle(model, measured);
        assert_eq!(probe.verdict(), Some(*verdict), "{measured:?}: {probe}");
    }
}

#[test]
fn zones_are_centred_unequal_or_relative_and_cut() {
    let probe = middle(
        &cube(&format!(
            "{MIX}tolerance = {{ A = {{ plus = 0.1, minus = 0.05 }}, B = {{ relative = 0.2 }}, C = 'x / 10' }}"
        )),
        &[],
    );
    assert_range(probe.zone("A"), [0.45, 0.6]);
    assert_range(probe.zone("B"), [0.27, 0.33]);
    assert_range(probe.zone("C"), [0.0, 0.45]);
    assert_eq!(probe.verdict(), None);
}

#[test]
fn limits_are_inclusive_and_no_more() {
    let model = cube(&format!("{HALVES}tolerance = {{ A = 0.2 }}"));
    assert_verdicts(
        &model,
        &[(&[("A", 0.6)], Pass), (&[("A", 0.4)], Pass), (&[("A", 0.600_001)], Fail), (&[("B", 0.5)], Partial)],
    );
}

#[test]
fn a_range_is_what_the_others_leave() {
    let model = cube(&format!("{MIX}tolerance = {{ A = 0.2, B = 0.2, C = 0.1 }}\nmax_void = 0.02"));
    assert_range(middle(&model, &[]).acceptable("A"), [0.4, 0.6]);
    let probe = middle(&model, &[("A", 0.58)]);
    assert_range(probe.acceptable("B"), [0.2, 0.27]);
    assert_range(probe.acceptable("C"), [0.15, 0.22]);
    assert_range(middle(&model, &[("A", 0.42)]).acceptable("B"), [0.31, 0.4]);
    assert_range(middle(&model, &[("A", 0.5), ("B", 0.3)]).acceptable("C"), [0.18, 0.2]);
    let squeezed = middle(&model, &[("A", 0.6), ("B", 0.3)]);
    assert_eq!((squeezed.acceptable("C"), squeezed.verdict()), (None, Some(Fail)));
}

#[test]
fn sums_have_limits_and_rounding() {
    let model = cube(&format!("{HALVES}tolerance = {{ A = 0.2, B = 0.2 }}\nmax_void = 0.05"));
    let both = |a, b| [("A", a), ("B", b)];
    assert_verdicts(
        &model,
        &[(&both(0.5, 0.502), Pass), (&both(0.5, 0.503), Fail), (&both(0.5, 0.448), Pass), (&both(0.5, 0.447), Fail)],
    );
    assert!(middle(&model, &both(0.5, 0.502)).to_string().contains("rounding"));
}

#[test]
fn max_void_must_be_shown() {
    let model = cube(&format!("{HALVES}tolerance = {{ A = 0.2 }}\nmax_void = 0.05"));
    assert_verdicts(
        &model,
        &[
            (&[("A", 0.5)], Partial),
            (&[("A", 0.5), ("B", 0.47)], Pass),
            (&[("A", 0.5), ("void", 0.04)], Pass),
            (&[("A", 0.5), ("void", 0.06)], Fail),
            (&[("A", 0.5), ("B", 0.45), ("void", 0.01)], Fail),
        ],
    );
    assert_range(middle(&model, &[("A", 0.5), ("void", 0.04)]).acceptable("B"), [0.46, 0.46]);
}

#[test]
fn intended_porosity_has_a_zone() {
    let model = cube("fractions = { A = 'rest', void = 0.3 }\ntolerance = { void = 0.1 }");
    assert_range(middle(&model, &[]).acceptable("A"), [0.65, 0.75]);
    assert_verdicts(
        &model,
        &[(&[("void", 0.33)], Pass), (&[("void", 0.2)], Fail), (&[("A", 0.7)], Pass), (&[("A", 0.8)], Fail)],
    );
}

#[test]
fn a_foreign_material_blocks_a_pass_above_a_trace_and_hides_no_failure() {
    let model = cube(&format!("{HALVES}tolerance = {{ A = 0.2 }}"));
    assert_verdicts(
        &model,
        &[
            (&[("A", 0.5), ("C", 0.005)], Pass),
            (&[("A", 0.5), ("C", 0.006)], Undecided),
            (&[("A", 0.9), ("C", 0.1)], Fail),
        ],
    );
    assert_range(middle(&model, &[("A", 0.5), ("C", 0.004)]).acceptable("B"), [0.0, 0.496]);
}

#[test]
fn other_materials_may_dilute_a_pure_one_as_far_as_its_zone_allows() {
    let model = cube("material = 'A'\ntolerance = { A = 0.1 }");
    assert_range(middle(&model, &[]).acceptable("B"), [0.0, 0.05]);
    assert_verdicts(
        &model,
        &[
            (&[("A", 0.95), ("B", 0.03), ("C", 0.02)], Pass),
            (&[("A", 0.94), ("B", 0.06)], Fail),
            (&[("B", 0.06)], Fail),
            (&[("B", 0.04)], Partial),
        ],
    );
    let porous = cube("fractions = { A = 0.7, void = 0.3 }\ntolerance = { A = 0.1 }");
    assert_verdicts(&porous, &[(&[("A", 0.66), ("B", 0.04)], Pass), (&[("A", 0.7), ("B", 0.3)], Undecided)]);
}

#[test]
fn rounding_excuses_only_a_tenth_of_a_tight_max_void() {
    let model = cube("material = 'A'\nmax_void = 0.001");
    for (value, verdict) in [(0.9989, Pass), (0.9988, Undecided), (0.997, Undecided), (0.9969, Fail)] {
        assert_verdicts(&model, &[(&[("A", value)], verdict)]);
    }
}

#[test]
fn a_side_that_tolerances_another_material_brings_the_acceptable_range() {
    let model = Model::from_text(&abc("[regions.left]\nshape = 'box([0, 0, 0], [5, 10, 10])'\nmaterial = 'A'\n\
         tolerance = { A = 0.06 }\n[regions.right]\nshape = 'box([5, 0, 0], [10, 10, 10])'\n\
         fractions = { A = 1, B = 1 }\ntolerance = { B = 0.1 }\nmax_void = 0.02"))
    .unwrap();
    assert_range(middle(&model, &[]).zone("A"), [0.43, 1.0]);
    assert_range(middle(&model, &[]).zone("B"), [0.0, 0.55]);
    // The first leaves B unmeasured, which is enough for the left side alone.
    assert_verdicts(&model, &[(&[("A", 0.98)], Pass), (&[("A", 0.8)], Partial), (&[("A", 0.42), ("B", 0.55)], Fail)]);
}

#[test]
fn a_tolerance_wider_than_2_or_an_unfinished_gradient_passes_nothing() {
    for (tolerance, verdict) in
        [("2", Pass), ("5", Undecided), ("'x / 4'", Undecided), ("{ relative = 10 }", Undecided)]
    {
        assert_verdicts(&cube(&format!("{HALVES}tolerance = {{ A = {tolerance} }}")), &[(&[("A", 0.5)], verdict)]);
    }
    let unfinished = cube(
        "tolerance = { A = 2 }\n[regions.cube.gradient]\nfrom_faces = []\nto_faces = ['top']\nfrom = 'A'\nto = 'B'",
    );
    assert_verdicts(&unfinished, &[(&[("A", 0.5)], Undecided)]);
}

#[test]
fn nothing_passes_where_the_specification_is_undefined() {
    for keys in [
        "fractions = { A = 'x - 5', B = -1 }\ntolerance = { A = 1 }",
        "fractions = { A = 'sqrt(x - 6)', B = 1 }\ntolerance = { A = 1 }",
        "fractions = { A = '1 / (x - 5)', B = '1 / (y - 5)' }\ntolerance = { A = 1 }",
        "fractions = { A = 1, B = 1 }\ntolerance = { A = 'x - 6' }",
    ] {
        assert_verdicts(&cube(keys), &[(&[("A", 0.5), ("B", 0.5)], Undecided)]);
    }
}

#[test]
fn regions_are_closed_and_the_outer_surface_widens_nothing() {
    let bar = example("bar");
    let verdict = |at| bar.probe(at, &[("MAT1", 0.6), ("MAT2", 0.4)]).unwrap().verdict();
    assert_eq!([[50.0, 0.0, 15.0], [50.000_001, 0.0, 15.0]].map(verdict), [Some(Pass), Some(Outside)]);
    assert_eq!(bar.probe([1.0; 3], &[("MAT1", 0.2)]).unwrap().verdict(), Some(Unspecified));
}

#[test]
fn a_shared_boundary_covers_both_sides() {
    let model = Model::from_text(&abc("[regions.left]\nshape = 'box([0, 0, 0], [6, 10, 10])'\nmaterial = 'A'\n\
         [regions.right]\nshape = 'box([5, 0, 0], [10, 10, 10])'\nfractions = { A = 1, B = 1 }\ntolerance = { A = 0.2, B = 0.1 }"))
    .unwrap();
    let probe = middle(&model, &[]);
    assert_eq!(probe.regions(), ["left", "right"]);
    assert_range(probe.zone("A"), [0.4, 1.0]);
    assert_range(probe.zone("B"), [0.0, 0.55]);
    assert_verdicts(&model, &[(&[("A", 0.8), ("B", 0.2)], Pass), (&[("A", 0.5), ("B", 0.1)], Fail)]);
    // The overlap took the left region's own face away.
    assert_eq!(model.probe([6.0, 5.0, 5.0], &[]).unwrap().regions(), ["right"]);
}

#[test]
fn twenty_materials_balance() {
    let each = |value: &str| (0..20).map(|index| format!("M{index} = {value}")).collect::<Vec<_>>().join(", ");
    let (materials, fractions, tolerances) = (each("{}"), each("1"), each("0.02"));
    let region =
        format!("shape = 'sphere([5, 5, 5], 1)'\nfractions = {{ {fractions} }}\ntolerance = {{ {tolerances} }}");
    let model =
        Model::from_text(&format!("format = 1\nmaterials = {{ {materials} }}\n[regions.ball]\n{region}")).unwrap();
    let names: Vec<String> = (0..18).map(|index| format!("M{index}")).collect();
    let measured: Vec<(&str, f64)> = names.iter().map(|name| (name.as_str(), 0.0505)).collect();
    assert_range(middle(&model, &measured).acceptable("M19"), [0.04, 0.051]);
}

#[test]
fn impossible_readings_are_refused() {
    let model = cube(HALVES);
    for (measured, cause) in [
        (("A", 40.0), "write 40%"),
        (("A", -0.1), "from 0 to 1"),
        (("A", f64::NAN), "from 0 to 1"),
        (("a", 0.5), "`A`"),
    ] {
        assert!(model.probe([5.0; 3], &[measured]).unwrap_err().message().contains(cause));
    }
}
