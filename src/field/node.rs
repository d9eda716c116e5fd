//! The handle of a function in a graph.

/// A function of position in a [`Graph`](super::Graph). A node's operands always have smaller numbers than it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Node(pub(super) u32);

impl Node {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}
