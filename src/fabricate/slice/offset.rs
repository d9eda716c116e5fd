//! Contours moved into the solid, so that the edge of a bead along them lies where they were.

use std::f64::consts::PI;

use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use super::contours::{Loop, area};

/// The angle in radians of each chord of the arc around a hollow corner. Such a chord is 1/200 of the radius off.
const ARC_STEP: f64 = 0.2;

/// The boundary of the points that are at least `distance` inside the loops. Anything narrower than twice that is lost.
pub(crate) fn inset(loops: &[Loop], distance: f64) -> Vec<Loop> {
    let open: Vec<Loop> = loops.iter().map(|line| line[..line.len() - 1].to_vec()).collect();
    let shapes = open.outline(&OutlineStyle::new(-distance).line_join(LineJoin::Round(ARC_STEP)));
    let closed = |mut line: Loop| {
        line.push(line[0]);
        line
    };
    shapes.into_iter().flatten().filter(|line| line.len() > 2).map(closed).collect()
}

/// About the area within `reach` of what the loops enclose: A + P r + χ π r², by Steiner's formula, where χ is the number
/// of pieces less the number of holes.
pub(crate) fn swept_area(loops: &[Loop], reach: f64) -> f64 {
    let of_loop = |line: &Loop| {
        let length: f64 = line.windows(2).map(|ends| (ends[1][0] - ends[0][0]).hypot(ends[1][1] - ends[0][1])).sum();
        area(line) + length * reach + (PI * reach * reach).copysign(area(line))
    };
    loops.iter().map(of_loop).sum()
}
