//! Each layer's blend by weight, for powder-fed machines: as a CSV, or filled into the user's template.

use rayon::prelude::*;

use super::Layers;
use super::template::{LayerValues, Section, Template};
use crate::base::error::Result;
use crate::base::numbers::{per_cent, significant};
use crate::base::picture;
use crate::base::spreadsheet::cell;
use crate::fabricate::export::text::{Precision, plain, put_line};
use crate::fabricate::export::{ExportEstimate, ExportInput, ExportOptions, LayerPreview, LegendItem, Writer};
use crate::fabricate::slice::Up;
use crate::fabricate::slice::banding::thinner;
use crate::fabricate::slice::blend::{Blend, BlendFit, Blender};
use crate::fabricate::slice::survey::share_of_part;
use crate::field::Vec3;
use crate::part::Material;
use crate::sample::section::{self, Frame, SectionRequest, Shading};

/// The first columns, by which a later export knows the file. A comment would trip up some readers.
pub(in crate::fabricate::export) const HEADING: &str = "layer,bottom,top,units,volume,status,deviation,";
const DEFAULT_TOLERANCE: f64 = 0.04;
/// Before the file is written, a warning rests on this many of the layers.
const PLANNED_LAYERS: usize = 24;
/// The most thinner layers that are tried, to see whether a thickness would do.
const TRIED_LAYERS: usize = 96;
const PREVIEW_PIXELS: f64 = 800.0;

pub(in crate::fabricate::export) struct BlendWriter {
    input: ExportInput,
    layers: Layers,
    blender: Blender,
    up: Up,
    template: Option<Template>,
    /// Of the layers that have been written.
    misfits: Misfits,
    void_warning: Option<String>,
}

/// The layers that no one blend suits, among those that were looked at.
#[derive(Default)]
struct Misfits {
    layers: Vec<usize>,
    volume: f64,
    seen: usize,
    seen_volume: f64,
}

impl Misfits {
    fn add(&mut self, layer: usize, blend: &Blend) {
        self.seen += 1;
        self.seen_volume += blend.volume;
        if matches!(blend.fit, BlendFit::Impossible | BlendFit::Undefined) {
            self.layers.push(layer);
            self.volume += blend.volume;
        }
    }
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
    pub fn new(input: ExportInput, template: Option<Template>, options: &ExportOptions) -> Result<Self> {
        let blender = Blender::new(input.part.clone(), options.up, options.tolerance.unwrap_or(DEFAULT_TOLERANCE))?;
        Ok(Self {
            layers: Layers::new(&input.part, options)?,
            void_warning: input.void_warning("a blend", "the blends are of the solid alone"),
            input,
            blender,
            up: options.up,
            template,
            misfits: Misfits::default(),
        })
    }

    fn blends(&self, layers: Vec<usize>) -> Vec<(usize, Blend)> {
        layers.into_par_iter().map(|layer| (layer, self.blend(layer))).collect()
    }

    fn misfit_warning(&self, misfits: &Misfits) -> Option<String> {
        let count = Some(misfits.layers.len()).filter(|&count| count > 0)?;
        let which = if misfits.seen < self.layers.chosen.len() { "layers that were tried" } else { "layers" };
        let share = share_of_part(misfits.volume / misfits.seen_volume.max(f64::MIN_POSITIVE));
        let advice = match thinner(self.layers.thickness).find(|&thickness| self.would_do(thickness, &misfits.layers)) {
            Some(thickness) => format!("layers of {thickness} {} would do", self.input.part.unit.name()),
            None => "thinner layers would not do, but another build direction may".to_owned(),
        };
        Some(format!(
            "no one blend keeps within tolerance in {count} of the {} {which}, which hold {share}: {advice}",
            misfits.seen
        ))
    }

