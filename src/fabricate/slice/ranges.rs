//! How far each region's composition ranges, which is what its bands must span.

use crate::base::numbers::round_down;
use crate::field::Aabb;
use crate::part::Part;
use crate::sample::point_sampler::{PointSampler, quasi_random_points};

/// The least, the greatest and the mean of each of a region's fractions, found by sampling.
pub(super) struct FractionRanges {
    least: Vec<f64>,
    most: Vec<f64>,
    pub mean: Vec<f64>,
}

impl FractionRanges {
    pub fn of_regions(part: &Part) -> Vec<Self> {
        let sampler = PointSampler::new(part, part.size() / 1000.0, |region| region.fractions.clone());
        (0..part.regions.len()).map(|region| Self::of(part, &sampler, region)).collect()
    }

    /// Whether the fraction in this place was seen to change.
    pub fn varies(&self, place: usize) -> bool {
        self.most[place] - self.least[place] > 1e-5
    }

    fn of(part: &Part, sampler: &PointSampler, index: usize) -> Self {
        let region = &part.regions[index];
        let constants: Option<Vec<f64>> = region.fractions.iter().map(|&node| part.graph.as_constant(node)).collect();
        if let Some(mean) = constants {
            return Self { least: mean.clone(), most: mean.clone(), mean };
        }
        let count = region.components.len();
        let (mut least, mut most) = (vec![(1.0, region.bounds.centre()); count], vec![0.0_f64; count]);
        let mut search = |cell: Aabb, samples: usize| {
            let points: Vec<_> = quasi_random_points(cell).take(if cell.is_empty() { 0 } else { samples }).collect();
            let mut sums = vec![0.0; count];
            sampler.inside(&points, &mut |point, owner, fractions| {
                if owner == index && !fractions.iter().any(|fraction| fraction.is_nan()) {
                    for (place, fraction) in fractions.iter().map(|&fraction| f64::from(fraction)).enumerate() {
                        if fraction < least[place].0 {
                            least[place] = (fraction, points[point]);
                        }
                        most[place] = most[place].max(fraction);
                        sums[place] += fraction;
                    }
                }
            });
            (sums, least.iter().map(|(_, at)| *at).collect::<Vec<_>>())
        };
        let (sums, mut lowest) = search(region.bounds, (32_768 / part.regions.len()).max(2048));
        // A gradient's ends are often on a face or at a point, which even sampling misses. So search ever smaller boxes
        // around each least value.
        for round in 1..=6 {
            let reach = region.bounds.size() / 3_f64.powi(round);
            for place in 0..count.min(16) {
                let around = Aabb { min: lowest[place] - reach, max: lowest[place] + reach };
                lowest = search(around.intersection(&region.bounds), 256).1;
            }
        }
        let total: f64 = sums.iter().sum();
        if total == 0.0 {
            return Self { least: vec![0.0; count], most: vec![1.0; count], mean: vec![1.0 / count as f64; count] };
        }
        Self { least: least.iter().map(|it| it.0).collect(), most, mean: sums.iter().map(|sum| sum / total).collect() }
    }

    /// The least of each fraction, as a round number, and the places of those that vary.
    pub fn floors(&self) -> (Vec<f64>, Vec<usize>) {
        let width = |place: usize| self.most[place] - self.least[place];
        let places = 0..self.mean.len();
        let widest = places.clone().map(width).fold(0.0, f64::max);
        if widest < 1e-5 {
            // What looks pure may have an inclusion that the search missed.
            let is_pure = self.mean.iter().any(|&fraction| fraction > 1.0 - 1e-6);
            return (vec![0.0; places.len()], places.filter(|_| is_pure).collect());
        }
        let is_varying = |place: &usize| width(*place) > 1e-6;
        let quantum = round_down(widest / 40.0);
        let floor = |place: usize| match is_varying(&place) {
            true => (self.least[place] / quantum + 0.1).floor() * quantum,
            false => self.mean[place],
        };
        (places.clone().map(floor).collect(), places.filter(is_varying).collect())
    }
}
