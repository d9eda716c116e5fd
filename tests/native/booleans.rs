//! Boolean operations on bodies of several materials (Kumar and Dutta, 1997).

use std::f64::consts::PI;

use serde_json::Value;
use transect::{Model, Verdict};

use crate::meshes::assert_refused;
use crate::support::{abc, assert_near, example, example_path, nominal};

fn info(model: &Model) -> Value {
    serde_json::to_value(model.info()).unwrap()
}

/// Each material with its volume and its number of cells.
#[track_caller]
fn assert_made_of(model: &Model, pieces: usize, materials: &[(&str, f64, usize)]) {
    let info = info(model);
    for &(name, volume, cells) in materials {
        assert_near(info["materials"][name]["volume"].as_f64().unwrap(), volume, 0.01 * volume);
        assert_eq!(info["materials"][name]["cells"], cells, "{name}");
    }
    let whole: f64 = materials.iter().map(|material| material.1).sum();
    assert_near(info["volume"].as_f64().unwrap(), whole, 0.01 * whole);
    assert_eq!(info["pieces"].as_array().map(Vec::len), Some(pieces));
    assert_eq!(info["warnings"], serde_json::json!([]));
}

/// By the midpoint rule.
fn integral(from: f64, to: f64, function: impl Fn(f64) -> f64) -> f64 {
    (0..2000).map(|step| function(from + (to - from) * (f64::from(step) + 0.5) / 2000.0)).sum::<f64>() * (to - from)
        / 2000.0
}

#[test]
fn figure_6() {
    let text = std::fs::read_to_string(example_path("overlapping-plates")).unwrap();
    let with =
        |body: &str| Model::from_text(&text.replace("body = \"union(A, B)\"", &format!("body = '{body}'"))).unwrap();
    // B's disc is centred on A's edge. Its b is a segment 6 from the centre, which lies wholly in A.
    let (plate, disc) = (30.0 * 20.0 * 6.0, PI * 225.0 * 6.0);
    let segment = 6.0 * (225.0 * 0.4_f64.acos() - 6.0 * 189_f64.sqrt());
    let (half_segment, strip) = (segment / 2.0, (disc / 2.0 - segment) / 2.0);
    assert_made_of(
        &with("union(A, B)"),
        1,
        &[("a", plate - strip, 1), ("b", plate - strip, 1), ("c", disc / 2.0 + strip, 1), ("e", strip, 1)],
    );
    assert_made_of(
        &with("intersection(A, B)"),
        1,
        &[("a", half_segment, 1), ("b", half_segment, 1), ("c", strip, 1), ("e", strip, 1)],
    );
    assert_made_of(&with("difference(A, B)"), 1, &[("a", plate - disc / 4.0, 1), ("b", plate - disc / 4.0, 1)]);
    assert_made_of(&with("difference(B, A)"), 1, &[("c", disc / 2.0, 1)]);
}

#[test]
fn figure_7() {
    let materials =
        [("R", PI * 36.0 * 28.0, 1), ("G", PI * (144.0 * 24.0 - 36.0 * 10.0), 1), ("Y", PI * 64.0 * 18.0, 1)];
    let model = example("coaxial-cylinders");
    assert_made_of(&model, 1, &materials);
    assert_eq!(info(&model)["regions"].as_array().unwrap().len(), 3);
    let problems = crate::support::transect(".", "check @coaxial-cylinders --json").json()["problems"].to_string();
    assert!(problems.contains("untoleranced") && !problems.contains("overlap"), "{problems}");
}

#[test]
fn figure_8() {
    // Two cylinders whose axes cross meet in a rectangle on each plane along both axes.
    let common = |r: f64, s: f64| integral(-s, s, |t| 4.0 * (r * r - t * t).sqrt() * (s * s - t * t).sqrt());
    let (c_r, c_b, r_b) = (common(15.0, 9.0), common(15.0, 5.0), common(9.0, 5.0));
    let materials = [
        ("C", PI * 225.0 * 40.0 - c_r - c_b + r_b, 1),
        ("R", PI * 81.0 * 50.0 - c_r, 2),
        ("B", PI * 25.0 * 50.0 - c_b + r_b, 3),
        ("G", c_r - r_b, 1),
        ("Y", c_b - r_b, 2),
    ];
    assert_made_of(&example("crossed-cylinders"), 1, &materials);
}

fn combined(body: &str, shapes: &[(&str, &str)], rest: &str) -> Result<Model, transect::Error> {
    let region =
        |((shape, keys), name): (&(&str, &str), char)| format!("[regions.{name}]\nshape = '{shape}'\n{keys}\n");
    Model::from_text(&abc(&format!(
        "body = '{body}'\n{}{rest}",
        shapes.iter().zip('p'..).map(region).collect::<String>()
    )))
}

const A: &str = "material = 'A'";
const B: &str = "material = 'B'";
const LEFT: &str = "box([0, 0, 0], [10, 10, 10])";
const MIDDLE: &str = "box([5, 0, 0], [15, 10, 10])";
const RIGHT: &str = "box([10, 0, 0], [20, 10, 10])";

