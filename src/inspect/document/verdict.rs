//! The verdict that a document was saved with, and what to say if it no longer holds.

use serde::{Deserialize, Serialize};

use crate::inspect::Verdict;
use crate::inspect::summary::Summary;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// It is a record only. The readings are always judged afresh.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct SavedVerdict {
    pub verdict: Verdict,
    reason: String,
    serials: Vec<SerialVerdict>,
    /// Of the Transect that gave it.
    version: String,
    /// Of the specification that it was given against.
    fingerprint: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct SerialVerdict {
    serial: Option<String>,
    verdict: Verdict,
}

impl SavedVerdict {
    pub fn of(summary: &Summary, fingerprint: &str) -> Self {
        let serials = summary.serials.iter().map(|it| SerialVerdict { serial: it.serial.clone(), verdict: it.verdict });
        Self {
            verdict: summary.verdict,
            reason: summary.reason.clone(),
            serials: serials.collect(),
            version: VERSION.to_owned(),
            fingerprint: fingerprint.to_owned(),
        }
    }

    /// Words for how the present verdict differs, on the whole or on any part.
    pub fn difference(&self, now: &Self) -> Option<String> {
        let of_part = |saved: &SerialVerdict| {
            let found = now.serials.iter().find(|it| it.serial == saved.serial && it.verdict != saved.verdict)?;
            let part =
                saved.serial.as_ref().map_or("The part with no serial number".to_owned(), |it| format!("Serial {it}"));
            Some((part, saved.verdict, found.verdict))
        };
        let of_whole = (self.verdict != now.verdict).then(|| ("This inspection".to_owned(), self.verdict, now.verdict));
        let (subject, saved, found) = of_whole.or_else(|| self.serials.iter().find_map(of_part))?;
        let start = format!("{subject} was saved with the verdict {saved}, by Transect {}", self.version);
        Some(if self.fingerprint == now.fingerprint {
            format!("{start}. This version, {VERSION}, judges otherwise: {found}.")
        } else {
            let [then, present] = [&self.fingerprint, &now.fingerprint];
            format!(
                "{start}, against another specification ({then:.8}). Against this one ({present:.8}) it is {found}."
            )
        })
    }
}
