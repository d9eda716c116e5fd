//! What a lattice amounts to from far away: its relative density and its engineering constants.

use std::f64::consts::{PI, TAU};

use nalgebra::DMatrix;

use super::cell::SAME;
use super::{Cell, CellStrut, Framework};
use crate::base::numbers::significant;
use crate::field::{Aabb, Vec3};
use crate::geometry::rods::Rod;

const DENSITY_SAMPLES: usize = 24_000;
/// Of the cell's shortest side. Struts any thicker are not beams.
const THICKEST: f64 = 0.25;
/// Steps that fill a square evenly: the inverse powers of the root of x³ = x + 1.
const EVEN_STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

/// Moduli are shares of the solid's Young's modulus. Each is for x, y and z, or for the planes across them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ElasticConstants {
    pub youngs: [f64; 3],
    pub shear: [f64; 3],
    /// The contraction along y from a pull along z, along x from z, and along y from x.
    pub poisson: [f64; 3],
}

impl ElasticConstants {
    /// From the compliance `S = C⁻¹` in Voigt's order: a modulus is `1 / Sᵢᵢ`, and a Poisson's ratio `−Sᵢⱼ / Sᵢᵢ`.
    pub fn of(stiffness: &[[f64; 6]; 6]) -> Self {
        // A lattice may have no stiffness at all in some direction, so a trace is added to make the matrix invertible.
        let trace = 1e-12 * (0..6).map(|i| stiffness[i][i]).sum::<f64>();
        let matrix = DMatrix::from_fn(6, 6, |i, j| stiffness[i][j] + if i == j { trace } else { 0.0 });
        let Some(compliance) = matrix.cholesky().map(|it| it.inverse()) else {
            return Self { youngs: [0.0; 3], shear: [0.0; 3], poisson: [0.0; 3] };
        };
        let modulus = |i: usize| Some(1.0 / compliance[(i, i)]).filter(|&it| it > 100.0 * trace).unwrap_or(0.0);
        Self {
            youngs: [0, 1, 2].map(modulus),
            shear: [3, 4, 5].map(modulus),
            poisson: [(2, 1), (2, 0), (0, 1)]
                .map(|(pull, side)| 0.0 - compliance[(pull, side)] / compliance[(pull, pull)]),
        }
    }
}

impl Framework {
    /// The radius at which Young's modulus along z is `wanted`, for a solid whose own is `solid`.
    pub fn radius_for(&self, cell: &Cell, size: Vec3, [wanted, solid]: [f64; 2], poisson: f64) -> Result<f64, String> {
        let modulus = |radius: f64| solid * ElasticConstants::of(&self.stiffness(size, radius, poisson)).youngs[2];
        let mut radius = THICKEST * size.min() / cell.struts.iter().map(|it| it.conic.thickest()).fold(0.0, f64::max);
        let mut found = modulus(radius);
        let mut power = 4.0;
        if wanted > found.min(solid) {
            let most = significant(found.min(solid), 4);
            return Err(format!(
                "no radius gives a modulus of {wanted}: the most that this cell reaches as beams is {most}"
            ));
        }
        // The modulus is nearly a power of the radius: the second where struts stretch, and the fourth where they bend.
        for _ in 0..40 {
            if (found / wanted - 1.0).abs() < 1e-7 {
                return Ok(radius);
            }
            let next = radius * (wanted / found).powf(1.0 / power);
            let there = modulus(next);
            if there <= 0.0 {
                break;
            }
            power = ((there / found).ln() / (next / radius).ln()).clamp(2.0, 4.0);
            (radius, found) = (next, there);
        }
        Err(format!("a modulus of {wanted} needs struts too thin to compute"))
    }
}

impl Cell {
    /// The share of space that the struts fill. Each is sampled by itself, so thin ones are measured as well as thick
    /// ones, and a point counts for less the more struts hold it: `V = Σ ∫ dV / n(p)` over the struts.
    pub fn relative_density(&self, size: Vec3, radius: f64) -> f64 {
        let wrapped = |strut: &CellStrut| {
            let shift = strut.ends[0].inf(&strut.ends[1]).map(|least| if least > 1.0 - SAME { 1.0 } else { 0.0 });
            strut.moved(|end| end - shift)
        };
        let own = Self::new(self.struts.iter().map(wrapped)).struts;
        let rod =
            |strut: CellStrut| Rod::strut(strut.ends.map(|end| end.component_mul(&size)), strut.conic.scaled(radius));
        let copies: Vec<Rod> = own.iter().flat_map(|strut| strut.with_neighbours()).map(rod).collect();
        let around = |rod: &Rod| Aabb::around(rod.ends()).grown(rod.thickest());
        let samples = DENSITY_SAMPLES / own.len();
        let volume = |strut: &CellStrut| {
            let own = rod(*strut);
            let mut sum = 0.0;
            let [start, end] = own.ends();
            let reach = own.thickest();
            let near: Vec<&Rod> =
                copies.iter().filter(|it| !around(it).intersection(&around(&own)).is_empty()).collect();
            let axis = (end - start).normalize();
            let length = (end - start).norm() + 2.0 * reach;
            let side = axis.cross(&Vec3::ith(axis.iamin(), 1.0)).normalize();
            for sample in 0..samples {
                let [area, turn] = EVEN_STEPS.map(|step| (0.5 + step * sample as f64).fract());
                let (sin, cos) = (TAU * turn).sin_cos();
                let along = (sample as f64 + 0.5) / samples as f64 * length - reach;
                let point = start + axis * along + (side * cos + axis.cross(&side) * sin) * reach * area.sqrt();
                if own.level(point) <= 0.0 {
                    sum += 1.0 / near.iter().filter(|it| it.level(point) <= 0.0).count().max(1) as f64;
                }
            }
            PI * reach * reach * length * sum / samples as f64
        };
        (own.iter().map(volume).sum::<f64>() / size.product()).min(1.0)
    }
}
