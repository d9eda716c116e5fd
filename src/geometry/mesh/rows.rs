//! Inside and outside along a whole row of points, from where the row crosses the triangles.
//!
//! Space is sheared so that the row runs along an axis (Woop, Benthin and Wald, 2013). A
//! row through an edge or a vertex is then counted as if it lay a hair to one side, the same side
//! for every triangle, so that it never slips between two nor crosses both.

use std::ops::Range;

use super::{Triangle, TriangleTree};
use crate::field::{Lanes, Vec3, WIDTH};

/// The points `start + t · step`.
struct ShearedLine {
    start: Vec3,
    step: Vec3,
    /// Two axes across it, then the one that it most nearly follows.
    axes: [usize; 3],
    shear: [f64; 2],
    per_length: f64,
}

impl ShearedLine {
    fn new(start: Vec3, step: Vec3) -> Self {
        let along = step.iamax();
        let axes = [(along + 1) % 3, (along + 2) % 3, along];
        let per_length = 1.0 / step[along];
        Self { start, step, axes, shear: [step[axes[0]] * per_length, step[axes[1]] * per_length], per_length }
    }

    /// Each corner as its two offsets from the line and its `t`.
    #[inline]
    fn sheared(&self, triangle: &Triangle) -> [[f64; 3]; 3] {
        let corner = |corner: &Vec3| {
            let [u, v, along] = self.axes;
            let along = corner[along] - self.start[along];
            let u = corner[u] - self.start[u];
            let v = corner[v] - self.start[v];
            [u - self.shear[0] * along, v - self.shear[1] * along, along * self.per_length]
        };
        [corner(&triangle.0[0]), corner(&triangle.0[1]), corner(&triangle.0[2])]
    }

    #[inline]
    fn crossing(&self, sheared: &[[f64; 3]; 3]) -> Option<(f64, i32)> {
        crossing(sheared, self.per_length > 0.0)
    }

    /// The whole `t` below `count` at which the line may be within `reach` of the triangle.
    #[inline]
    fn passing(&self, triangle: &Triangle, sheared: &[[f64; 3]; 3], reach: f64, count: usize) -> Range<usize> {
        let (low, high) = span(sheared, 2);
        let slack = reach * self.per_length.abs();
        let whole = |low: f64, high: f64| first_from(low)..((high + 1.0) as usize).min(count);
        let (low, high) = (low - slack, high + slack);
        let candidates = whole(low, high);
        if candidates.is_empty() {
            return candidates;
        }
        let normal = triangle.normal();
        let height = normal.dot(&(self.start - triangle.0[0]));
        let climb = normal.dot(&self.step);
        let reach = reach * normal.norm();
        if climb == 0.0 {
            return if height.abs() <= reach { candidates } else { 0..0 };
        }
        let through = -height / climb;
        let slack = reach / climb.abs();
        whole(low.max(through - slack), high.min(through + slack))
    }
}

/// The `t` at which a line crosses a triangle, with 1 for going in and −1 for coming out. Each corner is given as its
/// two offsets from the line and its `t`, and the result is their barycentric mean.
#[inline]
pub(super) fn crossing([a, b, c]: &[[f64; 3]; 3], is_right_handed: bool) -> Option<(f64, i32)> {
    let [(on_a, side_a), (on_b, side_b), (on_c, side_c)] = [side(b, c), side(c, a), side(a, b)];
    if side_a != side_b || side_b != side_c || side_a == 0 {
        return None;
    }
    let total = on_a + on_b + on_c;
    let t = if total == 0.0 { a[2] } else { (on_a * a[2] + on_b * b[2] + on_c * c[2]) / total };
    Some((t, if is_right_handed { -side_a } else { side_a }))
}

/// The least index that is not below `t`.
#[inline]
pub(super) fn first_from(t: f64) -> usize {
    let below = t as u32;
    below.saturating_add(u32::from(f64::from(below) < t)) as usize
}

#[inline]
pub(super) fn span([a, b, c]: &[[f64; 3]; 3], axis: usize) -> (f64, f64) {
    let (low, high) = if a[axis] < b[axis] { (a[axis], b[axis]) } else { (b[axis], a[axis]) };
    (if c[axis] < low { c[axis] } else { low }, if c[axis] > high { c[axis] } else { high })
}

/// Twice the area between the line and an edge, and its exact sign once the line is moved by (ε, ε²).
/// This is simulation of simplicity (Edelsbrunner and Mücke, 1990).
#[inline]
fn side(a: &[f64; 3], b: &[f64; 3]) -> (f64, i32) {
    let (left, right) = (a[0] * b[1], a[1] * b[0]);
    if left != right {
        return (left - right, if left > right { 1 } else { -1 });
    }
    let lost = a[0].mul_add(b[1], -left) - a[1].mul_add(b[0], -right);
    let decider = [lost, a[1] - b[1], b[0] - a[0]].into_iter().find(|&term| term != 0.0);
    (0.0, decider.map_or(0, |term| term.signum() as i32))
}

impl TriangleTree {
    /// Visits the place of each triangle that a ray crosses on its way to the point, with 1 for going in.
    pub(super) fn crossings_before(&self, point: Vec3, mut visit: impl FnMut(usize, i32)) {
        let bounds = self.bounds();
        let from_low = point - bounds.min;
        let from_high = bounds.max - point;
        let step = match from_low.min() < from_high.min() {
            true => Vec3::ith(from_low.imin(), 1.0),
            false => Vec3::ith(from_high.imin(), -1.0),
        };
        let line = ShearedLine::new(point, step);
        self.boxes.along_ray(point, step, 0.0, |place| {
            if let Some((..=0.0, turn)) = line.crossing(&line.sheared(&self.triangles[place])) {
                visit(place, turn);
            }
        });
    }

