//! A section with the cells that it cuts painted over it.
//!
//! Each pixel looks its cell up afresh, so the picture is sharp at any zoom. A verdict is never a colour alone: failing
//! cells are outlined, and those that are undecided, masked or not counted each have a pattern.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::CellMap;
use super::scale::{ColorBar, ColorScale, MapShading, blended};
use crate::base::error::{Error, Result};
use crate::field::Vec3;
use crate::inspect::Verdict;
use crate::inspect::findings::Findings;
use crate::sample::section::{self, Frame, Section, SectionRequest};

/// The largest defects get their numbers. More would hide the picture.
const MOST_LABELS: usize = 30;
const UNMEASURED: [u8; 3] = [176, 183, 191];
const MASKED: [u8; 3] = [92, 100, 110];
const INK: [u8; 3] = [17, 22, 28];
const WHITE: [u8; 3] = [255; 3];
/// The period of a pattern, in pixels of the screen.
const PITCH: f64 = 6.0;

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct MapRequest {
    pub section: SectionRequest,
    pub shading: MapShading,
    /// Pixels of the picture to one of the screen, which sets the width of outlines and patterns.
    pub density: f64,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct MapPicture {
    pub section: Section,
    /// `None` if no cell is in the picture, which is then the plain section.
    pub key: Option<MapKey>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct MapKey {
    pub bar: ColorBar,
    /// Those that are in the picture.
    pub markings: Vec<KeyEntry>,
    pub labels: Vec<DefectLabel>,
}

/// A marking, to be drawn in a key.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct KeyEntry {
    pub name: &'static str,
    pub fill: [u8; 3],
    /// An SVG path over a square of side 10, and the colour of its stroke.
    pub pattern: &'static str,
    pub ink: [u8; 3],
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct DefectLabel {
    /// Its place in the list of defects, from 1.
    pub number: usize,
    /// The column and the row of its pixel that is farthest to the upper right.
    pub at: [usize; 2],
}

/// From the worst to the best, which decides whose cell is seen where maps overlap.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Marking {
    Failing,
    Undecided,
    Plain,
    Masked,
    Uncounted,
    Unmeasured,
}

#[derive(Clone, Copy, Default)]
struct Hit {
    /// The reading whose value is shown.
    shown: Option<u32>,
    /// One that fails there, which may be another map's.
    failing: Option<u32>,
}

struct Painter<'a> {
    findings: &'a Findings,
    maps: &'a [CellMap],
    shading: MapShading,
    frame: Frame,
    normal: Vec3,
}

pub(crate) fn draw(findings: &Findings, maps: &[CellMap], request: &MapRequest) -> Result<MapPicture> {
    let results = &findings.results;
    if request.shading.component > results.part.void() {
        return Err(Error::new("the model has no such material"));
    }
    let mut section = section::draw(&results.part, &request.section)?;
    let frame = request.section.frame;
    let normal = Vec3::from(frame.right).cross(&Vec3::from(frame.up));
    let painter = Painter { findings, maps, shading: request.shading, frame, normal };
    let hits = painter.hits(&section.rgba)?;
    if hits.iter().all(|hit| hit.shown.is_none()) {
        return Ok(MapPicture { section, key: None });
    }
    let readings: Vec<u32> = maps.iter().flat_map(|map| &map.readings).copied().collect();
    let scale = ColorScale::new(request.shading, results, &readings);
    let density = request.density.clamp(0.25, 8.0);
    let markings = painter.paint(&hits, &scale, density, &mut section.rgba);
    outline(&hits, frame.width, density, &mut section.rgba);
    section.contours.clear();
    section.has_undefined = false;
    let key = MapKey { bar: scale.bar(results), markings, labels: painter.labels(&hits) };
    Ok(MapPicture { section, key: Some(key) })
}

/// The reading that a picture shows at a point of its plane.
pub(crate) fn reading_at(findings: &Findings, maps: &[CellMap], shading: MapShading, frame: Frame) -> Option<usize> {
    let normal = Vec3::from(frame.right).cross(&Vec3::from(frame.up));
    let painter = Painter { findings, maps, shading, frame, normal };
    let hit = (shading.component <= findings.results.part.void()).then(|| painter.hit(frame.centre.into()))?;
    hit.failing.or(hit.shown).map(|index| index as usize)
}

