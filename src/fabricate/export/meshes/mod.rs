//! Exports of triangles. The meshes are made first, and then written a run at a time.

pub(crate) mod cad_solids;
mod container;
mod stl;
mod three_mf;
mod vrml;

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::{ExportEstimate, ExportOptions, Subject, Writer};
use crate::base::error::{Error, Result};
use crate::fabricate::slice::boundary::Survey;
use crate::fabricate::slice::mesh::{MAX_TRIANGLES, Mesh, Mesher, too_many_triangles};
use crate::fabricate::slice::{Bodies, Up};
use crate::part::Unit;

/// The default resolution puts no more cells than this on the surface.
const USUAL_CELLS: f64 = 1_000_000.0;
/// A surface of fewer cells is meshed just to learn its size.
const FEW_CELLS: f64 = 40_000.0;
/// Vertices or triangles to write in one step.
const RUN: usize = 100_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum MeshFormat {
    Stl,
    ThreeMf,
    Vrml,
}

/// The parts of a file, in order. Most are of the mesh with that number.
enum Run {
    Start,
    Vertices(usize, Range<usize>),
    Colors(usize, Range<usize>),
    Triangles(usize, Range<usize>),
    End,
}

pub(super) struct MeshWriter {
    subject: Subject,
    format: MeshFormat,
    bodies: Arc<Bodies>,
    up: Up,
    resolution: f64,
    survey: Survey,
    mesher: Mesher,
    meshes: Vec<Mesh>,
    runs: VecDeque<Run>,
    runs_done: usize,
    package: three_mf::Package,
}

impl MeshWriter {
    pub fn new(subject: Subject, format: MeshFormat, options: &ExportOptions) -> Result<Self> {
        let (part, survey) = (&subject.part, Survey::of(&subject.part));
        let resolution = options.resolution.unwrap_or_else(|| survey.step(part.size() / 150.0, USUAL_CELLS));
        let is_banded = format == MeshFormat::ThreeMf;
        let bodies = Arc::new(if is_banded { Bodies::banded(part, options.bands)? } else { Bodies::whole(part) });
        let mesher = Mesher::new(part.clone(), bodies.clone(), options.up, resolution, format == MeshFormat::Vrml)?;
        // Even a flat face keeps a triangle for every few cells until the end.
        if survey.area / resolution.powi(2) > 3.0 * MAX_TRIANGLES as f64 {
            return Err(too_many_triangles());
        }
        let (meshes, runs, package) = Default::default();
        Ok(Self {
            subject,
            format,
            bodies,
            up: options.up,
            resolution,
            survey,
            mesher,
            meshes,
            runs,
            runs_done: 0,
            package,
        })
    }

    fn plan_runs(&mut self) {
        let runs = |count: usize| (0..count).step_by(RUN).map(move |first| first..count.min(first + RUN));
        self.runs.push_back(Run::Start);
        for (number, mesh) in self.meshes.iter().enumerate() {
            self.runs.extend(runs(mesh.positions.len()).map(|run| Run::Vertices(number, run)));
            self.runs.extend(runs(mesh.colors.len()).map(|run| Run::Colors(number, run)));
            self.runs.extend(runs(mesh.triangles.len()).map(|run| Run::Triangles(number, run)));
        }
        self.runs.push_back(Run::End);
    }

    fn estimated_triangles(&self) -> Result<f64> {
        let (step, Survey { area, thickness }) = (self.resolution, self.survey);
        let (cells, factor) = (area / (step * step), (self.subject.part.size() / step / 100.0).max(3.0));
        if cells < FEW_CELLS {
            return self.triangles_at(step);
        } else if thickness < 3.0 * factor * step {
            // A coarser mesh would lose the walls. The tighter their curves, the fewer triangles can be merged.
            return Ok(cells * (7.0 * step / thickness).min(7.0));
        }
        // Flat faces need no more triangles as the cells shrink, and curved ones do.
        let (coarse, finer) = (self.triangles_at(step * factor * 2.0)?, self.triangles_at(step * factor)?);
        Ok(finer * factor.powf((finer / coarse).log2().clamp(0.0, 2.0)))
    }

    fn triangles_at(&self, step: f64) -> Result<f64> {
        let (part, keeps_colors) = (&self.subject.part, self.format == MeshFormat::Vrml);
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
        let Some(run) = self.runs.pop_front() else {
            if let Some(meshes) = self.mesher.advance()? {
                if meshes.is_empty() {
                    return Err(Error::new(
                        "the mesh would be empty: nothing in the part is as thick as the resolution",
                    ));
                }
                self.meshes = meshes;
                self.plan_runs();
            }
            return Ok(true);
        };
        match self.format {
            MeshFormat::Stl => stl::write(self, &run, out),
            MeshFormat::Vrml => vrml::write(self, &run, out),
            MeshFormat::ThreeMf => {
                let mut text = Vec::new();
                three_mf::write(self, &run, &mut text);
                self.package.add(&run, &text, out)?;
            }
        }
        self.runs_done += 1;
        Ok(!self.runs.is_empty())
    }

    /// Writing counts as the last fifth.
    fn progress(&self) -> (usize, usize) {
        let (done, planes) = self.mesher.progress();
        (4 * done + planes * self.runs_done / (self.runs_done + self.runs.len()).max(1), 5 * planes)
    }

    fn warnings(&self) -> Vec<String> {
        let (part, mut warnings) = (&self.subject.part, Vec::new());
        if self.format != MeshFormat::ThreeMf && part.unit != Unit::Mm {
            let unit = part.unit.name();
            warnings.push(format!("this format has no unit: the lengths are in {unit}, and most programs assume mm"));
        }
        if !self.meshes.is_empty() {
            warnings.extend(self.subject.volume_warnings(self.meshes.iter().map(|it| it.volume).sum(), "resolution"));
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
