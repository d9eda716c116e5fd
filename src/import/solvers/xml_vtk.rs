//! VTK's XML files, `.vtu`, `.vts`, `.vtr` and `.vti`: as text, in base64 or appended raw, and with or without zlib.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT;

use nalgebra::Matrix3;

use super::arrays::{NamedArray, check_length, whole};
use super::pieces::{VtkMesh, VtkPiece};
use super::{MAX_MEMBERS, grids};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text;
use crate::base::xml::{Element, Tag, Xml, root_name};
use crate::field::Vec3;
use crate::geometry::AffineMap;
use crate::import::scalars::Scalar;
use crate::part::files::Contents;

/// Of all the arrays that are read, once unpacked.
const MAX_NUMBERS: usize = 4 * MAX_MEMBERS;

#[derive(Clone, Copy, PartialEq)]
enum GridKind {
    Unstructured,
    Structured,
    Rectilinear,
    Image,
}

const GRID_KINDS: [(&str, GridKind); 4] = [
    ("UnstructuredGrid", GridKind::Unstructured),
    ("StructuredGrid", GridKind::Structured),
    ("RectilinearGrid", GridKind::Rectilinear),
    ("ImageData", GridKind::Image),
];

/// The XML, and what follows the tag of the appended data if there is any, which need not be XML.
fn split(bytes: &[u8]) -> (&[u8], Option<&[u8]>) {
    let start = bytes.windows(13).position(|window| window == b"<AppendedData");
    start.map_or((bytes, None), |start| (&bytes[..start], Some(&bytes[start..])))
}

pub(in crate::import) fn is_vtk(bytes: &[u8]) -> bool {
    root_name(split(&bytes[..bytes.len().min(1 << 16)]).0).is_some_and(|name| name == "VTKFile")
}

fn damaged() -> Error {
    Error::damaged("its data is damaged or cut short")
}

/// Bytes, as they are or from base64. Writers may pad the base64 after a header as well as at the end.
struct Stream<'a> {
    rest: &'a [u8],
    is_base64: bool,
    decoded: Vec<u8>,
}

impl Stream<'_> {
    fn take(&mut self, count: usize) -> Result<Vec<u8>> {
        if !self.is_base64 {
            let (taken, rest) = self.rest.split_at_checked(count).ok_or_else(damaged)?;
            self.rest = rest;
            return Ok(taken.to_vec());
        }
        while self.decoded.len() < count {
            let wanted = (count - self.decoded.len()).div_ceil(3).saturating_mul(4).min(self.rest.len());
            let padding = self.rest[..wanted].iter().position(|&byte| byte == b'=');
            let (piece, rest) =
                self.rest.split_at(padding.map_or(wanted, |at| (at + 1).next_multiple_of(4).min(wanted)));
            STANDARD_PAD_INDIFFERENT
                .decode_vec(piece, &mut self.decoded)
                .ok()
                .filter(|()| !piece.is_empty())
                .ok_or_else(damaged)?;
            self.rest = rest;
        }
        let later = self.decoded.split_off(count);
        Ok(std::mem::replace(&mut self.decoded, later))
    }
}

struct Decoder<'a> {
    header: Scalar,
    is_big_endian: bool,
    is_compressed: bool,
    appended: &'a [u8],
    appended_is_base64: bool,
    numbers_read: usize,
    /// Of the piece that was read last, if it is a rectilinear grid.
    coordinates: Vec<Vec<f64>>,
}

