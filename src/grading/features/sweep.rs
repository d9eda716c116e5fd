//! Solids that areas sweep: extrusions, revolutions and lofts.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use nalgebra::{Rotation3, Unit};

use super::profile::{PlanarProfile, Segment, closed};
use super::{Area, Contour, Edge, FIT, Refusal};
use crate::field::{Aabb, Binary, Graph, Node, Vec3};
use crate::geometry::coordinates::slab;
use crate::geometry::primitives::{Vec2, product};
use crate::geometry::{Extent, Frame, Shape};
use crate::grading::curves::mix;

const AXES: [Vec3; 3] = [Vec3::new(1.0, 0.0, 0.0), Vec3::new(0.0, 1.0, 0.0), Vec3::new(0.0, 0.0, 1.0)];

/// One area, carried along a line or about an axis.
pub(crate) struct Sweep {
    pub shape: Shape,
    /// From 0 on the area to 1 at the far end.
    pub progress: Node,
    /// Where the path through the position starts, on the area, and where it ends.
    pub ends: [[Node; 3]; 2],
    pub wires: Vec<Vec<Vec3>>,
}

impl Sweep {
    /// A point `p` at the height `h` over the area's plane, whose normal is `n`, has the progress `t = h / (along · n)`.
    /// It comes from the point `p − t along` of that plane.
    pub fn extrusion(graph: &mut Graph, area: &Area, along: Vec3) -> Result<Self, Refusal> {
        let frame = area.outer().frame;
        let rise = along.dot(&frame.normal());
        if rise.abs() <= FIT * along.norm() {
            return Err("must go `along` a direction that leaves the plane of its area");
        }
        let position = graph.position();
        let height = frame.coordinates(graph)[2];
        let share = graph.with_constant(Binary::Div, height, rise);
        let is_square = along.cross(&frame.normal()).norm() <= 1e-12 * along.norm();
        let slid = [0, 1, 2].map(|axis| {
            let travelled = graph.with_constant(Binary::Mul, share, along[axis]);
            if along[axis] == 0.0 { position[axis] } else { graph.sub(position[axis], travelled) }
        });
        let start = if is_square { frame.foot(graph) } else { slid };
        let end = [0, 1, 2].map(|axis| graph.with_constant(Binary::Add, start[axis], along[axis]));

        let level = area.level(graph);
        let across = if is_square { level } else { graph.substitute([level], start)[0] };
        let sides = [across, slab(graph, height, rise.min(0.0), rise.max(0.0))];
        let extremes: Vec<Vec3> =
            area.outer().extremes(&AXES).iter().flat_map(|&point| [point, point + along]).collect();
        Ok(Self {
            shape: Shape { distance_is_exact: is_square, ..product(graph, &sides, Extent::of_points(extremes)) },
            progress: graph.clamp(share, 0.0, 1.0),
            ends: [start, end],
            wires: traced(area, 1, |point, share| point + along * share),
        })
    }

