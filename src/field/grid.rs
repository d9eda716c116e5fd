//! Evenly spaced points on a plane, and on a stack of planes.

use std::ops::Range;

use super::{Aabb, Vec3};

/// Evenly spaced points on a plane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlaneGrid {
    /// The point of column 0 and row 0.
    pub origin: Vec3,
    pub column_step: Vec3,
    pub row_step: Vec3,
}

/// A rectangle of a [`PlaneGrid`].
#[derive(Clone, Debug)]
pub(crate) struct Tile {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

/// Layers that are each a [`PlaneGrid`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpaceGrid {
    /// Layer 0.
    pub plane: PlaneGrid,
    pub layer_step: Vec3,
}

/// The columns, rows and layers of a box in a [`SpaceGrid`].
pub(crate) type Block = [Range<usize>; 3];

impl PlaneGrid {
    pub fn point(&self, column: usize, row: usize) -> Vec3 {
        self.origin + self.column_step * column as f64 + self.row_step * row as f64
    }

    pub fn alone(self) -> SpaceGrid {
        SpaceGrid { plane: self, layer_step: Vec3::zeros() }
    }
}

impl SpaceGrid {
    pub fn point(&self, [column, row, layer]: [usize; 3]) -> Vec3 {
        self.plane.point(column, row) + self.layer_step * layer as f64
    }

    pub(super) fn steps(&self) -> [Vec3; 3] {
        [self.plane.column_step, self.plane.row_step, self.layer_step]
    }

    pub fn bounds(&self, block: &Block) -> Aabb {
        let steps = self.steps();
        let extreme = |axis: usize, sign: f64| {
            let end =
                |side: usize| if sign * steps[side][axis] > 0.0 { block[side].end - 1 } else { block[side].start };
            self.point([0, 1, 2].map(end))[axis]
        };
        Aabb { min: Vec3::from_fn(|axis, _| extreme(axis, -1.0)), max: Vec3::from_fn(|axis, _| extreme(axis, 1.0)) }
    }
}
