//! Masks the pixels of a placed map, and averages the rest over its cells.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::channels::Plane;
use super::position::{Geometry, Position};
use super::rim;
use crate::base::error::Result;
use crate::field::Vec3;
use crate::measure::cell::PixelMask;
use crate::measure::cells::readings::AveragedCell;
use crate::measure::cells::sums::{Means, Sums};
use crate::measure::cells::totals::Totals;
use crate::measure::cells::{MAX_CELLS, too_many_cells};
use crate::measure::in_part::InPart;
use crate::measure::{Cell, CellGrid, CellReport, Filling};
use crate::part::Part;

/// A pixel whose centre is this share of a pixel short of a wall is on it.
const SLACK: f64 = 1e-6;
/// Files round the size of a pixel, so one that is this much larger than a cell is as large.
const ROUNDED: f64 = 1.001;

/// Rows are counted from the bottom here.
struct Map<'a> {
    part: &'a Part,
    planes: &'a [Plane],
    totals: &'a Totals,
    position: &'a Position,
    columns: usize,
    rows: usize,
    size: f64,
    walls: [Vec<f64>; 2],
    /// The first column of each cell and then the number of columns, and the same for rows.
    starts: [Vec<usize>; 2],
    nudge: f64,
}

#[derive(Clone)]
struct Tally {
    sums: Sums,
    outside: u32,
    solid_outside: u32,
    low_total: u32,
    blank: u32,
}

/// A cell, before there is a grid for it to be in.
struct Averaged {
    index: [u32; 3],
    /// `None` if it is not in the part.
    at: Option<Vec3>,
    means: Means,
    pixels: u32,
    /// As in [`Tally`].
    outside: u32,
    solid_outside: u32,
    low_total: u32,
    blank: u32,
}

/// The cells that have a pixel in the part, row by row from the bottom.
pub(super) fn cells(
    planes: &[Plane],
    geometry: &Geometry,
    position: &Position,
    size: f64,
    totals: &Totals,
    part: &Part,
) -> Result<(Vec<AveragedCell>, CellReport)> {
    let &Position { frame, pixel, .. } = position;
    let shape = [geometry.columns, geometry.rows];
    let walls = [0, 1].map(|axis| CellGrid::walls_over(shape[axis] as f64 * pixel[axis], size.max(pixel[axis])));
    if (walls[0].len() - 1).saturating_mul(walls[1].len() - 1) > MAX_CELLS {
        return Err(too_many_cells());
    }
    let size = pixel.into_iter().filter(|&side| side > size * ROUNDED).fold(size, f64::max);
    let start = |axis: usize, wall: f64| ((wall / pixel[axis] - 0.5 - SLACK).ceil() as usize).min(shape[axis]);
    let starts = [0, 1].map(|axis| walls[axis].iter().map(|&wall| start(axis, wall)).collect());
    let in_part = InPart::new(part, pixel[0].min(pixel[1]));
    let [across, up] = [0, 1].map(|axis| frame.axes[axis] * pixel[axis]);
    let mut is_read = in_part.grid(frame.origin + (across + up) / 2.0, across, up, shape);
    let map = Map {
        part,
        planes,
        totals,
        position,
        columns: shape[0],
        rows: shape[1],
        size,
        walls,
        starts,
        nudge: in_part.nudge(),
    };

    if totals.min_total.is_some() {
        let cell = |axis: usize, pixel: usize| map.starts[axis].partition_point(|&start| start <= pixel);
        let total = |column: usize, row: usize| map.total(column, row);
        rim::leave_out(&mut is_read, map.columns, total, |column, row| [cell(0, column), cell(1, row)]);
    }
    let mut rest = &mut is_read[..];
    let heights = map.starts[1].windows(2).map(|pair| pair[1] - pair[0]);
    let bands: Vec<&mut [bool]> = heights.filter_map(|rows| rest.split_off_mut(..rows * map.columns)).collect();
    let bands: Vec<Vec<Averaged>> =
        bands.into_par_iter().enumerate().map(|(band, mask)| map.band(band, mask)).collect();

    let Map { walls: [across, up], starts, .. } = map;
    let grid = Arc::new(CellGrid {
        origin: frame.origin,
        axes: frame.axes,
        walls: [across, up, vec![0.0; 2]],
        size,
        filling: Filling::Pixels(PixelMask { pixel, starts, is_read }),
    });
    let mut report = CellReport {
        size,
        pixel: Some(pixel),
        shape: Some(shape),
        pixels: (shape[0] * shape[1]) as u64,
        min_total: totals.min_total,
        ..CellReport::default()
    };
    let mut cells = Vec::new();
    for Averaged { index, at, means, pixels, outside, solid_outside, low_total, blank } in bands.into_iter().flatten() {
        report.outside += u64::from(outside);
        report.solid_outside += u64::from(solid_outside);
        let Some(at) = at else {
            // What `f32` took for the part is not in it.
            report.outside += u64::from(pixels + low_total + blank);
            report.solid_outside += u64::from(pixels);
            continue;
        };
        let cell = Cell { grid: grid.clone(), index, pixels, masked: low_total + blank, outside };
        report.low_total += u64::from(low_total);
        report.blank += u64::from(blank);
        report.mostly_masked += usize::from(cell.is_mostly_masked());
        cells.push(AveragedCell { cell, at, line: grid.number(index) as u32 + 1, means });
    }
    Ok((cells, report))
}

