//! Samples a part on a grid, as runs of voxels that are alike.

use std::sync::Arc;

use rayon::prelude::*;

use crate::field::{Aabb, Batch, Node, Tape, Vec3};
use crate::part::Part;

/// Voxels along the side of a block.
const SIDE: i32 = 16;
/// Blocks are halved until there are this many that the part may reach, so a sparse part gets finer voxels.
const BLOCKS: usize = 512;
const MAX_HALVINGS: usize = 48;

/// Voxels in a row that have the same region and the same components present.
#[derive(Clone)]
pub(super) struct VoxelRun {
    /// z, then y.
    pub row: [i32; 2],
    pub start: i32,
    pub end: i32,
    pub region: usize,
    /// For each of the region's components, its fractions summed along the run.
    pub amounts: Vec<f32>,
}

impl VoxelRun {
    pub fn is_like(&self, other: &Self) -> bool {
        self.region == other.region && self.amounts.iter().zip(&other.amounts).all(|(a, b)| (*a > 0.0) == (*b > 0.0))
    }
}

struct OccupiedBlock {
    place: [i32; 3],
    regions: Vec<usize>,
    /// For each region in turn, its level and then its fractions.
    tape: Arc<Tape>,
}

pub(super) struct SparseGrid<'a> {
    part: &'a Part,
    pub voxel: Vec3,
    blocks: Vec<OccupiedBlock>,
}

impl<'a> SparseGrid<'a> {
    pub fn of(part: &'a Part) -> Self {
        let outputs = part.regions.iter().flat_map(|region| {
            let fractions = region.volume_fractions.as_ref().unwrap_or(&region.fractions);
            [region.shape.level].into_iter().chain(fractions.iter().copied())
        });
        let tape = part.graph.tape(&outputs.collect::<Vec<Node>>()).into();
        let whole = OccupiedBlock { place: [0; 3], regions: (0..part.regions.len()).collect(), tape };
        let mut grid = Self { part, voxel: part.bounds.size() / f64::from(SIDE), blocks: vec![whole] };
        for _ in 0..MAX_HALVINGS {
            if !(1..BLOCKS).contains(&grid.blocks.len()) {
                break;
            }
            let axis = grid.voxel.imax();
            grid.voxel[axis] /= 2.0;
            grid.blocks = grid
                .blocks
                .par_iter()
                .flat_map_iter(|block| [0, 1].map(|side| grid.half(block, axis, side)))
                .flatten()
                .collect();
        }
        grid
    }

    /// Coordinates are in voxels from the part's low corner.
    pub fn point(&self, place: [f64; 3]) -> Vec3 {
        self.part.bounds.min + self.voxel.component_mul(&Vec3::from(place))
    }

    /// Where each region's outputs start.
    fn starts(&self, regions: &[usize]) -> Vec<usize> {
        let counts = regions.iter().map(|&region| 1 + self.part.regions[region].components.len());
        [0].into_iter().chain(counts.scan(0, |sum, count| Some(*sum + count).inspect(|next| *sum = *next))).collect()
    }

    fn half(&self, block: &OccupiedBlock, axis: usize, side: i32) -> Option<OccupiedBlock> {
        let mut place = block.place;
        place[axis] = 2 * place[axis] + side;
        let [min, max] = [0, 1].map(|end| self.point(place.map(|index| f64::from((index + end) * SIDE))));
        let enclosure = block.tape.over(&Aabb { min, max });
        let starts = self.starts(&block.regions);
        let level = |index: &usize| enclosure.output(starts[*index]);
        let covering = (0..block.regions.len()).rfind(|index| level(index).hi < 0.0).unwrap_or(0);
        let kept: Vec<usize> = (covering..block.regions.len()).filter(|index| level(index).lo < 0.0).collect();
        let tape = enclosure.shortened(kept.iter().flat_map(|&index| starts[index]..starts[index + 1])).into();
        (!kept.is_empty()).then(|| OccupiedBlock {
            place,
            regions: kept.iter().map(|&index| block.regions[index]).collect(),
            tape,
        })
    }

    /// The runs, in order of row and start. With `is_jittered`, each row is sampled at a random offset within its voxels,
    /// which makes volumes unbiased.
    pub fn runs(&self, is_jittered: bool) -> Vec<VoxelRun> {
        let sample = |batch: &mut Batch, (seed, block)| {
            self.sample(block, is_jittered.then(|| fastrand::Rng::with_seed(seed as u64)), batch)
        };
        let mut runs: Vec<VoxelRun> =
            self.blocks.par_iter().enumerate().map_init(Batch::default, sample).flatten_iter().collect();
        runs.sort_unstable_by_key(|run| (run.row, run.start));
        runs
    }

    fn sample(&self, block: &OccupiedBlock, mut random: Option<fastrand::Rng>, batch: &mut Batch) -> Vec<VoxelRun> {
        let corner = block.place.map(|index| index * SIDE);
        let voxel =
            |index: i32| [corner[0] + index % SIDE, corner[1] + index / SIDE % SIDE, corner[2] + index / SIDE / SIDE];
        let mut points = Vec::with_capacity(SIDE.pow(3) as usize);
        for row in 0..SIDE * SIDE {
            let offsets = OFFSETS.map(|offset| random.as_mut().map_or(offset, fastrand::Rng::f64));
            let first = self.point([0, 1, 2].map(|axis| f64::from(voxel(row * SIDE)[axis]) + offsets[axis]));
            points.extend((0..SIDE).map(|column| first + Vec3::x() * self.voxel.x * f64::from(column)));
        }
        let starts = self.starts(&block.regions);
        let mut runs = Vec::<VoxelRun>::new();
        batch.points(&block.tape, &points, |range, values| {
            let outputs: Vec<&[f32]> = (0..starts[block.regions.len()]).map(|output| values.output(output)).collect();
            for (at, index) in range.enumerate() {
                let Some(owner) = (0..block.regions.len()).rfind(|&owner| outputs[starts[owner]][at] <= 0.0) else {
                    continue;
                };
                let region = block.regions[owner];
                let [x, y, z] = voxel(index as i32);
                let fractions = outputs[starts[owner] + 1..starts[owner + 1]].iter().map(|output| output[at].max(0.0));
                let continues = |run: &&mut VoxelRun| {
                    (run.end, run.row, run.region) == (x, [z, y], region)
                        && run
                            .amounts
                            .iter()
                            .zip(fractions.clone())
                            .all(|(sum, fraction)| (*sum > 0.0) == (fraction > 0.0))
                };
                match runs.last_mut().filter(continues) {
                    Some(run) => {
                        run.end += 1;
                        run.amounts.iter_mut().zip(fractions).for_each(|(sum, fraction)| *sum += fraction);
                    }
                    None => {
                        runs.push(VoxelRun { row: [z, y], start: x, end: x + 1, region, amounts: fractions.collect() })
                    }
                }
            }
        });
        runs
    }
}

/// Where a voxel is sampled: near its middle, but on no plane that a design is likely to have.
pub(super) const OFFSETS: [f64; 3] = [0.4871, 0.5213, 0.4937];
