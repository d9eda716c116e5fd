//! Takes the positions in an instrument's file to points of the part, whatever the file's format.
//!
//! A [`Placement`] is what the user said. A table's `rows` go through it one by one, and a map or a volume as one `rigid`
//! body, known by its [`Footprint`]. No placement looks at what was measured: on a ramp, a shift would hide a bias.

mod footprint;
mod kabsch;
mod kind;
mod marks;
mod misfit;
mod pairing;
mod rigid;
mod rows;
mod section;
pub(super) mod stretch;

pub(crate) use footprint::{Footprint, Pose, Shape, Thumbnail, drawn_rows};
pub use kind::{Placement, PlacementMark};
pub(crate) use marks::MarkFit;
pub(super) use rows::{FilePositions, PlacedRows};
