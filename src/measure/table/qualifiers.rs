//! The words of a header that say what kind of number it is over: a unit, a basis, an error, or no concentration at all.

use super::words::{is_in, words};
use crate::measure::{Scale, ValueBasis};

const PLAIN_WORDS: &str = "conc concentration concentrations content value values result results measured meas reading \
    by of in elemental element elements el series line layer corrected corr calculated calc quant unn unnormalised \
    unnormalized raw";
pub(super) const X_RAY_LINES: &str = "k l m ka kb la lb ma mb ka1 ka2 kb1 la1 lb1 ma1 kalpha lalpha";
pub(super) const ERROR_WORDS: &str = "err error errors sigma sig sd std stdev stddev dev unc uncertainty fehler";
const INTENSITY_WORDS: &str = "counts count cnts cts cps kcps net gross intensity intensities intens int inten roi \
    kratio kraw kvalue";
/// What instruments write beside a concentration: how it was measured and corrected, its limits, and what follows from it.
const AUXILIARY_WORDS: &str = "ratio ratios zaf peak pk bg bkg bgd background lod loq lld mdl dl cdl cdl99 det detection \
    lim limit limits apfu cation cations ions formula energy kev kv time factor correction corrn standard crystal \
    xtal spectrometer sp current apparent app pass level min max spec nominal target planned intended programmed setpoint feed certified reference offset \
    position pos lvalue total sum bal balance le";

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Qualifiers {
    pub basis: Option<ValueBasis>,
    pub scale: Option<Scale>,
    pub is_concentration: bool,
    pub is_normalised: bool,
    /// As in `Ox%(Al)`, which names only the metal.
    pub is_of_oxide: bool,
    /// Whether it names an X-ray line.
    pub has_line: bool,
    pub is_error: bool,
    pub sigmas: Option<f64>,
    pub is_relative: Option<bool>,
}

/// A number that goes with an element, and is not its concentration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Auxiliary {
    Intensity,
    Other,
}

impl Auxiliary {
    pub fn named(word: &str) -> Option<Self> {
        let intensity = is_in(INTENSITY_WORDS, word).then_some(Self::Intensity);
        intensity.or_else(|| is_in(AUXILIARY_WORDS, word).then_some(Self::Other))
    }

    pub fn among(words: &[String]) -> Option<Self> {
        words.iter().filter_map(|word| Self::named(word)).min_by_key(|&kind| kind != Self::Intensity)
    }

    /// `K-value`, `K-raw` and `L-value`, whose words are harmless one at a time. The last is a spectrometer's position.
    pub fn hyphenated(text: &str) -> Option<Self> {
        let (before, after) = text.rsplit_once(['-', '_'])?;
        let line = before.rsplit(|c: char| !c.is_alphabetic()).next().filter(|line| is_in("k l", line))?;
        Self::named(&format!("{line}{}", after.split(|c: char| !c.is_alphabetic()).next()?))
    }
}

pub(super) fn basis_named(word: &str) -> Option<ValueBasis> {
    let kinds = [
        ("wt weight mass gew masse massen gewicht gewichts massique весовых весовой вес масс", ValueBasis::Weight),
        ("at atom atomic atomique mol mole molar molaire атомных атомный", ValueBasis::Atomic),
        ("vol volume", ValueBasis::Volume),
    ];
    kinds.into_iter().find(|(names, _)| is_in(names, word)).map(|(_, basis)| basis)
}

/// Whether a header says how much there is, but not of what.
pub(super) fn is_amount(text: &str) -> bool {
    let words = words(text);
    let is_plain = words.iter().any(|word| is_in("value result content measured", word));
    let is_said = |it: Qualifiers| it.is_concentration || it.is_error || it.scale.is_some() || it.basis.is_some();
    // A lone A or W is a label or a correction factor.
    !is_in("a w", text)
        && Qualifiers::of(&words).is_some_and(|it| is_plain || is_said(it))
        && Auxiliary::hyphenated(text).is_none()
}

impl Qualifiers {
    /// `None` if any word is no qualifier.
    pub fn of<'a>(words: impl IntoIterator<Item = &'a String>) -> Option<Self> {
        let mut all = Self::default();
        let mut has_number = false;
        let mut has_layer = false;
        // Whether a C would stand for concentration, as in `norm. C` and `Atom. C`.
        let mut takes_c = false;
        for word in words.into_iter().map(|word| word.to_lowercase()) {
            // As in `Error1s`, `2sigma` and `2 s`.
            let (before, from_digit) = word.split_at(word.find(|c: char| c.is_ascii_digit()).unwrap_or(word.len()));
            let after = from_digit.trim_start_matches(|c: char| c.is_ascii_digit());
            let is_error_word =
                |word: &str| is_in(ERROR_WORDS, word) || (word == "s" && (has_number || !from_digit.is_empty()));
            let is_c = std::mem::replace(&mut takes_c, is_in("norm unn atom", &word)) && word == "c";
            all.basis = basis_named(&word).or(all.basis);
            match word.as_str() {
                _ if is_c => all.is_concentration = true,
                _ if basis_named(&word).is_some() => {}
                "w" | "wtpct" => all.basis = Some(ValueBasis::Weight),
                "a" | "atpct" => all.basis = Some(ValueBasis::Atomic),
                "vf" => all.basis = Some(ValueBasis::Volume),
                "norm" | "normalised" | "normalized" => all.is_normalised = true,
                "%" | "pct" | "percent" | "percentage" | "per" | "cent" | "pc" | "prozent" => {
                    all.scale = Some(Scale::Percent)
                }
                "oxide" | "oxides" | "ox" | "compd" => all.is_of_oxide = true,
                "ppm" => all.scale = Some(Scale::Ppm),
                "fraction" | "frac" => all.scale = all.scale.or(Some(Scale::Fraction)),
                "rel" | "relative" | "rsd" => {
                    (all.is_error, all.is_relative) = (all.is_error || word == "rsd", Some(true))
                }
                "abs" | "absolute" => all.is_relative = Some(false),
                _ if is_in(X_RAY_LINES, &word) => all.has_line = true,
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
