//! The ways into the parsers, for `npm run fuzz` and for the seeded tests beside this file.
//!
//! Checksums would stop nearly every changed input at the door, so links and zips are made here.

#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use crate::base::archive::zipped;
use crate::inspect::document::Document;
use crate::inspect::document::migration::migrated;
use crate::part::Unit;
use crate::share::hosted::Hosted;
use crate::share::opening::Opening;
use crate::share::{Envelope, link};
use crate::{Error, InspectOptions, InspectionDocument, Model, Placement, ReadOptions, ReadingsFile};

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
        "readings" => inspect(bytes),
        "inspection" => judge(bytes),
        _ => unreachable!("there is no parser {parser}"),
    }
}

fn open(bytes: Vec<u8>) -> Result<(), Error> {
    let Opening { envelope, import: _kept, .. } = Opening::of_file("input", bytes, Unit::Mm)?;
    let model = Model::from_envelope(envelope, None)?;
    model.probe(model.part.bounds.centre().into(), &[]).map(|probe| drop(probe.to_string()))
}

fn coupon() -> Result<&'static Model, Error> {
    static COUPON: LazyLock<Result<Model, Error>> =
        LazyLock::new(|| Model::from_text(include_str!("../../models/coupon.toml")));
    COUPON.as_ref().map_err(Error::clone)
}

/// A document, or the readings and the view of version 1.
fn judge(bytes: &[u8]) -> Result<(), Error> {
    let _ = migrated(serde_json::from_slice(bytes).ok().as_ref(), std::str::from_utf8(bytes).ok());
    let inspection = coupon()?.judge(&InspectionDocument(Document::from_json(bytes)?))?;
    drop((inspection.to_string(), inspection.warnings()));
    Document::from_json(&inspection.document().0.to_json()?).map(drop)
}

fn inspect(bytes: &[u8]) -> Result<(), Error> {
    let model = coupon()?;
    let file = ReadingsFile::new("input", bytes);
    let judge = |file| model.inspect(&[file], &InspectOptions::default()).map(|found| drop(found.to_string()));
    let placement = Placement::Line { from: [10.0, 5.0, 0.0], to: [10.0, 5.0, 40.0] };
    judge(file.clone())
        .or_else(|_| judge(ReadingsFile { options: ReadOptions { placement, ..ReadOptions::default() }, ..file }))
}
