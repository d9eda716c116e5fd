//! VTK's older format, `.vtk`, as text or binary: unstructured, structured and rectilinear grids, and images.

use super::arrays::{NamedArray, check_length, whole};
use super::grids;
use super::pieces::{VtkMesh, VtkPiece};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text;
use crate::geometry::AffineMap;
use crate::import::scalars::Scalar;
use crate::part::files::Contents;

const DATASETS: [&str; 4] = ["UNSTRUCTURED_GRID", "STRUCTURED_GRID", "STRUCTURED_POINTS", "RECTILINEAR_GRID"];

/// What has been read of a file, whichever kind of grid it holds.
#[derive(Default)]
struct Dataset {
    piece: VtkPiece,
    dimensions: Option<[usize; 3]>,
    origin: [f64; 3],
    spacing: Option<[f64; 3]>,
    coordinates: [Vec<f64>; 3],
    /// How many tuples the arrays that follow have, and whether they are of cells. `None` until there are arrays.
    tuples: Option<(usize, bool)>,
}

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
        self.skip_metadata();
        Ok(values)
    }

    fn skip_metadata(&mut self) {
        if self.is_at("METADATA") {
            self.words();
            while !self.line().is_empty() {}
        }
    }

    /// In text, each string is a line. In binary it follows its length, whose first two bits say how wide that is.
    fn skip_strings(&mut self, count: usize) -> Result<()> {
        for _ in 0..count {
            let first = *self.rest.first().ok_or_else(cut_short)?;
            if !self.is_binary {
                self.line();
                continue;
            }
            let (length, rest) = self.rest.split_at_checked(8 >> (first >> 6)).ok_or_else(cut_short)?;
            let length = length[1..].iter().fold(u64::from(first & 0x3f), |high, &byte| high << 8 | u64::from(byte));
            self.rest = usize::try_from(length).ok().and_then(|length| rest.get(length..)).ok_or_else(cut_short)?;
        }
        self.skip_metadata();
        Ok(())
    }

    /// Reads an array of points or cells. One of text, or of the whole dataset, is passed over.
    fn attribute(
        &mut self,
        name: &str,
        [count, components]: [usize; 2],
        kind: &str,
        dataset: &mut Dataset,
    ) -> Result<()> {
        if kind.to_lowercase().ends_with("string") {
            return self.skip_strings(count.saturating_mul(components));
        }
        let values = self.array(count, components, kind)?;
        if let Some((_, is_of_cells)) = dataset.tuples.filter(|_| components > 0) {
            let name = text::unescaped(name, '%').unwrap_or(name.to_owned());
            dataset.piece.arrays.push(NamedArray { name, is_of_cells, components, values });
        }
        Ok(())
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

    fn section(&mut self, words: &[&str], dataset: &mut Dataset) -> Result<()> {
        let word = |index: usize| words.get(index).copied().unwrap_or_default();
        let count = |index: usize| count_in(words, index);
        let number = |index: usize| word(index).parse().map_err(|_| Error::new("three numbers are expected"));
        let colour = if self.is_binary { "unsigned_char" } else { "float" };
        let tuples = dataset.tuples.map_or(0, |(count, _)| count);
        match word(0).to_uppercase().as_str() {
            "DIMENSIONS" => dataset.dimensions = Some([count(1)?, count(2)?, count(3)?]),
            "ORIGIN" => dataset.origin = [number(1)?, number(2)?, number(3)?],
            "SPACING" | "ASPECT_RATIO" => dataset.spacing = Some([number(1)?, number(2)?, number(3)?]),
            "X_COORDINATES" => dataset.coordinates[0] = self.array(count(1)?, 1, word(2))?,
            "Y_COORDINATES" => dataset.coordinates[1] = self.array(count(1)?, 1, word(2))?,
            "Z_COORDINATES" => dataset.coordinates[2] = self.array(count(1)?, 1, word(2))?,
            "POINTS" => dataset.piece.points = self.array(count(1)?, 3, word(2))?,
            "CELLS" => self.cells(count(1)?, count(2)?, &mut dataset.piece)?,
            "CELL_TYPES" => dataset.piece.types = self.array(count(1)?, 1, "int")?,
            "CELL_DATA" => dataset.tuples = Some((count(1)?, true)),
            "POINT_DATA" => dataset.tuples = Some((count(1)?, false)),
            "SCALARS" => {
                if self.is_at("LOOKUP_TABLE") {
                    self.words();
                }
                self.attribute(word(1), [tuples, count(3).unwrap_or(1)], word(2), dataset)?;
            }
            "FIELD" => {
                for _ in 0..count(2)? {
                    let array = self.words();
                    if array != ["NULL_ARRAY"] {
                        let size = [count_in(&array, 2)?, count_in(&array, 1)?];
                        self.attribute(array[0], size, array.get(3).unwrap_or(&""), dataset)?;
                    }
                }
            }
            "VECTORS" | "NORMALS" => self.attribute(word(1), [tuples, 3], word(2), dataset)?,
            "TENSORS6" => self.attribute(word(1), [tuples, 6], word(2), dataset)?,
            "TENSORS" => self.attribute(word(1), [tuples, 9], word(2), dataset)?,
            "GLOBAL_IDS" | "PEDIGREE_IDS" => drop(self.array(tuples, 1, word(2))?),
            "TEXTURE_COORDINATES" => drop(self.array(tuples, count(2)?, word(3))?),
            // VTK writes an array of bytes so, and in text as shares of 255.
            "COLOR_SCALARS" => {
                self.attribute(word(1), [tuples, count(2)?], colour, dataset)?;
                let is_kept = dataset.tuples.is_some() && count(2)? > 0;
                if let Some(array) = dataset.piece.arrays.last_mut().filter(|_| is_kept && !self.is_binary) {
                    array.values.iter_mut().for_each(|value| *value = (*value * 255.0).round());
                }
            }
            "LOOKUP_TABLE" => drop(self.array(count(2)?, 4, colour)?),
            _ => return Err(Error::of_kind(ErrorKind::Unsupported, "this is not a section that Transect knows")),
        }
        Ok(())
    }
}

