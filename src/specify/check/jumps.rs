//! Jumps in the composition of the solid, within a graded region or at its boundary with another.

use super::search::{Search, SearchOutcome};
use super::{Certainty, Checker, weights};
use crate::base::numbers::per_cent;
use crate::field::{Aabb, Interval, Tape, Vec3};
use crate::part::{Part, Region};

/// A smaller step in every fraction is not reported.
const LEAST_JUMP: f64 = 0.001;
const MOST_PER_REGION: usize = 8;
const BISECTIONS: usize = 44;
const CHORDS: usize = 2000;
/// How many boxes may be spent on showing that the composition is continuous across one switch…
const CONTINUITY_BOXES: usize = 300;
/// …and the shortest side that they may have, as a share of the part's size.
const FINEST: f64 = 1e-7;

pub(super) fn all(checker: &mut Checker) {
    let part = checker.part;
    let is_graded =
        |region: usize| part.regions[region].fractions.iter().any(|&it| part.graph.as_constant(it).is_none());
    let is_mixed = |region: usize| part.regions[region].components.iter().filter(|&&it| it != part.void()).count() > 1;
    for region in (0..part.regions.len()).filter(|&region| is_graded(region) && is_mixed(region)) {
        within(checker, region);
    }
    let mut pairs = checker.neighbours();
    pairs.retain(|&(earlier, later, _)| [earlier, later].into_iter().any(|it| is_graded(it) && is_mixed(it)));
    for &(earlier, later, shared) in &pairs {
        let outcome = between(checker, &Search { within: shared, ..checker.search(later, pairs.len()) }, earlier);
        checker.record(&part.regions[if is_graded(later) { later } else { earlier }], outcome);
    }
}

/// The materials' shares of the solid. Pores and struts are meant to have edges, so void plays no part.
fn solid(part: &Part, region: &Region, at: Vec3) -> Option<Vec<f64>> {
    let fractions = region.specification_at(at).fractions?;
    let shares: Vec<f64> = (0..part.void()).map(|material| region.share_of(material, &fractions)).collect();
    let whole: f64 = shares.iter().sum();
    (whole > 1e-6).then(|| shares.iter().map(|share| share / whole).collect())
}

/// The material that changes most, and by how much.
fn change(before: &[f64], after: &[f64]) -> (usize, f64) {
    let changes = before.iter().zip(after).map(|(a, b)| (a - b).abs()).enumerate();
    changes.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 0.0))
}

fn described(part: &Part, regions: [&Region; 2], sides: [Vec3; 2]) -> Option<String> {
    let (before, after) = (solid(part, regions[0], sides[0])?, solid(part, regions[1], sides[1])?);
    let (material, size) = change(&before, &after);
    let name = part.component_name(material);
    let from = per_cent(before[material]);
    let to = per_cent(after[material]);
    (size > LEAST_JUMP).then(|| format!("{name} jumps from {from} to {to}"))
}

/// Bisects down to two points on either side of where a test stops holding.
fn bisect([mut inside, mut outside]: [Vec3; 2], holds: impl Fn(Vec3) -> bool) -> [Vec3; 2] {
    for _ in 0..BISECTIONS {
        let middle = inside.lerp(&outside, 0.5);
        *(if holds(middle) { &mut inside } else { &mut outside }) = middle;
    }
    [inside, outside]
}

/// Eight points just beyond the corners of a box, so that they straddle a step that lies on one of its faces. The odd
/// offsets keep them off the planes where a model's faces tend to lie.
fn generic_points(cell: &Aabb) -> [Vec3; 8] {
    let [low, high] = [Vec3::new(-0.071, -0.083, -0.097), Vec3::new(1.087, 1.063, 1.079)]
        .map(|it| cell.min + cell.size().component_mul(&it));
    Aabb { min: low, max: high }.corners()
}

