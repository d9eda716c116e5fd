//! The nearest point of what a region holds once overlaps are taken away.
//!
//! A shape's function is no true distance after a Boolean operation, and is zero on skins that bound
//! no volume. So it only guides the search, and a point counts only if the region is really there.

use crate::field::{Aabb, Tape, Vec3};
use crate::part::Part;

/// The search for a nearer point of the region divides the reach into this many cells.
const CELLS: f64 = 16.0;
/// The search for a sheet that a condition makes divides it into this many.
const SHEET_CELLS: f64 = 128.0;
/// A cell is *open* if interval arithmetic cannot rule the region out of it. A few surfaces cross fewer cells than
/// this, so more mean that intervals tell nothing about the shape.
const MOST_OPEN_CELLS: usize = 10_000;
/// The greatest ratio to the true distance at which a walk over the surface may stop.
const WALK_ERROR: f64 = 1.002;
/// `π (3 − √5)`. Turning by it again and again spreads directions evenly and repeats none.
const GOLDEN_ANGLE: f64 = 2.399_963;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// Follows the function downhill or looks along the axes, and may miss the region.
    Quick,
    /// Also subdivides all the space within reach.
    Thorough,
}

#[derive(Clone, Copy)]
pub(super) struct NearPoint {
    pub point: Vec3,
    /// Whether the region is known to be within reach.
    pub is_sure: bool,
}

/// The space that a region keeps once overlaps are taken away.
pub(super) struct OwnedSpace<'a> {
    part: &'a Part,
    region: usize,
    level: Tape,
    has_switches: bool,
}

impl<'a> OwnedSpace<'a> {
    pub fn new(part: &'a Part, region: usize) -> Self {
        let level = part.graph.tape(&[part.regions[region].owned]);
        Self { part, region, has_switches: level.has_switches(), level }
    }

    pub fn holds(&self, point: Vec3) -> bool {
        self.part.locate(point).iter().any(|side| side.region == self.region)
    }

    fn level(&self, point: Vec3) -> f64 {
        self.level.at(point)[0]
    }

    /// The gradient, by central differences: `(f(p + h) − f(p − h)) / 2h` along each axis.
    fn slope(&self, point: Vec3, reach: f64) -> Vec3 {
        let step = 1e-4 * reach;
        let rise = |shift: Vec3| self.level(point + shift) - self.level(point - shift);
        Vec3::from_fn(|axis, _| rise(Vec3::ith(axis, step)) / (2.0 * step))
    }

    fn may_enter(&self, cell: &Aabb) -> bool {
        self.level.over(cell).output(0).lo <= 0.0
    }

    /// False if the two are known not to touch in the box.
    pub fn may_meet(&self, other: &Self, within: &Aabb) -> bool {
        let mut pending = vec![*within];
        let smallest = within.size().max() / (8.0 * CELLS);
        for _ in 0..10 * MOST_OPEN_CELLS {
            let Some(cell) = pending.pop() else { return false };
            if self.may_enter(&cell) && other.may_enter(&cell) {
                if cell.size().max() <= smallest {
                    break;
                }
                pending.extend(cell.halves(cell.size().imax()));
            }
        }
        true
    }

