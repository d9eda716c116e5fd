//! AMF (ISO/ASTM 52915), plain or zipped: objects, constellations and composite materials.

mod document;
mod formula;
mod noise;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use document::{AmfObject, Document, Metadata, Palette, Volume, unknown};
use indexmap::IndexMap;

use super::assembly::{Assembly, Listing, check_work};
use super::slicing::{self, PendingBody, PrintedObject, SlicerRole};
use crate::base::archive::Archive;
use crate::base::error::{Error, Result};
use crate::base::text;
use crate::base::xml::root_name;
use crate::field::{Binary, Graph, Node};
use crate::geometry::mesh::{Solid, TriangleMesh};
use crate::geometry::{AffineMap, Shape};
use crate::part::files::{Contents, Geometry, Weight};

const VOID_ID: &str = "0";
/// Where material 0 is kept if the file means something else by it. No id can be this, as ids are trimmed.
const REDEFINED_VOID_ID: &str = " 0";
const MAX_MIXTURE_NESTING: usize = 32;

pub(super) fn is_amf(bytes: &[u8]) -> bool {
    root_name(bytes).is_some_and(|name| name == "amf")
}

/// The AMF file in a zip, where it may have any name.
pub(super) fn read_zipped(archive: &mut Archive) -> Result<Option<Contents>> {
    let mut names = archive.names().to_vec();
    names.retain(|name| !name.ends_with('/') && !name.starts_with("__MACOSX"));
    names.sort_by_key(|name| !name.to_lowercase().ends_with(".amf"));
    for (place, name) in names.iter().enumerate().take(100) {
        let bytes = archive.read(name)?;
        if is_amf(&bytes) {
            let mut contents = read(&bytes).map_err(|error| error.within(name))?;
            if names.get(place + 1).is_some_and(|next| next.to_lowercase().ends_with(".amf")) {
                contents.warn(format!("the zip holds several AMF files, and only {name} is read"));
            }
            return Ok(Some(contents));
        }
    }
    Ok(None)
}

pub(super) fn read(bytes: &[u8]) -> Result<Contents> {
    let Document { millimetres, objects, mut palette, is_curved, has_shared_ids, .. } =
        Document::parse(&text::decode(bytes)?)?;
    let mut assembly = Assembly::default();
    if is_curved {
        assembly.contents.warn("curved triangles are drawn flat");
    }
    if has_shared_ids {
        assembly
            .contents
            .warn("a constellation has the id of an object, so instances of that id are taken to mean the object");
    }
    let uses_zero = objects.values().flat_map(|it| &it.volumes).any(|it| it.material.as_deref() == Some(VOID_ID));
    if uses_zero && palette.redefine_void() {
        assembly.contents.warn("AMF keeps material 0 for void, but this file defines it, so it is read as a material");
    }
    let mut placer = Placer { objects: &objects, palette: palette.into(), assembly, printed: Vec::new() };
    let to_millimetres = AffineMap::scaling(millimetres).unwrap_or_else(AffineMap::identity);
    let placed: HashSet<&String> = objects.values().flat_map(|object| &object.instances).map(|it| &it.id).collect();
    for id in objects.keys().filter(|id| !placed.contains(id)) {
        placer.place(id, &to_millimetres, Listing::default(), 0)?;
    }
    let Placer { mut assembly, printed, .. } = placer;
    slicing::add_objects(&mut assembly, printed)?;
    let is_cycle = !objects.is_empty() && objects.keys().all(|id| placed.contains(id));
    assembly.finish(if is_cycle { "its constellations contain each other" } else { "it has no volumes" })
}

/// Some programs make a volume of each face or colour. This gives the open volumes of an object and the one that they
/// make, if they close only together.
fn joined_faces(object: &AmfObject) -> Option<(Vec<bool>, Volume)> {
    let is_face = |volume: &Volume| object.volumes.len() > 1 && !volume.is_support && !volume.mesh.is_closed();
    let are_faces: Vec<bool> = object.volumes.iter().map(is_face).collect();
    let faces = || object.volumes.iter().zip(&are_faces).filter(|(_, is_face)| **is_face).map(|(volume, _)| volume);
    let first = faces().next()?;
    let mut mesh = TriangleMesh::default();
    faces().for_each(|face| mesh.append(&face.mesh));
    let is_uniform =
        faces().all(|face| (&face.material, face.metadata.extruder) == (&first.material, first.metadata.extruder));
    // Volumes of different materials may lack only the face between them, which closing each one restores.
    let is_one_solid = mesh.is_closed() && (is_uniform || faces().any(|face| Solid::new(&face.mesh).is_err()));
    let material = first.material.clone().filter(|_| is_uniform);
    let metadata = if is_uniform { first.metadata.clone() } else { Metadata::default() };
    is_one_solid.then(|| (are_faces.clone(), Volume { metadata, material, is_support: false, mesh }))
}

