//! The `f32` SIMD evaluator, for grids on a plane and for lists of points.
//!
//! On a grid, a step that depends on only the column or only the row is computed once for it, in
//! `f64`. That saves most of the work, and keeps `x - 1000.001` accurate far from the origin.

use std::ops::Range;

use super::graph::Op;
use super::lanes::{self, Lanes, WIDTH};
use super::{Aabb, Tape, Vec3};

/// Points in a list are evaluated this many at a time, so that the registers stay in the cache.
const CHUNK: usize = 256;
/// A grid finer than this share of its coordinates is beyond `f32`, and is evaluated in `f64`.
const FINEST_F32_STEP: f64 = 1e-5;

const BY_COLUMN: u8 = 1;
const BY_ROW: u8 = 2;
const BY_BOTH: u8 = BY_COLUMN | BY_ROW;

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

impl PlaneGrid {
    pub fn point(&self, column: usize, row: usize) -> Vec3 {
        self.origin + self.column_step * column as f64 + self.row_step * row as f64
    }

    pub fn bounds(&self, tile: &Tile) -> Aabb {
        let rows = [tile.rows.start, tile.rows.end - 1];
        let columns = [tile.columns.start, tile.columns.end - 1];
        Aabb::around(columns.into_iter().flat_map(|column| rows.map(|row| self.point(column, row))))
    }

    fn varies(&self, axis: usize) -> u8 {
        u8::from(self.column_step[axis] != 0.0) * BY_COLUMN + u8::from(self.row_step[axis] != 0.0) * BY_ROW
    }
}

/// Working memory for batch evaluation. Keep one for each thread and reuse it.
#[derive(Default)]
pub(crate) struct Batch {
    registers: Vec<Vec<Lanes>>,
    register_of: Vec<usize>,
    varies: Vec<u8>,
    scalars: Vec<f64>,
}

/// The outputs of a tape for one run of points.
pub(crate) struct Values<'a> {
    batch: &'a Batch,
    tape: &'a Tape,
    count: usize,
}

impl<'a> Values<'a> {
    pub fn output(&self, index: usize) -> &'a [f32] {
        &self.batch.values(self.tape.outputs[index])[..self.count]
    }
}

impl Batch {
    /// Calls `visit` with each row of the tile and the outputs along it.
    pub fn rows(&mut self, tape: &Tape, grid: &PlaneGrid, tile: &Tile, mut visit: impl FnMut(usize, Values)) {
        let count = tile.columns.len();
        self.prepare(tape, count, |axis| grid.varies(axis));
        let finest = grid.column_step.norm().min(grid.row_step.norm());
        let needs_f64 = finest < FINEST_F32_STEP * grid.bounds(tile).magnitude();
        let steps_of =
            |kind: u8| -> Vec<usize> { (0..self.varies.len()).filter(|&step| self.varies[step] == kind).collect() };
        let [fixed, by_column, by_row, by_both] = [0, BY_COLUMN, BY_ROW, BY_BOTH].map(steps_of);

        self.run_and_spread(tape, &fixed, grid.origin);
        if !by_column.is_empty() {
            // Spare lanes repeat the last column, so that leftovers never change which path a group takes.
            let columns = (0..count.next_multiple_of(WIDTH)).map(|index| tile.columns.start + index.min(count - 1));
            self.run_each(tape, &by_column, columns.map(|column| grid.point(column, 0)));
        }
        let per_point: Vec<usize> =
            if needs_f64 { by_column.iter().chain(&by_both).copied().collect() } else { vec![] };
        for row in tile.rows.clone() {
            self.run_and_spread(tape, &by_row, grid.point(0, row));
            let point = |index: usize| grid.point(tile.columns.start + index, row);
            if needs_f64 {
                self.run_each(tape, &per_point, (0..count).map(point));
            } else {
                self.run_lanes(tape, by_both.iter().copied(), count, point);
            }
            visit(row, Values { batch: self, tape, count });
        }
    }

    /// Calls `visit` with successive ranges of the points and the outputs there.
    pub fn points(&mut self, tape: &Tape, points: &[Vec3], mut visit: impl FnMut(Range<usize>, Values)) {
        self.prepare(tape, points.len().min(CHUNK), |_| BY_BOTH);
        let (varying, fixed): (Vec<usize>, Vec<usize>) =
            (0..tape.steps.len()).partition(|&step| self.varies[step] != 0);
        self.run_and_spread(tape, &fixed, Vec3::zeros());
        for (chunk, start) in points.chunks(CHUNK).zip((0..).step_by(CHUNK)) {
            self.run_lanes(tape, varying.iter().copied(), chunk.len(), |index| chunk[index]);
            visit(start..start + chunk.len(), Values { batch: self, tape, count: chunk.len() });
        }
    }

