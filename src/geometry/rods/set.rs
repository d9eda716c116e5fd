//! The union of rods, as a shape.

use std::f64::consts::PI;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use wide::f32x8;

use super::Rod;
use super::bins::Bins;
use super::rod::PackedRod;
use crate::base::error::{Error, Result};
use crate::field::{Aabb, Graph, Interval, Leaf, Vec3, lanes_of};
use crate::geometry::box_tree::BoxTree;
use crate::geometry::{AffineMap, Extent, Shape};

pub(crate) const MAX_RODS: usize = 4_000_000;
/// No grid can tell apart rods that lie within each other, so a point would cost as much as all of them.
const MAX_OVERLAP: f64 = 200.0;
/// How many rods an interval looks at before it settles for the widest answer.
const MAX_RANGES: usize = 2000;

/// The rods' least level, but no more than `ceiling`, so that only those near a point matter.
struct UnionLevel {
    rods: Vec<Rod>,
    packed: Vec<PackedRod>,
    bins: Bins,
    bounds: Aabb,
    ceiling: f64,
    thickest: f64,
}

/// The same without a ceiling. Few models ask for it, so its tree is built on demand.
struct UnionDistance {
    level: Arc<UnionLevel>,
    tree: OnceLock<(BoxTree, Vec<u32>)>,
}

/// Refuses rods whose volumes, each taken as a capsule `π r² (length + 4r / 3)`, sum to more than [`MAX_OVERLAP`] times
/// that of the box around them.
pub(crate) fn check_overlap(rods: &[Rod]) -> Result<()> {
    let volume = |rod: &Rod| PI * rod.thickest().powi(2) * (rod.length() + 4.0 / 3.0 * rod.thickest());
    let bounds = rods.iter().fold(Aabb::EMPTY, |all, rod| all.union(&Aabb::around(rod.ends()).grown(rod.thickest())));
    if rods.is_empty() || rods.iter().map(volume).sum::<f64>() <= MAX_OVERLAP * bounds.size().product() {
        return Ok(());
    }
    Err(Error::too_large(format!(
        "the struts or pores are so large that they fill their space over {MAX_OVERLAP} times"
    )))
}

/// The rods must be finite, and have some thickness.
pub(crate) fn union(graph: &mut Graph, rods: Vec<Rod>) -> Shape {
    if rods.is_empty() {
        let outside = graph.constant(1.0);
        return Shape::new(graph, outside, outside, Extent::of_points([]));
    }
    let mut radii: Vec<f64> = rods.iter().map(Rod::thickest).collect();
    let thickest = radii.iter().copied().fold(0.0, f64::max);
    let bounds = rods.iter().fold(Aabb::EMPTY, |all, rod| all.union(&rod.bounds()));
    // The ceiling is the level far from the rods, which must be above zero however small they are.
    let least = (1e-9 * bounds.size().max()).max(1e-30);
    let ceiling = radii.select_nth_unstable_by(rods.len() / 8, f64::total_cmp).1.max(least) / 2.0;
    // A point may fall in the wrong bin by the rounding of `f32`.
    let margin = ceiling + 1e-6 * bounds.magnitude();
    let bins = Bins::new(&rods, bounds.grown(margin), margin);
    let level =
        Arc::new(UnionLevel { packed: rods.iter().map(Rod::packed).collect(), rods, bins, bounds, ceiling, thickest });

    let position = graph.position();
    let distance = graph.leaf(Arc::new(UnionDistance { level: level.clone(), tree: OnceLock::new() }), position);
    let level = graph.leaf(level, position);
    Shape { distance_is_exact: false, ..Shape::new(graph, level, distance, Extent::of_points(bounds.corners())) }
}

/// The union's image. Where the map keeps rods round they are moved one by one, which keeps the bounds exact.
pub(crate) fn mapped_union(graph: &mut Graph, rods: &[Rod], map: &AffineMap) -> Shape {
    match map.stretches() {
        (least, most) if most - least <= 1e-6 * most => {
            union(graph, rods.iter().map(|rod| rod.mapped(map, most)).collect())
        }
        _ => union(graph, rods.to_vec()).mapped(graph, map),
    }
}

