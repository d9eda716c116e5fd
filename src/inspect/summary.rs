//! The verdict on a set of readings, on each part among them, and the counts for each region.

use indexmap::IndexMap;
use serde::Serialize;

use super::Verdict;
use super::results::Results;
use crate::base::error::{Error, Result};
use crate::base::numbers::{counted, listed};

const MAX_SERIALS: usize = 1000;
/// A reason names no more parts than this.
const MOST_NAMED: usize = 5;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Summary {
    /// Pass, fail or undecided.
    pub verdict: Verdict,
    pub reason: String,
    /// How many there are, counted or not.
    pub readings: usize,
    /// How many of them are set aside.
    pub set_aside: usize,
    /// Each part that was measured is judged by its own readings. Those with no serial number are a part of their own.
    pub serials: Vec<SerialSummary>,
    pub regions: Vec<RegionTally>,
    /// Whether any reading describes the solid only.
    pub solid_only: bool,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct SerialSummary {
    pub serial: Option<String>,
    pub readings: usize,
    pub verdict: Verdict,
    pub reason: String,
}

/// Readings that are set aside are not in it.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct RegionTally {
    pub name: String,
    /// Whether it is in the scope.
    pub counted: bool,
    pub pass: usize,
    pub fail: usize,
    /// Readings with any other verdict.
    pub other: usize,
    /// The greatest share of a tolerance that is used.
    pub used: Option<f64>,
}

/// Some of the readings of an inspection, by number.
#[derive(Clone, Copy)]
pub(super) struct ReadingSet<'a> {
    pub results: &'a Results,
    pub indices: &'a [u32],
    pub is_set_aside: &'a dyn Fn(usize) -> bool,
}

