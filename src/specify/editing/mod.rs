//! What the editor does to a model's text. None of it needs the model to be a valid one.
//!
//! Forms read the text as a tree of *settings*, and change it by the *path* of keys to one.

pub(crate) mod changes;
pub(crate) mod completion;
mod cursor;
pub(crate) mod rename;
#[cfg(test)]
mod tests;

use serde_json::Value as Setting;
use toml_edit::{Item, TableLike, Value};

use crate::base::error::Result;
use crate::part::document;

/// The tables whose keys are names that the author chose.
const COLLECTIONS: [&str; 10] = [
    "materials",
    "regions",
    "features",
    "surfaces",
    "blobs",
    "bodies",
    "cells",
    "equivalents",
    "hexmeshes",
    "forbidden",
];
/// The keys of tables that hold something for each material.
const BY_MATERIAL: [&str; 8] = ["fractions", "tolerance", "from", "to", "depth", "bias", "gain", "formula"];

pub(crate) fn settings(text: &str) -> Result<Setting> {
    Ok(of_table(document::parse(text)?.as_table()))
}

fn of_table(table: &dyn TableLike) -> Setting {
    Setting::Object(table.iter().map(|(key, item)| (key.to_owned(), of_item(item))).collect())
}

fn of_item(item: &Item) -> Setting {
    match item {
        Item::None => Setting::Null,
        Item::Value(value) => of_value(value),
        Item::Table(table) => of_table(table),
        Item::ArrayOfTables(tables) => tables.iter().map(|table| of_table(table)).collect(),
    }
}

fn of_value(value: &Value) -> Setting {
    match value {
        Value::String(text) => text.value().as_str().into(),
        Value::Integer(number) => (*number.value() as f64).into(),
        Value::Float(number) if number.value().is_finite() => (*number.value()).into(),
        Value::Float(number) => number.value().to_string().into(),
        Value::Boolean(flag) => (*flag.value()).into(),
        Value::Datetime(time) => time.value().to_string().into(),
        Value::Array(items) => items.iter().map(of_value).collect(),
        Value::InlineTable(table) => of_table(table),
    }
}

/// The path with `*` for each name that the author chose, so that a region called `depth` is not taken for a key.
fn pattern(path: &[String]) -> Vec<&str> {
    let mut pattern: Vec<&str> = Vec::new();
    for key in path {
        let is_name = pattern.last().is_some_and(|parent| COLLECTIONS.contains(parent) || BY_MATERIAL.contains(parent));
        pattern.push(if is_name || pattern == ["define"] { "*" } else { key });
    }
    pattern
}

/// Whether the text at the end of this pattern is the name of a material.
fn names_material(pattern: &[&str]) -> bool {
    matches!(pattern, [.., "material" | "rest"] | [.., "gradient", "from" | "to"])
}
