//! One of the `[regions]` of a model.

use super::design::Design;
use super::document::{Entry, Table};
use super::dual::HexSelection;
use super::material::component_named;
use super::scope::Scope;
use super::{Basis, Material, Tolerance, composition};
use crate::base::error::Result;
use crate::field::{Aabb, Node, Tape, Vec3};
use crate::geometry::{Bounds, Shape};
use crate::grading::Weight;

pub(crate) const KEYS: &[&str] = &[
    "shape",
    "material",
    "fractions",
    "gradient",
    "feature",
    "proxy",
    "tolerance",
    "max_void",
    "profile",
    "hexmesh",
    "equivalents",
    "voids",
];

#[derive(Clone)]
pub(crate) struct Region {
    pub name: String,
    pub shape: Shape,
    /// Negative where the region holds: in its shape, and in no later one.
    pub owned: Node,
    /// The hexahedra that it is made of, if it names a `hexmesh`.
    pub hexahedra: Option<HexSelection>,
    /// Negative in its `voids`, if it has any.
    pub voids: Option<Node>,
    /// A box around the shape, which is empty if the shape is.
    pub bounds: Aabb,
    /// The components that the region contains.
    pub components: Vec<usize>,
    /// Their nominal fractions, in the model's basis.
    pub fractions: Vec<Node>,
    /// The same by volume; `None` where that needs a density that the model does not give.
    pub volume_fractions: Option<Vec<Node>>,
    /// The components that `fractions` gives a weight, each with that weight before it is normalised.
    pub weights: Vec<(usize, Node)>,
    /// Every weight behind the composition that could be at fault, in a gradient, a feature or a proxy too.
    pub source_weights: Box<[Weight]>,
    pub tolerances: Vec<Tolerance>,
    pub max_void: Option<f64>,
    /// The total width of the band around the boundary.
    pub profile: Option<f64>,
    /// One tape whose outputs are the fractions, and then each tolerance's minus and plus.
    specification: Tape,
}

/// What a region asks for at one point.
pub(crate) struct Specification {
    /// In the order of [`Region::components`]. `None` where the composition is undefined.
    pub fractions: Option<Vec<f64>>,
    /// In the order of [`Region::tolerances`]. They are not yet cut to 0…1. `None` for one that is
    /// negative or undefined.
    pub limits: Vec<Option<[f64; 2]>>,
}

impl Region {
    pub(super) fn read<'a>(
        scope: &mut Scope,
        design: &mut Design<'a>,
        materials: &[Material],
        basis: Basis,
        entry: Entry<'a>,
    ) -> Result<Self> {
        let name = entry.key;
        let table = entry.table()?.allowing(KEYS)?;
        let shape = design.shape_of(scope, entry)?;
        // Read before the bounds are searched for, so that a model with too many operations is refused before that slow
        // step.
        let mut mixture = design.mixture_of(scope, entry)?;
        let bounds = match shape.tight_bounds(&mut scope.graph) {
            Bounds::Within(aabb) => aabb,
            Bounds::Empty => {
                scope.warn(format!("region {name} is empty: its shape holds no volume"));
                Aabb::EMPTY
            }
            Bounds::Unbounded => {
                let advice = "intersect it with a solid, as in `box([0, 0, 0], [10, 10, 10]) and …`";
                return Err(table
                    .get("shape")
                    .unwrap_or(entry)
                    .error(format!("the shape of region `{name}` is unbounded: {advice}")));
            }
        };

        let component =
            |entry: Entry| component_named(materials, basis, entry.key).map_err(|cause| entry.key_error(cause));
        let voids = table.optional("voids", |entry| {
            let void = component_named(materials, basis, super::VOID).map_err(|cause| entry.key_error(cause))?;
            let level = scope.shape(entry)?.level;
            composition::make_void_within(&mut scope.graph, &mut mixture, void, level);
            Ok(level)
        })?;
        let (components, fractions): (Vec<usize>, Vec<Node>) = mixture.0.into_iter().unzip();
        let volume_fractions = if basis == Basis::Volume || components.len() == 1 {
            Some(fractions.clone())
        } else {
            let densities: Option<Vec<f64>> =
                components.iter().map(|&component| materials[component].density).collect();
            densities.map(|densities| composition::by_volume(&mut scope.graph, &fractions, &densities))
        };

        let tolerance = |entry| Tolerance::read(scope, name, component(entry)?, entry);
        let tolerances = table.entries_of("tolerance")?.into_iter().map(tolerance).collect::<Result<Vec<_>>>()?;
        let amounts = tolerances.iter().flat_map(|tolerance| [tolerance.minus, tolerance.plus]);
        Ok(Self {
            name: name.to_owned(),
            owned: shape.level,
            hexahedra: design.filled.get(name).map(|(_, taken)| taken.clone()),
            voids,
            specification: scope.graph.tape(&fractions.iter().copied().chain(amounts).collect::<Vec<_>>()),
            max_void: read_max_void(scope, basis, &table)?,
            profile: table.optional("profile", |entry| match scope.constant(entry)? {
                width if width >= 0.0 => Ok(width),
                _ => Err(entry.error("`profile` is a width, and cannot be negative")),
            })?,
            shape,
            bounds,
            components,
            weights: design.written_weights.remove(name).unwrap_or_default(),
            source_weights: mixture.1,
            fractions,
            volume_fractions,
            tolerances,
        })
    }

    /// Whether the region contains the component or gives it a tolerance. Any other material found there is foreign.
    pub fn mentions(&self, component: usize) -> bool {
        self.components.contains(&component) || self.tolerances.iter().any(|tolerance| tolerance.component == component)
    }

    /// The functions that the composition is made from: the written weights if there are any, and otherwise the
    /// fractions. Normalising adds no jump except where the composition is undefined.
    pub fn composition_functions(&self) -> Vec<Node> {
        if self.weights.is_empty() { self.fractions.clone() } else { self.weights.iter().map(|it| it.1).collect() }
    }

    pub fn is_toleranced(&self) -> bool {
        !self.tolerances.is_empty() || self.max_void.is_some()
    }

    /// The value for a component, from a list in the order of [`Region::components`].
    pub fn share_of(&self, component: usize, fractions: &[f64]) -> f64 {
        self.components.iter().position(|&own| own == component).map_or(0.0, |index| fractions[index])
    }

    pub fn specification_at(&self, point: Vec3) -> Specification {
        let mut fractions = self.specification.at(point);
        let amounts = fractions.split_off(self.fractions.len());
        let zone = |(tolerance, amounts): (&Tolerance, &[f64])| {
            tolerance.limits(self.share_of(tolerance.component, &fractions), amounts[0], amounts[1])
        };
        let limits = self.tolerances.iter().zip(amounts.chunks(2)).map(zone).collect();
        Specification { limits, fractions: fractions.iter().all(|fraction| fraction.is_finite()).then_some(fractions) }
    }
}

fn read_max_void(scope: &mut Scope, basis: Basis, table: &Table) -> Result<Option<f64>> {
    table.optional("max_void", |entry| match scope.constant(entry)? {
        _ if basis == Basis::Weight => {
            Err(entry.key_error("`max_void` needs `basis = \"volume\"`: a void has no weight"))
        }
        fraction @ 0.0..=1.0 => Ok(fraction),
        _ => Err(entry.error("`max_void` is a fraction, from 0 to 1")),
    })
}
