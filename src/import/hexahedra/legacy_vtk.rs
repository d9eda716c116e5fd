//! VTK's older format, `.vtk`, as text or binary: unstructured and structured grids.

use super::HexMeshBuilder;
use super::arrays::{Scalar, VtkPiece, check_length, whole};
use crate::base::error::{Error, ErrorKind, Result};
use crate::geometry::hex::CORNERS;
use crate::part::files::Contents;

pub(in crate::import) fn is_vtk(bytes: &[u8]) -> bool {
    let start = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
    start.get(..14).is_some_and(|start| start.eq_ignore_ascii_case(b"# vtk DataFile"))
}

struct Reader<'a> {
    rest: &'a [u8],
    is_binary: bool,
}

fn cut_short() -> Error {
    Error::damaged("the file is cut short")
}

impl<'a> Reader<'a> {
    fn take_until(&mut self, is_end: impl Fn(&u8) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.iter().position(is_end).unwrap_or(self.rest.len()));
        self.rest = rest.get(1..).unwrap_or_default();
        str::from_utf8(taken).unwrap_or("?")
    }

    fn line(&mut self) -> &'a str {
        self.take_until(|&byte| byte == b'\n').trim()
    }

    /// The words of the next line that has any.
    fn words(&mut self) -> Vec<&'a str> {
        self.rest = self.rest.trim_ascii_start();
        self.line().split_whitespace().take(8).collect()
    }

    fn is_at(&self, keyword: &str) -> bool {
        self.rest
            .trim_ascii_start()
            .get(..keyword.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(keyword.as_bytes()))
    }

    fn array(&mut self, count: usize, width: usize, kind: &str) -> Result<Vec<f64>> {
        let scalar = Scalar::named(kind)?;
        let count = count.saturating_mul(width);
        check_length(count)?;
        let values = if self.is_binary {
            let (bytes, rest) = self.rest.split_at_checked(count * scalar.bytes).ok_or_else(cut_short)?;
            self.rest = rest;
            scalar.decode(bytes, true)
        } else {
            let number = |_| {
                self.rest = self.rest.trim_ascii_start();
                match self.take_until(u8::is_ascii_whitespace) {
                    "" => Err(cut_short()),
                    word => word.parse().map_err(|_| Error::new(format!("`{word:.40}` stands where a number should"))),
                }
            };
            (0..count).map(number).collect::<Result<_>>()?
        };
        if self.is_at("METADATA") {
            self.words();
            while !self.line().is_empty() {}
        }
        Ok(values)
    }

    /// The array under a line such as `OFFSETS vtktypeint64`.
    fn titled_array(&mut self, count: usize) -> Result<Vec<f64>> {
        let kind = self.words().get(1).copied().unwrap_or_default();
        self.array(count, 1, kind)
    }

    fn cells(&mut self, count: usize, size: usize, piece: &mut VtkPiece) -> Result<()> {
        if self.is_at("OFFSETS") {
            piece.ends = self.titled_array(count)?.into_iter().skip(1).collect();
            piece.connectivity = self.titled_array(size)?;
            return Ok(());
        }
        let numbers = self.array(size, 1, "int")?;
        let mut rest = &numbers[..];
        for _ in 0..count {
            let short = || Error::damaged("the list of cells is shorter than it says");
            let (length, after) = rest.split_first().ok_or_else(short)?;
            let (points, after) = after.split_at_checked(whole(*length)?).ok_or_else(short)?;
            piece.connectivity.extend(points);
            piece.ends.push(piece.connectivity.len() as f64);
            rest = after;
        }
        Ok(())
    }

    /// Reads one section. `tuples` is how many values an attribute has, and whether they are for cells.
    fn section(&mut self, words: &[&str], piece: &mut VtkPiece, tuples: &mut (usize, bool)) -> Result<()> {
        let word = |index: usize| words.get(index).copied().unwrap_or_default();
        let count = |index: usize| count_in(words, index);
        let colour = if self.is_binary { "unsigned_char" } else { "float" };
        let mut keep =
            |name: &str, values: Vec<f64>| piece.cell_data.extend(tuples.1.then(|| (name.replace("%20", " "), values)));
        match word(0).to_uppercase().as_str() {
            "POINTS" => piece.points = self.array(count(1)?, 3, word(2))?,
            "CELLS" => self.cells(count(1)?, count(2)?, piece)?,
            "CELL_TYPES" => piece.types = self.array(count(1)?, 1, "int")?,
            "CELL_DATA" => *tuples = (count(1)?, true),
            "POINT_DATA" => *tuples = (count(1)?, false),
            "SCALARS" => {
                if self.is_at("LOOKUP_TABLE") {
                    self.words();
                }
                keep(word(1), self.array(tuples.0, count(3).unwrap_or(1), word(2))?);
            }
            "FIELD" => {
                for _ in 0..count(2)? {
                    let array = self.words();
                    let values = self.array(count_in(&array, 2)?, count_in(&array, 1)?, array.get(3).unwrap_or(&""))?;
                    keep(array[0], values);
                }
            }
            "GLOBAL_IDS" | "PEDIGREE_IDS" => drop(self.array(tuples.0, 1, word(2))?),
            "VECTORS" | "NORMALS" => drop(self.array(tuples.0, 3, word(2))?),
            "TENSORS6" => drop(self.array(tuples.0, 6, word(2))?),
            "TENSORS" => drop(self.array(tuples.0, 9, word(2))?),
            "TEXTURE_COORDINATES" => drop(self.array(tuples.0, count(2)?, word(3))?),
            "COLOR_SCALARS" => drop(self.array(tuples.0, count(2)?, colour)?),
            "LOOKUP_TABLE" => drop(self.array(count(2)?, 4, colour)?),
            _ => return Err(Error::of_kind(ErrorKind::Unsupported, "this is not a section that Transect knows")),
        }
        Ok(())
    }
}

