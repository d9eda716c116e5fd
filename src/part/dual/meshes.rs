//! Reads the `[hexmeshes]` of a model.

use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;

use super::{DualScale, Equivalent, HexFile, Infill, Zone};
use crate::base::choices::unknown;
use crate::base::error::{ErrorKind, Result};
use crate::field::{Aabb, Vec3};
use crate::geometry::hex::{HexGrid, HexMesh, MAX_ELEMENTS, sweep};
use crate::geometry::lattice::Tiling;
use crate::part::document::{Entry, Table};
use crate::part::scope::Scope;
use crate::part::{Material, material};

pub(crate) const ZONE_KEYS: &[&str] = &["where", "set", "equivalent"];
pub(crate) const KEYS: &[&str] = &["divisions", "box", "section", "path", "file", "map", "equivalent", "zones"];
/// The limit on equivalent materials, on meshes, and on the zones of one mesh.
const MAX_NAMED: usize = 250;

type Equivalents = IndexMap<String, Arc<Equivalent>>;

/// Leaves the meshes in the scope, for regions to use, and gives the names of the equivalent materials.
pub(in crate::part) fn read_all(scope: &mut Scope, materials: &[Material], root: &Table) -> Result<Vec<String>> {
    let mut equivalents = Equivalents::new();
    let colors = material::spare_colors().filter(|color| materials.iter().all(|material| material.color != *color));
    for (entry, color) in limited(root, "equivalents")?.into_iter().zip(colors) {
        equivalents.insert(entry.key.to_owned(), Equivalent::read(scope, materials, entry, color)?.into());
    }
    for entry in limited(root, "hexmeshes")? {
        let mesh = read(scope, &equivalents, entry)?;
        mesh.warnings().into_iter().for_each(|warning| scope.warn(format!("hexmesh {}: {warning}", entry.key)));
        scope.hexmeshes.push(mesh);
    }
    Ok(equivalents.into_keys().collect())
}

fn limited<'a>(table: &Table<'a>, key: &str) -> Result<Vec<Entry<'a>>> {
    let entries = table.entries_of(key)?;
    match entries.get(MAX_NAMED) {
        Some(extra) => {
            Err(extra.key_error(format!("there can be at most {MAX_NAMED} {key}")).with_kind(ErrorKind::TooLarge))
        }
        None => Ok(entries),
    }
}

fn read(scope: &mut Scope, equivalents: &Equivalents, entry: Entry) -> Result<DualScale> {
    let table = entry.table()?.allowing(KEYS)?;
    let file = table.optional("file", |file| open(scope, file))?;
    let (mesh, tiling) = build(scope, entry, &table, file.as_deref())?;
    let named = |name: Entry| {
        let text = name.text()?;
        equivalents
            .get_index_of(text)
            .ok_or_else(|| name.error(unknown("equivalent material", text, equivalents.keys().map(String::as_str))))
    };

    let mut zones = vec![(None, table.optional("equivalent", named)?)];
    let mut zone_of = vec![0_u16; mesh.elements().len()];
    for zone in limited(&table, "zones")? {
        let keys = zone.table()?.allowing(ZONE_KEYS)?;
        let needs = |what: &str| zone.key_error(format!("zone `{}` needs {what}", zone.key));
        let mut members: Vec<u32> = match (keys.get("set"), keys.get("where")) {
            (Some(set), _) => members_of(file.as_deref(), set)?,
            (None, Some(_)) => (0..zone_of.len() as u32).collect(),
            (None, None) => return Err(needs("a `where` or a `set`")),
        };
        if let Some(shape) = keys.optional("where", |shape| scope.shape(shape))? {
            let holds = scope.graph.tape(&[shape.holds]);
            members.retain(|&element| holds.at(mesh.hexahedron(element as usize).centre())[0] < 0.0);
        }
        members.into_iter().for_each(|element| zone_of[element as usize] = zones.len() as u16);
        zones.push((Some(zone.key), Some(named(keys.get("equivalent").ok_or_else(|| needs("an `equivalent`"))?)?)));
    }

    let mut totals = IndexMap::<usize, (usize, Vec3)>::new();
    let mut is_used = vec![false; zones.len()];
    for (element, &zone) in zone_of.iter().enumerate() {
        let lacking =
            || entry.key_error(format!("hexmesh `{}` needs an `equivalent` for the elements in no zone", entry.key));
        let (count, sides) = totals.entry(zones[zone as usize].1.ok_or_else(lacking)?).or_default();
        *count += 1;
        *sides += mesh.hexahedron(element).size();
        is_used[zone as usize] = true;
    }
    totals.sort_keys();
    let infill = |(&equivalent, &(count, sides)): (&usize, &(usize, Vec3))| {
        let equivalent = &equivalents[equivalent];
        let unfit =
            |cause| entry.key_error(format!("`{}` cannot fill hexmesh `{}`: {cause}", equivalent.name, entry.key));
        Infill::new(equivalent.clone(), count, sides / count as f64).map_err(unfit)
    };
    let zone = |((name, equivalent), is_used): ((Option<&str>, Option<usize>), bool)| Zone {
        name: name.map(str::to_owned),
        infill: equivalent.filter(|_| is_used).and_then(|equivalent| totals.get_index_of(&equivalent)),
    };
    Ok(DualScale {
        name: entry.key.to_owned(),
        infills: totals.iter().map(infill).collect::<Result<_>>()?,
        zones: zones.into_iter().zip(is_used).map(zone).collect(),
        labels: file.map(|file| file.labels.clone()),
        mesh,
        tiling,
        zone_of,
        tree: OnceLock::new(),
    })
}

