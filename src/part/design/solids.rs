//! The features that are solids: extrusions, revolutions and lofts.

use std::f64::consts::TAU;
use std::rc::Rc;

use super::features::{Feature, FeatureGeometry, GeometryAndMixture, PendingFeature};
use super::{Design, Entry, Scope, pair, required};
use crate::base::error::Result;
use crate::field::Node;
use crate::grading::Mixture;
use crate::grading::features::{Area, Edge, Loft, Sweep};

/// An area, the features whose mixtures it blends, and the weight of each.
type BlendedArea<'a> = (&'a Area, &'a [Rc<Feature>], &'a [Node]);

fn area_of<'a>(feature: &'a Feature, item: Entry) -> Result<BlendedArea<'a>> {
    match &feature.geometry {
        FeatureGeometry::Area(area, children, weights) => Ok((area, children, weights)),
        _ => Err(feature.mismatch(item, "an area")),
    }
}

impl Design<'_> {
    pub(super) fn extrusion(&mut self, scope: &mut Scope, pending: &mut PendingFeature) -> Result<GeometryAndMixture> {
        let base = self.child(scope, pending, pending.main)?;
        let (area, bounding, weights) = area_of(&base, pending.main)?;
        let along = required(pending.entry, "along")?;
        if !along.items().is_ok_and(|items| items.iter().any(|item| item.text().is_ok())) {
            let direction = scope.vector(along)?;
            let sweep =
                Sweep::extrusion(&mut scope.graph, area, direction).map_err(|refusal| pending.refuse(refusal))?;
            return self.swept(scope, pending, &base, sweep);
        }

        let mut lines: Vec<(Edge, Mixture)> = Vec::new();
        for (child, item) in self.children(scope, pending, along)? {
            match child.geometry {
                FeatureGeometry::Edge(edge) if edge.is_straight() => lines.push((edge, child.mixture(item)?.clone())),
                _ => return Err(child.mismatch(item, "a line")),
            }
        }
        let span = |line: &Edge| line.ends[1] - line.ends[0];
        let direction = span(&lines[0].0);
        if lines.len() != bounding.len()
            || lines.iter().any(|(line, _)| (span(line) - direction).norm() > 1e-6 * direction.norm())
        {
            return Err(
                along.error("`along` needs a line for each feature of the area, all of one length and direction")
            );
        }
        if let Some(unused) = pending.curve.setting().or(pending.entry.table()?.get("to")) {
            return Err(unused.key_error(format!("`{}` has no use here, where the lines give the blend", unused.key)));
        }
        let graph = &mut scope.graph;
        let sweep = Sweep::extrusion(graph, area, direction).map_err(|refusal| pending.refuse(refusal))?;
        let at_this_height = |(line, mixture): &(Edge, Mixture)| {
            let point = line.point_at(graph, sweep.progress);
            mixture.at(graph, point)
        };
        let mixtures: Vec<Mixture> = lines.iter().map(at_this_height).collect();
        let weights: Vec<Node> = weights.iter().map(|&weight| graph.substitute([weight], sweep.ends[0])[0]).collect();
        Ok((FeatureGeometry::Solid(sweep.shape, sweep.wires), Some(Mixture::weighted(graph, &weights, &mixtures))))
    }

    pub(super) fn revolution(&mut self, scope: &mut Scope, pending: &mut PendingFeature) -> Result<GeometryAndMixture> {
        let base = self.child(scope, pending, pending.main)?;
        let [start, end] = pair(required(pending.entry, "about")?, "points")?;
        let about = [self.point(scope, pending, start)?.0, self.point(scope, pending, end)?.0];
        let angle = pending.entry.table()?.optional("angle", |entry| match scope.constant(entry)? {
            angle if angle > 0.0 && angle <= TAU * (1.0 + 1e-12) => Ok(angle.min(TAU)),
            _ => Err(entry.error("`angle` is in radians, from above 0 to 2 pi: write it as \"90 * deg\"")),
        })?;
        let sweep = Sweep::revolution(&mut scope.graph, area_of(&base, pending.main)?.0, about, angle.unwrap_or(TAU));
        let sweep = sweep.map_err(|refusal| pending.refuse(refusal))?;
        self.swept(scope, pending, &base, sweep)
    }

    /// The area's mixture is carried along, and passes to that of `to` at the far end.
    fn swept(
        &mut self,
        scope: &mut Scope,
        pending: &mut PendingFeature,
        base: &Feature,
        sweep: Sweep,
    ) -> Result<GeometryAndMixture> {
        let carried = base.blend.as_ref().map(|mixture| mixture.at(&mut scope.graph, sweep.ends[0]));
        let blend = match (pending.entry.table()?.get("to"), pending.curve.setting()) {
            (None, None) => carried,
            (None, Some(unused)) => return Err(unused.key_error("a curve needs a feature to blend `to`")),
            (Some(to), _) => {
                let last = self.child(scope, pending, to)?.mixture(to)?.at(&mut scope.graph, sweep.ends[1]);
                pending.blend(scope, [carried.as_ref(), Some(&last)], sweep.progress)?
            }
        };
        Ok((FeatureGeometry::Solid(sweep.shape, sweep.wires), blend))
    }

    pub(super) fn loft(&mut self, scope: &mut Scope, pending: &mut PendingFeature) -> Result<GeometryAndMixture> {
        let sections = self.children(scope, pending, pending.main)?;
        let areas = sections.iter().map(|(section, item)| Ok(area_of(section, *item)?.0.clone()));
        let areas = areas.collect::<Result<Vec<_>>>()?;
        let loft = Loft::new(&mut scope.graph, &areas).map_err(|refusal| pending.refuse(refusal))?;
        let mut blend: Option<Mixture> = None;
        for (span, pair) in loft.spans.iter().zip(sections.windows(2)) {
            let [from, to] =
                [0, 1].map(|end| pair[end].0.blend.as_ref().map(|it| it.at(&mut scope.graph, span.ends[end])));
            let Some(own) = pending.blend(scope, [from.as_ref(), to.as_ref()], span.progress)? else {
                blend = None;
                break;
            };
            blend = Some(
                blend.map_or_else(|| own.clone(), |earlier| own.or_else(&mut scope.graph, span.to_start, &earlier)),
            );
            scope.check_size(pending.main)?;
        }
        Ok((FeatureGeometry::Solid(loft.shape, loft.wires), blend))
    }
}
