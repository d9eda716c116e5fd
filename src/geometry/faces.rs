//! The faces of a shape, and the distance to each: to the bounded face, not to its plane.

use std::f64::consts::TAU;
use std::sync::Arc;

use nalgebra::Matrix3;

use super::coordinates::{cylindrical, slab};
use super::frame::Frame;
use super::mesh::MeshFace;
use super::outline::{Outline, Vec2};
use crate::field::{Aabb, Binary, Graph, Leaf, Node, Unary, Vec3};

/// A shape that is combined from more solids than this has no faces to choose from.
pub(crate) const MAX_SOLIDS: usize = 1024;
/// A full circle is drawn as this many straight segments.
pub(crate) const TURN_STEPS: usize = 48;

#[derive(Clone)]
pub(crate) struct Face {
    pub name: Option<String>,
    pub surface: FaceGeometry,
}

#[derive(Clone)]
pub(crate) enum FaceGeometry {
    /// A flat polygon.
    Flat(Vec<Vec3>),
    /// A segment in (radius, height), turned about an axis.
    Turned { origin: Vec3, axis: Vec3, ends: [Vec2; 2] },
    /// A torus, or a sphere if `major` is zero.
    Ring { centre: Vec3, axis: Vec3, major: f64, minor: f64 },
    /// The boundary of a half space.
    Plane { point: Vec3, normal: Vec3 },
    /// Triangles of a mesh.
    Mesh(Arc<MeshFace>),
}

/// How a shape's faces are found. They are listed only when they are asked for.
#[derive(Clone, Default)]
pub(crate) struct Faces {
    solids: Arc<[Arc<PlacedSolid>]>,
    /// Whether some of the faces may be cut away or buried.
    pub is_combined: bool,
    /// Whether solids are left out, because there were too many.
    pub is_incomplete: bool,
}

/// The faces of one basic solid, under the map `p ↦ linear · p + shift`.
struct PlacedSolid {
    list: Arc<dyn Fn(f64) -> Vec<Face> + Send + Sync>,
    linear: Matrix3<f64>,
    shift: Vec3,
}

impl Faces {
    /// `list` is given the crease angle that divides a mesh.
    pub fn of(list: impl Fn(f64) -> Vec<Face> + Send + Sync + 'static) -> Self {
        let placed = PlacedSolid { list: Arc::new(list), linear: Matrix3::identity(), shift: Vec3::zeros() };
        Self { solids: [Arc::new(placed)].into(), ..Self::default() }
    }

    pub fn combined<'a>(mut all: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let solids: Vec<_> = all.clone().flat_map(|faces| faces.solids.iter().cloned()).take(MAX_SOLIDS + 1).collect();
        if solids.len() > MAX_SOLIDS {
            return Self { solids: Arc::default(), is_combined: true, is_incomplete: true };
        }
        Self { solids: solids.into(), is_combined: true, is_incomplete: all.any(|faces| faces.is_incomplete) }
    }

    pub fn mapped(&self, linear: Matrix3<f64>, shift: Vec3) -> Self {
        let moved = |solid: &Arc<PlacedSolid>| PlacedSolid {
            list: solid.list.clone(),
            linear: linear * solid.linear,
            shift: linear * solid.shift + shift,
        };
        Self { solids: self.solids.iter().map(moved).map(Arc::new).collect(), ..*self }
    }

    /// Curved faces that have been stretched are left out, because their distance is not known.
    pub fn list(&self, crease: f64) -> Vec<Face> {
        let of_solid = |solid: &Arc<PlacedSolid>| {
            let linear = solid.linear;
            let shift = solid.shift;
            let moved = move |face: Face| Some(Face { surface: face.surface.mapped(linear, shift)?, name: face.name });
            (solid.list)(crease).into_iter().filter_map(moved)
        };
        self.solids.iter().flat_map(of_solid).collect()
    }
}

impl FaceGeometry {
    pub fn named(self, name: impl Into<String>) -> Face {
        Face { name: Some(name.into()), surface: self }
    }

