//! Which regions are at a point.
//!
//! A level of zero does not settle it. Where two faces coincide, as at a flush pocket or under an
//! overlap, the level is zero on a skin that bounds no volume. So a region counts only if it owns
//! some volume within [`Part::closeness`] of the point.

use std::sync::LazyLock;

use super::Part;
use crate::field::{Aabb, Tape, Vec3};

/// A region that meets a point, and the nearest point that is known to be in its closed shape.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RegionPoint {
    pub region: usize,
    pub point: Vec3,
}

const DIRECTION_COUNT: usize = 64;
const ENTRY_BISECTIONS: usize = 24;
const DESCENT_STEPS: usize = 60;
/// A level counts as inside only if it is below zero by this share of the greatest level on the sphere. Less may be
/// rounding.
const LEAST_DEPTH: f64 = 1e-4;

/// A Fibonacci sphere: point i of n is at the height 1 − (2i + 1) / n, turned by i times the golden angle π(3 − √5).
///
/// Taking every 23rd point spreads the first few over the sphere. The extra turn of 0.3 keeps them out of the
/// coordinate planes, where faces tend to lie.
static DIRECTIONS: LazyLock<[Vec3; DIRECTION_COUNT]> = LazyLock::new(|| {
    std::array::from_fn(|index| {
        let index = (index * 23 % DIRECTION_COUNT) as f64;
        let height = 1.0 - (2.0 * index + 1.0) / DIRECTION_COUNT as f64;
        let (sin, cos) = (0.3 + index * std::f64::consts::PI * (3.0 - 5_f64.sqrt())).sin_cos();
        (Vec3::new(cos, sin, 0.0) * (1.0 - height * height).sqrt()) + Vec3::z() * height
    })
});

impl Part {
    /// The regions that meet at a point, in order: none outside the part, several on a shared boundary.
    pub fn locate(&self, point: Vec3) -> Vec<RegionPoint> {
        let radius = 1.5 * self.closeness();
        let enclosure = self.levels.over(&Aabb::around([point]).grown(radius));
        let covering = (0..self.regions.len()).rfind(|&region| enclosure.output(region).hi < 0.0);
        let candidates: Vec<usize> =
            (covering.unwrap_or(0)..self.regions.len()).filter(|&region| enclosure.output(region).lo <= 0.0).collect();
        if candidates.is_empty() || (covering.is_some() && candidates.len() == 1) {
            return candidates.into_iter().map(|region| RegionPoint { region, point }).collect();
        }
        let around = Neighbourhood { levels: enclosure.shortened(candidates.iter().copied()), point, radius };
        let here = around.levels.at(point);
        let side = |(index, &region): (usize, &usize)| {
            let witness = around.owned_point(index)?;
            Some(RegionPoint { region, point: if here[index] <= 0.0 { point } else { around.entry(index, witness) } })
        };
        candidates.iter().enumerate().filter_map(side).collect()
    }

    /// The region that holds at a point: the last of those that meet there.
    pub fn owner(&self, point: Vec3) -> Option<usize> {
        self.locate(point).last().map(|side| side.region)
    }
}

/// A tiny sphere around a point, and the levels of the regions that may reach it.
struct Neighbourhood {
    levels: Tape,
    point: Vec3,
    radius: f64,
}

impl Neighbourhood {
    fn towards(&self, direction: Vec3) -> Vec3 {
        self.point + direction * self.radius
    }

    /// Bisects for where the segment from the point to `inside` enters the candidate's shape. A gradient may be
    /// infinitely steep at a face, so a point that rounding put outside is moved no further in than it must be.
    fn entry(&self, candidate: usize, mut inside: Vec3) -> Vec3 {
        let mut outside = self.point;
        for _ in 0..ENTRY_BISECTIONS {
            let middle = outside.lerp(&inside, 0.5);
            *(if self.levels.at(middle)[candidate] < 0.0 { &mut inside } else { &mut outside }) = middle;
        }
        inside
    }

    /// max(the candidate's level, −each later level) on the sphere, which is negative where the candidate owns the
    /// point.
    fn owned_level(&self, candidate: usize, direction: Vec3) -> f64 {
        let levels = self.levels.at(self.towards(direction));
        levels[candidate + 1..].iter().fold(levels[candidate], |level, later| level.max(-later))
    }

    /// A point of the sphere that the candidate owns, if one can be found.
    fn owned_point(&self, candidate: usize) -> Option<Vec3> {
        let mut best = Vec3::z();
        let mut least = f64::INFINITY;
        let mut most = 0_f64;
        for &direction in DIRECTIONS.iter() {
            let level = self.owned_level(candidate, direction);
            if level < 0.0 {
                return Some(self.towards(direction));
            }
            if level < least {
                (best, least) = (direction, level);
            }
            most = most.max(level);
        }
        // The tip of a sharp cone slips between the directions, so walk downhill from the best one.
        let mut stride = 0.25;
        let mut turns = DIRECTIONS.iter().cycle();
        for _ in 0..DESCENT_STEPS {
            let trials = turns.by_ref().take(8).map(|turn| (best + turn * stride).normalize());
            match trials.map(|trial| (trial, self.owned_level(candidate, trial))).find(|(_, level)| *level < least) {
                Some(better) => (best, least) = better,
                None => stride *= 0.6,
            }
            if least < -LEAST_DEPTH * most {
                return Some(self.towards(best));
            }
            if stride < LEAST_DEPTH {
                break;
            }
        }
        None
    }
}
