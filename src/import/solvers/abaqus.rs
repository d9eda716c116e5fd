//! Abaqus and CalculiX input files: nodes, elements, their sets, and the parts and instances of an assembly.

use std::collections::HashMap;
use std::ops::Range;

use indexmap::IndexMap;
use nalgebra::{Isometry3, Translation3, Unit, UnitQuaternion};

use super::MAX_MEMBERS;
use super::builder::{MeshBuilder, unread_element};
use super::cards::{Card, fields, stray_line};
use super::pieces::SIMPLIFIED;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text;
use crate::field::Vec3;
use crate::geometry::volume::CellKind;
use crate::import::lines::error_at;
use crate::part::files::Contents;

/// Cards that make or move nodes and elements in ways that are not followed.
const REFUSED: &[&str] =
    &["INCLUDE", "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT", "SYMMETRICMODELGENERATION"];
/// Cards that give a set of solid elements its material.
const SECTIONS: &[&str] = &["SOLIDSECTION", "SHELLSECTION", "COHESIVESECTION", "GASKETSECTION"];
const MAX_INSTANCES: usize = 10_000;
/// Abaqus itself allows 80 characters.
const MAX_NAME_BYTES: usize = 400;
/// An empty set takes about as much memory as this many members, and counts as that many against the limit.
const MEMBERS_PER_SET: usize = 20;

/// The kind of a solid element of this type, and its number of nodes. `None` if it has no volume.
fn solid_element(name: &str) -> Result<Option<(CellKind, usize)>> {
    let families = ["C", "DC", "DCC", "AC", "EC", "FC", "EMC", "Q", "QEC", "F", "COH", "GK"];
    let solid = name.split_once("3D").filter(|(family, _)| families.contains(family)).map(|(_, rest)| rest);
    let continuum_shell = ["SC", "CSS"].iter().find_map(|family| name.strip_prefix(family));
    let Some(rest) = solid.or(continuum_shell) else { return Ok(None) };
    let count = rest.split(|c: char| !c.is_ascii_digit()).next().and_then(|digits| digits.parse().ok());
    match count {
        // Gaskets number their nodes otherwise, and some of these counts are their line elements.
        Some(count) if name.starts_with("GK") && count != 8 => Err(unread_element(name)),
        // It is a surface in Abaqus, and a solid in CalculiX.
        _ if name == "F3D4" => Err(unread_element(name)),
        Some(count @ (4 | 10)) => Ok(Some((CellKind::Tetrahedron, count))),
        Some(count @ 5) => Ok(Some((CellKind::Pyramid, count))),
        Some(count @ (6 | 15)) if !name.ends_with('V') => Ok(Some((CellKind::Wedge, count))),
        Some(count @ (8 | 20 | 27)) => Ok(Some((CellKind::Hexahedron, count))),
        _ => Err(unread_element(name)),
    }
}

/// A part, an instance, or all that is in neither. Each numbers its nodes and elements on its own.
#[derive(Clone, Default)]
struct NumberingScope {
    nodes: IndexMap<u64, Vec3>,
    /// Each with its kind, and the place in `element_nodes` of the nodes that are used.
    elements: IndexMap<u64, (CellKind, Range<usize>)>,
    element_nodes: Vec<u64>,
    /// By name in capitals: the name as written, and the members.
    sets: IndexMap<String, (String, Vec<u64>)>,
    /// By set, in capitals: the material that its section names, if it names one.
    sections: IndexMap<String, Option<String>>,
    /// The sets that an *ELEMENT card names, which stand for materials if there are no sections.
    on_cards: Vec<String>,
}

impl NumberingScope {
    fn set(&mut self, name: &str) -> &mut Vec<u64> {
        &mut self.sets.entry(name.to_uppercase()).or_insert_with(|| (name.to_owned(), Vec::new())).1
    }

    fn read_nodes(&mut self, card: &Card) -> Result<()> {
        if card.parameter("system").is_some_and(|system| !system.eq_ignore_ascii_case("r")) {
            return Err(card
                .error("nodes in cylindrical or spherical coordinates are not read")
                .with_kind(ErrorKind::Unsupported));
        }
        for mut row in card.rows().map(fields) {
            let label = card.label(row.next().unwrap_or(card.line))?;
            let mut next = || row.next().map_or(Ok(0.0), |field| card.number(field));
            self.nodes.insert(label, Vec3::new(next()?, next()?, next()?));
        }
        Ok(())
    }

