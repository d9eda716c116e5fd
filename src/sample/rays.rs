//! Where parallel rays first meet a region. A tile's rays advance together, so that the tape runs on batches, and
//! intervals skip the stretches that are empty for all of them.
//!
//! The steps are those of sphere tracing (Hart, 1996), scaled because a level is not always a true distance.

use std::ops::Range;

use super::shade::{self, Rgb};
use crate::field::{Aabb, Batch, PlaneGrid, Tape, Tile, Vec3};

/// When few rays are left, each looks several steps ahead to fill a batch of this size.
const FULL_BATCH: usize = 256;
const BISECTIONS: usize = 4;
/// The most steps across the whole region, however fine its features.
const MAX_STEPS: f64 = 20_000.0;
const GRADIENT: Range<usize> = 1..4;

pub(super) struct RayCaster {
    /// The level, its gradient, and the fractions.
    pub tape: Tape,
    pub palette: Vec<Rgb>,
    pub bounds: Aabb,
    /// The points that the rays pass at depth zero.
    pub grid: PlaneGrid,
    pub forward: Vec3,
    /// A normal n and an offset d. The points with n · p > d are cut away.
    pub cut: Option<(Vec3, f64)>,
    pub least_step: f64,
    /// How far a ray may safely step, as a multiple of the level where it is.
    pub step_scale: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub depth: f32,
    pub normal: [f32; 3],
    pub color: [u8; 4],
}

struct Ray {
    /// Its place in the tile.
    index: usize,
    origin: Vec3,
    /// The last depth that is known to be outside, and the next to try.
    clear: f64,
    next: f64,
    end: f64,
}

struct March<'a> {
    caster: &'a RayCaster,
    batch: &'a mut Batch,
    corners: Aabb,
    step: f64,
    active: Vec<Ray>,
    /// The rays that have met the surface, which lies between their `clear` and their `next`.
    stopped: Vec<Ray>,
}

impl RayCaster {
    /// Clips a ray to the bounds and the cutting plane. `None` if nothing is left.
    fn ray(&self, index: usize, origin: Vec3) -> Option<Ray> {
        let (mut start, mut end) = (f64::NEG_INFINITY, f64::INFINITY);
        let bounds = self.bounds.grown(self.least_step / 8.0);
        let sides = (0..3)
            .flat_map(|axis| [(Vec3::ith(axis, 1.0), bounds.max[axis]), (Vec3::ith(axis, -1.0), -bounds.min[axis])]);
        for (normal, offset) in sides.chain(self.cut) {
            let excess = normal.dot(&origin) - offset;
            let rate = normal.dot(&self.forward);
            match rate {
                ..0.0 => start = start.max(-excess / rate),
                0.0 if excess > 0.0 => return None,
                0.0 => {}
                _ => end = end.min(-excess / rate),
            }
        }
        (start < end && (end - start).is_finite()).then_some(Ray { index, origin, clear: start, next: start, end })
    }

    /// Row by row.
    pub fn cast(&self, tile: &Tile, batch: &mut Batch) -> Vec<Option<Hit>> {
        let places = tile.rows.clone().flat_map(|row| tile.columns.clone().map(move |column| (column, row)));
        let active: Vec<Ray> =
            places.zip(0..).filter_map(|((column, row), at)| self.ray(at, self.grid.point(column, row))).collect();
        let mut hits = vec![None; tile.rows.len() * tile.columns.len()];
        let Some(depths) =
            active.iter().map(|ray| ray.next..ray.end).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
        else {
            return hits;
        };
        let step = self.least_step.max(self.bounds.size().norm() / MAX_STEPS);
        let corners = Aabb::around(active.iter().map(|ray| ray.origin));
        let mut march = March { caster: self, batch, corners, step, active, stopped: Vec::new() };
        let level = self.tape.over(&march.swept(&depths)).shortened([0]);
        march.through(&level, depths);
        let Some(depths) =
            march.stopped.iter().map(|ray| ray.clear..ray.next).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
        else {
            return hits;
        };

        let enclosure = self.tape.over(&march.swept(&depths));
        let level = enclosure.shortened([0]);
        let rest = enclosure.shortened(GRADIENT.start..GRADIENT.end + self.palette.len());
        let March { batch, mut stopped, .. } = march;
        let points = |rays: &[Ray], depth: fn(&Ray) -> f64| {
            rays.iter().map(|ray| ray.origin + self.forward * depth(ray)).collect::<Vec<_>>()
        };
        let middle = |ray: &Ray| (ray.clear + ray.next) / 2.0;
        for _ in 0..BISECTIONS {
            batch.points(&level, &points(&stopped, middle), |range, values| {
                for (ray, &level) in stopped[range].iter_mut().zip(values.output(0)) {
                    *(if level < 0.0 { &mut ray.next } else { &mut ray.clear }) = middle(ray);
                }
            });
        }
        let facing = self.cut.map_or(-self.forward, |(normal, _)| normal);
        batch.points(&rest, &points(&stopped, |ray| ray.next), |range, values| {
            for (offset, ray) in stopped[range].iter().enumerate() {
                let gradient = Vec3::from_fn(|axis, _| values.output(axis)[offset].into()).normalize();
                // A ray that starts inside is on the cut face.
                let normal = if ray.clear < ray.next && gradient.x.is_finite() { gradient } else { facing };
                let shares =
                    self.palette.iter().zip(3..).map(|(&color, output)| (values.output(output)[offset], color));
                hits[ray.index] =
                    Some(Hit { depth: ray.next as f32, normal: normal.cast().into(), color: shade::mixed(shares) });
            }
        });
        hits
    }
}

