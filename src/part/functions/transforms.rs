//! Functions that move a shape, or a number that varies in space.

use nalgebra::{Matrix3, Rotation3, Unit};

use super::{Call, Evaluated, Function, Value, function};
use crate::field::Vec3;
use crate::geometry::AffineMap;

pub(super) const FUNCTIONS: &[Function] = &[
    function("translate(it, v)", |call| mapped(call, Matrix3::identity(), call.vector(1)?)),
    function("rotate(it, axis, angle)", rotate),
    function("scale(it, factor)", scale),
];

fn rotate(call: &mut Call) -> Evaluated<Value> {
    let axis = Unit::try_new(call.vector(1)?, 0.0).ok_or_else(|| call.error(1, "cannot be the zero vector"))?;
    let rotation = Rotation3::from_axis_angle(&axis, call.constant(2)?).into_inner();
    // cos 90° is not quite zero in floating point, which would tilt every face a little.
    let squared_up = rotation.map(|entry| if (entry - entry.round()).abs() < 1e-15 { entry.round() } else { entry });
    mapped(call, squared_up, Vec3::zeros())
}

fn scale(call: &mut Call) -> Evaluated<Value> {
    let factors =
        if matches!(call.value(1), Value::List(_)) { call.vector(1)? } else { Vec3::repeat(call.constant(1)?) };
    mapped(call, Matrix3::from_diagonal(&factors), Vec3::zeros())
}

fn mapped(call: &mut Call, linear: Matrix3<f64>, shift: Vec3) -> Evaluated<Value> {
    let map = AffineMap::new(linear, shift).ok_or_else(|| call.error(1, "cannot be zero"))?;
    match call.value(0).clone() {
        Value::Shape(shape) => Ok(shape.mapped(call.graph(), &map).into()),
        Value::Number(field) => Ok(map.moved(call.graph(), field).into()),
        _ => Err(call.mismatch(0, "a shape or a number")),
    }
}
