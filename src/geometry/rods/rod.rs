//! One solid of revolution between two points.

use nalgebra::Vector2;
use wide::f32x8;

use crate::field::{Aabb, Interval, Vec3};
use crate::geometry::AffineMap;
use crate::geometry::lattice::Conic;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rod {
    middle: Vec3,
    /// Of length 1.
    axis: Vec3,
    half_length: f64,
    form: RodForm,
}

#[derive(Clone, Copy, Debug)]
enum RodForm {
    Conic(Conic),
    /// A frustum whose ends are flat, or else domed by half a sphere.
    Beam {
        radii: [f64; 2],
        domed: [bool; 2],
    },
}

impl Rod {
    fn new([start, end]: [Vec3; 2], form: RodForm) -> Self {
        let axis = (end - start).try_normalize(0.0).unwrap_or(Vec3::x());
        Self { middle: (start + end) / 2.0, axis, half_length: (end - start).norm() / 2.0, form }
    }

    pub fn strut(ends: [Vec3; 2], conic: Conic) -> Self {
        Self::new(ends, RodForm::Conic(conic))
    }

    pub fn ball(centre: Vec3, radius: f64) -> Self {
        Self::strut([centre; 2], Conic::cylinder(radius))
    }

    pub fn beam(ends: [Vec3; 2], radii: [f64; 2], domed: [bool; 2]) -> Self {
        let is_capsule = radii[0] == radii[1] && domed == [true; 2];
        Self::new(
            ends,
            if is_capsule { RodForm::Conic(Conic::cylinder(radii[0])) } else { RodForm::Beam { radii, domed } },
        )
    }

    /// Under a map that stretches every direction by `factor`.
    pub fn mapped(&self, map: &AffineMap, factor: f64) -> Self {
        let form = match self.form {
            RodForm::Conic(conic) => RodForm::Conic(conic.scaled(factor)),
            RodForm::Beam { radii, domed } => RodForm::Beam { radii: radii.map(|radius| radius * factor), domed },
        };
        Self::new(self.ends().map(|end| map.apply(end)), form)
    }

    pub fn length(&self) -> f64 {
        2.0 * self.half_length
    }

    fn on_axis(&self, s: f64) -> Vec3 {
        self.middle + self.axis * (s * self.half_length)
    }

    pub fn ends(&self) -> [Vec3; 2] {
        [-1.0, 1.0].map(|s| self.on_axis(s))
    }

    pub fn thickest(&self) -> f64 {
        match self.form {
            RodForm::Conic(conic) if conic.is_cylinder() => conic.r1,
            RodForm::Conic(conic) => conic.thickest(),
            RodForm::Beam { radii, .. } => radii[0].max(radii[1]),
        }
    }

    /// Along an axis `e`, a flat end of radius `r` reaches `r √(1 − (axis · e)²)` from its centre, and a dome that faces
    /// that way reaches `r`.
    pub fn bounds(&self) -> Aabb {
        let (radii, domed) = match self.form {
            RodForm::Conic(conic) if conic.is_cylinder() => return Aabb::around(self.ends()).grown(conic.r1),
            RodForm::Conic(conic) => return conic.bounds(self.ends()),
            RodForm::Beam { radii, domed } => (radii, domed),
        };
        let of_end = |end: usize| {
            let centre = self.ends()[end];
            let outwards = self.axis * [-1.0, 1.0][end];
            let reach = |sign: f64| {
                outwards
                    .map(|part| if domed[end] && part * sign > 0.0 { 1.0 } else { (1.0 - part * part).max(0.0).sqrt() })
            };
            Aabb { min: centre - reach(-1.0) * radii[end], max: centre + reach(1.0) * radii[end] }
        };
        of_end(0).union(&of_end(1))
    }

    /// To the point from the nearest point of the axis.
    #[inline]
    pub fn offset_of(&self, point: Vec3) -> Vec3 {
        let relative = point - self.middle;
        relative - self.axis * relative.dot(&self.axis).max(-self.half_length).min(self.half_length)
    }

    /// Negative inside. It is the distance, but for a conic strut that is no cylinder, where it may be more.
    pub fn level(&self, point: Vec3) -> f64 {
        let along = (point - self.middle).dot(&self.axis);
        match self.form {
            RodForm::Conic(conic) if conic.is_cylinder() => self.offset_of(point).norm() - conic.r1,
            RodForm::Conic(conic) => {
                let (slope, shift) = conic.deciding_sphere(self.half_length);
                let s = (slope * along + shift).clamp(-1.0, 1.0);
                (point - self.on_axis(s)).norm() - conic.radius_at(s)
            }
            RodForm::Beam { radii, domed } => {
                let radial = (point - self.middle - self.axis * along).norm();
                distance_to_beam(Vector2::new(along, radial), self.half_length, radii, domed)
            }
        }
    }

