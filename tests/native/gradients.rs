//! Volumetric multi-texturing (Pratap and Crawford, 2003), against values worked from its equations.

use transect::Model;

use crate::support::{abc, assert_near, cube, example, nominal, solid};

/// The value of an expression at x = `x`.
fn value(expression: &str, x: f64) -> f64 {
    nominal(&cube(&format!("fractions = {{ A = '{expression}', B = 'rest' }}")), [x, 5.0, 5.0], "A")
}

/// A 10 mm cube with the given keys in its gradient.
fn graded(keys: &str) -> Model {
    cube(&format!("[regions.cube.gradient]\n{keys}"))
}

/// A of full strength on some faces of a shape, fading linearly into B over 20 mm.
fn coated(shape: &str, faces: &str) -> Model {
    let surface = format!("surfaces.s = {{ faces = [{faces}], material = 'A', depth = 20 }}");
    Model::from_text(&abc(&format!("[regions.r]\nshape = '{shape}'\n[regions.r.gradient]\nrest = 'B'\n{surface}")))
        .unwrap()
}

#[test]
fn the_functions_give_the_values_of_equations_1_to_5_and_10() {
    for (expression, expected) in [
        ("bias(0.3, 0.5)", 0.3),
        ("bias(0.25, 0.3)", 0.09),
        ("gain(0.75, 0.2)", 0.08),
        ("gain(0.75, 0.9)", 0.98),
        ("dmf(0.25, 0.75, 0.9)", 0.81 * 0.98),
        ("blend(2, 0.6, 0.8)", 0.7696_f64.sqrt()),
        ("blend(1, 0.5, 0.5, 0.5)", 0.875),
        ("blend(3, 1, 0.2)", 1.0),
        ("blend(40, 0.1, 0.1)", 0.1 * 2_f64.powf(0.025)),
        ("shepard(2, [1, 2], [1, 0])", 0.8),
        ("shepard(1, [1, 2, 4], [0.7, 0, 0.35])", 0.45),
        ("shepard(0.1, [3, 0, 4], [0.7, 0.2, 0.35])", 0.2),
        ("shepard(2, [0, 0, 4], [0.7, 0.2, 1])", 0.45),
        ("shepard(200, [1000, 2000], [0.3, 1])", 0.3),
        ("ricci_intersection(2, 0.3, 0.4)", 0.5),
        ("ricci_union(2, 0.3, 0.4)", 0.24),
    ] {
        assert_near(value(expression, 1.0), expected, 1e-12);
        // The same with a last argument that varies, so that nothing is folded.
        let varying = expression.replacen("])", " * x])", 1);
        let varying = if varying == expression { expression.replace(')', " * x)") } else { varying };
        assert_near(value(&varying, 1.0), expected, 1e-12);
    }
}

#[test]
fn a_bias_and_a_gain_of_one_make_a_step() {
    for curve in ["dmf(1, 1, x / 10)", "dmf(1 + 0 * x, 1 + 0 * x, x / 10)"] {
        for (x, expected) in [(0.0, 0.0), (4.999, 0.0), (5.0, 0.5), (5.001, 1.0), (10.0, 1.0)] {
            assert_eq!(value(curve, x), expected, "{curve} at {x}");
        }
    }
    assert_near(value("bias(x / 10, 0.5)", 3.0), 0.3, 1e-12);
}

#[test]
fn ricci_blends_shapes() {
    // Two equal spheres blend to one with 2 (r / R)^∓3 = 1: twice the volume, or half.
    for (blend, factor) in [("union", 2.0), ("intersection", 0.5)] {
        let model = solid(&format!("ricci_{blend}(3, sphere([0, 0, 0], 5), sphere([0, 0, 0], 5))"));
        let expected = factor * 4.0 / 3.0 * std::f64::consts::PI * 125.0;
        assert_near(model.info().volume(), expected, 0.01 * expected);
    }
}