impl Decoder<'_> {
    fn sizes(&self, stream: &mut Stream, count: usize) -> Result<Vec<usize>> {
        let bytes = stream.take(count.saturating_mul(self.header.bytes))?;
        self.header.decode(&bytes, self.is_big_endian).into_iter().map(whole).collect()
    }

    fn unpack(&self, mut stream: Stream, scalar: Scalar) -> Result<Vec<f64>> {
        let first = self.sizes(&mut stream, 1)?[0];
        if !self.is_compressed {
            check_length(first / scalar.bytes)?;
            return Ok(scalar.decode(&stream.take(first)?, self.is_big_endian));
        }
        // The sizes of a block and of the last one, which is 0 if that is full.
        let sizes = self.sizes(&mut stream, 2)?;
        let mut bytes = Vec::new();
        let last = if sizes[1] == 0 { sizes[0] } else { sizes[1] };
        let stated = sizes[0].saturating_mul(first.saturating_sub(1)).saturating_add(last);
        check_length(stated / scalar.bytes)?;
        for packed in self.sizes(&mut stream, first)? {
            let limit = stated - bytes.len();
            let unpacked = miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(&stream.take(packed)?, limit);
            bytes.extend(unpacked.map_err(|_| damaged())?);
        }
        Ok(scalar.decode(&bytes, self.is_big_endian))
    }

    fn array(&mut self, xml: &mut Xml, array: &Element) -> Result<Vec<f64>> {
        let scalar = Scalar::named(array.required("type")?)?;
        let text = xml.own_text(array)?;
        let stream = |rest, is_base64| Stream { rest, is_base64, decoded: Vec::new() };
        let packed: Vec<u8>;
        let values = match array.get("format").unwrap_or("ascii") {
            "ascii" => text.split_ascii_whitespace().map(|word| word.parse().map_err(|_| damaged())).collect(),
            "binary" => {
                packed = text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
                self.unpack(stream(&packed, true), scalar)
            }
            "appended" => {
                let rest = self.appended.get(array.index("offset")? as usize..).unwrap_or_default();
                self.unpack(stream(rest, self.appended_is_base64), scalar)
            }
            _ => return Err(array.wrong("format", "ascii, binary or appended")),
        };
        let values = values
            .map_err(|cause| array.error(&format!("cannot be read: {}", cause.message())).with_kind(cause.kind()))?;
        self.numbers_read += values.len();
        if self.numbers_read > MAX_NUMBERS {
            return Err(Error::too_large(format!("a file's arrays can have at most {MAX_NUMBERS} numbers")));
        }
        Ok(values)
    }

    /// An array of points or cells that cannot be read is only warned of, since the shape does not need it.
    fn piece(&mut self, xml: &mut Xml, element: &Element, contents: &mut Contents) -> Result<VtkPiece> {
        let mut piece = VtkPiece::default();
        while let Some(section) = xml.child(element)? {
            while let Some(array) = xml.child(&section)? {
                let is_numbers = array.get("type").is_some_and(|kind| Scalar::named(kind).is_ok());
                match (section.name, array.get("Name").unwrap_or_default()) {
                    _ if array.name != "DataArray" => {}
                    ("Points", _) => piece.points = self.array(xml, &array)?,
                    ("Cells", "connectivity") => piece.connectivity = self.array(xml, &array)?,
                    ("Cells", "offsets") => piece.ends = self.array(xml, &array)?,
                    ("Cells", "types") => piece.types = self.array(xml, &array)?,
                    ("Coordinates", _) if self.coordinates.len() < 3 => {
                        let lines = self.array(xml, &array)?;
                        self.coordinates.push(lines);
                    }
                    ("PointData" | "CellData", name) if is_numbers => match self.array(xml, &array) {
                        Ok(values) => piece.arrays.push(NamedArray {
                            name: name.to_owned(),
                            is_of_cells: section.name == "CellData",
                            components: array.index("NumberOfComponents").unwrap_or(1).max(1) as usize,
                            values,
                        }),
                        Err(cause) if cause.kind() == ErrorKind::TooLarge => return Err(cause),
                        Err(cause) => contents.warn(format!("the array {name:.80} is left out: {}", cause.message())),
                    },
                    _ => {}
                }
            }
        }
        Ok(piece)
    }
}

/// An attribute of `N` numbers.
fn numbers<const N: usize>(element: &Element, key: &str, default: Option<[f64; N]>) -> Result<[f64; N]> {
    match (element.get(key), default) {
        (None, Some(default)) => Ok(default),
        _ => element.numbers(key)?.try_into().map_err(|_| element.wrong(key, &format!("{N} numbers"))),
    }
}