impl Map<'_> {
    fn values<'a>(&self, plane: &'a Plane, row: usize) -> &'a [f32] {
        &plane.values[(self.rows - 1 - row) * self.columns..][..self.columns]
    }

    fn total(&self, column: usize, row: usize) -> f64 {
        let weighted = self.planes.iter().zip(&self.totals.weights);
        weighted.map(|(plane, weight)| weight * plane.factor * f64::from(self.values(plane, row)[column])).sum()
    }

    fn range(&self, axis: usize, cell: usize) -> Range<usize> {
        self.starts[axis][cell]..self.starts[axis][cell + 1]
    }

    /// One row of cells. The mask says which of their pixels are in the part, and afterwards which were read.
    fn band(&self, band: usize, mask: &mut [bool]) -> Vec<Averaged> {
        let is_inside = mask.to_vec();
        let empty = Tally { sums: Sums::new(self.planes.len()), outside: 0, solid_outside: 0, low_total: 0, blank: 0 };
        let mut tallies = vec![empty; self.walls[0].len() - 1];
        let mut totals = vec![0.0; self.columns];
        for (above, (row, mask)) in self.range(1, band).zip(mask.chunks_mut(self.columns)).enumerate() {
            totals.fill(0.0);
            for (plane, weight) in self.planes.iter().zip(&self.totals.weights) {
                let weight = (weight * plane.factor) as f32;
                totals.iter_mut().zip(self.values(plane, row)).for_each(|(total, value)| *total += weight * value);
            }
            for (cell, tally) in tallies.iter_mut().enumerate() {
                let columns = self.range(0, cell);
                self.mask(&mut mask[columns.clone()], &totals[columns.clone()], tally);
                self.add(&mask[columns.clone()], [columns.start, row], above, &mut tally.sums);
            }
        }
        // Where pores are meant, they belong to the nominal mean although they are masked.
        if self.part.names_void() {
            mask.copy_from_slice(&is_inside);
        }
        let averaged = |(cell, tally): (usize, Tally)| {
            let Tally { sums, outside, solid_outside, low_total, blank } = tally;
            let is_in_part = sums.count() + low_total + blank > 0;
            let at = is_in_part.then(|| self.place([cell, band], outside == 0, &is_inside)).flatten();
            let index = [cell as u32, band as u32, 0];
            Averaged { index, at, means: sums.means(), pixels: sums.count(), outside, solid_outside, low_total, blank }
        };
        tallies.into_iter().enumerate().map(averaged).collect()
    }

    /// A pixel with no value in any one channel has no total.
    fn mask(&self, mask: &mut [bool], totals: &[f32], tally: &mut Tally) {
        let [least_kept, least_solid] = [self.totals.least_kept, self.totals.least_solid].map(|it| it as f32);
        for (is_read, &total) in mask.iter_mut().zip(totals) {
            let is_low = total.is_finite() && total < least_kept;
            tally.outside += u32::from(!*is_read);
            tally.solid_outside += u32::from(!*is_read && total >= least_solid);
            tally.blank += u32::from(*is_read && !total.is_finite());
            tally.low_total += u32::from(*is_read && is_low);
            *is_read &= total.is_finite() && !is_low;
        }
    }

    /// The pixels of one row of a cell, which start at this column and row, so many rows above the cell's first.
    fn add(&self, mask: &[bool], [column, row]: [usize; 2], above: usize, sums: &mut Sums) {
        let [width, height] = self.position.pixel.map(|side| side / self.size);
        let mut start = 0;
        for run in mask.chunk_by(|a, b| a == b) {
            let columns = column + start..column + start + run.len();
            if run[0] {
                let channels =
                    self.planes.iter().map(|plane| (&self.values(plane, row)[columns.clone()], plane.factor));
                sums.add_run([start as f64 * width, above as f64 * height], width, run.len(), channels);
            }
            start += run.len();
        }
    }

    /// A point of the part for the cell's reading: its centre, or else the middle of its pixels in the part, or else the
    /// nearest of those.
    fn place(&self, cell: [usize; 2], is_whole: bool, is_inside: &[bool]) -> Option<Vec3> {
        let Position { frame, pixel, .. } = self.position;
        let on_part = |local: Vec3| {
            let sides = [0.0, self.nudge, -self.nudge].map(|by| frame.place(local + Vec3::z() * by));
            sides.into_iter().find(|&side| !self.part.locate(side).is_empty())
        };
        let middle = |axis: usize| self.walls[axis][cell[axis]].midpoint(self.walls[axis][cell[axis] + 1]);
        if let Some(centre) = is_whole.then(|| on_part(Vec3::new(middle(0), middle(1), 0.0))).flatten() {
            return Some(centre);
        }
        let mut centres = Vec::new();
        for (row, is_inside) in self.range(1, cell[1]).zip(is_inside.chunks(self.columns)) {
            let columns = self.range(0, cell[0]).filter(|&column| is_inside[column]);
            centres
                .extend(columns.map(|it| Vec3::new((it as f64 + 0.5) * pixel[0], (row as f64 + 0.5) * pixel[1], 0.0)));
        }
        let mean = centres.iter().sum::<Vec3>() / centres.len() as f64;
        on_part(mean).or_else(|| {
            centres.sort_by(|a, b| (a - mean).norm_squared().total_cmp(&(b - mean).norm_squared()));
            centres.into_iter().find_map(on_part)
        })
    }
}
