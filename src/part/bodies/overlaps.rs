//! The table that chooses what an overlap is made of: `opt` in Kumar and Dutta (1997), equation 16.

use std::collections::HashMap;

use toml_edit::Value;

use super::{BodyEvaluator, MaterialSet};
use crate::base::choices::unknown;
use crate::base::error::{Error, Result};
use crate::geometry::Shape;
use crate::part::design::Design;
use crate::part::document::{self, Entry, Table};
use crate::part::material::component_named;
use crate::part::{Region, VOID};

/// From the names of two regions or materials, in the operands' order, to the name of what their overlap is made of.
pub(super) type Overlaps = HashMap<[String; 2], String>;

impl BodyEvaluator<'_> {
    pub(super) fn read_table(&self, rows: Vec<Entry>) -> Result<Overlaps> {
        let regions = self.specs[..self.region_count].iter().map(|region| region.name.as_str());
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
        let (a, b) = (&self.specs[a], &self.specs[b]);
        a.components == b.components && a.fractions == b.fractions
    }

    /// Whether two specs have the same composition and the same tolerances.
    pub(super) fn is_alike(&self, a: usize, b: usize) -> bool {
        let limits = |region: &Region| {
            let mut zones: Vec<_> =
                region.tolerances.iter().map(|it| (it.component, it.minus, it.plus, it.is_relative)).collect();
            zones.sort_unstable();
            (zones, region.max_void, region.profile)
        };
        self.is_same_material(a, b) && limits(&self.specs[a]) == limits(&self.specs[b])
    }

    /// The names by which a table can refer to a set: its regions', and then its material's if it has only one.
    fn names(&self, set: &MaterialSet) -> Vec<&str> {
        let material = |&component: &usize| self.materials.get(component).map_or(VOID, |material| &material.name);
        let components = &self.specs[set.spec].components;
        let regions = set.origins.iter().map(|&origin| self.specs[origin].name.as_str());
        regions.chain(components.first().filter(|_| components.len() == 1).map(material)).collect()
    }

    /// A pair counts in either order, unless the table has both.
    fn look_up(&self, first: &MaterialSet, second: &MaterialSet) -> Option<&str> {
        let (firsts, seconds) = (self.names(first), self.names(second));
        let pairs = firsts.iter().flat_map(|&a| seconds.iter().flat_map(move |&b| [[a, b], [b, a]]));
        self.tables
            .iter()
            .rev()
            .find_map(|table| pairs.clone().find_map(|pair| table.get(&pair.map(str::to_owned))))
            .map(String::as_str)
    }

    /// Whether it makes no difference if the two overlap.
    pub(super) fn can_overlap_freely(&self, first: &MaterialSet, second: &MaterialSet) -> bool {
        self.is_alike(first.spec, second.spec) && self.look_up(first, second).is_none()
    }

    /// The set for the shape that two have in common. Where no table decides, the second holds.
    pub(super) fn choose(&mut self, first: &MaterialSet, second: &MaterialSet, shape: Shape) -> Result<MaterialSet> {
        let is_checked =
            |set: &MaterialSet| self.specs[set.spec].is_toleranced() || self.specs[set.spec].profile.is_some();
        let Some(name) = self.look_up(first, second).map(str::to_owned) else {
            // Between two sets of one material, the one with tolerances wins, so that an overlap never drops a
            // requirement.
            let is_same = self.is_same_material(first.spec, second.spec);
            let chosen = if is_same && !is_checked(second) && is_checked(first) { first } else { second };
            if !is_same || (is_checked(first) && is_checked(second) && !self.is_alike(first.spec, second.spec)) {
                let (first, second) = (&first.name, &second.name);
                self.scope.warn(format!(
                    "{first} and {second} overlap, and `[overlaps]` does not choose between them, so {second} holds"
                ));
            }
            return Ok(MaterialSet { shape, ..chosen.clone() });
        };
        let is_origin = |set: &&MaterialSet| set.origins.iter().any(|&origin| self.specs[origin].name == name);
        let operands = [second, first].into_iter();
        if let Some(chosen) =
            operands.clone().find(is_origin).or(operands.clone().find(|it| self.names(it).contains(&name.as_str())))
        {
            return Ok(MaterialSet { shape, ..chosen.clone() });
        }
        // A name that is both stands for the material, unless the region is only that material.
        let region = self.bodies.get_index_of(&name);
        let component = component_named(self.materials, self.basis, &name);
        let is_meant = |&index: &usize| {
            index < self.region_count && component.as_ref().ok().is_none_or(|&it| self.specs[index].components == [it])
        };
        if let Some(spec) = region.filter(is_meant) {
            self.used.insert(name.clone());
            return Ok(MaterialSet { name, shape, spec, origins: vec![spec] });
        }
        let component = component.map_err(Error::new)?;
        let known = (self.region_count..self.specs.len()).find(|&index| self.specs[index].components == [component]);
        let spec = known.map_or_else(|| self.add_plain(&name), Ok)?;
        Ok(MaterialSet { name, shape, spec, origins: Vec::new() })
    }

    /// Adds a spec of one material and no tolerances. It is read from TOML as any region is, and its shape is never
    /// used.
    fn add_plain(&mut self, material: &str) -> Result<usize> {
        let text = format!("[plain]\nshape = 'sphere([0, 0, 0], 1)'\nmaterial = {}", Value::from(material));
        let document = document::parse(&text)?;
        let root = Table::root(&document);
        let mut design = Design::read(self.scope, self.materials, self.basis, &root)?;
        self.specs.push(Region::read(self.scope, &mut design, self.materials, self.basis, root.entries[0])?);
        Ok(self.specs.len() - 1)
    }
}
