//! The model that stands for a mesh file: a solid region for each of its materials.

use std::fmt::Write;

use indexmap::IndexMap;
use toml_edit::{Key, Value};

use crate::part::Unit;
use crate::part::dual::HexFile;
use crate::part::files::unused_name;

/// Everything below the heading. `unit` is what the file's numbers mean.
pub(in crate::import) fn tables(name: &str, file: &HexFile, unit: Unit) -> String {
    let mut set_of = vec![None; file.mesh.elements().len()];
    for (index, set) in file.material_sets.iter().enumerate() {
        file.sets[set].iter().for_each(|&element| set_of[element as usize] = Some(index));
    }
    let mut groups: IndexMap<String, Option<&String>> = IndexMap::new();
    let sets = [None].into_iter().chain((0..file.material_sets.len()).map(Some));
    for set in sets.filter(|set| set_of.contains(set)).map(|set| set.map(|index| &file.material_sets[index])) {
        groups.insert(unused_name(&groups, &set.map_or(String::new(), |set| set.replace('=', " ")), "material"), set);
    }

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
    for (group, set) in &groups {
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
