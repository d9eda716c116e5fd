//! The expression graph: equal subexpressions are one node, and constants are folded.

use std::collections::HashMap;
use std::sync::Arc;

use super::node_map::NodeMap;
use super::ops::select;
use super::{Binary, Leaf, Node, Unary, Vec3};

/// Each move of a shape copies it, so a few lines can describe a graph that doubles forever.
pub(crate) const MAX_NODES: usize = 4_000_000;

/// One operation on operands of type `T`: nodes in a graph, earlier steps on a tape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op<T> {
    /// The bits of an `f64`, so that it can be hashed.
    Constant(u64),
    Axis(u8),
    Unary(Unary, T),
    Binary(Binary, T, T),
    Select(T, T, T),
    /// The leaf of this index, at the point given by three operands.
    Leaf(u32, [T; 3]),
}

impl<T: Copy> Op<T> {
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Op<U> {
        match self {
            Self::Constant(bits) => Op::Constant(bits),
            Self::Axis(axis) => Op::Axis(axis),
            Self::Unary(op, a) => Op::Unary(op, change(a)),
            Self::Binary(op, a, b) => Op::Binary(op, change(a), change(b)),
            Self::Select(condition, a, b) => Op::Select(change(condition), change(a), change(b)),
            Self::Leaf(leaf, point) => Op::Leaf(leaf, point.map(change)),
        }
    }

    pub fn for_each_operand(self, visit: impl FnMut(T)) {
        self.map(visit);
    }
}

#[derive(Clone, Default)]
pub(crate) struct Graph {
    ops: Vec<Op<Node>>,
    /// For each node, the first that has it as its newest operand. Most nodes are found here, without hashing.
    first_users: Vec<Option<Node>>,
    /// All the other nodes.
    known: HashMap<Op<Node>, Node>,
    pub(super) leaves: Vec<Arc<dyn Leaf>>,
}

macro_rules! shorthands {
    ($($unary:ident $unary_op:ident),*; $($binary:ident $binary_op:ident),*) => {
        $(pub fn $unary(&mut self, a: Node) -> Node { self.unary(Unary::$unary_op, a) })*
        $(pub fn $binary(&mut self, a: Node, b: Node) -> Node { self.binary(Binary::$binary_op, a, b) })*
    };
}

impl Graph {
    shorthands!(neg Neg, square Square, sqrt Sqrt; add Add, sub Sub, mul Mul, div Div, min Min, max Max);

    pub fn node_count(&self) -> usize {
        self.ops.len()
    }

    /// Whether it is so far past [`MAX_NODES`] that derivatives are left undefined. One of them can multiply its size.
    pub fn is_overgrown(&self) -> bool {
        self.node_count() > 2 * MAX_NODES
    }

    pub fn op(&self, node: Node) -> Op<Node> {
        self.ops[node.index()]
    }

    /// The node for an operation, which is added only if the graph has no equal one.
    fn intern(&mut self, op: Op<Node>) -> Node {
        let fresh = Node(self.ops.len() as u32);
        let mut newest = None;
        op.for_each_operand(|operand| newest = newest.max(Some(operand)));
        let first_user = newest.map(|operand| *self.first_users[operand.index()].get_or_insert(fresh));
        let node = match first_user {
            Some(user) if user == fresh || self.op(user) == op => user,
            _ => *self.known.entry(op).or_insert(fresh),
        };
        if node == fresh {
            self.ops.push(op);
            self.first_users.push(None);
        }
        node
    }

    pub fn constant(&mut self, value: f64) -> Node {
        self.intern(Op::Constant((value + 0.0).to_bits()))
    }

