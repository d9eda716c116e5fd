//! What can be read off a function's form: whether it is linear or smooth, and its gradient.

use std::f64::consts::LN_10;

use nalgebra::Vector4;

use super::graph::Op;
use super::node_map::NodeMap;
use super::{Binary, Graph, Node, Unary, Vec3};

/// Stands in for zero under a division, and is representable in `f32`.
const TINY: f64 = 1e-30;

impl Graph {
    /// The `(slope, offset)` for which the node equals `slope · p + offset`, if it is written so.
    pub fn as_linear(&self, root: Node) -> Option<(Vec3, f64)> {
        let mut forms: NodeMap<Vector4<f64>> = NodeMap::new();
        let is_constant = |form: &Vector4<f64>| form.xyz() == Vec3::zeros();
        for node in self.reachable(&[root]) {
            let form = match self.op(node).map(|operand| forms[operand]) {
                Op::Constant(bits) => Vector4::new(0.0, 0.0, 0.0, f64::from_bits(bits)),
                Op::Axis(axis) => Vector4::ith(axis as usize, 1.0),
                Op::Unary(Unary::Neg, a) => -a,
                Op::Binary(Binary::Add, a, b) => a + b,
                Op::Binary(Binary::Sub, a, b) => a - b,
                Op::Binary(Binary::Mul, a, b) if is_constant(&a) => b * a.w,
                Op::Binary(Binary::Mul, a, b) if is_constant(&b) => a * b.w,
                Op::Binary(Binary::Div, a, b) if is_constant(&b) => a / b.w,
                _ => return None,
            };
            forms.insert(node, form);
        }
        let form = forms[root];
        form.iter().all(|term| term.is_finite()).then(|| (form.xyz(), form.w))
    }

    /// Whether the node could keep one value throughout a volume, as steps and clamps do, and as `x - min(x, y)` does
    /// where a choice cancels against another use of what it chooses.
    pub fn may_have_plateaus(&self, root: Node) -> bool {
        let is_constant = |node| self.as_constant(node).is_some();
        let nodes = self.reachable(&[root]);
        let mut is_shared = NodeMap::new();
        for &node in &nodes {
            self.op(node).for_each_operand(|operand| {
                is_shared.insert(operand, is_shared.contains(operand));
            });
        }
        is_constant(root)
            || nodes.into_iter().any(|node| match self.op(node) {
                Op::Unary(Unary::Floor | Unary::Ceil, _) | Op::Select(..) => true,
                Op::Binary(Binary::Min | Binary::Max, a, b) => {
                    [a, b].into_iter().any(|it| is_constant(it) || is_shared[it])
                }
                Op::Unary(Unary::Abs, a) | Op::Binary(Binary::Mod, a, _) => is_shared[a],
                Op::Binary(Binary::Sub, a, b) => a == b,
                Op::Binary(Binary::Mul, a, b) => [a, b].into_iter().any(|it| self.as_constant(it) == Some(0.0)),
                _ => false,
            })
    }

    /// The first-order distance to where the node is zero: its value over the length of its gradient.
    pub fn distance_to_zero(&mut self, root: Node) -> Node {
        let gradient = [0, 1, 2].map(|axis| self.derivative(root, axis));
        let steepness = self.length(&gradient);
        let one = self.constant(1.0);
        let divisor = self.select(steepness, one, steepness);
        self.div(root, divisor)
    }

    /// The partial derivative along an axis, by forward accumulation: `∂f(a, b) = f_a ∂a + f_b ∂b` at each node.
    /// Where the node chooses between operands, it is the derivative of the one that is chosen.
    pub fn derivative(&mut self, root: Node, axis: u8) -> Node {
        let mut slopes = NodeMap::new();
        for node in self.reachable(&[root]) {
            if self.is_overgrown() {
                return self.constant(f64::NAN);
            }
            let slope = match self.op(node) {
                Op::Constant(_) => self.constant(0.0),
                Op::Axis(other) => self.constant(f64::from(other == axis)),
                Op::Unary(op, a) => {
                    let outer = self.unary_slope(op, a, node);
                    self.chain(&[(outer, slopes[a])])
                }
                Op::Binary(op @ (Binary::Min | Binary::Max), a, b) => {
                    let a_loses_by = if op == Binary::Min { self.sub(a, b) } else { self.sub(b, a) };
                    self.select(a_loses_by, slopes[a], slopes[b])
                }
                Op::Binary(op, a, b) => {
                    let [by_a, by_b] = self.binary_slopes(op, a, b, node);
                    self.chain(&[(by_a, slopes[a]), (by_b, slopes[b])])
                }
                Op::Select(condition, a, b) => self.select(condition, slopes[a], slopes[b]),
                Op::Leaf(leaf, point) => {
                    let terms = [0, 1, 2].map(|along| (self.leaf_slope(leaf, point, along), slopes[point[along]]));
                    self.chain(&terms)
                }
            };
            slopes.insert(node, slope);
        }
        slopes[root]
    }

