//! An instrument's file as a document keeps it: whole, with the way to read it and what was set aside.

use std::borrow::Cow;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::base::error::{Error, Result};
use crate::measure::{MAX_FILE_BYTES, OtherFile, ReadOptions, ReadingsFile, map};

/// Of all the files of a document, once unpacked.
const MAX_TOTAL_BYTES: usize = 512 << 20;

pub(super) fn check_total(bytes: usize) -> Result<()> {
    let limit = MAX_TOTAL_BYTES >> 20;
    match bytes > MAX_TOTAL_BYTES {
        true => Err(Error::too_large(format!("the files of readings can come to at most {limit} MB together"))),
        false => Ok(()),
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct StoredFile {
    /// Its name.
    pub file: String,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "string"))]
    pub(super) content: Content,
    /// The other files of a map that this is the first of.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub others: Vec<StoredOther>,
    pub options: ReadOptions,
    #[serde(default)]
    pub set_aside: Vec<SetAside>,
    /// Version 1 let a given serial number override the file's own. Such a file must still open, so it is read with its
    /// own, where any other is refused.
    #[serde(default)]
    pub(super) keeps_own_serials: bool,
    /// Who measured it, if that is not the inspector in the heading.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) measured_by: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct StoredOther {
    /// Its name.
    pub file: String,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "string"))]
    pub(super) content: Content,
}

/// It goes by the line, because a reading's number would move to another reading if the file were read otherwise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct SetAside {
    /// Of a cell: its number in the map, or the line of its first row.
    pub line: u32,
    /// The size of the cell, if it is one. In cells of another size nothing is set aside by it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cell: Option<f64>,
    pub reason: String,
}

/// In JSON it is raw deflate in base64. It stays in the form that it came in, since turning it takes seconds.
#[derive(Clone, Debug)]
pub(super) enum Content {
    Plain(Arc<Vec<u8>>),
    Packed(Arc<str>),
    /// In the page alone, where the JSON has only its digest. See [`super::held`].
    Held {
        digest: String,
        bytes: Arc<Vec<u8>>,
    },
}

/// What stands before a digest. No base64 has a colon.
const HELD: &str = "sha256:";

impl Content {
    /// If it goes by one, whether or not its bytes have been found.
    pub(super) fn digest(&self) -> Option<&str> {
        match self {
            Self::Plain(_) => None,
            Self::Packed(text) => text.strip_prefix(HELD),
            Self::Held { digest, .. } => Some(digest),
        }
    }

    fn packed(&self) -> Cow<'_, str> {
        match self {
            Self::Plain(bytes) => STANDARD.encode(miniz_oxide::deflate::compress_to_vec(bytes, 3)).into(),
            Self::Packed(text) => Cow::Borrowed(text),
            Self::Held { digest, .. } => format!("{HELD}{digest}").into(),
        }
    }

    pub(super) fn bytes(&self) -> Option<Arc<Vec<u8>>> {
        match self {
            Self::Plain(bytes) | Self::Held { bytes, .. } => Some(bytes.clone()),
            Self::Packed(text) => {
                let deflated = STANDARD.decode(&**text).ok()?;
                let inflated = |most| miniz_oxide::inflate::decompress_to_vec_with_limit(&deflated, most);
                // Only a map may be larger than a table.
                let is_map = |start: &[u8]| map::is_map_file("", start, &ReadOptions::default());
                match inflated(MAX_FILE_BYTES).map_err(|error| is_map(&error.output)) {
                    Err(true) => inflated(map::MAX_BYTES).ok().map(Arc::new),
                    outcome => outcome.ok().map(Arc::new),
                }
            }
        }
    }
}

impl PartialEq for Content {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Packed(own), Self::Packed(other)) => own == other,
            (Self::Held { digest: own, .. }, Self::Held { digest: other, .. }) => own == other,
            _ => self.bytes() == other.bytes(),
        }
    }
}

impl Serialize for Content {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.packed())
    }
}

impl<'de> Deserialize<'de> for Content {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        String::deserialize(deserializer).map(|text| Self::Packed(text.into()))
    }
}

impl StoredFile {
    pub fn of(file: &ReadingsFile) -> Result<Self> {
        file.check_size()?;
        Ok(Self {
            file: file.name.clone(),
            content: Content::Plain(file.bytes.clone()),
            others: file
                .others
                .iter()
                .map(|it| StoredOther { file: it.name.clone(), content: Content::Plain(it.bytes.clone()) })
                .collect(),
            options: file.options.clone(),
            set_aside: Vec::new(),
            keeps_own_serials: false,
            measured_by: None,
        })
    }

    /// Single files as the channels of one map.
    pub fn joined(files: Vec<Self>) -> Option<Self> {
        let mut files = files.into_iter();
        let first = files.next()?;
        Some(Self { others: files.map(|it| StoredOther { file: it.file, content: it.content }).collect(), ..first })
    }

    pub(super) fn contents(&self) -> impl Iterator<Item = &Content> {
        std::iter::once(&self.content).chain(self.others.iter().map(|other| &other.content))
    }

    pub(super) fn contents_mut(&mut self) -> impl Iterator<Item = &mut Content> {
        std::iter::once(&mut self.content).chain(self.others.iter_mut().map(|other| &mut other.content))
    }

    pub(super) fn check_is_found(&self) -> Result<()> {
        let is_lost = |content: &Content| matches!(content, Content::Packed(_)) && content.digest().is_some();
        let lost = || Error::damaged("its contents are no longer stored here: remove it, and import it again");
        if self.contents().any(is_lost) { Err(lost().in_file(&self.file)) } else { Ok(()) }
    }

    pub fn unpacked(&self) -> Result<ReadingsFile> {
        self.check_is_found()?;
        let damaged = || Error::damaged("these readings are damaged or too large").in_file(&self.file);
        let bytes = self.content.bytes().ok_or_else(damaged)?;
        let mut total = bytes.len();
        let mut others = Vec::new();
        for other in &self.others {
            let bytes = other.content.bytes().ok_or_else(damaged)?;
            total += bytes.len();
            check_total(total)?;
            others.push(OtherFile { name: other.file.clone(), bytes });
        }
        Ok(ReadingsFile { name: self.file.clone(), bytes, options: self.options.clone(), others })
    }

    /// Whether both hold the same bytes, under any names.
    pub(super) fn has_content_of(&self, other: &Self) -> bool {
        self.content == other.content
            && self.others.iter().map(|it| &it.content).eq(other.others.iter().map(|it| &it.content))
    }

    /// The lines that are set aside one by one, and not as cells.
    pub(super) fn lines_apart(&self) -> Vec<u32> {
        self.set_aside.iter().filter(|it| it.cell.is_none()).map(|it| it.line).collect()
    }

    /// Readings are set aside by their lines, which may mean other readings once other rows are chosen.
    pub fn check_can_take(&self, options: &ReadOptions) -> Result<()> {
        let cause =
            "some of its readings are set aside: count them again before choosing other lines, tables or sheets";
        if options.selects_like(&self.options) || self.set_aside.is_empty() { Ok(()) } else { Err(Error::new(cause)) }
    }

    /// Whether both have the same readings of the same part, under any name.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        self.options == other.options && self.has_content_of(other)
    }

    /// Whether the same readings are given for two parts, of which only one can have been measured.
    pub(super) fn is_for_another_part(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|it| &it.options);
        own.given_serial() != others.given_serial()
            && own.selects_like(others)
            && own.columns == others.columns
            && self.has_content_of(other)
    }
}
