//! One model part: its resources, and its build.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use nalgebra::Matrix3;

use super::images::ImageStack;
use super::surfaces::Surfaces;
use crate::base::archive::Archive;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text;
use crate::base::xml::{Element, Tag, Tree, Xml};
use crate::field::{Leaf, Vec3};
use crate::geometry::AffineMap;
use crate::geometry::mesh::{NO_FACE, TriangleMesh};
use crate::import::check_size;
use crate::part::files::Mesh;

const UNITS: [(&str, f64); 6] =
    [("millimeter", 1.0), ("micron", 0.001), ("centimeter", 10.0), ("inch", 25.4), ("foot", 304.8), ("meter", 1000.0)];

/// How the addresses of the namespaces that are understood end.
const EXTENSIONS: &[&str] = &[
    "core/2015/02",
    "material/2015/02",
    "production/2015/06",
    "production/alternatives/2021/04",
    "beamlattice/2017/02",
    "beamlattice/balls/2020/07",
    "trianglesets/2021/07",
    "volumetric/2022/01",
    "implicit/2023/12",
];
/// A draft of the volumetric extension, which early files require without using it.
const VOLUMETRIC_DRAFT: &str = "volumetric/2015/02";
/// Of one object. A slicer has fewer settings than this.
const MOST_METADATA: usize = 2000;
/// The core before version 1.
const CORE_DRAFT: &str = "2013/01";

#[derive(Default)]
pub(super) struct ModelPart {
    /// The length of the part's unit in millimetres, if it states one.
    pub millimetres: Option<f64>,
    /// `None` for an id that is used twice.
    resources: HashMap<u32, Option<Resource>>,
    pub items: Vec<Tree>,
    /// The ids of the objects that have triangles, in the order of the file.
    pub mesh_objects: Vec<u32>,
    pub warnings: Vec<String>,
}

pub(super) enum Resource {
    Object(Box<Object>),
    Images(ImageStack),
    Other(Tree),
}

pub(super) struct Object {
    /// Its attributes and children, except for the vertices and triangles of its mesh.
    pub tree: Tree,
    pub mesh: Mesh,
    pub surfaces: Surfaces,
    /// Each name with its value.
    pub metadata: Vec<(String, String)>,
    pub unsigned_distance: OnceLock<Arc<dyn Leaf>>,
}

fn extension_name(namespace: &str) -> &str {
    let hosts = ["http://schemas.microsoft.com/3dmanufacturing/", "http://schemas.3mf.io/3dmanufacturing/"];
    hosts.iter().find_map(|host| namespace.strip_prefix(host)).unwrap_or(namespace)
}

/// The core has a reader ignore what is in a namespace that it does not know. Those of slicers are known only for their
/// paint and their settings.
fn is_foreign(namespace: &str, name: &str) -> bool {
    let is_3mf = namespace.is_empty() || extension_name(namespace) != namespace;
    !is_3mf && !["mmu_segmentation", "settings", "setting"].contains(&name)
}

fn unsupported_extension(namespace: &str) -> Error {
    let title = extension_name(namespace).split('/').next().filter(|_| extension_name(namespace) != namespace);
    let title = title.map_or("an extension".to_owned(), |title| format!("the {title} extension"));
    Error::of_kind(
        ErrorKind::Unsupported,
        format!("this file requires {title} of 3MF that Transect does not read: {namespace}"),
    )
}

/// Whether the element is of an extension that is understood. Others may be passed over.
fn is_understood(element: &Element) -> Result<bool> {
    match extension_name(&element.namespace) {
        VOLUMETRIC_DRAFT => Err(unsupported_extension(&element.namespace)),
        name => Ok(name.is_empty() || name == CORE_DRAFT || EXTENSIONS.contains(&name)),
    }
}

