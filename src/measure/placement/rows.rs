//! Takes the rows of a table to points of the part.

use super::footprint::{Footprint, Pose, Shape};
use super::kind::Placement;
use super::marks::{self, MarkFit};
use super::section::{direction, flipped, section};
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::{self, listed};
use crate::field::Vec3;
use crate::part::Part;

const AXES: [&str; 3] = ["x", "y", "z"];

/// What a file says of where its readings were taken. Lengths are in the model's units, one for each reading.
pub(in crate::measure) trait FilePositions {
    /// The number of readings.
    fn count(&self) -> usize;

    fn has_axis(&self, axis: usize) -> bool;

    fn has_distances(&self) -> bool;

    fn along_axis(&mut self, axis: usize) -> Result<Option<Vec<f64>>>;

    /// Along a line, with the name that the file gives them.
    fn distances(&mut self) -> Result<Option<(String, Vec<f64>)>>;

    /// If the file has an x and a y, or else distances, that can be read.
    fn footprint(&self) -> Option<Footprint>;
}

/// Before any offset.
#[derive(Default)]
pub(in crate::measure) struct PlacedRows {
    pub points: Vec<Vec3>,
    /// How they were found.
    pub words: String,
    /// If they keep the file's own positions.
    pub pose: Option<Pose>,
    pub fit: Option<MarkFit>,
    pub warnings: Vec<String>,
    /// Why they cannot be where they were measured.
    pub doubt: Option<String>,
}

impl PlacedRows {
    fn by_order(points: Vec<Vec3>, words: String) -> Self {
        Self { points, words, ..Self::default() }
    }

    /// Each reading is at the origin plus its coordinates along the axes. One that has no axis is not read.
    fn along_axes(file: &mut dyn FilePositions, origin: Vec3, axes: &[Vec3], words: String) -> Result<Self> {
        let mut points = vec![origin; file.count()];
        for (axis, direction) in axes.iter().enumerate() {
            let Some(lengths) = file.along_axis(axis)? else { continue };
            points.iter_mut().zip(lengths).for_each(|(point, length)| *point += direction * length);
        }
        Ok(Self { points, words, pose: Some(Pose::new(origin, axes)), ..Self::default() })
    }

    /// A turn leaves errors in the last digits, which would print a 0 as 0.000000000000002.
    fn without_rounding_errors(mut self, part: &Part) -> Self {
        let steps = libm::exp10(12.0 - libm::log10(part.size()).ceil());
        self.points.iter_mut().for_each(|point| *point = point.map(|coordinate| (coordinate * steps).round() / steps));
        self
    }

    fn along_line(origin: Vec3, along: Vec3, distances: Vec<f64>, words: String) -> Self {
        let points = distances.into_iter().map(|distance| origin + along * distance).collect();
        Self { points, words, pose: Some(Pose::new(origin, &[along])), ..Self::default() }
    }
}

