//! 3MF: an object for each body, in one assembly. A band's material is a composite of the part's.

use std::io::Write;

use zip::ZipWriter;
use zip::write::{SimpleFileOptions, StreamWriter};

use super::container::entries;
use super::{MeshWriter, Run};
use crate::base::error::{Error, Result};
use crate::fabricate::export::MARK;
use crate::fabricate::export::stack::Outbox;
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
    zip: Option<ZipWriter<StreamWriter<Outbox>>>,
    outbox: Outbox,
}

impl Package {
    pub fn add(&mut self, run: &Run, text: &[u8], out: &mut Vec<u8>) -> Result<()> {
        let mut zip = self.zip.take().unwrap_or_else(|| ZipWriter::new_stream(self.outbox.clone()));
        let write = || -> zip::result::ZipResult<_> {
            if matches!(run, Run::Start) {
                let options = SimpleFileOptions::DEFAULT.compression_level(Some(3)).system(zip::System::Unix);
                for (name, text) in entries("") {
                    zip.start_file(name, options.compression_method(zip::CompressionMethod::Deflated))?;
                    zip.write_all(text.as_bytes())?;
                }
            }
            zip.write_all(text)?;
            if matches!(run, Run::End) {
                zip.set_comment(MARK).and_then(|()| zip.finish()).map(|_| None)
            } else {
                Ok(Some(zip))
            }
        };
        self.zip = write().map_err(|cause| Error::new(format!("cannot write the zip: {cause}")))?;
        self.outbox.empty_into(out);
        Ok(())
    }
}

pub(super) fn write(job: &MeshWriter, run: &Run, out: &mut Vec<u8>) {
    let part = &job.subject.part;
    let body = |mesh: usize| job.bodies.body(job.meshes[mesh].label);
    let mixtures_before = |mesh: usize| (0..mesh).map(body).filter(|body| body.materials(part).count() > 1);
    match run {
        Run::Start => {
            let unit = ["millimeter", "micron", "centimeter", "meter", "inch"][part.unit as usize];
            put_line!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#);
            put!(out, r#"<model unit="{unit}" xml:lang="en-US" xmlns="{NAMESPACES}/core/2015/02" "#);
            put_line!(out, r#"xmlns:m="{NAMESPACES}/material/2015/02">"#);
            put_line!(out, r#"<metadata name="Title">{}</metadata>"#, xml(job.subject.title()));
            put_line!(out, r#"<metadata name="Application">Transect</metadata>"#);
            put_line!(out, r#"<metadata name="Description">{MARK} from {}</metadata>"#, job.subject.fingerprint);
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
        Run::Vertices(mesh, run) => {
            if run.start == 0 {
                let (id, name) = (FIRST_OBJECT + mesh, xml(&body(*mesh).name(part)));
                let (group, index) = match body(*mesh).materials(part).count() {
                    1 => (MATERIALS, body(*mesh).largest_material(part)),
                    _ => (MIXTURES, mixtures_before(*mesh).count()),
                };
                put_line!(out, r#"<object id="{id}" name="{name}" type="model" pid="{group}" pindex="{index}">"#);
                put_line!(out, "<mesh><vertices>");
            }
            for [x, y, z] in &job.meshes[*mesh].positions[run.clone()] {
                put_line!(out, r#"<vertex x="{x}" y="{y}" z="{z}"/>"#);
            }
        }
        Run::Colors(..) => {}
        Run::Triangles(mesh, run) => {
            let triangles = &job.meshes[*mesh].triangles;
            if run.start == 0 {
                put_line!(out, "</vertices><triangles>");
            }
            triangles[run.clone()]
                .iter()
                .for_each(|[a, b, c]| put_line!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#));
            if run.end == triangles.len() {
                put_line!(out, "</triangles></mesh></object>");
            }
        }
        Run::End => {
            let assembly = FIRST_OBJECT + job.meshes.len();
            put_line!(out, r#"<object id="{assembly}" name="{}" type="model"><components>"#, xml(job.subject.title()));
            (FIRST_OBJECT..assembly).for_each(|id| put_line!(out, r#"<component objectid="{id}"/>"#));
            put_line!(out, r#"</components></object></resources><build><item objectid="{assembly}"/></build></model>"#);
        }
    }
}

/// Of the solid, and by volume if the densities allow.
fn shares(job: &MeshWriter, body: &Body) -> String {
    let part = &job.subject.part;
    let converts = part.basis == Basis::Weight && part.missing_density().is_none();
    let mut amounts = vec![0.0; part.void()];
    for (material, fraction) in body.materials(part) {
        amounts[material] = fraction / part.materials[material].density.filter(|_| converts).unwrap_or(1.0);
    }
    let sum: f64 = amounts.iter().sum();
    amounts.iter().map(|amount| ((amount / sum) as f32).to_string()).collect::<Vec<_>>().join(" ")
}
