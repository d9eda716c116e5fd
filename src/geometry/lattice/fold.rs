//! Folds an axis by a triangle wave. It is a leaf because `mod` and `abs` would lose the interval at every fold.

use crate::field::{Aabb, Interval, Leaf, Vec3, lanes_of};

/// The distance from the first coordinate to the nearest multiple of `period`. If there are only `count` periods
/// from zero, it goes on falling beyond them.
pub(super) struct Fold {
    pub period: f64,
    pub count: Option<usize>,
}

impl Fold {
    fn limits(&self) -> (f64, f64) {
        self.count.map_or((f64::NEG_INFINITY, f64::INFINITY), |count| (0.0, count as f64 * self.period))
    }

    /// `|x − period ⌊x / period + ½⌋|`, which falls below zero past the limits.
    fn of(&self, x: f64) -> f64 {
        let (first, last) = self.limits();
        (x - self.period * (x / self.period + 0.5).floor()).abs().min(x - first).min(last - x)
    }
}

impl Leaf for Fold {
    fn at(&self, point: Vec3) -> f64 {
        self.of(point.x)
    }

    /// The range of the two ends, out to 0 if the box holds a whole multiple of the period, and to half the period if it
    /// holds a point midway between two.
    fn over(&self, cell: &Aabb) -> Interval {
        let (first, last) = self.limits();
        let (from, to) = (cell.min.x.max(first) / self.period, cell.max.x.min(last) / self.period);
        let meets = |phase: f64| (from - phase).ceil() <= to - phase;
        let ends = [self.of(cell.min.x), self.of(cell.max.x)];
        let lo = ends[0].min(ends[1]).min(if meets(0.0) { 0.0 } else { f64::INFINITY });
        let hi = if meets(0.5) { self.period / 2.0 } else { ends[0].max(ends[1]) };
        let rounding = 4.0 * f64::EPSILON * (cell.min.x.abs().max(cell.max.x.abs()) + self.period);
        Interval::new(lo - rounding, hi + rounding)
    }

    fn fill(&self, [x, ..]: [&[f32]; 3], values: &mut [f32]) {
        use wide::f32x8;
        let (first, last) = self.limits();
        let [first, last, period, rate] =
            [first, last, self.period, 1.0 / self.period].map(|it| f32x8::splat(it as f32));
        for (values, x) in values.chunks_mut(8).zip(x.chunks(8)) {
            let x = lanes_of(x);
            let folded = (x - period * (x * rate).round()).abs().fast_min(x - first).fast_min(last - x);
            values.copy_from_slice(&(folded | !x.is_finite()).as_array()[..values.len()]);
        }
    }

    fn step(&self) -> f64 {
        1e-3 * self.period
    }
}
