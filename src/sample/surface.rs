//! Triangles for drawing a region, by dual contouring (Ju and others, 2002), which keeps sharp edges.
//!
//! The grid is cut into blocks that are meshed on their own, each with a tape shortened to it.

use std::collections::HashMap;
use std::ops::Range;

use nalgebra::Matrix3;
use rayon::prelude::*;

use super::feature_size::FeatureSize;
use super::shade::{self, Rgb};
use crate::field::{Aabb, Batch, Graph, Node, Tape, Vec3};
use crate::part::{Part, Region};

const BLOCK: usize = 16;
const CELLS_PER_AXIS: Range<f64> = 12.0..400.0;
/// How many samples the whole part gets for finding the regions that are too fine to mesh.
const FEATURE_SIZE_SAMPLES: usize = 320_000;
const BISECTIONS: usize = 12;
/// The cosine of the angle beyond which two faces meet in a crease.
const CREASE: f64 = 0.82;
/// The outputs of a region's tape: its level, the gradient of that, and then its fractions.
const GRADIENT: Range<usize> = 1..4;

type Index = [usize; 3];

#[derive(Default)]
pub(crate) struct Surface {
    /// Measured from the centre of the part's bounds, so that `f32` is enough.
    pub positions: Vec<[f32; 3]>,
    pub normals: Vec<[f32; 3]>,
    pub colors: Vec<[u8; 4]>,
    /// Counter-clockwise from outside.
    pub triangles: Vec<[u32; 3]>,
}

impl Surface {
    pub(super) fn joined(mut self, other: Self) -> Self {
        let first = self.positions.len() as u32;
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|vertex| vertex + first)));
        self.positions.extend(other.positions);
        self.normals.extend(other.normals);
        self.colors.extend(other.colors);
        self
    }
}

/// Negative where a region holds, less its `voids`.
pub(super) fn visible(graph: &mut Graph, region: &Region) -> Node {
    let Some(voids) = region.voids else { return region.owned };
    let outside_voids = graph.neg(voids);
    graph.max(region.owned, outside_voids)
}

/// How many cells a region has along each axis, on a grid of about `detail`³ over the part. `None` if it is empty.
fn cells_across(part: &Part, region: &Region, detail: usize) -> Option<Vec3> {
    let cell = part.bounds.size().map(|side| side.max(part.size() / 20.0)).product().cbrt() / detail as f64;
    let size = Some(region.bounds.size()).filter(|size| size.min() > 0.0)?;
    Some(size.map(|side| (side / cell).clamp(CELLS_PER_AXIS.start, CELLS_PER_AXIS.end).ceil()))
}

/// For each region, its feature size if it is too fine for a mesh of this detail.
pub(crate) fn feature_sizes(part: &Part, detail: usize) -> Vec<Option<FeatureSize>> {
    let budget = (FEATURE_SIZE_SAMPLES / part.regions.len()).min(FEATURE_SIZE_SAMPLES / 8);
    let mut graph = part.graph.clone();
    let levels: Vec<Node> = part.regions.iter().map(|region| visible(&mut graph, region)).collect();
    let feature_size = |(region, &level): (&Region, &Node)| {
        let cell = region.bounds.size().component_div(&cells_across(part, region, detail).filter(|_| budget > 1000)?);
        FeatureSize::if_too_fine(&graph.tape(&[level]), &region.bounds, cell, budget)
    };
    part.regions.par_iter().zip(&levels).map(feature_size).collect()
}

/// The surface of what each region holds, or nothing for one that is not wanted.
pub(crate) fn of_regions(part: &Part, detail: usize, is_wanted: impl Fn(usize) -> bool) -> Vec<Surface> {
    let mut graph = part.graph.clone();
    let mesher = |(index, region)| {
        let across = cells_across(part, region, detail).filter(|_| is_wanted(index))?;
        Some(DualContourer::new(part, &mut graph, region, across))
    };
    let meshers: Vec<Option<DualContourer>> = part.regions.iter().enumerate().map(mesher).collect();
    let mesh = |mesher: &DualContourer| mesher.mesh(&mesher.tape, [1; 3], mesher.counts);
    meshers.par_iter().map(|mesher| mesher.as_ref().map(mesh).unwrap_or_default()).collect()
}

struct DualContourer {
    tape: Tape,
    palette: Vec<Rgb>,
    origin: Vec3,
    step: Vec3,
    /// Cells along each axis.
    counts: Index,
    centre: Vec3,
}

