//! What the page shows of a model without asking again.

use serde::Serialize;

use super::properties::{self, PropertySummary};
use crate::Model;
use crate::measure::USUAL_MIN_TOTAL;
use crate::part::design::FeatureNode;
use crate::part::{Basis, Color, Material, Part, Region, Unit};
use crate::sample::focus::Focus;
use crate::sample::shade::RAMP;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct ModelSummary {
    name: Option<String>,
    part_number: Option<String>,
    revision: Option<String>,
    fingerprint: String,
    units: Unit,
    /// What the numbers in an imported file without units were taken to mean.
    assumed_unit: Option<Unit>,
    basis: Basis,
    bounds: [[f64; 3]; 2],
    /// Void is the component after the last of these.
    materials: Vec<Material>,
    names_void: bool,
    properties: Vec<PropertySummary>,
    regions: Vec<RegionSummary>,
    features: Vec<FeatureNode>,
    hexmeshes: Vec<HexMeshSummary>,
    equivalents: Vec<String>,
    warnings: Vec<String>,
    focus: Focus,
    /// The largest cell that a map may be judged in.
    cell: Option<f64>,
    /// In per cent, for an inspection that sets none.
    usual_min_total: f64,
    /// Even stops of the colour bar.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "string[]"))]
    ramp: Vec<Color>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
struct RegionSummary {
    name: String,
    /// The part's, if the region is empty.
    bounds: [[f64; 3]; 2],
    components: Vec<usize>,
    tolerances: Vec<ToleranceSummary>,
    max_void: Option<f64>,
    profile: Option<f64>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct ToleranceSummary {
    component: usize,
    written: String,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
struct HexMeshSummary {
    name: String,
    /// Each with its equivalent material. The one without a name is the rest of the mesh.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "[string | null, string][]"))]
    zones: Vec<(Option<String>, String)>,
}

impl ModelSummary {
    pub(super) fn of(model: &Model) -> Self {
        let part: &Part = &model.part;
        let region = |region: &Region| RegionSummary {
            name: region.name.clone(),
            bounds: if region.bounds.is_empty() { part.bounds } else { region.bounds }.to_arrays(),
            components: region.components.clone(),
            tolerances: region
                .tolerances
                .iter()
                .map(|it| ToleranceSummary { component: it.component, written: it.written.clone() })
                .collect(),
            max_void: region.max_void,
            profile: region.profile,
        };
        Self {
            name: part.name.clone(),
            part_number: part.part_number.clone(),
            revision: part.revision.clone(),
            fingerprint: model.fingerprint().to_owned(),
            units: part.unit,
            assumed_unit: model.assumed_unit(),
            basis: part.basis,
            bounds: part.bounds.to_arrays(),
            materials: part.materials.clone(),
            properties: properties::summaries(part),
            names_void: part.names_void(),
            regions: part.regions.iter().map(region).collect(),
            features: part.design_info.features.clone(),
            hexmeshes: part
                .hexmeshes
                .iter()
                .map(|it| HexMeshSummary { name: it.name.clone(), zones: it.zones() })
                .collect(),
            equivalents: part.equivalents.clone(),
            warnings: part.warnings.clone(),
            focus: Focus::of(part),
            cell: part.inspection.cell,
            usual_min_total: USUAL_MIN_TOTAL,
            ramp: RAMP.map(Color).to_vec(),
        }
    }
}
