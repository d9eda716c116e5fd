//! Sets of rods against trying every rod.

use super::*;
use crate::field::{Aabb, Graph, Vec3};
use crate::geometry::lattice::Conic;
use crate::geometry::lattice::tests::{assert_evaluators_agree, random_point};

fn jumble(random: &mut fastrand::Rng, within: &Aabb, count: usize) -> Vec<Rod> {
    let scale = within.size().max() / 20.0;
    let rod = |index: usize| {
        let start = random_point(random, within);
        let ends = [start, start + random_point(random, &Aabb::cube(1.0)).normalize() * 4.0 * scale];
        let radii = [(); 2].map(|()| (0.3 + 0.4 * random.f64()) * scale);
        match index % 4 {
            0 => Rod::ball(start, radii[0]),
            1 => Rod::strut(ends, Conic::cylinder(radii[0])),
            2 => Rod::strut(ends, Conic { r1: radii[0], r2: radii[1], t: (random.f64() - 0.5) * 0.5 * scale }),
            _ => Rod::beam(ends, radii, [random.bool(), random.bool()]),
        }
    };
    (0..count).map(rod).collect()
}

#[test]
fn a_set_is_the_union_of_its_rods_however_unevenly_they_lie() {
    let mut random = fastrand::Rng::with_seed(3);
    let wide = Aabb::cube(10.0);
    let knot = Aabb { min: Vec3::repeat(12.0), max: Vec3::repeat(12.2) };
    let rods = [jumble(&mut random, &wide, 300), jumble(&mut random, &knot, 600)].concat();
    let mut graph = Graph::default();
    let shape = union(&mut graph, rods.clone());
    let tape = graph.tape(&[shape.level, shape.distance]);
    for within in [wide.grown(5.0), knot.grown(0.05)] {
        let mut inside = 0;
        for _ in 0..1500 {
            let point = random_point(&mut random, &within);
            let expected = rods.iter().map(|rod| rod.level(point)).fold(f64::MAX, f64::min);
            let found = tape.at(point);
            assert_eq!((found[0].min(0.0), found[1]), (expected.min(0.0), expected));
            assert!(expected > 0.0 || !shape.extent.aabb().intersection(&Aabb::around([point])).is_empty());
            inside += usize::from(expected < 0.0);
        }
        assert!(inside > 10);
        for node in [shape.level, shape.distance] {
            assert_evaluators_agree(&graph.tape(&[node]), &within);
        }
    }
}

#[test]
fn a_beam_is_a_frustum_with_flat_or_domed_ends() {
    let beam = Rod::beam([Vec3::zeros(), Vec3::x() * 4.0], [1.0, 4.0], [true, false]);
    for (point, distance) in
        [([-3.0, 0.0], 2.0), ([6.0, 3.0], 2.0), ([7.0, 8.0], 5.0), ([0.8, 4.1], 2.0), ([0.0, 0.0], -1.0)]
    {
        assert!((beam.level(Vec3::new(point[0], 0.0, point[1])) - distance).abs() < 1e-12, "{point:?}");
    }
}
