//! The `f32` SIMD evaluator, for blocks of a grid and for lists of points.

use std::ops::Range;

use super::bundles::Bundles;
use super::graph::Op;
use super::lanes::{self, Lanes, WIDTH};
use super::plan::{BY_COLUMN, BY_LAYER, BY_POINT, BY_ROW, Plan, Task};
use super::{Binary, Block, SpaceGrid, Tape, Unary, Vec3};

/// Points in a list are evaluated this many at a time, so that the registers stay in the cache.
const CHUNK: usize = 256;
/// A grid finer than this share of its coordinates is beyond `f32`, and is evaluated in `f64`.
const FINEST_F32_STEP: f64 = 1e-5;

/// Working memory for batch evaluation. Keep one for each thread and reuse it.
#[derive(Default)]
pub(crate) struct Batch {
    plan: Plan,
    layout: PaddedLayer,
    registers: Vec<Vec<Lanes>>,
    /// The values of the thin steps (see `plan`), end to end, and where each step's begin.
    thin: Vec<f64>,
    starts: Vec<usize>,
    bundles: Bundles,
    /// Where the layer in hand starts in its bundles.
    first_column: usize,
    layer: usize,
}

/// Rows are padded to whole lanes by repeating their last point.
#[derive(Clone, Copy, Default)]
struct PaddedLayer {
    columns: usize,
    stride: usize,
    rows: usize,
}

impl PaddedLayer {
    fn count(self, varies: u8) -> usize {
        (if varies & BY_COLUMN == 0 { 1 } else { self.stride }) * (if varies & BY_ROW == 0 { 1 } else { self.rows })
    }
}

/// The outputs of a tape for some points.
#[derive(Clone)]
pub(crate) struct Values<'a> {
    batch: &'a Batch,
    tape: &'a Tape,
    points: Range<usize>,
}

impl<'a> Values<'a> {
    pub fn output(&self, index: usize) -> &'a [f32] {
        &bytemuck::cast_slice(self.batch.lanes(self.tape.outputs[index]))[self.points.clone()]
    }

    /// In a layer, how far apart the rows' first values are.
    pub fn stride(&self) -> usize {
        self.batch.layout.stride
    }

    /// An output with its padding.
    pub fn lanes(&self, index: usize) -> &'a [Lanes] {
        self.batch.lanes(self.tape.outputs[index])
    }
}

impl Batch {
    /// Calls `visit` with each layer of a block and the outputs on it. A layer should have about a
    /// thousand points, so that the registers stay in the cache.
    pub fn layers(&mut self, tape: &Tape, grid: &SpaceGrid, block: &Block, mut visit: impl FnMut(usize, Values)) {
        let [columns, rows, layers] = block;
        let steps = grid.steps();
        let varies = |axis: usize| {
            steps.iter().zip([BY_COLUMN, BY_ROW, BY_LAYER]).map(|(step, by)| u8::from(step[axis] != 0.0) * by).sum()
        };
        let needs_f64 = steps[0].norm().min(steps[1].norm()) < FINEST_F32_STEP * grid.bounds(block).magnitude();
        self.prepare(tape, [columns.len(), rows.len()], [0, 1, 2].map(varies), needs_f64);
        if !tape.leaves.is_empty() && !needs_f64 {
            let wide = (0..tape.steps.len()).filter(|&step| self.plan.varies[step] & BY_POINT == BY_POINT);
            wide.for_each(|step| self.bundles.prepare(tape, step, grid, block));
        }
        for layer in layers.clone() {
            (self.first_column, self.layer) = (columns.start, layer - layers.start);
            let point = |column: usize, row: usize| grid.point([columns.start + column, rows.start + row, layer]);
            self.run(tape, layer == layers.start, &point);
            visit(layer, Values { batch: self, tape, points: 0..self.layout.count(BY_POINT) });
        }
    }

