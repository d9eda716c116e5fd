//! Profile bands (Ameta and Witherell, 2019, section 6 and figure 14), on shapes whose distances are known.

use transect::Verdict::{self, Fail, Outside, Pass, Undecided, Unspecified};
use transect::{InspectOptions, Model};

use crate::support::{abc, assert_near, assert_range, example};

const BLOCK: &str = "box([0, 0, 0], [20, 20, 20])";

/// Pure A, and pure B with a band 2 wide that comes later.
fn insert(a: &str, b: &str) -> Model {
    Model::from_text(&abc(&format!(
        "[regions.a]\nshape = '{a}'\nmaterial = 'A'\n[regions.b]\nshape = '{b}'\nmaterial = 'B'\nprofile = 2"
    )))
    .unwrap()
}

#[track_caller]
fn assert_mixtures(model: &Model, cases: &[([f64; 3], Verdict)]) {
    for &(at, verdict) in cases {
        let probe = model.probe(at, &[("A", 0.5), ("B", 0.5)]).unwrap();
        assert_eq!(probe.verdict(), Some(verdict), "{probe}");
    }
}

#[test]
fn with_no_transition_region_the_band_is_the_transition() {
    for a in [BLOCK.to_owned(), format!("{BLOCK} and z <= 10")] {
        let model = insert(&a, &format!("{BLOCK} and z >= 10"));
        for x in [10.0, 0.2, 0.0] {
            let cases = [
                (9.0, Pass),
                (10.0, Pass),
                (11.0, Pass),
                (10.6, Pass),
                (8.99, Unspecified),
                (11.01, Unspecified),
                (15.0, Unspecified),
            ];
            assert_mixtures(&model, &cases.map(|(z, verdict)| ([x, 10.0, z], verdict)));
        }
        assert_range(model.probe([5.0, 5.0, 9.5], &[]).unwrap().zone("B"), [0.0, 1.0]);
        assert_eq!(model.probe([5.0, 5.0, 9.5], &[("A", 0.5), ("B", 0.4)]).unwrap().verdict(), Some(Fail));
        assert_eq!(model.probe([0.5, 5.0, 15.0], &[("B", 1.0)]).unwrap().verdict(), Some(Unspecified));
    }
}

#[test]
fn each_side_brings_its_zone_at_its_nearest_point() {
    let model = example("profile");
    assert_range(model.probe([9.0, 9.0, 17.5], &[]).unwrap().zone("MAT3"), [0.0, 0.1]);
    assert_range(model.probe([9.0, 9.0, 18.7], &[]).unwrap().zone("MAT2"), [0.85, 1.0]);
    assert_range(model.probe([9.0, 9.0, 31.3], &[]).unwrap().zone("MAT3"), [0.85, 1.0]);
    assert_range(model.probe([0.3, 9.0, 25.0], &[]).unwrap().zone("MAT3"), [0.4, 0.6]);
}

#[test]
fn a_band_is_measured_by_true_distance() {
    // A corner is √3 times as far as each of its faces' planes.
    let corner = insert(BLOCK, &format!("{BLOCK} and x >= 10 and y >= 10 and z >= 10"));
    assert_mixtures(
        &corner,
        &[([9.43; 3], Pass), ([9.41; 3], Unspecified), ([9.3, 9.3, 15.0], Pass), ([9.28, 9.28, 15.0], Unspecified)],
    );
    let ellipsoid = insert(BLOCK, "(x - 10)^2 / 64 + (y - 10)^2 / 9 + (z - 10)^2 / 9 <= 1");
    assert_mixtures(
        &ellipsoid,
        &[
            ([18.99, 10.0, 10.0], Pass),
            ([19.01, 10.0, 10.0], Unspecified),
            ([10.0, 12.01, 10.0], Pass),
            ([10.0, 11.99, 10.0], Unspecified),
        ],
    );
    // The faces that a union buries are no boundary, and its inner edge is √2 times as far as they are.
    let ell = insert(BLOCK, "box([2, 2, 2], [18, 10, 18]) or box([2, 2, 2], [10, 18, 18])");
    assert_mixtures(
        &ell,
        &[([9.3, 9.3, 10.0], Pass), ([9.28, 9.28, 10.0], Unspecified), ([5.0, 10.0, 10.0], Unspecified)],
    );
}

#[test]
fn a_boundary_that_an_overlap_took_away_has_no_band() {
    let regions = "[regions.b]\nshape = 'box([0, 0, 0], [10, 9, 9])'\nmaterial = 'B'\nprofile = 2\n\
        [regions.a]\nshape = 'box([5, 0, 0], [20, 9, 9])'\nmaterial = 'A'";
    let model = Model::from_text(&abc(regions)).unwrap();
    assert_mixtures(
        &model,
        &[
            ([5.9, 4.0, 4.0], Pass),
            ([10.0, 4.0, 4.0], Unspecified),
            ([8.0, 0.1, 4.0], Unspecified),
            ([8.0, -0.5, 4.0], Outside),
        ],
    );
}

