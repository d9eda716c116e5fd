//! Hexahedral meshes filled with cells, and what a cell amounts to.

use std::f64::consts::{PI, SQRT_2};

use serde_json::{Value, json};
use transect::{CellAnalysis, CellRequest, Model, StrutSize};

use crate::lattices::{assert_refused, holds};
use crate::support::{abc, assert_near, example, transect};

fn analysed(cell: &str, size: f64, struts: StrutSize) -> CellAnalysis {
    CellRequest::new(cell, [size; 3], struts).analyse(None).unwrap()
}

pub fn element(model: &Model, at: [f64; 3]) -> Value {
    serde_json::to_value(model.probe(at, &[]).unwrap()).unwrap()["element"].take()
}

/// Two elements side by side, of a cell each.
fn pair(left: &str, right: &str) -> Model {
    let text = format!(
        "cells.spike = {{ base = 'bcc', nodes = [[0.5, 0.5, 0.5], [1, 0.5, 0.5]], struts = [[9, 10]] }}
        equivalents.left = {{ cell = '{left}', radius = 0.2, material = 'A' }}
        equivalents.right = {{ cell = '{right}', radius = 0.3, material = 'B' }}
        regions.body.hexmesh = 'm'
        [hexmeshes.m]
        box = [[0, 0, 0], [8, 4, 4]]
        divisions = [2, 1, 1]
        equivalent = 'left'
        zones.far = {{ where = 'x > 4', equivalent = 'right' }}"
    );
    Model::from_text(&abc(&text)).unwrap()
}

fn meshed(cell: &str, keys: &str) -> String {
    format!(
        "equivalents.e = {{ cell = {cell}, material = 'A' }}\nregions.body.hexmesh = 'm'\n[hexmeshes.m]\nequivalent = 'e'\n{keys}"
    )
}

#[test]
fn a_slender_octet_truss_has_the_textbook_stiffness() {
    let (length, radius) = (10.0 / SQRT_2, 0.03);
    let density = 6.0 * SQRT_2 * PI * (radius / length).powi(2);
    let octet = analysed("octet", 10.0, StrutSize::Radius(radius));
    assert_near(octet.relative_density / density, 1.0, 0.015);
    let stiffness = octet.stiffness;
    for (found, divisor) in
        [(stiffness[0][0], 6.0), (stiffness[0][1], 12.0), (stiffness[3][3], 12.0), (octet.youngs_modulus[2], 9.0)]
    {
        assert_near(found * divisor / density, 1.0, 0.002);
    }
}

#[test]
fn cells_that_bend_have_their_closed_forms() {
    // Slender beams with clamped ends give E = √3 π (d/L)² / (1 + 2 (L/d)²) for the body-centred cell.
    let slenderness = 0.01_f64;
    let bcc = analysed("bcc", 1.0, StrutSize::Radius(slenderness / 2.0));
    assert_near(
        bcc.youngs_modulus[0] / (3_f64.sqrt() * PI * slenderness.powi(2) / (1.0 + 2.0 / slenderness.powi(2))),
        1.0,
        0.005,
    );
    // One bar to a cell carries a pull, and two that are clamped at both ends carry shear: G = 6 EI / L⁴.
    let cubic = analysed("sc", 1.0, StrutSize::Radius(0.005));
    assert_near(cubic.youngs_modulus[1] / (PI * 0.005_f64.powi(2)), 1.0, 1e-6);
    assert_near(cubic.shear_modulus[0] / (1.5 * PI * 0.005_f64.powi(4)), 1.0, 0.005);
    let stocky = analysed("sc", 1.0, StrutSize::Radius(0.2)).relative_density;
    assert_near(stocky, 3.0 * PI * 0.04 - 8.0 * SQRT_2 * 0.008, 0.001);
}

#[test]
fn the_radius_for_a_modulus_gives_that_modulus_in_every_cell() {
    for cell in ["bcc", "sc", "octahedron", "bccz", "fcc", "s-fccz", "bcczxy", "s-fbcc", "rbcc", "octet"] {
        let radius = analysed(cell, 5.0, StrutSize::ForModulus(0.002)).radius;
        assert_near(analysed(cell, 5.0, StrutSize::Radius(radius)).youngs_modulus[2], 0.002, 1e-8);
    }
    let run = transect(".", "cell sc --size 4 --modulus 1.1 --solid-modulus 110 --json");
    assert_near(run.json()["radius"].as_f64().unwrap(), (0.01 * 16.0 / PI).sqrt(), 1e-6);
    transect(".", "cell bcc --size 4 --modulus 0.9").assert_refused("the most that this cell reaches");
}

