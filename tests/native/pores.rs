//! Intended porosity, against the statistics of spheres that are placed independently.

use std::f64::consts::PI;

use transect::Model;

use crate::lattices::assert_refused;
use crate::support::{assert_near, cube, example, nominal, solid};

const ANYWHERE: &str = "[uniform(-1, 11), uniform(-1, 11), uniform(-1, 11)]";

fn porous(pores: &str) -> Model {
    cube(&format!("material = 'A'\nvoids = '{pores}'\ntolerance = {{ void = 0.06 }}"))
}

#[test]
fn a_hundred_thousand_pores_leave_the_solid_that_poissons_law_says() {
    // The mean cube of a diameter from 0.1 to 0.3 is 0.01.
    let expected = (-1e5 / 12_f64.powi(3) * PI / 6.0 * 0.01).exp();
    let info = porous(&format!("pores(100000, uniform(0.1, 0.3), {ANYWHERE}, 4)")).info();
    assert_near(info.material_volume("A").unwrap() / 1000.0, expected, 0.006);
    assert_near(info.volume(), 1000.0, 1e-6);
}

#[test]
fn gaussian_pores_crowd_their_mean() {
    // 68.3 % lie within one standard deviation.
    let cloud = "pores(4000, 0.1, [gaussian(5, 2), uniform(0, 50), uniform(0, 50)])";
    let [all, near] = [cloud.to_owned(), format!("{cloud} and 3 <= x <= 7")].map(|shape| solid(&shape).info().volume());
    assert_near(all / (4000.0 * PI / 6.0 * 1e-3), 1.0, 0.01);
    assert_near(near / all, 0.683, 0.025);
}

#[test]
fn pores_follow_a_function_on_both_sides() {
    let model = porous("pores(3000, 0.3, [uniform(0, 10), 5 + either(-2, 2) * cos(x), 5])");
    for x in [0.5, 3.0, 6.0_f64] {
        let void = |y: f64| nominal(&model, [x, y, 5.0], "void");
        assert_eq!([void(5.0 + 2.0 * x.cos()), void(5.0 - 2.0 * x.cos()), void(5.0)], [1.0, 1.0, 0.0]);
    }
}

#[test]
fn a_seed_gives_everyone_the_same_pores() {
    let bounds = |seed: u32| solid(&format!("pores(1, 2, [uniform(0, 100), 0, 0], {seed})")).info().bounds();
    // SplitMix64's finaliser, worked in Python.
    assert_near(bounds(1)[0][0] + 1.0, 40.301438395, 1e-9);
    assert_ne!(bounds(1), bounds(2));
    let model = example("porosity");
    let received = Model::from_link(&model.link("https://example.org/").unwrap()).unwrap();
    assert_eq!(model.info().material_volume("alumina"), received.info().material_volume("alumina"));
}

#[test]
fn misused_random_numbers_are_refused() {
    let body = |keys: &str| format!("[regions.body]\nshape = 'sphere([0, 0, 0], 1)'\n{keys}");
    assert_refused(&body("fractions = { A = 'uniform(0, 1)', B = 'rest' }"), "only for the arguments of `pores`");
    assert_refused(&body("material = 'A'\nvoids = 'pores(5, 1, [y, 0, 0])'"), "is drawn in order");
    assert_refused(&body("material = 'A'\nvoids = 'pores(1e9, 1, [0, 0, 0])'"), "from 0 to 1000000");
    assert_refused(&body("material = 'A'\nvoids = 'pores(1e5, 10, [uniform(0, 1), 0, 0])'"), "over 200 times");
    assert_refused(&body("material = 'A'\nvoids = 'pores(5, sqrt(uniform(-2, -1)), [0, 0, 0])'"), "undefined");
}

#[test]
fn a_porosity_reading_is_judged_against_the_mean_over_the_sampling_volume() {
    let model = porous(&format!("pores(50000, 0.2, {ANYWHERE})"));
    let expected = 1.0 - (-5e4 / 12_f64.powi(3) * PI / 6.0 * 0.008).exp();
    let mut options = transect::InspectOptions::default();
    options.sampling = Some(8.0);
    let probe = |void: f64| model.probe_with([5.0; 3], &[("void", void)], &options).unwrap();
    assert_near(probe(0.1).nominal("void").unwrap(), expected, 0.008);
    let verdicts = [-0.045, -0.015, 0.015, 0.045].map(|excess| probe(expected + excess).verdict().unwrap().to_string());
    assert_eq!(verdicts, ["fail", "pass", "pass", "fail"]);
}

#[test]
fn a_pore_of_the_least_size_does_not_hang() {
    let model = crate::support::solid("box([0, 0, 0], [2, 2, 2]) and not pores(1, 5e-324, [0, 0, 0])");
    assert_eq!(crate::support::nominal(&model, [1.0; 3], "A"), 1.0);
}