type Weights = Vec<(String, Weight)>;

struct Placer<'a> {
    objects: &'a IndexMap<String, AmfObject>,
    palette: Arc<Palette>,
    assembly: Assembly,
    printed: Vec<PrintedObject>,
}

impl Placer<'_> {
    fn place(&mut self, id: &str, map: &AffineMap, listing: Listing, depth: usize) -> Result<()> {
        self.assembly.enter(depth)?;
        let object = self.objects.get(id).ok_or_else(|| unknown("object", id))?;
        let joined = joined_faces(object);
        let is_face = |place: usize| joined.as_ref().is_some_and(|(are_faces, _)| are_faces[place]);
        let own = object.volumes.iter().enumerate();
        let own = own.map(|(place, volume)| (volume, if is_face(place) { listing.left_out() } else { listing }));
        if let Some((_, whole)) = &joined {
            let has_lost_materials = whole.material.is_none() && own.clone().any(|(it, _)| it.material.is_some());
            let loss = if has_lost_materials { ", without their different materials" } else { "" };
            self.assembly.contents.warn(format!("volumes that close only together are read as one{loss}"));
        }
        self.assembly.count_work(object.ranges.len())?;
        let mut printed = PrintedObject { bodies: Vec::new(), ranges: object.ranges.clone() };
        for (volume, listing) in own.chain(joined.iter().map(|(_, whole)| (whole, listing.added()))) {
            // Volumes that are left out count against no other limit.
            self.assembly.enter(depth)?;
            let mut names = [&volume.metadata.name, &object.metadata.name];
            if object.volumes.len() == 1 || listing.is_added {
                names.reverse();
            }
            let name = names.into_iter().find(|name| !name.is_empty()).map_or("body", |name| name);
            let is_redefined =
                volume.material.as_deref() == Some(VOID_ID) && self.palette.materials.contains_key(REDEFINED_VOID_ID);
            let material = if is_redefined { Some(REDEFINED_VOID_ID.to_owned()) } else { volume.material.clone() };
            let Some((geometry, weights)) = self.body(name, volume, material, *map)? else { continue };
            let role = volume.metadata.role.unwrap_or(SlicerRole::Solid);
            printed.bodies.push(PendingBody {
                name: name.to_owned(),
                role,
                listing: if is_redefined { listing.added() } else { listing },
                geometry,
                weights,
                extruder: volume.metadata.extruder.or(object.metadata.extruder.filter(|_| role == SlicerRole::Solid)),
                is_painted: false,
                ignores_heights: volume.metadata.extruder.is_some(),
            });
        }
        self.printed.push(printed);
        for instance in &object.instances {
            if !instance.is_printable {
                self.assembly.contents.warn(slicing::NOT_PRINTABLE);
            }
            let listing = if instance.is_printable { listing } else { listing.left_out() };
            self.place(&instance.id, &instance.map.then(map), listing, depth + 1)?;
        }
        Ok(())
    }

    /// The shape and the composition of a volume. `None` if it is left out.
    fn body(
        &mut self,
        name: &str,
        volume: &Volume,
        material: Option<String>,
        map: AffineMap,
    ) -> Result<Option<(Geometry, Weights)>> {
        if volume.is_support {
            self.assembly.contents.warn("supports are left out");
            return Ok(None);
        }
        let mesh = self.assembly.placed(&volume.mesh, &map)?;
        let is_defined = |id: &String| id == VOID_ID || self.palette.materials.contains_key(id);
        let Some(id) = material.filter(is_defined) else {
            volume.material.iter().for_each(|id| self.assembly.contents.warn(unknown("material", id).message()));
            return Ok(Some((Geometry::Mesh(mesh), Vec::new())));
        };
        let mut scratch = Graph::default();
        let shares = self.palette.shares(&mut scratch, &id)?;
        self.assembly.count_work(scratch.node_count().saturating_mul(shares.len()))?;
        // Formulas are in the object's own coordinates and the file's unit.
        let share_of = |ingredient: &str| {
            let palette = self.palette.clone();
            let id = id.clone();
            let ingredient = ingredient.to_owned();
            move |graph: &mut Graph| palette.shares(graph, &id).map(|shares| map.moved(graph, shares[&ingredient]))
        };
        // AMF has no partial porosity: where void has any share, there is nothing.
        let geometry = match shares.get(VOID_ID).map(|&share| scratch.as_constant(share)) {
            None | Some(Some(0.0)) => Geometry::Mesh(mesh),
            Some(Some(_)) => {
                self.assembly.contents.warn(format!("{name} is left out, because its material is void"));
                return Ok(None);
            }
            Some(None) => {
                let solid = self.assembly.repaired(name, &mesh)?;
                let void = share_of(VOID_ID);
                Geometry::Built(Box::new(move |graph| {
                    let void = void(graph)?;
                    let inside = graph.constant(-1.0);
                    let outside = graph.constant(1.0);
                    let level = graph.select(void, inside, outside);
                    let shapes = [solid.shape(graph), Shape::where_negative(graph, level, false)];
                    Ok(Shape::intersection(graph, &shapes))
                }))
            }
        };
        let mut weights = Vec::new();
        for (ingredient, &share) in shares.iter().filter(|(ingredient, _)| *ingredient != VOID_ID) {
            let material = &self.palette.materials[ingredient];
            let title = &material.metadata.name;
            let title = if title.is_empty() { format!("material {}", ingredient.trim()) } else { title.clone() };
            let title = self.assembly.material(ingredient.clone(), &title, material.color);
            let weight = match scratch.as_constant(share).filter(|share| share.is_finite()) {
                Some(share) => Weight::Constant(share),
                None => self.assembly.field(&format!("{title} in {name}"), Box::new(share_of(ingredient))),
            };
            weights.push((title, weight));
        }
        Ok(Some((geometry, weights)))
    }
}