impl ModelPart {
    pub fn read(archive: &mut Archive, path: &str) -> Result<Self> {
        let text = text::decode(&super::read_entry(archive, path)?);
        let text = text.map_err(|_| Error::damaged(format!("{path} is not text: it may be encrypted, or damaged")))?;
        Self::parse(&text, archive).map_err(|error| if error.position().is_some() { error.within(path) } else { error })
    }

    fn parse(text: &str, archive: &mut Archive) -> Result<Self> {
        let xml = &mut Xml::new(text);
        xml.is_foreign = is_foreign;
        let root = xml.root()?;
        let mut part =
            Self { millimetres: root.get("unit").map(|_| root.choice("unit", &UNITS)).transpose()?, ..Self::default() };
        for prefix in root.get("requiredextensions").unwrap_or_default().split_whitespace() {
            let namespace = xml.namespace(prefix).unwrap_or(prefix.into());
            match extension_name(&namespace) {
                VOLUMETRIC_DRAFT => {
                    part.warnings.push(format!("it requires an extension that it does not use: {namespace}"))
                }
                name if EXTENSIONS.contains(&name) => {}
                _ => return Err(unsupported_extension(&namespace)),
            }
        }
        for prefix in root.get("recommendedextensions").unwrap_or_default().split_whitespace() {
            let namespace = xml.namespace(prefix).unwrap_or(prefix.into());
            if !EXTENSIONS.contains(&extension_name(&namespace)) {
                part.warnings.push(format!("it recommends an extension that Transect does not read: {namespace:.200}"));
            }
        }
        while let Some(section) = xml.child(&root)? {
            while let Some(element) = xml.child(&section)? {
                if !is_understood(&element)? {
                    continue;
                }
                let resource = match (section.name, element.name) {
                    ("build", "item") => {
                        part.items.push(xml.tree(&element)?);
                        continue;
                    }
                    ("resources", "object") => {
                        let object = Object::read(xml, &element)?;
                        if !object.mesh.triangles.triangles.is_empty() {
                            part.mesh_objects.push(element.index("id")?);
                        }
                        Resource::Object(object.into())
                    }
                    ("resources", "image3d") => {
                        Resource::Images(ImageStack::read(&xml.tree(&element)?, archive, &mut part.warnings)?)
                    }
                    ("resources", _) if element.get("id").is_some() => Resource::Other(xml.tree(&element)?),
                    _ => continue,
                };
                let is_repeated = part.resources.contains_key(&element.index("id")?);
                part.resources.insert(element.index("id")?, Some(resource).filter(|_| !is_repeated));
            }
        }
        Ok(part)
    }

    pub fn resource(&self, id: u32) -> Result<&Resource> {
        match self.resources.get(&id) {
            Some(Some(resource)) => Ok(resource),
            Some(None) => Err(Error::new(format!("two resources have the id {id}"))),
            None => Err(Error::new(format!("the file uses resource {id}, but does not define it"))),
        }
    }

    pub fn object(&self, id: u32) -> Result<&Object> {
        let Resource::Object(object) = self.resource(id)? else { return Err(wrong_resource(id, "an object")) };
        Ok(object)
    }

    /// A resource whose element has one of these names.
    pub fn tree(&self, id: u32, names: &[&str]) -> Result<&Tree> {
        match self.resource(id)? {
            Resource::Other(tree) if names.contains(&tree.name.as_str()) => Ok(tree),
            _ => Err(wrong_resource(id, &format!("<{}>", names[0]))),
        }
    }
}

pub(super) fn wrong_resource(id: u32, expected: &str) -> Error {
    Error::new(format!("resource {id} is used as {expected}, but is something else"))
}

