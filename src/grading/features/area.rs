//! Closed flat contours, and the areas between them.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::profile::{PlanarProfile, closed};
use super::{Edge, FIT, Refusal};
use crate::field::{Aabb, Binary, Graph, Leaf, Node, Vec3};
use crate::geometry::Frame;
use crate::geometry::faces::distance_to_face;

/// Its edges run anticlockwise about its frame's normal.
#[derive(Clone)]
pub(crate) struct Contour {
    pub frame: Frame,
    edges: Vec<Edge>,
    /// If it is a circle about the frame's origin.
    radius: Option<f64>,
}

impl Contour {
    pub fn circle(centre: Vec3, axis: Vec3, through: Vec3) -> Result<Self, Refusal> {
        let radius = (through - centre).norm();
        if radius == 0.0 || axis.norm() == 0.0 {
            return Err("needs a point away from its `centre`, and an `axis` that is not zero");
        }
        if (through - centre).dot(&axis.normalize()).abs() > FIT * radius {
            return Err("has a point that is not in the plane across its `axis` at its `centre`");
        }
        let whole = Self { frame: Frame::new(centre, through - centre, axis), edges: Vec::new(), radius: Some(radius) };
        Ok(Self { edges: whole.edges_about(axis, 4), ..whole })
    }

    /// The edges follow each other, but each may run either way.
    pub fn chain(mut edges: Vec<Edge>) -> Result<Self, Refusal> {
        let size = Aabb::around(edges.iter().flat_map(Edge::wire)).size().norm();
        let meet = |a: Vec3, b: Vec3| (a - b).norm() <= FIT * size;
        if edges.len() < 2 {
            return Err("needs at least two edges or three points");
        }
        if !edges[1].ends.iter().any(|&end| meet(end, edges[0].ends[1])) {
            edges[0] = edges[0].reversed();
        }
        for index in 1..=edges.len() {
            let reached = edges[index - 1].ends[1];
            if index < edges.len() && !meet(edges[index].ends[0], reached) {
                edges[index] = edges[index].reversed();
            }
            if !meet(edges[index % edges.len()].ends[0], reached) {
                return Err("is not closed: each edge must start where the one before it ends");
            }
        }
        let origin = edges[0].ends[0];
        let wire: Vec<Vec3> = edges.iter().flat_map(Edge::wire).collect();
        let normal: Vec3 = wire.windows(2).map(|pair| (pair[0] - origin).cross(&(pair[1] - origin))).sum();
        if normal.norm() <= FIT * size * size {
            return Err("encloses no area");
        }
        let frame = Frame::across(origin, normal);
        if wire.iter().any(|&point| frame.local(point).z.abs() > FIT * size) {
            return Err("is not flat");
        }
        Ok(Self { frame, edges, radius: None })
    }

    /// How many edges it has, unless it is a circle, which can have any number.
    pub(super) fn edge_count(&self) -> Option<usize> {
        self.radius.is_none().then_some(self.edges.len())
    }

    /// From its first point, anticlockwise about `normal`. A circle is cut into `count` arcs.
    pub(super) fn edges_about(&self, normal: Vec3, count: usize) -> Vec<Edge> {
        let arcs = |radius| {
            let angle = TAU / count as f64;
            (0..count).map(|index| Edge::turning(self.frame, radius, index as f64 * angle, angle)).collect()
        };
        let edges: Vec<Edge> = self.radius.map_or_else(|| self.edges.clone(), arcs);
        if normal.dot(&self.frame.normal()) > 0.0 {
            edges
        } else {
            edges.into_iter().rev().map(Edge::reversed).collect()
        }
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    fn profile(&self) -> PlanarProfile {
        PlanarProfile::flat(closed(&self.edges, &self.frame))
    }

    /// The distance within the plane from the position's foot, negative inside.
    pub fn level(&self, graph: &mut Graph) -> Node {
        let [u, v, _] = self.frame.coordinates(graph);
        let zero = graph.constant(0.0);
        let Some(radius) = self.radius else { return graph.leaf(Arc::new(self.profile()), [u, v, zero]) };
        let radial = graph.length(&[u, v]);
        graph.with_constant(Binary::Sub, radial, radius)
    }

    pub fn distance(&self, graph: &mut Graph) -> Node {
        let parts = [self.level(graph), self.frame.coordinates(graph)[2]];
        graph.length(&parts)
    }

    pub fn wire(&self) -> Vec<Vec3> {
        self.edges.iter().flat_map(Edge::wire).collect()
    }

    pub(super) fn extremes(&self, directions: &[Vec3]) -> Vec<Vec3> {
        self.edges.iter().flat_map(|edge| edge.extremes(directions)).collect()
    }

    /// How far rounding may move a point off it.
    pub fn rounding(&self) -> f64 {
        1e-13 * self.size() + 1e-14 * self.frame.origin.amax()
    }

    pub(super) fn size(&self) -> f64 {
        Aabb::around(self.wire()).size().norm()
    }
}

#[derive(Clone)]
pub(crate) struct Area {
    /// The outer one, and then the holes.
    pub contours: Vec<Contour>,
}

impl Area {
    /// `marks` are points of other things that must lie in the area.
    pub fn new(contours: Vec<Contour>, marks: &[Vec3]) -> Result<Self, Refusal> {
        let (outer, holes) = contours.split_first().ok_or("needs a contour")?;
        let profile = outer.profile();
        let slack = FIT * outer.size();
        for point in holes.iter().flat_map(Contour::wire).chain(marks.iter().copied()) {
            let local = outer.frame.local(point);
            if local.z.abs() > slack {
                return Err("has features that are not in one plane");
            }
            if profile.at(local) > slack {
                return Err("must list its outer contour first, with the other features inside it");
            }
        }
        Ok(Self { contours })
    }

    pub fn outer(&self) -> &Contour {
        &self.contours[0]
    }

    /// How far the position's foot is from each contour, counting as zero on the side away from the area.
    pub fn clearances(&self, graph: &mut Graph) -> Vec<Node> {
        let clearance = |(index, contour): (usize, &Contour)| {
            let level = contour.level(graph);
            let inward = if index == 0 { graph.neg(level) } else { level };
            graph.with_constant(Binary::Max, inward, 0.0)
        };
        self.contours.iter().enumerate().map(clearance).collect()
    }

    /// The distance within the plane from the position's foot, negative inside.
    pub fn level(&self, graph: &mut Graph) -> Node {
        let side = |(index, contour): (usize, &Contour)| {
            let level = contour.level(graph);
            if index == 0 { level } else { graph.neg(level) }
        };
        let sides: Vec<Node> = self.contours.iter().enumerate().map(side).collect();
        graph.reduce(Binary::Max, &sides)
    }

    pub fn distance(&self, graph: &mut Graph) -> Node {
        let level = self.level(graph);
        let height = self.outer().frame.coordinates(graph)[2];
        distance_to_face(graph, height, &[level])
    }
}
