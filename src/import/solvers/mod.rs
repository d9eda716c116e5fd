//! Meshes and grids from finite-element programs: Abaqus and VTK files. Neither has units.

pub(super) mod abaqus;
mod arrays;
mod builder;
pub(super) mod cards;
mod grids;
pub(super) mod legacy_vtk;
mod model;
mod pieces;
pub(super) mod xml_vtk;

pub(super) use model::tables;

use crate::geometry::hex::MAX_ELEMENTS;

/// In all the sets of a file together.
const MAX_MEMBERS: usize = 16 * MAX_ELEMENTS;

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
