//! VRML 2, with the mixed shade of the composition at each vertex.

use super::{Chunk, MeshJob};
use crate::fabricate::export::text::{Precision, put_line};

pub(super) fn write(job: &MeshJob, chunk: &Chunk, out: &mut Vec<u8>) {
    match chunk {
        Chunk::Start => {
            put_line!(out, "#VRML V2.0 utf8\n# {}", job.input.stamp());
            put_line!(out, "# Lengths are in {}, and z is up.", job.input.part.unit.name());
            put_line!(out, "Shape {{\nappearance Appearance {{ material Material {{ }} }}");
            put_line!(out, "geometry IndexedFaceSet {{\ncolorPerVertex TRUE\ncoord Coordinate {{ point [");
        }
        Chunk::Vertices(mesh, chunk) => {
            job.meshes[*mesh].positions[chunk.clone()].iter().for_each(|[x, y, z]| put_line!(out, "{x} {y} {z},"));
        }
        Chunk::Colors(mesh, chunk) => {
            if chunk.start == 0 {
                put_line!(out, "] }}\ncolor Color {{ color [");
            }
            let precision = Precision::for_length(0.1);
            for color in &job.meshes[*mesh].colors[chunk.clone()] {
                // Rounded up, for the readers that truncate.
                let [red, green, blue] = color.map(|it| precision.of((f64::from(it) / 255.0 * 1e4).ceil() / 1e4));
                put_line!(out, "{red} {green} {blue},");
            }
        }
        Chunk::Triangles(mesh, chunk) => {
            if chunk.start == 0 {
                put_line!(out, "] }}\ncoordIndex [");
            }
            job.meshes[*mesh].triangles[chunk.clone()].iter().for_each(|[a, b, c]| put_line!(out, "{a} {b} {c} -1,"));
        }
        Chunk::End => put_line!(out, "]\n}}\n}}"),
    }
}
