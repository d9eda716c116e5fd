//! What each component may be, given the others (Ameta and Witherell, 2019, figures 4 and 5).
//!
//! Let the materials sum to between `S₋` and `S₊`. If the other measured materials sum to `M`, and the zones of the
//! other unmeasured ones to between `U₋` and `U₊`, a material whose zone is `low…high` is acceptable in
//!
//! ```text
//! max(low, S₋ − M − U₊) … min(high, S₊ − M − U₋).
//! ```

use std::ops::Range;

use super::requirement::Requirement;
use super::{INCLUSIVE, NOISE, ROUNDING};

/// A requirement that is defined, with the values measured against it. Void is the last component.
#[derive(Clone, Copy)]
pub(super) struct Balance<'a> {
    pub requirement: &'a Requirement,
    pub measured: &'a [Option<f64>],
    /// The standard uncertainty of each value that was read; 0 or absent if it is not known.
    pub uncertainties: &'a [f64],
    /// The material whose value was not read, but is what the others leave.
    pub rest: Option<usize>,
}

impl Balance<'_> {
    pub fn void(&self) -> usize {
        self.measured.len() - 1
    }

    /// The sum of the measured materials.
    pub fn solid(&self) -> f64 {
        // An empty sum is −0, which would print with its sign. Adding 0 makes it +0.
        self.measured[..self.void()].iter().flatten().sum::<f64>() + 0.0
    }

    /// The materials that may be present and were not measured.
    pub fn unmeasured(&self) -> impl Iterator<Item = usize> {
        (0..self.void()).filter(|&material| {
            self.measured[material].is_none() && !self.requirement.components[material].is_foreign()
        })
    }

    /// The limits on the sum of the materials: those of `max_void`, or what a measured void leaves.
    pub fn solid_limits(&self) -> [f64; 2] {
        self.measured[self.void()].map_or([self.requirement.least_solid, 1.0], |void| [1.0 - void; 2])
    }

    /// The standard uncertainty of the sum of all that was measured.
    pub fn sum_uncertainty(&self) -> f64 {
        self.uncertainty_of_sum(0..self.measured.len())
    }

    /// A value that follows from others has the uncertainty of their sum.
    pub fn uncertainty_of(&self, component: usize) -> f64 {
        match self.measured[component] {
            Some(_) if self.rest == Some(component) => self.uncertainty_of_sum(0..self.void()),
            Some(_) => self.uncertainty_as_read(component),
            None => self.sum_uncertainty(),
        }
    }

    fn uncertainty_as_read(&self, component: usize) -> f64 {
        self.uncertainties.get(component).copied().unwrap_or(0.0)
    }

    /// `√Σ u²` over the values that were read, whose errors are taken as independent.
    fn uncertainty_of_sum(&self, components: Range<usize>) -> f64 {
        let read = components.filter(|&component| self.measured[component].is_some() && self.rest != Some(component));
        read.map(|component| self.uncertainty_as_read(component)).fold(0.0, f64::hypot)
    }

    /// How far the sum may exceed 1.
    pub fn noise(&self) -> f64 {
        ROUNDING.max(NOISE * self.sum_uncertainty() + INCLUSIVE)
    }

    /// How far rounding may put the sum under its lower limit. It must stay small against a tight `max_void`.
    pub fn rounding_of_shortfall(&self) -> f64 {
        let most_void = 1.0 - self.requirement.least_solid;
        if self.requirement.limits_void { ROUNDING.min(most_void / 10.0 + INCLUSIVE) } else { ROUNDING }
    }

    /// Whether every material that may be present was measured.
    pub fn has_every_material(&self) -> bool {
        self.unmeasured().next().is_none()
    }

    /// The measured sum, moved to a limit that it misses only by rounding or noise.
    pub fn settled_solid(&self) -> f64 {
        let solid = self.solid();
        let [least, most] = self.solid_limits();
        let nearest = solid.max(least).min(most);
        // With void measured too, the whole must sum to 1, and noise may take it either way.
        let shortfall = if self.measured[self.void()].is_some() { self.noise() } else { self.rounding_of_shortfall() };
        if (-shortfall..=self.noise()).contains(&(solid - nearest)) { nearest } else { solid }
    }

    /// The least and the most that the unmeasured materials, but for one, can sum to.
    fn unmeasured_limits(&self, except: usize) -> [f64; 2] {
        let limits =
            self.unmeasured().filter(|&other| other != except).map(|other| self.requirement.components[other].range());
        limits.fold([0.0; 2], |sum, limits| [sum[0] + limits[0], sum[1] + limits[1]])
    }

    /// `None` if nothing is left for the component.
    pub fn acceptable(&self, component: usize) -> Option<[f64; 2]> {
        let [low, high] = self.ends(component);
        range(low, high)
    }

    /// The ends of the acceptable range, which cross if nothing is left.
    pub fn ends(&self, component: usize) -> [f64; 2] {
        let spec = self.requirement.components[component];
        let [low, high] = spec.range();
        let [others_least, others_most] = self.unmeasured_limits(component);
        if spec.is_foreign() {
            return [0.0; 2];
        }
        if component == self.void() {
            let mut materials_only = self.measured.to_vec();
            materials_only[component] = None;
            let left = 1.0 - Balance { measured: &materials_only, ..*self }.settled_solid();
            return [
                low.max(left - others_most),
                high.min(1.0 - self.requirement.least_solid).min(left - others_least),
            ];
        }
        let [mut least, mut most] = self.solid_limits();
        if self.measured[self.void()].is_none() {
            let [void_low, void_high] = self.requirement.components[self.void()].range();
            (least, most) = (least.max(1.0 - void_high), most - void_low);
        }
        // Rounding excuses a measured sum, but takes no room from a material that is unmeasured.
        let [for_least, for_most] = match self.measured[component] {
            Some(own) => [self.solid() - own; 2],
            None => [self.solid().max(self.settled_solid()), self.solid().min(self.settled_solid())],
        };
        if least > most + INCLUSIVE {
            return [least, most];
        }
        [low.max(least - for_least - others_most), high.min(most - for_most - others_least)]
    }

    /// The void that the readings leave room for, whether or not it is acceptable.
    pub fn implied_void(&self) -> Option<[f64; 2]> {
        let [least, most] = self.unmeasured_limits(self.void());
        let left = 1.0 - self.settled_solid().min(self.solid());
        range((left - most).max(0.0), left - least)
    }
}

fn range(low: f64, high: f64) -> Option<[f64; 2]> {
    (low <= high + INCLUSIVE).then_some([low, high.max(low)])
}
