//! Whether a shape holds any volume, or is only the faces where other shapes touch.

use rayon::prelude::*;

use super::{Extent, Shape};
use crate::field::{Aabb, Graph, Node, Tape};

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
    pub fn has_interior(&self, graph: &Graph) -> bool {
        // A formula's level is not a length, and may be tiny far inside. So its distance, which is the level over
        // its gradient, is tried too.
        self.is_deep_by(graph, self.level)
            || (graph.has_varying_divisor(&[self.distance]) && self.is_deep_by(graph, self.distance))
    }

    /// Intervals discard what cannot hold a deep point. Along a curved contact they discard nothing, so
    /// from each cell that is left the search follows the lower half down.
    fn is_deep_by(&self, graph: &Graph, measure: Node) -> bool {
        let tape = graph.tape(&[measure, self.level]);
        let whole = self.extent.aabb();
        let depth = THINNEST * whole.size().max().max(whole.magnitude());
        let mut cells = if whole.size().min() > depth { vec![whole] } else { Vec::new() };
        while (1..STARTS).contains(&cells.len()) && cells[0].size().max() > depth {
            let halves: Vec<(f64, Aabb)> = cells.iter().flat_map(|cell| candidate_halves(&tape, cell, depth)).collect();
            if halves.iter().any(|(level, _)| *level < -depth) {
                return true;
            }
            cells = halves.into_iter().map(|(_, half)| half).collect();
        }
        cells.into_par_iter().any(|mut cell| {
            let tape = tape.over(&cell).shortened([0, 1]);
            while let Some((level, half)) = candidate_halves(&tape, &cell, depth).min_by(|a, b| a.0.total_cmp(&b.0)) {
                if level < -depth || half.size().max() <= depth {
                    return level < -depth;
                }
                cell = half;
            }
            false
        })
    }
}

/// The halves of a cell that may reach `depth` into the shape, each with the measure near its middle.
fn candidate_halves(tape: &Tape, cell: &Aabb, depth: f64) -> impl Iterator<Item = (f64, Aabb)> {
    let halves = cell.halves(cell.size().imax()).into_iter().filter(move |half| {
        let enclosure = tape.over(half);
        enclosure.output(0).lo < -depth && enclosure.output(1).lo < 0.0
    });
    // The sample is off the middle, because faces at round dimensions are apt to lie exactly there.
    halves.map(|half| {
        let values = tape.at(half.min + half.size() * 0.4871);
        let measure = values[0];
        let level = values[1];
        (if level < 0.0 { measure.min(0.0) } else { measure.max(level) }, half)
    })
}
