//! Base materials, their constant mixtures, and plain colours.

use super::part::{ModelPart, Resource};
use crate::base::error::Result;
use crate::base::xml::{Tag, Tree};
use crate::import::assembly::{Assembly, shortened_name};
use crate::part::Color;
use crate::part::files::Weight;

pub(super) type Weights = Vec<(String, Weight)>;

/// The group and the entry that an object names for itself.
pub(super) fn own_property(object: &Tree) -> Result<Option<[u32; 2]>> {
    Ok(object.optional_index("pid")?.zip(object.optional_index("pindex")?.or(Some(0))).map(<[u32; 2]>::from))
}

/// Empty if the object does not say what it is made of.
pub(super) fn of_object(assembly: &mut Assembly, part: &ModelPart, object: &Tree) -> Result<Weights> {
    own_property(object)?.map_or(Ok(Vec::new()), |[id, index]| of_property(assembly, part, id, index))
}

fn entry(group: &Tree, index: u32) -> Result<&Tree> {
    group.children.get(index as usize).ok_or_else(|| group.error(&format!("has no entry {index}")))
}

pub(super) fn of_property(assembly: &mut Assembly, part: &ModelPart, id: u32, index: u32) -> Result<Weights> {
    let Resource::Other(group) = part.resource(id)? else { return Ok(Vec::new()) };
    Ok(match group.name.as_str() {
        "basematerials" => vec![(base(assembly, group, index)?, Weight::Constant(1.0))],
        "colorgroup" => {
            let color = entry(group, index)?.get("color").and_then(color);
            let title = color.map(|color| format!("colour {color}"));
            Vec::from_iter(title.map(|title| (assembly.material(title.clone(), &title, color), Weight::Constant(1.0))))
        }
        "compositematerials" => {
            let bases = part.tree(group.index("matid")?, &["basematerials"])?;
            let members = group.numbers("matindices")?;
            let mut values = entry(group, index)?.numbers("values")?;
            values.resize(members.len(), 0.0);
            if values.iter().all(|&value| value <= 0.0) {
                values.fill(1.0);
            }
            let mut shares = indexmap::IndexMap::new();
            for (member, value) in members.into_iter().zip(values).filter(|(_, value)| *value > 0.0) {
                *shares.entry(base(assembly, bases, member as u32)?).or_insert(0.0) += value;
            }
            shares.into_iter().map(|(name, share)| (name, Weight::Constant(share))).collect()
        }
        // Only the first layer can be a material.
        "multiproperties" => {
            let [id, index] = [group.numbers("pids")?, entry(group, index)?.numbers("pindices")?]
                .map(|all| all.first().map_or(0, |&it| it as u32));
            match part.tree(id, &["multiproperties"]) {
                Ok(_) => return Err(group.error("has another such group as a layer")),
                Err(_) => of_property(assembly, part, id, index)?,
            }
        }
        _ => Vec::new(),
    })
}

/// The name of an entry of a group of base materials.
pub(super) fn base(assembly: &mut Assembly, group: &Tree, index: u32) -> Result<String> {
    let base = entry(group, index)?;
    let name = shortened_name(base.get("name").unwrap_or_default());
    let color = base.get("displaycolor").and_then(color);
    Ok(assembly.material(format!("{name} {color:?}"), &name, color))
}

fn color(text: &str) -> Option<Color> {
    let [_, red, green, blue] = u32::from_str_radix(text.strip_prefix('#')?.get(..6)?, 16).ok()?.to_be_bytes();
    Some(Color([red, green, blue]))
}
