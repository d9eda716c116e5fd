//! The triangles that a part came with, for a part that is nothing but imported meshes.

use std::collections::{BTreeMap, HashMap};

use nalgebra::Matrix3;

use super::BodyMesh;
use crate::fabricate::slice::bodies::{BodyLabel, EMPTY};
use crate::fabricate::slice::{Bodies, Up};
use crate::field::{Binary, Graph, Node, Op, Vec3};
use crate::geometry::AffineMap;
use crate::geometry::mesh::{Solid, TriangleMesh};
use crate::part::{Part, Region};
use crate::sample::point_sampler::{PointSampler, quasi_random_points};

/// Points shared between the regions in the search for overlaps, and the least for each.
const POINTS: (usize, usize) = (16_384, 64);
/// Solids that only touch still overlap by up to this share, since each has its own chords of a curved face.
const TOUCHING: f64 = 0.005;

/// `None` unless each region is a whole mesh, lies in one body, and overlaps no other.
pub(crate) fn own_meshes(part: &Part, bodies: &Bodies, up: Up) -> Option<Vec<BodyMesh>> {
    let placed = |(index, region): (usize, &Region)| {
        Some((bodies.sole_label(index)?, placed_solid(&part.graph, region.shape.level)?))
    };
    let placed: Vec<_> = part.regions.iter().enumerate().map(placed).collect::<Option<_>>()?;
    if part.regions.len() > 1 && has_overlap(part) {
        return None;
    }
    let mut by_label: BTreeMap<BodyLabel, (TriangleMesh, usize)> = BTreeMap::new();
    for (label, (solid, map)) in placed.into_iter().filter(|(label, _)| *label != EMPTY) {
        let (mesh, count) = by_label.entry(label).or_default();
        mesh.append(&solid.mesh.mapped(&map));
        *count += 1;
    }
    let body = |(label, (mut mesh, count)): (BodyLabel, (TriangleMesh, usize))| {
        if count > 1 {
            drop_shared_faces(&mut mesh);
        }
        BodyMesh {
            label,
            positions: mesh.vertices.iter().map(|&vertex| up.to_machine(vertex).cast().into()).collect(),
            colors: Vec::new(),
            volume: (0..mesh.triangles.len()).map(|it| mesh.triangle(it).volume_from(mesh.vertices[0])).sum(),
            triangles: mesh.triangles,
        }
    };
    Some(by_label.into_iter().map(body).filter(|mesh| !mesh.triangles.is_empty()).collect())
}

/// The solid whose level this is, and its place. A moved solid's level is s · leaf(A p + b), with s above zero.
fn placed_solid(graph: &Graph, mut level: Node) -> Option<(&Solid, AffineMap)> {
    let is_scale = |node: Node| graph.as_constant(node).is_some_and(|factor| factor > 0.0);
    loop {
        match graph.op(level) {
            Op::Binary(Binary::Mul, scale, inner) | Op::Binary(Binary::Mul, inner, scale) if is_scale(scale) => {
                level = inner;
            }
            Op::Leaf(leaf, point) => {
                let solid = Solid::of_level(graph.leaf_numbered(leaf))?;
                let rows = [graph.as_linear(point[0])?, graph.as_linear(point[1])?, graph.as_linear(point[2])?];
                let linear = Matrix3::from_columns(&rows.map(|(slope, _)| slope)).transpose().try_inverse()?;
                let shift = -(linear * Vec3::from(rows.map(|(_, offset)| offset)));
                return Some((solid, AffineMap::new(linear, shift)?));
            }
            _ => return None,
        }
    }
}

/// Whether later regions take any of an earlier one.
fn has_overlap(part: &Part) -> bool {
    let count = (POINTS.0 / part.regions.len()).max(POINTS.1);
    let points: Vec<Vec3> = part.regions.iter().flat_map(|it| quasi_random_points(it.bounds).take(count)).collect();
    let levels: Vec<_> = part.regions.iter().map(|region| part.graph.tape(&[region.shape.level])).collect();
    let mut kept_and_taken = vec![[0.0; 2]; part.regions.len()];
    PointSampler::new(part, part.size() / 1000.0, |_| Vec::new()).inside(&points, &mut |point, owner, _| {
        let region = point / count;
        if owner == region || (owner > region && levels[region].at(points[point])[0] < 0.0) {
            kept_and_taken[region][usize::from(owner != region)] += 1.0;
        }
    });
    kept_and_taken.iter().any(|[kept, taken]| *taken > TOUCHING * kept)
}

/// Where two solids of one body meet, each has the same triangles facing the other way. They bound nothing.
fn drop_shared_faces(mesh: &mut TriangleMesh) {
    let mut firsts = HashMap::new();
    let bits = |vertex: &Vec3| <[f64; 3]>::from(vertex.add_scalar(0.0)).map(f64::to_bits);
    let welded: Vec<u32> =
        mesh.vertices.iter().zip(0..).map(|(it, own)| *firsts.entry(bits(it)).or_insert(own)).collect();
    let from_least = |[a, b, c]: [u32; 3]| [a, b, c].min([b, c, a]).min([c, a, b]);
    let triangles: Vec<[u32; 3]> =
        mesh.triangles.iter().map(|corners| from_least(corners.map(|vertex| welded[vertex as usize]))).collect();
    let mut sorted = triangles.clone();
    sorted.sort_unstable();
    let has_no_twin = |index: &usize| {
        let [a, b, c] = triangles[*index];
        sorted.binary_search(&[a, c, b]).is_err()
    };
    let kept: Vec<usize> = (0..triangles.len()).filter(has_no_twin).collect();
    if kept.len() < triangles.len() {
        mesh.triangles = triangles;
        *mesh = mesh.subset(kept.into_iter());
    }
}
