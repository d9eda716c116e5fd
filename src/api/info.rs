//! The size and make-up of a part.

use std::fmt;

use indexmap::IndexMap;
use serde::Serialize;

use super::Model;
use super::pieces::Connectivity;
use crate::base::numbers;
use crate::base::numbers::significant;
use crate::part::dual::HexMeshInfo;
use crate::part::{Basis, Color, Unit};
use crate::sample::volume::{self, RegionVolume};

/// A part's bounds and volumes. It serialises to the JSON of `transect info`, and displays as its text.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Info {
    name: Option<String>,
    part_number: Option<String>,
    revision: Option<String>,
    units: Unit,
    /// What the numbers in an imported file without units were taken to mean.
    assumed_unit: Option<Unit>,
    basis: Basis,
    bounds: [[f64; 3]; 2],
    volume: f64,
    /// The part of `volume` that is intended porosity.
    void_volume: f64,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, MaterialInfo>"))]
    materials: IndexMap<String, MaterialInfo>,
    regions: Vec<RegionInfo>,
    #[serde(flatten)]
    connectivity: Connectivity,
    hexmeshes: Vec<HexMeshInfo>,
    fingerprint: String,
    warnings: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct MaterialInfo {
    volume: Option<f64>,
    /// How many connected cells it forms, if they could be counted.
    cells: Option<usize>,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "string"))]
    color: Color,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct RegionInfo {
    name: String,
    volume: f64,
}

impl Model {
    /// Measures the part.
    pub fn info(&self) -> Info {
        Info::of(self)
    }
}

impl Info {
    pub(super) fn of(model: &Model) -> Self {
        Self::measure(model, true)
    }

    /// In about half the time.
    pub(crate) fn without_pieces(model: &Model) -> Self {
        Self::measure(model, false)
    }

    fn measure(model: &Model, with_pieces: bool) -> Self {
        let part = &model.part;
        let measured = volume::of_regions(part);
        let regions = || part.regions.iter().zip(&measured);
        let component_volume = |component: usize| -> Option<f64> {
            let holders = regions().filter(|(region, _)| region.components.contains(&component));
            holders
                .map(|(region, volume)| Some(region.share_of(component, volume.components.as_ref()?)))
                .sum::<Option<f64>>()
                .map(|sum| sum + 0.0)
        };

        let mut warnings = part.warnings.clone();
        warnings.extend(part.missing_density().map(|cause| format!("some volumes are unknown: {cause}")));
        for (region, &RegionVolume { whole, undefined, .. }) in regions() {
            if undefined > 0.0 {
                let share = significant(100.0 * undefined / whole, 2);
                warnings.push(format!("the composition is undefined in about {share} % of region {}", region.name));
            } else if whole == 0.0 && !region.bounds.is_empty() {
                warnings.push(format!("region {} holds no volume of its own", region.name));
            }
        }
        let connectivity = if with_pieces { Connectivity::of(part, &measured) } else { Connectivity::default() };
        let materials = part.materials.iter().enumerate();
        Self {
            name: part.name.clone(),
            part_number: part.part_number.clone(),
            revision: part.revision.clone(),
            units: part.unit,
            assumed_unit: model.assumed_unit(),
            basis: part.basis,
            bounds: part.bounds.to_arrays(),
            volume: measured.iter().map(|region| region.whole).sum(),
            void_volume: component_volume(part.void()).unwrap_or(0.0),
            materials: materials
                .map(|(index, material)| {
                    (
                        material.name.clone(),
                        MaterialInfo {
                            volume: component_volume(index),
                            cells: connectivity.cell_count(&material.name),
                            color: material.color,
                        },
                    )
                })
                .collect(),
            regions: regions()
                .map(|(region, volume)| RegionInfo { name: region.name.clone(), volume: volume.whole })
                .collect(),
            connectivity,
            hexmeshes: part.hexmeshes.iter().map(|mesh| HexMeshInfo::of(part, mesh)).collect(),
            fingerprint: model.fingerprint().to_owned(),
            warnings,
        }
    }

    /// The low and the high corner of a box around the part.
    pub fn bounds(&self) -> [[f64; 3]; 2] {
        self.bounds
    }

    /// The volume of all regions, intended porosity included.
    pub fn volume(&self) -> f64 {
        self.volume
    }

    /// `None` if there is no such material, or if a density is missing to convert from weight.
    pub fn material_volume(&self, material: &str) -> Option<f64> {
        self.materials.get(material)?.volume
    }

    /// Things that are allowed but are probably not meant.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Display for Info {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = self.units.name();
        let volume = |volume: f64| format!("{} {unit}³", significant(volume, 4));
        let mut rows = Vec::new();
        let mut add =
            |label: &str, value: Option<String>| rows.extend(value.map(|value| vec![label.to_owned(), value]));
        add("Name", self.name.clone());
        add("Part number", self.part_number.clone());
        add("Revision", self.revision.clone());
        add("Fingerprint", Some(self.fingerprint.clone()));
        add("Bounds", Some(format!("{} {unit}", self.bounds.map(numbers::point).join(" to "))));
        add("File's unit", self.assumed_unit.map(|unit| format!("not stated, so taken as {}", unit.name())));
        add("Fractions", Some(format!("by {}", self.basis.name())));
        add("Volume", Some(volume(self.volume)));
        for (name, material) in &self.materials {
            add(&format!("  material {name}"), Some(material.volume.map_or_else(|| "unknown".to_owned(), volume)));
        }
        add("  void", (self.void_volume > 0.0).then(|| volume(self.void_volume)));
        self.regions.iter().for_each(|region| add(&format!("  region {}", region.name), Some(volume(region.volume))));
        self.connectivity.rows(unit).into_iter().for_each(|(label, value)| add(&label, Some(value)));
        self.hexmeshes.iter().flat_map(HexMeshInfo::rows).for_each(|[label, value]| add(&label, Some(value)));
        self.warnings.iter().for_each(|warning| add("Warning", Some(warning.clone())));
        f.write_str(&numbers::columns(&rows))
    }
}
