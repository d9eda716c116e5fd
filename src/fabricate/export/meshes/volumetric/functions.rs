//! Nodes of the graph as an implicit function of 3MF, which has nearly the same operations.

use std::any::Any;

use crate::fabricate::export::meshes::three_mf::vertices;
use crate::fabricate::export::text::{put, put_line};
use crate::fabricate::slice::Up;
use crate::field::{Binary, Graph, Leaf, Node, Op, Unary, Vec3};
use crate::geometry::mesh::{MeshFace, Solid, TriangleMesh};

/// A function of more operations would be megabytes of XML.
const MAX_OPERATIONS: usize = 20_000;
/// Stands for infinity, which 3MF's numbers cannot be. It fits an `f32`.
const HUGE: f64 = 1e38;
/// Each point costs an evaluation of the whole function.
const MOST_TRIALS: usize = 512;

/// Functions that 3MF can hold exactly.
pub(super) struct Functions<'a> {
    graph: &'a Graph,
    roots: &'a [Node],
    /// All that the roots depend on, operands first.
    nodes: Vec<Node>,
}

pub(super) fn take_id(next: &mut usize) -> usize {
    *next += 1;
    *next - 1
}

/// For a leaf that is the distance to triangles: they, and whether it is negative inside them.
fn mesh_of(leaf: &dyn Leaf) -> Option<(TriangleMesh, bool)> {
    if let Some(solid) = Solid::of_distance(leaf) {
        return Some((solid.mesh.clone(), true));
    }
    let triangles = (leaf as &dyn Any).downcast_ref::<MeshFace>()?.triangles();
    let mesh = TriangleMesh {
        vertices: triangles.iter().flat_map(|triangle| triangle.0).collect(),
        triangles: (0..triangles.len() as u32).map(|index| [0, 1, 2].map(|corner| 3 * index + corner)).collect(),
        faces: Vec::new(),
    };
    Some((mesh, false))
}

impl<'a> Functions<'a> {
    /// The error says what is in the way, as a clause. `points` are some at which the functions will be used.
    pub fn of(graph: &'a Graph, roots: &'a [Node], points: &[Vec3]) -> Result<Self, &'static str> {
        let nodes = graph.reachable(roots);
        if nodes.len() > MAX_OPERATIONS {
            return Err("its formula is too long");
        }
        let undefined = "it compares a number that is undefined there, which 3MF cannot";
        let mut compared = Vec::new();
        for &node in &nodes {
            match graph.op(node) {
                Op::Leaf(leaf, _) if mesh_of(graph.leaf_numbered(leaf)).is_none() => {
                    return Err("3MF has no function for the outline, image, struts, pores or solid that it follows");
                }
                Op::Constant(bits) if f64::from_bits(bits).is_nan() => return Err(undefined),
                Op::Unary(Unary::AtMostZero | Unary::BelowZero, operand) => compared.push(operand),
                _ => {}
            }
        }
        let tape = graph.tape(&compared);
        if points.iter().take(MOST_TRIALS).any(|&point| tape.at(point).iter().any(|value| value.is_nan())) {
            return Err(undefined);
        }
        Ok(Self { graph, roots, nodes })
    }

    /// Gives, for each root, the attributes by which volume data names it.
    pub fn write(&self, up: Up, next_id: &mut usize, out: &mut Vec<u8>) -> Vec<String> {
        let mut body = NodeWriter::default();
        body.node(
            "decomposevector",
            "",
            &[("vector", "A", "inputs.pos")],
            &[("scalar", "x"), ("scalar", "y"), ("scalar", "z")],
        );
        let mut ports: Vec<String> = Vec::new();
        let place = |node: Node| self.nodes.partition_point(|&other| other < node);
        for &node in &self.nodes {
            let port = match self.graph.op(node).map(|operand| ports[place(operand)].as_str()) {
                Op::Constant(bits) => body.constant(f64::from_bits(bits)),
                Op::Axis(axis) => {
                    // The file is in the machine's axes, of which each of the model's is one, or its opposite.
                    let direction = up.to_machine(Vec3::ith(axis.into(), 1.0));
                    let port = format!("n0.{}", ["x", "y", "z"][direction.iamax()]);
                    if direction.sum() > 0.0 { port } else { body.unary(Unary::Neg, &port) }
                }
                Op::Unary(op, a) => body.unary(op, a),
                Op::Binary(op, a, b) => body.binary(op, a, b),
                Op::Select(condition, inside, outside) => {
                    let zero = body.constant(0.0);
                    body.scalar("select", &[&zero, condition, outside, inside])
                }
                Op::Leaf(leaf, point) => {
                    let (mesh, is_signed) = mesh_of(self.graph.leaf_numbered(leaf)).unwrap_or_default();
                    body.distance(write_mesh(&mesh, is_signed, next_id, out), is_signed, point)
                }
            };
            ports.push(port);
        }
        body.finish(&self.roots.iter().map(|&root| ports[place(root)].as_str()).collect::<Vec<_>>(), next_id, out)
    }
}

/// The fraction of a material that a region lacks. Gives the attributes that name it.
pub(super) fn write_zero(next_id: &mut usize, out: &mut Vec<u8>) -> String {
    let mut body = NodeWriter::default();
    let zero = body.constant(0.0);
    body.finish(&[&zero], next_id, out).concat()
}

