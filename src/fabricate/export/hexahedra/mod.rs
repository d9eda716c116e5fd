//! The large scale of a dual-scale model, for solvers: its own hexahedra, each with its equivalent properties in place
//! of its struts. It is in the model's own axes.

mod abaqus;
mod bricks;
mod vtu;

use std::collections::VecDeque;

use bricks::{Bricks, Run};

use super::{ExportEstimate, ExportInput, ExportOptions, Writer, ignored};
use crate::base::error::{Error, Result};
use crate::part::Part;

const LINES_PER_STEP: usize = 100_000;
/// About what an element and its node take in either format.
const BYTES_PER_ELEMENT: f64 = 110.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum HexFormat {
    Abaqus,
    Vtu,
}

pub(super) fn has_any(part: &Part) -> bool {
    part.regions.iter().any(|region| region.hexahedra.is_some())
}

pub(super) struct HexWriter {
    bricks: Bricks,
    /// What is still to be written.
    runs: VecDeque<Run>,
    /// Of the first run, and of the whole file.
    lines_done: [usize; 2],
    lines: usize,
    warnings: Vec<String>,
}

impl HexWriter {
    pub fn new(input: ExportInput, format: HexFormat, options: &ExportOptions) -> Result<Self> {
        if !has_any(&input.part) {
            return Err(Error::new(
                "the model has no region of hexahedra: a VTK image (.vti) holds any part, on a grid",
            ));
        }
        let mut warnings = Vec::new();
        let bricks = Bricks::of(&input.part, &mut warnings)?;
        let runs = match format {
            HexFormat::Abaqus => {
                warnings.extend(abaqus::omissions(&bricks));
                // An equivalent material is no mixture.
                warnings.extend(options.given().filter(|flag| *flag == "rule").map(ignored));
                abaqus::runs(&input, &bricks, options.element)
            }
            HexFormat::Vtu => vtu::runs(&input, &bricks),
        };
        let lines = runs.iter().map(|run| run.count).sum();
        Ok(Self { bricks, runs: runs.into(), lines_done: [0; 2], lines, warnings })
    }
}

impl Writer for HexWriter {
    fn advance(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        let Some(run) = self.runs.front() else { return Ok(false) };
        let [first, before] = self.lines_done;
        let end = run.count.min(first + LINES_PER_STEP);
        if first == 0 {
            out.extend(&run.heading);
        }
        (first..end).for_each(|index| (run.line)(&self.bricks, index, out));
        self.lines_done = [if end == run.count { 0 } else { end }, before + end - first];
        if end == run.count {
            self.runs.pop_front();
        }
        Ok(!self.runs.is_empty())
    }

    fn progress(&self) -> (usize, usize) {
        (self.lines_done[1], self.lines)
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    fn estimate(&self) -> Result<ExportEstimate> {
        let count = self.bricks.elements.len();
        Ok(ExportEstimate {
            estimated_bytes: 1000.0 + count as f64 * BYTES_PER_ELEMENT,
            columns: self.bricks.known_properties().map(|(_, name)| name.to_owned()).collect(),
            kept: Some(format!("its own {count} {}", if count == 1 { "hexahedron" } else { "hexahedra" })),
            ..ExportEstimate::default()
        })
    }
}
