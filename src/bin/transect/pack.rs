//! `transect pack`

use std::fmt;
use std::path::PathBuf;

use transect::Model;

use crate::inspect::saved_inspection;
use crate::output::{Outcome, Output, warn_of, warn_of_problems};

#[derive(clap::Args)]
pub struct Arguments {
    /// A file that Transect opens, or a link
    model: PathBuf,
    /// The package to write, whose name usually ends in .transect
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// What the numbers in a file without units, such as STL, mean: mm, um, cm, m or in
    #[arg(long)]
    unit: Option<String>,
    /// Leave out the inspection that a link or a package holds
    #[arg(long)]
    model_only: bool,
}

#[derive(serde::Serialize)]
struct Printed {
    file: String,
    fingerprint: String,
}

impl fmt::Display for Printed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Wrote {}, with the fingerprint {}.", self.file, self.fingerprint)
    }
}

pub fn run(Arguments { model, out, unit, model_only }: Arguments, output: Output) -> Outcome {
    let model = unit.map_or_else(|| Model::open(&model), |unit| Model::open_with_unit(&model, &unit))?;
    warn_of(&model);
    warn_of_problems(&model);
    match saved_inspection(&model, model_only)? {
        Some(inspection) => model.write_package_with(&inspection, &out)?,
        None => model.write_package(&out)?,
    }
    output.print(&Printed { file: out.display().to_string(), fingerprint: model.fingerprint().to_owned() })
}