#[test]
fn distance_is_to_the_bounded_face() {
    let step = "extrude([[0, 0], [20, 0], [20, 5], [10, 5], [10, 15], [0, 15]], 0, 10)";
    for (shape, face, at, distance) in [
        // 3 from the plane of the tread, and 4 past its end.
        (step, "'side 3'", [6.0, 2.0, 5.0], 5.0),
        (step, "[15, 5, 5]", [6.0, 8.0, 5.0], 5.0),
        (step, "'top'", [2.0, 2.0, 3.0], 7.0),
        ("revolve([[0, 0], [20, 0], [20, 5], [10, 5], [10, 15], [0, 15]])", "'side 3'", [0.0, 6.0, 9.0], 32_f64.sqrt()),
        ("cylinder([0, 0, 0], [0, 30, 40], 5)", "'end'", [0.0, 24.0, 32.0], 10.0),
        ("cone([0, 0, 0], [0, 0, 4], 3, 0)", "'side'", [0.0, 0.0, 1.0], 1.8),
        ("torus([0, 0, 0], 10, 3)", "'surface'", [0.0, 11.0, 0.0], 2.0),
        ("scale(translate(sphere([0, 0, 0], 2), [1, 0, 0]), 3)", "'surface'", [3.0, 0.0, 1.0], 5.0),
        ("scale(box([0, 0, 0], [1, 1, 1]), [10, 20, 30])", "'back'", [5.0, 12.0, 5.0], 8.0),
        ("box([0, 0, 0], [10, 10, 10]) and z <= 6", "[5, 5, 6]", [5.0, 5.0, 2.0], 4.0),
    ] {
        assert_near(nominal(&coated(shape, face), at, "A"), 1.0 - distance / 20.0, 1e-9);
    }
}

#[test]
fn the_three_face_square_follows_equations_7_to_11() {
    let model = example("three-faces");
    // Distances 10, 30 and 20 give densities 3/4, 1/4 and 1/2, and weights 6/11, 2/11 and 3/11.
    for (material, expected) in [("MAT1", 18.0 / 26.0), ("MAT2", 2.0 / 26.0), ("MAT3", 6.0 / 26.0)] {
        assert_near(nominal(&model, [10.0, 6.0, 20.0], material), expected, 1e-9);
    }
    for along in [0.0, 0.001, 13.0, 39.999] {
        assert_near(nominal(&model, [0.0, 3.0, along], "MAT1"), 1.0, 1e-9);
        assert_near(nominal(&model, [40.0, 3.0, along], "MAT2"), 1.0, 1e-9);
        assert_near(nominal(&model, [along.max(0.001), 3.0, 40.0], "MAT3"), 1.0, 1e-9);
    }
}

#[test]
fn prescribed_compositions_hold_on_slanted_faces_whatever_the_curve_and_the_remainder() {
    let (sin, cos) = 0.7_f64.sin_cos();
    let turned = |[x, y, z]: [f64; 3]| [cos * x - sin * y, sin * x + cos * y, z];
    for rest in ["", "rest = 'void'", "rest = 'C'"] {
        let model = Model::from_text(&abc(&format!(
            "[regions.r]\nshape = 'rotate(box([0, 0, 0], [10, 10, 10]), [0, 0, 1], 0.7)'\n[regions.r.gradient]\n{rest}
            exponent = 0.3
            surfaces.one = {{ faces = ['right'], fractions = {{ A = 0.7, B = 0.3 }}, depth = 30, gain = 0.05 }}
            surfaces.two = {{ faces = ['back'], fractions = {{ A = 0.1, C = 'rest' }}, depth = {{ A = 4, C = 30 }}, formula = 't^3' }}
            blobs.ball = {{ shape = 'sphere([0, 0, 0], 99)', material = 'B' }}"
        )))
        .unwrap();
        for along in [0.3, 4.1, 9.99] {
            for (at, expected) in [([10.0, along, 3.0], [0.7, 0.3, 0.0]), ([along, 10.0, 7.0], [0.1, 0.0, 0.9])] {
                for (material, expected) in ["A", "B", "C"].into_iter().zip(expected) {
                    assert_near(nominal(&model, turned(at), material), expected, 1e-9);
                }
            }
        }
    }
}

