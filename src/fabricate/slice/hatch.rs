//! Parallel lines that fill contours.

use super::contours::Loop;
use crate::base::error::{Error, Result};

const MAX_LINES: usize = 2_000_000;

pub(crate) type HatchLine = [[f64; 2]; 2];

/// In the order of drawing, each row running back the way that the last one came. The rows are half a
/// spacing off the origin, so that those of neighbouring bodies line up.
pub(crate) fn hatch(loops: &[Loop], degrees: f64, spacing: f64) -> Result<Vec<HatchLine>> {
    let (sin, cos) = libm::sincos(degrees.to_radians());
    let turned = |[x, y]: [f64; 2]| (x * cos + y * sin, (y * cos - x * sin) / spacing - 0.5);
    let mut hits: Vec<(i64, f64)> = Vec::new();
    for ends in loops.iter().flat_map(|line| line.windows(2)) {
        let (along_a, a) = turned(ends[0]);
        let (along_b, b) = turned(ends[1]);
        // Half open, so that a row through a vertex meets one of its edges, or both or neither at a tip.
        for row in a.min(b).ceil() as i64..a.max(b).ceil() as i64 {
            hits.push((row, along_a + (along_b - along_a) * (row as f64 - a) / (b - a)));
            if hits.len() > 2 * MAX_LINES {
                return Err(too_many_lines());
            }
        }
    }
    hits.sort_unstable_by(|a, b| {
        a.0.cmp(&b.0).then_with(|| if a.0 % 2 == 0 { a.1.total_cmp(&b.1) } else { b.1.total_cmp(&a.1) })
    });
    let point = |(row, along): (i64, f64)| {
        let across = (row as f64 + 0.5) * spacing;
        [along * cos - across * sin, along * sin + across * cos]
    };
    let pairs = hits.chunks_exact(2).filter(|pair| (pair[0].1 - pair[1].1).abs() > spacing / 100.0);
    Ok(pairs.map(|pair| [point(pair[0]), point(pair[1])]).collect())
}

pub(crate) fn too_many_lines() -> Error {
    Error::too_large(format!("the hatch spacing is too fine: the limit is {MAX_LINES} lines for a body in a layer"))
}