    /// The node's value, if it is the same everywhere.
    pub fn as_constant(&self, node: Node) -> Option<f64> {
        match self.op(node) {
            Op::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    /// The nodes x, y and z.
    pub fn position(&mut self) -> [Node; 3] {
        [0, 1, 2].map(|axis| self.intern(Op::Axis(axis)))
    }

    pub fn unary(&mut self, op: Unary, a: Node) -> Node {
        match (op, self.op(a)) {
            (_, Op::Constant(bits)) => self.constant(op.apply(f64::from_bits(bits))),
            (Unary::Neg, Op::Unary(Unary::Neg, inner)) => inner,
            _ => self.intern(Op::Unary(op, a)),
        }
    }

    /// Only rewrites that keep infinite and undefined values are made: `0 * a` stays.
    pub fn binary(&mut self, op: Binary, a: Node, b: Node) -> Node {
        use Binary::{Add, Div, Max, Min, Mul, Pow, Sub};
        match (op, self.as_constant(a), self.as_constant(b)) {
            (_, Some(a), Some(b)) => self.constant(op.apply(a, b)),
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) => b,
            (Add | Sub, _, Some(0.0)) | (Mul | Div | Pow, _, Some(1.0)) => a,
            (Sub, Some(0.0), _) | (Mul, Some(-1.0), _) => self.neg(b),
            (Pow, _, Some(2.0)) => self.square(a),
            (Pow, _, Some(0.5)) => self.sqrt(a),
            (Mul, ..) if a == b => self.square(a),
            (Min | Max, ..) if a == b => a,
            (Add | Mul | Min | Max, ..) => self.intern(Op::Binary(op, a.min(b), a.max(b))),
            _ => self.intern(Op::Binary(op, a, b)),
        }
    }

    /// `inside` where `condition` is at most zero, else `outside`.
    pub fn select(&mut self, condition: Node, inside: Node, outside: Node) -> Node {
        match self.as_constant(condition).map(|value| select(value, 0.0, 1.0)) {
            Some(0.0) => inside,
            Some(1.0) => outside,
            Some(undefined) => self.constant(undefined),
            None => self.intern(Op::Select(condition, inside, outside)),
        }
    }

    pub fn leaf(&mut self, leaf: Arc<dyn Leaf>, point: [Node; 3]) -> Node {
        self.leaves.push(leaf);
        self.intern(Op::Leaf(self.leaves.len() as u32 - 1, point))
    }

    /// The leaf that an [`Op::Leaf`] names.
    pub fn leaf_numbered(&self, index: u32) -> &dyn Leaf {
        self.leaves[index as usize].as_ref()
    }

    /// The operation with a constant on its right.
    pub fn with_constant(&mut self, op: Binary, a: Node, value: f64) -> Node {
        let b = self.constant(value);
        self.binary(op, a, b)
    }

    pub fn clamp(&mut self, a: Node, low: f64, high: f64) -> Node {
        let raised = self.with_constant(Binary::Max, a, low);
        self.with_constant(Binary::Min, raised, high)
    }

    /// Joins nodes as a balanced tree, so that one interval test can discard half of them.
    /// No nodes give zero.
    pub fn reduce(&mut self, op: Binary, nodes: &[Node]) -> Node {
        match nodes {
            [] => self.constant(0.0),
            [only] => *only,
            _ => {
                let (left, right) = nodes.split_at(nodes.len() / 2);
                let (left, right) = (self.reduce(op, left), self.reduce(op, right));
                self.binary(op, left, right)
            }
        }
    }

    pub fn length(&mut self, components: &[Node]) -> Node {
        let squares: Vec<Node> = components.iter().map(|&component| self.square(component)).collect();
        let sum = self.reduce(Binary::Add, &squares);
        self.sqrt(sum)
    }

    /// `direction · point`, leaving out the axes that play no part.
    pub fn dot(&mut self, direction: Vec3, point: [Node; 3]) -> Node {
        let terms: Vec<Node> = (0..3)
            .filter(|&axis| direction[axis] != 0.0)
            .map(|axis| self.with_constant(Binary::Mul, point[axis], direction[axis]))
            .collect();
        self.reduce(Binary::Add, &terms)
    }

    /// The position as seen from `origin`.
    pub fn position_from(&mut self, origin: Vec3) -> [Node; 3] {
        let position = self.position();
        [0, 1, 2].map(|axis| self.with_constant(Binary::Sub, position[axis], origin[axis]))
    }

    /// The same functions, evaluated at `point` in place of (x, y, z).
    pub fn substitute<const N: usize>(&mut self, roots: [Node; N], point: [Node; 3]) -> [Node; N] {
        let swaps = self.position().into_iter().zip(point).collect();
        self.replace(roots, swaps)
    }

    /// Those of the candidates that the roots depend on.
    pub fn used_among(&self, roots: &[Node], candidates: &[Node]) -> Vec<Node> {
        let used = self.reachable(roots);
        candidates.iter().copied().filter(|node| used.binary_search(node).is_ok()).collect()
    }

    /// The same functions, with some nodes standing in for others.
    pub fn replace<const N: usize>(&mut self, roots: [Node; N], swaps: HashMap<Node, Node>) -> [Node; N] {
        let mut moved = NodeMap::new();
        for (node, image) in swaps {
            moved.insert(node, image);
        }
        for node in self.reachable(&roots) {
            if !moved.contains(node) {
                let image = self.rebuilt(self.op(node).map(|operand| moved[operand]));
                moved.insert(node, image);
            }
        }
        roots.map(|root| moved[root])
    }

    /// The node for an operation whose operands have changed, and may now be folded.
    pub(super) fn rebuilt(&mut self, op: Op<Node>) -> Node {
        match op {
            Op::Unary(op, a) => self.unary(op, a),
            Op::Binary(op, a, b) => self.binary(op, a, b),
            Op::Select(condition, a, b) => self.select(condition, a, b),
            Op::Constant(_) | Op::Axis(_) | Op::Leaf(..) => self.intern(op),
        }
    }

    /// Every node that the roots depend on, operands first.
    pub fn reachable(&self, roots: &[Node]) -> Vec<Node> {
        let mut seen = NodeMap::new();
        let mut nodes = Vec::new();
        let mut pending = roots.to_vec();
        while let Some(node) = pending.pop() {
            if seen.insert(node, ()).is_none() {
                nodes.push(node);
                self.op(node).for_each_operand(|operand| pending.push(operand));
            }
        }
        nodes.sort_unstable();
        nodes
    }
}
