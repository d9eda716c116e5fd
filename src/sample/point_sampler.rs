//! Finds which region holds each of a list of points, and evaluates that region's functions there.

use super::patch::CandidateRegion;
use crate::field::{Aabb, Batch, Interval, Node, Tape, Vec3};
use crate::part::{Part, Region};

/// Detail finer than this share of the coordinates needs `f64`.
const FINEST_F32_DETAIL: f64 = 1e-4;
/// A number of points and a number of tape steps. While both are exceeded, it pays to split the points into two groups,
/// each with a shorter tape.
const WORTH_SPLITTING: (usize, usize) = (512, 150);

/// Samples a part at arbitrary points, as [`Sampler`](super::Sampler) does on a grid. It holds the regions that may
/// reach some box, in order, with one tape for them all.
pub(crate) struct PointSampler {
    tape: Tape,
    regions: Vec<CandidateRegion>,
    /// What the functions can be, if one region holds the whole box.
    ranges: Option<Vec<Interval>>,
    needs_f64: bool,
    /// How far rounding may move a point.
    margin: f64,
}

/// The values at one point.
#[derive(Clone, Copy)]
pub(crate) struct Sample<'a> {
    regions: &'a [CandidateRegion],
    outputs: &'a [&'a [f32]],
    offset: usize,
}

impl Sample<'_> {
    /// The region that holds the point, whose functions then replace `values`.
    pub fn owner(&self, values: &mut Vec<f32>) -> Option<usize> {
        let holds = |it: &&CandidateRegion| it.level.is_none_or(|level| self.outputs[level][self.offset] <= 0.0);
        let owner = self.regions.iter().rfind(holds)?;
        values.clear();
        values.extend(self.outputs[owner.functions.clone()].iter().map(|output| output[self.offset]));
        Some(owner.region)
    }

    fn candidate(&self, region: usize) -> Option<&CandidateRegion> {
        self.regions.binary_search_by_key(&region, |it| it.region).ok().map(|index| &self.regions[index])
    }

    pub fn level(&self, region: usize) -> Option<f32> {
        Some(self.outputs[self.candidate(region)?.level?][self.offset])
    }

    /// A region's functions, whether or not it holds the point.
    pub fn functions(&self, region: usize) -> impl Iterator<Item = f32> {
        let outputs = self.candidate(region).map_or(0..0, |it| it.functions.clone());
        self.outputs[outputs].iter().map(|output| output[self.offset])
    }
}

impl PointSampler {
    /// `detail` is the least length that matters.
    pub fn new(part: &Part, detail: f64, functions: impl FnMut(&Region) -> Vec<Node>) -> Self {
        let (regions, outputs) = CandidateRegion::all(part, functions);
        let needs_f64 = detail < FINEST_F32_DETAIL * part.bounds.magnitude();
        let margin = if needs_f64 { 1000.0 * part.closeness() } else { 1e-6 * part.bounds.magnitude() };
        Self { tape: part.graph.tape(&outputs), regions, ranges: None, needs_f64, margin }
    }

    /// A step off a face that is enough to be surely on one side of it.
    pub fn rounding_margin(&self) -> f64 {
        self.margin
    }

    /// The same for the points of a box; `None` if none of them is in the part.
    pub fn within(&self, cell: &Aabb) -> Option<Self> {
        let enclosure = self.tape.over(&cell.grown(self.margin));
        let mut outputs = Vec::new();
        let mut regions = Vec::new();
        for candidate in &self.regions {
            if candidate.level.is_some_and(|level| enclosure.output(level).lo > 0.0) {
                continue;
            }
            let covers = |range: Interval| range.hi < 0.0 && !range.maybe_undefined;
            let level = candidate.level.filter(|&level| !covers(enclosure.output(level)));
            if level.is_none() {
                outputs.clear();
                regions.clear();
            }
            outputs.extend(level);
            let first = outputs.len();
            outputs.extend(candidate.functions.clone());
            let level = level.map(|_| first - 1);
            let functions = first..outputs.len();
            regions.push(CandidateRegion { region: candidate.region, level, functions });
        }
        let is_sole = matches!(regions[..], [CandidateRegion { level: None, .. }]);
        let ranges = is_sole.then(|| outputs.iter().map(|&output| enclosure.output(output)).collect());
        (!regions.is_empty()).then(|| Self { tape: enclosure.shortened(outputs), regions, ranges, ..*self })
    }

