//! Where to write each region's name on a picture: the spot farthest from its edges.

use std::collections::BTreeMap;

use serde::Serialize;

/// The picture is searched on a grid of about this many points a side.
const GRID: usize = 120;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Label {
    pub region: usize,
    /// Column and row.
    pub at: [f32; 2],
    /// The half-width, in pixels, of the largest square around it that lies in the region.
    pub room: f32,
}

pub(super) fn place([width, height]: [usize; 2], owner: impl Fn(usize, usize) -> Option<usize>) -> Vec<Label> {
    let stride = width.max(height).div_ceil(GRID);
    let (columns, rows) = (width.div_ceil(stride), height.div_ceil(stride));
    let owners: Vec<Option<usize>> =
        (0..columns * rows).map(|index| owner(index % columns * stride, index / columns * stride)).collect();

    // A two-pass distance transform (Rosenfeld and Pfaltz, 1966) gives each point its chessboard distance to another
    // region or to the picture's edge.
    let mut depths = vec![0_u32; owners.len()];
    let interior = (1..rows.saturating_sub(1))
        .flat_map(|row| (1..columns.saturating_sub(1)).map(move |column| row * columns + column));
    let steps = [1, columns - 1, columns, columns + 1];
    let through = |depths: &[u32], index: usize, neighbours: [usize; 4]| {
        neighbours
            .map(|other| if owners[other] == owners[index] { depths[other] + 1 } else { 0 })
            .into_iter()
            .min()
            .unwrap_or(0)
    };
    for index in interior.clone() {
        depths[index] = through(&depths, index, steps.map(|step| index - step));
    }
    for index in interior.rev() {
        depths[index] = depths[index].min(through(&depths, index, steps.map(|step| index + step)));
    }

    let mut deepest: BTreeMap<usize, (u32, Vec<usize>)> = BTreeMap::new();
    for (index, region) in owners.iter().enumerate().filter_map(|(index, owner)| Some((index, (*owner)?))) {
        let (depth, spots) = deepest.entry(region).or_default();
        if depths[index] > *depth {
            (*depth, *spots) = (depths[index], Vec::new());
        }
        if depths[index] == *depth {
            spots.push(index);
        }
    }
    let label = |(region, (depth, mut spots)): (usize, (u32, Vec<usize>))| {
        // A quarter of the way along a ridge keeps the name clear of a line through the middle.
        spots.sort_by_key(|spot| spot % columns);
        let spot = spots[spots.len() / 4];
        let at = [spot % columns, spot / columns].map(|step| (step * stride) as f32);
        Label { region, at, room: (depth as f32 + 0.5) * stride as f32 }
    };
    deepest.into_iter().map(label).collect()
}
