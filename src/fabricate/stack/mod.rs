//! Voxel stacks: a PNG for each layer and a manifest, in a folder or a zip.

mod archive;
mod deflate;
mod folder;
mod grey;
mod image;
mod job;

use std::fmt;
use std::ops::Range;
use std::path::Path;

pub(crate) use archive::{COMMENT, StackZip};
pub(crate) use job::StackJob;
use serde::{Deserialize, Serialize};

use super::slice::{Dither, Printer, Up};
use crate::base::error::Result;
use crate::part::Part;

const MANIFEST: &str = "manifest.json";

/// How to slice a model into voxels.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct StackOptions {
    /// By default the printer's, or else one to suit the part.
    voxel: Option<[f64; 3]>,
    printer: Option<Printer>,
    up: Up,
    dither: Dither,
    grey: bool,
    /// Columns and rows. By default, as many as the part needs.
    canvas: Option<[usize; 2]>,
    prefix: Option<String>,
    #[serde(skip)]
    layers: Option<Range<usize>>,
}

impl StackOptions {
    /// Voxels of this size along x, y and z, in the model's units, with blue-noise dithering.
    pub fn new(voxel: [f64; 3]) -> Self {
        Self { voxel: Some(voxel), ..Self::default() }
    }

    /// Warns of what this machine would refuse, and uses its voxel unless one was given.
    #[must_use]
    pub fn printer(self, printer: Printer) -> Self {
        Self { printer: Some(printer), ..self }
    }

    /// Chooses the build direction. The voxel's sides are along the machine's axes.
    #[must_use]
    pub fn up(self, up: Up) -> Self {
        Self { up, ..self }
    }

    /// Writes each material's fractions as grey images, in place of dithered ones.
    #[must_use]
    pub fn grey(self, grey: bool) -> Self {
        Self { grey, ..self }
    }

    /// Makes every image so many pixels wide and high, as a DLP printer's screen is, with the part in the middle.
    #[must_use]
    pub fn canvas(self, canvas: [usize; 2]) -> Self {
        Self { canvas: Some(canvas), ..self }
    }

    /// Starts each image's name with this in place of `slice_`. It may be empty.
    #[must_use]
    pub fn prefix(self, prefix: &str) -> Self {
        Self { prefix: Some(prefix.to_owned()), ..self }
    }

    pub(crate) fn default_side(part: &Part) -> f64 {
        crate::base::numbers::round_down(part.size() / 400.0)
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
    /// How many layers of the whole stack the folder or zip does not hold.
    missing: usize,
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
        let [columns, rows, total] = self.size;
        let [first, end] = self.layers;
        write!(f, "Wrote {} of {total} layers, each {columns} × {rows} voxels.", end - first)?;
        if self.missing > 0 { write!(f, " The stack still lacks {}.", self.missing) } else { Ok(()) }
    }
}

/// Writes a zip if the path ends in `.zip`, else a folder. `progress` gets the layers done and the total.
pub(crate) fn write(job: StackJob, path: &Path, progress: impl FnMut(usize, usize)) -> Result<StackSummary> {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip")) {
        archive::write_file(job, path, progress)
    } else {
        folder::write(job, path, progress)
    }
}
