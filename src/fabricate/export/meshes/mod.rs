//! Exports of triangles. The meshes are made first, and then written a chunk at a time.

pub(crate) mod cad_solids;
mod container;
mod job;
mod package;
mod sampled;
mod slicers;
mod stl;
mod three_mf;
mod volumetric;
mod vrml;

use std::collections::VecDeque;

use job::{Chunk, MeshJob};
use package::Package;
use sampled::Sampled;
use volumetric::Gradients;

use super::{ExportEstimate, ExportInput, ExportOptions, MeshSlicer, MixtureTable, Writer};
use crate::base::error::{Error, Result};
use crate::base::numbers::counted;
use crate::fabricate::slice::Bodies;
use crate::fabricate::slice::banding::Banding;
use crate::fabricate::slice::mesh::BodyMesh;
use crate::fabricate::slice::mesh::imported::own_meshes;
use crate::part::{Basis, Unit};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum MeshFormat {
    Stl,
    /// A zip with an STL for each body.
    StlBodies,
    ThreeMf,
    Volumetric,
    Vrml,
}

impl MeshFormat {
    fn name(self) -> &'static str {
        match self {
            Self::Stl | Self::StlBodies => "STL",
            Self::ThreeMf | Self::Volumetric => "3MF",
            Self::Vrml => "VRML",
        }
    }

    fn bytes_per_triangle(self) -> f64 {
        match self {
            Self::Stl => 50.0,
            Self::StlBodies => 20.0,
            Self::ThreeMf | Self::Volumetric => 14.0,
            Self::Vrml => 45.0,
        }
    }
}

pub(super) struct MeshWriter {
    job: MeshJob,
    format: MeshFormat,
    slicer: Option<MeshSlicer>,
    /// For a format with bands.
    banding: Option<Banding>,
    /// Whether the bands are already known to leave a zone.
    are_bands_too_few: bool,
    /// `None` if the part keeps its own triangles.
    sampled: Option<Sampled>,
    gradients: Option<Gradients>,
    chunks: VecDeque<Chunk>,
    chunks_done: usize,
    package: Package,
    warnings: Vec<String>,
}

impl MeshWriter {
    pub fn new(input: ExportInput, format: MeshFormat, options: &ExportOptions) -> Result<Self> {
        let part = input.part.clone();
        let is_banded = matches!(format, MeshFormat::ThreeMf | MeshFormat::StlBodies);
        let banding = is_banded.then(|| Banding::new(part.clone()));
        let (bodies, too_few) = match &banding {
            Some(banding) => banding.bodies(options.bands, None)?,
            None if format == MeshFormat::Volumetric => (Bodies::by_region(&part)?, None),
            None => (Bodies::whole(&part), None),
        };
        let mut job = MeshJob { input, bodies: bodies.into(), up: options.up, meshes: Vec::new(), mixtures: None };
        if options.resolution.is_none() {
            job.meshes = imported_meshes(&job, format).unwrap_or_default();
        }
        let sample = || Sampled::new(&job, banding.as_ref(), options.resolution, format == MeshFormat::Vrml);
        let sampled = job.meshes.is_empty().then(sample).transpose()?;
        let gradients = (format == MeshFormat::Volumetric).then(|| Gradients::new(&job, options.resolution));
        let mut warnings = losses(&job, format);
        warnings.extend(too_few.clone());
        warnings.extend(gradients.iter().flat_map(Gradients::warnings));
        Ok(Self {
            job,
            format,
            slicer: options.slicer.filter(|_| format == MeshFormat::ThreeMf),
            banding,
            are_bands_too_few: too_few.is_some(),
            sampled,
            gradients,
            chunks: VecDeque::new(),
            chunks_done: 0,
            package: Package::new(),
            warnings,
        })
    }

    /// Makes a little more of the meshes, and once they are whole plans the chunks.
    fn make_meshes(&mut self) -> Result<()> {
        if let Some(sampled) = &mut self.sampled {
            let Some(meshes) = sampled.mesher.advance()? else { return Ok(()) };
            if meshes.is_empty() {
                return Err(Error::new("the mesh would be empty: nothing in the part is as thick as the resolution"));
            }
            self.job.meshes = meshes;
            let volume = self.job.meshes.iter().map(|mesh| mesh.volume).sum();
            self.warnings.extend(self.job.input.volume_warnings(volume, "resolution"));
            let banding = self.banding.as_ref().filter(|_| !self.are_bands_too_few);
            self.warnings.extend(banding.and_then(|banding| sampled.tolerance_warning(&self.job, banding)));
        }
        if self.banding.is_some() {
            self.job.order_by_mixture();
        }
        self.chunks = self.job.chunks(self.slicer == Some(MeshSlicer::Prusa)).into();
        Ok(())
    }
}

