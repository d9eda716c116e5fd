//! Wavefront OBJ: vertices, polygons, and the names of objects or groups.

use super::check_size;
use super::lines::{GroupedMesh, error_at, opening_words, point};
use crate::base::error::{ErrorKind, Result};
use crate::base::text;
use crate::geometry::mesh::triangulate;
use crate::part::files::Contents;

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
            }
            Some(keyword @ "surf") => {
                return Err(error_at(text, keyword, "free-form surfaces are not read: export the model as polygons")
                    .with_kind(ErrorKind::Unsupported));
            }
            Some(keyword) if keyword == namer => grouped.start(&line[1..]),
            _ => {}
        }
        check_size(grouped.mesh.triangles.len().max(grouped.mesh.vertices.len() / 3), 1)?;
    }
    grouped.finish()
}

/// Indices start at 1, and negative ones count back from the latest vertex.
fn vertex(word: &str, count: usize) -> Option<u32> {
    let number: i32 = word.split('/').next()?.parse().ok()?;
    let index = if number < 0 { count as i64 + i64::from(number) } else { i64::from(number) - 1 };
    (0..count as i64).contains(&index).then_some(index as u32)
}
