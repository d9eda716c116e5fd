//! Volumetric 3MF: a mesh for each region, with a function for each of its fractions.
//!
//! The extension is not marked as required. A program without it sees each region with its mean composition.

mod functions;
mod images;

use functions::Functions;
use images::Images;

use super::container::content_types_with;
use super::package::Package;
use super::three_mf::{self, MATERIALS};
use super::{Chunk, MeshJob};
use crate::base::error::Result;
use crate::base::numbers::significant;
use crate::fabricate::export::text::put_line;
use crate::field::{Node, Vec3};
use crate::sample::point_sampler::{PointSampler, quasi_random_points};

const NAMESPACES: &str = concat!(
    r#" xmlns:v="http://schemas.3mf.io/3dmanufacturing/volumetric/2022/01""#,
    r#" xmlns:i="http://schemas.3mf.io/3dmanufacturing/implicit/2023/12""#,
);
/// Points of a region's bounds at which its functions are tried.
const TRIAL_POINTS: usize = 4096;

/// The resources that give the regions their gradients.
pub(super) struct Gradients {
    /// Their XML, in the order that each is defined before it is used.
    resources: Vec<u8>,
    /// For each region that has a gradient, the id of its volume data.
    volume_ids: Vec<Option<usize>>,
    images: Vec<Images>,
    next_id: usize,
    warnings: Vec<String>,
}

impl Gradients {
    pub fn new(job: &MeshJob, resolution: Option<f64>) -> Self {
        let part = &job.input.part;
        // After the objects, of which there may be one for each region, and their assembly.
        let next_id = three_mf::FIRST_OBJECT + part.regions.len() + 1;
        let mut gradients =
            Self { resources: Vec::new(), volume_ids: Vec::new(), images: Vec::new(), next_id, warnings: Vec::new() };
        let is_graded = |index: &usize| {
            let region = &part.regions[*index];
            let varies = region.fractions.iter().any(|&node| part.graph.as_constant(node).is_none());
            !region.bounds.is_empty() && (varies || region.components.contains(&part.void()))
        };
        let graded: Vec<usize> = (0..part.regions.len()).filter(is_graded).collect();
        gradients.volume_ids = vec![None; part.regions.len()];
        let sampler = PointSampler::new(part, part.size() / 1000.0, |_| Vec::new());
        for &index in &graded {
            let places: Vec<Vec3> = quasi_random_points(part.regions[index].bounds).take(TRIAL_POINTS).collect();
            let mut inside = Vec::new();
            sampler.inside(&places, &mut |place, owner, _| inside.extend((owner == index).then_some(places[place])));
            gradients.add_region(job, index, &inside, resolution, graded.len());
        }
        gradients
    }

    /// `inside` are points of the region, and `sharing` is how many regions may need room for images.
    fn add_region(&mut self, job: &MeshJob, index: usize, inside: &[Vec3], resolution: Option<f64>, sharing: usize) {
        let part = &job.input.part;
        let region = &part.regions[index];
        let fractions: &[Node] = region.volume_fractions.as_ref().unwrap_or(&region.fractions);
        let out = &mut self.resources;
        // For each of the region's components, the attributes that name its function.
        let channels = match Functions::of(&part.graph, fractions, inside) {
            Ok(functions) => functions.write(job.up, &mut self.next_id, out),
            Err(obstacle) => {
                let bounds = job.up.bounds_on_machine(&region.bounds);
                let images = Images::sample(&part.graph.tape(fractions), bounds, job.up, resolution, sharing, index);
                self.warnings.push(format!(
                    "the gradient of region {} cannot be written exactly, as {obstacle}: it is written as images with \
                     cells of {} {}, which are up to {} points from nominal",
                    region.name,
                    significant(images.cell(), 3),
                    part.unit.name(),
                    significant(100.0 * images.greatest_error(&part.graph.tape(fractions), job.up, inside), 2),
                ));
                let channels = images.write(&mut self.next_id, out);
                self.images.push(images);
                channels
            }
        };
        let channel =
            |component: usize| region.components.iter().position(|&own| own == component).map(|it| &channels[it]);
        let zero = functions::write_zero(&mut self.next_id, out);
        let id = functions::take_id(&mut self.next_id);
        put_line!(out, r#"<v:volumedata id="{id}"><v:composite basematerialid="{MATERIALS}">"#);
        (0..part.void()).for_each(|it| put_line!(out, "<v:materialmapping {}/>", channel(it).unwrap_or(&zero)));
        put_line!(out, "</v:composite>");
        // lib3mf drops a composite and keeps properties, so each fraction is one of those too.
        for (&component, channel) in region.components.iter().zip(&channels) {
            let name = if component == part.void() { "void".to_owned() } else { format!("material{}", component + 1) };
            put_line!(out, r#"<v:property name="transect:{name}" {channel}/>"#);
        }
        put_line!(out, "</v:volumedata>");
        self.volume_ids[index] = Some(id);
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    pub fn estimated_bytes(&self) -> f64 {
        self.resources.len() as f64 / 10.0 + self.images.iter().map(Images::estimated_bytes).sum::<f64>()
    }

    pub fn write(&self, job: &MeshJob, chunk: &Chunk, package: &mut Package) -> Result<()> {
        let mut text = Vec::new();
        match chunk {
            Chunk::Start => {
                three_mf::open_package(package, Some(&content_types_with("png", "image/png")))?;
                three_mf::start(job, NAMESPACES, &mut text);
                text.extend(&self.resources);
            }
            Chunk::Vertices(mesh, _) | Chunk::Colors(mesh, _) | Chunk::Triangles(mesh, _) => {
                let volume = self.volume_ids[usize::from(job.meshes[*mesh].label) - 1];
                // The specification has the first form, and lib3mf reads only the second.
                let attributes = volume.map(|id| format!(r#" volumeid="{id}" v:volumeid="{id}""#));
                three_mf::object(job, chunk, &attributes.unwrap_or_default(), &mut text);
            }
            Chunk::End => {
                package.append(&three_mf::model(job, chunk))?;
                images::add_files(&self.images, package)?;
                return package.finish();
            }
        }
        package.append(&text)
    }
}
