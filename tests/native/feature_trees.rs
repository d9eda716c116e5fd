//! Heterogeneous feature trees (Kou and Tan, section 2), against closed forms.

use std::f64::consts::PI;

use transect::Model;

use crate::support::{abc, assert_near, example, example_path, nominal};

/// The feature `body` fills the region.
fn text(features: &str) -> String {
    abc(&format!("[regions.r]\nfeature = 'body'\n[features]\n{features}"))
}

fn built(features: &str) -> Model {
    Model::from_text(&text(features)).unwrap_or_else(|error| panic!("{error:#}"))
}

#[track_caller]
fn assert_volume(model: &Model, expected: f64) {
    assert_near(model.info().volume(), expected, 0.01 * expected);
}

const SQUARE: &str = "p = { point = [10, 0, 0], material = 'A' }
    q = { point = [20, 0, 0], material = 'B' }
    r = { point = [20, 0, 10], material = 'B' }
    s = { point = [10, 0, 10], material = 'C' }
    rim = { contour = ['p', 'q', 'r', 's'] }
    square = { area = ['rim'] }\n";

#[test]
fn the_cylinder_is_graded_in_two_directions() {
    let model = example("graded-cylinder");
    // A quarter of the way in from the outside, and a fifth of the way up.
    let inner = 0.5 * 0.4_f64.powf(0.3_f64.ln() / 0.5_f64.ln());
    let at = [16.75 * 0.6, 16.75 * 0.8, 9.0];
    assert_near(nominal(&model, at, "titanium"), 0.75 * 0.2, 1e-9);
    assert_near(nominal(&model, at, "alumina"), 0.25 * (1.0 - inner), 1e-9);
    assert_near(nominal(&model, [0.0, 7.0, 0.0], "alumina"), 1.0, 1e-9);
    assert_eq!(model.info().bounds(), [[-20.0, -20.0, 0.0], [20.0, 20.0, 45.0]]);
    assert_volume(&model, PI * (400.0 - 49.0) * 45.0);
}

#[test]
fn a_contour_blends_its_points_and_an_extrusion_carries_it() {
    let model =
        built(&format!("{SQUARE}body = {{ extrusion = 'square', along = [3, 6, 0], to = 's', formula = 't^2' }}"));
    assert_near(nominal(&model, [13.0, 0.0, 0.0], "B"), 0.3, 1e-9);
    // In the middle the four edges count equally, with 1/2, 1, 1/2 and 0 of B.
    assert_near(nominal(&model, [15.0, 0.0, 5.0], "B"), 0.5, 1e-9);
    assert_near(nominal(&model, [16.5, 3.0, 5.0], "B"), 0.5 * 0.75, 1e-9);
    assert_near(nominal(&model, [20.0, 6.0, 2.0], "C"), 1.0, 1e-9);
    assert_volume(&model, 600.0);
}

#[test]
fn an_arc_blends_by_angle_and_bounds_an_area() {
    let model = built(
        "p = { point = [5, 0, 0], material = 'A' }
        q = { point = [0, -5, 0], material = 'B' }
        bow = { arc = ['p', 'q'], through = [-3, 4, 0] }
        chord = { line = ['p', 'q'] }
        rim = { contour = ['bow', 'chord'] }
        base = { area = 'rim' }
        body = { extrusion = 'base', along = [0, 0, -2] }",
    );
    assert_near(nominal(&model, [0.0, 5.0, -1.0], "B"), 1.0 / 3.0, 1e-9);
    assert_near(nominal(&model, [-5.0, 0.0, -1.0], "B"), 2.0 / 3.0, 1e-9);
    assert_near(nominal(&model, [4.0, -1.0, -1.0], "B"), 0.2, 1e-9);
    assert_near(model.info().bounds()[1][1], 5.0, 1e-12);
    assert_volume(&model, 2.0 * (0.75 * PI * 25.0 + 12.5));
    for at in [[0.0, 0.0], [1.0, -1.0]] {
        let [a, b] = [1e-7, -1e-7].map(|aside| nominal(&model, [at[0] + aside, at[1] + aside, -1.0], "B"));
        assert_near(a, b, 1e-6);
    }
}

#[test]
fn a_revolution_turns_its_area() {
    let turned = |keys: &str| {
        built(&format!("{SQUARE}body = {{ revolution = 'square', about = [[0, 0, 0], [0, 0, 1]]{keys} }}"))
    };
    assert_near(nominal(&turned(""), [-5.0, -12.0, 0.0], "B"), 0.3, 1e-9);
    assert_volume(&turned(""), 100.0 * 2.0 * PI * 15.0);
    let part = turned(", angle = '270 * deg', to = 's'");
    assert_near(nominal(&part, [0.0, 13.0, 0.0], "B"), 0.2, 1e-9);
    assert!(part.probe([10.0, -10.0, 5.0], &[]).unwrap().regions().is_empty());
    assert_volume(&part, 100.0 * 1.5 * PI * 15.0);
}

