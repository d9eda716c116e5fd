//! One export of a voxel stack, which hands out its files a few at a time.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use serde_json::json;

use super::{StackOptions, StackSummary, image};
use crate::error::{Error, Result};
use crate::part::{Material, Part};
use crate::slice::{Dither, Layer, Slicer, VoxelGrid};

/// Voxels to make in one step: few enough to report progress and stop promptly.
const VOXELS_PER_STEP: usize = 8_000_000;

type NamedBytes = (String, Vec<u8>);

pub(crate) struct Job {
    part: Arc<Part>,
    fingerprint: String,
    grid: VoxelGrid,
    dither: Dither,
    layers: Range<usize>,
    next: usize,
    undefined: usize,
}

impl Job {
    pub fn new(part: Arc<Part>, fingerprint: &str, options: &StackOptions) -> Result<Self> {
        let grid = VoxelGrid::over(&part.bounds, options.voxel.into())?;
        Slicer::new(&part, grid, options.dither)?;
        for (index, material) in part.materials.iter().enumerate() {
            if let Some(twin) = part.materials[..index].iter().find(|other| other.color == material.color) {
                let (first, second) = (&twin.name, &material.name);
                return Err(Error::new(format!(
                    "materials {first} and {second} have the same `color`, so a printer could not tell them apart"
                )));
            }
        }
        let count = grid.size[2];
        let asked = options.layers.clone().unwrap_or(0..count);
        // An end past the top is fine, so that shards of one size can cover any stack.
        let layers = asked.start..asked.end.min(count);
        if layers.is_empty() {
            return Err(Error::new(format!("there are no layers in that range: this stack has layers 0..{count}")));
        }
        Ok(Self {
            part,
            fingerprint: fingerprint.to_owned(),
            grid,
            dither: options.dither,
            next: layers.start,
            layers,
            undefined: 0,
        })
    }

    /// The layers done, and the number asked for.
    pub fn progress(&self) -> (usize, usize) {
        (self.next - self.layers.start, self.layers.len())
    }

    /// Equal for exports whose files belong in one stack.
    pub(super) fn tag(&self) -> String {
        json!([self.fingerprint, self.grid.voxel.as_slice(), self.dither]).to_string()
    }

    /// Names are of one length, so that they sort in order however many there are.
    fn layer_name(&self, layer: usize) -> String {
        let digits = (self.grid.size[2] - 1).to_string().len().max(4);
        format!("slice_{layer:0digits$}.png")
    }

    /// The names and contents of the next few layers; `None` after the last.
    pub(super) fn step(&mut self) -> Result<Option<Vec<NamedBytes>>> {
        let [width, height, _] = self.grid.size;
        let count = (VOXELS_PER_STEP / (width * height)).clamp(1, 32).next_multiple_of(rayon::current_num_threads());
        let layers = self.next..self.layers.end.min(self.next + count);
        if layers.is_empty() {
            return Ok(None);
        }
        let slicer = Slicer::new(&self.part, self.grid, self.dither)?;
        let opaque = self
            .part
            .materials
            .iter()
            .map(|material| material.color.0)
            .map(|[red, green, blue]| [red, green, blue, 255]);
        let (palette, tag) = (opaque.chain([[0; 4]]).collect::<Vec<_>>(), self.tag());
        let encode = |layer: usize| {
            let Layer { voxels, undefined } = slicer.layer(layer);
            Ok(((self.layer_name(layer), image::encode(&voxels, width, &palette, &tag)?), undefined))
        };
        let (files, undefined): (Vec<_>, Vec<usize>) =
            layers.clone().into_par_iter().map(encode).collect::<Result<Vec<_>>>()?.into_iter().unzip();
        self.undefined += undefined.iter().sum::<usize>();
        self.next = layers.end;
        Ok(Some(files))
    }

    pub(super) fn manifest(&self) -> Vec<u8> {
        let material = |material: &Material| (material.name.clone(), json!({ "color": material.color }));
        let manifest = json!({
            "origin": self.grid.origin.as_slice(),
            "voxel": self.grid.voxel.as_slice(),
            "size": self.grid.size,
            "units": self.part.unit,
            "materials": self.part.materials.iter().map(material).collect::<serde_json::Map<_, _>>(),
            "dither": self.dither,
            "fingerprint": self.fingerprint,
        });
        format!("{manifest:#}\n").into_bytes()
    }

    pub fn summary(&self) -> StackSummary {
        let warning =
            |count: usize| format!("{count} voxels were left empty because the composition is undefined there");
        let warnings = Some(self.undefined).filter(|&count| count > 0).map(warning).into_iter().collect();
        StackSummary { size: self.grid.size, layers: [self.layers.start, self.layers.end], warnings }
    }
}
