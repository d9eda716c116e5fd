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
use crate::part::files::{Contents, Geometry, GraphBuilder, Mesh, Weight, unused_name};

const MAX_NESTING: usize = 64;
const MAX_WORK: usize = 2_000_000;
const MAX_PLACEMENTS: usize = 100_000;
const NAME_BYTES: usize = 1000;

#[derive(Default)]
pub(super) struct Assembly {
    pub contents: Contents,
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

    pub fn add(&mut self, name: &str, geometry: Geometry, weights: Vec<(String, Weight)>) -> Result<()> {
        self.contents.add_body(name, geometry, weights);
        check_size(0, self.contents.bodies.len())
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
