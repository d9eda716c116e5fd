//! Finds the files that a model names: among those that came with it, or in its folder.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::import;
use super::source::FileDigest;
use crate::error::{Error, Result};
use crate::part::files::{Contents, Files};
use crate::starter::needs_full_engine;

pub(crate) const MAX_FILE_BYTES: usize = 1 << 30;

#[derive(Default)]
pub(crate) struct Library {
    folder: Option<PathBuf>,
    shelves: RefCell<Shelves>,
}

#[derive(Default)]
pub(crate) struct Shelves {
    /// Files that came with the model and have not been asked for.
    spare: BTreeMap<String, Vec<u8>>,
    /// By the name that the model uses.
    pub named: BTreeMap<String, Vec<u8>>,
    pub opened: BTreeMap<String, Arc<Contents>>,
    pub digests: BTreeMap<String, FileDigest>,
    pub missing: Option<String>,
}

impl Library {
    pub fn new(files: BTreeMap<String, Vec<u8>>, folder: Option<&Path>) -> Self {
        Self { folder: folder.map(Path::to_owned), shelves: Shelves { spare: files, ..Shelves::default() }.into() }
    }

    /// What the model has asked for.
    pub fn take(&self) -> Shelves {
        self.shelves.take()
    }

    fn fetch(&self, name: &str) -> Result<Vec<u8>> {
        check_name(name)?;
        let mut shelves = self.shelves.borrow_mut();
        // Files that are dropped on the page arrive without their folders. Each can stand for one name only.
        let bare = name.rsplit('/').next().unwrap_or(name);
        if let Some(bytes) = shelves.spare.remove(name).or_else(|| shelves.spare.remove(bare)) {
            return Ok(bytes);
        }
        let Some(folder) = self.folder.as_ref().filter(|folder| folder.join(name).exists()) else {
            shelves.missing = Some(name.to_owned());
            return Err(Error::new(format!("the file `{name}` is missing: it must come with the model")));
        };
        let resolved = |path: &Path| path.canonicalize().map_err(|cause| Error::io("read the file", path, cause));
        let path = resolved(&folder.join(name))?;
        if !path.starts_with(resolved(folder)?) || !path.is_file() {
            return Err(outside(name));
        }
        read_file(&path)
    }
}

impl Files for Library {
    fn open(&self, name: &str) -> Result<Arc<Contents>> {
        needs_full_engine!();
        if let Some(contents) = self.shelves.borrow().opened.get(name) {
            return Ok(contents.clone());
        }
        let bytes = self.fetch(name)?;
        let (contents, digest) = import::read(&bytes).map_err(|error| error.in_file(name))?;
        let mut shelves = self.shelves.borrow_mut();
        shelves.named.insert(name.to_owned(), bytes);
        shelves.digests.insert(name.to_owned(), digest);
        shelves.opened.insert(name.to_owned(), contents.clone());
        Ok(contents)
    }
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

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let failed = |cause| Error::io("read the file", path, cause);
    let (file, mut bytes) = (std::fs::File::open(path).map_err(failed)?, Vec::new());
    let stated = file.metadata().map_err(failed)?.len();
    if stated <= MAX_FILE_BYTES as u64 {
        bytes.reserve_exact(stated as usize);
        file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(failed)?;
    }
    if stated.max(bytes.len() as u64) > MAX_FILE_BYTES as u64 {
        return Err(Error::new("the file is larger than the limit of 1 GB").in_file(path.display()));
    }
    Ok(bytes)
}
