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

/// (1 − ∏(1 − fᵢᵃ))^(1/a) (Pratap and Crawford, 2003, equation 5).
fn blend(call: &mut Call) -> Evaluated<Value> {
    let factor = power(call)?;
    let numbers = call.numbers()?;
    let densities: Vec<Node> = numbers[1..].iter().map(|&density| call.graph().clamp(density, 0.0, 1.0)).collect();
    Ok(blends::blend(call.graph(), factor, &densities).into())
}

/// Σ(vᵢ / dᵢᵏ) / Σ(1 / dᵢᵏ): inverse distance weighting (Shepard, 1968).
fn shepard(call: &mut Call) -> Evaluated<Value> {
    let exponent = power(call)?;
    let distances = call.number_list(1)?;
    let values = call.number_list(2)?;
    call.require(!distances.is_empty(), 1, "cannot be empty")?;
    let complaint = format!("must have {} numbers, one for each distance, but has {}", distances.len(), values.len());
    call.require(distances.len() == values.len(), 2, &complaint)?;
    let graph = call.graph();
    let distances: Vec<Node> = distances.into_iter().map(|distance| graph.unary(Unary::Abs, distance)).collect();
    let weights = blends::shepard_weights(graph, exponent, &distances);
    Ok(blends::weighted(graph, &weights, &values).into())
}

/// Ricci's (1973) blend, (Σ fᵢᵖ)^(1/p) ≤ 1: an intersection for p > 0, and a union for p < 0.
///
/// A shape's f is 1 + its distance over half its least width, which for a sphere is r / R. A union of n shapes stays
/// within f ≤ n^(−1/p) of one of them, which bounds it.
fn ricci(call: &mut Call, power: f64) -> Evaluated<Value> {
    if !matches!(call.value(1), Value::Shape(_)) {
        let numbers = call.numbers()?;
        return Ok(blends::ricci(call.graph(), power, &numbers[1..]).into());
    }
    let growth = ((call.count() - 1) as f64).powf(-1.0 / power) - 1.0;
    let mut functions = Vec::new();
    let mut least = f64::INFINITY;
    let mut is_estimate = false;
    let mut aabb = if power > 0.0 { Aabb::EVERYWHERE } else { Aabb::EMPTY };
    for index in 1..call.count() {
        let shape = call.shape(index)?;
        let Bounds::Within(own) = shape.bounds(call.graph()) else {
            return Err(call.error(index, "must be bounded and not empty; or blend numbers, and compare with `<= 1`"));
        };
        let radius = own.size().min() / 2.0;
        let graph = call.graph();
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
        // An underestimated distance lets the union swell past the box worked out above. So search for its real bounds,
        // and cut it to that box only if none are found.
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
