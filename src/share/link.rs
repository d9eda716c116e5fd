//! Links, whose fragment holds a whole specification. `docs/formats.md` gives the layout.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::TINFLStatus;

use super::envelope::Envelope;
use super::fragment::{damaged, newer, unbroken};
use crate::base::error::{Error, Result};
use crate::inspect::document::json;

const VERSION: u32 = 1;
/// A link may hold as much as a model's text alone.
const MAX_UNPACKED_BYTES: usize = super::source::MAX_TEXT_BYTES;

const MODEL: u8 = b'M';
const FILE_NAME: u8 = b'N';
const FILE: u8 = b'F';
const VIEW: u8 = b'v';
const EDITED_FROM: u8 = b'e';
const INSPECTION: u8 = b'I';
/// Only read: version 1 had no document.
const READINGS: u8 = b'R';

/// Whether the text is an address or a fragment, and not the name of a file or a model's text.
pub(crate) fn is_link(text: &str) -> bool {
    let text = text.trim_start().trim_start_matches('<');
    ["http://", "https://", "file://"].iter().any(|scheme| text.starts_with(scheme))
}

/// The address of the site at `base`, with the envelope as its fragment.
pub(crate) fn write(envelope: &Envelope, base: &str) -> Result<String> {
    let mut packed = Vec::new();
    let mut add = |tag: u8, bytes: &[u8]| {
        packed.push(tag);
        packed.extend((bytes.len() as u32).to_le_bytes());
        packed.extend(bytes);
    };
    add(MODEL, envelope.source.text.as_bytes());
    for (name, file) in &envelope.source.files {
        add(FILE_NAME, name.as_bytes());
        add(FILE, file);
    }
    envelope.view.iter().for_each(|view| add(VIEW, view.as_bytes()));
    envelope.edited_from.iter().for_each(|fingerprint| add(EDITED_FROM, fingerprint.as_bytes()));
    if let Some(document) = envelope.document()? {
        add(INSPECTION, &document.to_json()?);
    }
    if packed.len() > MAX_UNPACKED_BYTES {
        return Err(too_large());
    }
    Ok(base.split('#').next().unwrap_or_default().to_owned() + &fragment(&packed))
}

/// Reads an address, or its fragment alone.
pub(crate) fn read(address: &str) -> Result<Envelope> {
    let data = URL_SAFE_NO_PAD.decode(checked_data(address)?).map_err(|_| damaged())?;
    let packed = miniz_oxide::inflate::decompress_to_vec_with_limit(&data, MAX_UNPACKED_BYTES)
        .map_err(|cause| if cause.status == TINFLStatus::HasMoreOutput { too_large() } else { damaged() })?;

    let mut link = Envelope::default();
    let mut rest = packed.as_slice();
    let mut name = None;
    let mut document = None;
    let mut readings = None;
    while let Some(([tag, length @ ..], after)) = rest.split_first_chunk::<5>() {
        let (bytes, after) = after.split_at_checked(u32::from_le_bytes(*length) as usize).ok_or_else(damaged)?;
        let text = || std::str::from_utf8(bytes).map_err(|_| damaged());
        match *tag {
            MODEL => link.source.text = crate::base::text::normalised(text()?),
            FILE_NAME => name = Some(text()?.to_owned()),
            FILE => drop(link.source.files.insert(name.take().ok_or_else(damaged)?, bytes.to_vec())),
            VIEW => link.view = Some(text()?.to_owned()),
            EDITED_FROM => link.set_edited_from(bytes),
            INSPECTION if document.is_none() => document = Some(bytes),
            READINGS if readings.is_none() => readings = Some(json::tree(bytes, |_| damaged())?),
            INSPECTION | READINGS => return Err(damaged()),
            // As in PNG, a lower-case tag marks what a reader may do without.
            other if other.is_ascii_lowercase() => {}
            _ => return Err(newer()),
        }
        rest = after;
    }
    link.set_inspection(document, readings.as_ref());
    if rest.is_empty() { Ok(link) } else { Err(damaged()) }
}

pub(crate) fn fragment(packed: &[u8]) -> String {
    let data = URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec(packed, 10));
    format!("#t{VERSION}.{}.{data}.{:08x}", data.len(), crc32fast::hash(data.as_bytes()))
}

