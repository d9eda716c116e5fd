//! An opened specification.

use std::fmt;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;

use super::Info;
use crate::error::{Error, Result};
use crate::formats::link::{self, Link};
use crate::formats::stack::{self, Job, StackOptions, StackSummary};
use crate::formats::{Source, text};
use crate::inspect::{Probe, Reading};
use crate::part::Part;

const MAX_TEXT_BYTES: usize = 64 << 20;

/// A part with its materials and tolerances, checked and ready to evaluate. Clones are cheap.
#[derive(Clone)]
pub struct Model {
    pub(crate) part: Arc<Part>,
    pub(crate) source: Arc<Source>,
    fingerprint: String,
}

impl Model {
    /// Opens a file, or a link that is given in place of a path.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if let Some(address) = path.to_str().filter(|address| link::is_link(address)) {
            return Self::from_link(address);
        }
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_TEXT_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::io("read the file", path, cause))?;
        Self::from_bytes(&bytes).map_err(|error| error.in_file(path.display()))
    }

    /// Reads the text of a model file.
    pub fn from_text(text: &str) -> Result<Self> {
        Self::from_source(Source::from_text(text))
    }

    /// Reads the model in a link.
    pub fn from_link(address: &str) -> Result<Self> {
        Self::from_source(Link::read(address)?.source)
    }

    /// Reads a model file, or a file that holds a link.
    pub(crate) fn from_bytes(bytes: &[u8]) -> Result<Self> {
        if bytes.len() > MAX_TEXT_BYTES {
            return Err(Error::new(format!("a model file can be at most {} MB", MAX_TEXT_BYTES >> 20)));
        }
        let text = text::decode(bytes)?;
        if link::is_link(&text) { Self::from_link(&text) } else { Self::from_text(&text) }
    }

    pub(crate) fn from_source(source: Source) -> Result<Self> {
        Ok(Self { part: Part::load(&source.text)?.into(), fingerprint: source.fingerprint(), source: source.into() })
    }

    /// A SHA-256 in hex, which is the same for everyone who has this specification.
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    /// Things in the model that are allowed but are probably not meant.
    pub fn warnings(&self) -> &[String] {
        &self.part.warnings
    }

    /// Measures the part.
    pub fn info(&self) -> Info {
        Info::of(self)
    }

    /// What is required at a point, and the verdict on any fractions measured there.
    pub fn probe(&self, at: [f64; 3], measured: &[(&str, f64)]) -> Result<Probe> {
        let mut values = IndexMap::new();
        for &(name, value) in measured {
            if values.insert(name.to_owned(), value).is_some() {
                return Err(Error::new(format!("{name} is measured twice")));
            }
        }
        Probe::new(&self.part, &Reading { at, measured: values })
    }

    /// A link that opens this model on the site at `base`.
    pub fn link(&self, base: &str) -> Result<String> {
        Link { source: Source::clone(&self.source), ..Link::default() }.address(base)
    }

    /// Writes a voxel stack: a zip if the path ends in `.zip`, and otherwise a folder.
    ///
    /// `progress` is called with the number of layers done and the number in all. The work runs on
    /// the current rayon pool.
    pub fn write_stack(
        &self,
        options: &StackOptions,
        path: impl AsRef<Path>,
        progress: impl FnMut(usize, usize),
    ) -> Result<StackSummary> {
        stack::write(self.stack_job(options)?, path.as_ref(), progress)
    }

    pub(crate) fn stack_job(&self, options: &StackOptions) -> Result<Job> {
        Job::new(self.part.clone(), &self.fingerprint, options)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("name", &self.part.name)
            .field("fingerprint", &self.fingerprint)
            .finish_non_exhaustive()
    }
}
