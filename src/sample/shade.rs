//! Colours for compositions and for single values.

use std::sync::LazyLock;

use crate::part::{Part, Region};

pub(crate) type Rgb = [f32; 3];

const VOID: Rgb = [255.0; 3];
pub(crate) const UNDEFINED: [u8; 4] = [255, 0, 170, 255];

/// Even stops of viridis (Smith and van der Walt, 2015), which reads the same to colour-blind people.
pub(crate) const RAMP: [[u8; 3]; 9] = [
    [68, 1, 84],
    [71, 45, 123],
    [59, 82, 139],
    [44, 114, 142],
    [33, 145, 140],
    [40, 174, 128],
    [94, 201, 98],
    [173, 220, 48],
    [253, 231, 37],
];

static RAMP_STEPS: LazyLock<[[u8; 4]; 256]> = LazyLock::new(|| {
    std::array::from_fn(|step| {
        let position = step as f32 / 255.0 * (RAMP.len() - 1) as f32;
        let low = (position as usize).min(RAMP.len() - 2);
        let share = position - low as f32;
        mixed([(1.0 - share, RAMP[low].map(f32::from)), (share, RAMP[low + 1].map(f32::from))])
    })
});

pub(crate) fn color(part: &Part, component: usize) -> Rgb {
    part.materials.get(component).map_or(VOID, |material| material.color.0.map(f32::from))
}

/// The colours of a region's components, in order.
pub(crate) fn palette(part: &Part, region: &Region) -> Vec<Rgb> {
    region.components.iter().map(|&component| color(part, component)).collect()
}

/// Colours weighted by their fractions.
pub(crate) fn mixed(shares: impl IntoIterator<Item = (f32, Rgb)>) -> [u8; 4] {
    let add =
        |sum: Rgb, (fraction, color): (f32, Rgb)| [0, 1, 2].map(|channel| sum[channel] + fraction * color[channel]);
    let [red, green, blue] = shares.into_iter().fold([0.5; 3], add);
    if red.is_nan() { UNDEFINED } else { [red as u8, green as u8, blue as u8, 255] }
}

/// The colour of a value from 0 to 1.
pub(crate) fn ramp(value: f32) -> [u8; 4] {
    if value.is_nan() { UNDEFINED } else { RAMP_STEPS[usize::from((value * 255.0 + 0.5) as u8)] }
}
