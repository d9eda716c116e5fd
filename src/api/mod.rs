//! All that the command line, the page and other programs may call: a [`Model`], and an [`Inspection`] of it.

mod cell;
mod check;
pub(crate) mod editing;
mod export;
mod info;
mod inspection;
mod inspection_output;
mod model;
mod pieces;
mod porosity;
pub(crate) mod session;
mod sharing;
pub(crate) mod values;

pub use cell::{CellAnalysis, CellRequest, StrutSize};
pub use check::Check;
pub use export::{ExportPlan, ExportSummary};
pub use info::Info;
pub use inspection::Inspection;
pub use model::Model;
pub use porosity::PorosityScan;

pub(crate) use crate::base::error::Result;
