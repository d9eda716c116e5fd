//! Maps of elements or materials: one file, or several of one shape that come together.
//!
//! Each file is parsed by its `format` into a `raster`. Each layer of those gets a meaning (`channels`), the map gets
//! a scale and a place (`position`), and its pixels become cells (`averaging`).

mod averaging;
mod calcimage;
mod channels;
mod conditions;
mod flat;
mod format;
#[cfg(not(target_arch = "wasm32"))]
mod h5oina;
mod matrix;
mod position;
mod previews;
mod raster;
mod refusals;
mod rim;
mod rows;
mod surfer;
mod tiff;

use channels::Source;
use conditions::Conditions;
use format::Format;
pub(crate) use format::is_hdf5;
use position::Geometry;
pub(crate) use previews::MapPreview;
use raster::check_shape;
use rayon::prelude::*;

use super::cells::readings::measurements;
use super::cells::totals::Totals;
use super::import_report::FileReport;
use super::question::ask_together;
use super::{Averaging, Dataset, ImportReport, Measurement, ReadOptions};
use crate::base::digest::{digest_of, hex};
use crate::base::error::{Error, Result};
use crate::base::numbers::significant;
use crate::part::Part;

/// Of one file of a map. An `.h5oina` may be any size, since only its maps are read.
pub(crate) const MAX_BYTES: usize = 256 << 20;
const PARSED_AT_ONCE: usize = 4;

/// Whether it is a map's, and no table of readings. The first 64 kB of the file are enough.
pub(crate) fn is_map_file(name: &str, bytes: &[u8], options: &ReadOptions) -> bool {
    Format::of(name, bytes, options).is_some()
}

pub(crate) fn check_size(bytes: &[u8]) -> Result<()> {
    match bytes.len() > MAX_BYTES {
        true => Err(Error::too_large(format!("a file of a map can have at most {} MB", MAX_BYTES >> 20))),
        false => Ok(()),
    }
}

/// The flat form of a map's file, which is read in its place with no parsing. `None` for a file with no pixels.
pub(crate) fn condensed(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Option<Vec<u8>>> {
    let format = Format::of(name, bytes, options).filter(|it| ![Format::Flat, Format::Conditions].contains(it));
    format.map(|format| Ok(format.read(bytes).map_err(|error| error.in_file(name))?.flattened())).transpose()
}

/// The flat form of an `.h5oina`, of which no more is loaded than that takes.
pub(crate) fn condensed_hdf5(file: std::fs::File) -> Result<Vec<u8>> {
    Ok(format::hdf5(file)?.flattened())
}

pub(crate) fn preview(files: &[(&str, &[u8])], options: &ReadOptions) -> Result<MapPreview> {
    let (geometry, sources) = parsed(files, options, &mut ImportReport::default())?;
    Ok(MapPreview::of(&geometry, &sources))
}

/// `files` are names with their bytes.
pub(super) fn read(
    files: &[(&str, &[u8])],
    options: &ReadOptions,
    part: &Part,
    averaging: &Averaging,
    report: &mut ImportReport,
    dataset: &mut Dataset,
) -> Result<()> {
    let (geometry, sources) = parsed(files, options, report)?;
    let (channels, planes) = channels::settle(sources, options, part, report)?;
    let position = geometry.place(&planes, options, part, report);
    let (position, size) = match (position, averaging.cell_size(part)) {
        (Ok(position), Ok(size)) => ask_together(&report.questions, Ok(())).map(|()| (position, size))?,
        (Err(error), Err(other)) => return ask_together(&report.questions, Err(error.with_needed(other))),
        (Err(error), _) | (_, Err(error)) => return ask_together(&report.questions, Err(error)),
    };
    let totals = Totals::of(&channels, part, averaging);
    let (cells, counts) = averaging::cells(&planes, &geometry, &position, size, &totals, part)?;
    drop(planes);
    report.notes.extend(totals.note);
    report.notes.extend((counts.size > size).then(|| {
        format!(
            "Its pixels are larger than a cell, so each is one: {} {}.",
            significant(counts.size, 6),
            part.unit.name()
        )
    }));
    report.readings = cells.len();
    report.doubt = position.doubt.clone().or(counts.doubt());
    report.cells = Some(counts);
    let serial = options.given_serial().map(str::to_owned);
    for cell in measurements(cells, &channels, part) {
        dataset.push(Measurement { serial: serial.clone(), doubt: position.doubt.clone().or(cell.doubt), ..cell });
    }
    Ok(())
}

fn parsed<'a>(
    files: &[(&'a str, &[u8])],
    options: &ReadOptions,
    report: &mut ImportReport,
) -> Result<(Geometry, Vec<Source<'a>>)> {
    check_shape(1, 1, files.len().div_ceil(2)).map_err(Error::too_large)?;
    let format = |&(name, bytes): &(&str, &[u8])| Format::of(name, bytes, options);
    let is_conditions = |file: &&(&str, &[u8])| format(file) == Some(Format::Conditions);
    let (conditions, maps): (Vec<&(&str, &[u8])>, Vec<_>) = files.iter().partition(is_conditions);
    let maps = if maps.is_empty() { conditions.clone() } else { maps };
    let read = |file: &&(&str, &[u8])| {
        let no_map = || Error::new("this is a table of readings or is to be read as one, but it came as part of a map");
        format(file).ok_or_else(no_map).and_then(|format| format.read(file.1)).map_err(|error| error.in_file(file.0))
    };
    let digests =
        conditions.iter().map(|(name, bytes)| FileReport { name: (*name).to_owned(), sha256: hex(&digest_of(bytes)) });
    let mut digests: Vec<FileReport> = digests.collect();
    let conditions: Vec<Conditions> = conditions.iter().map(|(name, bytes)| Conditions::new(name, bytes)).collect();

    let mut geometry: Option<Geometry> = None;
    let mut sources = Vec::new();
    // A few at a time, so that files that swell are refused before they are all in memory.
    for batch in maps.chunks(PARSED_AT_ONCE) {
        let rasters: Vec<Result<_>> = batch.par_iter().map(read).collect();
        for (&&(name, _), raster) in batch.iter().zip(rasters) {
            let mut raster = raster?;
            conditions::apply(&conditions, format::stem(name), &mut raster);
            let own = Geometry::of(&raster);
            geometry =
                Some(geometry.map_or(Ok(own), |known| known.joined(maps[0].0, own)).map_err(|it| it.in_file(name))?);
            check_shape(own.columns, own.rows, sources.len() + raster.layers.len()).map_err(Error::too_large)?;
            let new_notes: Vec<String> = raster.notes.into_iter().filter(|it| !report.notes.contains(it)).collect();
            report.notes.extend(new_notes);
            digests.push(FileReport { name: name.to_owned(), sha256: raster.sha256 });
            let is_alone = raster.layers.len() == 1;
            sources.extend(raster.layers.into_iter().map(|layer| Source { file: name, is_alone, layer }));
        }
    }
    let first = digests.iter().position(|it| it.name == files[0].0).unwrap_or(0);
    report.sha256 = digests.remove(first).sha256;
    report.others = digests;
    Ok((geometry.expect("a map has a file"), sources))
}
