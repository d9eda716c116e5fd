//! Synthetic coupons, read by a synthetic instrument with the faults of a real one, and judged by Transect.

mod coupon;
mod figure;

use coupon::{Scan, Setup};
use rayon::prelude::*;
use transect::Verdict::Pass;

const SETUPS: [(&str, Setup); 3] = [
    ("Two alloys", Setup { alloys: 2, is_atomic: false, states_errors: true }),
    ("Three alloys", Setup { alloys: 3, is_atomic: false, states_errors: true }),
    ("Atomic per cent", Setup { alloys: 2, is_atomic: true, states_errors: true }),
];
const FIGURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/operating-curve.svg");

/// So many coupons whose transition is `offset` from nominal, each from its own lot. Every other one is off downwards.
fn scans(setup: Setup, offset: f64, count: u64) -> Vec<Scan> {
    let model = setup.model();
    let scan = |seed: u64| setup.scan(&model, if seed.is_multiple_of(2) { offset } else { -offset }, seed);
    (0..count).into_par_iter().map(scan).collect()
}

fn share_passed(scans: &[Scan]) -> f64 {
    let passes = |scan: &&Scan| scan.inspection.verdict() == Pass;
    scans.iter().filter(passes).count() as f64 / scans.len() as f64
}

#[test]
fn good_coupons_pass_and_bad_ones_fail_and_the_uncertainty_is_honest() {
    for ((name, setup), states_errors) in SETUPS.into_iter().flat_map(|it| [(it, true), (it, false)]) {
        let setup = Setup { states_errors, ..setup };
        let perfect = scans(setup, 0.0, 100);
        let good = share_passed(&perfect);
        let bad = share_passed(&scans(setup, coupon::LIMIT + 0.01, 100));
        let errors: Vec<(f64, f64)> = perfect.iter().flat_map(Scan::errors_and_uncertainties).collect();
        let covered = errors.iter().filter(|(error, u)| error.abs() <= 2.0 * u).count() as f64 / errors.len() as f64;
        let worst = errors.iter().map(|(_, u)| *u).fold(0.0, f64::max);
        let mean = errors.iter().map(|(_, u)| *u).sum::<f64>() / errors.len() as f64;
        let rms = (errors.iter().map(|(error, _)| error * error).sum::<f64>() / errors.len() as f64).sqrt();
        let summary = format!(
            "{name}, errors stated: {states_errors}. Passed: {good} of the perfect, {bad} of the bad. 2u covers \
             {covered:.4}. u is {mean:.4}, and at most {worst:.4}. The true error is {rms:.4}."
        );
        println!("{summary}");
        assert!(good >= 0.98 && bad <= 0.02 && covered >= 0.93 && worst < 0.01, "{summary}");
    }
}

/// With `TRANSECT_REDRAW=1` this writes the figure.
#[test]
fn the_operating_curve_in_the_manual_is_this_simulation() {
    let offsets = [0.0, 0.03, 0.035, 0.04, 0.045, 0.05, 0.055, 0.06, 0.07];
    let curve = |setup| offsets.map(|offset| (offset, share_passed(&scans(setup, offset, 100)))).to_vec();
    let drawn = figure::svg(&SETUPS.map(|(name, setup)| (name, curve(setup))));
    if std::env::var_os("TRANSECT_REDRAW").is_some() {
        std::fs::write(FIGURE, &drawn).unwrap();
    }
    assert_eq!(std::fs::read_to_string(FIGURE).unwrap().replace('\r', ""), drawn, "redraw with TRANSECT_REDRAW=1");
}
