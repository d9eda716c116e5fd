//! Welding, and the ways of filling rows, held to single points and to closed forms.

use std::f64::consts::TAU;
use std::sync::Arc;

use fastrand::Rng;

use super::{Solid, TriangleMesh};
use crate::field::{Batch, Graph, PlaneGrid, SpaceGrid, Vec3};
use crate::geometry::AffineMap;

/// Radii 3 and 1, about z.
fn torus(around: u32, across: u32) -> TriangleMesh {
    let mut mesh = TriangleMesh::default();
    for (step, turn) in (0..around).flat_map(|step| (0..across).map(move |turn| (step, turn))) {
        let along = TAU * f64::from(step) / f64::from(around);
        let over = TAU * f64::from(turn) / f64::from(across);
        mesh.vertices.push(Vec3::new(along.cos(), along.sin(), 0.0) * (3.0 + over.cos()) + Vec3::z() * over.sin());
        let [a, b, c, d] =
            [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[u, v]| (step + u) % around * across + (turn + v) % across);
        mesh.triangles.extend([[a, b, c], [a, c, d]]);
    }
    mesh
}

fn cube(low: Vec3, side: f64) -> TriangleMesh {
    let corner = |bits: u32| low + Vec3::from_fn(|axis, _| f64::from(bits >> axis & 1) * side);
    let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let triangles = faces.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
    TriangleMesh { vertices: (0..8).map(corner).collect(), triangles, faces: Vec::new() }
}

/// Calls `check` with points of the grid, their level in a batch and their level alone.
fn for_each_level(
    solid: &Arc<Solid>,
    scale: f64,
    grid: &SpaceGrid,
    layers: usize,
    mut check: impl FnMut(Vec3, f64, f64),
) {
    let mut graph = Graph::default();
    let level = solid.shape(&mut graph).mapped(&mut graph, &AffineMap::scaling(scale).unwrap()).level;
    let tape = graph.tape(&[level]);
    let mut batch = Batch::default();
    for (columns, rows) in [(0..21, 3..12), (21..50, 3..12), (5..30, 12..40)] {
        batch.layers(&tape, grid, &[columns.clone(), rows.clone(), 2..2 + layers], |layer, values| {
            for (row, found) in rows.clone().zip(values.output(0).chunks(values.stride())) {
                for (column, &found) in columns.clone().zip(found) {
                    let point = grid.point([column, row, layer]);
                    check(point, found.into(), tape.at(point)[0]);
                }
            }
        });
    }
}

#[test]
fn rows_through_corners_edges_and_faces_agree_with_single_points() {
    let mut mesh = cube(Vec3::zeros(), 2.0);
    mesh.append(&cube(Vec3::new(1.0, 1.0, 0.5), 2.0));
    mesh.append(&cube(Vec3::new(-2.0, 0.0, 0.0), 2.0));
    let solid = Arc::new(Solid::new(&mesh).unwrap());
    let mut on_surface = 0;
    for (order, sign, lift) in (0..3).flat_map(|order| [(order, 1.0, 0.0), (order, -1.0, 0.0), (order, 1.0, 5e-4)]) {
        let [column_step, row_step, layer_step] = [0, 1, 2].map(|side| Vec3::ith((side + order) % 3, 0.25));
        let origin = Vec3::repeat(lift) - column_step * 12.0 * sign - row_step * 8.0 - layer_step * 4.0;
        let grid = SpaceGrid { plane: PlaneGrid { origin, column_step: column_step * sign, row_step }, layer_step };
        for_each_level(&solid, 1.0, &grid, 14, |point, found, alone| {
            assert!((found - alone).abs() < 1e-6, "{found} and {alone} at {point:?}");
            on_surface += usize::from(alone.abs() < 1e-3);
        });
    }
    assert!(on_surface > 1000);
}

#[test]
fn slanted_grids_of_any_fineness_find_a_torus() {
    // The second is large enough to be built on several threads.
    let solids = [(40, 20), (240, 100)].map(|(around, across)| Arc::new(Solid::new(&torus(around, across)).unwrap()));
    let mut inside = 0;
    let mut in_skin = 0;
    for seed in 0..48 {
        let mut rng = Rng::with_seed(seed);
        let scale = [1.0, 2.5][rng.usize(..2)];
        let side = [0.002, 0.05, 0.4][rng.usize(..3)];
        let layers = rng.usize(1..5);
        let [column_step, row_step, layer_step] = [(); 3].map(|()| Vec3::from_fn(|_, _| rng.f64() - 0.5) * side);
        let origin = Vec3::new(4.0 * scale, 0.0, 0.0) - (column_step + row_step) * 20.0;
        let grid = SpaceGrid { plane: PlaneGrid { origin, column_step, row_step }, layer_step };
        for_each_level(&solids[seed as usize % 2], scale, &grid, layers, |point, found, alone| {
            assert!((found - alone).abs() < 1e-5, "seed {seed}: {found} and {alone} at {point:?}");
            let exact = (point.xy().norm() / scale - 3.0).hypot(point.z / scale) - 1.0;
            assert!(exact.abs() < 0.03 || (exact < 0.0) == (found < 0.0), "seed {seed}: {found} at {point:?}");
            inside += usize::from(exact < -0.03);
            in_skin += usize::from(found.abs() < 0.002);
        });
    }
    assert!(inside > 1000 && in_skin > 1000, "{inside} and {in_skin}");
}

#[test]
fn a_large_shuffled_soup_is_welded_alike_on_any_number_of_threads() {
    let whole = torus(240, 100);
    let mut corners: Vec<[Vec3; 3]> = (0..whole.triangles.len()).map(|index| whole.triangle(index).0).collect();
    Rng::with_seed(1).shuffle(&mut corners);
    for missing in [0, 1] {
        let triangles = (missing..corners.len() as u32).map(|index| [0, 1, 2].map(|it| 3 * index + it)).collect();
        let soup = TriangleMesh { vertices: corners.concat(), triangles, faces: Vec::new() };
        let [alone, shared] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| Solid::new(&soup).unwrap())
        });
        assert_eq!((shared.mesh.vertices.len(), shared.tree.triangles.len()), (240 * 100, 2 * 240 * 100));
        assert_eq!(shared.repairs.len(), missing as usize);
        assert!(alone.mesh.triangles == shared.mesh.triangles && alone.tree.indices == shared.tree.indices);
    }
}
