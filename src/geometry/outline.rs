//! The signed distance to a closed polygon, for extrusions and revolutions.

use std::cmp::Ordering;

use nalgebra::Vector2;

use crate::field::{Lanes, Leaf, Vec3, WIDTH, lanes_of};

pub(crate) type Vec2 = Vector2<f64>;

/// The edges that can matter are chosen once for this many consecutive points.
const RUN: usize = 64;

/// A leaf of the first two coordinates. Inside is decided by the even-odd rule.
pub(super) struct Outline {
    edges: Vec<[Vec2; 2]>,
    is_revolved: bool,
}

impl Outline {
    pub fn flat(corners: &[Vec2]) -> Self {
        Self { edges: edges(corners).collect(), is_revolved: false }
    }

    /// An edge on the axis sweeps no surface, so it does not count.
    pub fn revolved(corners: &[Vec2]) -> Self {
        Self { edges: edges(corners).filter(|[a, b]| a.x != 0.0 || b.x != 0.0).collect(), is_revolved: true }
    }
}

fn edges(corners: &[Vec2]) -> impl Iterator<Item = [Vec2; 2]> {
    corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(a, b)| a != b).map(|(&a, &b)| [a, b])
}

/// From a point to an edge, both as seen from the edge's start.
fn squared_distance(relative: Vec2, edge: Vec2) -> f64 {
    (relative - edge * (relative.dot(&edge) / edge.norm_squared()).clamp(0.0, 1.0)).norm_squared()
}

impl Outline {
    /// Only the edges that can be nearest to one of the points, or that pass their heights, are tried on them.
    fn fill_run(&self, [x, y]: [&[f32]; 2], values: &mut [f32]) {
        let mut points = [[Lanes::ZERO; 2]; RUN / WIDTH];
        let points = &mut points[..values.len().div_ceil(WIDTH)];
        let (mut low, mut high) = ([Lanes::splat(f32::MAX); 2], [Lanes::splat(f32::MIN); 2]);
        for ((point, x), y) in points.iter_mut().zip(x.chunks(WIDTH)).zip(y.chunks(WIDTH)) {
            *point = [if self.is_revolved { lanes_of(x).abs() } else { lanes_of(x) }, lanes_of(y)];
            for axis in 0..2 {
                (low[axis], high[axis]) = (low[axis].min(point[axis]), high[axis].max(point[axis]));
            }
        }
        let low = Vec2::from(low.map(|lanes| lanes.to_array().into_iter().fold(f32::MAX, f32::min).into()));
        let high = Vec2::from(high.map(|lanes| lanes.to_array().into_iter().fold(f32::MIN, f32::max).into()));
        let from_middle = |[a, b]: &[Vec2; 2]| squared_distance((low + high) / 2.0 - a, b - a);
        let reach = self.edges.iter().map(from_middle).fold(f64::INFINITY, f64::min).sqrt() + (high - low).norm();

        // The squared distance, and a mask of being inside.
        let mut found = [[Lanes::splat(f32::INFINITY), Lanes::ZERO]; RUN / WIDTH];
        for ends @ [a, b] in &self.edges {
            let [start, end, edge] = [*a, *b, b - a].map(|it| [Lanes::splat(it.x as f32), Lanes::splat(it.y as f32)]);
            if from_middle(ends).partial_cmp(&(1.001 * reach * reach)) != Some(Ordering::Greater) {
                let per_square = Lanes::splat((1.0 / (b - a).norm_squared()) as f32);
                for ([nearest, _], &[x, y]) in found.iter_mut().zip(&*points) {
                    let (x, y) = (x - start[0], y - start[1]);
                    let along = ((x * edge[0] + y * edge[1]) * per_square).fast_max(Lanes::ZERO).fast_min(Lanes::ONE);
                    let (x, y) = (x - edge[0] * along, y - edge[1] * along);
                    *nearest = nearest.fast_min(x * x + y * y);
                }
            }
            if a.y.min(b.y) as f32 <= high.y as f32 && a.y.max(b.y) as f32 >= low.y as f32 {
                let slope = edge[0] / edge[1];
                for ([_, inside], &[x, y]) in found.iter_mut().zip(&*points) {
                    *inside ^=
                        (start[1].simd_gt(y) ^ end[1].simd_gt(y)) & (x - start[0]).simd_lt(slope * (y - start[1]));
                }
            }
        }
        for ((values, [nearest, inside]), [x, y]) in values.chunks_mut(WIDTH).zip(found).zip(&*points) {
            let signed = nearest.sqrt() | (inside & Lanes::splat(-0.0)) | !(x.is_finite() & y.is_finite());
            values.copy_from_slice(&signed.as_array()[..values.len()]);
        }
    }
}

impl Leaf for Outline {
    fn at(&self, point: Vec3) -> f64 {
        let point = Vec2::new(if self.is_revolved { point.x.abs() } else { point.x }, point.y);
        let mut nearest = f64::INFINITY;
        let mut inside = false;
        for [a, b] in &self.edges {
            let edge = b - a;
            let relative = point - a;
            nearest = nearest.min(squared_distance(relative, edge));
            inside ^= (a.y > point.y) != (b.y > point.y) && relative.x < edge.x * relative.y / edge.y;
        }
        if inside { -nearest.sqrt() } else { nearest.sqrt() }
    }

    fn fill(&self, [x, y, _]: [&[f32]; 3], values: &mut [f32]) {
        for ((values, x), y) in values.chunks_mut(RUN).zip(x.chunks(RUN)).zip(y.chunks(RUN)) {
            self.fill_run([x, y], values);
        }
    }

    fn step(&self) -> f64 {
        1e-4 * self.edges.iter().map(|[a, b]| (b - a).norm()).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_agree_with_single_points() {
        for seed in 0..200 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let corners: Vec<Vec2> = (0..12).map(|_| Vec2::new(rng.i8(0..20).into(), rng.i8(-9..9).into())).collect();
            let outline = if seed % 2 == 0 { Outline::flat(&corners) } else { Outline::revolved(&corners) };
            let count = rng.usize(1..200);
            let step = [0.001, 0.1, 1.0][rng.usize(..3)];
            let [x, y] = [step, step * f32::from(rng.i8(-1..=1))].map(|step| {
                let start = f32::from(rng.i8(-9..9));
                (0..count).map(|index| start + step * index as f32).collect::<Vec<f32>>()
            });
            let mut values = vec![0.0; count];
            outline.fill([&x, &y, &x], &mut values);
            for (index, &value) in values.iter().enumerate() {
                let expected = outline.at(Vec3::new(x[index].into(), y[index].into(), 0.0));
                assert!((f64::from(value) - expected).abs() < 1e-4, "seed {seed}: {value} for {expected}");
            }
        }
    }
}
