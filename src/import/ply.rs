//! Stanford PLY, as text or binary in either byte order: vertices, and polygons or strips of triangles.

use super::check_size;
use super::lines::GroupedMesh;
use super::scalars::Scalar;
use crate::base::error::{Error, ErrorKind, Result};
use crate::field::Vec3;
use crate::geometry::mesh::{TriangleMesh, triangulate};
use crate::part::files::Contents;

/// Elements and properties together.
const MAX_DECLARATIONS: usize = 1000;

fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start()
}

pub(super) fn is_ply(bytes: &[u8]) -> bool {
    let start = without_mark(bytes).split_first_chunk::<3>();
    start.is_some_and(|(word, rest)| {
        word.eq_ignore_ascii_case(b"ply") && matches!(rest.iter().find(|&&byte| byte != b' '), Some(b'\r' | b'\n'))
    })
}

/// A kind of record, such as a vertex, and how many of it there are.
struct Element {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

struct Property {
    name: String,
    /// The type of the count that comes first, if it is a list.
    length: Option<Scalar>,
    scalar: Scalar,
}

struct Reader<'a> {
    rest: &'a [u8],
    /// `None` for text.
    is_big_endian: Option<bool>,
}

fn cut_short() -> Error {
    Error::damaged("this PLY file is cut short")
}

impl Reader<'_> {
    /// Reads the header, and stops at the first byte of the data.
    fn header(&mut self) -> Result<Vec<Element>> {
        let is_end = |byte: &u8| b"\r\n".contains(byte);
        // Binary data may itself start with a line feed, so only the header's own kind of line end is skipped.
        let has_pairs = self.rest.iter().position(is_end).is_some_and(|end| self.rest[end..].starts_with(b"\r\n"));
        let mut elements: Vec<Element> = Vec::new();
        let mut declarations = 0;
        loop {
            let (line, rest) = self.rest.split_at(self.rest.iter().position(is_end).ok_or_else(cut_short)?);
            self.rest = &rest[if has_pairs && rest.starts_with(b"\r\n") { 2 } else { 1 }..];
            let line = String::from_utf8_lossy(line).to_lowercase();
            let wrong = || Error::new(format!("`{:.60}` is not a valid line of a PLY header", line.trim()));
            let words: Vec<&str> = line.split_whitespace().take(6).collect();
            let (length, scalar, name) = match words[..] {
                ["end_header"] => return Ok(elements),
                ["format", format, ..] => {
                    self.is_big_endian = match format {
                        "ascii" => None,
                        "binary_little_endian" => Some(false),
                        "binary_big_endian" => Some(true),
                        _ => return Err(wrong()),
                    };
                    continue;
                }
                ["element", name, count] => {
                    let count = count.parse().map_err(|_| wrong())?;
                    elements.push(Element { name: name.to_owned(), count, properties: Vec::new() });
                    count_declaration(&mut declarations)?;
                    continue;
                }
                ["property", "list", length, scalar, name] => (Some(length), scalar, name),
                ["property", scalar, name] => (None, scalar, name),
                ["element" | "property", ..] => return Err(wrong()),
                // Comments, which some programs write without their keyword.
                _ => continue,
            };
            let named = |name: &str| Scalar::named(name).map_err(|_| wrong());
            let property =
                Property { name: name.to_owned(), length: length.map(named).transpose()?, scalar: named(scalar)? };
            elements.last_mut().ok_or_else(wrong)?.properties.push(property);
            count_declaration(&mut declarations)?;
        }
    }

    fn number(&mut self, scalar: Scalar) -> Result<f64> {
        if let Some(is_big_endian) = self.is_big_endian {
            let (bytes, rest) = self.rest.split_at_checked(scalar.bytes).ok_or_else(cut_short)?;
            self.rest = rest;
            return Ok(scalar.value(bytes, is_big_endian));
        }
        let start = self.rest.trim_ascii_start();
        let (word, rest) = start.split_at(start.iter().position(u8::is_ascii_whitespace).unwrap_or(start.len()));
        self.rest = rest;
        match &*String::from_utf8_lossy(word) {
            "" => Err(cut_short()),
            // Some programs write the decimal comma of their user's language.
            word => (word.parse().or_else(|_| word.replace(',', ".").parse()))
                .map_err(|_| Error::new(format!("`{word:.40}` stands where a number should"))),
        }
    }

    /// Replaces `values` by a property's one number, or by its list.
    fn property(&mut self, property: &Property, values: &mut Vec<f64>) -> Result<()> {
        let length = property.length.map_or(Ok(1.0), |scalar| self.number(scalar))?;
        if length < 0.0 || length.fract() != 0.0 {
            return Err(Error::new(format!("{length} stands where the length of a list should")));
        }
        check_size(length as usize / 4, 1)?;
        values.clear();
        (0..length as usize).try_for_each(|_| self.number(property.scalar).map(|value| values.push(value)))
    }
}

