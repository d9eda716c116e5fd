//! The values that pass between the nodes of a function graph.

use std::collections::HashMap;

use crate::base::error::Result;
use crate::base::xml::{Tag, Tree};
use crate::field::Node;

#[derive(Clone, PartialEq)]
pub(super) enum PortValue {
    /// A scalar, a vector of 3, or a matrix of 16 by rows.
    Numbers(Vec<Node>),
    Resource(u32),
}

/// The inputs or the outputs of a node or a function, by name.
pub(super) type Ports<'a> = HashMap<&'a str, PortValue>;

/// The input of this name, which must have `count` numbers.
pub(super) fn numbers<'p>(node: &Tree, inputs: &'p Ports, name: &str, count: usize) -> Result<&'p [Node]> {
    match inputs.get(name) {
        Some(PortValue::Numbers(numbers)) if numbers.len() == count => Ok(numbers),
        _ => Err(node.error(&format!("needs a {} `{name}`", ["scalar", "vector", "matrix"][count.ilog(3) as usize]))),
    }
}