impl ReadingSet<'_> {
    fn all(&self) -> impl Iterator<Item = usize> + Clone {
        self.indices.iter().map(|&index| index as usize)
    }

    fn kept(&self) -> impl Iterator<Item = usize> + Clone {
        self.all().filter(|&index| !(self.is_set_aside)(index))
    }

    fn counted(&self) -> impl Iterator<Item = usize> + Clone {
        self.kept().filter(|&index| self.results.outcomes[index].is_in_scope)
    }

    pub fn summary(&self) -> Result<Summary> {
        let mut parts: IndexMap<Option<&str>, Vec<u32>> = IndexMap::new();
        self.all().for_each(|index| parts.entry(self.results.dataset().serial(index)).or_default().push(index as u32));
        if parts.len() > MAX_SERIALS {
            return Err(Error::too_large(format!("an inspection can cover at most {MAX_SERIALS} serial numbers")));
        }
        let serial = |(serial, indices): (&Option<&str>, &Vec<u32>)| {
            let (verdict, reason) = ReadingSet { indices, ..*self }.verdict();
            SerialSummary { serial: serial.map(str::to_owned), readings: indices.len(), verdict, reason }
        };
        let serials: Vec<SerialSummary> = parts.iter().map(serial).collect();
        let (verdict, reason) = if serials.len() > 1 { self.verdict_on_parts(&serials) } else { self.verdict() };
        Ok(Summary {
            verdict,
            reason,
            readings: self.indices.len(),
            set_aside: self.indices.len() - self.kept().count(),
            serials,
            regions: self.tallies(),
            solid_only: self.all().any(|index| self.results.outcomes[index].is_solid_only),
        })
    }

    /// One part's readings never stand in for another's.
    fn verdict_on_parts(&self, serials: &[SerialSummary]) -> (Verdict, String) {
        let name = |it: &SerialSummary| it.serial.clone().unwrap_or("the part with no serial number".to_owned());
        let (verdict, reason) = self.verdict_on_counted();
        let failed: Vec<String> = serials.iter().filter(|it| it.verdict == Verdict::Fail).map(name).collect();
        if !failed.is_empty() {
            let names: Vec<&str> = failed.iter().take(MOST_NAMED).map(String::as_str).collect();
            let names =
                if failed.len() > MOST_NAMED { format!("{} and others", names.join(", ")) } else { listed(&names) };
            let verb = if failed.len() == 1 { "fails" } else { "fail" };
            let parts = format!("{} of {} parts {verb}: {names}.", failed.len(), serials.len());
            return (verdict, format!("{reason} {parts}{}", self.uncounted()));
        }
        match serials.iter().find(|it| it.verdict != Verdict::Pass) {
            Some(short) => {
                let passed = serials.iter().filter(|it| it.verdict == Verdict::Pass).count();
                let verb = if passed == 1 { "passes" } else { "pass" };
                let mut reason =
                    format!("For {}: {} {passed} of {} parts {verb}.", name(short), short.reason, serials.len());
                let aside = self.indices.len() - self.kept().count();
                reason.extend((aside > 0).then(|| format!(" Set aside in all: {}.", counted(aside, "reading"))));
                (Verdict::Undecided, reason)
            }
            None => self.verdict(),
        }
    }

    fn verdict(&self) -> (Verdict, String) {
        let (verdict, reason) = self.verdict_on_counted();
        (verdict, reason + &self.uncounted())
    }

    /// What is left out, and how much of that fails: a pass must not hide it.
    fn uncounted(&self) -> String {
        let outcomes = &self.results.outcomes;
        let failing = |count: usize, indices: &mut dyn Iterator<Item = usize>| match indices
            .filter(|&index| outcomes[index].verdict == Some(Verdict::Fail))
            .count()
        {
            0 => String::new(),
            1 if count == 1 => ", and it fails".to_owned(),
            1 => ", of which 1 fails".to_owned(),
            failures => format!(", of which {failures} fail"),
        };
        let mut words = String::new();
        let scope: Vec<&str> = self.results.settings.regions.iter().map(String::as_str).collect();
        if !scope.is_empty() {
            let mut others = self.kept().filter(|&index| !outcomes[index].is_in_scope);
            let count = others.clone().count();
            let failures = failing(0, &mut others);
            words += &format!(" The scope is {} only, which leaves {count} uncounted{failures}.", listed(&scope));
        }
        let mut aside = self.all().filter(|&index| (self.is_set_aside)(index));
        let count = aside.clone().count();
        if count > 0 {
            let verb = if count == 1 { "is" } else { "are" };
            words += &format!(" {} {verb} set aside{}.", counted(count, "reading"), failing(count, &mut aside));
        }
        words
    }

    fn verdict_on_counted(&self) -> (Verdict, String) {
        let Results { part, settings, outcomes, .. } = self.results;
        let total = self.counted().count();
        let count =
            |verdict: Option<Verdict>| self.counted().filter(|&index| outcomes[index].verdict == verdict).count();
        let tally = |count: usize, one: &str, many: &str| {
            format!("{count} of {} {}.", counted(total, "reading"), if count == 1 { one } else { many })
        };
        let failures = count(Some(Verdict::Fail));
        if failures > 0 {
            return (Verdict::Fail, tally(failures, "fails", "fail"));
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

        let mut is_read = vec![false; part.regions.len()];
        self.counted().flat_map(|index| self.results.own_regions(index)).for_each(|&region| is_read[region] = true);
        let unread = part
            .regions
            .iter()
            .zip(is_read)
            .filter(|(it, is_read)| !is_read && it.is_toleranced() && settings.includes(&it.name));
        let unread: Vec<&str> = unread.map(|(region, _)| region.name.as_str()).collect();
        if self.indices.is_empty() {
            gaps.push("There are no readings.".to_owned());
        } else if total == 0 {
            gaps.push("There are no readings that count.".to_owned());
        } else if !unread.is_empty() {
            gaps.push(format!("There is no reading in {}.", listed(&unread)));
        }
        if !gaps.is_empty() {
            return (Verdict::Undecided, gaps.join(" "));
        }
        let readings = if total == self.indices.len() { "reading" } else { "counted reading" };
        let regions = if settings.regions.is_empty() { "region" } else { "region in the scope" };
        (Verdict::Pass, format!("Every {readings} passes, and every toleranced {regions} has one."))
    }

    fn tallies(&self) -> Vec<RegionTally> {
        let Results { part, settings, outcomes, .. } = self.results;
        let empty = |name: &String| RegionTally {
            name: name.clone(),
            counted: settings.includes(name),
            ..RegionTally::default()
        };
        let mut regions: Vec<RegionTally> = part.regions.iter().map(|region| empty(&region.name)).collect();
        for index in self.kept() {
            for &region in self.results.own_regions(index) {
                let tally = &mut regions[region];
                match outcomes[index].verdict {
                    Some(Verdict::Pass) => tally.pass += 1,
                    Some(Verdict::Fail) => tally.fail += 1,
                    _ => tally.other += 1,
                }
                tally.used = tally.used.into_iter().chain(outcomes[index].used).reduce(f64::max);
            }
        }
        regions
    }
}