/// The share of each plain material, by id.
type Shares = IndexMap<String, Node>;

impl Palette {
    /// Slic3r numbers its materials from 0. This makes an ordinary material of that one, if the file defines it as
    /// anything but void. Composites still mean void by it.
    fn redefine_void(&mut self) -> bool {
        let is_void = |name: &str| ["void", "empty", "air", "none"].iter().any(|word| name.eq_ignore_ascii_case(word));
        let is_redefined = self.materials.get(VOID_ID).is_some_and(|material| !is_void(&material.metadata.name));
        if let Some(material) = is_redefined.then(|| self.materials.shift_remove(VOID_ID)).flatten() {
            self.materials.insert(REDEFINED_VOID_ID.to_owned(), material);
        }
        is_redefined
    }

    fn shares(&self, graph: &mut Graph, id: &str) -> Result<Shares> {
        let start = graph.node_count();
        self.mix(graph, id, &mut HashMap::new(), 0, start)
    }

    /// A plain material's share is Σ (wᵢ / Σw) × its share of ingredient i, where w are the composite's formulas and
    /// negative ones count as 0.
    fn mix(
        &self,
        graph: &mut Graph,
        id: &str,
        known: &mut HashMap<String, Shares>,
        depth: usize,
        start: usize,
    ) -> Result<Shares> {
        if let Some(shares) = known.get(id) {
            return Ok(shares.clone());
        }
        if depth > MAX_MIXTURE_NESTING {
            return Err(Error::new(format!(
                "material {id} is made of itself, or mixtures nest more than {MAX_MIXTURE_NESTING} deep"
            )));
        }
        let composites = match self.materials.get(id) {
            _ if id == VOID_ID => &[][..],
            material => &material.ok_or_else(|| unknown("material", id))?.composites,
        };
        if composites.is_empty() {
            return Ok([(id.to_owned(), graph.constant(1.0))].into());
        }
        let weight = |(_, formula): &(String, String)| {
            formula::compile(formula, graph, &self.textures).map(|weight| graph.with_constant(Binary::Max, weight, 0.0))
        };
        let weights = composites.iter().map(weight).collect::<Result<Vec<_>>>()?;
        let total = graph.reduce(Binary::Add, &weights);
        let zero = graph.constant(0.0);
        let mut shares = Shares::new();
        for ((ingredient, _), weight) in composites.iter().zip(weights) {
            let outer = graph.div(weight, total);
            for (plain, inner) in self.mix(graph, ingredient, known, depth + 1, start)? {
                // An ingredient that is absent may be undefined without harm.
                let product = graph.mul(outer, inner);
                let share =
                    if product == outer && plain != VOID_ID { outer } else { graph.select(weight, zero, product) };
                let sum = shares.entry(plain).or_insert(zero);
                *sum = graph.add(*sum, share);
            }
            check_work(graph.node_count() - start)?;
        }
        known.insert(id.to_owned(), shares.clone());
        Ok(shares)
    }
}
