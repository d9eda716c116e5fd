//! Questions a placement that does not keep the lengths that a file has measured.

use super::footprint::Footprint;
use super::kind::Placement;
use super::misfit::{Misfit, length_in_words};
use crate::base::numbers::significant;
use crate::field::Vec3;
use crate::part::Part;

pub(in crate::measure) struct Stretch {
    /// As a clause.
    pub words: String,
    /// Whether it is more than care would leave.
    pub is_gross: bool,
}

/// Compares each reading's distance from the first, in the file and on the part. `factor` multiplies the file's lengths.
pub(in crate::measure) fn of(footprint: &Footprint, factor: f64, placed: &[Vec3], part: &Part) -> Option<Stretch> {
    let start = footprint.in_model_units().next()?;
    let measured = footprint.in_model_units().map(|point| factor * (point - start).norm());
    let lengths: Vec<(usize, f64, f64)> = (footprint.numbers.iter().zip(measured))
        .map(|(&number, measured)| Some((number, measured, (placed.get(number - 1)? - placed[0]).norm())))
        .collect::<Option<_>>()?;
    // Positions that are all alike are those of a stage that stood still while the beam moved.
    let span = lengths.iter().map(|&(_, measured, _)| measured).reduce(f64::max).filter(|&span| span > 0.0)?;
    let miss = |&(_, measured, placed): &(usize, f64, f64)| (placed - measured).abs();
    let worst @ (number, measured, placed) = lengths.iter().max_by(|a, b| miss(a).total_cmp(&miss(b)))?;
    // Marks share a miss between both ends, and here it is all at one.
    let misfit = Misfit::of(miss(worst) / 2.0, span, part);
    (misfit > Misfit::Slight).then(|| {
        let scale = (*measured > 0.0).then(|| format!(" (a scale of {})", significant(placed / measured, 4)));
        let words = format!(
            "the placement {} a measured length: reading {number} is {} from the first in the file, and {} on the part{}",
            if placed > measured { "stretches" } else { "shrinks" },
            length_in_words(*measured, 4, part),
            length_in_words(*placed, 4, part),
            scale.unwrap_or_default()
        );
        Stretch { words, is_gross: misfit == Misfit::Wrong }
    })
}

/// A line keeps distances, so those that are longer than it run on past the end that the user gave.
pub(in crate::measure) fn overrun(placement: &Placement, placed: &[Vec3], part: &Part) -> Option<String> {
    let &Placement::Line { from, to } = placement else { return None };
    let [from, to] = [from, to].map(Vec3::from);
    let length = (to - from).norm();
    let beyond = placed.iter().map(|point| (point - from.lerp(&to, 0.5)).norm() - length / 2.0).fold(0.0, f64::max);
    (Misfit::of(beyond / 2.0, length, part) > Misfit::Slight).then(|| {
        let [length, beyond] = [length, beyond].map(|length| length_in_words(length, 4, part));
        format!(
            "The line is {length} long, and the file's distances run {beyond} beyond it. They are kept as measured."
        )
    })
}
