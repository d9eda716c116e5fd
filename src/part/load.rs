//! Reads the top level of a model file.

use std::rc::Rc;

use super::design::Design;
use super::document::{self, Entry, Table};
use super::files::Files;
use super::inspection::InspectionSpec;
use super::scope::{Scope, too_large};
use super::{Basis, Forbidden, Part, Region, Unit, material};
use crate::base::error::{Error, ErrorKind, Result};
use crate::field::{Aabb, Node};

/// The newest version of the model file that this release reads.
const FORMAT: i64 = 1;
pub(crate) const KEYS: &[&str] = &[
    "format",
    "name",
    "part_number",
    "revision",
    "units",
    "basis",
    "define",
    "materials",
    "features",
    "regions",
    "body",
    "bodies",
    "overlaps",
    "cells",
    "equivalents",
    "hexmeshes",
    "forbidden",
    "inspection",
];

impl Part {
    /// A model that names no files.
    #[cfg(test)]
    pub fn load(text: &str) -> Result<Self> {
        struct NoFiles;
        impl Files for NoFiles {
            fn open(&self, name: &str) -> Result<std::sync::Arc<super::files::Contents>> {
                Err(Error::new(format!("there is no file {name}")))
            }
        }
        Self::load_with(text, Rc::new(NoFiles))
    }

    pub fn load_with(text: &str, files: Rc<dyn Files>) -> Result<Self> {
        let document = document::parse(text)?;
        let root = Table::root(&document);
        // First, because a newer format explains any key that is not known.
        root.optional("format", check_format)?;
        let root = root.allowing(KEYS)?;
        root.get("format").ok_or_else(|| Error::new("a model starts with the line `format = 1`").at(text, 0))?;

        let label = |key| root.optional(key, |entry| Ok(entry.text()?.to_owned()));
        let unit = root.optional("units", |entry| entry.choice("unit", &Unit::NAMES))?.unwrap_or_default();
        let basis = root.optional("basis", |entry| entry.choice("basis", &Basis::NAMES))?.unwrap_or_default();
        let materials = material::read_all(&root.entries_of("materials")?)?;
        let mut scope = Scope::new(files, unit);
        for material in &materials {
            if let Some(doubt) = material.density.and_then(material::doubt_of_density) {
                scope.warn(format!("the density of {} {doubt}", material.name));
            }
        }
        scope.read_cells(&root.entries_of("cells")?)?;
        scope.define(&root.entries_of("define")?)?;
        let equivalents = super::dual::read_all(&mut scope, &materials, &root)?;
        let mut design = Design::read(&mut scope, &materials, basis, &root)?;
        let region = |entry| Region::read(&mut scope, &mut design, &materials, basis, entry);
        let regions = root.entries_of("regions")?.into_iter().map(region).collect::<Result<Vec<_>>>()?;
        let mut regions = super::bodies::combine(&mut scope, &materials, basis, &root, regions)?;

        if scope.graph.is_overgrown() {
            return Err(Error::too_large(too_large()));
        }
        let bounds = regions.iter().fold(Aabb::EMPTY, |all, region| all.union(&region.bounds));
        if regions.is_empty() {
            return Err(Error::new("a model needs at least one region, as in `[regions.body]`"));
        }
        if bounds.is_empty() || !bounds.size().norm().is_finite() {
            let cause = if bounds.is_empty() { "empty" } else { "too large to measure" };
            let names: Vec<&str> = regions.iter().map(|region| region.name.as_str()).collect();
            return Err(Error::new(format!("the part is {cause}: check the shape of {}", names.join(", "))));
        }

        let inspection = InspectionSpec::read(&mut scope, &root)?;
        let Scope { mut graph, warnings, unfinished, hexmeshes, cells, .. } = scope;
        let mut later: Option<Node> = None;
        for region in regions.iter_mut().rev() {
            let level = region.shape.level;
            if let Some(later) = later {
                let outside_later = graph.neg(later);
                region.owned = graph.max(level, outside_later);
            }
            later = Some(later.map_or(level, |later| graph.min(later, level)));
        }
        Ok(Self {
            name: label("name")?,
            part_number: label("part_number")?,
            revision: label("revision")?,
            levels: graph.tape(&regions.iter().map(|region| region.shape.level).collect::<Vec<_>>()),
            design_info: design.into_info(),
            forbidden: Forbidden::read_all(&root.entries_of("forbidden")?, &materials, basis)?,
            inspection,
            unfinished,
            unit,
            basis,
            materials,
            regions,
            hexmeshes,
            equivalents,
            cells,
            is_combined: root.get("body").is_some(),
            bounds,
            warnings,
            graph,
        })
    }
}

fn check_format(entry: Entry) -> Result<()> {
    match entry.integer()? {
        1..=FORMAT => Ok(()),
        ..=0 => Err(entry.error(format!("`format` must be {FORMAT}"))),
        newer => Err(entry
            .error(format!(
                "this model was made by a newer Transect: it is format {newer}, and this release reads {FORMAT}"
            ))
            .with_kind(ErrorKind::Newer)),
    }
}
