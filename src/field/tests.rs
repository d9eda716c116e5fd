//! Seeded property tests that hold the three evaluators to each other.

use std::sync::Arc;

use fastrand::Rng;

use super::*;

const UNARY: [Unary; 17] = {
    use Unary::*;
    [Neg, Abs, Square, Sqrt, Exp, Ln, Log10, Floor, Ceil, Sin, Cos, Tan, Asin, Acos, Atan, AtMostZero, BelowZero]
};
const BINARY: [Binary; 10] = {
    use Binary::*;
    [Add, Sub, Mul, Div, Min, Max, Pow, Atan2, Mod, Share]
};
const AWKWARD: [f64; 14] =
    [0.0, -0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0, 0.5, -0.5, 1e6, -1e6, f64::INFINITY, f64::NEG_INFINITY];

struct Ball;

impl Leaf for Ball {
    fn at(&self, point: Vec3) -> f64 {
        point.norm() - 2.0
    }

    fn step(&self) -> f64 {
        1e-5
    }
}

fn number(rng: &mut Rng) -> f64 {
    match rng.u8(..4) {
        0 => AWKWARD[rng.usize(..AWKWARD.len())],
        1 => rng.f64() * 2.0 - 1.0,
        _ => rng.f64() * 20.0 - 10.0,
    }
}

fn finite_number(rng: &mut Rng) -> f64 {
    number(rng).clamp(-50.0, 50.0)
}

fn between(rng: &mut Rng, lo: f64, hi: f64) -> f64 {
    let candidate = match rng.u8(..5) {
        0 => lo,
        1 => hi,
        2 => number(rng),
        _ => lo.max(-1e9) + rng.f64() * (hi.min(1e9) - lo.max(-1e9)),
    };
    if candidate.is_nan() { lo } else { candidate.clamp(lo, hi) }
}

fn random_function(rng: &mut Rng, graph: &mut Graph, unary: &[Unary], binary: &[Binary], size: usize) -> Node {
    let mut nodes = graph.position().to_vec();
    for _ in 0..size {
        let [a, b, c] = [(); 3].map(|()| nodes[nodes.len() - 1 - rng.usize(..nodes.len().min(6))]);
        nodes.push(match rng.u8(..20) {
            0..=2 => graph.constant(finite_number(rng)),
            3..=8 => graph.unary(unary[rng.usize(..unary.len())], a),
            9 => graph.leaf(Arc::new(Ball), [a, b, c]),
            10 if unary.len() == UNARY.len() => graph.select(a, b, c),
            _ => graph.binary(binary[rng.usize(..binary.len())], a, b),
        });
    }
    nodes[nodes.len() - 1]
}

fn smooth_function(rng: &mut Rng, graph: &mut Graph) -> Node {
    let unary = [Unary::Neg, Unary::Abs, Unary::Sin, Unary::Cos, Unary::Atan];
    random_function(rng, graph, &unary, &[Binary::Add, Binary::Sub, Binary::Min, Binary::Max], 30)
}

fn random_box(rng: &mut Rng) -> Aabb {
    let corner = Vec3::from_fn(|_, _| finite_number(rng));
    let scale = [0.0, 1e-3, 0.3, 5.0][rng.usize(..4)];
    Aabb::around([corner, corner + Vec3::from_fn(|_, _| finite_number(rng) * scale)])
}

fn point_in(rng: &mut Rng, cell: &Aabb) -> Vec3 {
    Vec3::from_fn(|axis, _| between(rng, cell.min[axis], cell.max[axis]))
}

fn agrees(single: f32, double: f64, tolerance: f64) -> bool {
    (single.is_nan() && double.is_nan())
        || single == double as f32
        || (f64::from(single) - double).abs() <= tolerance * (1.0 + double.abs())
}

#[test]
fn each_interval_operation_holds_its_point_values() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..40_000 {
        let [a, b] = [(); 2].map(|()| {
            let first = number(rng);
            let second = if rng.u8(..4) == 0 { first } else { number(rng) };
            Interval::new(first.min(second), first.max(second))
        });
        let x = between(rng, a.lo, a.hi);
        let y = between(rng, b.lo, b.hi);
        for op in UNARY {
            assert!(a.unary(op).contains(op.apply(x)), "{op:?} of {x} in {a:?}");
        }
        for op in BINARY {
            assert!(a.binary(op, b).contains(op.apply(x, y)), "{op:?} of {x} in {a:?} and {y} in {b:?}");
        }
    }
}

#[test]
fn an_interval_holds_the_value_of_any_function_and_a_shortened_tape_gives_the_same_value() {
    for seed in 0..6_000 {
        let rng = &mut Rng::with_seed(seed);
        let mut graph = Graph::default();
        let root = random_function(rng, &mut graph, &UNARY, &BINARY, 4 + seed as usize % 24);
        let tape = graph.tape(&[root]);
        let cell = random_box(rng);
        let enclosure = tape.over(&cell);
        let short = enclosure.shortened([0]);
        let by_sign = enclosure.shortened_to([(0, Need::Sign)]);
        for _ in 0..12 {
            let point = point_in(rng, &cell);
            let value = tape.at(point)[0];
            let again = short.at(point)[0];
            assert!(enclosure.output(0).contains(value), "seed {seed}: {value} outside {:?}", enclosure.output(0));
            assert!(value == again || (value.is_nan() && again.is_nan()), "seed {seed}: {value} became {again}");
            assert_eq!(by_sign.at(point)[0].partial_cmp(&0.0), value.partial_cmp(&0.0), "seed {seed}");
        }
    }
}

