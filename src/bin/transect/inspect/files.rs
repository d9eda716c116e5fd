//! The flags that say how the given files are read and placed.

use transect::{DecimalMark, NotAvailable, Placement, PlacementMark, ReadOptions, Scale, StatedErrors, ValueBasis};

use crate::values;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the files")]
pub struct Layout {
    /// The sheet of a workbook, or '*' for all that hold readings
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Which of a sheet's tables to read, from 1
    #[arg(long, value_name = "N,N", value_delimiter = ',')]
    table: Vec<usize>,
    /// The line of the header, if it is not found; 0 if there is none
    #[arg(long, value_name = "LINE")]
    header: Option<usize>,
    /// The first line and the last that hold readings
    #[arg(long, value_name = "FIRST-LAST", value_parser = lines)]
    data: Option<[usize; 2]>,
    /// What n/a means: zero or unmeasured
    #[arg(long, value_name = "MEANING")]
    not_available: Option<NotAvailable>,
    /// Read a column, by header or number, as x, y, z, distance, label, serial, a material, an element, an oxide, or ignore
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
    /// The size of a map's pixel, in the model's units
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    pixel: Option<f64>,
    /// Read a map's file or channel, by name or number, as an element, an oxide or a material, or ignore it
    #[arg(long, value_name = "CHANNEL=MEANING", value_parser = pair)]
    channel: Vec<(String, String)>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Placing the readings")]
pub struct Positions {
    /// The file's distances run along this line
    #[arg(long, num_args = 2, value_names = ["X,Y,Z", "X,Y,Z"], value_parser = values::point, allow_hyphen_values = true, group = "placement", action = clap::ArgAction::Set)]
    line: Vec<[f64; 3]>,
    /// The readings are evenly spaced from the first point to the second
    #[arg(long, num_args = 2, value_names = ["X,Y,Z", "X,Y,Z"], value_parser = values::point, allow_hyphen_values = true, group = "placement", action = clap::ArgAction::Set)]
    even: Vec<[f64; 3]>,
    /// The file's x and y are on a section: its origin, or a map's corner, and their two directions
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
    /// A position in the file's coordinates and unit, and the same place on the part; give three or more, not in a line
    #[arg(long, value_name = "X,Y[,Z]=X,Y,Z", value_parser = mark, allow_hyphen_values = true, group = "placement")]
    mark: Vec<PlacementMark>,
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

fn pair(text: &str) -> Result<(String, String), &'static str> {
    text.rsplit_once('=')
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .ok_or("write it as in 3=Fe or Depth=z")
}

fn mark(text: &str) -> Result<PlacementMark, &'static str> {
    let sides = text.split_once('=').and_then(|(file, part)| Some((values::numbers(file)?, values::point(part).ok()?)));
    let mark =
        sides.filter(|(file, _)| (2..=3).contains(&file.len())).map(|(file, part)| PlacementMark::new(&file, part));
    mark.ok_or("a mark is two or three numbers in the file and three on the part, as in 10,20=0,5,0")
}

fn lines(text: &str) -> Result<[usize; 2], &'static str> {
    let ends = text.split_once('-').and_then(|(first, last)| Some([first.parse().ok()?, last.parse().ok()?]));
    ends.ok_or("write the first line and the last, as in 5-40")
}

pub fn read_options(layout: Layout, positions: Positions) -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.sheet, options.columns, options.basis) = (layout.sheet, layout.column, layout.basis);
    (options.scale, options.errors, options.decimal) = (layout.scale, layout.errors, layout.decimal);
    (options.distance_unit, options.offset) = (positions.distance_unit, positions.offset);
    options.is_from_corner = !positions.section.is_empty();
    options.pixel = layout.pixel;
    options.channels = layout.channel;
    options.tables = layout.table;
    options.header_line = layout.header;
    options.data_lines = layout.data;
    options.not_available = layout.not_available;
    options.flip = ["x", "y", "z"].map(|axis| positions.flip.iter().any(|flipped| flipped == axis));
    options.placement = match (&positions.line[..], &positions.even[..], &positions.section[..], &positions.grid[..]) {
        (&[from, to], ..) => Placement::Line { from, to },
        (_, &[from, to], ..) => Placement::Even { from, to },
        (_, _, &[origin, right, up], _) => Placement::Section { origin, right, up },
        (.., &[origin, across, down]) => {
            Placement::Grid { origin, across, down, columns: positions.grid_columns.unwrap_or(0) }
        }
        _ if !positions.mark.is_empty() => Placement::Marks { marks: positions.mark, facing: None },
        _ if positions.at.is_empty() => Placement::Coordinates,
        _ => Placement::Picked { points: positions.at },
    };
    options
}
