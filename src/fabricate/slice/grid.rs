//! Where the voxels are.

use super::Up;
use crate::base::error::{Error, Result};
use crate::field::{Aabb, PlaneGrid, SpaceGrid, Vec3};

/// Limited because each thread holds a whole layer in memory.
const MAX_LAYER_VOXELS: f64 = 268_435_456.0;
const MAX_VOXELS_PER_AXIS: f64 = 1_000_000.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct VoxelGrid {
    pub up: Up,
    /// The low corner. Like the rest, it is in the machine's axes.
    pub origin: Vec3,
    pub voxel: Vec3,
    /// Columns, rows and layers.
    pub size: [usize; 3],
}

impl VoxelGrid {
    #[cfg(test)]
    pub fn over(bounds: &Aabb, voxel: Vec3) -> Result<Self> {
        Self::turned(bounds, voxel, Up::Z)
    }

    pub fn turned(bounds: &Aabb, voxel: Vec3, up: Up) -> Result<Self> {
        let bounds = up.bounds_on_machine(bounds);
        if !voxel.iter().all(|&side| side > 0.0 && side.is_finite()) {
            return Err(Error::new("the voxel size must be above zero"));
        }
        let counts = bounds.size().component_div(&voxel).map(|count| (count - 1e-6).ceil().max(1.0));
        if counts.max() > MAX_VOXELS_PER_AXIS || counts.x * counts.y > MAX_LAYER_VOXELS {
            return Err(Error::too_large(format!(
                "the voxel size is too small: the grid would be {} × {} × {}, and the limits are \
                 {MAX_VOXELS_PER_AXIS} voxels along an axis and {MAX_LAYER_VOXELS} in a layer",
                counts.x, counts.y, counts.z
            )));
        }
        Ok(Self { up, origin: bounds.min, voxel, size: counts.map(|count| count as usize).into() })
    }

    /// The same voxels, in the middle of layers of so many columns and rows.
    pub fn on_canvas(mut self, canvas: [usize; 2]) -> Result<Self> {
        let [width, depth, _] = self.size;
        let [columns, rows] = canvas;
        if columns as f64 * rows as f64 > MAX_LAYER_VOXELS || columns.max(rows) as f64 > MAX_VOXELS_PER_AXIS {
            return Err(Error::too_large(format!(
                "the canvas is too large: the limits are {MAX_VOXELS_PER_AXIS} voxels along an axis and \
                 {MAX_LAYER_VOXELS} in a layer"
            )));
        } else if columns < width || rows < depth {
            return Err(Error::new(format!(
                "the part needs {width} × {depth} pixels, and does not fit a canvas of {columns} × {rows}"
            )));
        }
        for (axis, count) in canvas.into_iter().enumerate() {
            self.origin[axis] -= ((count - self.size[axis]) / 2) as f64 * self.voxel[axis];
            self.size[axis] = count;
        }
        Ok(self)
    }

    /// The same layers, with no more than about `most_voxels` in each.
    pub fn coarsened(mut self, most_voxels: usize) -> Self {
        let factor = ((self.size[0] * self.size[1]) as f64 / most_voxels as f64).sqrt().max(1.0);
        for axis in 0..2 {
            let count = (self.size[axis] as f64 / factor).ceil();
            self.voxel[axis] *= self.size[axis] as f64 / count;
            self.size[axis] = count as usize;
        }
        self
    }

    pub fn centres(&self) -> SpaceGrid {
        SpaceGrid { plane: self.layer(0), layer_step: self.up.to_model(Vec3::z() * self.voxel.z) }
    }

    /// The centres of a layer's voxels, seen from above: row 0 has the greatest y.
    pub fn layer(&self, layer: usize) -> PlaneGrid {
        let first = Vec3::new(0.5, self.size[1] as f64 - 0.5, layer as f64 + 0.5);
        PlaneGrid {
            origin: self.up.to_model(self.origin + self.voxel.component_mul(&first)),
            column_step: self.up.to_model(Vec3::x() * self.voxel.x),
            row_step: self.up.to_model(Vec3::y() * -self.voxel.y),
        }
    }
}
