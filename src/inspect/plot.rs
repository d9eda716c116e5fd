//! Tolerance zones along a line and over a plane (Ameta and Witherell, 2019, figures 3 to 6).

use rayon::prelude::*;
use serde::Serialize;

use super::Reading;
use super::ranges::Balance;
use super::requirement::Requirement;
use crate::error::{Error, Result};
use crate::field::Vec3;
use crate::part::Part;
use crate::sample::line;
use crate::sample::section::Frame;

const STATIONS: usize = 401;
/// A reading within this share of the part's size from the line counts as on it.
const ON_LINE: f64 = 0.005;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct LinePlot {
    pub length: f64,
    pub stations: Vec<Station>,
    /// The readings that lie on the line, in order along it.
    pub readings: Vec<PlacedReading>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Station {
    pub distance: f64,
    pub region: Option<usize>,
    /// By component number; empty outside the part and where the composition is undefined.
    pub components: Vec<Band>,
}

#[derive(Clone, Copy, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Band {
    pub nominal: f64,
    pub zone: Option<[f64; 2]>,
    /// What the other components' readings leave, between two of them.
    pub left: Option<[f64; 2]>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct PlacedReading {
    /// Its place in the list of readings.
    pub index: usize,
    pub distance: f64,
}

/// One component's readings along the line: distance, regions and value.
type Trace = Vec<(f64, Vec<usize>, f64)>;

pub(crate) fn along(part: &Part, [from, to]: [Vec3; 2], readings: &[Reading]) -> Result<LinePlot> {
    let length = (to - from).norm();
    if !(length > 0.0 && length.is_finite()) {
        return Err(Error::new("a line needs two different points"));
    }
    let place = |(index, reading): (usize, &Reading)| {
        let point = Vec3::from(reading.at);
        let share = ((point - from).dot(&(to - from)) / (length * length)).clamp(0.0, 1.0);
        ((from.lerp(&to, share) - point).norm() <= ON_LINE * part.size())
            .then_some(PlacedReading { index, distance: share * length })
    };
    let mut placed: Vec<PlacedReading> = readings.iter().enumerate().filter_map(place).collect();
    placed.sort_by(|a, b| a.distance.total_cmp(&b.distance));

    let mut traces = vec![Trace::new(); part.void() + 1];
    for &PlacedReading { index, distance } in &placed {
        let regions: Vec<usize> = part.locate(readings[index].at.into()).iter().map(|side| side.region).collect();
        for (trace, value) in traces.iter_mut().zip(readings[index].by_component(part)?) {
            trace.extend(value.map(|value| (distance, regions.clone(), value)));
        }
    }
    let mut shares = line::stations(part, [from, to], STATIONS);
    if placed.len() < STATIONS {
        shares.extend(placed.iter().map(|reading| reading.distance / length));
        shares.sort_by(f64::total_cmp);
    }
    let station = |&share: &f64| {
        let requirement = Requirement::at(part, from.lerp(&to, share));
        let (distance, region) = (share * length, requirement.regions.last().copied());
        let between = |trace: &Trace| interpolated(trace, distance, region?, 1e-9 * length);
        let measured: Vec<Option<f64>> = traces.iter().map(between).collect();
        Station { distance, region, components: bands(&requirement, &measured) }
    };
    Ok(LinePlot { length, stations: shares.par_iter().map(station).collect(), readings: placed })
}

/// The straight line between the readings on either side, if both are in the region.
fn interpolated(trace: &Trace, distance: f64, region: usize, slack: f64) -> Option<f64> {
    let next = trace.partition_point(|(at, ..)| *at < distance - slack);
    let in_region = |index: usize| trace.get(index).filter(|(_, regions, _)| regions.contains(&region));
    let (end, _, last) = in_region(next)?;
    if *end <= distance + slack {
        return Some(*last);
    }
    let (start, _, first) = in_region(next.checked_sub(1)?)?;
    Some(first + (last - first) * (distance - start) / (end - start))
}

fn bands(requirement: &Requirement, measured: &[Option<f64>]) -> Vec<Band> {
    let balance = Balance { requirement, measured };
    let measured_count = measured.iter().flatten().count();
    let band = |component: usize| {
        let demand = requirement.components[component];
        let others_are_read = measured_count > usize::from(measured[component].is_some());
        let is_narrowed = others_are_read && !demand.is_foreign && requirement.flaw.is_none();
        Band {
            nominal: demand.nominal,
            zone: demand.zone,
            left: is_narrowed.then(|| balance.acceptable(component)).flatten(),
        }
    };
    (0..requirement.components.len()).map(band).collect()
}

/// One component's nominal fraction and zone at each pixel of a small frame, row by row.
pub(crate) fn over(part: &Part, frame: &Frame, component: usize) -> Result<Vec<Option<Band>>> {
    let grid = frame.grid()?;
    let band = |index: usize| {
        let demand =
            *Requirement::at(part, grid.point(index % frame.width, index / frame.width)).components.get(component)?;
        Some(Band { nominal: demand.nominal, zone: demand.zone, left: None })
    };
    Ok((0..frame.width * frame.height).into_par_iter().map(band).collect())
}
