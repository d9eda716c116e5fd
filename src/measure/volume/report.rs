//! What a scan shows as a whole: its porosity, its pores, and all that those depend on.

use std::f64::consts::PI;

use serde::Serialize;

use super::histogram::Histogram;
use super::segmented::Threshold;
use crate::base::numbers::{self, significant};
use crate::part::Unit;

/// A smaller pore is blurred into the solid around it.
pub(super) const LEAST_VOXELS_ACROSS: f64 = 3.0;

/// Lengths are in the model's units.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct PorosityReport {
    pub serial: Option<String>,
    /// Columns, rows and slices. A section image has one slice.
    pub size: [usize; 3],
    /// A voxel's sides. The third is 0 in a section image.
    pub voxel: [f64; 3],
    pub threshold: Threshold,
    pub histogram: Histogram,
    /// Whether its cells are judged for void alone.
    pub void_only: bool,
    /// Pore over pore and solid, in the part. `None` if nothing of the scan is in the part.
    pub void: Option<f64>,
    /// Voxels in the part.
    pub pore_voxels: u64,
    pub solid_voxels: u64,
    /// Void on the part's surface, which is left out.
    pub surface_voxels: u64,
    pub pores: u64,
    /// Those that reach neither the air nor the edge of the scan.
    pub closed_pores: u64,
    pub closed_voxels: u64,
    pub largest_closed_voxels: u64,
    /// How many neighbours a voxel can be joined to: 6, or 4 in a section image.
    pub connectivity: u8,
    /// The diameter under which a pore may not be seen.
    pub least_diameter: f64,
    /// The largest first.
    pub largest: Vec<Pore>,
    /// The rest in words, each after its name.
    #[cfg_attr(not(target_arch = "wasm32"), serde(skip))]
    pub facts: Vec<(String, String)>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Pore {
    /// Its centroid, on the part.
    pub at: [f64; 3],
    pub voxels: u64,
    /// It has the first in a volume, and the second in a section image.
    pub volume: Option<f64>,
    pub area: Option<f64>,
    /// Of the ball or the disc that is as large: (6V/π)^⅓, or (4A/π)^½.
    pub diameter: f64,
    /// Whether it reaches the air or the edge of the scan, so that some of it may not be seen.
    pub open: bool,
}

impl Pore {
    pub(super) fn new(at: [f64; 3], voxels: u64, [width, height, depth]: [f64; 3], open: bool) -> Self {
        let footprint = voxels as f64 * width * height;
        let volume = (depth > 0.0).then_some(footprint * depth);
        let diameter = volume.map_or((4.0 * footprint / PI).sqrt(), |volume| (6.0 * volume / PI).cbrt());
        Self { at, voxels, volume, area: volume.is_none().then_some(footprint), diameter, open }
    }
}

impl PorosityReport {
    pub fn is_flat(&self) -> bool {
        self.size[2] == 1
    }

    pub(super) fn in_words(&self, unit: Unit) -> Vec<(String, String)> {
        let unit = unit.name();
        let (voxels, joints, dimensions) = if self.is_flat() { ("pixels", "sides", 2) } else { ("voxels", "faces", 3) };
        let size = self.size.map(|count| count.to_string())[..dimensions].join(" × ");
        let voxel = self.voxel.map(|length| significant(length, 6))[..dimensions].join(" × ");
        let level = self.threshold.level;
        let mut threshold = match self.threshold.is_void_bright {
            true => format!("Values of {level} and above are void"),
            false => format!("Values below {level} are void"),
        };
        if let Some([least, most]) = self.histogram.range.map(|range| range.map(|value| significant(value, 6))) {
            threshold += &match self.histogram.threshold_of_segmented() {
                Some(_) => format!("; it came segmented, as {least} and {most}"),
                None => format!(", in a range of {least} to {most}"),
            };
        }
        let porosity = self.void.map_or("None of the scan is in the part".to_owned(), |void| {
            let all = self.pore_voxels + self.solid_voxels;
            format!("{} % in the part: {} of {all} {voxels}", significant(100.0 * void, 4), self.pore_voxels)
        });
        let pores = format!(
            "{}, of which {} closed, with {voxels} joined by their {joints}. One under about {} {unit} across may not be seen",
            self.pores,
            self.closed_pores,
            significant(self.least_diameter, 3)
        );
        let mut facts = vec![
            ("Porosity", porosity),
            ("Threshold", threshold),
            ("Pores", pores),
            (if self.is_flat() { "Image" } else { "Volume" }, format!("{size} {voxels} of {voxel} {unit}")),
        ];
        facts.extend((self.surface_voxels > 0).then(|| {
            ("Left out", format!("{} {voxels} of void in the outermost layer of the part", self.surface_voxels))
        }));
        facts.extend(self.void_only.then(|| {
            ("Judged for", "Void alone: the materials are shown only where other readings were taken".to_owned())
        }));
        facts.into_iter().map(|(name, words)| (name.to_owned(), words)).collect()
    }

    /// The headings, and then a row for each of the largest pores.
    pub fn pore_table(&self, unit: Unit) -> Vec<Vec<String>> {
        let unit = unit.name();
        let extent = if self.is_flat() { format!("Area, {unit}²") } else { format!("Volume, {unit}³") };
        let diameter = format!("Equivalent diameter, {unit}");
        let headings = vec!["Pore".to_owned(), format!("At, {unit}"), extent, diameter, "Kind".to_owned()];
        let row = |(index, pore): (usize, &Pore)| {
            // A centroid is known no better than to a small share of a voxel.
            let step = 10_f64.powf((self.voxel[0] / 10.0).log10().floor());
            vec![
                (index + 1).to_string(),
                numbers::point(pore.at.map(|coordinate| (coordinate / step).round() * step)),
                significant(pore.volume.or(pore.area).unwrap_or(0.0), 3),
                significant(pore.diameter, 3),
                if pore.open { "open" } else { "closed" }.to_owned(),
            ]
        };
        [headings].into_iter().chain(self.largest.iter().enumerate().map(row)).collect()
    }
}
