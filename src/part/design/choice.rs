//! A choice of faces, each by its name or by a point on it.
//!
//! Faces are never stored by number, so a choice outlives a new export of a CAD file, and any change in
//! how faces are counted.

use std::f64::consts::PI;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Design, Entry, Scope, Table};
use crate::base::choices::unknown;
use crate::base::error::{ErrorKind, Result};
use crate::base::numbers;
use crate::base::numbers::significant;
use crate::field::{Aabb, Node, Vec3};
use crate::geometry::faces::{Face, MAX_SOLIDS};
use crate::geometry::{Bounds, Shape};
use crate::grading::blends;

const MAX_CHOSEN: usize = 1000;
/// Triangles that meet at a sharper angle than this belong to different faces.
const DEFAULT_CREASE: f64 = PI / 6.0;
/// How far a point may be from the face that it stands for, as a share of the shape's size.
const REACH: f64 = 0.01;
/// The name that stands for every face.
const ALL: &str = "all";

#[derive(Clone)]
pub(crate) struct FaceChoice {
    /// All the faces of the shape.
    pub faces: Arc<[Face]>,
    pub chosen: Vec<usize>,
    /// A box around the shape, whose size sets how near a point must be to a face.
    pub bounds: Aabb,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(untagged)]
pub(crate) enum FaceReference {
    Name(String),
    Point([f64; 3]),
}

impl FaceChoice {
    /// Nothing chosen yet, among the faces of a shape. `settings` may give the `crease`.
    pub(super) fn among(scope: &mut Scope, shape: &Shape, settings: &Table, referrer: Entry) -> Result<Self> {
        let crease = settings.optional("crease", |entry| match scope.constant(entry)? {
            angle if angle > 0.0 && angle <= PI => Ok(angle),
            _ => Err(entry.error("`crease` is an angle in radians, from above 0 to pi: write it as \"30 * deg\"")),
        })?;
        let faces: Arc<[Face]> = shape.faces.list(crease.unwrap_or(DEFAULT_CREASE)).into();
        let Bounds::Within(bounds) = shape.bounds(&scope.graph) else {
            return Err(referrer.error("faces can be chosen only on a shape that is bounded and not empty"));
        };
        if shape.faces.is_incomplete {
            let cause = format!("faces cannot be chosen on a combination of more than {MAX_SOLIDS} solids");
            if faces.is_empty() {
                return Err(referrer.error(cause).with_kind(ErrorKind::TooLarge));
            }
            scope.warn(format!("{cause}, so only those of the solids that were added to it count"));
        }
        if faces.is_empty() {
            return Err(
                referrer.error("this shape has no faces to choose: primitives and meshes have, and formulas do not")
            );
        }
        if shape.faces.is_combined {
            let advice = "each is measured whole, with any part of it that is cut away or buried";
            scope.warn(format!("faces are chosen on a combined shape: {advice}"));
        }
        Ok(Self { faces, chosen: Vec::new(), bounds })
    }

    /// The same faces, with those of a list chosen.
    pub(super) fn choosing(&self, scope: &mut Scope, list: Entry) -> Result<Self> {
        let mut chosen = Vec::new();
        for item in if list.text().is_ok() { vec![list] } else { list.items()? } {
            let found = match item.text() {
                Ok(ALL) => Ok((0..self.faces.len()).collect()),
                Ok(name) => self.named(name).map(|face| vec![face]),
                Err(_) => self.at(scope.vector(item)?).map(|face| vec![face]),
            };
            for face in found.map_err(|cause| item.error(cause))? {
                if !chosen.contains(&face) {
                    chosen.push(face);
                }
                if chosen.len() > MAX_CHOSEN {
                    return Err(item
                        .error(format!("at most {MAX_CHOSEN} faces can be chosen: raise `crease` to merge them"))
                        .with_kind(ErrorKind::TooLarge));
                }
            }
        }
        Ok(Self { chosen, ..self.clone() })
    }

    fn named(&self, name: &str) -> std::result::Result<usize, String> {
        let mut matches = (0..self.faces.len()).filter(|&index| self.faces[index].name.as_deref() == Some(name));
        match (matches.next(), matches.next()) {
            (Some(only), None) => Ok(only),
            (Some(_), Some(_)) => {
                Err(format!("more than one face is called `{name}`: give a point on the one that you mean"))
            }
            _ => Err(unknown("face", name, self.faces.iter().filter_map(|face| face.name.as_deref()).chain([ALL]))),
        }
    }

