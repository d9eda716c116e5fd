//! A reading that is the mean of many pixels, voxels or points: a square on a plane, or a box.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use crate::field::{Aabb, Vec3};

/// Rounding must not decide whether a rest of exactly half a cell joins its neighbour.
const SLACK: f64 = 1e-6;

/// The cells of one map, volume or table. *Local* coordinates are lengths from the origin along the axes.
#[derive(Debug)]
pub(crate) struct CellGrid {
    pub origin: Vec3,
    /// Of unit length and at right angles, and perhaps left-handed. The third of a plane is its normal.
    pub axes: [Vec3; 3],
    /// Cell `i` along an axis lies between walls `i` and `i + 1`. The third list of a plane is two zeros.
    pub walls: [Vec<f64>; 3],
    /// The side of a cell, but for those at an edge.
    pub size: f64,
    pub filling: Filling,
}

/// Where in its cell a mean was read, so that the nominal value can be a mean over the same places.
#[derive(Debug)]
pub(crate) enum Filling {
    Whole,
    Pixels(PixelMask),
    /// By the cell's index.
    Points(HashMap<[u32; 3], Vec<Vec3>>),
}

#[derive(Debug)]
pub(crate) struct PixelMask {
    /// The width and the height of a pixel.
    pub pixel: [f64; 2],
    /// The first column of each cell and then the number of columns, and the same for rows.
    pub starts: [Vec<usize>; 2],
    /// Row by row, from the origin.
    pub is_read: Vec<bool>,
}

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub grid: Arc<CellGrid>,
    pub index: [u32; 3],
    /// How many were averaged.
    pub pixels: u32,
    /// How many are in the part, but have a low total or no value.
    pub masked: u32,
    pub outside: u32,
}

impl CellGrid {
    /// A rest of at most half a cell joins the cell before it.
    pub fn walls_over(length: f64, size: f64) -> Vec<f64> {
        let count = (length / size - 0.5 - SLACK).ceil().max(1.0) as usize;
        (0..count).map(|cell| cell as f64 * size).chain([length]).collect()
    }

    pub fn is_plane(&self) -> bool {
        self.walls[2].first() == self.walls[2].last()
    }

    pub fn counts(&self) -> [usize; 3] {
        self.walls.each_ref().map(|walls| walls.len() - 1)
    }

    pub fn place(&self, local: Vec3) -> Vec3 {
        self.origin + self.axes[0] * local.x + self.axes[1] * local.y + self.axes[2] * local.z
    }

    /// The cell that holds a point, or that is under it if the grid is a plane.
    pub fn index_at(&self, point: Vec3) -> Option<[u32; 3]> {
        let along = |axis: usize| {
            let walls = &self.walls[axis];
            let length = self.axes[axis].dot(&(point - self.origin));
            let cell = walls[1..walls.len() - 1].partition_point(|&wall| wall <= length);
            (walls[0]..=walls[walls.len() - 1]).contains(&length).then_some(cell as u32)
        };
        Some([along(0)?, along(1)?, if self.is_plane() { 0 } else { along(2)? }])
    }

    /// From 0, with the first axis fastest.
    pub fn number(&self, index: [u32; 3]) -> usize {
        let [columns, rows, _] = self.counts();
        index[0] as usize + columns * (index[1] as usize + rows * index[2] as usize)
    }
}

impl PixelMask {
    /// The columns and the rows of a cell.
    pub fn ranges(&self, index: [u32; 3]) -> [Range<usize>; 2] {
        [0, 1].map(|axis| self.starts[axis][index[axis] as usize]..self.starts[axis][index[axis] as usize + 1])
    }

    fn has(&self, column: usize, row: usize) -> bool {
        let columns = self.starts[0][self.starts[0].len() - 1];
        column < columns && self.is_read.get(row * columns + column) == Some(&true)
    }

    /// In local coordinates.
    pub fn is_read_at(&self, point: Vec3) -> bool {
        self.has((point.x / self.pixel[0]) as usize, (point.y / self.pixel[1]) as usize)
    }

    /// In local coordinates: the box about the pixels that were read in a cell, which is empty if none was.
    pub fn extent(&self, index: [u32; 3]) -> Aabb {
        let [columns, rows] = self.ranges(index);
        let corner =
            |column: usize, row: usize| Vec3::new(column as f64 * self.pixel[0], row as f64 * self.pixel[1], 0.0);
        let ends = rows.filter_map(|row| {
            let first = columns.clone().find(|&column| self.has(column, row))?;
            let last = columns.clone().rfind(|&column| self.has(column, row))?;
            Some([corner(first, row), corner(last + 1, row + 1)])
        });
        Aabb::around(ends.flatten())
    }
}

impl Cell {
    /// In its grid's local coordinates.
    pub fn bounds(&self) -> Aabb {
        let wall = |step: usize| Vec3::from_fn(|axis, _| self.grid.walls[axis][self.index[axis] as usize + step]);
        Aabb { min: wall(0), max: wall(1) }
    }

    pub fn centre(&self) -> Vec3 {
        self.grid.place(self.bounds().centre())
    }

    /// The third is zero on a plane.
    pub fn edges(&self) -> [Vec3; 3] {
        let size = self.bounds().size();
        [0, 1, 2].map(|axis| self.grid.axes[axis] * size[axis])
    }

    /// Of its face along the first two axes.
    pub fn area(&self) -> f64 {
        let size = self.bounds().size();
        size.x * size.y
    }

    pub fn share_in_part(&self) -> f64 {
        let inside = f64::from(self.pixels) + f64::from(self.masked);
        inside / (inside + f64::from(self.outside)).max(1.0)
    }

    /// Of its pixels that are in the part.
    pub fn is_mostly_masked(&self) -> bool {
        self.masked > self.pixels
    }
}
