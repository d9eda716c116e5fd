//! Points that fill the volume that an instrument reads: a ball, or a disc under the surface.
//!
//! They come from Halton's sequence, in eights that mirror each other, so that a linear gradient averages exactly.

use std::f64::consts::FRAC_PI_2;
use std::sync::LazyLock;

use super::halton;
use crate::field::{Aabb, Vec3};

/// A spot has this many eights.
const GROUPS: usize = 8192;
/// So many eights of a small ball show which way a surface faces.
const GROUPS_FOR_NORMAL: usize = 64;
/// Half of that ball is outside on a face, and three quarters on a square edge.
const OUTSIDE_AT_AN_EDGE: f64 = 0.62;
/// The search for the surface along a column takes this many steps to cross the disc's radius.
const STEPS_TO_SURFACE: usize = 16;
/// It then finds the surface to this share of the depth.
const SURFACE_ERROR: f64 = 1e-3;

/// `(u, v, w)` goes to radius `∛w`, cosine of the polar angle `u` and azimuth `v π/2`, which fills an octant evenly.
static OCTANT: LazyLock<Vec<Vec3>> = LazyLock::new(|| {
    let offset = |unit: Vec3| {
        let (sin, cos) = (unit.y * FRAC_PI_2).sin_cos();
        let ring = (1.0 - unit.x * unit.x).sqrt();
        Vec3::new(ring * cos, ring * sin, unit.x) * unit.z.cbrt()
    };
    (1..=GROUPS).map(halton::point).map(offset).collect()
});

#[derive(Clone, Copy)]
pub(super) enum Spot {
    Ball {
        radius: f64,
    },
    /// A ball that reaches far beyond a thin part. Only what lies in a box about both is filled.
    CutBall {
        radius: f64,
        within: Aabb,
    },
    /// It follows the part's surface, however that curves. `normal` points out of the part.
    UnderSurface {
        radius: f64,
        depth: f64,
        normal: Vec3,
    },
    /// A flat disc on a cut through the part, with half of its depth to either side.
    OnSection {
        radius: f64,
        depth: f64,
        normal: Vec3,
    },
}

impl Spot {
    /// `bounds` are the part's.
    pub fn ball(centre: Vec3, radius: f64, bounds: &Aabb) -> Self {
        let whole = Aabb::around([centre]).grown(radius);
        let within = Aabb { min: whole.min.sup(&bounds.min), max: whole.max.inf(&bounds.max) };
        if within.size().product() < radius.powi(3) { Self::CutBall { radius, within } } else { Self::Ball { radius } }
    }

    /// The points, a few at a time. Some may be outside the part.
    pub fn groups(self, centre: Vec3, is_in_part: impl Fn(Vec3) -> bool) -> impl Iterator<Item = Vec<Vec3>> {
        (0..GROUPS).map(move |group| match self {
            Self::Ball { radius } => mirrored(group).map(|offset| centre + offset * radius).to_vec(),
            Self::CutBall { radius, within } => {
                let offset = halton::point(group + 1).component_mul(&within.size()) / 2.0;
                let corners = Aabb { min: within.centre() - offset, max: within.centre() + offset }.corners();
                corners.into_iter().filter(|point| (point - centre).norm() <= radius).collect()
            }
            Self::OnSection { radius, depth, normal } => {
                disc_group(group, radius, depth, normal, |across| Some(centre + across + normal * depth / 2.0))
            }
            Self::UnderSurface { radius, depth, normal } => disc_group(group, radius, depth, normal, |across| {
                surface_along(centre + across, normal * radius.max(depth), SURFACE_ERROR * depth, &is_in_part)
            }),
        })
    }
}

fn mirrored(group: usize) -> [Vec3; 8] {
    Aabb { min: -OCTANT[group], max: OCTANT[group] }.corners()
}

/// Four columns, each with two points under its top. `(u, v, w)` goes to radius `√u`, azimuth `v π/2` and depth `w/2`.
fn disc_group(group: usize, radius: f64, depth: f64, normal: Vec3, top: impl Fn(Vec3) -> Option<Vec3>) -> Vec<Vec3> {
    let unit = halton::point(group + 1);
    let first = normal.cross(&Vec3::ith(normal.iamin(), 1.0)).normalize();
    let second = normal.cross(&first);
    let (sin, cos) = (unit.y * FRAC_PI_2).sin_cos();
    let columns = [[cos, sin], [-cos, sin], [cos, -sin], [-cos, -sin]];
    let tops = columns.into_iter().filter_map(|[a, b]| top((first * a + second * b) * radius * unit.x.sqrt()));
    tops.flat_map(|top| [unit.z / 2.0, 1.0 - unit.z / 2.0].map(|share| top - normal * depth * share)).collect()
}

/// Where the line through a point enters the part, no farther from it than `outward` is long.
fn surface_along(point: Vec3, outward: Vec3, slack: f64, is_in_part: impl Fn(Vec3) -> bool) -> Option<Vec3> {
    let nudge = outward.normalize() * slack;
    let is_buried = is_in_part(point + nudge);
    if !is_buried && is_in_part(point - nudge) {
        return Some(point);
    }
    let step = if is_buried { outward } else { -outward } / STEPS_TO_SURFACE as f64;
    let mut steps = (1..=STEPS_TO_SURFACE).map(|count| point + step * count as f64);
    let mut beyond = steps.find(|&at| is_in_part(at) != is_buried)?;
    let mut before = beyond - step;
    for _ in 0..(step.norm() / slack).log2().ceil() as usize {
        let middle = before.lerp(&beyond, 0.5);
        *(if is_in_part(middle) == is_buried { &mut before } else { &mut beyond }) = middle;
    }
    Some(before.lerp(&beyond, 0.5))
}

/// The way out of the part: the mean direction of what is outside it, in a ball about the point. A shape's own slope
/// would not do, since it may belong to a boundary between two regions.
///
/// There is none if no surface is that near, and on an edge there is one for each face.
pub(super) fn outward_normals(point: Vec3, radius: f64, is_in_part: impl Fn(Vec3) -> bool) -> Vec<Vec3> {
    let outside = |centre: Vec3, radius: f64| {
        let offsets = (0..GROUPS_FOR_NORMAL).flat_map(mirrored);
        let offsets = Vec::from_iter(offsets.filter(|offset| !is_in_part(centre + offset * radius)));
        let share = offsets.len() as f64 / (8 * GROUPS_FOR_NORMAL) as f64;
        offsets.into_iter().sum::<Vec3>().try_normalize(1e-6).map(|normal| (normal, share))
    };
    let Some((normal, share)) = outside(point, radius) else { return Vec::new() };
    let mut faces: Vec<Vec3> = Vec::new();
    if share > OUTSIDE_AT_AN_EDGE {
        let beside = (0..GROUPS_FOR_NORMAL).flat_map(mirrored).map(|offset| point + offset * radius);
        // A point that has about half of its small ball outside is on a face, and clear of the edge.
        let on_faces = beside.filter_map(|at| outside(at, radius / 8.0)).filter(|it| (0.3..0.55).contains(&it.1));
        for (face, _) in on_faces {
            faces.extend(faces.iter().all(|known| known.dot(&face) < 0.8).then_some(face));
        }
    }
    if faces.len() > 1 { faces } else { vec![normal] }
}
