//! Layers for a printer: the voxel grid, and the choice of one material for each voxel.

mod blue_noise;
mod choice;
mod diffusion;
mod grid;
mod layers;
mod printer;
#[cfg(test)]
mod tests;
mod up;

pub(crate) use blue_noise::SIDE as NOISE_PERIOD;
pub(crate) use grid::VoxelGrid;
pub use layers::Dither;
pub(crate) use layers::{Slab, Slicer};
pub use printer::Printer;
pub use up::Up;
