//! A picture of a plane through the part, with its outlines, contour lines and labels.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::elements::{self, RegionHexahedra};
use super::labels::{self, Label};
use super::outlines::{Contour, Outline, trace};
use super::pixel::Pixel;
use super::properties::{Property, PropertyCase, PropertyChoice, Scratch};
use super::shade::{self, Rgb};
use super::{Sampler, Span, Ties, zones};
use crate::base::error::{Error, Result};
use crate::field::{Lanes, PlaneGrid, Vec3, WIDTH};
use crate::part::{Part, Region};

const MAX_SIDE: usize = 8192;

/// A rectangle of pixels on a plane.
#[derive(Clone, Copy, Debug, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Frame {
    pub centre: [f64; 3],
    /// Unit vectors.
    pub right: [f64; 3],
    pub up: [f64; 3],
    /// The length of a pixel's side.
    pub pixel: f64,
    pub width: usize,
    pub height: usize,
}

/// What the colours of a section stand for.
#[derive(Clone, Copy, Debug, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum Shading {
    /// The materials' colours, weighted by their fractions.
    Mixed,
    /// The same, but with whole elements in the colours of their equivalent materials.
    Elements,
    /// One component's fraction on the colour bar.
    Fraction { component: usize },
    /// A material property on the colour bar.
    Property(PropertyChoice),
}

#[derive(Debug, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct SectionRequest {
    pub frame: Frame,
    pub shading: Shading,
    /// Regions to leave out.
    pub hidden: Vec<usize>,
    /// Whether to find outlines, contour lines and labels.
    pub annotated: bool,
}

#[derive(Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Section {
    /// Row by row from the top; transparent outside the part.
    #[serde(with = "serde_bytes")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint8Array<ArrayBuffer>"))]
    pub rgba: Vec<u8>,
    pub outlines: Vec<Outline>,
    pub contours: Vec<Contour>,
    pub labels: Vec<Label>,
    /// Whether the composition is undefined anywhere in the picture.
    pub has_undefined: bool,
    /// The values at the ends of the colour bar, for a property.
    pub range: Option<[f64; 2]>,
}

impl Frame {
    pub fn grid(&self) -> Result<PlaneGrid> {
        let column_step = Vec3::from(self.right) * self.pixel;
        let row_step = Vec3::from(self.up) * -self.pixel;
        let [across, down] = [self.width, self.height].map(|count| (count as f64 - 1.0) / 2.0);
        let origin = Vec3::from(self.centre) - column_step * across - row_step * down;
        let has_size = [self.width, self.height].iter().all(|side| (1..=MAX_SIDE).contains(side));
        if has_size
            && origin.iter().all(|coordinate| coordinate.is_finite())
            && column_step.cross(&row_step).norm() > 0.0
        {
            Ok(PlaneGrid { origin, column_step, row_step })
        } else {
            Err(Error::new(format!("a section must be a finite rectangle of 1 to {MAX_SIDE} pixels a side")))
        }
    }

    /// The same, but a plane that lies in a face shows the side that is towards the middle of the part.
    pub fn grid_through(&self, part: &Part) -> Result<PlaneGrid> {
        let mut grid = self.grid()?;
        let normal = grid.column_step.cross(&grid.row_step).normalize();
        grid.origin += normal * (100.0 * part.closeness()).copysign(normal.dot(&(part.bounds.centre() - grid.origin)));
        Ok(grid)
    }
}

pub(crate) fn draw(part: &Part, request: &SectionRequest) -> Result<Section> {
    let Frame { width, height, .. } = request.frame;
    let grid = request.frame.grid_through(part)?;

    let palettes: Vec<Vec<Rgb>> = part.regions.iter().map(|region| shade::palette(part, region)).collect();
    let mut pixels = rayon::iter::repeat_n(Pixel::default(), width * height).collect::<Vec<_>>();
    let scale = match request.shading {
        Shading::Property(choice) => Some(PropertyScale::new(choice.of(part)?, choice.case)),
        _ => None,
    };
    let functions = |region: &Region| if scale.is_some() { zones::functions(region) } else { region.fractions.clone() };
    Sampler::new(part, Ties::Loose, functions).fill(&grid, width, &mut pixels, |span, pixels| {
        if request.hidden.contains(&span.region) {
            return;
        }
        if let Some(scale) = &scale {
            scale.paint(span, pixels);
        } else {
            paint(request.shading, &part.regions[span.region], &palettes[span.region], span, pixels);
        }
    });

    if matches!(request.shading, Shading::Elements) {
        let shown = (0..part.regions.len()).filter(|region| !request.hidden.contains(region));
        shown.for_each(|region| paint_elements(part, region, &grid, width, &mut pixels));
    }

    let colors: Vec<[u8; 4]> = pixels.par_iter().map(|pixel| pixel.color).collect();
    let mut section =
        Section { rgba: colors.into_flattened(), range: scale.map(|scale| scale.range), ..Section::default() };
    if request.annotated {
        let owner = |column: usize, row: usize| (pixels[row * width + column].owner as usize).checked_sub(1);
        section.has_undefined = pixels.par_chunks(width).any(|row| row.iter().any(|pixel| pixel.value.is_nan()));
        section.labels = labels::place([width, height], owner);
        (section.outlines, section.contours) = trace(&pixels, width);
    }
    Ok(section)
}

