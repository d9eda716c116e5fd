//! An instrument's file as a document keeps it: whole, with the way to read it and what was set aside.

use std::borrow::Cow;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::base::error::{Error, Result};
use crate::measure::{MAX_FILE_BYTES, ReadOptions, ReadingsFile};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct StoredFile {
    /// Its name.
    pub file: String,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "string"))]
    pub(super) content: Content,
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

/// It goes by the line, because a reading's number would move to another reading if the file were read otherwise.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct SetAside {
    pub line: u32,
    pub reason: String,
}

/// In JSON it is raw deflate in base64. It stays in the form that it came in, since turning it takes seconds.
#[derive(Clone, Debug)]
pub(super) enum Content {
    Plain(Arc<Vec<u8>>),
    Packed(Arc<str>),
}

impl Content {
    fn packed(&self) -> Cow<'_, str> {
        match self {
            Self::Plain(bytes) => STANDARD.encode(miniz_oxide::deflate::compress_to_vec(bytes, 3)).into(),
            Self::Packed(text) => Cow::Borrowed(text),
        }
    }

    fn bytes(&self) -> Option<Arc<Vec<u8>>> {
        match self {
            Self::Plain(bytes) => Some(bytes.clone()),
            Self::Packed(text) => {
                let deflated = STANDARD.decode(&**text).ok()?;
                miniz_oxide::inflate::decompress_to_vec_with_limit(&deflated, MAX_FILE_BYTES).ok().map(Arc::new)
            }
        }
    }
}

impl PartialEq for Content {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Packed(own), Self::Packed(other)) => own == other,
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
            options: file.options.clone(),
            set_aside: Vec::new(),
            keeps_own_serials: false,
            measured_by: None,
        })
    }

    pub fn unpacked(&self) -> Result<ReadingsFile> {
        let damaged = || Error::damaged("these readings are damaged or too large").in_file(&self.file);
        let bytes = self.content.bytes().ok_or_else(damaged)?;
        Ok(ReadingsFile { name: self.file.clone(), bytes, options: self.options.clone() })
    }

    /// Readings are set aside by their lines, which may mean other readings once other rows are chosen.
    pub fn check_can_take(&self, options: &ReadOptions) -> Result<()> {
        let cause =
            "some of its readings are set aside: count them again before choosing other lines, tables or sheets";
        if options.selects_like(&self.options) || self.set_aside.is_empty() { Ok(()) } else { Err(Error::new(cause)) }
    }

    /// Whether both have the same readings of the same part, under any name.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        self.options == other.options && self.content == other.content
    }

    /// Whether the same readings are given for two parts, of which only one can have been measured.
    pub(super) fn is_for_another_part(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|it| &it.options);
        own.given_serial() != others.given_serial()
            && own.selects_like(others)
            && own.columns == others.columns
            && self.content == other.content
    }
}
