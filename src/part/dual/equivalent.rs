//! The `[equivalents]` of a model, and what one comes to in a mesh.

use std::sync::{Arc, OnceLock};

use serde::Serialize;

use crate::base::choices::unknown;
use crate::base::error::Result;
use crate::field::Vec3;
use crate::geometry::lattice::{Cell, ElasticConstants, Framework};
use crate::part::cells::SOLID;
use crate::part::document::Entry;
use crate::part::scope::Scope;
use crate::part::{Color, Material};

pub(crate) const KEYS: &[&str] =
    &["cell", "material", "radius", "color", "youngs_modulus", "poissons_ratio", "shear_modulus", "expansion"];
/// Poisson's ratio for a build material that states none. A lattice's stiffness hardly depends on it.
const DEFAULT_POISSON: f64 = 0.3;

/// E, ν, G and α. For a lattice they are along the elements' third axis, and in the plane of the first and third.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ElasticProperties {
    pub youngs_modulus: Option<f64>,
    pub poissons_ratio: Option<f64>,
    pub shear_modulus: Option<f64>,
    pub expansion: Option<f64>,
}

impl ElasticProperties {
    /// A build material's properties. It is taken as isotropic, so G = E / 2(1 + ν).
    fn of(material: &Material) -> Self {
        let any = |names: [&str; 2]| names.into_iter().find_map(|name| material.properties.get(name).copied());
        let youngs_modulus = any(["youngs_modulus", "E"]).filter(|&modulus| modulus > 0.0);
        let poissons_ratio = any(["poissons_ratio", "nu"]).filter(|ratio| (-0.99..=0.5).contains(ratio));
        let shear_modulus = youngs_modulus.zip(poissons_ratio).map(|(modulus, ratio)| modulus / (2.0 + 2.0 * ratio));
        Self { youngs_modulus, poissons_ratio, shear_modulus, expansion: any(["expansion", "thermal_expansion"]) }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            youngs_modulus: self.youngs_modulus.or(other.youngs_modulus),
            poissons_ratio: self.poissons_ratio.or(other.poissons_ratio),
            shear_modulus: self.shear_modulus.or(other.shear_modulus),
            expansion: self.expansion.or(other.expansion),
        }
    }
}

pub(crate) struct Equivalent {
    pub name: String,
    pub color: Color,
    /// The build material.
    pub material: usize,
    pub cell_name: String,
    /// `None` for a solid.
    pub cell: Option<Cell>,
    radius: Option<f64>,
    pub stated: ElasticProperties,
    solid: ElasticProperties,
}

impl Equivalent {
    /// `color` is for a lattice that states none.
    pub(super) fn read(scope: &mut Scope, materials: &[Material], entry: Entry, color: Color) -> Result<Self> {
        let name = entry.key;
        let table = entry.table()?.allowing(KEYS)?;
        let needs = |what: &str| entry.key_error(format!("equivalent material `{name}` needs {what}"));
        let (cell_entry, built_of) =
            table.get("cell").zip(table.get("material")).ok_or_else(|| needs("a `cell` and a `material`"))?;
        let cell_name = cell_entry.text()?;
        let material_name = built_of.text()?;
        let cell = (cell_name != SOLID).then(|| scope.cells.named(cell_name).map_err(|cause| cell_entry.error(cause)));
        let cell = cell.transpose()?;
        let names = || materials.iter().map(|material| material.name.as_str());
        let material = names().position(|known| known == material_name);
        let material = material.ok_or_else(|| built_of.error(unknown("material", material_name, names())))?;

        let mut number = |key: &str, is_positive: bool| {
            table.optional(key, |entry| match scope.constant(entry)? {
                value if is_positive && value <= 0.0 => Err(entry.error(format!("`{key}` must be above zero"))),
                value => Ok(value),
            })
        };
        let radius = number("radius", true)?;
        let solid = ElasticProperties::of(&materials[material]);
        let stated = ElasticProperties {
            youngs_modulus: number("youngs_modulus", true)?,
            poissons_ratio: number("poissons_ratio", false)?,
            shear_modulus: number("shear_modulus", true)?,
            expansion: number("expansion", false)?,
        };
        match (&cell, table.get("radius"), stated.youngs_modulus, solid.youngs_modulus) {
            (None, Some(radius), ..) => return Err(radius.key_error("a solid has no struts, and so no `radius`")),
            (Some(_), None, None, _) => return Err(needs("a `radius`, or a `youngs_modulus` to find one from")),
            (Some(_), None, _, None) => {
                return Err(needs(&format!(
                    "a `radius`, unless {material_name} has a `youngs_modulus` among its `properties`"
                )));
            }
            _ => {}
        }
        let usual = if cell.is_some() { color } else { materials[material].color };
        let color = table.optional("color", Color::read)?.unwrap_or(usual);
        Ok(Self {
            name: name.to_owned(),
            color,
            material,
            cell_name: cell_name.to_owned(),
            cell,
            radius,
            stated,
            solid,
        })
    }

