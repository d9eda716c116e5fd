//! Fractions that 3MF has no function for, sampled into stacks of 16-bit images.

use std::sync::Arc;

use rayon::prelude::*;

use super::functions::take_id;
use crate::base::error::{Error, Result};
use crate::fabricate::export::meshes::package::Package;
use crate::fabricate::export::text::{put, put_line};
use crate::fabricate::slice::Up;
use crate::field::{Aabb, Batch, Leaf, Tape, Vec3};
use crate::geometry::texture::{Filter, ImageTexture, Samples, TileStyle};

/// Samples of each fraction, shared between the regions: by default, and at the most.
const SAMPLES: (f64, f64) = (1_000_000.0, 16_000_000.0);
const MOST_ALONG_AXIS: f64 = 1024.0;
const RELATIONSHIP: &str = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dtexture";

/// One region's.
pub(super) struct Images {
    region: usize,
    /// In the machine's axes. The samples are at the centres of the cells that fill it.
    bounds: Aabb,
    size: [usize; 3],
    /// For each fraction. x runs fastest, then y.
    stacks: Vec<Vec<u16>>,
}

impl Images {
    /// `sharing` is the number of regions that share the room.
    pub fn sample(
        fractions: &Tape,
        bounds: Aabb,
        up: Up,
        resolution: Option<f64>,
        sharing: usize,
        region: usize,
    ) -> Self {
        let side_for = |samples: f64| (bounds.size().product() * sharing as f64 / samples).cbrt();
        let side = resolution.map_or(side_for(SAMPLES.0), |side| side.max(side_for(SAMPLES.1)));
        let counts = bounds.size().map(|length| (length / side).ceil().clamp(1.0, MOST_ALONG_AXIS));
        let size: [usize; 3] = counts.map(|count| count as usize).into();
        let count = fractions.at(bounds.centre()).len();
        let sheet = |z: usize| {
            let centre = |index: usize| {
                let steps = Vec3::from([index % size[0], index / size[0], z].map(|steps| steps as f64 + 0.5));
                up.to_model(bounds.min + bounds.size().component_mul(&steps.component_div(&counts)))
            };
            let points: Vec<Vec3> = (0..size[0] * size[1]).map(centre).collect();
            let mut sheets = vec![Vec::new(); count];
            Batch::default().points(fractions, &points, |range, values| {
                for (fraction, sheet) in sheets.iter_mut().enumerate() {
                    // An undefined fraction becomes 0, and the others make up the whole.
                    sheet
                        .extend(values.output(fraction)[..range.len()].iter().map(|it| (it * 65_535.0).round() as u16));
                }
            });
            sheets
        };
        let sheets: Vec<Vec<Vec<u16>>> = (0..size[2]).into_par_iter().map(sheet).collect();
        let stack = |fraction: usize| sheets.iter().flat_map(|sheet| &sheet[fraction]).copied().collect();
        Self { region, bounds, size, stacks: (0..count).map(stack).collect() }
    }

    /// The longest side of a cell.
    pub fn cell(&self) -> f64 {
        (0..3).map(|axis| self.bounds.size()[axis] / self.size[axis] as f64).fold(0.0, f64::max)
    }

    /// The most that what a reader interpolates differs from a fraction, at some points of the model.
    pub fn greatest_error(&self, fractions: &Tape, up: Up, points: &[Vec3]) -> f64 {
        let texture = |stack: &Vec<u16>| ImageTexture {
            samples: Arc::new(Samples::new(self.size, stack.clone())),
            filter: Filter::Linear,
            tiling: [TileStyle::Clamp; 3],
        };
        let textures: Vec<ImageTexture> = self.stacks.iter().map(texture).collect();
        let error = |&point: &Vec3| {
            let place = (up.to_machine(point) - self.bounds.min).component_div(&self.bounds.size());
            let read: Vec<f64> = textures.iter().map(|texture| texture.at(place)).collect();
            let sum: f64 = read.iter().sum();
            read.iter().zip(fractions.at(point)).map(|(read, exact)| (read / sum - exact).abs()).fold(0.0, f64::max)
        };
        points.iter().map(error).fold(0.0, f64::max)
    }

    pub fn estimated_bytes(&self) -> f64 {
        self.stacks.iter().map(|stack| stack.len() as f64 / 2.0).sum()
    }

    fn path(&self, fraction: usize, sheet: usize) -> String {
        format!("3D/volume/region{}_fraction{fraction}_{sheet:04}.png", self.region + 1)
    }

    /// Gives, for each fraction, the attributes by which volume data names it.
    pub fn write(&self, next_id: &mut usize, out: &mut Vec<u8>) -> Vec<String> {
        let [columns, rows, sheets] = self.size;
        // From the bounds to the unit cube.
        let [a, b, c]: [f64; 3] = self.bounds.size().map(f64::recip).into();
        let [x, y, z]: [f64; 3] = (-self.bounds.min.component_div(&self.bounds.size())).into();
        let channel = |fraction: usize| {
            let image = take_id(next_id);
            let function = take_id(next_id);
            put!(out, r#"<v:image3d id="{image}">"#);
            put_line!(out, r#"<v:imagestack rowcount="{rows}" columncount="{columns}" sheetcount="{sheets}">"#);
            (0..sheets).for_each(|sheet| put_line!(out, r#"<v:imagesheet path="/{}"/>"#, self.path(fraction, sheet)));
            put_line!(out, "</v:imagestack></v:image3d>");
            put!(out, r#"<v:functionfromimage3d id="{function}" image3did="{image}" filter="linear" "#);
            put_line!(out, r#"tilestyleu="clamp" tilestylev="clamp" tilestylew="clamp"/>"#);
            format!(r#"functionid="{function}" channel="red" transform="{a} 0 0 0 {b} 0 0 0 {c} {x} {y} {z}""#)
        };
        (0..self.stacks.len()).map(channel).collect()
    }

    fn png(&self, sheet: &[u16]) -> Result<Vec<u8>> {
        // Row 0 has the greatest y.
        let pixels: Vec<u8> = sheet.chunks(self.size[0]).rev().flatten().flat_map(|it| it.to_be_bytes()).collect();
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.size[0] as u32, self.size[1] as u32);
        encoder.set_color(png::ColorType::Grayscale);
        encoder.set_depth(png::BitDepth::Sixteen);
        let written = encoder.write_header().and_then(|mut it| it.write_image_data(&pixels).and_then(|()| it.finish()));
        written.map_err(|cause| Error::new(format!("cannot encode an image: {cause}")))?;
        Ok(file)
    }
}

/// The sheets, and the relationships that tie them to the model.
pub(super) fn add_files(all: &[Images], package: &mut Package) -> Result<()> {
    let mut links = Vec::new();
    for images in all {
        for (fraction, stack) in images.stacks.iter().enumerate() {
            for (number, sheet) in stack.chunks(images.size[0] * images.size[1]).enumerate() {
                let path = images.path(fraction, number);
                package.add(&path, &images.png(sheet)?)?;
                links.push(format!(
                    r#"<Relationship Target="/{path}" Id="sheet{}" Type="{RELATIONSHIP}"/>"#,
                    links.len()
                ));
            }
        }
    }
    if links.is_empty() {
        return Ok(());
    }
    let start = r#"<?xml version="1.0" encoding="UTF-8"?><Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">"#;
    package.add("3D/_rels/3dmodel.model.rels", format!("{start}{}</Relationships>", links.join("\n")).as_bytes())
}
