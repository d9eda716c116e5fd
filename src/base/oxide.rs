//! What an analysis reports an amount of: an element, or an oxide of one.

use std::fmt;

use indexmap::IndexMap;

use super::element::Element;

/// The oxides with no digit that are known in any letter case. Others would make words of `two`, `Sno` and `PRO`.
const COMMON_MONOXIDES: &str = "BaO BeO CaO CdO CoO CuO FeO MgO MnO NiO PbO SrO ZnO";

/// `Al2O3` is two atoms of aluminium with three of oxygen, and `Al` is one with none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Analyte {
    pub element: Element,
    pub atoms: u8,
    pub oxygens: u8,
}

impl From<Element> for Analyte {
    fn from(element: Element) -> Self {
        Self { element, atoms: 1, oxygens: 0 }
    }
}

impl Analyte {
    /// A symbol or the formula of an oxide, in the letter case that chemists write.
    pub fn written(text: &str) -> Option<Self> {
        Element::named(text).map(Self::from).filter(|it| it.element.symbol() == text).or_else(|| {
            let oxide = Self::oxide(text)?;
            (oxide.to_string() == text).then_some(oxide)
        })
    }

    /// The oxide with this formula, in any letter case in which it is not likely to be something else.
    pub fn oxide(text: &str) -> Option<Self> {
        let is_digit = |c: char| c.is_ascii_digit();
        let letters = text.trim_end_matches(is_digit);
        let metal = letters.strip_suffix(['O', 'o'])?;
        let symbol = metal.trim_end_matches(is_digit);
        let count = |digits: &str| if digits.is_empty() { Some(1) } else { digits.parse().ok().filter(|&it| it > 1) };
        let element = Element::named(symbol).filter(|it| !["N", "O"].contains(&it.symbol()))?;
        let oxide = Self { element, atoms: count(&metal[symbol.len()..])?, oxygens: count(&text[letters.len()..])? };
        let valence = 2.0 * f64::from(oxide.oxygens) / f64::from(oxide.atoms);
        let is_exact = symbol == element.symbol() && letters.ends_with('O');
        let is_meant = match text.contains(is_digit) {
            // `Co2` is the second column of cobalt.
            true => is_exact || Element::named(letters).is_none(),
            false if is_exact => symbol.len() == 2,
            false => COMMON_MONOXIDES.split(' ').any(|known| known.eq_ignore_ascii_case(text)),
        };
        (is_meant && oxide.atoms <= 6 && (1.0..=7.0).contains(&valence)).then_some(oxide)
    }

    pub fn is_oxide(self) -> bool {
        self.oxygens > 0
    }

    /// The element's share of the weight.
    pub fn share(self) -> f64 {
        let own = f64::from(self.atoms) * self.element.atomic_weight();
        own / (own + f64::from(self.oxygens) * Element::OXYGEN.atomic_weight())
    }

    /// Adds this weight of it to a list of weights by symbol.
    pub fn add_to(self, contents: &mut IndexMap<String, f64>, weight: f64) {
        *contents.entry(self.element.symbol().to_owned()).or_default() += weight * self.share();
        if self.is_oxide() {
            *contents.entry(Element::OXYGEN.symbol().to_owned()).or_default() += weight * (1.0 - self.share());
        }
    }
}

impl fmt::Display for Analyte {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (symbol, count) in [(self.element.symbol(), self.atoms), ("O", self.oxygens)] {
            match count {
                0 => {}
                1 => f.write_str(symbol)?,
                _ => write!(f, "{symbol}{count}")?,
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The usual factors from oxide to element.
    #[test]
    fn oxides_have_their_tabulated_shares_and_words_are_not_oxides() {
        for (formula, share) in [("Al2O3", 0.5293), ("FEO", 0.7773), ("zro2", 0.7403), ("CO2", 0.2729), ("CoO", 0.7865)]
        {
            assert!((Analyte::oxide(formula).unwrap().share() - share).abs() < 1e-4, "{formula}");
        }
        for word in ["CO", "Co2", "No", "NO2", "Mo", "Sno", "two", "O2", "Fe2O30", "Al0O"] {
            assert_eq!(Analyte::oxide(word), None, "{word}");
        }
    }
}
