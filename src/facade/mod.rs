//! What the command line, the page and other programs call.

mod export;
mod info;
mod model;

pub use export::{ExportPlan, ExportSummary};
pub use info::Info;
pub use model::Model;
