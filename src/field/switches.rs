//! Where functions can be discontinuous.

use std::f64::consts::PI;

use super::graph::Op;
use super::{Binary, Graph, Node, Unary};

impl Graph {
    /// Whether the functions hold a condition, a rounding or a leaf, any of which may step.
    pub fn may_step(&self, roots: &[Node]) -> bool {
        let steps = |node: Node| {
            matches!(
                self.op(node),
                Op::Select(..) | Op::Unary(Unary::Floor | Unary::Ceil, _) | Op::Binary(Binary::Mod, ..)
            )
        };
        self.has_leaves(roots) || self.reachable(roots).into_iter().any(steps)
    }

    /// Whether the functions use a leaf, of which the graph cannot say whether it is continuous.
    pub fn has_leaves(&self, roots: &[Node]) -> bool {
        self.reachable(roots).into_iter().any(|node| matches!(self.op(node), Op::Leaf(..)))
    }

    /// Whether they divide by something that varies. Where both sides vanish, a quotient may step.
    pub fn has_varying_divisor(&self, roots: &[Node]) -> bool {
        let divides =
            |op| matches!(op, Op::Binary(Binary::Div | Binary::Share, _, by) if self.as_constant(by).is_none());
        self.reachable(roots).into_iter().any(|node| divides(self.op(node)))
    }

    /// Functions such that the roots' arithmetic can step only where one of them crosses zero.
    pub fn switches(&mut self, roots: &[Node]) -> Vec<Node> {
        let mut switches = Vec::new();
        for node in self.reachable(roots) {
            switches.push(match self.op(node) {
                Op::Select(condition, ..) => condition,
                Op::Unary(Unary::Floor | Unary::Ceil, a) => self.zero_at_whole_numbers(a),
                Op::Unary(Unary::Tan, a) => self.unary(Unary::Cos, a),
                Op::Binary(Binary::Mod, a, b) => {
                    let turns = self.div(a, b);
                    self.zero_at_whole_numbers(turns)
                }
                Op::Binary(Binary::Atan2 | Binary::Pow, a, _) | Op::Binary(Binary::Div, _, a) => a,
                _ => continue,
            });
        }
        switches.sort_unstable();
        switches.dedup();
        switches.retain(|&switch| self.as_constant(switch).is_none());
        switches
    }

    fn zero_at_whole_numbers(&mut self, a: Node) -> Node {
        let angle = self.with_constant(Binary::Mul, a, PI);
        self.unary(Unary::Sin, angle)
    }
}
