//! What every format's writer can do.

use serde::Serialize;

use super::mixtures::MixtureTable;
use super::options::Hatch;
use crate::base::error::Result;
use crate::fabricate::slice::heights::Adaptive;
use crate::part::Color;

/// What a writer is going to write.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ExportEstimate {
    pub estimated_bytes: f64,
    pub layer_count: Option<usize>,
    /// Voxels, cells or points along each axis.
    pub size: Option<[usize; 3]>,
    pub voxel: Option<[f64; 3]>,
    /// This and the next four are the settings, with the defaults filled in.
    pub resolution: Option<f64>,
    pub layer_height: Option<f64>,
    pub adaptive: Option<Adaptive>,
    pub bands: Option<u8>,
    pub tolerance: Option<f64>,
    /// Of the thinnest layer and the thickest.
    pub layer_heights: Option<[f64; 2]>,
    /// Of every material, with the defaults filled in.
    pub hatches: Vec<Hatch>,
    /// The fields that a solver gets.
    pub columns: Vec<String>,
    /// What is written as the model has it, with no sampling, as in "its own 48 triangles".
    pub kept: Option<String>,
}

/// One layer, as it will be written.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct LayerPreview {
    #[serde(with = "serde_bytes")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint8Array<ArrayBuffer>"))]
    pub image: Vec<u8>,
    pub media_type: &'static str,
    /// The width and the depth that the image covers.
    pub extent: [f64; 2],
    /// Of its bottom and its top, above the build plate.
    pub heights: [f64; 2],
    /// Empty if the colours are simply the materials'.
    pub legend: Vec<LegendItem>,
    pub note: Option<String>,
    /// What a template comes to for it.
    pub text: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct LegendItem {
    pub name: String,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "string"))]
    pub color: Color,
}

pub(crate) trait Writer {
    /// Appends the next piece of the file. Returns whether there is more.
    fn advance(&mut self, out: &mut Vec<u8>) -> Result<bool>;

    /// The steps done, and the number in all.
    fn progress(&self) -> (usize, usize);

    /// Those known so far.
    fn warnings(&self) -> Vec<String>;

    fn estimate(&self) -> Result<ExportEstimate>;

    /// For a format that has a body for each mixture, once it is written.
    fn mixtures(&self) -> Option<&MixtureTable> {
        None
    }

    /// `None` for a format that has no layers. `material` picks one of a grey stack's images.
    fn preview(&self, _layer: usize, _material: usize) -> Result<Option<LayerPreview>> {
        Ok(None)
    }
}
