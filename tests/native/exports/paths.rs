//! Contours, hatching and adaptive layers. The CLI reader here follows the format's description alone.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use super::*;
use crate::support::{abc, example_path};

type Point = [f64; 2];

#[derive(Default)]
struct Layer {
    top: f64,
    loops: BTreeMap<String, Vec<Vec<Point>>>,
    hatches: BTreeMap<String, Vec<[Point; 2]>>,
}

const OUTER: &str = "outer boundary";

fn area(line: &[Point]) -> f64 {
    line.windows(2).map(|ends| ends[0][0] * ends[1][1] - ends[1][0] * ends[0][1]).sum::<f64>() / 2.0
}

impl Layer {
    fn area(&self, label: &str) -> f64 {
        self.loops[label].iter().map(|line| area(line)).sum()
    }
}

/// Checks the counts, that layers rise, and that each contour is closed and runs the way that it says.
fn read_cli(text: &str) -> Vec<Layer> {
    assert!(text.starts_with("$$HEADERSTART\n$$ASCII\n$$UNITS/") && text.ends_with("$$GEOMETRYEND\n"));
    let (mut labels, mut layers, mut count) = (BTreeMap::new(), Vec::<Layer>::new(), 0);
    for (command, rest) in text.lines().filter_map(|line| line.strip_prefix("$$")?.split_once('/')) {
        let values = || rest.split(',').map(|value| value.parse().unwrap()).collect::<Vec<f64>>();
        let label = || String::clone(&labels[rest.split(',').next().unwrap()]);
        match command {
            "LAYERS" => count = values()[0] as usize,
            "LAYER" => layers.push(Layer { top: values()[0], ..Layer::default() }),
            "POLYLINE" => {
                let (values, line) = (values(), values()[3..].as_chunks::<2>().0.to_vec());
                assert_eq!(
                    (line.len() as f64, line.first(), area(&line) > 0.0),
                    (values[2], line.last(), values[1] == 1.0)
                );
                layers.last_mut().unwrap().loops.entry(label()).or_default().push(line);
            }
            "HATCHES" => {
                let lines = values()[2..].as_chunks::<2>().0.as_chunks::<2>().0.to_vec();
                assert_eq!(lines.len() as f64, values()[1]);
                layers.last_mut().unwrap().hatches.insert(label(), lines);
            }
            "LABEL" => labels.extend(rest.split_once(',').map(|(id, name)| (id, name.to_owned()))),
            _ => {}
        }
    }
    assert!(layers.len() == count && layers.is_sorted_by(|a, b| a.top < b.top));
    layers
}

fn sliced(model: &str, flags: &str) -> Vec<Layer> {
    let bench = Bench::new(model);
    bench.export(&format!("part.cli {flags}"));
    read_cli(&bench.text("part.cli"))
}

#[test]
fn contours_are_closer_than_the_grid_and_keep_corners() {
    let layers = sliced(LOPSIDED, "--layer-height 1 --resolution 0.3 --bands 3");
    assert_eq!(layers.iter().map(|layer| layer.top).collect::<Vec<_>>(), (1..=16).map(f64::from).collect::<Vec<_>>());
    let mut outline = layers[0].loops[OUTER].clone();
    outline.sort_by_key(Vec::len);
    assert_eq!(outline[0], [[21.0, 12.0], [1.0, 12.0], [1.0, 2.0], [21.0, 2.0], [21.0, 12.0]]);
    outline[1].iter().for_each(|[x, y]| assert_near((x - 16.0).hypot(y - 7.0), 2.5, 0.003));
    assert_near(area(&outline[1]), -HOLE, 0.06);
    let bodies: Vec<&str> = layers.iter().map(|layer| layer.hatches.keys().next().unwrap().as_str()).collect();
    assert_eq!(bodies, [&["A"; 7][..], &["A 50 % + B 50 %"; 6], &["B"; 3]].concat());

    let turned = abc("regions.a = { shape = 'rotate(box([0, 0, 0], [7, 4, 1]), [0, 0, 1], 0.4)', material = 'A' }");
    let layer = &sliced(&turned, "--layer-height 1 --resolution 0.3")[0];
    assert_eq!(layer.loops[OUTER][0].len(), 5);
    assert_near(layer.area(OUTER), 28.0, 0.005);
}

