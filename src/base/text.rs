//! Text as editors and spreadsheets save it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Error, Result};

/// Reads UTF-8, UTF-16 or Windows-1252, giving LF line ends and no BOM.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [1..=255, 0, _, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, 0, ..] => (UTF_16BE, 0),
        _ if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    let text = encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        .filter(|text| !text.contains('\0'));
    text.map(|text| normalised(&text)).ok_or_else(|| Error::new("this is not a text file, or it is damaged"))
}

/// The start of a text, which may be cut in the middle of a character. Empty if it is not text.
pub(crate) fn head(bytes: &[u8]) -> String {
    let end = bytes.len().min(1 << 16);
    (end.saturating_sub(3)..=end).rev().find_map(|end| decode(&bytes[..end]).ok()).unwrap_or_default()
}

pub(crate) fn normalised(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}');
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}

/// Decodes bytes that are written as a mark and two hex digits, as `%20` is.
pub(crate) fn unescaped(text: &str, mark: char) -> Option<String> {
    let mut pieces = text.split(mark);
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (hex, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(hex, 16).ok()?);
        bytes.extend(rest.as_bytes());
    }
    String::from_utf8(bytes).ok()
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_common_encoding_gives_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        for bytes in [
            "5 µm\nü\n".as_bytes().to_vec(),
            "\u{feff}5 µm\r\nü\r\n".as_bytes().to_vec(),
            b"5 \xb5m\r\xfc\r".to_vec(),
            utf16("\u{feff}5 µm\r\nü\r\n", u16::to_le_bytes),
            utf16("\u{feff}5 µm\nü\n", u16::to_be_bytes),
            utf16("5 µm\nü\n", u16::to_le_bytes),
        ] {
            assert_eq!(decode(&bytes).unwrap(), "5 µm\nü\n");
        }
    }

    #[test]
    fn binary_data_is_refused() {
        assert!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").is_err());
    }
}
