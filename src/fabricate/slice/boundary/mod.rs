//! Where bodies meet, found on a grid of cubes, for contours and meshes alike.
//!
//! Each grid point is labelled once with its body, so the boundary is closed whatever the functions do.
//! Bisection finds it on each edge whose ends differ, and its normals there restore corners and creases
//! (cubical marching squares: Ho and others, 2005).

mod crossing;
mod slab;
mod square;
mod surface_estimate;

pub(super) use crossing::Crossing;
use nalgebra::Matrix3;
pub(super) use slab::{BoundarySlab, PointBlock};
pub(super) use square::{Square, meeting_point, undo_false_corners};
pub(crate) use surface_estimate::SurfaceEstimate;

use super::{Bodies, Up};
use crate::base::error::{Error, Result};
use crate::base::numbers::significant;
use crate::field::Vec3;
use crate::part::Part;
use crate::sample::point_sampler::PointSampler;

const MAX_POINTS_PER_AXIS: f64 = 65_536.0;

pub(super) type Index = [usize; 3];

/// Names a place where a vertex can be: 8 × a grid point's number + a code for what starts at that point. The codes are
/// 0 to 2 for an edge, by its axis; 3 to 5 for a square, by its normal; and 6 for the cube.
pub(super) type Key = u64;

/// Points along the machine's axes, of which the outermost are beyond the part.
#[derive(Clone, Copy)]
pub(super) struct SamplingGrid {
    pub origin: Vec3,
    pub step: f64,
    pub size: Index,
    /// How far, in steps, vertices keep from the ends of edges and the sides of squares, so that no two coincide.
    pub clearance: f64,
    to_model: Matrix3<f64>,
}

impl SamplingGrid {
    pub fn new(part: &Part, up: Up, step: f64, most_in_plane: f64) -> Result<Self> {
        let bounds = up.bounds_on_machine(&part.bounds);
        let counts = bounds.size().map(|side| (side / step).ceil() + 2.0);
        if counts.max() > MAX_POINTS_PER_AXIS || counts.x * counts.y > most_in_plane {
            return Err(Error::too_large(format!(
                "a resolution of {} is too fine for this part: the limits are {MAX_POINTS_PER_AXIS} cells along an \
                 axis and {most_in_plane} in a layer",
                significant(step, 4)
            )));
        } else if step > part.size() {
            return Err(Error::new("the resolution is coarser than the whole part"));
        }
        Ok(Self {
            // Uneven margins keep the points off the faces and the diagonals that designs tend to have.
            origin: bounds.min - Vec3::new(0.4871, 0.5213, 0.4619) * step,
            step,
            size: counts.map(|count| count as usize).into(),
            clearance: 0.002,
            to_model: Matrix3::from_columns(&[Vec3::x(), Vec3::y(), Vec3::z()].map(|axis| up.to_model(axis))),
        })
    }

    /// One plane of it, at any height.
    pub fn at_height(mut self, height: f64) -> Self {
        (self.origin.z, self.size[2]) = (height, 1);
        self
    }

    pub fn dimensions(&self) -> usize {
        if self.size[2] == 1 { 2 } else { 3 }
    }

    pub fn on_machine(&self, steps: Vec3) -> Vec3 {
        self.origin + steps * self.step
    }

    pub fn in_model(&self, steps: Vec3) -> Vec3 {
        self.to_model * self.on_machine(steps)
    }

    pub fn key(&self, [x, y, z]: Index, place: usize) -> Key {
        ((z as Key * self.size[1] as Key + y as Key) * self.size[0] as Key + x as Key) * 8 + place as Key
    }
}

pub(super) fn steps(index: Index) -> Vec3 {
    Vec3::from(index.map(|steps| steps as f64))
}

pub(super) fn next(mut index: Index, axis: usize) -> Index {
    index[axis] += 1;
    index
}

/// What a boundary is sought in.
#[derive(Clone, Copy)]
pub(super) struct BoundaryInput<'a> {
    pub part: &'a Part,
    pub bodies: &'a Bodies,
    /// Samples the regions' fractions.
    pub sampler: &'a PointSampler,
}
