//! The axes of a section, and flips of them.

use crate::base::error::{Error, Result};
use crate::base::numbers;
use crate::field::Vec3;
use crate::geometry::Frame;

pub(super) fn direction(vector: Vec3, complaint: &str) -> Result<Vec3> {
    vector.try_normalize(0.0).filter(|unit| unit.sum().is_finite()).ok_or_else(|| Error::new(complaint))
}

/// Its frame, whose third axis is towards one who sees x run right and y up, and its description.
pub(super) fn section(origin: [f64; 3], right: [f64; 3], up: [f64; 3]) -> Result<(Frame, String)> {
    let complaint = "a section needs two directions at right angles";
    let x = direction(right.into(), complaint)?;
    let y = direction(up.into(), complaint)?;
    if x.dot(&y).abs() > 1e-3 {
        return Err(Error::new(complaint));
    }
    let frame = Frame { origin: origin.into(), axes: [x, y, x.cross(&y)] };
    let [origin, right, up] = [origin, right, up].map(numbers::point);
    Ok((frame, format!("on the section through {origin}, with x along {right} and y along {up}")))
}

/// Turns round the axes that run backward, and gives the words to add for that.
pub(super) fn flipped(axes: &mut [Vec3], flip: [bool; 3]) -> String {
    let mut words = String::new();
    for ((axis, name), _) in axes.iter_mut().zip(["x", "y", "z"]).zip(flip).filter(|&(_, is_flipped)| is_flipped) {
        *axis = -*axis;
        words += &format!(", {name} flipped");
    }
    words
}
