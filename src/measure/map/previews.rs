//! A small picture of each channel, by which the user can tell that the right files came together.

use serde::Serialize;

use super::channels::Source;
use super::position::Geometry;
use crate::measure::placement::Thumbnail;

const SIDE: usize = 128;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct MapPreview {
    columns: usize,
    rows: usize,
    /// In the order of the report's columns.
    channels: Vec<ChannelPreview>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct ChannelPreview {
    picture: Thumbnail,
    /// Of all the pixels that have a value, in the file's own unit.
    mean: Option<f64>,
}

impl MapPreview {
    pub(super) fn of(&Geometry { columns, rows, .. }: &Geometry, sources: &[Source]) -> Self {
        let step = columns.max(rows).div_ceil(SIDE);
        let channel = |source: &Source| {
            let values = &source.layer.values;
            let sample = |row: usize, column: usize| values[step * (row * columns + column)];
            let known = values.iter().filter(|value| value.is_finite());
            let (sum, count) = known.fold((0.0, 0_u32), |(sum, count), &value| (sum + f64::from(value), count + 1));
            ChannelPreview {
                picture: Thumbnail::of(columns.div_ceil(step), rows.div_ceil(step), &sample),
                mean: (count > 0).then(|| sum / f64::from(count)),
            }
        };
        Self { columns, rows, channels: sources.iter().map(channel).collect() }
    }
}
