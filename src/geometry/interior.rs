//! Whether a shape holds any volume, or is only the faces where other shapes touch.

use rayon::prelude::*;

use super::{Extent, Shape};
use crate::field::{Aabb, Graph, Tape};

/// The search goes on separately from this many places.
const STARTS: usize = 2048;
/// As a share of the shape's size, or of its distance from the origin: what is thinner is rounding.
const THINNEST: f64 = 1e-7;

impl Shape {
    /// The same shape, known to lie within a box.
    pub fn within(self, aabb: Aabb) -> Self {
        if self.extent.is_exact() { self } else { Self { extent: Extent::within(aabb), ..self } }
    }

    /// Whether a point well inside the shape, which must be bounded, can be found.
    ///
    /// Intervals discard what cannot hold one. Along a curved contact they discard nothing, so
    /// from each cell that is left the search follows the lower half down.
    pub fn has_interior(&self, graph: &Graph) -> bool {
        let (tape, whole) = (graph.tape(&[self.level]), self.extent.aabb());
        let depth = THINNEST * whole.size().max().max(whole.magnitude());
        let mut cells = if whole.size().min() > depth { vec![whole] } else { Vec::new() };
        while (1..STARTS).contains(&cells.len()) && cells[0].size().max() > depth {
            let halves: Vec<(f64, Aabb)> = cells.iter().flat_map(|cell| hopeful_halves(&tape, cell, depth)).collect();
            if halves.iter().any(|(level, _)| *level < -depth) {
                return true;
            }
            cells = halves.into_iter().map(|(_, half)| half).collect();
        }
        cells.into_par_iter().any(|mut cell| {
            let tape = tape.over(&cell).shortened([0]);
            while let Some((level, half)) = hopeful_halves(&tape, &cell, depth).min_by(|a, b| a.0.total_cmp(&b.0)) {
                if level < -depth || half.size().max() <= depth {
                    return level < -depth;
                }
                cell = half;
            }
            false
        })
    }
}

/// Those that may reach so deep into the shape, each with the level near its middle.
fn hopeful_halves(tape: &Tape, cell: &Aabb, depth: f64) -> impl Iterator<Item = (f64, Aabb)> {
    let halves = cell.halves(cell.size().imax()).into_iter().filter(move |half| tape.over(half).output(0).lo < -depth);
    // Off the middle, where faces of round dimensions are apt to lie.
    halves.map(|half| (tape.at(half.min + half.size() * 0.4871)[0], half))
}
