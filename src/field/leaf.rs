//! Functions that are computed by a data structure and not by arithmetic nodes.

use std::any::Any;
use std::sync::Arc;

use super::{Aabb, Interval, SpaceGrid, Vec3};

/// A function of position with its own data, such as the distance to an outline. A writer that can carry the data
/// asks through [`Any`] what kind it is.
pub(crate) trait Leaf: Any + Send + Sync {
    fn at(&self, point: Vec3) -> f64;

    /// An interval that holds the value at every point of a finite box. The default suits a true
    /// distance, which changes no faster than the point moves.
    fn over(&self, cell: &Aabb) -> Interval {
        let value = self.at(cell.centre());
        let reach = cell.size().norm() / 2.0;
        let rounding = 1e-12 * (value.abs() + cell.magnitude());
        Interval::new(value - reach - rounding, value + reach + rounding)
    }

    /// About how many arithmetic steps [`Self::over`] is worth, for searches that have a budget.
    fn interval_cost(&self) -> usize {
        1
    }

    /// The values at many points, which usually lie close together along a row.
    fn fill(&self, [x, y, z]: [&[f32]; 3], values: &mut [f32]) {
        for (index, value) in values.iter_mut().enumerate() {
            *value = at_or_undefined(self, Vec3::new(x[index].into(), y[index].into(), z[index].into())) as f32;
        }
    }

    /// Prepares to give whole rows of a grid, for a leaf that is quicker that way than point by point.
    /// `[rows, layers]` counts how many of each are wanted, from the grid's origin.
    fn bundle(&self, _grid: &SpaceGrid, _rows_and_layers: [usize; 2]) -> Option<Arc<dyn Bundle>> {
        None
    }

    /// A length small against the leaf's features, for differentiating it numerically.
    fn step(&self) -> f64;
}

/// A leaf's values along a bundle of parallel rows of a grid. Any column of those rows may be asked for.
pub(crate) trait Bundle: Send + Sync {
    /// Fills `values` from consecutive columns, starting at `[column, row, layer]`.
    fn fill(&self, start: [usize; 3], values: &mut [f32]);
}

pub(super) fn at_or_undefined(leaf: &(impl Leaf + ?Sized), point: Vec3) -> f64 {
    if point.iter().all(|coordinate| coordinate.is_finite()) { leaf.at(point) } else { f64::NAN }
}
