//! `transect probe`

use std::path::PathBuf;

use transect::Model;

use crate::inspect::Judging;
use crate::output::{Outcome, Output, warn_of};
use crate::values;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file that Transect opens, or a link
    model: PathBuf,
    /// The point, in the model's units
    #[arg(long, value_name = "X,Y,Z", value_parser = values::point, allow_hyphen_values = true)]
    at: [f64; 3],
    /// A measured fraction, as 0.4 or 40%; repeat it for each material
    #[arg(long, value_name = "NAME=F", value_parser = values::measurement)]
    measured: Vec<(String, f64)>,
    #[command(flatten)]
    judging: Judging,
}

pub fn run(arguments: Arguments, output: Output) -> Outcome {
    let model = Model::open(arguments.model)?;
    warn_of(&model);
    let measured: Vec<(&str, f64)> = arguments.measured.iter().map(|(name, value)| (name.as_str(), *value)).collect();
    output.print(&model.probe_with(arguments.at, &measured, &arguments.judging.for_probe(&model))?)
}
