//! Collects a file's elements, and makes its bodies and fields of them.

use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;

use super::arrays::{NamedArray, add_fields};
use super::model::material_groups;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::numbers::counted;
use crate::geometry::hex::{HexMesh, MAX_ELEMENTS};
use crate::geometry::mesh::Solid;
use crate::geometry::volume::{CellKind, CellTree, EdgeNodes, MeshField, VolumeMesh};
use crate::part::dual::HexFile;
use crate::part::files::{Contents, Geometry, Weight};

const MAX_NODES: usize = 8 * MAX_ELEMENTS;
/// A file with more materials opens as one region.
const MOST_MATERIALS: usize = 32;

/// A file's mesh, as it is being read.
#[derive(Default)]
pub(super) struct MeshBuilder {
    pub nodes: Vec<[f64; 3]>,
    elements: Vec<[u32; 8]>,
    kinds: Vec<CellKind>,
    edge_nodes: EdgeNodes,
    labels: Vec<u64>,
    pub sets: IndexMap<String, Vec<u32>>,
    /// For each material, the name of its set.
    pub materials: IndexMap<String, String>,
    /// Those of cells have values for the elements that were added, and for no others.
    pub arrays: Vec<NamedArray>,
    /// Points, lines and surfaces.
    pub without_volume: usize,
    pub contents: Contents,
}

pub(super) fn unread_element(kind: &str) -> Error {
    let read = "tetrahedra, pyramids, wedges and hexahedra";
    Error::of_kind(
        ErrorKind::Unsupported,
        format!("the mesh has solid elements of type {kind}, and Transect reads only {read}"),
    )
}

impl MeshBuilder {
    pub fn element_count(&self) -> usize {
        self.elements.len()
    }

    /// `nodes` are its corners, and then perhaps the middles of all its edges.
    pub fn add_element(&mut self, kind: CellKind, nodes: &[u32], label: u64) {
        let corners = kind.corners().map(|corner| nodes[corner]);
        for (edge, &middle) in kind.edges().iter().zip(&nodes[kind.corner_count()..]) {
            self.edge_nodes.insert(edge.map(|end| corners[end]), middle);
        }
        self.elements.push(corners);
        self.kinds.push(kind);
        self.labels.push(label);
    }

    pub fn check_size(&self) -> Result<()> {
        if self.elements.len() > MAX_ELEMENTS || self.nodes.len() > MAX_NODES {
            return Err(Error::too_large(format!(
                "a mesh can have at most {MAX_ELEMENTS} elements and {MAX_NODES} nodes"
            )));
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Contents> {
        self.check_size()?;
        if self.elements.is_empty() {
            return Err(Error::new("the file encloses nothing: it has no solid elements"));
        }
        let mut contents = self.contents;
        if self.without_volume > 0 {
            contents.warn(format!("{} without volume left out", counted(self.without_volume, "element")));
        }
        self.materials.retain(|_, set| self.sets.get(set).is_some_and(|members| !members.is_empty()));
        if self.materials.len() > MOST_MATERIALS {
            contents.warn(format!("it has more than {MOST_MATERIALS} sets of materials, which are not told apart"));
            self.materials.clear();
        }
        let topology = Arc::new(HexMesh::new(self.nodes, self.elements)?);
        let mesh = Arc::new(VolumeMesh { topology: topology.clone(), kinds: self.kinds, edge_nodes: self.edge_nodes });
        let is_curved = mesh.greatest_sag() > 0.0;
        let file = HexFile {
            mesh: topology,
            labels: self.labels.into(),
            sets: self.sets,
            materials: self.materials,
            is_curved,
        };
        let is_all_hexahedra = mesh.kinds.iter().all(|&kind| kind == CellKind::Hexahedron);

        let skin = Arc::new(Skin { mesh: mesh.clone(), divisions: mesh.divisions(), solid: OnceLock::new() });
        add_bodies(&mut contents, &file, &skin)?;
        let tree = Arc::new(OnceLock::new());
        add_fields(&mut contents, self.arrays, move |graph, array| {
            let distance = skin.solid().ok().map(|solid| solid.distance());
            let cells = tree.get_or_init(|| Arc::new(CellTree::new(mesh.clone(), distance))).clone();
            let position = graph.position();
            graph.leaf(Arc::new(MeshField { cells, array }), position)
        });
        Ok(Contents { hexahedra: is_all_hexahedra.then(|| file.into()), ..contents })
    }
}

/// The outer surface of a whole mesh, which is made when it is first needed.
struct Skin {
    mesh: Arc<VolumeMesh>,
    divisions: usize,
    solid: OnceLock<Result<Arc<Solid>>>,
}

impl Skin {
    fn solid(&self) -> Result<Arc<Solid>> {
        crate::part::files::cached(&self.solid, || {
            let all: Vec<usize> = (0..self.mesh.kinds.len()).collect();
            Solid::new(&self.mesh.surface_of(&all, |_| true, self.divisions))
        })
    }
}

/// The whole mesh is the body `body`, and each of several materials is a body of its name.
fn add_bodies(contents: &mut Contents, file: &HexFile, skin: &Arc<Skin>) -> Result<()> {
    let groups = material_groups(file);
    let weights = |material: &String| vec![(material.clone(), Weight::Constant(1.0))];
    contents.materials = groups.keys().map(|material| (material.clone(), None)).collect();
    let whole = skin.clone();
    let whole = Geometry::Built(Box::new(move |graph| Ok(whole.solid()?.shape(graph))));
    contents.add_body("body", whole, groups.keys().next().map_or(Vec::new(), weights));
    if groups.len() == 1 {
        return Ok(());
    }
    contents.unlisted = std::mem::take(&mut contents.bodies);
    for (material, group) in &groups {
        let is_member = |element: usize| group.elements.binary_search(&element).is_ok();
        let surface = skin.mesh.surface_of(&group.elements, is_member, skin.divisions);
        contents.add_body(material, Geometry::Mesh(surface.into()), weights(material));
    }
    // The union of the materials' surfaces would have faces inside it.
    contents.whole = skin.solid().into();
    Ok(())
}