/// The indices of a piece's first and last points along each axis.
fn extent(piece: &Element) -> Result<[[f64; 2]; 3]> {
    let ends: [f64; 6] = numbers(piece, "Extent", None)?;
    Ok([0, 2, 4].map(|first| [ends[first], ends[first + 1]]))
}

/// A point of an image is at `Origin + Direction · (index × Spacing)`.
fn image(grid: &Element, piece: &Element) -> Result<([Vec<f64>; 3], AffineMap)> {
    let spacing = numbers(grid, "Spacing", Some([1.0; 3]))?;
    let extent = extent(piece)?;
    let along = |axis: usize| grids::even_lines(0.0, spacing[axis], extent[axis]);
    let direction = numbers(grid, "Direction", Some([1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]))?;
    let map = AffineMap::new(Matrix3::from_row_slice(&direction), Vec3::from(numbers(grid, "Origin", Some([0.0; 3]))?));
    let map = map.ok_or_else(|| grid.wrong("Direction", "one that does not flatten the image"))?;
    Ok(([along(0)?, along(1)?, along(2)?], map))
}

pub(in crate::import) fn read(bytes: &[u8]) -> Result<Contents> {
    let (head, tail) = split(bytes);
    let text = text::decode(head)? + if tail.is_some() { "</VTKFile>" } else { "" };
    let tail = tail.unwrap_or_default();
    let (tag, appended) = tail.split_at(tail.iter().position(|&byte| byte == b'_').map_or(0, |at| at + 1));
    let xml = &mut Xml::new(&text);
    let root = xml.root()?;
    let kind = root.choice("type", &GRID_KINDS).map_err(|cause| cause.with_kind(ErrorKind::Unsupported))?;
    let mut decoder = Decoder {
        header: Scalar::named(root.choice("header_type", &[("UInt32", "uint32"), ("UInt64", "uint64")])?)?,
        is_big_endian: root.choice("byte_order", &[("LittleEndian", false), ("BigEndian", true)])?,
        is_compressed: root.get("compressor").is_some_and(|name| !name.is_empty()),
        appended,
        appended_is_base64: tag.windows(6).any(|word| word == b"base64"),
        numbers_read: 0,
        coordinates: Vec::new(),
    };
    if decoder.is_compressed {
        root.choice("compressor", &[("vtkZLibDataCompressor", ())])?;
    }
    let mut mesh = VtkMesh::default();
    let mut regular = None;
    while let Some(grid) = xml.child(&root)? {
        while let Some(element) = xml.child(&grid)? {
            if element.name != "Piece" {
                continue;
            }
            if regular.is_some() {
                let cause = element.error("is a second piece: save the grid in one, as ParaView's Save Data does");
                return Err(cause.with_kind(ErrorKind::Unsupported));
            }
            let mut piece = decoder.piece(xml, &element, &mut mesh.builder.contents)?;
            match kind {
                GridKind::Unstructured => {
                    for (key, found) in
                        [("NumberOfPoints", piece.points.len() / 3), ("NumberOfCells", piece.types.len())]
                    {
                        if element.index(key)? as usize != found {
                            return Err(element.wrong(key, &format!("the {found} that it holds")));
                        }
                    }
                    mesh.add(piece)?;
                }
                GridKind::Structured => {
                    piece.add_structured_cells(extent(&element)?.map(|[first, last]| (last - first + 1.0) as usize))?;
                    mesh.add(piece)?;
                }
                GridKind::Rectilinear => {
                    let lines = std::mem::take(&mut decoder.coordinates).try_into();
                    let lines = lines.map_err(|_| element.error("needs coordinates along three axes"))?;
                    regular = Some(((lines, AffineMap::identity()), piece.arrays));
                }
                GridKind::Image => regular = Some((image(&grid, &element)?, piece.arrays)),
            }
        }
    }
    match regular {
        Some(((lines, map), arrays)) => grids::contents(lines, map, arrays, mesh.builder.contents),
        None => mesh.finish(),
    }
}
