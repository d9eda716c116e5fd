//! Contours and hatching, for either of the formats that hold them.

use std::f64::consts::SQRT_2;

use super::Layers;
use crate::base::error::{Error, Result};
use crate::base::numbers::round_down;
use crate::fabricate::export::text::Precision;
use crate::fabricate::export::{ExportInput, ExportOptions, Hatch};
use crate::fabricate::slice::banding::{Banding, Layering};
use crate::fabricate::slice::bodies::{Bodies, BodyLabel};
use crate::fabricate::slice::boundary::SurfaceEstimate;
use crate::fabricate::slice::contours::{Contourer, Loop, area};
use crate::fabricate::slice::hatch::{self, HatchLine, hatch};
use crate::fabricate::slice::offset::{inset, swept_area};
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
    pub(super) bead_width: Option<f64>,
    pub(super) has_outline: bool,
    /// Those that are known from the start.
    pub(super) warnings: Vec<String>,
}

pub(super) struct Paths {
    pub layer: usize,
    pub outline: Vec<Loop>,
    pub fills: Vec<Fill>,
    /// Within the outline, before any offset.
    pub area: f64,
    /// How much of that no bead reaches.
    pub unreached: f64,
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
        let banding = Banding::new(part.clone());
        let layering = Layering { heights: &layers.heights, up: options.up, fine: layers.usual };
        let (bodies, too_few) = banding.bodies(options.bands, Some(layering))?;
        let usual = || banding.surface(&bodies, SurfaceEstimate::of(part)).step(width / 400.0, f64::INFINITY);
        let resolution = options.resolution.unwrap_or_else(usual);
        if options.bead_width.is_some_and(|bead| bead > width) {
            return Err(Error::new("the bead is wider than the whole part"));
        }
        let void = input.void_warning("a tool path", "it is filled as solid, and only the bodies' names give it");
        let spacing = options
            .hatch_spacing
            .or(options.bead_width)
            .unwrap_or(round_down(width / SQRT_2 / 60.0).min(10.0 * resolution));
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
            contourer: Contourer::new(part.clone(), bodies, options.up, resolution)?,
            precision: Precision::for_length(finest.min(layers.heights.thinnest_and_thickest()[0])),
            turn: (!options.no_hatch).then_some(options.hatch_turn),
            bead_width: options.bead_width,
            has_outline: !options.no_outline,
            warnings: void.into_iter().chain(too_few).collect(),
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
        let mut contours = self.contourer.at((bottom + top) / 2.0)?;
        let whole = contours.outline.iter().map(area).sum();
        let mut unreached = 0.0;
        if !self.has_outline {
            contours.outline.clear();
        }
        if let Some(reach) = self.bead_width.map(|width| width / 2.0) {
            contours.outline = inset(&contours.outline, reach);
            for (_, loops) in &mut contours.bodies {
                let moved = inset(loops, reach);
                unreached += (loops.iter().map(area).sum::<f64>() - swept_area(&moved, reach)).max(0.0);
                *loops = moved;
            }
            contours.bodies.retain(|(_, loops)| !loops.is_empty());
        }
        let fill = |(label, contours): (BodyLabel, Vec<Loop>)| {
            let (angle, spacing) = self.hatches[self.bodies().body(label).largest_material(self.part())];
            let hatching = self.turn.map(|turn| hatch(&contours, (angle + turn * layer as f64) % 360.0, spacing));
            Ok(Fill { label, hatching: hatching.transpose()?.unwrap_or_default(), contours, spacing })
        };
        Ok(Paths {
            layer,
            area: whole,
            unreached,
            outline: contours.outline,
            fills: contours.bodies.into_iter().map(fill).collect::<Result<_>>()?,
        })
    }
}
