//! Weights that are undefined, infinite or negative.

use super::Checker;
use super::search::SearchOutcome;
use crate::base::numbers::significant;
use crate::field::{Graph, Interval, Vec3};
use crate::grading::Weight;

/// A weight must be below this to be more than rounding.
const NEGATIVE: f64 = -1e-9;
/// A weight is taken to have a pole if it is this many times greater than a small step away.
const POLE: f64 = 1e3;

pub(super) fn undefined(checker: &mut Checker) {
    for (index, region) in checker.part.regions.iter().enumerate() {
        checker.record(region, undefined_in(checker, index));
    }
}

pub(super) fn undefined_in(checker: &Checker, index: usize) -> SearchOutcome {
    let regions = &checker.part.regions;
    let region = &regions[index];
    let message =
        || format!("The composition of {} is undefined: its weights sum to 0 or are not numbers.", region.name);
    checker.search(index, regions.len()).among_values(
        &checker.graph,
        &region.fractions,
        &|ranges| ranges.iter().any(|range| range.maybe_undefined),
        &|_, fractions| fractions.iter().any(|fraction| !fraction.is_finite()).then(message),
    )
}

pub(super) fn infinite(checker: &mut Checker) {
    let step = 1e-3 * checker.part.size();
    each_weight(
        checker,
        |range| range.hi >= f64::MAX,
        |graph, weight| {
            let tape = graph.tape(&[weight.value]);
            Box::new(move |at, value| {
                let sides = [1.0, -1.0].map(|sign| tape.at(at + Vec3::new(0.53, 0.31, 0.79) * sign * step)[0].abs());
                let is_pole = value == f64::INFINITY || (value > POLE && sides.iter().all(|&side| value > POLE * side));
                is_pole.then(|| "is infinite: the composition is singular there".to_owned())
            })
        },
    );
}

pub(super) fn negative(checker: &mut Checker) {
    each_weight(
        checker,
        |range| range.lo < NEGATIVE,
        |_, Weight { is_rest, .. }| {
            Box::new(move |_, value| {
                (value < NEGATIVE).then(|| match is_rest {
                    true => format!(
                        "is the rest, but the others exceed 1 by {}: it counts as 0, and they are scaled down",
                        significant(-value, 3)
                    ),
                    false => format!("is negative, {}, and counts as 0", significant(value, 3)),
                })
            })
        },
    );
}

/// Says what is wrong with a weight that has this value at this point.
type Fault = Box<dyn Fn(Vec3, f64) -> Option<String>>;

fn each_weight(checker: &mut Checker, may_be: fn(Interval) -> bool, fault: impl Fn(&Graph, Weight) -> Fault) {
    let part = checker.part;
    let count = part.regions.iter().map(|region| region.source_weights.len()).sum();
    for (index, region) in part.regions.iter().enumerate() {
        // A feature tree may hold one weight many times over, moved to different places.
        let mut at_fault = Vec::new();
        for &weight in &region.source_weights {
            if at_fault.contains(&weight.component) {
                continue;
            }
            let fault = fault(&checker.graph, weight);
            let name = part.component_name(weight.component);
            let outcome = checker.search(index, count).among_values(
                &checker.graph,
                &[weight.value],
                &|ranges| may_be(ranges[0]),
                &|at, values| Some(format!("The weight of {name} in {} {}.", region.name, fault(at, values[0])?)),
            );
            at_fault.extend(matches!(outcome, SearchOutcome::Found(..)).then_some(weight.component));
            checker.record(region, outcome);
        }
    }
}
