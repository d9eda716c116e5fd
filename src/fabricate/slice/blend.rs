//! One blend of powders for a whole layer, and whether it keeps the layer within tolerance.

use std::sync::Arc;

use super::Up;
use crate::base::error::{Error, Result};
use crate::field::{Aabb, Vec3};
use crate::part::{Basis, Part};
use crate::sample::point_sampler::{PointSampler, quasi_random_points};
use crate::sample::zones;

/// Points for each region in a layer.
const SAMPLES: usize = 4096;
/// A layer's points are shared between at most about this many tiles. They leave out empty space, so that thin walls
/// are not missed.
const TILES: usize = 128;
/// The fraction that a blend may have of a material that a region does not name.
const FOREIGN: f64 = 0.005;
/// The rounding of `f32` fractions.
const SLACK: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BlendFit {
    Empty,
    /// The mean is in every zone of the layer.
    Mean,
    /// The mean is not, but another blend is.
    Adjusted,
    Impossible,
    /// Somewhere the composition or a tolerance is undefined.
    Undefined,
}

pub(crate) struct Blend {
    pub fit: BlendFit,
    /// Of the materials, without voids.
    pub volume: f64,
    /// By weight, in the order of the materials.
    pub mean: Vec<f64>,
    /// A blend by weight that is in every zone.
    pub feed: Option<Vec<f64>>,
    /// The most that a nominal fraction differs from the mean, in the model's basis.
    pub deviation: f64,
}

pub(crate) struct Blender {
    part: Arc<Part>,
    sampler: PointSampler,
    up: Up,
    /// The total width of the zones in a region that has none.
    pub tolerance: f64,
    densities: Vec<f64>,
    /// A material with no density, for want of which all are taken to be equally dense.
    pub lacks_density: Option<String>,
}

/// What has been seen of one material in a layer.
#[derive(Clone)]
struct Tally {
    volume: f64,
    nominal: [f64; 2],
    /// What all zones have in common.
    allowed: [f64; 2],
}

impl Blender {
    pub fn new(part: Arc<Part>, up: Up, tolerance: f64) -> Result<Self> {
        let is_used = |material: &usize| part.regions.iter().any(|region| region.components.contains(material));
        let used: Vec<_> = (0..part.void()).filter(is_used).map(|material| &part.materials[material]).collect();
        let lacking = used.iter().find(|it| it.density.is_none() && used.len() > 1).map(|it| it.name.clone());
        if let (Some(name), Basis::Volume) = (&lacking, part.basis) {
            return Err(Error::new(format!("blends are by weight, but material {name} has no `density`")));
        }
        let densities =
            part.materials.iter().map(|it| it.density.filter(|_| lacking.is_none()).unwrap_or(1.0)).collect();
        let sampler = PointSampler::new(&part, part.size() / 1000.0, zones::functions);
        Ok(Self { part, sampler, up, tolerance, densities, lacks_density: lacking })
    }

    /// Between two heights in the machine's axes.
    pub fn between(&self, bottom: f64, top: f64) -> Blend {
        let part = &self.part;
        let unseen = Tally { volume: 0.0, nominal: [1.0, 0.0], allowed: [0.0, 1.0] };
        let mut tallies = vec![unseen; part.void()];
        let mut is_undefined = false;
        let mut nominal = vec![0.0; part.void() + 1];
        let mut limits = vec![[0.0; 2]; part.void() + 1];
        for (index, region) in part.regions.iter().enumerate().filter(|(_, region)| !region.bounds.is_empty()) {
            let mut cell = self.up.bounds_on_machine(&region.bounds);
            (cell.min.z, cell.max.z) = (cell.min.z.max(bottom), cell.max.z.min(top));
            let inner = cell.grown(-self.sampler.rounding_margin());
            if inner.is_empty() {
                continue;
            }
            let (points, measuring, share) = self.points(index, inner);
            let weight = share * cell.size().product() / measuring as f64;
            self.sampler.inside(&points, &mut |point, owner, values| {
                if owner != index {
                    return;
                }
                if !zones::read(region, values, &mut nominal, &mut limits) {
                    is_undefined = true;
                    return;
                }
                // A blend is of the solid alone.
                let solid = 1.0 - nominal[part.void()];
                let bulk = |material: usize| match part.basis {
                    Basis::Volume => 1.0,
                    Basis::Weight => 1.0 / self.densities[material],
                };
                let whole: f64 = (0..part.void()).map(|it| nominal[it] * bulk(it)).sum::<f64>() / solid;
                for (material, tally) in tallies.iter_mut().enumerate().filter(|_| solid > SLACK) {
                    let own = nominal[material];
                    let [low, high] = match region.mentions(material) {
                        false => [0.0, FOREIGN],
                        true if region.tolerances.is_empty() => {
                            [own - self.tolerance / 2.0, own + self.tolerance / 2.0]
                        }
                        true => limits[material],
                    };
                    tally.allowed = [tally.allowed[0].max(low / solid), tally.allowed[1].min(high / solid)];
                    tally.nominal = [tally.nominal[0].min(own / solid), tally.nominal[1].max(own / solid)];
                    tally.volume += if point < measuring { weight * own * bulk(material) / whole } else { 0.0 };
                }
            });
        }
        self.judge(&tallies, is_undefined)
    }

