//! The verdict on a set of readings, on each part among them, and the counts for each region.

use indexmap::IndexMap;
use serde::Serialize;

use super::coverage::RegionCoverage;
use super::defects::{self, Defect};
use super::results::Results;
use super::{INCLUSIVE, Verdict};
use crate::base::error::{Error, Result};
use crate::base::numbers::{counted, listed, significant};
use crate::part::Region;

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
    /// The least coverage of a region that the model lets pass.
    pub required_coverage: Option<f64>,
    /// Whether any reading describes the solid only.
    pub solid_only: bool,
    /// The groups of failing cells that count, the largest first.
    pub defects: Vec<Defect>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct SerialSummary {
    pub serial: Option<String>,
    pub readings: usize,
    /// How many of them are set aside.
    pub set_aside: usize,
    pub verdict: Verdict,
    pub reason: String,
    pub regions: Vec<RegionShare>,
    /// By region.
    #[serde(skip)]
    pub(super) coverage: Vec<RegionCoverage>,
}

/// A region's coverage in one part.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct RegionShare {
    pub name: String,
    /// `None` for a region that has no tolerance.
    pub coverage: Option<f64>,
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
    /// The share of its range of nominal values that the readings show, in the part where that is least. `None` for a
    /// region that has no tolerance.
    pub coverage: Option<f64>,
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
        let serial = |(serial, indices): (&Option<&str>, &Vec<u32>)| ReadingSet { indices, ..*self }.of_part(*serial);
        let serials: Vec<SerialSummary> = parts.iter().map(serial).collect();
        let least = |region: usize| serials.iter().map(|it| it.coverage[region].share()).reduce(f64::min);
        let shares: Vec<f64> = (0..self.results.part.regions.len()).map(|it| least(it).unwrap_or(0.0)).collect();
        let (verdict, reason) = match &serials[..] {
            [] => (Verdict::Undecided, self.words_for_none()),
            [only] => (only.verdict, only.reason.clone()),
            several => self.verdict_on_parts(several, &shares),
        };
        Ok(Summary {
            verdict,
            reason,
            readings: self.indices.len(),
            set_aside: self.indices.len() - self.kept().count(),
            serials,
            regions: self.tallies(&shares),
            required_coverage: self.results.part.inspection.coverage,
            solid_only: self.all().any(|index| self.results.outcomes[index].is_solid_only),
            defects: defects::among(
                self.results,
                self.counted().filter(|&it| self.results.outcomes[it].verdict == Some(Verdict::Fail)),
            ),
        })
    }

    fn words_for_none(&self) -> String {
        let doubts: String = self.doubts_of_files().map(|doubt| format!(" {doubt}")).collect();
        format!("There are no readings.{doubts}{}", self.uncounted())
    }

    /// Of the files that these readings are from, and of those that gave none and so may be of any part.
    fn doubts_of_files(&self) -> impl Iterator<Item = String> {
        let readings = &self.results.readings;
        let before = |index: usize| self.indices.partition_point(|&own| (own as usize) < index);
        readings.reports.iter().zip(readings.ranges()).filter_map(move |(report, range)| {
            let bears = range.is_empty() || before(range.start) < before(range.end);
            report.doubt.as_ref().filter(|_| bears).map(|doubt| format!("{}: {doubt}", report.name))
        })
    }

    fn cells_too_large(&self) -> Option<String> {
        let part = &self.results.part;
        let most = part.inspection.cell?;
        let sizes = self.counted().filter_map(|index| self.results.dataset().cell(index)).map(|cell| cell.grid.size);
        let size = sizes.reduce(f64::max).filter(|&size| size > most * (1.0 + 1e-6))?;
        let [most, size] = [most, size].map(|length| format!("{} {}", significant(length, 7), part.unit.name()));
        Some(format!("The model asks for cells of at most {most}, not {size}."))
    }

    fn of_part(&self, serial: Option<&str>) -> SerialSummary {
        let coverage = RegionCoverage::of(self.results, self.kept());
        let shares: Vec<f64> = coverage.iter().map(RegionCoverage::share).collect();
        let gaps = self.gaps(&coverage);
        let (verdict, reason) = match self.failures() {
            Some(failures) => {
                (Verdict::Fail, self.doubts_of_files().fold(failures, |words, doubt| words + " " + &doubt))
            }
            None if gaps.is_empty() => (Verdict::Pass, self.words_for_pass(&shares)),
            None => (Verdict::Undecided, gaps.join(" ")),
        };
        let regions = self.results.part.regions.iter().zip(shares).map(|(region, share)| RegionShare {
            name: region.name.clone(),
            coverage: region.is_toleranced().then_some(share),
        });
        SerialSummary {
            serial: serial.map(str::to_owned),
            readings: self.indices.len(),
            set_aside: self.indices.len() - self.kept().count(),
            verdict,
            reason: reason + &self.uncounted(),
            regions: regions.collect(),
            coverage,
        }
    }

    /// One part's readings never stand in for another's.
    fn verdict_on_parts(&self, serials: &[SerialSummary], shares: &[f64]) -> (Verdict, String) {
        let name = |it: &SerialSummary| it.serial.clone().unwrap_or("the part with no serial number".to_owned());
        let failed: Vec<String> = serials.iter().filter(|it| it.verdict == Verdict::Fail).map(name).collect();
        if let Some(reason) = self.failures() {
            let names: Vec<&str> = failed.iter().take(MOST_NAMED).map(String::as_str).collect();
            let names =
                if failed.len() > MOST_NAMED { format!("{} and others", names.join(", ")) } else { listed(&names) };
            let verb = if failed.len() == 1 { "fails" } else { "fail" };
            let parts = format!("{} of {} parts {verb}: {names}.", failed.len(), serials.len());
            return (Verdict::Fail, format!("{reason} {parts}{}", self.uncounted()));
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
            None => (Verdict::Pass, self.words_for_pass(shares) + &self.uncounted()),
        }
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

    /// "2 of 9 readings fail.", unless none of those that count has the verdict.
    fn tally(&self, verdict: Option<Verdict>, one: &str, many: &str) -> Option<String> {
        let count = self.counted().filter(|&index| self.results.outcomes[index].verdict == verdict).count();
        let verb = if count == 1 { one } else { many };
        (count > 0).then(|| format!("{count} of {} {verb}.", counted(self.counted().count(), self.noun())))
    }

    fn noun(&self) -> &'static str {
        if self.all().all(|index| self.results.dataset().cell(index).is_some()) { "cell" } else { "reading" }
    }

    fn failures(&self) -> Option<String> {
        self.tally(Some(Verdict::Fail), "fails", "fail")
    }

    /// The regions that must be covered, with their numbers.
    fn required_regions(&self) -> impl Iterator<Item = (usize, &Region)> {
        let Results { part, settings, .. } = self.results;
        part.regions.iter().enumerate().filter(|(_, region)| region.is_toleranced() && settings.includes(&region.name))
    }

    /// All that keeps one part from passing, other than failures.
    fn gaps(&self, coverage: &[RegionCoverage]) -> Vec<String> {
        let Results { part, settings, bar, .. } = self.results;
        let shortfalls = [
            (Some(Verdict::Outside), "is outside the part", "are outside the part"),
            (Some(Verdict::Undecided), "is undecided", "are undecided"),
            (Some(Verdict::Unspecified), "has no tolerance to meet", "have no tolerance to meet"),
            (Some(Verdict::Partial), "is partial", "are partial"),
            (None, "has no measured value", "have no measured value"),
        ];
        let tallies = shortfalls.into_iter().filter_map(|(verdict, one, many)| self.tally(verdict, one, many));
        let mut gaps: Vec<String> = bar.iter().cloned().chain(self.doubts_of_files()).chain(tallies).collect();
        match self.counted().next() {
            Some(_) => gaps.extend(self.gaps_in_coverage(coverage)),
            None => gaps.push("There are no readings that count.".to_owned()),
        }
        if settings.rule.is_laxer_than(part.inspection.rule) {
            gaps.push(format!("The model asks for {} acceptance, not {}.", part.inspection.rule, settings.rule));
        }
        gaps.extend(self.cells_too_large());
        gaps
    }

    fn gaps_in_coverage(&self, coverage: &[RegionCoverage]) -> Vec<String> {
        let mut has_reading = vec![false; coverage.len()];
        let mut has_void_alone = false;
        let mut has_partial_void = false;
        for index in self.counted() {
            for &region in self.results.own_regions(index) {
                let lacks_materials = self.results.lacks_materials(index, region);
                has_reading[region] |= !lacks_materials;
                has_void_alone |= lacks_materials;
                has_partial_void |= lacks_materials && self.results.outcomes[index].verdict == Some(Verdict::Partial);
            }
        }
        let unread = |with_reading: bool| {
            let regions = self.required_regions().filter(|&(it, _)| !coverage[it].is_read);
            let names: Vec<&str> =
                regions.filter(|&(it, _)| has_reading[it] == with_reading).map(|(_, it)| it.name.as_str()).collect();
            (!names.is_empty()).then(|| listed(&names))
        };
        let lacking = if has_void_alone { "reading of the materials" } else { "reading" };
        let missing = unread(false).map(|names| format!("There is no {lacking} in {names}."));
        let of_void = has_partial_void.then(|| {
            "A cell of void needs a reading of the materials in it, unless its scan is judged for void only.".to_owned()
        });
        let shared = unread(true).map(|names| {
            let sampled =
                self.results.settings.sampling.map(|_| ", with a quarter of its sampling volume in the region");
            let needed = format!("a sound one clear of shared boundaries and profile bands{}", sampled.unwrap_or(""));
            format!("No reading covers {names}: it takes {needed}.")
        });
        let short = self.results.part.inspection.coverage.and_then(|required| {
            let shares = self.required_regions().filter(|&(it, _)| coverage[it].is_read);
            let shares = shares.map(|(index, region)| (region, coverage[index].share()));
            let words = shares_in_words(shares.filter(|&(_, share)| share < required - INCLUSIVE))?;
            let required = significant(100.0 * required, 6);
            Some(format!("Coverage is {words}, where the model asks for {required} %."))
        });
        [of_void, missing, shared, short].into_iter().flatten().collect()
    }

    fn words_for_pass(&self, shares: &[f64]) -> String {
        let which = if self.counted().count() == self.indices.len() { "" } else { "counted " };
        let noun = self.noun();
        let regions = if self.results.settings.regions.is_empty() { "region" } else { "region in the scope" };
        let shares = || self.required_regions().map(|(index, region)| (region, shares[index]));
        let coverage = match shares_in_words(shares().filter(|&(_, share)| share < 1.0)) {
            Some(words) if shares().any(|(_, share)| share >= 1.0) => format!("{words}, and full elsewhere"),
            Some(words) => words,
            None => "full".to_owned(),
        };
        format!("Every {which}{noun} passes, and every toleranced {regions} has one. Coverage is {coverage}.")
    }

    fn tallies(&self, shares: &[f64]) -> Vec<RegionTally> {
        let Results { part, settings, outcomes, .. } = self.results;
        let empty = |(region, &share): (&Region, &f64)| RegionTally {
            name: region.name.clone(),
            counted: settings.includes(&region.name),
            coverage: region.is_toleranced().then_some(share),
            ..RegionTally::default()
        };
        let mut regions: Vec<RegionTally> = part.regions.iter().zip(shares).map(empty).collect();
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

/// "10 % in core and 85 % in skin", the least first. `None` for no regions.
fn shares_in_words<'a>(shares: impl Iterator<Item = (&'a Region, f64)>) -> Option<String> {
    let mut shares: Vec<(&Region, f64)> = shares.collect();
    shares.sort_by(|a, b| a.1.total_cmp(&b.1));
    let named = shares.iter().take(MOST_NAMED);
    let mut words: Vec<String> =
        named.map(|(region, share)| format!("{} % in {}", coverage_per_cent(*share), region.name)).collect();
    let others = shares.len() - words.len();
    words.extend((others > 0).then(|| format!("no less in {}", counted(others, "other region"))));
    (!words.is_empty()).then(|| listed(&Vec::from_iter(words.iter().map(String::as_str))))
}

/// To a tenth and rounded down, so that it never claims what was not reached.
pub(crate) fn coverage_per_cent(share: f64) -> f64 {
    (1000.0 * share + 1e-6).floor() / 10.0
}
