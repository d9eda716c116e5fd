//! What a file of readings leaves open, as questions with their answers.
//!
//! A reader that meets an ambiguity records a question and goes on with its likely answer, so that one pass finds them all.

use serde::Serialize;

use super::{DecimalMark, NotAvailable, Scale, ValueBasis};
use crate::base::error::{Error, ErrorKind, ErrorSetting, Result};

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Question {
    /// What is not known, as a clause.
    pub text: String,
    pub choices: Vec<Choice>,
    /// Whether the first choice is likely enough to be offered as the answer.
    pub has_likely: bool,
    #[serde(skip)]
    pub effect: Effect,
}

/// What becomes of a file while a question is open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Effect {
    Refuses,
    DoubtsAll,
    /// The reader gives a doubt to each reading that the answer bears on.
    DoubtsSome,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Choice {
    pub label: String,
    pub answers: Vec<Answer>,
}

/// A value for the field of `ReadOptions` that has its name. One for `columns` is added to the list.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(tag = "setting", content = "value", rename_all = "snake_case")]
pub(crate) enum Answer {
    Sheet(String),
    Tables(Vec<usize>),
    Columns((String, String)),
    Basis(ValueBasis),
    Scale(Scale),
    Decimal(DecimalMark),
    DistanceUnit(String),
    NotAvailable(NotAvailable),
}

impl Answer {
    /// `column` is counted from 0.
    pub fn column(column: usize, meaning: &str) -> Self {
        Self::Columns(((column + 1).to_string(), meaning.to_owned()))
    }

    fn setting(&self) -> ErrorSetting {
        match self {
            Self::Sheet(_) => ErrorSetting::Sheet,
            Self::Tables(_) => ErrorSetting::Tables,
            Self::Columns(_) => ErrorSetting::Columns,
            Self::Basis(_) => ErrorSetting::Basis,
            Self::Scale(_) => ErrorSetting::Scale,
            Self::Decimal(_) => ErrorSetting::Decimal,
            Self::DistanceUnit(_) => ErrorSetting::DistanceUnit,
            Self::NotAvailable(_) => ErrorSetting::NotAvailable,
        }
    }

    fn flag(&self) -> String {
        let (name, value) = match self {
            Self::Sheet(name) => ("sheet", name.clone()),
            Self::Tables(numbers) => ("table", Vec::from_iter(numbers.iter().map(usize::to_string)).join(",")),
            Self::Columns((column, meaning)) => ("column", format!("{column}={meaning}")),
            Self::Basis(basis) => ("basis", basis.to_string()),
            Self::Scale(scale) => ("scale", scale.to_string()),
            Self::Decimal(mark) => ("decimal", mark.to_string()),
            Self::DistanceUnit(unit) => ("distance-unit", unit.clone()),
            Self::NotAvailable(meaning) => ("not-available", meaning.to_string()),
        };
        // It will be pasted into a shell, and a sheet's name comes from the file.
        let is_plain = value.chars().all(|c| c.is_ascii_alphanumeric() || "=,._".contains(c));
        if is_plain { format!("--{name} {value}") } else { format!("--{name}='{}'", value.replace('\'', r"'\''")) }
    }
}

impl Choice {
    pub fn new(label: impl Into<String>, answer: Answer) -> Self {
        Self { label: label.into(), answers: vec![answer] }
    }

    pub fn basis(basis: ValueBasis) -> Self {
        let label = match basis {
            ValueBasis::Weight => "By weight",
            ValueBasis::Atomic => "By atoms",
            ValueBasis::Volume => "By volume",
        };
        Self::new(label, Answer::Basis(basis))
    }

    pub fn scale(scale: Scale) -> Self {
        let label = match scale {
            Scale::Fraction => "Fractions, from 0 to 1",
            Scale::Percent => "Per cent",
            Scale::Ppm => "Parts per million",
        };
        Self::new(label, Answer::Scale(scale))
    }

    fn flags(&self) -> String {
        Vec::from_iter(self.answers.iter().map(Answer::flag)).join(" ")
    }
}

impl Question {
    /// The likely choice comes first.
    pub fn new(effect: Effect, text: impl Into<String>, choices: impl IntoIterator<Item = Choice>) -> Self {
        Self { text: text.into(), choices: choices.into_iter().collect(), has_likely: true, effect }
    }

    /// Why a reading cannot be trusted until it is answered.
    pub fn doubt(&self) -> String {
        format!("A question on the file is open: {}.", self.text)
    }

    /// It stands in the notes of a file that is read in spite of it.
    pub fn note(&self) -> String {
        format!("The part cannot pass until this is settled: {}.", self.with_flags())
    }

    fn with_flags(&self) -> String {
        format!("{} ({})", self.text, Vec::from_iter(self.choices.iter().map(Choice::flags)).join(", or "))
    }
}

/// The outcome of a reading that met these questions: one error that lists them all, if any refuses the file.
pub(super) fn ask_together(questions: &[Question], outcome: Result<()>) -> Result<()> {
    let stop = outcome.as_ref().err();
    let is_asking = questions.iter().any(|it| it.effect == Effect::Refuses)
        || (!questions.is_empty() && stop.is_some_and(|error| error.kind() == ErrorKind::NeedsSetting));
    if !is_asking {
        return outcome;
    }
    let answers = questions.iter().flat_map(|it| &it.choices).flat_map(|choice| &choice.answers);
    let mut settings = Vec::new();
    for setting in answers.map(Answer::setting).chain(stop.into_iter().flat_map(|it| it.settings().iter().copied())) {
        settings.extend((!settings.contains(&setting)).then_some(setting));
    }
    let causes: Vec<&str> = questions.iter().map(|it| it.text.as_str()).chain(stop.map(Error::cause)).collect();
    let items: Vec<String> = questions.iter().map(Question::with_flags).chain(stop.map(Error::to_string)).collect();
    let mut message = match &items[..] {
        [only] => only.clone(),
        _ => format!("{} things are to be settled:\n  - {}", items.len(), items.join("\n  - ")),
    };
    let likely = questions.iter().filter(|it| it.has_likely).filter_map(|it| it.choices.first());
    let likely: Vec<String> = likely.map(Choice::flags).collect();
    if !likely.is_empty() {
        message += &format!("\nLikely: {}", likely.join(" "));
    }
    Err(Error::new(causes.join("; ")).with_flags(&settings, message))
}
