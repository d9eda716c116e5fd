//! Growing and shrinking a shape: the offset of a distance `d` by `r` is `d − r`.

use super::bounds::FARTHEST;
use super::shape::is_always_defined;
use super::{Bounds, Extent, Shape, primitives};
use crate::field::{Aabb, Graph, Node, Unary};

impl Shape {
    /// Every point within `reach` of the shape; a negative reach shrinks it.
    pub fn offset(&self, graph: &mut Graph, reach: Node) -> Self {
        let distance = graph.sub(self.distance, reach);
        let farthest = graph.tape(&[reach]).over(&Aabb::cube(FARTHEST)).output(0).hi;
        let aabb = match self.bounds(graph) {
            Bounds::Within(aabb) if farthest < FARTHEST / 1e3 => aabb.grown(farthest.max(0.0)),
            _ => Aabb::EVERYWHERE,
        };
        let mut level =
            if is_always_defined(graph, distance) { distance } else { graph.unary(Unary::AtMostZero, distance) };
        if !self.distance_is_exact && aabb.is_finite() {
            // An estimate can fall short, and would let the shape grow past its true reach.
            let limit = primitives::block(graph, aabb).level;
            level = graph.max(level, limit);
        }
        let distance_is_exact = self.distance_is_exact && graph.as_constant(reach).is_some();
        Self { distance_is_exact, ..Self::new(graph, level, distance, Extent::within(aabb)) }
    }
}
