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
    /// The side of the cells on which the part is sampled. Without it, a part keeps its own triangles or hexahedra
    /// where it can.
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
    /// How many bands a gradient is cut into; by default the fewest that stay in every zone. With 0, each point takes its
    /// largest material.
    pub bands: Option<u8>,
    /// Lays a 3MF out as this program needs it, with an extruder for each body.
    pub slicer: Option<MeshSlicer>,
    /// Whether a 3MF holds each gradient as a function, in place of bands.
    pub volumetric: bool,
    /// Whether a zip holds an STL for each body, in place of voxels.
    pub split: bool,
    /// Contours are moved into the solid by half of this.
    pub bead_width: Option<f64>,
    /// Whether to leave out the outer boundary, which repeats the contours of a part of one material.
    pub no_outline: bool,
    /// A text to fill in with each layer's blend. It is then written whatever the file's extension.
    pub template: Option<String>,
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

named_choices! {
    /// A program that slices meshes for filament printers.
    MeshSlicer, "slicer" {
        /// PrusaSlicer.
        #[default]
        Prusa = "prusa",
        /// Bambu Studio or OrcaSlicer.
        Bambu = "bambu",
    }
}

impl ExportOptions {
    /// The flags of the options that are not as they are by default.
    pub(crate) fn given(&self) -> impl Iterator<Item = &'static str> + use<> {
        let flags = [
            ("up", self.up != Up::default()),
            ("resolution", self.resolution.is_some()),
            ("layer-height", self.layer_height.is_some()),
            ("layers", self.layers.is_some()),
            ("adaptive", self.adaptive),
            ("min-layer-height", self.min_layer_height.is_some()),
            ("cusp", self.cusp.is_some()),
            ("max-change", self.max_change.is_some()),
            ("bands", self.bands.is_some()),
            ("slicer", self.slicer.is_some()),
            ("volumetric", self.volumetric),
            ("split", self.split),
            ("bead-width", self.bead_width.is_some()),
            ("no-outline", self.no_outline),
            ("template", self.template.is_some()),
            ("hatch", !self.hatches.is_empty()),
            ("hatch-spacing", self.hatch_spacing.is_some()),
            ("hatch-turn", self.hatch_turn != 0.0),
            ("no-hatch", self.no_hatch),
            ("tolerance", self.tolerance.is_some()),
            ("rule", self.rule != MixingRule::default()),
            ("matrix", self.matrix.is_some()),
            ("element", self.element != Element::default()),
        ];
        flags.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag))
    }

    pub(super) fn check(&self) -> Result<()> {
        let amounts = [
            ("resolution", self.resolution),
            ("layer height", self.layer_height),
            ("least layer height", self.min_layer_height),
            ("cusp height", self.cusp),
            ("change of composition", self.max_change),
            ("hatch spacing", self.hatch_spacing),
            ("bead width", self.bead_width),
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
