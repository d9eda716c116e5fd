//! Points along a straight line through a part.

use crate::field::{Aabb, Node, Vec3};
use crate::part::Part;

const BISECTIONS: usize = 20;
/// The most boundaries that are looked for between two neighbouring stations.
const MAX_CROSSINGS: usize = 4;
/// The limit on interval tests for one ray. A ray that grazes a surface would otherwise need almost endlessly many.
const MAX_RAY_TESTS: usize = 200_000;

/// Shares of the way along a line, in order: `count` even ones, and one on each side of every
/// boundary that is found between them.
pub(crate) fn stations(part: &Part, [from, to]: [Vec3; 2], count: usize) -> Vec<f64> {
    let owner = |share: f64| part.owner(from.lerp(&to, share));
    let mut shares = vec![0.0];
    let mut current = owner(0.0);
    for next in (1..count).map(|index| index as f64 / (count - 1) as f64) {
        let ahead = owner(next);
        for _ in 0..MAX_CROSSINGS {
            if current == ahead {
                break;
            }
            let (mut before, mut after) = (shares[shares.len() - 1], next);
            for _ in 0..BISECTIONS {
                let middle = (before + after) / 2.0;
                *(if owner(middle) == current { &mut before } else { &mut after }) = middle;
            }
            // Stepping back from the boundary keeps its widened zone out of the stations beside it.
            let clearance = 4.0 * (after - before).max(part.closeness() / (to - from).norm());
            shares.extend([(before - clearance).max(shares[shares.len() - 1]), (after + clearance).min(next)]);
            current = owner(shares[shares.len() - 1]);
        }
        shares.push(next);
        current = ahead;
    }
    shares.dedup();
    shares
}

/// The first point of a segment that is held by a region that is not hidden.
pub(crate) fn first_hit(part: &Part, [from, to]: [Vec3; 2], hidden: &[usize]) -> Option<Vec3> {
    let shown = part.regions.iter().enumerate().filter(|(index, _)| !hidden.contains(index));
    let levels: Vec<Node> = shown.map(|(_, region)| region.owned).collect();
    let tape = part.graph.tape(&levels);
    let mut pending = vec![[from, to]];
    for _ in 0..MAX_RAY_TESTS {
        let [near, far] = pending.pop()?;
        let enclosure = tape.over(&Aabb::around([near, far]));
        if (0..levels.len()).all(|level| enclosure.output(level).lo >= 0.0) {
            continue;
        }
        if (far - near).norm() > 1e-6 * part.size() {
            let middle = near.lerp(&far, 0.5);
            pending.extend([[middle, far], [near, middle]]);
        } else if tape.at(far).iter().any(|&level| level < 0.0) {
            return Some(far);
        }
    }
    None
}

/// The nearest point with short coordinates, unless that would leave the region.
pub(crate) fn rounded(part: &Part, point: Vec3, step: f64) -> Vec3 {
    let decimals = -step.log10().floor() as i32;
    let scale = 10_f64.powi(decimals);
    let nearest = point.map(|coordinate| (coordinate * scale).round());
    let shifts =
        (0..27).map(|index| Vec3::new((index % 3) as f64, (index / 3 % 3) as f64, (index / 9) as f64).add_scalar(-1.0));
    let mut candidates: Vec<Vec3> = shifts.map(|shift| ((nearest + shift) / scale).add_scalar(0.0)).collect();
    candidates.sort_by(|a, b| (a - point).norm().total_cmp(&(b - point).norm()));
    let owner = part.owner(point);
    let keeps_region =
        |candidate: &Vec3| owner.is_none_or(|owner| part.locate(*candidate).iter().any(|side| side.region == owner));
    candidates.into_iter().find(keeps_region).unwrap_or(point)
}
