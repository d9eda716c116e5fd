//! The fewest bands that keep a part within its zones, and what the user's own bands or layers would cost.

use std::sync::Arc;

use super::bodies::{EMPTY, too_many_bands};
use super::boundary::SurfaceEstimate;
use super::heights::Heights;
use super::mesh::BodyMesh;
use super::ranges::FractionRanges;
use super::survey::{Departure, ROUNDING, Survey, SurveyPoint};
use super::{Bodies, Up};
use crate::base::error::Result;
use crate::base::numbers::{counted, round_down, significant};
use crate::field::{Aabb, Vec3};
use crate::geometry::mesh::{Triangle, TriangleTree};
use crate::part::{Part, Region};

/// For a gradient that no tolerance holds.
const USUAL_BANDS: u8 = 5;
/// Where no number of bands would do, as in a zone that narrows to nothing: the most that are tried by default, and the
/// share of the part that may then be left out.
const FALLBACK: (u8, f64) = (32, 0.01);
/// A curved face between bands is drawn with chords, which must have room to cut across it. So only this share of each
/// zone is used there.
const USABLE_IF_CURVED: f64 = 0.97;
/// How many ever thinner layers are tried, each about half of the last.
const THINNER_TRIES: usize = 9;
/// A mesh is not reported for straying from a zone by less than this.
const MESH_SLACK: f64 = 0.002;

/// Layers, each of which has throughout the composition of its middle.
#[derive(Clone, Copy)]
pub(crate) struct Layering<'a> {
    pub heights: &'a Heights,
    pub up: Up,
    /// Layers up to this thick may end a little off a face between regions, as any layers must, without its counting.
    pub fine: f64,
}

pub(crate) struct Banding {
    part: Arc<Part>,
    ranges: Vec<FractionRanges>,
    survey: Survey,
    /// At each point of the survey, the slope of the fraction that changes fastest. Zero where it is not known.
    slopes: Vec<Vec3>,
    /// By region: whether its fractions change in more than one direction.
    is_curved: Vec<bool>,
}

/// For each point of the survey, the point that it takes its composition from. `None` leaves it unjudged.
type Sources<'a> = Vec<Option<&'a SurveyPoint>>;

impl Banding {
    pub fn new(part: Arc<Part>) -> Self {
        let survey = Survey::of_zones(&part);
        let slopes = slopes(&part, &survey);
        let mut directions: Vec<(Option<Vec3>, usize, usize)> = vec![(None, 0, 0); part.regions.len()];
        for (point, slope) in survey.points.iter().zip(&slopes).filter(|(point, _)| point.volume > 0.0) {
            let Some(direction) = slope.try_normalize(1e-3 / part.size()) else { continue };
            let (first, count, askew) = &mut directions[point.region];
            *count += 1;
            *askew += usize::from(first.get_or_insert(direction).dot(&direction).abs() < 0.999);
        }
        let is_curved = directions.iter().map(|&(_, count, askew)| askew > count / 50).collect();
        Self { ranges: FractionRanges::of_regions(&part), part, survey, slopes, is_curved }
    }

    /// The bodies for so many bands or else for the fewest that will do, with a warning if they leave a zone.
    pub fn bodies(&self, bands: Option<u8>, layering: Option<Layering>) -> Result<(Bodies, Option<String>)> {
        let middles = layering.map(|layering| self.middles(layering));
        let own: Sources = self.survey.points.iter().map(Some).collect();
        let sources = middles.as_deref().map_or(own.clone(), as_sources);
        let bodies = match bands {
            Some(bands) => self.partition(bands).ok_or_else(too_many_bands)?,
            None => {
                let fewest = self.fewest(&sources).or_else(|| self.fewest(middles.as_ref().map(|_| &own)?));
                fewest.or_else(|| self.nearly_enough(&own)).ok_or_else(too_many_bands)?
            }
        };
        let Some(departure) = self.departure(Some(&bodies), &sources) else { return Ok((bodies, None)) };
        let advice = match (self.fewest(&sources), layering) {
            (Some(enough), _) => format!("{} would do", counted(enough.bands.into(), "band")),
            (None, Some(layering)) if self.fewest(&own).is_some() => self.advise_layers(layering, true),
            _ => "no number of bands would do, as a zone is too narrow somewhere".to_owned(),
        };
        let layers =
            layering.map(|it| format!(" and layers of {}", self.length(it.heights.thinnest_and_thickest()[1])));
        let settings = format!("{}{}", counted(bodies.bands.into(), "band"), layers.unwrap_or_default());
        Ok((bodies, Some(format!("with {settings}, {departure}: {advice}"))))
    }

