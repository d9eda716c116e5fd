//! The mean of each channel over a cell, and the scatter of its pixels.
//!
//! A gradient is no noise, so the scatter is that about the plane `a + b·p` that fits best. With the sums of squares and
//! products about the means, `Svv`, `Spv` and `Spp`, its sum of squares is
//!
//! ```text
//! R = Svv − Spvᵀ Spp⁻¹ Spv,    with ν = n − 1 − rank Spp degrees of freedom
//! ```
//!
//! (Draper and Smith, _Applied Regression Analysis_, chapter 5). Elimination gives both, and passes over an axis along
//! which the pixels do not spread.

use nalgebra::Matrix3;

use crate::field::Vec3;

/// Positions whose variance along an axis is less than this, in squared cells, do not spread along it.
const LEAST_SPREAD: f64 = 1e-10;

#[derive(Clone, Copy, Default)]
struct ChannelSums {
    values: f64,
    squares: f64,
    /// Of each value times its position.
    moment: Vec3,
}

/// Positions are from some point of the cell, in units of its size.
#[derive(Clone)]
pub(in crate::measure) struct Sums {
    count: u32,
    positions: Vec3,
    products: Matrix3<f64>,
    channels: Vec<ChannelSums>,
}

#[derive(Clone, Copy)]
pub(in crate::measure) struct Mean {
    pub value: f64,
    /// Of one pixel: `R / ν`, or 0 with no degree of freedom.
    pub variance: f64,
}

#[derive(Default)]
pub(in crate::measure) struct Means {
    /// Empty if nothing was averaged.
    pub channels: Vec<Mean>,
    pub freedom: u32,
}

impl Sums {
    pub fn new(channels: usize) -> Self {
        let channels = vec![ChannelSums::default(); channels];
        Self { count: 0, positions: Vec3::zeros(), products: Matrix3::zeros(), channels }
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn add(&mut self, position: Vec3, values: &[f64]) {
        self.count += 1;
        self.positions += position;
        self.products += position * position.transpose();
        for (sums, &value) in self.channels.iter_mut().zip(values) {
            sums.values += value;
            sums.squares += value * value;
            sums.moment += position * value;
        }
    }

    /// Neighbours in a row: the first is at `(x, y)`, and each is `step` beyond the last. Each channel comes with the
    /// factor that its values take.
    pub fn add_run<'a>(
        &mut self,
        [x, y]: [f64; 2],
        step: f64,
        length: usize,
        channels: impl Iterator<Item = (&'a [f32], f64)>,
    ) {
        let count = length as f64;
        let middle = Vec3::new(x + step * (count - 1.0) / 2.0, y, 0.0);
        self.count += length as u32;
        self.positions += middle * count;
        self.products += middle * middle.transpose() * count;
        self.products[(0, 0)] += step * step * count * (count * count - 1.0) / 12.0;
        for (sums, (values, factor)) in self.channels.iter_mut().zip(channels) {
            let mut sum = 0.0;
            let mut squares = 0.0;
            // Σ (n − i) vᵢ, with no product.
            let mut running = 0.0;
            for &value in values {
                sum += f64::from(value);
                squares += f64::from(value) * f64::from(value);
                running += sum;
            }
            sums.values += factor * sum;
            sums.squares += factor * factor * squares;
            sums.moment += Vec3::new(x * sum + step * (count * sum - running), y * sum, 0.0) * factor;
        }
    }

    pub fn means(&self) -> Means {
        if self.count == 0 {
            return Means::default();
        }
        let count = f64::from(self.count);
        let mut spread = self.products - self.positions * self.positions.transpose() / count;
        // Each is a column of `Spp` as elimination reaches it.
        let mut pivots = Vec::new();
        for axis in 0..3 {
            let column: Vec3 = spread.column(axis).into();
            if column[axis] > LEAST_SPREAD * count {
                spread -= column * column.transpose() / column[axis];
                pivots.push((axis, column));
            }
        }
        let freedom = self.count.saturating_sub(1 + pivots.len() as u32);
        let mean = |sums: &ChannelSums| {
            let value = sums.values / count;
            let mut squares = sums.squares - value * sums.values;
            let mut moment = sums.moment - self.positions * value;
            for &(axis, column) in &pivots {
                let slope = moment[axis] / column[axis];
                squares -= slope * moment[axis];
                moment -= column * slope;
            }
            Mean { value, variance: if freedom > 0 { squares.max(0.0) / f64::from(freedom) } else { 0.0 } }
        };
        Means { channels: self.channels.iter().map(mean).collect(), freedom }
    }
}
