//! The point of a grid edge at which one body gives way to another.

use super::{BoundaryInput, Index, Key, SamplingGrid, steps};
use crate::fabricate::slice::bodies::{BodyLabel, EMPTY};
use crate::field::{Batch, Vec3};
use crate::sample::point_sampler::Sample;
use crate::sample::shade;

const BISECTIONS: i32 = 9;
/// The share of a step over which slopes are taken.
const REACH: f64 = 1.0 / 64.0;

/// A point of a boundary. Positions are in steps of the grid.
#[derive(Clone, Copy)]
pub(in crate::fabricate::slice) struct Crossing {
    pub key: Key,
    pub at: Vec3,
    /// It may point into either body. `None` where a function jumps.
    pub normal: Option<Vec3>,
    /// The colour of the composition on the solid side.
    pub color: [u8; 3],
    /// For a corner that was inferred from normals, how far it stands out from the crossings around it.
    pub bulge: [f32; 3],
}

pub(super) struct GridEdge {
    pub start: Index,
    pub axis: usize,
    pub labels: [BodyLabel; 2],
}

#[derive(Clone, Copy, Default)]
struct EdgeEnd {
    region: Option<usize>,
    label: BodyLabel,
}

/// Bisects each edge for its crossing, takes the normal by finite differences, and refines the position by one Newton
/// step.
pub(super) fn find(input: BoundaryInput, grid: &SamplingGrid, edges: &[GridEdge], batch: &mut Batch) -> Vec<Crossing> {
    let BoundaryInput { part, bodies, sampler } = input;
    let mut fractions = Vec::new();
    let mut scratch = Vec::new();
    let mut side = |sample: Sample| {
        let region = sample.owner(&mut fractions);
        EdgeEnd { region, label: region.map_or(EMPTY, |region| bodies.label(region, &fractions, &mut scratch)) }
    };
    let points = |shares: &[f64], shift: &dyn Fn(&GridEdge) -> Vec3| -> Vec<Vec3> {
        let point = |(edge, &share): (&GridEdge, _)| steps(edge.start) + Vec3::ith(edge.axis, share) + shift(edge);
        edges.iter().zip(shares).map(|it| grid.in_model(point(it))).collect()
    };

    // It is the lesser label's boundary that is sought, so that a thin third body never moves the outer surface.
    let mut shares = vec![0.0; edges.len()];
    let mut width = 1.0;
    for _ in 0..BISECTIONS {
        width /= 2.0;
        sampler.each(&points(&shares, &|edge| Vec3::ith(edge.axis, width)), batch, |index, sample| {
            let [first, last] = edges[index].labels;
            if (side(sample).label == first.min(last)) == (first < last) {
                shares[index] += width;
            }
        });
    }

    let mut sides = vec![[EdgeEnd::default(); 2]; edges.len()];
    let mut colors = vec![[0; 3]; edges.len()];
    let mut palette = Vec::new();
    let mut palette_region = None;
    for (end, shift) in [0.0, width].into_iter().enumerate() {
        let ends = points(&shares, &|edge| Vec3::ith(edge.axis, shift));
        sampler.each(&ends, batch, |index, sample| {
            sides[index][end] = side(sample);
            if let EdgeEnd { region: Some(region), label: 1.. } = sides[index][end] {
                if palette_region.replace(region) != Some(region) {
                    palette = shade::palette(part, &part.regions[region]);
                }
                let [red, green, blue, _] = shade::mixed(sample.functions(region).zip(palette.iter().copied()));
                colors[index] = [red, green, blue];
            }
        });
    }

    // Between regions it is the later one's shape that makes the boundary.
    let level = |[a, b]: [EdgeEnd; 2], sample: Sample| match a.region.max(b.region)? {
        region if a.region != b.region => sample.level(region).map(f64::from),
        region => bodies.between(&part.regions[region], [a.label, b.label], sample.functions(region)),
    };
    let mut levels_at = |shift: Vec3| {
        let mut levels = vec![0.0; edges.len()];
        sampler.each(&points(&shares, &|_| shift * REACH), batch, |index, sample| {
            levels[index] = level(sides[index], sample).unwrap_or(f64::NAN);
        });
        levels
    };
    let levels = levels_at(Vec3::zeros());
    let mut slopes = vec![Vec3::zeros(); edges.len()];
    for axis in 0..grid.dimensions() {
        let around = [-1.0, 0.5, 1.0].map(|share| levels_at(Vec3::ith(axis, share)));
        for (index, (&here, slope)) in levels.iter().zip(&mut slopes).enumerate() {
            let [behind, halfway, ahead] = around.each_ref().map(|levels| levels[index] - here);
            // Beside a crease, the slope is that of the side which has no bend.
            let bends_ahead = (2.0 * halfway - ahead).abs() > 0.02 * (ahead + behind).abs();
            slope[axis] = if bends_ahead { -behind } else { ahead } / REACH;
        }
    }

    let crossing = |(index, edge): (usize, &GridEdge)| {
        let here = levels[index];
        let slope = slopes[index];
        // Newton's step must agree with the bisection, or else the slope means nothing.
        let onward = Some(-here / slope[edge.axis]).filter(|onward| (-0.5..1.5).contains(&(onward / width)));
        let share = shares[index] + onward.map_or(width / 2.0, |onward| onward.clamp(0.0, width));
        Crossing {
            key: grid.key(edge.start, edge.axis),
            at: steps(edge.start) + Vec3::ith(edge.axis, share.clamp(grid.clearance, 1.0 - grid.clearance)),
            normal: onward.map(|_| slope.normalize()).filter(|normal| normal.sum().is_finite()),
            color: colors[index],
            bulge: [0.0; 3],
        }
    };
    edges.iter().enumerate().map(crossing).collect()
}
