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
    /// Print a short link to the model's package, which you serve at this address
    #[arg(long, value_name = "URL")]
    package: Option<String>,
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
    let base = &arguments.base;
    let link = arguments.package.map_or_else(|| model.link(base), |package| model.link_to_package(base, &package))?;
    if link.len() > Model::LONGEST_SAFE_LINK {
        warn(&[format!(
            "mail programs may cut a link of {} characters: see `transect pack` and --package",
            link.len()
        )]);
    }
    output.print(&Printed { link })
}
