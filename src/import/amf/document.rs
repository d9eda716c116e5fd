//! What an AMF file says, before anything is placed or mixed.

use std::collections::HashSet;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use indexmap::IndexMap;
use nalgebra::{Matrix3, Rotation3};

use super::formula::Textures;
use crate::base::error::{Error, Result};
use crate::base::xml::{Element, Tag, Xml};
use crate::field::Vec3;
use crate::geometry::AffineMap;
use crate::geometry::mesh::TriangleMesh;
use crate::geometry::texture::{Filter, ImageTexture, Samples, TileStyle};
use crate::import::assembly::shortened_name;
use crate::import::check_size;
use crate::import::slicing::{HeightRange, SlicerRole, extruder_number};
use crate::part::Color;

const UNITS: [(&str, f64); 7] = [
    ("millimeter", 1.0),
    ("inch", 25.4),
    ("feet", 304.8),
    ("meter", 1000.0),
    ("micrometer", 0.001),
    ("micron", 0.001),
    ("centimeter", 10.0),
];

#[derive(Default)]
pub(super) struct Document {
    pub millimetres: f64,
    pub objects: IndexMap<String, AmfObject>,
    pub palette: Palette,
    pub is_curved: bool,
    /// Whether a constellation has the id of an object. An instance then means the object.
    pub has_shared_ids: bool,
    /// Slic3r and its descendants give an instance's turns in radians, and scale and mirror it.
    is_from_slicer: bool,
    triangles: usize,
}

#[derive(Default)]
pub(super) struct Palette {
    pub materials: IndexMap<String, AmfMaterial>,
    pub textures: Textures,
}

/// An object has volumes, and a constellation has instances.
#[derive(Default)]
pub(super) struct AmfObject {
    pub metadata: Metadata,
    pub volumes: Vec<Volume>,
    pub instances: Vec<Instance>,
    pub ranges: Vec<HeightRange>,
}

pub(super) struct Instance {
    pub id: String,
    pub map: AffineMap,
    pub is_printable: bool,
}

/// The name of something, and what a slicer says of it.
#[derive(Clone, Default)]
pub(super) struct Metadata {
    pub name: String,
    pub role: Option<SlicerRole>,
    pub extruder: Option<u32>,
    heights: Option<[f64; 2]>,
}

pub(super) struct Volume {
    pub metadata: Metadata,
    pub material: Option<String>,
    pub is_support: bool,
    pub mesh: TriangleMesh,
}

#[derive(Default)]
pub(super) struct AmfMaterial {
    pub metadata: Metadata,
    pub color: Option<Color>,
    /// Each ingredient's id, with the formula of its weight.
    pub composites: Vec<(String, String)>,
}

impl Document {
    pub fn parse(text: &str) -> Result<Self> {
        let xml = &mut Xml::new(text);
        let root = xml.root()?;
        let unit_key = if root.get("units").is_some() { "units" } else { "unit" };
        let mut document = Self { millimetres: root.choice(unit_key, &UNITS)?, ..Self::default() };
        let mut constellations = HashSet::new();
        while let Some(element) = xml.child(&root)? {
            let id = || element.required("id").map(str::to_owned);
            let is_repeated = match element.name {
                "object" | "constellation" => {
                    let object = document.object(xml, &element)?;
                    document.add_object(id()?, object, element.name == "constellation", &mut constellations)
                }
                "metadata" => {
                    let kind = element.get("type").unwrap_or_default();
                    document.is_from_slicer |=
                        kind == "slic3rpe_amf_version" || (kind == "cad" && xml.text(&element)?.starts_with("Slic3r"));
                    false
                }
                "material" => document.palette.materials.insert(id()?, material(xml, &element)?).is_some(),
                "texture" => {
                    let id = element.index("id")?;
                    let texture = texture(xml, &element)?;
                    texture.and_then(|texture| document.palette.textures.insert(id, Arc::new(texture))).is_some()
                }
                _ => false,
            };
            if is_repeated {
                return Err(element.error(&format!("has the id {}, which is already taken", id()?)));
            }
        }
        Ok(document)
    }

