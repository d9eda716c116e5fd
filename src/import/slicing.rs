//! What a slicer's project means for the part, in 3MF or AMF: what is printed, and by which extruder.
//!
//! A range of heights overrides an object's extruder, a modifier overrides both, and paint overrides all.

use std::sync::Arc;

use super::assembly::{Assembly, Listing};
use crate::base::error::Result;
use crate::field::{Aabb, Graph};
use crate::geometry::mesh::Solid;
use crate::geometry::{Shape, primitives};
use crate::part::files::{Geometry, Weight};

/// Each pair of a part and a modifier or a range that meet takes a search. Those past this many are ignored.
const MOST_OVERRIDES: usize = 500;

pub(super) const NOT_PRINTABLE: &str = "objects that the slicer is told not to print are left out";
const LISTED_EARLY: &str = "a part is listed after a negative part or a modifier, which here acts on it too: a slicer \
    applies those only to the parts before them, so check the result";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum SlicerRole {
    Solid,
    Negative,
    /// Changes how the solids of its object are sliced.
    Modifier,
    /// The same for every object, as Cura's cutting meshes do.
    SharedModifier,
    /// Only concerns supports or infill.
    Marker,
}

impl SlicerRole {
    /// By the names of PrusaSlicer, and of Bambu Studio and OrcaSlicer.
    pub fn named(name: &str) -> Self {
        match name {
            "ModelPart" | "normal_part" => Self::Solid,
            "NegativeVolume" | "negative_part" => Self::Negative,
            "ParameterModifier" | "modifier_part" => Self::Modifier,
            _ => Self::Marker,
        }
    }
}

/// Extruders count from 1, and 0 stands for the one that would be used anyway.
pub(super) fn extruder_number(text: &str) -> Option<u32> {
    text.trim().parse().ok().filter(|&number| number > 0)
}

pub(super) struct PendingBody {
    pub name: String,
    pub role: SlicerRole,
    pub listing: Listing,
    pub geometry: Geometry,
    /// Empty if the file names no material, and then the extruder stands for one.
    pub weights: Vec<(String, Weight)>,
    pub extruder: Option<u32>,
    pub is_painted: bool,
    /// In PrusaSlicer a part's own extruder holds over that of a range of heights. In Bambu Studio it does not.
    pub ignores_heights: bool,
}

#[derive(Clone, Copy)]
pub(super) struct HeightRange {
    /// In millimetres above the object's lowest point.
    pub heights: [f64; 2],
    pub extruder: Option<u32>,
}

/// One copy of an object on the bed.
#[derive(Default)]
pub(super) struct PrintedObject {
    pub bodies: Vec<PendingBody>,
    pub ranges: Vec<HeightRange>,
}

#[derive(Clone)]
enum Zone {
    Solid(Arc<Solid>),
    Block(Aabb),
}

impl Zone {
    fn meets(&self, solid: &Solid) -> bool {
        let bounds = match self {
            Self::Solid(own) => own.bounds(),
            Self::Block(aabb) => *aabb,
        };
        !bounds.intersection(&solid.bounds()).is_empty()
    }

    fn shape(&self, graph: &mut Graph) -> Shape {
        match self {
            Self::Solid(solid) => solid.shape(graph),
            Self::Block(aabb) => primitives::block(graph, *aabb),
        }
    }
}

/// A zone in which another extruder prints.
struct Override {
    zone: Zone,
    extruder: u32,
}

/// What is within all of some zones, and outside some others.
struct Portion {
    within: Vec<Zone>,
    outside: Vec<Zone>,
}

impl Portion {
    fn shape(&self, graph: &mut Graph) -> Shape {
        let mut shapes: Vec<Shape> = self.within.iter().map(|zone| zone.shape(graph)).collect();
        shapes.extend(self.outside.iter().map(|zone| zone.shape(graph).complement(graph)));
        Shape::intersection(graph, &shapes)
    }

    fn has_volume(&self) -> bool {
        let graph = &mut Graph::default();
        self.shape(graph).has_interior(graph)
    }

    fn into_geometry(self) -> Geometry {
        Geometry::Built(Box::new(move |graph| Ok(self.shape(graph))))
    }
}