#[test]
fn struts_that_cross_are_joined() {
    let cell = "[cells.crossed]\nstruts = [[1, 7], [2, 8], [3, 5], [4, 6]]\n[regions.body]\nshape = 'sphere([0, 0, 0], 1)'\nmaterial = 'A'";
    let model = Model::from_text(&abc(cell)).unwrap();
    let crossed = CellRequest::new("crossed", [3.0; 3], StrutSize::Radius(0.1)).analyse(Some(&model)).unwrap();
    assert_near(crossed.youngs_modulus[2] / analysed("bcc", 3.0, StrutSize::Radius(0.1)).youngs_modulus[2], 1.0, 1e-6);
}

#[test]
fn a_probe_answers_at_both_scales() {
    let cube = example("octahedral-cube");
    let (hollow, strut) = (element(&cube, [1.5, 2.5, 3.5]), element(&cube, [1.25, 2.25, 3.5]));
    assert_eq!(
        (&hollow["number"], &hollow["material"], &strut["material"]),
        (&json!(2762), &Value::Null, &json!("Ti64"))
    );
    let neighbours: Vec<&Value> = hollow["neighbours"].as_array().unwrap().iter().map(|it| &it["number"]).collect();
    assert_eq!(neighbours, [1862, 2732, 2761, 2763, 2792, 3662]);
    assert_eq!(
        (&hollow["equivalent"]["cell"], &hollow["equivalent"]["properties"]["expansion"]),
        (&json!("octahedron"), &json!(8.6e-6))
    );
    assert_eq!(element(&cube, [31.0, 1.0, 1.0]), Value::Null);
    assert!(cube.link("https://example.org/transect/").unwrap().len() < 1000);
    let info = serde_json::to_value(cube.info()).unwrap();
    assert_eq!(
        (&info["hexmeshes"][0]["elements"], &info["hexmeshes"][0]["skin_faces"]),
        (&json!(27_000), &json!(5400))
    );
}

#[test]
fn changing_a_zones_equivalent_material_changes_its_lattice_and_no_other() {
    let (plain, stiffened) = (example("connecting-rod"), example("connecting-rod-stiffened"));
    assert_eq!((plain.warnings(), stiffened.warnings()), (&[][..], &[][..]));
    let centre =
        |near: [f64; 3]| serde_json::from_value(element(&plain, near)["neighbours"][0]["centre"].take()).unwrap();
    let (in_neck, near_big_end) = (centre([85.0, 1.0, 0.0]), centre([40.0, 1.0, 0.0]));
    // A body-centred cell has a joint in its middle, and an octet cell a hollow.
    assert!(holds(&plain, in_neck) && !holds(&stiffened, in_neck));
    assert!(holds(&plain, near_big_end) && holds(&stiffened, near_big_end));
    assert_near(element(&stiffened, in_neck)["equivalent"]["computed"]["youngs_modulus"].as_f64().unwrap(), 5.0, 1e-3);
}

#[test]
fn each_zone_is_built_of_its_own_material() {
    let model = pair("bcc", "bccz");
    let nominal = |at| ["A", "B"].map(|name| model.probe(at, &[]).unwrap().nominal(name).unwrap());
    assert_eq!((nominal([2.0; 3]), nominal([6.0, 2.0, 2.0])), ([1.0, 0.0], [0.0, 1.0]));
    assert_eq!(
        serde_json::to_value(model.info()).unwrap()["hexmeshes"][0]["interfaces"],
        json!([{ "between": ["left", "right"], "faces": 1 }])
    );
}

#[test]
fn struts_that_do_not_meet_are_warned_of() {
    assert_eq!(
        pair("bcc", "octahedron").warnings(),
        ["hexmesh m: the struts of left and right do not meet at 1 face, as at 4, 2, 2"]
    );
    assert!(pair("spike", "sc").warnings()[0].contains("only partly meet"));
    for (left, right) in [("bcc", "octet"), ("octet", "octahedron"), ("spike", "fcc"), ("sc", "sc")] {
        assert_eq!(pair(left, right).warnings(), [""; 0]);
    }
}