impl Object {
    fn read(xml: &mut Xml, element: &Element) -> Result<Self> {
        let mut tree = Tree::of(element);
        let mut mesh = TriangleMesh::default();
        let mut surfaces = Surfaces::default();
        let mut metadata = Vec::new();
        while let Some(child) = xml.child(element)? {
            if ["metadatagroup", "settings"].contains(&child.name) {
                while let Some(entry) = xml.child(&child)? {
                    if let Some(name) =
                        entry.get("name").or(entry.get("key")).filter(|_| metadata.len() < MOST_METADATA)
                    {
                        metadata.push((name.to_owned(), xml.text(&entry)?.into_owned()));
                    }
                }
                continue;
            }
            if child.name != "mesh" {
                is_understood(&child)?;
                tree.children.push(xml.tree(&child)?);
                continue;
            }
            let mut rest = Tree::of(&child);
            while let Some(list) = xml.child(&child)? {
                is_understood(&list)?;
                match list.name {
                    "vertices" | "triangles" => {
                        read_list(xml, &list, element.optional_index("pid")?, &mut mesh, &mut surfaces)?
                    }
                    "trianglesets" => mesh.faces = faces(&xml.tree(&list)?, mesh.triangles.len())?,
                    _ => rest.children.push(xml.tree(&list)?),
                }
            }
            tree.children.push(rest);
        }
        if !mesh.faces.is_empty() {
            mesh.faces.resize(mesh.triangles.len(), NO_FACE);
        }
        Ok(Self { tree, mesh: mesh.into(), surfaces, metadata, unsigned_distance: OnceLock::new() })
    }
}

fn read_list(
    xml: &mut Xml,
    list: &Element,
    group: Option<u32>,
    mesh: &mut TriangleMesh,
    surfaces: &mut Surfaces,
) -> Result<()> {
    while let Some(item) = xml.child(list)? {
        if item.name == "vertex" {
            mesh.vertices.push(Vec3::new(item.number("x")?, item.number("y")?, item.number("z")?));
        } else if item.name == "triangle" {
            let corners = [item.index("v1")?, item.index("v2")?, item.index("v3")?];
            let count = mesh.vertices.len();
            if corners.iter().any(|&corner| corner as usize >= count) {
                return Err(item.error(&format!("must name three of the {count} vertices")));
            }
            mesh.triangles.push(corners);
            surfaces.push(&item, group);
        }
        check_size(mesh.triangles.len().max(mesh.vertices.len() / 3), 0)?;
    }
    Ok(())
}

/// Each triangle set is a face. A triangle that is in several belongs to the first.
fn faces(sets: &Tree, count: usize) -> Result<Vec<u32>> {
    // For each triangle, the next that may still be in no face. Skipping ahead keeps overlapping ranges from taking
    // quadratic time.
    let mut faces = vec![NO_FACE; count];
    let mut onward: Vec<usize> = (1..=count).collect();
    for (set, face) in sets.all("triangleset").zip(1..) {
        for member in &set.children {
            let keys = if member.name == "refrange" { ["startindex", "endindex"] } else { ["index"; 2] };
            let mut at = member.index(keys[0])? as usize;
            let last = member.index(keys[1])? as usize;
            if last >= count {
                return Err(member.wrong(keys[1], &format!("one of the {count} triangles")));
            }
            while at <= last {
                if faces[at] == NO_FACE {
                    faces[at] = face;
                }
                let next = onward[at];
                (onward[at], at) = (next.max(last + 1), next);
            }
        }
    }
    Ok(faces)
}

/// The matrix and the shift of a `transform`, which is written for row vectors.
pub(super) fn matrix(tag: &Tree) -> Result<(Matrix3<f64>, Vec3)> {
    if tag.get("transform").is_none_or(str::is_empty) {
        return Ok((Matrix3::identity(), Vec3::zeros()));
    }
    let numbers = Some(tag.numbers("transform")?).filter(|numbers| numbers.len() == 12);
    let numbers = numbers.ok_or_else(|| tag.wrong("transform", "12 numbers"))?;
    Ok((Matrix3::from_column_slice(&numbers[..9]), Vec3::from_column_slice(&numbers[9..])))
}

pub(super) fn placement(tag: &Tree) -> Result<AffineMap> {
    let (linear, shift) = matrix(tag)?;
    AffineMap::new(linear, shift).ok_or_else(|| tag.wrong("transform", "one that does not flatten the object"))
}
