//! Where layers begin and end.
//!
//! A layer of thickness t leaves a cusp of t·|n_z| on a surface with normal n (Dolenc and Mäkelä, 1994).
//! Adaptive layers bound that on the outer surface and between regions, and bound the change of composition.

use rayon::prelude::*;
use serde::Serialize;

use super::boundary::{BoundaryInput, BoundarySlab, SamplingGrid, SurfaceEstimate};
use super::{Bodies, Up};
use crate::base::error::{Error, Result};
use crate::field::Vec3;
use crate::part::Part;
use crate::sample::point_sampler::{PointSampler, quasi_random_points};

const MAX_LAYERS: f64 = 1_000_000.0;
const MAX_STATIONS: f64 = 8192.0;
/// Upright lines along which the composition is followed, shared between the regions.
const COLUMNS: usize = 1024;
/// A face is level if its normal is nearer to upright than this cosine.
const LEVEL: f64 = 0.999_999;

#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Adaptive {
    #[serde(rename = "min_layer_height")]
    pub least: f64,
    pub cusp: f64,
    #[serde(rename = "max_change")]
    pub change: f64,
}

pub(crate) struct Heights {
    /// The height of the build plate in the machine's axes.
    pub plate: f64,
    /// Above the plate: the bottom of each layer, and the top of the last.
    faces: Vec<f64>,
    /// How many adaptive layers break a bound although they are as thin as is allowed.
    pub too_thick: usize,
}

impl Heights {
    pub fn new(part: &Part, up: Up, thickness: f64, adaptive: Option<Adaptive>) -> Result<Self> {
        let bounds = up.bounds_on_machine(&part.bounds);
        let plate = bounds.min.z;
        let height = bounds.size().z;
        let least = adaptive.map_or(thickness, |adaptive| adaptive.least);
        if height / least > MAX_LAYERS {
            return Err(Error::too_large(format!("the layers are too thin: the limit is {MAX_LAYERS} of them")));
        } else if least > thickness {
            return Err(Error::new("the least layer height is more than the greatest"));
        }
        let Some(adaptive) = adaptive else {
            let count = (height / thickness - 1e-6).ceil().max(1.0) as usize;
            return Ok(Self { plate, faces: (0..=count).map(|face| face as f64 * thickness).collect(), too_thick: 0 });
        };
        let mut profile = HeightProfile::new(plate, height, least);
        profile.measure_surfaces(part, up)?;
        profile.measure_composition(part, up);

        let mut faces = vec![0.0];
        let mut too_thick = 0;
        let mut bottom = 0.0;
        let slack = 1e-3 * least;
        while bottom < height - slack {
            let allowed = profile.allowed(bottom, thickness, adaptive);
            let mut top = bottom + allowed.max(least);
            // End on a level face, or leave room for a whole layer under it.
            let next = profile.levels.partition_point(|&level| level < bottom + least - slack);
            match profile.levels.get(next) {
                Some(&level) if level <= top + slack => top = level,
                Some(&level) if level < top + least && level - bottom >= 2.0 * least => top = (bottom + level) / 2.0,
                _ => {}
            }
            too_thick += usize::from(allowed < least - slack);
            faces.push(top);
            bottom = top;
        }
        Ok(Self { plate, faces, too_thick })
    }

    pub fn count(&self) -> usize {
        self.faces.len() - 1
    }

    /// The bottom and the top, above the plate.
    pub fn of(&self, layer: usize) -> [f64; 2] {
        [self.faces[layer], self.faces[layer + 1]]
    }

    /// The middle of the layer that holds a height. Both are in the machine's axes.
    pub fn middle_at(&self, height: f64) -> f64 {
        let layer = self.faces.partition_point(|&face| face <= height - self.plate).clamp(1, self.count()) - 1;
        self.plate + (self.faces[layer] + self.faces[layer + 1]) / 2.0
    }

    pub fn thinnest_and_thickest(&self) -> [f64; 2] {
        let thicknesses = self.faces.windows(2).map(|faces| faces[1] - faces[0]);
        thicknesses.fold([f64::INFINITY, 0.0], |[least, most], it| [least.min(it), most.max(it)])
    }
}

/// What the part demands in each of many thin slices, from the plate up.
struct HeightProfile {
    plate: f64,
    height: f64,
    spacing: f64,
    /// The greatest |n_z| of a surface that is not level.
    slopes: Vec<f64>,
    /// The most that a fraction changes.
    changes: Vec<f64>,
    /// The heights of level faces and of the top, in order.
    levels: Vec<f64>,
}

impl HeightProfile {
    fn new(plate: f64, height: f64, least: f64) -> Self {
        let count = (2.0 * height / least).ceil().clamp(1.0, MAX_STATIONS) as usize;
        let slopes = vec![0.0; count];
        let changes = vec![0.0; count];
        Self { plate, height, spacing: height / count as f64, slopes, changes, levels: Vec::new() }
    }

