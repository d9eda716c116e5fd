//! What there is of a region for readings to cover: its range of nominal values, and whether a band takes up all of it.

use super::bands::Bands;
use super::halton;
use super::nearest::Effort;
use crate::field::{Aabb, Tape, Vec3};
use crate::part::{Part, Region};

/// The region's bounds are halved until so many cells may hold some of it. Each gives one point to try.
const CELLS: usize = 1024;
const MOST_HALVINGS: usize = 40;
/// A search for an extreme tries the six axes and this many other directions before it shortens its stride.
const OBLIQUE_DIRECTIONS: usize = 18;
const MOST_STRIDES: usize = 200;

pub(super) struct Extent {
    /// The least and the greatest nominal value of each toleranced component, in the order of the tolerances.
    pub ranges: Vec<[f64; 2]>,
    /// Whether every point of it is in a band that it shares with another region.
    pub is_all_band: bool,
}

impl Extent {
    /// `seed` is a point that is in the region or beside it. `asks_for_band` spares that search where nothing hangs on it.
    pub fn of(part: &Part, index: usize, seed: Vec3, asks_for_band: bool) -> Self {
        let region = &part.regions[index];
        let owned = part.graph.tape(&[region.owned]);
        let is_uniform = region.fractions.iter().all(|&it| part.graph.as_constant(it).is_some());
        let mut points = if is_uniform && !asks_for_band { Vec::new() } else { spread_points(region, &owned) };
        if points.is_empty() || owned.at(seed)[0] < 0.0 {
            points.push(seed);
        }
        let range = |component: usize| {
            let Some(place) = region.components.iter().position(|&own| own == component) else { return [0.0; 2] };
            if let Some(value) = part.graph.as_constant(region.fractions[place]) {
                return [value; 2];
            }
            let tape = part.graph.tape(&[region.owned, region.fractions[place]]);
            [-1.0, 1.0].map(|sign| sign * greatest(&points, region.bounds.size(), |at| signed(&tape, at, sign)))
        };
        let bands = asks_for_band.then(|| Bands::new(part));
        let is_clear = |bands: &Bands, at: Vec3| {
            [Effort::Quick, Effort::Thorough].into_iter().all(|effort| !bands.requirement(at, effort).1.is_shared)
        };
        Self {
            ranges: region.tolerances.iter().map(|tolerance| range(tolerance.component)).collect(),
            is_all_band: bands.is_some_and(|bands| !points.iter().any(|&at| is_clear(&bands, at))),
        }
    }
}

/// The tape's second output times the sign, where its first is negative and the value is defined.
fn signed(tape: &Tape, point: Vec3, sign: f64) -> Option<f64> {
    let outputs = tape.at(point);
    (outputs[0] < 0.0 && outputs[1].is_finite()).then(|| sign * outputs[1])
}

/// Points throughout the region. Intervals discard what is empty, so a thin shell gets its share.
fn spread_points(region: &Region, owned: &Tape) -> Vec<Vec3> {
    let mut cells = vec![region.bounds];
    for _ in 0..MOST_HALVINGS {
        if cells.len() >= CELLS {
            break;
        }
        let halves = cells.iter().flat_map(|cell| cell.halves(cell.size().imax()));
        cells = halves.filter(|cell: &Aabb| owned.over(cell).output(0).lo < 0.0).collect();
    }
    // Neighbouring cells have neighbouring places in the list, so a stride keeps the sequence out of step with them.
    let points = cells.iter().enumerate().map(|(place, cell)| halton::point_in(cell, 1 + 7 * place % 1021));
    points.filter(|&point| owned.at(point)[0] < 0.0).collect()
}

/// A pattern search from the best of the points (Hooke and Jeeves, 1961). NaN if the function is defined at none.
fn greatest(points: &[Vec3], size: Vec3, function: impl Fn(Vec3) -> Option<f64>) -> f64 {
    let valued = |point: Vec3| Some((point, function(point)?));
    let Some(mut best) = points.iter().copied().filter_map(valued).max_by(|a, b| a.1.total_cmp(&b.1)) else {
        return f64::NAN;
    };
    let mut stride = 0.125;
    for turn in 0..MOST_STRIDES {
        let axes = (0..6).map(|way| Vec3::ith(way / 2, [1.0, -1.0][way % 2]));
        let oblique =
            (1..=OBLIQUE_DIRECTIONS).map(|it| (halton::point(turn * OBLIQUE_DIRECTIONS + it) * 2.0).add_scalar(-1.0));
        let trials = axes.chain(oblique).filter_map(|way| valued(best.0 + way.component_mul(&size) * stride));
        match trials.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|trial| trial.1 > best.1) {
            Some(better) => best = better,
            None if stride < 1e-8 => break,
            None => stride /= 2.0,
        }
    }
    best.1
}
