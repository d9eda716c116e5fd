//! STL, binary and text. Normals are ignored, as they are often missing or wrong.

use rayon::prelude::*;

use super::check_size;
use super::lines::{GroupedMesh, error_at, opening_words, point};
use crate::base::error::{Error, Result};
use crate::base::text;
use crate::field::Vec3;
use crate::part::files::Contents;

const HEADER_BYTES: usize = 84;
const FACET_BYTES: usize = 50;

/// The count in the header, and the bytes after it.
fn split(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (&[.., a, b, c, d], facets) = bytes.split_first_chunk::<HEADER_BYTES>()?;
    Some((u32::from_le_bytes([a, b, c, d]) as usize, facets))
}

/// Whether the size is 84 + 50 × the count of triangles. The first word cannot tell, because many binary files also
/// begin with `solid`.
pub(super) fn is_binary(bytes: &[u8]) -> bool {
    split(bytes).is_some_and(|(count, facets)| count.checked_mul(FACET_BYTES) == Some(facets.len()))
}

/// Whether it starts as a binary STL does, although its size is wrong.
pub(super) fn is_damaged_binary(bytes: &[u8]) -> bool {
    let is_plausible = |facet: &[u8; FACET_BYTES]| {
        corners(facet).iter().flatten().all(|&coordinate| coordinate == 0.0 || (1e-30..1e9).contains(&coordinate.abs()))
    };
    let is_utf16 = bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff");
    split(bytes).is_some_and(|(_, facets)| {
        let first = facets.as_chunks().0.iter().take(16);
        first.len() > 0 && first.clone().all(is_plausible) && !is_utf16 && text::decode(&bytes[..134]).is_err()
    })
}

pub(super) fn is_text(bytes: &[u8]) -> bool {
    opening_words(bytes).first().is_some_and(|word| word == "solid")
}

fn corners(facet: &[u8; FACET_BYTES]) -> [Vec3; 3] {
    let numbers = facet.as_chunks::<4>().0;
    [3, 6, 9].map(|first| Vec3::from_fn(|axis, _| f32::from_le_bytes(numbers[first + axis]).into()))
}

pub(super) fn read_binary(bytes: &[u8]) -> Result<Contents> {
    let (count, facets) = split(bytes).unwrap_or_default();
    let facets = facets.as_chunks::<FACET_BYTES>().0;
    // A few bytes of padding are harmless, and a writer that cannot seek back leaves the count at zero.
    if count != facets.len() && count != 0 {
        let state = if count > facets.len() { "cut short" } else { "damaged" };
        let counts = format!("its header counts {count} triangles, but it holds {}", facets.len());
        return Err(Error::damaged(format!("this binary STL file is {state}: {counts}")));
    }
    check_size(facets.len(), 1)?;
    let mut grouped = GroupedMesh::default();
    grouped.mesh.vertices = facets.par_iter().map(corners).collect::<Vec<_>>().into_flattened();
    grouped.mesh.triangles = (0..facets.len() as u32).map(|facet| [0, 1, 2].map(|corner| 3 * facet + corner)).collect();
    grouped.finish()
}

pub(super) fn read_text(bytes: &[u8]) -> Result<Contents> {
    let text = &text::decode(bytes)?;
    let mut grouped = GroupedMesh::default();
    let mut first_corner = 0;
    let mut is_open = false;
    for line in text.lines() {
        let line = line.split('#').next().unwrap_or_default().trim();
        let mut words = line.split_ascii_whitespace();
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            let mesh = &mut grouped.mesh;
            if is("vertex") {
                mesh.vertices.push(point(text, word, &mut words)?);
            } else if is("endloop") || is("endfacet") || is("facet") {
                let corners: Vec<u32> = (first_corner..mesh.vertices.len() as u32).collect();
                match corners[..] {
                    [] => {}
                    [a, b, c] => mesh.triangles.push([a, b, c]),
                    [_] | [_, _] => return Err(error_at(text, word, "a facet needs three vertices")),
                    _ => mesh.triangles.extend(crate::geometry::mesh::triangulate(&mesh.vertices, &corners)),
                }
                first_corner = mesh.vertices.len() as u32;
                check_size(mesh.triangles.len(), 1)?;
            } else if is("solid") && word.as_ptr() == line.as_ptr() {
                // A file may be all on one line, so the name ends where a facet begins.
                let name: Vec<&str> = words.clone().take_while(|word| !word.eq_ignore_ascii_case("facet")).collect();
                name.iter().for_each(|_| _ = words.next());
                grouped.start(&name.join(" "));
                is_open = true;
            } else if is("endsolid") || is("end") {
                is_open = false;
                break;
            }
        }
    }
    if is_open || first_corner as usize != grouped.mesh.vertices.len() {
        return Err(Error::damaged("this STL file is cut short: it does not end with `endsolid`").at(text, text.len()));
    }
    grouped.finish()
}
