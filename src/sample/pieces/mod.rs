//! The connected pieces of a part, and the connected cells of each material in them
//! (Kumar and Dutta, 1997, section 4.1).
//!
//! The part is sampled on a grid. Neighbouring voxels of the same region and components form a *cluster*. Two clusters
//! touch only if the way from one to the other has no gap, however narrow.

mod grid;

use std::collections::{BTreeMap, BTreeSet};

use grid::{OFFSETS, SparseGrid, VoxelRun};
use rayon::prelude::*;

use super::volume::RegionVolume;
use crate::field::{Node, Tape, Vec3};
use crate::geometry::DisjointSets;
use crate::part::Part;

/// Fewer voxels than this are taken for the tip of a wedge, which the grid has cut off.
const LEAST_VOXELS: f64 = 12.0;
/// The counts are in doubt if more than this share of a material is in groups below `LEAST_VOXELS`.
const MOST_IN_SPECKS: f64 = 0.002;
/// They are also in doubt if the grid gets a region's volume wrong by more than this share.
const MOST_VOLUME_ERROR: f64 = 0.25;
const CONTACT_TRIALS: usize = 48;
/// A gap narrower than this share of the part's size is rounding.
const NARROWEST_GAP: f64 = 1e-6;

pub(crate) struct Pieces {
    /// The largest first.
    pub pieces: Vec<Piece>,
    /// The longest side of a voxel.
    pub resolution: f64,
    /// Whether the grid is fine enough for the counts to be trusted.
    pub are_resolved: bool,
}

#[derive(Default)]
pub(crate) struct Piece {
    pub volume: f64,
    /// By material, the volume that it has in each of its cells, the largest first.
    pub cells: BTreeMap<usize, Vec<f64>>,
}

/// The indices of the sorted runs that overlap the columns `start..end` of a row.
fn overlapping(runs: &[VoxelRun], row: [i32; 2], start: i32, end: i32) -> impl Iterator<Item = usize> {
    let first = runs.partition_point(|run| (run.row, run.end) <= (row, start));
    (first..runs.len()).take_while(move |&index| runs[index].row == row && runs[index].start < end)
}

/// Joins the clusters that touch into pieces, and those that touch and share a material into cells. A cluster's volume is
/// its share of its region's samples, times that region's volume in `volumes`.
pub(crate) fn find(part: &Part, volumes: &[RegionVolume]) -> Pieces {
    let grid = SparseGrid::of(part);
    let runs = grid.runs(false);
    let (cluster_of, cluster_count, contacts) = clusters(part, &grid, &runs);
    let mut examples = vec![0; cluster_count];
    cluster_of.iter().enumerate().for_each(|(run, &cluster)| examples[cluster as usize] = run);
    let region_of = |cluster: usize| runs[examples[cluster]].region;

    // For each cluster its voxels, and then the amount of each component.
    let mut totals: Vec<Vec<f64>> = examples.iter().map(|&run| vec![0.0; 1 + runs[run].amounts.len()]).collect();
    let add = |totals: &mut [Vec<f64>], cluster: u32, run: &VoxelRun| {
        let amounts = [(run.end - run.start) as f32].into_iter().chain(run.amounts.iter().copied());
        totals[cluster as usize].iter_mut().zip(amounts).for_each(|(total, amount)| *total += f64::from(amount));
    };
    runs.iter().zip(&cluster_of).for_each(|(run, &cluster)| add(&mut totals, cluster, run));
    let voxels: Vec<f64> = totals.iter().map(|total| total[0]).collect();
    // If some region has several clusters, their shares are measured again on jittered rows, which are unbiased. A trace
    // of the first count is kept, so that a cluster which those rows miss still has a volume.
    if (0..cluster_count).map(region_of).collect::<BTreeSet<_>>().len() < cluster_count {
        totals.iter_mut().flatten().for_each(|total| *total *= 1e-6);
        for jittered in grid.runs(true) {
            let rows =
                [0, -1, 1].into_iter().flat_map(|z| [0, -1, 1].map(|y| [jittered.row[0] + z, jittered.row[1] + y]));
            let mut near = rows.flat_map(|row| overlapping(&runs, row, jittered.start - 1, jittered.end + 1));
            near.find(|&run| runs[run].is_like(&jittered))
                .into_iter()
                .for_each(|run| add(&mut totals, cluster_of[run], &jittered));
        }
    }

    // Each region's volumes are known more accurately from `volume.rs`, so the grid is used only to divide them between
    // clusters.
    let mut sums: Vec<Vec<f64>> = part.regions.iter().map(|region| vec![0.0; 1 + region.components.len()]).collect();
    for (cluster, total) in totals.iter().enumerate() {
        sums[region_of(cluster)].iter_mut().zip(total).for_each(|(sum, amount)| *sum += amount);
    }
    let voxel_volume = grid.voxel.product();
    let mut are_resolved = sums
        .iter()
        .zip(volumes)
        .all(|(sum, known)| (sum[0] * voxel_volume - known.whole).abs() <= MOST_VOLUME_ERROR * known.whole);
    let volume = |cluster: usize, column: usize| {
        let known = &volumes[region_of(cluster)];
        let sum = &sums[region_of(cluster)];
        let whole = known
            .components
            .as_ref()
            .filter(|_| column > 0)
            .map_or(known.whole * sum[column] / sum[0], |all| all[column - 1]);
        whole * totals[cluster][column] / sum[column]
    };

    // The connected groups of the clusters that pass a test, without those too small to trust.
    let mut connected = |has: &dyn Fn(usize) -> bool| -> Vec<Vec<usize>> {
        let mut groups = DisjointSets::new(cluster_count);
        contacts
            .iter()
            .filter(|pair| pair.iter().all(|&cluster| has(cluster as usize)))
            .for_each(|&[a, b]| groups.join(a, b));
        let (group_of, count) = groups.numbered();
        let mut members = vec![Vec::new(); count];
        (0..cluster_count)
            .filter(|&cluster| has(cluster))
            .for_each(|cluster| members[group_of[cluster] as usize].push(cluster));
        let size = |group: &Vec<usize>| group.iter().map(|&cluster| voxels[cluster]).sum::<f64>();
        let all: f64 = members.iter().map(size).sum();
        members.retain(|group| size(group) >= LEAST_VOXELS);
        are_resolved &= members.iter().map(size).sum::<f64>() >= (1.0 - MOST_IN_SPECKS) * all;
        members
    };
    let column_of = |cluster: usize, material: usize| {
        let index = part.regions[region_of(cluster)].components.iter().position(|&component| component == material)?;
        (totals[cluster][1 + index] > 0.0).then_some(1 + index)
    };
    let is_solid = |cluster: usize| {
        let components = &part.regions[region_of(cluster)].components;
        column_of(cluster, part.void()).is_none()
            || components.iter().any(|&it| it != part.void() && column_of(cluster, it).is_some())
    };
    let mut pieces = Vec::new();
    let mut piece_of = vec![0; cluster_count];
    for group in connected(&is_solid) {
        group.iter().for_each(|&cluster| piece_of[cluster] = pieces.len());
        pieces.push(Piece { volume: group.iter().map(|&cluster| volume(cluster, 0)).sum(), ..Piece::default() });
    }
    for material in 0..part.materials.len() {
        for cell in connected(&|cluster| column_of(cluster, material).is_some()) {
            let amount = cell.iter().filter_map(|&cluster| Some(volume(cluster, column_of(cluster, material)?))).sum();
            let cells = pieces[piece_of[cell[0]]].cells.entry(material).or_default();
            cells.push(amount);
        }
    }
    pieces.iter_mut().flat_map(|piece| piece.cells.values_mut()).for_each(|cells| cells.sort_by(|a, b| b.total_cmp(a)));
    pieces.sort_by(|a, b| b.volume.total_cmp(&a.volume));
    Pieces { pieces, resolution: grid.voxel.max(), are_resolved }
}

