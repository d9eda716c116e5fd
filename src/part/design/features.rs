//! The `[features]` of a model, from points to areas; `solids.rs` has the rest. Each has a geometry, and a mixture that
//! blends its children's (Kou and Tan).

use std::rc::Rc;

use super::curve::{self, Curve};
use super::{COMPOSITION_KEYS, Design, Entry, FaceChoice, Scope, one_of, pair, required};
use crate::base::error::{Error, Result};
use crate::field::{Binary, Graph, Node, Vec3};
use crate::geometry::Shape;
use crate::grading::features::{Area, Contour, Edge, Refusal};
use crate::grading::{Mixture, blends, curves};

/// The key that makes each kind of feature, the other keys that it takes, and whether it has a curve.
pub(super) const KINDS: [(&str, &[&str], bool); 11] = [
    ("point", &[], false),
    ("line", &[], true),
    ("arc", &["through"], true),
    ("circle", &["centre", "axis"], false),
    ("contour", &[], true),
    ("area", &[], true),
    ("face", &["of", "crease"], false),
    ("extrusion", &["along", "to"], true),
    ("revolution", &["about", "angle", "to"], true),
    ("loft", &[], true),
    ("between", &[], true),
];
const MAX_CHILDREN: usize = 10_000;
/// The power of the inverse distances that blend a contour's edges. With 2 the blend is smooth at each edge.
const CONTOUR_EXPONENT: f64 = 2.0;

pub(super) enum FeatureGeometry {
    Point(Vec3),
    Edge(Edge),
    Contour(Contour),
    /// An area, the features whose mixtures it blends, and the weight of each.
    Area(Area, Vec<Rc<Feature>>, Vec<Node>),
    Faces(FaceChoice),
    Solid(Shape, Vec<Vec<Vec3>>),
    /// A blend with no extent of its own.
    Between,
}

pub(super) struct Feature {
    /// Empty for a point that is written as its coordinates.
    pub name: String,
    pub kind: &'static str,
    pub geometry: FeatureGeometry,
    pub children: Vec<String>,
    pub proxy: Option<String>,
    /// `None` for a feature that gives only geometry.
    pub blend: Option<Mixture>,
}

/// A feature that is being read.
pub(super) struct PendingFeature<'a> {
    pub entry: Entry<'a>,
    /// The entry that gives its kind.
    pub main: Entry<'a>,
    pub curve: Curve<'a>,
    children: Vec<String>,
}

pub(super) type GeometryAndMixture = (FeatureGeometry, Option<Mixture>);

impl PendingFeature<'_> {
    pub fn refuse(&self, refusal: Refusal) -> Error {
        self.main.error(format!("{} `{}` {refusal}", self.main.key, self.entry.key))
    }

    /// Between two mixtures, if both are there.
    pub fn blend(&self, scope: &mut Scope, ends: [Option<&Mixture>; 2], t: Node) -> Result<Option<Mixture>> {
        let share = self.curve.at(scope, t)?;
        Ok(ends[0].zip(ends[1]).map(|(from, to)| from.towards(&mut scope.graph, to, share)))
    }

    /// Each child's weight, from the distances d to them.
    ///
    /// With t = 1 − (1/d₀) / Σ(1/dᵢ), the first child gets 1 − curve(t). The others divide curve(t) in proportion to
    /// 1/dᵢ (Shepard, 1968).
    fn weights(&self, scope: &mut Scope, distances: &[Node]) -> Result<Vec<Node>> {
        let one = scope.graph.constant(1.0);
        if distances.len() == 1 {
            return Ok(vec![one]);
        }
        let nearness = blends::shepard_weights(&mut scope.graph, one, distances)[0];
        let t = curves::complement(&mut scope.graph, nearness);
        let share = self.curve.at(scope, t)?;
        let graph = &mut scope.graph;
        let mut weights = vec![curves::complement(graph, share)];
        weights.extend(blends::shepard_weights(graph, one, &distances[1..]).into_iter().map(|it| graph.mul(share, it)));
        Ok(weights)
    }
}

impl Feature {
    pub fn mixture(&self, referrer: Entry) -> Result<&Mixture> {
        let advice = "give one to it, or to every point below it";
        self.blend.as_ref().ok_or_else(|| referrer.error(format!("feature `{}` has no material: {advice}", self.name)))
    }