fn count_declaration(count: &mut usize) -> Result<()> {
    *count += 1;
    let excess =
        || Error::too_large(format!("a PLY file can declare at most {MAX_DECLARATIONS} elements and properties"));
    if *count <= MAX_DECLARATIONS { Ok(()) } else { Err(excess()) }
}

/// Faces may come before their vertices, so they are kept until all is read.
#[derive(Default)]
struct Polygons {
    corners: Vec<u32>,
    lengths: Vec<u32>,
    triangles: usize,
}

impl Polygons {
    fn add(&mut self, corners: &[f64], vertex_count: usize) -> Result<()> {
        let is_known = |corner: &&f64| (0.0..vertex_count as f64).contains(*corner) && corner.fract() == 0.0;
        if let Some(stray) = corners.iter().find(|corner| !is_known(corner)) {
            return Err(Error::new(format!("a face names vertex {stray}, which is none of the {vertex_count}")));
        }
        // A point or a line bounds nothing.
        if corners.len() >= 3 {
            self.corners.extend(corners.iter().map(|&corner| corner as u32));
            self.lengths.push(corners.len() as u32);
            self.triangles += corners.len() - 2;
        }
        check_size(self.triangles, 1)
    }

    /// Each corner makes a triangle with the two before it, facing each way in turn. −1 starts a new strip.
    fn add_strips(&mut self, corners: &[f64], vertex_count: usize) -> Result<()> {
        let mut triangles = corners.split(|&corner| corner == -1.0).flat_map(|strip| strip.windows(3).enumerate());
        triangles.try_for_each(|(place, it)| self.add(&[it[place % 2], it[1 - place % 2], it[2]], vertex_count))
    }

    fn cut_into(&self, mesh: &mut TriangleMesh) {
        let mut rest = &self.corners[..];
        for &length in &self.lengths {
            let corners;
            (corners, rest) = rest.split_at(length as usize);
            match *corners {
                [a, b, c] => mesh.triangles.push([a, b, c]),
                _ => mesh.triangles.extend(triangulate(&mesh.vertices, corners)),
            }
        }
    }
}

pub(super) fn read(bytes: &[u8]) -> Result<Contents> {
    let mut reader = Reader { rest: without_mark(bytes), is_big_endian: None };
    let elements = reader.header()?;
    let has = |element: &Element, name: &str| element.properties.iter().any(|property| property.name == name);
    let vertices = elements
        .iter()
        .find(|element| element.name == "vertex" && ["x", "y", "z"].iter().all(|axis| has(element, axis)));
    let vertex_count = vertices.ok_or_else(|| Error::new("this PLY file has no vertices with x, y and z"))?.count;
    check_size(vertex_count / 3, 1)?;

    let mut grouped = GroupedMesh::default();
    let mut polygons = Polygons::default();
    let mut values = Vec::new();
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        let is_vertex = vertices.is_some_and(|vertices| std::ptr::eq(vertices, element));
        for _ in 0..element.count {
            let mut point = Vec3::zeros();
            for property in &element.properties {
                reader.property(property, &mut values)?;
                match (element.name.as_str(), property.name.as_str(), &values[..]) {
                    (_, "x", &[x]) => point.x = x,
                    (_, "y", &[y]) => point.y = y,
                    (_, "z", &[z]) => point.z = z,
                    ("face", "vertex_indices" | "vertex_index", _) => polygons.add(&values, vertex_count)?,
                    ("tristrips", "vertex_indices", _) => polygons.add_strips(&values, vertex_count)?,
                    _ => {}
                }
            }
            grouped.mesh.vertices.extend(is_vertex.then_some(point));
        }
    }
    if reader.is_big_endian.is_none() && !reader.rest.trim_ascii().is_empty() {
        return Err(Error::damaged("this PLY file holds more numbers than its header counts"));
    }
    if polygons.triangles == 0 {
        return Err(Error::of_kind(ErrorKind::Unsupported, "the file encloses nothing: it has points, but no faces"));
    }
    polygons.cut_into(&mut grouped.mesh);
    let mut contents = grouped.finish()?;
    if elements.iter().any(|it| ["red", "diffuse_red", "material_index"].iter().any(|name| has(it, name))) {
        contents.warn("the colours and materials of its surface say nothing of the inside, and are ignored");
    }
    Ok(contents)
}
