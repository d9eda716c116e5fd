//! Contours and hatching, for either of the formats that hold them.

use std::f64::consts::SQRT_2;

use super::Layers;
use crate::base::error::Result;
use crate::base::numbers::round_down;
use crate::fabricate::export::text::Precision;
use crate::fabricate::export::{ExportInput, ExportOptions, Hatch};
use crate::fabricate::slice::bodies::{Bodies, BodyLabel};
use crate::fabricate::slice::boundary::SurfaceEstimate;
use crate::fabricate::slice::contours::{Contourer, Loop};
use crate::fabricate::slice::hatch::{self, HatchLine, hatch};
use crate::field::Aabb;
use crate::part::Part;

/// The default hatch angle of each material, in an order that makes consecutive ones easy to tell apart.
const ANGLES: [f64; 8] = [45.0, 135.0, 0.0, 90.0, 22.5, 112.5, 67.5, 157.5];

/// How a part is cut into contours and hatched, with the defaults filled in.
pub(super) struct PathJob {
    pub(super) input: ExportInput,
    pub(super) layers: Layers,
    contourer: Contourer,
    /// In the machine's axes.
    pub(super) bounds: Aabb,
    pub(super) precision: Precision,
    pub(super) resolution: f64,
    /// The angle and the spacing of each material.
    pub(super) hatches: Vec<(f64, f64)>,
    /// The degrees by which hatching turns from each layer to the next; `None` for no hatching.
    turn: Option<f64>,
}

pub(super) struct Paths {
    pub layer: usize,
    pub outline: Vec<Loop>,
    pub fills: Vec<Fill>,
}

pub(super) struct Fill {
    pub label: BodyLabel,
    pub contours: Vec<Loop>,
    pub hatching: Vec<HatchLine>,
    pub spacing: f64,
}

impl PathJob {
    pub fn new(input: ExportInput, options: &ExportOptions) -> Result<Self> {
        let part = &input.part;
        let layers = Layers::new(part, options)?;
        let bounds = options.up.bounds_on_machine(&part.bounds);
        let width = bounds.size().xy().norm().max(part.size() / 20.0);
        let resolution =
            options.resolution.unwrap_or_else(|| SurfaceEstimate::of(part).step(width / 400.0, f64::INFINITY));
        let spacing = options.hatch_spacing.unwrap_or(round_down(width / SQRT_2 / 60.0).min(10.0 * resolution));
        let mut hatches: Vec<(f64, f64)> = ANGLES.iter().cycle().take(part.void()).map(|&it| (it, spacing)).collect();
        for Hatch { material, angle, spacing } in &options.hatches {
            let own = &mut hatches[input.material_named(material)?];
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
            input,
            layers,
            bounds,
            resolution,
            hatches,
        })
    }

    pub(super) fn part(&self) -> &Part {
        &self.input.part
    }

    pub(super) fn bodies(&self) -> &Bodies {
        &self.contourer.bodies
    }

    /// Cut half way up the layer.
    pub(super) fn paths(&self, layer: usize) -> Result<Paths> {
        let [bottom, top] = self.layers.on_machine(layer);
        let contours = self.contourer.at((bottom + top) / 2.0)?;
        let fill = |(label, contours): (BodyLabel, Vec<Loop>)| {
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
}
