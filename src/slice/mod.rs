//! Layers for a printer: the voxel grid, and the choice of one material for each voxel.

mod blue_noise;
mod diffusion;
mod grid;
mod layers;
#[cfg(test)]
mod tests;

pub(crate) use grid::VoxelGrid;
pub use layers::Dither;
pub(crate) use layers::{Layer, Slicer};
