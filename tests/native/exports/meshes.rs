use std::f64::consts::PI;

use serde_json::json;

use super::*;
use crate::support::{abc, example_path};

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn an_stl_is_watertight_and_turns_with_the_build_direction() {
    let (bench, [x, y, z]) = (Bench::new(LOPSIDED), CENTROID);
    for (up, centroid) in [("z", CENTROID), ("x", [-z, y, x]), ("-y", [x, z, -y])] {
        assert_eq!(bench.export(&format!("part.stl --resolution 0.3 --up {up}")), "");
        let found = bench.read("stl", "part.stl");
        // One hole, and no face between the regions.
        assert_eq!((&found["watertight"], &found["euler"]), (&json!(true), &json!(0)));
        assert_solid(&found, VOLUME, centroid, 0.001);
    }
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn flat_faces_take_few_triangles_and_keep_their_corners() {
    let block = "box([0, 0, 0], [10, 6, 4])";
    let shapes = [
        (block.to_owned(), 1e-5),
        (format!("rotate({block}, [1, 2, 3], 0.7)"), 1e-3),
        (format!("translate({block}, [900, 0, 0])"), 1e-4),
    ];
    for (shape, share) in shapes {
        let bench = Bench::new(&abc(&format!("regions.body = {{ shape = '{shape}', material = 'A' }}")));
        bench.export("part.stl --resolution 0.25");
        let found = bench.read("stl", "part.stl");
        assert_eq!(found["watertight"], true);
        assert_near(number(&found["volume"]), 240.0, 240.0 * share);
        assert!(number(&found["triangles"]) < if share < 1e-3 { 60.0 } else { 2000.0 }, "{shape}: {found}");
    }
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn a_3mf_has_a_body_for_each_band() {
    let bench = Bench::new(&format!("units = 'in'\n{LOPSIDED}"));
    bench.export("part.3mf --bands 3 --resolution 0.3");
    let found = bench.read("three_mf", "part.3mf");
    let bodies = &found["bodies"];
    assert_eq!((&found["unit"], &found["warnings"], bodies.as_object().unwrap().len()), (&json!("Inch"), &json!(0), 3));
    assert!(bodies.as_object().unwrap().values().all(|body| body["watertight"] == true));
    assert_near(number(&bodies["A"]["volume"]), VOLUME - 216.0, 0.5);
    assert_solid(&bodies["A 50 % + B 50 %"], 144.0, [3.0, 5.0, 13.0], 0.001);
    assert_solid(&bodies["B"], 72.0, [3.0, 5.0, 17.5], 0.001);
    assert_eq!((&bodies["B"]["material"], &bodies["A 50 % + B 50 %"]["material"]), (&json!("B"), &json!([0.5, 0.5])));
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn the_bodies_of_the_crossed_cylinders_fill_the_part() {
    let bench = Bench::new(&fs::read_to_string(example_path("crossed-cylinders")).unwrap());
    bench.export("part.3mf --resolution 0.6");
    bench.export("part.stl --resolution 0.6");
    let found = bench.read("three_mf", "part.3mf");
    let bodies = found["bodies"].as_object().unwrap();
    assert!(bodies.len() == 5 && bodies.values().all(|body| body["watertight"] == true));
    let volume = |names: &str| names.chars().map(|name| number(&bodies[&name.to_string()]["volume"])).sum::<f64>();
    assert_near(volume("BY"), PI * 25.0 * 50.0, 12.0);
    assert_near(volume("CRBGY"), number(&bench.read("stl", "part.stl")["volume"]), 20.0);
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn detail_finer_than_the_grid_still_gives_closed_bodies() {
    let shape = "box([0, 0, 0], [9, 9, 9]) and sin(7 * x + y * z) * cos(5 * y) + sin(9 * z + x * x) <= 0.6";
    let fractions = "A = '1 + sin(8 * x * y)', B = 'if(sin(11 * z) <= cos(6 * y), 2, 0)', C = 'mod(5 * x, 2)'";
    let bench = Bench::new(&abc(&format!("regions.foam = {{ shape = '{shape}', fractions = {{ {fractions} }} }}")));
    bench.export("part.3mf --resolution 0.5 --bands 3");
    let found = bench.read("three_mf", "part.3mf");
    assert!(found["bodies"].as_object().unwrap().values().all(|body| body["watertight"] == true), "{found}");
    bench.export("part.stl --resolution 0.4");
    assert_eq!(bench.read("stl", "part.stl")["watertight"], true);
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn vrml_has_the_colour_of_the_composition_at_each_vertex() {
    let bench = Bench::new(LOPSIDED);
    bench.export("part.wrl --resolution 0.4");
    let found = bench.read("vrml", "part.wrl");
    assert_eq!(found["watertight"], true);
    assert_solid(&found, VOLUME, CENTROID, 0.002);
    for vertex in found["vertices"].as_array().unwrap().iter().map(numbers) {
        let blue = ((vertex[2] - 7.0) / 12.0).max(0.0);
        [1.0 - blue, 0.0, blue]
            .iter()
            .zip(&vertex[3..])
            .for_each(|(&wanted, &found)| assert_near(found, wanted, 0.025));
    }
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn a_strut_little_thicker_than_a_cell_keeps_its_volume() {
    let bench = Bench::new(&abc("regions.strut = { shape = 'cylinder([0, 0, 0], [9, 6, 2], 0.3)', material = 'A' }"));
    bench.export("part.stl --resolution 0.25");
    assert_solid(&bench.read("stl", "part.stl"), PI * 0.09 * 11.0, [4.5, 3.0, 1.0], 0.02);
}

#[test]
fn thin_walls_set_the_resolution_and_their_loss_is_reported() {
    let shell = "sphere([0, 0, 0], 10) and not sphere([0, 0, 0], 9.85) and z >= 8";
    let bench = Bench::new(&abc(&format!("regions.shell = {{ shape = '{shell}', material = 'A' }}")));
    assert_eq!(bench.export("part.stl"), "");
    assert!(bench.export("part.stl --resolution 1").contains("% of the part's volume"));
}
