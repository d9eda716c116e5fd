//! Exports of triangles. The meshes are made first, and then written a chunk at a time.

pub(crate) mod cad_solids;
mod container;
mod stl;
mod three_mf;
mod vrml;

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::{ExportEstimate, ExportInput, ExportOptions, Writer};
use crate::base::error::{Error, Result};
use crate::fabricate::slice::boundary::SurfaceEstimate;
use crate::fabricate::slice::mesh::{BodyMesh, MAX_TRIANGLES, Mesher, too_many_triangles};
use crate::fabricate::slice::{Bodies, Up};
use crate::part::Unit;

/// The default resolution puts no more cells than this on the surface.
const DEFAULT_MAX_CELLS: f64 = 1_000_000.0;
/// A surface of fewer cells is meshed just to learn its size.
const FEW_CELLS: f64 = 40_000.0;
/// Vertices or triangles to write in one step.
const CHUNK: usize = 100_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum MeshFormat {
    Stl,
    ThreeMf,
    Vrml,
}

/// The chunks of a file, in order. The number is the index of a mesh, and the range is of its vertices or triangles.
enum Chunk {
    Start,
    Vertices(usize, Range<usize>),
    Colors(usize, Range<usize>),
    Triangles(usize, Range<usize>),
    End,
}

pub(super) struct MeshWriter {
    input: ExportInput,
    format: MeshFormat,
    bodies: Arc<Bodies>,
    up: Up,
    resolution: f64,
    surface: SurfaceEstimate,
    mesher: Mesher,
    meshes: Vec<BodyMesh>,
    chunks: VecDeque<Chunk>,
    chunks_done: usize,
    package: three_mf::Package,
}

impl MeshWriter {
    pub fn new(input: ExportInput, format: MeshFormat, options: &ExportOptions) -> Result<Self> {
        let part = &input.part;
        let surface = SurfaceEstimate::of(&input.part);
        let resolution = options.resolution.unwrap_or_else(|| surface.step(part.size() / 150.0, DEFAULT_MAX_CELLS));
        let is_banded = format == MeshFormat::ThreeMf;
        let bodies = Arc::new(if is_banded { Bodies::banded(part, options.bands)? } else { Bodies::whole(part) });
        let mesher = Mesher::new(part.clone(), bodies.clone(), options.up, resolution, format == MeshFormat::Vrml)?;
        // Even a flat face keeps a triangle for every few cells until the end.
        if surface.area / resolution.powi(2) > 3.0 * MAX_TRIANGLES as f64 {
            return Err(too_many_triangles());
        }

        Ok(Self {
            input,
            format,
            bodies,
            up: options.up,
            resolution,
            surface,
            mesher,
            meshes: Vec::new(),
            chunks: VecDeque::new(),
            chunks_done: 0,
            package: three_mf::Package::default(),
        })
    }

    fn plan_chunks(&mut self) {
        let chunks = |count: usize| (0..count).step_by(CHUNK).map(move |first| first..count.min(first + CHUNK));
        self.chunks.push_back(Chunk::Start);
        for (number, mesh) in self.meshes.iter().enumerate() {
            self.chunks.extend(chunks(mesh.positions.len()).map(|chunk| Chunk::Vertices(number, chunk)));
            self.chunks.extend(chunks(mesh.colors.len()).map(|chunk| Chunk::Colors(number, chunk)));
            self.chunks.extend(chunks(mesh.triangles.len()).map(|chunk| Chunk::Triangles(number, chunk)));
        }
        self.chunks.push_back(Chunk::End);
    }

    /// Extrapolates the number of triangles as a power of the resolution, fitted to two coarse meshes.
    fn estimated_triangles(&self) -> Result<f64> {
        let step = self.resolution;
        let SurfaceEstimate { area, thickness } = self.surface;
        let cells = area / (step * step);
        let factor = (self.input.part.size() / step / 100.0).max(3.0);
        if cells < FEW_CELLS {
            return self.triangles_at(step);
        } else if thickness < 3.0 * factor * step {
            // A coarser mesh would lose the walls. The tighter their curves, the fewer triangles can be merged.
            return Ok(cells * (7.0 * step / thickness).min(7.0));
        }
        // Flat faces need no more triangles as the cells shrink, and curved ones do.
        let coarse = self.triangles_at(step * factor * 2.0)?;
        let finer = self.triangles_at(step * factor)?;
        Ok(finer * factor.powf((finer / coarse).log2().clamp(0.0, 2.0)))
    }

    fn triangles_at(&self, step: f64) -> Result<f64> {
        let part = &self.input.part;
        let keeps_colors = self.format == MeshFormat::Vrml;
        let mut mesher = Mesher::new(part.clone(), self.bodies.clone(), self.up, step.min(part.size()), keeps_colors)?;
        loop {
            if let Some(meshes) = mesher.advance()? {
                return Ok(meshes.iter().map(|mesh| mesh.triangles.len() as f64).sum::<f64>().max(12.0));
            }
        }
    }
}

impl Writer for MeshWriter {
    fn advance(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        let Some(chunk) = self.chunks.pop_front() else {
            if let Some(meshes) = self.mesher.advance()? {
                if meshes.is_empty() {
                    return Err(Error::new(
                        "the mesh would be empty: nothing in the part is as thick as the resolution",
                    ));
                }
                self.meshes = meshes;
                self.plan_chunks();
            }
            return Ok(true);
        };
        match self.format {
            MeshFormat::Stl => stl::write(self, &chunk, out),
            MeshFormat::Vrml => vrml::write(self, &chunk, out),
            MeshFormat::ThreeMf => {
                let mut text = Vec::new();
                three_mf::write(self, &chunk, &mut text);
                self.package.add(&chunk, &text, out)?;
            }
        }
        self.chunks_done += 1;
        Ok(!self.chunks.is_empty())
    }

    /// Writing counts as the last fifth.
    fn progress(&self) -> (usize, usize) {
        let (done, planes) = self.mesher.progress();
        (4 * done + planes * self.chunks_done / (self.chunks_done + self.chunks.len()).max(1), 5 * planes)
    }

    fn warnings(&self) -> Vec<String> {
        let part = &self.input.part;
        let mut warnings = Vec::new();
        if self.format != MeshFormat::ThreeMf && part.unit != Unit::Mm {
            let unit = part.unit.name();
            warnings.push(format!("this format has no unit: the lengths are in {unit}, and most programs assume mm"));
        }
        if !self.meshes.is_empty() {
            warnings.extend(self.input.volume_warnings(self.meshes.iter().map(|it| it.volume).sum(), "resolution"));
        }
        warnings
    }

    fn estimate(&self) -> Result<ExportEstimate> {
        let triangles = self.estimated_triangles()?;
        let each = match self.format {
            MeshFormat::Stl => 50.0,
            MeshFormat::ThreeMf => 14.0,
            MeshFormat::Vrml => 45.0,
        };
        Ok(ExportEstimate {
            estimated_bytes: (500.0 + triangles * each).round(),
            resolution: Some(self.resolution),
            bands: (self.format == MeshFormat::ThreeMf).then_some(self.bodies.bands),
            ..ExportEstimate::default()
        })
    }
}
