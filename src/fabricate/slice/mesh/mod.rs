//! A closed, oriented, manifold mesh for each body.

mod cube;
mod decimate;
pub(crate) mod imported;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use rayon::prelude::*;

use super::bodies::BodyLabel;
use super::boundary::{BoundaryInput, BoundarySlab, Crossing, Key, PointBlock, SamplingGrid, undo_false_corners};
use super::{Bodies, Up};
use crate::base::error::{Error, Result};
use crate::field::Vec3;
use crate::part::Part;
use crate::sample::point_sampler::PointSampler;

pub(crate) const MAX_TRIANGLES: usize = 16_000_000;
const MAX_LAYER_POINTS: f64 = 8_388_608.0;
const MAX_POINTS: f64 = 8_589_934_592.0;

/// In the machine's axes.
pub(crate) struct BodyMesh {
    pub label: BodyLabel,
    pub positions: Vec<[f32; 3]>,
    pub colors: Vec<[u8; 3]>,
    /// Anticlockwise from outside.
    pub triangles: Vec<[u32; 3]>,
    pub volume: f64,
}

#[derive(Clone, Copy)]
struct Vertex {
    key: Key,
    /// In steps of the grid.
    at: Vec3,
    color: [u8; 3],
    bulge: [f32; 3],
}

/// Some of a body's surface.
#[derive(Default)]
struct PartialMesh {
    vertices: Vec<Vertex>,
    triangles: Vec<[u32; 3]>,
    /// How far each triangle may be from the surface that was first found.
    errors: Vec<f32>,
    /// The vertices that later triangles may share.
    numbers: HashMap<Key, u32>,
}

impl PartialMesh {
    fn number(&mut self, vertex: Vertex) -> u32 {
        *self.numbers.entry(vertex.key).or_insert_with(|| {
            self.vertices.push(vertex);
            self.vertices.len() as u32 - 1
        })
    }

    fn add(&mut self, corners: [&Crossing; 3]) {
        let triangle =
            corners.map(|&Crossing { key, at, color, bulge, .. }| self.number(Vertex { key, at, color, bulge }));
        self.triangles.push(triangle);
        self.errors.push(0.0);
    }

    fn join(&mut self, other: Self) {
        let numbers: Vec<u32> = other.vertices.into_iter().map(|vertex| self.number(vertex)).collect();
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|old| numbers[old as usize])));
        self.errors.extend(other.errors);
    }
}

/// Works up through the part, a slab at a time.
pub(crate) struct Mesher {
    part: Arc<Part>,
    bodies: Arc<Bodies>,
    sampler: PointSampler,
    slab: BoundarySlab,
    keeps_colors: bool,
    partials: BTreeMap<BodyLabel, PartialMesh>,
}

impl Mesher {
    pub fn new(part: Arc<Part>, bodies: Arc<Bodies>, up: Up, step: f64, keeps_colors: bool) -> Result<Self> {
        let mut grid = SamplingGrid::new(&part, up, step, MAX_LAYER_POINTS)?;
        if grid.size.iter().map(|&count| count as f64).product::<f64>() > MAX_POINTS {
            return Err(Error::too_large(format!(
                "the resolution is too fine: the limit is {MAX_POINTS} cells for a mesh"
            )));
        }
        // Readers hold coordinates as `f32`, and join the vertices that are then equal.
        grid.clearance = grid.clearance.max(8.0 * f64::from(f32::EPSILON) * part.bounds.magnitude() / step);
        if grid.clearance > 0.25 {
            return Err(Error::too_large(
                "the part is too far from the origin for a mesh file to hold it at this resolution: move it nearer",
            ));
        }
        let sampler = PointSampler::new(&part, step, |region| region.fractions.clone());
        Ok(Self { part, bodies, sampler, slab: BoundarySlab::new(grid), keeps_colors, partials: BTreeMap::new() })
    }

    /// The planes done, and the number in all.
    pub fn progress(&self) -> (usize, usize) {
        (self.slab.planes_done(), self.slab.grid.size[2])
    }

    /// Does a little more, and at last gives the meshes.
    pub fn advance(&mut self) -> Result<Option<Vec<BodyMesh>>> {
        if !self.slab.advance(BoundaryInput { part: &self.part, bodies: &self.bodies, sampler: &self.sampler })? {
            let partials: Vec<(BodyLabel, PartialMesh)> = std::mem::take(&mut self.partials).into_iter().collect();
            return Ok(Some(partials.into_par_iter().map(|(label, partial)| self.finished(label, partial)).collect()));
        }
        let made: Vec<BTreeMap<BodyLabel, PartialMesh>> =
            self.slab.blocks.par_iter().map(|it| self.partials_of(it)).collect();
        for (label, partial) in made.into_iter().flatten() {
            self.partials.entry(label).or_default().join(partial);
        }
        let top = self.slab.grid.key([0, 0, self.slab.planes_done() - 1], 0);
        self.partials.values_mut().for_each(|partial| partial.numbers.retain(|&key, _| key >= top && key % 8 < 6));
        if self.partials.values().map(|partial| partial.triangles.len()).sum::<usize>() > MAX_TRIANGLES {
            return Err(too_many_triangles());
        }
        Ok(None)
    }

    fn partials_of(&self, (block, sampler): &(PointBlock, PointSampler)) -> BTreeMap<BodyLabel, PartialMesh> {
        let [width, depth, _] = self.slab.grid.size;
        let mut partials = BTreeMap::new();
        let tops = block.points().filter(|&[x, y, z]| x + 1 < width && y + 1 < depth && z > 0);
        tops.for_each(|[x, y, z]| cube::triangulate(&self.slab, [x, y, z - 1], &mut partials));
        let vertices = partials.values_mut().flat_map(|partial| &mut partial.vertices).map(|it| (&mut it.at, it.bulge));
        undo_false_corners(
            BoundaryInput { part: &self.part, bodies: &self.bodies, sampler },
            &self.slab.grid,
            vertices,
        );
        partials.values_mut().for_each(|partial| decimate::decimate(partial, self.keeps_colors));
        partials
    }

    fn finished(&self, label: BodyLabel, mut partial: PartialMesh) -> BodyMesh {
        decimate::decimate(&mut partial, self.keeps_colors);
        let PartialMesh { vertices, triangles, .. } = partial;
        // By the divergence theorem, the volume is Σ a · (b × c) / 6 over the triangles.
        let cone = |triangle: &[u32; 3]| {
            let [a, b, c] = triangle.map(|vertex| vertices[vertex as usize].at);
            a.dot(&b.cross(&c)) / 6.0
        };
        BodyMesh {
            label,
            positions: vertices.iter().map(|vertex| self.slab.grid.on_machine(vertex.at).cast().into()).collect(),
            colors: vertices.iter().map(|vertex| vertex.color).collect(),
            volume: triangles.iter().map(cone).sum::<f64>() * self.slab.grid.step.powi(3),
            triangles,
        }
    }
}

pub(crate) fn too_many_triangles() -> Error {
    Error::too_large(format!("the resolution is too fine: the limit is {MAX_TRIANGLES} triangles"))
}
