//! Shapes: sets of points, each described by functions in the graph that are negative inside.

mod bounds;
mod box_tree;
mod extent;
pub(crate) mod faces;
mod frame;
mod groups;
pub(crate) mod hex;
mod interior;
pub(crate) mod lattice;
pub(crate) mod mesh;
mod outline;
pub(crate) mod primitives;
pub(crate) mod rods;
mod shape;
pub(crate) mod texture;

pub(crate) use bounds::Bounds;
pub(crate) use box_tree::BoxTree;
pub(crate) use extent::Extent;
pub(crate) use faces::Faces;
pub(crate) use frame::Frame;
pub(crate) use groups::Groups;
pub(crate) use shape::{AffineMap, Shape};
