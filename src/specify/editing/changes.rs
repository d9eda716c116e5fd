//! Changes to settings, which leave the comments, order and layout of all else as they were.

use serde::Deserialize;
use toml_edit::{Decor, DocumentMut, InlineTable, Item, RawString, Table, TableLike, Value};

use super::{COLLECTIONS, Setting, document, of_item, pattern};
use crate::base::error::{Error, Result};

#[derive(Deserialize)]
pub(crate) struct Change {
    pub path: Vec<String>,
    /// Null removes the setting.
    pub value: Setting,
}

pub(crate) fn changed(text: &str, changes: &[Change]) -> Result<String> {
    let mut document = editable(text)?;
    for Change { path, value } in changes {
        if path.is_empty() {
            return Err(Error::new("a change needs a key"));
        }
        set(document.as_item_mut(), path, 0, value);
    }
    Ok(document.to_string())
}

pub(super) fn editable(text: &str) -> Result<DocumentMut> {
    Ok(document::parse(text)?.into_mut())
}

/// `parent` is the table that holds the key at `depth` of the path.
fn set(parent: &mut Item, path: &[String], depth: usize, new: &Setting) {
    let key = &path[depth];
    let is_last = depth + 1 == path.len();
    if new.is_null() {
        match inner(parent, key) {
            Some(_) if is_last => remove(parent, key),
            Some(table) => set(table, path, depth + 1, new),
            None => {}
        }
        return;
    }
    let needs_table = !is_last || new.is_object();
    match parent.get(key) {
        Some(old) if is_last && is_same(&of_item(old), new) => return,
        Some(old) if needs_table && old.is_table_like() => {}
        _ if needs_table => {
            let table = if parent.is_table() && is_section(&path[..=depth]) {
                let mut section = Table::new();
                section.set_implicit(pattern(&path[..=depth]).last().is_some_and(|key| COLLECTIONS.contains(key)));
                Item::Table(section)
            } else {
                InlineTable::new().into()
            };
            put(parent, key, table);
        }
        _ => return put(parent, key, written(new).into()),
    }
    let Some(table) = inner(parent, key) else { return };
    let Some(entries) = new.as_object().filter(|_| is_last) else { return set(table, path, depth + 1, new) };
    let old_keys = table.as_table_like().into_iter().flat_map(TableLike::iter).map(|(key, _)| key.to_owned());
    for stale in old_keys.filter(|key| !entries.contains_key(key)).collect::<Vec<_>>() {
        remove(table, &stale);
    }
    for (key, value) in entries {
        set(table, &[path, std::slice::from_ref(key)].concat(), depth + 1, value);
    }
}

/// Whether a new table gets a `[header]`, as the examples would give it.
fn is_section(path: &[String]) -> bool {
    match pattern(path)[..] {
        ["features", ..] if path.len() > 1 => false,
        [_] | [.., "gradient" | "surfaces" | "blobs"] => true,
        [.., collection, "*"] => COLLECTIONS.contains(&collection),
        _ => false,
    }
}

/// Whole numbers are equal to their fractional forms.
fn is_same(old: &Setting, new: &Setting) -> bool {
    match (old, new) {
        (Setting::Number(old), Setting::Number(new)) => old.as_f64() == new.as_f64(),
        (Setting::Array(old), Setting::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| is_same(old, new))
        }
        _ => old == new,
    }
}

fn written(setting: &Setting) -> Value {
    match setting {
        Setting::Null => "".into(),
        Setting::Bool(flag) => (*flag).into(),
        Setting::Number(number) => match number.as_f64().unwrap_or_default() {
            whole if whole.fract() == 0.0 && whole.abs() < 1e15 => (whole as i64).into(),
            number => number.into(),
        },
        Setting::String(text) => text.into(),
        Setting::Array(items) => items.iter().map(written).collect(),
        Setting::Object(entries) => entries.iter().map(|(key, value)| (key, written(value))).collect(),
    }
}

fn put(parent: &mut Item, key: &str, mut new: Item) {
    if let (Some(old), Some(new)) = (inner(parent, key).and_then(Item::as_value_mut), new.as_value_mut()) {
        *new.decor_mut() = old.decor().clone();
        return std::mem::swap(old, new);
    }
    remove(parent, key);
    if let Some(table) = parent.as_table_like_mut() {
        table.insert(key, new);
    }
    tidy(parent);
}

/// Unlike `Item::get_mut`, it adds no empty entry for a key that is absent.
pub(super) fn inner<'a>(parent: &'a mut Item, key: &str) -> Option<&'a mut Item> {
    parent.as_table_like_mut()?.get_mut(key)
}

/// A section goes with its comments. Those of a single line stay where they were.
fn remove(parent: &mut Item, key: &str) {
    let Some(table) = parent.as_table_like_mut() else { return };
    let lines: Vec<String> = table.iter().filter(|(_, item)| item.is_value()).map(|(key, _)| key.to_owned()).collect();
    let above = table.key(key).map(|key| key.leaf_decor().prefix());
    let beside = table.get(key).and_then(Item::as_value).map(|value| value.decor().suffix());
    let remarks = above.into_iter().chain(beside).flat_map(|decor| text_of(decor).lines());
    let comments: String = remarks.map(str::trim).filter(|line| !line.is_empty()).flat_map(|it| ["\n", it]).collect();
    table.remove(key);

    let append = |decor: &mut Decor| decor.set_suffix(format!("{}{comments}", text_of(decor.suffix())));
    if let Some(place) = lines.iter().position(|line| line == key).filter(|_| !comments.is_empty()) {
        if let Some(mut next) = lines.get(place + 1).and_then(|next| table.key_mut(next)) {
            let joined = format!("{}\n{}", comments.trim_start(), text_of(next.leaf_decor().prefix()));
            next.leaf_decor_mut().set_prefix(joined);
        } else if let Some(section) = parent.as_table_mut() {
            match place.checked_sub(1).and_then(|before| section.get_mut(&lines[before])?.as_value_mut()) {
                Some(before) => append(before.decor_mut()),
                None => append(section.decor_mut()),
            }
        }
    }
    tidy(parent);
}

fn text_of(decor: Option<&RawString>) -> &str {
    decor.and_then(RawString::as_str).unwrap_or_default()
}

/// Evens the spaces of a table on one line, whose last entry has changed.
fn tidy(table: &mut Item) {
    let is_one_line = |table: &&mut InlineTable| !table.to_string().trim().contains('\n');
    if let Some(inline) = table.as_inline_table_mut().filter(is_one_line) {
        inline.fmt();
        inline.set_trailing("");
    }
}