    /// Sorts the steps by what they vary with, and gives a register to each one that is needed as
    /// a row. Steps that vary both ways hand theirs on after their last use.
    fn prepare(&mut self, tape: &Tape, count: usize, axis_varies: impl Fn(usize) -> u8) {
        const NEVER: usize = 0;
        const AT_THE_END: usize = usize::MAX;
        self.varies.clear();
        let mut last_read = vec![NEVER; tape.steps.len()];
        for (index, &step) in tape.steps.iter().enumerate() {
            let mut varies = if let Op::Axis(axis) = step { axis_varies(axis as usize) } else { 0 };
            step.for_each_operand(|operand| varies |= self.varies[operand as usize]);
            if varies == BY_BOTH {
                step.for_each_operand(|operand| last_read[operand as usize] = index);
            }
            self.varies.push(varies);
        }
        for &output in &tape.outputs {
            last_read[output as usize] = AT_THE_END;
        }

        self.register_of.clear();
        let (mut used, mut free) = (0, Vec::new());
        for (index, &step) in tape.steps.iter().enumerate() {
            if last_read[index] == NEVER {
                self.register_of.push(usize::MAX);
                continue;
            }
            let recycled = if self.varies[index] == BY_BOTH { free.pop() } else { None };
            self.register_of.push(recycled.unwrap_or(used));
            used += usize::from(recycled.is_none());
            step.for_each_operand(|operand| {
                let operand = operand as usize;
                if last_read[operand] == index && self.varies[operand] == BY_BOTH {
                    free.push(self.register_of[operand]);
                    last_read[operand] = AT_THE_END;
                }
            });
        }
        self.registers.resize_with(used.max(self.registers.len()), Vec::new);
        for register in &mut self.registers[..used] {
            register.resize(count.div_ceil(WIDTH), Lanes::ZERO);
        }
        self.scalars.resize(tape.steps.len(), 0.0);
    }

    fn values(&self, step: u32) -> &[f32] {
        bytemuck::cast_slice(&self.registers[self.register_of[step as usize]])
    }

    fn run_scalar(&mut self, tape: &Tape, step: usize, point: Vec3) -> (f32, Option<&mut Vec<Lanes>>) {
        let value = tape.apply(tape.steps[step].map(|operand| self.scalars[operand as usize]), point);
        self.scalars[step] = value;
        (value as f32, self.registers.get_mut(self.register_of[step]))
    }

    /// Runs steps that have one value for the whole row.
    fn run_and_spread(&mut self, tape: &Tape, steps: &[usize], point: Vec3) {
        for &step in steps {
            if let (value, Some(register)) = self.run_scalar(tape, step, point) {
                register.fill(Lanes::splat(value));
            }
        }
    }

    /// Runs steps in `f64` for each point of a row.
    fn run_each(&mut self, tape: &Tape, steps: &[usize], points: impl Iterator<Item = Vec3>) {
        for (index, point) in points.enumerate() {
            for &step in steps {
                if let (value, Some(register)) = self.run_scalar(tape, step, point) {
                    register[index / WIDTH].as_mut_array()[index % WIDTH] = value;
                }
            }
        }
    }

    fn run_lanes(
        &mut self,
        tape: &Tape,
        steps: impl Iterator<Item = usize>,
        count: usize,
        point: impl Fn(usize) -> Vec3,
    ) {
        for step in steps {
            let mut out = std::mem::take(&mut self.registers[self.register_of[step]]);
            let pad = |out: &mut [Lanes]| {
                let values: &mut [f32] = bytemuck::cast_slice_mut(out);
                let last = values[count - 1];
                values[count..].fill(last);
            };
            let row = |operand: u32| self.registers[self.register_of[operand as usize]].as_slice();
            match tape.steps[step] {
                Op::Constant(bits) => out.fill(Lanes::splat(f64::from_bits(bits) as f32)),
                Op::Axis(axis) => {
                    let values: &mut [f32] = bytemuck::cast_slice_mut(&mut out);
                    for (index, value) in values[..count].iter_mut().enumerate() {
                        *value = point(index)[axis as usize] as f32;
                    }
                    pad(&mut out);
                }
                Op::Unary(op, a) => lanes::unary(op, row(a), &mut out),
                Op::Binary(op, a, b) => lanes::binary(op, row(a), row(b), &mut out),
                Op::Select(condition, a, b) => lanes::select(row(condition), row(a), row(b), &mut out),
                Op::Leaf(leaf, point) => {
                    let values: &mut [f32] = bytemuck::cast_slice_mut(&mut out);
                    let point = point.map(|coordinate| &self.values(coordinate)[..count]);
                    tape.leaves[leaf as usize].fill(point, &mut values[..count]);
                    pad(&mut out);
                }
            }
            self.registers[self.register_of[step]] = out;
        }
    }
}
