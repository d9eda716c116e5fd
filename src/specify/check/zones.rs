//! Tolerances that are missing or cannot be met, and compositions that are forbidden.

use super::search::SearchOutcome;
use super::{Checker, is_void};
use crate::base::numbers::{listed, per_cent};
use crate::field::{Binary, Graph, Node};
use crate::inspect::INCLUSIVE;
use crate::part::{Part, Region};

pub(super) fn missing(checker: &mut Checker) {
    let part = checker.part;
    for (index, region) in part.regions.iter().enumerate().filter(|(_, it)| !it.is_toleranced() && !is_void(part, it)) {
        let message = format!("{} has no tolerance, so no reading in it can pass.", region.name);
        match checker
            .search(index, part.regions.len())
            .among_values(&checker.graph, &[], &|_| true, &|_, _| Some(message.clone()))
        {
            SearchOutcome::Sampled => checker.record(region, SearchOutcome::Found(region.bounds.centre(), message)),
            outcome => checker.record(region, outcome),
        }
    }
}

pub(super) fn unsatisfiable(checker: &mut Checker) {
    let part = checker.part;
    for (index, region) in part.regions.iter().enumerate() {
        let search = checker.search(index, part.regions.len());
        for tolerance in &region.tolerances {
            let name = part.component_name(tolerance.component);
            let outcome = search.among_values(
                &checker.graph,
                &[tolerance.minus, tolerance.plus],
                &|ranges| ranges.iter().any(|range| range.lo < 0.0 || range.maybe_undefined || !range.is_finite()),
                &|_, amounts| {
                    let message = || format!("The tolerance of {name} in {} is negative or undefined.", region.name);
                    tolerance.limits(0.0, amounts[0], amounts[1]).is_none().then(message)
                },
            );
            checker.record(region, outcome);
        }
        // The nominal composition is in every zone, so only `max_void` can shut it out.
        let Some(most) = region.max_void.filter(|_| region.components.contains(&part.void())) else { continue };
        let least = least_void(&mut checker.graph, part, region);
        let outcome =
            search.among_values(&checker.graph, &[least], &|ranges| ranges[0].hi > most + INCLUSIVE, &|_, values| {
                (values[0] > most + INCLUSIVE).then(|| {
                    let (least, most) = (per_cent(values[0]), per_cent(most));
                    format!("The zones of {} leave at least {least} void, but `max_void` is {most}.", region.name)
                })
            });
        checker.record(region, outcome);
    }
}

fn nominal(graph: &mut Graph, region: &Region, component: usize) -> Node {
    let place = region.components.iter().position(|&own| own == component);
    place.map_or_else(|| graph.constant(0.0), |place| region.fractions[place])
}

/// What the void's own zone and the materials' upper limits leave.
fn least_void(graph: &mut Graph, part: &Part, region: &Region) -> Node {
    let mut limit = |component: usize, is_upper: bool| {
        let Some(tolerance) = region.tolerances.iter().find(|tolerance| tolerance.component == component) else {
            return graph.constant(f64::from(is_upper));
        };
        let nominal = nominal(graph, region, component);
        let amount = if is_upper { tolerance.plus } else { graph.neg(tolerance.minus) };
        let amount = if tolerance.is_relative { graph.mul(amount, nominal) } else { amount };
        graph.add(nominal, amount)
    };
    let highs: Vec<Node> =
        (0..part.void()).filter(|&it| region.mentions(it)).map(|material| limit(material, true)).collect();
    let own = limit(part.void(), false);
    let solid = graph.reduce(Binary::Add, &highs);
    let one = graph.constant(1.0);
    let left = graph.sub(one, solid);
    graph.max(own, left)
}

pub(super) fn forbidden(checker: &mut Checker) {
    let part = checker.part;
    for band in &part.forbidden {
        for (index, region) in part.regions.iter().enumerate() {
            let fractions: Vec<Node> =
                band.ranges.iter().map(|&(it, _)| nominal(&mut checker.graph, region, it)).collect();
            let outcome = checker.search(index, part.regions.len() * part.forbidden.len()).among_values(
                &checker.graph,
                &fractions,
                &|ranges| {
                    ranges
                        .iter()
                        .zip(&band.ranges)
                        .all(|(range, (_, [low, high]))| range.lo <= high + INCLUSIVE && range.hi >= low - INCLUSIVE)
                },
                &|_, values| {
                    let mut pairs = values.iter().zip(&band.ranges);
                    pairs.all(|(value, (_, [low, high]))| (low - INCLUSIVE..=high + INCLUSIVE).contains(value)).then(
                        || {
                            let amount = |(&value, &(it, _)): (&f64, &(usize, _))| {
                                format!("{} {}", per_cent(value), part.component_name(it))
                            };
                            let amounts: Vec<String> = values.iter().zip(&band.ranges).map(amount).collect();
                            let amounts = listed(&amounts.iter().map(String::as_str).collect::<Vec<_>>());
                            format!("{} enters the forbidden band `{}`, with {amounts}.", region.name, band.name)
                        },
                    )
                },
            );
            checker.record(region, outcome);
        }
    }
}
