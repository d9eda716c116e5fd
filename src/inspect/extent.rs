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
/// So many times the bounds are halved towards a value that intervals allow and no point has shown…
const DESCENTS: usize = 24;
const DESCENT_DEPTH: usize = 60;
/// …unless it would widen the range by less than this.
const NEGLIGIBLE: f64 = 1e-3;
/// A gradient with more steps than this counts as smooth.
const MOST_STEPS: usize = 64;
const BISECTIONS: usize = 40;

/// The nominal values that one component has in a region.
#[derive(Clone, Debug)]
pub(super) struct NominalRange {
    /// The least and the greatest.
    pub ends: [f64; 2],
    /// All of them in order, if it goes in steps and has none between. Otherwise empty.
    pub steps: Vec<f64>,
}

pub(super) struct Extent {
    /// For each toleranced component, in the order of the tolerances.
    pub ranges: Vec<NominalRange>,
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
            let uniform = |value: f64| NominalRange { ends: [value; 2], steps: Vec::new() };
            let Some(place) = region.components.iter().position(|&own| own == component) else { return uniform(0.0) };
            if let Some(value) = part.graph.as_constant(region.fractions[place]) {
                return uniform(value);
            }
            let tape = part.graph.tape(&[region.owned, region.fractions[place]]);
            let extremes = [-1.0, 1.0].map(|sign| extreme(&tape, &points, region.bounds, sign));
            let seen = points.iter().copied().chain(extremes.into_iter().flatten());
            NominalRange {
                ends: extremes.map(|point| point.map_or(f64::NAN, |point| tape.at(point)[1])),
                steps: steps(&tape, seen).unwrap_or_default(),
            }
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

/// Where the tape's second output is least or greatest, by the sign. `None` if it is defined at none of the points.
///
/// A small blob or a thin skin lies between the points, so intervals lead the way to any value beyond those seen.
fn extreme(tape: &Tape, points: &[Vec3], bounds: Aabb, sign: f64) -> Option<Vec3> {
    let valued = |point: Vec3| Some((point, signed(tape, point, sign)?));
    let mut best = points.iter().copied().filter_map(valued).max_by(|a, b| a.1.total_cmp(&b.1))?;
    best = climbed(best, bounds.size(), valued);
    let reach = |cell: Aabb| {
        let ranges = tape.over(&cell);
        let most = if sign > 0.0 { ranges.output(1).hi.min(1.0) } else { -ranges.output(1).lo.max(0.0) };
        (ranges.output(0).lo < 0.0).then_some((cell, most))
    };
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..DESCENTS {
        let before = best.1;
        let mut cell = bounds;
        for _ in 0..DESCENT_DEPTH {
            let halves = cell.halves(cell.size().imax()).into_iter().filter_map(reach);
            let open = Vec::from_iter(halves.filter(|(_, most)| *most > best.1 + NEGLIGIBLE));
            let Some((half, _)) = random.choice(open) else { break };
            cell = half;
            best = valued(cell.centre()).filter(|trial| trial.1 > best.1).unwrap_or(best);
        }
        if best.1 > before {
            best = climbed(best, bounds.size(), valued);
        }
    }
    Some(best.0)
}

/// A pattern search for a greater value (Hooke and Jeeves, 1961).
fn climbed(mut best: (Vec3, f64), size: Vec3, valued: impl Fn(Vec3) -> Option<(Vec3, f64)>) -> (Vec3, f64) {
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
    best
}

/// The few values that the tape's second output has at these points, if bisection finds no other between two of them.
fn steps(tape: &Tape, points: impl Iterator<Item = Vec3>) -> Option<Vec<f64>> {
    let is_same = |a: f64, b: f64| (a - b).abs() < 1e-9;
    let mut seen = Vec::from_iter(points.filter_map(|point| Some((point, signed(tape, point, 1.0)?))));
    seen.sort_by(|a, b| a.1.total_cmp(&b.1));
    seen.dedup_by(|a, b| is_same(a.1, b.1));
    let is_a_step = |pair: &[(Vec3, f64)]| {
        let mut ends = [pair[0].0, pair[1].0];
        (0..BISECTIONS).all(|_| {
            let middle = ends[0].lerp(&ends[1], 0.5);
            let value = tape.at(middle)[1];
            ends[usize::from(!is_same(value, pair[0].1))] = middle;
            seen.iter().any(|known| is_same(known.1, value))
        })
    };
    (seen.len() <= MOST_STEPS && seen.windows(2).all(is_a_step)).then(|| seen.iter().map(|it| it.1).collect())
}