    /// Right-handed about the line from the first point to the second.
    pub fn revolution(graph: &mut Graph, area: &Area, about: [Vec3; 2], angle: f64) -> Result<Self, Refusal> {
        let outer = area.outer();
        let [origin, _] = about;
        let axis = Unit::try_new(about[1] - origin, 0.0).ok_or("must turn `about` two different points")?;
        let size = outer.size();
        let mut outward = outer.frame.normal().cross(&axis);
        if outer.frame.local(origin).z.abs() > FIT * size || outer.frame.normal().dot(&axis).abs() > FIT {
            return Err("must turn `about` a line in the plane of its area");
        }
        let extremes = outer.extremes(&[outward, *axis]);
        if extremes.iter().map(|point| outward.dot(&(point - origin))).sum::<f64>() < 0.0 {
            outward = -outward;
        }
        let section = Frame::new(origin, outward, outward.cross(&axis));
        let extremes: Vec<Vec3> = extremes.into_iter().map(|point| section.local(point)).collect();
        if extremes.iter().any(|point| point.x < -FIT * size) {
            return Err("has an area that crosses its axis");
        }

        let turned =
            |point: Vec3, share: f64| origin + Rotation3::from_axis_angle(&axis, angle * share) * (point - origin);
        let towards = |share: f64| turned(origin + outward, share) - origin;
        let [u, v, along] = Frame::new(origin, outward, *axis).coordinates(graph);
        let zero = graph.constant(0.0);
        let radial = graph.length(&[u, v]);
        let segments = area.contours.iter().flat_map(|contour| closed(contour.edges(), &section)).collect();
        let mut level = graph.leaf(Arc::new(PlanarProfile::revolved(segments, size)), [radial, along, zero]);
        let is_whole = angle >= TAU * (1.0 - 1e-12);
        if !is_whole {
            let before = graph.neg(v);
            let past = graph.dot(Vec3::new(-angle.sin(), angle.cos(), 0.0), [u, v, zero]);
            let wedge = graph.binary(if angle <= PI { Binary::Max } else { Binary::Min }, before, past);
            level = graph.max(level, wedge);
        }
        let rings =
            extremes.iter().map(|point| Extent::of_ring(origin + *axis * point.y, *axis, point.x.max(0.0), 0.0));
        let rings = rings.fold(Extent::of_points([]), |all, ring| all.union(&ring));
        let is_exact = is_whole && (axis.amax() == 1.0 || outer.edges().iter().all(Edge::is_straight));
        let extent = if is_exact { rings } else { Extent::within(rings.aabb().grown(size)) };

        let [u, v, _] = Frame::new(origin, towards(0.5), *axis).coordinates(graph);
        let from_middle = graph.binary(Binary::Atan2, v, u);
        let share = graph.with_constant(Binary::Div, from_middle, angle);
        let share = graph.with_constant(Binary::Add, share, 0.5);
        let last = Frame::new(origin, towards(1.0), towards(1.0).cross(&axis));
        Ok(Self {
            shape: Shape { distance_is_exact: is_whole, ..Shape::new(graph, level, level, extent) },
            progress: graph.clamp(share, 0.0, 1.0),
            ends: [section, last].map(|frame| frame.placed(graph, [radial, along, zero])),
            wires: traced(area, 48, turned),
        })
    }
}

/// The area at both ends of its way, and the paths of its corners, each in `steps` segments.
fn traced(area: &Area, steps: usize, carry: impl Fn(Vec3, f64) -> Vec3) -> Vec<Vec<Vec3>> {
    let mut wires = Vec::new();
    for contour in &area.contours {
        wires.extend([0.0, 1.0].map(|share| contour.wire().into_iter().map(|point| carry(point, share)).collect()));
        let path = |edge: &Edge| (0..=steps).map(|step| carry(edge.ends[0], step as f64 / steps as f64)).collect();
        wires.extend(contour.edges().iter().map(path));
    }
    wires
}

/// Areas in parallel planes, with straight lines from each corner to the matching corner of the next.
pub(crate) struct Loft {
    pub shape: Shape,
    /// From each area to the next.
    pub spans: Vec<LoftSpan>,
    pub wires: Vec<Vec<Vec3>>,
}

pub(crate) struct LoftSpan {
    /// At most zero from the span's first area on.
    pub to_start: Node,
    pub progress: Node,
    /// The points of the two areas that match the position, by their middles and sizes.
    pub ends: [[Node; 3]; 2],
}

/// One area of a loft, in the loft's frame.
struct LoftSection {
    height: f64,
    segments: Vec<Segment>,
    corners: Vec<Vec3>,
    middle: Vec2,
    size: f64,
}