    pub fn solid(&self) -> Option<&Shape> {
        if let FeatureGeometry::Solid(shape, _) = &self.geometry { Some(shape) } else { None }
    }

    pub fn mismatch(&self, item: Entry, expected: &str) -> Error {
        item.error(format!("`{}` needs {expected} here, but this is a feature of the kind `{}`", item.key, self.kind))
    }

    fn distance(&self, scope: &mut Scope) -> Option<Node> {
        let graph = &mut scope.graph;
        Some(match &self.geometry {
            FeatureGeometry::Point(point) => {
                let relative = graph.position_from(*point);
                graph.length(&relative)
            }
            FeatureGeometry::Edge(edge) => edge.distance(graph),
            FeatureGeometry::Contour(contour) => contour.distance(graph),
            FeatureGeometry::Area(area, ..) => area.distance(graph),
            FeatureGeometry::Solid(shape, _) => graph.with_constant(Binary::Max, shape.distance, 0.0),
            FeatureGeometry::Faces(choice) => {
                let each = choice.distances(scope);
                scope.graph.reduce(Binary::Min, &each)
            }
            FeatureGeometry::Between => return None,
        })
    }
}

impl FeatureGeometry {
    /// Where on the feature a position takes its material from.
    fn foot(&self, scope: &mut Scope) -> [Node; 3] {
        let graph = &mut scope.graph;
        match self {
            Self::Point(point) => [0, 1, 2].map(|axis| graph.constant(point[axis])),
            Self::Edge(edge) => {
                let progress = edge.progress(graph);
                edge.point_at(graph, progress)
            }
            Self::Contour(contour) => contour.frame.foot(graph),
            Self::Area(area, ..) => area.outer().frame.foot(graph),
            Self::Faces(choice) => match choice.chosen[..] {
                [only] => choice.faces[only].surface.foot(graph),
                _ => graph.position(),
            },
            Self::Solid(..) | Self::Between => graph.position(),
        }
    }

    pub fn wires(&self) -> Vec<Vec<Vec3>> {
        match self {
            Self::Point(point) => vec![vec![*point]],
            Self::Edge(edge) => vec![edge.wire()],
            Self::Contour(contour) => vec![contour.wire()],
            Self::Area(area, ..) => area.contours.iter().map(Contour::wire).collect(),
            Self::Solid(_, wires) => wires.clone(),
            Self::Faces(_) | Self::Between => Vec::new(),
        }
    }
}

pub(super) fn all_mixtures(features: &[Rc<Feature>]) -> Option<Vec<Mixture>> {
    features.iter().map(|feature| feature.blend.clone()).collect()
}

impl<'a> Design<'a> {
    pub(super) fn read_feature(&mut self, scope: &mut Scope, entry: Entry<'a>) -> Result<Feature> {
        let table = entry.table()?;
        let subject = format!("feature `{}`", entry.key);
        let names = KINDS.map(|(name, ..)| name);
        let main = one_of(&table, &names, &subject)?;
        let Some((main, &(kind, extras, has_curve))) =
            main.zip(KINDS.iter().find(|(name, ..)| table.get(name).is_some()))
        else {
            table.allowing(&[&names[..], &COMPOSITION_KEYS].concat())?;
            return Err(entry.key_error(format!("{subject} needs one of `{}`", names.join("`, `"))));
        };
        let table = table
            .allowing(&[&[kind][..], extras, &COMPOSITION_KEYS, if has_curve { &curve::KEYS } else { &[] }].concat())?;
        let mut pending = PendingFeature { entry, main, curve: Curve::of(&table)?, children: Vec::new() };
        [0.0, 1.0].into_iter().try_for_each(|end| pending.curve.check_end(scope, end))?;

        let (geometry, mut blend) = match kind {
            "point" => (FeatureGeometry::Point(scope.vector(main)?), None),
            "line" | "arc" => self.edge(scope, &mut pending)?,
            "circle" => self.circle(scope, &mut pending)?,
            "contour" => self.contour(scope, &mut pending)?,
            "area" => self.area(scope, &mut pending)?,
            "face" => faces(scope, &pending)?,
            "extrusion" => self.extrusion(scope, &mut pending)?,
            "revolution" => self.revolution(scope, &mut pending)?,
            "loft" => self.loft(scope, &mut pending)?,
            _ => self.between(scope, &mut pending)?,
        };
        if let Some(source) = one_of(&table, &COMPOSITION_KEYS, &subject)? {
            if let Some(unused) = pending.curve.setting().or(table.get("to")) {
                return Err(unused.key_error(format!("{subject} has its own `{}`, so it blends nothing", source.key)));
            }
            let own = self.composition(scope, source)?;
            let foot = geometry.foot(scope);
            blend = Some(own.at(&mut scope.graph, foot));
        }
        let proxy = table.get("proxy").map(Entry::written);
        Ok(Feature { name: entry.key.to_owned(), kind, geometry, children: pending.children, proxy, blend })
    }

