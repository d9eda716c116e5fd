//! The entries of a certificate, as suppliers and standards write them: `Cr 18.6`, `Ni 8–10.5`, `C <0.03`, `Fe Bal.`

use std::str::FromStr;

use crate::base::error::{Error, Result};
use crate::base::numbers;

const BALANCE: [&str; 5] = ["bal", "balance", "rem", "remainder", "base"];
/// Words that belong to a value, and so do not begin the next entry.
const QUALIFIERS: [&str; 4] = ["max", "min", "to", "ppm"];
const NOT_DETECTED: &str = "n.d";
const WEIGHT_UNITS: [&str; 2] = ["wt", "mass"];
/// Each with what divides it to give g/cm³.
const DENSITY_UNITS: [(&str, f64); 7] = [
    ("g/cm3", 1.0),
    ("g/cm³", 1.0),
    ("g/cc", 1.0),
    ("kg/m3", 1000.0),
    ("kg/m³", 1000.0),
    ("lb/in3", POUNDS),
    ("lb/in³", POUNDS),
];
/// One g/cm³ in lb/in³.
const POUNDS: f64 = 0.036_127_3;
/// In g/cm³. Tungsten, in lb/in³, is just under it, and of the solids only lithium is.
const LEAST_BARE_DENSITY: f64 = 0.75;

/// How much there is of an element, in weight per cent.
pub(super) enum Content {
    /// A value, the middle of a range, or half of an upper limit.
    About(f64),
    AtLeast(f64),
    Balance,
}

/// Each name, with the words that follow it in lower case.
pub(super) fn entries(text: &str) -> Vec<(String, String)> {
    let mut spaced = String::new();
    for (letter, next) in text.chars().zip(text.chars().skip(1).chain([' '])) {
        match letter {
            // A comma before a digit is a decimal mark, and any other ends an entry.
            ',' if next.is_ascii_digit() => spaced.push(letter),
            ':' | '=' | ';' | '%' | ',' => spaced.push(' '),
            '<' | '≤' => spaced.push_str(" max "),
            '>' | '≥' => spaced.push_str(" min "),
            _ => spaced.push(letter),
        }
    }
    let mut entries: Vec<(String, String)> = Vec::new();
    for word in spaced.split_whitespace() {
        let plain = word.trim_end_matches('.').to_lowercase();
        let is_value = !word.starts_with(char::is_alphabetic)
            || plain == NOT_DETECTED
            || BALANCE.iter().chain(&QUALIFIERS).any(|known| *known == plain)
            || DENSITY_UNITS.iter().any(|(unit, _)| *unit == plain);
        match entries.last_mut() {
            _ if WEIGHT_UNITS.contains(&plain.as_str()) => {}
            Some((_, value)) if is_value => *value = format!("{value} {plain}").trim_start().to_owned(),
            // Nickel alloys are certified for these sums, which are nearly all the first. Cb is niobium's old symbol.
            _ if ["nb+ta", "cb+ta", "cb"].contains(&plain.as_str()) => entries.push(("Nb".to_owned(), String::new())),
            _ if plain == "ni+co" => entries.push(("Ni".to_owned(), String::new())),
            _ => entries.push((word.to_owned(), String::new())),
        }
    }
    entries
}

/// In g/cm³.
pub(super) fn density(value: &str) -> Result<f64> {
    let stated = DENSITY_UNITS.iter().find_map(|&(unit, divisor)| Some((value.strip_suffix(unit)?, divisor)));
    let (number, divisor) = stated.unwrap_or((value, 1.0));
    let density = numbers::parse(number)? / divisor;
    if stated.is_none() && density > 0.0 && density < LEAST_BARE_DENSITY {
        return Err(Error::new(format!("the density {density} is very low: write its unit, lb/in3 or g/cm3")));
    }
    Ok(density)
}

impl FromStr for Content {
    type Err = Error;

    fn from_str(value: &str) -> Result<Self> {
        let limit = |word: &str| value.strip_prefix(word).or(value.strip_suffix(word)).map(numbers::parse);
        let range = |dash: &&str| {
            let (low, high) = value.split_once(dash)?;
            numbers::parse(low).ok().zip(numbers::parse(high).ok())
        };
        if BALANCE.contains(&value) {
            Ok(Self::Balance)
        } else if value == NOT_DETECTED {
            Ok(Self::About(0.0))
        } else if value.contains("ppm") {
            match value.replace("ppm", "").trim().parse()? {
                Self::About(content) => Ok(Self::About(content / 1e4)),
                Self::AtLeast(least) => Ok(Self::AtLeast(least / 1e4)),
                Self::Balance => Ok(Self::Balance),
            }
        } else if let Some((middle, _)) = value.split_once('±').or(value.split_once("+/-")) {
            Ok(Self::About(numbers::parse(middle)?))
        } else if value.contains("min") && value.contains("max") {
            let ends =
                Vec::from_iter(value.split("min").flat_map(|it| it.split("max")).filter(|it| !it.trim().is_empty()));
            let ends = ends.into_iter().map(numbers::parse).collect::<Result<Vec<f64>>>()?;
            match ends[..] {
                [a, b] => Ok(Self::About(f64::midpoint(a, b))),
                _ => Err(Error::new(format!("`{value}` must give one least value and one greatest"))),
            }
        } else if let Some(most) = limit("max") {
            Ok(Self::About(most? / 2.0))
        } else if let Some(least) = limit("min") {
            Ok(Self::AtLeast(least?))
        } else if let Some((low, high)) = ["-", "–", "—", "−", "to", "..", "…", "~"].iter().find_map(range) {
            match low <= high {
                true => Ok(Self::About(f64::midpoint(low, high))),
                false => Err(Error::new(format!("the range `{value}` must give its lower end first"))),
            }
        } else {
            Ok(Self::About(numbers::parse(value)?))
        }
    }
}
