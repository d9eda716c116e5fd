//! What the command line, the page and other programs call.

mod info;
mod model;

pub use info::Info;
pub use model::Model;
