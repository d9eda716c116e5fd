//! A cell's effective stiffness, by periodic homogenisation of a frame of Timoshenko beams.
//!
//! Each joint moves with the mean strain, plus a shift and a turn that are the same in every cell. The stiffness is
//! what is left of the frame's when those are free. Joints are points, so stocky struts come out too soft.
//!
//! With `j` for the joints' unknowns and `ε` for the six strains, `C = (K_εε − K_εj K_jj⁻¹ K_jε) / V` for a cell of
//! volume `V`.

use nalgebra::{DMatrix, Matrix3};

use super::cell::SAME;
use super::{Cell, CellStrut};
use crate::field::Vec3;

const MAX_JOINTS: usize = 150;
const STATIONS: usize = 32;
/// This share of the greatest stiffness is added to each pivot, so that rigid motions do not make it zero.
const REGULARISATION: f64 = 1e-13;
/// Voigt's order of the strains. Shear is the engineer's.
const STRAINS: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)];

pub(crate) struct Framework {
    joint_count: usize,
    beams: Vec<Beam>,
}

/// The length of a strut between two joints.
struct Beam {
    joints: [usize; 2],
    strut: CellStrut,
    /// Where it starts and ends, from 0 to 1 along the strut.
    span: [f64; 2],
}

/// Whether two points are the same place in different cells, or in one.
fn coincide(a: Vec3, b: Vec3) -> bool {
    (a - b).iter().all(|gap| (gap - gap.round()).abs() < SAME)
}

/// Where the axes of two struts meet, if they do. For the lines `a₀ + s u` and `b₀ + t v` with `n = u × v`, the nearest
/// point of the first has `s = ((b₀ − a₀) × v) · n / |n|²`.
fn crossing(a: &CellStrut, b: &CellStrut) -> Option<Vec3> {
    let run = a.ends[1] - a.ends[0];
    let other = b.ends[1] - b.ends[0];
    let normal = Some(run.cross(&other)).filter(|normal| normal.norm() > SAME)?;
    let point = a.ends[0] + run * ((b.ends[0] - a.ends[0]).cross(&other).dot(&normal) / normal.norm_squared());
    a.share_at(point).and(b.share_at(point)).map(|_| point)
}

impl Beam {
    fn ends(&self) -> [Vec3; 2] {
        self.span.map(|share| self.strut.ends[0].lerp(&self.strut.ends[1], share))
    }

    fn is_same(&self, other: &Self) -> bool {
        let ([a, b], [c, d]) = (self.ends(), other.ends());
        coincide((a + b) / 2.0, (c + d) / 2.0) && (b - a).cross(&(d - c)).norm() < SAME
    }

    /// How far the second end shifts and turns under a force and a moment, while the first is held.
    ///
    /// For `E = 1`, and `x` the distance from the loaded end, the terms are `∫ dx / A` in tension,
    /// `∫ dx / κGA + ∫ x² dx / I` in shear, `∫ dx / 2GI` in torsion, `∫ dx / I` in bending, and `∫ x dx / I` between
    /// shear and bending.
    fn flexibility(&self, run: Vec3, radius: f64, poisson: f64) -> DMatrix<f64> {
        let length = run.norm();
        let axis = run.normalize();
        // The integrals of 1/A, and of 1/I times the distance from the loaded end to the powers 0, 1 and 2.
        let mut stretch = 0.0;
        let mut bend = [0.0; 3];
        for station in 0..STATIONS {
            let share = (station as f64 + 0.5) / STATIONS as f64;
            let step = length / STATIONS as f64;
            let s = 2.0 * (self.span[0] + share * (self.span[1] - self.span[0])) - 1.0;
            let r = radius * self.strut.conic.radius_at(s).max(1e-3 * self.strut.conic.thickest());
            let area = std::f64::consts::PI * r * r;
            let arm = (1.0 - share) * length;
            stretch += step / area;
            let weights = [1.0, arm, arm * arm + step * step / 12.0];
            bend.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += weight * step / (area * r * r / 4.0));
        }
        // The shear modulus G, and the shear coefficient κ of a round bar (Cowper, 1966).
        let shear = 0.5 / (1.0 + poisson);
        let coefficient = 6.0 * (1.0 + poisson) / (7.0 + 6.0 * poisson);
        let along = axis * axis.transpose();
        let across = Matrix3::identity() - along;
        let coupling = axis.cross_matrix() * bend[1];
        let blocks = [
            [along * stretch + across * (stretch / (shear * coefficient) + bend[2]), coupling.transpose()],
            [coupling, along * (bend[0] / (2.0 * shear)) + across * bend[0]],
        ];
        DMatrix::from_fn(6, 6, |row, column| blocks[row / 3][column / 3][(row % 3, column % 3)])
    }
}

