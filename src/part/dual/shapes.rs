//! From the large scale to the small: the shape and the materials of a region that names a `hexmesh`.

use std::sync::Arc;

use indexmap::IndexMap;

use super::{DualScale, HexSelection};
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
    pub(in crate::part) fn filled_elements(
        &mut self,
        region: Entry,
        name: Entry,
    ) -> Result<(Shape, Mixture, HexSelection)> {
        let table = region.table()?;
        let text = name.text()?;
        let names = || self.hexmeshes.iter().map(|mesh| mesh.name.as_str());
        let index =
            names().position(|known| known == text).ok_or_else(|| name.error(unknown("hexmesh", text, names())))?;
        let mesh = &self.hexmeshes[index];
        let mut is_taken = vec![table.get("equivalents").is_none(); mesh.infills.len()];
        for item in table.optional("equivalents", Entry::items)?.unwrap_or_default() {
            let text = item.text()?;
            let names = || mesh.infills.iter().map(|infill| infill.equivalent.name.as_str());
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
        for (index, infill) in mesh.infills.iter().enumerate().filter(|(index, _)| is_taken[*index]) {
            by_material.entry(infill.equivalent.material).or_default().push(index);
        }
        if by_material.is_empty() {
            return Err(table.get("equivalents").unwrap_or(name).error("`equivalents` needs at least one name"));
        }
        let graph = &mut self.graph;
        let shapes = by_material.values().map(|infills| mesh.shape_of(graph, infills, &mut self.rod_count));
        let shapes =
            shapes.collect::<Result<Vec<_>>>().map_err(|cause| name.error(cause.message()).with_kind(cause.kind()))?;
        let taken = HexSelection { hexmesh: index, infills: is_taken, clip: None };
        let mixture = by_material.into_keys().zip(deepest(graph, &shapes)).collect();

        let whole = Shape::union(graph, &shapes);
        let Some(clip) = table.optional("shape", |shape| self.shape(shape))? else {
            return Ok((whole, mixture, taken));
        };
        let taken = HexSelection { clip: Some(clip.level), ..taken };
        let extent = match clip.bounds(&self.graph) {
            Bounds::Within(aabb) => Extent::within(aabb),
            _ => clip.extent.clone(),
        };
        Ok((Shape::clipped(&mut self.graph, whole, Shape { extent, ..clip }), mixture, taken))
    }
}

/// For each shape, 1 where a point is deeper in it than in any other, and 0 elsewhere.
fn deepest(graph: &mut Graph, shapes: &[Shape]) -> Vec<Node> {
    let zero = graph.constant(0.0);
    let mut unclaimed = graph.constant(1.0);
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
    fn shape_of(&self, graph: &mut Graph, infills: &[usize], rod_count: &mut usize) -> Result<Shape> {
        let lattice = self.infills[0].lattice().filter(|(cell, _)| self.infills.len() == 1 && cell.folds());
        if let Some((tiling, (cell, radius))) = self.tiling.as_ref().zip(lattice) {
            return Ok(tiling.shape(graph, cell, radius));
        }
        let mut rods = Vec::new();
        let mut solid = Vec::new();
        for &infill in infills {
            let elements: Vec<usize> = (0..self.zone_of.len()).filter(|&it| self.infill_of(it) == infill).collect();
            let Some(lattice) = self.infills[infill].lattice() else {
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
            let is_solid = |infill: usize| self.infills[infill].radius.is_none() && infills.contains(&infill);
            let surface = self.mesh.surface_of(&solid, |element| is_solid(self.infill_of(element)));
            shapes.push(Arc::new(Solid::new(&surface)?).shape(graph));
        }
        if !rods.is_empty() {
            rods::check_overlap(&rods)?;
            shapes.push(rods::union(graph, rods));
        }
        Ok(Shape::union(graph, &shapes))
    }
}