    /// The distance from a point to the nearest face, and every face that is as near but for rounding, in order.
    fn nearest(&self, point: Vec3) -> (f64, Vec<usize>) {
        let distances: Vec<f64> = self.faces.iter().map(|face| face.surface.distance_at(point)).collect();
        let least = distances.iter().copied().fold(f64::INFINITY, f64::min);
        (least, (0..distances.len()).filter(|&index| distances[index] <= least + 1e3 * self.rounding()).collect())
    }

    /// The face under a pointer, which may well be on an edge.
    pub fn near(&self, point: Vec3) -> Option<usize> {
        let (distance, nearest) = self.nearest(point);
        nearest.first().copied().filter(|_| distance <= REACH * self.bounds.size().norm())
    }

    fn at(&self, point: Vec3) -> std::result::Result<usize, String> {
        let (distance, nearest) = self.nearest(point);
        let place = numbers::point(point.into());
        let Some(&first) = nearest.first().filter(|_| distance <= REACH * self.bounds.size().norm()) else {
            return Err(format!("the point {place} is on no face: the nearest is {} away", significant(distance, 3)));
        };
        let lies_on = |a: usize, b: usize| {
            self.faces[b].surface.distance_at(self.faces[a].surface.inner_point(&self.bounds)) <= 1e3 * self.rounding()
        };
        if nearest[1..].iter().all(|&other| lies_on(first, other) || lies_on(other, first)) {
            Ok(first)
        } else {
            Err(format!("the point {place} is on an edge: move it into the face that you mean"))
        }
    }

    /// How a file should name a face: by its name if that is enough, or else by a point with few digits.
    fn reference(&self, index: usize) -> FaceReference {
        let face = &self.faces[index];
        if let Some(name) = face.name.as_ref().filter(|name| self.named(name).is_ok()) {
            return FaceReference::Name(name.clone());
        }
        let inner = face.surface.inner_point(&self.bounds);
        let decimals = 3 - self.bounds.size().norm().log10().floor() as i32;
        let scales = (decimals..decimals + 8).map(|decimals| 10_f64.powi(decimals));
        let mut rounded = scales.map(|scale| inner.map(|coordinate| (coordinate * scale).round() / scale + 0.0));
        FaceReference::Point(rounded.find(|&point| self.at(point) == Ok(index)).unwrap_or(inner).into())
    }

    /// The names that stand for one face each, and the one for them all.
    pub fn names(&self) -> Vec<String> {
        let names = self.faces.iter().filter_map(|face| face.name.as_deref()).take(MAX_CHOSEN);
        names.filter(|name| self.named(name).is_ok()).chain([ALL]).map(str::to_owned).collect()
    }

    /// A list without the face if it has it, and otherwise with it. The other items stay as they were written.
    pub fn toggled(&self, mut listed: Vec<FaceReference>, face: usize) -> Vec<FaceReference> {
        if listed.contains(&FaceReference::Name(ALL.to_owned())) {
            listed = (0..self.faces.len().min(MAX_CHOSEN + 2)).map(|index| self.reference(index)).collect();
        }
        let count = listed.len();
        listed.retain(|item| match item {
            FaceReference::Name(name) => self.named(name) != Ok(face),
            FaceReference::Point(point) => self.at((*point).into()) != Ok(face),
        });
        if listed.len() == count {
            listed.push(self.reference(face));
        }
        listed
    }

    fn rounding(&self) -> f64 {
        1e-13 * self.bounds.size().norm() + 1e-14 * self.bounds.magnitude()
    }

    /// The distance to each chosen face, made exactly zero within rounding of it.
    pub(super) fn distances(&self, scope: &mut Scope) -> Vec<Node> {
        let distance = |&index: &usize| {
            let distance = self.faces[index].surface.distance(&mut scope.graph);
            blends::snapped(&mut scope.graph, distance, self.rounding())
        };
        self.chosen.iter().map(distance).collect()
    }
}

impl Design<'_> {
    /// Reads a list of faces in a region's gradient, and keeps it for the editor.
    pub(super) fn choose(
        &mut self,
        scope: &mut Scope,
        among: &FaceChoice,
        path: &[&str],
        list: Entry,
    ) -> Result<FaceChoice> {
        let choice = among.choosing(scope, list)?;
        if choice.chosen.is_empty() {
            let lack = format!("no face is chosen yet in {}", path[1..].join("."));
            scope.unfinished.get_or_insert_with(|| lack.clone());
            scope.warn(lack);
        }
        self.choices.insert(path.iter().map(|&key| key.to_owned()).collect(), choice.clone());
        Ok(choice)
    }
}
