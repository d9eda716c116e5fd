//! Transect views, inspects and slices 3D-printed parts whose material changes from point to point.
//!
//! A shape is the set of points where a function is negative, and a composition is a weight for
//! each material. Lengths are in the model's units, and fractions run from 0 to 1.
//!
//! ```
//! use transect::{Model, Verdict};
//!
//! let model = Model::from_text(
//!     r#"
//!     format = 1
//!     materials = { steel = {}, nickel = {} }
//!
//!     [regions.bar]
//!     shape = "box([0, 0, 0], [40, 10, 10])"
//!     fractions = { steel = "rest", nickel = "x / 40" }
//!     tolerance = { nickel = 0.1 }
//!     "#,
//! )?;
//!
//! // A quarter of the way along, nickel may be 20 to 30 %.
//! let probe = model.probe([10.0, 5.0, 5.0], &[("nickel", 0.28)])?;
//! assert_eq!(probe.verdict(), Some(Verdict::Pass));
//! # Ok::<(), transect::Error>(())
//! ```

// Some of the crate serves only the page. The full WebAssembly build has all callers, and finds dead code.
#![cfg_attr(any(starter, not(target_arch = "wasm32")), allow(dead_code, unused_imports))]

mod choices;
mod error;
mod numbers;
mod starter;

// The layers, in order: each uses only those above it.
mod field;

mod geometry;

mod grading;

mod part;

mod sample;

mod inspect;

mod slice;

mod formats;

mod facade;

#[cfg(target_arch = "wasm32")]
mod web;

#[cfg(feature = "benchmarks")]
#[doc(hidden)]
pub mod benchmarks;

#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;

pub use error::Error;
pub use facade::{CellAnalysis, CellRequest, Check, ExportPlan, ExportSummary, Info, Inspection, Model, StrutSize};
pub use formats::export::{Element, ExportOptions, Hatch};
pub use formats::readings::{DecimalMark, Placement, ReadOptions, ReadingsFile, Scale, StatedErrors, ValueBasis};
pub use formats::report::ReportOptions;
pub use formats::stack::{StackOptions, StackSummary};
pub use geometry::hex::{HalfFace, HexMesh};
pub use grading::mixing::MixingRule;
pub use inspect::{Certificate, DecisionRule, InspectOptions, Probe, Verdict};
pub use numbers::parse_fraction;
pub use slice::{Dither, Printer, Up};
