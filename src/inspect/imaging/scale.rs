//! What the colours of a map's picture stand for, and its colour bar.

use serde::{Deserialize, Serialize};

use crate::base::numbers::{round_down, significant};
use crate::inspect::results::Results;
use crate::sample::shade;

/// ColorBrewer's RdBu (Harrower and Brewer, 2003), from too little to too much. It is safe for colour-blind people.
/// Its middle is a little darker here, or a good part would vanish against the page.
const DIVERGING: [[u8; 3]; 9] = [
    [33, 102, 172],
    [67, 147, 195],
    [146, 197, 222],
    [209, 229, 240],
    [232, 232, 232],
    [253, 219, 199],
    [244, 165, 130],
    [214, 96, 77],
    [178, 24, 43],
];
/// As the page colours the marker of a reading.
const USED: [[u8; 3]; 2] = [[255, 255, 255], [122, 1, 119]];
pub(crate) const OVER_TOLERANCE: [u8; 3] = [255, 90, 77];
/// No bar spans less than this fraction, or rounding would show as a pattern.
const LEAST_SPAN: f64 = 0.002;
const MOST_TICKS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum Quantity {
    Measured,
    /// As each cell was judged: the mean over it.
    Nominal,
    /// Measured less nominal.
    Deviation,
    /// The greatest share of a tolerance that any component uses.
    Used,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct MapShading {
    pub quantity: Quantity,
    pub component: usize,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ColorBar {
    /// With the unit and the basis.
    pub title: String,
    /// Evenly spaced.
    pub stops: Vec<[u8; 3]>,
    /// Each is a share of the bar's length, and a label.
    pub ticks: Vec<(f64, String)>,
}

pub(super) struct ColorScale {
    shading: MapShading,
    stops: &'static [[u8; 3]],
    range: [f64; 2],
    step: f64,
    /// Whether any value lies beyond each end.
    is_passed: [bool; 2],
}

impl MapShading {
    pub(super) fn value(self, results: &Results, index: usize) -> Option<f64> {
        let measured = || results.measured(index, self.component);
        let nominal = || results.nominal(index, self.component);
        match self.quantity {
            Quantity::Measured => measured(),
            Quantity::Nominal => nominal(),
            Quantity::Deviation => Some(measured()? - nominal()?),
            Quantity::Used => results.outcomes[index].used,
        }
    }
}

impl ColorScale {
    /// It suits all of these readings, so that it holds still while the section moves.
    pub fn new(shading: MapShading, results: &Results, readings: &[u32]) -> Self {
        let values = |quantity: Quantity| -> Vec<f64> {
            let shading = MapShading { quantity, ..shading };
            readings.iter().filter_map(|&index| shading.value(results, index as usize)).collect()
        };
        let scale = |stops, range, step| Self { shading, stops, range, step, is_passed: [false; 2] };
        match shading.quantity {
            Quantity::Used => scale(&USED, [0.0, 1.0], 0.25),
            // These two share a bar, so that they can be compared by eye.
            Quantity::Measured | Quantity::Nominal => {
                let both = [values(Quantity::Measured), values(Quantity::Nominal)].concat();
                let (range, step) = range_around(&both);
                scale(&shade::RAMP, range, step)
            }
            Quantity::Deviation => {
                let deviations = values(Quantity::Deviation);
                let room = |&index: &u32| {
                    let nominal = results.nominal(index as usize, shading.component)?;
                    let [low, high] = results.zone(index as usize, shading.component)?;
                    Some((high - nominal).max(nominal - low))
                };
                let sizes = deviations.iter().map(|it| it.abs()).collect();
                let reach = reach_of(percentile(sizes, 99), percentile(readings.iter().filter_map(room).collect(), 90));
                let is_passed = [-1.0, 1.0].map(|sign| deviations.iter().any(|it| sign * it > reach));
                Self { is_passed, ..scale(&DIVERGING, [-reach, reach], reach / 2.0) }
            }
        }
    }

    pub fn is_over_tolerance(&self, value: f64) -> bool {
        self.shading.quantity == Quantity::Used && value > 1.0 + 1e-6
    }

    pub fn color(&self, value: f64) -> [u8; 3] {
        if self.is_over_tolerance(value) {
            return OVER_TOLERANCE;
        }
        let [low, high] = self.range;
        let position = ((value - low) / (high - low)).clamp(0.0, 1.0) * (self.stops.len() - 1) as f64;
        let before = (position as usize).min(self.stops.len() - 2);
        blended(self.stops[before], self.stops[before + 1], position - before as f64)
    }

    pub fn bar(&self, results: &Results) -> ColorBar {
        let MapShading { quantity, component } = self.shading;
        let part = &results.part;
        let of_component = |word| format!("{} {word}, % by {}", part.component_name(component), part.basis.name());
        let title = match quantity {
            Quantity::Measured => of_component("measured"),
            Quantity::Nominal => of_component("nominal"),
            Quantity::Deviation => of_component("deviation"),
            Quantity::Used => "Tolerance used, %".to_owned(),
        };
        let [low, high] = self.range;
        let steps = ((high - low) / self.step).round() as usize;
        let tick = |step: usize| {
            let value = low + step as f64 * self.step;
            let beyond = match step {
                0 if self.is_passed[0] => "≤",
                _ if step == steps && self.is_passed[1] => "≥",
                _ => "",
            };
            let sign = if quantity == Quantity::Deviation && value > 0.0 { "+" } else { "" };
            let number = significant(100.0 * value, 6).replace('-', "−");
            (step as f64 / steps as f64, format!("{beyond}{sign}{number}"))
        };
        let ticks = (0..=steps).step_by(if steps < MOST_TICKS { 1 } else { 2 }).map(tick).collect();
        ColorBar { title, stops: self.stops.to_vec(), ticks }
    }
}

pub(super) fn blended(from: [u8; 3], to: [u8; 3], share: f64) -> [u8; 3] {
    [0, 1, 2].map(|channel| (f64::from(from[channel]) * (1.0 - share) + f64::from(to[channel]) * share).round() as u8)
}

/// Round ends within 0…1, and the step between ticks.
fn range_around(fractions: &[f64]) -> ([f64; 2], f64) {
    let low = fractions.iter().copied().reduce(f64::min).unwrap_or(0.0).clamp(0.0, 1.0 - LEAST_SPAN);
    let high = fractions.iter().copied().reduce(f64::max).unwrap_or(1.0).clamp(low + LEAST_SPAN, 1.0);
    let step = round_down((high - low) / 2.6);
    ([(low / step + 1e-6).floor() * step, (high / step - 1e-6).ceil() * step], step)
}

/// It stands for the greatest value, where a few stray cells must not wash out the rest. Of no values it is 0.
fn percentile(mut values: Vec<f64>, per_cent: usize) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() * per_cent / 100).copied().unwrap_or(0.0)
}

/// The round end of a bar of deviations: twice the room in a zone, so that a cell at its limit is half way along, or
/// more if the usual deviation is.
fn reach_of(usual: f64, room: f64) -> f64 {
    // Zones are kept in single precision, so one of ±5 % may be a little wider.
    let least = (2.0 * room).max(usual).clamp(LEAST_SPAN / 2.0, 1.0) * (1.0 - 1e-4);
    let below = round_down(least);
    [2.0, 2.5].into_iter().map(|factor| round_down(factor * below)).find(|&it| it >= least).unwrap_or(1.0)
}
