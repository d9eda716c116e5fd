//! Binary STL.

use super::{Chunk, MeshWriter};
use crate::fabricate::export::SIGNATURE;
use crate::field::Vec3;

pub(super) fn write(job: &MeshWriter, chunk: &Chunk, out: &mut Vec<u8>) {
    match chunk {
        Chunk::Start => {
            let header = format!("{SIGNATURE} from {:.8}, in {}", job.input.fingerprint, job.input.part.unit.name());
            out.extend(format!("{header:80}").as_bytes());
            out.extend(job.meshes.iter().map(|mesh| mesh.triangles.len() as u32).sum::<u32>().to_le_bytes());
        }
        Chunk::Triangles(mesh, chunk) => {
            let mesh = &job.meshes[*mesh];
            for triangle in &mesh.triangles[chunk.clone()] {
                let corners = triangle.map(|vertex| mesh.positions[vertex as usize]);
                let [a, b, c] = corners.map(|corner| Vec3::from(corner.map(f64::from)));
                let normal: [f32; 3] = (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default().cast().into();
                out.extend(normal.iter().chain(corners.as_flattened()).flat_map(|number| number.to_le_bytes()));
                out.extend([0; 2]);
            }
        }
        _ => {}
    }
}