#[test]
fn the_remainder_is_porosity_or_a_material_or_normalised_away() {
    let surfaces = "surfaces.a = { faces = ['left'], material = 'A', depth = 10 }
        surfaces.b = { faces = ['right'], material = 'B', depth = 10 }";
    // At x = 2, equation 7 gives 0.8 × 0.8 of A and 0.2 × 0.2 of B.
    let at = [2.0, 5.0, 5.0];
    assert_near(nominal(&graded(&format!("rest = 'void'\n{surfaces}")), at, "void"), 0.32, 1e-9);
    assert_near(nominal(&graded(&format!("rest = 'C'\n{surfaces}")), at, "C"), 0.32, 1e-9);
    assert_near(nominal(&graded(surfaces), at, "A"), 0.64 / 0.68, 1e-9);
    let partial = graded("rest = 'C'\nsurfaces.a = { faces = ['left'], fractions = { A = 0.6 }, depth = 10 }");
    assert_near(nominal(&partial, [0.0, 5.0, 5.0], "C"), 0.4, 1e-9);
}

#[test]
fn each_edge_and_vertex_has_its_own_blending_factor() {
    let model = graded(
        "rest = 'B'\nblend = 1
        surfaces.s = { faces = ['left', 'front', 'bottom'], material = 'A', depth = 5 }
        joins = [{ faces = ['left', 'front'], blend = 2 }, { faces = ['left', 'front', 'bottom'], blend = 4 }]",
    );
    assert_near(nominal(&model, [2.0, 1.0, 9.0], "A"), 0.7696_f64.sqrt(), 1e-9);
    assert_near(nominal(&model, [2.0, 9.0, 1.0], "A"), 0.92, 1e-9);
    // All three are one half: the pairs' mean is 4/3, and half way from there to 4 is 8/3.
    let factor = 8.0 / 3.0;
    assert_near(nominal(&model, [2.5; 3], "A"), (1.0 - (1.0 - 0.5_f64.powf(factor)).powi(3)).powf(1.0 / factor), 1e-9);
}

#[test]
fn blobs_combine_by_equation_13_and_are_trimmed() {
    // At this point the first has a density of 0.6 and the second of 0.3.
    let first = "rest = 'B'\nblend = 1\nblobs.f = { shape = 'sphere([5, 5, 5], 4)', depth = 5, material = 'A' }";
    for (second, expected) in [
        ("blobs.g = { field = 'x / 20', material = 'A' }", 0.72),
        ("blobs.g = { field = 'x / 20', operation = 'intersection' }", 0.18),
        ("blobs.g = { field = 'x / 20', operation = 'difference' }", 0.42),
        ("blobs.g = { field = 'x / 20', material = 'A', complement = true }", 0.88),
        ("blobs.g = { field = 'x / 20', material = 'C' }", 0.6),
        ("surfaces.trim = { faces = ['right'], material = 'B', depth = 5 }", 0.48),
    ] {
        assert_near(nominal(&graded(&format!("{first}\n{second}")), [6.0, 5.0, 5.0], "A"), expected, 1e-9);
    }
}

#[test]
fn the_examples_have_the_intended_make_up() {
    let insert = example("drill-insert");
    for (z, cobalt) in [(0.0, 0.0), (8.0, 1.0), (10.99, 1.0), (11.01, 0.0), (18.0, 0.0)] {
        assert_near(nominal(&insert, [0.0, 0.0, z], "cobalt"), cobalt, 1e-9);
    }
    let pulley = example("pulley");
    for (radius, carbide) in [(8.0, 1.0), (15.0, 0.5), (28.0, 0.0), (46.0, 1.0)] {
        assert_near(nominal(&pulley, [radius, 0.0, 0.0], "carbide"), carbide, 1e-9);
    }
    // Half way through the depth of one face alone, the function is its bias times one half.
    assert_near(nominal(&example("bottle-mould"), [31.0, 22.0, 50.0], "steel"), 0.3, 1e-9);
}

