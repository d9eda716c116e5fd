//! Rewrites quotients such as `x / hypot(x, y)`, so that intervals can see that they stay finite.
//!
//! Over any box that meets the axis, such a divisor reaches zero, and the quotient's interval is the whole line however
//! small the box. But `|t| ≤ √(t² + …)`, so the quotient can be clamped to ±1 without changing it.

use super::graph::Op;
use super::node_map::NodeMap;
use super::{Binary, Graph, Node, Unary};

/// How deep into a divisor or a dividend the search goes.
const DEPTH: usize = 6;
/// Stands in for zero as a divisor.
const TINY: f64 = 1e-150;

impl Graph {
    /// A function that is the same, but for rounding, except on points, curves and surfaces where the root divides by zero.
    pub fn without_poles(&mut self, root: Node) -> Node {
        let mut moved: NodeMap<Node> = NodeMap::new();
        for node in self.reachable(&[root]) {
            let bounded = match self.op(node).map(|operand| moved[operand]) {
                Op::Binary(Binary::Div, a, b) => self.quotient(a, b),
                // A vector is often normalised as `v * (1 / length)`.
                Op::Binary(Binary::Mul, a, b) => [(a, b), (b, a)].into_iter().find_map(|(dividend, factor)| {
                    let Op::Binary(Binary::Div, scale, divisor) = self.op(factor) else { return None };
                    self.quotient(dividend, divisor).map(|quotient| self.mul(quotient, scale))
                }),
                _ => None,
            };
            let image = bounded.unwrap_or_else(|| self.rebuilt(self.op(node).map(|operand| moved[operand])));
            moved.insert(node, image);
        }
        moved[root]
    }

    /// The terms of a sum, if none of them can be negative.
    fn positive_terms(&self, sum: Node, depth: usize) -> Option<Vec<Node>> {
        match self.op(sum) {
            Op::Binary(Binary::Add, a, b) if depth > 0 => {
                Some([self.positive_terms(a, depth - 1)?, self.positive_terms(b, depth - 1)?].concat())
            }
            Op::Unary(Unary::Square | Unary::Sqrt | Unary::Abs, _) => Some(vec![sum]),
            Op::Constant(bits) if f64::from_bits(bits) >= 0.0 => Some(Vec::new()),
            _ => None,
        }
    }

    /// Nodes whose size is nowhere more than the divisor.
    fn bounded_by(&self, divisor: Node) -> Vec<Node> {
        let mut bounded = self.positive_terms(divisor, DEPTH).unwrap_or_default();
        for term in bounded.clone() {
            match self.op(term) {
                Op::Unary(Unary::Abs, inner) => bounded.push(inner),
                Op::Unary(Unary::Sqrt, sum) => {
                    for square in self.positive_terms(sum, DEPTH).unwrap_or_default() {
                        if let Op::Unary(Unary::Square, inner) = self.op(square) {
                            bounded.push(inner);
                        }
                    }
                }
                _ => {}
            }
        }
        bounded
    }

    /// `a / b` with its bounded part clamped, if it has one.
    fn quotient(&mut self, a: Node, b: Node) -> Option<Node> {
        let bounded = self.bounded_by(b);
        if bounded.is_empty() {
            return None;
        }
        // Where the divisor is zero throughout a volume, the quotient must stay undefined.
        let is_rarely_zero = bounded.iter().any(|&term| !self.may_have_plateaus(term));
        let divisor = if is_rarely_zero { self.with_constant(Binary::Max, b, TINY) } else { b };
        self.divided(a, divisor, &bounded, DEPTH)
    }

    fn divided(&mut self, a: Node, divisor: Node, bounded: &[Node], depth: usize) -> Option<Node> {
        // `|p q| ≤ p² + q²`.
        let has_square = |of: Node| bounded.iter().any(|&term| self.op(term) == Op::Unary(Unary::Square, of));
        if bounded.contains(&a) || matches!(self.op(a), Op::Binary(Binary::Mul, p, q) if has_square(p) && has_square(q))
        {
            let plain = self.div(a, divisor);
            return Some(self.clamp(plain, -1.0, 1.0));
        }
        let depth = depth.checked_sub(1)?;
        let op = self.op(a);
        let mut divided = |part: Node| self.divided(part, divisor, bounded, depth);
        let op = match op {
            Op::Unary(op @ (Unary::Neg | Unary::Abs), p) => Op::Unary(op, divided(p)?),
            Op::Unary(Unary::Square, p) => Op::Binary(Binary::Mul, divided(p)?, p),
            Op::Binary(op @ (Binary::Add | Binary::Sub), p, q) => Op::Binary(op, divided(p)?, divided(q)?),
            Op::Binary(Binary::Div, p, q) => Op::Binary(Binary::Div, divided(p)?, q),
            Op::Binary(Binary::Mul, p, q) => match divided(p) {
                Some(first) => Op::Binary(Binary::Mul, first, q),
                None => Op::Binary(Binary::Mul, p, divided(q)?),
            },
            _ => return None,
        };
        Some(self.rebuilt(op))
    }
}
