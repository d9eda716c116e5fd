//! Collects the bodies of a file that places objects within objects, and keeps to the limits.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::check_size;
use crate::base::error::{Error, Result};
use crate::field::Node;
use crate::geometry::AffineMap;
use crate::geometry::mesh::{Solid, TriangleMesh};
use crate::geometry::rods::MAX_RODS;
use crate::part::Color;
use crate::part::files::{Contents, FileBody, Geometry, GraphBuilder, Mesh, Weight, unused_name};

const MAX_NESTING: usize = 64;
const MAX_WORK: usize = 2_000_000;
const MAX_PLACEMENTS: usize = 100_000;
const NAME_BYTES: usize = 1000;

/// How a body stands to the part, and to the names in stored models. Every body that a release has read from a file
/// keeps its name, which depends on the bodies before it.
#[derive(Clone, Copy, Default)]
pub(super) struct Listing {
    /// It is no part of the whole, and is kept only for the models that name it.
    pub is_left_out: bool,
    /// The first release had no such body, so it is named after all that that release had.
    pub is_added: bool,
}

impl Listing {
    pub fn left_out(self) -> Self {
        Self { is_left_out: true, ..self }
    }

    pub fn added(self) -> Self {
        Self { is_added: true, ..self }
    }

    pub fn and(self, other: Self) -> Self {
        Self { is_left_out: self.is_left_out || other.is_left_out, is_added: self.is_added || other.is_added }
    }
}

#[derive(Default)]
pub(super) struct Assembly {
    pub contents: Contents,
    /// The bodies that are not added, and those that are: each with its place among all, and the name that it asks for.
    bodies: [Vec<(usize, String, FileBody, Listing)>; 2],
    /// The name given to each material, by the file's own key for it.
    materials: HashMap<String, String>,
    triangles: usize,
    rods: usize,
    placements: usize,
    work: usize,
}

/// Limits the size of a file's functions once every call is inlined, which can grow exponentially with the file's
/// length.
pub(super) fn check_work(work: usize) -> Result<()> {
    let excess =
        || Error::too_large(format!("the file's functions, written out, are past the limit of {MAX_WORK} operations"));
    if work <= MAX_WORK { Ok(()) } else { Err(excess()) }
}

/// A name, cut short. It is copied each time that its object is placed, so a long one could exhaust memory.
pub(super) fn shortened_name(name: &str) -> String {
    name[..name.floor_char_boundary(NAME_BYTES)].to_owned()
}

impl Assembly {
    /// Counts an object that is placed within `depth` others.
    pub fn enter(&mut self, depth: usize) -> Result<()> {
        self.placements += 1;
        if depth > MAX_NESTING {
            return Err(Error::new(format!("an object contains itself, or objects nest more than {MAX_NESTING} deep")));
        }
        if self.placements > MAX_PLACEMENTS {
            return Err(Error::too_large(format!("a file can place at most {MAX_PLACEMENTS} objects")));
        }
        Ok(())
    }

    pub fn count_work(&mut self, work: usize) -> Result<()> {
        self.work = self.work.saturating_add(work);
        check_work(self.work)
    }

    pub fn count_rods(&mut self, count: usize) -> Result<()> {
        self.rods += count;
        if self.rods <= MAX_RODS {
            Ok(())
        } else {
            Err(Error::too_large(format!("a file can have at most {MAX_RODS} beams and balls")))
        }
    }

    pub fn placed(&mut self, mesh: &TriangleMesh, map: &AffineMap) -> Result<Mesh> {
        self.triangles += mesh.triangles.len().max(mesh.vertices.len() / 3);
        check_size(self.triangles, 0).map(|()| mesh.mapped(map).into())
    }

    /// Repairs a mesh that is only an ingredient of a body, and warns of the repairs, which nothing else would report.
    pub fn repaired(&mut self, name: &str, mesh: &Mesh) -> Result<Arc<Solid>> {
        let solid =
            mesh.solid().map_err(|cause| Error::of_kind(cause.kind(), format!("in {name}, {}", cause.message())))?;
        if !solid.repairs.is_empty() {
            self.contents.warn(format!("{name} was repaired: {}", solid.repairs.join("; ")));
        }
        Ok(solid)
    }

    pub fn add(
        &mut self,
        name: &str,
        geometry: Geometry,
        weights: Vec<(String, Weight)>,
        listing: Listing,
    ) -> Result<()> {
        let place = self.bodies.iter().map(Vec::len).sum();
        let alike = &mut self.bodies[usize::from(listing.is_added)];
        if !(listing.is_left_out && listing.is_added) {
            alike.push((place, name.to_owned(), FileBody { geometry, weights }, listing));
        }
        check_size(0, alike.len())
    }

    /// The name of the material with this key. Materials alike in name and colour are one.
    pub fn material(&mut self, key: String, name: &str, color: Option<Color>) -> String {
        let known = &mut self.contents.materials;
        let named = self.materials.entry(key).or_insert_with(|| {
            let is_same = known.get(name) == Some(&color);
            let name = if is_same { name.to_owned() } else { unused_name(known, name, "material") };
            known.insert(name.clone(), color);
            name
        });
        named.clone()
    }

    pub fn field(&mut self, name: &str, build: GraphBuilder<Node>) -> Weight {
        let name = unused_name(&self.contents.fields, name, "field");
        self.contents.fields.insert(name.clone(), build);
        Weight::Field(name)
    }

    /// Leaves out the bodies that enclose nothing, unless that is all of them.
    pub fn finish(self, why_empty: &str) -> Result<Contents> {
        let mut contents = Contents { has_units: true, ..self.contents };
        let mut named = Vec::new();
        for (place, name, FileBody { geometry, weights }, listing) in self.bodies.into_iter().flatten() {
            named.push((place, contents.add_body(&name, geometry, weights), listing));
        }
        let mut all: Vec<_> = named.into_iter().zip(std::mem::take(&mut contents.bodies).into_values()).collect();
        all.sort_by_key(|((place, ..), _)| *place);
        let has_part = all.iter().any(|((.., listing), _)| !listing.is_left_out);
        if !has_part && !all.is_empty() {
            contents.warn("nothing else is in the file, so what would be left out is shown");
        }
        for ((_, name, listing), body) in all {
            if listing.is_left_out && has_part { &mut contents.unlisted } else { &mut contents.bodies }
                .insert(name, body);
        }

        let bodies: Vec<_> = contents.bodies.iter().collect();
        let faults: Vec<(String, Error)> = bodies
            .par_iter()
            .filter_map(|(name, body)| match &body.geometry {
                Geometry::Mesh(mesh) => Some((name.to_string(), mesh.solid().err()?)),
                Geometry::Built(_) => None,
            })
            .collect();
        if faults.len() == bodies.len() {
            let empty = || Error::new(format!("the file encloses nothing: {why_empty}"));
            return Err(faults.into_iter().next().map_or_else(empty, |(_, cause)| cause));
        }
        for (name, cause) in faults {
            contents.bodies.shift_remove(&name);
            contents.warn(format!("{name} is left out, because {}", cause.message()));
        }
        Ok(contents)
    }
}
