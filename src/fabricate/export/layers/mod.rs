//! Exports that go layer by layer: tool paths and blends.

mod blends;
mod cli;
mod path_writer;
mod paths;
mod svg;
mod template;

use std::ops::Range;

pub(super) use blends::{BlendWriter, HEADING};
pub(super) use path_writer::{PathFormat, PathWriter};
pub(crate) use template::Template;

use super::{ExportEstimate, ExportOptions};
use crate::base::error::{Error, Result};
use crate::base::numbers::round_down;
use crate::fabricate::slice::heights::{Adaptive, Heights};
use crate::part::Part;

const DEFAULT_CHANGE: f64 = 0.02;

/// The layers of a job, and how many of them have been written.
struct Layers {
    heights: Heights,
    thickness: f64,
    /// The thickness by default.
    usual: f64,
    adaptive: Option<Adaptive>,
    chosen: Range<usize>,
    next: usize,
}

impl Layers {
    fn new(part: &Part, options: &ExportOptions) -> Result<Self> {
        let is_adaptive =
            options.adaptive || options.min_layer_height.or(options.cusp).or(options.max_change).is_some();
        let height = options.up.bounds_on_machine(&part.bounds).size().z;
        let usual = round_down((part.size() / if is_adaptive { 100.0 } else { 250.0 }).min(height / 10.0));
        let thickness = options.layer_height.unwrap_or(usual.max(options.min_layer_height.unwrap_or(0.0)));
        let adaptive = is_adaptive.then(|| Adaptive {
            least: options.min_layer_height.unwrap_or(thickness / 5.0),
            cusp: options.cusp.unwrap_or(thickness / 4.0),
            change: options.max_change.unwrap_or(DEFAULT_CHANGE),
        });
        let heights = Heights::new(part, options.up, thickness, adaptive)?;
        let count = heights.count();
        let asked = options.layers.clone().unwrap_or(0..usize::MAX);
        let chosen = asked.start..asked.end.min(count);
        if chosen.is_empty() {
            return Err(Error::new(format!("there are no layers in that range: this job has layers 0..{count}")));
        }
        Ok(Self { heights, thickness, usual, adaptive, next: chosen.start, chosen })
    }

    /// The next few layers to write, enough to keep every thread busy.
    fn take(&mut self) -> Range<usize> {
        let taken = self.next..self.chosen.end.min(self.next + 2 * rayon::current_num_threads());
        self.next = taken.end;
        taken
    }

    fn progress(&self) -> (usize, usize) {
        (self.next - self.chosen.start, self.chosen.len())
    }

    /// The bottom and the top in the machine's axes.
    fn on_machine(&self, layer: usize) -> [f64; 2] {
        self.heights.of(layer).map(|height| self.heights.plate + height)
    }

    fn warning(&self) -> Option<String> {
        let count = Some(self.heights.too_thick).filter(|&count| count > 0)?;
        Some(format!(
            "the least layer height is too thick for the cusp or the change of composition in {count} of the layers"
        ))
    }

    fn estimate(&self) -> ExportEstimate {
        let layer_heights = Some(self.heights.thinnest_and_thickest());
        ExportEstimate {
            layer_count: Some(self.chosen.len()),
            layer_heights,
            layer_height: Some(self.thickness),
            adaptive: self.adaptive,
            ..ExportEstimate::default()
        }
    }
}
