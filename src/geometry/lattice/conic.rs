//! The conic strut: two end spheres, and the quadric of revolution that touches both and a third between them.
//!
//! That solid is swept by a sphere whose squared radius is a quadratic in s, which runs from −1 to 1 along the
//! strut. So one formula covers hyperbolas, the cone, the parabola and ellipses, with no seam at the ends. In the
//! dual-scale paper's terms, a = A / (A − 1), where A is the quadratic's first coefficient over the squared half length.

use crate::base::numbers::significant;
use crate::field::{Aabb, Binary, Graph, Node, Unary, Vec3};
use crate::geometry::{Extent, Shape};

/// Lets a limit of `t` be written with rounding.
const SLACK: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Conic {
    pub r1: f64,
    pub r2: f64,
    /// How much the radius of the middle sphere exceeds the mean of the other two.
    pub t: f64,
}

impl Conic {
    pub const fn cylinder(radius: f64) -> Self {
        Self { r1: radius, r2: radius, t: 0.0 }
    }

    pub fn is_cylinder(self) -> bool {
        self.r1 == self.r2 && self.t == 0.0
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { r1: self.r1 * factor, r2: self.r2 * factor, t: self.t * factor }
    }

    pub fn reversed(self) -> Self {
        Self { r1: self.r2, r2: self.r1, t: self.t }
    }

    fn mean_and_taper(self) -> (f64, f64) {
        ((self.r1 + self.r2) / 2.0, (self.r2 - self.r1) / 2.0)
    }

    /// Why there is no such strut of this length, if there is none (the dual-scale paper's equations 12 and 13).
    ///
    /// With `r` the mean radius, `k = |r₂ − r₁| / 2` and `h` half the length, `k − r ≤ t ≤ √(k² + (r − k)(r + h)) − r`.
    pub fn check(self, length: f64) -> Result<(), String> {
        let (r, k) = self.mean_and_taper();
        let half = length / 2.0;
        let k = k.abs();
        if k > half {
            let length = significant(length, 6);
            return Err(format!(
                "one end's sphere holds the other: r1 and r2 can differ by at most the length, {length}"
            ));
        }
        let (least, most) = (k - r, (k * k + (r - k) * (r + half)).sqrt() - r);
        if (least - SLACK * r..=most + SLACK * r).contains(&self.t) {
            return Ok(());
        }
        let [least, most, t] = [least, most, self.t].map(|value| significant(value, 6));
        Err(format!("t must be from {least} to {most} for these radii and this length, but is {t}"))
    }

    /// The coefficients of s², s and 1 in the squared radius of the sphere at s.
    pub fn coefficients(self) -> [f64; 3] {
        let (r, k) = self.mean_and_taper();
        [k * k - self.t * (self.t + 2.0 * r), 2.0 * r * k, (r + self.t).powi(2)]
    }

    pub fn radius_at(self, s: f64) -> f64 {
        let [a, b, c] = self.coefficients();
        ((a * s + b) * s + c).max(0.0).sqrt()
    }

    /// The least and the greatest radius of the spheres from `from` to `to`.
    pub fn radii_within(self, from: f64, to: f64) -> (f64, f64) {
        let [a, b, _] = self.coefficients();
        let turning = if a == 0.0 { from } else { (-b / (2.0 * a)).clamp(from, to) };
        let [first, last, turning] = [from, to, turning].map(|s| self.radius_at(s));
        (first.min(last).min(turning), first.max(last).max(turning))
    }

    pub fn thickest(self) -> f64 {
        self.radii_within(-1.0, 1.0).1
    }

    /// The sphere that decides at a distance x past the middle is the one at `slope × x + shift`, cut to −1…1.
    /// Where the end spheres hide the quadric, that is a step from one to the other.
    ///
    /// It minimises `(x − s h)² − (a s² + b s + c)`, so `s = (h x + b / 2) / (h² − a)` for a half length `h`.
    pub fn deciding_sphere(self, half_length: f64) -> (f64, f64) {
        let [a, b, _] = self.coefficients();
        let square = half_length * half_length;
        let span = (square - a).max(SLACK * square);
        if span > 0.0 { (half_length / span, b / 2.0 / span) } else { (0.0, 0.0) }
    }

    /// A function that is negative in the strut, and near its surface is the distance to it. The radii are
    /// multiplied by `factor`, which may vary from point to point.
    ///
    /// It is `|p − centre(s)| − radius(s)`, for the `s` of [`Self::deciding_sphere`].
    pub fn level(self, graph: &mut Graph, point: [Node; 3], ends: [Vec3; 2], factor: Node) -> Node {
        let half = (ends[1] - ends[0]).norm() / 2.0;
        let (across, along) = axial(graph, point, ends);
        let [a, b, c] = self.coefficients();
        let scale = graph.square(factor);
        let [a, b, c] = [a, b, c].map(|coefficient| graph.with_constant(Binary::Mul, scale, coefficient));

        let square = graph.constant(half * half);
        let span = graph.sub(square, a);
        let span = graph.with_constant(Binary::Max, span, SLACK * half * half);
        let reach = graph.with_constant(Binary::Mul, along, half);
        let shift = graph.with_constant(Binary::Mul, b, 0.5);
        let s = graph.add(reach, shift);
        let s = graph.div(s, span);
        let s = graph.clamp(s, -1.0, 1.0);

        let centre = graph.with_constant(Binary::Mul, s, half);
        let past = graph.sub(along, centre);
        let past = graph.square(past);
        let apart = graph.add(across, past);
        let apart = graph.sqrt(apart);
        let radius = graph.mul(a, s);
        let radius = graph.add(radius, b);
        let radius = graph.mul(radius, s);
        let radius = graph.add(radius, c);
        let radius = graph.with_constant(Binary::Max, radius, 0.0);
        let radius = graph.sqrt(radius);
        graph.sub(apart, radius)
    }

