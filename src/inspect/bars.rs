//! Faults of a model that keep every reading from passing, wherever it is taken.

use super::{INCLUSIVE, halton};
use crate::base::numbers::significant;
use crate::part::{Part, Region};

/// A zone of this width reaches from 0 to 1 whatever the nominal value, so a wider one was meant as per cent.
const WIDEST_TOLERANCE: f64 = 2.0;
/// A tolerance that varies is tried at so many points of its region's bounds.
const TRIED_POINTS: usize = 512;

/// Why the model passes nothing, if that is so.
pub(super) fn bar_to_passing(part: &Part) -> Option<String> {
    let unfinished =
        part.unfinished.as_ref().map(|cause| format!("The model passes nothing, because it is unfinished: {cause}."));
    unfinished.or_else(|| part.regions.iter().find_map(|region| too_wide_in(part, region)))
}

/// The words for a zone, not yet cut to 0…1, that is too wide to have been meant.
pub(super) fn too_wide(part: &Part, region: &Region, component: usize, [low, high]: [f64; 2]) -> Option<String> {
    (high - low > WIDEST_TOLERANCE + INCLUSIVE).then(|| {
        format!(
            "The model passes nothing, because the tolerance of {} in {} is {} wide: tolerances are fractions, not \
             per cent.",
            part.component_name(component),
            region.name,
            significant(high - low, 3)
        )
    })
}

fn too_wide_in(part: &Part, region: &Region) -> Option<String> {
    let mut suspects = region.tolerances.iter().enumerate().filter(|(_, tolerance)| {
        let amounts = part.graph.tape(&[tolerance.minus, tolerance.plus]);
        let enclosure = amounts.over(&region.bounds);
        enclosure.output(0).hi + enclosure.output(1).hi > WIDEST_TOLERANCE
    });
    if region.bounds.is_empty() {
        return None;
    }
    suspects.find_map(|(place, tolerance)| {
        let owned = part.graph.tape(&[region.owned]);
        let is_constant = [tolerance.minus, tolerance.plus].iter().all(|&it| part.graph.as_constant(it).is_some());
        let points = (1..=TRIED_POINTS).map(|index| halton::point_in(&region.bounds, index));
        points
            .filter(|&point| (is_constant && !tolerance.is_relative) || owned.at(point)[0] < 0.0)
            .filter_map(|point| region.specification_at(point).limits[place])
            .find_map(|limits| too_wide(part, region, tolerance.component, limits))
    })
}
