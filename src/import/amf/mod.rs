//! AMF (ISO/ASTM 52915), plain or zipped: objects, constellations and composite materials.

mod document;
mod formula;
mod noise;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use document::{AmfObject, Document, Palette, Volume, unknown};
use indexmap::IndexMap;

use super::assembly::{Assembly, check_work};
use crate::base::archive::Archive;
use crate::base::error::{Error, Result};
use crate::base::text;
use crate::base::xml::root_name;
use crate::field::{Binary, Graph, Node};
use crate::geometry::{AffineMap, Shape};
use crate::part::files::{Contents, Geometry, Weight};

const VOID_ID: &str = "0";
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
    let Document { millimetres, objects, palette, is_curved, .. } = Document::parse(&text::decode(bytes)?)?;
    let mut placer = Placer { objects: &objects, palette: palette.into(), assembly: Assembly::default() };
    if is_curved {
        placer.assembly.contents.warn("curved triangles are drawn flat");
    }
    let to_millimetres = AffineMap::scaling(millimetres).unwrap_or_else(AffineMap::identity);
    let placed: HashSet<&String> = objects.values().flat_map(|object| &object.instances).map(|(id, _)| id).collect();
    for id in objects.keys().filter(|id| !placed.contains(id)) {
        placer.place(id, &to_millimetres, 0)?;
    }
    let is_cycle = !objects.is_empty() && objects.keys().all(|id| placed.contains(id));
    placer.assembly.finish(if is_cycle { "its constellations contain each other" } else { "it has no volumes" })
}

struct Placer<'a> {
    objects: &'a IndexMap<String, AmfObject>,
    palette: Arc<Palette>,
    assembly: Assembly,
}

impl Placer<'_> {
    fn place(&mut self, id: &str, map: &AffineMap, depth: usize) -> Result<()> {
        self.assembly.enter(depth)?;
        let object = self.objects.get(id).ok_or_else(|| unknown("object", id))?;
        for volume in &object.volumes {
            // Volumes that are left out count against no other limit.
            self.assembly.enter(depth)?;
            let names =
                if object.volumes.len() == 1 { [&object.name, &volume.name] } else { [&volume.name, &object.name] };
            self.add(names.into_iter().find(|name| !name.is_empty()).map_or("body", |name| name), volume, *map)?;
        }
        object.instances.iter().try_for_each(|(id, inner)| self.place(id, &inner.then(map), depth + 1))
    }

    fn add(&mut self, name: &str, volume: &Volume, map: AffineMap) -> Result<()> {
        if volume.is_support {
            self.assembly.contents.warn("supports are left out");
            return Ok(());
        }
        let mesh = self.assembly.placed(&volume.mesh, &map)?;
        let is_defined = |id: &String| id == VOID_ID || self.palette.materials.contains_key(id);
        let Some(id) = volume.material.clone().filter(is_defined) else {
            volume.material.iter().for_each(|id| self.assembly.contents.warn(unknown("material", id).message()));
            return self.assembly.add(name, Geometry::Mesh(mesh), Vec::new());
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
                return Ok(());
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
            let title = if material.name.is_empty() { format!("material {ingredient}") } else { material.name.clone() };
            let title = self.assembly.material(ingredient.clone(), &title, material.color);
            let weight = match scratch.as_constant(share).filter(|share| share.is_finite()) {
                Some(share) => Weight::Constant(share),
                None => self.assembly.field(&format!("{title} in {name}"), Box::new(share_of(ingredient))),
            };
            weights.push((title, weight));
        }
        self.assembly.add(name, geometry, weights)
    }
}

/// The share of each plain material, by id.
type Shares = IndexMap<String, Node>;

impl Palette {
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
