//! Functions that make shapes, and the distance to one.

use super::{Call, Evaluated, Function, Value, function};
use crate::field::{Aabb, Vec3};
use crate::geometry::{Shape, primitives};

pub(super) const FUNCTIONS: &[Function] = &[
    function("box(min, max)", block),
    function("sphere(centre, r)", sphere),
    function("cylinder(p, q, r)", cylinder),
    function("cone(p, q, r1, r2)", cone),
    function("torus(centre, R, r)", torus),
    function("extrude(points, z0, z1)", extrude),
    function("revolve(points)", revolve),
    function("offset(shape, d)", offset),
    function("distance(shape)", |call| Ok(measurable(call)?.distance.into())),
];

fn block(call: &mut Call) -> Evaluated<Value> {
    let (min, max) = (call.vector(0)?, call.vector(1)?);
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        call.require(min[axis] < max[axis], 1, &format!("must be above `min` in {name}"))?;
    }
    Ok(primitives::block(call.graph(), Aabb { min, max }).into())
}

fn sphere(call: &mut Call) -> Evaluated<Value> {
    let centre = call.vector(0)?;
    let radius = call.positive(1)?;
    Ok(primitives::sphere(call.graph(), centre, radius).into())
}

/// The first two arguments, as the ends of an axis.
fn ends(call: &Call) -> Evaluated<(Vec3, Vec3)> {
    let (start, end) = (call.vector(0)?, call.vector(1)?);
    call.require((end - start).norm() > 0.0, 1, "must differ from `p`").map(|()| (start, end))
}

fn cylinder(call: &mut Call) -> Evaluated<Value> {
    let (start, end) = ends(call)?;
    let radius = call.positive(2)?;
    Ok(primitives::cylinder(call.graph(), start, end, radius).into())
}

fn cone(call: &mut Call) -> Evaluated<Value> {
    let (start, end) = ends(call)?;
    let radii = [call.constant(2)?, call.constant(3)?];
    call.require(radii[0] >= 0.0, 2, "cannot be negative")?;
    call.require(radii[1] >= 0.0, 3, "cannot be negative")?;
    call.require(radii != [0.0; 2], 3, "must be above zero when `r1` is zero")?;
    Ok(primitives::cone(call.graph(), start, end, radii).into())
}

fn torus(call: &mut Call) -> Evaluated<Value> {
    let centre = call.vector(0)?;
    let major = call.positive(1)?;
    let minor = call.positive(2)?;
    Ok(primitives::torus(call.graph(), centre, major, minor).into())
}

fn extrude(call: &mut Call) -> Evaluated<Value> {
    let corners = call.polygon(0)?;
    let bottom = call.constant(1)?;
    let top = call.constant(2)?;
    call.require(bottom < top, 2, "must be above `z0`")?;
    Ok(primitives::extrusion(call.graph(), &corners, bottom, top).into())
}

fn revolve(call: &mut Call) -> Evaluated<Value> {
    let corners = call.polygon(0)?;
    call.require(corners.iter().all(|corner| corner.x >= 0.0), 0, "are [r, z], and a radius cannot be negative")?;
    Ok(primitives::revolution(call.graph(), &corners).into())
}

fn offset(call: &mut Call) -> Evaluated<Value> {
    let shape = measurable(call)?;
    let reach = call.number(1)?;
    if call.graph().as_constant(reach).is_some() {
        call.constant(1)?;
    }
    Ok(shape.offset(call.graph(), reach).into())
}

/// The first argument, as a shape whose distance is about to be used.
fn measurable(call: &mut Call) -> Evaluated<Shape> {
    let shape = call.shape(0)?;
    if !shape.distance_is_exact {
        call.scope.warn(
            "`distance` or `offset` is used on a combined, stretched or formula shape, where the distance is an estimate".into(),
        );
    }
    Ok(shape)
}
