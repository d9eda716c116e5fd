//! 3MF: an object for each body, in one assembly. A band's material is a composite of the part's.
//!
//! The layouts for slicers, and the volumetric one, are made of the same pieces.

use super::container::entries;
use super::package::Package;
use super::{Chunk, MeshJob};
use crate::base::error::Result;
use crate::fabricate::export::text::{put, put_line, xml};

const NAMESPACES: &str = "http://schemas.microsoft.com/3dmanufacturing";
/// For the metadata and the properties that 3MF has no name for.
const OWN_NAMESPACE: &str = "urn:transect:3mf";
/// The ids of the resources.
pub(super) const MATERIALS: usize = 1;
const MIXTURES: usize = 2;
pub(super) const FIRST_OBJECT: usize = 3;

pub(super) fn write(job: &MeshJob, chunk: &Chunk, package: &mut Package) -> Result<()> {
    if matches!(chunk, Chunk::Start) {
        open_package(package, None)?;
    }
    package.append(&model(job, chunk))?;
    if matches!(chunk, Chunk::End) { package.finish() } else { Ok(()) }
}

/// Leaves the model's file open. `content_types` replaces the usual ones.
pub(super) fn open_package(package: &mut Package, content_types: Option<&str>) -> Result<()> {
    let mut entries = entries("");
    entries[0].1 = content_types.unwrap_or(entries[0].1);
    entries.iter().try_for_each(|(name, text)| package.add(name, text.as_bytes()))
}

/// A chunk of the model, in the usual layout.
pub(super) fn model(job: &MeshJob, chunk: &Chunk) -> Vec<u8> {
    let mut text = Vec::new();
    let out = &mut text;
    match chunk {
        Chunk::Start => start(job, "", out),
        Chunk::End => {
            let assembly = assembly(job);
            put_line!(out, r#"<object id="{assembly}" {}><components>"#, identity(job));
            (FIRST_OBJECT..assembly).for_each(|id| put_line!(out, r#"<component objectid="{id}"/>"#));
            put_line!(out, "</components></object>");
            end(assembly, out);
        }
        _ => object(job, chunk, "", out),
    }
    text
}

/// The id of the object that holds the others.
pub(super) fn assembly(job: &MeshJob) -> usize {
    FIRST_OBJECT + job.meshes.len()
}

/// The attributes of the object that is the whole part.
pub(super) fn identity(job: &MeshJob) -> String {
    let number = job.input.part.part_number.as_ref().map(|number| format!(r#" partnumber="{}""#, xml(number)));
    format!(r#"name="{}" type="model"{}"#, xml(job.input.title()), number.unwrap_or_default())
}

/// Up to the end of the materials. `namespaces` are further attributes of the model.
pub(super) fn start(job: &MeshJob, namespaces: &str, out: &mut Vec<u8>) {
    let part = &job.input.part;
    let unit = ["millimeter", "micron", "centimeter", "meter", "inch"][part.unit as usize];
    put_line!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#);
    put!(out, r#"<model unit="{unit}" xml:lang="en-US" xmlns="{NAMESPACES}/core/2015/02" "#);
    put_line!(out, r#"xmlns:m="{NAMESPACES}/material/2015/02" xmlns:transect="{OWN_NAMESPACE}"{namespaces}>"#);
    put_line!(out, r#"<metadata name="Title">{}</metadata>"#, xml(job.input.title()));
    put_line!(out, r#"<metadata name="Application">Transect</metadata>"#);
    put_line!(out, r#"<metadata name="Description">{}</metadata>"#, job.input.stamp());
    let fingerprint = Some(job.input.fingerprint.clone());
    for (name, text) in [("PartNumber", &part.part_number), ("Revision", &part.revision), ("Fingerprint", &fingerprint)]
    {
        text.iter().for_each(|text| put_line!(out, r#"<metadata name="transect:{name}">{}</metadata>"#, xml(text)));
    }
    put_line!(out, r#"<resources><basematerials id="{MATERIALS}">"#);
    for material in &part.materials {
        put_line!(out, r#"<base name="{}" displaycolor="{}"/>"#, xml(&material.name), material.color);
    }
    put_line!(out, "</basematerials>");
    let mixtures: Vec<usize> = (0..job.meshes.len()).filter(|&mesh| is_mixture(job, mesh)).collect();
    if !mixtures.is_empty() {
        let indices = (0..part.void()).map(|index| index.to_string()).collect::<Vec<_>>().join(" ");
        put_line!(out, r#"<m:compositematerials id="{MIXTURES}" matid="{MATERIALS}" matindices="{indices}">"#);
        for mesh in mixtures {
            let shares: Vec<String> =
                job.body(mesh).volume_shares(part).iter().map(|&it| (it as f32).to_string()).collect();
            put_line!(out, r#"<m:composite values="{}"/>"#, shares.join(" "));
        }
        put_line!(out, "</m:compositematerials>");
    }
}

fn is_mixture(job: &MeshJob, mesh: usize) -> bool {
    job.body(mesh).materials(&job.input.part).count() > 1
}

/// The group and the index of a mesh's material.
pub(super) fn property(job: &MeshJob, mesh: usize) -> (usize, usize) {
    match is_mixture(job, mesh) {
        true => (MIXTURES, (0..mesh).filter(|&earlier| is_mixture(job, earlier)).count()),
        false => (MATERIALS, job.body(mesh).largest_material(&job.input.part)),
    }
}

/// A chunk of a body's own object. `attributes` go on its mesh.
pub(super) fn object(job: &MeshJob, chunk: &Chunk, attributes: &str, out: &mut Vec<u8>) {
    match chunk {
        Chunk::Vertices(mesh, range) => {
            if range.start == 0 {
                let id = FIRST_OBJECT + mesh;
                let name = xml(&job.body(*mesh).name(&job.input.part));
                let (group, index) = property(job, *mesh);
                put_line!(out, r#"<object id="{id}" name="{name}" type="model" pid="{group}" pindex="{index}">"#);
                put_line!(out, "<mesh{attributes}><vertices>");
            }
            vertices(&job.meshes[*mesh].positions[range.clone()], out);
        }
        Chunk::Triangles(mesh, range) => {
            let triangles = &job.meshes[*mesh].triangles;
            if range.start == 0 {
                put_line!(out, "</vertices><triangles>");
            }
            for [a, b, c] in &triangles[range.clone()] {
                put_line!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#);
            }
            if range.end == triangles.len() {
                put_line!(out, "</triangles></mesh></object>");
            }
        }
        _ => {}
    }
}

pub(super) fn vertices(positions: &[[f32; 3]], out: &mut Vec<u8>) {
    positions.iter().for_each(|[x, y, z]| put_line!(out, r#"<vertex x="{x}" y="{y}" z="{z}"/>"#));
}

pub(super) fn end(object: usize, out: &mut Vec<u8>) {
    put_line!(out, r#"</resources><build><item objectid="{object}"/></build></model>"#);
}