impl Loft {
    pub fn new(graph: &mut Graph, areas: &[Area]) -> Result<Self, Refusal> {
        let [first, second, ..] = areas else { return Err("needs at least two areas") };
        let base = first.outer().frame;
        let frame = Frame::across(base.origin, base.normal() * base.local(second.outer().frame.origin).z.signum());
        let sections = LoftSection::all(areas, &frame)?;
        let [u, v, height] = frame.coordinates(graph);
        let top = sections[sections.len() - 1].height;

        let mut spans = Vec::new();
        let mut wires = Vec::new();
        let mut across = None;
        // An arc that changes its angle on the way can swing outside the hull of the areas.
        let mut swing = 0_f64;
        for pair in sections.windows(2) {
            let (from, to) = (&pair[0], &pair[1]);
            let risen = graph.with_constant(Binary::Sub, height, from.height);
            let share = graph.with_constant(Binary::Div, risen, to.height - from.height);
            let progress = graph.clamp(share, 0.0, 1.0);
            let to_start = graph.neg(risen);
            let own = graph
                .leaf(Arc::new(PlanarProfile::ruled(from.segments.clone(), to.segments.clone())), [u, v, progress]);
            across = Some(across.map_or(own, |earlier| graph.select(to_start, own, earlier)));

            let mut between = |pick: &dyn Fn(&LoftSection) -> f64| {
                let [from, to] = [from, to].map(|section| graph.constant(pick(section)));
                mix(graph, from, to, progress)
            };
            let middle = [0, 1].map(|axis| between(&|it| it.middle[axis]));
            let size = between(&|it| it.size);
            let ends = [from, to].map(|section| {
                let [u, v] = [0, 1].map(|axis| {
                    let aside = graph.sub([u, v][axis], middle[axis]);
                    let share = graph.div(aside, size);
                    let scaled = graph.with_constant(Binary::Mul, share, section.size);
                    graph.with_constant(Binary::Add, scaled, section.middle[axis])
                });
                let height = graph.constant(section.height);
                frame.placed(graph, [u, v, height])
            });
            spans.push(LoftSpan { to_start, progress, ends });
            wires.extend(from.corners.iter().zip(&to.corners).map(|(&a, &b)| vec![a, b]));
            for (a, b) in from.segments.iter().zip(&to.segments).filter(|(a, b)| (a.bulge - b.bulge).abs() > 1e-12) {
                swing = swing.max(a.chord().norm().max(b.chord().norm()) * a.bulge.abs().max(b.bulge.abs()));
            }
        }
        wires.extend(areas.iter().flat_map(|area| &area.contours).map(Contour::wire));

        let hull = Extent::of_points(areas.iter().flat_map(|area| area.outer().extremes(&AXES)).collect::<Vec<_>>());
        let extent = if swing == 0.0 { hull } else { Extent::within(hull.aabb().grown(swing)) };
        let ends = slab(graph, height, 0.0, top);
        let level = graph.max(across.unwrap_or(ends), ends);
        Ok(Self { shape: Shape { distance_is_exact: false, ..Shape::new(graph, level, level, extent) }, spans, wires })
    }
}

impl LoftSection {
    fn all(areas: &[Area], frame: &Frame) -> Result<Vec<Self>, Refusal> {
        let mut counts = vec![None; areas[0].contours.len()];
        for area in areas {
            if area.outer().frame.normal().cross(&frame.normal()).norm() > FIT {
                return Err("needs areas in parallel planes");
            }
            let agrees = |(count, contour): (&mut Option<usize>, &Contour)| {
                contour.edge_count().is_none_or(|own| *count.get_or_insert(own) == own)
            };
            if area.contours.len() != counts.len() || !counts.iter_mut().zip(&area.contours).all(agrees) {
                return Err("needs areas with the same number of contours, and of edges in each that is not a circle");
            }
        }
        let section = |area: &Area| {
            let chains = area.contours.iter().zip(&counts);
            let chains: Vec<Vec<Edge>> =
                chains.map(|(it, count)| it.edges_about(frame.normal(), count.unwrap_or(4))).collect();
            let flat =
                Aabb::around(area.outer().extremes(&frame.axes[..2]).into_iter().map(|point| frame.local(point)));
            Self {
                height: frame.local(area.outer().frame.origin).z,
                segments: chains.iter().flat_map(|edges| closed(edges, frame)).collect(),
                corners: chains.iter().flatten().map(|edge| edge.ends[0]).collect(),
                middle: flat.centre().xy(),
                size: flat.size().xy().norm(),
            }
        };
        let sections: Vec<Self> = areas.iter().map(section).collect();
        let rises = sections.windows(2).all(|pair| pair[1].height - pair[0].height > FIT * pair[0].size);
        if rises { Ok(sections) } else { Err("needs its areas in order, each in a plane beyond the one before") }
    }
}
