//! A CSV with each layer's blend by weight, for powder-fed machines.

use rayon::prelude::*;

use super::Layers;
use crate::base::error::Result;
use crate::base::numbers::{per_cent, significant};
use crate::base::picture;
use crate::base::spreadsheet::cell;
use crate::fabricate::export::text::{Precision, plain, put_line};
use crate::fabricate::export::{ExportEstimate, ExportInput, ExportOptions, LayerPreview, LegendItem, Writer};
use crate::fabricate::slice::Up;
use crate::fabricate::slice::blend::{Blend, BlendFit, Blender};
use crate::field::Vec3;
use crate::part::Material;
use crate::sample::section::{self, Frame, SectionRequest, Shading};

/// The first columns, by which a later export knows the file. A comment would trip up some readers.
pub(in crate::fabricate::export) const HEADING: &str = "layer,bottom,top,units,volume,status,deviation,";
const DEFAULT_TOLERANCE: f64 = 0.04;
const PREVIEW_PIXELS: f64 = 800.0;

pub(in crate::fabricate::export) struct BlendWriter {
    input: ExportInput,
    layers: Layers,
    blender: Blender,
    up: Up,
    flagged: usize,
}

fn status(fit: BlendFit) -> &'static str {
    match fit {
        BlendFit::Empty => "empty",
        BlendFit::Mean => "ok",
        BlendFit::Adjusted => "adjusted",
        BlendFit::Impossible => "out of tolerance",
        BlendFit::Undefined => "undefined",
    }
}

impl BlendWriter {
    pub fn new(input: ExportInput, options: &ExportOptions) -> Result<Self> {
        let blender = Blender::new(input.part.clone(), options.up, options.tolerance.unwrap_or(DEFAULT_TOLERANCE))?;
        Ok(Self { layers: Layers::new(&input.part, options)?, input, blender, up: options.up, flagged: 0 })
    }

    fn blend(&self, layer: usize) -> Blend {
        let [bottom, top] = self.layers.on_machine(layer);
        self.blender.between(bottom, top)
    }

    fn row(&self, layer: usize, blend: &Blend, out: &mut Vec<u8>) {
        let part = &self.input.part;
        let precision = Precision::for_length(self.layers.heights.of(0)[1] / 10.0);
        let [bottom, top] = self.layers.heights.of(layer).map(|height| precision.of(height));
        let cells = |fractions: &[f64]| -> String {
            let cell = |material| fractions.get(material).map_or(",".to_owned(), |fraction| format!(",{fraction:.5}"));
            (0..part.void()).map(cell).collect()
        };
        let unit = part.unit.name();
        let volume = significant(blend.volume, 4);
        let status = status(blend.fit);
        let mean = cells(&blend.mean);
        let feed = cells(blend.feed.as_deref().unwrap_or_default());
        put_line!(out, "{layer},{bottom},{top},{unit},{volume},{status},{:.5}{mean}{feed}", blend.deviation);
    }
}

impl Writer for BlendWriter {
    fn advance(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        let layers = self.layers.take();
        if layers.start == self.layers.chosen.start {
            let names = || self.input.part.materials.iter().map(|it| plain(&it.name));
            let columns =
                ["mean", "feed"].into_iter().flat_map(|kind| names().map(move |it| cell(&format!("{kind} {it}"))));
            put_line!(out, "{HEADING}{}", columns.collect::<Vec<_>>().join(","));
        }
        let blends: Vec<Blend> = layers.clone().into_par_iter().map(|layer| self.blend(layer)).collect();
        for (layer, blend) in layers.clone().zip(blends) {
            self.flagged += usize::from(matches!(blend.fit, BlendFit::Impossible | BlendFit::Undefined));
            self.row(layer, &blend, out);
        }
        Ok(layers.end < self.layers.chosen.end)
    }

    fn progress(&self) -> (usize, usize) {
        self.layers.progress()
    }

    fn warnings(&self) -> Vec<String> {
        let flagged = self.flagged;
        let done = self.layers.progress().0;
        let flagged =
            (flagged > 0).then(|| format!("no one blend keeps within tolerance in {flagged} of the {done} layers"));
        let density = self.blender.lacks_density.as_ref().map(|name| {
            format!("material {name} has no `density`, so the means take all materials to be equally dense")
        });
        [self.layers.warning(), density, flagged].into_iter().flatten().collect()
    }

    fn estimate(&self) -> Result<ExportEstimate> {
        let estimated_bytes = ((self.layers.chosen.len() + 3) * (32 + 16 * self.input.part.void())) as f64;
        Ok(ExportEstimate { estimated_bytes, tolerance: Some(self.blender.tolerance), ..self.layers.estimate() })
    }

    /// The layer's nominal composition, with its blend as the legend.
    fn preview(&self, layer: usize, _material: usize) -> Result<Option<LayerPreview>> {
        let part = &self.input.part;
        let layer = layer.min(self.layers.heights.count() - 1);
        let blend = self.blend(layer);
        let [bottom, top] = self.layers.on_machine(layer);
        let item = |(material, &fraction): (&Material, &f64)| {
            (fraction > 0.0).then(|| LegendItem {
                name: format!("{} {}", material.name, per_cent(fraction)),
                color: material.color,
            })
        };
        let note = match blend.fit {
            BlendFit::Empty => "nothing is in this layer",
            BlendFit::Mean => "this mean by weight is within tolerance",
            BlendFit::Adjusted => "this mean by weight is out of tolerance, and the file gives a blend that is not",
            BlendFit::Impossible => "neither this mean by weight nor any other blend is within tolerance",
            BlendFit::Undefined => "the composition or a tolerance is undefined in this layer",
        };
        let bounds = self.up.bounds_on_machine(&part.bounds);
        let pixel = bounds.size().xy().max() / PREVIEW_PIXELS;
        let [width, height] = [0, 1].map(|axis| (bounds.size()[axis] / pixel).round().max(1.0) as usize);
        let frame = Frame {
            centre: self.up.to_model(Vec3::new(bounds.centre().x, bounds.centre().y, (bottom + top) / 2.0)).into(),
            right: self.up.to_model(Vec3::x()).into(),
            up: self.up.to_model(Vec3::y()).into(),
            pixel,
            width,
            height,
        };
        let section = section::draw(
            part,
            &SectionRequest { frame, shading: Shading::Mixed, hidden: Vec::new(), annotated: false },
        )?;
        Ok(Some(LayerPreview {
            image: picture::encoded(&section.rgba, width, height)?,
            media_type: "image/png",
            extent: bounds.size().xy().into(),
            heights: self.layers.heights.of(layer),
            legend: part.materials.iter().zip(&blend.mean).filter_map(item).collect(),
            note: Some(note.to_owned()),
        }))
    }
}
