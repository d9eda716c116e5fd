//! A shape and the ways to combine and move shapes.

use super::bounds::{FARTHEST, search, search_thoroughly};
use super::{AffineMap, Bounds, Extent, Faces};
use crate::field::{Aabb, Binary, Graph, Node, Unary, Vec3};

/// A set of points. Its three functions agree except on the boundary, and a tape holds only the
/// one that is asked for.
#[derive(Clone)]
pub(crate) struct Shape {
    /// At most zero in the closed shape, never undefined, and as cheap as can be.
    pub level: Node,
    /// Negative where the shape holds and positive elsewhere, so `<` and `<=` differ. For conditions.
    pub holds: Node,
    /// Signed distance, negative inside.
    pub distance: Node,
    /// Whether `distance` is the true distance, and not an estimate with the right sign.
    pub distance_is_exact: bool,
    pub extent: Extent,
    pub faces: Faces,
}

impl Shape {
    pub fn new(graph: &mut Graph, level: Node, distance: Node, extent: Extent) -> Self {
        let holds = graph.unary(Unary::AtMostZero, level);
        Self { level, holds, distance, distance_is_exact: true, extent, faces: Faces::default() }
    }

    pub fn with_faces(self, faces: Faces) -> Self {
        Self { faces, ..self }
    }

    /// The points where `excess` is at most zero or, if `strict`, below zero.
    pub fn where_negative(graph: &mut Graph, excess: Node, strict: bool) -> Self {
        let holds = graph.unary(if strict { Unary::BelowZero } else { Unary::AtMostZero }, excess);
        if let Some((slope, offset)) = graph.as_linear(excess).filter(|(slope, _)| slope.norm().is_normal()) {
            let distance = graph.with_constant(Binary::Div, excess, slope.norm());
            let extent = Extent::within(half_space_box(slope, offset));
            return Self {
                holds,
                faces: Faces::of_half_space(slope, offset),
                ..Self::new(graph, distance, distance, extent)
            };
        }
        // Closing a shape must not take in a whole volume where the two sides are equal.
        let is_plain = !graph.may_have_plateaus(excess) && is_always_defined(graph, excess);
        Self {
            level: if is_plain { excess } else { holds },
            holds,
            distance: graph.distance_to_zero(excess),
            distance_is_exact: false,
            extent: Extent::within(Aabb::EVERYWHERE),
            faces: Faces::default(),
        }
    }

    pub fn intersection(graph: &mut Graph, shapes: &[Self]) -> Self {
        let aabb = shapes.iter().fold(Aabb::EVERYWHERE, |common, shape| common.intersection(&shape.extent.aabb()));
        Self::combine(graph, Binary::Max, shapes, Extent::within(aabb))
    }

    /// The intersection of a lattice with another shape, within the box that theirs share. A search for tighter
    /// bounds would have to try the tip of every strut.
    pub fn clipped(graph: &mut Graph, lattice: Self, kept: Self) -> Self {
        let both = Self::intersection(graph, &[lattice, kept]);
        let aabb = both.extent.aabb();
        if aabb.is_empty() { both } else { Self { extent: Extent::of_points(aabb.corners()), ..both } }
    }

    pub fn union(graph: &mut Graph, shapes: &[Self]) -> Self {
        let extent = shapes.iter().fold(Extent::of_points([]), |all, shape| all.union(&shape.extent));
        Self::combine(graph, Binary::Min, shapes, extent)
    }

    fn combine(graph: &mut Graph, op: Binary, shapes: &[Self], extent: Extent) -> Self {
        if let [only] = shapes {
            return only.clone();
        }
        let mut join = |pick: fn(&Self) -> Node| graph.reduce(op, &shapes.iter().map(pick).collect::<Vec<_>>());
        Self {
            level: join(|shape| shape.level),
            holds: join(|shape| shape.holds),
            distance: join(|shape| shape.distance),
            distance_is_exact: false,
            extent,
            faces: Faces::combined(shapes.iter().map(|shape| &shape.faces)),
        }
    }

    pub fn complement(&self, graph: &mut Graph) -> Self {
        let [level, holds, distance] = [self.level, self.holds, self.distance].map(|node| graph.neg(node));
        Self { level, holds, distance, extent: Extent::within(Aabb::EVERYWHERE), faces: self.faces.clone(), ..*self }
    }

    /// The image under a map.
    pub fn mapped(&self, graph: &mut Graph, map: &AffineMap) -> Self {
        let source = map.source_point(graph);
        let [level, holds, distance] = graph.substitute([self.level, self.holds, self.distance], source);
        let (least, most) = map.stretches();
        Self {
            level: graph.with_constant(Binary::Mul, level, least),
            holds,
            distance: graph.with_constant(Binary::Mul, distance, least),
            distance_is_exact: self.distance_is_exact && least == most,
            extent: self.extent.mapped(map.linear, map.shift),
            faces: self.faces.mapped(map.linear, map.shift),
        }
    }

    /// The box of a region, which sets the size of every grid and so is worth more work. What a model specifies depends
    /// only on [`Self::bounds`], so this one is free to improve.
    pub fn tight_bounds(&self, graph: &mut Graph) -> Bounds {
        let aabb = self.extent.aabb();
        if aabb.is_empty() || self.extent.is_exact() {
            return self.bounds(graph);
        }
        let level = graph.without_poles(self.level);
        search_thoroughly(&graph.tape(&[level]), aabb)
    }

    pub fn bounds(&self, graph: &Graph) -> Bounds {
        let aabb = self.extent.aabb();
        if aabb.is_empty() {
            Bounds::Empty
        } else if self.extent.is_exact() {
            Bounds::Within(aabb)
        } else {
            search(&graph.tape(&[self.level]), aabb)
        }
    }
}

pub(super) fn is_always_defined(graph: &Graph, node: Node) -> bool {
    !graph.tape(&[node]).over(&Aabb::cube(FARTHEST)).output(0).maybe_undefined
}

fn half_space_box(slope: Vec3, offset: f64) -> Aabb {
    let mut aabb = Aabb::EVERYWHERE;
    let axis = slope.iamax();
    if slope.iter().filter(|&&component| component != 0.0).count() == 1 {
        let side = if slope[axis] > 0.0 { &mut aabb.max } else { &mut aabb.min };
        side[axis] = -offset / slope[axis] + 0.0;
    }
    aabb
}