    /// For voxels, which have their own mixtures if they are dithered, and otherwise their largest material.
    pub fn voxel_warning(&self, layering: Layering, is_dithered: bool) -> Option<String> {
        let middles = self.middles(layering);
        let sources = as_sources(&middles);
        if !is_dithered && let Some(departure) = self.departure(self.partition(0).as_ref(), &sources) {
            return Some(format!("with no dithering, {departure}: dither the mixtures"));
        }
        let departure = self.departure(None, &sources)?;
        let thickness = self.length(layering.heights.of(0)[1]);
        Some(format!("with layers of {thickness}, {departure}: {}", self.advise_layers(layering, false)))
    }

    /// The surface with the faces between bands added, and as thin as the bands are. A cell that spans several bands
    /// would lose those in the middle.
    pub fn surface(&self, bodies: &Bodies, outer: SurfaceEstimate) -> SurfaceEstimate {
        let mut area = outer.area;
        let mut thicknesses = Vec::new();
        for (point, slope) in self.survey.points.iter().zip(&self.slopes).filter(|(point, _)| point.volume > 0.0) {
            if let Some(width) = bodies.band_width(point.region).filter(|_| slope.norm() > 0.0) {
                // By the coarea formula, level sets that are w apart have the area ∫ |∇f| / w dV.
                area += point.volume * slope.norm() / width;
                thicknesses.push(width / slope.abs().sum());
            }
        }
        // The steepest few may be at a jump or a cusp, which no resolution would follow.
        thicknesses.sort_unstable_by(f64::total_cmp);
        let thinnest = thicknesses.get(thicknesses.len() / 100).copied().unwrap_or(f64::INFINITY);
        // A wall gets three cells, and a band needs one.
        SurfaceEstimate { area, thickness: outer.thickness.min(3.0 * thinnest) }
    }

    /// Looks each point up in the finished meshes, so that this counts whatever the resolution has lost.
    pub fn departure_of_meshes(&self, bodies: &Bodies, meshes: &[BodyMesh], up: Up, step: f64) -> Option<Departure> {
        let part = &self.part;
        let points = &self.survey.points;
        let mut excesses = vec![0.0; points.len()];
        for mesh in meshes {
            let body = bodies.body(mesh.label);
            let vertex = |index: u32| Vec3::from(mesh.positions[index as usize].map(f64::from));
            let bounds = Aabb::around((0..mesh.positions.len() as u32).map(vertex));
            let mut tree = None;
            for (point, found) in points.iter().zip(&mut excesses).filter(|(point, _)| point.volume > 0.0) {
                let at = up.to_machine(point.at);
                if bounds.intersection(&Aabb::around([at])).is_empty() {
                    continue;
                }
                let excess = point.excess(part, 1.0, &|component| body.fraction(component));
                if excess > MESH_SLACK {
                    let tree: &TriangleTree = tree.get_or_insert_with(|| {
                        TriangleTree::new(mesh.triangles.len(), |index| Triangle(mesh.triangles[index].map(vertex)))
                    });
                    // Any face is drawn a little off, and just beyond one the composition may be quite another.
                    if tree.encloses(at) && tree.nearest(at, 0.1 * step, None).is_none() {
                        *found = excess;
                    }
                }
            }
        }
        self.survey.departure(MESH_SLACK, &mut |index| excesses[index])
    }

    fn partition(&self, bands: u8) -> Option<Bodies> {
        Bodies::partition(&self.part, &self.ranges, bands)
    }

    fn length(&self, length: f64) -> String {
        format!("{} {}", significant(length, 4), self.part.unit.name())
    }

    /// The middle of each point's layer.
    fn middles(&self, Layering { heights, up, fine }: Layering) -> Vec<Option<SurveyPoint>> {
        let mut middles = self.survey.moved(&self.part, &|at| {
            let at = up.to_machine(at);
            up.to_model(Vec3::new(at.x, at.y, heights.middle_at(at.z)))
        });
        let is_fine = heights.thinnest_and_thickest()[1] <= fine * (1.0 + 1e-6);
        for ((middle, point), slope) in middles.iter_mut().zip(&self.survey.points).zip(&self.slopes) {
            // A jump within a region is a face too: the change is then far more than the slope accounts for.
            let is_across_face = |middle: &mut SurveyPoint| {
                let smooth = 4.0 * slope.norm() * (middle.at - point.at).norm() + 0.01;
                let mut changes = point.fractions(&self.part).iter().zip(&middle.values).map(|(a, b)| (a - b).abs());
                middle.region != point.region || changes.any(|change| f64::from(change) > smooth)
            };
            middle.take_if(|middle| is_fine && is_across_face(middle));
        }
        middles
    }

    /// With no bodies, a point gets its source's own composition.
    fn excess(&self, bodies: Option<&Bodies>, sources: &Sources, index: usize, usable: f64) -> f64 {
        let part = &self.part;
        let point = &self.survey.points[index];
        let Some(source) = sources[index] else { return 0.0 };
        let Some(bodies) = bodies else {
            return point.excess(part, usable, &|component| source.nominal(&part.regions[source.region], component));
        };
        match bodies.label(source.region, source.fractions(part), &mut Vec::new()) {
            EMPTY => 0.0,
            label => point.excess(part, usable, &|component| bodies.body(label).fraction(component)),
        }
    }