impl Leaf for UnionLevel {
    fn at(&self, point: Vec3) -> f64 {
        self.bins.at(point).iter().map(|&index| self.rods[index as usize].level(point)).fold(self.ceiling, f64::min)
    }

    fn over(&self, cell: &Aabb) -> Interval {
        let near = cell.intersection(&self.bounds.grown(self.ceiling));
        if near.is_empty() {
            return Interval::point(self.ceiling);
        }
        let centre = near.centre();
        let half = near.size() / 2.0;
        // In a box wider than any rod, one rod is enough to show that nothing can be proved.
        let is_wide = half.max() > 4.0 * self.thickest;
        let mut range = Interval::point(self.ceiling);
        let mut tried = 0;
        let search = self.bins.within(&near, &mut |index| {
            let own = self.rods[index as usize].range(centre, half);
            range = Interval::new(range.lo.min(own.lo), range.hi.min(own.hi));
            tried += 1;
            let is_settled = (is_wide && own.lo < 0.0) || (tried > MAX_RANGES && half.max() > self.ceiling);
            if is_settled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let rounding = 1e-14 * self.bounds.magnitude();
        let lo = if search.is_break() { -self.thickest } else { range.lo };
        Interval::new(lo - rounding, if near == *cell { range.hi + rounding } else { self.ceiling })
    }

    fn fill(&self, [x, y, z]: [&[f32]; 3], values: &mut [f32]) {
        for (((values, x), y), z) in values.chunks_mut(8).zip(x.chunks(8)).zip(y.chunks(8)).zip(z.chunks(8)) {
            let point = [lanes_of(x), lanes_of(y), lanes_of(z)];
            let mut least = f32x8::splat(self.ceiling as f32);
            self.bins.at_each(&point, |list| {
                for &index in list {
                    least = least.fast_min(self.packed[index as usize].levels(&self.rods[index as usize], &point));
                }
            });
            let least = least | !(point[0] + point[1] + point[2]).is_finite();
            match <&mut [f32; 8]>::try_from(&mut *values) {
                Ok(whole) => *whole = least.to_array(),
                Err(_) => values.copy_from_slice(&least.as_array()[..values.len()]),
            }
        }
    }

    fn step(&self) -> f64 {
        0.05 * self.ceiling
    }
}

impl UnionDistance {
    /// The rod for which a measure is least. The measure is never less than the distance to the rod's box.
    fn least(&self, point: Vec3, measure: impl Fn(&Rod) -> f64) -> (f64, &Rod) {
        let rods = &self.level.rods;
        let (tree, order) = self
            .tree
            .get_or_init(|| BoxTree::new(rods.iter().map(|rod| Aabb::around(rod.ends()).grown(rod.thickest()))));
        let mut best = (measure(&rods[0]), &rods[0]);
        tree.near(point, best.0.max(0.0).powi(2), |place| {
            let rod = &rods[order[place] as usize];
            let value = measure(rod);
            if value < best.0 {
                best = (value, rod);
            }
            best.0.max(0.0).powi(2)
        });
        best
    }
}

impl Leaf for UnionDistance {
    fn at(&self, point: Vec3) -> f64 {
        self.least(point, |rod| rod.level(point)).0
    }

    fn over(&self, cell: &Aabb) -> Interval {
        let centre = cell.centre();
        let half = cell.size() / 2.0;
        let rounding = 1e-12 * (cell.magnitude() + self.level.bounds.magnitude());
        let (gap, rod) = self.least(centre, |rod| rod.offset_of(centre).norm() - rod.thickest());
        let near = self.level.over(cell);
        let hi = if near.hi < self.level.ceiling { near.hi } else { rod.range(centre, half).hi };
        Interval::new((gap - half.norm()).max(near.lo) - rounding, hi + rounding)
    }

    fn step(&self) -> f64 {
        self.level.step()
    }
}