    /// Says whether another of its kind has the id. A constellation gives up its id to an object, and is kept under a key
    /// that no id can be, as ids are trimmed.
    fn add_object(
        &mut self,
        id: String,
        object: AmfObject,
        is_constellation: bool,
        constellations: &mut HashSet<String>,
    ) -> bool {
        let was_constellation = constellations.contains(&id) && !self.objects.contains_key(&format!(" {id}"));
        if is_constellation && !constellations.insert(id.clone()) {
            return true;
        }
        let Some(earlier) = self.objects.get_mut(&id) else { return self.objects.insert(id, object).is_some() };
        if !is_constellation && !was_constellation {
            return true;
        }
        let constellation = if is_constellation { object } else { std::mem::replace(earlier, object) };
        self.has_shared_ids = true;
        self.objects.insert(format!(" {id}"), constellation).is_some()
    }

    fn instance(&self, xml: &mut Xml, element: &Element) -> Result<Instance> {
        #[rustfmt::skip]
        let keys = [
            "deltax", "deltay", "deltaz", "rx", "ry", "rz",
            "scalex", "scaley", "scalez", "mirrorx", "mirrory", "mirrorz", "scale", "printable",
        ];
        let values = numbers(xml, element, keys)?;
        let triple = |first: usize, default: f64| Vec3::from_fn(|axis, _| values[first + axis].unwrap_or(default));
        let [.., scale, printable] = values;
        let angles = if self.is_from_slicer { triple(3, 0.0) } else { triple(3, 0.0).map(f64::to_radians) };
        let turn = Rotation3::from_euler_angles(angles.x, angles.y, angles.z);
        let mut linear = turn.into_inner().map(|entry| if entry.abs() < 1e-15 { 0.0 } else { entry });
        if self.is_from_slicer {
            linear *= Matrix3::from_diagonal(&triple(6, scale.unwrap_or(1.0)).component_mul(&triple(9, 1.0)));
        }
        let map = AffineMap::new(linear, triple(0, 0.0)).ok_or_else(|| element.error("has no valid turn or scale"))?;
        Ok(Instance { id: element.required("objectid")?.to_owned(), map, is_printable: printable != Some(0.0) })
    }

    fn object(&mut self, xml: &mut Xml, element: &Element) -> Result<AmfObject> {
        let mut object = AmfObject::default();
        while let Some(child) = xml.child(element)? {
            match child.name {
                "mesh" => object.volumes.extend(self.mesh(xml, &child, element.get("materialid"))?),
                "instance" => object.instances.push(self.instance(xml, &child)?),
                "layer_config_ranges" => {
                    while let Some(range) = xml.child(&child)? {
                        let mut metadata = Metadata::default();
                        while let Some(entry) = xml.child(&range)? {
                            metadata.read(xml, &entry)?;
                        }
                        let extruder = metadata.extruder;
                        object.ranges.extend(metadata.heights.map(|heights| HeightRange { heights, extruder }));
                    }
                }
                _ => object.metadata.read(xml, &child)?,
            }
        }
        Ok(object)
    }

    fn mesh(&mut self, xml: &mut Xml, element: &Element, material: Option<&str>) -> Result<Vec<Volume>> {
        let mut all = TriangleMesh::default();
        let mut volumes = Vec::new();
        while let Some(part) = xml.child(element)? {
            let mut metadata = Metadata::default();
            all.triangles.clear();
            while let Some(child) = xml.child(&part)? {
                match child.name {
                    "vertex" => all.vertices.push(self.vertex(xml, &child)?),
                    "edge" => self.is_curved = true,
                    "triangle" => {
                        let count = all.vertices.len();
                        let is_known = |index: &f64| (0.0..count as f64).contains(index) && index.fract() == 0.0;
                        let [Some(a), Some(b), Some(c)] =
                            numbers(xml, &child, ["v1", "v2", "v3"])?.map(|it| it.filter(is_known))
                        else {
                            return Err(child.error(&format!("must name three of the {count} vertices")));
                        };
                        all.triangles.push([a, b, c].map(|index| index as u32));
                        self.triangles += 1;
                    }
                    _ => metadata.read(xml, &child)?,
                }
                check_size(self.triangles.max(all.vertices.len() / 3), volumes.len())?;
            }
            // Early files call a volume a region.
            if ["volume", "region"].contains(&part.name) {
                let material = part.get("materialid").or(material).map(str::to_owned);
                let mesh = all.subset(0..all.triangles.len());
                volumes.push(Volume { metadata, material, is_support: part.get("type") == Some("support"), mesh });
            }
        }
        Ok(volumes)
    }

