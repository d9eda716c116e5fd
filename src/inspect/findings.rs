//! Every reading of an inspection judged, and what they come to.

use indexmap::IndexMap;
use rayon::prelude::*;
use serde::Serialize;

use super::overall::Overall;
use super::{Gauge, InspectOptions, Probe, Verdict};
use crate::base::error::{Error, Result};
use crate::measure::Measurement;
use crate::part::Part;

const MAX_SERIALS: usize = 1000;

pub(crate) struct Findings {
    pub points: Vec<Probe>,
    /// The places of the points in the list, from the worst to the best.
    pub worst_first: Vec<usize>,
    pub summary: Summary,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Summary {
    /// Pass, fail or undecided.
    pub verdict: Verdict,
    pub reason: String,
    /// Each part that was measured is judged by its own readings.
    pub serials: Vec<SerialSummary>,
    pub regions: Vec<RegionTally>,
    /// Whether any reading describes the solid only.
    pub solid_only: bool,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct SerialSummary {
    pub serial: Option<String>,
    pub readings: usize,
    pub verdict: Verdict,
    pub reason: String,
}

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct RegionTally {
    pub name: String,
    /// Whether it is in the scope.
    pub counted: bool,
    pub pass: usize,
    pub fail: usize,
    /// Readings with any other verdict.
    pub other: usize,
    /// The greatest share of a tolerance that is used.
    pub used: Option<f64>,
}

impl Findings {
    pub fn of(part: &Part, options: &InspectOptions, measurements: &[Measurement]) -> Result<Self> {
        let gauge = Gauge::new(part, options)?;
        gauge.check_elements(measurements)?;
        // In two steps, so that the probes are written in place, and an error is that of the first reading to have one.
        let probes: Vec<Result<Probe>> = measurements.par_iter().map(|it| gauge.probe(it)).collect();
        let mut points: Vec<Probe> = probes.into_iter().collect::<Result<_>>()?;

        // Where only one part is named, the readings that name none are of it too.
        let named = points.iter().find_map(|point| point.serial.clone());
        if named.is_some() && points.iter().all(|point| point.serial.is_none() || point.serial == named) {
            points.iter_mut().for_each(|point| point.serial.clone_from(&named));
        }
        let mut ranked: Vec<(u8, f64, usize)> =
            points.iter().zip(0..).map(|(point, place)| (rank(point), point.used.unwrap_or(0.0), place)).collect();
        ranked.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        let worst_first = ranked.into_iter().map(|(.., place)| place).collect();
        Ok(Self { summary: Summary::of(part, options, &points)?, points, worst_first })
    }

    /// The place of a point's serial number in the summary.
    pub fn serial_of(&self, point: &Probe) -> usize {
        self.summary.serials.iter().position(|known| known.serial == point.serial).unwrap_or(0)
    }

    /// At most so many points to draw: where they crowd, the worst in each cell of a grid. The worst come last.
    pub fn thinned(&self, most: usize) -> Vec<usize> {
        let inside = self.points.iter().filter(|point| !point.regions.is_empty());
        let bounds = crate::field::Aabb::around(inside.map(|point| point.at.into()));
        let mut side = bounds.size().max().max(1e-9) / most as f64;
        let mut kept = self.worst_first.clone();
        // Cells double, so each one's worst is among those that the finer grid kept.
        while kept.len() > most && side.is_finite() {
            let mut taken = std::collections::HashSet::new();
            kept.retain(|&index| {
                taken.insert(self.points[index].at.map(|coordinate| (coordinate / side).floor() as i64))
            });
            side *= 2.0;
        }
        kept.reverse();
        kept
    }
}

/// The worst is 0.
fn rank(point: &Probe) -> u8 {
    match point.verdict {
        _ if !point.counted => 4,
        Some(Verdict::Fail) => 0,
        Some(Verdict::Undecided | Verdict::Outside) | None => 1,
        Some(Verdict::Partial | Verdict::Unspecified) => 2,
        Some(Verdict::Pass) => 3,
    }
}

impl Summary {
    fn of(part: &Part, options: &InspectOptions, points: &[Probe]) -> Result<Self> {
        let mut groups: IndexMap<Option<&String>, Vec<&Probe>> = IndexMap::new();
        points.iter().for_each(|point| groups.entry(point.serial.as_ref()).or_default().push(point));
        if groups.len() > MAX_SERIALS {
            return Err(Error::too_large(format!("an inspection can cover at most {MAX_SERIALS} serial numbers")));
        }
        let serial = |(serial, points): (&Option<&String>, &Vec<&Probe>)| {
            let Overall { verdict, reason } = Overall::of(part, options, points);
            SerialSummary { serial: serial.cloned(), readings: points.len(), verdict, reason }
        };
        let serials: Vec<SerialSummary> = groups.iter().map(serial).collect();
        let Overall { mut verdict, mut reason } = Overall::of(part, options, &points.iter().collect::<Vec<_>>());
        if let Some(short) = serials.iter().find(|it| verdict == Verdict::Pass && it.verdict != Verdict::Pass) {
            let name = short.serial.as_deref().unwrap_or("the part with no serial number");
            (verdict, reason) = (Verdict::Undecided, format!("For {name}: {}", short.reason));
        }

        let empty = |name: &String| RegionTally {
            name: name.clone(),
            counted: options.includes(name),
            ..RegionTally::default()
        };
        let mut regions: Vec<RegionTally> = part.regions.iter().map(|region| empty(&region.name)).collect();
        for point in points {
            for &home in &point.own_regions {
                let tally = &mut regions[home];
                match point.verdict {
                    Some(Verdict::Pass) => tally.pass += 1,
                    Some(Verdict::Fail) => tally.fail += 1,
                    _ => tally.other += 1,
                }
                tally.used = tally.used.into_iter().chain(point.used).reduce(f64::max);
            }
        }
        Ok(Self { verdict, reason, serials, regions, solid_only: points.iter().any(|point| point.solid_only) })
    }
}
