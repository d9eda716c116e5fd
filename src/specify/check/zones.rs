//! Tolerances that are missing, cannot be met or limit nothing, and compositions that are forbidden.

use super::search::SearchOutcome;
use super::{Checker, is_void};
use crate::base::numbers::{listed, per_cent};
use crate::field::{Binary, Graph, Node};
use crate::grading::curves::complement;
use crate::inspect::INCLUSIVE;
use crate::part::{Part, Region, Tolerance};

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

pub(super) fn narrow(checker: &mut Checker) {
    each_zone(checker, 0.0, |tolerance| match tolerance.is_relative {
        true => "has no width, so only an exact reading can pass: a relative zone shrinks with its nominal fraction",
        false => "has no width, so only an exact reading can pass",
    });
}

pub(super) fn wide(checker: &mut Checker) {
    each_zone(checker, 1.0, |_| "runs from 0 to 100 %, and so limits nothing: a tolerance of 0.1 is ±5 %");
}

/// Looks for a point at which a zone has this width.
fn each_zone(checker: &mut Checker, width: f64, complaint: fn(&Tolerance) -> &'static str) {
    let part = checker.part;
    let count = part.regions.iter().map(|region| region.tolerances.len()).sum();
    for (index, region) in part.regions.iter().enumerate() {
        for tolerance in &region.tolerances {
            let name = part.component_name(tolerance.component);
            let message = || format!("The zone of {name} in {} {}.", region.name, complaint(tolerance));
            // No material is read in a pore.
            let outside_voids = region.voids.unwrap_or_else(|| checker.graph.constant(1.0));
            let functions = [zone_width(&mut checker.graph, region, tolerance), outside_voids];
            let outcome = checker.search(index, count).among_values(
                &checker.graph,
                &functions,
                &|ranges| ranges[0].lo <= width + INCLUSIVE && ranges[0].hi >= width - INCLUSIVE && ranges[1].hi > 0.0,
                &|_, values| ((values[0] - width).abs() <= INCLUSIVE && values[1] > 0.0).then(message),
            );
            checker.record(region, outcome);
        }
    }
}

/// Of the zone from `f − minus` to `f + plus`, cut to 0…1. That is `min(plus, 1 − f) + min(minus, f)`, but the least of
/// the four sums has tighter intervals, because `f` comes only once in each.
fn zone_width(graph: &mut Graph, region: &Region, tolerance: &Tolerance) -> Node {
    let below = nominal(graph, region, tolerance.component);
    let below = graph.clamp(below, 0.0, 1.0);
    let above = complement(graph, below);
    let [minus, plus] =
        [tolerance.minus, tolerance.plus].map(|it| if tolerance.is_relative { graph.mul(it, below) } else { it });
    let sums = [graph.add(plus, minus), graph.add(plus, below), graph.add(above, minus), graph.constant(1.0)];
    graph.reduce(Binary::Min, &sums)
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
