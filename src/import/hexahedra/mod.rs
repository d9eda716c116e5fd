//! Meshes of hexahedra from Abaqus and VTK files. Neither has units.

pub(super) mod abaqus;
mod arrays;
pub(super) mod legacy_vtk;
mod model;
pub(super) mod vtu;

use std::sync::Arc;

use indexmap::IndexMap;
pub(super) use model::tables;

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::numbers::counted;
use crate::geometry::hex::{HexMesh, MAX_ELEMENTS};
use crate::geometry::mesh::Solid;
use crate::part::dual::HexFile;
use crate::part::files::{Contents, Geometry};

const MAX_NODES: usize = 8 * MAX_ELEMENTS;
/// In all the sets of a file together.
const MAX_MEMBERS: usize = 16 * MAX_ELEMENTS;
/// A file with more sets that stand for materials opens as one region.
const MOST_MATERIALS: usize = 32;

/// A file's mesh, as it is being read.
#[derive(Default)]
struct HexMeshBuilder {
    nodes: Vec<[f64; 3]>,
    elements: Vec<[u32; 8]>,
    labels: Vec<u64>,
    sets: IndexMap<String, Vec<u32>>,
    material_sets: Vec<String>,
    /// Points, lines and surfaces.
    without_volume: usize,
    is_curved: bool,
    warnings: Vec<String>,
}

fn not_hexahedra(kind: &str) -> Error {
    Error::of_kind(
        ErrorKind::Unsupported,
        format!("the mesh has solid elements of type {kind}, and Transect reads only hexahedra"),
    )
}

impl HexMeshBuilder {
    fn check_size(&self) -> Result<()> {
        if self.elements.len() > MAX_ELEMENTS || self.nodes.len() > MAX_NODES {
            return Err(Error::too_large(format!(
                "a mesh can have at most {MAX_ELEMENTS} hexahedra and {MAX_NODES} nodes"
            )));
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Contents> {
        self.check_size()?;
        if self.elements.is_empty() {
            return Err(Error::new("the file encloses nothing: it has no hexahedra"));
        }
        let mesh = Arc::new(HexMesh::new(self.nodes, self.elements)?);
        let mut contents = Contents { warnings: self.warnings, ..Contents::default() };
        if self.without_volume > 0 {
            contents.warn(format!("{} without volume left out", counted(self.without_volume, "element")));
        }
        if self.is_curved {
            contents.warn("only the corners of quadratic elements are used, so curved edges become straight");
        }
        let whole = mesh.clone();
        let skin = move |graph: &mut _| {
            let all: Vec<usize> = (0..whole.elements().len()).collect();
            Ok(Arc::new(Solid::new(&whole.surface_of(&all, |_| true))?).shape(graph))
        };
        contents.add_body("body", Geometry::Built(Box::new(skin)), Vec::new());
        self.material_sets.retain(|name| self.sets.get(name).is_some_and(|members| !members.is_empty()));
        if self.material_sets.len() > MOST_MATERIALS {
            contents.warn(format!("it has more than {MOST_MATERIALS} sets of materials, which are not told apart"));
            self.material_sets.clear();
        }
        let file = HexFile { mesh, labels: self.labels.into(), sets: self.sets, material_sets: self.material_sets };
        Ok(Contents { hexahedra: Some(file.into()), ..contents })
    }
}

#[cfg(test)]
mod tests {
    #[test]
    #[ignore = "needs TRANSECT_SAMPLES"]
    fn queries_agree_with_brute_force_on_the_samples() {
        let folder = std::path::PathBuf::from(std::env::var_os("TRANSECT_SAMPLES").unwrap());
        for file in ["vtk", "inp"].into_iter().flat_map(|kind| folder.join(kind).read_dir().unwrap()) {
            let (contents, _) = crate::import::read(&std::fs::read(file.unwrap().path()).unwrap()).unwrap();
            crate::geometry::hex::tests::assert_agrees_with_brute_force(&contents.hexahedra.as_ref().unwrap().mesh);
        }
    }
}
