//! Looks for a shift or a mirroring that would explain a part's failures.
//!
//! It tells the inspector where to look, and never changes a verdict: a gradient that was built late and a scan that
//! was placed early give the same readings.

use super::INCLUSIVE;
use super::requirement::Requirement;
use super::results::Results;
use crate::base::numbers;
use crate::field::{Aabb, Vec3};
use crate::part::{Part, RegionPoint};

/// Of the readings that fail, and of the others, at most so many are used.
const MOST_USED: usize = 40;
/// One failure can be explained by some shift or other, so it takes two, and a third reading that agrees.
const FEWEST_FAILURES: usize = 2;
const FEWEST_AFFECTED: usize = 3;
/// The share of the readings that an explanation may leave out of their zones.
const MOST_UNEXPLAINED: f64 = 0.1;
/// Shifts are tried in so many steps each way, and then in as many about the best.
const STEPS: i32 = 12;
const REFINEMENTS: usize = 3;
const AXES: [&str; 3] = ["x", "y", "z"];

struct Sample {
    at: Vec3,
    region: usize,
    fails: bool,
    /// By material.
    measured: Vec<Option<f64>>,
}

struct Scan<'a> {
    part: &'a Part,
    samples: Vec<Sample>,
}

/// Words for the explanation, if there is one. The readings are those of one part that count.
pub(super) fn explanation(results: &Results, readings: impl Iterator<Item = usize>) -> Option<String> {
    let part = &*results.part;
    // A reading of void alone says nothing of where a gradient is.
    let trusted =
        readings.filter(|&index| results.outcomes[index].is_trusted && results.dataset().void_alone(index).is_none());
    let (failing, others): (Vec<usize>, Vec<usize>) =
        trusted.partition(|&index| results.outcomes[index].verdict == Some(super::Verdict::Fail));
    if failing.len() < FEWEST_FAILURES {
        return None;
    }
    let sample = |index: usize, fails: bool| {
        let measured = (0..part.void()).map(|material| results.measured(index, material)).collect();
        let region = *results.own_regions(index).last()?;
        Some(Sample { at: results.dataset().points()[index].into(), region, fails, measured })
    };
    let samples = [(&failing, true), (&others, false)].into_iter().flat_map(|(indices, fails)| {
        // By the golden ratio and not in even steps, which could keep to one column of a grid.
        let place = move |count: usize| match indices.len() <= MOST_USED {
            true => count,
            false => ((count as f64 * 0.618_033_988_75).fract() * indices.len() as f64) as usize,
        };
        (0..indices.len().min(MOST_USED)).filter_map(move |count| sample(indices[place(count)], fails))
    });
    let scan = Scan { part, samples: samples.collect() };
    scan.mirroring().or_else(|| scan.shift())
}

