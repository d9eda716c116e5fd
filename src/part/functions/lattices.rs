//! Struts, lattices of them, and triply periodic minimal surfaces.

use std::f64::consts::TAU;

use super::{Call, Evaluated, Function, Value, function};
use crate::field::{Aabb, Binary, Graph, Node, Unary, Vec3};
use crate::geometry::lattice::{Conic, Tiling};
use crate::geometry::{Extent, Shape};

pub(super) const FUNCTIONS: &[Function] = &[
    function("strut(p, q, r1, r2, t)", strut),
    function("lattice(cell, size, radius)", lattice),
    function("gyroid(size)", |call| surface(call, &[(1.0, "sc1"), (1.0, "1sc"), (1.0, "c1s")])),
    function("schwarz_p(size)", |call| surface(call, &[(1.0, "c11"), (1.0, "1c1"), (1.0, "11c")])),
    function("schwarz_d(size)", |call| surface(call, &[(1.0, "sss"), (1.0, "scc"), (1.0, "csc"), (1.0, "ccs")])),
    function("neovius(size)", |call| surface(call, &[(3.0, "c11"), (3.0, "1c1"), (3.0, "11c"), (4.0, "ccc")])),
    function("iwp(size)", |call| {
        surface(call, &[(2.0, "cc1"), (2.0, "1cc"), (2.0, "c1c"), (-1.0, "C11"), (-1.0, "1C1"), (-1.0, "11C")])
    }),
    function("fischer_koch(size)", |call| surface(call, &[(1.0, "Csc"), (1.0, "cCs"), (1.0, "scC")])),
];

fn strut(call: &mut Call) -> Evaluated<Value> {
    let ends = [call.vector(0)?, call.vector(1)?];
    let conic = Conic { r1: call.constant(2)?, r2: call.constant(3)?, t: call.constant(4)? };
    let length = (ends[1] - ends[0]).norm();
    call.require(length > 0.0, 1, "must differ from `p`")?;
    call.require(conic.r1 >= 0.0, 2, "cannot be negative")?;
    call.require(conic.r2 >= 0.0, 3, "cannot be negative")?;
    call.require(conic.r1 + conic.r2 > 0.0, 3, "must be above zero when `r1` is zero")?;
    let culprit = if (conic.r2 - conic.r1).abs() > length { 3 } else { 4 };
    conic.check(length).map_err(|cause| call.error(culprit, &format!("is out of range: {cause}")))?;
    Ok(conic.shape(call.graph(), ends).into())
}

/// A cell's sides, from one number or three.
fn cell_size(call: &Call, index: usize) -> Evaluated<Vec3> {
    if !matches!(call.value(index), Value::List(_)) {
        return Ok(Vec3::repeat(call.positive(index)?));
    }
    let size = call.vector(index)?;
    call.require(size.min() > 0.0, index, "must be above zero along every axis").map(|()| size)
}

fn lattice(call: &mut Call) -> Evaluated<Value> {
    let Value::Text(name) = call.value(0) else { return Err(call.mismatch(0, "a cell's name in single quotes")) };
    let cell = call.scope.cells.named(name).map_err(|cause| call.error(0, &format!("is an {cause}")))?;
    let size = cell_size(call, 1)?;
    let radius = call.number(2)?;
    if call.graph().as_constant(radius).is_some() {
        let unfit = |cause| call.error(2, &format!("does not suit a strut of the cell: {cause}"));
        cell.check(size, call.positive(2)?).map_err(unfit)?;
    }
    let graph = call.graph();
    let distance = Tiling { origin: Vec3::zeros(), size, counts: None }.level(graph, &cell, radius);
    let may_be_undefined = graph.tape(&[radius]).over(&Aabb::cube(1e10)).output(0).maybe_undefined;
    let level = if may_be_undefined { graph.unary(Unary::AtMostZero, distance) } else { distance };
    // Within a joint the nearest strut's surface is not the lattice's.
    let shape = Shape::new(graph, level, distance, Extent::within(Aabb::EVERYWHERE));
    Ok(Shape { distance_is_exact: false, ..shape }.into())
}

/// A triply periodic minimal surface, as the zero set of its usual trigonometric approximation. The gyroid's is sin X
/// cos Y + sin Y cos Z + sin Z cos X, with the phase X = 2πx / size.
///
/// Each term is a weight and a factor for x, y and z: `s` and `c` are the sine and cosine of the phase, `C` is the
/// cosine of twice the phase, and `1` is one.
fn surface(call: &mut Call, terms: &[(f64, &str)]) -> Evaluated<Value> {
    let size = cell_size(call, 0)?;
    let graph = call.graph();
    let position = graph.position();
    let wave = |graph: &mut Graph, op: Unary, axis: usize, harmonic: f64| {
        let phase = graph.with_constant(Binary::Mul, position[axis], harmonic * TAU / size[axis]);
        graph.unary(op, phase)
    };
    let term = |&(weight, factors): &(f64, &str)| {
        let mut product = graph.constant(weight);
        for (axis, factor) in factors.bytes().enumerate().rev() {
            let factor = match factor {
                b's' => wave(graph, Unary::Sin, axis, 1.0),
                b'c' => wave(graph, Unary::Cos, axis, 1.0),
                b'C' => wave(graph, Unary::Cos, axis, 2.0),
                _ => continue,
            };
            product = graph.mul(product, factor);
        }
        product
    };
    let terms: Vec<Node> = terms.iter().map(term).collect();
    Ok(graph.reduce(Binary::Add, &terms).into())
}
