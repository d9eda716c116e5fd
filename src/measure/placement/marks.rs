//! Places a file by its marks, and says how well they fit and what they leave open.

use serde::Serialize;

use super::footprint::{Footprint, Shape};
use super::kabsch;
use super::kind::PlacementMark;
use super::misfit::{Misfit, length_in_words};
use super::pairing::{Spread, other_pairing};
use super::section::{direction, flipped};
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::{self, significant};
use crate::field::Vec3;
use crate::geometry::Frame;
use crate::part::Part;

const MAX_MARKS: usize = 32;
/// Shares of the marks' span. Marks that are narrower than the first are in a line. Those narrower than the second are
/// as good as in one for data that reach `LEVER` times as far from it, and a difference of less than it cannot be told by eye.
const IN_LINE: f64 = 0.001;
const NARROW: f64 = 0.02;
const LEVER: f64 = 5.0;

/// How well the marks meet their places. Lengths are in the model's units.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct MarkFit {
    /// The distance by which each mark misses.
    pub residuals: Vec<f64>,
    pub rms: f64,
    /// The factor on the file's lengths that would fit best. It is never applied.
    pub scale: f64,
}

pub(super) struct Fitted {
    /// From the file's coordinates in the model's units, flips included.
    pub frame: Frame,
    /// Two if the file's z is left out.
    pub axes_used: usize,
    pub fit: MarkFit,
    pub words: String,
    pub warnings: Vec<String>,
    pub doubt: Option<String>,
}

/// All in the model's units, and flipped.
struct Pairs {
    marks: Vec<Vec3>,
    places: Vec<Vec3>,
    /// Points that span the file's data.
    data: Vec<Vec3>,
    spread: Spread,
    spread_of_places: Spread,
}

fn refusal(cause: &str) -> Error {
    Error::new(cause).settled_by(&[ErrorSetting::Placement], "--mark X,Y=X,Y,Z")
}

pub(super) fn fit(
    marks: &[PlacementMark],
    facing: Option<[f64; 3]>,
    flip: [bool; 3],
    footprint: &Footprint,
    part: &Part,
) -> Result<Fitted> {
    check(marks, facing.is_some())?;
    let with_z = marks.iter().filter(|mark| mark.file.len() == 3).count();
    let is_volume = footprint.shape == Shape::Box;
    if footprint.has_z && !is_volume && with_z > 0 && with_z < marks.len() {
        return Err(refusal("some marks have a z and some do not: give it to all or to none"));
    }
    let axes_used = if is_volume || (footprint.has_z && with_z > 0) { 3 } else { 2 };
    let factor = |axis: usize| footprint.unit[axis] * if flip[axis] { -1.0 } else { 1.0 };
    let own = |point: &[f64]| {
        Vec3::from(
            [0, 1, 2].map(|axis| point.get(axis).filter(|_| axis < axes_used).map_or(0.0, |it| it * factor(axis))),
        )
    };
    let pairs = Pairs::new(
        marks.iter().map(|mark| own(&mark.file)).collect(),
        marks.iter().map(|mark| mark.part.into()).collect(),
        footprint.points.iter().map(|point| own(point)).collect(),
    );
    let mut frame = pairs.frame(facing)?;
    let residuals = kabsch::residuals(&frame, &pairs.marks, &pairs.places);
    let rms = (residuals.iter().map(|miss| miss * miss).sum::<f64>() / marks.len() as f64).sqrt();
    let fit = MarkFit { residuals, rms, scale: kabsch::scale(&pairs.marks, &pairs.places) };
    let words = description(marks, facing, &flipped(&mut frame.axes[..axes_used], flip), &fit, part);

    let (misfit, complaint) = pairs.misfit(&fit, part);
    let mut doubt = (misfit == Misfit::Wrong).then(|| "The file's marks do not fit their places.".to_owned());
    let mut warnings = Vec::from_iter(complaint);
    warnings.extend(pairs.ambiguity(&fit).filter(|_| doubt.is_none()).map(str::to_owned));
    if axes_used == 2 && !footprint.is_flat {
        warnings.push("The readings differ in z, which the marks leave out. Give each mark its z.".to_owned());
        doubt.get_or_insert_with(|| "The readings differ in z, and the file's marks have none.".to_owned());
    }
    Ok(Fitted { frame, axes_used, fit, words, warnings, doubt })
}