/// An object that is in no build, and is only measured from. Gives its id.
fn write_mesh(mesh: &TriangleMesh, is_closed: bool, next_id: &mut usize, out: &mut Vec<u8>) -> usize {
    let id = take_id(next_id);
    put_line!(out, r#"<object id="{id}" type="{}"><mesh><vertices>"#, if is_closed { "model" } else { "surface" });
    vertices(&mesh.vertices.iter().map(|vertex| vertex.cast().into()).collect::<Vec<_>>(), out);
    put_line!(out, "</vertices><triangles>");
    mesh.triangles.iter().for_each(|[a, b, c]| put_line!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#));
    put_line!(out, "</triangles></mesh></object>");
    id
}

/// The nodes of one function. Each method adds some, and gives the reference to the result, as in `n7.result`.
#[derive(Default)]
struct NodeWriter {
    xml: Vec<u8>,
    count: usize,
}

impl NodeWriter {
    /// An input is a type, a name and a reference, and an output is a type and a name.
    fn node(
        &mut self,
        kind: &str,
        attributes: &str,
        inputs: &[(&str, &str, &str)],
        outputs: &[(&str, &str)],
    ) -> String {
        let name = format!("n{}", take_id(&mut self.count));
        let out = &mut self.xml;
        put!(out, r#"<i:{kind} identifier="{name}"{attributes}>"#);
        if !inputs.is_empty() {
            put!(out, "<i:in>");
            inputs
                .iter()
                .for_each(|(sort, port, source)| put!(out, r#"<i:{sort}ref identifier="{port}" ref="{source}"/>"#));
            put!(out, "</i:in>");
        }
        put!(out, "<i:out>");
        outputs.iter().for_each(|(sort, port)| put!(out, r#"<i:{sort} identifier="{port}"/>"#));
        put_line!(out, "</i:out></i:{kind}>");
        format!("{name}.{}", outputs[0].1)
    }

    fn constant(&mut self, value: f64) -> String {
        self.node("constant", &format!(r#" value="{:?}""#, value.clamp(-HUGE, HUGE)), &[], &[("scalar", "value")])
    }

    /// `select` gives its third operand where the first is less than the second, and otherwise its fourth.
    fn scalar(&mut self, kind: &str, operands: &[&str]) -> String {
        let inputs: Vec<_> =
            ["A", "B", "C", "D"].into_iter().zip(operands).map(|(port, &it)| ("scalar", port, it)).collect();
        self.node(kind, "", &inputs, &[("scalar", "result")])
    }

    fn unary(&mut self, op: Unary, a: &str) -> String {
        // The inverse functions have the names that real files and lib3mf use, and not the specification's `arcsin`.
        let kind = match op {
            Unary::Abs => "abs",
            Unary::Sqrt => "sqrt",
            Unary::Exp => "exp",
            Unary::Ln => "log",
            Unary::Log10 => "log10",
            Unary::Floor => "floor",
            Unary::Ceil => "ceil",
            Unary::Sin => "sin",
            Unary::Cos => "cos",
            Unary::Tan => "tan",
            Unary::Asin => "asin",
            Unary::Acos => "acos",
            Unary::Atan => "atan",
            Unary::Square => return self.scalar("multiplication", &[a, a]),
            Unary::Neg => {
                let zero = self.constant(0.0);
                return self.scalar("subtraction", &[&zero, a]);
            }
            Unary::AtMostZero | Unary::BelowZero => {
                let zero = self.constant(0.0);
                let at_zero = self.constant(if op == Unary::AtMostZero { -1.0 } else { 1.0 });
                let size = self.scalar("abs", &[a]);
                return self.scalar("select", &[&zero, &size, a, &at_zero]);
            }
        };
        self.scalar(kind, &[a])
    }

    fn binary(&mut self, op: Binary, a: &str, b: &str) -> String {
        let kind = match op {
            Binary::Add => "addition",
            Binary::Sub => "subtraction",
            Binary::Mul => "multiplication",
            Binary::Div => "division",
            Binary::Min => "min",
            Binary::Max => "max",
            Binary::Pow => "pow",
            Binary::Atan2 => "atan2",
            Binary::Mod => "mod",
            Binary::Share => {
                // An infinite weight takes all, and ∞ / ∞ would be undefined.
                let huge = self.constant(HUGE);
                let finite = self.scalar("min", &[a, &huge]);
                let sum = self.scalar("addition", &[&finite, b]);
                return self.scalar("division", &[&finite, &sum]);
            }
        };
        self.scalar(kind, &[a, b])
    }

    fn distance(&mut self, mesh: usize, is_signed: bool, [x, y, z]: [&str; 3]) -> String {
        let coordinates = [("scalar", "x", x), ("scalar", "y", y), ("scalar", "z", z)];
        let point = self.node("composevector", "", &coordinates, &[("vector", "result")]);
        let mesh = self.node("constresourceid", &format!(r#" value="{mesh}""#), &[], &[("resourceid", "value")]);
        let inputs = [("vector", "pos", point.as_str()), ("resource", "mesh", mesh.as_str())];
        self.node(if is_signed { "mesh" } else { "unsignedmesh" }, "", &inputs, &[("scalar", "distance")])
    }

    /// Writes the function, and gives the attributes that name each of its outputs.
    fn finish(self, outputs: &[&str], next_id: &mut usize, out: &mut Vec<u8>) -> Vec<String> {
        let id = take_id(next_id);
        put_line!(out, r#"<i:implicitfunction id="{id}"><i:in><i:vector identifier="pos"/></i:in>"#);
        out.extend(self.xml);
        put!(out, "<i:out>");
        for (number, port) in outputs.iter().enumerate() {
            put!(out, r#"<i:scalarref identifier="fraction{number}" ref="{port}"/>"#);
        }
        put_line!(out, "</i:out></i:implicitfunction>");
        (0..outputs.len()).map(|number| format!(r#"functionid="{id}" channel="fraction{number}""#)).collect()
    }
}
