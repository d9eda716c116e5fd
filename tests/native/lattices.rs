//! Struts, lattices and minimal surfaces in the expression language.

use std::f64::consts::PI;

use transect::Model;

use crate::support::{abc, assert_near, solid};

pub fn holds(model: &Model, at: [f64; 3]) -> bool {
    !model.probe(at, &[]).unwrap().regions().is_empty()
}

#[track_caller]
pub fn assert_refused(tables: &str, cause: &str) {
    let error = Model::from_text(&abc(tables)).unwrap_err();
    assert!(error.message().contains(cause), "`{cause}` is not in: {error}");
}

fn body(shape: &str) -> String {
    format!("[regions.body]\nshape = \"{shape}\"\nmaterial = 'A'")
}

#[test]
fn a_strut_has_its_volume_and_bounds() {
    let capsule = solid("strut([1, 2, 3], [1, 8, 11], 1, 1, 0)").info();
    assert_near(capsule.volume(), PI * (10.0 + 4.0 / 3.0), 0.2);
    assert_eq!(capsule.bounds(), [[0.0, 1.0, 2.0], [2.0, 9.0, 12.0]]);
    // At the greatest t, equal ends give a whole spheroid, here with half axes 4, 2 and 2.
    let spheroid = solid("strut([-3, 0, 0], [3, 0, 0], 1, 1, 1)").info();
    assert_near(spheroid.volume(), 4.0 / 3.0 * PI * 16.0, 0.4);
    for (side, expected) in spheroid.bounds()[1].into_iter().zip([4.0, 2.0, 2.0]) {
        assert_near(side, expected, 1e-6);
    }
}

#[test]
fn a_t_out_of_range_is_refused_with_the_range() {
    // Equations 12 and 13 with r = 0.3 and k = 0.1, times a half length of 10.
    for radii in ["2, 4", "4, 2"] {
        for t in ["-2.01", "2.2"] {
            assert_refused(&body(&format!("strut([0, 0, 0], [20, 0, 0], {radii}, {t})")), "from -2 to 2.19615");
        }
    }
    assert_refused(&body("strut([0, 0, 0], [1, 0, 0], 1, 3, 0)"), "one end's sphere holds the other");
    assert_refused(&body("lattice('octett', 3, 0.3)"), "did you mean `octet`");
    assert_refused(&body("lattice('bcc', 3, -1)"), "must be above zero");
}

#[test]
fn a_simple_cubic_lattice_has_the_volume_of_three_crossing_cylinders() {
    let (size, radius) = (5.0_f64, 0.4_f64);
    let cell = 3.0 * PI * radius.powi(2) * size - 8.0 * 2_f64.sqrt() * radius.powi(3);
    let volume = solid("box([-10, 0, 0], [10, 20, 20]) and lattice('sc', 5, 0.4)").info().volume();
    assert_near(volume, 64.0 * cell, 0.01 * 64.0 * cell);
}

#[test]
fn a_radius_may_vary_and_a_cell_may_be_the_models_own() {
    let graded = solid("box([0, 0, 0], [9, 9, 9]) and lattice('sc', 3, 0.1 + z / 10)");
    assert!(holds(&graded, [3.24, 3.0, 1.5]) && !holds(&graded, [3.26, 3.0, 1.5]));
    assert!(holds(&graded, [3.84, 3.0, 7.5]) && !holds(&graded, [3.86, 3.0, 7.5]));

    let cell = "[cells.post]\nnodes = [[0.25, 0.5, 0], [0.25, 0.5, 1]]\nstruts = [[9, 10, 1, 1, -0.5]]\n";
    let posts =
        Model::from_text(&abc(&(cell.to_owned() + &body("box([0, 0, 0], [8, 8, 8]) and lattice('post', 4, 0.4)"))));
    let posts = posts.unwrap();
    assert!(holds(&posts, [5.19, 6.0, 2.0]) && !holds(&posts, [5.21, 6.0, 2.0]) && !holds(&posts, [7.0, 6.0, 2.0]));
    assert!(holds(&posts, [5.39, 6.0, 4.0]));
    assert_refused("[cells.a]\nstruts = [[1, 9]]", "strut 1 names node 9, but the nodes are 1 to 8");
}

#[test]
fn minimal_surfaces_are_their_formulas() {
    let at = [0.7, 1.9, 4.3];
    let [x, y, z] = at.map(|coordinate: f64| coordinate * 2.0 * PI / 6.0);
    let (s, c) = (f64::sin, f64::cos);
    for (name, expected) in [
        ("gyroid", s(x) * c(y) + s(y) * c(z) + s(z) * c(x)),
        ("schwarz_p", c(x) + c(y) + c(z)),
        ("schwarz_d", s(x) * s(y) * s(z) + s(x) * c(y) * c(z) + c(x) * s(y) * c(z) + c(x) * c(y) * s(z)),
        ("neovius", 3.0 * (c(x) + c(y) + c(z)) + 4.0 * c(x) * c(y) * c(z)),
        ("iwp", 2.0 * (c(x) * c(y) + c(y) * c(z) + c(z) * c(x)) - c(2.0 * x) - c(2.0 * y) - c(2.0 * z)),
        ("fischer_koch", c(2.0 * x) * s(y) * c(z) + c(x) * c(2.0 * y) * s(z) + s(x) * c(y) * c(2.0 * z)),
    ] {
        let model = crate::support::cube(&format!("fractions = {{ A = '0.5 + {name}(6) / 30', B = 'rest' }}"));
        assert_near(model.probe(at, &[]).unwrap().nominal("A").unwrap(), 0.5 + expected / 30.0, 1e-12);
    }
}
