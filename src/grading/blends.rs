//! Ways to join functions (Pratap and Crawford, 2003, equations 4, 5, 10 and 13).

use super::curves::complement;
use crate::field::{Binary, Graph, Node, Unary};

/// Stands in for zero under a division, and is representable in `f32`.
pub(super) const TINY: f64 = 1e-30;

/// `f + g − f g` over all of them. Unlike 1 − ∏(1 − f), it keeps the digits of small densities.
fn union(graph: &mut Graph, densities: &[Node]) -> Node {
    if densities.len() < 2 {
        return graph.reduce(Binary::Add, densities);
    }
    let (left, right) = densities.split_at(densities.len() / 2);
    let (f, g) = (union(graph, left), union(graph, right));
    let room = complement(graph, f);
    let added = graph.mul(g, room);
    let sum = graph.add(f, added);
    graph.with_constant(Binary::Min, sum, 1.0)
}

/// `f (1 − g)`: what is left of one density where another acts.
pub(crate) fn difference(graph: &mut Graph, f: Node, g: Node) -> Node {
    let left = complement(graph, g);
    graph.mul(f, left)
}

/// The smooth union of densities. A `factor` of 1 is the plain union, and a large one the greatest.
///
/// Equation 5: `(1 − ∏(1 − fᵢᵃ))^(1/a)`, for a factor `a`.
pub(crate) fn blend(graph: &mut Graph, factor: Node, densities: &[Node]) -> Node {
    if densities.len() < 2 {
        return graph.reduce(Binary::Add, densities);
    }
    let powers: Vec<Node> = densities.iter().map(|&density| graph.binary(Binary::Pow, density, factor)).collect();
    let joined = union(graph, &powers);
    let one = graph.constant(1.0);
    let inverse = graph.div(one, factor);
    let root = graph.binary(Binary::Pow, joined, inverse);
    // High powers underflow, and the blend is never below the greatest.
    let greatest = graph.reduce(Binary::Max, densities);
    graph.max(root, greatest)
}

/// Inverse distance weights. Where a distance is zero its weight is exactly 1, and where several are, they share it.
///
/// `wᵢ = dᵢ⁻ᵖ / Σ dⱼ⁻ᵖ` (Shepard, 1968). Each term is computed as `(min d / dᵢ)ᵖ`, which cannot overflow.
pub(crate) fn shepard_weights(graph: &mut Graph, exponent: Node, distances: &[Node]) -> Vec<Node> {
    let least = graph.reduce(Binary::Min, distances);
    let one = graph.constant(1.0);
    if distances.len() == 1 {
        return vec![one];
    }
    let nearness = |&distance: &Node| {
        let divisor = graph.with_constant(Binary::Max, distance, TINY);
        let ratio = graph.div(least, divisor);
        let ratio = graph.min(ratio, one);
        let ratio = graph.select(distance, one, ratio);
        graph.binary(Binary::Pow, ratio, exponent)
    };
    let terms: Vec<Node> = distances.iter().map(nearness).collect();
    let sum = graph.reduce(Binary::Add, &terms);
    let sum = graph.max(sum, one);
    terms.into_iter().map(|term| graph.div(term, sum)).collect()
}

/// The mean of the values, for weights that sum to 1.
pub(crate) fn weighted(graph: &mut Graph, weights: &[Node], values: &[Node]) -> Node {
    if let Some(&same) = values.first().filter(|first| values.iter().all(|value| value == *first)) {
        return same;
    }
    let zero = graph.constant(0.0);
    let present = weights.iter().zip(values).filter(|(_, value)| **value != zero);
    let terms: Vec<Node> = present.map(|(&weight, &value)| graph.mul(weight, value)).collect();
    graph.reduce(Binary::Add, &terms)
}

/// Ricci's blend of functions that are below 1 inside their solids: the intersection for a positive
/// `power`, and the union for a negative one. It is `(Σ |fᵢ|ᵖ)^(1/p)` (Ricci, 1973).
pub(crate) fn ricci(graph: &mut Graph, power: f64, functions: &[Node]) -> Node {
    let functions: Vec<Node> = functions.iter().map(|&function| graph.unary(Unary::Abs, function)).collect();
    let powers: Vec<Node> = functions.iter().map(|&it| graph.with_constant(Binary::Pow, it, power)).collect();
    let sum = graph.reduce(Binary::Add, &powers);
    let root = graph.with_constant(Binary::Pow, sum, 1.0 / power);
    // These limits always hold, and take over where a power overflows.
    let (sharper, rounder) = if power > 0.0 { (Binary::Max, Binary::Min) } else { (Binary::Min, Binary::Max) };
    let sharp = graph.reduce(sharper, &functions);
    let round = graph.with_constant(Binary::Mul, sharp, (functions.len() as f64).powf(1.0 / power));
    let limited = graph.binary(sharper, root, sharp);
    graph.binary(rounder, limited, round)
}

/// Treats a distance within rounding as zero, because a curve may be infinitely steep there.
pub(crate) fn snapped(graph: &mut Graph, distance: Node, rounding: f64) -> Node {
    let shortened = graph.with_constant(Binary::Sub, distance, rounding);
    graph.with_constant(Binary::Max, shortened, 0.0)
}
