//! Writes contours and hatching a few layers at a time, as SVG or as Common Layer Interface.

use rayon::prelude::*;

use super::paths::PathJob;
use super::{cli, svg};
use crate::base::error::Result;
use crate::fabricate::export::{ExportEstimate, ExportInput, ExportOptions, Hatch, LayerPreview, LegendItem, Writer};
use crate::fabricate::slice::bodies::Body;
use crate::fabricate::slice::survey::share_of_part;

/// The size is estimated from this many layers.
const SAMPLES: usize = 5;
/// No round bead fills a sharp corner, so less than this share may go unreached without a warning.
const NOTABLE_SHARE: f64 = 0.01;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::fabricate::export) enum PathFormat {
    Svg,
    Cli,
}

pub(in crate::fabricate::export) struct PathWriter {
    job: PathJob,
    format: PathFormat,
    /// Of the layers so far.
    volume: f64,
    /// How much of that no bead reaches.
    unreached: f64,
}

impl PathWriter {
    pub fn new(input: ExportInput, format: PathFormat, options: &ExportOptions) -> Result<Self> {
        Ok(Self { job: PathJob::new(input, options)?, format, volume: 0.0, unreached: 0.0 })
    }

    /// The text of some layers, each with its volume and how much of that no bead reaches.
    fn written(&self, layers: Vec<usize>) -> Result<Vec<(Vec<u8>, [f64; 2])>> {
        let write = |layer: usize| {
            let paths = self.job.paths(layer)?;
            let mut text = Vec::new();
            let [bottom, top] = self.job.layers.heights.of(layer);
            match self.format {
                PathFormat::Svg => svg::layer(&self.job, &paths, &mut text),
                PathFormat::Cli => cli::layer(&self.job, &paths, &mut text),
            }
            Ok((text, [paths.area, paths.unreached].map(|area| area * (top - bottom))))
        };
        layers.into_par_iter().map(write).collect()
    }
}

impl Writer for PathWriter {
    fn advance(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        let layers = self.job.layers.take();
        let is_svg = self.format == PathFormat::Svg;
        if layers.start == self.job.layers.chosen.start {
            if is_svg { svg::start(&self.job, out) } else { cli::start(&self.job, out) }
        }
        for (text, [volume, unreached]) in self.written(layers.clone().collect())? {
            out.extend(text);
            self.volume += volume;
            self.unreached += unreached;
        }
        let has_more = layers.end < self.job.layers.chosen.end;
        if !has_more {
            out.extend(if is_svg { svg::END } else { cli::END }.as_bytes());
        }
        Ok(has_more)
    }

    fn progress(&self) -> (usize, usize) {
        self.job.layers.progress()
    }

    fn warnings(&self) -> Vec<String> {
        let is_whole = self.job.layers.progress().0 == self.job.layers.heights.count();
        let volume = is_whole.then(|| self.job.input.volume_warnings(self.volume, "resolution or layer height"));
        let narrow = (self.unreached > NOTABLE_SHARE * self.volume).then(|| {
            let share = share_of_part(self.unreached / self.volume);
            format!("{share} is narrower than the bead, and gets no path: choose a narrower bead")
        });
        let mut warnings = self.job.warnings.clone();
        warnings.extend(self.job.layers.warning().into_iter().chain(volume.into_iter().flatten()).chain(narrow));
        warnings
    }

    fn estimate(&self) -> Result<ExportEstimate> {
        let chosen = &self.job.layers.chosen;
        let samples = (0..SAMPLES).map(|sample| chosen.start + chosen.len() * (2 * sample + 1) / (2 * SAMPLES));
        let bytes: usize = self.written(samples.collect())?.iter().map(|(text, _)| text.len()).sum();
        let hatch =
            |(material, &(angle, spacing))| Hatch::new(self.job.part().component_name(material), angle, Some(spacing));
        Ok(ExportEstimate {
            estimated_bytes: (bytes as f64 * chosen.len() as f64 / SAMPLES as f64).round() + 500.0,
            resolution: Some(self.job.resolution),
            bands: Some(self.job.bodies().bands),
            hatches: self.job.hatches.iter().enumerate().map(hatch).collect(),
            ..self.job.layers.estimate()
        })
    }

    fn preview(&self, layer: usize, _material: usize) -> Result<Option<LayerPreview>> {
        let paths = self.job.paths(layer.min(self.job.layers.heights.count() - 1))?;
        let item = |body: &Body| LegendItem { name: body.name(self.job.part()), color: body.color(self.job.part()) };
        Ok(Some(LayerPreview {
            image: svg::alone(&self.job, &paths),
            media_type: "image/svg+xml",
            extent: self.job.bounds.size().xy().into(),
            heights: self.job.layers.heights.of(paths.layer),
            legend: paths.fills.iter().map(|fill| item(self.job.bodies().body(fill.label))).collect(),
            note: None,
            text: None,
        }))
    }
}
