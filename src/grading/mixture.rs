//! Fractions of components that vary with position, and blends of them.

use indexmap::{IndexMap, IndexSet};

use super::blends::weighted;
use super::curves::mix;
use crate::field::{Graph, Node};

/// The fraction of each component, by its number. One that is not listed has a fraction of zero.
///
/// Beside them are the weights that it was made from. Every blend and move carries those along, so that a fault in one
/// can be looked for where it acts.
#[derive(Clone, Default)]
pub(crate) struct Mixture(pub IndexMap<usize, Node>, pub Box<[Weight]>);

/// A weight as the model gives it, before it is cut at zero and normalised.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Weight {
    pub component: usize,
    pub value: Node,
    /// Whether it is written as `"rest"`, and so is 1 less the others.
    pub is_rest: bool,
}

impl PartialEq for Mixture {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl FromIterator<(usize, Node)> for Mixture {
    fn from_iter<T: IntoIterator<Item = (usize, Node)>>(fractions: T) -> Self {
        Self(fractions.into_iter().collect(), Box::default())
    }
}

impl Mixture {
    pub fn share(&self, graph: &mut Graph, component: usize) -> Node {
        self.0.get(&component).copied().unwrap_or_else(|| graph.constant(0.0))
    }

    /// Each once, or a tree of shared features would double them at every level.
    pub fn weights_of<'a>(all: impl Iterator<Item = &'a Self>) -> Box<[Weight]> {
        all.flat_map(|mixture| &mixture.1).collect::<IndexSet<_>>().into_iter().copied().collect()
    }

    /// Joins the mixtures' shares of each component that any of them has.
    fn joined(graph: &mut Graph, all: &[&Self], join: impl Fn(&mut Graph, &[Node]) -> Node) -> Self {
        let components: IndexSet<usize> = all.iter().flat_map(|mixture| mixture.0.keys().copied()).collect();
        let fraction = |component| {
            let shares: Vec<Node> = all.iter().map(|mixture| mixture.share(graph, component)).collect();
            (component, join(graph, &shares))
        };
        Self(components.into_iter().map(fraction).collect(), Self::weights_of(all.iter().copied()))
    }

    /// For weights that sum to 1.
    pub fn weighted(graph: &mut Graph, weights: &[Node], all: &[Self]) -> Self {
        Self::joined(graph, &all.iter().collect::<Vec<_>>(), |graph, shares| weighted(graph, weights, shares))
    }

    /// This where `t` is 0, and the other where it is 1.
    pub fn towards(&self, graph: &mut Graph, other: &Self, t: Node) -> Self {
        let mixed = |graph: &mut Graph, shares: &[Node]| match *shares {
            [from, to] if from != to => mix(graph, from, to, t),
            _ => shares[0],
        };
        Self::joined(graph, &[self, other], mixed)
    }

    /// This where the condition is at most zero, and elsewhere the other.
    pub fn or_else(&self, graph: &mut Graph, condition: Node, other: &Self) -> Self {
        Self::joined(graph, &[self, other], |graph, shares| graph.select(condition, shares[0], shares[1]))
    }

    /// The mixture as it is at `point`.
    pub fn at(&self, graph: &mut Graph, point: [Node; 3]) -> Self {
        let mut moved = |node: Node| graph.substitute([node], point)[0];
        let fractions = self.0.iter().map(|(&component, &fraction)| (component, moved(fraction))).collect();
        Self(fractions, self.1.iter().map(|weight| Weight { value: moved(weight.value), ..*weight }).collect())
    }
}
