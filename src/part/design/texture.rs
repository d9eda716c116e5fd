//! The `surfaces`, `joins` and `blobs` of a gradient (Pratap and Crawford, 2003).

use indexmap::IndexMap;

use super::curve::{self, Curve};
use super::{
    COMPOSITION_KEYS, Design, Entry, FaceChoice, Scope, Table, normalised, one_of, positive, required,
    weights_to_check, written_mixture,
};
use crate::base::error::Result;
use crate::field::{Binary, Node};
use crate::grading::Mixture;
use crate::grading::curves::complement;
use crate::grading::texture::{Blob, BlobOperation, FaceGradient, Join, MultiTexture};
use crate::part::material::component_named;

pub(crate) const KEYS: &[&str] =
    &["surfaces", "blobs", "joins", "rest", "normalise", "blend", "exponent", "crease", "of"];
pub(super) const SURFACE_KEYS: &[&str] = &["faces", "depth"];
pub(super) const BLOB_KEYS: &[&str] = &["shape", "field", "depth", "operation", "complement"];
pub(super) const JOIN_KEYS: &[&str] = &["faces", "blend"];
pub(crate) const OPERATIONS: [(&str, BlobOperation); 3] = [
    ("union", BlobOperation::Union),
    ("intersection", BlobOperation::Intersection),
    ("difference", BlobOperation::Difference),
];

const DEFAULT_FACTOR: f64 = 2.0;
/// With an exponent of 1, the blend between two parallel faces is linear.
const DEFAULT_EXPONENT: f64 = 1.0;

/// What becomes of the part of 1 that the fractions of a surface or a blob leave.
#[derive(Clone, Copy)]
enum Remainder {
    /// There is none: each is normalised before it is blended.
    None,
    /// It goes to this component.
    Rest(usize),
    /// It stays out of the blend, which is then normalised (equation 11).
    Dropped,
}

const NORMALISE: [(&str, Remainder); 2] = [("before", Remainder::None), ("after", Remainder::Dropped)];

impl Remainder {
    fn rest(self) -> Option<usize> {
        if let Self::Rest(component) = self { Some(component) } else { None }
    }
}

impl<'a> Design<'a> {
    pub(super) fn texture(&mut self, scope: &mut Scope, region: Entry<'a>, gradient: Entry<'a>) -> Result<Mixture> {
        let table = gradient.table()?.allowing(KEYS)?;
        let remainder = match one_of(&table, &["rest", "normalise"], "this gradient")? {
            None => Remainder::None,
            Some(name) if name.key == "rest" => Remainder::Rest(self.component(name)?),
            Some(when) => when.choice("value of `normalise`", &NORMALISE)?,
        };
        let mut gradients = IndexMap::new();
        let mut joins = Vec::new();
        let surfaces = table.entries_of("surfaces")?;
        let join_entries = table.optional("joins", Entry::items)?.unwrap_or_default();
        if !surfaces.is_empty() || !join_entries.is_empty() {
            let shape = table.optional("of", |shape| scope.shape(shape))?;
            let shape = shape.map_or_else(|| self.shape_of(scope, region), Ok)?;
            let among = FaceChoice::among(scope, &shape, &table, gradient)?;
            for surface in surfaces {
                self.add_face_gradients(scope, &mut gradients, &among, [region, surface], remainder)?;
            }
            for join_entry in join_entries {
                joins.push(read_join(scope, &among, &gradients, &joins, join_entry)?);
            }
        }
        let blobs: Vec<Blob> = table
            .entries_of("blobs")?
            .into_iter()
            .map(|blob| self.blob(scope, blob, remainder))
            .collect::<Result<_>>()?;
        let mut setting =
            |key, usual| Result::Ok(table.optional(key, |entry| positive(scope, entry))?.unwrap_or(usual));
        let factor = setting("blend", DEFAULT_FACTOR)?;
        let exponent = setting("exponent", DEFAULT_EXPONENT)?;
        let mixtures = gradients.values().map(|face| &face.fractions).chain(blobs.iter().map(|blob| &blob.densities));
        let written = Mixture::weights_of(mixtures);
        let texture = MultiTexture { gradients: gradients.into_values().collect(), joins, blobs, factor, exponent };

        let weights =
            texture.weights(&mut scope.graph).0.into_iter().map(|(component, weight)| (component, Some(weight)));
        let mut weights: IndexMap<usize, Option<Node>> = weights.collect();
        weights.extend(remainder.rest().map(|rest| (rest, None)));
        if weights.is_empty() {
            return Err(gradient.key_error("this gradient has no material: give it a `rest`, or choose a face"));
        }
        Ok(Mixture(normalised(scope, &weights).0, written))
    }