    fn vertex(&mut self, xml: &mut Xml, element: &Element) -> Result<Vec3> {
        let mut coordinates = [None; 3];
        while let Some(child) = xml.child(element)? {
            self.is_curved |= child.name == "normal";
            if child.name == "coordinates" {
                coordinates = numbers(xml, &child, ["x", "y", "z"])?;
            }
        }
        let [Some(x), Some(y), Some(z)] = coordinates else { return Err(element.error("needs x, y and z")) };
        Ok(Vec3::new(x, y, z))
    }
}

fn numbers<const N: usize>(xml: &mut Xml, parent: &Element, names: [&str; N]) -> Result<[Option<f64>; N]> {
    let mut values = [None; N];
    while let Some(child) = xml.child(parent)? {
        if let Some(index) = names.iter().position(|&name| name == child.name) {
            values[index] = Some(xml.number(&child)?);
        }
    }
    Ok(values)
}

impl Metadata {
    fn read(&mut self, xml: &mut Xml, element: &Element) -> Result<()> {
        let Some(kind) = element.get("type").filter(|_| element.name == "metadata") else { return Ok(()) };
        let text = xml.text(element)?;
        let text = text.trim();
        match kind.to_lowercase().as_str() {
            "name" => self.name = shortened_name(text),
            "slic3r.volume_type" => self.role = Some(SlicerRole::named(text)),
            "slic3r.modifier" if text == "1" => self.role = self.role.or(Some(SlicerRole::Modifier)),
            "slic3r.extruder" => self.extruder = extruder_number(text),
            "slic3r.layer_height_range" => {
                let height = |text: &str| text.trim().parse().ok().filter(|height: &f64| height.is_finite());
                self.heights = text.split_once(';').and_then(|(low, high)| Some([height(low)?, height(high)?]));
            }
            _ => {}
        }
        Ok(())
    }
}

fn material(xml: &mut Xml, element: &Element) -> Result<AmfMaterial> {
    let mut material = AmfMaterial::default();
    while let Some(child) = xml.child(element)? {
        match child.name {
            "composite" => {
                material.composites.push((child.required("materialid")?.to_owned(), xml.text(&child)?.into()))
            }
            "color" | "colour" => {
                // A colour may be a formula, and is then left for Transect to choose.
                let mut channels = [None; 3];
                while let Some(channel) = xml.child(&child)? {
                    if let Some(index) = ["r", "g", "b"].iter().position(|&name| name == channel.name) {
                        channels[index] =
                            xml.text(&channel)?.trim().parse().ok().map(|it: f64| (255.0 * it).round() as u8);
                    }
                }
                material.color = if let [Some(red), Some(green), Some(blue)] = channels {
                    Some(Color([red, green, blue]))
                } else {
                    None
                };
            }
            _ => material.metadata.read(xml, &child)?,
        }
    }
    Ok(material)
}

/// `None` for one that is not a byte per texel, which matters only if a formula uses it.
fn texture(xml: &mut Xml, element: &Element) -> Result<Option<ImageTexture>> {
    let mut size = [1; 3];
    for (count, key) in size.iter_mut().zip(["width", "height", "depth"]) {
        *count = element.optional_index(key)?.unwrap_or(1).max(1) as usize;
    }
    let encoded = xml.text(element)?.replace(|c: char| c.is_whitespace() || c == '=', "");
    let Ok(bytes) = STANDARD_NO_PAD.decode(encoded) else { return Ok(None) };
    if size.iter().try_fold(1_usize, |all, &count| all.checked_mul(count)) != Some(bytes.len()) {
        return Ok(None);
    }
    let samples = Samples::new(size, bytes.into_iter().map(|byte| 257 * u16::from(byte)).collect()).into();
    let tiling = if element.flag("tiled") { TileStyle::Wrap } else { TileStyle::Clamp };
    Ok(Some(ImageTexture { samples, filter: Filter::Nearest([false; 3]), tiling: [tiling; 3] }))
}

pub(super) fn unknown(kind: &str, id: &str) -> Error {
    Error::new(format!("the file uses {kind} {id}, but does not define it"))
}
