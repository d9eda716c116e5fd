//! Gradients from the faces of a mesh, against the same solid built from an outline.

use std::f64::consts::TAU;
use std::fmt::Write;

use transect::{Error, Model};

use crate::support::{abc, assert_near, nominal};

/// Anticlockwise, and all in sight of the first corner.
const STEP: [[f64; 2]; 6] = [[0.0, 0.0], [20.0, 0.0], [20.0, 5.0], [10.0, 5.0], [10.0, 15.0], [0.0, 15.0]];

/// The triangles of an outline, from z = 0 to 10.
fn prism(outline: &[[f64; 2]]) -> Vec<[[f64; 3]; 3]> {
    let at = |corner: usize, z: f64| [outline[corner % outline.len()][0], outline[corner % outline.len()][1], z];
    let sides = (0..outline.len())
        .flat_map(|a| [[at(a, 0.0), at(a + 1, 0.0), at(a + 1, 10.0)], [at(a, 0.0), at(a + 1, 10.0), at(a, 10.0)]]);
    let caps = (2..outline.len())
        .flat_map(|b| [[at(0, 0.0), at(b, 0.0), at(b - 1, 0.0)], [at(0, 10.0), at(b - 1, 10.0), at(b, 10.0)]]);
    sides.chain(caps).collect()
}

fn round(sides: usize) -> Vec<[f64; 2]> {
    (0..sides)
        .map(|side| (TAU * side as f64 / sides as f64).sin_cos())
        .map(|(sin, cos)| [8.0 * cos, 8.0 * sin])
        .collect()
}

fn open(triangles: &[[[f64; 3]; 3]], shape: &str, gradient: &str) -> Result<Model, Error> {
    let mut obj = String::new();
    for [x, y, z] in triangles.iter().flatten() {
        writeln!(obj, "v {x} {y} {z}").unwrap();
    }
    for first in (1..3 * triangles.len()).step_by(3) {
        writeln!(obj, "f {first} {} {}", first + 1, first + 2).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let text = abc(&format!("[regions.r]\nshape = \"{shape}\"\n[regions.r.gradient]\n{gradient}"));
    std::fs::write(folder.path().join("part.obj"), obj).unwrap();
    std::fs::write(folder.path().join("model.toml"), text).unwrap();
    Model::open(folder.path().join("model.toml"))
}

fn coat(point: &str) -> String {
    format!("rest = 'B'\nsurfaces.s = {{ faces = [{point}], material = 'A', depth = 20 }}")
}

#[test]
fn a_point_chooses_the_same_bounded_face_in_any_order_of_triangles() {
    let mut triangles = prism(&STEP);
    for _ in 0..2 {
        let model = open(&triangles, "mesh('part.obj')", &coat("[15, 5, 2]")).unwrap();
        assert_near(nominal(&model, [6.0, 2.0, 9.0], "A"), 1.0 - 5.0 / 20.0, 1e-9);
        assert_near(nominal(&model, [11.0, 5.0, 9.0], "A"), 1.0, 1e-9);
        triangles.reverse();
    }
    let moved =
        open(&triangles, "translate(scale(mesh('part.obj'), [2, 1, 1]), [0, 0, 5])", &coat("[30, 5, 7]")).unwrap();
    assert_near(nominal(&moved, [16.0, 2.0, 14.0], "A"), 1.0 - 5.0 / 20.0, 1e-9);
    let error = open(&triangles, "mesh('part.obj')", &coat("[15, 9, 2]")).unwrap_err();
    assert!(error.message().contains("is on no face"), "{error}");
}

#[test]
fn the_crease_angle_divides_a_mesh() {
    // Twelve sides fold by exactly 30 degrees. The point is in the middle of the first.
    let (outline, reach) = (round(12), 8.0 * (TAU / 24.0).cos());
    let [x, y] = [0, 1].map(|axis| (outline[0][axis] + outline[1][axis]) / 2.0);
    let opposite = [-x / 2.0, -y / 2.0, 9.0];
    for (crease, distance) in [("", reach / 2.0), ("crease = '20 * deg'", 1.5 * reach), ("crease = '100 * deg'", 1.0)] {
        let gradient = format!("{crease}\n{}", coat(&format!("[{x}, {y}, 5]")));
        let model = open(&prism(&outline), "mesh('part.obj')", &gradient).unwrap();
        assert_near(nominal(&model, opposite, "A"), 1.0 - distance / 20.0, 1e-9);
    }
}

#[test]
fn prescribed_compositions_hold_on_the_slanted_faces_of_a_mesh() {
    let outline = round(5);
    let on_side = |side: usize, share: f64, z: f64| {
        let [x, y] = [0, 1].map(|axis| outline[side][axis] * (1.0 - share) + outline[side + 1][axis] * share);
        [x, y, z]
    };
    let gradient = format!(
        "surfaces.one = {{ faces = [{:?}], fractions = {{ A = 0.7, B = 0.3 }}, depth = 30, gain = 0.05 }}
        surfaces.two = {{ faces = [{:?}], material = 'C', depth = 30 }}",
        on_side(0, 0.5, 5.0),
        on_side(1, 0.5, 5.0),
    );
    let model = open(&prism(&outline), "mesh('part.obj')", &gradient).unwrap();
    for share in [0.01, 0.13, 0.37, 0.71, 0.99] {
        assert_near(nominal(&model, on_side(0, share, 3.0), "A"), 0.7, 1e-9);
        assert_near(nominal(&model, on_side(1, share, 7.0), "C"), 1.0, 1e-9);
    }
}

#[test]
fn a_mesh_is_a_blob() {
    let blob = "rest = 'B'\nblobs.b = { shape = \"mesh('part.obj')\", material = 'A', depth = 4 }";
    let model = open(&prism(&STEP), "box([0, 0, 0], [20, 20, 10])", blob).unwrap();
    assert_near(nominal(&model, [8.0, 9.0, 5.0], "A"), 0.5, 1e-9);
    assert_near(nominal(&model, [12.0, 9.0, 5.0], "A"), 0.0, 1e-9);
}
