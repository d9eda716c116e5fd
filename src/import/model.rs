//! The ordinary model that stands for a file of geometry.

use std::fmt::Write;
use std::sync::Arc;

use indexmap::IndexMap;
use toml_edit::{Key, Value};

use crate::base::error::Result;
use crate::part::Unit;
use crate::part::files::{Contents, Weight, unused_name};

/// A mesh with more groups than this is one region, although each group can still be named.
const MOST_GROUP_REGIONS: usize = 32;
/// A file with more bodies than this is one region, if they are all of one composition.
const MOST_ALIKE_REGIONS: usize = 200;

pub(crate) struct Import {
    /// The name by which the model knows the file.
    pub file: String,
    pub contents: Arc<Contents>,
}

impl Import {
    pub fn new(name: &str, bytes: &[u8]) -> Result<Self> {
        let name = name.rsplit(['/', '\\']).next().unwrap_or(name);
        let file = name.replace(|c: char| c.is_control() || "'\":".contains(c), "_");
        let file = if file.trim_matches('.').is_empty() { "part".to_owned() } else { file };
        Ok(Self { file, contents: super::read(bytes)?.0 })
    }

    fn heading(&self) -> String {
        let stem = self.file.rsplit_once('.').map(|(stem, _)| stem).filter(|stem| !stem.is_empty());
        format!("format = 1\nname = {}\nunits = \"mm\"\n", Value::from(stem.unwrap_or(&self.file)))
    }

    /// The unit for which [`Self::text`] is this text, if there is one.
    pub fn unit_in(&self, text: &str) -> Option<Unit> {
        let is_import = text.starts_with(&self.heading());
        let mut units = Unit::NAMES.iter().map(|&(_, unit)| unit).filter(|_| is_import);
        units.find(|&unit| self.text(unit).is_ok_and(|own| own == text))
    }

    /// This text enters the fingerprint of an imported file, so changing it changes those.
    pub fn text(&self, unit: Unit) -> Result<String> {
        let Self { file, contents } = self;
        let mut text = self.heading();
        if let Some(hexahedra) = contents.hexahedra.as_ref().filter(|hexahedra| !hexahedra.is_curved) {
            return Ok(text + &super::solvers::tables(file, hexahedra, unit));
        }

        let bodies = self.separate_bodies()?;
        let weights = |body: Option<&str>| {
            let body = body.map_or(contents.bodies.values().next(), |name| contents.bodies.get(name));
            body.map_or(&[][..], |body| &body.weights)
        };
        let unnamed = unused_name(&contents.materials, "material", "");
        let mut used = IndexMap::new();
        for &body in &bodies {
            used.extend(weights(body).is_empty().then_some((&unnamed, None)));
            used.extend(weights(body).iter().filter_map(|(name, _)| Some((name, *contents.materials.get(name)?))));
        }
        let mut colors = Vec::new();
        for (name, color) in used {
            let _ = writeln!(text, "\n[materials.{}]", Key::new(name));
            // A voxel is known by its colour, so a second material of one colour is left to get its own.
            if let Some(color) = color.filter(|color| !colors.contains(color)) {
                colors.push(color);
                let _ = writeln!(text, "color = \"{color}\"");
            }
        }

        for body in bodies {
            let mut shape = body.map_or(format!("mesh('{file}')"), |body| format!("mesh('{file}', '{body}')"));
            if !contents.has_units && unit != Unit::Mm {
                shape = format!("scale({shape}, {})", unit.millimetres());
            }
            let _ = writeln!(text, "\n[regions.{}]\nshape = \"{shape}\"", Key::new(body.unwrap_or("body")));
            let _ = match weights(body) {
                [] => writeln!(text, "material = {}", Value::from(&unnamed)),
                [(only, Weight::Constant(_))] => writeln!(text, "material = {}", Value::from(only)),
                several => {
                    let entries: Vec<String> = several.iter().map(|weight| self.entry(weight)).collect();
                    writeln!(text, "fractions = {{ {} }}", entries.join(", "))
                }
            };
        }
        Ok(text)
    }

    fn entry(&self, (material, weight): &(String, Weight)) -> String {
        match weight {
            Weight::Constant(weight) => format!("{} = {}", Key::new(material), Value::from(*weight)),
            Weight::Field(field) => format!("{} = \"field('{}', '{field}')\"", Key::new(material), self.file),
        }
    }

    /// The bodies that become regions, where `None` is the whole file.
    fn separate_bodies(&self) -> Result<Vec<Option<&str>>> {
        let contents = &self.contents;
        let names = contents.bodies.keys().map(|name| Some(name.as_str()));
        if !contents.bodies_are_groups {
            let is_uniform = contents.bodies.values().all(|body| body.weights == contents.bodies[0].weights);
            return Ok(if is_uniform && names.len() > MOST_ALIKE_REGIONS { vec![None] } else { names.collect() });
        }
        let is_sound = |name| matches!(contents.solid(name), Ok(Some(solid)) if solid.repairs.is_empty());
        if (2..=MOST_GROUP_REGIONS).contains(&names.len()) && names.clone().all(is_sound) {
            return Ok(names.collect());
        }
        contents.solid(None).map(|_| vec![None])
    }
}
