//! From weights to fractions (Ameta and Witherell, 2019, equations 1 and 2).

use crate::field::{Binary, Graph, Node};
use crate::grading::Mixture;

/// fᵢ = wᵢ / Σw, so that the fractions sum to 1. Negative weights count as 0.
///
/// One weight may be `None`: it is the rest, max(0, 1 − the sum of the others).
pub(super) fn fractions(graph: &mut Graph, weights: &[Option<Node>]) -> Vec<Node> {
    let weights: Vec<Option<Node>> =
        weights.iter().map(|weight| weight.map(|weight| graph.with_constant(Binary::Max, weight, 0.0))).collect();
    let given = graph.reduce(Binary::Add, &weights.iter().flatten().copied().collect::<Vec<_>>());
    let one = graph.constant(1.0);
    let left = graph.sub(one, given);
    let rest = graph.with_constant(Binary::Max, left, 0.0);
    let shares = normalised(graph, &weights.iter().map(|weight| weight.unwrap_or(rest)).collect::<Vec<_>>());
    if weights.iter().all(Option::is_some) {
        return shares;
    }
    // While the given weights sum to at most 1 they are already fractions. Skipping the division there is cheaper, and
    // keeps intervals tight.
    let excess = graph.neg(left);
    let keep_or_share =
        |(weight, share): (&Option<Node>, Node)| weight.map_or(rest, |weight| graph.select(excess, weight, share));
    weights.iter().zip(shares).map(keep_or_share).collect()
}

/// Makes a mixture all void where `level` is at most zero.
pub(super) fn make_void_within(graph: &mut Graph, mixture: &mut Mixture, void: usize, level: Node) {
    let [zero, one] = [0.0, 1.0].map(|value| graph.constant(value));
    mixture.0.entry(void).or_insert(zero);
    for (&component, fraction) in &mut mixture.0 {
        *fraction = graph.select(level, if component == void { one } else { zero }, *fraction);
    }
}

/// Fractions by volume from fractions by weight: vᵢ = (wᵢ / ρᵢ) / Σ(wⱼ / ρⱼ).
pub(super) fn by_volume(graph: &mut Graph, by_weight: &[Node], densities: &[f64]) -> Vec<Node> {
    let volume = |(&fraction, &density)| graph.with_constant(Binary::Div, fraction, density);
    let volumes: Vec<Node> = by_weight.iter().zip(densities).map(volume).collect();
    normalised(graph, &volumes)
}

/// wᵢ / (wᵢ + the sum of the others). Written this way, one infinite weight gets a fraction of 1, where wᵢ / Σw would
/// be ∞ / ∞.
fn normalised(graph: &mut Graph, weights: &[Node]) -> Vec<Node> {
    let zero = graph.constant(0.0);
    let mut after = vec![zero; weights.len()];
    for index in (1..weights.len()).rev() {
        after[index - 1] = graph.add(after[index], weights[index]);
    }
    let mut before = zero;
    let share = |(&weight, after)| {
        let others = graph.add(before, after);
        before = graph.add(before, weight);
        graph.binary(Binary::Share, weight, others)
    };
    weights.iter().zip(after).map(share).collect()
}
