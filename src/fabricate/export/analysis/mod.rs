//! Fractions and properties on a grid, for solvers. It is in the model's own axes.

mod abaqus;
mod comsol;
mod table;
mod vtk;

use std::ops::Range;

pub(super) use abaqus::set as abaqus_set;
use table::FieldTable;

use super::{Element, ExportEstimate, ExportInput, ExportOptions, Writer};
use crate::base::error::{Error, Result};
use crate::fabricate::slice::boundary::SurfaceEstimate;

/// Values to sample or to write in one step.
const VALUES_PER_STEP: usize = 500_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum AnalysisFormat {
    Vti,
    Abaqus,
    ComsolGrid,
    ComsolSpreadsheet,
}

/// Writes a table that has been filled, in a number of passes over its layers.
trait TableFormat {
    fn passes(&self, table: &FieldTable) -> usize;

    fn write(&mut self, table: &FieldTable, pass: usize, layers: Range<usize>, out: &mut Vec<u8>);

    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }
}

pub(super) struct AnalysisWriter {
    table: FieldTable,
    format: AnalysisFormat,
    element: Element,
    resolution: f64,
    /// Once the table is full.
    layout: Option<Box<dyn TableFormat>>,
    /// The first pass fills the table.
    pass: usize,
    layer: usize,
}

impl AnalysisWriter {
    pub fn new(input: ExportInput, format: AnalysisFormat, options: &ExportOptions) -> Result<Self> {
        let part = &input.part;
        let resolution = options.resolution.unwrap_or_else(|| {
            let cells = if format == AnalysisFormat::Vti { 300_000.0 } else { 20_000.0 };
            let side = (part.bounds.size().map(|side| side.max(part.size() / 50.0)).product() / cells).cbrt();
            // Rounding down, and thin walls, may make it three times finer.
            let side = SurfaceEstimate::of(part).step(side, f64::INFINITY).max(side / 3.0);
            crate::base::numbers::significant(side, 2).parse().unwrap_or(side)
        });
        let table = FieldTable::new(input, format, resolution, options)?;
        Ok(Self { table, format, element: options.element, resolution, layout: None, pass: 0, layer: 0 })
    }

    fn passes(&self) -> usize {
        1 + self.layout.as_ref().map_or(1, |layout| layout.passes(&self.table))
    }
}

impl Writer for AnalysisWriter {
    fn advance(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        let [width, depth, height] = self.table.size;
        let layers = self.layer..height.min(self.layer + VALUES_PER_STEP.div_ceil(4 * width * depth));
        self.layer = layers.end % height;
        match &mut self.layout {
            Some(layout) => layout.write(&self.table, self.pass - 1, layers, out),
            None => self.table.fill(layers)?,
        }
        if self.layer == 0 && self.pass == 0 {
            if self.table.regions.iter().all(|&region| region == 0) {
                return Err(Error::new("no point of the grid is in the part: choose a finer resolution"));
            }
            self.layout = Some(match self.format {
                AnalysisFormat::Vti => Box::new(vtk::Image::default()),
                AnalysisFormat::Abaqus => Box::new(abaqus::Deck::new(&self.table, self.element)),
                AnalysisFormat::ComsolGrid => Box::new(comsol::GridFile::new(&self.table)),
                AnalysisFormat::ComsolSpreadsheet => Box::new(comsol::Spreadsheet),
            });
        }
        self.pass += usize::from(self.layer == 0);
        Ok(self.pass < self.passes())
    }

    /// Sampling counts as the first half.
    fn progress(&self) -> (usize, usize) {
        let height = self.table.size[2];
        let done = self.pass * self.table.size[2] + self.layer;
        (done.min(height) + done.saturating_sub(height) / (self.passes() - 1), 2 * height)
    }

    fn warnings(&self) -> Vec<String> {
        let table = &self.table;
        let mut warnings = self.table.warnings.clone();
        if self.format == AnalysisFormat::Abaqus {
            warnings.extend(abaqus::omissions(table));
        }
        if let Some(layout) = &self.layout {
            warnings.extend(layout.warnings());
            if !table.is_of_points {
                let cells = table.regions.iter().filter(|&&region| region != 0).count();
                warnings.extend(table.input.volume_warnings(cells as f64 * table.spacing.product(), "resolution"));
            }
        }
        warnings
    }

    fn estimate(&self) -> Result<ExportEstimate> {
        let table = &self.table;
        let columns = self.table.columns.len() as f64;
        let all = table.size.iter().product::<usize>() as f64;
        let inside = all * table.input.volume() / table.input.part.bounds.size().product();
        let estimated_bytes = match self.format {
            AnalysisFormat::Vti => vtk::estimate(table)?,
            AnalysisFormat::Abaqus => inside * 95.0,
            AnalysisFormat::ComsolGrid => all * 6.0 * columns,
            AnalysisFormat::ComsolSpreadsheet => inside * (12.0 + 6.0 * columns),
        };
        Ok(ExportEstimate {
            estimated_bytes: estimated_bytes.round() + 1000.0,
            size: Some(table.size),
            resolution: Some(self.resolution),
            columns: table.columns.iter().map(|column| column.name.clone()).collect(),
            ..ExportEstimate::default()
        })
    }
}
