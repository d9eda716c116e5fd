//! Straight-line programs cut from the graph, with the point and the interval evaluator.

use std::collections::HashMap;
use std::sync::Arc;

use super::graph::Op;
use super::leaf::at_or_undefined;
use super::ops::select;
use super::{Aabb, Binary, Graph, Interval, Leaf, Node, Vec3};

/// Computes a list of outputs. Each step reads only earlier steps.
#[derive(Clone)]
pub(crate) struct Tape {
    pub(super) steps: Vec<Op<u32>>,
    pub(super) outputs: Vec<u32>,
    pub(super) leaves: Arc<[Arc<dyn Leaf>]>,
}

/// What a tape's steps can be within a box.
pub(crate) struct Enclosure<'a> {
    tape: &'a Tape,
    ranges: Vec<Interval>,
}

impl Graph {
    pub fn tape(&self, outputs: &[Node]) -> Tape {
        let nodes = self.reachable(outputs);
        let index: HashMap<Node, u32> = nodes.iter().copied().zip(0..).collect();
        Tape {
            steps: nodes.iter().map(|&node| self.op(node).map(|operand| index[&operand])).collect(),
            outputs: outputs.iter().map(|output| index[output]).collect(),
            leaves: self.leaves.as_slice().into(),
        }
    }
}

impl Tape {
    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// Every output at one point, in `f64`.
    pub fn at(&self, point: Vec3) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            values.push(self.apply(step.map(|operand| values[operand as usize]), point));
        }
        self.outputs.iter().map(|&output| values[output as usize]).collect()
    }

    pub(super) fn apply(&self, op: Op<f64>, point: Vec3) -> f64 {
        match op {
            Op::Constant(bits) => f64::from_bits(bits),
            Op::Axis(axis) => point[axis as usize],
            Op::Unary(op, a) => op.apply(a),
            Op::Binary(op, a, b) => op.apply(a, b),
            Op::Select(condition, a, b) => select(condition, a, b),
            Op::Leaf(leaf, point) => at_or_undefined(&*self.leaves[leaf as usize], point.into()),
        }
    }

    /// Encloses every value that [`Tape::at`] can give in the box.
    pub fn over(&self, cell: &Aabb) -> Enclosure<'_> {
        let mut ranges: Vec<Interval> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            ranges.push(match step.map(|operand| ranges[operand as usize]) {
                Op::Constant(bits) => Interval::point(f64::from_bits(bits)),
                Op::Axis(axis) => cell.along(axis as usize),
                Op::Unary(op, a) => a.unary(op),
                Op::Binary(op, a, b) => a.binary(op, b),
                Op::Select(condition, a, _) if condition.hi <= 0.0 => a.undefined_if(condition.maybe_undefined),
                Op::Select(condition, _, b) if condition.lo > 0.0 => b.undefined_if(condition.maybe_undefined),
                Op::Select(condition, a, b) => a.hull(b).undefined_if(condition.maybe_undefined),
                Op::Leaf(leaf, point) if point.iter().all(|range| range.is_finite()) => {
                    let (min, max) = (point.map(|range| range.lo).into(), point.map(|range| range.hi).into());
                    let undefined = point.iter().any(|range| range.maybe_undefined);
                    let range = self.leaves[leaf as usize].over(&Aabb { min, max });
                    // A leaf's arithmetic may overflow on an enormous box.
                    if range.lo <= range.hi { range.undefined_if(undefined) } else { Interval::ANYTHING }
                }
                Op::Leaf(..) => Interval::ANYTHING,
            });
        }
        Enclosure { tape: self, ranges }
    }
}

impl Enclosure<'_> {
    pub fn output(&self, index: usize) -> Interval {
        self.ranges[self.tape.outputs[index] as usize]
    }

    /// The operand that a step is equal to throughout the box, if there is one.
    fn winner(&self, step: Op<u32>) -> Option<u32> {
        let range = |operand: u32| self.ranges[operand as usize];
        let ordered = |low: u32, high: u32| {
            range(low).hi <= range(high).lo && !range(low).maybe_undefined && !range(high).maybe_undefined
        };
        match step {
            Op::Binary(Binary::Min, a, b) if ordered(a, b) => Some(a),
            Op::Binary(Binary::Min, a, b) if ordered(b, a) => Some(b),
            Op::Binary(Binary::Max, a, b) if ordered(a, b) => Some(b),
            Op::Binary(Binary::Max, a, b) if ordered(b, a) => Some(a),
            Op::Select(condition, ..) if range(condition).maybe_undefined => None,
            Op::Select(condition, a, _) if range(condition).hi <= 0.0 => Some(a),
            Op::Select(condition, _, b) if range(condition).lo > 0.0 => Some(b),
            _ => None,
        }
    }

    /// A tape for the listed outputs that gives the same values within the box, without the
    /// branches that cannot matter there.
    pub fn shortened(&self, outputs: impl IntoIterator<Item = usize>) -> Tape {
        let tape = self.tape;
        let outputs: Vec<u32> = outputs.into_iter().map(|index| tape.outputs[index]).collect();
        let mut needed = vec![false; tape.steps.len()];
        for &output in &outputs {
            needed[output as usize] = true;
        }
        for (index, &step) in tape.steps.iter().enumerate().rev() {
            if needed[index] {
                match self.winner(step) {
                    Some(operand) => needed[operand as usize] = true,
                    None => step.for_each_operand(|operand| needed[operand as usize] = true),
                }
            }
        }
        let mut steps = Vec::new();
        let mut moved = vec![0; tape.steps.len()];
        for (index, &step) in tape.steps.iter().enumerate().filter(|(index, _)| needed[*index]) {
            moved[index] = match self.winner(step) {
                Some(operand) => moved[operand as usize],
                None => {
                    steps.push(step.map(|operand| moved[operand as usize]));
                    steps.len() as u32 - 1
                }
            };
        }
        let outputs = outputs.iter().map(|&output| moved[output as usize]).collect();
        Tape { steps, outputs, leaves: tape.leaves.clone() }
    }
}
