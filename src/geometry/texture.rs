//! A grid of samples that fills the unit cube, as a function of position.

use crate::field::{Aabb, Interval, Leaf, Vec3};

/// Cells along an axis that a range of samples is judged by.
const RANGE_CELLS: usize = 4;

/// What lies beyond the unit cube.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TileStyle {
    Wrap,
    Mirror,
    Clamp,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Filter {
    Linear,
    /// On the border of two samples, the lower along each axis that is marked, and else the higher.
    Nearest([bool; 3]),
}

/// Values from 0 to 1, in steps of 1/65535.
pub(crate) struct Samples {
    size: [usize; 3],
    /// The first axis runs fastest.
    values: Vec<u16>,
    /// The least and the greatest value in each block of 2, 4, 8… samples a side.
    blocks: Vec<Vec<[u16; 2]>>,
}

impl Samples {
    /// There must be a value for every place, and at least one.
    pub fn new(size: [usize; 3], values: Vec<u16>) -> Self {
        let mut samples = Self { size, values, blocks: Vec::new() };
        while samples.size_at(samples.blocks.len()).iter().any(|&count| count > 1) {
            let level = samples.blocks.len();
            let fine = samples.size_at(level);
            let coarse = samples.size_at(level + 1);
            let block = |index: usize| {
                let at = [index % coarse[0], index / coarse[0] % coarse[1], index / coarse[0] / coarse[1]];
                samples.extremes(level, [0, 1, 2].map(|axis| [2 * at[axis], (2 * at[axis] + 1).min(fine[axis] - 1)]))
            };
            samples.blocks.push((0..coarse.iter().product()).map(block).collect());
        }
        samples
    }

    fn size_at(&self, level: usize) -> [usize; 3] {
        self.size.map(|count| count.div_ceil(1 << level))
    }

    /// Over the blocks from the first to the last along each axis.
    fn extremes(&self, level: usize, [us, vs, ws]: [[usize; 2]; 3]) -> [u16; 2] {
        let [width, height, _] = self.size_at(level);
        let mut all = [u16::MAX, 0];
        for row in (ws[0]..=ws[1]).flat_map(|w| (vs[0]..=vs[1]).map(move |v| (w * height + v) * width)) {
            for index in row + us[0]..=row + us[1] {
                let [low, high] = if level == 0 { [self.values[index]; 2] } else { self.blocks[level - 1][index] };
                all = [all[0].min(low), all[1].max(high)];
            }
        }
        all
    }
}

pub(crate) struct ImageTexture {
    pub samples: std::sync::Arc<Samples>,
    pub filter: Filter,
    pub tiling: [TileStyle; 3],
}

impl ImageTexture {
    /// The samples on either side of a coordinate, before tiling, and the share of the second.
    fn around(&self, axis: usize, coordinate: f64) -> ([i64; 2], f64) {
        let place = (coordinate * self.samples.size[axis] as f64).clamp(-1e15, 1e15);
        match self.filter {
            Filter::Linear => {
                let below = (place - 0.5).floor();
                ([below as i64, below as i64 + 1], place - 0.5 - below)
            }
            Filter::Nearest(is_lower) => {
                ([if is_lower[axis] { place.ceil() - 1.0 } else { place.floor() } as i64; 2], 0.0)
            }
        }
    }

    fn tiled(&self, axis: usize, index: i64) -> usize {
        let count = self.samples.size[axis] as i64;
        (match self.tiling[axis] {
            _ if (0..count).contains(&index) => index,
            TileStyle::Wrap => index.rem_euclid(count),
            TileStyle::Mirror => index.rem_euclid(2 * count).min((-1 - index).rem_euclid(2 * count)),
            TileStyle::Clamp => index.clamp(0, count - 1),
        }) as usize
    }