    /// The image under `p ↦ L p + shift`, where a normal goes by `L⁻ᵀ`. A curved face keeps its kind only if the map keeps
    /// angles, `LᵀL = s² I`, and is otherwise `None`.
    fn mapped(self, linear: Matrix3<f64>, shift: Vec3) -> Option<Self> {
        let place = |point: Vec3| linear * point + shift;
        let factor = linear.column(0).norm();
        let keeps_angles = (linear.transpose() * linear / factor.powi(2)).is_identity(1e-12);
        Some(match self {
            Self::Flat(corners) => Self::Flat(corners.into_iter().map(place).collect()),
            Self::Plane { point, normal } => {
                Self::Plane { point: place(point), normal: (linear.try_inverse()?.transpose() * normal).normalize() }
            }
            Self::Mesh(face) if linear.is_identity(0.0) && shift == Vec3::zeros() => Self::Mesh(face),
            Self::Mesh(face) => Self::Mesh(face.mapped(place).into()),
            _ if !keeps_angles => return None,
            Self::Turned { origin, axis, ends } => {
                Self::Turned { origin: place(origin), axis: linear * axis / factor, ends: ends.map(|end| end * factor) }
            }
            Self::Ring { centre, axis, major, minor } => Self::Ring {
                centre: place(centre),
                axis: linear * axis / factor,
                major: major * factor,
                minor: minor * factor,
            },
        })
    }

    /// The distance to the face. Its terms in different directions stay separate nodes, so that intervals are tight
    /// and a shortened tape drops the terms that are zero.
    pub fn distance(&self, graph: &mut Graph) -> Node {
        match self {
            Self::Flat(corners) => {
                let (frame, flat) = flattened(corners);
                let [u, v, height] = frame.coordinates(graph);
                let beyond = match flat[..] {
                    [_, b, c, d] if d.x == 0.0 && c == b + d => {
                        vec![slab(graph, u, 0.0, c.x), slab(graph, v, 0.0, c.y)]
                    }
                    _ => {
                        let zero = graph.constant(0.0);
                        vec![graph.leaf(Arc::new(Outline::flat(&flat)), [u, v, zero])]
                    }
                };
                distance_to_face(graph, height, &beyond)
            }
            Self::Turned { origin, axis, ends: [from, to] } => {
                let (radial, along) = cylindrical(graph, *origin, origin + axis);
                let point = [(radial, from.x), (along, from.y), (along, 0.0)]
                    .map(|(node, start)| graph.with_constant(Binary::Sub, node, start));
                let direction = (to - from).normalize();
                let travelled = graph.dot(direction.push(0.0), point);
                let height = graph.dot(Vec3::new(direction.y, -direction.x, 0.0), point);
                let beyond = slab(graph, travelled, 0.0, (to - from).norm());
                distance_to_face(graph, height, &[beyond])
            }
            Self::Ring { centre, axis, major, minor } => {
                let (radial, along) = cylindrical(graph, *centre, centre + axis);
                let across = graph.with_constant(Binary::Sub, radial, *major);
                let from_core = graph.length(&[across, along]);
                let height = graph.with_constant(Binary::Sub, from_core, *minor);
                graph.unary(Unary::Abs, height)
            }
            Self::Plane { point, normal } => {
                let height = Frame::across(*point, *normal).coordinates(graph)[2];
                graph.unary(Unary::Abs, height)
            }
            Self::Mesh(face) => {
                let position = graph.position();
                graph.leaf(face.clone(), position)
            }
        }
    }

    /// The nearest point of the face to the position; of a flat face, the nearest point of its plane.
    pub fn foot(&self, graph: &mut Graph) -> [Node; 3] {
        if let Self::Flat(corners) = self {
            return flattened(corners).0.foot(graph);
        }
        let distance = self.distance(graph);
        let position = graph.position();
        [0, 1, 2].map(|axis| {
            let slope = graph.derivative(distance, axis);
            let slope = graph.clamp(slope, -1.0, 1.0);
            let step = graph.mul(distance, slope);
            graph.sub(position[usize::from(axis)], step)
        })
    }

    pub fn distance_at(&self, point: Vec3) -> f64 {
        if let Self::Mesh(face) = self {
            return face.at(point);
        }
        let mut graph = Graph::default();
        let distance = self.distance(&mut graph);
        graph.tape(&[distance]).at(point)[0]
    }

