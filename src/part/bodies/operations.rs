//! The regularised operations on bodies. Equation numbers are those of Kumar and Dutta (1997).

use super::{Body, Layer, Workshop};
use crate::geometry::Shape;

/// Pairs of layers that are searched for an overlap, in a whole model.
const MAX_SEARCHES: usize = 5000;

/// Or why it cannot be done.
type Outcome<T> = Result<T, String>;

fn may_meet(a: &Shape, b: &Shape) -> bool {
    a.extent.aabb().intersection(&b.extent.aabb()).size().min() > 0.0
}

impl Workshop<'_> {
    fn without<'s>(&mut self, shape: &Shape, cutters: impl IntoIterator<Item = &'s Shape>) -> Shape {
        let graph = &mut self.scope.graph;
        let outsides =
            cutters.into_iter().filter(|cutter| may_meet(shape, cutter)).map(|cutter| cutter.complement(graph));
        let shapes: Vec<Shape> = [shape.clone()].into_iter().chain(outsides).collect();
        Shape::intersection(graph, &shapes)
    }

    /// Where a layer holds: in its shape, and in no later one.
    pub(super) fn own(&mut self, body: &Body, index: usize) -> Shape {
        self.without(&body[index].shape, body[index + 1..].iter().map(|later| &later.shape))
    }

    /// The part of a body within a shape, which is one side of a split (equations 28 to 30).
    pub(super) fn clipped(&mut self, body: &Body, shape: &Shape, suffix: &str) -> Body {
        let clip = |layer: &Layer| Layer {
            name: format!("{}{suffix}", layer.name),
            shape: Shape::intersection(&mut self.scope.graph, &[layer.shape.clone(), shape.clone()]),
            ..layer.clone()
        };
        body.iter().filter(|layer| may_meet(&layer.shape, shape)).map(clip).collect()
    }

    /// Equation 20: the whole shape of `b` is taken from each layer of `a`.
    pub(super) fn difference(&mut self, a: &Body, b: &Body) -> Body {
        a.iter()
            .map(|layer| Layer { shape: self.without(&layer.shape, b.iter().map(|it| &it.shape)), ..layer.clone() })
            .collect()
    }

    /// The places in `a` of the layers that share some volume with a shape, each with what they share.
    fn shared(
        &mut self,
        owns: &[Shape],
        shape: &Shape,
        is_wanted: impl Fn(&Self, usize) -> bool,
    ) -> Outcome<Vec<(usize, Shape)>> {
        let mut found = Vec::new();
        for (index, own) in owns.iter().enumerate() {
            if !may_meet(own, shape) || !is_wanted(self, index) {
                continue;
            }
            self.searches += 1;
            if self.searches > MAX_SEARCHES {
                return Err(format!("a model's operations can compare at most {MAX_SEARCHES} pairs of regions"));
            }
            let common = Shape::intersection(&mut self.scope.graph, &[own.clone(), shape.clone()]);
            found.extend(common.has_interior(&self.scope.graph).then_some((index, common)));
        }
        Ok(found)
    }

    fn owns(&mut self, body: &Body) -> Vec<Shape> {
        (0..body.len()).map(|index| self.own(body, index)).collect()
    }

    /// Equation 23.
    pub(super) fn intersection(&mut self, a: &Body, b: &Body) -> Outcome<Body> {
        let (owns, mut pairs) = (self.owns(a), Vec::new());
        for (second, own) in self.owns(b).iter().enumerate() {
            pairs.extend(self.shared(&owns, own, |_, _| true)?.into_iter().map(|(first, _)| (first, second)));
        }
        // Of the pairs whose whole shapes hold a point, the last is that of the layers that own it.
        pairs.sort_unstable();
        let mut body = Vec::new();
        for (first, second) in pairs {
            let shape = Shape::intersection(&mut self.scope.graph, &[a[first].shape.clone(), b[second].shape.clone()]);
            body.push(self.choose(&a[first], &b[second], shape)?);
        }
        Ok(self.joined(body))
    }

    /// Equation 25. `b` is laid over `a`, cut back where `a` is chosen, and third materials go on top.
    pub(super) fn union(&mut self, a: &Body, b: &Body, is_join: bool) -> Outcome<Body> {
        let (owns, mut body, mut thirds) = (self.owns(a), a.clone(), Vec::new());
        for (layer, own) in b.iter().zip(self.owns(b)) {
            let mut winners = Vec::new();
            for (first, common) in self.shared(&owns, &own, |it, first| !it.is_settled(&a[first], layer))? {
                if is_join && !self.is_same_material(a[first].filling, layer.filling) {
                    let names = format!("{} and {}", a[first].name, layer.name);
                    return Err(format!(
                        "{names} overlap and differ in material, so they cannot be joined: use `union`"
                    ));
                }
                let chosen = self.choose(&a[first], layer, common)?;
                if chosen.filling == a[first].filling {
                    winners.push(&owns[first]);
                } else if chosen.filling != layer.filling {
                    thirds.push(chosen);
                }
            }
            body.push(Layer { shape: self.without(&own, winners), ..layer.clone() });
        }
        Ok(self.joined([body, thirds].concat()))
    }

    /// Equation 17: layers that are filled alike become one, which leaves no boundary between them.
    fn joined(&mut self, body: Body) -> Body {
        let mut done: Body = Vec::new();
        for mut layer in body {
            while let Some(place) = done.iter().rposition(|earlier| self.is_alike(earlier.filling, layer.filling)) {
                let raised = self.own(&done, place);
                let Layer { name, origins, .. } = done.remove(place);
                layer.shape = Shape::union(&mut self.scope.graph, &[raised, layer.shape]);
                layer.origins.retain(|origin| !origins.contains(origin));
                layer.origins.extend(origins);
                layer.name = name.trim_end_matches(" above").trim_end_matches(" below").to_owned();
            }
            done.push(layer);
        }
        done
    }
}
