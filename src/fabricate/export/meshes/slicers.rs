//! 3MF as slicers for filament printers need it. They ignore its materials, and read each body's extruder from a file of
//! their own.
//!
//! PrusaSlicer makes each component an object and drops it to the bed, so it gets one mesh with a run of triangles for
//! each body. Bambu Studio and OrcaSlicer keep the components of the usual layout.

use super::container::content_types_with;
use super::package::Package;
use super::three_mf::{self, FIRST_OBJECT};
use super::{Chunk, MeshJob};
use crate::base::error::Result;
use crate::fabricate::export::MeshSlicer;
use crate::fabricate::export::text::{put_line, xml};

pub(super) fn write(job: &MeshJob, slicer: MeshSlicer, chunk: &Chunk, package: &mut Package) -> Result<()> {
    if matches!(chunk, Chunk::Start) {
        three_mf::open_package(package, Some(&content_types_with("config", "application/xml")))?;
    }
    let mut text = Vec::new();
    match slicer {
        MeshSlicer::Prusa => joined(job, chunk, &mut text),
        MeshSlicer::Bambu => text = three_mf::model(job, chunk),
    }
    package.append(&text)?;
    if !matches!(chunk, Chunk::End) {
        return Ok(());
    }
    let mut settings = b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<config>\n".to_vec();
    let name = match slicer {
        MeshSlicer::Prusa => prusa_settings(job, &mut settings),
        MeshSlicer::Bambu => bambu_settings(job, &mut settings),
    };
    package.add(name, &settings)?;
    package.finish()
}

/// A chunk of the one mesh. Each triangle also names its material, for programs that know no extruders.
fn joined(job: &MeshJob, chunk: &Chunk, out: &mut Vec<u8>) {
    match chunk {
        Chunk::Start => {
            three_mf::start(job, "", out);
            let (group, index) = three_mf::property(job, 0);
            let identity = three_mf::identity(job);
            put_line!(out, r#"<object id="{FIRST_OBJECT}" {identity} pid="{group}" pindex="{index}"><mesh><vertices>"#);
        }
        Chunk::Vertices(mesh, range) => three_mf::vertices(&job.meshes[*mesh].positions[range.clone()], out),
        Chunk::Colors(..) => {}
        Chunk::Triangles(mesh, range) => {
            if *mesh == 0 && range.start == 0 {
                put_line!(out, "</vertices><triangles>");
            }
            let first: usize = job.meshes[..*mesh].iter().map(|earlier| earlier.positions.len()).sum();
            let (group, index) = three_mf::property(job, *mesh);
            for triangle in &job.meshes[*mesh].triangles[range.clone()] {
                let [a, b, c] = triangle.map(|vertex| first + vertex as usize);
                put_line!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}" pid="{group}" p1="{index}"/>"#);
            }
        }
        Chunk::End => {
            put_line!(out, "</triangles></mesh></object>");
            three_mf::end(FIRST_OBJECT, out);
        }
    }
}

/// Gives the file's name.
fn prusa_settings(job: &MeshJob, out: &mut Vec<u8>) -> &'static str {
    put_line!(out, r#"<object id="{FIRST_OBJECT}" instances_count="1">"#);
    put_line!(out, r#"<metadata type="object" key="name" value="{}"/>"#, xml(job.input.title()));
    let mut first = 0;
    for (number, mesh) in job.meshes.iter().enumerate() {
        put_line!(out, r#"<volume firstid="{first}" lastid="{}">"#, first + mesh.triangles.len() - 1);
        let name = xml(&job.body(number).name(&job.input.part));
        for (key, value) in
            [("name", name.as_str()), ("volume_type", "ModelPart"), ("extruder", &(number + 1).to_string())]
        {
            put_line!(out, r#"<metadata type="volume" key="{key}" value="{value}"/>"#);
        }
        put_line!(out, "</volume>");
        first += mesh.triangles.len();
    }
    put_line!(out, "</object></config>");
    "Metadata/Slic3r_PE_model.config"
}

/// Gives the file's name.
fn bambu_settings(job: &MeshJob, out: &mut Vec<u8>) -> &'static str {
    put_line!(out, r#"<object id="{}">"#, three_mf::assembly(job));
    put_line!(out, r#"<metadata key="name" value="{}"/>"#, xml(job.input.title()));
    put_line!(out, r#"<metadata key="extruder" value="1"/>"#);
    for number in 0..job.meshes.len() {
        put_line!(out, r#"<part id="{}" subtype="normal_part">"#, FIRST_OBJECT + number);
        put_line!(out, r#"<metadata key="name" value="{}"/>"#, xml(&job.body(number).name(&job.input.part)));
        put_line!(out, r#"<metadata key="extruder" value="{}"/></part>"#, number + 1);
    }
    put_line!(out, "</object></config>");
    "Metadata/model_settings.config"
}
