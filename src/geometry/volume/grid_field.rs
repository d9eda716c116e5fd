//! An array on a grid whose lines follow the axes, as a function of position.

use std::sync::Arc;

use super::{DataArray, with_rounding};
use crate::field::{Aabb, Interval, Leaf, Vec3};

/// How many values an interval looks at before it settles for the range of the whole array.
const MOST_VISITS: usize = 2000;

/// An array of cells is constant in each, and one of points is trilinear between them.
pub(crate) struct GridField {
    /// The points' coordinates along each axis, rising. Along an axis with only one, nothing changes.
    pub lines: Arc<[Vec<f64>; 3]>,
    /// With x running fastest.
    pub array: DataArray,
}

impl GridField {
    fn count(&self, axis: usize) -> usize {
        (self.lines[axis].len() - usize::from(self.array.is_of_cells)).max(1)
    }

    /// Where there are values: as for a mesh, to half a cell beyond the grid.
    fn span(&self, axis: usize) -> [f64; 2] {
        match self.lines[axis][..] {
            [first, last] => [1.5 * first - 0.5 * last, 1.5 * last - 0.5 * first],
            [first, second, .., last] => {
                [1.5 * first - 0.5 * second, 1.5 * last - 0.5 * self.lines[axis][self.lines[axis].len() - 2]]
            }
            _ => [f64::NEG_INFINITY, f64::INFINITY],
        }
    }

    /// The values on either side of a coordinate, and the share of the second.
    fn around(&self, axis: usize, coordinate: f64) -> ([usize; 2], f64) {
        let lines = &self.lines[axis];
        let cell = lines[..lines.len() - 1].partition_point(|&line| line <= coordinate).saturating_sub(1);
        if self.array.is_of_cells || lines.len() == 1 {
            return ([cell; 2], 0.0);
        }
        ([cell, cell + 1], ((coordinate - lines[cell]) / (lines[cell + 1] - lines[cell])).clamp(0.0, 1.0))
    }

    fn value(&self, x: usize, y: usize, z: usize) -> f64 {
        self.array.values[(z * self.count(1) + y) * self.count(0) + x]
    }

    fn domain(&self) -> Aabb {
        let spans = [0, 1, 2].map(|axis| self.span(axis));
        Aabb { min: spans.map(|span| span[0]).into(), max: spans.map(|span| span[1]).into() }
    }
}

impl Leaf for GridField {
    fn at(&self, point: Vec3) -> f64 {
        if self.domain().intersection(&Aabb { min: point, max: point }).is_empty() {
            return f64::NAN;
        }
        let [(xs, across), (ys, deep), (zs, up)] = [0, 1, 2].map(|axis| self.around(axis, point[axis]));
        let mix = |[a, b]: [f64; 2], share: f64| a + (b - a) * share;
        mix(zs.map(|z| mix(ys.map(|y| mix(xs.map(|x| self.value(x, y, z)), across)), deep)), up)
    }

    fn over(&self, aabb: &Aabb) -> Interval {
        let within = self.domain().intersection(aabb);
        if within.is_empty() {
            return Interval::UNDEFINED;
        }
        let [xs, ys, zs] = [0, 1, 2]
            .map(|axis| self.around(axis, within.min[axis]).0[0]..self.around(axis, within.max[axis]).0[1] + 1);
        let mut range = if xs.len() * ys.len() * zs.len() > MOST_VISITS {
            self.array.range
        } else if !self.array.is_of_cells && xs.len().max(ys.len()).max(zs.len()) <= 2 {
            // Within one cell the extremes are at the box's corners.
            Interval::spanning(within.corners().map(|corner| self.at(corner)))
        } else {
            let rows = zs.flat_map(|z| ys.clone().map(move |y| (y, z)));
            Interval::spanning(rows.flat_map(|(y, z)| xs.clone().map(move |x| self.value(x, y, z))))
        };
        range.maybe_undefined |= within != *aabb;
        if self.array.is_of_cells { range } else { with_rounding(range) }
    }

    fn step(&self) -> f64 {
        let first_steps = self.lines.iter().filter_map(|lines| Some(lines.get(1)? - lines[0]));
        1e-3 * first_steps.reduce(f64::min).unwrap_or(1.0)
    }

    fn interval_cost(&self) -> usize {
        50
    }
}
