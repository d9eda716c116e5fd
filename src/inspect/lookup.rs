//! Finds what is required at any point: with profile bands, and over a sampling volume.

use std::sync::OnceLock;

use super::InspectOptions;
use super::bands::Bands;
use super::nearest::Effort;
use super::requirement::Requirement;
use super::sampling::SamplingVolume;
use crate::field::Vec3;
use crate::measure::{Cell, Filling};
use crate::part::{Part, RegionPoint};

pub(super) struct RequirementLookup<'a> {
    part: &'a Part,
    bands: Bands<'a>,
    volume: Option<SamplingVolume<'a>>,
    options: InspectOptions,
    /// Made when the first cell comes.
    of_cells: OnceLock<SamplingVolume<'a>>,
}

impl<'a> RequirementLookup<'a> {
    pub fn new(part: &'a Part, options: &InspectOptions) -> Self {
        Self {
            part,
            bands: Bands::new(part),
            volume: SamplingVolume::new(part, options),
            options: options.clone(),
            of_cells: OnceLock::new(),
        }
    }

    pub fn is_averaged(&self) -> bool {
        self.volume.is_some()
    }

    pub fn at(&self, point: Vec3) -> Requirement {
        let (centre, here) = self.bands.requirement(point, Effort::Thorough);
        match &self.volume {
            Some(volume) if !here.regions.is_empty() && here.flaw.is_none() => {
                volume.averaged(&self.bands, centre, &here)
            }
            _ => here,
        }
    }

    /// `point` is the place of the cell's reading. Both are first moved by `shift`.
    pub fn over_cell(&self, cell: &Cell, point: Vec3, shift: Vec3) -> Requirement {
        if cell.pixels == 1 && matches!(cell.grid.filling, Filling::Points(_)) {
            return self.at(point + shift);
        }
        let (centre, here) = self.bands.requirement(point + shift, Effort::Thorough);
        if here.regions.is_empty() || here.flaw.is_some() {
            return here;
        }
        let volume = self.of_cells.get_or_init(|| SamplingVolume::of_any_size(self.part, &self.options));
        volume.over_cell(cell, shift, &self.bands, centre, &here)
    }

    /// `|∇f|` of each component's nominal value. On a boundary or a kink it is that of the steeper side.
    pub fn slopes(&self, point: Vec3, cell: Option<&Cell>) -> Vec<f64> {
        if let Some(cell) = cell.filter(|cell| cell.pixels > 1) {
            return self.differences(point, cell.grid.size / 8.0, |moved| self.over_cell(cell, point, moved - point));
        }
        let (centre, here) = self.bands.requirement(point, Effort::Thorough);
        let of_side = |&region: &usize| {
            let nominal = |point: Vec3| Requirement::of_side(self.part, &RegionPoint { region, point });
            self.differences(centre, 1e-6 * self.part.size(), nominal)
        };
        match &self.volume {
            // A mean is smooth, but is not exact enough for a short step.
            Some(volume) => self.differences(centre, volume.size() / 4.0, |point| self.at(point)),
            None => here.own_regions.iter().map(of_side).fold(vec![0.0; self.part.void() + 1], |most, slopes| {
                most.into_iter().zip(slopes).map(|(a, b)| a.max(b)).collect()
            }),
        }
    }

    /// The length of the vector of `max |f(p ± h) − f(p)| / h` along each axis, leaving out where `f` is undefined.
    fn differences(&self, point: Vec3, step: f64, requirement: impl Fn(Vec3) -> Requirement) -> Vec<f64> {
        let middle = requirement(point).components;
        let around = [0, 1, 2].map(|axis| [step, -step].map(|by| requirement(point + Vec3::ith(axis, by)).components));
        let slope = |component: usize| {
            let rise = |axis: usize| {
                let ends = around[axis].iter().filter_map(|specs| specs.get(component).zip(middle.get(component)));
                ends.map(|(end, middle)| (end.nominal - middle.nominal).abs()).fold(0.0, f64::max)
            };
            Vec3::new(rise(0), rise(1), rise(2)).norm() / step
        };
        (0..=self.part.void()).map(slope).collect()
    }
}
