//! The examples in the docs, run as they are written, and their links.

use std::fs;
use std::path::{Path, PathBuf};

use transect::Model;

use crate::support::transect;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> impl Iterator<Item = PathBuf> {
    let manual = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let in_root = ["README.md", "CONTRIBUTING.md"].map(|name| Path::new(ROOT).join(name));
    manual.filter(|path| path.extension() == Some("md".as_ref())).chain(in_root)
}

/// Each fenced block of a language, with the page that it is on.
fn blocks(language: &str) -> Vec<(PathBuf, String)> {
    let mut blocks = Vec::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let fenced = text.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix(language));
        blocks.extend(fenced.map(|block| (page.clone(), block.replace("\\\n", ""))));
    }
    blocks
}

/// A folder to write in, with a copy of `models`.
fn workplace() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("models")).unwrap();
    for file in fs::read_dir(Path::new(ROOT).join("models")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), folder.path().join("models").join(file.file_name())).unwrap();
    }
    folder
}

#[test]
fn every_whole_model_opens_without_warnings() {
    let folder = workplace();
    let models: Vec<_> = blocks("toml").into_iter().filter(|(_, text)| text.contains("format = 1")).collect();
    assert!(!models.is_empty());
    for (page, text) in models {
        let path = folder.path().join("models/from-the-docs.toml");
        fs::write(&path, text).unwrap();
        let model = Model::open(path).unwrap_or_else(|error| panic!("{}: {error:#}", page.display()));
        assert_eq!(model.warnings(), [""; 0], "{}", page.display());
    }
}

#[test]
fn every_command_on_an_example_runs() {
    let mut count = 0;
    for (page, text) in blocks("sh") {
        let folder = workplace();
        for command in
            text.lines().filter_map(|line| line.strip_prefix("transect ")).filter(|it| it.contains("models/"))
        {
            let words: Vec<&str> = command.split_whitespace().take_while(|&word| word != "#").collect();
            let run = transect(folder.path(), &words.join(" "));
            // 1 and 3 are verdicts.
            assert!([0, 1, 3].contains(&run.status), "{}: {command}: {}", page.display(), run.stderr);
            count += 1;
        }
    }
    assert!(count >= 4);
}

#[test]
fn every_path_in_the_table_of_papers_exists() {
    let text = fs::read_to_string(Path::new(ROOT).join("docs/papers.md")).unwrap();
    for path in text.split('`').skip(1).step_by(2) {
        let exists = |folder: &&str| Path::new(ROOT).join(folder).join(path).exists();
        assert!(["", "src", "tests/native"].iter().any(exists), "{path}");
    }
}

/// The text of a page without its fenced blocks.
fn prose(page: &Path) -> String {
    fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

/// Whether a heading of the page has this anchor, as GitHub makes them.
fn has_anchor(page: &Path, anchor: &str) -> bool {
    let anchor_of = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
    };
    prose(page).lines().any(|line| line.starts_with('#') && anchor_of(line) == anchor)
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut count = 0;
    let mut broken = Vec::new();
    for page in pages() {
        let text = prose(&page);
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("https://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            if !target.exists() || !(anchor.is_empty() || has_anchor(&target, anchor)) {
                broken.push(format!("{}: {link}", page.display()));
            }
            count += 1;
        }
    }
    assert!(count > 50);
    assert_eq!(broken, [""; 0]);
}

#[test]
fn the_manual_names_every_parser_that_is_fuzzed() {
    let read = |file: &str| fs::read_to_string(Path::new(ROOT).join(file)).unwrap();
    let runner = read("tools/fuzz/run.ts");
    let seeds = runner.lines().skip_while(|line| !line.starts_with("const SEEDS")).skip(1);
    let parsers = Vec::from_iter(seeds.map_while(|line| Some(line.split_once(": ")?.0.trim().trim_matches('"'))));
    assert!(parsers.contains(&"model"));
    let manual = read("docs/architecture.md");
    let row = manual.lines().find(|line| line.starts_with("| `npm run fuzz")).unwrap();
    for parser in parsers {
        assert!(row.contains(&format!("`{parser}`")), "docs/architecture.md lacks {parser}");
        assert!(read("src/fuzzing/mod.rs").contains(&format!("\"{parser}\"")), "`feed` lacks {parser}");
    }
}
