//! Where a file's data lie in its own coordinates: enough to place them, and to draw them while that is done.

use serde::Serialize;

use crate::field::{Aabb, Vec3};

/// More readings than this would hide each other on the section.
const MOST_DRAWN: usize = 1000;
const THUMBNAIL_SIDE: usize = 512;
/// A stage's height follows the focus, so a polished face is flat only to this share of its width.
const FLAT: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename = "FootprintShape", rename_all = "lowercase")]
pub(crate) enum Shape {
    /// Readings with an x and a y, and perhaps a z.
    Points,
    /// Readings with a distance, which stands as their x.
    Distances,
    /// A map or an image.
    Rectangle,
    /// A volume.
    Box,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Footprint {
    #[cfg_attr(target_arch = "wasm32", tsify(type = "\"points\" | \"distances\" | \"rectangle\" | \"box\""))]
    pub shape: Shape,
    /// In the file's unit: the [`drawn_rows`] of a table, or else corners, anticlockwise from the lowest and layer by layer.
    pub points: Vec<[f64; 3]>,
    /// For a table, the number in the file of each of those readings, from 1.
    pub numbers: Vec<usize>,
    /// The model's units in one of the file's, for each axis.
    pub unit: [f64; 3],
    pub has_z: bool,
    /// Whether its z can be left out, so that it lies on a section.
    pub is_flat: bool,
    /// It fills the rectangle of the first four corners.
    pub picture: Option<Thumbnail>,
}

/// A small picture in grey, from the top row down.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Thumbnail {
    width: usize,
    height: usize,
    /// From 1 for black to 255 for white, and 0 where there is no value.
    #[serde(with = "serde_bytes")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint8Array"))]
    shades: Vec<u8>,
}

/// A position `p` in the file, once in the model's units, is at `origin + Σ pᵢ axesᵢ`. The axis of a coordinate that is
/// not used is zero.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Pose {
    origin: [f64; 3],
    axes: [[f64; 3]; 3],
}

impl Pose {
    pub fn new(origin: Vec3, axes: &[Vec3]) -> Self {
        Self { origin: origin.into(), axes: [0, 1, 2].map(|axis| axes.get(axis).map_or([0.0; 3], |&it| it.into())) }
    }

    pub fn moved(self, offset: Vec3) -> Self {
        Self { origin: (Vec3::from(self.origin) + offset).into(), ..self }
    }
}

/// The rows of a table that stand for it in a picture: all, or some at even steps from the first to the last.
pub(crate) fn drawn_rows(count: usize) -> Vec<usize> {
    let drawn = count.min(MOST_DRAWN);
    // The product can pass 32 bits, which is all that a `usize` has in a browser.
    (0..drawn).map(|step| (step as u64 * (count as u64 - 1) / (drawn as u64 - 1).max(1)) as usize).collect()
}

impl Footprint {
    /// `rows` are counted from 0.
    pub fn of_rows(shape: Shape, rows: &[usize], points: Vec<[f64; 3]>, unit: [f64; 3], has_z: bool) -> Self {
        let numbers = rows.iter().map(|row| row + 1).collect();
        let mut footprint = Self { shape, points, numbers, unit, has_z, is_flat: true, picture: None };
        let size = Aabb::around(footprint.in_model_units()).size();
        footprint.is_flat = size.z <= FLAT * size.xy().norm();
        footprint
    }

    /// The corners are in the file's coordinates, and `unit` is the model's units in one of the file's.
    pub fn of_rectangle(low: [f64; 2], high: [f64; 2], unit: f64) -> Self {
        let mut footprint = Self::of_box([low[0], low[1], 0.0], [high[0], high[1], 0.0], unit);
        footprint.points.truncate(4);
        Self { shape: Shape::Rectangle, has_z: false, is_flat: true, ..footprint }
    }

    pub fn of_box(low: [f64; 3], high: [f64; 3], unit: f64) -> Self {
        let layer = |z: f64| [[low[0], low[1], z], [high[0], low[1], z], [high[0], high[1], z], [low[0], high[1], z]];
        let points = [layer(low[2]), layer(high[2])].concat();
        Self {
            shape: Shape::Box,
            points,
            numbers: Vec::new(),
            unit: [unit; 3],
            has_z: true,
            is_flat: false,
            picture: None,
        }
    }

    pub fn in_model_units(&self) -> impl Iterator<Item = Vec3> + Clone {
        self.points.iter().map(|&point| Vec3::from(point).component_mul(&Vec3::from(self.unit)))
    }

    /// The diagonal of the box around it, in the model's units.
    pub fn size(&self) -> f64 {
        Aabb::around(self.in_model_units()).size().norm()
    }
}

impl Thumbnail {
    /// `value` takes a row, counted from the top, and a column. The darkest and the brightest 1 % are clipped, so that a
    /// few hot pixels do not leave the rest black.
    pub fn of(columns: usize, rows: usize, value: &dyn Fn(usize, usize) -> f32) -> Self {
        let step = (columns.max(rows) as f64 / THUMBNAIL_SIDE as f64).max(1.0);
        let [width, height] = [columns, rows].map(|count| ((count as f64 / step).ceil() as usize).min(count));
        let nearest =
            |index: usize, of: usize, count: usize| ((index as f64 + 0.5) * count as f64 / of as f64) as usize;
        let sample = |index: usize| value(nearest(index / width, height, rows), nearest(index % width, width, columns));
        let values: Vec<f64> = (0..width * height).map(|index| f64::from(sample(index))).collect();
        let mut sorted: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
        sorted.sort_by(f64::total_cmp);
        let clipped = |count: usize| Some([*sorted.get(count)?, sorted[sorted.len() - 1 - count]]);
        // A segmented image may have less than 1 % of pores, which are all that there is to see.
        let [low, high] =
            clipped(sorted.len() / 100).filter(|[low, high]| low < high).or(clipped(0)).unwrap_or_default();
        let shade = |value: &f64| match value.is_finite() {
            true if low < high => 1 + (254.0 * ((value - low) / (high - low)).clamp(0.0, 1.0)) as u8,
            true => 128,
            false => 0,
        };
        Self { width, height, shades: values.iter().map(shade).collect() }
    }
}
