//! Turns any file that Transect opens into a specification, going by its content alone.

use super::envelope::Envelope;
use super::source::{MAX_TEXT_BYTES, model_text};
use super::{Source, link, package};
use crate::base::error::{Error, Result};
use crate::base::{NamedBytes, text};
use crate::import;
use crate::import::Import;
use crate::part::Unit;

#[derive(Default)]
pub(crate) struct Opening {
    /// The specification, and any view and readings that came with it.
    pub envelope: Envelope,
    /// Present if the file was geometry. While it is kept, loading the model does not read the file again.
    pub import: Option<Import>,
    /// Whether it was a model's text, which may name files beside it.
    pub is_loose: bool,
}

impl Opening {
    /// `unit` is what the numbers mean in a file of geometry that does not say.
    pub fn of_file(name: &str, bytes: Vec<u8>, unit: Unit) -> Result<Self> {
        if package::is_package(&bytes) {
            return Ok(Self { envelope: package::read(&bytes)?, ..Self::default() });
        }
        if import::is_geometry(&bytes) {
            let import = Import::new(name, &bytes)?;
            let source = Source { text: import.text(unit)?, files: [(import.file.clone(), bytes)].into() };
            let envelope = Envelope { source, ..Envelope::default() };
            return Ok(Self { envelope, import: Some(import), is_loose: false });
        }
        let text = model_text(&bytes)?;
        if link::is_link(&text) {
            return Ok(Self { envelope: link::read(&text)?, ..Self::default() });
        }
        Ok(Self {
            envelope: Envelope { source: Source::from_text(&text), ..Envelope::default() },
            import: None,
            is_loose: true,
        })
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
            opening.envelope.source.files.extend(files);
        }
        Ok(opening)
    }
}
