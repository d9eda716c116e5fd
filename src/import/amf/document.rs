//! What an AMF file says, before anything is placed or mixed.

use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use indexmap::IndexMap;
use nalgebra::Rotation3;

use super::formula::Textures;
use crate::base::error::{Error, Result};
use crate::base::xml::{Element, Tag, Xml};
use crate::field::Vec3;
use crate::geometry::AffineMap;
use crate::geometry::mesh::TriangleMesh;
use crate::geometry::texture::{Filter, ImageTexture, Samples, TileStyle};
use crate::import::assembly::shortened_name;
use crate::import::check_size;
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
    pub name: String,
    pub volumes: Vec<Volume>,
    pub instances: Vec<(String, AffineMap)>,
}

pub(super) struct Volume {
    pub name: String,
    pub material: Option<String>,
    pub is_support: bool,
    pub mesh: TriangleMesh,
}

#[derive(Default)]
pub(super) struct AmfMaterial {
    pub name: String,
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
        while let Some(element) = xml.child(&root)? {
            let id = || element.required("id").map(str::to_owned);
            let is_repeated = match element.name {
                "object" | "constellation" => {
                    let object = document.object(xml, &element)?;
                    document.objects.insert(id()?, object).is_some()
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

    fn object(&mut self, xml: &mut Xml, element: &Element) -> Result<AmfObject> {
        let mut object = AmfObject::default();
        while let Some(child) = xml.child(element)? {
            match child.name {
                "mesh" => object.volumes.extend(self.mesh(xml, &child, element.get("materialid"))?),
                "instance" => {
                    let keys = ["deltax", "deltay", "deltaz", "rx", "ry", "rz"];
                    let [x, y, z, about_x, about_y, about_z] = numbers(xml, &child, keys)?.map(|it| it.unwrap_or(0.0));
                    let turn =
                        Rotation3::from_euler_angles(about_x.to_radians(), about_y.to_radians(), about_z.to_radians());
                    let turn = turn.into_inner().map(|entry| if entry.abs() < 1e-15 { 0.0 } else { entry });
                    let map =
                        AffineMap::new(turn, Vec3::new(x, y, z)).ok_or_else(|| child.error("has no valid turn"))?;
                    object.instances.push((child.required("objectid")?.to_owned(), map));
                }
                _ => read_name(xml, &child, &mut object.name)?,
            }
        }
        Ok(object)
    }

    fn mesh(&mut self, xml: &mut Xml, element: &Element, material: Option<&str>) -> Result<Vec<Volume>> {
        let mut all = TriangleMesh::default();
        let mut volumes = Vec::new();
        while let Some(part) = xml.child(element)? {
            let mut name = String::new();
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
                    _ => read_name(xml, &child, &mut name)?,
                }
                check_size(self.triangles.max(all.vertices.len() / 3), volumes.len())?;
            }
            // Early files call a volume a region.
            if ["volume", "region"].contains(&part.name) {
                let material = part.get("materialid").or(material).map(str::to_owned);
                let mesh = all.subset(0..all.triangles.len());
                volumes.push(Volume { name, material, is_support: part.get("type") == Some("support"), mesh });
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

fn read_name(xml: &mut Xml, element: &Element, name: &mut String) -> Result<()> {
    if element.name == "metadata" && element.get("type").is_some_and(|kind| kind.eq_ignore_ascii_case("name")) {
        *name = shortened_name(xml.text(element)?.trim());
    }
    Ok(())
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
            _ => read_name(xml, &child, &mut material.name)?,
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
