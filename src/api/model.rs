//! An opened specification.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use crate::base::choices::unknown;
use crate::base::error::{Error, Result};
use crate::base::input::read_file;
use crate::fabricate::stack;
use crate::fabricate::stack::{StackJob, StackOptions, StackSummary};
use crate::import::Import;
use crate::import::file_set::{FileSet, FileSetState};
use crate::inspect::document::NotedDocument;
use crate::inspect::{InspectOptions, Probe};
use crate::part::files::Contents;
use crate::part::{Part, Unit};
use crate::share::opening::Opening;
use crate::share::{Envelope, Source, link};
use crate::specify::check::Checked;

/// A part with its materials and tolerances, checked and ready to evaluate. Clones are cheap.
#[derive(Clone)]
pub struct Model {
    pub(crate) part: Arc<Part>,
    pub(crate) source: Arc<Source>,
    /// What each of the source's files holds.
    pub(crate) contents: Arc<BTreeMap<String, Arc<Contents>>>,
    fingerprint: String,
    /// A check may take seconds, and every report repeats it.
    pub(super) checked: Arc<OnceLock<Checked>>,
    /// These two came with it in a link or a package.
    pub(super) edited_from: Option<String>,
    pub(super) inspection: Arc<Option<Result<NotedDocument>>>,
}

impl Model {
    /// Opens a model, a package or a file of geometry, or a link that is given in place of a path.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if let Some(address) = path.to_str().filter(|address| link::is_link(address)) {
            return Self::from_link(address);
        }
        Self::open_in(path, Unit::Mm)
    }

    /// Opens a mesh file without units, such as STL, whose numbers are in `unit`: `mm`, `um`, `cm`, `m` or `in`. The model is in millimetres.
    pub fn open_with_unit(path: impl AsRef<Path>, unit: &str) -> Result<Self> {
        let known = Unit::NAMES.iter().find(|(name, _)| *name == unit);
        let unit = known.ok_or_else(|| Error::new(unknown("unit", unit, Unit::NAMES.iter().map(|it| it.0))))?.1;
        let model = Self::open_in(path.as_ref(), unit)?;
        let stated = || Error::new("this file states its own unit").in_file(path.as_ref().display());
        model.assumed_unit().filter(|&assumed| assumed == unit).map(|_| model).ok_or_else(stated)
    }

    fn open_in(path: &Path, unit: Unit) -> Result<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let folder = path.parent().filter(|folder| *folder != "").unwrap_or(".".as_ref());
        let opened = Opening::of_file(&name, read_file(path)?, unit, &FileSet::new(BTreeMap::new(), Some(folder)))
            .and_then(|opening| Self::from_envelope(opening.envelope, opening.is_loose.then_some(folder)));
        opened.map_err(|error| error.in_file(path.display()))
    }

    /// Reads the text of a model file.
    pub fn from_text(text: &str) -> Result<Self> {
        Self::from_envelope(Envelope { source: Source::from_text(text), ..Envelope::default() }, None)
    }

    /// Reads the model in a link.
    pub fn from_link(address: &str) -> Result<Self> {
        Self::from_envelope(link::read(address)?, None)
    }

    /// Files that the envelope lacks are looked for in `folder`.
    pub(crate) fn from_envelope(envelope: Envelope, folder: Option<&Path>) -> Result<Self> {
        let Envelope { source, edited_from, inspection, .. } = envelope;
        let model = Self::load(source.text, &FileSet::new(source.files, folder).into())?;
        Ok(Self { edited_from, inspection: inspection.into(), ..model })
    }

    /// Only the files that the text names become part of the specification.
    pub(crate) fn load(text: String, files: &Rc<FileSet>) -> Result<Self> {
        let mut part = Part::load_with(&text, files.clone())?;
        let FileSetState { named, opened, digests, .. } = files.take();
        for (file, contents) in opened.iter().filter(|(_, contents)| !contents.notes.is_empty()) {
            if (Import { file: file.clone(), contents: contents.clone() }).unit_in(&text).is_some() {
                part.warnings.extend(contents.notes.iter().map(|note| format!("{file}: {note}")));
            }
        }
        let source = Source { text, files: named };
        let fingerprint = source.fingerprint_from(digests.into_values());
        Ok(Self {
            part: part.into(),
            fingerprint,
            source: source.into(),
            contents: opened.into(),
            checked: Arc::default(),
            edited_from: None,
            inspection: None.into(),
        })
    }

    /// The file that this model stands for, if it has no units and the model is just as it was imported.
    pub(crate) fn unitless_import(&self) -> Option<(Import, Unit)> {
        let (file, contents) = self.contents.iter().next().filter(|(_, contents)| !contents.has_units)?;
        let import = Import { file: file.clone(), contents: contents.clone() };
        import.unit_in(&self.source.text).map(|unit| (import, unit))
    }

    pub(crate) fn assumed_unit(&self) -> Option<Unit> {
        self.unitless_import().map(|(_, unit)| unit)
    }

    /// A SHA-256 in hex, which is the same for everyone who has this specification.
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    /// Things in the model that are allowed but are probably not meant.
    pub fn warnings(&self) -> &[String] {
        &self.part.warnings
    }

    /// What is required at a point, and the verdict on any fractions measured there.
    pub fn probe(&self, at: [f64; 3], measured: &[(&str, f64)]) -> Result<Probe> {
        self.probe_with(at, measured, &InspectOptions::default())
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

    pub(crate) fn stack_job(&self, options: &StackOptions) -> Result<StackJob> {
        StackJob::new(self.part.clone(), &self.fingerprint, options)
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
