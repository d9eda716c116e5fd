//! Meshes that are made by sampling the part: their resolution, their size, and whether they keep the tolerance.

use super::job::MeshJob;
use crate::base::error::Result;
use crate::base::numbers::significant;
use crate::fabricate::slice::banding::Banding;
use crate::fabricate::slice::boundary::SurfaceEstimate;
use crate::fabricate::slice::mesh::{MAX_TRIANGLES, Mesher, too_many_triangles};

/// The default resolution puts no more cells than this on the surface.
const DEFAULT_MAX_CELLS: f64 = 1_000_000.0;
/// A surface of fewer cells is meshed just to learn its size.
const FEW_CELLS: f64 = 40_000.0;

pub(super) struct Sampled {
    pub mesher: Mesher,
    pub resolution: f64,
    surface: SurfaceEstimate,
    keeps_colors: bool,
}

impl Sampled {
    pub fn new(job: &MeshJob, banding: Option<&Banding>, resolution: Option<f64>, keeps_colors: bool) -> Result<Self> {
        let part = &job.input.part;
        let surface = SurfaceEstimate::of(part);
        let with_bands = banding.map_or(surface, |banding| banding.surface(&job.bodies, surface));
        let resolution = resolution.unwrap_or_else(|| with_bands.step(part.size() / 150.0, DEFAULT_MAX_CELLS));
        let mesher = Mesher::new(part.clone(), job.bodies.clone(), job.up, resolution, keeps_colors)?;
        // Even a flat face keeps a triangle for every few cells until the end.
        if surface.area / resolution.powi(2) > 3.0 * MAX_TRIANGLES as f64 {
            return Err(too_many_triangles());
        }
        Ok(Self { mesher, resolution, surface, keeps_colors })
    }

    /// For finished meshes whose bands would be enough, if they could be drawn exactly.
    pub fn tolerance_warning(&self, job: &MeshJob, banding: &Banding) -> Option<String> {
        let departure = banding.departure_of_meshes(&job.bodies, &job.meshes, job.up, self.resolution)?;
        let unit = job.input.part.unit.name();
        let [now, finer] =
            [self.resolution, banding.surface(&job.bodies, self.surface).step(self.resolution / 2.0, f64::INFINITY)]
                .map(|length| significant(length, 3));
        Some(format!("some bands are thinner than the resolution of {now} {unit}, so {departure}: try {finer} {unit}"))
    }

    /// Extrapolates the number of triangles as a power of the resolution, fitted to two coarse meshes.
    pub fn estimated_triangles(&self, job: &MeshJob) -> Result<f64> {
        let step = self.resolution;
        let SurfaceEstimate { area, thickness } = self.surface;
        let cells = area / (step * step);
        let factor = (job.input.part.size() / step / 100.0).max(3.0);
        if cells < FEW_CELLS {
            return self.triangles_at(job, step);
        } else if thickness < 3.0 * factor * step {
            // A coarser mesh would lose the walls. The tighter their curves, the fewer triangles can be merged.
            return Ok(cells * (7.0 * step / thickness).min(7.0));
        }
        // Flat faces need no more triangles as the cells shrink, and curved ones do.
        let coarse = self.triangles_at(job, step * factor * 2.0)?;
        let finer = self.triangles_at(job, step * factor)?;
        Ok(finer * factor.powf((finer / coarse).log2().clamp(0.0, 2.0)))
    }

    fn triangles_at(&self, job: &MeshJob, step: f64) -> Result<f64> {
        let part = &job.input.part;
        let mut mesher =
            Mesher::new(part.clone(), job.bodies.clone(), job.up, step.min(part.size()), self.keeps_colors)?;
        loop {
            if let Some(meshes) = mesher.advance()? {
                return Ok(meshes.iter().map(|mesh| mesh.triangles.len() as f64).sum::<f64>().max(12.0));
            }
        }
    }
}