#[test]
fn solids_that_only_touch_have_no_intersection_and_no_inner_face() {
    let (pin, tube) = (
        "cylinder([0, 0, 0], [3, 4, 5], 2)",
        "cylinder([0, 0, 0], [3, 4, 5], 3) and not cylinder([0, 0, 0], [3, 4, 5], 2)",
    );
    for (first, second) in [(LEFT, RIGHT), (pin, tube), ("sphere([0, 0, 0], 2)", "sphere([3, 4, 0], 3)")] {
        assert_refused(combined("intersection(p, q)", &[(first, A), (second, B)], ""), "holds no volume");
        let united = combined("union(p, q)", &[(first, A), (second, B)], "[overlaps]\nA.B = 'C'").unwrap();
        assert_eq!(info(&united)["regions"].as_array().unwrap().len(), 2);
    }
    assert_refused(combined("difference(p, p)", &[(pin, A)], ""), "holds no volume");
    let joined = combined("join(p, q)", &[(LEFT, A), (RIGHT, A)], "").unwrap();
    assert_made_of(&joined, 1, &[("A", 2000.0, 1)]);
    assert_eq!(
        serde_json::to_value(joined.probe([10.0, 5.0, 5.0], &[]).unwrap()).unwrap()["regions"],
        serde_json::json!(["p"])
    );
    // A press fit of a thousandth is a real overlap.
    let pressed =
        combined("union(p, q)", &[(&pin.replace(", 2)", ", 2.001)"), A), (tube, B)], "[overlaps]\nA.B = 'C'").unwrap();
    assert_near(nominal(&pressed, [1.5 + 0.8 * 2.0005, 2.0 - 0.6 * 2.0005, 2.5], "C"), 1.0, 0.0);
}

#[test]
fn gradients_and_tolerances_come_through() {
    let graded = "fractions = { A = 'x / 10', C = 'rest' }\ntolerance = { A = 0.1 }";
    let model = combined("below(union(p, q), z - 5)", &[(LEFT, graded), (MIDDLE, B)], "[overlaps]\np.B = 'p'").unwrap();
    assert_made_of(&model, 1, &[("A", 250.0, 1), ("C", 250.0, 1), ("B", 250.0, 1)]);
    let verdict = |model: &Model, share| model.probe([8.0, 5.0, 2.0], &[("A", share)]).unwrap().verdict();
    assert_eq!([0.84, 0.86].map(|share| verdict(&model, share)), [Some(Verdict::Pass), Some(Verdict::Fail)]);
    // A third region lends the overlap its composition and its tolerance.
    let model = combined("union(p, q)", &[(LEFT, A), (MIDDLE, B), (RIGHT, graded)], "[overlaps]\nA.B = 'r'").unwrap();
    assert_eq!([0.84, 0.86].map(|share| verdict(&model, share)), [Some(Verdict::Pass), Some(Verdict::Fail)]);
    let model = combined("join(p, q)", &[(LEFT, "material = 'A'\ntolerance = { A = 0.1 }"), (MIDDLE, A)], "").unwrap();
    assert_eq!(verdict(&model, 0.9), Some(Verdict::Fail));
}

#[test]
fn pieces_are_told_apart_by_the_narrowest_gap() {
    let apart = combined("[p, q]", &[(LEFT, A), ("box([10.001, 0, 0], [20, 10, 10])", A)], "").unwrap();
    assert_made_of(&apart, 2, &[("A", 2000.0, 2)]);
    let sawn = info(&combined("difference(p, 2.3 < x < 3)", &[(LEFT, A)], "").unwrap());
    for (piece, volume) in [700.0, 230.0].into_iter().enumerate() {
        assert_near(sawn["pieces"][piece]["materials"]["A"]["cells"][0].as_f64().unwrap(), volume, 0.01 * volume);
    }
}

#[test]
fn nesting_has_no_practical_depth_and_faults_are_named() {
    let two = [(LEFT, A), (MIDDLE, B)];
    let chain: String =
        (0..300).map(|step| format!("b{step} = 'difference(b{}, z > {})'\n", step + 1, 5 + step)).collect();
    let deep = combined("b0", &two, &format!("[bodies]\n{chain}b300 = {{ body = 'union(p, q)', overlaps.A.B = 'C' }}"))
        .unwrap();
    assert_made_of(&deep, 1, &[("A", 250.0, 1), ("B", 250.0, 1), ("C", 250.0, 1)]);
    assert!(combined("union(p, q)", &two, "").unwrap().warnings()[0].contains("p and q overlap"));
    assert!(combined("p", &two, "").unwrap().warnings()[0].contains("q is in no body"));
    assert_refused(combined("join(p, q)", &two, ""), "differ in material");
    assert_refused(combined("unoin(p, q)", &two, ""), "`union`");
    assert_refused(combined("a", &two, "[bodies]\na = ['b']\nb = 'union(a, p)'"), "cycle");
    assert_refused(combined("p", &two, "[overlaps]\nA.D = 'C'"), "`D`");
    let doubling: String = (0..40).map(|step| format!("b{} = ['b{step}', 'b{step}']\n", step + 1)).collect();
    assert_refused(combined("b40", &two, &format!("[bodies]\nb0 = 'p'\n{doubling}")), "at most 1000");
}