    /// The sum of `outer × inner`, without the terms whose inner slope is zero.
    fn chain(&mut self, terms: &[(Node, Node)]) -> Node {
        let zero = self.constant(0.0);
        let products: Vec<Node> =
            terms.iter().filter(|(_, inner)| *inner != zero).map(|&(outer, inner)| self.mul(outer, inner)).collect();
        self.reduce(Binary::Add, &products)
    }

    fn unary_slope(&mut self, op: Unary, a: Node, value: Node) -> Node {
        let [one, minus_one] = [1.0, -1.0].map(|sign| self.constant(sign));
        match op {
            Unary::Neg => minus_one,
            Unary::AtMostZero | Unary::BelowZero => one,
            Unary::Floor | Unary::Ceil => self.constant(0.0),
            Unary::Abs => self.select(a, minus_one, one),
            Unary::Square => self.add(a, a),
            Unary::Exp => value,
            Unary::Ln => self.div(one, a),
            Unary::Sin => self.unary(Unary::Cos, a),
            Unary::Sqrt => {
                let twice = self.add(value, value);
                let twice = self.with_constant(Binary::Max, twice, TINY);
                self.div(one, twice)
            }
            Unary::Log10 => {
                let scaled = self.with_constant(Binary::Mul, a, LN_10);
                self.div(one, scaled)
            }
            Unary::Cos => {
                let sine = self.unary(Unary::Sin, a);
                self.neg(sine)
            }
            Unary::Tan => {
                let square = self.square(value);
                self.add(one, square)
            }
            Unary::Asin | Unary::Acos => {
                let square = self.square(a);
                let rest = self.sub(one, square);
                let root = self.sqrt(rest);
                self.div(if op == Unary::Asin { one } else { minus_one }, root)
            }
            Unary::Atan => {
                let square = self.square(a);
                let sum = self.add(one, square);
                self.div(one, sum)
            }
        }
    }

    fn binary_slopes(&mut self, op: Binary, a: Node, b: Node, value: Node) -> [Node; 2] {
        let one = self.constant(1.0);
        match op {
            Binary::Add | Binary::Min | Binary::Max => [one, one],
            Binary::Sub => [one, self.neg(one)],
            Binary::Mul => [b, a],
            Binary::Div => {
                let ratio = self.div(value, b);
                [self.div(one, b), self.neg(ratio)]
            }
            Binary::Pow => {
                let lower = self.sub(b, one);
                let power = self.binary(Binary::Pow, a, lower);
                let logarithm = self.unary(Unary::Ln, a);
                [self.mul(b, power), self.mul(value, logarithm)]
            }
            Binary::Mod => {
                let removed = self.sub(value, a);
                [one, self.div(removed, b)]
            }
            Binary::Atan2 | Binary::Share => {
                let size = if op == Binary::Atan2 { self.length(&[a, b]) } else { self.add(a, b) };
                let square = self.square(size);
                let minus_a = self.neg(a);
                [self.div(b, square), self.div(minus_a, square)]
            }
        }
    }

    /// A leaf has no formula, so this is the central difference `(f(p + h) − f(p − h)) / 2h`.
    fn leaf_slope(&mut self, leaf: u32, point: [Node; 3], along: usize) -> Node {
        let leaf = self.leaves[leaf as usize].clone();
        let step = leaf.step();
        let [ahead, behind] = [step, -step].map(|shift| {
            let mut shifted = point;
            shifted[along] = self.with_constant(Binary::Add, point[along], shift);
            self.leaf(leaf.clone(), shifted)
        });
        let rise = self.sub(ahead, behind);
        self.with_constant(Binary::Div, rise, 2.0 * step)
    }
}
