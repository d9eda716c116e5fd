//! What the judged readings of an inspection come to: all of them, or those of one part.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use super::document::Document;
use super::results::{BATCH, Outcome, Results};
use super::summary::{ReadingSet, Summary};
use super::{Probe, Verdict, misplacement};
use crate::base::choices::unknown;
use crate::base::error::{Error, Result};
use crate::base::numbers::counted;
use crate::field::Aabb;

/// Failures are explained for no more parts than this.
const MOST_EXPLAINED: usize = 5;

/// Readings go by their *index*, their place in the whole inspection, also where only one part's are shown.
pub(crate) struct Findings {
    pub results: Arc<Results>,
    /// The reason for each reading that is set aside, of any part.
    pub set_aside: BTreeMap<usize, String>,
    /// In order.
    pub shown: Vec<u32>,
    /// The same, from the worst to the best.
    pub worst_first: Vec<u32>,
    pub summary: Summary,
}

impl Findings {
    pub fn of(results: Arc<Results>, document: &Document) -> Result<Self> {
        let set_aside = results.readings.set_aside(document);
        let all = (0..results.outcomes.len() as u32).collect();
        Self::of_shown(results, set_aside, all)
    }

    /// Those of one serial number, or of the readings that have none.
    pub fn of_serial(&self, serial: Option<&str>) -> Result<Self> {
        let is_own = |&index: &u32| self.results.dataset().serial(index as usize) == serial;
        let shown: Vec<u32> = self.shown.iter().copied().filter(is_own).collect();
        if shown.is_empty() {
            let known = self.summary.serials.iter().filter_map(|it| it.serial.as_deref());
            return Err(Error::new(
                serial.map_or("every reading has a serial number".to_owned(), |it| unknown("serial number", it, known)),
            ));
        }
        Self::of_shown(self.results.clone(), self.set_aside.clone(), shown)
    }

    fn of_shown(results: Arc<Results>, set_aside: BTreeMap<usize, String>, shown: Vec<u32>) -> Result<Self> {
        let is_set_aside = |index: usize| set_aside.contains_key(&index);
        let summary = ReadingSet { results: &results, indices: &shown, is_set_aside: &is_set_aside }.summary()?;
        let key = |&index: &u32| {
            let outcome = &results.outcomes[index as usize];
            (rank(outcome, is_set_aside(index as usize)), outcome.used.unwrap_or(0.0))
        };
        let mut worst_first = shown.clone();
        worst_first.sort_by(|a, b| {
            let [(rank, used), (other_rank, other_used)] = [a, b].map(key);
            rank.cmp(&other_rank).then(other_used.total_cmp(&used))
        });
        Ok(Self { results, set_aside, shown, worst_first, summary })
    }

    /// Those that are in the scope, and not set aside.
    fn counted(&self) -> impl Iterator<Item = usize> + Clone {
        self.indices().filter(|index| self.outcome(*index).is_in_scope && !self.set_aside.contains_key(index))
    }

    /// What to say if readings are too uncertain for their zones.
    pub fn warning_of_uncertainty(&self) -> Option<String> {
        let count = self.counted().filter(|&index| self.outcome(index).is_too_uncertain).count();
        (count > 0).then(|| {
            format!(
                "The uncertainty is large against the zone in {count} of {}: 2u is more than the tolerance, so a value \
                 within its limits does not show that the part is.",
                counted(self.counted().count(), "reading")
            )
        })
    }

    /// What to say of one part if readings with no serial number fail, since they may have been taken on it.
    pub fn warning_of_unnamed(&self) -> Option<String> {
        let is_hidden_failure = |index: &usize| {
            self.results.dataset().serial(*index).is_none()
                && self.outcome(*index).verdict == Some(Verdict::Fail)
                && !self.set_aside.contains_key(index)
                && self.shown.binary_search(&(*index as u32)).is_err()
        };
        let count = (0..self.results.outcomes.len()).filter(is_hidden_failure).count();
        (count > 0).then(|| {
            let readings = counted(count, "failing reading");
            format!("The inspection also has {readings} with no serial number, which may be of this part.")
        })
    }

