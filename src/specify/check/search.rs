//! Looks for a point with some fault, by halving the boxes in which intervals cannot rule it out.

use std::collections::VecDeque;

use crate::field::{Aabb, Graph, Interval, Node, Vec3};
use crate::part::Part;

/// How often a depth-first descent halves a box. Each side is halved 30 times, to about 10⁻⁹ of itself.
const MAX_DEPTH: usize = 90;

pub(super) enum SearchOutcome {
    Proved,
    Sampled,
    Found(Vec3, String),
}

pub(super) struct Search<'a> {
    pub part: &'a Part,
    pub region: usize,
    pub within: Aabb,
    /// How many boxes may be examined.
    pub boxes: usize,
}

impl Search<'_> {
    /// Searches what the region holds. `may_be` is asked of the functions' ranges in a box, and `fault`
    /// of their values at a point.
    pub fn among_values(
        &self,
        graph: &Graph,
        functions: &[Node],
        may_be: &dyn Fn(&[Interval]) -> bool,
        fault: &dyn Fn(Vec3, &[f64]) -> Option<String>,
    ) -> SearchOutcome {
        let owned = graph.tape(&[self.part.regions[self.region].owned]);
        let tape = graph.tape(functions);
        let is_open = |cell: &Aabb| {
            let enclosure = tape.over(cell);
            let ranges: Vec<Interval> = (0..functions.len()).map(|index| enclosure.output(index)).collect();
            may_be(&ranges) && owned.over(cell).output(0).lo < 0.0
        };
        let at = |point: Vec3| {
            let message = (owned.at(point)[0] <= 0.0).then(|| fault(point, &tape.at(point)))??;
            self.part.locate(point).iter().any(|side| side.region == self.region).then_some((point, message))
        };
        self.divide(&is_open, &mut |cell| trial_points(cell).into_iter().find_map(at))
    }

    /// Interval branch and bound. `is_open` says whether a box may hold the fault, and `witness` looks for it at
    /// points.
    ///
    /// Half the budget goes breadth first. The rest goes depth first into some of the boxes that are left, to find a
    /// fault that is only a point or a line.
    pub fn divide(
        &self,
        is_open: &dyn Fn(&Aabb) -> bool,
        witness: &mut dyn FnMut(&Aabb) -> Option<(Vec3, String)>,
    ) -> SearchOutcome {
        let mut open: VecDeque<Aabb> =
            [self.within].into_iter().filter(|cell| !cell.is_empty() && is_open(cell)).collect();
        let halves = |cell: &Aabb| cell.halves(cell.size().imax()).into_iter().filter(|half| is_open(half));
        for _ in 0..self.boxes / 2 {
            let Some(cell) = open.pop_front() else { return SearchOutcome::Proved };
            if let Some((at, message)) = witness(&cell) {
                return SearchOutcome::Found(at, message);
            }
            open.extend(halves(&cell));
        }
        let mut random = fastrand::Rng::with_seed(1);
        let descents = self.boxes.div_ceil(6 * MAX_DEPTH);
        for start in open.iter().step_by(open.len() / descents + 1) {
            let mut pending = vec![(*start, 0)];
            for _ in 0..3 * MAX_DEPTH {
                let Some((cell, depth)) = pending.pop().filter(|&(_, depth)| depth <= MAX_DEPTH) else { break };
                if let Some((at, message)) = witness(&cell) {
                    return SearchOutcome::Found(at, message);
                }
                let first = pending.len();
                pending.extend(halves(&cell).map(|half| (half, depth + 1)));
                random.shuffle(&mut pending[first..]);
            }
        }
        if open.is_empty() { SearchOutcome::Proved } else { SearchOutcome::Sampled }
    }
}

/// The centre, and the point with the shortest coordinates, where a formula's singular points tend to be.
pub(super) fn trial_points(cell: &Aabb) -> [Vec3; 2] {
    [cell.centre(), cell.min.zip_map(&cell.max, shortest)]
}

/// A number from `low` to `high` with as few digits as possible.
fn shortest(low: f64, high: f64) -> f64 {
    let middle = low / 2.0 + high / 2.0;
    let coarsest = (high - low).log10().ceil().clamp(-15.0, 300.0) as i32;
    let rounded = |power: i32| {
        let unit = 10_f64.powi(power.abs());
        if power < 0 { (middle * unit).round() / unit } else { (middle / unit).round() * unit }
    };
    (coarsest - 1..=coarsest + 1).rev().map(rounded).find(|value| (low..=high).contains(value)).unwrap_or(middle)
}
