//! Wavefront OBJ: vertices, polygons, and the names of objects, groups and materials.

use indexmap::IndexSet;

use super::check_size;
use super::lines::{GroupedMesh, error_at, opening_words, point};
use crate::base::error::{ErrorKind, Result};
use crate::base::text;
use crate::geometry::mesh::{Solid, TriangleMesh, triangulate};
use crate::part::files::{Contents, Geometry, Weight, unused_name};

/// A file with more materials than this is taken to have colours.
const MOST_MATERIALS: usize = 32;
const OPENING_KEYWORDS: [&str; 10] = ["v", "vn", "vt", "vp", "f", "o", "g", "s", "mtllib", "usemtl"];

pub(super) fn is_obj(bytes: &[u8]) -> bool {
    let words = opening_words(bytes);
    let known = words.iter().filter(|word| OPENING_KEYWORDS.contains(&word.as_str())).count();
    2 * known > words.len() && words.iter().any(|word| word.starts_with('v'))
}

pub(super) fn read(bytes: &[u8]) -> Result<Contents> {
    let text = &text::decode(bytes)?.replace("\\\n", "  ");
    // Bodies are named by `o` if the file has any, since its `g` groups are then only parts of their surfaces.
    let namer = if text.lines().any(|line| line.trim_start().starts_with("o ")) { "o" } else { "g" };
    let mut grouped = GroupedMesh::default();
    let mut corners = Vec::new();
    let mut materials = IndexSet::new();
    let mut material = "";
    let mut material_of = Vec::new();
    for line in text.lines() {
        let line = line.split('#').next().unwrap_or_default().trim();
        let mut words = line.split_ascii_whitespace();
        let mesh = &mut grouped.mesh;
        match words.next() {
            Some(keyword @ "v") => mesh.vertices.push(point(text, keyword, &mut words)?),
            Some(keyword @ "f") => {
                corners.clear();
                for word in words {
                    let count = mesh.vertices.len();
                    let unknown = || error_at(text, word, format!("`{word}` is none of the {count} vertices so far"));
                    corners.push(vertex(word, count).ok_or_else(unknown)?);
                    check_size(corners.len().saturating_sub(2), 1)?;
                }
                match corners[..] {
                    [] | [_] | [_, _] => return Err(error_at(text, keyword, "a face needs three vertices")),
                    [a, b, c] => mesh.triangles.push([a, b, c]),
                    _ => mesh.triangles.extend(triangulate(&mesh.vertices, &corners)),
                }
                material_of.resize(mesh.triangles.len(), materials.insert_full(material).0 as u32);
            }
            Some(keyword @ "usemtl") => material = line[keyword.len()..].trim(),
            Some(keyword @ "surf") => {
                return Err(error_at(text, keyword, "free-form surfaces are not read: export the model as polygons")
                    .with_kind(ErrorKind::Unsupported));
            }
            Some(keyword) if keyword == namer => grouped.start(&line[1..]),
            _ => {}
        }
        check_size(grouped.mesh.triangles.len().max(grouped.mesh.vertices.len() / 3), 1)?;
    }
    if materials.len() < 2 {
        return grouped.finish();
    }
    let mesh = grouped.mesh.clone();
    let groups = grouped.groups();
    let mut contents = grouped.finish()?;
    let solids = (materials.len() <= MOST_MATERIALS).then(|| mesh.solids_by_label(&material_of));
    if solids.as_ref().is_none_or(|solids| solids.contains_key(&None)) {
        contents.warn("materials (`usemtl`) that differ over one solid say nothing of its inside, and are ignored");
    }
    if let Some(solids) = solids.filter(|solids| solids.keys().any(Option::is_some)) {
        assign_materials(&mut contents, &mesh, &materials, solids.into_iter().collect(), groups);
    }
    Ok(contents)
}

/// `solids` has the triangles of each material, and `groups` those of each body so far. Those bodies stay if each is
/// closed and of one material, and otherwise give way to a body for each material.
fn assign_materials(
    contents: &mut Contents,
    mesh: &TriangleMesh,
    names: &IndexSet<&str>,
    solids: Vec<(Option<u32>, Vec<usize>)>,
    groups: Vec<Vec<usize>>,
) {
    let mut weights = Vec::new();
    let mut solid_of = vec![0; mesh.triangles.len()];
    for (solid, (material, triangles)) in solids.iter().enumerate() {
        let name = unused_name(&contents.materials, material.map_or("", |it| names[it as usize]), "material");
        contents.materials.insert(name.clone(), None);
        weights.push(vec![(name, Weight::Constant(1.0))]);
        triangles.iter().for_each(|&triangle| solid_of[triangle] = solid);
    }
    contents.bodies_are_groups = false;
    contents.whole = Solid::new(mesh).map(Into::into).into();
    let is_sound = |name: &String| matches!(contents.solid(Some(name)), Ok(Some(solid)) if solid.repairs.is_empty());
    let is_uniform = |group: &Vec<usize>| group.iter().all(|&triangle| solid_of[triangle] == solid_of[group[0]]);
    if groups.len() <= MOST_MATERIALS && groups.iter().all(is_uniform) && contents.bodies.keys().all(is_sound) {
        for (body, group) in contents.bodies.values_mut().zip(&groups) {
            body.weights = weights[solid_of[group[0]]].clone();
        }
        return;
    }
    contents.unlisted = std::mem::take(&mut contents.bodies);
    for ((_, triangles), weights) in solids.into_iter().zip(weights) {
        contents.add_body(&weights[0].0.clone(), Geometry::Mesh(mesh.subset(triangles.into_iter()).into()), weights);
    }
}

/// Indices start at 1, and negative ones count back from the latest vertex.
fn vertex(word: &str, count: usize) -> Option<u32> {
    let number: i32 = word.split('/').next()?.parse().ok()?;
    let index = if number < 0 { count as i64 + i64::from(number) } else { i64::from(number) - 1 };
    (0..count as i64).contains(&index).then_some(index as u32)
}
