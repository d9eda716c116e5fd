//! The command line. Each command has a file of its own.

mod cell;
mod check;
mod export;
mod info;
mod inspect;
mod link;
mod output;
mod pack;
mod probe;
mod slice;
mod values;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use output::{Outcome, Output};

const BAD_INPUT: u8 = 2;

/// View, inspect and slice 3D-printed parts whose material changes from point to point.
#[derive(Parser)]
#[command(name = "transect", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object, for programs
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Show a model's bounds, volumes and fingerprint
    Info(info::Arguments),
    /// Show what is required at a point, and judge fractions measured there
    Probe(probe::Arguments),
    /// Judge files of readings, and write a report
    Inspect(Box<inspect::Arguments>),
    /// Look for faults in the specification itself
    Check(check::Arguments),
    /// Write a voxel stack: a PNG for each layer
    Slice(slice::Arguments),
    /// Write a mesh, tool paths, blends or a solver's input
    Export(export::Arguments),
    /// Print a link that holds the model
    Link(link::Arguments),
    /// Write a package: the model with the files that it names
    Pack(pack::Arguments),
    /// Compute a unit cell's density and stiffness, or the strut radius for a modulus
    Cell(cell::Arguments),
}

fn main() -> ExitCode {
    let Arguments { command, json } = Arguments::parse();
    let output = Output { json };
    let outcome: Outcome = match command {
        Command::Info(arguments) => info::run(arguments, output),
        Command::Probe(arguments) => probe::run(arguments, output),
        Command::Inspect(arguments) => inspect::run(*arguments, output),
        Command::Check(arguments) => check::run(arguments, output),
        Command::Slice(arguments) => slice::run(arguments, output),
        Command::Export(arguments) => export::run(arguments, output),
        Command::Pack(arguments) => pack::run(arguments, output),
        Command::Cell(arguments) => cell::run(arguments, output),
        Command::Link(arguments) => link::run(arguments, output),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(BAD_INPUT)
    })
}
