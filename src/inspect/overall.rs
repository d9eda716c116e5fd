//! The verdict on a set of readings.

use super::{InspectOptions, Probe, Verdict};
use crate::base::numbers::listed;
use crate::part::Part;

pub(super) struct Overall {
    /// Pass, fail or undecided.
    pub verdict: Verdict,
    pub reason: String,
}

impl Overall {
    pub fn of(part: &Part, options: &InspectOptions, points: &[&Probe]) -> Self {
        let counted: Vec<&Probe> = points.iter().copied().filter(|point| point.counted).collect();
        let mut overall = Self::of_counted(part, options, &counted);
        if !options.regions.is_empty() {
            let scope: Vec<&str> = options.regions.iter().map(String::as_str).collect();
            let (scope, others) = (listed(&scope), points.len() - counted.len());
            overall.reason += &format!(" The scope is {scope} only, which leaves {others} uncounted.");
        }
        overall
    }

    fn of_counted(part: &Part, options: &InspectOptions, points: &[&Probe]) -> Self {
        let count = |verdict: Option<Verdict>| points.iter().filter(|point| point.verdict == verdict).count();
        let tally = |count: usize, one: &str, many: &str| {
            let readings = if points.len() == 1 { "reading" } else { "readings" };
            format!("{count} of {} {readings} {}.", points.len(), if count == 1 { one } else { many })
        };
        let failures = count(Some(Verdict::Fail));
        if failures > 0 {
            return Self { verdict: Verdict::Fail, reason: tally(failures, "fails", "fail") };
        }
        let shortfalls = [
            (Some(Verdict::Outside), "is outside the part", "are outside the part"),
            (Some(Verdict::Undecided), "is undecided", "are undecided"),
            (Some(Verdict::Unspecified), "has no tolerance to meet", "have no tolerance to meet"),
            (Some(Verdict::Partial), "is partial", "are partial"),
            (None, "has no measured value", "have no measured value"),
        ];
        let present = shortfalls.into_iter().filter(|(verdict, ..)| count(*verdict) > 0);
        let mut gaps: Vec<String> = present.map(|(verdict, one, many)| tally(count(verdict), one, many)).collect();
        let toleranced =
            part.regions.iter().enumerate().filter(|(_, it)| it.is_toleranced() && options.includes(&it.name));
        let unread: Vec<&str> = toleranced
            .filter(|(index, _)| !points.iter().any(|point| point.own_regions.contains(index)))
            .map(|(_, region)| region.name.as_str())
            .collect();
        if points.is_empty() {
            gaps.push("There are no readings.".to_owned());
        } else if !unread.is_empty() {
            gaps.push(format!("There is no reading in {}.", listed(&unread)));
        }
        if gaps.is_empty() {
            Self {
                verdict: Verdict::Pass,
                reason: "Every reading passes, and every toleranced region has one.".to_owned(),
            }
        } else {
            Self { verdict: Verdict::Undecided, reason: gaps.join(" ") }
        }
    }
}