    /// `None` if the region is not within reach of a point outside it.
    pub fn nearest(&self, from: Vec3, reach: f64, effort: Effort) -> Option<NearPoint> {
        let closeness = self.part.closeness();
        let cell_size = reach / CELLS;
        let radius = reach + 4.0 * cell_size;
        let bounds = self.part.regions[self.region].bounds.grown(closeness);
        let around = Aabb::around([from]).grown(radius).intersection(&bounds);
        if around.is_empty() || !self.may_enter(&around) {
            return None;
        }
        let distance = |point: Vec3| (point - from).norm();
        let nearer = |a: &Vec3, b: &Vec3| distance(*a).total_cmp(&distance(*b));
        let projected = self.projected(from, from, reach);
        let guess =
            projected.map(|point| if self.level(point) < -closeness { self.walked(from, point) } else { point });
        let (start, open) = match effort {
            Effort::Quick => {
                let mut around = (0..6).map(|way| from + Vec3::ith(way / 2, [2.0, -2.0][way % 2] * reach));
                (around.find(|&point| guess.is_none() && self.level(point) < 0.0), Vec::new())
            }
            Effort::Thorough => {
                let to_beat = guess.map_or(f64::INFINITY, |guess| distance(guess) - closeness);
                let (inside_centre, open) = self.search(from, around, to_beat.min(reach + 2.0 * cell_size), cell_size);
                // A sheet that is thinner than a cell has no cell's centre in it.
                let tried = open.iter().step_by(open.len() / MOST_OPEN_CELLS + 1);
                let mut starts: Vec<Vec3> = tried
                    .filter_map(|cell| self.step_inside(nearest_in(cell, from), reach))
                    .chain(inside_centre)
                    .collect();
                starts.retain(|&start| distance(start) < to_beat.min(radius));
                starts.sort_by(nearer);
                (starts.into_iter().find(|&start| self.holds(start)), open)
            }
        };
        // Most steps of a walk miss a thin sheet, so it stops early, but near enough to project from.
        let walked = start.map(|start| self.walked(from, start));
        let refined = walked.and_then(|walked| self.projected(from, walked.lerp(&from, 0.01), reach));
        let best = [guess, walked, refined].into_iter().flatten().min_by(nearer);
        match best {
            Some(point) if distance(point) <= reach + closeness => Some(NearPoint { point, is_sure: true }),
            Some(point) if best != projected && distance(point) <= reach * WALK_ERROR => {
                Some(NearPoint { point, is_sure: false })
            }
            _ => self.unsearched_point(from, reach, &open).map(|point| NearPoint { point, is_sure: false }),
        }
    }

    /// A cell within reach that was not searched well: one of too many, one with no slope to follow, or one that
    /// may hide a sheet.
    fn unsearched_point(&self, from: Vec3, reach: f64, open: &[Aabb]) -> Option<Vec3> {
        let mut within_reach = open.iter().filter(|cell| (nearest_in(cell, from) - from).norm() <= reach);
        let mut centres = within_reach.clone().map(Aabb::centre);
        let are_too_many = centres.clone().count() > MOST_OPEN_CELLS;
        let is_flat = |at: Vec3| self.level(at) > self.part.closeness() && self.slope(at, reach) == Vec3::zeros();
        let unsearched = centres.find(|&centre| are_too_many || is_flat(centre));
        unsearched.or_else(|| within_reach.find_map(|cell| self.possible_sheet(cell, from, reach)))
    }

    /// Where a condition or a rounding switches, the region may be there in a sheet that no slope leads to: beside
    /// another surface, the slope is that surface's. Only intervals can rule that out.
    fn possible_sheet(&self, cell: &Aabb, from: Vec3, reach: f64) -> Option<Vec3> {
        let mut pending = Vec::from_iter(self.has_switches.then_some(*cell));
        while let Some(cell) = pending.pop() {
            let nearest = nearest_in(&cell, from);
            let enclosure = self.level.over(&cell);
            if (nearest - from).norm() > reach
                || enclosure.output(0).lo > 0.0
                || !enclosure.shortened([0]).has_switches()
            {
                continue;
            }
            if cell.size().max() <= reach / SHEET_CELLS {
                return Some(nearest);
            }
            pending.extend(cell.halves(cell.size().imax()));
        }
        None
    }

    /// A point just inside the region, by Newton's method: `p ← p − f ∇f / |∇f|²`, and a little farther.
    /// Where the function only touches zero there is no such point, and the level stops falling.
    fn step_inside(&self, mut point: Vec3, reach: f64) -> Option<Vec3> {
        let mut before = f64::INFINITY;
        for _ in 0..8 {
            let level = Some(self.level(point)).filter(|&level| level < before)?;
            if level < 0.0 {
                return Some(point);
            }
            let slope = self.slope(point, reach);
            point -= slope.try_normalize(0.0)? * (level / slope.norm() + self.part.closeness());
            if !point.sum().is_finite() {
                break;
            }
            before = level;
        }
        None
    }