impl PrintedObject {
    /// The solids of the printed bodies in a role, each with its extruder.
    fn solids(&self, assembly: &mut Assembly, role: SlicerRole) -> Vec<(Arc<Solid>, Option<u32>)> {
        let mut solids = Vec::new();
        let has_effect =
            |body: &&PendingBody| body.role == role && (role == SlicerRole::Negative || body.extruder.is_some());
        for PendingBody { name, geometry, extruder, .. } in self.bodies.iter().filter(has_effect) {
            let Geometry::Mesh(mesh) = geometry else { continue };
            match assembly.repaired(name, mesh) {
                Ok(solid) => solids.push((solid, *extruder)),
                Err(cause) => assembly.contents.warn(format!("{name} has no effect: {}", cause.message())),
            }
        }
        solids
    }

    fn modifiers(&self, assembly: &mut Assembly, role: SlicerRole) -> Vec<Override> {
        let solids = self.solids(assembly, role).into_iter();
        solids
            .filter_map(|(solid, extruder)| Some(Override { zone: Zone::Solid(solid), extruder: extruder? }))
            .collect()
    }

    /// Where two ranges overlap, the one that starts lower holds.
    fn slabs(&self) -> Vec<Override> {
        let mut bounds = Aabb::EMPTY;
        for body in self.bodies.iter().filter(|body| body.role == SlicerRole::Solid && !self.ranges.is_empty()) {
            if let Geometry::Mesh(mesh) = &body.geometry {
                bounds = bounds.union(&Aabb::around(mesh.triangles.vertices.iter().copied()));
            }
        }
        let mut ranges = self.ranges.clone();
        ranges.sort_by(|a, b| a.heights.partial_cmp(&b.heights).unwrap_or(std::cmp::Ordering::Equal));
        let mut slabs = Vec::new();
        let mut reached = 0_f64;
        for HeightRange { heights: [low, high], extruder } in ranges {
            let mut slab = bounds.grown(bounds.size().max());
            let start = low.max(reached);
            // A slab that ended on the object's own top or bottom would leave a face of no thickness.
            if start > 0.0 {
                slab.min.z = bounds.min.z + start;
            }
            if high < bounds.size().z {
                slab.max.z = bounds.min.z + high;
            }
            let extruder = extruder.filter(|_| start < high && slab.is_finite() && !slab.is_empty());
            slabs.extend(extruder.map(|extruder| Override { zone: Zone::Block(slab), extruder }));
            reached = reached.max(high);
        }
        slabs
    }
}

struct Printer<'a> {
    assembly: &'a mut Assembly,
    /// Whether anything in the project has an extruder, so that what has none is printed by the first.
    has_extruders: bool,
    overrides_tried: usize,
}

/// Adds the bodies that are printed.
pub(super) fn add_objects(assembly: &mut Assembly, objects: Vec<PrintedObject>) -> Result<()> {
    let shared: Vec<Override> =
        objects.iter().flat_map(|it| it.modifiers(assembly, SlicerRole::SharedModifier)).collect();
    let has_extruders = objects.iter().any(|object| {
        object.bodies.iter().any(|body| body.extruder.is_some()) || object.ranges.iter().any(|it| it.extruder.is_some())
    });
    let mut printer = Printer { assembly, has_extruders, overrides_tried: 0 };
    objects.into_iter().try_for_each(|object| printer.add_object(object, &shared))
}

