//! `.transect` packages. `docs/formats.md` gives the layout.

use std::path::Path;

use super::source::{MAX_TEXT_MEGABYTES, model_text};
use super::{Envelope, Source, differences};
use crate::base::archive::{Archive, is_zip, zipped};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::input::{MAX_FILE_BYTES, read_file};
use crate::base::text;
use crate::import::file_set::check_name;
use crate::inspect::document::{Document, json};

/// Release 0.1 reads the first, and refuses the second rather than open it without its inspection.
const MODEL_ONLY: u64 = 1;
const WITH_INSPECTION: u64 = 2;
const MANIFEST: &str = "transect.json";
const MODEL: &str = "model.toml";
const FILES: &str = "files/";
const DIFFERENCES: &str = "differences/";
const INSPECTION: &str = "inspection.json";
const EDITED_FROM: &str = "edited-from.txt";
/// Only read: version 1 had no document.
const READINGS: &str = "readings.json";
const VIEW: &str = "view.json";
const MAX_MANIFEST_MEGABYTES: u64 = 1;

pub(crate) fn is_package(bytes: &[u8]) -> bool {
    is_zip(bytes) && Archive::new(bytes).is_ok_and(|archive| archive.has(MANIFEST))
}

/// The same content always gives the same bytes.
pub(crate) fn write(envelope: &Envelope) -> Result<Vec<u8>> {
    let inspection = envelope.document()?.map(Document::to_json).transpose()?;
    let manifest = format!("{{\"format\": {}}}\n", if inspection.is_some() { WITH_INSPECTION } else { MODEL_ONLY });
    let mut entries =
        vec![(MANIFEST.to_owned(), manifest.as_bytes()), (MODEL.to_owned(), envelope.source.text.as_bytes())];
    let shortened: Vec<Option<Vec<u8>>> =
        envelope.source.files.values().map(|bytes| differences::of_mesh(bytes)).collect();
    entries.extend(envelope.source.files.iter().zip(&shortened).map(|((name, bytes), shortened)| match shortened {
        Some(shortened) => (format!("{DIFFERENCES}{name}"), shortened.as_slice()),
        None => (format!("{FILES}{name}"), bytes.as_slice()),
    }));
    entries.extend(inspection.as_deref().map(|json| (INSPECTION.to_owned(), json)));
    entries.extend(envelope.edited_from.as_ref().map(|fingerprint| (EDITED_FROM.to_owned(), fingerprint.as_bytes())));
    entries.extend(envelope.view.as_ref().map(|view| (VIEW.to_owned(), view.as_bytes())));
    zipped(&entries)
}

/// Gives the number of bytes written.
pub(crate) fn write_file(envelope: &Envelope, path: &Path) -> Result<u64> {
    let objection = || match path.is_file().then(|| read_file(path)) {
        Some(Ok(old)) if old.is_empty() => None,
        Some(Ok(old)) if is_package(&old) => (!loses_no_reading(&old, envelope))
            .then_some("holds readings, or reasons for setting them aside, that would be lost"),
        _ => Some("is not a package"),
    };
    if let Some(objection) = path.exists().then(objection).flatten() {
        let cause = format!("this file is already there, and {objection}: choose another name, or remove it");
        return Err(Error::of_kind(ErrorKind::WouldOverwrite, cause).in_file(path.display()));
    }
    let bytes = write(envelope)?;
    crate::base::output::write_bytes(path, &bytes).map(|()| bytes.len() as u64)
}

fn loses_no_reading(old: &[u8], new: &Envelope) -> bool {
    if Archive::new(old).is_ok_and(|zip| !zip.has(READINGS) && !zip.has(INSPECTION)) {
        return true;
    }
    let Ok(old) = read(old) else { return false };
    match (old.document(), new.document()) {
        (Ok(Some(held)), Ok(Some(document))) if held.has_readings() => {
            old.source == new.source && document.contains(held)
        }
        (Ok(held), _) => held.is_none_or(|held| !held.has_readings()),
        (Err(_), _) => false,
    }
}

pub(crate) fn read(bytes: &[u8]) -> Result<Envelope> {
    let mut archive = Archive::new(bytes)?;
    let damaged = |entry: &str, cause: &dyn std::fmt::Display| {
        Error::damaged(format!("this package's {entry} is damaged: {cause}"))
    };
    let manifest: serde_json::Value = serde_json::from_slice(&archive.read_at_most(MANIFEST, MAX_MANIFEST_MEGABYTES)?)
        .map_err(|it| damaged(MANIFEST, &it))?;
    match manifest["format"].as_u64() {
        Some(WITH_INSPECTION) if !archive.has(INSPECTION) => {
            return Err(Error::damaged(format!(
                "this package lacks `{INSPECTION}`: it is damaged, or was made by a newer Transect"
            )));
        }
        Some(MODEL_ONLY | WITH_INSPECTION) => {}
        Some(3..) => return Err(Error::newer("this package")),
        _ => return Err(damaged(MANIFEST, &"it gives no `format`")),
    }
    let model = model_text(&archive.read_at_most(MODEL, MAX_TEXT_MEGABYTES)?)?;
    let (mut envelope, mut room) =
        (Envelope { source: Source::from_text(&model), ..Envelope::default() }, MAX_FILE_BYTES);
    for entry in archive.names().to_vec() {
        let name = entry.strip_prefix(FILES).or(entry.strip_prefix(DIFFERENCES));
        let Some(name) = name.filter(|_| !entry.ends_with('/')) else { continue };
        check_name(name)?;
        let mut bytes = archive.read(&entry)?;
        if entry.starts_with(DIFFERENCES) {
            let cause = "a number is out of range, or the files come to over 1 GB";
            bytes = differences::restored(&bytes, room).ok_or_else(|| damaged(&entry, &cause))?;
        }
        room = room.saturating_sub(bytes.len());
        envelope.source.files.insert(name.to_owned(), bytes);
    }
    let readings = archive.read_if_present(READINGS)?;
    let readings = readings.map(|json| json::tree(&json, |cause| damaged(READINGS, &cause))).transpose()?;
    if archive.has(EDITED_FROM) {
        envelope.set_edited_from(&archive.read_at_most(EDITED_FROM, MAX_MANIFEST_MEGABYTES)?);
    }
    if archive.has(VIEW) {
        // One that is not text is kept as one that is not JSON, since it may have held settings.
        envelope.view = Some(text::decode(&archive.read_at_most(VIEW, MAX_TEXT_MEGABYTES)?).unwrap_or_default());
    }
    envelope.set_inspection(archive.read_if_present(INSPECTION)?.as_deref(), readings.as_ref());
    Ok(envelope)
}
