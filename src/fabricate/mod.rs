//! What a supplier needs to make the part, and an analyst to simulate it.
//!
//! `slice` turns a part into voxels, contours, hatching and meshes, and knows no file format. `stack` writes voxels as
//! PNG layers, and `export` has a writer for every other format.

mod designation;
pub(crate) mod export;
pub(crate) mod slice;
pub(crate) mod stack;
