//! The geometry of heterogeneous feature trees (Kou and Tan, section 2).
//!
//! Points bound *edges*, which close into flat *contours*. An *area* lies within one contour and
//! outside any others, and is *swept* into a solid. Each says how far a position has progressed
//! from one child to the next; `part` turns that into a mixture.

mod area;
mod edge;
mod profile;
mod sweep;

pub(crate) use area::{Area, Contour};
pub(crate) use edge::Edge;
pub(crate) use sweep::{Loft, Sweep};

/// Why a feature cannot be built, as words that follow its name.
pub(crate) type Refusal = &'static str;

/// How far points may miss each other or a plane, as a share of the feature's size.
const FIT: f64 = 1e-6;
