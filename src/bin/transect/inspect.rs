//! `transect inspect`

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{SystemTime, UNIX_EPOCH};

use transect::{
    Certificate, DecimalMark, DecisionRule, InspectOptions, Model, Placement, ReadOptions, ReadingsFile, ReportOptions,
    Scale, StatedErrors, ValueBasis, Verdict,
};

use crate::output::{Outcome, Output, warn};
use crate::values;

const FAIL: u8 = 1;
const UNDECIDED: u8 = 3;

#[derive(clap::Args)]
pub struct Arguments {
    /// A file that Transect opens, or a link
    model: PathBuf,
    /// Files of readings: CSV, TSV, text or xlsx
    #[arg(required = true)]
    readings: Vec<PathBuf>,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    positions: Positions,
    #[command(flatten)]
    judging: Judging,
    #[command(flatten)]
    elements: Elements,
    #[command(flatten)]
    reporting: Reporting,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the files")]
struct Layout {
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Read a column, by header or number, as x, y, z, distance, label, serial, a material, an element, or ignore
    #[arg(long, value_name = "COLUMN=MEANING", value_parser = pair)]
    column: Vec<(String, String)>,
    /// What values are shares of, where the file does not say: weight, atomic or volume
    #[arg(long)]
    basis: Option<ValueBasis>,
    /// What values are in: percent, fraction or ppm
    #[arg(long)]
    scale: Option<Scale>,
    /// What columns of errors hold: 1s, 2s, 3s or relative
    #[arg(long, value_name = "KIND")]
    errors: Option<StatedErrors>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Placing the readings")]
struct Positions {
    /// The file's distances run along this line
    #[arg(long, num_args = 2, value_names = ["X,Y,Z", "X,Y,Z"], value_parser = values::point, allow_hyphen_values = true, group = "placement", action = clap::ArgAction::Set)]
    line: Vec<[f64; 3]>,
    /// The readings are evenly spaced from the first point to the second
    #[arg(long, num_args = 2, value_names = ["X,Y,Z", "X,Y,Z"], value_parser = values::point, allow_hyphen_values = true, group = "placement", action = clap::ArgAction::Set)]
    even: Vec<[f64; 3]>,
    /// The file's x and y are on a section: its origin and their two directions
    #[arg(long, num_args = 3, value_names = ["ORIGIN", "RIGHT", "UP"], value_parser = values::point, allow_hyphen_values = true, group = "placement", action = clap::ArgAction::Set)]
    section: Vec<[f64; 3]>,
    /// The readings are a grid, row by row: its first point, the step along a row and the step between rows
    #[arg(long, num_args = 3, value_names = ["ORIGIN", "ACROSS", "DOWN"], value_parser = values::point, allow_hyphen_values = true, group = "placement", requires = "grid_columns", action = clap::ArgAction::Set)]
    grid: Vec<[f64; 3]>,
    /// The number of readings in a row of the grid
    #[arg(long, value_name = "N", requires = "grid")]
    grid_columns: Option<usize>,
    /// Where a reading was taken; repeat it for each
    #[arg(long, value_name = "X,Y,Z", value_parser = values::point, allow_hyphen_values = true, group = "placement")]
    at: Vec<[f64; 3]>,
    /// The unit of the file's positions: nm, um, mm, cm, m, mil or in
    #[arg(long, value_name = "U")]
    distance_unit: Option<String>,
    /// The file's axes that run backward, as in x,z
    #[arg(long, value_name = "AXES", value_delimiter = ',', value_parser = ["x", "y", "z"])]
    flip: Vec<String>,
    /// Added to every position after the flip, in the model's units
    #[arg(long, value_name = "X,Y,Z", value_parser = values::point, allow_hyphen_values = true)]
    offset: Option<[f64; 3]>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Judging")]
pub struct Judging {
    /// The material that is whatever the measured ones leave of the solid
    #[arg(long, value_name = "NAME")]
    rest: Option<String>,
    /// The standard uncertainty of a measured fraction, as 0.01 or 1%
    #[arg(long, value_name = "SIGMA", value_parser = transect::parse_fraction, allow_hyphen_values = true)]
    uncertainty: Option<f64>,
    /// The decision rule: simple or guarded
    #[arg(long, default_value_t)]
    rule: DecisionRule,
    /// Average nominal and limits over a ball of this diameter
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    sampling: Option<f64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Readings of elements")]
struct Elements {
    /// A material's composition, as IN625=Ni:bal,Cr:21.6,Mo:9,density:8.44, or a feedstock's, as steel=316L
    #[arg(long, value_name = "NAME=VALUES", value_parser = certificate)]
    certificate: Vec<(String, Certificate)>,
    /// A reading is doubtful if an element misses the fit by more than this, and three errors
    #[arg(long, value_name = "WT%", default_value_t = InspectOptions::default().max_misfit)]
    max_misfit: f64,
    /// It is doubtful if the elements' total is off by more than this
    #[arg(long, value_name = "%", default_value_t = InspectOptions::default().max_total_error)]
    max_total_error: f64,
    /// It is doubtful if an element that no material lists exceeds this
    #[arg(long, value_name = "WT%", default_value_t = InspectOptions::default().max_unlisted)]
    max_unlisted: f64,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Scope and report")]
struct Reporting {
    /// Count only the readings in these regions
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    regions: Vec<String>,
    /// The part's serial number; give one for all the files, or one for each
    #[arg(long)]
    serial: Vec<String>,
    /// Write a report: .html to print and sign, or .csv in the columns of AS9102 Form 3; it may be repeated
    #[arg(long, value_name = "FILE")]
    report: Vec<PathBuf>,
    /// The report's identifier
    #[arg(long, value_name = "TEXT")]
    report_id: Option<String>,
    /// Who measured the part
    #[arg(long, value_name = "NAME")]
    inspector: Option<String>,
    /// What with
    #[arg(long, value_name = "TEXT")]
    instrument: Option<String>,
    /// When; today by default
    #[arg(long, value_name = "TEXT")]
    date: Option<String>,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    text.rsplit_once('=')
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .ok_or("write it as in 3=Fe or Depth=z")
}

fn certificate(text: &str) -> Result<(String, Certificate), String> {
    let (name, values) = text.split_once('=').ok_or("write it as in steel=Fe:bal,Cr:18.6,density:8 or steel=316L")?;
    Ok((name.to_owned(), values.parse().map_err(|error: transect::Error| error.to_string())?))
}

impl Judging {
    pub fn options(self) -> InspectOptions {
        let mut options = InspectOptions::default();
        (options.rest, options.uncertainty, options.rule, options.sampling) =
            (self.rest, self.uncertainty, self.rule, self.sampling);
        options
    }
}

fn read_options(layout: Layout, positions: Positions) -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.sheet, options.columns, options.basis) = (layout.sheet, layout.column, layout.basis);
    (options.scale, options.errors, options.decimal) = (layout.scale, layout.errors, layout.decimal);
    (options.distance_unit, options.offset) = (positions.distance_unit, positions.offset);
    options.flip = ["x", "y", "z"].map(|axis| positions.flip.iter().any(|flipped| flipped == axis));
    options.placement = match (&positions.line[..], &positions.even[..], &positions.section[..], &positions.grid[..]) {
        (&[from, to], ..) => Placement::Line { from, to },
        (_, &[from, to], ..) => Placement::Even { from, to },
        (_, _, &[origin, right, up], _) => Placement::Section { origin, right, up },
        (.., &[origin, across, down]) => {
            Placement::Grid { origin, across, down, columns: positions.grid_columns.unwrap_or(0) }
        }
        _ if positions.at.is_empty() => Placement::Coordinates,
        _ => Placement::Picked { points: positions.at },
    };
    options
}

/// In UTC, as in 2031-04-09.
fn today() -> String {
    let mut days = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs() / 86_400);
    let (mut year, mut month) = (1970, 0);
    loop {
        let february = 28 + u64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
        let length = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month];
        if days < length {
            return format!("{year}-{:02}-{:02}", month + 1, days + 1);
        }
        (days, year, month) = (days - length, year + (month + 1) / 12, (month + 1) % 12);
    }
}

pub fn run(
    Arguments { model, readings, layout, positions, judging, elements, reporting }: Arguments,
    output: Output,
) -> Outcome {
    let inputs: Vec<PathBuf> = readings.iter().chain([&model]).filter_map(|path| path.canonicalize().ok()).collect();
    if let Some(path) =
        reporting.report.iter().find(|path| path.canonicalize().is_ok_and(|path| inputs.contains(&path)))
    {
        return Err(format!("the report would overwrite {}: give it another name", path.display()).into());
    }
    if reporting.serial.len() > 1 && reporting.serial.len() != readings.len() {
        return Err("give one --serial for all the files, or one for each".into());
    }
    let model = Model::open(model)?;
    warn(model.warnings());
    let read_options = read_options(layout, positions);
    let mut files = readings.iter().map(ReadingsFile::open).collect::<Result<Vec<_>, _>>()?;
    for (index, file) in files.iter_mut().enumerate() {
        file.options = read_options.clone();
        file.options.serial = reporting.serial.get(index).or(reporting.serial.first()).cloned();
    }
    let mut options = judging.options();
    options.regions = reporting.regions.iter().map(|region| region.trim().to_owned()).collect();
    (options.certificates, options.max_misfit) = (elements.certificate, elements.max_misfit);
    (options.max_total_error, options.max_unlisted) = (elements.max_total_error, elements.max_unlisted);
    let inspection = model.inspect(&files, &options)?;
    inspection.notes().iter().for_each(|note| eprintln!("note: {note}"));

    let mut report = ReportOptions::default();
    [report.id, report.inspector, report.instrument] =
        [reporting.report_id, reporting.inspector, reporting.instrument].map(Option::unwrap_or_default);
    report.date = reporting.date.unwrap_or_else(today);
    reporting.report.iter().try_for_each(|path| inspection.write_report(&report, path))?;
    output.print(&inspection)?;
    Ok(ExitCode::from(match inspection.verdict() {
        Verdict::Pass => 0,
        Verdict::Fail => FAIL,
        _ => UNDECIDED,
    }))
}
