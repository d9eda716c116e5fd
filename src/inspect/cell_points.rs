//! Points that fill as much of a cell as was read.
//!
//! They come from Halton's sequence, in groups that mirror each other, so that a linear gradient averages exactly.

use super::halton;
use crate::field::{Aabb, Vec3};
use crate::measure::{Cell, Filling};

const GROUPS: usize = 8192;
/// The box about the points is this much smaller than the cell, so that a region that only touches it is left out.
const INSET: f64 = 1e-6;

pub(super) struct CellPoints<'a> {
    cell: &'a Cell,
    /// In the grid's local coordinates.
    extent: Aabb,
    /// The rows of a table, which stand for nothing but their own places.
    pub listed: Option<&'a [Vec3]>,
}

impl<'a> CellPoints<'a> {
    pub fn of(cell: &'a Cell) -> Self {
        let (whole, listed) = match &cell.grid.filling {
            Filling::Whole => (cell.bounds(), None),
            Filling::Pixels(mask) if cell.pixels > 0 => (mask.extent(cell.index), None),
            Filling::Pixels(_) => (cell.bounds(), None),
            Filling::Points(points) => (cell.bounds(), Some(points.get(&cell.index).map_or(&[][..], Vec::as_slice))),
        };
        let inset = whole.size() * INSET;
        Self { cell, extent: Aabb { min: whole.min + inset, max: whole.max - inset }, listed }
    }

    /// On the part.
    pub fn bounds(&self) -> Aabb {
        match self.listed {
            Some(points) => Aabb::around(points.iter().copied()),
            None => Aabb::around(self.extent.corners().map(|corner| self.cell.grid.place(corner))),
        }
    }

    /// A few at a time, or all at once if they are listed. Some may be outside the part.
    pub fn groups(&self) -> impl Iterator<Item = Vec<Vec3>> {
        let grid = &self.cell.grid;
        let is_read = move |point: &Vec3| match &grid.filling {
            Filling::Pixels(mask) => self.cell.pixels == 0 || mask.is_read_at(*point),
            _ => true,
        };
        let mirrored = move |group: usize| {
            let offset = halton::point(group + 1).component_mul(&self.extent.size()) / 2.0;
            let sign = |corner: usize, axis: usize| if corner >> axis & 1 == 0 { -1.0 } else { 1.0 };
            let point =
                |corner: usize| self.extent.centre() + Vec3::from_fn(|axis, _| sign(corner, axis) * offset[axis]);
            (0..if grid.is_plane() { 4 } else { 8 }).map(point).filter(is_read).map(|point| grid.place(point)).collect()
        };
        let count = if self.listed.is_some() { 0 } else { GROUPS };
        self.listed.map(<[Vec3]>::to_vec).into_iter().chain((0..count).map(mirrored))
    }
}
