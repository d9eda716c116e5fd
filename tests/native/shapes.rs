//! Bounds and volumes against closed forms.

use std::f64::consts::{PI, SQRT_2};

use transect::Model;

use crate::support::{assert_near, cube, example, solid};

#[test]
fn bounds_are_tight_and_volumes_right() {
    let cases: [(&str, [[f64; 3]; 2], f64); 11] = [
        ("sphere([1, 2, 3], 2)", [[-1.0, 0.0, 1.0], [3.0, 4.0, 5.0]], 32.0 / 3.0 * PI),
        ("cone([0, 0, 0], [0, 0, 6], 3, 1)", [[-3.0, -3.0, 0.0], [3.0, 3.0, 6.0]], 26.0 * PI),
        ("torus([0, 0, 0], 5, 1)", [[-6.0, -6.0, -1.0], [6.0, 6.0, 1.0]], 10.0 * PI * PI),
        ("extrude([[0, 0], [4, 0], [4, 1], [1, 1], [1, 3], [0, 3]], 1, 3)", [[0.0, 0.0, 1.0], [4.0, 3.0, 3.0]], 12.0),
        ("revolve([[1, 0], [2, 0], [2, 3], [1, 3]])", [[-2.0, -2.0, 0.0], [2.0, 2.0, 3.0]], 9.0 * PI),
        (
            "rotate(box([-1, -1, 0], [1, 1, 1]), [0, 0, 1], 45 * deg)",
            [[-SQRT_2, -SQRT_2, 0.0], [SQRT_2, SQRT_2, 1.0]],
            4.0,
        ),
        ("offset(box([0, 0, 0], [2, 2, 2]), 1)", [[-1.0; 3], [3.0; 3]], 32.0 + 6.0 * PI + 4.0 / 3.0 * PI),
        ("x^2 + y^2 + z^2 <= 100", [[-10.0; 3], [10.0; 3]], 4000.0 / 3.0 * PI),
        ("x >= 0 and y >= 0 and z >= 0 and x + y + z <= 6", [[0.0; 3], [6.0; 3]], 36.0),
        (
            "sphere([0, 0, 0], 10) and not sphere([0, 0, 0], 9.99)",
            [[-10.0; 3], [10.0; 3]],
            4.0 / 3.0 * PI * (1000.0 - 9.99_f64.powi(3)),
        ),
        ("sphere([0, 0, 0], 1) or sphere([900, 0, 0], 1)", [[-1.0; 3], [901.0, 1.0, 1.0]], 8.0 / 3.0 * PI),
    ];
    for (shape, bounds, volume) in cases {
        let info = solid(shape).info();
        let is_tight =
            info.bounds().as_flattened().iter().zip(bounds.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-6);
        assert!(is_tight, "{shape}: {:?}", info.bounds());
        assert!((info.volume() / volume - 1.0).abs() < 0.005, "{shape}: {} is not {volume}", info.volume());
    }
}

#[test]
fn a_thin_diagonal_strut_is_measured() {
    let volume = PI * 1e-4 * 100.0 * 3_f64.sqrt();
    assert_near(solid("cylinder([0, 0, 0], [100, 100, 100], 0.01)").info().volume(), volume, 0.005 * volume);
}

#[test]
fn materials_share_the_volume() {
    assert_near(example("bar").info().material_volume("MAT2").unwrap(), 17_500.0, 20.0);
    let porous = cube("fractions = { A = 'rest', B = '(x / 10)^2 / 2', void = 0.25 }").info();
    assert_near(porous.material_volume("B").unwrap(), 1000.0 / 6.0, 1.0);
    assert_near(porous.material_volume("A").unwrap(), 750.0 - 1000.0 / 6.0, 1.0);
}

#[test]
fn half_by_weight_is_more_of_the_lighter_by_volume() {
    let text = "format = 1\nbasis = 'weight'\nmaterials = { Ti.density = 4.43, Invar.density = 8.05 }\n\
        regions.cube = { shape = 'box([0, 0, 0], [1, 1, 1])', fractions = { Ti = 1, Invar = 1 } }";
    assert_near(Model::from_text(text).unwrap().info().material_volume("Ti").unwrap(), 0.645, 0.0005);
}

