//! Curves on the unit interval (Pratap and Crawford, 2003, equations 1 to 3).

use crate::field::{Binary, Graph, Node, Unary};

/// Stands in for the infinite power of a bias of zero, and is representable in `f32`.
const STEEPEST: f64 = 1e30;

pub(crate) fn complement(graph: &mut Graph, value: Node) -> Node {
    let one = graph.constant(1.0);
    graph.sub(one, value)
}

pub(crate) fn mix(graph: &mut Graph, a: Node, b: Node, t: Node) -> Node {
    let span = graph.sub(b, a);
    let part = graph.mul(span, t);
    graph.add(a, part)
}

/// `t^(ln b / ln ½)`, which is `b` at one half. It is 0 at 0 and 1 at 1, whatever `b` is.
pub(crate) fn bias(graph: &mut Graph, b: Node, t: Node) -> Node {
    let b = graph.clamp(b, 0.0, 1.0);
    let t = graph.clamp(t, 0.0, 1.0);
    let zero = graph.constant(0.0);
    let one = graph.constant(1.0);
    let left = complement(graph, t);
    match graph.as_constant(b) {
        Some(0.0) => graph.select(left, one, zero),
        Some(1.0) => graph.select(t, zero, one),
        Some(b) => graph.with_constant(Binary::Pow, t, -b.log2()),
        None => {
            let logarithm = graph.unary(Unary::Ln, b);
            let power = graph.with_constant(Binary::Div, logarithm, 0.5_f64.ln());
            let power = graph.with_constant(Binary::Min, power, STEEPEST);
            let raised = graph.binary(Binary::Pow, t, power);
            let below_one = graph.select(t, zero, raised);
            graph.select(left, one, below_one)
        }
    }
}

/// Two bias curves that meet at one half. Above 0.5, `g` steepens the middle.
///
/// It is `bias(1 − g, 2t) / 2` below one half, and `1 − bias(1 − g, 2 − 2t) / 2` above.
pub(crate) fn gain(graph: &mut Graph, g: Node, t: Node) -> Node {
    let t = graph.clamp(t, 0.0, 1.0);
    if graph.as_constant(g) == Some(0.5) {
        return t;
    }
    let left = complement(graph, t);
    let b = complement(graph, g);
    let from_end = graph.min(t, left);
    let doubled = graph.with_constant(Binary::Mul, from_end, 2.0);
    let biased = bias(graph, b, doubled);
    let low = graph.with_constant(Binary::Mul, biased, 0.5);
    let high = complement(graph, low);
    let half = graph.constant(0.5);
    let to_half = graph.sub(half, t);
    graph.select(to_half, high, low)
}

/// The density modulation function, `bias(b, t) · gain(g, t)`. A bias of 1 leaves the gain alone.
pub(crate) fn dmf(graph: &mut Graph, b: Node, g: Node, t: Node) -> Node {
    let gained = gain(graph, g, t);
    if graph.as_constant(b) == Some(1.0) {
        return gained;
    }
    let biased = bias(graph, b, t);
    graph.mul(biased, gained)
}

/// `t` at the middle of each layer, where `count` layers span it and the last may be cut short.
pub(crate) fn layered(graph: &mut Graph, t: Node, count: f64) -> Node {
    let last = (count - 1e-9).ceil().max(1.0) - 1.0;
    let start = step_index(graph, t, count, last);
    let end = graph.with_constant(Binary::Add, start, 1.0);
    let end = graph.with_constant(Binary::Min, end, count);
    let sum = graph.add(start, end);
    graph.with_constant(Binary::Div, sum, 2.0 * count)
}

/// `t` in `count` equal steps, of which the first is 0 and the last is 1.
pub(crate) fn stepped(graph: &mut Graph, t: Node, count: f64) -> Node {
    let index = step_index(graph, t, count, count - 1.0);
    graph.with_constant(Binary::Div, index, count - 1.0)
}

/// A point on a step belongs to the later one, whichever way its coordinates were rounded.
fn step_index(graph: &mut Graph, t: Node, count: f64, last: f64) -> Node {
    let scaled = graph.with_constant(Binary::Mul, t, count);
    let nudged = graph.with_constant(Binary::Add, scaled, 1e-12 * count);
    let index = graph.unary(Unary::Floor, nudged);
    graph.clamp(index, 0.0, last)
}