/// Where the surface cuts the grid edge that runs from `start` along `axis`.
struct Crossing {
    start: Index,
    axis: usize,
    starts_inside: bool,
    point: Vec3,
    normal: Vec3,
}

impl Crossing {
    /// The four cells around the edge, counter-clockwise about it. Those off the grid wrap around.
    fn cells(&self) -> [Index; 4] {
        [[1, 1], [0, 1], [0, 0], [1, 0]].map(|back| {
            let mut cell = self.start;
            for (turn, back) in [1, 2].into_iter().zip(back) {
                let axis = (self.axis + turn) % 3;
                cell[axis] = cell[axis].wrapping_sub(back);
            }
            cell
        })
    }
}

impl DualContourer {
    fn new(part: &Part, graph: &mut Graph, region: &Region, across: Vec3) -> Self {
        let step = region.bounds.size().component_div(&across);
        let level = visible(graph, region);
        let gradient = [0, 1, 2].map(|axis| graph.derivative(level, axis));
        let outputs: Vec<Node> = [level].into_iter().chain(gradient).chain(region.fractions.iter().copied()).collect();
        Self {
            tape: graph.tape(&outputs),
            palette: shade::palette(part, region),
            // Uneven margins keep grid points off the faces and the diagonals that designs tend to have.
            origin: region.bounds.min - step.component_mul(&Vec3::new(1.4871, 1.5213, 1.4619)),
            step,
            counts: across.map(|count| count as usize + 3).into(),
            centre: part.bounds.centre(),
        }
    }

    fn point(&self, index: Index) -> Vec3 {
        self.origin + self.step.component_mul(&Vec3::from(index.map(|steps| steps as f64)))
    }

    /// The faces for the grid edges that start from `low` up to, but not at, `high`.
    fn mesh(&self, tape: &Tape, low: Index, high: Index) -> Surface {
        let reach = Aabb { min: self.point(low.map(|index| index - 1)), max: self.point(high) };
        let enclosure = tape.over(&reach.grown(self.step.max()));
        if enclosure.output(0).lo >= 0.0 || enclosure.output(0).hi < 0.0 {
            return Surface::default();
        }
        let fractions = GRADIENT.end..GRADIENT.end + self.palette.len();
        let axis = (0..3).max_by_key(|&axis| high[axis] - low[axis]).unwrap_or(0);
        if high[axis] - low[axis] <= BLOCK {
            let mut batch = Batch::default();
            let tapes = [enclosure.shortened([0]), enclosure.shortened(GRADIENT)];
            let crossings = self.crossings(&tapes, low.map(|index| index - 1), high, &mut batch);
            let is_own =
                |crossing: &Crossing| (0..3).all(|axis| (low[axis]..high[axis]).contains(&crossing.start[axis]));
            return self.faces(&crossings, is_own, &enclosure.shortened(fractions), &mut batch);
        }
        let tape = enclosure.shortened(0..fractions.end);
        let mut first_high = high;
        let mut second_low = low;
        first_high[axis] = low[axis] + ((high[axis] - low[axis]) / 2).next_multiple_of(BLOCK);
        second_low[axis] = first_high[axis];
        let (first, second) = rayon::join(|| self.mesh(&tape, low, first_high), || self.mesh(&tape, second_low, high));
        first.joined(second)
    }