#[test]
fn a_loft_joins_its_sections_with_straight_lines() {
    let disc = |name: &str, radius: f64, z: f64, material: &str| {
        format!(
            "{name}_edge = {{ point = [{radius}, 0, {z}], material = '{material}' }}
            {name}_middle = {{ point = [0, 0, {z}], material = 'C' }}
            {name}_rim = {{ circle = '{name}_edge', centre = [0, 0, {z}] }}
            {name} = {{ area = ['{name}_rim', '{name}_middle'] }}\n"
        )
    };
    let discs = disc("low", 10.0, 0.0, "A") + &disc("mid", 4.0, 12.0, "B") + &disc("high", 4.0, 20.0, "A");
    let model = built(&format!("{discs}body = {{ loft = ['low', 'mid', 'high'] }}"));
    assert_volume(&model, PI * 4.0 * (100.0 + 40.0 + 16.0) + PI * 16.0 * 8.0);
    // A third of the way up the radius is 8.
    assert_near(nominal(&model, [0.0, 8.0, 4.0], "B"), 1.0 / 3.0, 1e-9);
    assert_near(nominal(&model, [0.0, 2.0, 4.0], "B"), 1.0 / 12.0, 1e-9);
    assert_near(nominal(&model, [4.0, 0.0, 18.0], "A"), 0.75, 1e-9);
}

#[test]
fn proxies_keep_every_shared_face_continuous_before_and_after_an_edit() {
    let original = std::fs::read_to_string(example_path("cells")).unwrap();
    let edited = original
        .replace("material = \"aluminium\"", "fractions = { aluminium = \"x / 40\", titanium = \"rest\" }")
        .replace("alumina = 0.6, titanium = 0.4", "alumina = 0.1, aluminium = 0.9");
    let models = [&original, &edited].map(|text| Model::from_text(text).unwrap());
    let crossings = [
        ([-20.0, 3.0, 8.0], 2),
        ([-20.0, 3.0, 34.0], 2),
        ([25.0, 3.0, 8.0], 2),
        ([25.0, 3.0, 34.0], 2),
        ([-14.0, 3.0, 40.0], 0),
        ([14.0, 3.0, 40.0], 0),
        ([14.0, 3.0, 50.0], 0),
    ];
    for (model, (at, axis)) in models.iter().flat_map(|model| crossings.map(|crossing| (model, crossing))) {
        let sides = [-1e-6, 1e-6].map(|step| {
            let mut point = at;
            point[axis] += step;
            model.probe(point, &[]).unwrap()
        });
        assert!(sides.iter().all(|side| side.regions().len() == 1) && sides[0].regions() != sides[1].regions());
        for material in ["alumina", "aluminium", "titanium"] {
            assert_near(sides[0].nominal(material).unwrap(), sides[1].nominal(material).unwrap(), 1e-5);
        }
    }
    // The edit to one foot has reached the bridge, three cells away.
    let on_the_bridge = models.each_ref().map(|model| nominal(model, [14.0 - 1e-6, 3.0, 40.0], "aluminium"));
    assert_near(on_the_bridge[0], 1.0, 1e-5);
    assert_near(on_the_bridge[1], 0.35, 1e-5);
}

#[test]
fn moving_a_shared_face_moves_both_of_its_cells() {
    let text = std::fs::read_to_string(example_path("cells")).unwrap();
    let seat = "[[14, -10, 34], [30, -10, 34], [30, 10, 34], [14, 10, 34]]";
    let moved = Model::from_text(&text.replace(seat, &seat.replace("34", "30"))).unwrap();
    assert_eq!(moved.probe([20.0, 0.0, 30.0], &[]).unwrap().regions(), ["right_leg", "right"]);
}

#[test]
fn a_faulty_tree_is_refused_with_its_cause() {
    let chain: String =
        (0..200).map(|at| format!("f{at} = {{ point = [0, 0, 0], proxy = 'f{}' }}\n", at + 1)).collect();
    for (features, cause) in [
        ("body = { extrusion = 'squar', along = [0, 1, 0] }", "did you mean `square`"),
        ("body = { extrusion = 'rim', along = [0, 1, 0] }", "needs an area"),
        ("body = { extrusion = 'square', along = [1, 0, 0] }", "leaves the plane"),
        ("body = { extrusion = 'square', along = [0, 1, 0], proxy = 'body' }", "body → body"),
        ("body = { revolution = 'square', about = [[15, 0, 0], [15, 0, 1]] }", "crosses its axis"),
        ("body = { loft = ['square', 'square'] }", "in order"),
        ("body = { contour = ['p', 'q', 'r', [0, 5, 5]] }", "not flat"),
        ("a = { line = ['p', 'q'] }\nb = { line = ['r', 's'] }\nbody = { contour = ['a', 'b'] }", "not closed"),
        ("body = { area = 'rim' }", "not a solid"),
        ("body = { point = [0, 0, 0], proxy = 'r' }", "both a feature and a region"),
        ("body = { extrusoin = 'square' }", "did you mean `extrusion`"),
        (&chain, "at most 100 deep"),
    ] {
        let error = Model::from_text(&text(&format!("{SQUARE}{features}"))).unwrap_err();
        assert!(error.message().contains(cause) && error.position().is_some(), "{features}: {error}");
    }
}
