//! A user's text, with a gap for each number of a layer: `M610 P1 R{feed.IN625 * 12:2}`.
//!
//! Powder feeders share no G-code, so the user writes the lines and Transect only fills them in.

use crate::base::choices::unknown;
use crate::base::error::{Error, Result};
use crate::base::numbers::listed;
use crate::fabricate::export::ExportInput;
use crate::fabricate::export::text::{Precision, comment, put};
use crate::part::Part;

const MAX_BYTES: usize = 65_536;
const MAX_DECIMALS: usize = 12;
const MAX_FACTOR: f64 = 1e12;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    /// Written once, with the first layer's numbers.
    Start,
    Layer,
    /// Written once, with the last layer's numbers.
    End,
}

const SECTIONS: [(&str, Section); 3] =
    [("[start]", Section::Start), ("[layer]", Section::Layer), ("[end]", Section::End)];

/// What a template may ask of a layer.
pub(super) struct LayerValues<'a> {
    pub layer: usize,
    pub count: usize,
    pub heights: [f64; 2],
    pub volume: f64,
    pub status: &'static str,
    /// By weight, in the order of the materials. Empty for an empty layer.
    pub feed: &'a [f64],
}

type NumberOf = fn(&LayerValues) -> f64;
type TextOf = fn(&ExportInput, &LayerValues) -> String;

const NUMBERS: [(&str, NumberOf); 7] = [
    ("layer", |it| it.layer as f64),
    ("number", |it| it.layer as f64 + 1.0),
    ("layers", |it| it.count as f64),
    ("bottom", |it| it.heights[0]),
    ("top", |it| it.heights[1]),
    ("thickness", |it| it.heights[1] - it.heights[0]),
    ("volume", |it| it.volume),
];
/// The model's own words are made safe for a comment, so that none can become a command.
const TEXTS: [(&str, TextOf); 7] = [
    ("status", |_, layer| layer.status.to_owned()),
    ("units", |input, _| input.part.unit.name().to_owned()),
    ("part", |input, _| comment(input.title())),
    ("part_number", |input, _| comment(input.part.part_number.as_deref().unwrap_or_default())),
    ("revision", |input, _| comment(input.part.revision.as_deref().unwrap_or_default())),
    ("fingerprint", |input, _| input.fingerprint.clone()),
    ("stamp", |input, _| input.stamp()),
];

enum Quantity {
    Feed(usize),
    Other(NumberOf),
}

enum Piece {
    Literal(String),
    Text(TextOf),
    Number { quantity: Quantity, factor: f64, decimals: Option<usize> },
}

pub(crate) struct Template(Vec<(Section, Piece)>);

impl Template {
    /// Lines before any heading are the layer's.
    pub fn read(text: &str, part: &Part) -> Result<Self> {
        if text.len() > MAX_BYTES {
            return Err(Error::too_large(format!("a template can have at most {MAX_BYTES} bytes")));
        }
        let text = text.trim_start_matches('\u{feff}');
        let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        let mut pieces = Vec::new();
        let mut section = Section::Layer;
        let mut offset = 0;
        for line in text.split_inclusive('\n') {
            match SECTIONS.iter().find(|(heading, _)| heading.eq_ignore_ascii_case(line.trim())) {
                Some(&(_, next)) => section = next,
                None => {
                    let blamed =
                        |(at, cause): (usize, String)| Error::new(cause).at(text, offset + at).in_file("the template");
                    let found = read_line(line.trim_end_matches(['\r', '\n']), part).map_err(blamed)?;
                    pieces
                        .extend(found.into_iter().chain([Piece::Literal(line_end.to_owned())]).map(|it| (section, it)));
                }
            }
            offset += line.len();
        }
        if !pieces.iter().any(|(section, piece)| *section == Section::Layer && !matches!(piece, Piece::Literal(_))) {
            let example = part.materials.first().map_or("NAME", |material| &material.name);
            return Err(Error::new(format!(
                "the template has nothing to fill in for a layer, such as {{feed.{example}}}"
            )));
        }
        Ok(Self(pieces))
    }

    /// If the part has materials that the template never asks for. One may be left out, as the rest of the blend.
    pub(super) fn unfed_warning(&self, part: &Part) -> Option<String> {
        let is_fed = |material: usize| {
            self.0
                .iter()
                .any(|(_, it)| matches!(it, Piece::Number { quantity: Quantity::Feed(fed), .. } if *fed == material))
        };
        let is_used = |material: usize| part.regions.iter().any(|region| region.components.contains(&material));
        let unfed: Vec<&str> =
            (0..part.void()).filter(|&it| is_used(it) && !is_fed(it)).map(|it| part.component_name(it)).collect();
        (unfed.len() > 1).then(|| format!("the template does not set the feed of {}", listed(&unfed)))
    }

