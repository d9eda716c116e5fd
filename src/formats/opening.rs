//! Turns any file that Transect opens into a specification, going by its content alone.

use super::import::{self, Import};
use super::link::{self, Link};
use super::{NamedBytes, Source, package, text};
use crate::error::{Error, Result};
use crate::part::Unit;

const MAX_TEXT_BYTES: usize = 64 << 20;

#[derive(Default)]
pub(crate) struct Opening {
    /// The specification, and any view and readings that came with it.
    pub link: Link,
    /// Present if the file was geometry. While it is kept, loading the model does not read the file again.
    pub import: Option<Import>,
    /// Whether it was a model's text, which may name files beside it.
    pub is_loose: bool,
}

impl Opening {
    /// `unit` is what the numbers mean in a file of geometry that does not say.
    pub fn of_file(name: &str, bytes: Vec<u8>, unit: Unit) -> Result<Self> {
        if package::is_package(&bytes) {
            return Ok(Self { link: package::read(&bytes)?, ..Self::default() });
        }
        if import::is_geometry(&bytes) {
            let import = Import::new(name, &bytes)?;
            let link = Link { source: import.source(bytes, unit)?, ..Link::default() };
            return Ok(Self { link, import: Some(import), is_loose: false });
        }
        let text = model_text(&bytes)?;
        if link::is_link(&text) {
            return Ok(Self { link: Link::read(&text)?, ..Self::default() });
        }
        Ok(Self { link: Link { source: Source::from_text(&text), ..Link::default() }, import: None, is_loose: true })
    }

    /// One file, or a model's text with the files that it names.
    pub fn of_files(mut files: Vec<NamedBytes>, unit: Unit) -> Result<Self> {
        let is_model = |(_, bytes): &NamedBytes| {
            let says_format = |text: String| text.lines().any(|line| line.trim_start().starts_with("format"));
            bytes.len() <= MAX_TEXT_BYTES && !import::is_geometry(bytes) && text::decode(bytes).is_ok_and(says_format)
        };
        let places = |wanted: &dyn Fn(&NamedBytes) -> bool| -> Vec<usize> {
            (0..files.len()).filter(|&place| wanted(&files[place])).collect()
        };
        let mut mains = if files.len() == 1 { vec![0] } else { places(&is_model) };
        if mains.is_empty() {
            mains = places(&|(_, bytes)| package::is_package(bytes));
        }
        if mains.is_empty() {
            mains = places(&|(_, bytes)| import::is_geometry(bytes));
        }
        let [main] = mains[..] else {
            return Err(Error::new("open one file at a time, or one model together with the files that it names"));
        };
        let (name, bytes) = files.remove(main);
        let mut opening = Self::of_file(&name, bytes, unit).map_err(|error| error.in_file(&name))?;
        if opening.is_loose {
            opening.link.source.files.extend(files);
        }
        Ok(opening)
    }
}

pub(super) fn model_text(bytes: &[u8]) -> Result<String> {
    if bytes.len() > MAX_TEXT_BYTES {
        return Err(Error::new(format!("a model file can be at most {} MB", MAX_TEXT_BYTES >> 20)));
    }
    text::decode(bytes)
        .map_err(|_| Error::new("this is not a text file, nor a package or a kind of geometry that Transect reads"))
}
