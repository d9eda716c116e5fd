//! What the name of a map's file or channel says. It is a column's header among other words, as in `Site 1-Fe Wt%`.

use super::header::{Header, Role, Vocabulary};
use super::qualifiers::{Auxiliary, ERROR_WORDS, Qualifiers, X_RAY_LINES, basis_named};
use super::words::{is_in, words};
use crate::base::oxide::Analyte;
use crate::measure::{Scale, ValueBasis};
use crate::part::Part;

/// A material's name is looked for in up to so many pieces.
const LONGEST_NAME: usize = 4;
const MOST_PIECES: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::measure) enum Measurand {
    Analyte(Analyte),
    Component(usize),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::measure) enum Signal {
    #[default]
    Amount,
    /// An X-ray line with no unit, as in `Fe K series`.
    Line,
    /// Counts, k-ratios and apparent concentrations.
    Intensity,
    /// An error, a detection limit, a total or the like.
    Derived,
}

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::measure) struct ChannelName {
    /// `None` if it names nothing, or several things.
    pub measurand: Option<Measurand>,
    pub signal: Signal,
    pub basis: Option<ValueBasis>,
    pub scale: Option<Scale>,
    /// As in `Al Oxide%`, which does not say which oxide.
    pub is_of_oxide: bool,
}

/// A subject, after the numbers of its first piece and of the piece that follows it.
type Found = (usize, usize, Header);

fn pieces(name: &str) -> Vec<&str> {
    let is_mark = |c: char| !c.is_alphanumeric() && c != '%';
    name.split(is_mark).filter(|piece| !piece.is_empty()).take(MOST_PIECES).collect()
}

impl ChannelName {
    /// `siblings` are the names of the map's other channels: what they all share is the sample's name.
    pub fn read(name: &str, siblings: &[&str], part: Option<&Part>) -> Self {
        let vocabulary = part.map_or_else(Vocabulary::of_no_model, Vocabulary::of);
        let pieces = pieces(name);
        let mut found: Vec<Found> = Vec::new();
        let mut start = 0;
        while start < pieces.len() {
            let read = |end: usize| (start, end, vocabulary.read_name(&pieces[start..end].join(" ")));
            let is_plain_material =
                |it: &Header| matches!(it.role, Role::Component(_)) && it.qualifiers == Qualifiers::default();
            let ends = start + 2..=pieces.len().min(start + LONGEST_NAME);
            let subject = ends.rev().map(read).find(|it| is_plain_material(&it.2)).unwrap_or_else(|| read(start + 1));
            let is_line = is_in(X_RAY_LINES, pieces[start]) && found.last().is_some_and(|last| last.1 == start);
            let is_unit = is_in("w w% at at%", pieces[start])
                && found.last().is_some_and(|last| last.1 == start)
                && pieces[start..].iter().take(2).any(|piece| piece.ends_with('%'))
                && pieces.get(start + 1).is_none_or(|&next| next == "%" || pieces[start].ends_with('%'));
            start = subject.1;
            if matches!(subject.2.role, Role::Component(_) | Role::Element(_)) && !is_line && !is_unit {
                found.push(subject);
            }
        }
        let is_shared = |&(start, end, _): &Found| {
            let own = &pieces[start..end];
            let count = |all: &[&str]| all.windows(own.len()).filter(|it| *it == own).count();
            let earlier = count(&pieces[..end]);
            !siblings.is_empty() && siblings.iter().all(|sibling| count(&self::pieces(sibling)) >= earlier)
        };
        let has_unit = |&(_, end, header): &Found| {
            let next = pieces.get(end).and_then(|piece| Qualifiers::of(&words(piece)));
            [Some(header.qualifiers), next].into_iter().flatten().any(|it| it.scale.is_some() || it.has_line)
        };
        let is_listed = |it: &Found| it.2.analyte.is_some_and(|it| vocabulary.elements.contains(&it.element));
        let tests: [&dyn Fn(&Found) -> bool; 3] = [&|it| !is_shared(it), &has_unit, &is_listed];
        for test in tests {
            if found.iter().any(test) {
                found.retain(test);
            }
        }
        match found.last().filter(|last| found.iter().all(|it| it.2.role == last.2.role)) {
            Some(&(start, end, header)) => Self::around(header, &pieces[..start], &pieces[end..]),
            None => Self::around(Header::default(), &[], &pieces),
        }
    }

    /// Words before the subject may be anything, so only a unit counts there.
    fn around(subject: Header, before: &[&str], after: &[&str]) -> Self {
        let [before, after] = [before, after].map(|pieces| words(&pieces.join(" ")));
        let has = |list: &str| after.iter().any(|word| is_in(list, word));
        let unit_among = |words: &[String]| {
            let units = words.windows(2).filter(|pair| is_in("% pct percent percents", &pair[1]));
            units.filter_map(|pair| Qualifiers::of([&pair[0]])?.basis).next_back()
        };
        let each =
            || after.iter().filter(|word| word.len() > 1 || *word == "%").filter_map(|word| Qualifiers::of([word]));
        let own = subject.qualifiers;
        // `at` is also a word, as in `Fe at 20 kV`.
        let bare = after.first().filter(|word| *word != "at" || after.len() == 1).and_then(|word| basis_named(word));
        let basis = (own.basis.or(unit_among(&after)).or(bare).or(unit_among(&before)))
            .or(has("wt weight mass wtpct").then_some(ValueBasis::Weight))
            .or(has("atomic atpct").then_some(ValueBasis::Atomic))
            .or(has("vol volume").then_some(ValueBasis::Volume));
        let is_per_cent = has("percents wtpct atpct") || unit_among(&before).is_some();
        let scale = own.scale.or(each().find_map(|it| it.scale)).or(is_per_cent.then_some(Scale::Percent));
        // CalcImage calls its maps of weight per cent so.
        let is_quantified = has("quant quantified");
        let has_unit = basis.is_some() || scale.is_some() || is_quantified;
        let is_intensity = |word: &String| Auxiliary::named(word) == Some(Auxiliary::Intensity) && !is_in("roi", word);
        let signal = if has("apparent ratio ratios peak window") || after.iter().any(is_intensity) {
            Signal::Intensity
        } else if own.is_error
            || has(ERROR_WORDS)
            || has("lod mdl detection")
            || (subject.role == Role::Unused && has("total totals sum"))
        {
            Signal::Derived
        } else if has_unit {
            Signal::Amount
        } else if before.iter().any(is_intensity) {
            Signal::Intensity
        } else if subject.analyte.is_some() && (own.has_line || after.first().is_some_and(|it| is_in(X_RAY_LINES, it)))
        {
            Signal::Line
        } else {
            Signal::Amount
        };
        let measurand = match subject.role {
            Role::Element(analyte) => Some(Measurand::Analyte(analyte)),
            Role::Component(component) => Some(Measurand::Component(component)),
            _ => None,
        };
        Self {
            measurand,
            signal,
            basis: basis.or(is_quantified.then_some(ValueBasis::Weight)),
            scale: scale.or(is_quantified.then_some(Scale::Percent)),
            is_of_oxide: own.is_of_oxide || each().any(|it| it.is_of_oxide),
        }
    }

    pub fn has_unit(&self) -> bool {
        self.basis.is_some() || self.scale.is_some()
    }
}
