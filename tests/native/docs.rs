//! The examples in the docs, run as they are written.

use std::fs;
use std::path::{Path, PathBuf};

use transect::Model;

use crate::support::transect;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Each fenced block of a language, with the page that it is on.
fn blocks(language: &str) -> Vec<(PathBuf, String)> {
    let pages = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.chain([Path::new(ROOT).join("README.md")]).filter(|path| path.extension() == Some("md".as_ref()));
    let mut blocks = Vec::new();
    for page in pages {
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
