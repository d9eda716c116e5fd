//! What slicers record beside the model: which meshes are no solids, and which extruder prints each.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use indexmap::IndexSet;

use super::part::ModelPart;
use crate::base::archive::Archive;
use crate::base::error::Result;
use crate::base::text;
use crate::base::xml::{Tag, Tree, Xml};
use crate::import::assembly::{Listing, shortened_name};
use crate::import::slicing::{HeightRange, SlicerRole, extruder_number};

// Where things are kept: by Bambu Studio and OrcaSlicer, and by PrusaSlicer.
const SETTINGS: [&str; 2] = ["Metadata/model_settings.config", "Metadata/Slic3r_PE_model.config"];
const HEIGHT_RANGES: [&str; 2] = ["Metadata/layer_config_ranges.xml", "Metadata/Prusa_Slicer_layer_config_ranges.xml"];
const LAYER_COMMANDS: [&str; 2] =
    ["Metadata/custom_gcode_per_layer.xml", "Metadata/Prusa_Slicer_custom_gcode_per_print_z.xml"];

#[derive(Clone, Default)]
pub(super) struct SlicerSetting {
    pub name: Option<String>,
    pub role: Option<SlicerRole>,
    pub extruder: Option<u32>,
    pub listing: Listing,
    /// As in `PendingBody`.
    pub ignores_heights: bool,
}

impl SlicerSetting {
    fn read(tree: &Tree) -> Self {
        let value = |key| tree.all("metadata").find(|it| it.get("key") == Some(key)).and_then(|it| it.get("value"));
        let role = tree.get("subtype").or(value("volume_type")).map(SlicerRole::named);
        let role = role.or((value("modifier") == Some("1")).then_some(SlicerRole::Modifier));
        Self {
            name: value("name").map(shortened_name),
            role,
            extruder: value("extruder").and_then(extruder_number),
            listing: Listing { is_added: role.is_some_and(|role| role != SlicerRole::Solid), is_left_out: false },
            ignores_heights: false,
        }
    }

    /// Cura keeps its settings in an object's metadata, and counts extruders from 0.
    pub fn of_cura(metadata: &[(String, String)]) -> Self {
        let value =
            |key: &str| metadata.iter().find(|(name, _)| name.trim_start_matches("cura:") == key).map(|it| it.1.trim());
        let is_set = |key: &str| value(key).is_some_and(|value| value.eq_ignore_ascii_case("true") || value == "1");
        let is_marker = ["anti_overhang_mesh", "support_mesh", "infill_mesh"].into_iter().any(is_set);
        Self {
            role: is_marker
                .then_some(SlicerRole::Marker)
                .or(is_set("cutting_mesh").then_some(SlicerRole::SharedModifier)),
            extruder: value("extruder_nr").and_then(|number| number.parse::<u32>().ok()?.checked_add(1)),
            ..Self::default()
        }
    }

    /// These settings, with those that are absent taken from `other`.
    pub fn or(&self, other: &Self) -> Self {
        // A modifier with no extruder of its own changes none, whichever its object has.
        let inherits = self.role.is_none_or(|role| role == SlicerRole::Solid);
        Self {
            name: self.name.clone().or(other.name.clone()),
            role: self.role.or(other.role),
            extruder: self.extruder.or(other.extruder.filter(|_| inherits)),
            listing: self.listing.and(other.listing),
            ignores_heights: self.ignores_heights,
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

/// By the id of an object of the root part.
#[derive(Default)]
pub(super) struct Slicers {
    pub objects: HashMap<u32, SlicerObject>,
    pub heights: HashMap<u32, Vec<HeightRange>>,
    pub warnings: Vec<String>,
}

impl Slicers {
    pub fn read(archive: &mut Archive, root: &ModelPart) -> Result<Self> {
        let mut slicers = Self::default();
        for path in SETTINGS {
            for object in super::read_tree(archive, path)?.iter().flat_map(|config| config.all("object")) {
                let part = |part: &Tree| Ok((part.index("id")?, SlicerSetting::read(part)));
                let range = |it: &Tree| {
                    Ok((it.index("firstid")? as usize..=it.index("lastid")? as usize, SlicerSetting::read(it)))
                };
                let parts = object.all("part").map(part).collect::<Result<_>>()?;
                let ranges = object.all("volume").map(range).collect::<Result<_>>()?;
                let setting = SlicerSetting::read(object);
                slicers.objects.insert(object.index("id")?, SlicerObject { setting, parts, ranges });
            }
        }
        // Here an object goes by its place, from 1: for Bambu Studio in the build, and for PrusaSlicer among the meshes.
        let built: IndexSet<u32> = root.items.iter().filter_map(|item| item.index("objectid").ok()).collect();
        for (path, ids) in HEIGHT_RANGES.into_iter().zip([&Vec::from_iter(built), &root.mesh_objects]) {
            if let Err(cause) = slicers.read_heights(archive, path, ids) {
                slicers.warnings.push(format!("extruders by height may be missing: {}", cause.within(path).message()));
            }
        }
        if LAYER_COMMANDS
            .iter()
            .any(|path| super::read_tree(archive, path).ok().flatten().is_some_and(|it| changes_filament(&it)))
        {
            slicers.warnings.push("a slicer's changes of filament at a layer are ignored".to_owned());
        }
        Ok(slicers)
    }

    fn read_heights(&mut self, archive: &mut Archive, path: &str, ids: &[u32]) -> Result<()> {
        let Some(bytes) = archive.read_if_present(path)? else { return Ok(()) };
        let text = text::decode(&bytes)?;
        let xml = &mut Xml::new(&text);
        let root = xml.root()?;
        while let Some(object) = xml.child(&root)? {
            let id = object.index("id")?.checked_sub(1).and_then(|place| ids.get(place as usize));
            let ranges =
                self.heights.entry(*id.ok_or_else(|| object.wrong("id", "the place of an object"))?).or_default();
            while let Some(range) = xml.child(&object)? {
                let mut extruder = None;
                while let Some(option) = xml.child(&range)? {
                    if option.get("opt_key") == Some("extruder") {
                        extruder = extruder_number(&xml.text(&option)?);
                    }
                }
                ranges.push(HeightRange { heights: [range.number("min_z")?, range.number("max_z")?], extruder });
            }
        }
        Ok(())
    }
}

/// Type 0 is a change of colour, and 2 one of tool. The others are pauses and the user's own G-code.
fn changes_filament(tree: &Tree) -> bool {
    matches!(tree.get("type"), Some("0" | "2")) || tree.children.iter().any(changes_filament)
}
