//! Lines, planes, surfaces and volumes of a [`Part`](crate::part::Part), as numbers and pictures.

pub(crate) mod contour;
pub(crate) mod elements;
pub(crate) mod feature_size;
pub(crate) mod focus;
mod labels;
pub(crate) mod line;
mod outlines;
mod patch;
pub(crate) mod pieces;
mod pixel;
mod plane;
pub(crate) mod point_cloud;
pub(crate) mod point_sampler;
pub(crate) mod properties;
mod rays;
pub(crate) mod section;
pub(crate) mod shade;
pub(crate) mod snap;
pub(crate) mod surface;
#[cfg(test)]
mod tests;
pub(crate) mod volume;
pub(crate) mod zones;

pub(crate) use patch::{Patch, Span};
pub(crate) use plane::{BAND_ROWS, PATCH_COLUMNS, Sampler, Ties};
