//! The values on the grid.

use std::ops::Range;

use rayon::prelude::*;

use super::AnalysisFormat;
use crate::base::error::{Error, Result};
use crate::fabricate::export::text::{Precision, plain};
use crate::fabricate::export::{ExportInput, ExportOptions};
use crate::field::Vec3;
use crate::grading::mixing::{MixingRule, PropertyKind};
use crate::sample::point_sampler::PointSampler;
use crate::sample::properties::{self, Property, PropertyCase, Scratch};
use crate::sample::zones;

/// Limited because the whole table is held in memory.
const MAX_VALUES: f64 = 100_000_000.0;
const POINTS_PER_TASK: usize = 8192;

pub(super) struct Column {
    /// Unique among the columns.
    pub name: String,
    pub quantity: Quantity,
    /// x runs fastest, then y. Zero outside the part.
    pub values: Vec<f32>,
}

pub(super) enum Quantity {
    Fraction(usize),
    Property(String, PropertyKind, PropertyCase),
}

pub(super) struct FieldTable {
    pub input: ExportInput,
    /// Whether the values are at the corners of the cells, rather than at their centres.
    pub is_of_points: bool,
    pub size: [usize; 3],
    /// The cells fit the bounds exactly.
    pub spacing: Vec3,
    pub precision: Precision,
    /// Counted from 1; zero outside the part, in its holes, and where its composition is undefined.
    pub regions: Vec<u32>,
    pub columns: Vec<Column>,
    pub rule: MixingRule,
    pub warnings: Vec<String>,
    matrix: Option<usize>,
    sampler: PointSampler,
}

impl FieldTable {
    pub fn new(input: ExportInput, format: AnalysisFormat, resolution: f64, options: &ExportOptions) -> Result<Self> {
        let part = input.part.clone();
        let rule = options.rule;
        let matrix = options.matrix.as_deref().map(|name| input.material_named(name)).transpose()?;
        let mut columns = Vec::<Column>::new();
        let mut warnings = Vec::new();
        let mut add = |name: String, quantity: Quantity| {
            let mut name = plain(&name);
            while name == "region" || columns.iter().any(|column| column.name == name) {
                name.push('_');
            }
            columns.push(Column { name, quantity, values: Vec::new() });
        };
        for name in properties::names(&part) {
            match Property::new(&part, name, rule, matrix) {
                Ok(Property { kind, .. }) => {
                    let cases =
                        [("", PropertyCase::Nominal), ("_min", PropertyCase::Lowest), ("_max", PropertyCase::Highest)];
                    let has_cases =
                        format != AnalysisFormat::Abaqus && part.regions.iter().any(|it| it.is_toleranced());
                    for (suffix, case) in &cases[..if has_cases { 3 } else { 1 }] {
                        add(format!("{name}{suffix}"), Quantity::Property(name.to_owned(), kind, *case));
                    }
                }
                Err(error) => warnings.push(error.message().to_owned()),
            }
        }
        for component in 0..part.void() + usize::from(part.names_void()) {
            add(part.component_name(component).to_owned(), Quantity::Fraction(component));
        }

        let is_of_points = matches!(format, AnalysisFormat::ComsolGrid | AnalysisFormat::ComsolSpreadsheet);
        let cells = part.bounds.size().map(|side| (side / resolution - 1e-6).ceil().max(1.0));
        let counts = cells.add_scalar(is_of_points.into());
        if counts.product() * (columns.len() + 3) as f64 > MAX_VALUES {
            let most = (MAX_VALUES / (columns.len() + 3) as f64).floor();
            return Err(Error::too_large(format!(
                "the resolution is too fine: with these columns the limit is {most} cells"
            )));
        }
        let spacing = part.bounds.size().component_div(&cells);
        Ok(Self {
            sampler: PointSampler::new(&part, spacing.min(), zones::functions),
            precision: Precision::for_length(spacing.min() / 1000.0),
            size: counts.map(|count| count as usize).into(),
            regions: Vec::new(),
            input,
            is_of_points,
            spacing,
            columns,
            rule,
            warnings,
            matrix,
        })
    }

