//! Tolerance zones along a line and over a plane (Ameta and Witherell, 2019, figures 3 to 6).

use std::collections::HashSet;

use rayon::prelude::*;
use serde::Serialize;

use super::findings::Findings;
use super::lookup::RequirementLookup;
use super::ranges::Balance;
use super::requirement::Requirement;
use super::{InspectOptions, Verdict};
use crate::base::error::{Error, Result};
use crate::field::Vec3;
use crate::part::Part;
use crate::sample::line;
use crate::sample::section::Frame;

const STATIONS: usize = 401;
/// Averages are smooth, and slow to find.
const AVERAGED_STATIONS: usize = 81;
const MOST_READINGS: usize = 400;
/// A reading within this share of the part's size from the line counts as on it.
const ON_LINE: f64 = 0.005;
/// Readings that take up less than this share of the line fill the plot, with a margin of a share of their own length.
const SHORT_TRAVERSE: f64 = 1.0 / 3.0;
const MARGIN: f64 = 0.08;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct LinePlot {
    pub length: f64,
    /// From and to which distance it is plotted.
    pub window: [f64; 2],
    pub stations: Vec<Station>,
    /// The readings that lie on that stretch, in order along it; where they crowd, only the worst.
    pub readings: Vec<PlacedReading>,
    /// How many lie on the whole line.
    pub on_line: usize,
    /// From and to which distance the line is in a toleranced region, at nominal values that no reading covers.
    pub unread: Vec<[f64; 2]>,
    /// By region; `None` for one that has no tolerance.
    pub coverage: Vec<Option<f64>>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Station {
    pub distance: f64,
    pub region: Option<usize>,
    /// Whether a profile band bears on it.
    pub in_band: bool,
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
    /// The place of its serial number in the summary.
    pub serial: usize,
    pub verdict: Option<Verdict>,
    /// Whether it is in the scope, and not set aside.
    pub counted: bool,
    /// By component number.
    pub values: Vec<Option<f64>>,
}

/// One component's readings along the line: distance, regions and value.
type Trace<'a> = Vec<(f64, &'a [usize], f64)>;

/// The stretch of the line that a short traverse takes up. Typed readings make none, or the plot would jump at each.
fn window_on(on_line: &[(usize, f64)], length: f64, findings: &Findings) -> Option<[f64; 2]> {
    let first = on_line.iter().map(|it| it.1).reduce(f64::min)?;
    let last = on_line.iter().map(|it| it.1).reduce(f64::max)?;
    let is_from_file = |&&(index, _): &&(usize, f64)| findings.results.dataset().line(index) > 0;
    let is_traverse = on_line.iter().filter(is_from_file).nth(2).is_some() && last - first > 1e-6 * length;
    let margin = MARGIN * (last - first);
    (is_traverse && last - first < SHORT_TRAVERSE * length)
        .then(|| [(first - margin).max(0.0), (last + margin).min(length)])
}

