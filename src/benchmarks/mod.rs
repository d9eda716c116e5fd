//! What the benchmarks need of the crate's insides. It is no part of the public interface.

mod voxels;

pub use voxels::fill_voxels;
