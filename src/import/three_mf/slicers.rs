//! What slicers record beside the model: which meshes are no solids, and which extruder prints each.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::base::archive::Archive;
use crate::base::error::Result;
use crate::base::xml::{Tag, Tree};
use crate::import::assembly::shortened_name;

/// Where the settings are kept: by Bambu Studio and OrcaSlicer, and by PrusaSlicer.
const PATHS: [&str; 2] = ["Metadata/model_settings.config", "Metadata/Slic3r_PE_model.config"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum SlicerRole {
    Solid,
    Negative,
    /// Only changes how the solids are sliced.
    Modifier,
}

#[derive(Clone, Default)]
pub(super) struct SlicerSetting {
    pub name: Option<String>,
    pub role: Option<SlicerRole>,
    pub extruder: Option<u32>,
}

impl SlicerSetting {
    fn read(tree: &Tree) -> Self {
        let value = |key| tree.all("metadata").find(|it| it.get("key") == Some(key)).and_then(|it| it.get("value"));
        let role = tree.get("subtype").or(value("volume_type")).map(|kind| match kind {
            "normal_part" | "ModelPart" => SlicerRole::Solid,
            "negative_part" | "NegativeVolume" => SlicerRole::Negative,
            _ => SlicerRole::Modifier,
        });
        Self {
            name: value("name").map(shortened_name),
            role: role.or((value("modifier") == Some("1")).then_some(SlicerRole::Modifier)),
            extruder: value("extruder").and_then(|number| number.parse().ok()).filter(|&number| number > 0),
        }
    }

    /// These settings, with those that are absent taken from `other`.
    pub fn or(&self, other: &Self) -> Self {
        Self {
            name: self.name.clone().or(other.name.clone()),
            role: self.role.or(other.role),
            extruder: self.extruder.or(other.extruder),
        }
    }
}

pub(super) struct SlicerObject {
    pub setting: SlicerSetting,
    /// Components, by the id of their object.
    parts: Vec<(u32, SlicerSetting)>,
    /// Runs of the triangles of its one mesh.
    pub ranges: Vec<(RangeInclusive<usize>, SlicerSetting)>,
}

impl SlicerObject {
    /// Parts that share a mesh share its id, and are told apart by their order.
    pub fn part(&self, place: usize, id: u32) -> Option<&SlicerSetting> {
        self.parts.get(place).into_iter().chain(&self.parts).find(|part| part.0 == id).map(|(_, setting)| setting)
    }
}

pub(super) struct Slicers(HashMap<u32, SlicerObject>);

impl Slicers {
    pub fn read(archive: &mut Archive) -> Result<Self> {
        let mut objects = HashMap::new();
        for path in PATHS {
            for object in super::read_tree(archive, path)?.iter().flat_map(|config| config.all("object")) {
                let part = |part: &Tree| Ok((part.index("id")?, SlicerSetting::read(part)));
                let range = |it: &Tree| {
                    Ok((it.index("firstid")? as usize..=it.index("lastid")? as usize, SlicerSetting::read(it)))
                };
                let parts = object.all("part").map(part).collect::<Result<_>>()?;
                let ranges = object.all("volume").map(range).collect::<Result<_>>()?;
                objects
                    .insert(object.index("id")?, SlicerObject { setting: SlicerSetting::read(object), parts, ranges });
            }
        }
        Ok(Self(objects))
    }

    pub fn object(&self, id: u32) -> Option<&SlicerObject> {
        self.0.get(&id)
    }
}