impl Printer<'_> {
    fn weights(&mut self, extruder: u32) -> Vec<(String, Weight)> {
        let title = format!("extruder {extruder}");
        vec![(self.assembly.material(title.clone(), &title, None), Weight::Constant(1.0))]
    }

    fn add_object(&mut self, object: PrintedObject, shared: &[Override]) -> Result<()> {
        let negatives: Vec<_> = object.solids(self.assembly, SlicerRole::Negative).into_iter().map(|it| it.0).collect();
        let cutter = (!negatives.is_empty()).then(|| Zone::Solid(Solid::union(&negatives).into()));
        let acts = |it: &PendingBody| {
            it.role == SlicerRole::Negative || (it.role == SlicerRole::Modifier && it.extruder.is_some())
        };
        if object.bodies.iter().skip_while(|body| !acts(body)).any(|body| body.role == SlicerRole::Solid) {
            self.assembly.contents.warn(LISTED_EARLY);
        }
        let slabs = object.slabs();
        let modifiers = object.modifiers(self.assembly, SlicerRole::Modifier);
        for mut body in object.bodies {
            match (body.role, body.extruder) {
                (SlicerRole::Solid, extruder) => {
                    if body.is_painted || (body.weights.is_empty() && self.has_extruders) {
                        body.weights = self.weights(extruder.unwrap_or(1));
                    }
                    let slabs = if body.ignores_heights { &[][..] } else { &slabs };
                    self.add_solid(body, cutter.as_ref(), slabs.iter().chain(&modifiers).chain(shared))?;
                    continue;
                }
                (SlicerRole::Negative, _) => self.assembly.contents.warn("a slicer's negative parts are cut away"),
                (SlicerRole::Modifier | SlicerRole::SharedModifier, Some(_)) => {}
                _ => self.assembly.contents.warn("a slicer's modifiers and support markers are left out"),
            }
            self.assembly.add(&body.name, body.geometry, body.weights, body.listing.left_out())?;
        }
        Ok(())
    }

    fn add_solid<'o>(
        &mut self,
        body: PendingBody,
        cutter: Option<&Zone>,
        overrides: impl Iterator<Item = &'o Override>,
    ) -> Result<()> {
        let PendingBody { name, listing, mut geometry, weights, is_painted, .. } = body;
        let mut overrides = overrides.filter(|_| !is_painted && !listing.is_left_out).peekable();
        let solid = match &geometry {
            Geometry::Mesh(mesh) if cutter.is_some() || overrides.peek().is_some() => mesh.solid().ok(),
            _ => None,
        };
        let Some(solid) = solid else { return self.assembly.add(&name, geometry, weights, listing) };
        let cutter = cutter.filter(|cutter| cutter.meets(&solid));
        let mut overrides: Vec<&Override> = overrides.filter(|it| it.zone.meets(&solid)).collect();
        self.overrides_tried += overrides.len();
        if self.overrides_tried > MOST_OVERRIDES && !overrides.is_empty() {
            let excess = format!("past the first {MOST_OVERRIDES}, the extruders of modifiers and heights are ignored");
            self.assembly.contents.warn(excess);
            overrides.clear();
        }
        if let (Geometry::Mesh(mesh), true) = (&geometry, cutter.is_some() || !overrides.is_empty()) {
            self.assembly.repaired(&name, mesh)?;
        }

        // What is left of the solid, or of its share of one zone, by the cutter and by the overrides from `later` on.
        let portion = |zone: Option<&Zone>, later: usize| Portion {
            within: [Zone::Solid(solid.clone())].into_iter().chain(zone.cloned()).collect(),
            outside: cutter.into_iter().chain(overrides[later..].iter().map(|it| &it.zone)).cloned().collect(),
        };
        if cutter.is_some() {
            geometry = portion(None, overrides.len()).into_geometry();
        }
        let mut portions = Vec::new();
        for (index, it) in overrides.iter().enumerate() {
            let portion = Some(portion(Some(&it.zone), index + 1)).filter(Portion::has_volume);
            portions.extend(portion.map(|portion| (portion, self.weights(it.extruder))));
        }
        if let Some(rest) = (!portions.is_empty()).then(|| portion(None, 0)).filter(Portion::has_volume) {
            portions.insert(0, (rest, weights.clone()));
        }
        if portions.iter().all(|(_, own)| *own == portions[0].1) {
            return self.assembly.add(&name, geometry, portions.pop().map_or(weights, |it| it.1), listing);
        }
        self.assembly.add(&name, geometry, weights, listing.left_out())?;
        portions.into_iter().try_for_each(|(portion, weights)| {
            let name = weights.first().map_or(name.clone(), |(material, _)| format!("{name}, {material}"));
            self.assembly.add(&name, portion.into_geometry(), weights, listing.added())
        })
    }
}