fn open(scope: &mut Scope, file: Entry) -> Result<Arc<HexFile>> {
    let name = file.text()?;
    let contents = scope.open_file(name).map_err(|cause| file.error(cause.to_string()).with_kind(cause.kind()))?;
    contents.warnings.iter().for_each(|warning| scope.warn(format!("{name}: {warning}")));
    let other =
        format!("{name} is not an Abaqus or VTK mesh of hexahedra alone: use it as a shape, with `mesh('{name}')`");
    let hexahedra = contents.hexahedra.clone().ok_or_else(|| file.error(other))?;
    if hexahedra.is_curved {
        scope.warn(format!("{name}: only the corners of quadratic elements are used, so curved edges become straight"));
    }
    Ok(hexahedra)
}

fn members_of(file: Option<&HexFile>, set: Entry) -> Result<Vec<u32>> {
    let sets = &file.ok_or_else(|| set.key_error("only a mesh from a `file` has sets"))?.sets;
    let name = set.text()?;
    let found = sets.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, members)| members.clone());
    found.ok_or_else(|| set.error(unknown("set", name, sets.keys().map(String::as_str))))
}

fn build(
    scope: &mut Scope,
    entry: Entry,
    table: &Table,
    file: Option<&HexFile>,
) -> Result<(Arc<HexMesh>, Option<Tiling>)> {
    let map = table.optional("map", |map| scope.point_function(map))?;
    let mapped = |point: Vec3| map.as_ref().map_or(point, |map| Vec3::from_column_slice(&map.at(point)));
    let blamed = |cause: crate::base::error::Error| {
        table.get("map").unwrap_or(entry).error(cause.message()).with_kind(cause.kind())
    };
    let spare = MAX_ELEMENTS - scope.hexmeshes.iter().map(|it| it.mesh.elements().len()).sum::<usize>();
    let too_many =
        || entry.key_error(format!("a model can have at most {MAX_ELEMENTS} hexahedra")).with_kind(ErrorKind::TooLarge);

    let (divisions, sides, path) = match (file, ["divisions", "box", "section", "path"].map(|key| table.get(key))) {
        (Some(file), [None, None, None, None]) if file.mesh.elements().len() > spare => return Err(too_many()),
        (Some(file), [None, None, None, None]) if map.is_none() => return Ok((file.mesh.clone(), None)),
        (Some(file), [None, None, None, None]) => return Ok((file.mesh.mapped(mapped).map_err(blamed)?.into(), None)),
        (None, [Some(divisions), Some(sides), None, None]) => (divisions, sides, None),
        (None, [Some(divisions), None, Some(sides), path @ Some(_)]) => (divisions, sides, path),
        _ => {
            let sources = "a `file`, or `divisions` and a `box`, or `divisions`, a `section` and a `path`";
            return Err(entry.key_error(format!("hexmesh `{}` needs either {sources}", entry.key)));
        }
    };
    let counts = <[f64; 3]>::try_from(scope.constants(divisions)?).ok();
    let counts = counts.filter(|counts| counts.iter().all(|count| *count >= 1.0 && count.fract() == 0.0));
    let mut counts =
        counts.ok_or_else(|| divisions.error("`divisions` must be three whole numbers, each at least 1"))?;
    let aabb = corners(scope, sides, if path.is_some() { 2 } else { 3 })?;
    let stations = path.map(|path| scope.points(path)).transpose()?.unwrap_or_default();
    let stuck = |path: Entry| path.error("`path` needs two or more points, and cannot stand still or double back");
    let swept = path.map(|path| sweep(&stations).ok_or_else(|| stuck(path))).transpose()?;
    counts[2] *= stations.len().saturating_sub(1).max(1) as f64;
    if counts.iter().product::<f64>() > spare as f64 {
        return Err(too_many());
    }

    let divisions = counts.map(|count| count as usize);
    let place = |share: Vec3| {
        let point = aabb.min + aabb.size().component_mul(&share);
        mapped(swept.as_ref().map_or(point, |swept| swept(point)))
    };
    let tiling =
        Tiling { origin: aabb.min, size: aabb.size().component_div(&Vec3::from(counts)), counts: Some(divisions) };
    Ok((HexGrid { divisions }.mesh(place).map_err(blamed)?.into(), (map.is_none() && path.is_none()).then_some(tiling)))
}

/// A box from two corners of `count` coordinates each. With only two, z runs from 0 to 1.
fn corners(scope: &mut Scope, entry: Entry, count: usize) -> Result<Aabb> {
    match &scope.rows(entry)?[..] {
        [low, high]
            if low.len() == count && high.len() == count && low.iter().zip(high).all(|(low, high)| low < high) =>
        {
            let corner = |given: &[f64], or: f64| Vec3::from_fn(|axis, _| given.get(axis).copied().unwrap_or(or));
            Ok(Aabb { min: corner(low, 0.0), max: corner(high, 1.0) })
        }
        _ => Err(entry.error(format!("`{}` must be a low and a high corner, of {count} numbers each", entry.key))),
    }
}