/// A point with short coordinates that is the same but for rounding, for a message.
fn rounded_point(part: &Part, point: Vec3) -> Vec3 {
    super::search::trial_points(&Aabb::around([point]).grown(part.closeness()))[1]
}

fn within(checker: &mut Checker, index: usize) {
    let part = checker.part;
    let region = &part.regions[index];
    let functions = region.composition_functions();
    let switches = checker.graph.switches(&functions);
    let owned = checker.graph.tape(&[region.owned]);
    let fractions = checker.graph.tape(&region.fractions);
    let axes = checker.graph.axes_used(&functions);
    let search = checker.search(index, part.regions.len() * switches.len());
    let message = |sides: [Vec3; 2]| {
        let is_held = sides.iter().all(|&side| owned.at(side)[0] < -part.closeness());
        Some(format!("Within {}, {}.", region.name, is_held.then(|| described(part, [region; 2], sides))??))
    };
    let mut found: Vec<Tape> = Vec::new();
    let mut is_proved = true;
    for &switch in &switches {
        let tape = checker.graph.tape(&[switch]);
        let is_open = |cell: &Aabb| {
            let range = tape.over(cell).output(0);
            range.lo < range.hi && owned.over(cell).output(0).lo < 0.0
        };
        let may_jump = |cell: &Aabb| {
            is_open(cell) && {
                let ranges = fractions.over(cell);
                let mut ranges = (0..region.fractions.len()).map(|index| ranges.output(index));
                ranges.any(|range| range.maybe_undefined || range.hi - range.lo > LEAST_JUMP)
            }
        };
        if is_ruled_out(region.bounds, axes, FINEST * part.size(), &may_jump) {
            continue;
        }
        let outcome = search.divide(&is_open, &mut |cell| {
            let sides = either_side(&tape, cell)?;
            // Several conditions often switch on one surface, which should be reported once.
            let across = (sides[1] - sides[0]).try_normalize(0.0)? * part.closeness();
            let is_known = found.iter().any(|known| known.at(sides[0] - across) != known.at(sides[0] + across));
            (!is_known).then(|| Some((rounded_point(part, sides[0]), message(sides)?)))?
        });
        is_proved &= matches!(outcome, SearchOutcome::Proved);
        found.extend(matches!(outcome, SearchOutcome::Found(..)).then_some(tape));
        checker.record(region, outcome);
        if found.len() == MOST_PER_REGION {
            return;
        }
    }
    // Where the weights all vanish, the fractions may step although no weight does.
    let is_proved = is_proved
        && !checker.graph.has_leaves(&functions)
        && !checker.graph.has_varying_divisor(&functions)
        && matches!(weights::undefined_in(checker, index), SearchOutcome::Proved)
        && is_always_partly_solid(checker, index);
    if found.is_empty() && !is_proved {
        checker.result = checker.result.max(Certainty::Sampled);
        let jump = along_chords(part, region)
            .find_map(|sides| Some(SearchOutcome::Found(rounded_point(part, sides[0]), message(sides)?)));
        jump.into_iter().for_each(|jump| checker.record(region, jump));
    }
}

/// Where the solid fades to nothing, its shares may step although no fraction does.
fn is_always_partly_solid(checker: &Checker, index: usize) -> bool {
    let regions = &checker.part.regions;
    let Some(void) = regions[index].components.iter().position(|&it| it == checker.part.void()) else { return true };
    let outcome = checker.search(index, regions.len()).among_values(
        &checker.graph,
        &[regions[index].fractions[void]],
        &|ranges| ranges[0].hi >= 1.0,
        &|_, values| (values[0] >= 1.0).then(String::new),
    );
    matches!(outcome, SearchOutcome::Proved)
}

/// Two points in or near a box, all but touching, at which a switch differs.
fn either_side(switch: &Tape, cell: &Aabb) -> Option<[Vec3; 2]> {
    let value = |at: Vec3| switch.at(at)[0];
    let mut points = generic_points(cell).into_iter().map(|at| (at, value(at))).filter(|(_, value)| !value.is_nan());
    let (start, first) = points.next()?;
    let (end, _) = points.rfind(|&(_, other)| other != first)?;
    Some(bisect([start, end], |at| value(at) == first))
}

