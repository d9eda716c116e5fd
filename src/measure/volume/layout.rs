//! What a scan's file says of its voxels, whatever its format.

use serde::{Deserialize, Serialize};

use crate::base::error::{Error, ErrorKind, Result};
use crate::field::Vec3;
use crate::measure::tiff_file::MAX_PIXELS;

pub(super) const MAX_SLICES: usize = 1 << 16;
/// 4,096 cubed.
const MAX_VOXELS: u64 = 1 << 36;
pub(super) const PLAIN_AXES: [[f64; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

/// Segmented voxels are stored with it, so a field can be added but never changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Layout {
    /// Columns, rows and slices. A section image has one slice.
    pub size: [usize; 3],
    /// A voxel's width and height, in the file's unit.
    pub pixel: Option<[f64; 2]>,
    /// From one slice to the next.
    pub depth: Option<f64>,
    /// Millimetres in the file's unit, if it names one.
    pub unit: Option<f64>,
    /// The centre of the first voxel. `None` also for 0, 0, 0, which is what a writer puts when it has none.
    pub origin: Option<[f64; 3]>,
    /// The directions in which the column, the row and the slice rise.
    pub axes: [[f64; 3]; 3],
}

impl Layout {
    pub(super) fn of_size(size: [usize; 3]) -> Self {
        Self { size, pixel: None, depth: None, unit: None, origin: None, axes: PLAIN_AXES }
    }

    pub fn is_flat(&self) -> bool {
        self.size[2] == 1
    }

    pub fn has_voxel_size(&self) -> bool {
        self.pixel.is_some() && (self.is_flat() || self.depth.is_some())
    }

    pub(super) fn check(&self) -> Result<()> {
        let [columns, rows, slices] = self.size;
        if self.size.contains(&0) {
            return Err(Error::new("it has no voxels"));
        }
        let pixels = (columns as u64).saturating_mul(rows as u64);
        if pixels > MAX_PIXELS as u64
            || columns.max(rows).max(slices) > MAX_SLICES
            || pixels * slices as u64 > MAX_VOXELS
        {
            return Err(Error::too_large(format!(
                "it has {columns} × {rows} × {slices} voxels, and the limits are {MAX_SLICES} along a side, \
                 {MAX_PIXELS} in a slice and {MAX_VOXELS} in all"
            )));
        }
        let mut lengths = self.pixel.into_iter().flatten().chain(self.depth).chain(self.unit);
        if !lengths.all(|length| length.is_finite() && length > 0.0) {
            return Err(Error::new("the size of its voxels is not a positive number"));
        }
        if !self.origin.into_iter().flatten().all(f64::is_finite) {
            return Err(Error::new("its origin is not a point"));
        }
        let axes = self.axes.map(Vec3::from);
        let is_square =
            |axis: usize| (axes[axis].norm() - 1.0).abs() < 1e-3 && axes[axis].dot(&axes[(axis + 1) % 3]).abs() < 1e-3;
        if !(0..3).all(is_square) {
            let message = "its axes are not at right angles: resample it on a square grid";
            return Err(Error::of_kind(ErrorKind::Unsupported, message));
        }
        Ok(())
    }

    /// The same voxels counted from the low end of each axis, and which axes that reverses.
    pub fn rising(&self) -> (Self, [bool; 3]) {
        let mut rising = self.clone();
        let is_reversed = self.axes.map(|axis| axis[Vec3::from(axis).iamax()] < 0.0);
        let [width, height] = self.pixel.unwrap_or([1.0; 2]);
        let steps = [width, height, self.depth.unwrap_or(1.0)];
        for axis in (0..3).filter(|&axis| is_reversed[axis]) {
            let span = Vec3::from(self.axes[axis]) * steps[axis] * (self.size[axis] - 1) as f64;
            rising.origin = rising.origin.map(|origin| (Vec3::from(origin) + span).into());
            rising.axes[axis] = self.axes[axis].map(|part| 0.0 - part);
        }
        (rising, is_reversed)
    }
}
