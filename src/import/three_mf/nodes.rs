//! What each kind of node in a function graph computes.

use std::sync::Arc;

use super::implicit::Compiler;
use super::ports::{PortValue, Ports, numbers};
use crate::base::error::{ErrorKind, Result};
use crate::base::xml::{Tag, Tree};
use crate::field::{Binary, Graph, Node, Unary};
use crate::geometry::mesh::TriangleTree;
use crate::import::arithmetic;
use crate::import::arithmetic::dot;

const MATRIX_WARNING: &str = "3MF leaves it open how a matrix multiplies a vector: it is read as a row with a fourth entry of 1, as Gladius does";

type NodeOperation = fn(&mut Graph, &[Node]) -> Node;

/// The inputs of a node that acts on each component alone, and what it does.
fn componentwise(kind: &str) -> Option<(&'static [&'static str], NodeOperation)> {
    let one: &[&str] = &["A"];
    let two: &[&str] = &["A", "B"];
    let found: (_, NodeOperation) = match kind {
        "sin" => (one, |graph, it| graph.unary(Unary::Sin, it[0])),
        "cos" => (one, |graph, it| graph.unary(Unary::Cos, it[0])),
        "tan" => (one, |graph, it| graph.unary(Unary::Tan, it[0])),
        "asin" | "arcsin" => (one, |graph, it| graph.unary(Unary::Asin, it[0])),
        "acos" | "arccos" => (one, |graph, it| graph.unary(Unary::Acos, it[0])),
        "atan" | "arctan" => (one, |graph, it| graph.unary(Unary::Atan, it[0])),
        "abs" => (one, |graph, it| graph.unary(Unary::Abs, it[0])),
        "sqrt" => (one, |graph, it| graph.unary(Unary::Sqrt, it[0])),
        "exp" => (one, |graph, it| graph.unary(Unary::Exp, it[0])),
        "log" => (one, |graph, it| graph.unary(Unary::Ln, it[0])),
        "log10" => (one, |graph, it| graph.unary(Unary::Log10, it[0])),
        "floor" => (one, |graph, it| graph.unary(Unary::Floor, it[0])),
        "ceil" => (one, |graph, it| graph.unary(Unary::Ceil, it[0])),
        "addition" => (two, |graph, it| graph.binary(Binary::Add, it[0], it[1])),
        "subtraction" => (two, |graph, it| graph.binary(Binary::Sub, it[0], it[1])),
        "multiplication" => (two, |graph, it| graph.binary(Binary::Mul, it[0], it[1])),
        "division" => (two, |graph, it| graph.binary(Binary::Div, it[0], it[1])),
        "min" => (two, |graph, it| graph.binary(Binary::Min, it[0], it[1])),
        "max" => (two, |graph, it| graph.binary(Binary::Max, it[0], it[1])),
        "pow" => (two, |graph, it| graph.binary(Binary::Pow, it[0], it[1])),
        "mod" => (two, |graph, it| graph.binary(Binary::Mod, it[0], it[1])),
        "atan2" | "arctan2" => (two, |graph, it| graph.binary(Binary::Atan2, it[0], it[1])),
        "sinh" => (one, |graph, it| arithmetic::hyperbolic(graph, Binary::Sub, it[0])),
        "cosh" => (one, |graph, it| arithmetic::hyperbolic(graph, Binary::Add, it[0])),
        "tanh" => (one, |graph, it| arithmetic::tanh(graph, it[0])),
        "round" => (one, |graph, it| arithmetic::round(graph, it[0])),
        "sign" => (one, |graph, it| arithmetic::sign(graph, it[0])),
        "fract" => (one, |graph, it| graph.with_constant(Binary::Mod, it[0], 1.0)),
        "fmod" => (two, |graph, it| arithmetic::truncated_remainder(graph, it[0], it[1])),
        "log2" => (one, |graph, it| {
            let natural = graph.unary(Unary::Ln, it[0]);
            graph.with_constant(Binary::Div, natural, std::f64::consts::LN_2)
        }),
        "clamp" => (&["A", "min", "max"], |graph, it| {
            let raised = graph.max(it[0], it[1]);
            graph.min(raised, it[2])
        }),
        "select" => (&["A", "B", "C", "D"], |graph, it| {
            let lead = graph.sub(it[1], it[0]);
            graph.select(lead, it[3], it[2])
        }),
        _ => return None,
    };
    Some(found)
}

fn transposed(matrix: &[Node]) -> Vec<Node> {
    (0..16).map(|at| matrix[at % 4 * 4 + at / 4]).collect()
}