    /// Projects onto the planes that touch the function wherever it is found positive (Kelley, 1960),
    /// beginning at `first`. That is exact in a step for each face that meets at the nearest point.
    fn projected(&self, from: Vec3, first: Vec3, reach: f64) -> Option<Vec3> {
        let slack = 0.1 * self.part.closeness();
        let mut point = first;
        let mut planes = Vec::new();
        for _ in 0..16 {
            let level = self.level(point);
            let slope = self.slope(point, reach);
            if level <= slack * slope.norm() {
                return self.holds(point).then_some(point);
            }
            let normal = slope.try_normalize(0.0).filter(|normal| normal.sum().is_finite())?;
            planes.push((normal, normal.dot(&point) - level / slope.norm()));
            point = behind_planes(from, &planes, 0.1 * slack);
        }
        None
    }

    /// The nearest centre of a cell that is in the region and within the bound, and the smallest cells
    /// that come nearer still, in which the region could not be ruled out.
    fn search(&self, from: Vec3, around: Aabb, mut bound: f64, cell_size: f64) -> (Option<Vec3>, Vec<Aabb>) {
        let gap = |cell: &Aabb| (nearest_in(cell, from) - from).norm();
        let mut pending = vec![around];
        let mut inside_centre = None;
        let mut open = Vec::new();
        while let Some(cell) = pending.pop() {
            if gap(&cell) >= bound || !self.may_enter(&cell) {
                continue;
            }
            let centre = cell.centre();
            if (centre - from).norm() < bound && self.level(centre) < 0.0 {
                (inside_centre, bound) = (Some(centre), (centre - from).norm());
            }
            if cell.size().max() > cell_size {
                let [low, high] = cell.halves(cell.size().imax());
                pending.extend(if gap(&low) < gap(&high) { [high, low] } else { [low, high] });
            } else {
                open.push(cell);
            }
        }
        open.retain(|cell| gap(cell) < bound);
        (inside_centre, open)
    }

    /// From a point of the region, walks over its surface for as long as that comes nearer.
    ///
    /// A pattern search: it tries slightly shorter rays on a cone about the best one, bisects the first that ends in
    /// the region, and narrows the cone when none does.
    fn walked(&self, from: Vec3, start: Vec3) -> Vec3 {
        let entry = |mut inside: Vec3| {
            let mut outside = from;
            for _ in 0..44 {
                let middle = outside.lerp(&inside, 0.5);
                *(if self.level(middle) < 0.0 { &mut inside } else { &mut outside }) = middle;
            }
            inside
        };
        let mut best = entry(start);
        let mut stride = 0.5;
        let mut angle = 0_f64;
        for _ in 0..300 {
            let ray = best - from;
            let Some(across) = ray.cross(&Vec3::ith(ray.iamin(), 1.0)).try_normalize(0.0) else { break };
            let length = ray.norm();
            let along = ray.normalize();
            let mut trials = (0..24).map(|_| {
                angle += GOLDEN_ANGLE;
                let turn = across * angle.cos() + along.cross(&across) * angle.sin();
                from + (along + turn * stride).normalize() * length * (1.0 - 0.01 * stride * stride)
            });
            match trials.find(|&trial| self.level(trial) < 0.0) {
                Some(trial) => best = entry(trial),
                None if stride < 1e-6 => break,
                None => stride /= 2.0,
            }
        }
        best
    }
}

fn nearest_in(cell: &Aabb, from: Vec3) -> Vec3 {
    from.sup(&cell.min).inf(&cell.max)
}

/// The nearest point with `normal · point <= offset` for every plane, by Hildreth's method (1957).
///
/// The point is `from − Σ λᵢ nᵢ`. Each `λᵢ` in turn is set to the least value, not below 0, that satisfies its plane.
fn behind_planes(from: Vec3, planes: &[(Vec3, f64)], slack: f64) -> Vec3 {
    let mut point = from;
    let mut multipliers = vec![0.0; planes.len()];
    for _ in 0..200 {
        let mut greatest = 0_f64;
        for ((normal, offset), multiplier) in planes.iter().zip(&mut multipliers) {
            let change = (normal.dot(&point) - offset).max(-*multiplier);
            *multiplier += change;
            point -= normal * change;
            greatest = greatest.max(change.abs());
        }
        if greatest <= slack {
            break;
        }
    }
    point
}
