//! Straight-line programs cut from the graph, with the point and the interval evaluator.

use std::sync::Arc;

use super::graph::Op;
use super::leaf::at_or_undefined;
use super::node_map::NodeMap;
use super::ops::select;
use super::{Aabb, Binary, Graph, Interval, Leaf, Node, Unary, Vec3};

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

/// How much of a value matters. Of a shape's level it is often only the side of zero.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Need {
    Nothing,
    Sign,
    Value,
}

/// What becomes of a step when its tape is shortened.
#[derive(Clone, Copy)]
enum Rewrite {
    Computed(Op<u32>),
    SameAs(u32),
}

impl Graph {
    /// Steps come depth first, so that few of their values are needed at any one time.
    pub fn tape(&self, outputs: &[Node]) -> Tape {
        let mut steps = Vec::new();
        let mut index = NodeMap::new();
        let mut pending: Vec<(Node, bool)> = outputs.iter().rev().map(|&output| (output, false)).collect();
        while let Some((node, has_operands)) = pending.pop() {
            if has_operands {
                steps.push(self.op(node).map(|operand| index[operand]));
                index.insert(node, steps.len() as u32 - 1);
            } else if !index.contains(node) {
                pending.push((node, true));
                let first = pending.len();
                self.op(node).for_each_operand(|operand| pending.push((operand, false)));
                pending[first..].reverse();
            }
        }
        Tape {
            steps,
            outputs: outputs.iter().map(|&output| index[output]).collect(),
            leaves: self.leaves.as_slice().into(),
        }
    }
}

impl Tape {
    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// The work of one [`Self::over`], in steps.
    pub fn interval_cost(&self) -> usize {
        let cost = |step: &Op<u32>| match *step {
            Op::Leaf(leaf, _) => self.leaves[leaf as usize].interval_cost(),
            _ => 1,
        };
        self.steps.iter().map(cost).sum()
    }

    /// Whether it holds a condition or a rounding, so that an output may jump where its slope gives no sign of that.
    pub fn has_switches(&self) -> bool {
        self.steps.iter().any(|step| {
            matches!(step, Op::Select(..) | Op::Unary(Unary::Floor | Unary::Ceil, _) | Op::Binary(Binary::Mod, ..))
        })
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

    /// The operand that can stand for a step throughout the box, if there is one.
    fn winner(&self, step: Op<u32>, need: Need) -> Option<u32> {
        let range = |operand: u32| self.ranges[operand as usize];
        let (is_min, a, b) = match step {
            Op::Binary(op @ (Binary::Min | Binary::Max), a, b) => (op == Binary::Min, a, b),
            Op::Select(condition, ..) if range(condition).maybe_undefined => return None,
            Op::Select(condition, a, _) if range(condition).hi <= 0.0 => return Some(a),
            Op::Select(condition, _, b) if range(condition).lo > 0.0 => return Some(b),
            _ => return None,
        };
        let loses = |own: Interval, other: Interval| {
            let by_value = !other.maybe_undefined && if is_min { other.hi <= own.lo } else { own.hi <= other.lo };
            let by_sign = need == Need::Sign && if is_min { own.lo > 0.0 } else { own.hi < 0.0 };
            !own.maybe_undefined && (by_value || by_sign)
        };
        if loses(range(b), range(a)) { Some(a) } else { loses(range(a), range(b)).then_some(b) }
    }

    /// A tape for the listed outputs that gives the same values within the box, without the
    /// branches that cannot matter there.
    pub fn shortened(&self, outputs: impl IntoIterator<Item = usize>) -> Tape {
        self.shortened_to(outputs.into_iter().map(|output| (output, Need::Value)))
    }

    /// As [`Self::shortened`], but an output of which only the sign is needed may change its value.
    pub fn shortened_to(&self, outputs: impl IntoIterator<Item = (usize, Need)>) -> Tape {
        let tape = self.tape;
        let mut needs = vec![Need::Nothing; tape.steps.len()];
        let raise = |needs: &mut [Need], step: u32, need: Need| {
            needs[step as usize] = needs[step as usize].max(need);
            step
        };
        let outputs: Vec<u32> =
            outputs.into_iter().map(|(index, need)| raise(&mut needs, tape.outputs[index], need)).collect();

        // Each step that is needed, from the last, with what becomes of it.
        let mut kept: Vec<(usize, Rewrite)> = Vec::with_capacity(tape.steps.len().min(256));
        for (index, &step) in tape.steps.iter().enumerate().rev() {
            let need = needs[index];
            let range = self.ranges[index];
            if need == Need::Nothing {
                continue;
            }
            let rewrite = if range.lo == range.hi && !range.maybe_undefined {
                Rewrite::Computed(Op::Constant(range.lo.to_bits()))
            } else if let Some(operand) = self.winner(step, need) {
                Rewrite::SameAs(raise(&mut needs, operand, need))
            } else {
                let keeps_sign = matches!(step, Op::Binary(Binary::Min | Binary::Max, ..) | Op::Unary(Unary::Neg, _));
                Rewrite::Computed(
                    step.map(|operand| raise(&mut needs, operand, if keeps_sign { need } else { Need::Value })),
                )
            };
            kept.push((index, rewrite));
        }
        let mut steps = Vec::with_capacity(kept.len());
        let mut moved = vec![0; tape.steps.len()];
        for &(index, rewrite) in kept.iter().rev() {
            moved[index] = match rewrite {
                Rewrite::SameAs(operand) => moved[operand as usize],
                Rewrite::Computed(step) => {
                    steps.push(step.map(|operand| moved[operand as usize]));
                    steps.len() as u32 - 1
                }
            };
        }
        let outputs = outputs.iter().map(|&output| moved[output as usize]).collect();
        Tape { steps, outputs, leaves: tape.leaves.clone() }
    }
}
