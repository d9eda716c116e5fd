//! The order of the crate's folders, as `docs/architecture.md` gives it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

const ORDER: [&str; 14] = [
    "base",
    "field",
    "geometry",
    "grading",
    "part",
    "sample",
    "import",
    "measure",
    "inspect",
    "specify",
    "fabricate",
    "share",
    "api",
    "web",
];

/// Folders whose files may import each other.
///
/// `part` holds a recursive evaluator: `scope` looks a call up in `functions`, which read their `arguments` and add to
/// the graph through `scope`. A ring among the folder's other files is not meant.
const MAY_HAVE_RINGS: [&str; 1] = ["part"];

/// Each module's path, with its text less comments and unit tests.
fn modules() -> BTreeMap<String, String> {
    fn add(folder: &Path, prefix: &str, found: &mut BTreeMap<String, String>) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let module = if name == "mod" { prefix.to_owned() } else { format!("{prefix}::{name}") };
            if path.is_dir() {
                add(&path, &module, found);
            } else if path.extension() == Some("rs".as_ref()) && name != "tests" {
                let text = fs::read_to_string(&path).unwrap();
                let code = text.split("mod tests {").next().unwrap().lines();
                found.insert(module, code.filter(|line| !line.trim_start().starts_with("//")).collect());
            }
        }
    }
    let mut found = BTreeMap::new();
    for folder in ORDER {
        add(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder), folder, &mut found);
    }
    found
}

/// The whole paths that follow `start` in a text, with each name in braces written out.
fn paths_after(text: &str, start: &str) -> Vec<String> {
    let is_in_path = |c: char| c.is_alphanumeric() || "_:".contains(c);
    let mut paths = Vec::new();
    for rest in text.split(start).skip(1) {
        let (path, after) = rest.split_at(rest.find(|c| !is_in_path(c)).unwrap_or(rest.len()));
        match after.strip_prefix('{') {
            Some(list) => {
                let names = list.split('}').next().unwrap().split(',').filter_map(|it| it.split_whitespace().next());
                paths.extend(names.map(|name| format!("{path}{name}")));
            }
            None => paths.push(path.to_owned()),
        }
    }
    paths
}

/// What a module names, as paths from the crate's root.
fn uses(module: &str, text: &str) -> Vec<String> {
    let absolute = |path: String| {
        let mut steps: Vec<&str> = module.split("::").collect();
        steps.pop();
        for step in path.split("::") {
            match step {
                "super" => steps.truncate(steps.len() - 1),
                _ => steps.push(step),
            }
        }
        steps.join("::")
    };
    let text = text.replace("super::super::", "super::UP::");
    let relative = paths_after(&text, "super::").into_iter().map(|path| absolute(path.replace("UP::", "super::")));
    relative.chain(paths_after(&text, "crate::")).collect()
}

fn top(path: &str) -> &str {
    path.split("::").next().unwrap()
}

#[test]
fn the_order_names_every_folder() {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap();
    let found: BTreeSet<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    let known = ORDER.into_iter().chain(["lib.rs", "bin", "benchmarks", "fuzzing"]).map(String::from);
    assert_eq!(found, known.collect());
}

#[test]
fn a_folder_uses_only_those_above_it() {
    let place = |folder: &str| ORDER.iter().position(|known| *known == folder);
    let mut faults = Vec::new();
    for (module, text) in modules() {
        for path in uses(&module, &text) {
            let is_allowed = match (top(&module), top(&path)) {
                (own, other) if own == other => true,
                // What `lib.rs` exports is the public face of `api`.
                (own, exported) if place(exported).is_none() => ["api", "web"].contains(&own),
                ("web", other) => other == "api",
                ("fabricate", "measure" | "inspect" | "specify") => false,
                (own, other) => place(other) < place(own),
            };
            faults.extend((!is_allowed).then(|| format!("{module} uses {path}")));
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn the_files_of_a_folder_import_each_other_in_no_ring() {
    let modules = modules();
    let mut imports: BTreeMap<&str, BTreeSet<String>> = BTreeMap::new();
    for (module, text) in &modules {
        let Some((parent, _)) = module.rsplit_once("::") else { continue };
        for path in uses(module, text) {
            let Some(name) = path.strip_prefix(&format!("{parent}::")).map(top) else { continue };
            // A name that the folder's `mod.rs` takes from a file stands for that file.
            let taken = paths_after(&modules[parent], "use ").into_iter().find(|it| it.ends_with(&format!("::{name}")));
            let sibling = format!("{parent}::{}", taken.as_deref().map_or(name, top));
            if sibling != *module && modules.contains_key(&sibling) {
                imports.entry(module).or_default().insert(sibling);
            }
        }
    }
    assert!(imports["share::link"].contains("share::envelope"));

    // What is left after removing, again and again, those that import nothing or that nothing imports.
    loop {
        let before = imports.clone();
        imports.values_mut().for_each(|others| others.retain(|other| before.contains_key(other.as_str())));
        imports.retain(|module, others| !others.is_empty() && before.values().any(|it| it.contains(*module)));
        if imports == before {
            break;
        }
    }
    imports.retain(|module, _| !MAY_HAVE_RINGS.contains(&module.rsplit_once("::").unwrap().0));
    assert!(imports.is_empty(), "{imports:#?}");
}
