//! Faults in a specification.

use std::fmt;

use serde::Serialize;

use super::Model;
use crate::base::numbers;
use crate::base::numbers::significant;
use crate::specify::check;
use crate::specify::check::{Certainty, CheckResult, Flaw};

/// What is wrong with a model. It serialises to the JSON of `transect check`, and displays as its text.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Check {
    problems: Vec<Flaw>,
    /// For each kind of problem, whether there is one, and if not how sure that is.
    checks: Vec<CheckResult>,
}

impl Model {
    /// Looks for undefined compositions, jumps, overlaps and other faults, and locates each.
    pub fn check(&self) -> Check {
        let (problems, checks) = check::run(&self.part);
        Check { problems, checks }
    }
}

impl Check {
    /// Whether no problem was found.
    pub fn is_clean(&self) -> bool {
        self.problems.is_empty()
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
        let tables = [self.problems.iter().map(problem).collect::<Vec<_>>(), self.checks.iter().map(result).collect()];
        f.write_str(tables.map(|rows| numbers::columns(&rows)).join("\n\n").trim_start())
    }
}
