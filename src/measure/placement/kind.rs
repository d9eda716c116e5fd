//! The ways to say where on the part a file's readings were taken.

use serde::{Deserialize, Serialize};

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
    /// Turned and moved, but never stretched, so that the marks come as near to their places as they can.
    Marks {
        /// Three or more that are not in a line.
        marks: Vec<PlacementMark>,
        /// The direction from which the measured face was seen, where the file's x ran right and its y up. With it, two
        /// marks are enough.
        #[serde(default)]
        facing: Option<[f64; 3]>,
    },
}

/// A place that is known both in a file and on the part, such as a corner, a scribed mark or a reading.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct PlacementMark {
    /// Its x and y, and perhaps its z, in the file's coordinates and unit.
    pub file: Vec<f64>,
    /// The same place on the part, in the model's units.
    pub part: [f64; 3],
}

impl PlacementMark {
    /// `file` is two coordinates or three.
    pub fn new(file: &[f64], part: [f64; 3]) -> Self {
        Self { file: file.to_vec(), part }
    }
}

impl Placement {
    /// Whether it goes by the order of the readings, and not by positions in the file.
    pub(crate) fn is_by_order(&self) -> bool {
        matches!(self, Self::Even { .. } | Self::Grid { .. } | Self::Picked { .. })
    }
}