impl Scan<'_> {
    /// What would be required of a sample if it were from another point. Beyond the part, its own region goes on.
    fn requirement(&self, sample: &Sample, point: Vec3) -> Requirement {
        let region = self.part.owner(point).unwrap_or(sample.region);
        Requirement::of_side(self.part, &RegionPoint { region, point })
    }

    /// The sum of the squares of the differences from nominal.
    fn misfit(&self, moved: impl Fn(Vec3) -> Vec3) -> f64 {
        let of_sample = |sample: &Sample| {
            let specs = self.requirement(sample, moved(sample.at)).components;
            let miss = |(material, value): (usize, &Option<f64>)| {
                value.map(|value| specs.get(material).map_or(1.0, |spec| (value - spec.nominal).powi(2)))
            };
            sample.measured.iter().enumerate().filter_map(miss).sum::<f64>()
        };
        self.samples.iter().map(of_sample).sum()
    }

    /// Whether nearly every sample would be in its zones, and far nearer to nominal.
    fn is_explained_by(&self, moved: impl Fn(Vec3) -> Vec3) -> bool {
        let mut affected = 0;
        let mut still_out = [0; 2];
        for sample in &self.samples {
            let [before, after] = [sample.at, moved(sample.at)].map(|at| self.requirement(sample, at).components);
            affected += usize::from(before.iter().zip(&after).any(|(a, b)| (a.nominal - b.nominal).abs() > 1e-6));
            let is_within = sample.measured.iter().zip(&after).all(|(value, spec)| {
                let [low, high] = spec.zone().unwrap_or([0.0, 1.0]);
                value.is_none_or(|value| (low - INCLUSIVE..=high + INCLUSIVE).contains(&value))
            });
            still_out[usize::from(sample.fails)] += usize::from(after.is_empty() || !is_within);
        }
        let is_few = |fails: bool| {
            let count = self.samples.iter().filter(|sample| sample.fails == fails).count();
            still_out[usize::from(fails)] as f64 <= MOST_UNEXPLAINED * count as f64
        };
        affected >= FEWEST_AFFECTED && is_few(true) && is_few(false) && 4.0 * self.misfit(moved) < self.misfit(|at| at)
    }

    fn mirroring(&self) -> Option<String> {
        let read = Aabb::around(self.samples.iter().map(|sample| sample.at));
        let mirrors = [self.part.bounds.centre(), read.centre()].into_iter();
        let (axis, plane) = mirrors
            .flat_map(|centre| (0..3).map(move |axis| (axis, centre[axis])))
            .find(|&(axis, plane)| self.is_explained_by(|at| at + Vec3::ith(axis, 2.0 * (plane - at[axis]))))?;
        Some(format!(
            "The readings would fit if they were mirrored about {} = {} {}: the gradient runs the wrong way, or the \
             scan was placed backward.",
            AXES[axis],
            numbers::significant(plane, 4),
            self.part.unit.name()
        ))
    }

    /// The shortest that explains the failures, along an axis or along the gradient.
    fn shift(&self) -> Option<String> {
        let directions = (0..3).map(|axis| Vec3::ith(axis, 1.0)).chain(self.oblique_gradient());
        let shifts = directions.map(|direction| (direction, self.best_shift(direction)));
        let explaining = shifts.filter(|&(direction, by)| self.is_explained_by(|at| at - direction * by));
        let (direction, by) = explaining.min_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let way = match direction.amax() == 1.0 {
            true => AXES[direction.iamax()].to_owned(),
            false => numbers::point(direction.map(|it| (it * 100.0).round() / 100.0).into()),
        };
        // Two significant digits, and at least one decimal.
        let decimals = (1.0 - (by.abs() * 1.005).log10().floor()).max(1.0) as usize;
        Some(format!(
            "A shift would explain the failures: the transition is {:.decimals$} {} {} along {way}, or the readings \
             were placed that far off.",
            by.abs(),
            self.part.unit.name(),
            if by > 0.0 { "late" } else { "early" }
        ))
    }

    /// The `t` for which the readings at `p` are most like the nominal values at `p − t direction`.
    fn best_shift(&self, direction: Vec3) -> f64 {
        let reach = self.part.bounds.size().dot(&direction.abs()) / 2.0;
        let mut best = 0.0;
        let mut step = reach / f64::from(STEPS);
        for _ in 0..=REFINEMENTS {
            // Between two readings a step fits anywhere, so a small cost on length picks the shortest shift.
            let cost = |by: f64| self.misfit(|at| at - direction * by) + 1e-9 * by.abs() / reach;
            let trials = (-STEPS..=STEPS).map(|count| best + f64::from(count) * step).map(|by| (by, cost(by)));
            best = trials.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(best, |(by, _)| by);
            step /= f64::from(STEPS);
        }
        best
    }

    /// The mean direction in which the nominal values change at the failures, unless that is along an axis.
    fn oblique_gradient(&self) -> Option<Vec3> {
        let step = 1e-4 * self.part.size();
        let mut sum = Vec3::zeros();
        for sample in self.samples.iter().filter(|sample| sample.fails) {
            let specs = |point: Vec3| Requirement::of_side(self.part, &RegionPoint { region: sample.region, point });
            let ahead = [0, 1, 2].map(|axis| specs(sample.at + Vec3::ith(axis, step)).components);
            for (component, spec) in specs(sample.at).components.iter().enumerate() {
                let rise =
                    Vec3::from_fn(|axis, _| ahead[axis].get(component).map_or(0.0, |it| it.nominal - spec.nominal));
                sum += if rise.dot(&sum) < 0.0 { -rise } else { rise };
            }
        }
        let direction = sum.try_normalize(0.0).filter(|direction| direction.amax() < 0.999)?;
        Some(direction * direction[direction.iamax()].signum())
    }
}
