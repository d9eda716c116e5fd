//! Curves and blends for gradients.

use super::{Call, Evaluated, Function, Value, function};
use crate::field::{Aabb, Binary, Node, Unary};
use crate::geometry::{Bounds, Extent, Shape, primitives};
use crate::grading::{blends, curves};

pub(super) const FUNCTIONS: &[Function] = &[
    function("bias(b, t)", |call| {
        let (b, t) = (setting(call, 0)?, call.number(1)?);
        Ok(curves::bias(call.graph(), b, t).into())
    }),
    function("gain(g, t)", |call| {
        let (g, t) = (setting(call, 0)?, call.number(1)?);
        Ok(curves::gain(call.graph(), g, t).into())
    }),
    function("dmf(b, g, t)", |call| {
        let (b, g, t) = (setting(call, 0)?, setting(call, 1)?, call.number(2)?);
        Ok(curves::dmf(call.graph(), b, g, t).into())
    }),
    function("blend(a, f1, …)", blend),
    function("shepard(k, distances, values)", shepard),
    function("ricci_union(p, a, b, …)", |call| ricci(call, -call.positive(0)?)),
    function("ricci_intersection(p, a, b, …)", |call| ricci(call, call.positive(0)?)),
];

/// A bias or a gain.
fn setting(call: &Call, index: usize) -> Evaluated<Node> {
    let node = call.number(index)?;
    let is_allowed = call.scope.graph.as_constant(node).is_none_or(|value| (0.0..=1.0).contains(&value));
    call.require(is_allowed, index, "must be from 0 to 1").map(|()| node)
}

/// The first argument, as a power that may vary in space.
fn power(call: &Call) -> Evaluated<Node> {
    let node = call.number(0)?;
    if call.scope.graph.as_constant(node).is_some() {
        call.positive(0)?;
    }
    Ok(node)
}

fn blend(call: &mut Call) -> Evaluated<Value> {
    let (factor, numbers) = (power(call)?, call.numbers()?);
    let densities: Vec<Node> = numbers[1..].iter().map(|&density| call.graph().clamp(density, 0.0, 1.0)).collect();
    Ok(blends::blend(call.graph(), factor, &densities).into())
}

fn shepard(call: &mut Call) -> Evaluated<Value> {
    let (exponent, distances, values) = (power(call)?, call.number_list(1)?, call.number_list(2)?);
    call.require(!distances.is_empty(), 1, "cannot be empty")?;
    let complaint = format!("must have {} numbers, one for each distance, but has {}", distances.len(), values.len());
    call.require(distances.len() == values.len(), 2, &complaint)?;
    let graph = call.graph();
    let distances: Vec<Node> = distances.into_iter().map(|distance| graph.unary(Unary::Abs, distance)).collect();
    let weights = blends::shepard_weights(graph, exponent, &distances);
    Ok(blends::weighted(graph, &weights, &values).into())
}

/// A shape's function is 1 + its distance over half its least width: for a sphere, r / R.
fn ricci(call: &mut Call, power: f64) -> Evaluated<Value> {
    if !matches!(call.value(1), Value::Shape(_)) {
        let numbers = call.numbers()?;
        return Ok(blends::ricci(call.graph(), power, &numbers[1..]).into());
    }
    let growth = ((call.count() - 1) as f64).powf(-1.0 / power) - 1.0;
    let (mut functions, mut least, mut is_estimate) = (Vec::new(), f64::INFINITY, false);
    let mut aabb = if power > 0.0 { Aabb::EVERYWHERE } else { Aabb::EMPTY };
    for index in 1..call.count() {
        let shape = call.shape(index)?;
        let Bounds::Within(own) = shape.bounds(call.graph()) else {
            return Err(call.error(index, "must be bounded and not empty; or blend numbers, and compare with `<= 1`"));
        };
        let (radius, graph) = (own.size().min() / 2.0, call.graph());
        let scaled = graph.with_constant(Binary::Div, shape.distance, radius);
        let function = graph.with_constant(Binary::Add, scaled, 1.0);
        functions.push(graph.with_constant(Binary::Max, function, 0.0));
        aabb = if power > 0.0 { aabb.intersection(&own) } else { aabb.union(&own.grown(radius * growth)) };
        least = least.min(radius);
        is_estimate |= !shape.distance_is_exact;
    }
    let graph = call.graph();
    let blended = blends::ricci(graph, power, &functions);
    let excess = graph.with_constant(Binary::Sub, blended, 1.0);
    let distance = graph.with_constant(Binary::Mul, excess, least);
    let mut level = distance;
    if is_estimate && power < 0.0 {
        // A distance that falls short lets the union swell past that box, which is then only a last resort.
        match Shape::new(graph, level, distance, Extent::within(Aabb::EVERYWHERE)).bounds(graph) {
            Bounds::Within(found) => aabb = found,
            _ => {
                let limit = primitives::block(graph, aabb).level;
                level = graph.max(level, limit);
            }
        }
    }
    Ok(Shape { distance_is_exact: false, ..Shape::new(graph, level, distance, Extent::within(aabb)) }.into())
}
