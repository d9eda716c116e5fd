//! How the boundary runs across one square of the grid.

use nalgebra::Matrix3;

use super::{BoundaryInput, BoundarySlab, Crossing, Index, Key, SamplingGrid, next, steps};
use crate::fabricate::slice::bodies::{BodyLabel, EMPTY};
use crate::field::{Aabb, Vec3};

/// The cosine of the angle beyond which two normals make a corner.
const CORNER: f64 = 0.9;
/// How far, in steps, a contour's corner may reach out of its square. A mesh's stays in, so that it cannot fold.
const OVERREACH: f64 = 0.75;

/// Corners and sides go anticlockwise about the normal, and a side starts at the corner of its number.
pub(in crate::fabricate::slice) struct Square {
    labels: [BodyLabel; 4],
    sides: [Option<Crossing>; 4],
    /// A corner or a junction, through which every segment passes.
    pub via: Option<Crossing>,
    /// Whether three bodies or more meet at `via`.
    pub is_junction: bool,
}

impl Square {
    /// `None` if it is all of one body. It is the same from the cubes on either side of it.
    pub fn at(slab: &BoundarySlab, start: Index, normal: usize) -> Option<Self> {
        let (u, v) = ((normal + 1) % 3, (normal + 2) % 3);
        let corners = [start, next(start, u), next(next(start, u), v), next(start, v)];
        let labels = corners.map(|corner| slab.label(corner));
        if labels == [labels[0]; 4] {
            return None;
        }
        let edges = [(corners[0], u), (corners[1], v), (corners[3], u), (corners[0], v)];
        let crossing = |side: usize| slab.crossing(edges[side].0, edges[side].1);
        let sides = std::array::from_fn(|side| (labels[side] != labels[(side + 1) % 4]).then(|| crossing(side)));
        let mut square = Self { labels, sides, via: None, is_junction: false };
        let mut crossings = square.sides.iter().flatten();
        let has_corner = match (crossings.next()?.normal, crossings.next()?.normal, crossings.next()) {
            (Some(a), Some(b), None) => a.dot(&b).abs() < CORNER,
            (.., third) => {
                square.is_junction = third.is_some() && !square.is_saddle();
                square.is_junction
            }
        };
        if has_corner {
            let grid = &slab.grid;
            let crossings: Vec<Crossing> = square.sides.iter().flatten().copied().collect();
            let middle = Crossing::mean(&crossings, grid.key(start, 3 + normal));
            let reach = if grid.dimensions() == 2 && !square.is_junction { OVERREACH } else { -grid.clearance / 4.0 };
            let room = Aabb { min: steps(start), max: steps(corners[2]) }.grown(reach);
            let at = meeting_point(&crossings, middle.at, Some(normal));
            let via = middle.moved_towards(at, &room);
            square.via = Some(if square.is_junction { Crossing { bulge: [0.0; 3], ..via } } else { via });
        }
        Some(square)
    }

    /// Whether a body has two opposite corners and no other.
    pub fn is_saddle(&self) -> bool {
        self.sides.iter().all(Option::is_some) && (self.labels[0] == self.labels[2] || self.labels[1] == self.labels[3])
    }

    /// Each body's segments of boundary, from one crossing to another with the body on the left.
    pub fn segments(&self) -> impl Iterator<Item = (BodyLabel, Crossing, Crossing)> {
        let label = |corner: usize| self.labels[corner % 4];
        (0..4).filter_map(move |leaves| {
            let own = label(leaves);
            let from = self.sides[leaves]?;
            // At a saddle of two bodies, the later one's corners are joined.
            let is_joined = label(leaves + 1) != label(leaves + 3) || own > label(leaves + 1);
            let mut turns = if is_joined { [1, 2, 3] } else { [3, 2, 1] }.into_iter().map(|turn| leaves + turn);
            let enters = turns.find(|&side| label(side) != own && label(side + 1) == own)?;
            Some((own, from, self.sides[enters % 4]?))
        })
    }
}

impl Crossing {
    pub fn mean(crossings: &[Self], key: Key) -> Self {
        let channel = |channel: usize| crossings.iter().map(|it| usize::from(it.color[channel])).sum::<usize>();
        let at = crossings.iter().map(|crossing| crossing.at).sum::<Vec3>() / crossings.len() as f64;
        let color = [0, 1, 2].map(|index| (channel(index) / crossings.len()) as u8);
        Self { key, at, normal: None, color, bulge: [0.0; 3] }
    }

    /// Moves in a straight line towards a point, and stops at the wall of `room`.
    pub fn moved_towards(self, point: Vec3, room: &Aabb) -> Self {
        let way = point - self.at;
        let share = |axis: usize| match way[axis] {
            0.0 => 1.0,
            along => (if along > 0.0 { room.max[axis] } else { room.min[axis] } - self.at[axis]) / along,
        };
        let bulge = way * (0..3).map(share).fold(1.0, f64::min).max(0.0);
        Self { at: self.at + bulge, bulge: bulge.cast().into(), ..self }
    }
}

/// The point x that minimises Σ(nᵢ · (x − pᵢ))² over the crossings p and their normals n (Ju and others, 2002). Where
/// the tangent planes leave a choice, it stays close to `near`.
pub(in crate::fabricate::slice) fn meeting_point(
    crossings: &[Crossing],
    near: Vec3,
    fixed_axis: Option<usize>,
) -> Vec3 {
    let planes = || crossings.iter().filter_map(|crossing| Some((crossing.at, crossing.normal?)));
    let free = Vec3::from_fn(|axis, _| f64::from(Some(axis) != fixed_axis));
    let squares = planes().map(|(_, normal)| normal.component_mul(&free)).map(|normal| normal * normal.transpose());
    let Some(inverse) = (squares.sum::<Matrix3<f64>>() + Matrix3::identity() * 0.02).try_inverse() else { return near };
    // Each round takes away most of the pull towards `near` along the directions that the planes do fix.
    (0..4).fold(near, |point, _| {
        let pull: Vec3 = planes().map(|(at, normal)| normal * normal.dot(&(at - point))).sum();
        point + inverse * pull.component_mul(&free)
    })
}

/// Undoes false corners. Around a tight curve the normals differ as they do at a corner, but their tangent planes meet
/// outside the surface. So where the boundary is found to lie under a corner, the corner is moved back along its bulge,
/// by about what keeps the volume right.
pub(in crate::fabricate::slice) fn undo_false_corners<'a>(
    input: BoundaryInput,
    grid: &SamplingGrid,
    points: impl Iterator<Item = (&'a mut Vec3, [f32; 3])>,
) {
    let corners =
        points.filter(|(_, bulge)| *bulge != [0.0; 3]).map(|(at, bulge)| (at, Vec3::from(bulge.map(f64::from))));
    let corners: Vec<(&mut Vec3, Vec3)> = corners.collect();
    let under = |(at, bulge): &(&mut Vec3, Vec3)| [0.2, 0.85].map(|depth| grid.in_model(**at - bulge * depth));
    let mut labels = vec![EMPTY; 2 * corners.len()];
    let mut scratch = Vec::new();
    input.sampler.inside(&corners.iter().flat_map(under).collect::<Vec<_>>(), &mut |index, region, fractions| {
        labels[index] = input.bodies.label(region, fractions, &mut scratch);
    });
    for ((at, bulge), _) in corners.into_iter().zip(labels.chunks(2)).filter(|(_, labels)| labels[0] != labels[1]) {
        *at -= bulge * 0.37;
    }
}