    fn poisson(&self) -> f64 {
        self.solid.poissons_ratio.unwrap_or(DEFAULT_POISSON)
    }
}

/// An equivalent material as it is built in one mesh.
pub(crate) struct Infill {
    pub equivalent: Arc<Equivalent>,
    pub element_count: usize,
    /// The elements' mean sides. Properties are computed for a box of this size.
    pub size: Vec3,
    /// `None` for a solid.
    pub radius: Option<f64>,
    computed: OnceLock<(f64, ElasticProperties)>,
}

impl Infill {
    pub(super) fn new(
        equivalent: Arc<Equivalent>,
        element_count: usize,
        size: Vec3,
    ) -> std::result::Result<Self, String> {
        let moduli = equivalent.stated.youngs_modulus.zip(equivalent.solid.youngs_modulus);
        let radius = match (&equivalent.cell, equivalent.radius, moduli) {
            (Some(_), ..) if size.min() <= 0.0 => return Err("its elements have no volume".to_owned()),
            (Some(cell), None, Some(moduli)) => {
                let radius = Framework::of(cell)?.radius_for(cell, size, moduli.into(), equivalent.poisson())?;
                // The search's last digits differ between machines. Rounding to six gives everyone the same part.
                crate::base::numbers::significant(radius, 6).parse().ok()
            }
            (_, stated, _) => stated,
        };
        Ok(Self { equivalent, element_count, size, radius, computed: OnceLock::new() })
    }

    pub fn lattice(&self) -> Option<(&Cell, f64)> {
        self.equivalent.cell.as_ref().zip(self.radius)
    }

    /// A lattice's constants along the elements' three axes, as shares of the build material's modulus.
    pub fn constants(&self) -> Option<ElasticConstants> {
        let (cell, radius) = self.lattice()?;
        let stiffness = Framework::of(cell).ok()?.stiffness(self.size, radius, self.equivalent.poisson());
        Some(ElasticConstants::of(&stiffness))
    }

    /// The relative density, and the properties as far as the build material's allow.
    pub fn computed(&self) -> (f64, ElasticProperties) {
        let solid = self.equivalent.solid;
        let Some((cell, radius)) = self.lattice() else { return (1.0, solid) };
        *self.computed.get_or_init(|| {
            let constants = self.constants();
            let scaled = |pick: fn(ElasticConstants) -> f64| Some(pick(constants?) * solid.youngs_modulus?);
            let properties = ElasticProperties {
                youngs_modulus: scaled(|constants| constants.youngs[2]),
                poissons_ratio: constants.map(|constants| constants.poisson[1]),
                shear_modulus: scaled(|constants| constants.shear[1]),
                // A lattice of one material expands as the material does.
                expansion: solid.expansion,
            };
            (cell.relative_density(self.size, radius), properties)
        })
    }
}