#[test]
fn a_cell_follows_a_distorted_element_and_its_struts_stay_round() {
    let keys = "box = [[0, 0, 0], [4, 4, 4]]\ndivisions = [1, 1, 1]\nmap = '[x, y, z + x * y * z / 8]'";
    let model = Model::from_text(&abc(&meshed("'bcc', radius = 0.2", keys))).unwrap();
    // The corner at (4, 4, 4) rises by 8, and the middle by an eighth of that.
    assert!(holds(&model, [3.0, 3.0, 7.5]) && holds(&model, [4.0, 4.0, 12.19]) && !holds(&model, [3.0; 3]));
    let beside = |distance: f64| [1.0 + distance / SQRT_2, 1.0 - distance / SQRT_2, 1.5];
    assert!(holds(&model, beside(0.199)) && !holds(&model, beside(0.201)));
    let solid = Model::from_text(&abc(&meshed("'solid'", keys))).unwrap();
    assert_near(solid.info().volume(), 96.0, 0.5);
}

#[test]
fn a_swept_grid_has_the_volume_of_its_section_along_its_path() {
    let keys = "section = [[-1, -2], [1, 2]]\ndivisions = [2, 2, 3]\npath = [[0, 0, 0], [10, 0, 0], [10, 10, 0], [10, 10, 10]]";
    let model = Model::from_text(&abc(&meshed("'solid'", keys))).unwrap();
    assert_eq!(model.warnings(), [""; 0]);
    assert_near(model.info().volume(), 240.0, 1.5);
}

#[test]
fn bad_meshes_are_refused_or_reported() {
    let grid = |divisions: &str| format!("box = [[0, 0, 0], [4, 4, 4]]\ndivisions = {divisions}\n");
    assert_refused(&meshed("'bcc', radius = 0.1", &grid("[2, 0, 2]")), "three whole numbers");
    assert_refused(&meshed("'bcc', radius = 0.1", &grid("[1e9, 1e9, 1e9]")), "at most 4000000 hexahedra");
    assert_refused(&meshed("'bcc'", &grid("[1, 1, 1]")), "needs a `radius`");
    assert_refused(&meshed("'solid'", &(grid("[1, 1, 1]") + "map = '[x, y, ln(z)]'")), "undefined");
    assert_refused(
        &meshed("'solid'", &(grid("[1, 1, 1]") + "zones.a = { where = 'x < 9', equivalent = 'f' }")),
        "unknown equivalent material",
    );
    let folded =
        Model::from_text(&abc(&meshed("'bcc', radius = 0.1", &(grid("[4, 1, 1]") + "map = '[abs(x - 1), y, z]'"))))
            .unwrap();
    assert_eq!(folded.warnings(), ["hexmesh m: 1 element inverted and turned the right way out (1)"]);
}

#[test]
fn the_graded_lattices_are_the_papers() {
    let five = example("five-regions");
    let middle = five.probe([15.0, 3.0, 3.0], &[]).unwrap();
    assert_eq!((middle.regions(), middle.nominal("MAT2")), (&["VR2".to_owned()][..], Some(0.25)));
    assert!(!holds(&five, [15.0, 3.0, 1.0]));
    // Equation 11 makes the line y = x + 2 as thick as 1 + cos(r) / 4.
    let (plates, half) = (example("graded-lattices"), |r: f64| (1.0 + r.cos() / 4.0) / 2.0);
    for y in [11.3, 11.45, 11.55, 11.7_f64] {
        assert_eq!(holds(&plates, [37.0, 28.0 + y, 1.0]), y - 11.0 <= half(y.hypot(9.0)));
        assert_eq!(holds(&plates, [9.0, 28.0 + y, 1.0]), y < 11.5);
    }
    let rim = example("lattice-cylinder").probe([0.0, 15.5, 6.0], &[]).unwrap();
    crate::support::assert_range(rim.zone("dark"), [-0.075, 0.075].map(|shift| 1.0 - 0.9 * 15.5 / 16.0 + shift));
}
