//! The hexahedra of all regions as one mesh, and the equivalent materials that they have.

use indexmap::IndexMap;

use crate::base::error::{Error, Result};
use crate::base::numbers::listed;
use crate::field::{Tape, Vec3};
use crate::grading::mixing::PropertyKind;
use crate::part::dual::{HexSelection, Infill};
use crate::part::{Part, Region};

pub(super) struct Bricks {
    pub nodes: Vec<Vec3>,
    pub elements: Vec<Brick>,
    pub materials: Vec<EquivalentMaterial>,
}

pub(super) struct Brick {
    /// As the user knows it, unless several meshes are joined.
    pub number: u64,
    /// In Abaqus's order, which is VTK's too, and right-handed.
    pub nodes: [u32; 8],
    pub region: usize,
    pub material: usize,
    /// The directions of the element's first two axes, which its cell is laid along.
    pub axes: [[f32; 3]; 2],
}

/// Writes the line of this index.
pub(super) type Line = Box<dyn Fn(&Bricks, usize, &mut Vec<u8>)>;

/// Part of a file: some text, and then so many lines.
pub(super) struct Run {
    pub heading: Vec<u8>,
    pub count: usize,
    pub line: Line,
}

impl Run {
    pub fn text(heading: Vec<u8>) -> Self {
        Self { heading, count: 0, line: Box::new(|_, _, _| {}) }
    }
}

/// In the units of a material's `properties`.
pub(super) struct EquivalentMaterial {
    pub name: String,
    pub relative_density: f64,
    pub density: Option<f64>,
    /// A lattice's are along the elements' third axis, and in the plane of the first and the third.
    pub youngs_modulus: Option<f64>,
    pub poissons_ratio: Option<f64>,
    pub shear_modulus: Option<f64>,
    pub expansion: Option<f64>,
    pub specific_heat: Option<f64>,
    /// Not known for a lattice.
    pub conductivity: Option<f64>,
    /// E₁, E₂, E₃, ν₁₂, ν₁₃, ν₂₃, G₁₂, G₁₃ and G₂₃, unless it is isotropic.
    pub orthotropic: Option<[f64; 9]>,
}

pub(super) type PropertyOf = fn(&EquivalentMaterial) -> Option<f64>;

const PROPERTIES: [(PropertyOf, &str); 8] = [
    (|it| it.youngs_modulus, "youngs_modulus"),
    (|it| it.poissons_ratio, "poissons_ratio"),
    (|it| it.shear_modulus, "shear_modulus"),
    (|it| it.expansion, "expansion"),
    (|it| it.conductivity, "conductivity"),
    (|it| it.specific_heat, "specific_heat"),
    (|it| it.density, "density"),
    (|it| Some(it.relative_density), "relative_density"),
];

impl EquivalentMaterial {
    /// What the model states holds, and the rest is computed.
    fn of(part: &Part, infill: &Infill) -> Self {
        let stated = infill.equivalent.stated;
        let (relative_density, computed) = infill.computed();
        let elastic = stated.or(computed);
        let solid = &part.materials[infill.equivalent.material];
        let of_solid =
            |kind| solid.properties.iter().find(|(name, _)| PropertyKind::named(name) == kind).map(|it| *it.1);
        let orthotropic = match (elastic.youngs_modulus, stated.poissons_ratio, stated.shear_modulus) {
            // E, ν and G are three independent constants, as a cubic cell has.
            (Some(youngs), _, Some(shear)) => {
                elastic.poissons_ratio.map(|ratio| [youngs, youngs, youngs, ratio, ratio, ratio, shear, shear, shear])
            }
            (Some(youngs), None, None) => infill.constants().filter(|it| it.youngs[2] > 0.0).map(|constants| {
                let scale = youngs / constants.youngs[2];
                let [e1, e2, e3] = constants.youngs.map(|share| share * scale);
                let [g23, g13, g12] = constants.shear.map(|share| share * scale);
                let [nu32, nu31, nu12] = constants.poisson;
                // The compliance is symmetric, so νᵢⱼ / Eᵢ = νⱼᵢ / Eⱼ.
                [e1, e2, e3, nu12, nu31 * e1 / e3, nu32 * e2 / e3, g12, g13, g23]
            }),
            _ => None,
        };
        Self {
            name: infill.equivalent.name.clone(),
            relative_density,
            density: solid.density.map(|density| density * relative_density),
            youngs_modulus: elastic.youngs_modulus,
            poissons_ratio: elastic.poissons_ratio,
            shear_modulus: elastic.shear_modulus,
            expansion: elastic.expansion,
            specific_heat: of_solid(PropertyKind::SpecificHeat),
            conductivity: of_solid(PropertyKind::Conductivity).filter(|_| infill.lattice().is_none()),
            orthotropic,
        }
    }
}

