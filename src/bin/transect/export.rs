//! `transect export`

use std::fs::File;
use std::io::Read;
use std::num::NonZeroU16;
use std::ops::Range;
use std::path::{Path, PathBuf};

use transect::{Element, ExportOptions, Hatch, MeshSlicer, MixingRule, Model, Up, parse_fraction};

use crate::output::{Outcome, Output, progress_bar, warn, warn_of};
use crate::values;

const LAYERS: &str = "Layers (.svg, .cli, .csv)";
const PATHS: &str = "Tool paths (.svg, .cli)";
const MESHES: &str = "Bodies (.3mf, .zip)";
const ANALYSIS: &str = "Analysis (.vti, .vtu, .inp, .txt, .dat)";

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// A file that Transect opens, or a link
    model: PathBuf,
    /// The format follows the extension: .stl, .3mf or .wrl for a mesh; .svg or .cli for tool paths; .csv for each
    /// layer's blend; .vti, .vtu, .inp, .txt (COMSOL grid) or .dat (COMSOL spreadsheet) for analysis; .zip for voxels
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Write nothing, and show the layers, the size, and each material's volume and mass
    #[arg(long)]
    dry_run: bool,
    /// The direction of the model that points up on the machine
    #[arg(long, value_name = "z|-z|x|-x|y|-y", default_value_t, allow_hyphen_values = true)]
    up: Up,
    /// The side of the cells on which the part is sampled [default: to suit the part, which keeps its own triangles
    /// or hexahedra where it can]
    #[arg(long, value_name = "D")]
    resolution: Option<f64>,
    /// How many bands a gradient is cut into; with 0 each point takes its largest material [default: the fewest
    /// that stay in every zone]
    #[arg(long, value_name = "N")]
    bands: Option<u8>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroU16>,

    /// Lay a 3MF out as this slicer needs it, with an extruder for each body; bambu also suits OrcaSlicer
    #[arg(long, value_name = "prusa|bambu", help_heading = MESHES)]
    slicer: Option<MeshSlicer>,
    /// Write a 3MF's gradients as functions, in place of bands
    #[arg(long, help_heading = MESHES)]
    volumetric: bool,
    /// Write an STL for each body, into a .zip
    #[arg(long, help_heading = MESHES)]
    split: bool,
    /// Also write each body's mixture: as a table (.csv), or as the lines that set a mixing hot end, for Marlin (.gcode)
    /// or RepRapFirmware (.g); may be repeated
    #[arg(long, value_name = "FILE", help_heading = MESHES)]
    mixtures: Vec<PathBuf>,

    /// The thickness of a layer or, if they are adaptive, the greatest [default: to suit the part]
    #[arg(long, value_name = "D", help_heading = LAYERS)]
    layer_height: Option<f64>,
    /// Only the layers from A up to, but not including, B
    #[arg(long, value_name = "A..B", value_parser = values::layers, help_heading = LAYERS)]
    layers: Option<Range<usize>>,
    /// Vary the thickness; any of the next three flags implies it
    #[arg(long, help_heading = LAYERS)]
    adaptive: bool,
    /// The least thickness [default: a fifth of the greatest]
    #[arg(long, value_name = "D", help_heading = LAYERS)]
    min_layer_height: Option<f64>,
    /// The greatest cusp height [default: a quarter of the greatest thickness]
    #[arg(long, value_name = "D", help_heading = LAYERS)]
    cusp: Option<f64>,
    /// The most that a fraction may change through one layer [default: 2%]
    #[arg(long, value_name = "F", value_parser = parse_fraction, help_heading = LAYERS)]
    max_change: Option<f64>,
    /// For blends: the total width of the zones in a region that has no tolerances [default: 4%]
    #[arg(long, value_name = "F", value_parser = parse_fraction, help_heading = LAYERS)]
    tolerance: Option<f64>,
    /// Fill in this text with each layer's blend, for a powder-fed machine; --out may then have any extension
    #[arg(long, value_name = "FILE", help_heading = LAYERS)]
    template: Option<PathBuf>,

    /// One material's hatching, with the angle in degrees; may be repeated
    #[arg(long, value_name = "NAME=ANGLE[,SPACING]", value_parser = hatch, help_heading = PATHS)]
    hatch: Vec<Hatch>,
    /// The distance between the hatch lines of other materials [default: to suit the part]
    #[arg(long, value_name = "D", help_heading = PATHS)]
    hatch_spacing: Option<f64>,
    /// The degrees by which hatching turns from each layer to the next
    #[arg(long, value_name = "ANGLE", default_value_t, help_heading = PATHS)]
    hatch_turn: f64,
    /// Write contours alone
    #[arg(long, help_heading = PATHS)]
    no_hatch: bool,
    /// Move contours into the solid by half of this, which is then the default hatch spacing
    #[arg(long, value_name = "D", help_heading = PATHS)]
    bead_width: Option<f64>,
    /// Leave out the outer boundary, so that a part of one material is a single part with each contour once
    #[arg(long, help_heading = PATHS)]
    no_outline: bool,

    /// The mixing rule: voigt, reuss, hashin-shtrikman-lower, hashin-shtrikman-upper or mori-tanaka
    #[arg(long, default_value_t, help_heading = ANALYSIS)]
    rule: MixingRule,
    /// The matrix for mori-tanaka [default: each region's first material]
    #[arg(long, value_name = "NAME", help_heading = ANALYSIS)]
    matrix: Option<String>,
    /// The type of the elements in an .inp file
    #[arg(long, value_name = "C3D8|C3D8R|C3D8T|DC3D8", default_value_t, help_heading = ANALYSIS)]
    element: Element,
}

