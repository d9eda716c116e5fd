//! Faults in the specification itself.
//!
//! Each check divides a box for as long as intervals cannot rule the fault out, and tries points in
//! what is left. So a fault is always shown at a point. A clean result is *proved* if no box is
//! left, and otherwise only *sampled*.

mod jumps;
mod search;
mod weights;
mod zones;

use rayon::prelude::*;
use search::{Search, SearchOutcome};
use serde::Serialize;

use crate::field::{Aabb, Graph, Vec3};
use crate::part::{Part, Region};

/// How many boxes one kind of check may examine in all.
const BOXES: usize = 400_000;
/// The least and the most boxes that any one search gets.
const BOXES_PER_SEARCH: [usize; 2] = [300, 12_000];

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Flaw {
    pub kind: &'static str,
    pub region: String,
    pub at: [f64; 3],
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Certainty {
    Proved,
    Sampled,
    Found,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct CheckResult {
    pub kind: &'static str,
    pub about: &'static str,
    pub result: Certainty,
}

/// What all the checks found.
pub(crate) struct Checked {
    pub flaws: Vec<Flaw>,
    pub results: Vec<CheckResult>,
}

type CheckFn = fn(&mut Checker);

const CHECKS: [(&str, &str, CheckFn); 11] = [
    ("undefined", "Undefined compositions", weights::undefined),
    ("singular", "Infinite weights", weights::infinite),
    ("negative", "Negative weights", weights::negative),
    ("unsatisfiable", "Zones that nothing can meet", zones::unsatisfiable),
    ("overlap", "Overlapping regions", overlaps),
    ("jump", "Jumps in graded composition", jumps::all),
    ("untoleranced", "Regions with no tolerance", zones::missing),
    ("forbidden", "Forbidden compositions", zones::forbidden),
    ("narrow", "Zones with no width", zones::narrow),
    ("wide", "Zones that limit nothing", zones::wide),
    ("unfinished", "Empty regions and unfinished gradients", unfinished),
];

pub(crate) fn run(part: &Part) -> Checked {
    let one = |&(kind, about, check): &(&'static str, &'static str, CheckFn)| {
        let mut checker =
            Checker { part, graph: part.graph.clone(), kind, flaws: Vec::new(), result: Certainty::Proved };
        check(&mut checker);
        (checker.flaws, CheckResult { kind, about, result: checker.result })
    };
    let (flaws, results): (Vec<Vec<Flaw>>, _) = CHECKS.par_iter().map(one).collect::<Vec<_>>().into_iter().unzip();
    Checked { flaws: flaws.concat(), results }
}

/// Runs one kind of check.
struct Checker<'a> {
    part: &'a Part,
    /// A copy of the part's graph, to which the check adds its own functions.
    graph: Graph,
    kind: &'static str,
    flaws: Vec<Flaw>,
    result: Certainty,
}

impl<'a> Checker<'a> {
    /// A search of one region, which gets an equal share of the boxes with the others of `among` searches.
    fn search(&self, region: usize, among: usize) -> Search<'a> {
        let boxes = (BOXES / among.max(1)).clamp(BOXES_PER_SEARCH[0], BOXES_PER_SEARCH[1]);
        Search { part: self.part, region, within: self.part.regions[region].bounds, boxes }
    }

    fn record(&mut self, region: &Region, outcome: SearchOutcome) {
        self.result = self.result.max(match outcome {
            SearchOutcome::Proved => Certainty::Proved,
            SearchOutcome::Sampled => Certainty::Sampled,
            SearchOutcome::Found(at, message) => {
                self.flaws.push(Flaw {
                    kind: self.kind,
                    region: region.name.clone(),
                    at: at.add_scalar(0.0).into(),
                    message,
                });
                Certainty::Found
            }
        });
    }

    /// Every two regions whose boxes touch, the earlier first, with the box that they share.
    fn neighbours(&self) -> Vec<(usize, usize, Aabb)> {
        let regions = &self.part.regions;
        let pairs = (0..regions.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        let shared = |(earlier, later): (usize, usize)| {
            let (a, b) = (regions[earlier].bounds, regions[later].bounds);
            let near = a.grown(self.part.closeness()).intersection(&b);
            let exact = a.intersection(&b);
            let is_solid = |region: usize| !is_void(self.part, &regions[region]);
            (!near.is_empty() && is_solid(earlier) && is_solid(later)).then_some((
                earlier,
                later,
                if exact.is_empty() { near } else { exact },
            ))
        };
        pairs.filter_map(shared).collect()
    }
}

/// A region of nothing but void is there to be overlapped, and has nothing to tolerance.
fn is_void(part: &Part, region: &Region) -> bool {
    region.components == [part.void()]
}

fn unfinished(checker: &mut Checker) {
    let part = checker.part;
    for region in &part.regions {
        let name = &region.name;
        let mut choices = part.design_info.choices.iter();
        if region.bounds.is_empty() {
            let message = format!("{name} is empty: its shape holds no volume.");
            checker.record(region, SearchOutcome::Found(part.bounds.centre(), message));
        } else if choices.any(|(path, choice)| path.get(1) == Some(name) && choice.chosen.is_empty()) {
            let message = format!("The gradient of {name} is unfinished: one of its lists of faces is empty.");
            checker.record(region, SearchOutcome::Found(region.bounds.centre(), message));
        }
    }
}

fn overlaps(checker: &mut Checker) {
    if checker.part.is_combined {
        return;
    }
    let part = checker.part;
    let pairs = checker.neighbours();
    for &(earlier, later, within) in &pairs {
        let (first, second) = (&part.regions[earlier], &part.regions[later]);
        let both = checker.graph.max(first.shape.level, second.shape.level);
        let tape = checker.graph.tape(&[both]);
        let depth = -part.closeness();
        let message = || format!("{} overlaps {}, and holds there because it comes later.", second.name, first.name);
        let outcome = Search { within, ..checker.search(later, pairs.len()) }.divide(
            &|cell| tape.over(cell).output(0).lo < depth,
            &mut |cell| {
                search::trial_points(cell)
                    .into_iter()
                    .find(|&at: &Vec3| tape.at(at)[0] < depth)
                    .map(|at| (at, message()))
            },
        );
        checker.record(second, outcome);
    }
}
