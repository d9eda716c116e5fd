//! The functions of position that solids and their faces are both built from.

use crate::field::{Binary, Graph, Node, Vec3};

/// The signed distance of a coordinate `c` from a range: `max(low − c, c − high)`.
pub(crate) fn slab(graph: &mut Graph, coordinate: Node, low: f64, high: f64) -> Node {
    let low = graph.constant(low);
    let below = graph.sub(low, coordinate);
    let above = graph.with_constant(Binary::Sub, coordinate, high);
    graph.max(below, above)
}

/// The distance from the line through two points, and the distance along it from the first.
pub(crate) fn cylindrical(graph: &mut Graph, start: Vec3, end: Vec3) -> (Node, Node) {
    let axis = (end - start).normalize();
    let across = axis.cross(&Vec3::ith(axis.iamin(), 1.0)).normalize();
    let relative = graph.position_from(start);
    let [u, v, along] = [across, axis.cross(&across), axis].map(|direction| graph.dot(direction, relative));
    (graph.length(&[u, v]), along)
}
