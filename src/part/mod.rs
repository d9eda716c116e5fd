//! The model file, read into a checked [`Part`].
//!
//! A *material* is something that is printed. A *component* is a material or void, numbered with
//! the materials in order and void last. A *region* is a bounded volume with a nominal fraction for
//! each component that it contains; where regions overlap, the later one *owns* the point.

mod arguments;
mod bodies;
pub(crate) mod cells;
mod composition;
pub(crate) mod design;
pub(crate) mod document;
pub(crate) mod dual;
pub(crate) mod files;
mod forbidden;
pub(crate) mod functions;
pub(crate) mod inspection;
mod lists;
pub(crate) mod load;
mod locate;
pub(crate) mod material;
mod read_cells;
pub(crate) mod region;
mod scope;
mod tolerance;
mod units;
mod value;

pub(crate) use forbidden::Forbidden;
pub(crate) use locate::RegionPoint;
pub(crate) use material::{Color, Material};
pub(crate) use region::Region;
pub(crate) use tolerance::Tolerance;
pub(crate) use units::{Basis, Unit};

pub(crate) use crate::base::element::ELEMENTS;
use crate::base::error::{Error, Result};
use crate::field::{Aabb, Graph, Tape};

/// The name of the component that is no material.
pub(crate) const VOID: &str = "void";

pub(crate) struct Part {
    pub name: Option<String>,
    pub part_number: Option<String>,
    pub revision: Option<String>,
    pub unit: Unit,
    pub basis: Basis,
    pub materials: Vec<Material>,
    pub regions: Vec<Region>,
    pub forbidden: Vec<Forbidden>,
    pub inspection: inspection::InspectionSpec,
    /// What a gradient still lacks, if one does. Such a model passes nothing.
    pub unfinished: Option<String>,
    pub hexmeshes: Vec<dual::DualScale>,
    /// The names of the equivalent materials.
    pub equivalents: Vec<String>,
    pub cells: cells::Cells,
    /// Whether Boolean operations made the regions, which then overlap by design.
    pub is_combined: bool,
    pub bounds: Aabb,
    /// Things that are allowed but are probably not meant.
    pub warnings: Vec<String>,
    pub graph: Graph,
    pub design_info: design::DesignInfo,
    /// Every region's level, in order.
    levels: Tape,
}

impl Part {
    /// The component number of void.
    pub fn void(&self) -> usize {
        self.materials.len()
    }

    pub fn component_name(&self, component: usize) -> &str {
        self.materials.get(component).map_or(VOID, |material| &material.name)
    }

    pub fn component_named(&self, name: &str) -> Result<usize> {
        material::component_named(&self.materials, self.basis, name).map_err(Error::new)
    }

    /// Whether any region gives void a share or a tolerance.
    pub fn names_void(&self) -> bool {
        self.regions.iter().any(|region| region.mentions(self.void()))
    }

    /// Why fractions by weight cannot be turned into fractions by volume, if they cannot.
    pub fn missing_density(&self) -> Option<String> {
        let region = self.regions.iter().find(|region| region.volume_fractions.is_none())?;
        let material = region
            .components
            .iter()
            .map(|&component| &self.materials[component])
            .find(|material| material.density.is_none())?;
        Some(format!("region {} mixes by weight and material {} has no `density`", region.name, material.name))
    }

    /// The length of the diagonal of the bounds.
    pub fn size(&self) -> f64 {
        self.bounds.size().norm()
    }

    /// How near a boundary counts as on it. The second term covers the rounding of a small part far from the origin.
    pub fn closeness(&self) -> f64 {
        (1e-9 * self.size()).max(1e-13 * self.bounds.magnitude())
    }
}
