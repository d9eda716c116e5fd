//! A map from nodes, for passes over a graph.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Index;

use super::Node;

const PAGE: usize = 16;

/// A function's nodes mostly have neighbouring numbers, so they are kept in pages. A pass over millions of them then
/// stays in the cache, and one over a few costs no more in a large graph than in a small one.
pub(super) struct NodeMap<T>(HashMap<usize, [Option<T>; PAGE], BuildHasherDefault<PageHasher>>);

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

/// Multiplicative hashing, which is enough for small whole numbers.
#[derive(Default)]
struct PageHasher(u64);

impl Hasher for PageHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_usize(byte.into()));
    }

    fn write_usize(&mut self, number: usize) {
        self.0 = (self.0 ^ number as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }
}
