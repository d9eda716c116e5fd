//! The ways into the parsers, for `npm run fuzz` and for the seeded tests beside this file.
//!
//! Checksums would stop nearly every changed input at the door, so links and zips are made here.

#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use crate::base::archive::zipped;
use crate::fabricate::export::{ExportFormat, ExportOptions};
use crate::import::file_set::FileSet;
use crate::inspect::Gauge;
use crate::inspect::document::Document;
use crate::inspect::document::migration::migrated;
use crate::measure::volume::{self, Scan, Segmenting, Survey, Threshold};
use crate::measure::{Averaging, Dataset, ImportReport};
use crate::part::Unit;
use crate::share::hosted::Hosted;
use crate::share::opening::Opening;
use crate::share::{Envelope, link};
use crate::{
    Error, InspectOptions, InspectionDocument, Model, Placement, PlacementMark, ReadOptions, ReadingsFile, ValueBasis,
};

/// Reads the bytes as a parser's input, and uses what comes of them. It must never panic.
pub fn feed(parser: &str, bytes: &[u8]) -> Result<(), Error> {
    match parser {
        "model" | "mesh" => open(bytes.to_vec()),
        "xml" if bytes.windows(4).any(|tag| tag == b"<amf") => open(bytes.to_vec()),
        "xml" => open(zipped(&[("3D/3dmodel.model".to_owned(), bytes)])?),
        "link" => {
            let text = String::from_utf8_lossy(bytes);
            let _ = (Hosted::in_link(&text), link::read(&text));
            link::read(&link::fragment(bytes)).map(drop)
        }
        "readings" if bytes.starts_with(b"<office:") => inspect(&ods(bytes)?),
        "readings" => inspect(bytes),
        "map" => average(bytes),
        "inspection" => judge(bytes),
        "template" => fill_in(bytes),
        "volume" => scan(bytes),
        _ => unreachable!("there is no parser {parser}"),
    }
}

fn open(bytes: Vec<u8>) -> Result<(), Error> {
    let Opening { envelope, import: _kept, .. } = Opening::of_file("input", bytes, Unit::Mm, &FileSet::default())?;
    let model = Model::from_envelope(envelope, None)?;
    model.probe(model.part.bounds.centre().into(), &[]).map(|probe| drop(probe.to_string()))
}

fn coupon() -> Result<&'static Model, Error> {
    static COUPON: LazyLock<Result<Model, Error>> =
        LazyLock::new(|| Model::from_text(include_str!("../../models/coupon.toml")));
    COUPON.as_ref().map_err(Error::clone)
}

/// One thick layer, since a blend takes far longer than a template.
fn fill_in(bytes: &[u8]) -> Result<(), Error> {
    let template = Some(String::from_utf8_lossy(bytes).into_owned());
    let options = ExportOptions { template, layer_height: Some(40.0), ..ExportOptions::default() };
    coupon()?.writer(ExportFormat::Template, &options)?.advance(&mut Vec::new()).map(drop)
}

/// A document, or the readings and the view of version 1.
fn judge(bytes: &[u8]) -> Result<(), Error> {
    let _ = migrated(serde_json::from_slice(bytes).ok().as_ref(), std::str::from_utf8(bytes).ok());
    let inspection = coupon()?.judge(&InspectionDocument(Document::from_json(bytes)?))?;
    drop((inspection.to_string(), inspection.warnings()));
    Document::from_json(&inspection.document().0.to_json()?).map(drop)
}

/// One pass, under options that the input's length chooses, so that a change of the input tries others too.
fn inspect(bytes: &[u8]) -> Result<(), Error> {
    let (from, to) = ([10.0, 5.0, 0.0], [10.0, 5.0, 40.0]);
    let mut file = ReadingsFile::new("input", bytes);
    file.options = ReadOptions {
        placement: match bytes.len() % 4 {
            0 => Placement::Coordinates,
            1 => Placement::Line { from, to },
            2 if bytes.len() % 8 == 2 => {
                let marks = vec![PlacementMark::new(&[0.0, 0.0], from), PlacementMark::new(&[40.0, 0.0], to)];
                Placement::Marks { marks, facing: Some([0.0, -1.0, 0.0]) }
            }
            _ => Placement::Even { from, to },
        },
        basis: bytes.len().is_multiple_of(3).then_some(ValueBasis::Weight),
        header_line: bytes.len().is_multiple_of(17).then_some(bytes.len() % 5),
        ..ReadOptions::default()
    };
    let mut dataset = Dataset::default();
    let part = &coupon()?.part;
    file.read(part, &Averaging::default(), &mut ImportReport::default(), &mut dataset)?;
    // Judging takes far longer than reading, and one reading tries it as well as all would.
    let options = InspectOptions::default();
    Gauge::new(part, &options)?.probe(&dataset.get(bytes.len() % dataset.len())).map(|probe| drop(probe.to_string()))
}

/// With its own pixel size or a given one, as the input's length chooses.
fn average(bytes: &[u8]) -> Result<(), Error> {
    let mut file = ReadingsFile::new("Ni Wt%", bytes);
    file.options.placement =
        Placement::Section { origin: [0.0, 5.0, 0.0], right: [1.0, 0.0, 0.0], up: [0.0, 0.0, 1.0] };
    file.options.pixel = bytes.len().is_multiple_of(2).then_some(0.5);
    file.options.is_from_corner = true;
    let options = InspectOptions { cell: Some(1.0), ..InspectOptions::default() };
    coupon()?.inspect(&[file], &options).map(|inspection| drop(inspection.to_string()))
}

/// An image, a volume, or segmented voxels as an inspection keeps them.
fn scan(bytes: &[u8]) -> Result<(), Error> {
    let mut file = ReadingsFile::new("input", bytes);
    if !volume::is_segmented(bytes) {
        let name = "input".to_owned();
        let mut scan = Scan::open(Box::new(vec![(name.clone(), bytes.to_vec())]), &[name])?;
        // A few bytes can rightly state a large blank image, which only takes time.
        if scan.layout.size.iter().product::<usize>() > 1 << 20 {
            return Ok(());
        }
        let mut survey = Survey::default();
        while survey.advance(&mut scan)? < 1.0 {}
        let threshold = Threshold { level: survey.threshold().unwrap_or(100.0), is_void_bright: false };
        let mut segmenting = Segmenting::new(threshold, None)?;
        while segmenting.advance(&mut scan)? < 1.0 {}
        file = ReadingsFile::new("input", segmenting.finish(&scan, true)?);
    }
    file.options.pixel = bytes.len().is_multiple_of(2).then_some(0.5);
    file.options.offset = (!bytes.len().is_multiple_of(3)).then_some([-1.0, 1.0, 12.0]);
    let options = InspectOptions { cell: Some(4.0), ..InspectOptions::default() };
    coupon()?.inspect(&[file], &options).map(|inspection| drop(inspection.summary().to_string()))
}

/// The workbook around the XML of its cells.
fn ods(content: &[u8]) -> Result<Vec<u8>, Error> {
    let kind = b"application/vnd.oasis.opendocument.spreadsheet".as_slice();
    let entries = [("mimetype", kind), ("META-INF/manifest.xml", b"<manifest/>"), ("content.xml", content)];
    zipped(&entries.map(|(name, bytes)| (name.to_owned(), bytes)))
}
