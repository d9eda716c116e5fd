//! Renames a key in its place, and whatever refers to it.

use toml_edit::{Item, Key, Value};

use super::changes::{editable, inner};
use super::{BY_MATERIAL, names_material, pattern};
use crate::error::{Error, Result};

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
    if let [collection] = parents {
        follow(document.as_item_mut(), &mut Vec::new(), collection, [old, new]);
    }
    Ok(document.to_string())
}

fn follow(item: &mut Item, path: &mut Vec<String>, collection: &str, [old, new]: [&str; 2]) {
    let place = pattern(path);
    let refers = match collection {
        "materials" => names_material(&place),
        "regions" => place.last() == Some(&"proxy"),
        _ => false,
    };
    if let Some(value) = item.as_value_mut().filter(|value| refers && value.as_str() == Some(old)) {
        let decor = value.decor().clone();
        *value = Value::from(new);
        *value.decor_mut() = decor;
    }
    if collection == "materials" && place.last().is_some_and(|key| BY_MATERIAL.contains(key)) {
        return rename_key(item, old, new);
    }
    for (key, item) in item.as_table_like_mut().into_iter().flat_map(|table| table.iter_mut()) {
        path.push(key.get().to_owned());
        follow(item, path, collection, [old, new]);
        path.pop();
    }
}

/// Every entry is taken out and put back, because a table cannot change a key where it stands.
fn rename_key(parent: &mut Item, old: &str, new: &str) {
    let Some(table) = parent.as_table_like_mut().filter(|table| table.contains_key(old)) else { return };
    let keys: Vec<Key> = table.iter().filter_map(|(key, _)| table.key(key).cloned()).collect();
    let items: Vec<Item> = table.iter_mut().map(|(_, item)| std::mem::take(item)).collect();
    table.clear();
    for (key, item) in keys.into_iter().zip(items) {
        let key = if key.get() == old { Key::new(new).with_leaf_decor(key.leaf_decor().clone()) } else { key };
        table.entry_format(&key).or_insert(item);
    }
}
