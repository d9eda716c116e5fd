//! Turns any file that Transect opens into a specification, going by its content alone.

use super::envelope::Envelope;
use super::source::{MAX_TEXT_BYTES, model_text};
use super::{Source, link, package};
use crate::base::error::{Error, Result};
use crate::base::{NamedBytes, text};
use crate::import;
use crate::import::file_set::FileSet;
use crate::import::{Import, inclusions, unread};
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
    /// `beside` has any files that it includes.
    pub fn of_file(name: &str, bytes: Vec<u8>, unit: Unit, beside: &FileSet) -> Result<Self> {
        if package::is_package(&bytes) {
            return Ok(Self { envelope: package::read(&bytes)?, ..Self::default() });
        }
        if import::is_geometry(&bytes) {
            let whole = beside.with_inclusions(name, &bytes)?;
            let located = |error: Error| if whole.is_some() { inclusions::located(error) } else { error };
            let import = Import::new(name, whole.as_ref().unwrap_or(&bytes)).map_err(located)?;
            let bytes = whole.unwrap_or(bytes);
            let source = Source { text: import.text(unit)?, files: [(import.file.clone(), bytes)].into() };
            let envelope = Envelope { source, ..Envelope::default() };
            return Ok(Self { envelope, import: Some(import), is_loose: false });
        }
        let text = model_text(&bytes).map_err(|error| unread::known_format(&bytes).unwrap_or(error))?;
        if link::is_link(&text) {
            return Ok(Self { envelope: link::read(&text)?, ..Self::default() });
        }
        if !is_meant_as_model(name, &text) {
            return Err(unread::refusal(&bytes));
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
            let included: Vec<String> = files.iter().flat_map(|(_, bytes)| inclusions::bare_names(bytes)).collect();
            mains = places(&|(name, bytes)| import::is_geometry(bytes) && !included.contains(name));
        }
        let [main] = mains[..] else {
            return Err(Error::new("open one file at a time, or one model together with the files that it names"));
        };
        let (name, bytes) = files.remove(main);
        let beside = FileSet::new(files.into_iter().collect(), None);
        let mut opening = Self::of_file(&name, bytes, unit, &beside).map_err(|error| error.in_file(&name))?;
        if opening.is_loose {
            opening.envelope.source.files = beside.take().unused;
        }
        Ok(opening)
    }
}

/// Whether a fault in this text is better told as a mistake in a model than as a format that Transect does not read.
fn is_meant_as_model(name: &str, text: &str) -> bool {
    let is_sign = |line: &str| {
        let line = line.trim_start();
        let sets_format = line.strip_prefix("format").is_some_and(|rest| rest.trim_start().starts_with(['=', ':']));
        sets_format
            || ["[materials", "[regions", "[define]", "materials.", "regions."].iter().any(|it| line.starts_with(it))
    };
    name.to_lowercase().ends_with(".toml") || text.trim().is_empty() || text.lines().any(is_sign)
}