    /// The composition of a surface or a blob. Fractions that sum to more than 1 are always normalised.
    fn partial_composition(&mut self, scope: &mut Scope, source: Entry, remainder: Remainder) -> Result<Mixture> {
        if source.key == "proxy" || matches!(remainder, Remainder::None) {
            return self.composition(scope, source);
        }
        let mut weights = self.weights(scope, source)?;
        if weights.values().any(Option::is_none) {
            return Ok(written_mixture(scope, &weights));
        }
        const LEFT: usize = usize::MAX;
        let written = weights_to_check(scope, &weights);
        weights.insert(LEFT, None);
        let mut mixture = Mixture(normalised(scope, &weights).0, written);
        let left = mixture.0.shift_remove(&LEFT);
        if let Some((rest, left)) = remainder.rest().zip(left) {
            let own = mixture.share(&mut scope.graph, rest);
            mixture.0.insert(rest, scope.graph.add(own, left));
        }
        Ok(mixture)
    }

    /// A setting that may be one value, or a table with a value for each material.
    fn setting_for(&self, table: &Table<'a>, key: &str, component: usize) -> Result<Option<Entry<'a>>> {
        let Some(each) = table.get(key).filter(|entry| entry.is_table()) else { return Ok(table.get(key)) };
        let mut own = None;
        for entry in each.table()?.entries {
            if component_named(self.materials, self.basis, entry.key).map_err(|cause| entry.key_error(cause))?
                == component
            {
                own = Some(entry);
            }
        }
        Ok(own)
    }

    /// A component's depth, if it has one, and its curve.
    fn depth_and_curve(
        &self,
        scope: &mut Scope,
        table: &Table<'a>,
        component: usize,
    ) -> Result<(Option<Node>, Curve<'a>)> {
        let [bias, gain, formula] = curve::KEYS.map(|key| self.setting_for(table, key, component));
        let curve = Curve::from_settings([bias?, gain?, formula?])?;
        let Some(entry) = self.setting_for(table, "depth", component)? else { return Ok((None, curve)) };
        let depth = scope.number(entry)?;
        match scope.graph.as_constant(depth) {
            Some(depth) if !(depth > 0.0 && depth.is_finite()) => Err(entry.error("a depth must be above zero")),
            _ => Ok((Some(depth), curve)),
        }
    }

    fn add_face_gradients(
        &mut self,
        scope: &mut Scope,
        gradients: &mut IndexMap<usize, FaceGradient>,
        among: &FaceChoice,
        [region, surface]: [Entry<'a>; 2],
        remainder: Remainder,
    ) -> Result<()> {
        let table = surface.table()?.allowing(&[SURFACE_KEYS, &COMPOSITION_KEYS, &curve::KEYS].concat())?;
        let source = one_of(&table, &COMPOSITION_KEYS, &format!("surface `{}`", surface.key))?;
        let fractions =
            self.partial_composition(scope, source.map_or_else(|| required(surface, "material"), Ok)?, remainder)?;
        let list = required(surface, "faces")?;
        let choice =
            self.choose(scope, among, &["regions", region.key, "gradient", "surfaces", surface.key, "faces"], list)?;
        // The rest needs no function of its own, unless it is all that the face has.
        let graded = |component: &&usize| Some(**component) != remainder.rest() || fractions.0.len() == 1;
        for (&face, distance) in choice.chosen.iter().zip(choice.distances(scope)) {
            let mut densities = IndexMap::new();
            for &component in fractions.0.keys().filter(graded) {
                let (depth, curve) = self.depth_and_curve(scope, &table, component)?;
                curve.check_end(scope, 1.0)?;
                let share = depth.map(|depth| scope.graph.div(distance, depth));
                let t = share.map(|share| complement(&mut scope.graph, share));
                let everywhere = scope.graph.constant(1.0);
                densities.insert(component, density(scope, curve, t)?.unwrap_or(everywhere));
            }
            if gradients.insert(face, FaceGradient { distance, fractions: fractions.clone(), densities }).is_some() {
                return Err(
                    list.error("one of these faces is in an earlier surface too, and cannot have both compositions")
                );
            }
            scope.check_size(list)?;
        }
        Ok(())
    }

    fn blob(&mut self, scope: &mut Scope, blob: Entry<'a>, remainder: Remainder) -> Result<Blob> {
        let keys = [BLOB_KEYS, &COMPOSITION_KEYS, &curve::KEYS].concat();
        let table = blob.table()?.allowing(&keys)?;
        let subject = format!("blob `{}`", blob.key);
        let operation = table
            .optional("operation", |entry| entry.choice("operation", &OPERATIONS))?
            .unwrap_or(BlobOperation::Union);
        let is_complement = table.optional("complement", Entry::flag)?.unwrap_or(false);
        let fractions = match one_of(&table, &COMPOSITION_KEYS, &subject)? {
            Some(source) => self.partial_composition(scope, source, remainder)?,
            None if operation == BlobOperation::Union => {
                return Err(blob.key_error(format!("{subject} needs a `material`")));
            }
            None => (0..=self.materials.len()).map(|component| (component, scope.graph.constant(1.0))).collect(),
        };
        one_of(&table, &["field", "depth"], &subject)?;
        let space = one_of(&table, &["shape", "field"], &subject)?.map_or_else(|| required(blob, "shape"), Ok)?;
        let shape = table.optional("shape", |shape| scope.shape(shape))?;
        let field = table.optional("field", |_| scope.number(space))?;

        let mut densities = Mixture(IndexMap::new(), fractions.1.clone());
        for (&component, &fraction) in &fractions.0 {
            let (depth, curve) = self.depth_and_curve(scope, &table, component)?;
            let graph = &mut scope.graph;
            let (zero, one) = (graph.constant(0.0), graph.constant(1.0));
            let inside = shape.as_ref().map_or(one, |shape| graph.select(shape.holds, one, zero));
            let t = shape.as_ref().zip(depth).map(|(shape, depth)| {
                let inward = graph.neg(shape.distance);
                graph.div(inward, depth)
            });
            if t.is_some() && shape.as_ref().is_some_and(|shape| !shape.distance_is_exact) {
                scope.warn(format!("{subject} is a combined, stretched or formula shape, so its depth is an estimate"));
            }
            let mut own = density(scope, curve, t.or(field))?.unwrap_or(inside);
            if is_complement {
                own = complement(&mut scope.graph, own);
            }
            densities.0.insert(component, scope.graph.binary(Binary::Mul, fraction, own));
        }
        scope.check_size(space)?;
        Ok(Blob { operation, densities })
    }
}

/// The curve at `t`, and zero where `t` is not above zero. Without a `t` there is none.
fn density(scope: &mut Scope, curve: Curve, t: Option<Node>) -> Result<Option<Node>> {
    let Some(t) = t else {
        return curve
            .setting()
            .map_or(Ok(None), |setting| Err(setting.key_error("a curve needs a `depth` to act over")));
    };
    let within = scope.graph.clamp(t, 0.0, 1.0);
    let zero = scope.graph.constant(0.0);
    let value = curve.at(scope, within)?;
    Ok(Some(scope.graph.select(t, zero, value)))
}

fn read_join(
    scope: &mut Scope,
    among: &FaceChoice,
    gradients: &IndexMap<usize, FaceGradient>,
    earlier: &[Join],
    join: Entry,
) -> Result<Join> {
    join.table()?.allowing(JOIN_KEYS)?;
    let list = required(join, "faces")?;
    let own: Option<Vec<usize>> =
        among.choosing(scope, list)?.chosen.iter().map(|face| gradients.get_index_of(face)).collect();
    let mut own = own
        .filter(|own| own.len() > 1)
        .ok_or_else(|| list.error("a join needs two or more faces that are in `surfaces`"))?;
    own.sort_unstable();
    if earlier.iter().any(|other| other.gradients == own) {
        return Err(list.error("these faces already have a join"));
    }
    scope.check_size(list)?;
    Ok(Join { gradients: own, factor: positive(scope, required(join, "blend")?)? })
}
