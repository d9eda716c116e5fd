//! Functions of position: the expression language, the graph it compiles to, and three evaluators.
//!
//! A [`Graph`] holds every function of a part, with equal subexpressions stored once. A [`Tape`] is
//! the straight-line program for a few of its nodes, and can be run three ways:
//!
//! | Evaluator | Precision | For |
//! |---|---|---|
//! | [`Tape::at`] | `f64`, one point | verdicts |
//! | [`Batch`] | `f32`, SIMD | sections, voxels, surfaces |
//! | [`Tape::over`] | intervals | proving things about a whole box, and shortening the tape within it |
//!
//! NaN means "undefined" and survives every operation except a comparison, which does not hold there.

mod batch;
mod bundles;
mod calculus;
mod graph;
mod grid;
mod interval;
mod lanes;
mod leaf;
mod node;
mod node_map;
mod ops;
mod plan;
mod poles;
mod space;
mod switches;
pub(crate) mod syntax;
mod tape;
#[cfg(test)]
mod tests;

pub(crate) use batch::{Batch, Values};
pub(crate) use graph::{Graph, MAX_NODES, Op};
pub(crate) use grid::{Block, PlaneGrid, SpaceGrid, Tile};
pub(crate) use interval::Interval;
pub(crate) use lanes::{Lanes, WIDTH, lanes_of};
pub(crate) use leaf::{Bundle, Leaf};
pub(crate) use node::Node;
pub(crate) use ops::{Binary, Unary};
pub(crate) use space::{Aabb, Vec3};
pub(crate) use tape::{Need, Tape};
