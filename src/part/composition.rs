//! From weights to fractions (Ameta and Witherell, 2019, equations 1 and 2).

use crate::field::{Binary, Graph, Node};
use crate::grading::Mixture;

/// Fractions that sum to 1. Negative weights count as 0. One weight may be absent: it is the rest,
/// which is what the others leave of 1.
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
    // Below 1 nothing is divided, which is both cheaper and tighter for intervals.
    let excess = graph.neg(left);
    let keep_or_share =
        |(weight, share): (&Option<Node>, Node)| weight.map_or(rest, |weight| graph.select(excess, weight, share));
    weights.iter().zip(shares).map(keep_or_share).collect()
}

/// Makes a mixture all void where `level` is at most zero.
pub(super) fn hollow(graph: &mut Graph, mixture: &mut Mixture, void: usize, level: Node) {
    let [zero, one] = [0.0, 1.0].map(|value| graph.constant(value));
    mixture.0.entry(void).or_insert(zero);
    for (&component, fraction) in &mut mixture.0 {
        *fraction = graph.select(level, if component == void { one } else { zero }, *fraction);
    }
}

/// Fractions by volume from fractions by weight.
pub(super) fn by_volume(graph: &mut Graph, by_weight: &[Node], densities: &[f64]) -> Vec<Node> {
    let volume = |(&fraction, &density)| graph.with_constant(Binary::Div, fraction, density);
    let volumes: Vec<Node> = by_weight.iter().zip(densities).map(volume).collect();
    normalised(graph, &volumes)
}

/// Each weight is set against the sum of the others, so that one infinite weight takes it all.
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
