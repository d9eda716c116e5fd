//! Where to look first in a part that has just been opened.

use serde::Serialize;

use super::line;
use crate::field::Vec3;
use crate::part::Part;

const TRIES: usize = 300;
const STATIONS: usize = 48;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Focus {
    /// In a graded or toleranced region, if one can be found.
    pub point: [f64; 3],
    /// The axis along which the composition changes most from there.
    pub axis: usize,
}

impl Focus {
    pub fn of(part: &Part) -> Self {
        let interest =
            |index: &usize| (part.regions[*index].components.len() > 1, part.regions[*index].is_toleranced());
        let filled = (0..part.regions.len()).rev().filter(|&index| !part.regions[index].bounds.is_empty());
        let region = filled.max_by_key(interest).unwrap_or(0);
        let bounds = part.regions[region].bounds;

        // Try the centre, then points of the xz plane through it, which is the section shown first, and then any point.
        let mut random = fastrand::Rng::with_seed(1);
        let candidate = |attempt: usize| {
            let spread = [Vec3::zeros(), Vec3::new(1.0, 0.0, 1.0), Vec3::repeat(1.0)][(2 * attempt).div_ceil(TRIES)];
            bounds.centre() + bounds.size().component_mul(&spread.map(|spread| spread * (random.f64() - 0.5)))
        };
        let inside = (0..TRIES).map(candidate).find(|&point| part.owner(point) == Some(region));
        let point = line::rounded(part, inside.unwrap_or(bounds.centre()), part.size() / 300.0);

        let change = |axis: usize| {
            let composition = |station: usize| {
                let mut at = point;
                at[axis] = part.bounds.min[axis] + part.bounds.size()[axis] * (station as f64 + 0.5) / STATIONS as f64;
                let region = &part.regions[part.owner(at)?];
                let fractions = region.specification_at(at).fractions?;
                Some((0..=part.void()).map(|component| region.share_of(component, &fractions)).collect::<Vec<f64>>())
            };
            let along: Vec<Vec<f64>> = (0..STATIONS).filter_map(composition).collect();
            let steps = along.windows(2).flat_map(|pair| pair[0].iter().zip(&pair[1]).map(|(a, b)| (a - b).abs()));
            // The small second term breaks ties in favour of the longest axis.
            steps.sum::<f64>() + 1e-6 * part.bounds.size()[axis] / part.size()
        };
        Self { point: point.into(), axis: Vec3::from_fn(|axis, _| change(axis)).imax() }
    }
}
