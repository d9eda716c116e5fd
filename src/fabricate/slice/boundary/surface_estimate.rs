//! A rough measure of a part's surface and thickness, from which to choose a resolution.

use crate::base::numbers::round_down;
use crate::fabricate::slice::Bodies;
use crate::fabricate::slice::bodies::EMPTY;
use crate::field::Vec3;
use crate::part::Part;
use crate::sample::point_sampler::{PointSampler, quasi_random_points};

const NEEDLES: usize = 65_536;

#[derive(Clone, Copy)]
pub(crate) struct SurfaceEstimate {
    pub area: f64,
    /// Twice the volume over the area: a wall's thickness, or a strut's radius.
    pub thickness: f64,
}

impl SurfaceEstimate {
    /// Buffon's needle in three dimensions. If n of N random needles of length l cross the surface in a box of volume
    /// V, its area is 2 V n / (N l).
    pub fn of(part: &Part) -> Self {
        let bodies = Bodies::whole(part);
        let mut length = part.size() / 200.0;
        let mut surface = Self { area: 0.0, thickness: f64::INFINITY };
        for _ in 0..4 {
            let cell = part.bounds.grown(length);
            let mut random = fastrand::Rng::with_seed(1);
            let needle = |start: Vec3| [start, start + Vec3::from_fn(|_, _| random.f64() - 0.5).normalize() * length];
            let points: Vec<Vec3> = quasi_random_points(cell).take(NEEDLES).flat_map(needle).collect();
            let mut is_solid = vec![false; points.len()];
            PointSampler::new(part, 100.0 * length, |region| region.fractions.clone())
                .inside(&points, &mut |index, region, fractions| {
                    is_solid[index] = bodies.label(region, fractions, &mut vec![]) != EMPTY
                });
            let each = cell.size().product() / NEEDLES as f64;
            let crossing = is_solid.chunks(2).filter(|ends| ends[0] != ends[1]).count() as f64;
            let volume = each * is_solid.iter().filter(|&&is_solid| is_solid).count() as f64 / 2.0;
            if crossing > 0.0 {
                let area = 2.0 * each * crossing / length;
                surface = Self { area, thickness: 2.0 * volume / area };
            }
            // A needle that passes right through a wall is not counted.
            if surface.thickness > 2.0 * length {
                break;
            }
            length /= 3.0;
        }
        surface
    }

    /// A round step of at most `coarsest` that shows the walls, unless the surface would then have too many cells.
    pub fn step(&self, coarsest: f64, most_cells: f64) -> f64 {
        let finest = (self.area / most_cells).sqrt().max(coarsest / 8.0);
        let step = round_down(coarsest.min(self.thickness / 3.0).max(finest));
        [1.0, 1.25, 1.5, 2.0].map(|factor| step * factor).into_iter().find(|&step| step >= finest).unwrap_or(2.5 * step)
    }
}