#[test]
fn the_outer_boundary_has_no_inner_faces_and_bands_tile_it() {
    // On its side, each layer crosses both regions and the whole gradient.
    let layer = &sliced(LOPSIDED, "--layer-height 1 --up x --layers 1..2")[0];
    assert_eq!(layer.loops[OUTER].iter().map(Vec::len).collect::<Vec<_>>(), [7]);
    assert_near(layer.area(OUTER), 112.0, 0.002);
    assert_eq!(layer.loops["A"].len(), 1);
    let bands =
        [("A", 49.0), ("A 75 % + B 25 %", 18.0), ("A 50 % + B 50 %", 18.0), ("A 25 % + B 75 %", 18.0), ("B", 9.0)];
    bands.into_iter().for_each(|(band, area)| assert_near(layer.area(band), area, 0.005));
}

#[test]
fn bands_span_a_gradients_own_range() {
    let disc =
        "shape = 'cylinder([0, 0, 0], [0, 0, 1], 10)', fractions = { A = 'rest', B = '0.4 + hypot(x, y) / 100' }";
    let layer = &sliced(&abc(&format!("regions.disc = {{ {disc} }}")), "--layer-height 1 --bands 3")[0];
    let rings = [("A 60 % + B 40 %", 6.25), ("A 55 % + B 45 %", 50.0), ("A 50 % + B 50 %", 43.75)];
    rings.into_iter().for_each(|(band, squares)| assert_near(layer.area(band), PI * squares, 0.05));
}

#[test]
fn the_crossed_cylinders_give_five_materials_each_with_its_own_hatching() {
    let model = fs::read_to_string(example_path("crossed-cylinders")).unwrap();
    let flags = "--layer-height 8 --layers 2..3 --hatch-spacing 0.2 --hatch G=30,0.1 --hatch B=-10 --hatch-turn 5";
    let layer = &sliced(&model, flags)[0];
    let strip = |half: f64| 2.0 * (half * (225.0 - half * half).sqrt() + 225.0 * (half / 15.0).asin());
    let (g, y) = (strip(9.0) - 180.0, strip(5.0) - 180.0);
    let areas = [("G", g), ("Y", y), ("R", 720.0 - g), ("B", 500.0 - y), ("C", PI * 225.0 - 180.0 - g - y)];
    assert_eq!(layer.hatches.len(), 5);
    for (material, area) in areas {
        assert_near(layer.area(material), area, 0.1);
        let length: f64 = layer.hatches[material].iter().map(|[a, b]| (b[0] - a[0]).hypot(b[1] - a[1])).sum();
        assert_near(length * if material == "G" { 0.1 } else { 0.2 }, area, 0.01 * area);
    }
    for (material, degrees) in [("G", 40_f64), ("B", 0.0)] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        layer.hatches[material].iter().for_each(|[a, b]| assert_near((b[1] - a[1]) * cos, (b[0] - a[0]) * sin, 0.001));
    }
    assert_eq!(layer.loops[OUTER].len(), 1);
}

fn faces(layers: &[Layer]) -> Vec<[f64; 2]> {
    layers.iter().scan(0.0, |bottom, layer| Some([std::mem::replace(bottom, layer.top), layer.top])).collect()
}

