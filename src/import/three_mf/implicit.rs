//! Compiles function graphs, with every call written out, into the expression graph.

use std::collections::HashMap;

use super::part::{ModelPart, Resource, wrong_resource};
use super::ports::{PortValue, Ports};
use crate::base::error::{Error, Result};
use crate::base::xml::{Tag, Tree};
use crate::field::{Graph, Node};
use crate::import::assembly::check_work;

const MAX_CALL_DEPTH: usize = 32;

pub(super) struct Compiler<'a> {
    pub part: &'a ModelPart,
    pub graph: &'a mut Graph,
    pub warnings: Vec<&'static str>,
    /// How many nodes and ports have been visited and operations made, for `check_work`.
    pub work: usize,
    depth: usize,
}

const UNCONNECTED_WARNING: &str = "some inputs of its functions' nodes are connected to nothing, and are not needed";

/// What is listed under a node's `in` or a function's `out`.
fn ports<'a>(tree: &'a Tree, side: &str) -> &'a [Tree] {
    tree.first(side).map_or(&[], |side| &side.children)
}

/// Those that refer to something. Gladius also lists inputs that a node does not use, with an empty `ref`.
fn references<'a>(tree: &'a Tree, side: &str) -> impl Iterator<Item = &'a Tree> + Clone + use<'a> {
    ports(tree, side).iter().filter(|port| port.get("ref") != Some(""))
}

/// The node and the port that a reference names.
fn source(reference: &Tree) -> Result<(&str, &str)> {
    reference.required("ref")?.split_once('.').ok_or_else(|| reference.wrong("ref", "`node.port`"))
}

impl<'a> Compiler<'a> {
    pub fn new(part: &'a ModelPart, graph: &'a mut Graph) -> Self {
        Self { part, graph, warnings: Vec::new(), work: 0, depth: 0 }
    }

    /// A scalar output of a function of position.
    pub fn channel(&mut self, function: u32, output: &str, point: [Node; 3]) -> Result<Node> {
        match self.call(function, [("pos", PortValue::Numbers(point.to_vec()))].into(), Some(output))?.get(output) {
            Some(PortValue::Numbers(numbers)) if numbers.len() == 1 => Ok(numbers[0]),
            _ => Err(Error::new(format!("function {function} has no scalar output `{output}`"))),
        }
    }

    /// The one output that is wanted, or else all.
    pub fn call(&mut self, id: u32, arguments: Ports<'a>, wanted: Option<&str>) -> Result<Ports<'a>> {
        let function = self.part.tree(id, &["implicitfunction", "function", "functionfromimage3d"])?;
        if function.name == "functionfromimage3d" {
            let images = function.index("image3did")?;
            let Resource::Images(images) = self.part.resource(images)? else {
                return Err(wrong_resource(images, "an image stack"));
            };
            return images.sampled(self.graph, function, &arguments);
        }
        if self.depth == MAX_CALL_DEPTH {
            return Err(function.error(&format!("calls itself, or calls nest more than {MAX_CALL_DEPTH} deep")));
        }
        self.depth += 1;
        let outputs = self.evaluate(function, arguments, wanted);
        self.depth -= 1;
        outputs.map_err(|cause| match cause.message().starts_with("in function") {
            true => cause,
            false => Error::of_kind(cause.kind(), format!("in function {id}, {}", cause.message())),
        })
    }

    /// A loop and not recursion, so that a long chain of nodes costs no stack.
    fn evaluate(&mut self, function: &'a Tree, arguments: Ports<'a>, wanted: Option<&str>) -> Result<Ports<'a>> {
        let nodes: HashMap<&str, &Tree> =
            function.children.iter().filter_map(|node| Some((node.get("identifier")?, node))).collect();
        let outputs = references(function, "out").filter(|it| wanted.is_none() || it.get("identifier") == wanted);
        // `None` for a node that waits for its inputs.
        let mut done: HashMap<&str, Option<Ports>> = [("inputs", Some(arguments))].into();
        let mut pending: Vec<(&Tree, bool)> = outputs.clone().map(|reference| (reference, false)).collect();
        self.work += nodes.len();
        while let Some((reference, has_waited)) = pending.pop() {
            let name = source(reference)?.0;
            let before = self.graph.node_count();
            let node = || nodes.get(name).copied().ok_or_else(|| reference.wrong("ref", "the output of a node"));
            match (done.get(name), has_waited) {
                (Some(Some(_)), _) => {}
                (Some(None), false) => return Err(node()?.error("depends on itself")),
                (None, _) => {
                    done.insert(name, None);
                    pending.push((reference, true));
                    pending.extend(references(node()?, "in").map(|input| (input, false)));
                }
                (Some(None), true) => {
                    let inputs = connected_ports(references(node()?, "in"), &done)?;
                    let has_unconnected = references(node()?, "in").count() < ports(node()?, "in").len();
                    if has_unconnected && !self.warnings.contains(&UNCONNECTED_WARNING) {
                        self.warnings.push(UNCONNECTED_WARNING);
                    }
                    done.insert(name, Some(self.node(node()?, inputs)?));
                }
            }
            self.work += 1 + (self.graph.node_count() - before) / self.depth;
            check_work(self.work)?;
        }
        connected_ports(outputs, &done)
    }
}

fn connected_ports<'a>(
    references: impl Iterator<Item = &'a Tree>,
    done: &HashMap<&str, Option<Ports>>,
) -> Result<Ports<'a>> {
    let port = |reference: &'a Tree| {
        let (node, port) = source(reference)?;
        // The one output of a built-in node goes by several names in real files.
        let value = done.get(node).and_then(Option::as_ref).and_then(|ports| ports.get(port).or(ports.get("")));
        let value = value.ok_or_else(|| reference.wrong("ref", "a port that exists"))?;
        let kind = match value {
            PortValue::Numbers(numbers) => ["scalarref", "vectorref", "matrixref"][numbers.len().ilog(3) as usize],
            PortValue::Resource(_) => "resourceref",
        };
        if kind != reference.name {
            return Err(
                reference.error(&format!("refers to {node}.{port}, which is a {}", kind.trim_end_matches("ref")))
            );
        }
        Ok((reference.required("identifier")?, value.clone()))
    };
    references.map(port).collect()
}
