//! `transect link`

use std::fmt;
use std::path::PathBuf;

use transect::Model;

use crate::output::{Outcome, Output, warn};

#[derive(clap::Args)]
pub struct Arguments {
    /// A file that Transect opens, or a link
    model: PathBuf,
    /// The address where the Transect site is served
    #[arg(long, value_name = "URL")]
    base: String,
}

#[derive(serde::Serialize)]
struct Printed {
    link: String,
}

impl fmt::Display for Printed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.link)
    }
}

pub fn run(arguments: Arguments, output: Output) -> Outcome {
    let model = Model::open(arguments.model)?;
    warn(model.warnings());
    output.print(&Printed { link: model.link(&arguments.base)? })
}