#[test]
fn ramps_run_along_a_line_outwards_or_between_faces() {
    let line = "line = [[0, 0, 0], [0, 0, 10]]";
    for (keys, expected) in [
        (line.to_owned(), 0.9),
        (format!("{line}\ngain = 0.75"), 0.98),
        (format!("{line}\nsteps = 4"), 1.0),
        (format!("{line}\nsteps = 21"), 0.9),
        (format!("{line}\nlayer = 2.5"), 0.875),
        (format!("{line}\nlayer = 7"), 0.85),
        ("centre = [0, 0, 0]\naxis = [0, 0, 2]\nradii = [1, 11]".into(), 0.4),
        ("centre = [3, 0, 6]\nradii = [20, 0]".into(), 0.75),
        ("from_faces = ['left']\nto_faces = ['top', 'bottom']".into(), 0.75),
    ] {
        let model = graded(&format!("from = 'A'\nto = {{ B = 1, C = 1 }}\n{keys}"));
        assert_near(nominal(&model, [3.0, 4.0, 9.0], "B"), expected / 2.0, 1e-9);
    }
}

#[test]
fn a_faulty_gradient_is_refused_with_its_cause() {
    let surface = |keys: &str| format!("rest = 'B'\nsurfaces.s = {{ material = 'A', {keys} }}");
    for (keys, cause) in [
        (surface("faces = ['lef']"), "did you mean `left`"),
        (surface("faces = [[5, 5, 5]]"), "is on no face"),
        (surface("faces = [[0, 0, 5]]"), "is on an edge"),
        (surface("faces = ['top'], depth = 0"), "above zero"),
        (surface("faces = ['top'], gain = 0.7"), "needs a `depth`"),
        (surface("faces = ['top'], depth = 1, bias = 2"), "from 0 to 1"),
        (surface("faces = ['top'], depth = 1, bias = 0.3, formula = 't'"), "either a `formula`"),
        (surface("faces = ['top']") + "\nsurfaces.t = { material = 'C', faces = 'all' }", "earlier surface"),
        (surface("faces = ['top']") + "\njoins = [{ faces = ['top', 'left'], blend = 2 }]", "in `surfaces`"),
        (surface("faces = ['top']") + "\nof = 'x^2 + y^2 + z^2 < 4'", "no faces"),
        ("from = 'A'\nto = 'B'".into(), "needs a `line`"),
        ("from = 'A'\nto = 'B'\nline = [[0, 0, 0], [0, 0, 0]]".into(), "to itself"),
        ("from = 'A'\nto = 'B'\nfrom_faces = 'top'\nto_faces = 'all'".into(), "both ends"),
        ("blobs.b = { shape = 'x < 1' }".into(), "needs a `material`"),
    ] {
        let text = abc(&format!("[regions.r]\nshape = 'box([0, 0, 0], [10, 10, 10])'\n[regions.r.gradient]\n{keys}"));
        let error = Model::from_text(&text).unwrap_err();
        assert!(error.message().contains(cause) && error.position().is_some(), "{keys}: {error}");
    }
    assert!(graded(&surface("faces = ['top'], depth = 1, formula = 't / 2'")).warnings()[0].contains("not 1 at t = 1"));
}

#[test]
fn equation_11_normalises_after_blending() {
    let faces = "gradient.surfaces.l = { faces = ['left'], fractions = { A = 0.9 } }\n\
        gradient.surfaces.r = { faces = ['right'], fractions = { B = 0.3 } }";
    // At x = 2.5 the left face has three quarters of the weight.
    for (key, middle, quarter) in [
        ("", 0.5, 0.75),
        ("gradient.normalise = 'before'", 0.5, 0.75),
        ("gradient.normalise = 'after'", 0.9 / (0.9 + 0.3), 0.675 / (0.675 + 0.075)),
    ] {
        let model = cube(&format!("{faces}\n{key}"));
        assert_near(nominal(&model, [5.0, 5.0, 5.0], "A"), middle, 1e-12);
        assert_near(nominal(&model, [2.5, 5.0, 5.0], "A"), quarter, 1e-12);
    }
}
