//! 3MF: an object for each body, in one assembly. A band's material is a composite of the part's.

use std::io::Write;

use zip::ZipWriter;
use zip::write::{SimpleFileOptions, StreamWriter};

use super::container::entries;
use super::{Chunk, MeshWriter};
use crate::base::error::{Error, ErrorKind, Result};
use crate::fabricate::export::SIGNATURE;
use crate::fabricate::export::stack::SharedBuffer;
use crate::fabricate::export::text::{put, put_line, xml};
use crate::fabricate::slice::bodies::Body;
use crate::part::Basis;

const NAMESPACES: &str = "http://schemas.microsoft.com/3dmanufacturing";
/// The ids of the resources.
const MATERIALS: usize = 1;
const MIXTURES: usize = 2;
const FIRST_OBJECT: usize = 3;

/// The zip around the model.
#[derive(Default)]
pub(super) struct Package {
    zip: Option<ZipWriter<StreamWriter<SharedBuffer>>>,
    buffer: SharedBuffer,
}

impl Package {
    pub fn add(&mut self, chunk: &Chunk, text: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let mut zip = self.zip.take().unwrap_or_else(|| ZipWriter::new_stream(self.buffer.clone()));
        let write = || -> zip::result::ZipResult<_> {
            if matches!(chunk, Chunk::Start) {
                let options = SimpleFileOptions::DEFAULT.compression_level(Some(3)).system(zip::System::Unix);
                for (name, text) in entries("") {
                    zip.start_file(name, options.compression_method(zip::CompressionMethod::Deflated))?;
                    zip.write_all(text.as_bytes())?;
                }
            }
            zip.write_all(text)?;
            if matches!(chunk, Chunk::End) {
                zip.set_comment(SIGNATURE).and_then(|()| zip.finish()).map(|_| None)
            } else {
                Ok(Some(zip))
            }
        };
        self.zip = write().map_err(|cause| Error::of_kind(ErrorKind::Io, format!("cannot write the zip: {cause}")))?;
        self.buffer.drain_into(out);
        Ok(())
    }
}

pub(super) fn write(job: &MeshWriter, chunk: &Chunk, out: &mut Vec<u8>) {
    let part = &job.input.part;
    let body = |mesh: usize| job.bodies.body(job.meshes[mesh].label);
    let mixtures_before = |mesh: usize| (0..mesh).map(body).filter(|body| body.materials(part).count() > 1);
    match chunk {
        Chunk::Start => {
            let unit = ["millimeter", "micron", "centimeter", "meter", "inch"][part.unit as usize];
            put_line!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#);
            put!(out, r#"<model unit="{unit}" xml:lang="en-US" xmlns="{NAMESPACES}/core/2015/02" "#);
            put_line!(out, r#"xmlns:m="{NAMESPACES}/material/2015/02">"#);
            put_line!(out, r#"<metadata name="Title">{}</metadata>"#, xml(job.input.title()));
            put_line!(out, r#"<metadata name="Application">Transect</metadata>"#);
            put_line!(out, r#"<metadata name="Description">{SIGNATURE} from {}</metadata>"#, job.input.fingerprint);
            put_line!(out, r#"<resources><basematerials id="{MATERIALS}">"#);
            for material in &part.materials {
                put_line!(out, r#"<base name="{}" displaycolor="{}"/>"#, xml(&material.name), material.color);
            }
            put_line!(out, "</basematerials>");
            let mixtures: Vec<&Body> = mixtures_before(job.meshes.len()).collect();
            if !mixtures.is_empty() {
                let indices = (0..part.void()).map(|index| index.to_string()).collect::<Vec<_>>().join(" ");
                put_line!(out, r#"<m:compositematerials id="{MIXTURES}" matid="{MATERIALS}" matindices="{indices}">"#);
                mixtures.iter().for_each(|body| put_line!(out, r#"<m:composite values="{}"/>"#, shares(job, body)));
                put_line!(out, "</m:compositematerials>");
            }
        }
        Chunk::Vertices(mesh, chunk) => {
            if chunk.start == 0 {
                let id = FIRST_OBJECT + mesh;
                let name = xml(&body(*mesh).name(part));
                let (group, index) = match body(*mesh).materials(part).count() {
                    1 => (MATERIALS, body(*mesh).largest_material(part)),
                    _ => (MIXTURES, mixtures_before(*mesh).count()),
                };
                put_line!(out, r#"<object id="{id}" name="{name}" type="model" pid="{group}" pindex="{index}">"#);
                put_line!(out, "<mesh><vertices>");
            }
            for [x, y, z] in &job.meshes[*mesh].positions[chunk.clone()] {
                put_line!(out, r#"<vertex x="{x}" y="{y}" z="{z}"/>"#);
            }
        }
        Chunk::Colors(..) => {}
        Chunk::Triangles(mesh, chunk) => {
            let triangles = &job.meshes[*mesh].triangles;
            if chunk.start == 0 {
                put_line!(out, "</vertices><triangles>");
            }
            triangles[chunk.clone()]
                .iter()
                .for_each(|[a, b, c]| put_line!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#));
            if chunk.end == triangles.len() {
                put_line!(out, "</triangles></mesh></object>");
            }
        }
        Chunk::End => {
            let assembly = FIRST_OBJECT + job.meshes.len();
            put_line!(out, r#"<object id="{assembly}" name="{}" type="model"><components>"#, xml(job.input.title()));
            (FIRST_OBJECT..assembly).for_each(|id| put_line!(out, r#"<component objectid="{id}"/>"#));
            put_line!(out, r#"</components></object></resources><build><item objectid="{assembly}"/></build></model>"#);
        }
    }
}

/// Each material's share of a body's solid, by volume if the densities allow.
fn shares(job: &MeshWriter, body: &Body) -> String {
    let part = &job.input.part;
    let converts = part.basis == Basis::Weight && part.missing_density().is_none();
    let mut amounts = vec![0.0; part.void()];
    for (material, fraction) in body.materials(part) {
        amounts[material] = fraction / part.materials[material].density.filter(|_| converts).unwrap_or(1.0);
    }
    let sum: f64 = amounts.iter().sum();
    amounts.iter().map(|amount| ((amount / sum) as f32).to_string()).collect::<Vec<_>>().join(" ")
}