    /// A point of the face that is away from its edges. A plane's is near the middle of `around`.
    pub fn inner_point(&self, around: &Aabb) -> Vec3 {
        match self {
            Self::Flat(corners) => {
                let (frame, flat) = flattened(corners);
                frame.place(inside_polygon(&flat).push(0.0))
            }
            Self::Turned { origin, axis, ends: [from, to] } => turned(*origin, *axis, (from + to) / 2.0, 0.0),
            Self::Ring { centre, axis, major, minor } => turned(*centre, *axis, Vec2::new(major + minor, 0.0), 0.0),
            Self::Plane { point, normal } => around.centre() - normal * normal.dot(&(around.centre() - point)),
            Self::Mesh(face) => face.inner_point(),
        }
    }

    /// Polygons that cover the face, to draw it with. A plane is drawn as far as `around` reaches.
    pub fn polygons(&self, around: &Aabb) -> Vec<Vec<Vec3>> {
        let band = |origin: Vec3, axis: Vec3, [from, to]: [Vec2; 2]| {
            (0..TURN_STEPS).map(move |step| {
                let at = |end, step| turned(origin, axis, end, TAU * step as f64 / TURN_STEPS as f64);
                vec![at(from, step), at(to, step), at(to, step + 1), at(from, step + 1)]
            })
        };
        match self {
            Self::Flat(corners) => vec![corners.clone()],
            Self::Turned { origin, axis, ends } => band(*origin, *axis, *ends).collect(),
            Self::Ring { centre, axis, major, minor } => {
                let at = |step: usize| {
                    let (sin, cos) = (2.0 * TAU * step as f64 / TURN_STEPS as f64).sin_cos();
                    Vec2::new((major + minor * cos).max(0.0), minor * sin)
                };
                (0..TURN_STEPS / 2).flat_map(|step| band(*centre, *axis, [at(step), at(step + 1)])).collect()
            }
            Self::Plane { point, normal } => {
                let frame = Frame::across(*point, *normal);
                let seen = Aabb::around(around.corners().map(|corner| frame.local(corner)));
                let corners = [0, 1, 3, 2].map(|index| frame.place(seen.corners()[index].xy().push(0.0)));
                vec![corners.to_vec()]
            }
            Self::Mesh(face) => face.triangles().iter().map(|triangle| triangle.0.to_vec()).collect(),
        }
    }

    /// Polylines along the face's edges.
    pub fn borders(&self, around: &Aabb) -> Vec<Vec<Vec3>> {
        match self {
            Self::Flat(_) | Self::Plane { .. } => {
                self.polygons(around).iter().map(|corners| [corners, &corners[..1]].concat()).collect()
            }
            Self::Turned { origin, axis, ends } => {
                let at = |end, step| turned(*origin, *axis, end, TAU * step as f64 / TURN_STEPS as f64);
                let rims = ends.iter().filter(|end| end.x > 0.0);
                rims.map(|&end| (0..=TURN_STEPS).map(|step| at(end, step)).collect()).collect()
            }
            Self::Ring { .. } => Vec::new(),
            Self::Mesh(face) => face.borders.iter().map(|ends| ends.to_vec()).collect(),
        }
    }
}

/// The distance to a bounded face, `√(height² + Σ max(beyondᵢ, 0)²)`, from the height above its surface and from
/// how far the foot is beyond each of its limits.
pub(crate) fn distance_to_face(graph: &mut Graph, height: Node, beyond: &[Node]) -> Node {
    let mut parts: Vec<Node> = beyond.iter().map(|&part| graph.with_constant(Binary::Max, part, 0.0)).collect();
    parts.push(height);
    let farthest = graph.reduce(Binary::Max, beyond);
    let above = graph.unary(Unary::Abs, height);
    let aside = graph.length(&parts);
    graph.select(farthest, above, aside)
}

fn turned(origin: Vec3, axis: Vec3, point: Vec2, angle: f64) -> Vec3 {
    Frame::across(origin, axis).place(Vec3::new(point.x * angle.cos(), point.x * angle.sin(), point.y))
}

/// A polygon in its own plane, with its first edge along the first axis.
fn flattened(corners: &[Vec3]) -> (Frame, Vec<Vec2>) {
    let origin = corners[0];
    let first = corners.iter().map(|corner| corner - origin).find(|edge| edge.norm() > 0.0).unwrap_or(Vec3::x());
    let normals = corners.iter().map(|corner| first.cross(&(corner - origin)));
    let frame = Frame::new(origin, first, normals.max_by(|a, b| a.norm().total_cmp(&b.norm())).unwrap_or(Vec3::z()));
    (frame, corners.iter().map(|&corner| frame.local(corner).xy()).collect())
}