    /// One or two runs of samples that hold all those from `first` to `last` once they are tiled.
    fn runs(&self, axis: usize, first: i64, last: i64) -> Vec<[usize; 2]> {
        let count = self.samples.size[axis] as i64;
        let run = |from: i64, to: i64| {
            let (from, to) = (self.tiled(axis, from), self.tiled(axis, to));
            [from.min(to), from.max(to)]
        };
        let seam = last.div_euclid(count) * count;
        match self.tiling[axis] {
            tiling if tiling == TileStyle::Clamp || first >= seam => vec![run(first, last)],
            _ if last - first < count => vec![run(first, seam - 1), run(seam, last)],
            _ => vec![run(0, count - 1)],
        }
    }
}

impl Leaf for ImageTexture {
    fn at(&self, point: Vec3) -> f64 {
        let [(us, across), (vs, up), (ws, deep)] = [0, 1, 2].map(|axis| {
            let (indices, share) = self.around(axis, point[axis]);
            (indices.map(|index| self.tiled(axis, index)), share)
        });
        let (Samples { size: [width, height, _], values, .. }, mix) =
            (&*self.samples, |[a, b]: [f64; 2], t| a + (b - a) * t);
        let row = |w: usize, v: usize| mix(us.map(|u| values[(w * height + v) * width + u].into()), across);
        mix(ws.map(|w| mix(vs.map(|v| row(w, v)), up)), deep) / f64::from(u16::MAX)
    }

    fn over(&self, cell: &Aabb) -> Interval {
        let spans =
            [0, 1, 2].map(|axis| [self.around(axis, cell.min[axis]).0[0], self.around(axis, cell.max[axis]).0[1]]);
        let rounded = |low: f64, high: f64| Interval::new(low - 1e-14, high + 1e-14);
        if self.filter == Filter::Linear && spans.iter().all(|[first, last]| last - first == 1) {
            // Between eight samples the extremes are at the corners.
            let values = cell.corners().map(|corner| self.at(corner));
            return rounded(values.into_iter().fold(1.0, f64::min), values.into_iter().fold(0.0, f64::max));
        }
        let [us, vs, ws] = [0, 1, 2].map(|axis| self.runs(axis, spans[axis][0], spans[axis][1]));
        let mut all = [u16::MAX, 0];
        for runs in us
            .iter()
            .flat_map(|&u| vs.iter().map(move |&v| (u, v)))
            .flat_map(|(u, v)| ws.iter().map(move |&w| [u, v, w]))
        {
            let longest = runs.iter().map(|[first, last]| last - first).max().unwrap_or(0);
            let level = (longest / RANGE_CELLS).checked_ilog2().map_or(0, |power| power as usize + 1);
            let [low, high] = self.samples.extremes(level, runs.map(|run| run.map(|index| index >> level)));
            all = [all[0].min(low), all[1].max(high)];
        }
        let [low, high] = all.map(|value| f64::from(value) / f64::from(u16::MAX));
        rounded(low, high)
    }

    fn step(&self) -> f64 {
        0.25 / self.samples.size.into_iter().max().unwrap_or(1) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interval_holds_every_value_in_its_box() {
        let mut random = fastrand::Rng::with_seed(4);
        let size = [37, 5, 18];
        let ramp = (0..37 * 5 * 18).map(|index| (index % 37 * 900 + index / 185 * 1500) as u16 + random.u16(..2000));
        let samples = std::sync::Arc::new(Samples::new(size, ramp.collect()));
        for trial in 0..6000 {
            let tiling = [0; 3].map(|_| [TileStyle::Wrap, TileStyle::Mirror, TileStyle::Clamp][random.usize(..3)]);
            let filter = [Filter::Linear, Filter::Nearest([true, false, true])][trial % 2];
            let texture = ImageTexture { samples: samples.clone(), filter, tiling };
            let min = Vec3::from_fn(|_, _| 5.0 * random.f64() - 2.0);
            let extent = Vec3::from_fn(|_, _| 2.0 * random.f64().powi(6));
            let range = texture.over(&Aabb { min, max: min + extent });
            let value = texture.at(min + extent.map(|side| side * random.f64()));
            assert!(range.lo <= value && value <= range.hi, "{trial}");
        }
    }
}