/// Whether halving a box along these axes alone leaves no piece that `may_jump`. It settles a switch between pieces that
/// meet, if the composition varies along only one axis.
fn is_ruled_out(whole: Aabb, axes: [bool; 3], finest: f64, may_jump: &dyn Fn(&Aabb) -> bool) -> bool {
    let mut pending = vec![whole];
    for _ in 0..CONTINUITY_BOXES {
        let Some(cell) = pending.pop() else { return true };
        if !cell.is_empty() && may_jump(&cell) {
            let (axis, side) = cell.size().component_mul(&Vec3::from(axes.map(f64::from))).argmax();
            if side < finest {
                return false;
            }
            pending.extend(cell.halves(axis));
        }
    }
    false
}

/// Bisects many short random segments towards their steepest change, and gives the two sides of each that does not fade
/// away. It finds the jumps that no condition in the graph accounts for, such as those in an imported field.
fn along_chords(part: &Part, region: &Region) -> impl Iterator<Item = [Vec3; 2]> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..CHORDS).filter_map(move |_| {
        let [start, far] = [(); 2].map(|()| region.bounds.min + region.bounds.size().map(|side| side * random.f64()));
        let mut ends = [start, start.lerp(&far, 0.2)];
        let mut values = [solid(part, region, ends[0])?, solid(part, region, ends[1])?];
        for _ in 0..BISECTIONS {
            let middle = ends[0].lerp(&ends[1], 0.5);
            let value = solid(part, region, middle).filter(|_| change(&values[0], &values[1]).1 > LEAST_JUMP)?;
            let calmer = usize::from(change(&values[0], &value).1 > change(&value, &values[1]).1);
            (ends[calmer], values[calmer]) = (middle, value);
        }
        Some(ends)
    })
}

fn between(checker: &Checker, search: &Search, earlier: usize) -> SearchOutcome {
    let part = checker.part;
    let regions = [&part.regions[earlier], &part.regions[search.region]];
    let owned = checker.graph.tape(&regions.map(|region| region.owned));
    let fractions = regions.map(|region| checker.graph.tape(&region.fractions));
    let is_open = |cell: &Aabb| {
        let levels = owned.over(cell);
        let ranges = fractions.each_ref().map(|tape| tape.over(cell));
        let may_differ = |component: usize| {
            let [a, b] = [0, 1].map(|side| {
                let place = regions[side].components.iter().position(|&own| own == component);
                place.map_or(Interval::point(0.0), |place| ranges[side].output(place))
            });
            a.hi - b.lo > LEAST_JUMP || b.hi - a.lo > LEAST_JUMP
        };
        levels.output(0).lo <= 0.0 && levels.output(1).lo <= 0.0 && (0..=part.void()).any(may_differ)
    };
    search.divide(&is_open, &mut |cell| {
        // The box that two regions share is often flat. It is thickened so that its points fall on both sides.
        let is_flat = cell.size().map(|side| f64::from(side < 1e-3 * cell.size().max()));
        let depth = is_flat * (1e-3 * cell.size().max());
        let points = generic_points(&Aabb { min: cell.min - depth, max: cell.max + depth });
        let held = |side: usize| points.into_iter().find(|&at| owned.at(at)[side] < 0.0);
        let sides = bisect([held(0)?, held(1)?], |at| owned.at(at)[0] < 0.0);
        let jump = described(part, regions, sides)?;
        let meeting = part.locate(sides[0]);
        let do_meet = [earlier, search.region].iter().all(|&region| meeting.iter().any(|side| side.region == region));
        do_meet.then(|| {
            (rounded_point(part, sides[0]), format!("From {} to {}, {jump}.", regions[0].name, regions[1].name))
        })
    })
}
