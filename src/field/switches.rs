//! Where functions can be discontinuous.

use super::graph::Op;
use super::{Binary, Graph, Node, Unary};

impl Graph {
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

    /// Whether the functions depend on x, on y and on z.
    pub fn axes_used(&self, roots: &[Node]) -> [bool; 3] {
        let used = self.reachable(roots);
        [0, 1, 2].map(|axis| used.iter().any(|&node| self.op(node) == Op::Axis(axis)))
    }

    /// Functions whose values are whole numbers, such that the roots' arithmetic can step only where one of them changes.
    ///
    /// So a closed box over which each has one value holds no step, not even on a face. The sign of a condition would
    /// not show that: one that only reaches zero, or rests there, switches without ever crossing it.
    pub fn switches(&mut self, roots: &[Node]) -> Vec<Node> {
        let mut switches = Vec::new();
        for node in self.reachable(roots) {
            match self.op(node) {
                Op::Select(condition, ..) => switches.push(self.branch(condition)),
                Op::Unary(Unary::Floor | Unary::Ceil, _) => switches.push(node),
                Op::Unary(Unary::Tan, a) => {
                    let cosine = self.unary(Unary::Cos, a);
                    switches.push(self.branch(cosine));
                }
                Op::Binary(Binary::Mod, a, b) => {
                    let turns = self.div(a, b);
                    switches.push(self.unary(Unary::Floor, turns));
                }
                Op::Binary(Binary::Div, _, divisor) => switches.push(self.sign(divisor)),
                Op::Binary(Binary::Pow, _, power) if self.as_constant(power).is_some_and(|power| power >= 0.0) => {}
                // Both step only where `a` is zero and `b` is not above it, and either of the two may bring that about.
                Op::Binary(Binary::Atan2 | Binary::Pow, a, b) => {
                    let size = self.unary(Unary::Abs, a);
                    let along_the_cut = self.sign(b);
                    let one = self.constant(1.0);
                    switches.extend([self.sign(a), self.select(size, along_the_cut, one)]);
                }
                _ => {}
            }
        }
        switches.sort_unstable();
        switches.dedup();
        switches.retain(|&switch| self.as_constant(switch).is_none());
        switches
    }

    /// 0 where the condition is at most zero, and elsewhere 1.
    fn branch(&mut self, condition: Node) -> Node {
        let [zero, one] = [0.0, 1.0].map(|value| self.constant(value));
        self.select(condition, zero, one)
    }

    /// −1, 0 or 1.
    fn sign(&mut self, a: Node) -> Node {
        let opposite = self.neg(a);
        let [is_positive, is_negative] = [a, opposite].map(|it| self.branch(it));
        self.sub(is_positive, is_negative)
    }
}
