//! What one view shows of a region that is too fine for a mesh: a point of its surface for each pixel.
//!
//! The cost depends on the pixels and not on the number of features, and zooming in shows as much as there is. The
//! points have depth, so the viewer can turn them while the next cloud is made.

use rayon::prelude::*;
use serde::Deserialize;

use super::feature_size::FeatureSize;
use super::rays::{Hit, RayCaster};
use super::section::Frame;
use super::shade;
use super::surface::{self, Surface};
use crate::base::error::{Error, Result};
use crate::field::{Batch, Node, Tile, Vec3};
use crate::part::Part;

const TILE: usize = 32;
const MAX_RAYS: usize = 1 << 23;
/// The brightness of the deepest points, from 0 to 1. A point at the depth d behind the envelope has DARKEST + (1 −
/// DARKEST) e^(−d / reach).
const DARKEST: f32 = 0.28;

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct PointCloudRequest {
    pub region: usize,
    pub feature_size: FeatureSize,
    pub frame: Frame,
    /// How many rays are cast along each side of a pixel.
    pub rays: usize,
    /// A normal and an offset. What lies beyond that plane is cut away.
    pub cut: Option<([f64; 3], f64)>,
}

/// Points without triangles. A colour's alpha is the share of its pixel that is covered.
pub(crate) fn of_region(part: &Part, request: &PointCloudRequest) -> Result<Surface> {
    let PointCloudRequest { feature_size, frame, rays, .. } = *request;
    let pixels = frame.grid()?;
    let count = (frame.width * frame.height).saturating_mul(rays.saturating_mul(rays));
    let region = part.regions.get(request.region).filter(|_| (1..=MAX_RAYS).contains(&count));
    let region = region.ok_or_else(|| Error::new(format!("a view is of one region, with 1 to {MAX_RAYS} rays")))?;
    let fine =
        Frame { pixel: frame.pixel / rays as f64, width: frame.width * rays, height: frame.height * rays, ..frame };

    let mut graph = part.graph.clone();
    let level = surface::visible(&mut graph, region);
    let gradient = [0, 1, 2].map(|axis| graph.derivative(level, axis));
    let outputs: Vec<Node> = [level].into_iter().chain(gradient).chain(region.fractions.iter().copied()).collect();
    let [right, up] = [frame.right, frame.up].map(Vec3::from);
    let caster = RayCaster {
        tape: graph.tape(&outputs),
        palette: shade::palette(part, region),
        bounds: region.bounds,
        grid: fine.grid()?,
        forward: up.cross(&right),
        cut: request.cut.map(|(normal, offset)| (normal.into(), offset)),
        least_step: (3.0 * fine.pixel)
            .clamp(feature_size.thickness.abs() / 10.0, feature_size.thickness.abs() / 2.0)
            .max(fine.pixel / 2.0),
        step_scale: feature_size.step_scale,
    };
    let hits = cast(&caster, fine.width, fine.height);
    let envelope = DepthEnvelope::of(
        &hits,
        fine.width,
        (feature_size.gap / fine.pixel / 2.0).clamp(3.0 * rays as f64, 200.0) as usize,
    );
    // Features smaller than a pixel would show as noise, so the shading fades to that of their envelope.
    let blur = (1.75 - (feature_size.gap + feature_size.thickness) / frame.pixel / 2.0).clamp(0.0, 1.0) as f32;
    let reach = (1.5 * feature_size.gap).max(2.0 * frame.pixel) as f32;

    let row_of_points = |row: usize| {
        let mut points = Surface::default();
        for column in 0..frame.width {
            let here = (0..rays * rays)
                .filter_map(|at| hits[(row * rays + at / rays) * fine.width + column * rays + at % rays]);
            let Some(nearest) = here.clone().map(|hit| hit.depth).reduce(f32::min) else { continue };
            let [across, down] = [column, row].map(|index| (index as f32 + 0.5) * rays as f32);
            let outermost = envelope.at(across, down);
            let mut color = [0.0; 3];
            let mut normal = Vec3::zeros();
            let mut weight = 0.0;
            let mut count = 0.0;
            for hit in here {
                let light = DARKEST + (1.0 - DARKEST) * ((outermost - hit.depth).min(0.0) / reach).exp();
                let light = light + blur * (0.85 - light);
                color.iter_mut().zip(hit.color).for_each(|(sum, channel)| *sum += light * f32::from(channel));
                normal += Vec3::from(hit.normal.map(f64::from)) * f64::from(light);
                (weight, count) = (weight + f64::from(light), count + 1.0);
            }
            if blur > 0.0 {
                let [rightwards, downwards] = envelope.slope(across, down).map(|slope| f64::from(slope) / fine.pixel);
                let smooth = (right * rightwards - up * downwards - caster.forward).normalize();
                normal = (normal / weight).lerp(&smooth, blur.into());
            }
            let [red, green, blue] = color.map(|sum| (sum / count) as u8);
            points.colors.push([red, green, blue, (255.0 * count / (rays * rays) as f32) as u8]);
            points.normals.push(normal.try_normalize(0.0).unwrap_or(-caster.forward).cast().into());
            points.positions.push(
                (pixels.point(column, row) + caster.forward * f64::from(nearest) - part.bounds.centre()).cast().into(),
            );
        }
        points
    };
    Ok((0..frame.height).into_par_iter().map(row_of_points).reduce(Surface::default, Surface::joined))
}

