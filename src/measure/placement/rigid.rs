//! Places a map, an image or a volume on the part, as one rigid body.

use super::footprint::{Footprint, Pose, Shape};
use super::kind::Placement;
use super::marks;
use super::section::{flipped, section};
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers;
use crate::field::Vec3;
use crate::geometry::Frame;
use crate::measure::{ImportReport, ReadOptions};
use crate::part::Part;

pub(crate) struct Placed {
    /// Takes the file's coordinates, once they are in the model's units, onto the part. A flip leaves it left-handed.
    pub frame: Frame,
    /// Why the placement cannot be right. Every reading of the file must be given it.
    pub doubt: Option<String>,
}

impl Footprint {
    /// The report gets the footprint in any case, and then the placement's words, residuals and warnings.
    pub fn place(&self, options: &ReadOptions, part: &Part, report: &mut ImportReport) -> Result<Placed> {
        report.footprint = Some(self.clone());
        let is_volume = self.shape == Shape::Box;
        let unplaced = |cause: &str| {
            Err(Error::new(cause).settled_by(&[ErrorSetting::Placement], "--section, --mark or --offset"))
        };
        let with_flips = |(mut frame, words): (Frame, String)| {
            let flips = flipped(&mut frame.axes[..if is_volume { 3 } else { 2 }], options.flip);
            (frame, words + &flips)
        };
        let mut doubt = None;
        let (mut frame, mut words) = match options.placement {
            Placement::Coordinates if is_volume || options.offset.is_some() => {
                let frame = Frame { origin: Vec3::zeros(), axes: [Vec3::x(), Vec3::y(), Vec3::z()] };
                with_flips((frame, "the file's coordinates".to_owned()))
            }
            Placement::Coordinates => {
                return unplaced("the file does not say where on the part it was taken: place it");
            }
            Placement::Section { origin, right, up } => with_flips(section(origin, right, up)?),
            Placement::Marks { ref marks, facing } => {
                let fitted = marks::fit(marks, facing, options.flip, self, part)?;
                report.fit = Some(fitted.fit);
                report.warnings.extend(fitted.warnings);
                doubt = fitted.doubt;
                (fitted.frame, fitted.words)
            }
            Placement::Line { .. } | Placement::Even { .. } | Placement::Grid { .. } | Placement::Picked { .. } => {
                return unplaced("pixels are placed together, on a section or by marks, and not one by one");
            }
        };
        if let Some(offset) = options.offset {
            frame.origin += Vec3::from(offset);
            words += &format!(", offset by {} {}", numbers::point(offset), part.unit.name());
        }
        if !self.in_model_units().all(|corner| frame.place(corner).iter().all(|coordinate| coordinate.abs() < 1e15)) {
            return Err(Error::new("the file's position on the part is too large"));
        }
        report.positions = words;
        report.pose = Some(Pose::new(frame.origin, &frame.axes));
        Ok(Placed { frame, doubt })
    }
}
