//! The table that chooses what an overlap is made of: the paper's `opt` (equation 16).

use std::collections::HashMap;

use toml_edit::Value;

use super::{Layer, Workshop};
use crate::base::choices::unknown;
use crate::base::error::Result;
use crate::geometry::Shape;
use crate::part::design::Design;
use crate::part::document::{self, Entry, Table};
use crate::part::material::component_named;
use crate::part::{Region, VOID};

/// By the names of the first operand's region or material and the second's, the name of the result.
pub(super) type Overlaps = HashMap<[String; 2], String>;

impl Workshop<'_> {
    pub(super) fn read_table(&self, rows: Vec<Entry>) -> Result<Overlaps> {
        let regions = self.fillings[..self.region_count].iter().map(|region| region.name.as_str());
        let known = regions.chain(self.materials.iter().map(|material| material.name.as_str())).chain([VOID]);
        let checked = |name: &str| match known.clone().any(|known| known == name) {
            true => Ok(name.to_owned()),
            false => Err(unknown("material or region", name, known.clone())),
        };
        let mut table = Overlaps::new();
        for row in rows {
            let first = checked(row.key).map_err(|cause| row.key_error(cause))?;
            for cell in row.table()?.entries {
                let second = checked(cell.key).map_err(|cause| cell.key_error(cause))?;
                table.insert([first.clone(), second], checked(cell.text()?).map_err(|cause| cell.error(cause))?);
            }
        }
        Ok(table)
    }

    pub(super) fn is_same_material(&self, a: usize, b: usize) -> bool {
        let (a, b) = (&self.fillings[a], &self.fillings[b]);
        a.components == b.components && a.fractions == b.fractions
    }

    /// In tolerances too.
    pub(super) fn is_alike(&self, a: usize, b: usize) -> bool {
        let limits = |region: &Region| {
            let mut zones: Vec<_> =
                region.tolerances.iter().map(|it| (it.component, it.minus, it.plus, it.is_relative)).collect();
            zones.sort_unstable();
            (zones, region.max_void, region.profile)
        };
        self.is_same_material(a, b) && limits(&self.fillings[a]) == limits(&self.fillings[b])
    }

    /// The names of the layer's regions, and then that of its material if it has only one.
    fn names(&self, layer: &Layer) -> Vec<&str> {
        let material = |&component: &usize| self.materials.get(component).map_or(VOID, |material| &material.name);
        let components = &self.fillings[layer.filling].components;
        let regions = layer.origins.iter().map(|&origin| self.fillings[origin].name.as_str());
        regions.chain(components.first().filter(|_| components.len() == 1).map(material)).collect()
    }

    /// A pair counts in either order, unless the table has both.
    fn look_up(&self, first: &Layer, second: &Layer) -> Option<&str> {
        let (firsts, seconds) = (self.names(first), self.names(second));
        let pairs = firsts.iter().flat_map(|&a| seconds.iter().flat_map(move |&b| [[a, b], [b, a]]));
        self.tables
            .iter()
            .rev()
            .find_map(|table| pairs.clone().find_map(|pair| table.get(&pair.map(str::to_owned))))
            .map(String::as_str)
    }

    /// Whether it makes no difference if the two overlap.
    pub(super) fn is_settled(&self, first: &Layer, second: &Layer) -> bool {
        self.is_alike(first.filling, second.filling) && self.look_up(first, second).is_none()
    }

    /// The layer for the shape that two have in common.
    pub(super) fn choose(&mut self, first: &Layer, second: &Layer, shape: Shape) -> std::result::Result<Layer, String> {
        let is_checked = |layer: &Layer| {
            self.fillings[layer.filling].is_toleranced() || self.fillings[layer.filling].profile.is_some()
        };
        let Some(name) = self.look_up(first, second).map(str::to_owned) else {
            // A tolerance is not lost to the same material without one.
            let is_same = self.is_same_material(first.filling, second.filling);
            let chosen = if is_same && !is_checked(second) && is_checked(first) { first } else { second };
            if !is_same || (is_checked(first) && is_checked(second) && !self.is_alike(first.filling, second.filling)) {
                let (first, second) = (&first.name, &second.name);
                self.scope.warn(format!(
                    "{first} and {second} overlap, and `[overlaps]` does not choose between them, so {second} holds"
                ));
            }
            return Ok(Layer { shape, ..chosen.clone() });
        };
        let is_origin = |layer: &&Layer| layer.origins.iter().any(|&origin| self.fillings[origin].name == name);
        let operands = [second, first].into_iter();
        if let Some(chosen) =
            operands.clone().find(is_origin).or(operands.clone().find(|it| self.names(it).contains(&name.as_str())))
        {
            return Ok(Layer { shape, ..chosen.clone() });
        }
        // A name that is both stands for the material, unless the region is only that material.
        let (region, component) = (self.bodies.get_index_of(&name), component_named(self.materials, self.basis, &name));
        let is_meant = |&index: &usize| {
            index < self.region_count
                && component.as_ref().ok().is_none_or(|&it| self.fillings[index].components == [it])
        };
        if let Some(filling) = region.filter(is_meant) {
            self.used.insert(name.clone());
            return Ok(Layer { name, shape, filling, origins: vec![filling] });
        }
        let component = component?;
        let known =
            (self.region_count..self.fillings.len()).find(|&index| self.fillings[index].components == [component]);
        let filling = known.map_or_else(|| self.add_plain(&name), Ok).map_err(|error| error.message().to_owned())?;
        Ok(Layer { name, shape, filling, origins: Vec::new() })
    }

    /// A filling of one material and no tolerances, read as any region is.
    fn add_plain(&mut self, material: &str) -> Result<usize> {
        let text = format!("[plain]\nshape = 'sphere([0, 0, 0], 1)'\nmaterial = {}", Value::from(material));
        let document = document::parse(&text)?;
        let root = Table::root(&document);
        let mut design = Design::read(self.scope, self.materials, self.basis, &root)?;
        self.fillings.push(Region::read(self.scope, &mut design, self.materials, self.basis, root.entries[0])?);
        Ok(self.fillings.len() - 1)
    }
}
