//! One component for each voxel of a layer.

use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::{Deserialize, Serialize};

use super::diffusion::Diffusion;
use super::{VoxelGrid, blue_noise};
use crate::error::{Error, Result};
use crate::field::{Batch, PlaneGrid, Tile};
use crate::part::{Part, unknown};
use crate::sample::{BAND_ROWS, Sampler, Span, Ties};

/// How fractions become whole voxels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Dither {
    /// Compare the fractions with a pattern that has no clumps.
    #[default]
    BlueNoise,
    /// Pass each voxel's error on to its neighbours. It is closer, and slower.
    Diffusion,
    /// Take the material with the largest fraction.
    None,
}

/// Reads `blue-noise`, `diffusion` or `none`.
impl FromStr for Dither {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let names = [("blue-noise", Self::BlueNoise), ("diffusion", Self::Diffusion), ("none", Self::None)];
        let known = names.iter().find(|(known, _)| *known == name).map(|(_, dither)| *dither);
        known.ok_or_else(|| Error::new(unknown("dither", name, names.map(|(known, _)| known))))
    }
}

pub(crate) struct Slicer<'a> {
    part: &'a Part,
    sampler: Sampler<'a>,
    grid: VoxelGrid,
    dither: Dither,
}

pub(crate) struct Layer {
    /// Component numbers, row by row from the greatest y.
    pub voxels: Vec<u8>,
    /// Voxels that were left void because the composition is undefined there.
    pub undefined: usize,
}

impl<'a> Slicer<'a> {
    pub fn new(part: &'a Part, grid: VoxelGrid, dither: Dither) -> Result<Self> {
        if let Some(cause) = part.missing_density() {
            return Err(Error::new(format!("voxels are by volume, but {cause}")));
        }
        let sampler = Sampler::new(part, Ties::Exact, |region| region.volume_fractions.clone().unwrap_or_default());
        Ok(Self { part, sampler, grid, dither })
    }

    pub fn layer(&self, layer: usize) -> Layer {
        let [width, height, _] = self.grid.size;
        let plane = self.grid.layer(layer);
        let mut voxels = vec![self.part.void() as u8; width * height];
        if self.dither == Dither::Diffusion {
            let undefined = self.diffuse(&plane, layer, &mut voxels);
            return Layer { voxels, undefined };
        }
        let undefined = AtomicUsize::new(0);
        self.sampler.fill(&plane, width, &mut voxels, |span, voxels| {
            let components = &self.part.regions[span.region].components;
            match self.dither {
                Dither::None => choose_largest(span, components, voxels),
                _ => choose_by_noise(span, components, layer, voxels),
            }
            for offset in undefined_offsets(span) {
                voxels[offset] = self.part.void() as u8;
                undefined.fetch_add(1, Ordering::Relaxed);
            }
        });
        Layer { voxels, undefined: undefined.into_inner() }
    }

    /// Errors flow from row to row, so the bands of one layer go in order.
    fn diffuse(&self, plane: &PlaneGrid, layer: usize, voxels: &mut [u8]) -> usize {
        let (width, count) = (self.grid.size[0], self.part.void() + 1);
        let (mut diffusion, mut batch) = (Diffusion::new(width, count, layer), Batch::default());
        let (mut fractions, mut undefined) = (vec![0.0; BAND_ROWS * width * count], 0);
        for (band, first_row) in voxels.chunks_mut(BAND_ROWS * width).zip((0..).step_by(BAND_ROWS)) {
            fractions.fill(0.0);
            let tile = Tile { columns: 0..width, rows: first_row..first_row + band.len() / width };
            self.sampler.visit(plane, tile, &mut batch, &mut |span| {
                let fractions = &mut fractions[((span.row - first_row) * width + span.columns.start) * count..];
                for (&component, values) in self.part.regions[span.region].components.iter().zip(span.functions()) {
                    fractions.chunks_mut(count).zip(values).for_each(|(voxel, &value)| voxel[component] = value);
                }
                for offset in undefined_offsets(span) {
                    fractions[offset * count..][..count].fill(0.0);
                    undefined += 1;
                }
            });
            for (row, (voxels, fractions)) in band.chunks_mut(width).zip(fractions.chunks(width * count)).enumerate() {
                diffusion.dither_row(first_row + row, fractions, voxels);
            }
        }
        undefined
    }
}

fn undefined_offsets(span: &Span) -> impl Iterator<Item = usize> {
    let functions = span.functions();
    let has_any = functions.clone().any(|values| values.iter().fold(false, |found, value| found | value.is_nan()));
    (0..if has_any { span.columns.len() } else { 0 })
        .filter(move |&offset| functions.clone().any(|values| values[offset].is_nan()))
}

/// Lays the fractions end to end, and takes the one in which the threshold falls.
fn choose_by_noise(span: &Span, components: &[usize], layer: usize, voxels: &mut [u8]) {
    voxels.fill(components[0] as u8);
    if components.len() > 1 {
        let mut left: Vec<f32> =
            blue_noise::thresholds(layer, span.row, span.columns.start).take(voxels.len()).collect();
        for (fractions, &next) in span.functions().zip(&components[1..]) {
            for ((voxel, left), fraction) in voxels.iter_mut().zip(&mut left).zip(fractions) {
                *left -= fraction;
                *voxel = if *left >= 0.0 { next as u8 } else { *voxel };
            }
        }
    }
}

fn choose_largest(span: &Span, components: &[usize], voxels: &mut [u8]) {
    let mut largest = vec![-1.0; voxels.len()];
    for (fractions, &component) in span.functions().zip(components) {
        for ((voxel, largest), &fraction) in voxels.iter_mut().zip(&mut largest).zip(fractions) {
            if fraction > *largest {
                (*voxel, *largest) = (component as u8, fraction);
            }
        }
    }
}