    /// The feature that an item names, or the point that it gives.
    pub(super) fn child(
        &mut self,
        scope: &mut Scope,
        pending: &mut PendingFeature,
        item: Entry,
    ) -> Result<Rc<Feature>> {
        if item.text().is_err() {
            let geometry = FeatureGeometry::Point(scope.vector(item)?);
            return Ok(Feature {
                name: String::new(),
                kind: "point",
                geometry,
                children: Vec::new(),
                proxy: None,
                blend: None,
            }
            .into());
        }
        let feature = self.feature(scope, item)?;
        pending.children.push(feature.name.clone());
        Ok(feature)
    }

    /// The features that a list names, each with its item of the list for an error to point at.
    pub(super) fn children<'b>(
        &mut self,
        scope: &mut Scope,
        pending: &mut PendingFeature,
        list: Entry<'b>,
    ) -> Result<Vec<(Rc<Feature>, Entry<'b>)>> {
        let items = if list.text().is_ok() { vec![list] } else { list.items()? };
        if !(1..=MAX_CHILDREN).contains(&items.len()) {
            return Err(list.error(format!("`{}` needs from 1 to {MAX_CHILDREN} features", list.key)));
        }
        items.into_iter().map(|item| Ok((self.child(scope, pending, item)?, item))).collect()
    }

    pub(super) fn point(
        &mut self,
        scope: &mut Scope,
        pending: &mut PendingFeature,
        item: Entry,
    ) -> Result<(Vec3, Option<Mixture>)> {
        let child = self.child(scope, pending, item)?;
        match child.geometry {
            FeatureGeometry::Point(point) => Ok((point, child.blend.clone())),
            _ => Err(child.mismatch(item, "a point")),
        }
    }

    fn edge(&mut self, scope: &mut Scope, pending: &mut PendingFeature) -> Result<GeometryAndMixture> {
        let [start, end] = pair(pending.main, "points")?;
        let (start, from) = self.point(scope, pending, start)?;
        let (end, to) = self.point(scope, pending, end)?;
        let edge = match pending.main.key {
            "line" => Edge::line([start, end]),
            _ => Edge::arc([start, end], scope.vector(required(pending.entry, "through")?)?),
        };
        let edge = edge.map_err(|refusal| pending.refuse(refusal))?;
        let t = edge.progress(&mut scope.graph);
        Ok((FeatureGeometry::Edge(edge), pending.blend(scope, [from.as_ref(), to.as_ref()], t)?))
    }

    fn circle(&mut self, scope: &mut Scope, pending: &mut PendingFeature) -> Result<GeometryAndMixture> {
        let (through, blend) = self.point(scope, pending, pending.main)?;
        let centre = scope.vector(required(pending.entry, "centre")?)?;
        let axis = pending.entry.table()?.optional("axis", |axis| scope.vector(axis))?.unwrap_or(Vec3::z());
        Ok((
            FeatureGeometry::Contour(
                Contour::circle(centre, axis, through).map_err(|refusal| pending.refuse(refusal))?,
            ),
            blend,
        ))
    }

    fn contour(&mut self, scope: &mut Scope, pending: &mut PendingFeature) -> Result<GeometryAndMixture> {
        let children = self.children(scope, pending, pending.main)?;
        let mut edges = Vec::new();
        let mut mixtures = Vec::new();
        for (index, (child, item)) in children.iter().enumerate() {
            let next = &children[(index + 1) % children.len()].0;
            let (edge, mixture) = match (&child.geometry, &next.geometry) {
                (FeatureGeometry::Edge(_), FeatureGeometry::Edge(_)) if pending.curve.setting().is_some() => {
                    return Err(pending.refuse("is made of edges, so each of them takes its own curve"));
                }
                (FeatureGeometry::Edge(edge), FeatureGeometry::Edge(_)) => (*edge, child.blend.clone()),
                (FeatureGeometry::Point(start), FeatureGeometry::Point(end)) => {
                    let edge = Edge::line([*start, *end]).map_err(|refusal| pending.refuse(refusal))?;
                    let t = edge.progress(&mut scope.graph);
                    (edge, pending.blend(scope, [child.blend.as_ref(), next.blend.as_ref()], t)?)
                }
                _ => return Err(item.error("a contour is a list of points, or a list of lines and arcs")),
            };
            edges.push(edge);
            mixtures.push(mixture);
            scope.check_size(*item)?;
        }
        let contour = Contour::chain(edges.clone()).map_err(|refusal| pending.refuse(refusal))?;
        let blend =
            mixtures.into_iter().collect::<Option<Vec<_>>>().map(|all| blend_of_edges(&mut scope.graph, &edges, &all));
        Ok((FeatureGeometry::Contour(contour), blend))
    }

    fn area(&mut self, scope: &mut Scope, pending: &mut PendingFeature) -> Result<GeometryAndMixture> {
        let children = self.children(scope, pending, pending.main)?;
        let mut contours = Vec::new();
        let mut marks = Vec::new();
        for (child, item) in &children {
            match &child.geometry {
                FeatureGeometry::Contour(contour) => contours.push(contour.clone()),
                FeatureGeometry::Point(_) | FeatureGeometry::Edge(_) if !contours.is_empty() => {
                    marks.extend(child.geometry.wires().concat())
                }
                _ => return Err(child.mismatch(*item, "a contour, or after that a point, a line or an arc")),
            }
        }
        let area = Area::new(contours, &marks).map_err(|refusal| pending.refuse(refusal))?;
        let mut clearances = area.clearances(&mut scope.graph).into_iter();
        let children: Vec<Rc<Feature>> = children.into_iter().map(|(child, _)| child).collect();
        let distance = |child: &Rc<Feature>| match child.geometry {
            FeatureGeometry::Contour(_) => clearances.next(),
            _ => child.distance(scope),
        };
        let distances: Vec<Node> = children.iter().filter_map(distance).collect();
        let distances = snapped(&mut scope.graph, &distances, area.outer().rounding());
        let weights = pending.weights(scope, &distances)?;
        let graph = &mut scope.graph;
        let foot = area.outer().frame.foot(graph);
        let blend = all_mixtures(&children).map(|all| Mixture::weighted(graph, &weights, &all).at(graph, foot));
        Ok((FeatureGeometry::Area(area, children, weights), blend))
    }

    fn between(&mut self, scope: &mut Scope, pending: &mut PendingFeature) -> Result<GeometryAndMixture> {
        let mut distances = Vec::new();
        let mut mixtures = Vec::new();
        for (child, item) in self.children(scope, pending, pending.main)? {
            distances.push(child.distance(scope).ok_or_else(|| child.mismatch(item, "a feature with a place"))?);
            mixtures.push(child.mixture(item)?.clone());
            scope.check_size(item)?;
        }
        let weights = pending.weights(scope, &distances)?;
        Ok((FeatureGeometry::Between, Some(Mixture::weighted(&mut scope.graph, &weights, &mixtures))))
    }
}

