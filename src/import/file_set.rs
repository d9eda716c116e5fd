//! Finds the files that a model names: among those that came with it, or in its folder.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::inclusions;
use crate::base::digest::FileDigest;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::input::read_file;
use crate::part::files::{Contents, Files};

/// The files that one model may name.
#[derive(Default)]
pub(crate) struct FileSet {
    folder: Option<PathBuf>,
    state: RefCell<FileSetState>,
}

#[derive(Default)]
pub(crate) struct FileSetState {
    /// Files that came with the model and have not been asked for.
    pub unused: BTreeMap<String, Vec<u8>>,
    /// By the name that the model uses.
    pub named: BTreeMap<String, Vec<u8>>,
    pub opened: BTreeMap<String, Arc<Contents>>,
    pub digests: BTreeMap<String, FileDigest>,
    pub missing: Option<String>,
}

impl FileSet {
    pub fn new(files: BTreeMap<String, Vec<u8>>, folder: Option<&Path>) -> Self {
        Self {
            folder: folder.map(Path::to_owned),
            state: FileSetState { unused: files, ..FileSetState::default() }.into(),
        }
    }

    /// What the model has asked for.
    pub fn take(&self) -> FileSetState {
        self.state.take()
    }

    /// A file with those that it includes written into it, so that one file holds all that the fingerprint must cover.
    /// `None` if it includes none.
    pub fn with_inclusions(&self, name: &str, bytes: &[u8]) -> Result<Option<Vec<u8>>> {
        let folder = name.rfind('/').map_or("", |end| &name[..=end]);
        inclusions::written_out(bytes, &|included| {
            let path = format!("{folder}{included}");
            let state = self.state.borrow();
            // Another file may include the same one, so it is not used up.
            let given = state.unused.get(&path).or(state.unused.get(bare_name(&path))).cloned();
            drop(state);
            given.map_or_else(|| self.fetch(&path), Ok)
        })
    }

    fn fetch(&self, name: &str) -> Result<Vec<u8>> {
        check_name(name)?;
        let mut state = self.state.borrow_mut();
        // Files that are dropped on the page arrive without their folders. Each can stand for one name only.
        if let Some(bytes) = state.unused.remove(name).or_else(|| state.unused.remove(bare_name(name))) {
            return Ok(bytes);
        }
        let Some(folder) = self.folder.as_ref().filter(|folder| folder.join(name).exists()) else {
            state.missing = Some(name.to_owned());
            return Err(Error::of_kind(
                ErrorKind::MissingFile,
                format!("the file `{name}` is missing: it must come with the model"),
            ));
        };
        let resolved = |path: &Path| path.canonicalize().map_err(|cause| Error::io("read the file", path, cause));
        let path = resolved(&folder.join(name))?;
        if !path.starts_with(resolved(folder)?) || !path.is_file() {
            return Err(outside(name));
        }
        read_file(&path)
    }
}

impl Files for FileSet {
    fn open(&self, name: &str) -> Result<Arc<Contents>> {
        if let Some(contents) = self.state.borrow().opened.get(name) {
            return Ok(contents.clone());
        }
        let bytes = self.fetch(name)?;
        let whole = self.with_inclusions(name, &bytes).map_err(|error| error.in_file(name))?;
        let located = |error: Error| if whole.is_some() { inclusions::located(error) } else { error }.in_file(name);
        let (contents, digest) = super::read(whole.as_ref().unwrap_or(&bytes)).map_err(located)?;
        let bytes = whole.unwrap_or(bytes);
        let mut state = self.state.borrow_mut();
        state.named.insert(name.to_owned(), bytes);
        state.digests.insert(name.to_owned(), digest);
        state.opened.insert(name.to_owned(), contents.clone());
        Ok(contents)
    }
}

fn bare_name(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

/// A name must mean the same on every system, and lead nowhere but down from the model's folder.
pub(crate) fn check_name(name: &str) -> Result<()> {
    let is_step =
        |step: &str| !["", ".."].contains(&step) && !step.contains(|c: char| c.is_control() || "\\:".contains(c));
    if name.split('/').all(is_step) { Ok(()) } else { Err(outside(name)) }
}

fn outside(name: &str) -> Error {
    let rule = "a model can name only files in its own folder or below, as in 'part.stl' or 'meshes/part.stl'";
    Error::new(format!("`{}` cannot be read: {rule}", name.escape_debug()))
}
