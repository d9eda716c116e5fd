//! The model that stands for a mesh of hexahedra: a solid region for each of its materials.

use std::fmt::Write;

use indexmap::IndexMap;
use toml_edit::{Key, Value};

use crate::part::Unit;
use crate::part::dual::HexFile;
use crate::part::files::unused_name;

/// The elements of one material.
pub(super) struct MaterialGroup<'a> {
    /// `None` for those that are in no material's set.
    set: Option<&'a String>,
    /// In rising order.
    pub elements: Vec<usize>,
}

/// By the name that a model gives each material. None is empty.
pub(super) fn material_groups(file: &HexFile) -> IndexMap<String, MaterialGroup<'_>> {
    // The first place is for the elements that have no material.
    let mut place_of = vec![0; file.mesh.elements().len()];
    for (set, place) in file.materials.values().zip(1..) {
        file.sets[set].iter().for_each(|&element| place_of[element as usize] = place);
    }
    let mut members = vec![Vec::new(); file.materials.len() + 1];
    place_of.into_iter().enumerate().for_each(|(element, place): (usize, usize)| members[place].push(element));
    let materials = [("", None)].into_iter().chain(file.materials.iter().map(|(name, set)| (name.as_str(), Some(set))));
    let mut groups = IndexMap::new();
    for ((name, set), elements) in materials.zip(members).filter(|(_, elements)| !elements.is_empty()) {
        groups.insert(unused_name(&groups, name, "material"), MaterialGroup { set, elements });
    }
    groups
}

/// Everything below the heading. `unit` is what the file's numbers mean.
pub(in crate::import) fn tables(name: &str, file: &HexFile, unit: Unit) -> String {
    let groups = material_groups(file);
    let mut text = String::new();
    for group in groups.keys() {
        let key = Key::new(group);
        let value = Value::from(group);
        let _ = write!(text, "\n[materials.{key}]\n\n[equivalents.{key}]\ncell = \"solid\"\nmaterial = {value}\n");
    }
    let _ = writeln!(text, "\n[hexmeshes.mesh]\nfile = {}", Value::from(name));
    if unit != Unit::Mm {
        let _ = writeln!(text, "map = \"[x, y, z] * {}\"", unit.millimetres());
    }
    for (group, MaterialGroup { set, .. }) in &groups {
        let key = Key::new(group);
        let value = Value::from(group);
        let _ = match set {
            Some(set) => writeln!(text, "zones.{key} = {{ set = {}, equivalent = {value} }}", Value::from(*set)),
            None => writeln!(text, "equivalent = {value}"),
        };
    }
    for group in groups.keys() {
        let _ = match groups.len() {
            1 => write!(text, "\n[regions.body]\nhexmesh = \"mesh\"\n"),
            _ => write!(
                text,
                "\n[regions.{}]\nhexmesh = \"mesh\"\nequivalents = [{}]\n",
                Key::new(group),
                Value::from(group)
            ),
        };
    }
    text
}