    fn slice_at(&self, height: f64) -> usize {
        ((height / self.spacing) as usize).min(self.slopes.len() - 1)
    }

    fn measure_surfaces(&mut self, part: &Part, up: Up) -> Result<()> {
        let step = SurfaceEstimate::of(part).step(part.size() / 150.0, 400_000.0);
        let bodies = Bodies::banded(part, 1)?;
        let sampler = PointSampler::new(part, step, |it| it.fractions.clone());
        let mut slab = BoundarySlab::new(SamplingGrid::new(part, up, step, f64::INFINITY)?);
        let mut levels = Vec::new();
        while slab.advance(BoundaryInput { part, bodies: &bodies, sampler: &sampler })? {
            for crossing in &slab.crossings {
                let Some(slope) = crossing.normal.map(|normal| normal.z.abs()) else { continue };
                let height = slab.grid.on_machine(crossing.at).z - self.plate;
                if slope > LEVEL {
                    levels.push(height);
                    continue;
                }
                // A crossing stands for the surface within a step of it, which spans step × √(1 − n_z²) in height
                // either way.
                let reach = step * (1.0 - slope * slope).sqrt();
                let slices = self.slice_at(height - reach)..=self.slice_at(height + reach);
                self.slopes[slices].iter_mut().for_each(|steepest| *steepest = steepest.max(slope));
            }
        }
        levels.sort_unstable_by(f64::total_cmp);
        // A face has many crossings at one height, and the top of a dome has not.
        let faces = levels.chunk_by(|a, b| b - a < 1e-3 * step).filter(|face| face.len() >= 4);
        self.levels = faces.map(|face| face[face.len() / 2]).filter(|&it| it < self.height - 0.01 * step).collect();
        self.levels.push(self.height);
        Ok(())
    }

    fn measure_composition(&mut self, part: &Part, up: Up) {
        let sampler = PointSampler::new(part, self.spacing, |region| region.fractions.clone());
        for (index, region) in part.regions.iter().enumerate() {
            if region.bounds.is_empty() || region.fractions.iter().all(|&it| part.graph.as_constant(it).is_some()) {
                continue;
            }
            let bounds = up.bounds_on_machine(&region.bounds).grown(-sampler.rounding_margin());
            let [first, last] = [bounds.min.z, bounds.max.z].map(|z| self.slice_at(z - self.plate));
            let heights: Vec<f64> = (first..=last + 1).map(|face| self.plate + face as f64 * self.spacing).collect();
            let count = region.fractions.len();
            let follow = |foot: &Vec3| {
                let points: Vec<Vec3> = heights.iter().map(|&z| up.to_model(Vec3::new(foot.x, foot.y, z))).collect();
                let mut values = vec![f32::NAN; points.len() * count];
                sampler.inside(&points, &mut |point, owner, fractions| {
                    if owner == index {
                        values[point * count..][..count].copy_from_slice(fractions);
                    }
                });
                let change = |slice: usize| {
                    let differences = (slice * count..(slice + 1) * count).map(|at| values[at + count] - values[at]);
                    differences.map(f32::abs).fold(f32::NAN, f32::max)
                };
                // A slice that the line leaves the region in is taken to be like its neighbours.
                let top = points.len() - 2;
                let known = |slice: usize| match change(slice) {
                    own if own.is_nan() => change(slice.saturating_sub(1)).max(change(top.min(slice + 1))),
                    own => own,
                };
                (0..=top).map(known).collect::<Vec<f32>>()
            };
            let feet: Vec<Vec3> = quasi_random_points(bounds)
                .take((COLUMNS / part.regions.len()).max(64))
                .chain(bounds.corners())
                .collect();
            for column in feet.par_iter().map(follow).collect::<Vec<_>>() {
                self.changes[first..].iter_mut().zip(column).for_each(|(most, it)| *most = most.max(it.into()));
            }
        }
    }

    /// The greatest thickness t, up to `most`, of a layer that starts at `bottom`: t·|n_z| ≤ `cusp` in every slice that
    /// it crosses, and the changes of fraction through them sum to at most `change`.
    fn allowed(&self, bottom: f64, mut most: f64, Adaptive { cusp, change, .. }: Adaptive) -> f64 {
        let mut left = change;
        for slice in self.slice_at(bottom + 1e-3 * self.spacing)..self.slopes.len() {
            let [from, to] = [slice, slice + 1].map(|face| (face as f64 * self.spacing - bottom).max(0.0));
            if from >= most {
                break;
            }
            let rate = self.changes[slice] / self.spacing;
            most = most.min((cusp / self.slopes[slice]).max(from)).min(from + left / rate);
            left -= rate * (to - from);
        }
        most
    }
}
