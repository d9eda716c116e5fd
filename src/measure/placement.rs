//! Takes the positions in an instrument's file to points of the part, whatever the file's format.

use serde::{Deserialize, Serialize};

use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::{self, listed};
use crate::field::Vec3;

const AXES: [&str; 3] = ["x", "y", "z"];

/// Where on the part a file's readings were taken. Points are in the model's units.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Placement {
    /// At the file's x, y and z.
    #[default]
    Coordinates,
    /// At the file's distances along a line.
    Line {
        /// Where the distance is 0.
        from: [f64; 3],
        /// The other end.
        to: [f64; 3],
    },
    /// At even steps along a line, in the file's order.
    Even {
        /// The first reading.
        from: [f64; 3],
        /// The last.
        to: [f64; 3],
    },
    /// At the file's x and y, on a section.
    Section {
        /// Where both are 0.
        origin: [f64; 3],
        /// The direction of the file's x.
        right: [f64; 3],
        /// The direction of the file's y.
        up: [f64; 3],
    },
    /// On a grid, row by row in the file's order.
    Grid {
        /// The first reading.
        origin: [f64; 3],
        /// The step to the next reading of a row.
        across: [f64; 3],
        /// The step to the next row.
        down: [f64; 3],
        /// The number of readings in a row.
        columns: usize,
    },
    /// At points that were picked by hand.
    Picked {
        /// One for each reading.
        points: Vec<[f64; 3]>,
    },
}

/// What a file says of where its readings were taken. Lengths are in the model's units, one for each reading.
pub(super) trait FilePositions {
    /// The number of readings.
    fn count(&self) -> usize;

    fn has_axis(&self, axis: usize) -> bool;

    fn has_distances(&self) -> bool;

    fn along_axis(&mut self, axis: usize) -> Result<Option<Vec<f64>>>;

    /// Along a line, with the name that the file gives them.
    fn distances(&mut self) -> Result<Option<(String, Vec<f64>)>>;
}

fn direction(vector: Vec3, complaint: &str) -> Result<Vec3> {
    vector.try_normalize(0.0).filter(|unit| unit.sum().is_finite()).ok_or_else(|| Error::new(complaint))
}

impl Placement {
    /// Whether it goes by the order of the readings, and not by positions in the file.
    pub(super) fn is_by_order(&self) -> bool {
        matches!(self, Self::Even { .. } | Self::Grid { .. } | Self::Picked { .. })
    }

    /// The points, and how they were found in words. With an offset to come, a coordinate that the file lacks is 0.
    pub(super) fn place(
        &self,
        file: &mut dyn FilePositions,
        flip: [bool; 3],
        has_offset: bool,
    ) -> Result<(Vec<Vec3>, String)> {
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
        let mut along_axes = |origin: Vec3, directions: &[Vec3]| {
            let (mut points, mut flipped) = (vec![origin; count], String::new());
            for (axis, direction) in directions.iter().enumerate() {
                let Some(lengths) = file.along_axis(axis)? else { continue };
                let step = if flip[axis] { -direction } else { *direction };
                points.iter_mut().zip(lengths).for_each(|(point, length)| *point += step * length);
                flipped.extend(flip[axis].then(|| format!(", {} flipped", AXES[axis])));
            }
            Result::Ok((points, flipped))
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
                        return unplaced(&cause, "--section or --offset");
                    }
                }
                let (points, flipped) = along_axes(Vec3::zeros(), &[Vec3::x(), Vec3::y(), Vec3::z()])?;
                Ok((points, format!("the file's coordinates{flipped}")))
            }
            Self::Section { origin, right, up } => {
                if has_axis[..2].contains(&false) {
                    return Err(Error::new("placing readings on a section takes columns for x and y")
                        .settled_by(&[ErrorSetting::Columns], "--column NUMBER=x"));
                }
                let complaint = "a section needs two directions at right angles";
                let directions = [direction(right.into(), complaint)?, direction(up.into(), complaint)?];
                if directions[0].dot(&directions[1]).abs() > 1e-3 {
                    return Err(Error::new(complaint));
                }
                let (points, flipped) = along_axes(origin.into(), &directions)?;
                let [origin, right, up] = [origin, right, up].map(numbers::point);
                Ok((points, format!("on the section through {origin}, with x along {right} and y along {up}{flipped}")))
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
                let points = distances.into_iter().map(|distance| from + along * distance).collect();
                Ok((points, format!("{name} as distances along the line {words}")))
            }
            Self::Even { from, to } => {
                let (from, to, _, words) = ends(from, to)?;
                let points = (0..count).map(|index| from + (to - from) * index as f64 / (count - 1).max(1) as f64);
                Ok((points.collect(), format!("evenly spaced {words}")))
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
                Ok(((0..count).map(place).collect(), words))
            }
            Self::Picked { ref points } if points.len() == count => {
                Ok((points.iter().map(|&point| point.into()).collect(), "picked by hand".to_owned()))
            }
            Self::Picked { ref points } => {
                Err(Error::new(format!("each of the {count} readings needs a point, and {} are picked", points.len()))
                    .settled_by(&[ErrorSetting::Placement], "--at X,Y,Z"))
            }
        }
    }
}