#[test]
fn adaptive_layers_bound_the_cusp_without_waste() {
    let ball = abc("regions.ball = { shape = 'sphere([0, 0, 0], 10)', material = 'A' }");
    let faces =
        faces(&sliced(&ball, "--layer-height 1 --min-layer-height 0.05 --cusp 0.1 --no-hatch --resolution 0.5"));
    for [bottom, top] in &faces {
        let steepest = (bottom - 10.0).abs().max((top - 10.0).abs()) / 10.0;
        assert!((top - bottom) * steepest <= 0.101 && top - bottom <= 1.0001, "{bottom} to {top}");
    }
    // The integral of max(|n_z| / cusp, 1) over the height is 101.
    assert!((101..115).contains(&faces.len()), "{}", faces.len());
    assert_near(faces[faces.len() - 1][1], 20.0, 1e-4);
}

#[test]
fn adaptive_layers_bound_the_change_of_composition_and_end_on_level_faces() {
    let faces = faces(&sliced(LOPSIDED, "--layer-height 1.5 --max-change 5% --no-hatch --resolution 0.5"));
    assert_eq!(faces[..3], [[0.0, 1.5], [1.5, 3.0], [3.0, 4.0]]);
    assert!(faces.len() <= 24 && faces[3..].iter().all(|[bottom, top]| (top - bottom) / 12.0 <= 0.0502), "{faces:?}");
    assert!(Bench::new(LOPSIDED).export("part.cli --layer-height 2 --max-change 1%").contains("too thick"));
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn an_svg_has_the_same_paths_seen_from_above() {
    let bench = Bench::new(LOPSIDED);
    bench.export("part.svg --layer-height 4");
    let found = bench.read("svg", "part.svg");
    let with = |key: &str, start: &str| -> Vec<&Value> {
        let has = |element: &&Value| element[key].as_str().is_some_and(|value| value.starts_with(start));
        found["elements"].as_array().unwrap().iter().filter(has).collect()
    };
    assert_eq!(
        (with("id", "layer-").len(), with("transform", "matrix(1 0 0 -1 ").len(), with("class", "hatch").len()),
        (4, 4, 4)
    );
    assert_eq!(with("class", "outline")[3]["d"], "M5 8L1 8L1 2L5 2Z");
}

#[test]
fn a_part_of_one_material_can_be_a_single_part() {
    let bench = Bench::of_case("one-material");
    bench.export("o.cli --layer-height 5 --no-outline");
    assert_eq!(["$$LABEL", "$$POLYLINE"].map(|command| bench.text("o.cli").matches(command).count()), [1, 2]);
    assert_near(read_cli(&bench.text("o.cli"))[1].area("A"), 100.0, 1e-3);
}

#[test]
fn contours_are_offset_by_half_a_bead() {
    let layer = &sliced(LOPSIDED, "--layer-height 4 --layers 0..1 --bead-width 1")[0];
    // The plate shrinks and its hole grows.
    [OUTER, "A"].into_iter().for_each(|label| assert_near(layer.area(label), 19.0 * 9.0 - PI * 9.0, 0.03));
    let length: f64 = layer.hatches["A"].iter().map(|[a, b]| (b[0] - a[0]).hypot(b[1] - a[1])).sum();
    assert_near(length * 1.0, layer.area("A"), 3.0);

    // An island in a hole, a hollow corner, and a fin that is too thin for the bead.
    let frame = "box([0, 0, 0], [20, 20, 1]) and not box([4, 4, -1], [16, 16, 2])";
    let shape = format!("{frame} or box([8, 8, 0], [12, 12, 1]) or box([22, 0, 0], [23, 20, 1])");
    let bench = Bench::new(&abc(&format!("regions.a = {{ shape = '{shape}', material = 'A' }}")));
    assert_says(&bench.export("a.cli --layer-height 1 --bead-width 2"), "narrower than the bead");
    let layer = &read_cli(&bench.text("a.cli"))[0];
    assert_eq!(layer.loops["A"].len(), 3);
    assert_near(layer.area("A"), 18.0 * 18.0 - (144.0 + 48.0 + PI) + 4.0, 0.05);
}