    fn read_elements(&mut self, card: &Card, builder: &mut MeshBuilder) -> Result<()> {
        let kind = card.parameter("type").ok_or_else(|| card.error("*ELEMENT needs a TYPE"))?.to_uppercase();
        let solid = solid_element(&kind).map_err(|cause| card.error(cause.message()).with_kind(cause.kind()))?;
        let Some((kind, count)) = solid else {
            builder.without_volume += card.rows().count();
            return Ok(());
        };
        let used = count.min(kind.corner_count() + kind.edges().len());
        if used < count {
            builder.contents.warn(SIMPLIFIED);
        }
        let mut fields = card.fields();
        let mut labels = Vec::new();
        while let Some(first) = fields.next() {
            let nodes = fields.by_ref().take(count).map(|field| card.label(field)).collect::<Result<Vec<_>>>()?;
            if nodes.len() < count {
                return Err(error_at(card.text, first, format!("this element needs {count} nodes")));
            }
            let start = self.element_nodes.len();
            self.element_nodes.extend(&nodes[..used]);
            labels.push(card.label(first)?);
            if self.elements.insert(card.label(first)?, (kind, start..start + used)).is_some() {
                return Err(error_at(card.text, first, format!("there are two elements numbered {first}")));
            }
        }
        if let Some(name) = card.parameter("elset") {
            self.set(name).extend(labels);
            self.on_cards.push(name.to_uppercase());
        }
        Ok(())
    }

    fn read_set(&mut self, card: &Card, work: &mut usize) -> Result<()> {
        let mut members = Vec::new();
        if card.parameter("generate").is_some() {
            for row in card.rows() {
                let numbers =
                    fields(row).filter(|it| !it.is_empty()).map(|it| card.label(it)).collect::<Result<Vec<_>>>()?;
                let (first, last, step) = match numbers[..] {
                    [first, last] => (first, last, 1),
                    [first, last, step] if step > 0 => (first, last, step),
                    _ => return Err(error_at(card.text, row, "a range is its first number, its last, and a step")),
                };
                let count = last.saturating_sub(first) / step;
                count_members(work, count.min(self.elements.len() as u64) as usize)?;
                if count < self.elements.len() as u64 {
                    members.extend((0..=count).map(|index| first + index * step));
                } else {
                    members.extend(
                        self.elements.keys().filter(|it| (first..=last).contains(it) && (*it - first) % step == 0),
                    );
                }
            }
        } else {
            for field in card.fields() {
                let named = self.sets.get(&field.trim_matches('"').to_uppercase()).map(|(_, members)| &members[..]);
                count_members(work, named.map_or(1, <[u64]>::len))?;
                members.extend(field.parse::<u64>().ok().iter().chain(named.unwrap_or_default()));
            }
        }
        self.set(card.parameter("elset").unwrap_or_default()).extend(members);
        Ok(())
    }

    fn read_section(&mut self, card: &Card) {
        let material = card.parameter("material").filter(|name| !name.is_empty()).map(str::to_owned);
        self.sections.extend(card.parameter("elset").map(|set| (set.to_uppercase(), material)));
    }

    fn add_to(&self, builder: &mut MeshBuilder, prefix: &str, placement: &Isometry3<f64>) -> Result<()> {
        let first_node = builder.nodes.len();
        let first_element = builder.element_count();
        builder
            .nodes
            .extend(self.nodes.values().map(|&node| <[f64; 3]>::from(placement.transform_point(&node.into()))));
        let mut nodes = Vec::new();
        for (&label, (kind, places)) in &self.elements {
            nodes.clear();
            for node in &self.element_nodes[places.clone()] {
                let missing =
                    || Error::new(format!("element {label} uses node {node}, which the file does not define"));
                match self.nodes.get_index_of(node) {
                    Some(index) => nodes.push((first_node + index) as u32),
                    // An element may lack the middle of an edge, and is then taken by its corners.
                    None if nodes.len() >= kind.corner_count() => {
                        nodes.truncate(kind.corner_count());
                        builder.contents.warn("some quadratic elements lack nodes, and only their corners are used");
                        break;
                    }
                    None => return Err(missing()),
                }
            }
            builder.add_element(*kind, &nodes, label);
        }
        let places = |members: &[u64]| -> Vec<u32> {
            members
                .iter()
                .filter_map(|label| Some((first_element + self.elements.get_index_of(label)?) as u32))
                .collect()
        };
        for (name, members) in self.sets.values() {
            builder.sets.entry(format!("{prefix}{name}")).or_default().extend(places(members));
        }
        let on_cards: IndexMap<String, Option<String>> = self.on_cards.iter().map(|set| (set.clone(), None)).collect();
        let is_solid = |set: &String| self.sets.get(set).is_some_and(|(_, members)| !members.is_empty());
        for (set, material) in if self.sections.keys().any(is_solid) { &self.sections } else { &on_cards } {
            let Some((name, members)) = self.sets.get(set) else { continue };
            let Some(material) = material else {
                builder.materials.insert(format!("{prefix}{name}"), format!("{prefix}{name}"));
                continue;
            };
            // Names are the same in any case, and a material goes by the spelling that comes first.
            let set = format!("MATERIAL={}", material.to_uppercase());
            if !builder.sets.contains_key(&set) {
                builder.materials.insert(material.clone(), set.clone());
            }
            builder.sets.entry(set).or_default().extend(places(members));
        }
        builder.check_size()
    }
}

fn count_members(work: &mut usize, amount: usize) -> Result<()> {
    *work += amount;
    if *work <= MAX_MEMBERS {
        Ok(())
    } else {
        Err(Error::too_large(format!("a file's sets and instances can have at most {MAX_MEMBERS} members")))
    }
}