    /// What to say if a serial number differs from another only in letter case or punctuation, as a slip would.
    pub fn warning_of_like_serials(&self) -> Option<String> {
        let letters = |serial: &str| serial.replace(|c: char| !c.is_alphanumeric(), "").to_lowercase();
        let shown = self.summary.serials.iter().filter_map(|it| it.serial.as_deref());
        let shown: HashMap<String, &str> = shown.map(|serial| (letters(serial), serial)).collect();
        let (own, other) = self
            .results
            .dataset()
            .distinct_serials()
            .find_map(|other| shown.get(&letters(other)).filter(|&&own| own != other).map(|own| (own, other)))?;
        Some(format!("The serial numbers {own} and {other} are judged as two parts. Check that they are not one."))
    }

    /// For each part that fails, the shift or the mirroring that would explain it, if there is one.
    pub fn explanations(&self) -> Vec<String> {
        let serials = &self.summary.serials;
        let failed = serials.iter().filter(|it| it.verdict == Verdict::Fail).take(MOST_EXPLAINED);
        let explained = failed.filter_map(|part| {
            let serial = part.serial.as_deref();
            let own = self.counted().filter(|&index| self.results.dataset().serial(index) == serial);
            let words = misplacement::explanation(&self.results, own)?;
            Some(if serials.len() > 1 { format!("Serial {}: {words}", serial.unwrap_or("none")) } else { words })
        });
        explained.collect()
    }

    /// The indices of the readings, in order.
    pub fn indices(&self) -> impl Iterator<Item = usize> + Clone {
        self.shown.iter().map(|&index| index as usize)
    }

    pub fn is_cell(&self, index: usize) -> bool {
        self.results.dataset().cell(index).is_some()
    }

    /// The same for the readings that are not cells.
    pub fn points(&self) -> impl Iterator<Item = usize> + Clone {
        self.indices().filter(|&index| !self.is_cell(index))
    }

    pub fn outcome(&self, index: usize) -> &Outcome {
        &self.results.outcomes[index]
    }

    pub fn at(&self, index: usize) -> [f64; 3] {
        self.results.dataset().points()[index]
    }

    /// All that is known of these readings, in words too. For many, [`Self::each_probe`] needs less memory.
    pub fn probes(&self, indices: &[usize]) -> Vec<Probe> {
        let mut probes = self.results.probes(indices);
        for (probe, index) in probes.iter_mut().zip(indices) {
            probe.number = Some(index + 1);
            probe.set_aside = self.set_aside.get(index).cloned();
            probe.counted &= probe.set_aside.is_none();
        }
        probes
    }

    /// Every reading in order, with its index.
    pub fn each_probe(&self) -> impl Iterator<Item = (usize, Probe)> {
        self.shown.chunks(BATCH).flat_map(|batch| {
            let indices: Vec<usize> = batch.iter().map(|&index| index as usize).collect();
            let probes = self.probes(&indices);
            indices.into_iter().zip(probes)
        })
    }

    /// The place of a reading's serial number in the summary.
    pub fn serial_of(&self, index: usize) -> usize {
        let serial = self.results.dataset().serial(index);
        self.summary.serials.iter().position(|known| known.serial.as_deref() == serial).unwrap_or(0)
    }

    /// At most so many readings to draw: where they crowd, the worst in each cell of a grid. The worst come last.
    /// Readings that are cells are left out, since they are drawn as a picture.
    pub fn thinned(&self, most: usize) -> Vec<usize> {
        let inside = self.points().filter(|&index| self.outcome(index).is_inside);
        let bounds = Aabb::around(inside.map(|index| self.at(index).into()));
        let mut side = bounds.size().max().max(1e-9) / most as f64;
        let mut kept: Vec<usize> = self.worst_first.iter().map(|&index| index as usize).collect();
        kept.retain(|&index| !self.is_cell(index));
        // Cells double, so each one's worst is among those that the finer grid kept.
        while kept.len() > most && side.is_finite() {
            let mut taken = HashSet::new();
            kept.retain(|&index| taken.insert(self.at(index).map(|coordinate| (coordinate / side).floor() as i64)));
            side *= 2.0;
        }
        kept.reverse();
        kept
    }
}

/// The worst is 0.
fn rank(outcome: &Outcome, is_set_aside: bool) -> u8 {
    match outcome.verdict {
        _ if is_set_aside || !outcome.is_in_scope => 4,
        Some(Verdict::Fail) => 0,
        Some(Verdict::Undecided | Verdict::Outside) | None => 1,
        Some(Verdict::Partial | Verdict::Unspecified) => 2,
        Some(Verdict::Pass) => 3,
    }
}
