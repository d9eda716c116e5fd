//! What a column's header says: its words are a subject, and qualifiers such as a unit.
//!
//! A header with a word that is not known is not used, which keeps `In stats.` from being indium
//! and `Fe counts` from being a concentration.

use crate::measure::element::Element;
use crate::measure::{Scale, ValueBasis};
use crate::part::Part;

/// Millimetres in each unit of length.
const LENGTHS: [(&str, f64); 7] = [
    ("nm nanometre nanometres nanometer nanometers", 1e-6),
    ("um micron microns micrometre micrometres micrometer micrometers", 1e-3),
    ("mm millimetre millimetres millimeter millimeters", 1.0),
    ("cm", 10.0),
    ("m metre metres meter meters", 1000.0),
    ("mil mils thou", 0.0254),
    ("in inch inches", 25.4),
];
const POSITION_WORDS: &str = "pos position stage coord coordinate coordinates axis location height abs absolute part";
const DISTANCE_WORDS: &str = "distance dist depth position pos abstand distanz";
const ALONG_WORDS: &str = "along line the from start rel relative scan";
const PLAIN_WORDS: &str = "conc concentration content value result measured meas reading norm normalised normalized \
    by of in elemental element series line layer";
const X_RAY_LINES: &str = "k l m ka kb la lb ma ka1 ka2 kb1 la1 lb1 ma1 kalpha lalpha";
const ERROR_WORDS: &str = "err error errors sigma sig sd std stdev dev unc uncertainty fehler";
const LABEL_WORDS: &str = "label name point pt spectrum spot id no nr number num reading sample comment index analysis";
/// Words that are also symbols, in another letter case.
const NO_SYMBOLS: &str = "in as am pa be re se sn pt";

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
    Element(Element),
    /// An error that names no subject, and so is of the column before it.
    Error,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Header {
    pub role: Role,
    /// The element that it also names, if it names a material.
    pub element: Option<Element>,
    pub qualifiers: Qualifiers,
    /// Millimetres in its unit of length.
    pub length: Option<f64>,
    /// Whether it has a unit of length that is not known, such as pixels.
    pub is_unscaled: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Qualifiers {
    pub basis: Option<ValueBasis>,
    pub scale: Option<Scale>,
    pub is_concentration: bool,
    pub is_error: bool,
    pub sigmas: Option<f64>,
    pub is_relative: Option<bool>,
}

impl Header {
    pub fn is_value(&self) -> bool {
        matches!(self.role, Role::Component(_) | Role::Element(_)) && !self.qualifiers.is_error
    }

    pub fn is_position(&self) -> bool {
        matches!(self.role, Role::Axis(_) | Role::Distance)
    }
}

pub(super) fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

pub(super) fn length_named(word: &str) -> Option<f64> {
    let [word] = &words(word)[..] else { return None };
    LENGTHS.iter().find(|(names, _)| is_in(names, word)).map(|&(_, millimetres)| millimetres)
}

pub(super) fn length_name(millimetres: f64) -> &'static str {
    let names = LENGTHS.iter().find(|(_, own)| *own == millimetres).and_then(|(names, _)| names.split(' ').next());
    names.map_or("", |name| if name == "um" { "µm" } else { name })
}

