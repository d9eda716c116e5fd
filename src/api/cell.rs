//! A unit cell's density and stiffness.

use std::fmt;

use serde::Serialize;

use super::Model;
use crate::base::error::{Error, Result};
use crate::base::numbers;
use crate::base::numbers::{per_cent, significant};
use crate::field::Vec3;
use crate::geometry::lattice::{ElasticConstants, Framework};
use crate::part::cells::Cells;

/// How thick a cell's struts are.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum StrutSize {
    /// This radius.
    Radius(f64),
    /// Whatever gives the lattice this Young's modulus along z.
    ForModulus(f64),
}

/// A lattice to analyse.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CellRequest {
    /// The name of its cell.
    pub cell: String,
    /// The cell's sides.
    pub size: [f64; 3],
    /// The thickness of its struts.
    pub struts: StrutSize,
    /// Young's modulus of the build material. Results are in its unit.
    pub solid_modulus: f64,
    /// Poisson's ratio of the build material.
    pub solid_poisson: f64,
}

impl CellRequest {
    /// For a build material with a modulus of 1 and a Poisson's ratio of 0.3.
    pub fn new(cell: &str, size: [f64; 3], struts: StrutSize) -> Self {
        Self { cell: cell.to_owned(), size, struts, solid_modulus: 1.0, solid_poisson: 0.3 }
    }

    /// Homogenises the lattice as a periodic frame of beams. The cell is a built-in one, or one of the model's.
    pub fn analyse(&self, model: Option<&Model>) -> Result<CellAnalysis> {
        let cell = model.map_or(&Cells::default(), |model| &model.part.cells).named(&self.cell).map_err(Error::new)?;
        let (size, StrutSize::Radius(given) | StrutSize::ForModulus(given)) = (Vec3::from(self.size), self.struts);
        if !size.iter().chain([&given, &self.solid_modulus]).all(|value| (1e-30..1e30).contains(value)) {
            return Err(Error::new("sizes, radii and moduli must be above zero, and finite"));
        }
        if !(-0.99..=0.5).contains(&self.solid_poisson) {
            return Err(Error::new("Poisson's ratio must be from -0.99 to 0.5"));
        }
        let framework = Framework::of(&cell).map_err(Error::new)?;
        let radius = match self.struts {
            StrutSize::Radius(radius) if radius <= size.min() / 2.0 => Ok(radius),
            StrutSize::Radius(_) => Err("a strut's radius can be at most half of the cell's shortest side".to_owned()),
            StrutSize::ForModulus(wanted) => {
                framework.radius_for(&cell, size, [wanted, self.solid_modulus], self.solid_poisson)
            }
        };
        let radius = radius.and_then(|radius| cell.check(size, radius).map(|()| radius)).map_err(Error::new)?;
        let stiffness = framework.stiffness(size, radius, self.solid_poisson);
        let constants = ElasticConstants::of(&stiffness);
        let scaled = |share: f64| share * self.solid_modulus;
        Ok(CellAnalysis {
            radius,
            relative_density: cell.relative_density(size, radius),
            youngs_modulus: constants.youngs.map(scaled),
            shear_modulus: constants.shear.map(scaled),
            poissons_ratio: constants.poisson,
            stiffness: stiffness.map(|row| row.map(scaled)),
        })
    }
}

/// What a lattice amounts to at the large scale. It serialises to the JSON of `transect cell`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CellAnalysis {
    /// The struts' radius.
    pub radius: f64,
    /// The share of space that the struts fill, with their overlaps counted once.
    pub relative_density: f64,
    /// Along x, y and z.
    pub youngs_modulus: [f64; 3],
    /// In the planes yz, xz and xy.
    pub shear_modulus: [f64; 3],
    /// ν_zy, ν_zx and ν_xy, where the first axis is the one pulled.
    pub poissons_ratio: [f64; 3],
    /// In the order xx, yy, zz, yz, xz, xy, for engineering shear strains.
    pub stiffness: [[f64; 6]; 6],
}

impl fmt::Display for CellAnalysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |label: &str, values: &[f64]| {
            [label.to_owned()].into_iter().chain(values.iter().map(|&value| significant(value, 4))).collect::<Vec<_>>()
        };
        let mut rows = vec![
            row("Radius", &[self.radius]),
            vec!["Relative density".to_owned(), per_cent(self.relative_density)],
            row("E along x, y, z", &self.youngs_modulus),
            row("G in yz, xz, xy", &self.shear_modulus),
            row("ν for zy, zx, xy", &self.poissons_ratio),
        ];
        rows.extend(
            self.stiffness.iter().zip(["Stiffness", "", "", "", "", ""]).map(|(values, label)| row(label, values)),
        );
        f.write_str(&numbers::columns(&rows))
    }
}
