//! A voxel stack's zip, as one export among the others.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use super::{ExportEstimate, LayerPreview, Writer};
use crate::base::error::Result;
use crate::fabricate::slice::VoxelGrid;
use crate::fabricate::stack::{StackJob, StackZip};

/// To estimate the size: how many layers are encoded, and the most voxels that each is coarsened to.
const SAMPLES: (usize, usize) = (7, 250_000);
const MAX_PREVIEW_VOXELS: usize = 16_000_000;
/// About what a zip's headers add for each file.
const ENTRY_BYTES: f64 = 120.0;

pub(crate) struct StackWriter {
    archive: StackZip<SharedBuffer>,
    buffer: SharedBuffer,
}

/// A buffer with two owners. The zip writer keeps its sink to the end, so this is how its output is drained on the way.
#[derive(Clone, Default)]
pub(super) struct SharedBuffer(Rc<RefCell<Vec<u8>>>);

impl SharedBuffer {
    pub fn drain_into(&self, out: &mut Vec<u8>) {
        out.append(&mut self.0.borrow_mut());
    }
}

impl Write for SharedBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl StackWriter {
    pub fn new(job: StackJob) -> Self {
        let buffer = SharedBuffer::default();
        Self { archive: StackZip::new(job, buffer.clone()), buffer }
    }
}

fn area(grid: &VoxelGrid) -> f64 {
    (grid.size[0] * grid.size[1]) as f64
}

impl Writer for StackWriter {
    fn advance(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        let has_more = self.archive.advance()?;
        self.buffer.drain_into(out);
        Ok(has_more)
    }

    fn progress(&self) -> (usize, usize) {
        self.archive.job.progress()
    }

    fn warnings(&self) -> Vec<String> {
        self.archive.job.summary().warnings().to_vec()
    }

    fn estimate(&self) -> Result<ExportEstimate> {
        let job = &self.archive.job;
        let (count, most_voxels) = SAMPLES;
        let sizes = |grid: VoxelGrid| -> Result<f64> {
            let layers = (0..count).map(|sample| job.layers.start + job.layers.len() * (2 * sample + 1) / (2 * count));
            let files = layers.map(|layer| Ok(job.images(grid, layer)?.0)).collect::<Result<Vec<_>>>()?;
            Ok(files.iter().flatten().map(|file| file.len() as f64).sum::<f64>() / count as f64)
        };
        // A PNG has a fixed part, and one that grows with its pixels.
        let coarse = job.grid.coarsened(most_voxels);
        let files = job.file_names(0).len() as f64;
        let fixed = sizes(job.grid.coarsened(1))?;
        let layer = fixed + (sizes(coarse)? - fixed) * area(&job.grid) / area(&coarse) + files * ENTRY_BYTES;
        Ok(ExportEstimate {
            estimated_bytes: (layer * job.layers.len() as f64).round(),
            layer_count: Some(job.layers.len()),
            size: Some(job.grid.size),
            voxel: Some(job.grid.voxel.into()),
            ..ExportEstimate::default()
        })
    }

    fn preview(&self, layer: usize, material: usize) -> Result<Option<LayerPreview>> {
        let job = &self.archive.job;
        let grid = job.grid.coarsened(MAX_PREVIEW_VOXELS);
        let layer = layer.min(job.grid.size[2] - 1);
        let mut images = job.images(grid, layer)?.0;
        Ok((!images.is_empty()).then(|| LayerPreview {
            image: images.swap_remove(material.min(images.len() - 1)),
            media_type: "image/png",
            extent: [0, 1].map(|axis| grid.size[axis] as f64 * grid.voxel[axis]),
            heights: [layer, layer + 1].map(|count| count as f64 * grid.voxel.z),
            legend: Vec::new(),
            text: None,
            note: (grid.size != job.grid.size).then(|| "shown with fewer voxels than will be written".to_owned()),
        }))
    }
}