#[test]
fn each_simd_operation_matches_the_point_evaluator() {
    let rng = &mut Rng::with_seed(2);
    let mut graph = Graph::default();
    let [x, y, z] = graph.position();
    let mut roots: Vec<(String, Node)> = UNARY.map(|op| (format!("{op:?}"), graph.unary(op, x))).into();
    roots.extend(BINARY.map(|op| (format!("{op:?}"), graph.binary(op, x, y))));
    roots.push(("Select".into(), graph.select(x, y, z)));
    // Each run keeps to one kind of argument, or one odd lane would send every group down the exact path.
    let kinds: [fn(&mut Rng) -> f64; 5] = [
        |rng| if rng.u8(..20) == 0 { f64::NAN } else { number(rng) },
        |rng| rng.f64() * 2.0 - 1.0,
        |rng| rng.f64() * 10.0,
        |rng| rng.f64() * 20.0 - 10.0,
        |rng| f64::from(rng.i8(-4..5)),
    ];
    let points: Vec<Vec3> =
        (0..20_000).map(|index| Vec3::from_fn(|_, _| f64::from(kinds[index / 4_000](rng) as f32))).collect();
    for (name, root) in roots {
        let tape = graph.tape(&[root]);
        let tolerance = if name == "Tan" { 1e-3 } else { 1e-5 };
        Batch::default().points(&tape, &points, |range, values| {
            for (point, &single) in points[range].iter().zip(values.output(0)) {
                let double = tape.at(*point)[0];
                assert!(agrees(single, double, tolerance), "{name} at {point:?}: {single} against {double}");
            }
        });
    }
}

fn assert_layer_agrees(tape: &Tape, grid: &SpaceGrid, [columns, rows, _]: &Block, layer: usize, values: &Values) {
    for (column, row) in columns.clone().flat_map(|column| rows.clone().map(move |row| (column, row))) {
        for (output, double) in tape.at(grid.point([column, row, layer])).into_iter().enumerate() {
            let single = values.output(output)[(row - rows.start) * values.stride() + column - columns.start];
            assert!(agrees(single, double, 1e-4), "{grid:?}: {single} against {double}");
        }
    }
}

#[test]
fn grids_match_the_point_evaluator_on_straight_and_oblique_planes() {
    let mut batch = Batch::default();
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let mut graph = Graph::default();
        let roots = [(); 3].map(|()| smooth_function(rng, &mut graph));
        let tape = graph.tape(&roots);
        let mut step =
            |axis: usize| Vec3::from_fn(|other, _| if other == axis || rng.u8(..4) == 0 { 0.1 } else { 0.0 });
        let grid = PlaneGrid { column_step: step(0), row_step: step(2), origin: Vec3::new(-1.0, 0.5, -2.0) };
        let block = [3..4 + seed as usize % 37, 5..9, 0..1];
        let mut layers = 0;
        batch.layers(&tape, &grid.alone(), &block, |layer, values| {
            layers += 1;
            assert_layer_agrees(&tape, &grid.alone(), &block, layer, &values);
        });
        assert_eq!(layers, 1);
    }
}

#[test]
fn blocks_match_the_point_evaluator_whatever_is_kept_between_layers() {
    let mut batch = Batch::default();
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let mut graph = Graph::default();
        // Every tenth tape is too long to keep registers.
        let roots: Vec<Node> =
            (0..if seed % 10 == 0 { 60 } else { 3 }).map(|_| smooth_function(rng, &mut graph)).collect();
        let tape = graph.tape(&roots);
        let [column_step, row_step, layer_step] =
            [0, 1, 2].map(|axis| Vec3::from_fn(|other, _| if other == axis || rng.u8(..6) == 0 { 0.1 } else { 0.0 }));
        let grid =
            SpaceGrid { plane: PlaneGrid { origin: Vec3::new(-1.0, 0.5, -2.0), column_step, row_step }, layer_step };
        let block = [3..4 + seed as usize % 19, 5..6 + seed as usize % 3, 7..10];
        batch.layers(&tape, &grid, &block, |layer, values| assert_layer_agrees(&tape, &grid, &block, layer, &values));
    }
}

#[test]
fn a_grid_too_fine_for_f32_is_still_resolved() {
    let mut graph = Graph::default();
    let [x, y, _] = graph.position();
    let radius = graph.length(&[x, y]);
    let level = graph.with_constant(Binary::Sub, radius, 5.0);
    let grid =
        PlaneGrid { origin: Vec3::new(3.0, 4.0, 0.0), column_step: Vec3::x() * 1e-9, row_step: Vec3::y() * 1e-9 };
    Batch::default().layers(&graph.tape(&[level]), &grid.alone(), &[0..24, 0..3, 0..1], |_, values| {
        for (index, &value) in values.output(0).iter().enumerate() {
            assert!((f64::from(value) * 1e9 - (0.6 * (index % 24) as f64 + 0.8 * (index / 24) as f64)).abs() < 1e-4);
        }
    });
}

#[test]
fn derivatives_match_finite_differences() {
    let mut graph = Graph::default();
    let [x, y, z] = graph.position();
    let inner = graph.mul(x, y);
    let mut roots = UNARY.map(|op| graph.unary(op, inner)).to_vec();
    roots.extend(BINARY.map(|op| graph.binary(op, inner, x)));
    roots.push(graph.leaf(Arc::new(Ball), [inner, x, z]));
    let point = Vec3::new(0.45, 1.3, 0.7);
    let step = Vec3::x() * 1e-6;
    for root in roots {
        let slope = graph.derivative(root, 0);
        let tape = graph.tape(&[root, slope]);
        let expected = (tape.at(point + step)[0] - tape.at(point - step)[0]) / 2e-6;
        assert!((tape.at(point)[1] - expected).abs() < 1e-6, "{:?}", graph.op(root));
    }
}
