//! `transect slice`

use std::num::NonZeroU16;
use std::ops::Range;
use std::path::PathBuf;

use transect::{Dither, Model, Printer, StackOptions, Up};

use crate::output::{Outcome, Output, progress_bar, warn, warn_of};
use crate::values;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file that Transect opens, or a link
    model: PathBuf,
    /// The size of a voxel, in the model's units
    #[arg(long, value_name = "D[,D,D]", value_parser = values::voxel, allow_hyphen_values = true)]
    #[arg(required_unless_present = "printer")]
    voxel: Option<[f64; 3]>,
    /// A PolyJet machine, for its voxel and GrabCAD's rules: j55, or j750 or j850 with an optional -speed or -quality
    #[arg(long, value_name = "NAME")]
    printer: Option<Printer>,
    /// The direction of the model that points up on the machine
    #[arg(long, value_name = "z|-z|x|-x|y|-y", default_value_t, allow_hyphen_values = true)]
    up: Up,
    /// A folder, or a file that ends in .zip
    #[arg(long, value_name = "DIR|FILE.zip")]
    out: PathBuf,
    /// Only the layers from A up to, but not including, B
    #[arg(long, value_name = "A..B", value_parser = values::layers)]
    layers: Option<Range<usize>>,
    /// How fractions become whole voxels
    #[arg(long, value_name = "blue-noise|diffusion|none", default_value = "blue-noise")]
    dither: Dither,
    /// Write each material's fractions as grey images, in place of dithered ones
    #[arg(long, conflicts_with = "dither")]
    grey: bool,
    /// Make every image this many pixels wide and high, as a DLP printer's screen is, with the part in the middle
    #[arg(long, value_name = "WxH", value_parser = canvas)]
    canvas: Option<[usize; 2]>,
    /// What each image's name starts with, which may be nothing [default: slice_]
    #[arg(long, value_name = "TEXT")]
    prefix: Option<String>,
    /// Write nothing, and show the layers, the size, and each material's volume and mass
    #[arg(long)]
    dry_run: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroU16>,
}

fn canvas(text: &str) -> Result<[usize; 2], &'static str> {
    let sides = text.split_once(['x', 'X', '×', ',']);
    let canvas = sides.and_then(|(width, height)| Some([width.parse().ok()?, height.parse().ok()?]));
    canvas.ok_or("a canvas is a width and a height in pixels, as in 3840x2160")
}

pub fn run(arguments: Arguments, output: Output) -> Outcome {
    if let Some(threads) = arguments.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.get().into()).build_global()?;
    }
    let model = Model::open(arguments.model)?;
    warn_of(&model);
    let mut options = arguments.voxel.map(StackOptions::new).unwrap_or_default().up(arguments.up);
    options = options.dither(arguments.dither).grey(arguments.grey).layers(arguments.layers.unwrap_or(0..usize::MAX));
    if let Some(printer) = arguments.printer {
        options = options.printer(printer);
    }
    if let Some(canvas) = arguments.canvas {
        options = options.canvas(canvas);
    }
    if let Some(prefix) = arguments.prefix {
        options = options.prefix(&prefix);
    }
    if arguments.dry_run {
        let plan = model.plan_stack(&options)?;
        warn(plan.warnings());
        return output.print(&plan);
    }
    let summary = model.write_stack(&options, arguments.out, progress_bar("layers"))?;
    warn(summary.warnings());
    output.print(&summary)
}
