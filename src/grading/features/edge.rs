//! Lines and circular arcs in space.

use std::f64::consts::{PI, TAU};

use super::{FIT, Refusal};
use crate::field::{Binary, Graph, Node, Unary, Vec3};
use crate::geometry::Frame;
use crate::geometry::coordinates::slab;
use crate::geometry::faces::TURN_STEPS;

/// Within this share of its radius from its centre, an arc's progress fades to one half.
const CORE: f64 = 0.25;

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub ends: [Vec3; 2],
    pub(super) arc: Option<CircularArc>,
}

#[derive(Clone, Copy)]
pub(super) struct CircularArc {
    /// At the centre, with the first axis through the middle of the arc, which runs anticlockwise.
    pub frame: Frame,
    pub radius: f64,
    /// Half of the angle that the arc spans.
    pub reach: f64,
}

impl CircularArc {
    fn at(&self, angle: f64) -> Vec3 {
        self.frame.place(Vec3::new(angle.cos(), angle.sin(), 0.0) * self.radius)
    }
}

impl Edge {
    pub fn line(ends: [Vec3; 2]) -> Result<Self, Refusal> {
        if (ends[1] - ends[0]).norm() > 0.0 { Ok(Self { ends, arc: None }) } else { Err("joins a point to itself") }
    }

    /// The arc through three points. With `a` and `b` from `through` to the ends and `n = b × a`, its centre is
    /// `through + n × (|a|² b − |b|² a) / 2|n|²`.
    pub fn arc(ends: [Vec3; 2], through: Vec3) -> Result<Self, Refusal> {
        let (a, b) = (ends[0] - through, ends[1] - through);
        let normal = b.cross(&a);
        if normal.norm() <= FIT * a.norm() * b.norm() {
            return Err("needs three points that are not on one line");
        }
        let centre =
            through + normal.cross(&(b * a.norm_squared() - a * b.norm_squared())) / (2.0 * normal.norm_squared());
        let from_start = Frame::new(centre, ends[0] - centre, normal);
        let end = from_start.local(ends[1]);
        Ok(Self {
            ends,
            ..Self::turning(from_start, (ends[0] - centre).norm(), 0.0, end.y.atan2(end.x).rem_euclid(TAU))
        })
    }

    /// The arc about a frame's origin, from an angle and through a further one.
    pub(super) fn turning(frame: Frame, radius: f64, from: f64, angle: f64) -> Self {
        let whole = CircularArc { frame, radius, reach: PI };
        let middle = Frame::new(frame.origin, whole.at(from + angle / 2.0) - frame.origin, frame.normal());
        Self {
            ends: [whole.at(from), whole.at(from + angle)],
            arc: Some(CircularArc { frame: middle, radius, reach: angle / 2.0 }),
        }
    }

    pub(super) fn reversed(self) -> Self {
        let turned_over = |arc: CircularArc| {
            let [first, second, normal] = arc.frame.axes;
            CircularArc { frame: Frame { axes: [first, -second, -normal], ..arc.frame }, ..arc }
        };
        Self { ends: [self.ends[1], self.ends[0]], arc: self.arc.map(turned_over) }
    }

    pub fn is_straight(&self) -> bool {
        self.arc.is_none()
    }

