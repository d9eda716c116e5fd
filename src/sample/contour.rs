//! Marching squares: the lines where a function on a grid crosses zero.

use rayon::prelude::*;

pub(crate) type Polyline = Vec<[f32; 2]>;

/// The corners of a cell in the order that [`Tracer::add_cell`] takes them, as steps of column and row.
pub(crate) const CORNERS: [[usize; 2]; 4] = [[0, 0], [1, 0], [1, 1], [0, 1]];

/// A line across a cell, between two of the grid's edges. An edge's key is the sum of its ends' rows and then of their
/// columns, which is the same from the cells on both sides of it.
struct CellSegment {
    edges: [u64; 2],
    ends: [[f32; 2]; 2],
}

/// Collects the crossings of cells, each once and in any order, and joins them into lines.
#[derive(Default)]
pub(crate) struct Tracer {
    segments: Vec<CellSegment>,
}

impl Tracer {
    /// Negative values are inside. An edge with the values a and b is crossed at a / (a − b) of its length.
    pub fn add_cell(&mut self, column: usize, row: usize, values: [f32; 4]) {
        let crossing = |side: usize| {
            let (a, b) = (side, (side + 1) % 4);
            let [from, to] = [a, b].map(|corner| [column + CORNERS[corner][0], row + CORNERS[corner][1]]);
            let share = values[a] / (values[a] - values[b]);
            let along = |axis: usize| from[axis] as f32 + share * (to[axis] as f32 - from[axis] as f32);
            (((from[1] + to[1]) as u64) << 32 | (from[0] + to[0]) as u64, [along(0), along(1)])
        };
        let is_inside = |corner: usize| values[corner % 4] < 0.0;
        // At a saddle, the mean says whether the two inside corners are joined.
        let turns = if values.iter().sum::<f32>() < 0.0 { [1, 2, 3] } else { [3, 2, 1] };
        for leaves in (0..4).filter(|&side| is_inside(side) && !is_inside(side + 1)) {
            let mut sides = turns.into_iter().map(|turn| (leaves + turn) % 4);
            if let Some(enters) = sides.find(|&side| !is_inside(side) && is_inside(side + 1)) {
                let (from, start) = crossing(leaves);
                let (to, end) = crossing(enters);
                self.segments.push(CellSegment { edges: [from, to], ends: [start, end] });
            }
        }
    }

    pub fn append(&mut self, other: Self) {
        self.segments.extend(other.segments);
    }

    /// Lines in columns and rows, with the inside on the left if rows run upward. A closed one ends
    /// where it starts.
    pub fn lines(mut self) -> Vec<Polyline> {
        self.segments.sort_unstable_by_key(|segment| segment.edges[0]);
        let segments = self.segments.as_slice();
        let following = |segment: &CellSegment| segments.binary_search_by_key(&segment.edges[1], |it| it.edges[0]).ok();
        let next: Vec<Option<usize>> = segments.par_iter().map(following).collect();
        let mut is_reached = vec![false; next.len()];
        let mut is_used = vec![false; next.len()];
        next.iter().flatten().for_each(|&index| is_reached[index] = true);

        // Open lines come first, so that each is followed from its start.
        let mut lines = Vec::new();
        for start in (0..next.len()).filter(|&index| !is_reached[index]).chain(0..next.len()) {
            if is_used[start] {
                continue;
            }
            let mut line = vec![segments[start].ends[0]];
            let mut at = Some(start);
            while let Some(index) = at.filter(|&index| !is_used[index]) {
                line.push(segments[index].ends[1]);
                (is_used[index], at) = (true, next[index]);
            }
            lines.push(line);
        }
        lines
    }
}

/// Leaves out the points that stray less than `slack` from a straight line (Douglas and Peucker, 1973).
pub(crate) fn simplified(line: &[[f32; 2]], slack: f32) -> Polyline {
    let point = |index: usize| nalgebra::Vector2::from(line[index]);
    let mut kept = vec![line[0]];
    let mut pending = vec![(0, line.len() - 1)];
    while let Some((first, last)) = pending.pop() {
        let chord = point(last) - point(first);
        let stray = |index: usize| {
            let offset = point(index) - point(first);
            let along = (offset.dot(&chord) / chord.norm_squared().max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
            (offset - chord * along).norm()
        };
        match (first + 1..last).map(|index| (stray(index), index)).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((stray, farthest)) if stray > slack => pending.extend([(farthest, last), (first, farthest)]),
            _ => kept.push(line[last]),
        }
    }
    kept
}