    fn departure(&self, bodies: Option<&Bodies>, sources: &Sources) -> Option<Departure> {
        self.survey.departure(ROUNDING, &mut |index| self.excess(bodies, sources, index, 1.0))
    }

    /// Where the search starts. A gradient that its tolerances do not hold would otherwise be flattened to its mean.
    fn least_bands(&self) -> u8 {
        let part = &self.part;
        let of_region = |(region, range): (&Region, &FractionRanges)| {
            let varying = || (0..region.components.len()).filter(|&place| range.varies(place));
            let is_free = |place: &usize| region.tolerances.iter().all(|it| it.component != region.components[*place]);
            match (varying().count(), varying().filter(is_free).count()) {
                _ if region.fractions.iter().all(|&node| part.graph.as_constant(node).is_some()) => None,
                // The fractions sum to 1, so the zones of all the others hold the last.
                (2.., 0..=1) => Some(if region.components.contains(&part.void()) { 2 } else { 1 }),
                _ => Some(USUAL_BANDS),
            }
        };
        part.regions.iter().zip(&self.ranges).filter_map(of_region).max().unwrap_or(USUAL_BANDS)
    }

    /// Every count is tried in turn, since one more band is not always better: the faces move against the layers.
    fn fewest(&self, sources: &Sources) -> Option<Bodies> {
        if self.departure(None, sources).is_some() {
            return None;
        }
        let least = self.least_bands();
        // Many materials at once may leave no room for the usual number.
        let first = [least, 3, 2].into_iter().find(|&bands| self.partition(bands).is_some())?;
        let is_within = |bodies: &Bodies| {
            self.survey.points.iter().enumerate().all(|(index, point)| {
                let usable = if self.is_curved[point.region] { USABLE_IF_CURVED } else { 1.0 };
                self.excess(Some(bodies), sources, index, usable) <= ROUNDING
            })
        };
        (first..=u8::MAX).map_while(|bands| self.partition(bands)).find(is_within)
    }

    fn nearly_enough(&self, sources: &Sources) -> Option<Bodies> {
        let (most, share) = FALLBACK;
        let mut best = None;
        for bodies in (2..=most).map_while(|bands| self.partition(bands)) {
            let is_enough = bodies.bands >= self.least_bands()
                && self.departure(Some(&bodies), sources).is_none_or(|departure| departure.share <= share);
            best = Some(bodies);
            if is_enough {
                break;
            }
        }
        best
    }

    fn advise_layers(&self, layering: Layering, is_banded: bool) -> String {
        let advise = |thickness: f64| {
            let heights = &Heights::new(&self.part, layering.up, thickness, None).ok()?;
            let middles = self.middles(Layering { heights, ..layering });
            let sources = as_sources(&middles);
            let bands = match is_banded {
                true => format!(" with {}", counted(self.fewest(&sources)?.bands.into(), "band")),
                false => self.departure(None, &sources).is_none().then(String::new)?,
            };
            Some(format!("layers of {}{bands} would do", self.length(thickness)))
        };
        let advice = thinner(layering.heights.thinnest_and_thickest()[1]).find_map(advise);
        advice.unwrap_or("even far thinner layers would not do".to_owned())
    }
}

/// Round thicknesses below this one, from the greatest.
pub(crate) fn thinner(thickness: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(thickness), |last| Some(round_down(0.99 * last))).skip(1).take(THINNER_TRIES)
}

fn as_sources(points: &[Option<SurveyPoint>]) -> Sources<'_> {
    points.iter().map(Option::as_ref).collect()
}

/// By forward differences.
fn slopes(part: &Part, survey: &Survey) -> Vec<Vec3> {
    let reach = (1e-4 * part.size()).max(1e-5 * part.bounds.magnitude());
    let ahead = [0, 1, 2].map(|axis| survey.moved(part, &|at| at + Vec3::ith(axis, reach)));
    let steepest = |(index, point): (usize, &SurveyPoint)| {
        let beside = |axis: usize| ahead[axis][index].as_ref().filter(|other| other.region == point.region);
        let beside = [beside(0)?, beside(1)?, beside(2)?];
        let change = |(place, here): (usize, &f32)| Vec3::from(beside.map(|it| f64::from(it.values[place] - here)));
        let greatest =
            point.fractions(part).iter().enumerate().map(change).max_by(|a, b| a.norm().total_cmp(&b.norm()));
        // So much in so short a way is a jump.
        greatest.filter(|change| change.amax() < 0.1).map(|change| change / reach)
    };
    survey.points.iter().enumerate().map(|point| steepest(point).unwrap_or_default()).collect()
}
