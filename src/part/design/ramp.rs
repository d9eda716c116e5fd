//! A gradient from one composition to another: along a line, outwards, or between faces.

use super::curve::Curve;
use super::{Design, Entry, FaceChoice, Scope, one_of, pair, positive, required};
use crate::base::error::Result;
use crate::field::{Binary, Node};
use crate::geometry::Frame;
use crate::grading::features::Edge;
use crate::grading::{Mixture, blends, curves};

pub(crate) const KEYS: &[&str] = &[
    "from",
    "to",
    "line",
    "centre",
    "axis",
    "radii",
    "from_faces",
    "to_faces",
    "crease",
    "bias",
    "gain",
    "formula",
    "steps",
    "layer",
];
const SHARED_KEYS: [&str; 7] = ["from", "to", "bias", "gain", "formula", "steps", "layer"];

impl<'a> Design<'a> {
    pub(super) fn ramp(&mut self, scope: &mut Scope, region: Entry<'a>, gradient: Entry<'a>) -> Result<Mixture> {
        let table = gradient.table()?;
        let way = one_of(&table, &["line", "radii", "from_faces"], "this gradient")?.ok_or_else(|| {
            gradient.key_error("a gradient needs a `line`, `radii`, `from_faces`, `surfaces` or `blobs`")
        })?;
        let own_keys: &[&str] = match way.key {
            "line" => &["line"],
            "radii" => &["radii", "centre", "axis"],
            _ => &["from_faces", "to_faces", "crease"],
        };
        let table = table.allowing(&[own_keys, &SHARED_KEYS].concat())?;
        let (t, length) = match way.key {
            "line" => along(scope, way)?,
            "radii" => outwards(scope, gradient, way)?,
            _ => (self.between_faces(scope, region, gradient)?, None),
        };
        let t = match one_of(&table, &["steps", "layer"], "this gradient")? {
            None => t,
            Some(steps) if steps.key == "steps" => match scope.constant(steps)? {
                count if count >= 2.0 && count.fract() == 0.0 => curves::stepped(&mut scope.graph, t, count),
                _ => return Err(steps.error("`steps` must be a whole number, and at least 2")),
            },
            Some(layer) => {
                let length = length.ok_or_else(|| layer.key_error("`layer` needs a `line` or `radii`: use `steps`"))?;
                let count = length / positive(scope, layer)?;
                curves::layered(&mut scope.graph, t, count)
            }
        };
        let share = Curve::of(&table)?.at(scope, t)?;
        let from = self.composition(scope, required(gradient, "from")?)?;
        let to = self.composition(scope, required(gradient, "to")?)?;
        Ok(from.towards(&mut scope.graph, &to, share))
    }

    /// t = d₀ / (d₀ + d₁), from the distances to the nearest of `from_faces` and of `to_faces`.
    fn between_faces(&mut self, scope: &mut Scope, region: Entry<'a>, gradient: Entry<'a>) -> Result<Node> {
        let shape = self.shape_of(scope, region)?;
        let among = FaceChoice::among(scope, &shape, &gradient.table()?, gradient)?;
        let mut taken = Vec::new();
        let mut distances = Vec::new();
        for key in ["from_faces", "to_faces"] {
            let list = required(gradient, key)?;
            let choice = self.choose(scope, &among, &["regions", region.key, "gradient", key], list)?;
            if choice.chosen.iter().any(|face| taken.contains(face)) {
                return Err(list.error("a face cannot be at both ends of a gradient"));
            }
            let each = choice.distances(scope);
            distances.push((!each.is_empty()).then(|| scope.graph.reduce(Binary::Min, &each)));
            taken = choice.chosen;
        }
        let one = scope.graph.constant(1.0);
        Ok(match distances[..] {
            [Some(from), Some(to)] => blends::shepard_weights(&mut scope.graph, one, &[from, to])[1],
            [None, Some(_)] => one,
            _ => scope.graph.constant(0.0),
        })
    }
}

/// t from 0 at the line's start to 1 at its end, and the line's length.
fn along(scope: &mut Scope, line: Entry) -> Result<(Node, Option<f64>)> {
    let [start, end] = pair(line, "points")?.map(|end| scope.vector(end));
    let ends = [start?, end?];
    let edge = Edge::line(ends).map_err(|refusal| line.error(format!("`line` {refusal}")))?;
    Ok((edge.progress(&mut scope.graph), Some((ends[1] - ends[0]).norm())))
}

/// t = (r − r₀) / (r₁ − r₀), cut to 0…1, where r is the distance from the centre or the axis. Also gives |r₁ − r₀|.
fn outwards(scope: &mut Scope, gradient: Entry, radii: Entry) -> Result<(Node, Option<f64>)> {
    let [from, to] = pair(radii, "numbers")?.map(|radius| scope.constant(radius));
    let from = from?;
    let to = to?;
    let centre = scope.vector(required(gradient, "centre")?)?;
    if from < 0.0 || to < 0.0 || from == to {
        return Err(radii.error("`radii` must differ, and cannot be negative"));
    }
    let parts = match gradient.table()?.get("axis") {
        None => scope.graph.position_from(centre).to_vec(),
        Some(axis) => match scope.vector(axis)? {
            direction if direction.norm() > 0.0 => {
                Frame::across(centre, direction).coordinates(&mut scope.graph)[..2].to_vec()
            }
            _ => return Err(axis.error("`axis` cannot be the zero vector")),
        },
    };
    let graph = &mut scope.graph;
    let radius = graph.length(&parts);
    let travelled = graph.with_constant(Binary::Sub, radius, from);
    let share = graph.with_constant(Binary::Div, travelled, to - from);
    Ok((graph.clamp(share, 0.0, 1.0), Some((to - from).abs())))
}
