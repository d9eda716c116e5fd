//! The dual-scale model: `[hexmeshes]` whose elements each have one of the `[equivalents]`.
//!
//! In this folder an *element* is always a hexahedron. An *equivalent material* is what a lattice amounts to at the
//! large scale, and names the cell and the build material that make it at the small one. A *zone* is the elements that
//! are given one together. An *infill* is an equivalent material in one mesh, where the elements' size settles its
//! strut radius and its properties.

mod equivalent;
mod meshes;
mod report;
mod shapes;
mod warnings;

use std::sync::{Arc, OnceLock};

pub(crate) use equivalent::{Equivalent, Infill, KEYS as EQUIVALENT_KEYS};
use indexmap::IndexMap;
pub(super) use meshes::read_all;
pub(crate) use meshes::{KEYS as MESH_KEYS, ZONE_KEYS};
pub(crate) use report::{ElementProbe, HexMeshInfo};

use crate::field::{Aabb, Node, Vec3};
use crate::geometry::BoxTree;
use crate::geometry::hex::HexMesh;
use crate::geometry::lattice::Tiling;

/// A mesh as a file gives it.
pub(crate) struct HexFile {
    pub mesh: Arc<HexMesh>,
    /// The number by which the file knows each element.
    pub labels: Arc<[u64]>,
    pub sets: IndexMap<String, Vec<u32>>,
    /// For each material, the name of its set. Where they overlap, the later one holds.
    pub materials: IndexMap<String, String>,
    /// Whether the file's elements have curved edges, of which `mesh` has only the ends.
    pub is_curved: bool,
}

pub(crate) struct DualScale {
    pub name: String,
    pub mesh: Arc<HexMesh>,
    labels: Option<Arc<[u64]>>,
    /// Present for a regular grid with no `map`, whose lattice can be one repeated cell instead of separate struts.
    tiling: Option<Tiling>,
    /// The first zone holds the elements that are in no other.
    zones: Vec<Zone>,
    zone_of: Vec<u16>,
    pub infills: Vec<Infill>,
    tree: OnceLock<(BoxTree, Vec<u32>)>,
}

/// The hexahedra that a region is made of.
#[derive(Clone)]
pub(crate) struct HexSelection {
    pub hexmesh: usize,
    /// For each infill of that mesh, whether its hexahedra are in the region.
    pub infills: Vec<bool>,
    /// The level of the region's `shape`, which cuts the hexahedra, if it has one.
    pub clip: Option<Node>,
}

struct Zone {
    name: Option<String>,
    /// `None` if it has no elements.
    infill: Option<usize>,
}

impl DualScale {
    /// An index into `infills`.
    pub fn infill_of(&self, element: usize) -> usize {
        self.zones[self.zone_of[element] as usize].infill.unwrap_or(0)
    }

    /// The zones that have elements, each with the name of its equivalent material.
    pub fn zones(&self) -> Vec<(Option<String>, String)> {
        let named = |zone: &Zone| Some((zone.name.clone(), self.infills[zone.infill?].equivalent.name.clone()));
        self.zones.iter().filter_map(named).collect()
    }

    /// The number by which users know an element.
    pub fn label(&self, element: usize) -> u64 {
        self.labels.as_ref().map_or(element as u64 + 1, |labels| labels[element])
    }

    /// The element that holds a point, and where in its unit cube. On a shared face it is the later element.
    pub fn locate(&self, point: Vec3) -> Option<(usize, Vec3)> {
        let boxes = (0..self.mesh.elements().len()).map(|element| self.mesh.hexahedron(element).bounds());
        let (tree, order) = self.tree.get_or_init(|| BoxTree::new(boxes));
        let mut found: Option<(usize, Vec3)> = None;
        let _ = tree.meeting(&Aabb::around([point]), |place| {
            let element = order[place] as usize;
            let hexahedron = self.mesh.hexahedron(element);
            let bounds = self.mesh.hexahedron(element).bounds();
            let is_near = !bounds.grown(1e-9 * bounds.size().max()).intersection(&Aabb::around([point])).is_empty();
            if is_near && found.is_none_or(|(other, _)| other < element) {
                found = hexahedron.local(point).map(|local| (element, local)).or(found);
            }
            std::ops::ControlFlow::Continue(())
        });
        found
    }
}