fn check(marks: &[PlacementMark], has_facing: bool) -> Result<()> {
    if marks.len() > MAX_MARKS {
        return Err(Error::too_large(format!("a file can be placed by at most {MAX_MARKS} marks")));
    }
    if marks.iter().any(|mark| !(2..=3).contains(&mark.file.len())) {
        return Err(Error::new("a mark has two or three coordinates in the file"));
    }
    if !marks.iter().flat_map(|mark| mark.file.iter().chain(&mark.part)).all(|coordinate| coordinate.abs() < 1e15) {
        return Err(Error::new("the position of a mark is too large"));
    }
    match marks.len() {
        0 | 1 if has_facing => Err(refusal("it takes two marks to place a file on a section")),
        count @ 0..3 if !has_facing => {
            Err(refusal(&format!("it takes three marks that are not in a line to place a file, not {count}")))
        }
        _ => Ok(()),
    }
}

fn description(marks: &[PlacementMark], facing: Option<[f64; 3]>, flips: &str, fit: &MarkFit, part: &Part) -> String {
    let pair = |(mark, &miss): (&PlacementMark, &f64)| {
        let file = Vec::from_iter(mark.file.iter().map(|&coordinate| significant(coordinate, 9))).join(", ");
        format!("({file}) at ({}), off by {}", numbers::point(mark.part), length_in_words(miss, 3, part))
    };
    let seen = facing.map_or(String::new(), |facing| format!(", seen from the direction {}", numbers::point(facing)));
    format!(
        "by {} marks{seen}{flips}: {}. The RMS residual is {}, and the scale that would fit is {}",
        marks.len(),
        Vec::from_iter(marks.iter().zip(&fit.residuals).map(pair)).join("; "),
        length_in_words(fit.rms, 3, part),
        significant(fit.scale, 5)
    )
}

fn greatest(residuals: &[f64]) -> f64 {
    residuals.iter().copied().fold(0.0, f64::max)
}

impl Pairs {
    fn new(marks: Vec<Vec3>, places: Vec<Vec3>, data: Vec<Vec3>) -> Self {
        Self { spread: Spread::of(&marks), spread_of_places: Spread::of(&places), marks, places, data }
    }

    /// Whether the marks leave the data free to turn about their line.
    fn is_in_line(&self) -> bool {
        let width = [&self.spread, &self.spread_of_places].map(|it| it.width / it.span).into_iter().fold(1.0, f64::min);
        width < IN_LINE || (width < NARROW && self.spread.off_line(&self.data) > LEVER * width * self.spread.span)
    }

    fn is_traverse(&self) -> bool {
        self.spread.off_line(&self.data) <= NARROW * self.spread.span
    }

    fn frame(&self, facing: Option<[f64; 3]>) -> Result<Frame> {
        if !(self.spread.span > 0.0 && self.spread_of_places.span > 0.0) {
            return Err(refusal("the marks are all at one point"));
        }
        let in_line = || refusal("the marks lie in a line, about which the data could turn: add one away from it");
        if !self.is_in_line() {
            let unpaired = || refusal("the marks do not fit their places in any position: check their order");
            return kabsch::fit(&self.marks, &self.places).ok_or_else(unpaired);
        }
        let facing =
            direction(facing.ok_or_else(in_line)?.into(), "the direction from which a section is seen is zero")?;
        let [first, last, _] = self.spread.corners;
        let along = direction(self.places[last] - self.places[first], "two marks have the same place on the part")?;
        // The file's z is turned as nearly towards the one who looks as the line allows.
        let axes = |along: Vec3, normal: Vec3| match normal.cross(&along).try_normalize(NARROW) {
            Some(across) => Ok([along, across]),
            None if self.is_traverse() => Ok([along, Frame::across(Vec3::zeros(), along).axes[0]]),
            None => Err(in_line()),
        };
        let own = axes(self.spread.frame.axes[0], Vec3::z())?;
        Ok(kabsch::motion(kabsch::mean(&self.marks), own, kabsch::mean(&self.places), axes(along, facing)?))
    }

