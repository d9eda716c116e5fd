//! The order in which a batch runs a tape's steps, and where it keeps their values.
//!
//! A step is *thin* if it does not vary with both the column and the row. Thin steps are computed in
//! `f64`, once for each column or row. That saves most of the work, and keeps `x - 1000.001` accurate
//! far from the origin. The others are *wide*: they are computed in `f32` for every point of a layer,
//! and only for the first layer if they are the same in all.

use super::Tape;
use super::graph::Op;

pub(super) const BY_COLUMN: u8 = 1;
pub(super) const BY_ROW: u8 = 2;
pub(super) const BY_POINT: u8 = BY_COLUMN | BY_ROW;
pub(super) const BY_LAYER: u8 = 4;

/// A longer tape keeps no registers from layer to layer, because they would not fit in the cache.
const MOST_STEPS_KEPT: usize = 400;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) enum Task {
    Thin(u32),
    /// Copies a thin step's values to every point of its register.
    Spread(u32),
    Wide(u32),
}

#[derive(Default)]
pub(super) struct Plan {
    pub once: Vec<Task>,
    pub each_layer: Vec<Task>,
    /// For each step, the `BY_…` bits of what it varies with.
    pub varies: Vec<u8>,
    /// For each step, the register that holds it.
    pub register: Vec<u32>,
    /// For each step, the last wide step that reads it, after which its register is free.
    last_read: Vec<u32>,
    pub register_count: usize,
    free: Vec<u32>,
}

impl Plan {
    /// With `all_thin`, every step is computed in `f64`.
    pub fn make(&mut self, tape: &Tape, axes_vary: [u8; 3], all_thin: bool) {
        self.classify(tape, axes_vary);
        let keeps = tape.steps.len() <= MOST_STEPS_KEPT;
        self.once.clear();
        self.each_layer.clear();
        self.free.clear();
        self.register.clear();
        self.register.resize(tape.steps.len(), NONE);
        self.register_count = 0;

        for (&op, step) in tape.steps.iter().zip(0..) {
            let varies = self.varies[step as usize];
            if all_thin || varies & BY_POINT != BY_POINT {
                (if varies & BY_LAYER == 0 { &mut self.once } else { &mut self.each_layer }).push(Task::Thin(step));
                continue;
            }
            op.for_each_operand(|operand| {
                if !(matches!(op, Op::Binary(..)) && self.is_scalar(operand)) {
                    self.place(Task::Spread(operand), operand, keeps);
                }
            });
            self.place(Task::Wide(step), step, keeps);
            op.for_each_operand(|operand| {
                let last_read = self.last_read[operand as usize];
                let register = self.register[operand as usize];
                if last_read == step && register != NONE && !self.is_kept(operand, keeps) {
                    self.free.push(register);
                    self.last_read[operand as usize] = NONE;
                }
            });
        }
        tape.outputs.iter().for_each(|&output| self.place(Task::Spread(output), output, keeps));
    }

    /// Whether the step has one value for a whole layer.
    pub fn is_scalar(&self, step: u32) -> bool {
        self.varies[step as usize] & BY_POINT == 0
    }

    fn is_kept(&self, step: u32, keeps: bool) -> bool {
        keeps && self.varies[step as usize] & BY_LAYER == 0
    }

    fn classify(&mut self, tape: &Tape, axes_vary: [u8; 3]) {
        self.varies.clear();
        self.last_read.clear();
        self.last_read.resize(tape.steps.len(), NONE);
        for (&op, step) in tape.steps.iter().zip(0..) {
            let mut varies = if let Op::Axis(axis) = op { axes_vary[axis as usize] } else { 0 };
            op.for_each_operand(|operand| varies |= self.varies[operand as usize]);
            if varies & BY_POINT == BY_POINT {
                op.for_each_operand(|operand| self.last_read[operand as usize] = step);
            }
            self.varies.push(varies);
        }
        tape.outputs.iter().for_each(|&output| self.last_read[output as usize] = NONE);
    }

    /// Gives the step a register that the task fills, unless it has one.
    fn place(&mut self, task: Task, step: u32, keeps: bool) {
        if self.register[step as usize] != NONE {
            return;
        }
        let is_kept = self.is_kept(step, keeps);
        let recycled = if is_kept { None } else { self.free.pop() };
        self.register[step as usize] = recycled.unwrap_or(self.register_count as u32);
        self.register_count += usize::from(recycled.is_none());
        (if is_kept { &mut self.once } else { &mut self.each_layer }).push(task);
    }
}
