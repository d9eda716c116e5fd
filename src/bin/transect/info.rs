//! `transect info`

use std::path::PathBuf;

use transect::Model;

use crate::output::{Outcome, Output};

#[derive(clap::Args)]
pub struct Arguments {
    /// A file that Transect opens, or a link
    model: PathBuf,
}

pub fn run(arguments: Arguments, output: Output) -> Outcome {
    output.print(&Model::open(arguments.model)?.info())
}
