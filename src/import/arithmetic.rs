//! Functions that file formats have and the graph lacks, built from those that it has.

use crate::field::{Binary, Graph, Node, Unary};

/// `size`, negated where `sign` is below zero.
fn with_sign(graph: &mut Graph, size: Node, sign: Node) -> Node {
    let opposite = graph.neg(sign);
    let negative = graph.neg(size);
    graph.select(opposite, size, negative)
}

/// The remainder with the sign of `a`.
pub(super) fn truncated_remainder(graph: &mut Graph, a: Node, b: Node) -> Node {
    let [dividend, divisor] = [a, b].map(|node| graph.unary(Unary::Abs, node));
    let size = graph.binary(Binary::Mod, dividend, divisor);
    with_sign(graph, size, a)
}

/// Halves go away from zero.
pub(super) fn round(graph: &mut Graph, a: Node) -> Node {
    let size = graph.unary(Unary::Abs, a);
    let raised = graph.with_constant(Binary::Add, size, 0.5);
    let whole = graph.unary(Unary::Floor, raised);
    with_sign(graph, whole, a)
}

pub(super) fn sign(graph: &mut Graph, a: Node) -> Node {
    let size = graph.unary(Unary::Abs, a);
    let zero = graph.constant(0.0);
    let one = graph.constant(1.0);
    let unit = graph.select(size, zero, one);
    with_sign(graph, unit, a)
}

/// (eᵃ ∓ e⁻ᵃ) / 2: sinh if `op` subtracts, and cosh if it adds.
pub(super) fn hyperbolic(graph: &mut Graph, op: Binary, a: Node) -> Node {
    let [rising, falling] = [a, graph.neg(a)].map(|power| graph.unary(Unary::Exp, power));
    let twice = graph.binary(op, rising, falling);
    graph.with_constant(Binary::Mul, twice, 0.5)
}

/// As 1 − 2 / (e²ᵃ + 1), which stays finite.
pub(super) fn tanh(graph: &mut Graph, a: Node) -> Node {
    let twice = graph.add(a, a);
    let one = graph.constant(1.0);
    let two = graph.constant(2.0);
    let power = graph.unary(Unary::Exp, twice);
    let divisor = graph.add(power, one);
    let shortfall = graph.div(two, divisor);
    graph.sub(one, shortfall)
}

pub(super) fn dot(graph: &mut Graph, a: &[Node], b: &[Node]) -> Node {
    let products: Vec<Node> = a.iter().zip(b).map(|(&a, &b)| graph.mul(a, b)).collect();
    graph.reduce(Binary::Add, &products)
}

/// (−1)^(row + column) times the minor, of a square matrix stored by rows.
fn cofactor(graph: &mut Graph, matrix: &[Node], row: usize, column: usize) -> Node {
    let side = matrix.len().isqrt();
    let minor: Vec<Node> =
        (0..matrix.len()).filter(|at| at / side != row && at % side != column).map(|at| matrix[at]).collect();
    let size = determinant(graph, &minor);
    if (row + column).is_multiple_of(2) { size } else { graph.neg(size) }
}

/// By Laplace expansion along the first row. Elimination would need pivots, and the entries are not yet numbers.
fn determinant(graph: &mut Graph, matrix: &[Node]) -> Node {
    if let [only] = matrix {
        return *only;
    }
    let cofactors: Vec<Node> = (0..matrix.len().isqrt()).map(|column| cofactor(graph, matrix, 0, column)).collect();
    dot(graph, matrix, &cofactors)
}

/// A⁻¹ = adj(A) / det(A).
pub(super) fn inverse(graph: &mut Graph, matrix: &[Node]) -> Vec<Node> {
    let side = matrix.len().isqrt();
    let determinant = determinant(graph, matrix);
    let entry = |at: usize| {
        let cofactor = cofactor(graph, matrix, at % side, at / side);
        graph.div(cofactor, determinant)
    };
    (0..matrix.len()).map(entry).collect()
}

/// `fallback` where the value is undefined.
pub(super) fn defined_or(graph: &mut Graph, value: Node, fallback: f64) -> Node {
    let size = graph.unary(Unary::Abs, value);
    let never_positive = graph.neg(size);
    let is_defined = graph.unary(Unary::AtMostZero, never_positive);
    let fallback = graph.constant(fallback);
    graph.select(is_defined, value, fallback)
}