impl Painter<'_> {
    fn value(&self, index: u32) -> Option<f64> {
        self.shading.value(&self.findings.results, index as usize)
    }

    fn marking(&self, index: u32) -> Marking {
        let index = index as usize;
        let outcome = self.findings.outcome(index);
        match outcome.verdict {
            _ if !outcome.is_in_scope || self.findings.set_aside.contains_key(&index) => Marking::Uncounted,
            Some(Verdict::Fail) => Marking::Failing,
            _ if self.findings.results.dataset().cell(index).is_some_and(|it| it.is_mostly_masked()) => Marking::Masked,
            Some(Verdict::Undecided | Verdict::Outside) | None => Marking::Undecided,
            _ => Marking::Plain,
        }
    }

    /// Where maps overlap: one that has the value, and of those the worst.
    fn hit(&self, point: Vec3) -> Hit {
        let rank = |index: u32| {
            let used = self.findings.outcome(index as usize).used.unwrap_or(0.0);
            (self.value(index).is_none(), self.marking(index), -used)
        };
        let mut hit = Hit::default();
        for index in self.maps.iter().filter_map(|map| map.reading_at(point, self.normal)) {
            if hit.shown.is_none_or(|shown| rank(index) < rank(shown)) {
                hit.shown = Some(index);
            }
            hit.failing = hit.failing.or((self.marking(index) == Marking::Failing).then_some(index));
        }
        hit
    }

    /// For each pixel. `rgba` is the plain section, which is clear outside the part.
    fn hits(&self, rgba: &[u8]) -> Result<Vec<Hit>> {
        let Frame { width, height, pixel, .. } = self.frame;
        let grid = self.frame.grid()?;
        let is_in_part = |place: usize| rgba[4 * place + 3] > 0;
        let mut hits = vec![Hit::default(); width * height];
        hits.par_chunks_mut(width).enumerate().for_each(|(row, hits)| {
            for (column, hit) in hits.iter_mut().enumerate().filter(|(column, _)| is_in_part(row * width + column)) {
                *hit = self.hit(grid.point(column, row));
            }
        });
        // A failing cell that is smaller than a pixel could fall between the pixels' centres.
        for map in self.maps.iter().filter(|map| map.grid.size < 2.0 * pixel) {
            for &index in map.readings.iter().take_while(|&&index| self.marking(index) == Marking::Failing) {
                let offset = Vec3::from(self.findings.at(index as usize)) - grid.origin;
                let on_plane = grid.origin + offset - self.normal * offset.dot(&self.normal);
                let [column, row] =
                    [grid.column_step, grid.row_step].map(|step| (offset.dot(&step) / (pixel * pixel)).round());
                let is_in_frame = (0.0..width as f64).contains(&column) && (0.0..height as f64).contains(&row);
                if is_in_frame && map.reading_at(on_plane, self.normal) == Some(index) {
                    hits[row as usize * width + column as usize] = Hit { shown: Some(index), failing: Some(index) };
                }
            }
        }
        Ok(hits)
    }

    /// Gives the key to the markings that it drew.
    fn paint(&self, hits: &[Hit], scale: &ColorScale, density: f64, rgba: &mut [u8]) -> Vec<KeyEntry> {
        let pitch = ((PITCH * density).round() as usize).max(3);
        let mut counts = [0_usize; Marking::ALL.len()];
        let mut is_over = false;
        // Neighbouring pixels are mostly of one cell.
        let mut last = (None, Marking::Unmeasured, UNMEASURED);
        for (place, (hit, pixel)) in hits.iter().zip(rgba.chunks_exact_mut(4)).enumerate() {
            if pixel[3] == 0 {
                continue;
            }
            if hit.shown != last.0 {
                let value = hit.shown.and_then(|index| self.value(index));
                let marking = hit.shown.map_or(Marking::Unmeasured, |index| self.marking(index));
                let marking = if marking == Marking::Plain && value.is_none() { Marking::Unmeasured } else { marking };
                is_over |= value.is_some_and(|value| scale.is_over_tolerance(value));
                last = (hit.shown, marking, value.map_or(UNMEASURED, |value| scale.color(value)));
            }
            let (_, marking, color) = last;
            counts[marking as usize] += 1;
            counts[Marking::Failing as usize] += usize::from(hit.failing.is_some());
            let at = [place % self.frame.width, place / self.frame.width].map(|it| it % pitch);
            pixel[..3].copy_from_slice(&marking.over(color, at, pitch));
        }
        // The slivers that a turned map leaves along the part's edge need no key.
        let least = |marking| if marking == Marking::Unmeasured { counts[Marking::Plain as usize] / 200 } else { 0 };
        let drawn = Marking::ALL.into_iter().filter(|&marking| counts[marking as usize] > least(marking));
        let over = KeyEntry { name: "over 100", fill: super::scale::OVER_TOLERANCE, pattern: "", ink: INK };
        is_over.then_some(over).into_iter().chain(drawn.filter_map(Marking::key_entry)).collect()
    }

    fn labels(&self, hits: &[Hit]) -> Vec<DefectLabel> {
        let defects = &self.findings.summary.defects;
        let mut defect_of = vec![u8::MAX; self.findings.results.outcomes.len()];
        for (place, defect) in defects.iter().take(MOST_LABELS).enumerate() {
            defect.cells.iter().for_each(|&index| defect_of[index as usize] = place as u8);
        }
        let mut corners: [Option<[usize; 2]>; MOST_LABELS] = [None; MOST_LABELS];
        for (place, hit) in hits.iter().enumerate() {
            let defect = hit.failing.map(|index| usize::from(defect_of[index as usize]));
            let Some(corner) = defect.and_then(|defect| corners.get_mut(defect)) else { continue };
            let [column, row] = [place % self.frame.width, place / self.frame.width];
            if corner.is_none_or(|[best_column, best_row]| column + best_row > best_column + row) {
                *corner = Some([column, row]);
            }
        }
        corners.into_iter().zip(1..).filter_map(|(at, number)| Some(DefectLabel { number, at: at? })).collect()
    }
}