/// Runs of letters and digits, split where a capital follows a small letter; `%` is a word too.
pub(super) fn words(text: &str) -> Vec<String> {
    let spelt = [
        ("+/-", " err "),
        ("+-", " err "),
        ("±", " err "),
        ("σ", " sigma "),
        ("α", "a"),
        ("β", "b"),
        ("mg/kg", " ppm "),
        ("µg/g", " ppm "),
        ("ug/g", " ppm "),
        ("‰", " permille "),
        ("%", " % "),
    ];
    let text: String = text.chars().take(200).collect();
    let text = spelt.iter().fold(text, |text, (sign, word)| text.replace(sign, word));
    let characters: Vec<char> = text.chars().collect();
    let (mut words, mut word, mut index) = (Vec::new(), String::new(), 0);
    while let Some(&c) = characters.get(index) {
        // A micro sign comes through a wrong code page as almost anything.
        let odd = characters[index..].iter().take(8).take_while(|&&c| !c.is_ascii() || c == '?').count();
        let is_micro = odd > 0 && word.is_empty() && !characters[index + odd - 1].is_whitespace();
        let after = |step: usize| characters.get(index + odd + step);
        if is_micro && matches!(after(0), Some('m' | 'M')) && !after(1).is_some_and(|c| c.is_alphabetic()) {
            (word, index) = ("um".to_owned(), index + odd + 1);
            continue;
        }
        let is_part = c.is_alphanumeric() || c == '%';
        if !word.is_empty() && (!is_part || (c.is_uppercase() && word.ends_with(char::is_lowercase))) {
            words.push(std::mem::take(&mut word));
        }
        word.extend(is_part.then_some(c));
        index += 1;
    }
    words.extend((!word.is_empty()).then_some(word));
    words
}

impl Qualifiers {
    /// `None` if any word is no qualifier.
    pub fn of<'a>(words: impl IntoIterator<Item = &'a String>) -> Option<Self> {
        let (mut all, mut has_number, mut has_layer) = (Self::default(), false, false);
        for word in words.into_iter().map(|word| word.to_lowercase()) {
            // As in `Error1s`, `2sigma` and `2 s`.
            let (before, from_digit) = word.split_at(word.find(|c: char| c.is_ascii_digit()).unwrap_or(word.len()));
            let after = from_digit.trim_start_matches(|c: char| c.is_ascii_digit());
            let is_error_word =
                |word: &str| is_in(ERROR_WORDS, word) || (word == "s" && (has_number || !from_digit.is_empty()));
            match word.as_str() {
                "wt" | "w" | "weight" | "mass" | "gew" | "masse" | "wtpct" => all.basis = Some(ValueBasis::Weight),
                "at" | "a" | "atom" | "atomic" | "mol" | "mole" | "molar" | "atpct" => {
                    all.basis = Some(ValueBasis::Atomic)
                }
                "vol" | "volume" | "vf" => all.basis = Some(ValueBasis::Volume),
                "%" | "pct" | "percent" | "percentage" | "per" | "cent" | "pc" => all.scale = Some(Scale::Percent),
                "ppm" => all.scale = Some(Scale::Ppm),
                "fraction" | "frac" => all.scale = all.scale.or(Some(Scale::Fraction)),
                "rel" | "relative" | "rsd" => {
                    (all.is_error, all.is_relative) = (all.is_error || word == "rsd", Some(true))
                }
                "abs" | "absolute" => all.is_relative = Some(false),
                _ if is_in(X_RAY_LINES, &word) => {}
                _ if is_in(PLAIN_WORDS, &word) => {
                    all.is_concentration |= word.starts_with("conc");
                    has_layer |= word == "layer";
                }
                _ if [before, after].into_iter().all(|part| part.is_empty() || is_error_word(part)) => {
                    all.is_error |= !before.is_empty() || !after.is_empty();
                    let digits = from_digit[..from_digit.len() - after.len()].parse::<f64>().ok();
                    has_number |= digits.is_some();
                    if std::mem::take(&mut has_layer) && before.is_empty() && after.is_empty() {
                        has_number = false;
                    } else {
                        all.sigmas = digits.or(all.sigmas);
                    }
                }
                _ => return None,
            }
        }
        let is_sound = all.sigmas.is_none_or(|sigmas| all.is_error && (1.0..=3.0).contains(&sigmas));
        (is_sound && (all.is_error || all.is_relative.is_none())).then_some(all)
    }
}

/// The names of a model's materials and elements.
pub(super) struct Vocabulary {
    /// Each component's name, without its spaces and punctuation.
    components: Vec<String>,
    pub elements: Vec<Element>,
}

