//! What titles, footers and labels say of the numbers near them.

use super::number::is_value;
use super::qualifiers::{Auxiliary, ERROR_WORDS, Qualifiers, basis_named};
use super::sheet::Row;
use super::words::{is_in, is_number, words};
use crate::measure::ValueBasis;

const STATISTICS: &str = "mean average avg ave aver median max maximum min minimum std stdev stddev standard sd sdev \
    serr sigma rsd variance total totals subtotal sum count range statistics summary mittelwert summe moyenne lod mdl \
    detection err error errors lower upper nominal target certified spec specification mittel standardabweichung \
    stdabw ecart écart Écart promedio media среднее Среднее Станд Макс Мин 平均 平均值";
/// Signs for a mean, and labels whose words mean nothing one at a time.
const WHOLE_LABELS: &str = "<x> ø Ø ⌀ x̄ x̅ cov cov% cv cv% noofdata numberofreadings";
const BESIDE_STATISTICS: &str =
    "dev deviation value values of all error limit limits % n abs rel relative reading type отклонение";
/// What follows one of these was typed by the operator.
const NAME_KEYS: &str = "sample specimen project comment comments name description file title material id note notes";
const PROPORTIONS: &str = "ratio ratios proportion proportions concentration concentrations conc";
const NUMBERED: &str = "table spectrum spot point line area site data scan result results";

/// A basis that the text around a table gives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Statement {
    pub basis: ValueBasis,
    /// It is not sure if it may be part of a sample's name, as in `Ti-30 wt% Ta`.
    pub is_sure: bool,
}

/// What the table under a caption holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum TableContent {
    #[default]
    Values,
    Errors,
    Auxiliary(Auxiliary),
}

/// What lines such as "All results in weight%" say, if those that are surest agree.
pub(super) fn stated_basis<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Option<Statement> {
    let mut stated = Vec::new();
    for row in rows {
        for (place, cell) in row.filled().take(40).enumerate() {
            // A line of words may have been split into cells, and a name may stand in the cell after its key.
            let before = place.checked_sub(1).and_then(|before| row.filled().nth(before)).unwrap_or_default();
            add_statements(&words(before), &words(cell), &mut stated);
        }
    }
    let is_sure = stated.iter().any(|it| it.is_sure);
    stated.retain(|it| it.is_sure == is_sure);
    stated.first().copied().filter(|first| stated.iter().all(|it| it == first))
}

fn add_statements(before: &[String], own: &[String], stated: &mut Vec<Statement>) {
    let all: Vec<&str> = before.iter().chain(own).map(String::as_str).collect();
    let is_key = |word: &String| is_in(NAME_KEYS, word);
    let is_name = own.first().is_some_and(is_key) || (before.len() <= 2 && before.first().is_some_and(is_key));
    let is_share = |word: &str| is_in("% percent pct percentage percents fraction fractions prozent per", word);
    for index in before.len().saturating_sub(1)..all.len() {
        let word = |step: isize| index.checked_add_signed(step).and_then(|at| all.get(at)).copied().unwrap_or("?");
        let joined = word(0).to_lowercase().strip_suffix("prozent").and_then(basis_named);
        let leading = basis_named(word(0)).filter(|_| is_share(word(1)));
        let trailing = basis_named(word(2)).filter(|_| is_share(word(0)) && word(1) == "by");
        let french = basis_named(word(1)).filter(|_| word(0) == "%" && is_in("massique atomique molaire", word(1)));
        // `Mol ratio` heads a table, but `mixed in a weight ratio of 1:1` does not.
        let loose = basis_named(word(0)).filter(|_| is_in(PROPORTIONS, word(1)) && word(0) != "at");
        let Some(basis) = leading.or(trailing).or(french).or(joined).or(loose) else { continue };
        let is_composition = is_number(word(-1)) && !is_in(NUMBERED, word(-2));
        let is_aside = loose.is_some() && (index != before.len() || own.len() > 3);
        let is_said = is_in("results values", word(-2)) && word(-1) == "in";
        stated.push(Statement { basis, is_sure: is_said || !(is_name || is_composition || is_aside) });
    }
}

/// The text of a row that is a caption and nothing else, such as `Net counts` or `Result Type, Weight %`.
pub(super) fn caption_of(row: &Row) -> Option<&str> {
    let mut cells = row.filled();
    match (cells.next()?, cells.next(), cells.next()) {
        (only, None, _) => Some(only),
        (key, Some(value), None) if is_in("resulttype results unit units", &words(key).concat()) => Some(value),
        _ => None,
    }
}

impl TableContent {
    /// Most of a caption's words must be known, so that a remark on the background does not count.
    pub fn of(caption: &str) -> Self {
        let words = words(caption);
        let is_known = |&word: &&String| {
            Qualifiers::of([word]).is_some() || Auxiliary::named(word).is_some() || is_in("number deviation", word)
        };
        let is_setting = caption.split_once([':', '=']).is_some_and(|(_, value)| !value.trim().is_empty());
        if is_setting || 2 * words.iter().filter(is_known).count() <= words.len() {
            return Self::Values;
        }
        match Auxiliary::among(&words) {
            Some(kind) => Self::Auxiliary(kind),
            None if words.iter().any(|word| is_in(ERROR_WORDS, word)) => Self::Errors,
            None => Self::Values,
        }
    }
}

/// Whether a label is that of a mean, a total or the like.
pub(super) fn is_statistic(label: &str) -> bool {
    // Among aligned columns, a long label may run into its first number.
    let label =
        label.rsplit_once(' ').filter(|(_, last)| last.contains('.') && is_value(last)).map_or(label, |it| it.0);
    let words = words(label);
    // As in `1 sigma` and `% RSD`.
    let words = &words[words.iter().take(1).filter(|word| is_in("1 2 3 %", word)).count()..];
    let is_known = |(index, word): (usize, &String)| {
        // `Mean of 5` is one, but `Max 1` may be a spot.
        let is_count = is_number(word) && index > 0 && is_in("of n", &words[index - 1]);
        is_count || is_in(STATISTICS, word) || is_in(BESIDE_STATISTICS, word)
    };
    let is_named = words.first().is_some_and(|word| is_in(STATISTICS, word)) && words.iter().enumerate().all(is_known);
    is_named || is_in(WHOLE_LABELS, label) || is_in(WHOLE_LABELS, &words.concat())
}

/// Whether a label is that of all the counts of a line or a map added up.
pub(super) fn is_sum_spectrum(label: &str) -> bool {
    let has = |part: &str| label.as_bytes().windows(part.len()).any(|it| it.eq_ignore_ascii_case(part.as_bytes()));
    has("sum spectrum") || has("summenspektrum") || has("spectre somme")
}

/// Whether the row opens with the label of a statistic, or is a sum spectrum.
pub(super) fn is_row_of_statistics(row: &Row) -> bool {
    row.filled().next().is_some_and(|label| !is_value(label) && is_statistic(label))
        || row.filled().any(is_sum_spectrum)
}
