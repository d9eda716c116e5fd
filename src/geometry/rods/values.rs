//! A number that is given at both ends of each rod, as a function of position.

use std::sync::Arc;

use super::Rod;
use crate::field::{Aabb, Interval, Leaf, Vec3};
use crate::geometry::BoxTree;

/// Finds the rod at a point.
pub(crate) struct RodTree {
    rods: Vec<Rod>,
    tree: BoxTree,
    order: Vec<u32>,
}

impl RodTree {
    /// There must be at least one rod.
    pub fn new(rods: Vec<Rod>) -> Self {
        let (tree, order) = BoxTree::new(rods.iter().map(Rod::bounds));
        Self { rods, tree, order }
    }

    /// The last rod that holds the point, or else the nearest.
    fn rod_at(&self, point: Vec3) -> usize {
        let mut least = f64::INFINITY;
        let mut best = 0;
        self.tree.near(point, f64::INFINITY, |place| {
            let rod = self.order[place] as usize;
            let gap = self.rods[rod].level(point).max(0.0);
            if (gap, best) < (least, rod) {
                least = gap;
                best = rod;
            }
            least * least
        });
        best
    }
}

/// Linear along each rod's axis, and constant beyond its ends.
pub(crate) struct RodValues {
    pub rods: Arc<RodTree>,
    /// From 0 to 1, for each rod.
    pub ends: Vec<[f64; 2]>,
}

impl Leaf for RodValues {
    fn at(&self, point: Vec3) -> f64 {
        let rod = self.rods.rod_at(point);
        let [first, second] = self.ends[rod];
        let [start, end] = self.rods.rods[rod].ends();
        let along = (point - start).dot(&(end - start)) / (end - start).norm_squared().max(f64::MIN_POSITIVE);
        (first + (second - first) * along.clamp(0.0, 1.0)).clamp(0.0, 1.0)
    }

    fn over(&self, _cell: &Aabb) -> Interval {
        Interval::new(0.0, 1.0)
    }

    fn step(&self) -> f64 {
        0.01 * self.rods.rods[0].thickest()
    }
}
