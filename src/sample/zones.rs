//! A region's own tolerance zones, for sampling in bulk. Verdicts never come from here.

use crate::field::Node;
use crate::part::Region;

/// The fractions, then each tolerance's minus and plus.
pub(crate) fn functions(region: &Region) -> Vec<Node> {
    let amounts = region.tolerances.iter().flat_map(|tolerance| [tolerance.minus, tolerance.plus]);
    region.fractions.iter().copied().chain(amounts).collect()
}

/// Fills in every component's nominal fraction and limits, from the values of [`functions`]. Returns
/// whether they are all defined.
pub(crate) fn read(region: &Region, values: &[f32], nominal: &mut [f64], limits: &mut [[f64; 2]]) -> bool {
    let (fractions, amounts) = values.split_at(region.fractions.len());
    let void = nominal.len() - 1;
    nominal.fill(0.0);
    limits.fill([0.0; 2]);
    limits[void] = [0.0, 1.0];
    for (&component, &fraction) in region.components.iter().zip(fractions) {
        (nominal[component], limits[component]) = (fraction.into(), [0.0, 1.0]);
    }
    for (tolerance, amounts) in region.tolerances.iter().zip(amounts.chunks(2)) {
        let zone = tolerance.limits(nominal[tolerance.component], amounts[0].into(), amounts[1].into());
        let Some(zone) = zone else { return false };
        limits[tolerance.component] = [zone[0].max(0.0), zone[1].min(1.0)];
    }
    limits[void][1] = limits[void][1].min(region.max_void.unwrap_or(1.0));
    fractions.iter().all(|fraction| fraction.is_finite())
}
