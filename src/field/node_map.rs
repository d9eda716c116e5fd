//! A map from nodes, for passes over a graph.

use std::ops::Index;

use foldhash::HashMap;

use super::Node;

const PAGE: usize = 16;

/// A function's nodes mostly have neighbouring numbers, so they are kept in pages. A pass over millions of them then
/// stays in the cache, and one over a few costs no more in a large graph than in a small one.
pub(super) struct NodeMap<T>(HashMap<usize, [Option<T>; PAGE]>);

impl<T: Copy> NodeMap<T> {
    pub fn new() -> Self {
        Self(HashMap::default())
    }

    /// Gives the value that it replaces.
    pub fn insert(&mut self, node: Node, value: T) -> Option<T> {
        self.0.entry(node.index() / PAGE).or_insert([None; PAGE])[node.index() % PAGE].replace(value)
    }

    fn get(&self, node: Node) -> Option<&T> {
        self.0.get(&(node.index() / PAGE))?[node.index() % PAGE].as_ref()
    }

    pub fn contains(&self, node: Node) -> bool {
        self.get(node).is_some()
    }
}

impl<T: Copy> Index<Node> for NodeMap<T> {
    type Output = T;

    fn index(&self, node: Node) -> &T {
        self.get(node).expect("operands are visited first")
    }
}