    /// Calls `visit` with successive ranges of the points and the outputs there.
    pub fn points(&mut self, tape: &Tape, points: &[Vec3], mut visit: impl FnMut(Range<usize>, Values)) {
        for (chunk, start) in points.chunks(CHUNK).zip((0..).step_by(CHUNK)) {
            let is_new = start == 0 || chunk.len() < CHUNK;
            if is_new {
                self.prepare(tape, [chunk.len(), 1], [BY_POINT | BY_LAYER; 3], false);
            }
            self.run(tape, is_new, &|column, _| chunk[column]);
            visit(start..start + chunk.len(), Values { batch: self, tape, points: 0..chunk.len() });
        }
    }

    fn prepare(&mut self, tape: &Tape, [columns, rows]: [usize; 2], axes_vary: [u8; 3], all_thin: bool) {
        self.plan.make(tape, axes_vary, all_thin);
        self.bundles.clear_steps();
        self.layout = PaddedLayer { columns, stride: columns.next_multiple_of(WIDTH), rows };
        let used = self.plan.register_count;
        self.registers.resize_with(used.max(self.registers.len()), Vec::new);
        for register in &mut self.registers[..used] {
            register.resize(self.layout.count(BY_POINT) / WIDTH, Lanes::ZERO);
        }
        self.starts.clear();
        let mut end = 0;
        for &varies in &self.plan.varies {
            self.starts.push(end);
            end += if all_thin || varies & BY_POINT != BY_POINT { self.layout.count(varies) } else { 0 };
        }
        self.thin.resize(end.max(self.thin.len()), 0.0);
    }

    fn lanes(&self, step: u32) -> &[Lanes] {
        &self.registers[self.plan.register[step as usize] as usize]
    }

    fn run(&mut self, tape: &Tape, is_first: bool, point: &dyn Fn(usize, usize) -> Vec3) {
        let once = self.plan.once.len();
        for index in if is_first { 0 } else { once }..once + self.plan.each_layer.len() {
            match *self.plan.once.get(index).unwrap_or_else(|| &self.plan.each_layer[index - once]) {
                Task::Thin(step) => self.run_thin(tape, step as usize, point),
                task @ (Task::Spread(step) | Task::Wide(step)) => {
                    let register = self.plan.register[step as usize] as usize;
                    let mut out = std::mem::take(&mut self.registers[register]);
                    match task {
                        Task::Spread(_) => self.spread(step as usize, &mut out),
                        _ => self.run_wide(tape, step as usize, point, &mut out),
                    }
                    self.registers[register] = out;
                }
            }
        }
    }

    fn run_thin(&mut self, tape: &Tape, step: usize, point: &dyn Fn(usize, usize) -> Vec3) {
        let PaddedLayer { columns, stride, .. } = self.layout;
        let varies = &self.plan.varies;
        let (before, after) = self.thin.split_at_mut(self.starts[step]);
        let out = &mut after[..self.layout.count(varies[step])];
        let operand = |operand: u32| {
            let varies = varies[operand as usize];
            (&before[self.starts[operand as usize]..][..self.layout.count(varies)], varies)
        };
        let is_line = varies[step] & BY_POINT != BY_POINT;
        match tape.steps[step].map(operand) {
            Op::Constant(bits) => out.fill(f64::from_bits(bits)),
            Op::Unary(Unary::Square, (a, _)) => lanes::zip(a, a, out, |a, _| a * a),
            Op::Unary(op, (a, _)) => out.iter_mut().zip(a).for_each(|(out, &a)| *out = op.apply(a)),
            Op::Binary(Binary::Add, (a, _), (b, _)) if is_line => lanes::zip(a, b, out, |a, b| a + b),
            Op::Binary(Binary::Sub, (a, _), (b, _)) if is_line => lanes::zip(a, b, out, |a, b| a - b),
            Op::Binary(Binary::Mul, (a, _), (b, _)) if is_line => lanes::zip(a, b, out, |a, b| a * b),
            Op::Binary(Binary::Min, (a, _), (b, _)) if is_line => lanes::zip(a, b, out, |a, b| Binary::Min.apply(a, b)),
            Op::Binary(Binary::Max, (a, _), (b, _)) if is_line => lanes::zip(a, b, out, |a, b| Binary::Max.apply(a, b)),
            Op::Binary(op, (a, _), (b, _)) if is_line => lanes::zip(a, b, out, |a, b| op.apply(a, b)),
            op => {
                let width = if varies[step] & BY_COLUMN == 0 { 1 } else { stride };
                for (row, out) in out.chunks_mut(width).enumerate() {
                    for (column, out) in out.iter_mut().enumerate() {
                        let here = |(values, varies): (&[f64], u8)| match varies & BY_POINT {
                            0 => values[0],
                            BY_COLUMN => values[column],
                            BY_ROW => values[row],
                            _ => values[row * stride + column],
                        };
                        *out = match op {
                            Op::Axis(axis) => point(column.min(columns - 1), row)[axis as usize],
                            _ => tape.apply(op.map(here), Vec3::zeros()),
                        };
                    }
                }
            }
        }
    }

