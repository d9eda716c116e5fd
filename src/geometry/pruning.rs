//! Narrows a loose box around a shape from all sides at once.
//!
//! The search for one side spends its trials on precision, and on a long formula it may run out while still far from
//! the shape. This is coarse, but shares its work between the sides, and shortens the formula as its cells shrink.

use std::sync::Arc;

use crate::field::{Aabb, Need, Tape};

/// Tape steps to spend. Running out leaves the box loose, never wrong.
const STEPS: usize = 20_000_000;
/// What a cell costs besides its tape, in steps.
const OVERHEAD: usize = 100;
/// A side that is this near to a point of the shape, as a share of the shape's size, is tight enough.
const NEAR: f64 = 0.03;

/// A box within `known` that still holds every point where the tape is negative.
pub(super) fn pruned(level: &Tape, known: Aabb) -> Aabb {
    // Around the points of the shape that have been found, and around the cells that need no more dividing.
    let mut found = Aabb::EMPTY;
    let mut settled = Aabb::EMPTY;
    let mut cells = vec![(known, Arc::new(level.clone()))];
    let mut spent = 0;
    while !cells.is_empty() {
        let mut halves = Vec::new();
        for (cell, tape) in cells {
            let is_near = !found.is_empty() && found.grown(NEAR * found.size().max()).intersection(&cell) == cell;
            if is_near || spent > STEPS {
                settled = settled.union(&cell);
                continue;
            }
            spent += 3 * tape.interval_cost() + OVERHEAD;
            let enclosure = tape.over(&cell);
            if enclosure.output(0).lo >= 0.0 {
                continue;
            }
            let tape = Arc::new(enclosure.shortened_to([(0, Need::Sign)]));
            if enclosure.output(0).hi < 0.0 {
                found = found.union(&cell);
                settled = settled.union(&cell);
                continue;
            }
            if tape.at(cell.centre())[0] < 0.0 {
                found = found.union(&Aabb::around([cell.centre()]));
            }
            halves.extend(cell.halves(cell.size().imax()).map(|half| (half, tape.clone())));
        }
        cells = halves;
    }
    settled
}
