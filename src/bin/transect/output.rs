//! Results on standard output; warnings and progress on standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;
use transect::Model;

pub type Outcome = Result<ExitCode, Box<dyn std::error::Error>>;

#[derive(Clone, Copy)]
pub struct Output {
    pub json: bool,
}

impl Output {
    pub fn print(self, result: &(impl Serialize + Display)) -> Outcome {
        let mut out = io::BufWriter::new(io::stdout().lock());
        let written = match self.json {
            true => serde_json::to_writer_pretty(&mut out, result).map_err(io::Error::from),
            false => out.write_all(result.to_string().trim_end().as_bytes()),
        };
        match written.and_then(|()| writeln!(out)).and_then(|()| out.flush()) {
            // A reader such as `head` may stop early.
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(ExitCode::SUCCESS),
        }
    }
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {}", plain(warning)));
}

pub fn note(notes: &[String]) {
    notes.iter().for_each(|note| eprintln!("note: {}", plain(note)));
}

/// Warnings and notes quote files, which must not drive a terminal.
fn plain(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The model's own warnings, and that it is an edit if it says so.
pub fn warn_of(model: &Model) {
    warn(model.warnings());
    let edit =
        |earlier: &str| format!("this specification ({:.8}) is an edit of another ({earlier:.8})", model.fingerprint());
    warn(model.edited_from().map(edit).as_slice());
}

/// What `transect check` finds, for a model that is about to be sent to someone.
pub fn warn_of_problems(model: &Model) {
    warn(&model.check().messages().map(str::to_owned).collect::<Vec<_>>());
}

/// A callback that draws a bar, if standard error is a terminal.
pub fn progress_bar(things: &str) -> impl FnMut(usize, usize) + use<> {
    let style = ProgressStyle::with_template(&format!("{{wide_bar}} {{pos}}/{{len}} {things}, {{eta}} left"));
    let bar = ProgressBar::no_length()
        .with_style(style.unwrap_or(ProgressStyle::default_bar()))
        .with_finish(ProgressFinish::AndClear);
    move |done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    }
}