fn count_in(words: &[&str], index: usize) -> Result<usize> {
    words.get(index).and_then(|word| word.parse().ok()).ok_or_else(|| Error::new("a count is missing"))
}

pub(in crate::import) fn read(bytes: &[u8]) -> Result<Contents> {
    let mut reader = Reader { rest: bytes, is_binary: false };
    let _version = reader.words();
    let _title = reader.line();
    reader.is_binary = reader.words().first().is_some_and(|word| word.eq_ignore_ascii_case("binary"));
    let kind = reader.words().get(1).map_or(String::new(), |kind| kind.to_uppercase());
    if !DATASETS.contains(&kind.as_str()) {
        return Err(Error::of_kind(
            ErrorKind::Unsupported,
            format!("this VTK file holds `{kind:.40}`, and Transect reads grids of solid cells, and images"),
        ));
    }
    let mut mesh = VtkMesh::default();
    let mut dataset = Dataset::default();
    while let words @ [keyword, ..] = &reader.words()[..] {
        if let Err(cause) = reader.section(words, &mut dataset) {
            let kind = cause.kind();
            let cause = format!("in {keyword:.40}, {}", cause.message());
            if dataset.tuples.is_none() {
                return Err(Error::of_kind(kind, cause));
            }
            mesh.builder.contents.warn(format!("the rest of its data is left out: {cause}"));
            break;
        }
    }
    let Dataset { mut piece, dimensions, origin, spacing, coordinates, .. } = dataset;
    let lines = match kind.as_str() {
        "RECTILINEAR_GRID" => coordinates,
        "STRUCTURED_POINTS" => {
            let dimensions = dimensions.ok_or_else(|| Error::new("the image has no DIMENSIONS"))?;
            let spacing = spacing.unwrap_or([1.0; 3]);
            let along =
                |axis: usize| grids::even_lines(origin[axis], spacing[axis], [0.0, dimensions[axis] as f64 - 1.0]);
            [along(0)?, along(1)?, along(2)?]
        }
        _ => {
            dimensions.map_or(Ok(()), |dimensions| piece.add_structured_cells(dimensions))?;
            mesh.add(piece)?;
            return mesh.finish();
        }
    };
    grids::contents(lines, AffineMap::identity(), piece.arrays, mesh.builder.contents)
}
