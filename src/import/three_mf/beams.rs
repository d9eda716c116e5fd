//! The beam lattice extension: beams with their caps, balls, and a mesh that clips them.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexMap;

use super::materials;
use super::materials::Weights;
use super::part::{ModelPart, Object};
use crate::base::error::Result;
use crate::base::xml::{Tag, Tree};
use crate::field::{Graph, Vec3};
use crate::geometry::mesh::Solid;
use crate::geometry::rods::{self, Rod};
use crate::geometry::{AffineMap, Shape};
use crate::import::assembly::Assembly;
use crate::part::files::Geometry;

/// A lattice whose beams have more different properties than this is one body.
const MOST_BODIES: usize = 32;
const LARGEST: f64 = 1e9;

#[derive(Clone, Copy, PartialEq)]
enum Cap {
    Sphere,
    Hemisphere,
    Butt,
}

const CAPS: [(&str, Cap); 3] = [("sphere", Cap::Sphere), ("hemisphere", Cap::Hemisphere), ("butt", Cap::Butt)];

/// A group of properties, and an entry in it.
type PropertyRef = Option<[u32; 2]>;
type BeamBody = (Geometry, Weights);

struct Lattice<'a> {
    tree: &'a Tree,
    vertices: &'a [Vec3],
    /// The group that an entry is in, unless it names its own.
    group: Option<u32>,
    rods: IndexMap<PropertyRef, Vec<Rod>>,
    has_graded_beams: bool,
}

fn radius(tag: &Tree, key: &str, default: Option<f64>) -> Result<f64> {
    match default.map_or_else(|| tag.number(key), |default| tag.number_or(key, default))? {
        radius if radius > 0.0 && radius < LARGEST => Ok(radius),
        _ => Err(tag.wrong(key, "above zero")),
    }
}

impl Lattice<'_> {
    fn vertex(&self, tag: &Tree, key: &str) -> Result<(u32, Vec3)> {
        let index = tag.index(key)?;
        let vertex = self.vertices.get(index as usize).filter(|vertex| vertex.amax() < LARGEST);
        Ok((index, *vertex.ok_or_else(|| tag.wrong(key, &format!("one of the {} vertices", self.vertices.len())))?))
    }

    fn add(&mut self, tag: &Tree, index_key: &str, rods: impl IntoIterator<Item = Rod>) -> Result<()> {
        let index = tag.optional_index(index_key)?.or(self.tree.optional_index("pindex")?);
        let property = tag.optional_index("pid")?.or(self.group).zip(index).map(<[u32; 2]>::from);
        self.rods.entry(property).or_default().extend(rods);
        Ok(())
    }

    fn read(&mut self) -> Result<()> {
        let tree = self.tree;
        let usual = radius(tree, "radius", None)?;
        let cap = tree.choice("cap", &CAPS)?;
        let shortest = tree.number_or("minlength", 0.0)?;
        let mut beam_ends = BTreeMap::new();
        for beam in tree.all("beams").flat_map(|beams| beams.all("beam")) {
            let vertices = [self.vertex(beam, "v1")?, self.vertex(beam, "v2")?];
            let ends = vertices.map(|(_, position)| position);
            let first = radius(beam, "r1", Some(usual))?;
            let radii = [first, radius(beam, "r2", Some(first))?];
            if (ends[1] - ends[0]).norm() < shortest || ends[0] == ends[1] {
                continue;
            }
            let cap = |key: &str| beam.get(key).map_or(Ok(cap), |_| beam.choice(key, &CAPS));
            let caps = [cap("cap1")?, cap("cap2")?];
            // A whole sphere shows its inner half only where the beam narrows from it, or ends flat within it.
            let is_short = (ends[1] - ends[0]).norm() < radii[0].max(radii[1]) && caps.contains(&Cap::Butt);
            let shows = |&end: &usize| caps[end] == Cap::Sphere && (radii[end] > radii[1 - end] || is_short);
            let balls = (0..2).filter(shows).map(|end| Rod::ball(ends[end], radii[end]));
            self.add(beam, "p1", balls.chain([Rod::beam(ends, radii, caps.map(|cap| cap != Cap::Butt))]))?;
            self.has_graded_beams |=
                beam.get("p2").is_some_and(|second| beam.get("p1").is_some_and(|first| first != second));
            beam_ends.extend(vertices);
        }

        let Some(everywhere) =
            tree.choice("ballmode", &[("none", None), ("mixed", Some(false)), ("all", Some(true))])?
        else {
            return Ok(());
        };
        let usual = tree.get("ballradius").map(|_| radius(tree, "ballradius", None)).transpose()?;
        for ball in tree.all("balls").flat_map(|balls| balls.all("ball")) {
            let (index, centre) = self.vertex(ball, "vindex")?;
            beam_ends.remove(&index);
            self.add(ball, "p", [Rod::ball(centre, radius(ball, "r", usual)?)])?;
        }
        if everywhere && !beam_ends.is_empty() {
            let radius = radius(tree, "ballradius", None)?;
            self.add(tree, "pindex", beam_ends.into_values().map(|centre| Rod::ball(centre, radius)))?;
        }
        Ok(())
    }
}

