//! The expression language, read back through a nominal fraction.

use std::f64::consts::{E, PI};

use transect::Model;

use crate::support::{abc, assert_near, cube};

/// The value at (1, 2, 3) of an expression between −500 and 500.
fn value(expression: &str) -> f64 {
    let model = cube(&format!("fractions = {{ A = \"0.5 + ({expression}) / 1000\", B = 'rest' }}"));
    (model.probe([1.0, 2.0, 3.0], &[]).unwrap().nominal("A").unwrap() - 0.5) * 1000.0
}

#[track_caller]
fn assert_values(cases: &[(&str, f64)]) {
    for (expression, expected) in cases {
        let actual = value(expression);
        assert!((actual - expected).abs() < 1e-9, "{expression} is {actual}, not {expected}");
    }
}

#[test]
fn operators_bind_as_documented() {
    assert_values(&[
        ("-z^2", -9.0),
        ("y^x^z", 2.0),
        ("2^-y", 0.25),
        ("x - y - z", -4.0),
        ("12 / y / z", 2.0),
        ("x + y * z", 7.0),
        ("1.5e1 + .5", 15.5),
        ("if(x < y < z, 1, 0)", 1.0),
        ("if(not x > 0 or y > 0 and z > 0, 1, 0)", 1.0),
        ("if(x < 1, 1, 0) + if(x <= 1, 2, 0) + if(not x < 1, 4, 0)", 6.0),
    ]);
}

#[test]
fn functions_give_their_closed_forms() {
    assert_values(&[
        ("abs(-y) + sqrt(x + z) + floor(-x / 2) + ceil(x / 2)", 4.0),
        ("exp(x) + ln(x) + log10(50 * y)", E + 2.0),
        ("sin(30 * deg * x) + cos(pi / z) + tan(pi * x / 4)", 2.0),
        ("asin(x) + acos(x) + atan(x)", 0.75 * PI),
        ("atan2(x, -x)", 0.75 * PI),
        ("mod(-x, z)", 2.0),
        ("mod(x, -z)", -2.0),
        ("min(z, y, 7) + max(x, y, z) + hypot(y, y, x)", 8.0),
        ("clamp(z, 0, y) + mix(10, 20, x / 4)", 14.5),
        ("ramp(x, 0, 4) + ramp(z, 0, 1) + ramp(x, 4, 0)", 2.0),
        ("table(y, [0, 1, 5], [0, 10, 30]) + table(z, [0, 1], [0, 100]) + table(x, [2, 3], [7, 8])", 122.0),
        ("steps(y, [0, 2, 5], [1, 10, 30]) + steps(x, [2, 3], [7, 8])", 17.0),
    ]);
}

#[test]
fn distances_are_exact_and_signed() {
    assert_values(&[
        ("distance(sphere([1, 2, 0], 1))", 2.0),
        ("distance(box([4, 6, 0], [9, 9, 9]))", 5.0),
        ("distance(box([0, 0, 0], [9, 9, 9]))", -1.0),
        ("distance(cylinder([1, 7, -9], [1, 7, 0], 1))", 5.0),
        ("distance(cone([1, 2, -5], [1, 2, 0], 4, 0))", 3.0),
        ("distance(torus([1, 2, 0], 4, 1))", 4.0),
        ("distance(extrude([[4, 6], [9, 6], [9, 9]], 0, 9))", 5.0),
        ("distance(revolve([[0, -9], [9, -9], [9, 1], [0, 1]]))", 2.0),
        ("distance(3 * x + 4 * y <= 1)", 2.0),
        ("distance(offset(sphere([1, 2, 0], 1), 0.5))", 1.5),
        ("distance(scale(sphere([0.5, 1, 0], 0.5), 2))", 2.0),
    ]);
}

#[test]
fn moves_carry_numbers_along() {
    assert_values(&[("translate(x, [5, 0, 0])", -4.0), ("rotate(x, [0, 0, 1], 90 * deg)", 2.0), ("scale(z, 2)", 1.5)]);
}

#[test]
fn weights_become_fractions() {
    for (weights, expected) in [
        ("A = 1, B = 3, C = -2", [0.25, 0.75, 0.0]),
        ("A = 0.2, B = 0.3, C = 'rest'", [0.2, 0.3, 0.5]),
        ("A = 1, B = 3, C = 'rest'", [0.25, 0.75, 0.0]),
        ("A = '1 / (x - 1)', B = 3, C = 'rest'", [1.0, 0.0, 0.0]),
    ] {
        let probe = cube(&format!("fractions = {{ {weights} }}")).probe([1.0; 3], &[]).unwrap();
        ["A", "B", "C"]
            .into_iter()
            .zip(expected)
            .for_each(|(name, expected)| assert_near(probe.nominal(name).unwrap(), expected, 1e-12));
    }
}

#[test]
fn definitions_come_in_any_order() {
    let text = abc(
        "[define]\nball = 'sphere(centre, r)'\ncentre = '[r, r, 0]'\nr = 2\n[regions.body]\nshape = 'ball'\nmaterial = 'A'",
    );
    assert_eq!(Model::from_text(&text).unwrap().info().bounds(), [[0.0, 0.0, -2.0], [4.0, 4.0, 2.0]]);
}
