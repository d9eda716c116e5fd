//! Shapes: sets of points, each described by functions in the graph that are negative inside.

mod bounds;
mod extent;
mod outline;
pub(crate) mod primitives;
mod shape;

pub(crate) use bounds::Bounds;
pub(crate) use extent::Extent;
pub(crate) use shape::{AffineMap, Shape};