impl March<'_> {
    fn swept(&self, depths: &Range<f64>) -> Aabb {
        let moved =
            |depth: f64| [self.corners.min, self.corners.max].map(|corner| corner + self.caster.forward * depth);
        Aabb::around([depths.start, depths.end].into_iter().flat_map(moved))
    }

    fn through(&mut self, level: &Tape, depths: Range<f64>) {
        if !self.active.iter().any(|ray| ray.next < depths.end) {
            return;
        }
        let enclosure = level.over(&self.swept(&depths));
        if enclosure.output(0).lo >= 0.0 {
            for ray in self.active.iter_mut().filter(|ray| ray.next < depths.end) {
                (ray.clear, ray.next) = (depths.end - 1e-3 * self.step, depths.end);
            }
            return self.active.retain(|ray| ray.next < ray.end);
        }
        let level = enclosure.shortened([0]);
        let middle = (depths.start + depths.end) / 2.0;
        if depths.end - depths.start > (24.0 * self.step).max(2.0 * self.corners.size().max()) {
            self.through(&level, depths.start..middle);
            self.through(&level, middle..depths.end);
        } else {
            self.step_to(&level, depths.end);
        }
    }

    fn step_to(&mut self, level: &Tape, far: f64) {
        let (mut moving, mut waiting): (Vec<Ray>, Vec<Ray>) = self.active.drain(..).partition(|ray| ray.next < far);
        let forward = self.caster.forward;
        let step = self.step;
        let mut points = Vec::new();
        let mut levels = Vec::new();
        while !moving.is_empty() {
            let ahead = (FULL_BATCH / moving.len()).clamp(1, 12);
            let depth = |ray: &Ray, sample: usize| (ray.next + step * sample as f64).min(far).min(ray.end);
            points.clear();
            levels.clear();
            points.extend(
                moving.iter().flat_map(|ray| (0..ahead).map(move |sample| ray.origin + forward * depth(ray, sample))),
            );
            self.batch.points(level, &points, |_, values| levels.extend_from_slice(values.output(0)));
            let mut seen = levels.chunks(ahead);
            moving.retain_mut(|ray| {
                let levels = seen.next().unwrap_or(&[0.0]);
                if let Some(sample) = levels.iter().position(|&level| level < 0.0) {
                    let clear = if sample > 0 { depth(ray, sample - 1) } else { ray.clear };
                    self.stopped.push(Ray { clear, next: depth(ray, sample), ..*ray });
                    return false;
                }
                ray.clear = depth(ray, ahead - 1);
                // The shortened tape is valid only up to `far`, so its level cannot justify a step beyond that.
                let safe_step = (self.caster.step_scale * f64::from(levels[ahead - 1])).min(far - ray.clear);
                ray.next = (ray.clear + safe_step.max(step)).min(ray.end);
                let is_active = ray.clear < ray.end && ray.next > ray.clear;
                if is_active && ray.next >= far {
                    waiting.push(Ray { ..*ray });
                }
                is_active && ray.next < far
            });
        }
        self.active = waiting;
    }
}