/// The middle of the widest span of a line that passes between the corners.
fn inside_polygon(corners: &[Vec2]) -> Vec2 {
    let widest = |mut values: Vec<f64>, stride: usize| {
        values.sort_by(f64::total_cmp);
        let spans = values.windows(2).step_by(stride);
        spans.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))).map_or(0.0, |span| (span[0] + span[1]) / 2.0)
    };
    let y = widest(corners.iter().map(|corner| corner.y).collect(), 1);
    let crossed = corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(a, b)| (a.y > y) != (b.y > y));
    Vec2::new(widest(crossed.map(|(a, b)| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y)).collect(), 2), y)
}

/// The faces of the basic solids.
impl Faces {
    pub(super) fn of_block(aabb: Aabb) -> Self {
        const SIDES: [(&str, [usize; 4]); 6] = [
            ("left", [0, 2, 6, 4]),
            ("right", [1, 3, 7, 5]),
            ("front", [0, 1, 5, 4]),
            ("back", [2, 3, 7, 6]),
            ("bottom", [0, 1, 3, 2]),
            ("top", [4, 5, 7, 6]),
        ];
        let corners = aabb.corners();
        Self::of(move |_| {
            SIDES.map(|(name, side)| FaceGeometry::Flat(side.map(|at| corners[at]).into()).named(name)).into()
        })
    }

    pub(super) fn of_cone(start: Vec3, end: Vec3, radii: [f64; 2]) -> Self {
        let axis = (end - start).normalize();
        let length = (end - start).norm();
        let corners = [[0.0, 0.0], [radii[0], 0.0], [radii[1], length], [0.0, length]].map(Vec2::from);
        Self::of(move |_| {
            let edges = corners.windows(2).zip(["start", "side", "end"]).filter(|(edge, _)| edge[0] != edge[1]);
            edges
                .map(|(edge, name)| FaceGeometry::Turned { origin: start, axis, ends: [edge[0], edge[1]] }.named(name))
                .collect()
        })
    }

    pub(super) fn of_ring(centre: Vec3, major: f64, minor: f64) -> Self {
        Self::of(move |_| vec![FaceGeometry::Ring { centre, axis: Vec3::z(), major, minor }.named("surface")])
    }

    pub(super) fn of_mesh(faces: impl Fn(f64) -> Vec<Arc<MeshFace>> + Send + Sync + 'static) -> Self {
        let face = |face| Face { name: None, surface: FaceGeometry::Mesh(face) };
        Self::of(move |crease| faces(crease).into_iter().map(face).collect())
    }

    pub(super) fn of_half_space(slope: Vec3, offset: f64) -> Self {
        let surface = FaceGeometry::Plane { point: -slope * offset / slope.norm_squared(), normal: slope.normalize() };
        Self::of(move |_| vec![Face { name: None, surface: surface.clone() }])
    }

    pub(super) fn of_extrusion(corners: Vec<Vec2>, bottom: f64, top: f64) -> Self {
        Self::of(move |_| {
            let cap = |z: f64| FaceGeometry::Flat(corners.iter().map(|corner| corner.push(z)).collect());
            let sides = numbered_edges(&corners).map(|(name, [a, b])| {
                FaceGeometry::Flat(vec![a.push(bottom), b.push(bottom), b.push(top), a.push(top)]).named(name)
            });
            [cap(bottom).named("bottom"), cap(top).named("top")].into_iter().chain(sides).collect()
        })
    }

    pub(super) fn of_revolution(corners: Vec<Vec2>) -> Self {
        Self::of(move |_| {
            let off_axis = numbered_edges(&corners).filter(|(_, [a, b])| a.x != 0.0 || b.x != 0.0);
            off_axis
                .map(|(name, ends)| FaceGeometry::Turned { origin: Vec3::zeros(), axis: Vec3::z(), ends }.named(name))
                .collect()
        })
    }
}

/// "side 1" runs from the first corner to the second.
fn numbered_edges(corners: &[Vec2]) -> impl Iterator<Item = (String, [Vec2; 2])> {
    let edges = corners.iter().zip(corners.iter().cycle().skip(1)).zip(1..);
    edges.filter(|((a, b), _)| a != b).map(|((&a, &b), number)| (format!("side {number}"), [a, b]))
}
