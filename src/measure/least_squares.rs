//! Least squares with unknowns that cannot be negative, by the active-set method of Lawson and Hanson (1974).
//!
//! It minimises `|A x − b|²` for `x ≥ 0`. Each row of `A` and `b` is divided by its standard error. Some unknowns are
//! held at zero, and the rest, the *free* ones, solve the normal equations `AᵀA x = Aᵀb`.

use nalgebra::{DMatrix, DVector};

/// Keeps dependent columns from making the equations singular, so that their variance shows them.
const RIDGE: f64 = 1e-13;

pub(super) struct LeastSquares {
    /// `AᵀA`.
    normal: DMatrix<f64>,
    /// `Aᵀb`.
    right: DVector<f64>,
}

impl LeastSquares {
    /// Each row is its coefficients, its target and its standard error.
    pub fn new<'a>(count: usize, rows: impl Iterator<Item = (&'a [f64], f64, f64)>) -> Self {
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
        Self { normal, right }
    }

    /// Of the unknowns, as if none were held at zero.
    pub fn covariance(&self) -> Option<DMatrix<f64>> {
        Some(self.normal.clone().cholesky()?.inverse())
    }

    /// The minimum over the free unknowns, whatever their signs.
    fn solve_for(&self, free: &[bool]) -> Option<DVector<f64>> {
        let count = free.len();
        let entry = |i: usize, j: usize| if free[i] && free[j] { self.normal[(i, j)] } else { f64::from(i == j) };
        let mut solution = DVector::from_fn(count, |i, _| if free[i] { self.right[i] } else { 0.0 });
        DMatrix::from_fn(count, count, entry).cholesky()?.solve_mut(&mut solution);
        solution.iter().all(|value| value.is_finite()).then_some(solution)
    }

    /// `None` if the equations are singular, or the free set does not settle.
    pub fn solve(&self) -> Option<Vec<f64>> {
        let count = self.right.len();
        let mut x = vec![1.0; count];
        let mut free = vec![true; count];
        for _ in 0..10 * count + 10 {
            let solution = self.solve_for(&free)?;
            // Go towards the solution only until an unknown reaches zero, and hold that one there.
            let blocks = (0..count).filter(|&i| solution[i] < 0.0).map(|i| (x[i] / (x[i] - solution[i]), i));
            if let Some((share, blocked)) = blocks.min_by(|a, b| a.0.total_cmp(&b.0)) {
                x.iter_mut()
                    .zip(solution.iter())
                    .for_each(|(x, solution)| *x = (*x + share * (solution - *x)).max(0.0));
                (x[blocked], free[blocked]) = (0.0, false);
                continue;
            }
            x.copy_from_slice(solution.as_slice());
            // Free the held unknown along which the misfit falls fastest. If it falls along none, this is the minimum.
            let descent = |i: usize| self.right[i] - (0..count).map(|j| self.normal[(i, j)] * x[j]).sum::<f64>();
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
    fn no_point_of_a_grid_fits_better() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..200 {
            let mut number = || 100.0 * random.f64();
            let rows: Vec<([f64; 3], f64)> = (0..4).map(|_| ([number(), number(), number()], number())).collect();
            let misfit = |x: &[f64]| -> f64 {
                rows.iter().map(|(row, target)| (row[0] * x[0] + row[1] * x[1] + row[2] * x[2] - target).powi(2)).sum()
            };
            let x = LeastSquares::new(3, rows.iter().map(|(row, b)| (&row[..], *b, 1.0))).solve().unwrap();
            assert!(x.iter().all(|&x| x >= 0.0));
            for index in 0..16 * 16 * 16 {
                let other = [index % 16, index / 16 % 16, index / 256].map(|step| f64::from(step) / 10.0);
                assert!(misfit(&x) <= misfit(&other) + 1e-6);
            }
        }
    }
}
