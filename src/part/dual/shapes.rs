//! From the large scale to the small: the shape and the materials of a region that names a `hexmesh`.

use std::sync::Arc;

use indexmap::IndexMap;

use super::{DualScale, Taken};
use crate::base::choices::unknown;
use crate::base::error::{Error, Result};
use crate::field::{Binary, Graph, Node};
use crate::geometry::mesh::Solid;
use crate::geometry::rods::{self, MAX_RODS};
use crate::geometry::{Bounds, Extent, Shape};
use crate::grading::Mixture;
use crate::part::document::Entry;
use crate::part::scope::Scope;

impl Scope {
    /// What the region's elements are filled with, cut to its `shape` if it has one, and the build material there.
    pub(in crate::part) fn filled_elements(&mut self, region: Entry, name: Entry) -> Result<(Shape, Mixture, Taken)> {
        let (table, text) = (region.table()?, name.text()?);
        let names = || self.hexmeshes.iter().map(|mesh| mesh.name.as_str());
        let index =
            names().position(|known| known == text).ok_or_else(|| name.error(unknown("hexmesh", text, names())))?;
        let mesh = &self.hexmeshes[index];
        let mut is_taken = vec![table.get("equivalents").is_none(); mesh.fillings.len()];
        for item in table.optional("equivalents", Entry::items)?.unwrap_or_default() {
            let (text, names) = (item.text()?, || mesh.fillings.iter().map(|filling| filling.equivalent.name.as_str()));
            let absent = || {
                item.error(format!(
                    "among the elements of `{}`, {}",
                    mesh.name,
                    unknown("equivalent material", text, names())
                ))
            };
            is_taken[names().position(|known| known == text).ok_or_else(absent)?] = true;
        }

        let mut by_material: IndexMap<usize, Vec<usize>> = IndexMap::new();
        for (index, filling) in mesh.fillings.iter().enumerate().filter(|(index, _)| is_taken[*index]) {
            by_material.entry(filling.equivalent.material).or_default().push(index);
        }
        if by_material.is_empty() {
            return Err(table.get("equivalents").unwrap_or(name).error("`equivalents` needs at least one name"));
        }
        let graph = &mut self.graph;
        let shapes = by_material.values().map(|fillings| mesh.shape_of(graph, fillings, &mut self.rod_count));
        let shapes =
            shapes.collect::<Result<Vec<_>>>().map_err(|cause| name.error(cause.message()).with_kind(cause.kind()))?;
        let taken = Taken { hexmesh: index, fillings: is_taken };
        let mixture = by_material.into_keys().zip(deepest(graph, &shapes)).collect();

        let whole = Shape::union(graph, &shapes);
        let Some(clip) = table.optional("shape", |shape| self.shape(shape))? else {
            return Ok((whole, mixture, taken));
        };
        let extent = match clip.bounds(&self.graph) {
            Bounds::Within(aabb) => Extent::within(aabb),
            _ => clip.extent.clone(),
        };
        Ok((Shape::clipped(&mut self.graph, whole, Shape { extent, ..clip }), mixture, taken))
    }
}

/// For each shape, 1 where a point is deeper in it than in any other, and 0 elsewhere.
fn deepest(graph: &mut Graph, shapes: &[Shape]) -> Vec<Node> {
    let (zero, mut unclaimed) = (graph.constant(0.0), graph.constant(1.0));
    let share = |(index, shape): (usize, &Shape)| {
        let later: Vec<Node> = shapes[index + 1..].iter().map(|later| later.level).collect();
        if later.is_empty() {
            return unclaimed;
        }
        let rival = graph.reduce(Binary::Min, &later);
        let lead = graph.sub(shape.level, rival);
        let share = graph.select(lead, unclaimed, zero);
        unclaimed = graph.select(lead, zero, unclaimed);
        share
    };
    shapes.iter().enumerate().map(share).collect()
}

impl DualScale {
    fn shape_of(&self, graph: &mut Graph, fillings: &[usize], rod_count: &mut usize) -> Result<Shape> {
        let lattice = self.fillings[0].lattice().filter(|(cell, _)| self.fillings.len() == 1 && cell.folds());
        if let Some((tiling, (cell, radius))) = self.tiling.as_ref().zip(lattice) {
            return Ok(tiling.shape(graph, cell, radius));
        }
        let (mut rods, mut solid) = (Vec::new(), Vec::new());
        for &filling in fillings {
            let elements: Vec<usize> = (0..self.zone_of.len()).filter(|&it| self.filling_of(it) == filling).collect();
            let Some(lattice) = self.fillings[filling].lattice() else {
                solid.extend(elements);
                continue;
            };
            *rod_count += elements.len() * lattice.0.struts.len();
            if *rod_count > MAX_RODS {
                let exception = "an unmapped grid of one built-in cell does not count";
                return Err(Error::too_large(format!(
                    "a model can have at most {MAX_RODS} struts and pores; {exception}"
                )));
            }
            self.mesh.add_struts(&elements, lattice, &mut rods).map_err(|(element, cause)| {
                Error::new(format!("a strut cannot be made in element {}: {cause}", self.label(element)))
            })?;
        }
        let mut shapes = Vec::new();
        if !solid.is_empty() {
            let is_solid = |filling: usize| self.fillings[filling].radius.is_none() && fillings.contains(&filling);
            let surface = self.mesh.surface_of(&solid, |element| is_solid(self.filling_of(element)));
            shapes.push(Arc::new(Solid::new(&surface)?).shape(graph));
        }
        if !rods.is_empty() {
            rods::check_overlap(&rods)?;
            shapes.push(rods::union(graph, rods));
        }
        Ok(Shape::union(graph, &shapes))
    }
}
