//! Contours and hatching, for either of the formats that hold them.

use std::f64::consts::SQRT_2;

use rayon::prelude::*;

use super::{Layers, cli, svg};
use crate::error::Result;
use crate::field::Aabb;
use crate::formats::export::text::Precision;
use crate::formats::export::{ExportOptions, Hatch, LayerPreview, LegendItem, Outlook, Subject, Writer};
use crate::numbers::round_down;
use crate::part::Part;
use crate::slice::bodies::{Bodies, Body, Label};
use crate::slice::boundary::Survey;
use crate::slice::contours::{Contourer, Loop, area};
use crate::slice::hatch::{self, Line, hatch};

/// The size is estimated from this many layers.
const SAMPLES: usize = 5;
/// Neighbouring materials differ by as much as can be.
const ANGLES: [f64; 8] = [45.0, 135.0, 0.0, 90.0, 22.5, 112.5, 67.5, 157.5];

#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats::export) enum PathFormat {
    Svg,
    Cli,
}

pub(in crate::formats::export) struct PathWriter {
    pub(super) subject: Subject,
    format: PathFormat,
    pub(super) layers: Layers,
    contourer: Contourer,
    /// In the machine's axes.
    pub(super) bounds: Aabb,
    pub(super) precision: Precision,
    resolution: f64,
    /// The angle and the spacing of each material.
    hatches: Vec<(f64, f64)>,
    /// From each layer to the next; `None` for no hatching.
    turn: Option<f64>,
    /// Of the layers so far.
    volume: f64,
}

pub(super) struct Paths {
    pub layer: usize,
    pub outline: Vec<Loop>,
    pub fills: Vec<Fill>,
}

pub(super) struct Fill {
    pub label: Label,
    pub contours: Vec<Loop>,
    pub hatching: Vec<Line>,
    pub spacing: f64,
}

impl PathWriter {
    pub fn new(subject: Subject, format: PathFormat, options: &ExportOptions) -> Result<Self> {
        let part = &subject.part;
        let (layers, bounds) = (Layers::new(part, options)?, options.up.bounds_on_machine(&part.bounds));
        let width = bounds.size().xy().norm().max(part.size() / 20.0);
        let resolution = options.resolution.unwrap_or_else(|| Survey::of(part).step(width / 400.0, f64::INFINITY));
        let spacing = options.hatch_spacing.unwrap_or(round_down(width / SQRT_2 / 60.0).min(10.0 * resolution));
        let mut hatches: Vec<(f64, f64)> = ANGLES.iter().cycle().take(part.void()).map(|&it| (it, spacing)).collect();
        for Hatch { material, angle, spacing } in &options.hatches {
            let own = &mut hatches[subject.material_named(material)?];
            *own = (angle.unwrap_or(own.0), spacing.unwrap_or(own.1));
        }
        let finest = hatches.iter().map(|hatch| hatch.1).fold(resolution, f64::min);
        if hatches.iter().any(|hatch| hatch.1 < 1e-12 * bounds.magnitude()) {
            return Err(hatch::too_many_lines());
        }
        Ok(Self {
            contourer: Contourer::new(part.clone(), Bodies::banded(part, options.bands)?, options.up, resolution)?,
            precision: Precision::for_length(finest.min(layers.heights.thinnest_and_thickest()[0])),
            turn: (!options.no_hatch).then_some(options.hatch_turn),
            subject,
            format,
            layers,
            bounds,
            resolution,
            hatches,
            volume: 0.0,
        })
    }

    pub(super) fn part(&self) -> &Part {
        &self.subject.part
    }

    pub(super) fn bodies(&self) -> &Bodies {
        &self.contourer.bodies
    }

    /// Cut half way up the layer.
    fn paths(&self, layer: usize) -> Result<Paths> {
        let [bottom, top] = self.layers.on_machine(layer);
        let contours = self.contourer.at((bottom + top) / 2.0)?;
        let fill = |(label, contours): (Label, Vec<Loop>)| {
            let (angle, spacing) = self.hatches[self.bodies().body(label).largest_material(self.part())];
            let hatching = self.turn.map(|turn| hatch(&contours, (angle + turn * layer as f64) % 360.0, spacing));
            Ok(Fill { label, hatching: hatching.transpose()?.unwrap_or_default(), contours, spacing })
        };
        Ok(Paths {
            layer,
            outline: contours.outline,
            fills: contours.bodies.into_iter().map(fill).collect::<Result<_>>()?,
        })
    }

    /// The text of some layers, each with its volume.
    fn written(&self, layers: Vec<usize>) -> Result<Vec<(Vec<u8>, f64)>> {
        let write = |layer: usize| {
            let (paths, mut text, [bottom, top]) = (self.paths(layer)?, Vec::new(), self.layers.heights.of(layer));
            match self.format {
                PathFormat::Svg => svg::layer(self, &paths, &mut text),
                PathFormat::Cli => cli::layer(self, &paths, &mut text),
            }
            Ok((text, paths.outline.iter().map(area).sum::<f64>() * (top - bottom)))
        };
        layers.into_par_iter().map(write).collect()
    }
}

impl Writer for PathWriter {
    fn advance(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        let layers = self.layers.take();
        let is_svg = self.format == PathFormat::Svg;
        if layers.start == self.layers.chosen.start {
            if is_svg { svg::start(self, out) } else { cli::start(self, out) }
        }
        for (text, volume) in self.written(layers.clone().collect())? {
            out.extend(text);
            self.volume += volume;
        }
        let has_more = layers.end < self.layers.chosen.end;
        if !has_more {
            out.extend(if is_svg { svg::END } else { cli::END }.as_bytes());
        }
        Ok(has_more)
    }

    fn progress(&self) -> (usize, usize) {
        self.layers.progress()
    }

    fn warnings(&self) -> Vec<String> {
        let is_whole = self.layers.progress().0 == self.layers.heights.count();
        let volume = is_whole.then(|| self.subject.volume_warnings(self.volume, "resolution or layer height"));
        self.layers.warning().into_iter().chain(volume.into_iter().flatten()).collect()
    }

    fn outlook(&self) -> Result<Outlook> {
        let chosen = &self.layers.chosen;
        let samples = (0..SAMPLES).map(|sample| chosen.start + chosen.len() * (2 * sample + 1) / (2 * SAMPLES));
        let bytes: usize = self.written(samples.collect())?.iter().map(|(text, _)| text.len()).sum();
        let hatch =
            |(material, &(angle, spacing))| Hatch::new(self.part().component_name(material), angle, Some(spacing));
        Ok(Outlook {
            estimated_bytes: (bytes as f64 * chosen.len() as f64 / SAMPLES as f64).round() + 500.0,
            resolution: Some(self.resolution),
            bands: Some(self.bodies().bands),
            hatches: self.hatches.iter().enumerate().map(hatch).collect(),
            ..self.layers.outlook()
        })
    }

    fn preview(&self, layer: usize, _material: usize) -> Result<Option<LayerPreview>> {
        let paths = self.paths(layer.min(self.layers.heights.count() - 1))?;
        let item = |body: &Body| LegendItem { name: body.name(self.part()), color: body.color(self.part()) };
        Ok(Some(LayerPreview {
            image: svg::alone(self, &paths),
            media_type: "image/svg+xml",
            extent: self.bounds.size().xy().into(),
            heights: self.layers.heights.of(paths.layer),
            legend: paths.fills.iter().map(|fill| item(self.bodies().body(fill.label))).collect(),
            note: None,
        }))
    }
}
