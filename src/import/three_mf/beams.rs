//! The beam lattice extension: beams with their caps, balls, and a mesh that clips them.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::materials;
use super::materials::Weights;
use super::part::{ModelPart, Object};
use crate::base::error::Result;
use crate::base::xml::{Tag, Tree};
use crate::field::{Graph, Vec3};
use crate::geometry::mesh::Solid;
use crate::geometry::rods::{self, Rod, RodTree, RodValues};
use crate::geometry::{AffineMap, Shape};
use crate::import::assembly::{Assembly, Listing};
use crate::part::files::{Geometry, Weight};

/// A lattice whose beams have more different properties than this is one body.
const MOST_BODIES: usize = 32;
/// Each material of a lattice whose composition is a field takes a number for each end of each beam.
const MOST_MATERIALS: usize = 32;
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
type BeamBody = (Geometry, Weights, Listing);

struct LatticeRod {
    rod: Rod,
    /// The property that decides which body it is in. For a beam and its caps, that of the beam's first end.
    body: PropertyRef,
    ends: [PropertyRef; 2],
}

impl LatticeRod {
    fn new(rod: Rod, property: PropertyRef) -> Self {
        Self { rod, body: property, ends: [property; 2] }
    }

    fn between(self, ends: [PropertyRef; 2]) -> Self {
        Self { ends, ..self }
    }
}

