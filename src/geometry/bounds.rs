//! Finds a box around any shape, by proving with intervals that there is nothing beyond it.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::pruning::pruned;
use crate::field::{Aabb, Tape};

/// Where the search starts. A shape that reaches a tenth as far counts as unbounded.
pub(super) const FARTHEST: f64 = 1e10;
/// Tape steps to spend on one side. Running out leaves the side loose, never wrong.
const STEPS_PER_SIDE: usize = 400_000;
const LEAST_TRIALS_PER_SIDE: usize = 300;
/// How much harder to try while the alternative is to call the shape unbounded.
const EFFORT_WHILE_UNBOUNDED: usize = 20;
const PRECISION: f64 = 1e-12;
const MAX_ROUNDS: usize = 5;
/// A second try counts only if it leaves less than this share of some side.
const WORTHWHILE: f64 = 0.9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bounds {
    Empty,
    Within(Aabb),
    Unbounded,
}

/// Tightens `known`, a box that holds the shape, around the points where the tape is negative.
pub(super) fn search(level: &Tape, known: Aabb) -> Bounds {
    search_sides(level, known).0
}

/// The same, with a second try where the first ran out of trials.
pub(super) fn search_thoroughly(level: &Tape, known: Aabb) -> Bounds {
    let (bounds, has_run_out) = search_sides(level, known);
    let (Bounds::Within(loose), true) = (bounds, has_run_out) else { return bounds };
    let tighter = pruned(level, loose);
    if tighter.is_empty() {
        Bounds::Empty
    } else if (0..3).any(|axis| tighter.size()[axis] < WORTHWHILE * loose.size()[axis]) {
        search(level, tighter)
    } else {
        bounds
    }
}

/// Also says whether some side ran out of trials, and so may be loose.
fn search_sides(level: &Tape, known: Aabb) -> (Bounds, bool) {
    let mut has_run_out = false;
    let mut aabb = known.intersection(&Aabb::cube(FARTHEST));
    let is_far = |aabb: &Aabb| aabb.magnitude() > FARTHEST / 10.0;
    for _ in 0..MAX_ROUNDS {
        let before = aabb.size();
        for (axis, sign) in (0..3).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
            let effort = if is_far(&aabb) { EFFORT_WHILE_UNBOUNDED } else { 1 };
            let trials = (effort * STEPS_PER_SIDE / level.interval_cost()).max(LEAST_TRIALS_PER_SIDE);
            let mut side = SideSearch { level, axis, sign, trials };
            let Some(reach) = side.farthest(aabb) else { return (Bounds::Empty, false) };
            has_run_out |= side.trials == 0;
            aabb = side.ending_at(aabb, reach);
        }
        // Precision is relative to the box, so one that shrank a lot is worth another round.
        if (0..3).all(|axis| aabb.size()[axis] > before[axis] / 4.0) {
            break;
        }
    }
    (if is_far(&aabb) { Bounds::Unbounded } else { Bounds::Within(tidied(aabb)) }, has_run_out)
}

/// Rounds sides that miss a short decimal only by the search's precision, so that a ball of
/// radius 10 does not gain a layer of voxels.
fn tidied(aabb: Aabb) -> Aabb {
    let size = aabb.size().max();
    let scale = 10_f64.powi(6 - size.log10().floor() as i32);
    let tidy = |side: f64| {
        let rounded = (side * scale).round() / scale + 0.0;
        if (rounded - side).abs() <= 100.0 * PRECISION * size { rounded } else { side }
    };
    Aabb { min: aabb.min.map(tidy), max: aabb.max.map(tidy) }
}

/// The search for one side. A reach is a coordinate times `sign`, so that farther is always greater.
struct SideSearch<'a> {
    level: &'a Tape,
    axis: usize,
    sign: f64,
    trials: usize,
}

struct CandidateBox {
    cell: Aabb,
    reach: f64,
    depth: u32,
}

impl SideSearch<'_> {
    /// Best-first branch and bound. `None` if the shape is empty.
    fn farthest(&mut self, whole: Aabb) -> Option<f64> {
        let mut candidates = BinaryHeap::from([CandidateBox { cell: whole, reach: self.span(&whole).1, depth: 0 }]);
        loop {
            let CandidateBox { cell, reach, depth } = candidates.pop()?;
            if self.trials == 0 {
                return Some(reach);
            }
            if self.is_vacant(&cell) {
                continue;
            }
            let precision = PRECISION * (cell.size()[self.axis] + reach.abs());
            let shaved = self.shaved(&cell, precision);
            if shaved < reach {
                candidates.push(CandidateBox { cell: self.ending_at(cell, shaved), reach: shaved, depth });
                continue;
            }
            let mut witness = cell.centre();
            witness[self.axis] = self.sign * (reach - 2.0 * precision);
            if self.level.at(witness)[0] < 0.0 || cell.size().max() <= PRECISION * (whole.size().min() + reach.abs()) {
                return Some(reach);
            }
            for half in cell.halves(cell.size().imax()) {
                candidates.push(CandidateBox { cell: half, reach: self.span(&half).1, depth: depth + 1 });
            }
        }
    }

    /// The reach of the cell without the slab at its far end that is proved vacant.
    fn shaved(&mut self, cell: &Aabb, precision: f64) -> f64 {
        let (mut occupied, far) = self.span(cell);
        let mut is_vacant_beyond = |reach: f64| {
            let mut slab = *cell;
            (if self.sign > 0.0 { &mut slab.min } else { &mut slab.max })[self.axis] = self.sign * reach;
            self.is_vacant(&slab)
        };
        let mut vacant = far - 2.0 * precision;
        if vacant <= occupied || !is_vacant_beyond(vacant) {
            return far;
        }
        while vacant - occupied > precision {
            let middle = (occupied + vacant) / 2.0;
            if middle <= occupied || middle >= vacant {
                break;
            }
            *(if is_vacant_beyond(middle) { &mut vacant } else { &mut occupied }) = middle;
        }
        vacant
    }

    fn is_vacant(&mut self, cell: &Aabb) -> bool {
        self.trials = self.trials.saturating_sub(1);
        cell.is_empty() || self.level.over(cell).output(0).lo >= 0.0
    }

    fn span(&self, cell: &Aabb) -> (f64, f64) {
        let a = self.sign * cell.min[self.axis];
        let b = self.sign * cell.max[self.axis];
        (a.min(b), a.max(b))
    }

    fn ending_at(&self, mut cell: Aabb, reach: f64) -> Aabb {
        (if self.sign > 0.0 { &mut cell.max } else { &mut cell.min })[self.axis] = self.sign * reach;
        cell
    }
}

/// Among equal reaches the deepest comes first, which soonest finds a point of the shape and ends the search.
impl Ord for CandidateBox {
    fn cmp(&self, other: &Self) -> Ordering {
        self.reach.total_cmp(&other.reach).then(self.depth.cmp(&other.depth))
    }
}

impl PartialOrd for CandidateBox {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for CandidateBox {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for CandidateBox {}