impl Bricks {
    pub fn of(part: &Part, warnings: &mut Vec<String>) -> Result<Self> {
        let mut bricks = Self { nodes: Vec::new(), elements: Vec::new(), materials: Vec::new() };
        let mut materials = IndexMap::new();
        let mut meshes_used = 0;
        for (index, hexmesh) in part.hexmeshes.iter().enumerate() {
            let mesh = &hexmesh.mesh;
            let before = bricks.elements.len();
            let mut numbers = vec![u32::MAX; mesh.nodes().len()];
            for (element, region) in owners(part, index).into_iter().enumerate() {
                let Some(region) = region else { continue };
                let hexahedron = mesh.hexahedron(element);
                let mut nodes = mesh.elements()[element].map(|node| {
                    if numbers[node as usize] == u32::MAX {
                        numbers[node as usize] = bricks.nodes.len() as u32;
                        bricks.nodes.push(mesh.node(node));
                    }
                    numbers[node as usize]
                });
                if hexahedron.volume() < 0.0 {
                    nodes.rotate_left(4);
                }
                let infill = hexmesh.infill_of(element);
                let entry = materials.entry((index, infill));
                let material = entry.index();
                entry.or_insert_with(|| EquivalentMaterial::of(part, &hexmesh.infills[infill]));
                let axes = [Vec3::x(), Vec3::y()].map(|axis| {
                    let [from, to] = [-0.5, 0.5].map(|reach| hexahedron.at(Vec3::repeat(0.5) + axis * reach));
                    (to - from).try_normalize(0.0).unwrap_or(axis).cast().into()
                });
                bricks.elements.push(Brick { number: hexmesh.label(element), nodes, region, material, axes });
            }
            meshes_used += usize::from(bricks.elements.len() > before);
        }
        if bricks.elements.is_empty() {
            return Err(Error::new(
                "no hexahedron has its centre in the part: give a resolution, to sample it on a grid",
            ));
        }
        let mut numbers: Vec<u64> = bricks.elements.iter().map(|brick| brick.number).collect();
        numbers.sort_unstable();
        // Solvers count from 1, in 32 bits, and a file with several instances may repeat its numbers.
        let is_usable = numbers.is_sorted_by(|a, b| a < b) && numbers.iter().all(|it| (1..1 << 31).contains(it));
        if meshes_used > 1 || !is_usable {
            bricks.elements.iter_mut().zip(1..).for_each(|(brick, number)| brick.number = number);
        }
        if meshes_used > 1 {
            warnings.push("the meshes share no nodes: tie them together in the solver".to_owned());
        }
        bricks.materials = materials.into_values().collect();
        warnings.extend(losses(part));
        Ok(bricks)
    }

    /// Those that every material has.
    pub fn known_properties(&self) -> impl Iterator<Item = (PropertyOf, &'static str)> {
        PROPERTIES.into_iter().filter(|(property, _)| self.materials.iter().all(|it| property(it).is_some()))
    }
}

/// For each element of a mesh, the last region that takes it and whose `shape`, if any, holds its centre.
fn owners(part: &Part, index: usize) -> Vec<Option<usize>> {
    let hexmesh = &part.hexmeshes[index];
    let mut owners = vec![None; hexmesh.mesh.elements().len()];
    for (number, region) in part.regions.iter().enumerate() {
        let Some(selection) = region.hexahedra.as_ref().filter(|selection| selection.hexmesh == index) else {
            continue;
        };
        let clip = selection.clip.map(|level| part.graph.tape(&[level]));
        for (element, owner) in owners.iter_mut().enumerate() {
            let is_within = |clip: &Tape| clip.at(hexmesh.mesh.hexahedron(element).centre())[0] <= 0.0;
            if selection.infills[hexmesh.infill_of(element)] && clip.as_ref().is_none_or(is_within) {
                *owner = Some(number);
            }
        }
    }
    owners
}

/// What the part has besides whole hexahedra of equivalent materials.
fn losses(part: &Part) -> Vec<String> {
    let is_own_material = |region: &Region, selection: &HexSelection| {
        let infills = part.hexmeshes[selection.hexmesh].infills.iter().zip(&selection.infills);
        let built_of: Vec<usize> =
            infills.filter(|(_, is_taken)| **is_taken).map(|(it, _)| it.equivalent.material).collect();
        region.components.iter().all(|component| built_of.contains(component))
    };
    let warning = |outcome: &str, applies: &dyn Fn(&Region) -> bool| {
        let names: Vec<&str> =
            part.regions.iter().filter(|it| applies(it)).map(|region| region.name.as_str()).collect();
        let regions = if names.len() == 1 { "region" } else { "regions" };
        (!names.is_empty()).then(|| {
            let names = listed(&names);
            format!("{outcome} {regions} {names}: give an Abaqus deck a resolution to sample the whole part on a grid")
        })
    };
    let warnings = [
        warning("only hexahedra are written, which leaves out", &|region| region.hexahedra.is_none()),
        warning("hexahedra are kept or left out whole, by their centres, in", &|region| {
            region.hexahedra.as_ref().is_some_and(|selection| selection.clip.is_some())
        }),
        warning("equivalent properties leave out the composition and the voids of", &|region| {
            region.hexahedra.as_ref().is_some_and(|selection| !is_own_material(region, selection))
        }),
    ];
    warnings.into_iter().flatten().collect()
}