    pub fn index_of(&self, number: usize) -> [usize; 3] {
        [number % self.size[0], number / self.size[0] % self.size[1], number / (self.size[0] * self.size[1])]
    }

    pub fn numbers_in(&self, layers: &Range<usize>) -> Range<usize> {
        layers.start * self.size[0] * self.size[1]..layers.end * self.size[0] * self.size[1]
    }

    /// The low corner of a cell.
    pub fn corner(&self, index: [usize; 3]) -> Vec3 {
        self.input.part.bounds.min + self.spacing.component_mul(&Vec3::from(index.map(|steps| steps as f64)))
    }

    /// Adds the next layers.
    pub fn fill(&mut self, layers: Range<usize>) -> Result<()> {
        let numbers = self.numbers_in(&layers);
        let runs: Vec<usize> = numbers.clone().step_by(POINTS_PER_TASK).collect();
        let sample = |first: usize| self.sample(first..numbers.end.min(first + POINTS_PER_TASK));
        for (regions, values) in runs.into_par_iter().map(sample).collect::<Result<Vec<_>>>()? {
            self.regions.extend(regions);
            self.columns.iter_mut().zip(values).for_each(|(column, values)| column.values.extend(values));
        }
        Ok(())
    }

    /// The regions, and each column's values.
    pub fn sample(&self, numbers: Range<usize>) -> Result<(Vec<u32>, Vec<Vec<f32>>)> {
        let part = &self.input.part;
        // A point on a face of the bounds must not be lost to rounding.
        let inner = part.bounds.grown(-self.sampler.rounding_margin().min(self.spacing.min() / 100.0));
        let offset = if self.is_of_points { Vec3::zeros() } else { self.spacing / 2.0 };
        let point = |number| (self.corner(self.index_of(number)) + offset).sup(&inner.min).inf(&inner.max);
        let points: Vec<Vec3> = numbers.map(point).collect();
        let property = |column: &Column| match &column.quantity {
            Quantity::Property(name, ..) => {
                Ok(Some((Property::new(part, name, self.rule, self.matrix)?, Scratch::default())))
            }
            Quantity::Fraction(_) => Ok(None),
        };
        let mut properties = self.columns.iter().map(property).collect::<Result<Vec<_>>>()?;
        let mut regions = vec![0; points.len()];
        let mut columns = vec![vec![0.0; points.len()]; self.columns.len()];
        self.sampler.inside(&points, &mut |point, region, values| {
            let components = &part.regions[region].components;
            let fraction = |component| components.iter().position(|&own| own == component).map_or(0.0, |it| values[it]);
            if values[..components.len()].iter().any(|value| value.is_nan()) || fraction(part.void()) > 0.999 {
                return;
            }
            regions[point] = region as u32 + 1;
            for ((column, property), found) in self.columns.iter().zip(&mut properties).zip(&mut columns) {
                found[point] = match (&column.quantity, property) {
                    (Quantity::Property(.., case), Some((property, scratch))) => {
                        property.at(region, values, *case, scratch) as f32
                    }
                    (Quantity::Fraction(component), _) => fraction(*component),
                    _ => 0.0,
                };
            }
        });
        match self.columns.iter().zip(&columns).find(|(_, values)| values.iter().any(|value| value.is_infinite())) {
            Some((column, _)) => {
                Err(Error::too_large(format!("{} is too large to write: the limit is {:.1e}", column.name, f32::MAX)))
            }
            None => Ok((regions, columns)),
        }
    }

    /// Lines for a file's opening comment.
    pub fn preamble(&self) -> [String; 2] {
        let part = &self.input.part;
        let unit = part.unit.name();
        let basis = part.basis.name();
        let rule = self.rule;
        [
            self.input.stamp(),
            format!("Lengths are in {unit}, fractions are by {basis}, and properties are mixed by the {rule} rule."),
        ]
    }
}