impl Marking {
    const ALL: [Self; 6] =
        [Self::Failing, Self::Undecided, Self::Plain, Self::Masked, Self::Uncounted, Self::Unmeasured];

    /// The colour of a pixel at this place in one period of the pattern.
    fn over(self, color: [u8; 3], [column, row]: [usize; 2], pitch: usize) -> [u8; 3] {
        let stroke = (pitch + 2) / 5;
        let is_rising = (column + row) % pitch < stroke;
        let is_falling = (column + pitch - row) % pitch < stroke;
        let is_dark = color.iter().map(|&channel| u32::from(channel)).sum::<u32>() < 330;
        match self {
            Self::Undecided if is_rising => blended(color, if is_dark { WHITE } else { INK }, 0.8),
            Self::Masked if is_rising || is_falling => UNMEASURED,
            Self::Masked => MASKED,
            Self::Uncounted if column.max(row) < pitch / 3 => INK,
            Self::Uncounted => blended(color, UNMEASURED, 0.6),
            _ => color,
        }
    }

    fn key_entry(self) -> Option<KeyEntry> {
        let (name, fill, pattern, ink) = match self {
            Self::Failing => ("fails", WHITE, "M1.5 1.5h7v7h-7zM2 2h6v6h-6z", INK),
            Self::Undecided => ("undecided", WHITE, "M0 5l5-5M0 10l10-10M5 10l5-5", INK),
            Self::Masked => ("masked", MASKED, "M0 5l5-5l5 5l-5 5zM0 0l10 10M0 10l10-10", UNMEASURED),
            Self::Uncounted => ("not counted", UNMEASURED, "M2 2.5h1.5M6.5 2.5h1.5M2 7.5h1.5M6.5 7.5h1.5", INK),
            Self::Unmeasured => ("no value", UNMEASURED, "", INK),
            Self::Plain => return None,
        };
        Some(KeyEntry { name, fill, pattern, ink })
    }
}

/// A dark line around the failing cells and a white one around that, so that it shows on any colour and hides none of
/// theirs.
fn outline(hits: &[Hit], width: usize, density: f64, rgba: &mut [u8]) {
    let height = hits.len() / width;
    let dark = (1.5 * density).ceil() as usize;
    let reach = dark + density.round() as usize;
    let fails = |column: usize, row: usize| hits[row * width + column].failing.is_some();
    let around = |at: usize, by: usize, count: usize| at.saturating_sub(by)..(at + by + 1).min(count);
    let mut distances = vec![u8::MAX; hits.len()];
    for place in (0..hits.len()).filter(|&place| hits[place].failing.is_some()) {
        let [column, row] = [place % width, place / width];
        if around(column, 1, width).all(|it| fails(it, row)) && around(row, 1, height).all(|it| fails(column, it)) {
            continue;
        }
        for near_row in around(row, reach, height) {
            for near_column in around(column, reach, width) {
                let distance = &mut distances[near_row * width + near_column];
                *distance = (*distance).min(near_row.abs_diff(row).max(near_column.abs_diff(column)) as u8);
            }
        }
    }
    for ((hit, distance), pixel) in hits.iter().zip(distances).zip(rgba.chunks_exact_mut(4)) {
        if hit.failing.is_none() && distance != u8::MAX && pixel[3] > 0 {
            pixel[..3].copy_from_slice(if usize::from(distance) <= dark { &INK } else { &WHITE });
        }
    }
}
