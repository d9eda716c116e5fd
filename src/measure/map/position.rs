//! The size of a map's pixels, and where it lies on the part.

use super::channels::Plane;
use super::raster::Raster;
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::{self, significant};
use crate::field::Vec3;
use crate::geometry::Frame;
use crate::measure::placement::{Footprint, Thumbnail};
use crate::measure::table::length_named;
use crate::measure::{ImportReport, Placement, ReadOptions};
use crate::part::Part;

/// The channels of a map may state sizes and places that differ by this share of a pixel, across the whole map.
const MOST_DISAGREEMENT: f64 = 0.25;

/// What the files say.
#[derive(Clone, Copy)]
pub(super) struct Geometry {
    pub columns: usize,
    pub rows: usize,
    pixel: Option<[f64; 2]>,
    corner: [f64; 2],
    unit: Option<f64>,
}

/// In the model's units.
pub(super) struct Position {
    /// Its origin is the lower left corner.
    pub frame: Frame,
    pub pixel: [f64; 2],
    pub doubt: Option<String>,
}

impl Geometry {
    pub fn of(raster: &Raster) -> Self {
        let &Raster { columns, rows, pixel, corner, unit, .. } = raster;
        Self { columns, rows, pixel, corner, unit }
    }

    /// `name` is that of the file that this is of.
    pub fn joined(self, name: &str, other: Self) -> Result<Self> {
        let differ = |what: String| {
            Err(Error::new(format!(
                "{what}: files that come together are one map, so give those of each map by themselves"
            )))
        };
        if (self.columns, self.rows) != (other.columns, other.rows) {
            return differ(format!(
                "it has {} × {} pixels, but {name} has {} × {}",
                other.columns, other.rows, self.columns, self.rows
            ));
        }
        let (Some(own), Some(others)) = (self.pixel, other.pixel) else {
            return Ok(if self.pixel.is_some() { self } else { other });
        };
        let ratio = self.unit.zip(other.unit).map_or(1.0, |(own, other)| other / own);
        let agrees = |axis: usize| {
            let count = [self.columns, self.rows][axis] as f64;
            let misses = [count * (others[axis] * ratio - own[axis]), other.corner[axis] * ratio - self.corner[axis]];
            misses.iter().all(|miss| miss.abs() <= MOST_DISAGREEMENT * own[axis])
        };
        if agrees(0) && agrees(1) {
            Ok(self)
        } else {
            differ(format!("its pixels differ in size or place from those of {name}"))
        }
    }

    pub fn place(
        &self,
        planes: &[Plane],
        options: &ReadOptions,
        part: &Part,
        report: &mut ImportReport,
    ) -> Result<Position> {
        let model = part.unit.millimetres();
        let named = |name: &String| {
            length_named(name).ok_or_else(|| {
                Error::new(format!("unknown unit `{name}`; the choices are nm, um, mm, cm, m, mil and in"))
            })
        };
        let given = options.distance_unit.as_ref().map(named).transpose()?;
        // The model's units in one of those that the file's numbers are in, and in one of those that marks are in.
        let own_unit = self.unit.or(given).map_or(1.0, |unit| unit / model);
        let unit = given.or(self.unit.filter(|_| options.pixel.is_none())).map_or(1.0, |unit| unit / model);
        let stated = self.pixel.map(|pixel| pixel.map(|side| side * own_unit));
        let pixel = options.pixel.map(|side| [side; 2]).or(stated).ok_or_else(|| {
            Error::new("the map does not say how large a pixel is: give its size, in the model's units")
                .settled_by(&[ErrorSetting::Pixel], "--pixel D")
        })?;
        let size = [pixel[0] * self.columns as f64, pixel[1] * self.rows as f64];
        if !(pixel.iter().all(|&side| side > part.closeness()) && size.iter().all(|&side| side < 1e15)) {
            return Err(Error::new(
                "the size of a pixel is a length, and must be more than 0 and on the scale of the part",
            ));
        }
        let length = |value: f64| format!("{} {}", significant(value, 6), part.unit.name());
        match (options.pixel, stated) {
            (Some(given), Some(stated)) if stated.iter().any(|side| (side / given - 1.0).abs() > 1e-3) => {
                report.notes.push(format!(
                    "A pixel is taken to be {}, although the file gives {}.",
                    length(given),
                    length(stated[0])
                ));
            }
            (None, _) if self.unit.or(given).is_none() => {
                report.notes.push(format!(
                    "Its coordinates have no unit, and are taken to be in {} (--distance-unit).",
                    part.unit.name()
                ));
            }
            _ => {}
        }

        let picture = self.thumbnail(planes);
        let placed_from = |corner: [f64; 2], report: &mut ImportReport| {
            let far = [0, 1].map(|axis| (corner[axis] + size[axis]) / unit);
            let mut footprint = Footprint::of_rectangle(corner.map(|it| it / unit), far, unit);
            footprint.picture.clone_from(&picture);
            let placed = footprint.place(options, part, report)?;
            let origin = placed.frame.place(Vec3::new(corner[0], corner[1], 0.0));
            Ok::<_, Error>(Position { frame: Frame { origin, ..placed.frame }, pixel, doubt: placed.doubt })
        };
        // A size that is given scales the map about the same corner.
        let corner = self.corner.map(|it| it * own_unit);
        if !options.is_from_corner || corner == [0.0; 2] {
            return placed_from(corner, report);
        }
        // An origin that is far off the part, by just the stage's coordinates, can only have been meant for those.
        let is_on_part = |corner: [f64; 2]| {
            placed_from(corner, &mut ImportReport::default()).is_ok_and(|position| {
                let middle = position.frame.place(Vec3::new(size[0], size[1], 0.0) / 2.0);
                (middle.sup(&part.bounds.min).inf(&part.bounds.max) - middle).norm() <= pixel[0]
            })
        };
        if matches!(options.placement, Placement::Section { .. }) && !is_on_part([0.0; 2]) && is_on_part(corner) {
            let corner_words = numbers::point([corner[0], corner[1], 0.0]);
            report.notes.push(format!("With its corner at the origin it would miss the part, so that keeps the file's coordinates, {corner_words}."));
            return placed_from(corner, report);
        }
        placed_from([0.0; 2], report)
    }

    /// Of the channel that varies most. Only the page shows it.
    fn thumbnail(&self, planes: &[Plane]) -> Option<Thumbnail> {
        let spread = |plane: &&Plane| {
            let sampled =
                plane.values.iter().step_by((plane.values.len() / 4096) | 1).filter(|value| value.is_finite());
            let values: Vec<f64> = sampled.map(|&value| f64::from(value) * plane.factor).collect();
            let mean = values.iter().sum::<f64>() / values.len().max(1) as f64;
            values.iter().map(|value| (value - mean).abs()).sum::<f64>()
        };
        let planes = if cfg!(target_arch = "wasm32") { planes } else { &[] };
        let plane = planes.iter().max_by(|a, b| spread(a).total_cmp(&spread(b)))?;
        Some(Thumbnail::of(self.columns, self.rows, &|row, column| plane.values[row * self.columns + column]))
    }
}
