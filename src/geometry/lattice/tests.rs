//! Struts against the paper's equations, and tilings against every strut written out.

use super::*;
use crate::field::{Aabb, Batch, Graph, Tape, Vec3};

/// The paper's a, c and d (equations 9 to 11), for a strut of half length 1.
fn quadric(Conic { r1, r2, t }: Conic) -> [f64; 3] {
    let (r, k) = ((r1 + r2) / 2.0, (r2 - r1) / 2.0);
    let a = (k * k - t * t - 2.0 * r * t) / (k * k - t * t - 2.0 * r * t - 1.0);
    [a, (a - 1.0) * k * r, a / (a - 1.0) + ((a - 1.0) * r * r - 1.0) * k * k - r * r]
}

fn along_x(conic: Conic) -> Tape {
    let mut graph = Graph::default();
    let level = conic.shape(&mut graph, [-Vec3::x(), Vec3::x()]).level;
    graph.tape(&[level])
}

/// How far the surface is from the axis.
fn height(strut: &Tape, x: f64) -> f64 {
    let (mut inside, mut outside) = (0.0, 5.0);
    for _ in 0..60 {
        let y = (inside + outside) / 2.0;
        *(if strut.at(Vec3::new(x, 0.6 * y, 0.8 * y))[0] <= 0.0 { &mut inside } else { &mut outside }) = y;
    }
    inside
}

/// A waisted hyperbola, the cone, a bulging hyperbola, the parabola and an ellipse, each both ways round.
fn regimes() -> impl Iterator<Item = Conic> {
    let parabola = 0.3_f64.hypot(0.1) - 0.3;
    [-0.15, 0.0, 0.01, parabola, 0.2]
        .map(|t| Conic { r1: 0.2, r2: 0.4, t })
        .into_iter()
        .flat_map(|it| [it, it.reversed()])
}

#[test]
fn a_strut_is_the_papers_quadric_between_its_circles_of_tangency_and_spheres_beyond() {
    for conic in regimes() {
        let [a, c, d] = quadric(conic);
        let strut = along_x(conic);
        let (first, last) = ((1.0 - c) / (a - 1.0), (-1.0 - c) / (a - 1.0));
        for step in 1..200 {
            let x = -1.0 - conic.r1 + (2.0 + conic.r1 + conic.r2) * f64::from(step) / 200.0;
            let square = match x {
                _ if x < first => conic.r1.powi(2) - (x + 1.0).powi(2),
                _ if x > last => conic.r2.powi(2) - (x - 1.0).powi(2),
                _ => -(a * x * x + 2.0 * c * x + d),
            };
            assert!((height(&strut, x) - square.sqrt()).abs() < 1e-9, "{conic:?} at {x}");
        }
    }
}

#[test]
fn a_strut_has_no_step_or_kink_at_its_ends_and_touches_the_middle_sphere() {
    for conic in regimes() {
        let [a, c, _] = quadric(conic);
        let strut = along_x(conic);
        for seam in [(1.0 - c) / (a - 1.0), (-1.0 - c) / (a - 1.0)] {
            let [before, at, after] = [-1e-6, 0.0, 1e-6].map(|shift| height(&strut, seam + shift));
            assert!((after - before).abs() < 1e-5 && ((after - at) - (at - before)).abs() < 1e-9, "{conic:?}");
        }
        let from_middle = (-500..500).map(|step| f64::from(step) / 2500.0).map(|x| x.hypot(height(&strut, x)));
        assert!((from_middle.fold(f64::MAX, f64::min) - (0.3 + conic.t)).abs() < 1e-6, "{conic:?}");
    }
}

pub(crate) fn random_point(random: &mut fastrand::Rng, within: &Aabb) -> Vec3 {
    within.min + within.size().component_mul(&Vec3::from_fn(|_, _| random.f64()))
}

