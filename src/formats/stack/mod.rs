//! Voxel stacks: a PNG for each layer and a manifest, in a folder or a zip.

mod archive;
mod folder;
mod image;
mod job;

use std::fmt;
use std::ops::Range;
use std::path::Path;

use serde::Serialize;

#[cfg(target_arch = "wasm32")]
pub(crate) use archive::Archive;
pub(crate) use job::Job;

use crate::error::Result;
use crate::slice::Dither;

const MANIFEST: &str = "manifest.json";

/// How to slice a model into voxels.
#[derive(Clone, Debug)]
pub struct StackOptions {
    voxel: [f64; 3],
    dither: Dither,
    layers: Option<Range<usize>>,
}

impl StackOptions {
    /// Voxels of this size along x, y and z, in the model's units, with blue-noise dithering.
    pub fn new(voxel: [f64; 3]) -> Self {
        Self { voxel, dither: Dither::default(), layers: None }
    }

    /// Chooses how fractions become whole voxels.
    #[must_use]
    pub fn dither(self, dither: Dither) -> Self {
        Self { dither, ..self }
    }

    /// Writes only these layers, which come out as they would in the whole stack.
    #[must_use]
    pub fn layers(self, layers: Range<usize>) -> Self {
        Self { layers: Some(layers), ..self }
    }
}

/// What was written. It serialises to the JSON of `transect slice`, and displays as its text.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct StackSummary {
    /// Of the whole grid.
    size: [usize; 3],
    /// The first layer, and the one after the last.
    layers: [usize; 2],
    warnings: Vec<String>,
}

impl StackSummary {
    /// Things that the user should know before printing.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Display for StackSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([columns, rows, total], [first, end]) = (self.size, self.layers);
        write!(f, "Wrote {} of {total} layers, each {columns} × {rows} voxels.", end - first)
    }
}

/// Writes a zip if the path ends in `.zip`, else a folder. `progress` gets the layers done and the total.
pub(crate) fn write(job: Job, path: &Path, progress: impl FnMut(usize, usize)) -> Result<StackSummary> {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip")) {
        archive::write_file(job, path, progress)
    } else {
        folder::write(job, path, progress)
    }
}
