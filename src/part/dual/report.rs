//! What is reported of the large scale: of a whole mesh, and of the element at a point.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::equivalent::ElasticProperties;
use super::{DualScale, Infill};
use crate::base::numbers::{columns, counted, per_cent, significant};
use crate::field::Vec3;
use crate::part::{Color, Part};

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct EquivalentInfo {
    name: String,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "string"))]
    color: Color,
    cell: String,
    /// The build material.
    material: String,
    radius: Option<f64>,
    elements: usize,
    relative_density: f64,
    /// As stated, and otherwise as computed.
    properties: ElasticProperties,
    computed: ElasticProperties,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct HexMeshInfo {
    name: String,
    nodes: usize,
    elements: usize,
    inverted: usize,
    tangled: usize,
    skin_faces: usize,
    interfaces: Vec<InterfaceInfo>,
    equivalents: Vec<EquivalentInfo>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct InterfaceInfo {
    between: [String; 2],
    faces: usize,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ElementProbe {
    hexmesh: String,
    number: u64,
    zone: Option<String>,
    /// The point's place in the element's unit cube.
    local: [f64; 3],
    equivalent: EquivalentInfo,
    /// The elements that share a face with it.
    neighbours: Vec<Neighbour>,
    /// Those that share no more than an edge.
    edge_neighbours: Vec<u64>,
    /// Those that share no more than a node.
    node_neighbours: Vec<u64>,
    /// At the small scale: the chief material at the point, if there is any.
    material: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct Neighbour {
    number: u64,
    equivalent: String,
    centre: [f64; 3],
}

impl EquivalentInfo {
    fn of(part: &Part, infill: &Infill) -> Self {
        let equivalent = &infill.equivalent;
        let (relative_density, computed) = infill.computed();
        Self {
            name: equivalent.name.clone(),
            color: equivalent.color,
            cell: equivalent.cell_name.clone(),
            material: part.materials[equivalent.material].name.clone(),
            radius: infill.radius,
            elements: infill.element_count,
            relative_density,
            properties: equivalent.stated.or(computed),
            computed,
        }
    }

    fn make_up(&self) -> String {
        let radius = self
            .radius
            .map(|radius| format!(", radius {}, {} dense", significant(radius, 4), per_cent(self.relative_density)));
        format!("{} of {}{}", self.cell, self.material, radius.unwrap_or_default())
    }
}

impl HexMeshInfo {
    pub fn of(part: &Part, dual: &DualScale) -> Self {
        let mesh = &dual.mesh;
        let mut shared = BTreeMap::new();
        for half in mesh.interfaces(|element| dual.infill_of(element)) {
            let [a, b] = [half, mesh.twin(half).unwrap_or(half)].map(|side| dual.infill_of(side.element()));
            *shared.entry([a.min(b), a.max(b)]).or_default() += 1;
        }
        let name = |infill: usize| dual.infills[infill].equivalent.name.clone();
        Self {
            name: dual.name.clone(),
            nodes: mesh.nodes().len(),
            elements: mesh.elements().len(),
            inverted: mesh.inverted().len(),
            tangled: mesh.tangled().len(),
            skin_faces: mesh.skin().count(),
            interfaces: shared
                .into_iter()
                .map(|(pair, faces)| InterfaceInfo { between: pair.map(name), faces })
                .collect(),
            equivalents: dual.infills.iter().map(|infill| EquivalentInfo::of(part, infill)).collect(),
        }
    }

    /// Labels and values, for people.
    pub fn rows(&self) -> Vec<[String; 2]> {
        let whole = format!("{}, {} of skin", counted(self.elements, "element"), counted(self.skin_faces, "face"));
        let equivalents = self
            .equivalents
            .iter()
            .map(|it| [format!("  {}", it.name), format!("{}: {}", counted(it.elements, "element"), it.make_up())]);
        let interfaces = self
            .interfaces
            .iter()
            .map(|it| [format!("  {}", it.between.join(" | ")), counted(it.faces, "shared face")]);
        [[format!("Hexmesh {}", self.name), whole]].into_iter().chain(equivalents).chain(interfaces).collect()
    }
}

impl ElementProbe {
    /// Of the last mesh that has an element at the point.
    pub fn at(part: &Part, point: Vec3) -> Option<Self> {
        let (dual, (element, local)) =
            part.hexmeshes.iter().rev().find_map(|dual| Some((dual, dual.locate(point)?)))?;
        let [by_face, by_edge, by_node] = dual.mesh.touching(element);
        let labels = |elements: Vec<usize>| elements.into_iter().map(|element| dual.label(element)).collect();
        let neighbour = |element: usize| Neighbour {
            number: dual.label(element),
            equivalent: dual.infills[dual.infill_of(element)].equivalent.name.clone(),
            centre: dual.mesh.hexahedron(element).centre().into(),
        };
        let chief = part.owner(point).and_then(|region| {
            let region = &part.regions[region];
            let shares = region.components.iter().zip(region.specification_at(point).fractions?);
            let solids = shares.filter(|&(&component, share)| component != part.void() && share > 0.0);
            solids.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(&component, _)| part.component_name(component).to_owned())
        });
        Some(Self {
            hexmesh: dual.name.clone(),
            number: dual.label(element),
            zone: dual.zones[dual.zone_of[element] as usize].name.clone(),
            local: local.into(),
            equivalent: EquivalentInfo::of(part, &dual.infills[dual.infill_of(element)]),
            neighbours: by_face.into_iter().map(neighbour).collect(),
            edge_neighbours: labels(by_edge),
            node_neighbours: labels(by_node),
            material: chief,
        })
    }
}

impl fmt::Display for ElementProbe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ElasticProperties { youngs_modulus, poissons_ratio, shear_modulus, expansion } = self.equivalent.properties;
        let known = [("E", youngs_modulus), ("ν", poissons_ratio), ("G", shear_modulus), ("α", expansion)];
        let known: Vec<String> =
            known.iter().filter_map(|(name, value)| Some(format!("{name} = {}", significant((*value)?, 4)))).collect();
        let neighbours: Vec<String> =
            self.neighbours.iter().map(|it| format!("{} ({})", it.number, it.equivalent)).collect();
        let rows = [
            ("Element", format!("{} of {}", self.number, self.hexmesh)),
            ("Equivalent", format!("{}: {}", self.equivalent.name, self.equivalent.make_up())),
            ("Properties", known.join(", ")),
            ("Neighbours", neighbours.join(", ")),
            ("At the point", self.material.clone().unwrap_or("no material".to_owned())),
        ];
        let rows =
            rows.into_iter().filter(|(_, value)| !value.is_empty()).map(|(label, value)| vec![label.to_owned(), value]);
        f.write_str(&columns(&rows.collect::<Vec<_>>()))
    }
}