fn snapped(graph: &mut Graph, distances: &[Node], rounding: f64) -> Vec<Node> {
    distances.iter().map(|&distance| blends::snapped(graph, distance, rounding)).collect()
}

/// Σ(mᵢ / dᵢ²) / Σ(1 / dᵢ²) of the edges' mixtures m and the distances d to them (Shepard, 1968). On an edge it is that
/// edge's mixture.
fn blend_of_edges(graph: &mut Graph, edges: &[Edge], mixtures: &[Mixture]) -> Mixture {
    let distances: Vec<Node> = edges.iter().map(|edge| edge.distance(graph)).collect();
    let exponent = graph.constant(CONTOUR_EXPONENT);
    let weights = blends::shepard_weights(graph, exponent, &distances);
    Mixture::weighted(graph, &weights, mixtures)
}

fn faces(scope: &mut Scope, pending: &PendingFeature) -> Result<GeometryAndMixture> {
    let of = required(pending.entry, "of")?;
    let shape = scope.shape(of)?;
    let choice = FaceChoice::among(scope, &shape, &pending.entry.table()?, of)?.choosing(scope, pending.main)?;
    if choice.chosen.is_empty() {
        Err(pending.refuse("needs at least one face"))
    } else {
        Ok((FeatureGeometry::Faces(choice), None))
    }
}
