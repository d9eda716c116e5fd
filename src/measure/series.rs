//! Several files of one spot each, placed as if they were the rows of one.

use super::{Averaging, Dataset, ImportReport, Placement, ReadOptions, ReadingsFile, SeriesPlace};
use crate::part::Part;

/// A larger file is not read just to learn that it has more than one reading.
const MOST_BYTES_OF_ONE_SPOT: usize = 4 << 20;

fn are_placed_together(own: &ReadOptions, other: &ReadOptions) -> bool {
    (own.given_serial(), &own.placement, own.flip, own.offset)
        == (other.given_serial(), &other.placement, other.flip, other.offset)
}

/// Gives each file of a series its place in it, in the order in which they come.
pub(crate) fn join(files: &mut [ReadingsFile], part: &Part) {
    let is_spot = |file: &ReadingsFile| {
        let mut report = ImportReport::default();
        if file.options.placement.is_by_order() && !file.is_of_map() && file.bytes.len() <= MOST_BYTES_OF_ONE_SPOT {
            // The readings are counted before they are placed, and a fault will show when the file is read in earnest.
            let _ = file.read(part, &Averaging::default(), &mut report, &mut Dataset::default());
        }
        report.readings == 1 && file.options.series.is_none()
    };
    let mut spots: Vec<usize> = (0..files.len()).filter(|&file| files.len() > 1 && is_spot(&files[file])).collect();
    while let Some(&first) = spots.first() {
        let series: Vec<usize>;
        (series, spots) = spots
            .iter()
            .partition(|&&it| it == first || are_placed_together(&files[it].options, &files[first].options));
        // One picked point is where each of them was measured.
        let is_one_point = matches!(&files[first].options.placement, Placement::Picked { points } if points.len() == 1);
        if series.len() > 1 && !is_one_point {
            for (index, &file) in series.iter().enumerate() {
                files[file].options.series = Some(SeriesPlace { index, count: series.len() });
            }
        }
    }
}

/// Files of one spot that were each spread along the same line all lie at its start, where they might well pass.
///
/// `files` gives the options and the number of readings of each file in the dataset.
pub(crate) fn doubt_unjoined<'a>(files: impl Iterator<Item = (&'a ReadOptions, usize)>, dataset: &mut Dataset) {
    let mut spots = Vec::new();
    let mut start = 0;
    for (options, readings) in files {
        let is_spread = matches!(options.placement, Placement::Even { .. } | Placement::Grid { .. });
        if readings == 1 && is_spread && options.series.is_none() {
            spots.push((start, options));
        }
        start += readings;
    }
    for &(index, options) in &spots {
        let is_twin = |&(other, others): &(usize, &ReadOptions)| {
            other != index && are_placed_together(options, others) && dataset.serial(other) == dataset.serial(index)
        };
        if spots.iter().any(is_twin) {
            let doubt = "Several files of one reading each start the same line or grid: import them together.";
            dataset.doubt(index..index + 1, doubt.to_owned());
        }
    }
}
