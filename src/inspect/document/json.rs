//! Reads a document's JSON strictly: a key or a value that is not known is refused, never skipped.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Document, FORMAT};
use crate::base::error::{Error, ErrorKind, Result};

/// All of them are held as a tree while they are checked. A file of readings is one string.
const MAX_VALUES: usize = 4_000_000;
/// Every document has these. A setting that is added later needs a default, for the documents that lack it.
pub(super) const FIRST_SETTINGS: [&str; 9] = [
    "rule",
    "uncertainty",
    "rest",
    "regions",
    "sampling",
    "certificates",
    "max_misfit",
    "max_total_error",
    "max_unlisted",
];

impl Document {
    pub fn from_json(json: &[u8]) -> Result<Self> {
        Self::from_value(&tree(json, |cause| damaged(&cause))?)
    }

    pub fn from_value(value: &Value) -> Result<Self> {
        match value["format"].as_u64() {
            Some(FORMAT) => {}
            Some(2..) => return Err(Error::newer("this inspection")),
            _ => return Err(damaged(&"it gives no `format`")),
        }
        let document: Self = strictly(value)?;
        if let Some(key) = FIRST_SETTINGS.iter().find(|&&key| value["settings"].get(key).is_none()) {
            return Err(damaged(&format!("its setting `{key}` is missing")));
        }
        let of_files = document.files.iter().flat_map(|file| file.set_aside.iter().map(|it| &it.reason));
        if of_files.chain(document.typed.iter().flat_map(|it| &it.set_aside)).any(|reason| reason.trim().is_empty()) {
            return Err(damaged(&"a reading is set aside with no reason"));
        }
        Ok(document)
    }

    /// Fails if it is too large to be read again.
    pub fn to_json(&self) -> Result<Vec<u8>> {
        let json = serde_json::to_vec(self).map_err(|cause| Error::new(cause.to_string()))?;
        check_size(&json).map(|()| json)
    }
}

fn check_size(json: &[u8]) -> Result<()> {
    match json.iter().filter(|byte| b",[{".contains(byte)).nth(MAX_VALUES) {
        Some(_) => {
            Err(Error::too_large(format!("the readings of a link or package can have at most {MAX_VALUES} values")))
        }
        None => Ok(()),
    }
}

/// `damaged` words the error for text that is not JSON.
pub(crate) fn tree(json: &[u8], damaged: impl FnOnce(serde_json::Error) -> Error) -> Result<Value> {
    check_size(json)?;
    serde_json::from_slice(json).map_err(damaged)
}

pub(crate) fn damaged(cause: &dyn std::fmt::Display) -> Error {
    Error::damaged(format!("this inspection is damaged: {cause}"))
}

fn newer(unknown: &str) -> Error {
    let unknown: String = unknown.chars().take(200).collect();
    Error::of_kind(ErrorKind::Newer, format!("this inspection was made by a newer Transect: {unknown}"))
}

/// Serde skips unknown keys, and the public types in a document must go on doing so. So the value is written out
/// again, and a key that did not survive is one that was not understood.
pub(super) fn strictly<T: Serialize + DeserializeOwned>(value: &Value) -> Result<T> {
    let read = T::deserialize(value).map_err(|cause| match cause.to_string().strip_prefix("unknown variant ") {
        Some(rest) => newer(&format!("the value {} is not known", rest.split(", expected").next().unwrap_or(rest))),
        None => damaged(&cause),
    })?;
    let understood = serde_json::to_value(&read).map_err(|cause| damaged(&cause))?;
    match unknown_key(value, &understood) {
        Some(key) => Err(newer(&format!("the key `{key}` is not known"))),
        None => Ok(read),
    }
}

/// The path to the first key of `given` that `understood` lacks.
fn unknown_key(given: &Value, understood: &Value) -> Option<String> {
    match (given, understood) {
        (Value::Object(given), Value::Object(understood)) => {
            given.iter().find_map(|(key, value)| match understood.get(key) {
                Some(known) => unknown_key(value, known).map(|rest| format!("{key}.{rest}")),
                None => Some(key.clone()),
            })
        }
        (Value::Array(given), Value::Array(understood)) => {
            given.iter().zip(understood).find_map(|(value, known)| unknown_key(value, known))
        }
        // Serde also takes `{"guarded": null}` for "guarded".
        (Value::Object(given), _) => given.keys().next().cloned(),
        _ => None,
    }
}
