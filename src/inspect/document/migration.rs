//! Makes a document of what version 1 of links, packages and the browser's storage held: a list of readings, and
//! settings among the fields of the view.

use serde_json::{Map, Value};

use super::json::{damaged, strictly};
use super::{Document, NotedDocument, StoredFile, TypedReading};
use crate::base::error::Result;
use crate::base::numbers::listed;
use crate::inspect::InspectOptions;

const SETTINGS: &str = "judging";
const HEADING: &str = "report";

/// `None` if there were no readings, and only the usual settings. Whatever is not understood is refused.
pub(crate) fn migrated(readings: Option<&Value>, view: Option<&str>) -> Result<Option<NotedDocument>> {
    let mut document = Document::default();
    let records =
        readings.map(|it| it.as_array().ok_or_else(|| damaged(&"its readings are not a list"))).transpose()?;
    for record in records.into_iter().flatten() {
        if record.get("file").is_some() {
            document.files.push(StoredFile { keeps_own_serials: true, ..strictly(record)? });
        } else {
            document.typed.push(TypedReading { reading: strictly(record)?, set_aside: None, measured_by: None });
        }
    }
    let view = match view.map(serde_json::from_str::<Map<String, Value>>) {
        Some(Err(_)) if document.has_readings() => return Err(damaged(&"its settings cannot be read")),
        Some(Ok(view)) => view,
        _ => Map::new(),
    };
    let mut notes = Vec::new();
    if let Some(settings) = view.get(SETTINGS) {
        document.settings = strictly(settings)?;
        notes.extend(note_on_missing(settings));
    }
    if let Some(heading) = view.get(HEADING) {
        document.heading = strictly(heading)?;
    }
    Ok((!document.is_blank()).then_some(NotedDocument { document, notes }))
}

fn note_on_missing(settings: &Value) -> Option<String> {
    let usual = serde_json::to_value(InspectOptions::default()).ok()?;
    let missing = super::json::FIRST_SETTINGS.iter().filter(|&&key| settings.get(key).is_none());
    let words: Vec<String> = missing.map(|&key| format!("`{key}` ({})", usual[key])).collect();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    (!words.is_empty())
        .then(|| format!("The inspection's settings leave out {}, so the default is used.", listed(&words)))
}

/// The view less what a document now holds, so that no second copy of a setting travels with the camera.
pub(crate) fn without_settings(view: String) -> String {
    let Ok(mut fields) = serde_json::from_str::<Map<String, Value>>(&view) else { return view };
    match [SETTINGS, HEADING].map(|key| fields.shift_remove(key)) {
        [None, None] => view,
        _ => Value::Object(fields).to_string(),
    }
}
