//! How much of each material there is.
//!
//! Intervals first discard the space that a region cannot reach, so thin walls and struts get as
//! many samples as solid blocks. The cells that remain are sampled at random, with fixed seeds, in
//! rounds whose spread gives the error.

use std::sync::Arc;

use rayon::prelude::*;

use crate::field::{Aabb, Batch, Node, Tape, Vec3};
use crate::geometry::{Extent, Shape};
use crate::part::{Part, Region};

/// Cells to aim for in a part, shared between its regions.
const CELLS: usize = 65_536;
const LEAST_CELLS: usize = 2048;
/// Beyond this many cells they share their ancestor's tape, so that they can be sampled together.
const MOST_TAPES: usize = 256;
const MAX_HALVINGS: usize = 60;
const LEAST_ROUNDS: usize = 8;
const MAX_ROUNDS: usize = 400;
/// The standard error to stop at, as a share of each volume.
const PRECISION: f64 = 0.0012;
/// If fewer of the samples than this share are in a region, they may only have landed on its boundary.
const SCARCE: f64 = 0.002;

pub(crate) struct RegionVolume {
    /// All that the region holds, intended voids included.
    pub whole: f64,
    /// In the order of [`Region::components`]; `None` if densities are missing.
    pub components: Option<Vec<f64>>,
    /// Where the composition is undefined.
    pub undefined: f64,
}

pub(crate) fn of_regions(part: &Part) -> Vec<RegionVolume> {
    let cells = (CELLS / part.regions.len()).max(LEAST_CELLS);
    part.regions.par_iter().map(|region| of_region(part, region, cells)).collect()
}

fn of_region(part: &Part, region: &Region, cell_count: usize) -> RegionVolume {
    let fractions = region.volume_fractions.as_ref().unwrap_or(&region.fractions);
    let mut volumes = integrate(part, region, fractions, cell_count);
    let components = volumes.split_off(2);
    RegionVolume {
        whole: volumes[0],
        undefined: volumes[1],
        components: region.volume_fractions.is_some().then_some(components),
    }
}

/// Stratified Monte Carlo: each round estimates ∫f as a cell's volume times the sum of f at one random point in each
/// cell. Rounds go on until the standard error of their mean, s / √n, is small.
///
/// Gives the volume that the region holds, the part of it where a function is undefined, and the integral of each
/// function over the rest.
fn integrate(part: &Part, region: &Region, functions: &[Node], cell_count: usize) -> Vec<f64> {
    let outputs: Vec<Node> = [region.owned].into_iter().chain(functions.iter().copied()).collect();
    let cells = occupied_cells(part.graph.tape(&outputs), outputs.len(), region.bounds, cell_count);
    let mut sums = vec![[0.0; 2]; functions.len() + 2];
    let Some((first, _)) = cells.first() else { return vec![0.0; sums.len()] };
    let groups: Vec<&[OccupiedCell]> = cells.chunk_by(|a, b| Arc::ptr_eq(&a.1, &b.1)).collect();
    let mut rounds = 0;
    let has_converged = |&[sum, squares]: &[f64; 2], rounds: f64| {
        let variance = (squares / rounds - (sum / rounds).powi(2)).max(0.0) / (rounds - 1.0);
        variance.sqrt() <= PRECISION * sum / rounds
    };
    // The undefined volume is only reported as present or absent.
    while rounds < LEAST_ROUNDS
        || (rounds < MAX_ROUNDS
            && !sums.iter().enumerate().all(|(index, sum)| index == 1 || has_converged(sum, rounds as f64)))
    {
        let sample = |batch: &mut Batch, (index, group): (usize, &&[OccupiedCell])| {
            sample_once(group, functions.len(), (rounds * groups.len() + index) as u64, batch)
        };
        let by_group: Vec<Vec<f64>> = groups.par_iter().enumerate().map_init(Batch::default, sample).collect();
        for (index, [sum, squares]) in sums.iter_mut().enumerate() {
            let round: f64 = by_group.iter().map(|totals| totals[index]).sum();
            *sum += round;
            *squares += round * round;
        }
        rounds += 1;
        if rounds == 1 && sums[0][0] < SCARCE * cells.len() as f64 && is_only_a_boundary(part, region) {
            return vec![0.0; sums.len()];
        }
    }
    sums.iter().map(|[sum, _]| sum / rounds as f64 * first.size().product()).collect()
}

/// Whether later regions take all of this one but the faces that they share. Rounding puts a few samples on those, so
/// their count would never settle.
fn is_only_a_boundary(part: &Part, region: &Region) -> bool {
    let extent = Extent::within(region.bounds);
    let owned = Shape { level: region.owned, distance: region.owned, extent, ..region.shape.clone() };
    region.owned != region.shape.level && !owned.has_interior(&part.graph)
}

type OccupiedCell = (Aabb, Arc<Tape>);

/// Cells of one size that cover every point where the tape's first output is negative.
fn occupied_cells(tape: Tape, output_count: usize, bounds: Aabb, cell_count: usize) -> Vec<OccupiedCell> {
    let mut cells = if bounds.is_empty() { vec![] } else { vec![(bounds, Arc::new(tape))] };
    for _ in 0..MAX_HALVINGS {
        let Some((first, _)) = cells.first().filter(|_| cells.len() < cell_count) else { break };
        let axis = first.size().imax();
        let shorten = cells.len() < MOST_TAPES / 2;
        let keep = |half: Aabb, tape: &Arc<Tape>| {
            let enclosure = tape.over(&half);
            let own_tape = || if shorten { Arc::new(enclosure.shortened(0..output_count)) } else { tape.clone() };
            (enclosure.output(0).lo < 0.0).then(|| (half, own_tape()))
        };
        cells = cells
            .par_iter()
            .flat_map_iter(|(cell, tape)| cell.halves(axis).map(|half| keep(half, tape)))
            .flatten()
            .collect();
    }
    cells
}

/// Totals over one random point in each cell, in the order of [`integrate`].
fn sample_once(cells: &[OccupiedCell], function_count: usize, seed: u64, batch: &mut Batch) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let inside = |(cell, _): &OccupiedCell| cell.min + cell.size().component_mul(&Vec3::from_fn(|_, _| random.f64()));
    let points: Vec<Vec3> = cells.iter().map(inside).collect();
    let mut totals = vec![0.0; function_count + 2];
    batch.points(&cells[0].1, &points, |_, values| {
        let functions: Vec<&[f32]> = (1..=function_count).map(|output| values.output(output)).collect();
        for (index, _) in values.output(0).iter().enumerate().filter(|(_, level)| **level <= 0.0) {
            totals[0] += 1.0;
            if functions.iter().all(|function| function[index].is_finite()) {
                totals[2..]
                    .iter_mut()
                    .zip(&functions)
                    .for_each(|(total, function)| *total += f64::from(function[index]));
            } else {
                totals[1] += 1.0;
            }
        }
    });
    totals
}
