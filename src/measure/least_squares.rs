//! Least squares with unknowns that cannot be negative, by the active-set method of Lawson and Hanson (1974).
//!
//! It minimises `|A x − b|²` for `x ≥ 0`, perhaps with the constraint `s · x = 1`. Each row of `A` and `b` is divided
//! by its standard error. Some unknowns are held at zero, and the rest, the *free* ones, solve
//!
//! ```text
//! | AᵀA  s | | x |   | Aᵀb |
//! | sᵀ   0 | | λ | = |  1  |
//! ```

use nalgebra::{DMatrix, DVector};

/// Keeps dependent columns from making the equations singular, so that their variance shows them.
const RIDGE: f64 = 1e-13;

pub(super) struct LeastSquares {
    /// `AᵀA`.
    normal: DMatrix<f64>,
    /// `Aᵀb`.
    right: DVector<f64>,
    /// `s`.
    sum: Option<Vec<f64>>,
}

impl LeastSquares {
    /// Each row is its coefficients, its target and its standard error.
    pub fn new<'a>(count: usize, rows: impl Iterator<Item = (&'a [f64], f64, f64)>, sum: Option<Vec<f64>>) -> Self {
        let mut normal = DMatrix::<f64>::zeros(count, count);
        let mut right = DVector::<f64>::zeros(count);
        for (row, target, error) in rows {
            for (i, a) in row.iter().map(|a| a / (error * error)).enumerate() {
                right[i] += a * target;
                row.iter().enumerate().for_each(|(j, b)| normal[(i, j)] += a * b);
            }
        }
        let ridge = RIDGE * normal.trace().max(1.0);
        (0..count).for_each(|i| normal[(i, i)] += ridge);
        Self { normal, right, sum }
    }

    /// The equations for the free unknowns, bordered by the constraint and its multiplier.
    fn equations(&self, free: &[bool]) -> (DMatrix<f64>, DVector<f64>) {
        let count = free.len();
        let is_free = |i: usize| if i < count { free[i] } else { self.sum.is_some() };
        let matrix = DMatrix::from_fn(count + 1, count + 1, |i, j| match (i.min(j), i.max(j)) {
            _ if !is_free(i) || !is_free(j) => f64::from(i == j),
            (_, last) if last < count => self.normal[(i, j)],
            (first, _) => self.sum.as_ref().and_then(|sum| sum.get(first)).copied().unwrap_or(0.0),
        });
        let right = |i: usize| if !is_free(i) { 0.0 } else { self.right.get(i).copied().unwrap_or(1.0) };
        (matrix, DVector::from_fn(count + 1, |i, _| right(i)))
    }

    /// Of the unknowns, in its first rows and columns, as if none were held at zero.
    pub fn covariance(&self) -> Option<DMatrix<f64>> {
        self.equations(&vec![true; self.right.len()]).0.lu().try_inverse()
    }

    /// `None` if the equations are singular, or the free set does not settle.
    pub fn solve(&self) -> Option<Vec<f64>> {
        let count = self.right.len();
        let sum = |i: usize| self.sum.as_ref().map_or(0.0, |sum| sum[i]);
        let start = self.sum.as_ref().map_or(1.0, |sum| 1.0 / sum.iter().sum::<f64>());
        let mut x = vec![start; count];
        let mut free = vec![true; count];
        for _ in 0..10 * count + 10 {
            let (matrix, right) = self.equations(&free);
            let solution =
                matrix.lu().solve(&right).filter(|solution| solution.iter().all(|value| value.is_finite()))?;
            // Go towards the solution only until an unknown reaches zero, and hold that one there.
            let blocks = (0..count).filter(|&i| solution[i] < 0.0).map(|i| (x[i] / (x[i] - solution[i]), i));
            if let Some((share, blocked)) = blocks.min_by(|a, b| a.0.total_cmp(&b.0)) {
                x.iter_mut()
                    .zip(solution.iter())
                    .for_each(|(x, solution)| *x = (*x + share * (solution - *x)).max(0.0));
                (x[blocked], free[blocked]) = (0.0, false);
                continue;
            }
            x.copy_from_slice(&solution.as_slice()[..count]);
            // Free the held unknown along which the misfit falls fastest. If it falls along none, this is the minimum.
            let descent = |i: usize| {
                self.right[i] - sum(i) * solution[count] - (0..count).map(|j| self.normal[(i, j)] * x[j]).sum::<f64>()
            };
            match (0..count).filter(|&i| !free[i]).map(|i| (descent(i), i)).max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((descent, held)) if descent > 1e-11 * self.normal.trace() => free[held] = true,
                _ => return Some(x),
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::LeastSquares;

    #[test]
    fn no_point_of_a_fine_grid_on_the_simplex_fits_better() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..200 {
            let mut number = || 100.0 * random.f64();
            let rows: Vec<([f64; 3], f64)> = (0..4).map(|_| ([number(), number(), number()], number())).collect();
            let misfit = |x: &[f64]| -> f64 {
                rows.iter().map(|(row, target)| (row[0] * x[0] + row[1] * x[1] + row[2] * x[2] - target).powi(2)).sum()
            };
            let problem = LeastSquares::new(3, rows.iter().map(|(row, b)| (&row[..], *b, 1.0)), Some(vec![1.0; 3]));
            let x = problem.solve().unwrap();
            assert!(x.iter().all(|&x| x >= 0.0) && (x.iter().sum::<f64>() - 1.0).abs() < 1e-9);
            for (a, b) in (0..=50).flat_map(|a| (0..=50 - a).map(move |b| (f64::from(a) / 50.0, f64::from(b) / 50.0))) {
                assert!(misfit(&x) <= misfit(&[a, b, 1.0 - a - b]) + 1e-6);
            }
        }
    }
}
