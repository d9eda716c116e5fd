//! The basic solids, each with its exact distance and exact bounds. Callers check the dimensions.

use std::sync::Arc;

use super::coordinates::{cylindrical, slab};
use super::outline::Outline;
pub(crate) use super::outline::Vec2;
use super::{Extent, Faces, Shape};
use crate::field::{Aabb, Binary, Graph, Node, Vec3};

pub(crate) fn block(graph: &mut Graph, aabb: Aabb) -> Shape {
    let position = graph.position();
    let slabs = [0, 1, 2].map(|axis| slab(graph, position[axis], aabb.min[axis], aabb.max[axis]));
    product(graph, &slabs, Extent::of_points(aabb.corners())).with_faces(Faces::of_block(aabb))
}

pub(crate) fn sphere(graph: &mut Graph, centre: Vec3, radius: f64) -> Shape {
    let relative = graph.position_from(centre);
    let from_centre = graph.length(&relative);
    let distance = graph.with_constant(Binary::Sub, from_centre, radius);
    Shape::new(graph, distance, distance, Extent::of_ring(centre, Vec3::z(), 0.0, radius))
        .with_faces(Faces::of_ring(centre, 0.0, radius))
}

pub(crate) fn cylinder(graph: &mut Graph, start: Vec3, end: Vec3, radius: f64) -> Shape {
    let (radial, along) = cylindrical(graph, start, end);
    let sides = [graph.with_constant(Binary::Sub, radial, radius), slab(graph, along, 0.0, (end - start).norm())];
    product(graph, &sides, end_discs(start, end, [radius; 2])).with_faces(Faces::of_cone(start, end, [radius; 2]))
}

pub(crate) fn cone(graph: &mut Graph, start: Vec3, end: Vec3, radii: [f64; 2]) -> Shape {
    let (radial, along) = cylindrical(graph, start, end);
    let length = (end - start).norm();
    let normal = Vec3::new(length, radii[0] - radii[1], 0.0).normalize();
    let zero = graph.constant(0.0);
    let side = graph.dot(normal, [radial, along, zero]);
    let side = graph.with_constant(Binary::Sub, side, normal.x * radii[0]);
    let ends = slab(graph, along, 0.0, length);
    let level = graph.max(side, ends);
    let corners = [[0.0, 0.0], [radii[0], 0.0], [radii[1], length], [0.0, length]].map(Vec2::from);
    let distance = graph.leaf(Arc::new(Outline::revolved(&corners)), [radial, along, zero]);
    Shape::new(graph, level, distance, end_discs(start, end, radii)).with_faces(Faces::of_cone(start, end, radii))
}

pub(crate) fn torus(graph: &mut Graph, centre: Vec3, major: f64, minor: f64) -> Shape {
    let [x, y, z] = graph.position_from(centre);
    let radial = graph.length(&[x, y]);
    let from_ring = graph.with_constant(Binary::Sub, radial, major);
    let from_ring = graph.length(&[from_ring, z]);
    let distance = graph.with_constant(Binary::Sub, from_ring, minor);
    let shape = Shape::new(graph, distance, distance, Extent::of_ring(centre, Vec3::z(), major, minor));
    Shape { distance_is_exact: minor <= major, faces: Faces::of_ring(centre, major, minor), ..shape }
}

pub(crate) fn extrusion(graph: &mut Graph, corners: &[Vec2], bottom: f64, top: f64) -> Shape {
    let [x, y, z] = graph.position();
    let zero = graph.constant(0.0);
    let sides = [graph.leaf(Arc::new(Outline::flat(corners)), [x, y, zero]), slab(graph, z, bottom, top)];
    let points: Vec<Vec3> = corners.iter().flat_map(|corner| [corner.push(bottom), corner.push(top)]).collect();
    product(graph, &sides, Extent::of_points(points)).with_faces(Faces::of_extrusion(corners.into(), bottom, top))
}

/// Corners are (radius, z).
pub(crate) fn revolution(graph: &mut Graph, corners: &[Vec2]) -> Shape {
    let (radial, along) = cylindrical(graph, Vec3::zeros(), Vec3::z());
    let zero = graph.constant(0.0);
    let distance = graph.leaf(Arc::new(Outline::revolved(corners)), [radial, along, zero]);
    let rings = corners.iter().map(|corner| Extent::of_ring(Vec3::z() * corner.y, Vec3::z(), corner.x, 0.0));
    Shape::new(graph, distance, distance, rings.fold(Extent::of_points([]), |all, ring| all.union(&ring)))
        .with_faces(Faces::of_revolution(corners.into()))
}

/// The intersection of shapes whose distances are measured in perpendicular directions.
///
/// Its distance is `max dᵢ` inside, and `√Σ max(dᵢ, 0)²` outside.
pub(crate) fn product(graph: &mut Graph, distances: &[Node], extent: Extent) -> Shape {
    let level = graph.reduce(Binary::Max, distances);
    let excesses: Vec<Node> = distances.iter().map(|&part| graph.with_constant(Binary::Max, part, 0.0)).collect();
    let outside = graph.length(&excesses);
    let distance = graph.select(level, level, outside);
    Shape::new(graph, level, distance, extent)
}

fn end_discs(start: Vec3, end: Vec3, radii: [f64; 2]) -> Extent {
    let axis = (end - start).normalize();
    Extent::of_ring(start, axis, radii[0], 0.0).union(&Extent::of_ring(end, axis, radii[1], 0.0))
}