/// Without a `window`, it shows the whole line unless the readings take up little of it.
pub(crate) fn along(
    part: &Part,
    [from, to]: [Vec3; 2],
    window: Option<[f64; 2]>,
    findings: &Findings,
) -> Result<LinePlot> {
    let length = (to - from).norm();
    if !(length > 0.0 && length.is_finite()) {
        return Err(Error::new("a line needs two different points"));
    }
    let distance_of = |&index: &u32| {
        let index = index as usize;
        let point = Vec3::from(findings.at(index));
        let foot = (point - from).dot(&(to - from)) / length;
        let distance = foot.clamp(0.0, length);
        // One from beyond an end would be drawn against the zone at that end, which is not its own.
        let is_between_ends = (foot - distance).abs() <= part.closeness();
        let is_near = (from.lerp(&to, distance / length) - point).norm() <= ON_LINE * part.size();
        // A cell is a mean over an area, and a map's profile shows those.
        (is_between_ends && is_near && findings.results.dataset().cell(index).is_none()).then_some((index, distance))
    };
    let mut on_line: Vec<(usize, f64)> = findings.worst_first.iter().filter_map(distance_of).collect();
    let on_line_count = on_line.len();
    let given = window.map(|ends| ends.map(|end| end.clamp(0.0, length))).filter(|[start, end]| start < end);
    let window @ [start, end] = given.or_else(|| window_on(&on_line, length, findings)).unwrap_or([0.0, length]);
    on_line.retain(|(_, distance)| (start..=end).contains(distance));
    if on_line.len() > MOST_READINGS {
        let steps = (MOST_READINGS / findings.summary.serials.len()).max(1) as f64;
        let mut taken = HashSet::new();
        on_line.retain(|&(index, distance)| {
            taken.insert((
                findings.results.dataset().serial(index),
                (steps * (distance - start) / (end - start)) as usize,
            ))
        });
    }
    on_line.sort_by(|a, b| a.1.total_cmp(&b.1));
    let place = |&(index, distance): &(usize, f64)| {
        let values = (0..=part.void()).map(|component| findings.results.measured(index, component)).collect();
        let outcome = findings.outcome(index);
        let counted = outcome.is_in_scope && !findings.set_aside.contains_key(&index);
        PlacedReading { index, distance, serial: findings.serial_of(index), verdict: outcome.verdict, counted, values }
    };
    let placed: Vec<PlacedReading> = on_line.iter().map(place).collect();

    // Readings leave room for each other only within one part, and only if each was measured on its own.
    let mut traces = vec![Trace::new(); part.void() + 1];
    let is_traced = findings.summary.serials.len() == 1 && !findings.summary.solid_only;
    for reading in placed.iter().filter(|it| is_traced && !findings.set_aside.contains_key(&it.index)) {
        for (trace, value) in traces.iter_mut().zip(&reading.values) {
            let value = value.filter(|value| (0.0..=1.0).contains(value));
            trace.extend(value.map(|value| (reading.distance, findings.results.own_regions(reading.index), value)));
        }
    }
    let lookup = RequirementLookup::new(part, &findings.results.settings);
    let count = if lookup.is_averaged() { AVERAGED_STATIONS } else { STATIONS };
    let shown = window.map(|distance| from.lerp(&to, distance / length));
    let of_whole_line = |share: f64| start / length + share * ((end - start) / length);
    let mut shares: Vec<f64> = line::stations(part, shown, count).into_iter().map(of_whole_line).collect();
    if placed.len() < count {
        shares.extend(placed.iter().map(|reading| reading.distance / length));
        shares.sort_by(f64::total_cmp);
    }
    let station = |&share: &f64| {
        let requirement = lookup.at(from.lerp(&to, share));
        let (distance, region) = (share * length, requirement.own_regions.last().copied());
        let between = |trace: &Trace| interpolated(trace, distance, region?, 1e-9 * length);
        let measured: Vec<Option<f64>> = traces.iter().map(between).collect();
        let in_band = requirement.is_in_band || requirement.is_beyond_surface;
        Station { distance, region, in_band, components: bands(&requirement, &measured) }
    };
    let stations: Vec<Station> = shares.par_iter().map(station).collect();
    Ok(LinePlot {
        length,
        window,
        unread: unread_stretches(&stations, findings),
        coverage: findings.summary.regions.iter().map(|region| region.coverage).collect(),
        stations,
        readings: placed,
        on_line: on_line_count,
    })
}

/// With several parts, what any one of them leaves unread. Each stretch ends halfway to the next station.
fn unread_stretches(stations: &[Station], findings: &Findings) -> Vec<[f64; 2]> {
    let summary = &findings.summary;
    let is_unread = |station: &Station| {
        let Some(region) = station.region.filter(|_| !station.components.is_empty()) else { return false };
        let nominal = |component: usize| station.components[component].nominal;
        let is_required = summary.regions[region].counted && summary.regions[region].coverage.is_some();
        is_required && summary.serials.iter().any(|serial| !serial.coverage[region].includes(nominal))
    };
    let halfway = |a: usize, b: usize| (stations[a].distance + stations[b.min(stations.len() - 1)].distance) / 2.0;
    let mut stretches: Vec<[f64; 2]> = Vec::new();
    for place in (0..stations.len()).filter(|&place| is_unread(&stations[place])) {
        let start = halfway(place.saturating_sub(1), place);
        let end = halfway(place, place + 1);
        match stretches.last_mut() {
            Some(last) if last[1] >= start => last[1] = end,
            _ => stretches.push([start, end]),
        }
    }
    stretches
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
    let balance = Balance { requirement, measured, uncertainties: &[], rest: None };
    let measured_count = measured.iter().flatten().count();
    let band = |component: usize| {
        let spec = requirement.components[component];
        let others_are_read = measured_count > usize::from(measured[component].is_some());
        let is_narrowed = others_are_read && !spec.is_foreign() && requirement.flaw.is_none();
        Band {
            nominal: spec.nominal,
            zone: spec.zone(),
            left: is_narrowed.then(|| balance.acceptable(component)).flatten(),
        }
    };
    (0..requirement.components.len()).map(band).collect()
}

/// One component's nominal fraction and zone at each pixel of a small frame, row by row.
pub(crate) fn over(part: &Part, frame: &Frame, component: usize) -> Result<Vec<Option<Band>>> {
    let grid = frame.grid()?;
    let lookup = RequirementLookup::new(part, &InspectOptions::default());
    let band = |index: usize| {
        let spec = *lookup.at(grid.point(index % frame.width, index / frame.width)).components.get(component)?;
        Some(Band { nominal: spec.nominal, zone: spec.zone(), left: None })
    };
    Ok((0..frame.width * frame.height).into_par_iter().map(band).collect())
}
