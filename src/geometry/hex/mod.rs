//! Hexahedral meshes (the large scale of the dual-scale model).
//!
//! An element's corners are numbered 0 to 3 round its bottom and 4 to 7 above them. A *half-face* is one element's
//! side of a face, and its *twin* is the other element's. Two maps, from a half-face to its twin and from a node to a
//! half-face, answer every question about neighbours without a search.

mod element;
mod filling;
mod grid;
mod mesh;
mod queries;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use element::{CORNERS, FACES, Hexahedron};
pub(crate) use filling::Joint;
pub(crate) use grid::{HexGrid, sweep};
pub(crate) use mesh::MAX_ELEMENTS;
pub use mesh::{HalfFace, HexMesh};
