//! `transect check`

use std::path::PathBuf;
use std::process::ExitCode;

use transect::Model;

use crate::output::{Outcome, Output, warn_of};

#[derive(clap::Args)]
pub struct Arguments {
    /// A file that Transect opens, or a link
    model: PathBuf,
}

pub fn run(arguments: Arguments, output: Output) -> Outcome {
    let model = Model::open(arguments.model)?;
    warn_of(&model);
    let check = model.check();
    output.print(&check)?;
    Ok(ExitCode::from(u8::from(!check.is_clean())))
}
