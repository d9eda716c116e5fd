//! What the files that a model names can hold, and how they are asked for.

use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;

use super::Color;
use crate::base::choices::unknown;
use crate::base::error::{Error, Result};
use crate::field::{Graph, Node};
use crate::geometry::Shape;
use crate::geometry::mesh::{Solid, TriangleMesh};

pub(crate) trait Files {
    /// The file of this name, whatever its format.
    fn open(&self, name: &str) -> Result<Arc<Contents>>;
}

/// Adds a shape or a field that a file describes to a graph. It is deferred because a file is read once and used by
/// many models.
pub(crate) type GraphBuilder<T> = Box<dyn Fn(&mut Graph) -> Result<T> + Send + Sync>;

/// A file, in terms that are the same for every format.
#[derive(Default)]
pub(crate) struct Contents {
    /// Whether the file states its unit, in which case lengths here are millimetres. Otherwise they are taken to be in
    /// the model's units.
    pub has_units: bool,
    /// By name. Where two overlap, the later one holds.
    pub bodies: IndexMap<String, FileBody>,
    /// Bodies that are no part of the whole, but that a model can name. A stored model may name any body that a release
    /// has read, such as an object that is not to be printed, or one that is now divided by material.
    pub unlisted: IndexMap<String, FileBody>,
    /// Whether the bodies are only labels on one mesh, and need not each be closed.
    pub bodies_are_groups: bool,
    /// Numbers that vary in space, by name.
    pub fields: IndexMap<String, GraphBuilder<Node>>,
    pub materials: IndexMap<String, Option<Color>>,
    pub hexahedra: Option<Arc<super::dual::HexFile>>,
    /// What the file holds that is left out or simplified.
    pub warnings: Vec<String>,
    /// What is worth saying only when the file is opened alone, and not in a model that chooses what to use of it.
    pub notes: Vec<String>,
    /// The union of all the bodies, cached when it is first asked for.
    pub whole: OnceLock<Result<Arc<Solid>>>,
}

pub(crate) struct FileBody {
    pub geometry: Geometry,
    /// A weight for each material that it is made of; none if the file does not say.
    pub weights: Vec<(String, Weight)>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Weight {
    Constant(f64),
    /// The name of one of the file's fields.
    Field(String),
}

pub(crate) enum Geometry {
    Mesh(Mesh),
    /// Any other kind of shape.
    Built(GraphBuilder<Shape>),
}

/// Triangles that are repaired when they are first needed.
pub(crate) struct Mesh {
    pub triangles: TriangleMesh,
    solid: OnceLock<Result<Arc<Solid>>>,
}

impl From<TriangleMesh> for Mesh {
    fn from(triangles: TriangleMesh) -> Self {
        Self { triangles, solid: OnceLock::new() }
    }
}

impl Mesh {
    pub fn solid(&self) -> Result<Arc<Solid>> {
        cached(&self.solid, || Solid::new(&self.triangles))
    }
}

/// Makes a solid once and caches it. `get_or_init` alone could deadlock: the work runs on the rayon pool, whose threads
/// may ask for the same solid.
pub(crate) fn cached(place: &OnceLock<Result<Arc<Solid>>>, make: impl FnOnce() -> Result<Solid>) -> Result<Arc<Solid>> {
    place.get().cloned().unwrap_or_else(|| {
        let made = make().map(Arc::new);
        place.get_or_init(|| made).clone()
    })
}

/// The name, or failing that the name and a number, in a form that an expression can quote.
pub(crate) fn unused_name<T>(taken: &IndexMap<String, T>, wanted: &str, fallback: &str) -> String {
    first_free_name(&|name| taken.contains_key(name), taken.len(), wanted, fallback)
}

fn first_free_name(is_taken: &dyn Fn(&str) -> bool, count: usize, wanted: &str, fallback: &str) -> String {
    let plain: String = wanted.chars().filter(|&c| !c.is_control() && !"'\"\\".contains(c)).take(80).collect();
    let stem = if ["", super::VOID, "__proto__"].contains(&plain.trim()) { fallback } else { plain.trim() };
    // With thousands of bodies of one name, trying every number from 2 would take quadratic time. So after 99 the
    // search jumps to the number of names taken.
    let numbers = (2..100).chain(count.max(100)..);
    let mut names = [stem.to_owned()].into_iter().chain(numbers.map(|number| format!("{stem} {number}")));
    names.find(|name| !is_taken(name)).unwrap_or_default()
}

impl Contents {
    /// Adds a body under a name of its own, which is returned.
    pub fn add_body(&mut self, name: &str, geometry: Geometry, weights: Vec<(String, Weight)>) -> String {
        let is_taken = |name: &str| self.bodies.contains_key(name) || self.unlisted.contains_key(name);
        let name = first_free_name(&is_taken, self.bodies.len() + self.unlisted.len(), name, "body");
        self.bodies.insert(name.clone(), FileBody { geometry, weights });
        name
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn is_lone_mesh(&self) -> bool {
        self.bodies.len() == 1 && self.fields.is_empty() && self.hexahedra.is_none()
    }

    /// The body of this name, or else all of them.
    fn chosen(&self, body: Option<&str>) -> Result<Vec<&Geometry>> {
        let Some(name) = body else { return Ok(self.bodies.values().map(|body| &body.geometry).collect()) };
        let body = self.bodies.get(name).or(self.unlisted.get(name)).map(|body| vec![&body.geometry]);
        body.ok_or_else(|| Error::new(unknown("body", name, self.bodies.keys().map(String::as_str))))
    }

    /// The triangles of one body or of all, as one solid. `None` if there are none.
    pub fn solid(&self, body: Option<&str>) -> Result<Option<Arc<Solid>>> {
        fn as_mesh(geometry: &Geometry) -> Option<&Mesh> {
            if let Geometry::Mesh(mesh) = geometry { Some(mesh) } else { None }
        }
        let meshes: Vec<&Mesh> = self.chosen(body)?.into_iter().filter_map(as_mesh).collect();
        let joined = || {
            if !self.bodies_are_groups {
                return Ok(Solid::union(&meshes.iter().map(|mesh| mesh.solid()).collect::<Result<Vec<_>>>()?));
            }
            let mut all = TriangleMesh::default();
            meshes.iter().for_each(|mesh| all.append(&mesh.triangles));
            Solid::new(&all)
        };
        match meshes[..] {
            [] => Ok(None),
            [only] => only.solid().map(Some),
            _ => cached(&self.whole, joined).map(Some),
        }
    }

    /// One body, or the union of all.
    pub fn shape(&self, graph: &mut Graph, body: Option<&str>) -> Result<Shape> {
        let mut shapes: Vec<Shape> = self.solid(body)?.iter().map(|solid| solid.shape(graph)).collect();
        for geometry in self.chosen(body)? {
            if let Geometry::Built(build) = geometry {
                shapes.push(build(graph)?);
            }
        }
        if shapes.is_empty() { Err(Error::new("the file holds no solid")) } else { Ok(Shape::union(graph, &shapes)) }
    }
}
