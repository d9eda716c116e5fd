//! Binary STL.

use super::{MeshWriter, Run};
use crate::fabricate::export::MARK;
use crate::field::Vec3;

pub(super) fn write(job: &MeshWriter, run: &Run, out: &mut Vec<u8>) {
    match run {
        Run::Start => {
            let header = format!("{MARK} from {:.8}, in {}", job.subject.fingerprint, job.subject.part.unit.name());
            out.extend(format!("{header:80}").as_bytes());
            out.extend(job.meshes.iter().map(|mesh| mesh.triangles.len() as u32).sum::<u32>().to_le_bytes());
        }
        Run::Triangles(mesh, run) => {
            let mesh = &job.meshes[*mesh];
            for triangle in &mesh.triangles[run.clone()] {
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