impl<'a> Compiler<'a> {
    /// A node with one output gives it under no name.
    pub(super) fn node(&mut self, node: &Tree, inputs: Ports<'a>) -> Result<Ports<'a>> {
        let kind = node.name.as_str();
        let graph = &mut *self.graph;
        let [scalar, vector, matrix] = [1, 3, 16].map(|count| {
            let inputs = &inputs;
            move |name: &str| numbers(node, inputs, name, count)
        });
        let resource = |name: &str| match inputs.get(name) {
            Some(&PortValue::Resource(id)) => Ok(id),
            _ => Err(node.error(&format!("needs a resource `{name}`"))),
        };
        let [zero, one] = [0.0, 1.0].map(|value| graph.constant(value));
        let result = match kind {
            "constresourceid" => return Ok([("", PortValue::Resource(node.index("value")?))].into()),
            "functioncall" => return self.call(resource("functionID")?, inputs, None),
            "decomposevector" => {
                return Ok(["x", "y", "z"]
                    .into_iter()
                    .zip(vector("A")?)
                    .map(|(name, &it)| (name, PortValue::Numbers(vec![it])))
                    .collect());
            }
            "constant" => vec![graph.constant(node.number("value")?)],
            "constvec" => {
                [node.number("x")?, node.number("y")?, node.number("z")?].map(|it| graph.constant(it)).to_vec()
            }
            "constmat" => match node.numbers("matrix")? {
                entries if entries.len() == 16 => entries.into_iter().map(|it| graph.constant(it)).collect(),
                _ => return Err(node.wrong("matrix", "16 numbers")),
            },
            "composevector" => [scalar("x")?, scalar("y")?, scalar("z")?].concat(),
            "vectorfromscalar" => scalar("A")?.repeat(3),
            "length" => vec![graph.length(vector("A")?)],
            "dot" => vec![dot(graph, vector("A")?, vector("B")?)],
            "cross" => {
                let (a, b) = (vector("A")?, vector("B")?);
                let component = |(i, j): (usize, usize)| {
                    let plus = graph.mul(a[i], b[j]);
                    let minus = graph.mul(a[j], b[i]);
                    graph.sub(plus, minus)
                };
                [(1, 2), (2, 0), (0, 1)].map(component).to_vec()
            }
            "composematrix" => {
                (0..16).map(|at| Ok(scalar(&format!("m{}{}", at / 4, at % 4))?[0])).collect::<Result<_>>()?
            }
            "matrixfromrows" | "matrixfromcolumns" => {
                let rows = [vector("A")?, &[zero], vector("B")?, &[zero], vector("C")?, &[zero], vector("D")?, &[one]]
                    .concat();
                if kind == "matrixfromrows" { rows } else { transposed(&rows) }
            }
            "transpose" => transposed(matrix("A")?),
            "inverse" => arithmetic::inverse(graph, matrix("A")?),
            "matvecmultiplication" | "matrixvectormultiplication" => {
                let columns = transposed(matrix("A")?);
                let row = [vector("B")?, &[one]].concat();
                if columns != matrix("A")? && !self.warnings.contains(&MATRIX_WARNING) {
                    self.warnings.push(MATRIX_WARNING);
                }
                columns.chunks(4).take(3).map(|column| dot(graph, &row, column)).collect()
            }
            "mesh" | "unsignedmesh" => {
                let object = self.part.object(resource("mesh")?)?;
                let point = vector("pos")?;
                let mesh = &object.mesh.triangles;
                let unsigned = || Arc::new(TriangleTree::new(mesh.triangles.len(), |index| mesh.triangle(index))) as _;
                let leaf = match kind {
                    "unsignedmesh" if !mesh.triangles.is_empty() => {
                        object.unsigned_distance.get_or_init(unsigned).clone()
                    }
                    _ => object.mesh.solid()?.distance(),
                };
                vec![graph.leaf(leaf, [point[0], point[1], point[2]])]
            }
            _ => {
                let (names, operation) = componentwise(kind).ok_or_else(|| {
                    node.error("is a kind of node that Transect does not read").with_kind(ErrorKind::Unsupported)
                })?;
                let count = if let Some(PortValue::Numbers(first)) = inputs.get("A") { first.len() } else { 1 };
                let operands =
                    names.iter().map(|name| numbers(node, &inputs, name, count)).collect::<Result<Vec<_>>>()?;
                (0..count)
                    .map(|at| operation(graph, &operands.iter().map(|operand| operand[at]).collect::<Vec<_>>()))
                    .collect()
            }
        };
        Ok([("", PortValue::Numbers(result))].into())
    }
}
