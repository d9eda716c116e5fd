//! `.transect` packages, and short links to one on a server. `docs/formats.md` gives both layouts.

use std::path::Path;

use serde::Serialize;

use super::archive::{Archive, is_zip, zipped};
use super::library::{MAX_FILE_BYTES, check_name, read_file};
use super::link::Link;
use super::readings::ReadingRecord;
use super::{Source, differences, text};
use crate::error::{Error, Result};

const VERSION: u64 = 1;
const MANIFEST: &str = "transect.json";
const MODEL: &str = "model.toml";
const FILES: &str = "files/";
const DIFFERENCES: &str = "differences/";
const READINGS: &str = "readings.json";
const VIEW: &str = "view.json";
const MAX_MANIFEST_MEGABYTES: u64 = 1;
/// Of the model's text, and of the view.
const MAX_TEXT_MEGABYTES: u64 = 64;

pub(crate) fn is_package(bytes: &[u8]) -> bool {
    is_zip(bytes) && Archive::new(bytes).is_ok_and(|archive| archive.has(MANIFEST))
}

/// The same content always gives the same bytes.
pub(crate) fn write(link: &Link) -> Result<Vec<u8>> {
    let manifest = format!("{{\"format\": {VERSION}}}\n");
    let readings = serde_json::to_vec(&link.readings).map_err(|cause| Error::new(cause.to_string()))?;
    let mut entries = vec![(MANIFEST.to_owned(), manifest.as_bytes()), (MODEL.to_owned(), link.source.text.as_bytes())];
    let shortened: Vec<Option<Vec<u8>>> = link.source.files.values().map(|bytes| differences::of_mesh(bytes)).collect();
    entries.extend(link.source.files.iter().zip(&shortened).map(|((name, bytes), shortened)| match shortened {
        Some(shortened) => (format!("{DIFFERENCES}{name}"), shortened.as_slice()),
        None => (format!("{FILES}{name}"), bytes.as_slice()),
    }));
    entries.extend((!link.readings.is_empty()).then(|| (READINGS.to_owned(), readings.as_slice())));
    entries.extend(link.view.as_ref().map(|view| (VIEW.to_owned(), view.as_bytes())));
    zipped(&entries)
}

/// Gives the number of bytes written.
pub(crate) fn write_file(source: &Source, path: &Path) -> Result<u64> {
    let is_spare =
        |old: Vec<u8>| old.is_empty() || Archive::new(&old).is_ok_and(|zip| zip.has(MANIFEST) && !zip.has(READINGS));
    if path.exists() && !(path.is_file() && read_file(path).is_ok_and(is_spare)) {
        let cause =
            "this file is already there, and is not a package or holds readings: choose another name, or remove it";
        return Err(Error::new(cause).in_file(path.display()));
    }
    let bytes = write(&Link { source: source.clone(), ..Link::default() })?;
    super::output::write_bytes(path, &bytes).map(|()| bytes.len() as u64)
}

pub(crate) fn read(bytes: &[u8]) -> Result<Link> {
    let mut archive = Archive::new(bytes)?;
    let damaged =
        |entry: &str, cause: &dyn std::fmt::Display| Error::new(format!("this package's {entry} is damaged: {cause}"));
    let manifest: serde_json::Value = serde_json::from_slice(&archive.read_at_most(MANIFEST, MAX_MANIFEST_MEGABYTES)?)
        .map_err(|it| damaged(MANIFEST, &it))?;
    match manifest["format"].as_u64() {
        Some(VERSION) => {}
        Some(2..) => return Err(Error::new("this package was made by a newer Transect")),
        _ => return Err(damaged(MANIFEST, &"it gives no `format`")),
    }
    let model = super::opening::model_text(&archive.read_at_most(MODEL, MAX_TEXT_MEGABYTES)?)?;
    let (mut link, mut room) = (Link { source: Source::from_text(&model), ..Link::default() }, MAX_FILE_BYTES);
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
        link.source.files.insert(name.to_owned(), bytes);
    }
    if let Some(readings) = archive.read_if_present(READINGS)? {
        link.readings = ReadingRecord::list_from_json(&readings, |cause| damaged(READINGS, &cause))?;
    }
    if archive.has(VIEW) {
        link.view = text::decode(&archive.read_at_most(VIEW, MAX_TEXT_MEGABYTES)?).ok();
    }
    Ok(link)
}

/// A package on a server, with the fingerprint that its model must have.
#[derive(Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Hosted {
    /// Whole, or relative to the site.
    pub address: String,
    pub fingerprint: String,
}

impl Hosted {
    pub fn new(address: &str, fingerprint: &str) -> Result<Self> {
        let address = address.trim();
        let scheme = address.split(['/', '?']).next().and_then(|start| Some(start.split_once(':')?.0.to_lowercase()));
        let is_web = matches!(scheme.as_deref(), None | Some("http" | "https"));
        if address.is_empty() || address.contains(char::is_control) || !is_web {
            return Err(Error::new(
                "a package's address must start with https:// or http://, or be a path on this site",
            ));
        }
        Ok(Self { address: address.to_owned(), fingerprint: fingerprint.to_owned() })
    }

    /// The fingerprint comes last, so that a link that is cut short is known for one.
    pub fn link(&self, base: &str) -> String {
        let escaped = self.address.bytes().map(|byte| match byte.is_ascii_alphanumeric() || b"-._/:".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("~{byte:02x}"),
        });
        let site = base.split('#').next().unwrap_or_default();
        format!("{site}#p{VERSION}.{}={}", escaped.collect::<String>(), self.fingerprint)
    }

    /// `None` for any other kind of link.
    pub fn in_link(link: &str) -> Result<Option<Self>> {
        let fragment = super::link::unbroken(link.split_once('#').unwrap_or_default().1);
        let Some((version, rest)) = fragment.strip_prefix('p').and_then(|rest| rest.split_once('.')) else {
            return Ok(None);
        };
        match version.parse() {
            Ok(VERSION) => {}
            Ok(2..) => return Err(super::link::newer()),
            _ => return Ok(None),
        }
        let cut_short = || Error::new("this link was cut short: the fingerprint at its end is not whole");
        let (escaped, end) = rest.split_once('=').ok_or_else(cut_short)?;
        let fingerprint =
            end.get(..64).filter(|it| it.bytes().all(|byte| byte.is_ascii_hexdigit())).ok_or_else(cut_short)?;
        let address = text::unescaped(escaped, '~').ok_or_else(super::link::damaged)?;
        Self::new(&address, &fingerprint.to_lowercase()).map(Some)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hosted_link_survives_mail() {
        let hosted = Hosted::new("https://example.org/~a b/Bügel.transect?v=2#top", &"0f".repeat(32)).unwrap();
        let link = hosted.link("https://example.org/transect/");
        let mailed = format!("<{}\r\n{}>.", &link[..50], &link[50..]);
        assert_eq!(Hosted::in_link(&mailed), Ok(Some(hosted)));
        assert!(Hosted::in_link(&link[..link.len() - 1]).unwrap_err().message().contains("cut short"));
        assert!(Link::read(&link).unwrap_err().message().contains("download https://example.org/~a b/"));
    }

    #[test]
    fn only_web_addresses_are_hosted() {
        assert!(Hosted::new("parts/a.transect", "").is_ok());
        for address in ["javascript:alert(1)", "file:///a.transect", "data:,a", ""] {
            assert!(Hosted::new(address, "").is_err(), "{address}");
        }
    }
}