/// The triangles that the part came with, if the format can use them.
fn imported_meshes(job: &MeshJob, format: MeshFormat) -> Option<Vec<BodyMesh>> {
    let part = &job.input.part;
    let mut meshes = own_meshes(part, &job.bodies, job.up)?;
    if format == MeshFormat::Vrml {
        // A shade that varies needs vertices wherever it does.
        let [region] = &part.regions[..] else { return None };
        region.fractions.iter().try_for_each(|&node| part.graph.as_constant(node).map(drop))?;
        let color = Bodies::banded(part, 1).ok()?.list.first()?.color(part);
        meshes.iter_mut().for_each(|mesh| mesh.colors = vec![color.0; mesh.positions.len()]);
    }
    Some(meshes)
}

/// What the part has and the format cannot hold.
fn losses(job: &MeshJob, format: MeshFormat) -> Vec<String> {
    let part = &job.input.part;
    let name = format.name();
    let mut warnings = Vec::new();
    if !matches!(format, MeshFormat::ThreeMf | MeshFormat::Volumetric) && part.unit != Unit::Mm {
        let unit = part.unit.name();
        warnings.push(format!("this format has no unit: the lengths are in {unit}, and most programs assume mm"));
    }
    let outcome = match format {
        MeshFormat::Stl | MeshFormat::Vrml => "it is written as solid",
        MeshFormat::StlBodies | MeshFormat::ThreeMf => "it is written as solid, and only the bodies' names give it",
        MeshFormat::Volumetric => "it is written as solid, and only a property named void gives it",
    };
    warnings.extend(job.input.void_warning(name, outcome));
    if part.basis == Basis::Weight && job.bodies.list.iter().any(|body| body.materials(part).count() > 1) {
        let by_volume = "this export cannot hold fractions by weight: its mixtures are by volume";
        warnings.push(match part.missing_density() {
            Some(cause) => format!("{by_volume}, and are wrong unless the materials are equally dense, since {cause}"),
            None => format!("{by_volume}, and were converted with the materials' densities"),
        });
    }
    warnings
}

impl Writer for MeshWriter {
    fn advance(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        let Some(chunk) = self.chunks.pop_front() else { return self.make_meshes().map(|()| true) };
        let job = &self.job;
        let package = &mut self.package;
        match (self.format, self.slicer) {
            (MeshFormat::Stl, _) => stl::write(job, &chunk, out),
            (MeshFormat::StlBodies, _) => stl::write_bodies(job, &chunk, package)?,
            (MeshFormat::Vrml, _) => vrml::write(job, &chunk, out),
            (MeshFormat::ThreeMf, Some(slicer)) => slicers::write(job, slicer, &chunk, package)?,
            (MeshFormat::ThreeMf | MeshFormat::Volumetric, _) => match &self.gradients {
                Some(gradients) => gradients.write(job, &chunk, package)?,
                None => three_mf::write(job, &chunk, package)?,
            },
        }
        package.buffer.drain_into(out);
        self.chunks_done += 1;
        Ok(!self.chunks.is_empty())
    }

    /// Writing counts as the last fifth.
    fn progress(&self) -> (usize, usize) {
        let (done, planes) = self.sampled.as_ref().map_or((20, 20), |sampled| sampled.mesher.progress());
        (4 * done + planes * self.chunks_done / (self.chunks_done + self.chunks.len()).max(1), 5 * planes)
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn mixtures(&self) -> Option<&MixtureTable> {
        self.job.mixtures.as_ref()
    }

    fn estimate(&self) -> Result<ExportEstimate> {
        let own: usize = self.job.meshes.iter().map(|mesh| mesh.triangles.len()).sum();
        let triangles = self.sampled.as_ref().map_or(Ok(own as f64), |it| it.estimated_triangles(&self.job))?;
        let gradients = self.gradients.as_ref().map_or(0.0, Gradients::estimated_bytes);
        Ok(ExportEstimate {
            estimated_bytes: (500.0 + triangles * self.format.bytes_per_triangle() + gradients).round(),
            resolution: self.sampled.as_ref().map(|sampled| sampled.resolution),
            bands: self.banding.as_ref().map(|_| self.job.bodies.bands),
            kept: self.sampled.is_none().then(|| format!("its own {}", counted(own, "triangle"))),
            ..ExportEstimate::default()
        })
    }
}