#[test]
fn beyond_the_surface_a_point_is_judged_as_the_nearest_of_the_part() {
    let region = "[regions.a]\nshape = 'box([0, 0, 0], [10, 9, 9])'\nfractions = { A = '0.25 + x / 20', B = 'rest' }\ntolerance = { A = 0.1 }\nprofile = 2";
    let model = Model::from_text(&abc(region)).unwrap();
    assert_mixtures(
        &model,
        &[
            ([5.0, -1.0, 4.0], Pass),
            ([5.0, -1.01, 4.0], Outside),
            ([5.0, -0.7, -0.7], Pass),
            ([5.0, -0.72, -0.72], Outside),
            ([10.5, 4.0, 4.0], Fail),
        ],
    );
    assert_near(model.probe([10.9, 4.0, 4.0], &[]).unwrap().nominal("A").unwrap(), 0.75, 1e-9);
}

const PURE_C: [(&str, f64); 3] = [("A", 0.0), ("B", 0.0), ("C", 1.0)];

/// Pure C with a band 2 wide, of which a later mixture leaves only what `kept` names. Only in the band does pure C pass.
fn remnant(kept: &str) -> Model {
    Model::from_text(&abc(&format!(
        "[regions.c]\nshape = '{BLOCK}'\nmaterial = 'C'\nprofile = 2\n\
         [regions.mix]\nshape = '{BLOCK} and not ({kept})'\nfractions = {{ A = 1, B = 1 }}\ntolerance = {{ A = 0.1 }}"
    )))
    .unwrap()
}

#[test]
fn the_thinnest_foil_has_its_band() {
    for thickness in [1e-2, 1e-4, 1e-5] {
        let model = remnant(&format!("box([-1, -1, 10 - {thickness}], [21, 21, 10])"));
        for [x, y] in [[10.0, 10.0], [0.2, 10.0], [0.1, 0.3], [0.0, 0.0]] {
            for (z, verdict) in [(9.1, Pass), (10.5, Pass), (10.98, Pass), (11.02, Fail), (15.0, Fail)] {
                let probe = model.probe([x, y, z], &PURE_C).unwrap();
                assert_eq!(probe.verdict(), Some(verdict), "{thickness}: {probe}");
            }
        }
    }
}

#[test]
fn a_foil_with_no_slope_to_follow_leaves_undecided_what_hangs_on_it() {
    let model = remnant("if(abs(z - 10.0123) <= 0.0001, -1, 1) <= 0");
    let verdict = |z| model.probe([10.0, 10.0, z], &PURE_C).unwrap().verdict();
    assert_eq!([10.5, 12.0].map(verdict), [Some(Undecided), Some(Fail)]);
    assert_eq!(model.probe([10.0, 10.0, 10.5], &[("A", 0.5)]).unwrap().verdict(), Some(Pass));
}

#[test]
fn a_foil_is_not_ruled_out_beside_a_surface_whose_slope_hides_it() {
    let model = remnant("z <= 9.7 or if(abs(z - 10.0123) <= 0.0001, -1, 5) <= 0");
    let verdict = |z| model.probe([10.0, 10.0, z], &PURE_C).unwrap().verdict();
    assert_eq!([10.6, 10.9, 11.1].map(verdict), [Some(Pass), Some(Undecided), Some(Fail)]);
}

#[test]
fn the_nearer_of_two_pieces_counts_whatever_their_functions() {
    let region = format!(
        "[regions.a]\nshape = '{BLOCK} and (z <= 9 or 20 * distance(sphere([10, 10, 15.95], 5)) <= 0)'\n\
         fractions = {{ A = 'z / 20', B = 'rest' }}\ntolerance = {{ A = 0.1 }}\nprofile = 2.2"
    );
    let probe = Model::from_text(&abc(&region)).unwrap().probe([10.0; 3], &[]).unwrap();
    assert_near(probe.nominal("A").unwrap(), 10.95 / 20.0, 1e-6);
}

#[test]
fn a_sampling_volume_keeps_a_band_beside_a_wall_that_two_regions_share() {
    let mut options = InspectOptions::default();
    options.sampling = Some(0.1);
    for (kept, verdict) in [("z <= 10", Pass), ("box([-1, -1, 9.99], [21, 21, 10])", Undecided)] {
        let probe = remnant(kept).probe_with([0.2, 10.0, 10.7], &PURE_C, &options).unwrap();
        assert_eq!(probe.verdict(), Some(verdict), "{probe}");
    }
}
