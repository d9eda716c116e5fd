//! The settings of an export.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::base::choices::named_choices;
use crate::base::error::{Error, Result};
use crate::fabricate::slice::Up;
use crate::grading::mixing::MixingRule;

/// The settings of [`Model::export`](crate::Model::export). Each format reads those that concern it.
///
/// Lengths are in the model's units, and one that is `None` is chosen to suit the part.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The build direction, for layers and meshes.
    pub up: Up,
    /// The side of the cells on which the part is sampled.
    pub resolution: Option<f64>,
    /// The thickness of a layer or, if they are adaptive, the greatest.
    pub layer_height: Option<f64>,
    /// Only these layers.
    #[serde(skip)]
    pub layers: Option<Range<usize>>,
    /// Whether layers vary in thickness. Any of the next three settings implies it.
    pub adaptive: bool,
    /// The least thickness of an adaptive layer.
    pub min_layer_height: Option<f64>,
    /// The greatest cusp height of an adaptive layer.
    pub cusp: Option<f64>,
    /// The most that a fraction may change through an adaptive layer.
    pub max_change: Option<f64>,
    /// How many bands a gradient is cut into. With 0, each point takes its largest material.
    pub bands: Option<u8>,
    /// The hatching of those materials that are not to have the default.
    pub hatches: Vec<Hatch>,
    /// The distance between hatch lines, where `hatches` gives none.
    pub hatch_spacing: Option<f64>,
    /// The degrees by which hatching turns from each layer to the next.
    pub hatch_turn: f64,
    /// Whether to write contours alone.
    pub no_hatch: bool,
    /// For blends: the total width of a material's zone in a region that has no tolerances.
    pub tolerance: Option<f64>,
    /// How the properties of a mixture follow from those of its materials.
    pub rule: MixingRule,
    /// The matrix for Mori–Tanaka; by default each region's first material.
    pub matrix: Option<String>,
    /// The type of the elements in an Abaqus file.
    pub element: Element,
}

/// How one material is hatched. A band follows its largest material.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Hatch {
    pub(super) material: String,
    pub(super) angle: Option<f64>,
    pub(super) spacing: Option<f64>,
}

impl Hatch {
    /// The angle is in degrees, anticlockwise from x.
    pub fn new(material: &str, angle: f64, spacing: Option<f64>) -> Self {
        Self { material: material.to_owned(), angle: Some(angle), spacing }
    }
}

named_choices! {
    /// A type of eight-node element.
    Element, "element type" {
        /// For stress, and in CalculiX for heat as well.
        #[default]
        C3d8 = "C3D8",
        /// For stress, with reduced integration.
        C3d8r = "C3D8R",
        /// For coupled stress and heat in Abaqus.
        C3d8t = "C3D8T",
        /// For heat in Abaqus.
        Dc3d8 = "DC3D8",
    }
}

impl ExportOptions {
    pub(super) fn check(&self) -> Result<()> {
        let amounts = [
            ("resolution", self.resolution),
            ("layer height", self.layer_height),
            ("least layer height", self.min_layer_height),
            ("cusp height", self.cusp),
            ("change of composition", self.max_change),
            ("hatch spacing", self.hatch_spacing),
            ("tolerance", self.tolerance),
        ];
        for (name, amount) in
            amounts.into_iter().chain(self.hatches.iter().map(|hatch| ("hatch spacing", hatch.spacing)))
        {
            if amount.is_some_and(|amount| !(amount > 0.0 && amount.is_finite())) {
                return Err(Error::new(format!("the {name} must be a number above zero")));
            }
        }
        if [self.max_change, self.tolerance].into_iter().flatten().any(|fraction| fraction > 1.0) {
            return Err(Error::new("a tolerance or a change of composition is a fraction of at most 1, or 100 %"));
        }
        let mut angles = self.hatches.iter().filter_map(|hatch| hatch.angle).chain([self.hatch_turn]);
        if !angles.all(|angle| angle.abs() <= 360.0) {
            return Err(Error::new("a hatch angle is in degrees, from -360 to 360"));
        }
        Ok(())
    }
}