fn cast(caster: &RayCaster, width: usize, height: usize) -> Vec<Option<Hit>> {
    let mut hits = vec![None; width * height];
    hits.par_chunks_mut(width * TILE).enumerate().for_each_init(Batch::default, |batch, (index, band)| {
        for first in (0..width).step_by(TILE) {
            let tile =
                Tile { columns: first..width.min(first + TILE), rows: index * TILE..index * TILE + band.len() / width };
            for (row, found) in band.chunks_mut(width).zip(caster.cast(&tile, batch).chunks(tile.columns.len())) {
                row[tile.columns.clone()].copy_from_slice(found);
            }
        }
    });
    hits
}

/// The depth of a skin stretched over the nearest points. Darkening what lies behind it is what lets the eye tell
/// one layer of struts from the next.
struct DepthEnvelope {
    /// For squares of `block` rays. Infinite where there is nothing.
    depths: Vec<f32>,
    width: usize,
    block: usize,
}

impl DepthEnvelope {
    fn of(hits: &[Option<Hit>], ray_width: usize, block: usize) -> Self {
        let width = ray_width.div_ceil(block);
        let mut depths = vec![f32::INFINITY; width * (hits.len() / ray_width).div_ceil(block)];
        for (row, hits) in hits.chunks(ray_width).enumerate() {
            for (nearest, hits) in depths[row / block * width..].iter_mut().zip(hits.chunks(block)) {
                *nearest = hits.iter().flatten().fold(*nearest, |nearest, hit| nearest.min(hit.depth));
            }
        }
        // A morphological closing: the least depth around each square, and then the greatest. It bridges the gaps
        // between struts, and leaves slopes and steps where they were.
        Self { depths, width, block }.filtered(f32::min).filtered(f32::max)
    }

    fn depth(&self, column: isize, row: isize) -> Option<f32> {
        let (column, row) = (usize::try_from(column).ok().filter(|&it| it < self.width)?, usize::try_from(row).ok()?);
        self.depths.get(row * self.width + column).copied().filter(|depth| depth.is_finite())
    }

    fn filtered(self, pick: fn(f32, f32) -> f32) -> Self {
        let around = |index: usize| {
            let (column, row) = ((index % self.width) as isize, (index / self.width) as isize);
            (0..9)
                .filter_map(|at| self.depth(column + at % 3 - 1, row + at / 3 - 1))
                .reduce(pick)
                .unwrap_or(f32::INFINITY)
        };
        Self { depths: (0..self.depths.len()).map(around).collect(), ..self }
    }

    fn at(&self, across: f32, down: f32) -> f32 {
        let [x, y] = [across, down].map(|rays| rays / self.block as f32 - 0.5);
        let mut sum = 0.0;
        let mut total = 0.0;
        for (column, row) in
            [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)].map(|(right, down)| (x.floor() + right, y.floor() + down))
        {
            if let Some(depth) = self.depth(column as isize, row as isize) {
                let weight = (1.0 - (x - column).abs()) * (1.0 - (y - row).abs());
                (sum, total) = (sum + weight * depth, total + weight);
            }
        }
        sum / total
    }

    /// The change in depth from one ray to the next, rightwards and downwards.
    fn slope(&self, across: f32, down: f32) -> [f32; 2] {
        let span = 1.5 * self.block as f32;
        let rise = |[x, y]: [f32; 2]| (self.at(across + x, down + y) - self.at(across - x, down - y)) / (2.0 * span);
        [[span, 0.0], [0.0, span]].map(rise).map(|slope| if slope.is_finite() { slope } else { 0.0 })
    }
}