impl Framework {
    /// Struts are joined wherever their axes meet.
    pub fn of(cell: &Cell) -> Result<Self, String> {
        let struts = &cell.struts;
        let crossings =
            struts.iter().enumerate().flat_map(|(at, a)| struts[..at].iter().filter_map(|b| crossing(a, b)));
        let mut joints: Vec<Vec3> = Vec::new();
        for point in struts.iter().flat_map(|strut| strut.ends).chain(crossings) {
            if !joints.iter().any(|&joint| coincide(joint, point)) {
                joints.push(point.map(|coordinate| if coordinate > 1.0 - SAME { 0.0 } else { coordinate }));
            }
            if joints.len() > MAX_JOINTS {
                return Err(format!("a cell's stiffness can be computed for at most {MAX_JOINTS} joints"));
            }
        }
        let corners = crate::field::Aabb { min: Vec3::zeros(), max: Vec3::repeat(1.0) }.corners();
        let mut beams: Vec<Beam> = Vec::new();
        for &strut in struts {
            let images =
                joints.iter().enumerate().flat_map(|(index, joint)| corners.map(|shift| (joint + shift, index)));
            let mut stops: Vec<(f64, usize)> =
                images.filter_map(|(at, index)| Some((strut.share_at(at)?, index))).collect();
            stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            for pair in stops.windows(2).filter(|pair| pair[1].0 - pair[0].0 > SAME) {
                let beam = Beam { joints: [pair[0].1, pair[1].1], strut, span: [pair[0].0, pair[1].0] };
                match beams.iter_mut().find(|known| known.is_same(&beam)) {
                    Some(known) if known.strut.conic.thickest() < strut.conic.thickest() => *known = beam,
                    Some(_) => {}
                    None => beams.push(beam),
                }
            }
        }
        Ok(Self { joint_count: joints.len(), beams })
    }

    /// The stiffness matrix, as a share of the solid's Young's modulus.
    pub fn stiffness(&self, size: Vec3, radius: f64, poisson: f64) -> [[f64; 6]; 6] {
        let longest = size.max();
        let size = size / longest;
        let radius = radius / longest;
        let free = 6 * self.joint_count;
        let mut whole = DMatrix::<f64>::zeros(free + 6, free + 6);
        for beam in &self.beams {
            let [start, end] = beam.ends();
            let run = (end - start).component_mul(&size);
            let Some(stiffness) = beam.flexibility(run, radius, poisson).cholesky().map(|it| it.inverse()) else {
                continue;
            };
            // What each unknown does to the second end, against where the first would carry it.
            let mut effects: Vec<(usize, [Vec3; 2])> = Vec::new();
            for axis in 0..3 {
                let unit = Vec3::ith(axis, 1.0);
                let none = Vec3::zeros();
                let [first, second] = beam.joints.map(|it| 6 * it + axis);
                effects.extend([(first, [-unit, none]), (first + 3, [run.cross(&unit), -unit])]);
                effects.extend([(second, [unit, none]), (second + 3, [none, unit])]);
            }
            for (strain, (i, j)) in STRAINS.into_iter().enumerate() {
                effects.push((free + strain, [(Vec3::ith(i, run[j]) + Vec3::ith(j, run[i])) / 2.0, Vec3::zeros()]));
            }
            for (row, a) in &effects {
                let load: [f64; 6] = std::array::from_fn(|i| (0..6).map(|j| stiffness[(i, j)] * a[j / 3][j % 3]).sum());
                for (column, b) in &effects {
                    whole[(*row, *column)] += (0..6).map(|i| load[i] * b[i / 3][i % 3]).sum::<f64>();
                }
            }
        }
        // Eliminating the joints' unknowns leaves the strains'.
        let regularisation = REGULARISATION * whole.diagonal().max();
        for pivot in 0..free {
            let column = whole.column(pivot).clone_owned();
            for other in (pivot + 1..free + 6).filter(|&other| column[other] != 0.0) {
                let factor = column[other] / (column[pivot].max(0.0) + regularisation);
                (other..free + 6).for_each(|row| whole[(row, other)] -= factor * column[row]);
            }
        }
        let entry = |i: usize, j: usize| whole[(free + i.max(j), free + i.min(j))];
        let rounded = |value: f64| if value.abs() < 100.0 * regularisation { 0.0 } else { value / size.product() };
        std::array::from_fn(|i| std::array::from_fn(|j| rounded(entry(i, j))))
    }
}