/// The clipping mesh where the lattice's object is placed, and whether what is inside it is kept.
fn clip(assembly: &mut Assembly, part: &ModelPart, tree: &Tree, map: &AffineMap) -> Result<Option<(Arc<Solid>, bool)>> {
    // `clipping` is the name in early files.
    let key = if tree.get("clippingmode").is_some() { "clippingmode" } else { "clipping" };
    let Some(keeps_inside) = tree.choice(key, &[("none", None), ("inside", Some(true)), ("outside", Some(false))])?
    else {
        return Ok(None);
    };
    let mesh = assembly.placed(&part.object(tree.index("clippingmesh")?)?.mesh.triangles, map)?;
    match assembly.repaired("a lattice's clipping mesh", &mesh) {
        Err(cause) if !keeps_inside => {
            assembly.contents.warn(format!("nothing is cut away, because {}", cause.message()));
            Ok(None)
        }
        solid => Ok(Some((solid?, keeps_inside))),
    }
}

/// A body for each material that the beams have. Its weights are empty where the object's own apply.
pub(super) fn bodies(
    assembly: &mut Assembly,
    part: &ModelPart,
    object: &Object,
    tree: &Tree,
    map: AffineMap,
) -> Result<Vec<BeamBody>> {
    let group = tree.optional_index("pid")?.or(object.tree.optional_index("pid")?);
    let mut lattice = Lattice {
        tree,
        vertices: &object.mesh.triangles.vertices,
        group,
        rods: IndexMap::new(),
        has_graded_beams: false,
    };
    lattice.read()?;
    assembly.count_rods(
        lattice.rods.values().map(Vec::len).sum::<usize>().max(tree.children.iter().map(|it| it.children.len()).sum()),
    )?;
    if lattice.has_graded_beams {
        assembly.contents.warn("a beam whose ends have different properties has those of its first end throughout");
    }
    if lattice.rods.len() > MOST_BODIES {
        assembly
            .contents
            .warn(format!("a lattice's beams have over {MOST_BODIES} different properties, which are ignored"));
        lattice.rods = [(None, lattice.rods.into_values().flatten().collect())].into();
    }
    let clip = clip(assembly, part, tree, &map)?;
    let body = |(property, rods): (PropertyRef, Vec<Rod>)| {
        let weights =
            property.map_or(Ok(Vec::new()), |[id, index]| materials::of_property(assembly, part, id, index))?;
        rods::check_overlap(&rods)?;
        let clip = clip.clone();
        let build = move |graph: &mut Graph| {
            let beams = rods::mapped_union(graph, &rods, &map);
            let Some((solid, keeps_inside)) = &clip else { return Ok(beams) };
            let solid = solid.shape(graph);
            let kept = if *keeps_inside { solid } else { solid.complement(graph) };
            Ok(Shape::clipped(graph, beams, kept))
        };
        Ok((Geometry::Built(Box::new(build)), weights))
    };
    lattice.rods.into_iter().map(body).collect()
}