    /// Whether one blend suits each layer of this thickness that would take the place of these.
    fn would_do(&self, thickness: f64, layers: &[usize]) -> bool {
        let within = |&layer: &usize| {
            let [bottom, top] = self.layers.heights.of(layer).map(|height| height / thickness);
            (bottom + 1e-6).floor() as usize..(top - 1e-6).ceil() as usize
        };
        let count: usize = layers.iter().map(|layer| within(layer).len()).sum();
        layers.iter().flat_map(within).step_by(count.div_ceil(TRIED_LAYERS).max(1)).all(|layer| {
            let [bottom, top] = [layer, layer + 1].map(|face| self.layers.heights.plate + face as f64 * thickness);
            !matches!(self.blender.between(bottom, top).fit, BlendFit::Impossible | BlendFit::Undefined)
        })
    }

    fn fill(&self, template: &Template, section: Section, layer: usize, blend: &Blend, out: &mut Vec<u8>) {
        let values = LayerValues {
            layer,
            count: self.layers.heights.count(),
            heights: self.layers.heights.of(layer),
            volume: blend.volume,
            status: status(blend.fit),
            // A machine must be fed something, and the warning says that it is out of tolerance.
            feed: blend.feed.as_ref().unwrap_or(&blend.mean),
        };
        template.fill(section, &self.input, &values, out);
    }

    /// With the start of the file before the first layer, and its end after the last.
    fn write(&self, layer: usize, blend: &Blend, out: &mut Vec<u8>) {
        let is_first = layer == self.layers.chosen.start;
        let is_last = layer + 1 == self.layers.chosen.end;
        if let Some(template) = &self.template {
            let sections = [(Section::Start, is_first), (Section::Layer, true), (Section::End, is_last)];
            for (section, _) in sections.into_iter().filter(|(_, is_due)| *is_due) {
                self.fill(template, section, layer, blend, out);
            }
            return;
        }
        if is_first {
            let names = || self.input.part.materials.iter().map(|it| plain(&it.name));
            let columns =
                ["mean", "feed"].into_iter().flat_map(|kind| names().map(move |it| cell(&format!("{kind} {it}"))));
            put_line!(out, "{HEADING}{},{}", columns.collect::<Vec<_>>().join(","), ExportInput::CSV_COLUMNS);
        }
        self.row(layer, blend, out);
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
        let origin = self.input.csv_cells();
        put_line!(out, "{layer},{bottom},{top},{unit},{volume},{status},{:.5}{mean}{feed},{origin}", blend.deviation);
    }
}

impl Writer for BlendWriter {
    fn advance(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        let layers = self.layers.take();
        for (layer, blend) in self.blends(layers.clone().collect()) {
            self.misfits.add(layer, &blend);
            self.write(layer, &blend, out);
        }
        Ok(layers.end < self.layers.chosen.end)
    }

    fn progress(&self) -> (usize, usize) {
        self.layers.progress()
    }

    fn warnings(&self) -> Vec<String> {
        let mut planned = Misfits::default();
        if self.misfits.seen == 0 {
            let layers = self.layers.chosen.clone().step_by(self.layers.chosen.len().div_ceil(PLANNED_LAYERS));
            self.blends(layers.collect()).iter().for_each(|(layer, blend)| planned.add(*layer, blend));
        }
        let misfits = self.misfit_warning(if self.misfits.seen == 0 { &planned } else { &self.misfits });
        let unfed = self.template.as_ref().and_then(|template| template.unfed_warning(&self.input.part));
        let density = self.blender.lacks_density.as_ref().map(|name| {
            format!("material {name} has no `density`, so the means take all materials to be equally dense")
        });
        [self.layers.warning(), density, self.void_warning.clone(), unfed, misfits].into_iter().flatten().collect()
    }

    fn estimate(&self) -> Result<ExportEstimate> {
        let middle = self.layers.chosen.start + self.layers.chosen.len() / 2;
        let mut text = Vec::new();
        self.write(middle, &self.blend(middle), &mut text);
        let estimated_bytes = ((self.layers.chosen.len() + 1) * text.len()) as f64;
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
            text: self.template.as_ref().map(|_| {
                let mut text = Vec::new();
                self.write(layer, &blend, &mut text);
                String::from_utf8_lossy(&text).into_owned()
            }),
        }))
    }
}