    /// From 0 at the first end to 1 at the second. Off the edge it is continuous.
    pub fn progress(&self, graph: &mut Graph) -> Node {
        let Some(CircularArc { frame, radius, reach }) = self.arc else {
            let span = self.ends[1] - self.ends[0];
            let relative = graph.position_from(self.ends[0]);
            let travelled = graph.dot(span, relative);
            let share = graph.with_constant(Binary::Div, travelled, span.norm_squared());
            return graph.clamp(share, 0.0, 1.0);
        };
        let [u, v, _] = frame.coordinates(graph);
        let angle = graph.binary(Binary::Atan2, v, u);
        let angle = graph.unary(Unary::Abs, angle);
        // Behind the arc the angle would jump from one end to the other, so it returns to the middle there.
        let ahead = graph.with_constant(Binary::Div, angle, reach);
        let to_back = graph.with_constant(Binary::Sub, angle, PI);
        let behind = graph.with_constant(Binary::Div, to_back, reach - PI);
        let swing = graph.min(ahead, behind);
        let from_centre = graph.length(&[u, v]);
        let fade = graph.with_constant(Binary::Div, from_centre, CORE * radius);
        let fade = graph.with_constant(Binary::Min, fade, 1.0);
        let swing = graph.mul(swing, fade);
        let back = graph.neg(swing);
        let signed = graph.select(v, back, swing);
        let raised = graph.with_constant(Binary::Add, signed, 1.0);
        let share = graph.with_constant(Binary::Mul, raised, 0.5);
        graph.clamp(share, 0.0, 1.0)
    }

    /// The point of the edge at a progress.
    pub fn point_at(&self, graph: &mut Graph, progress: Node) -> [Node; 3] {
        let Some(CircularArc { frame, radius, reach }) = self.arc else {
            return [0, 1, 2].map(|axis| {
                let [from, to] = self.ends.map(|end| graph.constant(end[axis]));
                crate::grading::curves::mix(graph, from, to, progress)
            });
        };
        let centred = graph.with_constant(Binary::Sub, progress, 0.5);
        let angle = graph.with_constant(Binary::Mul, centred, 2.0 * reach);
        let [u, v] = [Unary::Cos, Unary::Sin].map(|wave| {
            let unit = graph.unary(wave, angle);
            graph.with_constant(Binary::Mul, unit, radius)
        });
        let zero = graph.constant(0.0);
        frame.placed(graph, [u, v, zero])
    }

    pub fn distance(&self, graph: &mut Graph) -> Node {
        let Some(CircularArc { frame, radius, reach }) = self.arc else {
            let span = self.ends[1] - self.ends[0];
            let [u, v, along] = Frame::across(self.ends[0], span).coordinates(graph);
            let beyond = slab(graph, along, 0.0, span.norm());
            let beyond = graph.with_constant(Binary::Max, beyond, 0.0);
            return graph.length(&[u, v, beyond]);
        };
        let [u, v, height] = frame.coordinates(graph);
        let radial = graph.length(&[u, v]);
        let aside = graph.unary(Unary::Abs, v);
        let off_circle = graph.with_constant(Binary::Sub, radial, radius);
        let to_circle = graph.length(&[off_circle, height]);
        let du = graph.with_constant(Binary::Sub, u, radius * reach.cos());
        let dv = graph.with_constant(Binary::Sub, aside, radius * reach.sin());
        let to_end = graph.length(&[du, dv, height]);
        let past_end = graph.dot(Vec3::new(-reach.sin(), reach.cos(), 0.0), [u, aside, height]);
        graph.select(past_end, to_circle, to_end)
    }

    /// The ends, and the points between them that reach farthest either way along each direction.
    pub(super) fn extremes(&self, directions: &[Vec3]) -> Vec<Vec3> {
        let between = self.arc.into_iter().flat_map(|arc| {
            let both_ways = directions.iter().flat_map(|&direction| [direction, -direction]);
            let angles = both_ways.map(move |way| way.dot(&arc.frame.axes[1]).atan2(way.dot(&arc.frame.axes[0])));
            angles.filter(move |angle| angle.abs() < arc.reach).map(move |angle| arc.at(angle))
        });
        self.ends.into_iter().chain(between).collect()
    }

    /// A polyline to draw it with.
    pub fn wire(&self) -> Vec<Vec3> {
        let Some(arc) = self.arc else { return self.ends.to_vec() };
        let steps = (TURN_STEPS as f64 * arc.reach / PI).ceil().max(2.0) as usize;
        (0..=steps).map(|step| arc.at(arc.reach * (2.0 * step as f64 / steps as f64 - 1.0))).collect()
    }
}
