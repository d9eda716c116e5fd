//! Transect views, inspects and slices 3D-printed parts whose material changes from point to point.
//!
//! **A shape is the set of points where a function is negative**, and a composition is a weight for each material.
//! Lengths are in the model's units, and fractions run from 0 to 1. This page follows one part through the hands of a
//! designer, a supplier and an inspector.
//!
//! # Specify a part
//!
//! A [`Model`] comes from TOML text, or by [`Model::open`] from a model file, a mesh, a package or a link. This bar goes
//! from steel to nickel along x. A tolerance is a total width, so 0.1 allows ±5 points.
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
//! assert_eq!(probe.nominal("nickel"), Some(0.25));
//! assert_eq!(probe.verdict(), Some(Verdict::Pass));
//!
//! // A link holds the whole model. Its fingerprint shows that both ends have the same one.
//! let link = model.link("https://example.org/transect/")?;
//! assert_eq!(Model::from_link(&link)?.fingerprint(), model.fingerprint());
//! # Ok::<(), transect::Error>(())
//! ```
//!
//! [`Model::check`] looks for faults in the specification itself, and [`Model::info`] measures the part.
//!
//! # Make it
//!
//! [`Model::write_stack`] writes a PNG for each layer of voxels. [`Model::export`] writes meshes, tool paths and files
//! for solvers, by the extension of the path. Both report their progress, and run on the current rayon pool.
//!
//! ```
//! use transect::{ExportOptions, Model, StackOptions};
//!
//! let model = Model::open("models/bar.toml")?;
//! let folder = tempfile::tempdir()?;
//! model.write_stack(&StackOptions::new([2.0; 3]), folder.path().join("layers"), |_done, _total| {})?;
//! assert!(folder.path().join("layers/slice_0000.png").exists());
//!
//! let written = model.export(&ExportOptions::default(), folder.path().join("bar.3mf"), |_, _| {})?;
//! println!("{written}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Inspect it
//!
//! A [`ReadingsFile`] is a table as an instrument wrote it. What a file does not say is never guessed: the [`Error`]
//! names the [`ErrorSetting`] that settles it. This scan has distances, so it needs a line to lie on.
//!
//! ```
//! use transect::{ErrorKind, InspectOptions, Model, Placement, ReadingsFile, ErrorSetting, Verdict};
//!
//! # let model = Model::from_text(
//! #     r#"
//! #     format = 1
//! #     materials = { steel = {}, nickel = {} }
//! #     [regions.bar]
//! #     shape = "box([0, 0, 0], [40, 10, 10])"
//! #     fractions = { steel = "rest", nickel = "x / 40" }
//! #     tolerance = { nickel = 0.1 }
//! #     "#,
//! # )?;
//! let mut scan = ReadingsFile::new("scan.csv", "Distance (mm),nickel %\n10,26\n20,49\n30,84\n");
//! let error = model.inspect(&[scan.clone()], &InspectOptions::default()).unwrap_err();
//! assert_eq!((error.kind(), error.settings()), (ErrorKind::NeedsSetting, &[ErrorSetting::Placement][..]));
//!
//! scan.options.placement = Placement::Line { from: [0.0, 5.0, 5.0], to: [40.0, 5.0, 5.0] };
//! let inspection = model.inspect(&[scan], &InspectOptions::default())?;
//!
//! // At 30 mm nickel may be 70 to 80 %.
//! assert_eq!(inspection.verdict(), Verdict::Fail);
//! assert_eq!(inspection.reason(), "1 of 3 readings fails.");
//!
//! // Its document has the file and the settings, so whoever opens the link gets the same verdict.
//! let received = Model::from_link(&model.link_with(&inspection.document(), "https://example.org/transect/")?)?;
//! let (document, _notes) = received.saved_inspection()?.unwrap();
//! assert_eq!(received.judge(&document)?.verdict(), Verdict::Fail);
//! # Ok::<(), transect::Error>(())
//! ```
//!
//! [`Inspection::write_report`] writes a page to sign. Each result serialises to the JSON of its command, and displays
//! as that command's text.

// Some of the crate serves only the page. The WebAssembly build has all callers, and finds dead code.
#![cfg_attr(not(target_arch = "wasm32"), allow(dead_code, unused_imports))]

// The layers, in order: each uses only those above it. `tests/native/layout.rs` holds them to that.
mod base;

mod field;

mod geometry;

mod grading;

mod part;

mod sample;

mod import;

mod measure;

mod inspect;

mod specify;

mod fabricate;

mod share;

mod api;

#[cfg(target_arch = "wasm32")]
mod web;

#[cfg(feature = "benchmarks")]
#[doc(hidden)]
pub mod benchmarks;

#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;

pub use api::{
    CellAnalysis, CellRequest, Check, ExportPlan, ExportSummary, Info, Inspection, Model, PorosityScan, StrutSize,
};
pub use base::error::{Error, ErrorKind, ErrorSetting};
pub use base::numbers::parse_fraction;
pub use fabricate::export::{Element, ExportOptions, Hatch, MeshSlicer};
pub use fabricate::slice::{Dither, Printer, Up};
pub use fabricate::stack::{StackOptions, StackSummary};
pub use geometry::hex::{HalfFace, HexMesh};
pub use grading::mixing::MixingRule;
pub use inspect::{DecisionRule, InspectOptions, InspectionDocument, Probe, ReportOptions, Verdict};
pub use measure::{
    Certificate, DecimalMark, NotAvailable, Placement, PlacementMark, ReadOptions, ReadingsFile, Scale, SeriesPlace,
    StatedErrors, ValueBasis,
};
