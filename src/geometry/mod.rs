//! Shapes: sets of points, each described by functions in the graph that are negative inside.

mod affine;
mod bounds;
mod box_tree;
pub(crate) mod coordinates;
mod disjoint_sets;
mod extent;
pub(crate) mod faces;
mod frame;
pub(crate) mod hex;
mod interior;
pub(crate) mod lattice;
pub(crate) mod mesh;
mod offset;
mod outline;
pub(crate) mod primitives;
mod pruning;
pub(crate) mod rods;
mod shape;
pub(crate) mod texture;
pub(crate) mod volume;

pub(crate) use affine::AffineMap;
pub(crate) use bounds::Bounds;
pub(crate) use box_tree::BoxTree;
pub(crate) use disjoint_sets::DisjointSets;
pub(crate) use extent::Extent;
pub(crate) use faces::Faces;
pub(crate) use frame::Frame;
pub(crate) use shape::Shape;