    /// Holds the level throughout the box with this centre and these half sides.
    pub fn range(&self, centre: Vec3, half: Vec3) -> Interval {
        let reach = half.norm();
        // The whole axis lies behind the plane across `offset` at its nearest point, so the box's distance from that
        // plane is a lower bound. Unlike a sphere round the box, that is tight for flat and long boxes too.
        let clearance = |offset: Vec3| {
            let apart = offset.norm();
            if apart > 0.0 { (apart - offset.abs().dot(&half) / apart).max(0.0) } else { 0.0 }
        };
        let offset = self.offset_of(centre);
        match self.form {
            RodForm::Conic(conic) if conic.is_cylinder() => {
                Interval::new(clearance(offset) - conic.r1, (offset.abs() + half).norm() - conic.r1)
            }
            RodForm::Conic(conic) => {
                let (slope, shift) = conic.deciding_sphere(self.half_length);
                let along = (centre - self.middle).dot(&self.axis);
                let spread = self.axis.abs().dot(&half);
                let [from, to] = [along - spread, along + spread].map(|x| (slope * x + shift).clamp(-1.0, 1.0));
                let (thinnest, thickest) = conic.radii_within(from, to);
                let nearest = along.clamp(from * self.half_length, to * self.half_length);
                let farthest = (centre - self.on_axis(from)).norm().max((centre - self.on_axis(to)).norm());
                Interval::new(
                    clearance(centre - self.middle - self.axis * nearest) - thickest,
                    farthest + reach - thinnest,
                )
            }
            RodForm::Beam { .. } => {
                let level = self.level(centre);
                Interval::new((level - reach).max(clearance(offset) - self.thickest()), level + reach)
            }
        }
    }

    pub(super) fn packed(&self) -> PackedRod {
        let (kind, conic) = match self.form {
            RodForm::Conic(conic) if conic.is_cylinder() => (PackedKind::Cylinder, conic),
            RodForm::Conic(conic) => (PackedKind::Conic, conic),
            RodForm::Beam { .. } => (PackedKind::Beam, Conic::cylinder(0.0)),
        };
        let (slope, shift) = conic.deciding_sphere(self.half_length);
        let radius = if kind == PackedKind::Conic { conic.coefficients() } else { [conic.r1; 3] };
        PackedRod {
            kind,
            middle: self.middle.cast().into(),
            run: (self.axis * self.half_length).cast().into(),
            slope: (self.axis * slope).cast().into(),
            shift: shift as f32,
            radius: radius.map(|term| term as f32),
        }
    }
}

/// The point is along the beam from its middle, and out from its axis.
fn distance_to_beam(point: Vector2<f64>, half_length: f64, radii: [f64; 2], domed: [bool; 2]) -> f64 {
    let rim = Vector2::new(-half_length, radii[0]);
    let side = Vector2::new(2.0 * half_length, radii[1] - radii[0]);
    let share = ((point - rim).dot(&side) / side.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    let mut distance = (point - rim - side * share).norm();
    let mut is_inside = point.x.abs() <= half_length && side.perp(&(point - rim)) < 0.0;
    for (end, sign) in [-1.0, 1.0].into_iter().enumerate() {
        let beyond = sign * point.x - half_length;
        if !domed[end] {
            distance = distance.min(Vector2::new(beyond, (point.y - radii[end]).max(0.0)).norm());
        } else if beyond >= 0.0 {
            let from_dome = Vector2::new(beyond, point.y).norm() - radii[end];
            distance = distance.min(from_dome.abs());
            is_inside |= from_dome < 0.0;
        }
    }
    if is_inside { -distance } else { distance }
}

#[derive(Clone, Copy, PartialEq)]
enum PackedKind {
    Cylinder,
    Conic,
    Beam,
}

/// A rod as the SIMD evaluator wants it.
#[derive(Clone, Copy)]
pub(super) struct PackedRod {
    kind: PackedKind,
    middle: [f32; 3],
    /// From the middle to the second end.
    run: [f32; 3],
    slope: [f32; 3],
    shift: f32,
    /// A cylinder's radius, or a conic's coefficients.
    radius: [f32; 3],
}

impl PackedRod {
    /// [`Rod::level`] at eight points. `rod` is the same rod, which only a beam needs.
    #[inline]
    pub fn levels(&self, rod: &Rod, point: &[f32x8; 3]) -> f32x8 {
        if self.kind == PackedKind::Beam {
            let level = |lane: usize| rod.level(Vec3::from_fn(|axis, _| point[axis].as_array()[lane].into())) as f32;
            return std::array::from_fn::<f32, 8, _>(level).into();
        }
        let x = point[0] - self.middle[0];
        let y = point[1] - self.middle[1];
        let z = point[2] - self.middle[2];
        let s = x * self.slope[0] + y * self.slope[1] + z * self.slope[2] + self.shift;
        let s = s.fast_max(-f32x8::ONE).fast_min(f32x8::ONE);
        let x = x - s * self.run[0];
        let y = y - s * self.run[1];
        let z = z - s * self.run[2];
        let [a, b, c] = self.radius;
        let apart = (x * x + y * y + z * z).sqrt();
        if self.kind == PackedKind::Cylinder {
            apart - c
        } else {
            apart - ((s * a + b) * s + c).fast_max(f32x8::ZERO).sqrt()
        }
    }
}
