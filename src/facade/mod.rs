//! What the command line, the page and other programs call.

mod cell;
mod check;
mod export;
mod info;
mod inspection;
mod model;
mod pieces;

pub use cell::{CellAnalysis, CellRequest, StrutSize};
pub use check::Check;
#[cfg(target_arch = "wasm32")]
pub(crate) use export::Amount;
pub use export::{ExportPlan, ExportSummary};
pub use info::Info;
pub use inspection::Inspection;
pub use model::Model;
