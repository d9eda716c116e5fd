//! `transect cell`

use std::path::PathBuf;

use transect::{CellRequest, Model, StrutSize};

use crate::output::{Outcome, Output};
use crate::values;

#[derive(clap::Args)]
pub struct Arguments {
    /// A built-in cell such as octet, or one of the model's
    cell: String,
    /// The cell's side, or its three sides
    #[arg(long, value_name = "S[,S,S]", value_parser = sides)]
    size: [f64; 3],
    /// The struts' radius
    #[arg(long, required_unless_present = "modulus", conflicts_with = "modulus")]
    radius: Option<f64>,
    /// Find the radius that gives this Young's modulus along z
    #[arg(long, value_name = "E")]
    modulus: Option<f64>,
    /// Young's modulus of the build material; results are in its unit
    #[arg(long, value_name = "E", default_value_t = 1.0)]
    solid_modulus: f64,
    /// Poisson's ratio of the build material
    #[arg(long, value_name = "NU", default_value_t = 0.3, allow_negative_numbers = true)]
    solid_poisson: f64,
    /// A model that defines the cell
    #[arg(long)]
    model: Option<PathBuf>,
}

fn sides(text: &str) -> Result<[f64; 3], &'static str> {
    text.trim().parse().map_or_else(|_| values::point(text), |side| Ok([side; 3]))
}

pub fn run(arguments: Arguments, output: Output) -> Outcome {
    let model = arguments.model.map(Model::open).transpose()?;
    let struts =
        arguments.modulus.map_or(StrutSize::Radius(arguments.radius.unwrap_or_default()), StrutSize::ForModulus);
    let mut request = CellRequest::new(&arguments.cell, arguments.size, struts);
    (request.solid_modulus, request.solid_poisson) = (arguments.solid_modulus, arguments.solid_poisson);
    output.print(&request.analyse(model.as_ref())?)
}