impl Vocabulary {
    pub fn of(part: &Part) -> Self {
        let symbols = part.materials.iter().flat_map(|material| material.elements.keys());
        Self {
            components: (0..=part.void()).map(|component| words(part.component_name(component)).concat()).collect(),
            elements: symbols.filter_map(|symbol| Element::named(symbol)).collect(),
        }
    }

    pub fn read(&self, text: &str) -> Header {
        let words = words(text);
        if words.is_empty() || words.len() > 12 {
            let role = if text == "#" { Role::Label } else { Role::Unused };
            return Header { role, ..Header::default() };
        }
        let element = self.element(text, &words);
        let component =
            self.component(&words).map(|header| Header { element: element.and_then(|it| it.element), ..header });
        let is_amount = |header: &Header| header.qualifiers.basis.is_some() || header.qualifiers.scale.is_some();
        let amount = component.or(element).filter(is_amount);
        amount.or_else(|| position(&words)).or(component).or(element).unwrap_or_else(|| other(&words))
    }

    fn component(&self, words: &[String]) -> Option<Header> {
        let spans = || (0..words.len()).flat_map(|start| (start + 1..=words.len()).rev().map(move |end| (start, end)));
        let matching = |is_same: fn(&str, &str) -> bool| {
            spans().find_map(|(start, end)| {
                let name = words[start..end].concat();
                let is_void = || is_in("voids porosity pores", &name).then_some(self.components.len() - 1);
                let component = self.components.iter().position(|known| is_same(known, &name)).or_else(is_void)?;
                let qualifiers = Qualifiers::of(words[..start].iter().chain(&words[end..]))?;
                Some(Header { role: Role::Component(component), qualifiers, ..Header::default() })
            })
        };
        matching(|a, b| a == b).or_else(|| matching(|a, b| a.to_lowercase() == b.to_lowercase()))
    }

    fn element(&self, text: &str, words: &[String]) -> Option<Header> {
        let candidate = |index: usize| {
            let word = &words[index];
            let element = Element::named(word).filter(|element| element.symbol() != "At")?;
            let is_doubtful = word != element.symbol() && (word.len() == 1 || is_in(NO_SYMBOLS, word));
            // The k of kV is no X-ray line.
            if words[..index].iter().any(|word| is_in(X_RAY_LINES, word)) {
                return None;
            }
            // As in X(Fe), a mole fraction.
            let is_mole_fraction = index == 1 && words.len() == 2 && words[0].eq_ignore_ascii_case("x");
            let qualifiers = match is_mole_fraction {
                true => Qualifiers { basis: Some(ValueBasis::Atomic), ..Qualifiers::default() },
                false => Qualifiers::of(words[..index].iter().chain(&words[index + 1..]))?,
            };
            let is_meant = !is_doubtful || self.elements.contains(&element) || qualifiers.scale.is_some();
            is_meant.then_some(Header {
                role: Role::Element(element),
                element: Some(element),
                qualifiers,
                ..Header::default()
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
    for word in words.iter().filter(|word| !is_plain(word)) {
        // The last wins, as in `x in mm`.
        match length_named(word) {
            Some(length) => header.length = Some(length),
            None if is_in("px pixel pixels steps ft", word) => header.is_unscaled = true,
            None => return None,
        }
    }
    Some(header)
}

fn other(words: &[String]) -> Header {
    let joined = words.concat();
    let qualifiers = Qualifiers::of(words).unwrap_or_default();
    let role = match () {
        () if is_in("serial serialno serialnumber serialnr partserial", &joined) || joined == "SN" => Role::Serial,
        () if is_in("unit units", &joined) => Role::Units,
        () if words.iter().all(|word| is_in(LABEL_WORDS, word)) => Role::Label,
        () if qualifiers.is_error => Role::Error,
        () => Role::Unused,
    };
    Header { role, qualifiers, ..Header::default() }
}
