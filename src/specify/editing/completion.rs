//! What could be typed at a place in a model's text.

use indexmap::IndexSet;
use serde::Serialize;
use toml_edit::Key;

use super::cursor::{Cursor, Within};
use super::{BY_MATERIAL, names_material, pattern};
use crate::geometry::lattice::Cell;
use crate::part::inspection::{self, DecisionRule};
use crate::part::{Basis, Unit, VOID, cells, design, dual, functions, load, material, region};

const BUILT_IN: [&str; 8] = ["x", "y", "z", "pi", "deg", "and", "or", "not"];
const FACES: [&str; 11] = ["left", "right", "front", "back", "bottom", "top", "start", "side", "end", "surface", "all"];

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Completions {
    /// The start of a word, which an option replaces.
    pub typed: String,
    pub options: Vec<Completion>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Completion {
    pub label: String,
    /// A function's parameters.
    pub detail: Option<String>,
    /// What to insert.
    pub apply: String,
}

/// For the place between two parts of the text.
pub(crate) fn completions(before: &str, after: &str) -> Completions {
    let cursor = Cursor::after(before);
    let all = Cursor::after(&[before, after].concat()).seen;
    let names = |collection: &str| -> Vec<&str> {
        let inside = all.iter().filter(|path| path.len() > 1 && path[0] == collection);
        inside.map(|path| path[1].as_str()).collect::<IndexSet<_>>().into_iter().collect()
    };
    let materials = || [names("materials"), vec![VOID]].concat();
    let place = pattern(&cursor.path);
    let option = |label: &str, apply: String| Completion { label: label.to_owned(), detail: None, apply };

    let options = match cursor.within {
        Within::Comment => Vec::new(),
        Within::Key | Within::Header => {
            let keys = match place[..] {
                [] => load::KEYS.to_vec(),
                ["materials", "*"] => material::KEYS.to_vec(),
                ["inspection"] => inspection::KEYS.to_vec(),
                ["cells", _] => cells::KEYS.to_vec(),
                ["equivalents", _] => dual::EQUIVALENT_KEYS.to_vec(),
                ["hexmeshes", _] => dual::MESH_KEYS.to_vec(),
                ["hexmeshes", _, "zones", _] => dual::ZONE_KEYS.to_vec(),
                ["regions"] => names("regions"),
                [.., "regions", "*"] => region::KEYS.to_vec(),
                [.., "tolerance", "*"] => vec!["plus", "minus", "relative"],
                [.., key] if BY_MATERIAL.contains(&key) => materials(),
                _ => design::keys_at(&place),
            };
            let is_new = |key: &&str| {
                let holds = |path: &Vec<String>| {
                    path.split_last().is_some_and(|(last, parents)| last == key && parents == cursor.path)
                };
                cursor.within == Within::Header || !cursor.seen.iter().any(holds)
            };
            let spelt = |key: &str| if cursor.quote.is_some() { key.to_owned() } else { Key::new(key).to_string() };
            keys.into_iter().filter(is_new).map(|key| option(key, spelt(key))).collect()
        }
        Within::Value => {
            let words = match place[..] {
                _ if names_material(&place) => Some(materials()),
                ["units"] => Some(Unit::NAMES.map(|(name, _)| name).to_vec()),
                ["basis"] => Some(Basis::NAMES.map(|(name, _)| name).to_vec()),
                ["inspection", "rule"] => Some(DecisionRule::NAMES.to_vec()),
                [_] | ["materials", ..] => Some(Vec::new()),
                [.., "hexmesh"] => Some(names("hexmeshes")),
                [.., "equivalent" | "equivalents"] => Some(names("equivalents")),
                ["equivalents", _, "cell"] => {
                    Some(Cell::built_in_names().chain([cells::SOLID]).chain(names("cells")).collect())
                }
                [.., "operation"] => Some(design::OPERATIONS.map(|(name, _)| name).to_vec()),
                [.., "proxy"] => Some([names("features"), names("regions")].concat()),
                [.., "face" | "faces" | "from_faces" | "to_faces"] => Some(FACES.to_vec()),
                [.., "feature"] => Some(names("features")),
                ["features", "*", key] if design::names_features(key) => Some(names("features")),
                _ => None,
            };
            let quoted = |word: &str| if cursor.quote.is_some() { word.to_owned() } else { format!("{word:?}") };
            match words {
                Some(words) => words.into_iter().map(|word| option(word, quoted(word))).collect(),
                None if cursor.quote.is_none() => Vec::new(),
                None => {
                    let own = match place[..] {
                        [.., "formula"] | [.., "formula", "*"] => Some("t"),
                        [.., "fractions" | "from" | "to", "*"] => Some("rest"),
                        _ => None,
                    };
                    let words = own.into_iter().chain(names("define")).chain(BUILT_IN);
                    words.map(|word| option(word, word.to_owned())).chain(functions::signatures().map(call)).collect()
                }
            }
        }
    };
    let start = before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
    Completions { typed: before[start..].to_owned(), options }
}

fn call(signature: &str) -> Completion {
    let (name, parameters) = signature.split_at(signature.find('(').unwrap_or(signature.len()));
    Completion { label: name.to_owned(), detail: Some(parameters.to_owned()), apply: format!("{name}(") }
}