fn paint(shading: Shading, region: &Region, palette: &[Rgb], span: &Span, pixels: &mut [Pixel]) {
    let owner = span.region as u32 + 1;
    let shown = match shading {
        Shading::Mixed | Shading::Elements | Shading::Property(_) => None,
        Shading::Fraction { component } => Some(region.components.iter().position(|&own| own == component)),
    };
    for (pixels, first) in pixels.chunks_mut(WIDTH).zip((0..).step_by(WIDTH)) {
        // Red, green and blue, which are NaN where a fraction is.
        let mut mixed = [Lanes::splat(0.5); 3];
        let mut values = Lanes::ZERO;
        for (index, (fractions, color)) in span.lanes_from(first).zip(palette).enumerate() {
            mixed = [mixed[0] + fractions * color[0], mixed[1] + fractions * color[1], mixed[2] + fractions * color[2]];
            values = if shown == Some(Some(index)) { fractions } else { values };
        }
        let channel = |index: usize| mixed[index].fast_trunc_int() << (8 * index as u32);
        let colors = channel(0) | channel(1) | channel(2);
        let colors = colors.to_array();
        let values = values.to_array();
        let undefined_lanes = mixed[0].is_nan().to_bitmask();
        for (lane, (pixel, (color, value))) in pixels.iter_mut().zip(colors.into_iter().zip(values)).enumerate() {
            let color = if shown.is_some() { shade::ramp(value) } else { (color | 0xff << 24).to_le_bytes() };
            *pixel = if undefined_lanes >> lane & 1 == 0 {
                Pixel { color, owner, value }
            } else {
                undefined(span, first + lane)
            };
        }
    }
}

/// Stripes, so that no material's colour can be mistaken for it.
fn undefined(span: &Span, index: usize) -> Pixel {
    let is_stripe = (span.columns.start + index + span.row) % 12 < 4;
    let color = if is_stripe { [40, 0, 30, 255] } else { shade::UNDEFINED };
    Pixel { color, owner: span.region as u32 + 1, value: f32::NAN }
}

/// A property, and the values that the colour bar spans.
struct PropertyScale<'a> {
    property: Property<'a>,
    case: PropertyCase,
    range: [f64; 2],
}

impl<'a> PropertyScale<'a> {
    fn new(property: Property<'a>, case: PropertyCase) -> Self {
        Self { range: property.range(case), property, case }
    }

    fn paint(&self, span: &Span, pixels: &mut [Pixel]) {
        let [least, most] = self.range;
        let mut scratch = Scratch::default();
        let mut values = Vec::new();
        let functions: Vec<&[f32]> = span.functions().collect();
        for (index, pixel) in pixels.iter_mut().enumerate() {
            values.clear();
            values.extend(functions.iter().map(|function| function[index]));
            let value = (self.property.at(span.region, &values, self.case, &mut scratch) - least) / (most - least);
            let value = value.clamp(0.0, 1.0) as f32;
            let owner = span.region as u32 + 1;
            *pixel =
                if value.is_nan() { undefined(span, index) } else { Pixel { color: shade::ramp(value), owner, value } };
        }
    }
}

/// Fills a region's elements, except where a later region holds.
fn paint_elements(part: &Part, region: usize, grid: &PlaneGrid, width: usize, pixels: &mut [Pixel]) {
    let (Some(elements), owner) = (RegionHexahedra::of(part, region), region as u32 + 1) else { return };
    let found = elements.on_grid(grid, width, pixels.len() / width);
    for (index, pixel) in pixels.iter_mut().enumerate().filter(|(_, pixel)| pixel.owner <= owner) {
        let Some(element) = found[index] else { continue };
        let before = [(index % width > 0).then(|| index - 1), index.checked_sub(width)];
        let is_border = before.into_iter().flatten().any(|other| found[other].is_some_and(|other| other != element));
        let color = elements.color(element);
        *pixel = Pixel { color: if is_border { elements::darkened(color) } else { color }, owner, value: 0.0 };
    }
}