fn hatch(text: &str) -> Result<Hatch, &'static str> {
    let read = |(name, numbers): (&str, &str)| match values::numbers(numbers)?[..] {
        [angle] => Some(Hatch::new(name, angle, None)),
        [angle, spacing] => Some(Hatch::new(name, angle, Some(spacing))),
        _ => None,
    };
    text.rsplit_once('=').and_then(read).ok_or("hatching is NAME=ANGLE or NAME=ANGLE,SPACING, as in MAT1=45,0.1")
}

fn read_template(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    // Enough to be past the limit, which the export then states.
    let read = File::open(path).and_then(|file| file.take(1 << 20).read_to_end(&mut bytes));
    read.map_err(|cause| format!("{}: cannot read the template: {cause}", path.display()))?;
    let text = String::from_utf8(bytes).ok().filter(|text| !text.contains('\0'));
    text.ok_or_else(|| format!("{}: a template must be text in UTF-8", path.display()))
}

pub fn run(arguments: Arguments, output: Output) -> Outcome {
    if let Some(threads) = arguments.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.get().into()).build_global()?;
    }
    let model = Model::open(arguments.model)?;
    warn_of(&model);
    let mut options = ExportOptions::default();
    options.up = arguments.up;
    options.resolution = arguments.resolution;
    options.bands = arguments.bands;
    options.slicer = arguments.slicer;
    options.volumetric = arguments.volumetric;
    options.split = arguments.split;
    options.bead_width = arguments.bead_width;
    options.no_outline = arguments.no_outline;
    options.template = arguments.template.as_deref().map(read_template).transpose()?;
    options.layer_height = arguments.layer_height;
    options.layers = arguments.layers;
    options.adaptive = arguments.adaptive;
    options.min_layer_height = arguments.min_layer_height;
    options.cusp = arguments.cusp;
    options.max_change = arguments.max_change;
    options.tolerance = arguments.tolerance;
    options.hatches = arguments.hatch;
    options.hatch_spacing = arguments.hatch_spacing;
    options.hatch_turn = arguments.hatch_turn;
    options.no_hatch = arguments.no_hatch;
    options.rule = arguments.rule;
    options.matrix = arguments.matrix;
    options.element = arguments.element;
    if arguments.dry_run {
        let plan = model.plan_export(&options, arguments.out)?;
        warn(plan.warnings());
        return output.print(&plan);
    }
    let summary = model.export(&options, arguments.out, progress_bar("steps"))?;
    warn(summary.warnings());
    arguments.mixtures.iter().try_for_each(|path| summary.write_mixtures(path))?;
    output.print(&summary)
}
