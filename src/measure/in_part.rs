//! Which pixels of a plane lie in the part.
//!
//! Intervals settle whole tiles, so only the pixels near a surface are tried one by one.

use std::ops::Range;

use rayon::prelude::*;

use crate::field::{Aabb, Batch, Vec3};
use crate::part::Part;
use crate::sample::point_sampler::PointSampler;

const BAND_ROWS: usize = 32;
/// A tile this narrow is not split further.
const LEAST_COLUMNS: usize = 32;

pub(crate) struct InPart {
    sampler: PointSampler,
}

/// The centres of some pixels, and a step off their plane.
#[derive(Clone, Copy)]
struct Centres {
    origin: Vec3,
    across: Vec3,
    up: Vec3,
    nudge: Vec3,
}

impl Centres {
    fn at(&self, column: usize, row: usize) -> Vec3 {
        self.origin + self.across * column as f64 + self.up * row as f64
    }
}

impl InPart {
    /// `detail` is the size of a pixel.
    pub fn new(part: &Part, detail: f64) -> Self {
        Self { sampler: PointSampler::new(part, detail, |_| Vec::new()) }
    }

    /// A plane is in the part if it is so at this distance to either side. A map is often taken on a face, where
    /// rounding alone would decide.
    pub fn nudge(&self) -> f64 {
        2.0 * self.sampler.rounding_margin()
    }

    /// Row by row. `origin` is the centre of the first pixel, and `across` and `up` are the steps to its neighbours.
    pub fn grid(&self, origin: Vec3, across: Vec3, up: Vec3, [columns, rows]: [usize; 2]) -> Vec<bool> {
        let nudge = across.normalize().cross(&up.normalize()) * self.nudge();
        let mut is_inside = vec![false; columns * rows];
        is_inside.par_chunks_mut((columns * BAND_ROWS).max(1)).enumerate().for_each(|(number, band)| {
            let centres = Centres { origin: origin + up * (number * BAND_ROWS) as f64, across, up, nudge };
            fill(&self.sampler, centres, 0..columns, band, columns, &mut Batch::default());
        });
        is_inside
    }
}

fn fill(
    sampler: &PointSampler,
    centres: Centres,
    tile: Range<usize>,
    band: &mut [bool],
    columns: usize,
    batch: &mut Batch,
) {
    let rows = band.len() / columns;
    let corners = [tile.start, tile.end - 1].map(|column| [0, rows - 1].map(|row| centres.at(column, row)));
    let bounds = |sides: &[Vec3]| {
        Aabb::around(corners.as_flattened().iter().flat_map(|corner| sides.iter().map(move |side| corner + side)))
    };
    let sides = [centres.nudge, -centres.nudge];
    let Some(near) = sampler.within(&bounds(&sides)) else { return };
    if sides.iter().any(|&side| near.within(&bounds(&[side])).is_some_and(|it| it.sole_region().is_some())) {
        band.chunks_mut(columns).for_each(|row| row[tile.clone()].fill(true));
    } else if tile.len() > LEAST_COLUMNS {
        let middle = tile.start.midpoint(tile.end);
        fill(&near, centres, tile.start..middle, band, columns, batch);
        fill(&near, centres, middle..tile.end, band, columns, batch);
    } else {
        let mut values = Vec::new();
        for side in sides {
            let pixels = (0..rows).flat_map(|row| tile.clone().map(move |column| (column, row)));
            let open: Vec<(usize, usize)> = pixels.filter(|(column, row)| !band[row * columns + column]).collect();
            let points: Vec<Vec3> = open.iter().map(|&(column, row)| centres.at(column, row) + side).collect();
            near.each(&points, batch, |index, sample| {
                let (column, row) = open[index];
                band[row * columns + column] = sample.owner(&mut values).is_some();
            });
        }
    }
}