    /// Boxes of one size that cover what a region has of the cell.
    fn tiles(&self, region: usize, cell: Aabb) -> Vec<Aabb> {
        let narrowed = |outer: &PointSampler, tile: Aabb| {
            let in_model = Aabb::around([tile.min, tile.max].map(|corner| self.up.to_model(corner)));
            outer.within(&in_model).filter(|sampler| sampler.may_hold(region)).map(|sampler| (tile, sampler))
        };
        let mut tiles = Vec::from_iter(narrowed(&self.sampler, cell));
        for _ in 0..24 {
            let Some((first, _)) = tiles.first().filter(|_| tiles.len() <= TILES / 2) else { break };
            let axis = first.size().xy().imax();
            let halves = tiles.iter().flat_map(|(tile, sampler)| tile.halves(axis).map(|half| narrowed(sampler, half)));
            tiles = halves.flatten().collect();
        }
        tiles.into_iter().map(|(tile, _)| tile).collect()
    }

    /// Sample points for a region in a cell; how many of them, from the start, measure the volume; and the share of the
    /// cell that those cover.
    ///
    /// The measuring points come in mirrored pairs (antithetic sampling), so a linear gradient's mean is exact. The
    /// rest are on the cell's faces and edges, where the extremes tend to be.
    fn points(&self, region: usize, cell: Aabb) -> (Vec<Vec3>, usize, f64) {
        let tiles = self.tiles(region, cell);
        let mut places = quasi_random_points(Aabb { min: Vec3::zeros(), max: Vec3::repeat(1.0) });
        let mut points = Vec::new();
        for tile in &tiles {
            for offset in places.by_ref().take(SAMPLES / 2 / tiles.len()).map(|it| tile.size().component_mul(&it)) {
                points.extend([tile.min + offset, tile.max - offset]);
            }
        }
        let measuring = points.len();
        for index in 0..measuring {
            let mut point = points[index];
            let [up, across, side] = [index / 2 % 2, index / 4 % 4, index % 2];
            point.z = [cell.min.z, cell.max.z][up];
            if across < 2 {
                point[across] = [cell.min, cell.max][side][across];
            }
            points.push(point);
        }
        points.extend(cell.corners());
        let share = tiles.iter().map(|tile| tile.size().xy().product()).sum::<f64>() / cell.size().xy().product();
        (points.into_iter().map(|point| self.up.to_model(point)).collect(), measuring, share)
    }

    /// Takes the mean if it is in every zone. Otherwise, with [lᵢ, hᵢ] what all of a material's zones have in common, a
    /// blend exists if each lᵢ ≤ hᵢ and Σl ≤ 1 ≤ Σh. It is lᵢ + s (hᵢ − lᵢ), with s = (1 − Σl) / (Σh − Σl).
    fn judge(&self, tallies: &[Tally], is_undefined: bool) -> Blend {
        let normalised = |amounts: Vec<f64>| {
            let sum: f64 = amounts.iter().sum();
            amounts.into_iter().map(|amount| amount / sum).collect::<Vec<f64>>()
        };
        let weighed = |volumes: &[f64]| normalised(volumes.iter().zip(&self.densities).map(|(a, b)| a * b).collect());
        let volumes: Vec<f64> = tallies.iter().map(|tally| tally.volume).collect();
        let volume: f64 = volumes.iter().sum();
        if volume <= 0.0 {
            let fit = if is_undefined { BlendFit::Undefined } else { BlendFit::Empty };
            return Blend { fit, volume: 0.0, mean: Vec::new(), feed: None, deviation: 0.0 };
        }
        let mean = weighed(&volumes);
        let is_by_weight = self.part.basis == Basis::Weight;
        let in_basis = if is_by_weight { mean.clone() } else { normalised(volumes) };
        let pairs = || tallies.iter().zip(&in_basis);
        let deviation = pairs().map(|(it, mean)| (mean - it.nominal[0]).max(it.nominal[1] - mean)).fold(0.0, f64::max);
        let [least, most] = [0, 1].map(|end| tallies.iter().map(|tally| tally.allowed[end]).sum::<f64>());
        let (fit, feed) = if is_undefined {
            (BlendFit::Undefined, None)
        } else if pairs().all(|(it, mean)| (it.allowed[0] - SLACK..=it.allowed[1] + SLACK).contains(mean)) {
            (BlendFit::Mean, Some(mean.clone()))
        } else if tallies.iter().all(|it| it.allowed[0] <= it.allowed[1] + SLACK)
            && least <= 1.0 + SLACK
            && most >= 1.0 - SLACK
        {
            let share = ((1.0 - least) / (most - least).max(SLACK)).clamp(0.0, 1.0);
            let feed: Vec<f64> =
                tallies.iter().map(|it| it.allowed[0] + share * (it.allowed[1] - it.allowed[0])).collect();
            (BlendFit::Adjusted, Some(if is_by_weight { feed } else { weighed(&feed) }))
        } else {
            (BlendFit::Impossible, None)
        };
        Blend { fit, volume, mean, feed, deviation }
    }
}