struct Lattice<'a> {
    tree: &'a Tree,
    vertices: &'a [Vec3],
    /// The group that an entry is in, unless it names its own.
    group: Option<u32>,
    /// Where they overlap, the later one holds.
    rods: Vec<LatticeRod>,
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

    fn property(&self, tag: &Tree, index_key: &str) -> Result<PropertyRef> {
        let index = tag.optional_index(index_key)?.or(self.tree.optional_index("pindex")?);
        Ok(tag.optional_index("pid")?.or(self.group).zip(index).map(<[u32; 2]>::from))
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
            let second_key = if beam.get("p2").is_some() { "p2" } else { "p1" };
            let properties = [self.property(beam, "p1")?, self.property(beam, second_key)?];
            let ball = |end: usize| {
                LatticeRod::new(Rod::ball(ends[end], radii[end]), properties[0]).between([properties[end]; 2])
            };
            self.rods.extend((0..2).filter(shows).map(ball));
            let rod = Rod::beam(ends, radii, caps.map(|cap| cap != Cap::Butt));
            self.rods.push(LatticeRod::new(rod, properties[0]).between(properties));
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
            self.rods.push(LatticeRod::new(Rod::ball(centre, radius(ball, "r", usual)?), self.property(ball, "p")?));
        }
        if everywhere && !beam_ends.is_empty() {
            let radius = radius(tree, "ballradius", None)?;
            let property = self.property(tree, "pindex")?;
            self.rods
                .extend(beam_ends.into_values().map(|centre| LatticeRod::new(Rod::ball(centre, radius), property)));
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

/// The composition of a whole lattice, as a field for each material: that of the last rod at a point, blended along it.
/// `None` if it has too many materials.
fn graded_weights(
    assembly: &mut Assembly,
    part: &ModelPart,
    object: &Object,
    rods: &[LatticeRod],
    map: AffineMap,
) -> Result<Option<Weights>> {
    let properties: IndexSet<PropertyRef> = rods.iter().flat_map(|rod| rod.ends).collect();
    // For each material, its share in each property.
    let mut shares: IndexMap<String, Vec<f64>> = IndexMap::new();
    for (place, property) in properties.iter().enumerate() {
        let mut weights = match property {
            Some([id, index]) => materials::of_property(assembly, part, *id, *index)?,
            None => materials::of_object(assembly, part, &object.tree)?,
        };
        if weights.is_empty() {
            weights.push((assembly.material(String::new(), "", None), Weight::Constant(1.0)));
        }
        let amount = |weight: &Weight| if let Weight::Constant(amount) = weight { *amount } else { 0.0 };
        let total: f64 = weights.iter().map(|(_, weight)| amount(weight)).sum();
        for (material, weight) in weights {
            shares.entry(material).or_insert_with(|| vec![0.0; properties.len()])[place] = amount(&weight) / total;
            if shares.len() > MOST_MATERIALS {
                return Ok(None);
            }
        }
    }
    let tree = Arc::new(RodTree::new(rods.iter().map(|it| it.rod).collect()));
    let field = |(material, shares): (String, Vec<f64>)| {
        let share = |property: PropertyRef| properties.get_index_of(&property).map_or(0.0, |place| shares[place]);
        let values =
            Arc::new(RodValues { rods: tree.clone(), ends: rods.iter().map(|it| it.ends.map(share)).collect() });
        let build = move |graph: &mut Graph| {
            let point = map.source_point(graph);
            Ok(graph.leaf(values.clone(), point))
        };
        let weight = assembly.field(&format!("{material} along beams"), Box::new(build));
        (material, weight)
    };
    Ok(Some(shares.into_iter().map(field).collect()))
}

/// A body for each material that the beams have, or one graded body where that would not do. Its weights are empty
/// where the object's own apply.
pub(super) fn bodies(
    assembly: &mut Assembly,
    part: &ModelPart,
    object: &Object,
    tree: &Tree,
    map: AffineMap,
) -> Result<Vec<BeamBody>> {
    let group = tree.optional_index("pid")?.or(object.tree.optional_index("pid")?);
    let mut lattice = Lattice { tree, vertices: &object.mesh.triangles.vertices, group, rods: Vec::new() };
    lattice.read()?;
    let rods = lattice.rods;
    assembly.count_rods(rods.len().max(tree.children.iter().map(|it| it.children.len()).sum()))?;
    let clip = clip(assembly, part, tree, &map)?;
    let geometry = |rods: Vec<Rod>| -> Result<Geometry> {
        rods::check_overlap(&rods)?;
        let clip = clip.clone();
        let build = move |graph: &mut Graph| {
            let beams = rods::mapped_union(graph, &rods, &map);
            let Some((solid, keeps_inside)) = &clip else { return Ok(beams) };
            let solid = solid.shape(graph);
            let kept = if *keeps_inside { solid } else { solid.complement(graph) };
            Ok(Shape::clipped(graph, beams, kept))
        };
        Ok(Geometry::Built(Box::new(build)))
    };

    let mut by_property: IndexMap<PropertyRef, Vec<Rod>> = IndexMap::new();
    rods.iter().for_each(|it| by_property.entry(it.body).or_default().push(it.rod));
    let is_in_order = rods.chunk_by(|a, b| a.body == b.body).count() == by_property.len();
    let is_plain = is_in_order && by_property.len() <= MOST_BODIES && rods.iter().all(|it| it.ends == [it.body; 2]);
    let graded = if is_plain { None } else { graded_weights(assembly, part, object, &rods, map)? };
    if !is_plain && graded.is_none() {
        let cause = format!("a lattice's beams have over {MOST_MATERIALS} materials");
        assembly.contents.warn(format!("{cause}, so it does not have the composition that the file gives"));
    }
    let whole = || geometry(rods.iter().map(|it| it.rod).collect());
    if by_property.len() == 1 && graded.is_some() || by_property.len() > MOST_BODIES {
        return Ok(vec![(whole()?, graded.unwrap_or_default(), Listing::default())]);
    }
    let listing = Listing { is_left_out: graded.is_some(), is_added: false };
    let mut bodies = Vec::new();
    for (property, rods) in by_property {
        let weights =
            property.map_or(Ok(Vec::new()), |[id, index]| materials::of_property(assembly, part, id, index))?;
        bodies.push((geometry(rods)?, weights, listing));
    }
    if let Some(weights) = graded {
        bodies.push((whole()?, weights, Listing::default().added()));
    }
    Ok(bodies)
}