fn count_in(words: &[&str], index: usize) -> Result<usize> {
    words.get(index).and_then(|word| word.parse().ok()).ok_or_else(|| Error::new("a count is missing"))
}

/// Adds the hexahedra of a structured grid, given its number of points along each axis.
fn structured(piece: &mut VtkPiece, [across, deep, tall]: [usize; 3]) -> Result<()> {
    if across.saturating_mul(deep).saturating_mul(tall) != piece.points.len() / 3 {
        return Err(Error::new("the DIMENSIONS do not agree with the number of POINTS"));
    }
    let starts_a_cell = |point: &usize| {
        point % across + 1 < across && point / across % deep + 1 < deep && point / across / deep + 1 < tall
    };
    for point in (0..piece.points.len() / 3).filter(starts_a_cell) {
        let corner = |[x, y, z]: [u8; 3]| point + usize::from(x) + across * (usize::from(y) + deep * usize::from(z));
        piece.connectivity.extend(CORNERS.map(|it| corner(it) as f64));
        check_length(piece.connectivity.len())?;
        piece.ends.push(piece.connectivity.len() as f64);
        piece.types.push(12.0);
    }
    Ok(())
}

pub(in crate::import) fn read(bytes: &[u8]) -> Result<Contents> {
    let mut reader = Reader { rest: bytes, is_binary: false };
    let _version = reader.words();
    let _title = reader.line();
    reader.is_binary = reader.words().first().is_some_and(|word| word.eq_ignore_ascii_case("binary"));
    let kind = reader.words().get(1).map_or(String::new(), |kind| kind.to_uppercase());
    if !["UNSTRUCTURED_GRID", "STRUCTURED_GRID"].contains(&kind.as_str()) {
        return Err(Error::of_kind(
            ErrorKind::Unsupported,
            format!("this VTK file holds `{kind:.40}`, and Transect reads unstructured and structured grids"),
        ));
    }
    let mut builder = HexMeshBuilder::default();
    let mut piece = VtkPiece::default();
    let mut tuples = (0, false);
    let mut dimensions = None;
    while let words @ [keyword, ..] = &reader.words()[..] {
        if keyword.eq_ignore_ascii_case("DIMENSIONS") {
            dimensions = Some([count_in(words, 1)?, count_in(words, 2)?, count_in(words, 3)?]);
        } else if let Err(cause) = reader.section(words, &mut piece, &mut tuples) {
            let kind = cause.kind();
            let cause = format!("in {keyword:.40}, {}", cause.message());
            if tuples.0 == 0 {
                return Err(Error::of_kind(kind, cause));
            }
            builder.warnings.push(format!("the rest of its data is left out: {cause}"));
            break;
        }
    }
    dimensions.map_or(Ok(()), |dimensions| structured(&mut piece, dimensions))?;
    piece.add_to(&mut builder, &mut 0)?;
    builder.finish()
}