    /// Every crossing between the grid points from `low` to `high`, both included.
    fn crossings(&self, [level, gradient]: &[Tape; 2], low: Index, high: Index, batch: &mut Batch) -> Vec<Crossing> {
        let mut are_inside = |points: &[Vec3]| {
            let mut inside = Vec::with_capacity(points.len());
            batch.points(level, points, |_, values| inside.extend(values.output(0).iter().map(|&level| level < 0.0)));
            inside
        };
        let [across, deep, tall] = [0, 1, 2].map(|axis| high[axis] - low[axis] + 1);
        let index =
            |flat: usize| [low[0] + flat % across, low[1] + flat / across % deep, low[2] + flat / (across * deep)];
        let inside = are_inside(&(0..across * deep * tall).map(|flat| self.point(index(flat))).collect::<Vec<_>>());

        let mut crossings = Vec::new();
        for (flat, &starts_inside) in inside.iter().enumerate() {
            for (axis, stride) in [1, across, across * deep].into_iter().enumerate() {
                if inside.get(flat + stride) == Some(&!starts_inside) && index(flat)[axis] < high[axis] {
                    let normal = Vec3::ith(axis, if starts_inside { 1.0 } else { -1.0 });
                    let point = self.point(index(flat)) + Vec3::ith(axis, self.step[axis] / 2.0);
                    crossings.push(Crossing { start: index(flat), axis, starts_inside, point, normal });
                }
            }
        }
        let points = |crossings: &[Crossing]| crossings.iter().map(|crossing| crossing.point).collect::<Vec<_>>();
        for halving in 0..BISECTIONS {
            let inside = are_inside(&points(&crossings));
            for (crossing, is_inside) in crossings.iter_mut().zip(inside) {
                let stride = self.step[crossing.axis] / f64::from(4 << halving);
                crossing.point[crossing.axis] += if is_inside == crossing.starts_inside { stride } else { -stride };
            }
        }
        batch.points(gradient, &points(&crossings), |range, values| {
            for (offset, crossing) in crossings[range].iter_mut().enumerate() {
                let normal = Vec3::from_fn(|axis, _| values.output(axis)[offset].into()).normalize();
                // At a jump the gradient says nothing, and the edge's own direction stays.
                if normal.dot(&crossing.normal) > 0.0 {
                    crossing.normal = normal;
                }
            }
        });
        crossings
    }

    fn faces(
        &self,
        crossings: &[Crossing],
        is_own: impl Fn(&Crossing) -> bool,
        fractions: &Tape,
        batch: &mut Batch,
    ) -> Surface {
        let mut around: HashMap<Index, Vec<&Crossing>> = HashMap::new();
        for crossing in crossings {
            crossing.cells().into_iter().for_each(|cell| around.entry(cell).or_default().push(crossing));
        }
        let mut surface = Surface::default();
        let mut vertices: HashMap<Index, (Vec3, Vec<u32>)> = HashMap::new();
        let mut just_inside = Vec::new();
        for crossing in crossings.iter().filter(|crossing| is_own(crossing)) {
            let mut quad = crossing.cells().map(|cell| {
                let (position, known) =
                    vertices.entry(cell).or_insert_with(|| (self.vertex(cell, &around[&cell]), Vec::new()));
                let alike =
                    around[&cell].iter().map(|other| other.normal).filter(|other| other.dot(&crossing.normal) > CREASE);
                let normal: [f32; 3] = alike.sum::<Vec3>().normalize().cast().into();
                known.iter().copied().find(|&vertex| surface.normals[vertex as usize] == normal).unwrap_or_else(|| {
                    known.push(surface.positions.len() as u32);
                    surface.positions.push((*position - self.centre).cast().into());
                    surface.normals.push(normal);
                    just_inside.push(position.lerp(&crossing.point, 0.02) - crossing.normal * 0.02 * self.step.min());
                    surface.positions.len() as u32 - 1
                })
            });
            if !crossing.starts_inside {
                quad.reverse();
            }
            surface.triangles.extend([[quad[0], quad[1], quad[2]], [quad[0], quad[2], quad[3]]]);
        }
        batch.points(fractions, &just_inside, |range, values| {
            let shares =
                |offset: usize| self.palette.iter().enumerate().map(move |(output, color)| (output, offset, *color));
            let color = |offset| {
                shade::mixed(shares(offset).map(|(output, offset, color)| (values.output(output)[offset], color)))
            };
            surface.colors.extend((0..range.len()).map(color));
        });
        surface
    }

    /// The point x that minimises Σ(nᵢ · (x − pᵢ))² + 0.02 |x − mean|² over a cell's crossings p and normals n.
    ///
    /// The sum is the quadratic error function of Ju and others (2002). The small pull to the crossings' mean makes x
    /// unique where the surface is flat.
    fn vertex(&self, cell: Index, crossings: &[&Crossing]) -> Vec3 {
        let mean = crossings.iter().map(|crossing| crossing.point).sum::<Vec3>() / crossings.len() as f64;
        let mut matrix = Matrix3::identity() * 0.02;
        let mut pull = Vec3::zeros();
        for Crossing { point, normal, .. } in crossings {
            matrix += normal * normal.transpose();
            pull += normal * normal.dot(&(point - mean));
        }
        let best = mean + matrix.try_inverse().map_or(Vec3::zeros(), |inverse| inverse * pull);
        best.sup(&(self.point(cell) - self.step * 0.5)).inf(&(self.point(cell) + self.step * 1.5))
    }
}