impl Placement {
    /// With an offset to come, a coordinate that the file lacks is 0.
    pub(in crate::measure) fn place(
        &self,
        file: &mut dyn FilePositions,
        flip: [bool; 3],
        has_offset: bool,
        part: &Part,
    ) -> Result<PlacedRows> {
        let count = file.count();
        let has_axis = [0, 1, 2].map(|axis| file.has_axis(axis));
        let has_distances = file.has_distances();
        let ends = |from: [f64; 3], to: [f64; 3]| {
            let [from, to] = if flip[0] { [to, from] } else { [from, to] };
            let along = direction(Vec3::from(to) - Vec3::from(from), "a line needs two different points")?;
            Ok((
                Vec3::from(from),
                Vec3::from(to),
                along,
                format!("from {} to {}", numbers::point(from), numbers::point(to)),
            ))
        };
        let flip_of_columns = [0, 1, 2].map(|axis| flip[axis] && has_axis[axis]);
        let needs_columns = |way: &str| {
            Error::new(format!("placing readings {way} takes columns for x and y"))
                .settled_by(&[ErrorSetting::Columns], "--column NUMBER=x")
        };
        match *self {
            Self::Coordinates => {
                let missing: Vec<&str> = (0..3).filter(|&axis| !has_axis[axis]).map(|axis| AXES[axis]).collect();
                let unplaced =
                    |cause: &str, flags: &str| Err(Error::new(cause).settled_by(&[ErrorSetting::Placement], flags));
                match missing.len() {
                    0 => {}
                    1 | 2 if has_offset => {}
                    _ if has_distances => {
                        return unplaced(
                            "the file gives distances: place their line on the part",
                            "--line X,Y,Z X,Y,Z",
                        );
                    }
                    3 => {
                        return unplaced(
                            "the file has no positions: place its readings on the part",
                            "--even, --grid or --at",
                        );
                    }
                    _ => {
                        let cause =
                            format!("the file has no {}: place it on a section, or give an offset", listed(&missing));
                        return unplaced(&cause, "--section, --mark or --offset");
                    }
                }
                let mut axes = [Vec3::x(), Vec3::y(), Vec3::z()];
                let words = format!("the file's coordinates{}", flipped(&mut axes, flip_of_columns));
                PlacedRows::along_axes(file, Vec3::zeros(), &axes, words)
            }
            Self::Section { origin, right, up } => {
                if has_axis[..2].contains(&false) {
                    return Err(needs_columns("on a section"));
                }
                let (mut frame, words) = section(origin, right, up)?;
                let words = words + &flipped(&mut frame.axes[..2], flip);
                Ok(PlacedRows::along_axes(file, frame.origin, &frame.axes[..2], words)?.without_rounding_errors(part))
            }
            Self::Marks { ref marks, facing } => {
                let Some(footprint) = file.footprint().filter(|it| it.shape != Shape::Distances || facing.is_some())
                else {
                    // A cell that holds no position is the likelier cause, and the more exact.
                    (0..3).try_for_each(|axis| file.along_axis(axis).map(drop))?;
                    return Err(needs_columns("by marks"));
                };
                let fitted = marks::fit(marks, facing, flip, &footprint, part)?;
                let frame = fitted.frame;
                let distances = if footprint.shape == Shape::Distances { file.distances()? } else { None };
                let rows = match distances {
                    Some((_, distances)) => {
                        PlacedRows::along_line(frame.origin, frame.axes[0], distances, fitted.words)
                    }
                    None => PlacedRows::along_axes(file, frame.origin, &frame.axes[..fitted.axes_used], fitted.words)?,
                };
                let rows = rows.without_rounding_errors(part);
                Ok(PlacedRows { fit: Some(fitted.fit), warnings: fitted.warnings, doubt: fitted.doubt, ..rows })
            }
            Self::Line { from, to } => {
                let (from, _, along, words): (Vec3, Vec3, Vec3, String) = ends(from, to)?;
                let (name, distances) = file.distances()?.ok_or_else(|| {
                    Error::new("no column gives a distance along the line: name one, or space the readings evenly")
                        .settled_by(
                            &[ErrorSetting::Columns, ErrorSetting::Placement],
                            "--column NUMBER=distance, --even",
                        )
                })?;
                Ok(PlacedRows::along_line(
                    from,
                    along,
                    distances,
                    format!("{name} as distances along the line {words}"),
                ))
            }
            Self::Even { from, to } => {
                let (from, to, _, words) = ends(from, to)?;
                let points = (0..count).map(|index| from + (to - from) * index as f64 / (count - 1).max(1) as f64);
                Ok(PlacedRows::by_order(points.collect(), format!("evenly spaced {words}")))
            }
            Self::Grid { origin, across, down, columns } => {
                if columns == 0 || !count.is_multiple_of(columns) {
                    return Err(Error::new(format!("{count} readings do not fill rows of {columns}"))
                        .settled_by(&[ErrorSetting::Placement], "--grid"));
                }
                let place = |index: usize| {
                    Vec3::from(origin)
                        + Vec3::from(across) * (index % columns) as f64
                        + Vec3::from(down) * (index / columns) as f64
                };
                let [origin, across, down] = [origin, across, down].map(numbers::point);
                let words = format!(
                    "a grid from {origin}, in rows of {columns} at steps of {across}, with {down} between rows"
                );
                Ok(PlacedRows::by_order((0..count).map(place).collect(), words))
            }
            Self::Picked { ref points } if points.len() == count => Ok(PlacedRows::by_order(
                points.iter().map(|&point| point.into()).collect(),
                "picked by hand".to_owned(),
            )),
            Self::Picked { ref points } => {
                Err(Error::new(format!("each of the {count} readings needs a point, and {} are picked", points.len()))
                    .settled_by(&[ErrorSetting::Placement], "--at X,Y,Z"))
            }
        }
    }
}
