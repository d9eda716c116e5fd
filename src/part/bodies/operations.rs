//! The regularised operations on bodies. Equation numbers are those of Kumar and Dutta (1997).

use super::{Body, BodyEvaluator, MaterialSet};
use crate::base::error::{Error, Result};
use crate::geometry::Shape;

/// How many pairs of sets a whole model may search for an overlap.
const MAX_SEARCHES: usize = 5000;

fn may_meet(a: &Shape, b: &Shape) -> bool {
    a.extent.aabb().intersection(&b.extent.aabb()).size().min() > 0.0
}

impl BodyEvaluator<'_> {
    fn without<'s>(&mut self, shape: &Shape, cutters: impl IntoIterator<Item = &'s Shape>) -> Shape {
        let graph = &mut self.scope.graph;
        let outsides =
            cutters.into_iter().filter(|cutter| may_meet(shape, cutter)).map(|cutter| cutter.complement(graph));
        let shapes: Vec<Shape> = [shape.clone()].into_iter().chain(outsides).collect();
        Shape::intersection(graph, &shapes)
    }

    /// Where a set holds: in its shape, and in no later one.
    pub(super) fn own(&mut self, body: &Body, index: usize) -> Shape {
        self.without(&body[index].shape, body[index + 1..].iter().map(|later| &later.shape))
    }

    /// The part of a body within a shape, which is one side of a split (equations 28 to 30).
    pub(super) fn clipped(&mut self, body: &Body, shape: &Shape, suffix: &str) -> Body {
        let clip = |set: &MaterialSet| MaterialSet {
            name: format!("{}{suffix}", set.name),
            shape: Shape::intersection(&mut self.scope.graph, &[set.shape.clone(), shape.clone()]),
            ..set.clone()
        };
        body.iter().filter(|set| may_meet(&set.shape, shape)).map(clip).collect()
    }

    /// Equation 20: the whole shape of `b` is taken from each set of `a`.
    pub(super) fn difference(&mut self, a: &Body, b: &Body) -> Body {
        a.iter()
            .map(|set| MaterialSet { shape: self.without(&set.shape, b.iter().map(|it| &it.shape)), ..set.clone() })
            .collect()
    }

    /// The index of each wanted shape of `owned_shapes` that has volume in common with `shape`, and that common volume.
    fn shared(
        &mut self,
        owned_shapes: &[Shape],
        shape: &Shape,
        is_wanted: impl Fn(&Self, usize) -> bool,
    ) -> Result<Vec<(usize, Shape)>> {
        let mut found = Vec::new();
        for (index, own) in owned_shapes.iter().enumerate() {
            if !may_meet(own, shape) || !is_wanted(self, index) {
                continue;
            }
            self.searches += 1;
            if self.searches > MAX_SEARCHES {
                return Err(Error::too_large(format!(
                    "a model's operations can compare at most {MAX_SEARCHES} pairs of regions"
                )));
            }
            let common = Shape::intersection(&mut self.scope.graph, &[own.clone(), shape.clone()]);
            found.extend(common.has_interior(&self.scope.graph).then_some((index, common)));
        }
        Ok(found)
    }

    fn owned_shapes(&mut self, body: &Body) -> Vec<Shape> {
        (0..body.len()).map(|index| self.own(body, index)).collect()
    }

    /// Equation 23: each set of `a` is intersected with each set of `b`, and the table of overlaps gives the result its
    /// material.
    pub(super) fn intersection(&mut self, a: &Body, b: &Body) -> Result<Body> {
        let owned_shapes = self.owned_shapes(a);
        let mut pairs = Vec::new();
        for (second, own) in self.owned_shapes(b).iter().enumerate() {
            pairs.extend(self.shared(&owned_shapes, own, |_, _| true)?.into_iter().map(|(first, _)| (first, second)));
        }
        // The results overlap, since they are made from whole shapes. In this order the last one at any point comes
        // from the two sets that own the point, so it is the one that holds.
        pairs.sort_unstable();
        let mut body = Vec::new();
        for (first, second) in pairs {
            let shape = Shape::intersection(&mut self.scope.graph, &[a[first].shape.clone(), b[second].shape.clone()]);
            body.push(self.choose(&a[first], &b[second], shape)?);
        }
        Ok(self.joined(body))
    }

    /// Equation 25. `b` is laid over `a`, cut back where `a` is chosen, and third materials go on top.
    pub(super) fn union(&mut self, a: &Body, b: &Body, is_join: bool) -> Result<Body> {
        let owned_shapes = self.owned_shapes(a);
        let mut body = a.clone();
        let mut thirds = Vec::new();
        for (set, own) in b.iter().zip(self.owned_shapes(b)) {
            let mut winners = Vec::new();
            for (first, common) in
                self.shared(&owned_shapes, &own, |it, first| !it.can_overlap_freely(&a[first], set))?
            {
                if is_join && !self.is_same_material(a[first].spec, set.spec) {
                    let names = format!("{} and {}", a[first].name, set.name);
                    return Err(Error::new(format!(
                        "{names} overlap and differ in material, so they cannot be joined: use `union`"
                    )));
                }
                let chosen = self.choose(&a[first], set, common)?;
                if chosen.spec == a[first].spec {
                    winners.push(&owned_shapes[first]);
                } else if chosen.spec != set.spec {
                    thirds.push(chosen);
                }
            }
            body.push(MaterialSet { shape: self.without(&own, winners), ..set.clone() });
        }
        Ok(self.joined([body, thirds].concat()))
    }

    /// Equation 17: sets with the same composition and tolerances become one, which leaves no boundary between them.
    fn joined(&mut self, body: Body) -> Body {
        let mut done: Body = Vec::new();
        for mut set in body {
            while let Some(place) = done.iter().rposition(|earlier| self.is_alike(earlier.spec, set.spec)) {
                let raised = self.own(&done, place);
                let MaterialSet { name, origins, .. } = done.remove(place);
                set.shape = Shape::union(&mut self.scope.graph, &[raised, set.shape]);
                set.origins.retain(|origin| !origins.contains(origin));
                set.origins.extend(origins);
                set.name = name.trim_end_matches(" above").trim_end_matches(" below").to_owned();
            }
            done.push(set);
        }
        done
    }
}
