//! The one error type: its kind, its cause in plain words, where it lies, and the settings that would settle it.

use std::fmt;

use serde::Serialize;

/// Why something could not be done. It prints as `file:line:column: cause`, as far as those are known.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The message without its command-line flags, if it has any.
    cause: Option<Box<str>>,
    settings: Box<[ErrorSetting]>,
    file: Option<String>,
    place: Option<Box<Place>>,
}

/// What sort of trouble an [`Error`] is, for programs that act on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input breaks a rule of its format, or a value is out of range.
    Invalid,
    /// The input does not say enough. [`Error::settings`] names what would settle it.
    NeedsSetting,
    /// A file or a link was cut short, or changed on the way.
    Damaged,
    /// The input, or the work that it asks for, is past a stated limit.
    TooLarge,
    /// It was made by a newer Transect.
    Newer,
    /// It is a format, or a part of one, that Transect does not read.
    Unsupported,
    /// The model names a file that did not come with it.
    MissingFile,
    /// Writing would replace a file that holds something else.
    WouldOverwrite,
    /// The system could not read or write a file.
    Io,
}

/// A field of [`ReadOptions`](crate::ReadOptions) or [`InspectOptions`](crate::InspectOptions) that can settle an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorSetting {
    /// The serial number of the part.
    Serial,
    /// The sheet of a workbook.
    Sheet,
    /// Which of a sheet's tables are read.
    Tables,
    /// The lines of the header and of the readings.
    Header,
    /// What `n/a` means.
    NotAvailable,
    /// What columns hold.
    Columns,
    /// What values are shares of.
    Basis,
    /// What values are counted in.
    Scale,
    /// The decimal mark.
    Decimal,
    /// The unit of positions.
    DistanceUnit,
    /// Where the readings were taken.
    Placement,
    /// What is added to every position.
    Offset,
    /// The standard uncertainty of a reading.
    Uncertainty,
    /// The compositions and densities of the materials.
    Certificates,
    /// The size of the cells that pixels are averaged over.
    Cell,
    /// The size of a map's pixel.
    Pixel,
    /// What the channels of a map hold.
    Channels,
    /// The value that tells void from solid in a scan.
    Threshold,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct Place {
    line: usize,
    column: usize,
    /// The text of the line around the column, split at the column.
    excerpt: [String; 2],
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

const EXCERPT_REACH: usize = 60;

impl Error {
    /// For input that is simply wrong, which is most errors.
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Invalid, message)
    }

    pub(crate) fn of_kind(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), cause: None, settings: Box::default(), file: None, place: None }
    }

    pub(crate) fn too_large(message: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::TooLarge, message)
    }

    pub(crate) fn damaged(message: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Damaged, message)
    }

    /// `thing` is as in "this link".
    pub(crate) fn newer(thing: &str) -> Self {
        Self::of_kind(ErrorKind::Newer, format!("{thing} was made by a newer Transect"))
    }

    pub(crate) fn with_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// Names the settings, any one of which would do. The message gets their `flags`, as the command line takes them.
    pub(crate) fn settled_by(self, settings: &[ErrorSetting], flags: &str) -> Self {
        let message = format!("{} ({flags})", self.message);
        self.with_flags(settings, message)
    }

    /// `message` is its cause with the flags of these settings worked in.
    pub(crate) fn with_flags(self, settings: &[ErrorSetting], message: String) -> Self {
        let cause = Some(self.message.into());
        Self { kind: ErrorKind::NeedsSetting, message, cause, settings: settings.into(), ..self }
    }

    /// One error for two settings that are both needed. A fault of another kind comes alone.
    pub(crate) fn with_needed(self, other: Self) -> Self {
        if self.kind != ErrorKind::NeedsSetting {
            return self;
        }
        let message = format!("{}; and {}", self.message, other.message);
        let settings = [&self.settings[..], &other.settings].concat();
        Self::new(format!("{}; and {}", self.cause(), other.cause())).with_flags(&settings, message)
    }

    /// The message without its command-line flags.
    pub(crate) fn cause(&self) -> &str {
        self.cause.as_deref().unwrap_or(&self.message)
    }

    /// Places the error at a byte offset of a text.
    pub(crate) fn at(self, text: &str, offset: usize) -> Self {
        let (before, after) = text.split_at(text.floor_char_boundary(offset));
        let line_so_far = before.rsplit('\n').next().unwrap_or_default();
        let column = line_so_far.chars().count() + 1;
        let excerpt = [
            line_so_far.chars().skip(column.saturating_sub(EXCERPT_REACH)).collect(),
            after.chars().take_while(|&c| c != '\n').take(EXCERPT_REACH).collect(),
        ];
        Self { place: Some(Box::new(Place { line: before.matches('\n').count() + 1, column, excerpt })), ..self }
    }

    /// Places the error at a cell of a table, whose column is counted in cells.
    pub(crate) fn at_cell(self, line: usize, column: usize, cell: &str) -> Self {
        Self { place: Some(Box::new(Place { line, column, excerpt: [String::new(), cell.to_owned()] })), ..self }
    }

    /// Names the file, unless a more specific one is already named.
    pub(crate) fn in_file(self, file: impl fmt::Display) -> Self {
        Self { file: self.file.or_else(|| Some(file.to_string())), ..self }
    }

    /// For an entry of a zip, whose lines are not those of the file.
    pub(crate) fn within(self, entry: &str) -> Self {
        Self::of_kind(self.kind, format!("in {entry}, {self}"))
    }

    pub(crate) fn io(action: &str, path: &std::path::Path, cause: impl fmt::Display) -> Self {
        Self::of_kind(ErrorKind::Io, format!("cannot {action}: {cause}")).in_file(path.display())
    }

    /// What sort of trouble it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The settings that could settle it, the likeliest first. Empty unless the kind is [`ErrorKind::NeedsSetting`].
    pub fn settings(&self) -> &[ErrorSetting] {
        &self.settings
    }

    /// The cause, without its location.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line and column, both counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|place| (place.line, place.column))
    }
}

/// The alternate form, `{:#}`, adds the offending line with a mark under the column.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.position()) {
            (Some(file), Some((line, column))) => write!(f, "{file}:{line}:{column}: ")?,
            (None, Some((line, column))) => write!(f, "line {line}, column {column}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, None) => {}
        }
        // A cause quotes the input, which must not drive a terminal.
        f.write_str(&self.message.replace(|c: char| c.is_control() && c != '\n', " "))?;
        if let Some(Place { line, column, excerpt }) = self.place.as_deref().filter(|_| f.alternate()) {
            let [before, after] = excerpt.each_ref().map(|part| part.replace(char::is_control, " "));
            let indent = " ".repeat(before.chars().count());
            write!(f, "\n    {before}{after}\n    {indent}^ line {line}, column {column}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
