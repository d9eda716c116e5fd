//! Functions from numbers to numbers.

use super::{Call, Evaluated, Function, Value, function};
use crate::field::{Binary, Graph, Node, Unary};
use crate::grading::curves::mix;

pub(super) const FUNCTIONS: &[Function] = &[
    function("abs(v)", |call| unary(call, Unary::Abs)),
    function("sqrt(v)", |call| unary(call, Unary::Sqrt)),
    function("exp(v)", |call| unary(call, Unary::Exp)),
    function("ln(v)", |call| unary(call, Unary::Ln)),
    function("log10(v)", |call| unary(call, Unary::Log10)),
    function("floor(v)", |call| unary(call, Unary::Floor)),
    function("ceil(v)", |call| unary(call, Unary::Ceil)),
    function("sin(angle)", |call| unary(call, Unary::Sin)),
    function("cos(angle)", |call| unary(call, Unary::Cos)),
    function("tan(angle)", |call| unary(call, Unary::Tan)),
    function("asin(v)", |call| unary(call, Unary::Asin)),
    function("acos(v)", |call| unary(call, Unary::Acos)),
    function("atan(v)", |call| unary(call, Unary::Atan)),
    function("atan2(y, x)", |call| arithmetic(call, |graph, all| graph.reduce(Binary::Atan2, all))),
    function("mod(a, b)", |call| arithmetic(call, |graph, all| graph.reduce(Binary::Mod, all))),
    function("min(a, b, …)", |call| arithmetic(call, |graph, all| graph.reduce(Binary::Min, all))),
    function("max(a, b, …)", |call| arithmetic(call, |graph, all| graph.reduce(Binary::Max, all))),
    function("hypot(a, b, …)", |call| arithmetic(call, Graph::length)),
    function("mix(a, b, t)", |call| arithmetic(call, |graph, all| mix(graph, all[0], all[1], all[2]))),
    function("clamp(v, lo, hi)", clamp),
    function("ramp(v, from, to)", ramp),
    function("if(shape, a, b)", choose),
    function("table(v, at, values)", table),
    function("steps(v, from, values)", steps),
];

fn arithmetic(call: &mut Call, build: impl FnOnce(&mut Graph, &[Node]) -> Node) -> Evaluated<Value> {
    let numbers = call.numbers()?;
    Ok(build(call.graph(), &numbers).into())
}

fn unary(call: &mut Call, op: Unary) -> Evaluated<Value> {
    arithmetic(call, |graph, all| graph.unary(op, all[0]))
}

/// (value − from) / (to − from), cut to 0…1.
fn progress(graph: &mut Graph, value: Node, from: Node, to: Node) -> Node {
    let travelled = graph.sub(value, from);
    let whole = graph.sub(to, from);
    let share = graph.div(travelled, whole);
    graph.clamp(share, 0.0, 1.0)
}

fn clamp(call: &mut Call) -> Evaluated<Value> {
    if let (Ok(low), Ok(high)) = (call.constant(1), call.constant(2)) {
        call.require(low <= high, 2, "cannot be below `lo`")?;
    }
    arithmetic(call, |graph, all| {
        let raised = graph.max(all[0], all[1]);
        graph.min(raised, all[2])
    })
}

fn ramp(call: &mut Call) -> Evaluated<Value> {
    call.require(call.number(1)? != call.number(2)?, 2, "must differ from `from`; for a jump use `if` or `steps`")?;
    arithmetic(call, |graph, all| progress(graph, all[0], all[1], all[2]))
}

fn choose(call: &mut Call) -> Evaluated<Value> {
    let condition = call.shape(0)?.holds;
    let inside = call.number(1)?;
    let outside = call.number(2)?;
    Ok(call.graph().select(condition, inside, outside).into())
}

/// The input, and the rising positions and their values, of `table` or `steps`.
fn knots(call: &mut Call) -> Evaluated<(Node, Vec<Node>, Vec<Node>)> {
    let input = call.number(0)?;
    let positions = call.constant_list(1)?;
    let values = call.number_list(2)?;
    call.require(!positions.is_empty(), 1, "cannot be empty")?;
    call.require(positions.is_sorted_by(|a, b| a < b), 1, "must rise from each number to the next")?;
    let complaint = format!("must have {} numbers, one for each position, but has {}", positions.len(), values.len());
    call.require(positions.len() == values.len(), 2, &complaint)?;
    Ok((input, positions.into_iter().map(|position| call.graph().constant(position)).collect(), values))
}

fn table(call: &mut Call) -> Evaluated<Value> {
    let (input, positions, values) = knots(call)?;
    let graph = call.graph();
    let segment = |index: usize| {
        let Some(&end) = positions.get(index + 1) else { return values[index] };
        let t = progress(graph, input, positions[index], end);
        mix(graph, values[index], values[index + 1], t)
    };
    let pieces: Vec<Node> = (0..positions.len()).map(segment).collect();
    Ok(piecewise(graph, input, &positions, &pieces).into())
}

fn steps(call: &mut Call) -> Evaluated<Value> {
    let (input, positions, values) = knots(call)?;
    Ok(piecewise(call.graph(), input, &positions, &values).into())
}

/// The last piece whose start is at most the input, or else the first, as a binary search.
fn piecewise(graph: &mut Graph, input: Node, starts: &[Node], pieces: &[Node]) -> Node {
    if let [only] = pieces {
        return *only;
    }
    let middle = pieces.len() / 2;
    let earlier = piecewise(graph, input, &starts[..middle], &pieces[..middle]);
    let later = piecewise(graph, input, &starts[middle..], &pieces[middle..]);
    let still_to_go = graph.sub(starts[middle], input);
    graph.select(still_to_go, later, earlier)
}