#[test]
fn a_flush_pocket_has_no_skin() {
    let model = solid("box([0, 0, 0], [10, 10, 10]) and not box([2, 2, 5], [8, 8, 10])");
    let is_in = |at| !model.probe(at, &[]).unwrap().regions().is_empty();
    assert_eq!([[5.0, 5.0, 10.0], [2.0, 5.0, 10.0], [5.0, 5.0, 5.0]].map(is_in), [false, true, true]);
}

#[test]
fn a_comparison_holds_throughout_a_volume_where_its_sides_are_equal() {
    let has = |condition: &str| {
        let model = solid(&format!("sphere([20, 0, 0], 1) or box([0, 0, 0], [10, 10, 10]) and {condition}"));
        model.probe([2.0, 8.0, 5.0], &[]).unwrap().nominal("A").is_some()
    };
    for sides in ["x # min(x, y)", "abs(y - 5) # y - 5", "x - mod(x, 5) # 0", "x * y # x * y", "0 * x # 0"] {
        assert!(has(&sides.replace('#', "<=")), "{sides}");
        assert!(!has(&sides.replace('#', "<")), "{sides}");
        assert!(has(&format!("not {}", sides.replace('#', "<"))), "{sides}");
    }
    assert!(has("1e200 * x <= 5e200"));
}

#[test]
fn the_bounds_of_a_blend_of_stretched_shapes_do_not_cut_it() {
    // Ricci's union of two equal functions f is f / √2.
    let egg = "scale(sphere([0, 0, 0], 1), [1, 1, 10])";
    let [low, high] = solid(&format!("ricci_union(2, {egg}, {egg})")).info().bounds();
    assert_near(high[2], 10.0 * SQRT_2, 1e-3);
    assert_near(low[0], -SQRT_2, 1e-3);
}

#[test]
fn bounds_are_tight_round_a_pole_and_never_cut_a_shape_that_follows_one() {
    let within =
        |formula: &str| solid(&format!("box([-99, -99, -99], [99, 99, 99]) and {formula}")).info().bounds()[1][2];
    for (formula, top) in [
        ("hypot(x, y, z) < 5 + (x^2 - y^2) / (x^2 + y^2)", 6.0),
        ("hypot(x, y, z) < 5 + x * (2 / hypot(x, y))", 7.0),
        // These grow without limit towards the axis.
        ("hypot(x, y, z) < 5 + 1 / hypot(x, y)", 99.0),
        ("hypot(x, y, z) < 5 + x / (x^2 + y^2)", 99.0),
        // A quotient that is undefined throughout a quarter of space fails its comparison there.
        ("not (max(x, 0) / hypot(max(x, 0), max(y, 0)) < 2 or z < 50) or hypot(x, y, z) < 5", 99.0),
    ] {
        let found = within(&format!("({formula})"));
        assert!((top..=top * 1.1).contains(&found), "{formula}: {found}");
    }
}

/// The formula is an ellipsoid `|M p| < 4`, but for terms that only make it long. That reaches along each axis 4 times
/// the length of a row of `M⁻¹`.
#[test]
fn bounds_are_tight_for_a_long_formula() {
    let terms: String = (1..400).map(|term| format!(" + abs(x + {term}) / 1e9")).collect();
    let shape = format!("box([-200, -200, -200], [200, 200, 200]) and hypot(x + y, x - y + z, x - z){terms} < 4");
    let [low, high] = solid(&shape).info().bounds();
    for (axis, reach) in [3.0, 6.0, 6.0].map(|squares: f64| 4.0 * squares.sqrt() / 3.0).into_iter().enumerate() {
        assert!(
            low[axis].max(-high[axis]) < -0.999 * reach && high[axis] - low[axis] < 2.8 * reach,
            "{low:?} {high:?}"
        );
    }
}
