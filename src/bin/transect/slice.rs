//! `transect slice`

use std::num::NonZeroU16;
use std::ops::Range;
use std::path::PathBuf;

use transect::{Dither, Model, StackOptions};

use crate::output::{Outcome, Output, progress_bar, warn};
use crate::values;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file that Transect opens, or a link
    model: PathBuf,
    /// The size of a voxel, in the model's units
    #[arg(long, value_name = "D[,D,D]", value_parser = values::voxel, allow_hyphen_values = true)]
    voxel: [f64; 3],
    /// A folder, or a file that ends in .zip
    #[arg(long, value_name = "DIR|FILE.zip")]
    out: PathBuf,
    /// Only the layers from A up to, but not including, B
    #[arg(long, value_name = "A..B", value_parser = values::layers)]
    layers: Option<Range<usize>>,
    /// How fractions become whole voxels
    #[arg(long, value_name = "blue-noise|diffusion|none", default_value = "blue-noise")]
    dither: Dither,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroU16>,
}

pub fn run(arguments: Arguments, output: Output) -> Outcome {
    if let Some(threads) = arguments.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.get().into()).build_global()?;
    }
    let model = Model::open(arguments.model)?;
    warn(model.warnings());
    let options =
        StackOptions::new(arguments.voxel).dither(arguments.dither).layers(arguments.layers.unwrap_or(0..usize::MAX));
    let summary = model.write_stack(&options, arguments.out, progress_bar("layers"))?;
    warn(summary.warnings());
    output.print(&summary)
}