    pub fn shape(self, graph: &mut Graph, ends: [Vec3; 2]) -> Shape {
        let position = graph.position();
        let length = (ends[1] - ends[0]).norm();
        let ball = |end: Vec3, radius: f64| Extent::of_ring(end, Vec3::z(), 0.0, radius);
        let extent = if self.t <= 0.0 {
            ball(ends[0], self.r1).union(&ball(ends[1], self.r2))
        } else {
            Extent::within(self.bounds(ends))
        };
        if self.t == 0.0 && (self.r2 - self.r1).abs() < length {
            let distance = self.distance_to_cone(graph, position, ends);
            return Shape::new(graph, distance, distance, extent);
        }
        let one = graph.constant(1.0);
        let level = self.level(graph, position, ends, one);
        Shape { distance_is_exact: false, ..Shape::new(graph, level, level, extent) }
    }

    /// The exact distance where `t` is 0. At `x` along the axis and `ρ` from it, the nearest sphere is centred at
    /// `c = x + ρ k / √(h² − k²)`, cut to `±h`, and has radius `r + c k / h`.
    fn distance_to_cone(self, graph: &mut Graph, point: [Node; 3], ends: [Vec3; 2]) -> Node {
        let (r, k) = self.mean_and_taper();
        let half = (ends[1] - ends[0]).norm() / 2.0;
        if k == 0.0 {
            let squared = squared_distance(graph, point, ends, None);
            let from_axis = graph.sqrt(squared);
            return graph.with_constant(Binary::Sub, from_axis, r);
        }
        let (across, along) = axial(graph, point, ends);
        let radial = graph.sqrt(across);
        let lean = graph.with_constant(Binary::Mul, radial, k / (half * half - k * k).sqrt());
        let centre = graph.add(along, lean);
        let centre = graph.clamp(centre, -half, half);
        let past = graph.sub(along, centre);
        let apart = graph.length(&[radial, past]);
        let growth = graph.with_constant(Binary::Mul, centre, k / half);
        let radius = graph.with_constant(Binary::Add, growth, r);
        graph.sub(apart, radius)
    }

    /// The least box around the strut.
    pub fn bounds(self, ends: [Vec3; 2]) -> Aabb {
        let farthest = |axis: usize, sign: f64| {
            let reach = |s: f64| sign * ends[0].lerp(&ends[1], (s + 1.0) / 2.0)[axis] + self.radius_at(s);
            // Only a bulging strut reaches past its end spheres, and its radius is concave in s.
            let (mut low, mut high) = (-1.0, 1.0);
            while self.t > 0.0 && high - low > 1e-7 {
                let third = (high - low) / 3.0;
                if reach(low + third) < reach(high - third) { low += third } else { high -= third }
            }
            sign * reach(-1.0).max(reach(1.0)).max(reach(low))
        };
        Aabb { min: Vec3::from_fn(|axis, _| farthest(axis, -1.0)), max: Vec3::from_fn(|axis, _| farthest(axis, 1.0)) }
    }
}

/// `direction · (point − origin)`. The constant joins the first term, which depends on one axis and so is cheap.
fn component(graph: &mut Graph, point: [Node; 3], origin: Vec3, direction: Vec3) -> Node {
    let mut sum = graph.constant(-direction.dot(&origin));
    for axis in (0..3).rev().filter(|&axis| direction[axis] != 0.0) {
        let term = graph.with_constant(Binary::Mul, point[axis], direction[axis]);
        sum = graph.add(sum, term);
    }
    sum
}

/// The squared distance from the line through two points, and the distance along it from their middle.
fn axial(graph: &mut Graph, point: [Node; 3], [start, end]: [Vec3; 2]) -> (Node, Node) {
    let axis = (end - start).normalize();
    let middle = (start + end) / 2.0;
    let across = axis.cross(&Vec3::ith(axis.iamin(), 1.0)).normalize();
    let [u, v, along] = [across, axis.cross(&across), axis].map(|to| component(graph, point, middle, to));
    let [u, v] = [u, v].map(|side| graph.square(side));
    (graph.add(u, v), along)
}

/// The squared distance to a segment. Its ends cost nothing if no point of `domain` lies beyond them.
pub(super) fn squared_distance(graph: &mut Graph, point: [Node; 3], ends: [Vec3; 2], domain: Option<Aabb>) -> Node {
    let (across, along) = axial(graph, point, ends);
    let run = ends[1] - ends[0];
    let is_beside =
        |corner: &Vec3| (-SLACK..=1.0 + SLACK).contains(&((corner - ends[0]).dot(&run) / run.norm_squared()));
    if domain.is_some_and(|domain| domain.corners().iter().all(is_beside)) {
        return across;
    }
    let from_middle = graph.unary(Unary::Abs, along);
    let beyond = graph.with_constant(Binary::Sub, from_middle, run.norm() / 2.0);
    let beyond = graph.with_constant(Binary::Max, beyond, 0.0);
    let beyond = graph.square(beyond);
    graph.add(across, beyond)
}
