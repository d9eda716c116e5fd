//! The connected pieces of a part, and the connected cells of each material in them (Kumar and
//! Dutta, 1997, section 4.1).
//!
//! The part is sampled on a grid. Neighbouring voxels that are alike form a *patch*. Two patches
//! touch only if the way from one to the other has no gap, however narrow.

mod grid;

use std::collections::{BTreeMap, BTreeSet};

use grid::{Grid, OFFSETS, Run};
use rayon::prelude::*;

use super::volume::RegionVolume;
use crate::field::{Node, Tape, Vec3};
use crate::geometry::DisjointSets;
use crate::part::Part;

/// Fewer voxels than this are taken for the tip of a wedge, which the grid has cut off.
const LEAST_VOXELS: f64 = 12.0;
/// If more of a material than this is in such specks, or it is sampled so badly, the counts are in doubt.
const MOST_IN_SPECKS: f64 = 0.002;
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

/// Visits the runs, of those in order, that reach into a stretch of a row.
fn meeting(runs: &[Run], row: [i32; 2], start: i32, end: i32) -> impl Iterator<Item = usize> {
    let first = runs.partition_point(|run| (run.row, run.end) <= (row, start));
    (first..runs.len()).take_while(move |&index| runs[index].row == row && runs[index].start < end)
}

