//! Layers for a printer: voxels, contours, hatching and blends, and the meshes that other slicers take.

pub(crate) mod banding;
pub(crate) mod blend;
mod blue_noise;
pub(crate) mod bodies;
pub(crate) mod boundary;
mod choice;
pub(crate) mod contours;
mod diffusion;
mod dither;
mod grid;
pub(crate) mod hatch;
pub(crate) mod heights;
mod layers;
pub(crate) mod mesh;
pub(crate) mod offset;
mod printer;
mod ranges;
pub(crate) mod survey;
#[cfg(test)]
mod tests;
mod up;

pub(crate) use blue_noise::SIDE as NOISE_PERIOD;
pub(crate) use bodies::Bodies;
pub use dither::Dither;
pub(crate) use grid::VoxelGrid;
pub(crate) use layers::{Slicer, VoxelSlab};
pub use printer::Printer;
pub use up::Up;