/// The material at each of some points, worked out from the paper's definitions alone.
type Materials = Vec<Option<usize>>;

struct Trial {
    random: fastrand::Rng,
    points: Vec<[f64; 3]>,
    choices: [[usize; 3]; 3],
    regions: String,
}

impl Trial {
    fn body(&mut self, depth: usize) -> (String, Materials) {
        if depth == 0 {
            let (centre, radius) = ([0; 3].map(|_| self.random.i32(-2..=2)), self.random.i32(3..=5));
            let (name, material, is_ball) =
                (format!("r{}", self.regions.len()), self.random.usize(..3), self.random.bool());
            let corners = [-radius, radius].map(|reach| centre.map(|at| at + reach));
            let shape = if is_ball {
                format!("sphere({centre:?}, {radius})")
            } else {
                format!("box({:?}, {:?})", corners[0], corners[1])
            };
            self.regions += &format!("{name} = {{ shape = '{shape}', material = '{}' }}\n", ["A", "B", "C"][material]);
            let holds = |point: &[f64; 3]| {
                let [x, y, z] = [0, 1, 2].map(|axis| (point[axis] - f64::from(centre[axis])).abs());
                (if is_ball { x.hypot(y).hypot(z) } else { x.max(y).max(z) }) < f64::from(radius)
            };
            return (name, self.points.iter().map(|point| holds(point).then_some(material)).collect());
        }
        let operation = ["union", "union", "intersection", "difference"][self.random.usize(..4)];
        let ((first, ours), (second, theirs)) = (self.body(depth - 1), self.body(depth - 1));
        let result = ours.into_iter().zip(theirs).map(|pair| match (operation, pair) {
            ("difference", (ours, theirs)) => ours.filter(|_| theirs.is_none()),
            (_, (Some(a), Some(b))) => Some(if a == b { a } else { self.choices[a][b] }),
            ("union", (ours, theirs)) => ours.or(theirs),
            _ => None,
        });
        (format!("{operation}({first}, {second})"), result.collect())
    }
}

#[test]
fn random_operations_keep_materials_disjoint_and_a_split_conserves_volume() {
    let names = ["A", "B", "C"];
    let mut tried = 0;
    for seed in 0..10 {
        let mut random = fastrand::Rng::with_seed(seed);
        let points = (0..600).map(|_| [0; 3].map(|_| 12.0 * random.f64() - 6.0)).collect();
        let choices = [0; 3].map(|_| [0; 3].map(|_| random.usize(..3)));
        let mut trial = Trial { random, points, choices, regions: String::new() };
        let (body, expected) = trial.body(2 + seed as usize % 2);
        if expected.iter().flatten().count() < 30 {
            continue;
        }
        let pairs = (0..9).map(|at| (at / 3, at % 3)).filter(|(a, b)| a != b);
        let table: String =
            pairs.map(|(a, b)| format!("{}.{} = '{}'\n", names[a], names[b], names[choices[a][b]])).collect();
        let with = |body: String| {
            Model::from_text(&abc(&format!("body = '{body}'\n[regions]\n{}[overlaps]\n{table}", trial.regions)))
        };
        let surface = "x + 0.3 * y - sin(z)";
        for model in [body.clone(), format!("split({body}, {surface})")].map(|body| with(body).unwrap()) {
            for (&point, material) in trial.points.iter().zip(&expected) {
                let probe = serde_json::to_value(model.probe(point, &[]).unwrap()).unwrap();
                let present: Vec<usize> =
                    (0..3).filter(|&at| probe["materials"][names[at]]["nominal"] == 1.0).collect();
                assert_eq!(present, Vec::from_iter(*material), "{body} at {point:?}");
                assert_eq!(probe["regions"].as_array().unwrap().len(), present.len());
            }
        }
        let volumes = |body: String| {
            let info = with(body).ok().map(|model| model.info());
            names.map(|name| info.as_ref().map_or(0.0, |info| info.material_volume(name).unwrap()))
        };
        if tried < 4 {
            let [whole, below, above] =
                [body.clone(), format!("below({body}, {surface})"), format!("above({body}, {surface})")].map(volumes);
            (0..3).for_each(|at| assert_near(below[at] + above[at], whole[at], 0.01 * whole[at]));
        }
        tried += 1;
    }
    assert!(tried >= 6);
}

#[test]
fn a_formula_with_tiny_values_still_overlaps() {
    let text = "format = 1\nunits = 'm'\nbody = 'union(block, pin)'\nmaterials = { A = {}, B = {} }\noverlaps.A.B = 'B'
regions.pin = { shape = 'x^4 + y^4 + z^4 <= 0.001^4', material = 'A' }
regions.block = { shape = 'box([0, 0, 0], [0.01, 0.01, 0.01])', material = 'B' }";
    let model = Model::from_text(text).unwrap();
    assert_eq!(crate::support::nominal(&model, [0.0005; 3], "B"), 1.0);
    assert_eq!(crate::support::nominal(&model, [-0.0005; 3], "A"), 1.0);
}