    /// Copies a thin step's `f64` values to every point of an `f32` register.
    fn spread(&self, step: usize, out: &mut [Lanes]) {
        let varies = self.plan.varies[step];
        let values = &self.thin[self.starts[step]..][..self.layout.count(varies)];
        if varies & BY_COLUMN == 0 {
            let rows = out.chunks_exact_mut(out.len() / values.len());
            return rows.zip(values).for_each(|(row, &value)| row.fill(Lanes::splat(value as f32)));
        }
        let first = &mut out[..values.len() / WIDTH];
        bytemuck::cast_slice_mut(first).iter_mut().zip(values).for_each(|(out, &value)| *out = value as f32);
        let mut filled = first.len();
        while filled < out.len() {
            out.copy_within(..filled.min(out.len() - filled), filled);
            filled *= 2;
        }
    }

    fn run_wide(&self, tape: &Tape, step: usize, point: &dyn Fn(usize, usize) -> Vec3, out: &mut [Lanes]) {
        let PaddedLayer { columns, stride, .. } = self.layout;
        let mut by_rows = |fill: &dyn Fn(usize, &mut [f32])| {
            for (row, values) in bytemuck::cast_slice_mut(out).chunks_mut(stride).enumerate() {
                let (values, padding) = values.split_at_mut(columns);
                fill(row, values);
                padding.fill(values[columns - 1]);
            }
        };
        match tape.steps[step] {
            Op::Constant(_) => unreachable!("a constant is thin"),
            Op::Axis(axis) => by_rows(&|row, values| {
                values
                    .iter_mut()
                    .zip(0..)
                    .for_each(|(value, column)| *value = point(column, row)[axis as usize] as f32);
            }),
            Op::Leaf(leaf, at) => match self.bundles.of_step(step) {
                Some(bundle) => by_rows(&|row, values| bundle.fill([self.first_column, row, self.layer], values)),
                None => by_rows(&|row, values| {
                    let along = |step: u32| &bytemuck::cast_slice(self.lanes(step))[row * stride..][..columns];
                    tape.leaves[leaf as usize].fill(at.map(along), values);
                }),
            },
            Op::Unary(op, a) => lanes::unary(op, self.lanes(a), out),
            Op::Binary(op, a, b) => {
                let scalars = [a, b].map(|operand| {
                    self.plan.is_scalar(operand).then(|| Lanes::splat(self.thin[self.starts[operand as usize]] as f32))
                });
                let side = |side: usize| {
                    if scalars[side].is_some() { scalars[side].as_slice() } else { self.lanes([a, b][side]) }
                };
                lanes::binary(op, side(0), side(1), out);
            }
            Op::Select(condition, a, b) => lanes::select(self.lanes(condition), self.lanes(a), self.lanes(b), out),
        }
    }
}