/// Holds the batch and the interval evaluator to the exact one, along short runs of points.
pub(crate) fn assert_evaluators_agree(tape: &Tape, within: &Aabb) {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..150 {
        let start = random_point(&mut random, within);
        let run = random_point(&mut random, &Aabb::cube(0.5)) * within.size().max() * 0.01_f64.powf(random.f64());
        let points: Vec<Vec3> = (0..21).map(|step| start + run * f64::from(step) / 20.0).collect();
        let range = tape.over(&Aabb::around(points.iter().copied())).output(0);
        Batch::default().points(tape, &points, |indices, values| {
            for (point, &rough) in points[indices].iter().zip(values.output(0)) {
                let exact = tape.at(*point)[0];
                assert!(range.contains(exact), "{exact} is not in {range:?}");
                assert!((f64::from(rough) - exact).abs() < 1e-3, "{rough} is not {exact}");
            }
        });
    }
}

fn lopsided() -> Cell {
    let strut = |from: [f64; 3], to: [f64; 3], conic| CellStrut { ends: [from.into(), to.into()], conic };
    Cell::new([
        strut([0.0; 3], [1.0, 0.1, 0.0], Conic { r1: 0.5, r2: 1.5, t: 0.4 }),
        strut([0.0; 3], [0.3, 0.9, 1.0], Conic::cylinder(1.0)),
        strut([0.05, 0.5, 0.5], [1.0; 3], Conic { r1: 1.0, r2: 1.0, t: -0.5 }),
    ])
}

#[test]
fn a_tiling_is_the_union_of_every_copy_of_every_strut() {
    let size = Vec3::new(2.0, 3.0, 2.5);
    let waisted = |strut: CellStrut| CellStrut { conic: Conic { r1: 1.0, r2: 1.0, t: -0.4 }, ..strut };
    let own = [lopsided(), Cell::new(Cell::built_in("fcc").unwrap().struts.into_iter().map(waisted))];
    for cell in Cell::built_in_names().filter_map(Cell::built_in).chain(own) {
        let mut graph = Graph::default();
        let mut copies = Vec::new();
        for shift in
            (0..27).map(|index| Vec3::new(f64::from(index % 3), f64::from(index / 3 % 3), f64::from(index / 9)))
        {
            for CellStrut { ends, conic } in &cell.struts {
                let ends = ends.map(|end| (end + shift - Vec3::x() * 3.0).component_mul(&size));
                copies.push(conic.scaled(0.3).shape(&mut graph, ends).level);
            }
        }
        let radius = graph.constant(0.3);
        let all = graph.reduce(crate::field::Binary::Min, &copies);
        // A finite tiling is compared beyond its ends too.
        let origin = Vec3::x() * -6.0;
        let counts = cell.folds().then_some([3; 3]);
        let middle = Aabb { min: origin + size, max: origin + size * 2.0 };
        for (counts, within) in [(None, middle), (counts, middle.grown(if counts.is_some() { 4.0 } else { 0.0 }))] {
            let tiled = Tiling { origin, size, counts }.level(&mut graph, &cell, radius);
            let both = graph.tape(&[tiled, all]);
            let mut random = fastrand::Rng::with_seed(1);
            for _ in 0..500 {
                let levels = both.at(random_point(&mut random, &within));
                assert_eq!(levels[0] < 0.0, levels[1] < 0.0, "{cell:?}");
                assert!(!cell.folds() || (levels[0] - levels[1]).abs() < 1e-9, "{cell:?}");
            }
            if cell.folds() {
                assert_evaluators_agree(&graph.tape(&[tiled]), &within);
            }
        }
    }
}

#[test]
fn the_ten_cells_have_their_struts() {
    let counts: Vec<usize> = Cell::built_in_names().filter_map(Cell::built_in).map(|cell| cell.struts.len()).collect();
    assert_eq!(counts, [8, 12, 12, 12, 24, 20, 20, 24, 14, 36]);
}
