//! Fills a grid with Fidget as its own renderers do: intervals and shorter tapes by tile, then slices.

use fidget_core::eval::Function;
use fidget_core::render::RenderHandle;
use fidget_core::shape::{Shape, ShapeBulkEval, ShapeTracingEval};
use fidget_core::types::Interval;

use crate::Outcome;

pub struct Grid {
    pub origin: [f32; 3],
    pub voxel: f32,
    pub side: usize,
}

struct Filler<'a, F: Function> {
    grid: &'a Grid,
    /// 0 inside and 1 outside, in the order of Transect's layers.
    voxels: &'a mut [u8],
    intervals: ShapeTracingEval<F::IntervalEval>,
    slices: ShapeBulkEval<F::FloatSliceEval>,
    workspace: F::Workspace,
    shapes: Vec<F::Storage>,
    tapes: Vec<F::TapeStorage>,
    points: [Vec<f32>; 3],
}

/// `tiles` are the sides of the tiles, from the largest.
pub fn fill<F: Function>(shape: Shape<F>, grid: &Grid, tiles: &[usize], voxels: &mut [u8]) -> Outcome {
    let mut filler = Filler::<F> {
        grid,
        voxels,
        intervals: Shape::<F>::new_interval_eval(),
        slices: Shape::<F>::new_float_slice_eval(),
        workspace: Default::default(),
        shapes: Vec::new(),
        tapes: Vec::new(),
        points: Default::default(),
    };
    filler.divide(&mut RenderHandle::new(shape), [0; 3], [grid.side; 3], tiles)
}

impl<F: Function> Filler<'_, F> {
    fn at(&self, axis: usize, index: usize) -> f32 {
        self.grid.origin[axis] + (index as f32 + 0.5) * self.grid.voxel
    }

    fn rows(&mut self, low: [usize; 3], high: [usize; 3], mut write: impl FnMut(&mut [u8])) {
        let side = self.grid.side;
        for (z, y) in (low[2]..high[2]).flat_map(|z| (low[1]..high[1]).map(move |y| (z, y))) {
            write(&mut self.voxels[(z * side + side - 1 - y) * side..][low[0]..high[0]]);
        }
    }

    fn divide(&mut self, shape: &mut RenderHandle<F>, low: [usize; 3], high: [usize; 3], tiles: &[usize]) -> Outcome {
        let [tile, smaller @ ..] = tiles else { return self.evaluate(shape, low, high) };
        let starts = |axis: usize| (low[axis]..high[axis]).step_by(*tile);
        for corner in starts(2).flat_map(|z| starts(1).flat_map(move |y| starts(0).map(move |x| [x, y, z]))) {
            let end = [0, 1, 2].map(|axis| high[axis].min(corner[axis] + tile));
            let [x, y, z] =
                [0, 1, 2].map(|axis| Interval::new(self.at(axis, corner[axis]), self.at(axis, end[axis] - 1)));
            let (range, trace) = self.intervals.eval(shape.i_tape(&mut self.tapes), x, y, z)?;
            if range.lower() > 0.0 || range.upper() < 0.0 {
                self.rows(corner, end, |row| row.fill(u8::from(range.lower() > 0.0)));
            } else if let Some(trace) = trace {
                let shorter = shape.simplify(trace, &mut self.workspace, &mut self.shapes, &mut self.tapes);
                self.divide(shorter, corner, end, smaller)?;
            } else {
                self.divide(shape, corner, end, smaller)?;
            }
        }
        Ok(())
    }

    fn evaluate(&mut self, shape: &mut RenderHandle<F>, low: [usize; 3], high: [usize; 3]) -> Outcome {
        let mut points = std::mem::take(&mut self.points);
        points.iter_mut().for_each(Vec::clear);
        let width = high[0] - low[0];
        for (z, y) in (low[2]..high[2]).flat_map(|z| (low[1]..high[1]).map(move |y| (z, y))) {
            points[0].extend((low[0]..high[0]).map(|x| self.at(0, x)));
            points[1].extend(std::iter::repeat_n(self.at(1, y), width));
            points[2].extend(std::iter::repeat_n(self.at(2, z), width));
        }
        let levels = self.slices.eval(shape.f_tape(&mut self.tapes), &points[0], &points[1], &points[2])?;
        let (side, mut rows) = (self.grid.side, levels.chunks(width));
        for (z, y) in (low[2]..high[2]).flat_map(|z| (low[1]..high[1]).map(move |y| (z, y))) {
            let row = &mut self.voxels[(z * side + side - 1 - y) * side..][low[0]..high[0]];
            row.iter_mut()
                .zip(rows.next().unwrap_or_default())
                .for_each(|(voxel, &level)| *voxel = u8::from(level > 0.0));
        }
        self.points = points;
        Ok(())
    }
}