    /// With a warning, unless it is slight.
    fn misfit(&self, fit: &MarkFit, part: &Part) -> (Misfit, Option<String>) {
        let miss = greatest(&fit.residuals);
        let misfit = Misfit::of(miss, self.spread_of_places.span, part);
        let warning = (misfit > Misfit::Slight).then(|| {
            let outcome = if misfit == Misfit::Wrong { ", so no reading can be judged" } else { "" };
            let miss_in_words = length_in_words(miss, 3, part);
            format!("The marks miss their places by up to {miss_in_words}{outcome}. {}", self.cause(fit, miss))
        });
        (misfit, warning)
    }

    /// What would take away most of the miss.
    fn cause(&self, fit: &MarkFit, miss: f64) -> String {
        let slack = (miss / 4.0).min(NARROW * self.spread_of_places.span);
        let fits_times = |factors: Vec3| {
            let marks: Vec<Vec3> = self.marks.iter().map(|mark| mark.component_mul(&factors)).collect();
            let changed = Self::new(marks, self.places.clone(), Vec::new());
            // Marks in a line fit alike from whichever side they are seen.
            let frame = changed.frame(Some(self.spread_of_places.frame.normal().into()));
            frame.is_ok_and(|frame| greatest(&kabsch::residuals(&frame, &changed.marks, &self.places)) <= slack)
        };
        let scale = significant(fit.scale, 4);
        if fits_times(Vec3::repeat(fit.scale)) {
            let is_thousandfold = (libm::log10(fit.scale).abs() - 3.0).abs() < 0.02;
            let suspect = if is_thousandfold {
                "unit, such as µm taken for mm"
            } else {
                "unit, its magnification and the places"
            };
            format!("They would fit if the file's lengths were multiplied by {scale}: check its {suspect}.")
        } else if fits_times(Vec3::new(-1.0, 1.0, 1.0)) {
            "They would fit mirrored, as on a stage whose axes are left-handed: flip one of the file's axes.".to_owned()
        } else if let Some(order) = other_pairing(&self.marks, &self.places, slack) {
            let order = Vec::from_iter(order.iter().map(|place| (place + 1).to_string())).join(", ");
            format!("They would fit with their places in the order {order}: check which is which.")
        } else {
            format!("No change of scale explains it (the best is {scale}): check each mark.")
        }
    }

    /// A residual of zero does not show that a placement is the right one.
    fn ambiguity(&self, fit: &MarkFit) -> Option<&'static str> {
        let slack = (NARROW * self.spread.span).max(greatest(&fit.residuals));
        if self.is_in_line() {
            let is_reversible = is_spaced_alike_from_both_ends(&self.spread, &self.marks, slack);
            return match (self.is_traverse(), is_reversible) {
                (true, false) => None,
                (true, true) => {
                    Some("The marks fit as well reversed. Check that the readings run the way that they were measured.")
                }
                (false, false) => Some(
                    "The marks lie in a line, so they fit as well mirrored in it. Check the side, or add a mark away from the line.",
                ),
                (false, true) => Some(
                    "The marks lie in a line, so they fit as well mirrored or reversed. Check which way round the data lie, or add a lopsided mark.",
                ),
            };
        }
        if other_pairing(&self.marks, &self.places, slack).is_some() {
            return Some(
                "The marks are symmetric, so they fit as well mirrored or reversed, which would exchange the ends of a \
                 gradient. Check which is which, or add a lopsided mark.",
            );
        }
        (self.spread.off_plane(&self.marks) <= slack && self.spread.off_plane(&self.data) > slack).then_some(
            "The marks lie in one plane and the data do not, so they fit as well mirrored in it. Check the side, or add a \
             mark away from the plane.",
        )
    }
}

fn is_spaced_alike_from_both_ends(spread: &Spread, marks: &[Vec3], slack: f64) -> bool {
    let along = |&mark: &Vec3| spread.frame.local(mark).x;
    marks.iter().all(|mark| marks.iter().any(|other| (along(mark) + along(other) - spread.span).abs() <= slack))
}
