//! 3MF: the core, and the materials, production, beam lattice, volumetric and implicit extensions.
//!
//! A package has one or more model *parts*, each with its own *resources* by id. Only the objects
//! that the root part's build reaches become bodies.

mod beams;
mod build;
mod images;
mod implicit;
mod materials;
mod nodes;
mod part;
mod ports;
mod slicers;
mod surface_groups;
mod surfaces;
mod volumetric;

use crate::base::archive::Archive;
use crate::base::error::Result;
use crate::base::text;
use crate::base::xml::{Tag, Tree};
use crate::part::files::Contents;

pub(crate) const RELATIONSHIPS: &str = "_rels/.rels";
pub(crate) const DEFAULT_ROOT: &str = "3D/3dmodel.model";

/// `None` if the zip is no 3MF package.
pub(super) fn read(archive: &mut Archive) -> Result<Option<Contents>> {
    let relationships = read_tree(archive, RELATIONSHIPS)?;
    let mut all = relationships.iter().flat_map(|tree| tree.all("Relationship"));
    let root =
        all.find(|it| it.get("Type").is_some_and(|kind| kind.ends_with("/3dmodel"))).and_then(|it| it.get("Target"));
    root.or(archive.has(DEFAULT_ROOT).then_some(DEFAULT_ROOT)).map(|root| build::assemble(archive, root)).transpose()
}

/// A path in the package, which may be written with or without its escapes.
fn read_entry(archive: &mut Archive, path: &str) -> Result<Vec<u8>> {
    let plain = text::unescaped(path, '%').filter(|_| !archive.has(path));
    archive.read(plain.as_deref().unwrap_or(path).trim_start_matches("./"))
}

fn read_tree(archive: &mut Archive, path: &str) -> Result<Option<Tree>> {
    archive.read_if_present(path)?.map(|bytes| Tree::parse(&bytes)).transpose().map_err(|error| error.within(path))
}
