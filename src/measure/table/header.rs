//! What a column's header says: its words are a subject, and qualifiers such as a unit.
//!
//! A header with a word that is not known is not used, which keeps `In stats.` from being indium. If it may yet be over
//! a concentration, it is `Unclear`, and the user is asked.

use std::cell::RefCell;
use std::collections::HashMap;

use super::number::{Cell, parse};
use super::qualifiers::{Auxiliary, ERROR_WORDS, Qualifiers, X_RAY_LINES};
use super::words::{is_in, is_number, length_named, words};
use crate::base::element::Element;
use crate::base::oxide::Analyte;
use crate::measure::{DecimalMark, Scale, ValueBasis, feedstocks};
use crate::part::{Part, VOID};

const POSITION_WORDS: &str = "pos position stage coord coordinate coordinates axis location height abs absolute part";
const DISTANCE_WORDS: &str = "distance dist depth position pos abstand distanz reldist";
const ALONG_WORDS: &str = "along line the from start rel relative scan";
const MEAN_WORDS: &str = "mean avg average";
const LABEL_WORDS: &str = "label name point pt spectrum spot id no nr number num reading sample comment index analysis \
    test burn site measurement data set dataset spektrum";
/// Words that are also symbols, in another letter case.
const NO_SYMBOLS: &str = "in as am pa be re se sn pt";
/// Compounds that graded parts hold, and whose formulas do not split into words.
const COMPOUNDS: &str = "WC BN B4C";
/// What a column of all else that was found is called.
const REMAINDERS: &str = "other others unidentified unknown unassigned remainder rest residual residuals impurities";
/// In nanometres: optical spectrometers head a column with the line that it was measured on.
const WAVELENGTHS: std::ops::RangeInclusive<f64> = 115.0..=900.0;
const MOST_REMEMBERED: usize = 10_000;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Role {
    #[default]
    Unused,
    Label,
    Serial,
    /// Holds the unit of its row's values.
    Units,
    Axis(usize),
    Distance,
    Component(usize),
    Element(Analyte),
    /// An error that names no subject, and so is of the column before it.
    Error,
    Auxiliary(Auxiliary),
    /// It may hold a concentration, but its header is not understood.
    Unclear,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Header {
    pub role: Role,
    /// The element or oxide that it names, whatever its role.
    pub analyte: Option<Analyte>,
    /// Whether it names that in full, as in `Nickel`.
    pub is_spelt: bool,
    /// Whether it is all of a metal, expressed as one oxide, as in `FeOT`.
    pub is_whole_metal: bool,
    /// Whether its oxide is written for one atom of metal, as `AlO1.5` is: two moles of that are one of `Al2O3`.
    pub is_half_formula: bool,
    /// Whether it is the mean of several analyses, as in `Fe avg`.
    pub is_mean: bool,
    /// Whether the user said what the column holds.
    pub is_given: bool,
    pub qualifiers: Qualifiers,
    /// Whether nothing in the file or from the user gives its basis, so that a column of units may.
    pub is_basis_assumed: bool,
    /// The basis of the column before it, if it is an error that names no subject.
    pub follows: Option<ValueBasis>,
    /// Millimetres in its unit of length.
    pub length: Option<f64>,
    /// Whether it has a unit of length that is not known, such as pixels.
    pub is_unscaled: bool,
}

impl Header {
    pub fn is_value(&self) -> bool {
        matches!(self.role, Role::Component(_) | Role::Element(_)) && !self.qualifiers.is_error
    }

    pub fn is_position(&self) -> bool {
        matches!(self.role, Role::Axis(_) | Role::Distance)
    }

    /// What it is a value of, if that is an element or an oxide.
    pub fn measured(&self) -> Option<Analyte> {
        match self.role {
            Role::Element(analyte) if self.is_value() => Some(analyte),
            _ => None,
        }
    }

    /// Roughly what a cell under it gives, before the table's scale and decimal mark are settled. 0 if it is no number.
    pub fn per_cent(&self, text: &str) -> f64 {
        match parse(text, Some(DecimalMark::Point)) {
            Some(Cell::Number(it)) if it.scale.or(self.qualifiers.scale) == Some(Scale::Ppm) => it.value / 1e4,
            Some(Cell::Number(it)) => it.value,
            _ => 0.0,
        }
    }

    pub fn of(analyte: Analyte) -> Self {
        Self { role: Role::Element(analyte), analyte: Some(analyte), ..Self::default() }
    }
}

/// The names of a model's materials and elements.
pub(super) struct Vocabulary {
    /// Each component's name, without its spaces and punctuation.
    components: Vec<String>,
    pub elements: Vec<Element>,
    /// Finding a table reads the same cells many times.
    known: RefCell<HashMap<String, Header>>,
}

impl Vocabulary {
    pub fn of(part: &Part) -> Self {
        let symbols = part.materials.iter().flat_map(|material| material.elements.keys());
        Self {
            components: (0..=part.void()).map(|component| words(part.component_name(component)).concat()).collect(),
            elements: symbols.filter_map(|symbol| Element::named(symbol)).collect(),
            known: RefCell::default(),
        }
    }

    pub fn of_no_model() -> Self {
        Self { components: vec![VOID.to_owned()], elements: Vec::new(), known: RefCell::default() }
    }

    pub fn read(&self, text: &str) -> Header {
        let text = &text[..text.floor_char_boundary(200)];
        let mut known = self.known.borrow_mut();
        if let Some(&header) = known.get(text) {
            return header;
        }
        let header = self.parse(text);
        if known.len() < MOST_REMEMBERED {
            known.insert(text.to_owned(), header);
        }
        header
    }

    /// A name in a column of them, where a Y is not likely to be a coordinate.
    pub fn read_name(&self, text: &str) -> Header {
        if text == "Y" { Header::of(Element::YTTRIUM.into()) } else { self.read(text) }
    }

    /// Whether it names an element or a material, and nothing more than what kind of number is given of it.
    pub fn names_subject(&self, text: &str) -> bool {
        let header = self.read(text);
        matches!(header.role, Role::Component(_) | Role::Element(_))
            || (matches!(header.role, Role::Auxiliary(_)) && header.analyte.is_some())
    }

    fn parse(&self, text: &str) -> Header {
        let words = words(text);
        if words.is_empty() || words.len() > 12 {
            let role = if text == "#" { Role::Label } else { Role::Unused };
            return Header { role, ..Header::default() };
        }
        if let Some(kind) = Auxiliary::hyphenated(text) {
            return Header {
                role: Role::Auxiliary(kind),
                analyte: mentioned(&words).first().copied(),
                ..Header::default()
            };
        }
        let element = self.element(text, &words);
        let component = self.component(&words).map(|it| Header {
            role: it.role,
            qualifiers: it.qualifiers,
            ..element.unwrap_or(it)
        });
        let is_amount = |header: &Header| header.qualifiers.basis.is_some() || header.qualifiers.scale.is_some();
        let amount = component.or(element).filter(is_amount);
        amount.or_else(|| position(&words)).or(component).or(element).unwrap_or_else(|| self.other(text, &words))
    }

    fn component(&self, words: &[String]) -> Option<Header> {
        let joined = words.concat();
        let mut bounds = vec![0];
        words.iter().for_each(|word| bounds.push(bounds[bounds.len() - 1] + word.len()));
        let spans = || (0..words.len()).flat_map(|start| (start + 1..=words.len()).rev().map(move |end| (start, end)));
        let matching = |is_same: fn(&str, &str) -> bool| {
            spans().find_map(|(start, end)| {
                let name = &joined[bounds[start]..bounds[end]];
                let is_void = || is_in("voids porosity pores", name).then_some(self.components.len() - 1);
                let component = self.components.iter().position(|known| is_same(known, name)).or_else(is_void)?;
                let qualifiers = Qualifiers::of(words[..start].iter().chain(&words[end..]))?;
                Some(Header { role: Role::Component(component), qualifiers, ..Header::default() })
            })
        };
        let is_same_but_for_case =
            |a: &str, b: &str| a.eq_ignore_ascii_case(b) || (!a.is_ascii() && a.to_lowercase() == b.to_lowercase());
        matching(|a, b| a == b).or_else(|| matching(is_same_but_for_case))
    }

    fn element(&self, text: &str, words: &[String]) -> Option<Header> {
        let candidate = |index: usize| {
            let (header, length) = subject_at(words, index)?;
            let element = header.analyte?.element;
            let word = &words[index];
            // The k of kV is no X-ray line.
            if words[..index].iter().any(|word| is_in(X_RAY_LINES, word)) {
                return None;
            }
            let mut after = &words[index + length..];
            let is_wavelength = |next: &String| next.parse().is_ok_and(|number| WAVELENGTHS.contains(&number));
            if word == element.symbol() && after.first().is_some_and(is_wavelength) && scattered(after).scale.is_some()
            {
                after = &after[after.iter().take_while(|word| is_number(word) || *word == "nm").count()..];
            }
            // Gauges of coatings number the layer, as in `Fe 1 [%]`.
            if matches!(after, [layer, unit] if layer.len() == 1 && is_number(layer) && unit == "%") {
                after = &after[1..];
            }
            let is_total = |word: &String| header.analyte.is_some_and(Analyte::is_oxide) && is_in("t tot total", word);
            let is_whole_metal = header.is_whole_metal || after.iter().any(is_total);
            let is_mean = |word: &String| is_in(MEAN_WORDS, word);
            let is_qualifier = |word: &&String| !is_total(word) && !is_mean(word);
            // As in X(Fe), a mole fraction.
            let is_mole_fraction = index == 1 && words.len() == 2 && words[0].eq_ignore_ascii_case("x");
            let qualifiers = match is_mole_fraction {
                true => Qualifiers { basis: Some(ValueBasis::Atomic), ..Qualifiers::default() },
                false => Qualifiers::of(words[..index].iter().chain(after).filter(is_qualifier))?,
            };
            let is_doubtful = length == 1 && word != element.symbol() && (word.len() == 1 || is_in(NO_SYMBOLS, word));
            let is_meant = !is_doubtful || self.elements.contains(&element) || qualifiers.scale.is_some();
            // `Ti48` is an isotope only beside the unit of a trace analysis.
            let is_isotope = header.analyte.is_some_and(|it| !it.is_oxide()) && isotope(word).is_some();
            (is_meant && (!is_isotope || qualifiers.scale == Some(Scale::Ppm))).then_some(Header {
                qualifiers,
                is_whole_metal,
                is_mean: words.iter().any(is_mean),
                ..header
            })
        };
        // In W%(K) the W is for weight.
        let mut candidates = (0..words.len()).filter_map(candidate);
        if text.starts_with(['W', 'w']) && words.get(1).is_some_and(|word| word == "%") {
            candidates.next_back()
        } else {
            candidates.next()
        }
    }

    fn other(&self, text: &str, words: &[String]) -> Header {
        let joined = words.concat();
        let whole = Qualifiers::of(words);
        let qualifiers = whole.unwrap_or_else(|| scattered(words));
        let mut named = mentioned(words);
        named.extend(words.first().filter(|_| named.is_empty()).and_then(|word| channel(word)));
        let is_share = qualifiers.scale.is_some_and(|scale| scale == Scale::Ppm || qualifiers.basis.is_some());
        // As in `D.L.` and `S.D.`
        let mut initials =
            words.windows(2).filter(|pair| pair.iter().all(|word| word.len() == 1)).map(<[String]>::concat);
        let is_derived = initials.any(|it| is_in("dl sd", &it))
            || words.iter().any(|word| is_in(ERROR_WORDS, word))
            || (!is_share && text.contains(['/', '#', '+']));
        // `Total Fe` is not the total of all.
        let is_of_element = !named.is_empty() && words.iter().any(|word| is_in("total", word));
        let auxiliary = Auxiliary::among(words)
            .filter(|&kind| !is_of_element || kind == Auxiliary::Intensity)
            .or(is_derived.then_some(Auxiliary::Other));
        let is_serial =
            is_in("serial serialno serialnumber serialnr partserial partserialno partserialnumber", &joined);
        let is_label = |word: &String| is_in(LABEL_WORDS, word);
        let is_remainder = qualifiers.scale.is_some() && words.iter().any(|word| is_in(REMAINDERS, word));
        let may_be_amount = is_share || qualifiers.is_concentration || is_remainder || !named.is_empty();
        let role = match auxiliary {
            _ if is_serial || joined == "SN" => Role::Serial,
            _ if is_in("unit units", &joined) => Role::Units,
            _ if words.iter().all(is_label) => Role::Label,
            _ if whole.is_some_and(|it| it.is_error) => Role::Error,
            Some(kind) => Role::Auxiliary(kind),
            None if may_be_amount || self.is_like_a_material(words) => Role::Unclear,
            None => Role::Unused,
        };
        // Two elements are a compound or a ratio, and so no reading of either.
        let analyte = named.first().copied().filter(|_| named.len() == 1);
        Header { role, analyte, qualifiers, ..Header::default() }
    }

    /// A misspelt material of the model, one with a word that is not known, or one that the model lacks.
    fn is_like_a_material(&self, words: &[String]) -> bool {
        let name: String = words.iter().filter(|&word| Qualifiers::of([word]).is_none()).map(String::as_str).collect();
        let name = name.to_lowercase();
        let is_near = |known: &str| {
            let known: String = known.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
            let is_misspelt = || known.len().abs_diff(name.len()) <= 1 && strsim::osa_distance(&known, &name) <= 1;
            known.len() > 3 && (name.contains(&known) || (known.len() > 4 && is_misspelt()))
        };
        let mut known = self.components.iter().map(String::as_str).chain(feedstocks::LIBRARY.iter().map(|it| it.name));
        name.len() > 1 && (is_in(COMPOUNDS, &name) || known.any(is_near))
    }
}

/// The basis and the scale among words that are not all understood.
pub(super) fn scattered(words: &[String]) -> Qualifiers {
    let each = || words.iter().filter(|word| word.len() > 1 || *word == "%").filter_map(|word| Qualifiers::of([word]));
    let scale = words.iter().rev().filter(|&word| word != "per").find_map(|word| Qualifiers::of([word])?.scale);
    Qualifiers {
        basis: each().find_map(|it| it.basis).filter(|_| scale.is_some()),
        scale,
        is_concentration: each().any(|it| it.is_concentration),
        ..Qualifiers::default()
    }
}

/// The element or oxide that starts at this word, and the number of words that it takes.
fn subject_at(words: &[String], index: usize) -> Option<(Header, usize)> {
    let word = &words[index];
    let oxide = |formula: &str| {
        let whole = || Analyte::oxide(formula.strip_suffix("tot").or(formula.strip_suffix(['T', 't']))?);
        let plain = Analyte::oxide(formula).map(Header::of);
        plain.or_else(|| whole().map(|it| Header { is_whole_metal: true, ..Header::of(it) }))
    };
    // `AlO1.5` comes as three words, and `YO1.5` as two.
    let halved = |length: usize| {
        let formula = words.get(index..index + length).filter(|own| own[length - 1] == "5")?[..length - 1].concat();
        let (symbol, oxygens) = formula.rsplit_once('O')?;
        let whole = Analyte::written(&format!("{symbol}2O{}", 2 * u32::from(oxygens.parse::<u8>().ok()?) + 1))?;
        Some((Header { is_half_formula: true, ..Header::of(whole) }, length))
    };
    if let Some(found) = halved(2).or_else(|| halved(3)) {
        return Some(found);
    }
    // `ZrO2` comes as two words.
    let next = words.get(index + 1).filter(|next| word.len() <= 2 && next.starts_with('O'));
    if let Some(header) = next.and_then(|next| oxide(&format!("{word}{next}"))) {
        return Some((header, 2));
    }
    // A line that is joined to a symbol of one letter, as in `VK`, is not split off by its capital.
    let with_line = || {
        let (symbol, line) = word.split_at_checked(1)?;
        let is_line = line.starts_with(['K', 'L', 'M']) && is_in(X_RAY_LINES, line);
        Element::named(symbol).filter(|element| is_line && element.symbol() == symbol)
    };
    let symbol = Element::named(word).filter(|it| it.symbol() != "At").or_else(with_line);
    let spelt = || Element::spelt(word).map(|it| Header { is_spelt: true, ..Header::of(it.into()) });
    let plain = |element: Element| Header::of(element.into());
    Some((symbol.map(plain).or_else(|| oxide(word)).or_else(spelt).or_else(|| isotope(word).map(plain))?, 1))
}

/// As in `Fe57` and `57Fe`.
fn isotope(word: &str) -> Option<Element> {
    let symbol = word.trim_matches(|c: char| c.is_ascii_digit());
    let element = Element::named(symbol).filter(|element| element.symbol() == symbol)?;
    let mass: f64 = word.trim_matches(char::is_alphabetic).parse().ok()?;
    ((mass - element.atomic_weight()).abs() < 7.0).then_some(element)
}

/// As in `Cu2` and `Cu3247`: a spectrometer's channel, by its number or its wavelength.
fn channel(word: &str) -> Option<Analyte> {
    let symbol = word.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_symbol = symbol.len() == 2 && symbol != word && !is_in(NO_SYMBOLS, symbol) && symbol != "No";
    Analyte::written(symbol).filter(|_| is_symbol)
}

/// The elements and oxides that are plainly among some words, so not the `In` of `In stats.` or the `S` of `S/N`.
fn mentioned(words: &[String]) -> Vec<Analyte> {
    let mut found = Vec::new();
    let mut index = 0;
    while let Some(word) = words.get(index) {
        let (header, length) = subject_at(words, index).unwrap_or((Header::default(), 1));
        let is_plain = |analyte: &Analyte| match word.len() {
            _ if analyte.is_oxide() || header.is_spelt => true,
            1 => {
                word == analyte.element.symbol()
                    && (!found.is_empty() || (index == 0 && scattered(words).scale.is_some()))
            }
            _ => {
                word.starts_with(analyte.element.symbol())
                    && analyte.element.symbol().len() == 2
                    && !is_in(NO_SYMBOLS, word)
            }
        };
        let analyte = header.analyte.filter(is_plain).filter(|_| found.is_empty() || !is_in(X_RAY_LINES, word));
        found.extend(analyte);
        index += length;
    }
    found
}

fn position(words: &[String]) -> Option<Header> {
    let axis = |word: &String| {
        let word = word.to_lowercase();
        ["x", "y", "z"]
            .iter()
            .position(|&name| word.strip_suffix("pos").or(word.strip_prefix("pos")).unwrap_or(&word) == name)
    };
    let role = match words.iter().filter_map(axis).collect::<Vec<_>>()[..] {
        [axis] => Role::Axis(axis),
        [] if words.iter().any(|word| is_in(DISTANCE_WORDS, word)) => Role::Distance,
        _ => return None,
    };
    let is_plain = |word: &String| {
        axis(word).is_some() || [POSITION_WORDS, DISTANCE_WORDS, ALONG_WORDS].iter().any(|list| is_in(list, word))
    };
    let mut header = Header { role, ..Header::default() };
    // As in `Distance from substrate (mm)`, where any word may name the start.
    let start = words.iter().position(|word| is_in("from along above", word)).filter(|_| role == Role::Distance);
    for (place, word) in words.iter().enumerate().filter(|(_, word)| !is_plain(word)) {
        // The last wins, as in `x in mm`.
        match length_named(word) {
            Some(length) => header.length = Some(length),
            None if is_in("px pixel pixels steps ft", word) => header.is_unscaled = true,
            None if start.is_some_and(|start| place >= start) && length_named(&words[words.len() - 1]).is_some() => {}
            None => return None,
        }
    }
    Some(header)
}