/// A shift, and then a turn in degrees about the line through two points.
fn placement(card: &Card) -> Result<Isometry3<f64>> {
    let mut placement = Isometry3::identity();
    for row in card.rows() {
        let numbers = fields(row.trim_end_matches(',')).map(|field| card.number(field)).collect::<Result<Vec<_>>>()?;
        let wrong = || error_at(card.text, row, "an instance is placed by a shift of 3 numbers, and a turn of 7");
        placement = match numbers[..] {
            [x, y, z] => Translation3::new(x, y, z) * placement,
            [x, y, z, u, v, w, angle] => {
                let axis = Unit::try_new(Vec3::new(u - x, v - y, w - z), 0.0).ok_or_else(wrong)?;
                Isometry3::rotation_wrt_point(
                    UnitQuaternion::from_axis_angle(&axis, angle.to_radians()),
                    [x, y, z].into(),
                ) * placement
            }
            _ => return Err(wrong()),
        };
    }
    Ok(placement)
}

pub(in crate::import) fn read(bytes: &[u8]) -> Result<Contents> {
    let text = text::decode(bytes)?;
    let mut builder = MeshBuilder::default();
    if let Some(line) = stray_line(&text) {
        builder
            .contents
            .warn(format!("the lines before its first Abaqus card are ignored, starting with `{line:.40}`"));
    }
    let mut work = 0;
    let mut outermost = NumberingScope::default();
    let mut parts: IndexMap<String, NumberingScope> = IndexMap::new();
    let mut instances: Vec<(&str, NumberingScope, Isometry3<f64>)> = Vec::new();
    let mut instance_named = HashMap::new();
    let mut part = None;
    let mut instance = None::<usize>;
    for card in Card::all(&text) {
        let named = card.parameter("instance").and_then(|name| instance_named.get(&name.to_uppercase()).copied());
        let scope = match (named.or(instance), part) {
            (Some(index), _) => &mut instances[index].1,
            (None, Some(index)) => &mut parts[index],
            (None, None) => &mut outermost,
        };
        let name = card.parameter("name").unwrap_or_default();
        match card.keyword.as_str() {
            _ if ["name", "elset", "material"]
                .iter()
                .any(|key| card.parameter(key).unwrap_or("").len() > MAX_NAME_BYTES) =>
            {
                return Err(card
                    .error(format!("a name can have at most {MAX_NAME_BYTES} bytes"))
                    .with_kind(ErrorKind::TooLarge));
            }
            keyword if REFUSED.contains(&keyword) || (keyword == "SYSTEM" && card.rows().next().is_some()) => {
                return Err(card
                    .error(format!("*{keyword} is not followed: write the mesh out in full, in one file"))
                    .with_kind(ErrorKind::Unsupported));
            }
            "NODE" => scope.read_nodes(&card)?,
            "ELEMENT" => scope.read_elements(&card, &mut builder)?,
            "ELSET" => scope.read_set(&card, &mut work)?,
            keyword if SECTIONS.contains(&keyword) => scope.read_section(&card),
            "PART" => part = Some(parts.insert_full(name.to_uppercase(), NumberingScope::default()).0),
            "INSTANCE" if instances.len() == MAX_INSTANCES => {
                return Err(card
                    .error(format!("a file can have at most {MAX_INSTANCES} instances"))
                    .with_kind(ErrorKind::TooLarge));
            }
            "INSTANCE" => {
                let of = card.parameter("part").and_then(|part| parts.get(&part.to_uppercase()));
                let of = of.ok_or_else(|| card.error("this instance is of no part that the file has defined"))?;
                let members: usize = of.sets.values().map(|(_, members)| members.len()).sum();
                let sets = of.sets.keys().chain(of.sections.keys()).chain(&of.on_cards);
                let names: usize = sets.map(|set| MEMBERS_PER_SET + (name.len() + set.len()) / 2).sum();
                count_members(&mut work, 4 * (of.nodes.len() + of.elements.len()) + members + names)?;
                instance = Some(instances.len());
                instance_named.insert(name.to_uppercase(), instances.len());
                instances.push((name, of.clone(), placement(&card)?));
            }
            "ENDPART" | "ENDINSTANCE" => (part, instance) = (None, None),
            _ => {}
        }
    }
    // A section outside the instances may name a set of one, as `INSTANCE.SET`, or a set of the assembly, which is filed
    // under each instance that it has elements of.
    for (set, material) in outermost.sections.iter().filter(|(set, _)| !outermost.sets.contains_key(*set)) {
        count_members(&mut work, instances.len())?;
        for (name, scope, _) in &mut instances {
            let own = set.strip_prefix(&format!("{}.", name.to_uppercase())).unwrap_or(set);
            if scope.sets.contains_key(own) {
                scope.sections.insert(own.to_owned(), material.clone());
            }
        }
    }
    outermost.add_to(&mut builder, "", &Isometry3::identity())?;
    if instances.is_empty() {
        instances.extend(parts.iter().map(|(name, part)| (name.as_str(), part.clone(), Isometry3::identity())));
    }
    for (name, scope, placement) in &instances {
        scope.add_to(&mut builder, &if instances.len() > 1 { format!("{name}.") } else { String::new() }, placement)?;
    }
    builder.finish()
}
