//! Weights that are undefined, infinite or negative.

use super::Checker;
use crate::base::numbers::significant;
use crate::field::{Graph, Interval, Node, Vec3};

/// A weight must be below this to be more than rounding.
const NEGATIVE: f64 = -1e-9;
/// A weight is taken to have a pole if it is this many times greater than a small step away.
const POLE: f64 = 1e3;

pub(super) fn undefined(checker: &mut Checker) {
    let regions = &checker.part.regions;
    for (index, region) in regions.iter().enumerate() {
        let message =
            || format!("The composition of {} is undefined: its weights sum to 0 or are not numbers.", region.name);
        let outcome = checker.search(index, regions.len()).among_values(
            &checker.graph,
            &region.fractions,
            &|ranges| ranges.iter().any(|range| range.maybe_undefined),
            &|_, fractions| fractions.iter().any(|fraction| !fraction.is_finite()).then(message),
        );
        checker.record(region, outcome);
    }
}

pub(super) fn infinite(checker: &mut Checker) {
    let step = 1e-3 * checker.part.size();
    each_weight(
        checker,
        |range| range.hi >= f64::MAX,
        |graph, weight| {
            let tape = graph.tape(&[weight]);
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
        |_, _| {
            Box::new(|_, value| {
                (value < NEGATIVE).then(|| format!("is negative, {}, and counts as 0", significant(value, 3)))
            })
        },
    );
}

/// Says what is wrong with a weight that has this value at this point.
type Fault = Box<dyn Fn(Vec3, f64) -> Option<String>>;

fn each_weight(checker: &mut Checker, may_be: fn(Interval) -> bool, fault: impl Fn(&Graph, Node) -> Fault) {
    let part = checker.part;
    let count = part.regions.iter().map(|region| region.weights.len()).sum();
    for (index, region) in part.regions.iter().enumerate() {
        for &(component, weight) in &region.weights {
            let fault = fault(&checker.graph, weight);
            let name = part.component_name(component);
            let outcome = checker.search(index, count).among_values(
                &checker.graph,
                &[weight],
                &|ranges| may_be(ranges[0]),
                &|at, values| Some(format!("The weight of {name} in {} {}.", region.name, fault(at, values[0])?)),
            );
            checker.record(region, outcome);
        }
    }
}
