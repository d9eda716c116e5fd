//! Means over a ball or a disc, against closed forms.

use transect::Verdict::{Fail, Pass, Undecided};
use transect::{InspectOptions, Model};

use crate::support::{abc, assert_near, cube};

fn spot(diameter: f64, depth: Option<f64>) -> InspectOptions {
    let mut options = InspectOptions::default();
    options.sampling = Some(diameter);
    options.sampling_depth = depth;
    options
}

/// The share of a unit ball that is beyond a plane at this distance from its centre.
fn cap(distance: f64) -> f64 {
    (1.0 - distance).powi(2) * (2.0 + distance) / 4.0
}

#[test]
fn a_step_is_averaged_to_0_005_wherever_and_however_it_cuts_the_ball() {
    for (level, distance) in [("z - 5", 0.9), ("z - 5", 0.31), ("x - 5", 0.55), ("(x + 2 * y + 2 * z - 25) / 3", 0.17)]
    {
        let steep = format!("ramp({level}, {distance} - 1e-6, {distance} + 1e-6)");
        let model = cube(&format!("fractions = {{ A = '{steep}', B = 'rest' }}\ntolerance = {{ A = 0.1 }}"));
        let probe = model.probe_with([5.0; 3], &[], &spot(2.0, None)).unwrap();
        assert_near(probe.nominal("A").unwrap(), cap(distance), 0.003);
        assert_near(probe.zone("A").unwrap()[1], cap(distance) + 0.05 * (1.0 - cap(distance)), 0.003);
    }
}

#[test]
fn a_mean_by_weight_is_weighted_by_mass_and_needs_the_densities() {
    let probe = |density: &str| {
        let text = format!(
            "format = 1\nbasis = 'weight'\nmaterials = {{ A = {{ density = 2 }}, B = {{ {density} }} }}\n\
             [regions.a]\nshape = 'box([0, 0, 0], [10, 10, 10])'\ntolerance = {{ B = 0.1 }}\n\
             fractions = {{ A = 'rest', B = 'if(z > 5, 1, 0)' }}"
        );
        Model::from_text(&text).unwrap().probe_with([5.0; 3], &[("B", 0.5)], &spot(2.0, None)).unwrap()
    };
    assert_near(probe("density = 8").nominal("B").unwrap(), 0.8, 1e-9);
    assert_eq!(probe("density = 8").verdict(), Some(Fail));
    assert!(probe("").reason().unwrap().contains("needs the density of B"));
}

#[test]
fn a_disc_follows_a_curved_surface_at_its_depth() {
    // B rises by 1 in each millimetre under the wall of a bore, so its mean is half of the depth.
    let model = Model::from_text(&abc(
        "[regions.tube]\nshape = 'box([-10, -10, 0], [10, 10, 10]) and hypot(x, y) >= 5'\ntolerance = { B = 0.1 }\n\
         fractions = { A = 'rest', B = 'ramp(hypot(x, y), 5, 6)' }",
    ))
    .unwrap();
    let probe = model.probe_with([3.0, 4.0, 5.0], &[], &spot(3.0, Some(0.1))).unwrap();
    assert_near(probe.nominal("B").unwrap(), 0.05, 0.002);
}

#[test]
fn a_disc_is_as_wide_as_its_diameter_also_where_two_regions_meet_the_surface() {
    let model = Model::from_text(&abc(
        "[regions.a]\nshape = 'box([0, 0, 0], [10, 10, 5])'\nfractions = { A = 'rest', B = '(x - 5)^2 / 25' }\n\
         [regions.b]\nshape = 'box([0, 0, 5], [10, 10, 10])'\nmaterial = 'C'",
    ))
    .unwrap();
    let probe = model.probe_with([5.0, 0.0, 5.0], &[], &spot(8.0, Some(0.05))).unwrap();
    // Over a disc of radius r, x² averages r²/4.
    assert_near(probe.nominal("B").unwrap(), 0.5 * 4.0 / 25.0, 0.002);
    assert_near(probe.nominal("C").unwrap(), 0.5, 0.002);
}

#[test]
fn on_a_cut_a_verdict_must_hold_however_the_disc_faces() {
    let verdict = |fraction: &str, value: f64| {
        let model = cube(&format!("fractions = {{ A = '{fraction}', B = 'rest' }}\ntolerance = {{ A = 0.1 }}"));
        model.probe_with([5.0; 3], &[("A", value)], &spot(2.0, Some(0.05))).unwrap().verdict()
    };
    assert_eq!(verdict("z / 20", 0.25), Some(Pass));
    assert_eq!(verdict("z / 20", 0.35), Some(Fail));
    assert_eq!(verdict("abs(z - 5) / 4", 0.0), Some(Undecided));
}

#[test]
fn a_perfect_part_passes_where_a_mean_limit_lies_on_the_nominal_value() {
    let model = Model::from_text(&abc(
        "[regions.a]\nshape = 'box([0, 0, 0], [10, 10, 5])'\nmaterial = 'A'\ntolerance = { A = 0.04 }\n\
         [regions.b]\nshape = 'box([0, 0, 5], [10, 10, 10])'\nmaterial = 'B'",
    ))
    .unwrap();
    for distance in (1..20).map(|step| f64::from(step) / 20.0) {
        let read = [("A", 1.0 - cap(distance)), ("B", cap(distance))];
        let probe = model.probe_with([5.0, 5.0, 5.0 - distance], &read, &spot(2.0, None)).unwrap();
        assert_eq!(probe.verdict(), Some(Pass), "{probe}");
    }
}

#[test]
fn a_foil_is_averaged_though_the_ball_is_mostly_air() {
    let model = Model::from_text(&abc(
        "[regions.foil]\nshape = 'box([0, 0, 0], [20, 20, 0.1])'\nfractions = { A = '(z / 0.1)^2', B = 'rest' }",
    ));
    let probe = model.unwrap().probe_with([10.0, 10.0, 0.1], &[], &spot(8.0, None)).unwrap();
    assert_near(probe.nominal("A").unwrap(), 1.0 / 3.0, 0.002);
}

#[test]
fn a_perfect_cladding_passes_up_to_its_edge_and_does_not_fail_on_it() {
    let model = cube("fractions = { A = 'rest', B = 'if(z > 9.7, 1, 0)' }\ntolerance = { B = 0.1 }");
    let verdict = |x: f64| model.probe_with([x, 5.0, 10.0], &[("B", 1.0)], &spot(8.0, Some(0.03))).unwrap().verdict();
    assert_eq!([0.02, 0.0].map(verdict), [Some(Pass), Some(Undecided)]);
}