/// The base64 text, once its version, length and checksum have been checked.
fn checked_data(address: &str) -> Result<String> {
    let Some((_, fragment)) = address.split_once('#').filter(|(_, fragment)| !fragment.trim().is_empty()) else {
        return Err(Error::new("this link holds no model: the part after `#` is missing"));
    };
    let joined = unbroken(fragment);
    if let Some(hosted) = super::hosted::Hosted::in_link(address)? {
        return Err(Error::new(format!(
            "this link only points to a package: download {} and open that",
            hosted.address
        )));
    }
    let mut fields = joined.split('.');
    let cut_short = || {
        Error::damaged(
            "this link was cut short, perhaps by a mail program: ask for it again, as an attachment if need be",
        )
    };
    match fields.next().and_then(|field| field.strip_prefix('t')).map(|version| (version, version.parse::<u32>())) {
        Some((_, Ok(VERSION))) => {}
        Some((_, Ok(2..))) => return Err(newer()),
        Some(("", _)) => return Err(cut_short()),
        _ => return Err(Error::new("this is not a Transect link")),
    }
    let (Some(length), Some(data)) = (fields.next(), fields.next()) else { return Err(cut_short()) };
    let length: usize = length.parse().map_err(|_| damaged())?;
    // Whatever follows the checksum is the punctuation of the sentence that the link stood in.
    match fields.next().and_then(|field| field.get(..8)) {
        None if data.len() <= length => Err(cut_short()),
        Some(_) if data.len() < length => Err(cut_short()),
        Some(checksum) if u32::from_str_radix(checksum, 16) == Ok(crc32fast::hash(data.as_bytes())) => {
            Ok(data.to_owned())
        }
        _ => Err(damaged()),
    }
}

fn too_large() -> Error {
    Error::too_large(format!("a link can hold at most {} MB", MAX_UNPACKED_BYTES >> 20))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inspect::document::migration::migrated;
    use crate::share::Source;

    fn link() -> Envelope {
        Envelope {
            source: Source {
                text: "name = \"Bügel\"\n".to_owned(),
                files: [("a.stl".to_owned(), vec![0, 255, 7])].into(),
            },
            view: Some("{\"zoom\":2}".to_owned()),
            edited_from: Some("0f".repeat(32)),
            inspection: migrated(
                Some(
                    &serde_json::from_str(r#"[{"at": [0.1, -2, 1e-7], "measured": {"A": 0.3333333333333333}}]"#)
                        .unwrap(),
                ),
                None,
            )
            .transpose(),
        }
    }

    #[test]
    fn everything_comes_back() {
        let address = write(&link(), "https://example.org/transect/#old").unwrap();
        assert!(address.starts_with("https://example.org/transect/#t1."));
        assert_eq!(read(&address).unwrap(), link());
    }

    #[test]
    fn line_breaks_and_trailing_punctuation_do_no_harm() {
        let address = write(&link(), "https://example.org/").unwrap();
        let (start, end) = address.split_at(60);
        for mailed in
            [format!("{start}\r\n{end}"), format!("{start}%20{end}"), format!("<{address}>."), format!("{address}.")]
        {
            assert_eq!(read(&mailed).unwrap(), link());
        }
    }

    #[test]
    fn a_cut_anywhere_is_named() {
        let address = write(&link(), "").unwrap();
        for length in 2..address.len() {
            assert!(read(&address[..length]).unwrap_err().message().contains("cut short"), "{length}");
        }
    }

    #[test]
    fn a_changed_character_is_never_read() {
        let address = write(&link(), "").unwrap();
        let data_start = address.match_indices('.').nth(1).unwrap().0 + 1;
        for index in data_start..address.len() {
            let mut changed = address.clone();
            changed.replace_range(index..=index, if &address[index..=index] == "7" { "8" } else { "7" });
            assert!(read(&changed).is_err(), "{index}");
        }
    }

    #[test]
    fn a_later_version_is_named() {
        assert!(read("#t2.4.AAAA.00000000").unwrap_err().message().contains("newer Transect"));
    }

    #[test]
    fn a_link_that_unpacks_enormously_is_refused() {
        let data =
            URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec(&vec![0; MAX_UNPACKED_BYTES + 1000], 1));
        let address = format!("#t1.{}.{data}.{:08x}", data.len(), crc32fast::hash(data.as_bytes()));
        assert!(read(&address).unwrap_err().message().contains("at most 64 MB"));
    }

    #[test]
    fn readings_that_swell_as_they_are_parsed_are_refused() {
        let zeros = format!("[[{}0]]", "0,".repeat(5_000_000));
        let packed = [&[READINGS], &(zeros.len() as u32).to_le_bytes()[..], zeros.as_bytes()].concat();
        assert!(read(&fragment(&packed)).unwrap_err().message().contains("at most 4000000 values"));
    }
}