/// Each run's cluster, how many clusters there are, and the pairs that touch.
fn clusters(part: &Part, grid: &SparseGrid, runs: &[VoxelRun]) -> (Vec<u32>, usize, Vec<[u32; 2]>) {
    let mut groups = DisjointSets::new(runs.len());
    let mut borders = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        for [z, y] in [[0, 0], [0, 1], [1, -1], [1, 0], [1, 1]] {
            for other in overlapping(runs, [run.row[0] + z, run.row[1] + y], run.start - 1, run.end + 1)
                .filter(|&other| other > index)
            {
                let shares_a_face = z + y.abs() == 0
                    || (z + y.abs() == 1 && runs[other].start < run.end && run.start < runs[other].end);
                if run.is_like(&runs[other]) {
                    groups.join(index as u32, other as u32);
                } else if shares_a_face {
                    borders.push([index, other]);
                }
            }
        }
    }
    let (cluster_of, count) = groups.numbered();
    let mut by_clusters: BTreeMap<[u32; 2], Vec<[usize; 2]>> = BTreeMap::new();
    borders.into_iter().for_each(|pair| by_clusters.entry(pair.map(|run| cluster_of[run])).or_default().push(pair));
    let touches = |borders: &[[usize; 2]]| {
        let [first, second] = borders[0].map(|run| runs[run].region);
        let between = part.regions[first]
            .bounds
            .grown(grid.voxel.max())
            .intersection(&part.regions[second].bounds.grown(grid.voxel.max()));
        let near = part.regions.iter().filter(|region| !region.bounds.intersection(&between).is_empty());
        let levels: Vec<Node> =
            [&part.regions[first]].into_iter().chain(near).map(|region| region.shape.level).collect();
        let levels = part.graph.tape(&levels);
        let mut random = fastrand::Rng::with_seed(0);
        (0..CONTACT_TRIALS).any(|trial| {
            let [a, b] = borders[trial * borders.len() / CONTACT_TRIALS].map(|run| &runs[run]);
            let columns = if a.row == b.row {
                [a.end - 1, b.start]
            } else {
                [random.i32(a.start.max(b.start)..a.end.min(b.end)); 2]
            };
            let ends = [(a, columns[0]), (b, columns[1])].map(|(run, x)| {
                grid.point([
                    f64::from(x) + OFFSETS[0],
                    f64::from(run.row[1]) + OFFSETS[1],
                    f64::from(run.row[0]) + OFFSETS[2],
                ])
            });
            is_unbroken(&levels, ends, NARROWEST_GAP * part.size().max(part.bounds.magnitude()))
        })
    };
    let by_clusters: Vec<_> = by_clusters.into_iter().collect();
    (
        cluster_of,
        count,
        by_clusters.into_par_iter().filter(|(_, borders)| touches(borders)).map(|(pair, _)| pair).collect(),
    )
}

/// Bisects for where a segment leaves the shape of the first level. False if it passes through empty space there.
fn is_unbroken(levels: &Tape, [mut inside, mut beyond]: [Vec3; 2], narrowest: f64) -> bool {
    while (beyond - inside).norm() > narrowest {
        let middle = (inside + beyond) / 2.0;
        match levels.at(middle).iter().position(|&level| level <= 0.0) {
            None => return false,
            Some(0) => inside = middle,
            Some(_) => beyond = middle,
        }
    }
    true
}