    pub fn may_hold(&self, region: usize) -> bool {
        self.regions.iter().any(|candidate| candidate.region == region)
    }

    /// Whether all of the box is in the part.
    pub fn covers_all(&self) -> bool {
        self.regions.iter().any(|candidate| candidate.level.is_none())
    }

    /// The region that holds the whole box, if one does, and what its functions can be there.
    pub fn sole_region(&self) -> Option<(usize, &[Interval])> {
        self.ranges.as_deref().map(|ranges| (self.regions[0].region, ranges))
    }

    /// Calls `visit` with the number of each point in turn, and the values there.
    pub fn each(&self, points: &[Vec3], batch: &mut Batch, mut visit: impl FnMut(usize, Sample)) {
        let regions = &self.regions;
        if self.needs_f64 {
            for (index, &point) in points.iter().enumerate() {
                let values: Vec<f32> = self.tape.at(point).into_iter().map(|value| value as f32).collect();
                visit(index, Sample { regions, outputs: &values.chunks(1).collect::<Vec<_>>(), offset: 0 });
            }
        } else if !points.is_empty() {
            let count = regions.last().map_or(0, |last| last.functions.end);
            batch.points(&self.tape, points, |range, values| {
                let outputs: Vec<&[f32]> = (0..count).map(|output| values.output(output)).collect();
                for (offset, index) in range.enumerate() {
                    visit(index, Sample { regions, outputs: &outputs, offset });
                }
            });
        }
    }

    /// For points that may be far apart. Calls `visit`, in no particular order, with the number of each
    /// one that is in the part, its region and that region's functions.
    pub fn inside(&self, points: &[Vec3], visit: &mut dyn FnMut(usize, usize, &[f32])) {
        self.descend(points, (0..points.len()).collect(), &mut Batch::default(), visit);
    }

    fn descend(
        &self,
        all: &[Vec3],
        numbers: Vec<usize>,
        batch: &mut Batch,
        visit: &mut dyn FnMut(usize, usize, &[f32]),
    ) {
        let points: Vec<Vec3> = numbers.iter().map(|&number| all[number]).collect();
        let cell = Aabb::around(points.iter().copied());
        let Some(near) = (!points.is_empty()).then(|| self.within(&cell)).flatten() else { return };
        if points.len() > WORTH_SPLITTING.0 && near.tape.step_count() > WORTH_SPLITTING.1 {
            let axis = cell.size().imax();
            let (low, high): (Vec<usize>, Vec<usize>) =
                numbers.iter().partition(|&&number| all[number][axis] < cell.centre()[axis]);
            if !low.is_empty() && !high.is_empty() {
                return [low, high].into_iter().for_each(|half| near.descend(all, half, batch, visit));
            }
        }
        let mut values = Vec::new();
        near.each(&points, batch, |index, sample| {
            if let Some(region) = sample.owner(&mut values) {
                visit(numbers[index], region, &values);
            }
        });
    }
}

/// pₙ = frac(½ + n (1/φ, 1/φ², 1/φ³)) with φ⁴ = φ + 1: the R₃ low-discrepancy sequence (Roberts, 2018). It fills a box
/// evenly, and lines up with no lattice.
pub(crate) fn quasi_random_points(cell: Aabb) -> impl Iterator<Item = Vec3> {
    let step = Vec3::new(0.819_172_513_396_164_5, 0.671_043_606_703_789_3, 0.549_700_477_901_970_3);
    (0..).map(move |index| cell.min + cell.size().component_mul(&step.map(|by| (0.5 + by * f64::from(index)).fract())))
}
