//! Renames a key in its place, and whatever refers to it.

use toml_edit::{Item, Key, Value};

use super::changes::{editable, inner};
use super::{BY_MATERIAL, names_material, pattern};
use crate::base::error::{Error, Result};
use crate::field::syntax::{self, ExprKind};

pub(crate) fn renamed(text: &str, path: &[String], new: &str) -> Result<String> {
    let mut document = editable(text)?;
    let missing = || Error::new(format!("there is no `{}` to rename", path.join(".")));
    let (old, parents) = path.split_last().ok_or_else(missing)?;
    let parent = parents.iter().try_fold(document.as_item_mut(), |table, key| inner(table, key)).ok_or_else(missing)?;
    if new.trim().is_empty() {
        return Err(Error::new("a name cannot be empty"));
    }
    if new != old && parent.get(new).is_some() {
        return Err(Error::new(format!("the name `{new}` is taken")));
    }
    rename_key(parent, old, new);
    let kind = match parents {
        [only] if only == "materials" => NameKind::Material,
        [only] if only == "regions" => NameKind::Region,
        _ => return Ok(document.to_string()),
    };
    // In a table of overlaps, a name that is both a region's and a material's means the region.
    let is_shadowed = kind == NameKind::Material && document.get("regions").is_some_and(|all| all.get(old).is_some());
    Renaming { kind, old, new, is_shadowed }.follow(document.as_item_mut(), &mut Vec::new());
    Ok(document.to_string())
}

#[derive(Clone, Copy, PartialEq)]
enum NameKind {
    Material,
    Region,
}

#[derive(Clone, Copy)]
struct Renaming<'a> {
    kind: NameKind,
    old: &'a str,
    new: &'a str,
    is_shadowed: bool,
}

impl Renaming<'_> {
    fn follow(&self, item: &mut Item, path: &mut Vec<String>) {
        let place = pattern(path);
        let Self { kind, old, new, .. } = *self;
        let in_overlaps = place.contains(&"overlaps") && !self.is_shadowed;
        let names_it = match kind {
            NameKind::Material => names_material(&place),
            NameKind::Region => place.last() == Some(&"proxy"),
        };
        if let Some(value) = item.as_value_mut() {
            if names_it || in_overlaps {
                rewrite(value, |text| if text == old { new } else { text }.to_owned());
            } else if kind == NameKind::Region && matches!(place[..], [.., "body"] | ["bodies", "*"]) {
                self.follow_in_body(value);
            }
        }
        if in_overlaps || (kind == NameKind::Material && place.last().is_some_and(|key| BY_MATERIAL.contains(key))) {
            rename_key(item, old, new);
        }
        for (key, item) in item.as_table_like_mut().into_iter().flat_map(|table| table.iter_mut()) {
            path.push(key.get().to_owned());
            self.follow(item, path);
            path.pop();
        }
    }

    /// A body is a list of names, or an expression in which a name may be in quotes.
    fn follow_in_body(&self, body: &mut Value) {
        let Self { old, new, .. } = *self;
        for item in body.as_array_mut().into_iter().flat_map(|items| items.iter_mut()) {
            rewrite(item, |text| if text == old { new } else { text }.to_owned());
        }
        let is_plain = syntax::parse(new).is_ok_and(|expr| expr.kind == ExprKind::Name(new.to_owned()));
        let spelt = if is_plain { new.to_owned() } else { format!("'{new}'") };
        rewrite(body, |text| {
            let mut text = text.to_owned();
            let mut offsets = Vec::new();
            if let Ok(expr) = syntax::parse(&text) {
                expr.for_each_name(&mut |name, offset| offsets.extend((name == old).then_some(offset)));
            }
            offsets.into_iter().rev().for_each(|offset| text.replace_range(offset..offset + old.len(), &spelt));
            text.replace(&format!("'{old}'"), &spelt)
        });
    }
}

/// Changes a value if it is text, and keeps the comment beside it.
fn rewrite(value: &mut Value, change: impl Fn(&str) -> String) {
    if let Some(text) = value.as_str().map(change).filter(|text| value.as_str() != Some(text)) {
        let decor = value.decor().clone();
        *value = Value::from(text);
        *value.decor_mut() = decor;
    }
}

/// Every entry is taken out and put back, because a table cannot change a key where it stands.
fn rename_key(parent: &mut Item, old: &str, new: &str) {
    let Some(table) = parent.as_table_like_mut().filter(|table| table.contains_key(old) && !table.contains_key(new))
    else {
        return;
    };
    let keys: Vec<Key> = table.iter().filter_map(|(key, _)| table.key(key).cloned()).collect();
    let items: Vec<Item> = table.iter_mut().map(|(_, item)| std::mem::take(item)).collect();
    table.clear();
    for (key, item) in keys.into_iter().zip(items) {
        let key = if key.get() == old { Key::new(new).with_leaf_decor(key.leaf_decor().clone()) } else { key };
        table.entry_format(&key).or_insert(item);
    }
}
