//! Writes out an Abaqus deck whose cards take their lines from other files.

use super::solvers::cards::{Card, is_abaqus};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text;

/// Abaqus itself allows 5.
const MAX_NESTING: usize = 16;
const MAX_INCLUSIONS: usize = 1000;
const MAX_BYTES: usize = 1 << 30;

/// Gives the file of a name, which is taken from the deck's folder.
type Fetch<'a> = &'a dyn Fn(&str) -> Result<Vec<u8>>;

/// The file that a card reads, if it may hold some of the mesh.
fn input(card: &Card) -> Option<String> {
    let name = card.parameter("input").filter(|_| ["INCLUDE", "NODE", "ELEMENT"].contains(&card.keyword.as_str()))?;
    Some(name.replace('\\', "/").trim_start_matches("./").to_owned())
}

/// The text of a deck that may include others.
fn deck(bytes: &[u8]) -> Option<String> {
    let has_input = || bytes.windows(5).any(|word| word.eq_ignore_ascii_case(b"input")) || bytes.contains(&0);
    (is_abaqus(bytes) && has_input()).then(|| text::decode(bytes).ok())?
}

/// The files that this one includes itself, without their folders.
pub(crate) fn bare_names(bytes: &[u8]) -> Vec<String> {
    let text = deck(bytes).unwrap_or_default();
    Card::all(&text).filter_map(|card| Some(input(&card)?.rsplit('/').next()?.to_owned())).collect()
}

/// `None` if the file is no deck, or includes nothing.
pub(super) fn written_out(bytes: &[u8], fetch: Fetch) -> Result<Option<Vec<u8>>> {
    let Some(text) = deck(bytes).filter(|text| Card::all(text).any(|card| input(&card).is_some())) else {
        return Ok(None);
    };
    let mut writer = DeckWriter { fetch, whole: String::new(), inclusions: 0 };
    writer.add(&text, 0)?;
    Ok(Some(writer.whole.into_bytes()))
}

/// For a fault in a deck that has been written out, whose lines are those of no one file.
pub(crate) fn located(error: Error) -> Error {
    if error.position().is_some() { error.within("the deck with its included files written out") } else { error }
}

struct DeckWriter<'a> {
    fetch: Fetch<'a>,
    whole: String,
    inclusions: usize,
}

impl DeckWriter<'_> {
    fn add(&mut self, text: &str, depth: usize) -> Result<()> {
        if self.whole.len() + text.len() > MAX_BYTES {
            return Err(Error::too_large("a deck with its included files can be at most 1 GB"));
        }
        let mut copied = 0;
        for card in Card::all(text) {
            let Some(name) = input(&card) else { continue };
            self.inclusions += 1;
            if self.inclusions > MAX_INCLUSIONS {
                return Err(Error::too_large(format!("a deck can include at most {MAX_INCLUSIONS} files")));
            }
            if depth == MAX_NESTING {
                return Err(Error::new(format!("{name} includes itself, or files nest more than {MAX_NESTING} deep")));
            }
            let start = card.line.as_ptr().addr() - text.as_ptr().addr();
            self.whole += &text[copied..start];
            copied = start + card.line.len();
            if card.keyword != "INCLUDE" {
                let is_input =
                    |pair: &&str| pair.split('=').next().is_some_and(|key| key.trim().eq_ignore_ascii_case("input"));
                self.whole += &card.line.split(',').filter(|pair| !is_input(pair)).collect::<Vec<_>>().join(",");
                self.whole.push('\n');
            }
            let bytes = (self.fetch)(&name).map_err(|cause| match cause.kind() {
                ErrorKind::MissingFile => {
                    let advice = "keep it beside this Abaqus file, or open the two together";
                    Error::of_kind(ErrorKind::MissingFile, format!("the included file `{name}` is missing: {advice}"))
                }
                _ => cause,
            })?;
            self.add(&text::decode(&bytes).map_err(|cause| cause.within(&name))?, depth + 1)?;
        }
        self.whole += &text[copied..];
        Ok(())
    }
}
