//! Faults in a specification.

use std::fmt;

use serde::Serialize;

use super::Model;
use crate::base::numbers;
use crate::base::numbers::significant;
use crate::specify::check;
use crate::specify::check::{Certainty, CheckResult, Flaw};

const MOST_REPEATED: usize = 10;

/// What is wrong with a model. It serialises to the JSON of `transect check`, and displays as its text.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Check {
    problems: Vec<Flaw>,
    /// For each kind of problem, whether there is one, and if not how sure that is.
    checks: Vec<CheckResult>,
    /// The model's own: things that are allowed but are probably not meant.
    warnings: Vec<String>,
}

impl Model {
    /// Looks for undefined compositions, jumps, overlaps and other faults, and locates each.
    pub fn check(&self) -> Check {
        // Not run under the lock: while it waits for rayon, this thread may be given a task that asks for it too.
        let checked = self.checked.get().unwrap_or_else(|| {
            let checked = check::run(&self.part);
            self.checked.get_or_init(|| checked)
        });
        Check { problems: checked.flaws.clone(), checks: checked.results.clone(), warnings: self.warnings().to_vec() }
    }
}

impl Check {
    /// Whether no problem was found.
    pub fn is_clean(&self) -> bool {
        self.problems.is_empty()
    }

    /// What each problem is, in a sentence.
    pub fn messages(&self) -> impl Iterator<Item = &str> {
        self.problems.iter().map(|problem| problem.message.as_str())
    }

    /// The first of the problems and warnings, for a report to repeat.
    pub(super) fn remarks(&self) -> Vec<String> {
        let problems = self.messages().map(|message| format!("The specification has a problem. {message}"));
        let warnings = self.warnings.iter().map(|warning| format!("In the specification, {warning}."));
        let mut remarks: Vec<String> = problems.chain(warnings).collect();
        if remarks.len() > MOST_REPEATED {
            let more = remarks.split_off(MOST_REPEATED - 1).len();
            remarks.push(format!("A check of the specification lists {more} more."));
        }
        remarks
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let problem = |it: &Flaw| {
            vec![
                it.kind.to_owned(),
                format!("at {}", it.at.map(|it| significant(it, 5)).join(", ")),
                it.message.clone(),
            ]
        };
        let result = |check: &CheckResult| {
            let result = match check.result {
                Certainty::Proved => "none (proved)".to_owned(),
                Certainty::Sampled => "none found (sampled, not proved)".to_owned(),
                Certainty::Found => {
                    format!("{} found", self.problems.iter().filter(|it| it.kind == check.kind).count())
                }
            };
            vec![check.about.to_owned(), result]
        };
        let warnings = self.warnings.iter().map(|warning| vec![format!("Warning: {warning}")]).collect();
        let tables: [Vec<Vec<String>>; 3] =
            [self.problems.iter().map(problem).collect(), warnings, self.checks.iter().map(result).collect()];
        let tables: Vec<String> =
            tables.iter().filter(|rows| !rows.is_empty()).map(|it| numbers::columns(it)).collect();
        f.write_str(&tables.join("\n\n"))
    }
}
