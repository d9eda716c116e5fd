//! `transect link`

use std::fmt;
use std::path::PathBuf;

use transect::Model;

use crate::inspect::saved_inspection;
use crate::output::{Outcome, Output, note, warn, warn_of, warn_of_problems};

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
    /// Leave out the inspection that a link or a package holds
    #[arg(long)]
    model_only: bool,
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
    warn_of(&model);
    warn_of_problems(&model);
    let base = &arguments.base;
    let link = match arguments.package {
        Some(package) => model.link_to_package(base, &package)?,
        None => match saved_inspection(&model, arguments.model_only)? {
            Some(inspection) => {
                note(&["The link holds the inspection too; --model-only leaves it out.".to_owned()]);
                model.link_with(&inspection, base)?
            }
            None => model.link(base)?,
        },
    };
    if link.len() > Model::LONGEST_SAFE_LINK {
        warn(&[format!(
            "mail programs may cut a link of {} characters: see `transect pack` and --package",
            link.len()
        )]);
    }
    output.print(&Printed { link })
}