pub(crate) fn find(part: &Part, volumes: &[RegionVolume]) -> Pieces {
    let grid = Grid::of(part);
    let runs = grid.runs(false);
    let (patch_of, patch_count, contacts) = patches(part, &grid, &runs);
    let mut examples = vec![0; patch_count];
    patch_of.iter().enumerate().for_each(|(run, &patch)| examples[patch as usize] = run);
    let region_of = |patch: usize| runs[examples[patch]].region;

    // For each patch its voxels, and then the amount of each component.
    let mut totals: Vec<Vec<f64>> = examples.iter().map(|&run| vec![0.0; 1 + runs[run].amounts.len()]).collect();
    let add = |totals: &mut [Vec<f64>], patch: u32, run: &Run| {
        let amounts = [(run.end - run.start) as f32].into_iter().chain(run.amounts.iter().copied());
        totals[patch as usize].iter_mut().zip(amounts).for_each(|(total, amount)| *total += f64::from(amount));
    };
    runs.iter().zip(&patch_of).for_each(|(run, &patch)| add(&mut totals, patch, run));
    let voxels: Vec<f64> = totals.iter().map(|total| total[0]).collect();
    if (0..patch_count).map(region_of).collect::<BTreeSet<_>>().len() < patch_count {
        totals.iter_mut().flatten().for_each(|total| *total *= 1e-6);
        for shaken in grid.runs(true) {
            let rows = [0, -1, 1].into_iter().flat_map(|z| [0, -1, 1].map(|y| [shaken.row[0] + z, shaken.row[1] + y]));
            let mut near = rows.flat_map(|row| meeting(&runs, row, shaken.start - 1, shaken.end + 1));
            near.find(|&run| runs[run].is_like(&shaken))
                .into_iter()
                .for_each(|run| add(&mut totals, patch_of[run], &shaken));
        }
    }

    // The grid only shares out each region's volumes, which are known better.
    let mut sums: Vec<Vec<f64>> = part.regions.iter().map(|region| vec![0.0; 1 + region.components.len()]).collect();
    for (patch, total) in totals.iter().enumerate() {
        sums[region_of(patch)].iter_mut().zip(total).for_each(|(sum, amount)| *sum += amount);
    }
    let voxel_volume = grid.voxel.product();
    let mut are_resolved = sums
        .iter()
        .zip(volumes)
        .all(|(sum, known)| (sum[0] * voxel_volume - known.whole).abs() <= MOST_VOLUME_ERROR * known.whole);
    let volume = |patch: usize, column: usize| {
        let (known, sum) = (&volumes[region_of(patch)], &sums[region_of(patch)]);
        let whole = known
            .components
            .as_ref()
            .filter(|_| column > 0)
            .map_or(known.whole * sum[column] / sum[0], |all| all[column - 1]);
        whole * totals[patch][column] / sum[column]
    };

    // The patches that have something, in connected groups without the specks.
    let mut connected = |has: &dyn Fn(usize) -> bool| -> Vec<Vec<usize>> {
        let mut groups = DisjointSets::new(patch_count);
        contacts
            .iter()
            .filter(|pair| pair.iter().all(|&patch| has(patch as usize)))
            .for_each(|&[a, b]| groups.join(a, b));
        let (group_of, count) = groups.numbered();
        let mut members = vec![Vec::new(); count];
        (0..patch_count).filter(|&patch| has(patch)).for_each(|patch| members[group_of[patch] as usize].push(patch));
        let size = |group: &Vec<usize>| group.iter().map(|&patch| voxels[patch]).sum::<f64>();
        let all: f64 = members.iter().map(size).sum();
        members.retain(|group| size(group) >= LEAST_VOXELS);
        are_resolved &= members.iter().map(size).sum::<f64>() >= (1.0 - MOST_IN_SPECKS) * all;
        members
    };
    let column_of = |patch: usize, material: usize| {
        let index = part.regions[region_of(patch)].components.iter().position(|&component| component == material)?;
        (totals[patch][1 + index] > 0.0).then_some(1 + index)
    };
    let is_solid = |patch: usize| {
        let components = &part.regions[region_of(patch)].components;
        column_of(patch, part.void()).is_none()
            || components.iter().any(|&it| it != part.void() && column_of(patch, it).is_some())
    };
    let (mut pieces, mut piece_of) = (Vec::new(), vec![0; patch_count]);
    for group in connected(&is_solid) {
        group.iter().for_each(|&patch| piece_of[patch] = pieces.len());
        pieces.push(Piece { volume: group.iter().map(|&patch| volume(patch, 0)).sum(), ..Piece::default() });
    }
    for material in 0..part.materials.len() {
        for cell in connected(&|patch| column_of(patch, material).is_some()) {
            let amount = cell.iter().filter_map(|&patch| Some(volume(patch, column_of(patch, material)?))).sum();
            let cells = pieces[piece_of[cell[0]]].cells.entry(material).or_default();
            cells.push(amount);
        }
    }
    pieces.iter_mut().flat_map(|piece| piece.cells.values_mut()).for_each(|cells| cells.sort_by(|a, b| b.total_cmp(a)));
    pieces.sort_by(|a, b| b.volume.total_cmp(&a.volume));
    Pieces { pieces, resolution: grid.voxel.max(), are_resolved }
}

/// Each run's patch, how many there are, and the pairs that touch.
fn patches(part: &Part, grid: &Grid, runs: &[Run]) -> (Vec<u32>, usize, Vec<[u32; 2]>) {
    let (mut groups, mut borders) = (DisjointSets::new(runs.len()), Vec::new());
    for (index, run) in runs.iter().enumerate() {
        for [z, y] in [[0, 0], [0, 1], [1, -1], [1, 0], [1, 1]] {
            for other in meeting(runs, [run.row[0] + z, run.row[1] + y], run.start - 1, run.end + 1)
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
    let (patch_of, count) = groups.numbered();
    let mut by_patches: BTreeMap<[u32; 2], Vec<[usize; 2]>> = BTreeMap::new();
    borders.into_iter().for_each(|pair| by_patches.entry(pair.map(|run| patch_of[run])).or_default().push(pair));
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
    let by_patches: Vec<_> = by_patches.into_iter().collect();
    (
        patch_of,
        count,
        by_patches.into_par_iter().filter(|(_, borders)| touches(borders)).map(|(pair, _)| pair).collect(),
    )
}

/// Closes in on where the way leaves the shape of the first level, and looks for a gap there.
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