    pub(super) fn fill(&self, wanted: Section, input: &ExportInput, layer: &LayerValues, out: &mut Vec<u8>) {
        for (_, piece) in self.0.iter().filter(|(section, _)| *section == wanted) {
            match piece {
                Piece::Literal(text) => out.extend(text.as_bytes()),
                Piece::Text(text) => out.extend(text(input, layer).as_bytes()),
                Piece::Number { quantity, factor, decimals } => {
                    let value = match quantity {
                        Quantity::Feed(material) => layer.feed.get(*material).copied().unwrap_or(0.0),
                        Quantity::Other(number) => number(layer),
                    };
                    match decimals {
                        Some(decimals) => put!(out, "{:.decimals$}", value * factor + 0.0),
                        // Six decimals, which is a micrometre even in a model in metres.
                        None => put!(out, "{}", Precision::for_length(0.001).of(value * factor)),
                    }
                }
            }
        }
    }
}

/// An error has its offset in the line.
fn read_line(line: &str, part: &Part) -> std::result::Result<Vec<Piece>, (usize, String)> {
    let mut pieces = Vec::new();
    let mut rest = line;
    while let Some(start) = rest.find(['{', '}']) {
        let (before, marked) = rest.split_at(start);
        let at = line.len() - marked.len();
        pieces.push(Piece::Literal(before.to_owned()));
        if marked.starts_with("{{") || marked.starts_with("}}") {
            pieces.push(Piece::Literal(marked[..1].to_owned()));
            rest = &marked[2..];
            continue;
        }
        let unmatched = || (at, "this brace has no partner: write {{ or }} for a brace itself".to_owned());
        let (gap, after) = marked.strip_prefix('{').and_then(|it| it.split_once('}')).ok_or_else(unmatched)?;
        pieces.push(read_gap(gap.trim(), part).map_err(|cause| (at + 1, cause))?);
        rest = after;
    }
    pieces.push(Piece::Literal(rest.to_owned()));
    Ok(pieces)
}

/// `NAME`, then perhaps `* FACTOR`, then perhaps `:DECIMALS`.
fn read_gap(gap: &str, part: &Part) -> std::result::Result<Piece, String> {
    let feeds: Vec<String> = part.materials.iter().map(|material| format!("feed.{}", material.name)).collect();
    // A material's name may itself hold either sign.
    let split = |text: &'_ str, sign: char| match text.rsplit_once(sign) {
        Some((before, after)) if !feeds.iter().any(|feed| feed == text) => {
            (before.trim().to_owned(), Some(after.trim().to_owned()))
        }
        _ => (text.to_owned(), None),
    };
    let (product, decimals) = split(gap, ':');
    let (name, factor) = split(&product, '*');
    if let Some(&(_, text)) = TEXTS.iter().find(|(known, _)| *known == name) {
        let is_bare = factor.is_none() && decimals.is_none();
        return if is_bare {
            Ok(Piece::Text(text))
        } else {
            Err(format!("`{name}` is text, and takes no factor or decimals"))
        };
    }
    let number = NUMBERS.iter().find(|(known, _)| *known == name).map(|&(_, number)| Quantity::Other(number));
    let quantity = number.or(feeds.iter().position(|feed| *feed == name).map(Quantity::Feed)).ok_or_else(|| {
        let names = NUMBERS.iter().map(|it| it.0).chain(TEXTS.iter().map(|it| it.0));
        unknown("name", &name, feeds.iter().map(String::as_str).chain(names))
    })?;
    let factor = factor.map(|text| {
        let factor = text.parse().ok().filter(|factor: &f64| factor.abs() <= MAX_FACTOR);
        factor.ok_or_else(|| format!("`{text}` is not a factor: write a number up to {MAX_FACTOR:e}, as in `* 12.5`"))
    });
    let decimals = decimals.map(|text| {
        let decimals = text.parse().ok().filter(|&decimals| decimals <= MAX_DECIMALS);
        decimals.ok_or_else(|| format!("`{text}` is not a number of decimals from 0 to {MAX_DECIMALS}"))
    });
    Ok(Piece::Number { quantity, factor: factor.transpose()?.unwrap_or(1.0), decimals: decimals.transpose()? })
}
