//! One component for each voxel of a layer.

use std::ops::Range;

use rayon::prelude::*;

use super::choice::choose;
use super::diffusion::Diffusion;
use super::{Dither, VoxelGrid};
use crate::base::error::{Error, Result};
use crate::field::{Batch, PlaneGrid, Tile};
use crate::part::Part;
use crate::sample::{BAND_ROWS, Sampler, Span, Ties};

const SLAB_VOXELS: usize = 1 << 24;
const DEEPEST_SLAB: usize = 16;
const SLAB_BAND_ROWS: usize = 64;

pub(crate) struct Slicer<'a> {
    part: &'a Part,
    sampler: Sampler<'a>,
    grid: VoxelGrid,
    dither: Dither,
}

/// One or more layers.
pub(crate) struct VoxelSlab {
    /// Component numbers: layer by layer, and row by row from the greatest y.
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

    /// How many layers are made together. They share what does not change with height, and one
    /// search for the empty space. It depends on the grid alone, so that the voxels do too.
    pub fn slab_depth(&self) -> usize {
        1 << (SLAB_VOXELS / (self.grid.size[0] * self.grid.size[1])).clamp(1, DEEPEST_SLAB).ilog2()
    }

    /// Divides some layers into the runs that [`Slicer::slab`] takes.
    pub fn slabs(&self, layers: Range<usize>) -> Vec<Range<usize>> {
        let depth = self.slab_depth();
        let starts = (layers.start / depth * depth..layers.end).step_by(depth);
        starts.map(|start| start.max(layers.start)..layers.end.min(start + depth)).collect()
    }

    pub fn slab(&self, layers: Range<usize>) -> VoxelSlab {
        let [width, height, _] = self.grid.size;
        let depth = self.slab_depth();
        let mut voxels = vec![self.part.void() as u8; width * height * layers.len()];
        if self.dither == Dither::Diffusion {
            let each = voxels.par_chunks_mut(width * height).zip(layers);
            let undefined = each.map(|(voxels, layer)| self.diffuse(&self.grid.layer(layer), layer, voxels)).sum();
            return VoxelSlab { voxels, undefined };
        }
        let mut bands: Vec<Vec<&mut [u8]>> = (0..height.div_ceil(SLAB_BAND_ROWS)).map(|_| Vec::new()).collect();
        for layer in voxels.chunks_mut(width * height) {
            bands.iter_mut().zip(layer.chunks_mut(width * SLAB_BAND_ROWS)).for_each(|(band, rows)| band.push(rows));
        }
        let space = self.grid.centres();
        let bottom = layers.start / depth * depth;
        let fill = |batch: &mut Batch, (index, mut band): (usize, Vec<&mut [u8]>)| {
            let top_row = index * SLAB_BAND_ROWS;
            let mut undefined = 0;
            let block = [0..width, top_row..height.min(top_row + SLAB_BAND_ROWS), bottom..bottom + depth];
            self.sampler.visit_patches(&space, block, layers.clone(), batch, &mut |patch| {
                let rows = &mut band[patch.layer - layers.start][(patch.tile.rows.start - top_row) * width..];
                undefined += choose(self.part, self.dither, patch, rows, width);
            });
            undefined
        };
        let undefined = bands.into_par_iter().enumerate().with_max_len(1).map_init(Batch::default, fill).sum();
        VoxelSlab { voxels, undefined }
    }

    /// Errors flow from row to row, so the bands of one layer go in order.
    fn diffuse(&self, plane: &PlaneGrid, layer: usize, voxels: &mut [u8]) -> usize {
        let width = self.grid.size[0];
        let count = self.part.void() + 1;
        let mut diffusion = Diffusion::new(width, count, layer);
        let mut batch = Batch::default();
        let mut fractions = vec![0.0; BAND_ROWS * width * count];
        let mut undefined = 0;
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
