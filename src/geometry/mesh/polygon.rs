//! Cuts a polygon, which may be concave, into triangles.

use crate::field::Vec3;
use crate::geometry::primitives::Vec2;

/// Corners to test before the rest becomes a fan. A fan winds round the same points, but on a
/// concave polygon it also has triangles that cancel each other.
const EFFORT: usize = 20_000_000;

/// By clipping ears, as seen along the polygon's mean normal.
pub(crate) fn triangulate(vertices: &[Vec3], corners: &[u32]) -> Vec<[u32; 3]> {
    let Some(&first) = corners.first() else { return Vec::new() };
    let relative = |corner: u32| vertices[corner as usize] - vertices[first as usize];
    let normal: Vec3 = corners.windows(2).map(|edge| relative(edge[0]).cross(&relative(edge[1]))).sum();
    let axis = normal.iamax();
    let flat = |point: Vec3| Vec2::new(point[(axis + 1) % 3], point[(axis + 2) % 3] * normal[axis].signum());
    let mut ring: Vec<(u32, Vec2)> = corners.iter().map(|&corner| (corner, flat(relative(corner)))).collect();
    let turn = |a: Vec2, b: Vec2, c: Vec2| (b - a).perp(&(c - a));
    let around = |ring: &[(u32, Vec2)], at: usize| [ring.len() - 1, 0, 1].map(|step| ring[(at + step) % ring.len()]);

    let is_convex = (0..ring.len()).map(|at| around(&ring, at)).all(|[a, b, c]| turn(a.1, b.1, c.1) >= 0.0);
    let mut triangles = Vec::new();
    let mut at = 0;
    let mut misses = 0;
    let mut effort = 0;
    while !is_convex && ring.len() > 3 && misses < ring.len() && effort < EFFORT {
        let [(before, a), (corner, b), (after, c)] = around(&ring, at);
        let intrudes = |&(_, point): &(u32, Vec2)| {
            ![a, b, c].contains(&point)
                && [(a, b), (b, c), (c, a)].iter().all(|&(from, to)| turn(from, to, point) >= 0.0)
        };
        effort += ring.len();
        if turn(a, b, c) == 0.0 || (turn(a, b, c) > 0.0 && !ring.iter().any(intrudes)) {
            triangles.push([before, corner, after]);
            ring.remove(at);
            misses = 0;
        } else {
            misses += 1;
        }
        at = (at + 1) % ring.len();
    }
    triangles.extend(ring[1..].windows(2).map(|edge| [ring[0].0, edge[0].0, edge[1].0]));
    triangles
}
