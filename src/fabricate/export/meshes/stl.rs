//! Binary STL: the outer shape, or a zip with a file for each body.

use std::ops::Range;

use super::package::Package;
use super::{Chunk, MeshJob};
use crate::base::error::Result;
use crate::fabricate::designation::designation;
use crate::fabricate::export::SIGNATURE;
use crate::fabricate::export::text::comment;
use crate::fabricate::slice::mesh::BodyMesh;
use crate::field::Vec3;

pub(super) fn write(job: &MeshJob, chunk: &Chunk, out: &mut Vec<u8>) {
    match chunk {
        Chunk::Start => out.extend(header(job, job.meshes.iter().map(|mesh| mesh.triangles.len()).sum())),
        Chunk::Triangles(mesh, range) => facets(&job.meshes[*mesh], range.clone(), out),
        _ => {}
    }
}

/// The files share the part's axes, so a slicer that loads them as parts of one object puts them together.
pub(super) fn write_bodies(job: &MeshJob, chunk: &Chunk, package: &mut Package) -> Result<()> {
    match chunk {
        Chunk::Triangles(number, range) => {
            let mesh = &job.meshes[*number];
            if range.start == 0 {
                package.add(&file_name(job, *number), &header(job, mesh.triangles.len()))?;
            }
            let mut bytes = Vec::new();
            facets(mesh, range.clone(), &mut bytes);
            package.append(&bytes)
        }
        Chunk::End => {
            for file in job.mixtures.iter().flat_map(|table| &table.files) {
                package.add(&format!("mixtures.{}", file.extension), file.text.as_bytes())?;
            }
            package.finish()
        }
        _ => Ok(()),
    }
}

/// As in `02_A_75_B_25.stl`. The number is the body's extruder, and a name must never become a path.
fn file_name(job: &MeshJob, mesh: usize) -> String {
    let digits = job.meshes.len().to_string().len();
    let name = job.body(mesh).name(&job.input.part);
    let words = name.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '.');
    let words: Vec<&str> = words.map(|word| word.trim_matches('.')).filter(|word| !word.is_empty()).collect();
    format!("{:0digits$}_{:.80}.stl", mesh + 1, words.join("_"))
}

fn header(job: &MeshJob, triangles: usize) -> Vec<u8> {
    let part = &job.input.part;
    let text = format!("{SIGNATURE} from {:.8}, in {}", job.input.fingerprint, part.unit.name());
    let text = [text, comment(&designation(part))].join(", ");
    [format!("{:80.80}", text.trim_end_matches(", ")).as_bytes(), &(triangles as u32).to_le_bytes()].concat()
}

fn facets(mesh: &BodyMesh, range: Range<usize>, out: &mut Vec<u8>) {
    for triangle in &mesh.triangles[range] {
        let corners = triangle.map(|vertex| mesh.positions[vertex as usize]);
        let [a, b, c] = corners.map(|corner| Vec3::from(corner.map(f64::from)));
        let normal: [f32; 3] = (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default().cast().into();
        out.extend(normal.iter().chain(corners.as_flattened()).flat_map(|number| number.to_le_bytes()));
        out.extend([0; 2]);
    }
}
