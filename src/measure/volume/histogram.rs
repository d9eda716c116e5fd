//! How many voxels have each grey level, counted in one pass over a range that is not known beforehand.

use serde::{Deserialize, Serialize};

const BINS: usize = 256;

/// Segmented voxels are stored with it, so a field can be added but never changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub(crate) struct Histogram {
    /// Bin i holds the values from `start + i * width` up to the next bin's.
    pub start: f64,
    /// A power of two, so that bins join in pairs when the range grows.
    pub width: f64,
    /// Whole numbers, which may be too large for the page's integers.
    pub counts: Vec<f64>,
    /// The least value and the greatest.
    pub range: Option<[f64; 2]>,
    /// Whether any value lies between those two.
    pub has_greys: bool,
    /// Voxels that hold no number.
    pub blank: f64,
}

impl Histogram {
    pub(super) fn add(&mut self, values: &[f32]) {
        let [least, most] = range_of(values);
        if least > most {
            self.blank += values.len() as f64;
            return;
        }
        let before = self.range.unwrap_or([least, most].map(f64::from));
        let range = [before[0].min(least.into()), before[1].max(most.into())];
        let is_grey = |value: f64| range[0] < value && value < range[1];
        self.has_greys =
            self.has_greys || before.into_iter().any(is_grey) || values.iter().any(|&it| is_grey(it.into()));
        self.cover(range);

        // Neighbours are mostly of one bin, and four tallies keep each from waiting on the last.
        let mut tallies = [[0_u32; BINS + 1]; 4];
        let (start, scale) = (self.start, 1.0 / self.width);
        for (index, &value) in values.iter().enumerate() {
            let bin = (((f64::from(value) - start) * scale) as u32 as usize).min(BINS - 1);
            tallies[index % 4][if value.is_finite() { bin } else { BINS }] += 1;
        }
        let total = |bin: usize| tallies.iter().map(|tally| f64::from(tally[bin])).sum::<f64>();
        self.counts.iter_mut().enumerate().for_each(|(bin, count)| *count += total(bin));
        self.blank += total(BINS);
    }

    /// Widens the bins until they span the range.
    fn cover(&mut self, [least, most]: [f64; 2]) {
        let was_one_value = self.range.is_none_or(|[least, most]| least == most);
        let finest = 2_f64.powi(((most - least).max(1e-30) / BINS as f64).log2().floor() as i32);
        let mut width = match (was_one_value, least == most) {
            (true, true) => 1.0,
            (true, false) => finest,
            (false, _) => self.width,
        };
        let bins = |width: f64| (most / width).floor() - (least / width).floor() + 1.0;
        while bins(width) > BINS as f64 {
            width *= 2.0;
        }
        let start = (least / width).floor() * width;
        let mut counts = vec![0.0; bins(width) as usize];
        for (bin, count) in self.counts.iter().enumerate() {
            let value = self.range.filter(|_| was_one_value).map_or(self.start + bin as f64 * self.width, |it| it[0]);
            let last = counts.len() - 1;
            counts[(((value - start) / width) as usize).min(last)] += count;
        }
        *self = Self { start, width, counts, range: Some([least, most]), ..*self };
    }

    /// Halfway between its two values, if it has just two and so was segmented already.
    pub fn threshold_of_segmented(&self) -> Option<f64> {
        self.range.filter(|[least, most]| least < most && !self.has_greys).map(|[least, most]| (least + most) / 2.0)
    }
}

/// Of the finite values. The first is the greater if there are none.
fn range_of(values: &[f32]) -> [f32; 2] {
    let mut least = [f32::INFINITY; 8];
    let mut most = [f32::NEG_INFINITY; 8];
    let (whole, rest) = values.as_chunks::<8>();
    let mut last = [f32::NAN; 8];
    last[..rest.len()].copy_from_slice(rest);
    for group in whole.iter().chain([&last]) {
        for lane in 0..8 {
            let value = if group[lane].is_finite() { group[lane] } else { f32::NAN };
            least[lane] = if value < least[lane] { value } else { least[lane] };
            most[lane] = if value > most[lane] { value } else { most[lane] };
        }
    }
    [least.into_iter().fold(f32::INFINITY, f32::min), most.into_iter().fold(f32::NEG_INFINITY, f32::max)]
}