    /// Whether closed shells wind round the point. On a triangle it may go either way.
    pub fn encloses(&self, point: Vec3) -> bool {
        let mut winding = 0;
        self.crossings_before(point, |_, turn| winding += turn);
        winding > 0
    }

    /// Negates the values of the points `start + index · step` that are inside. Before that, `near`
    /// may change the value of each point that may be within `reach` of a triangle.
    pub(super) fn sign_row(
        &self,
        [start, step]: [Vec3; 2],
        reach: f64,
        values: &mut [f32],
        mut near: impl FnMut(usize, &Triangle, &mut f32),
    ) {
        // From the nearer side of the solid, the ray passes fewer triangles on its way to the row.
        let count = values.len();
        let end = start + step * (values.len() - 1) as f64;
        let is_reversed = (start + end - 2.0 * self.bounds().centre()).dot(&step) > 0.0;
        let (start, end, step) = if is_reversed { (end, start, -step) } else { (start, end, step) };
        let line = ShearedLine::new(start, step);
        let mut winding = 0;
        let mut crossings = Vec::new();
        let across = reach * (1.0 + line.shear[0].abs().max(line.shear[1].abs()));
        self.boxes.along_ray(end, step, reach, |place| {
            let triangle = &self.triangles[place];
            let sheared = line.sheared(triangle);
            let (left, right) = span(&sheared, 0);
            let (bottom, top) = span(&sheared, 1);
            if (left > across) | (right < -across) | (bottom > across) | (top < -across) {
                return;
            }
            match line.crossing(&sheared).map(|(t, turn)| (first_from(t), turn)) {
                Some((0, turn)) => winding += turn,
                Some((index, turn)) if index < count => crossings.push((index, turn)),
                _ => {}
            }
            if reach > 0.0 {
                for index in line.passing(triangle, &sheared, reach, count) {
                    let index = if is_reversed { count - 1 - index } else { index };
                    near(index, triangle, &mut values[index]);
                }
            }
        });
        crossings.sort_unstable();
        let mut from = 0;
        for (index, turn) in crossings.into_iter().chain([(count, 0)]) {
            if winding > 0 {
                let (whole, rest) =
                    values[if is_reversed { count - index..count - from } else { from..index }].as_chunks_mut();
                whole.iter_mut().for_each(|values| *values = (-Lanes::from_array(*values)).to_array());
                rest.iter_mut().for_each(|value| *value = -*value);
            }
            (from, winding) = (index, winding + turn);
        }
    }
}

/// Evenly spaced points on a line.
pub(super) struct PointRow {
    pub indices: Range<usize>,
    /// The first point and the step; `None` for a point that stands alone.
    pub line: Option<[Vec3; 2]>,
    /// How far along any axis a point may lie from its place on the line.
    pub deviation: f32,
}

/// Cuts a list of points into rows, from which none strays by more than `slack`.
pub(super) fn rows(points: [&[f32]; 3], slack: f32) -> impl Iterator<Item = PointRow> {
    let count = points[0].len();
    let fitted = move |indices: Range<usize>| {
        let steps = indices.len().checked_sub(1).filter(|&steps| steps >= 2)?;
        let [first, last] =
            [indices.start, indices.end - 1].map(|index| Vec3::from(points.map(|all| all[index].into())));
        let step = (last - first) / steps as f64;
        let mut deviation = 0.0;
        for (all, &step) in points.iter().zip(&step) {
            deviation =
                greatest_deviation(&all[indices.clone()], step as f32).filter(|&it| it <= slack)?.max(deviation);
        }
        (step.amax() > 0.0).then_some(PointRow { indices, line: Some([first, step]), deviation })
    };
    let is_straight = move |at: usize| {
        points.iter().all(|all| ((all[at] - all[at - 1]) - (all[at - 1] - all[at - 2])).abs() <= slack)
    };
    let mut start = 0;
    let mut alone_until = 0;
    std::iter::from_fn(move || {
        let whole = if start == 0 { fitted(0..count) } else { None };
        let row = whole.or_else(|| {
            let end =
                (start >= alone_until).then(|| (start + 2..count).find(|&at| !is_straight(at)).unwrap_or(count))?;
            alone_until = end.saturating_sub(1);
            fitted(start..end)
        });
        let row = row.unwrap_or(PointRow { indices: start..start + 1, line: None, deviation: 0.0 });
        start = row.indices.end;
        (start <= count).then_some(row)
    })
}

/// `None` if a value is not finite.
fn greatest_deviation(values: &[f32], step: f32) -> Option<f32> {
    let mut most = Lanes::ZERO;
    let mut is_finite = !Lanes::ZERO;
    let mut deviation = |from: usize, found: Lanes| {
        let indices = Lanes::from_array([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) + from as f32;
        let deviation = (found - values[0] - indices.fast_min(Lanes::splat((values.len() - 1) as f32)) * step).abs();
        (most, is_finite) = (most.fast_max(deviation), is_finite & deviation.is_finite());
    };
    let (whole, rest) = values.as_chunks::<WIDTH>();
    whole.iter().enumerate().for_each(|(index, &found)| deviation(index * WIDTH, Lanes::from_array(found)));
    if let Some(last) = rest.last() {
        deviation(whole.len() * WIDTH, Lanes::from_array(std::array::from_fn(|lane| *rest.get(lane).unwrap_or(last))));
    }
    is_finite.all().then(|| most.to_array().into_iter().fold(0.0, f32::max))
}
