//! What a region is made of: a material, weights, a gradient, or a feature tree.
//!
//! A region or a feature may take its material from another, its *proxy*, in any order. Each is read once, when it is
//! first needed, so the two share the same nodes of the graph and cannot drift apart.

pub(crate) mod choice;
pub(crate) mod curve;
mod features;
mod ramp;
mod solids;
mod texture;
mod tree;

use std::collections::HashMap;
use std::rc::Rc;

pub(crate) use choice::FaceChoice;
use features::Feature;
use indexmap::{IndexMap, IndexSet};
pub(crate) use texture::OPERATIONS;
pub(crate) use tree::FeatureNode;

use super::document::{Entry, Table};
use super::material::component_named;
use super::scope::Scope;
use super::{Basis, Material, composition};
use crate::base::choices::unknown;
use crate::base::error::{ErrorKind, Result};
use crate::field::{Binary, Node};
use crate::geometry::Shape;
use crate::grading::curves::complement;
use crate::grading::{Mixture, Weight};

/// How long a chain of forward references may be. Each is read by recursion, so this guards the stack.
const MAX_DEPTH: usize = 100;
/// The keys that give a face, a blob or a feature its composition.
const COMPOSITION_KEYS: [&str; 3] = ["material", "fractions", "proxy"];

/// How a part was designed, for showing and editing it.
#[derive(Default)]
pub(crate) struct DesignInfo {
    pub features: Vec<FeatureNode>,
    /// The faces that each list in the model chooses, by the path of keys to that list.
    pub choices: HashMap<Vec<String>, FaceChoice>,
}

impl DesignInfo {
    pub fn node(&self, name: &str, is_region: bool) -> Option<&FeatureNode> {
        self.features.iter().find(|node| node.name == name && (node.kind == tree::REGION) == is_region)
    }
}

/// The keys of the table that a path leads to, with `*` in it for each name.
pub(crate) fn keys_at(path: &[&str]) -> Vec<&'static str> {
    match path {
        [.., "gradient"] => {
            let all: IndexSet<&str> = ramp::KEYS.iter().chain(texture::KEYS).copied().collect();
            all.into_iter().collect()
        }
        [.., "joins"] => texture::JOIN_KEYS.to_vec(),
        [.., "surfaces", "*"] => [texture::SURFACE_KEYS, &COMPOSITION_KEYS, &curve::KEYS].concat(),
        [.., "blobs", "*"] => [texture::BLOB_KEYS, &COMPOSITION_KEYS, &curve::KEYS].concat(),
        ["features", "*"] => {
            let own = features::KINDS.iter().flat_map(|(kind, extras, _)| [kind].into_iter().chain(*extras));
            own.chain(&COMPOSITION_KEYS).chain(&curve::KEYS).copied().collect::<IndexSet<_>>().into_iter().collect()
        }
        _ => Vec::new(),
    }
}

/// Whether text under this key of a feature is the name of another.
pub(crate) fn names_features(key: &str) -> bool {
    ["along", "about", "to"].contains(&key) || features::KINDS[1..].iter().any(|(kind, ..)| *kind == key)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Dependency<'a> {
    Feature(&'a str),
    Region(&'a str),
}

pub(super) struct Design<'a> {
    materials: &'a [Material],
    basis: Basis,
    feature_entries: IndexMap<&'a str, Entry<'a>>,
    region_entries: IndexMap<&'a str, Entry<'a>>,
    features: HashMap<&'a str, Rc<Feature>>,
    shapes: HashMap<&'a str, Shape>,
    mixtures: HashMap<&'a str, Mixture>,
    /// For each region with `fractions`, the weights as they are written.
    pub written_weights: HashMap<&'a str, Vec<(usize, Node)>>,
    /// For each region that names a `hexmesh`, its build materials and its elements.
    pub filled: HashMap<&'a str, (Mixture, super::dual::HexSelection)>,
    /// Those that are being read, outermost first. Meeting one again is a cycle.
    waiting: IndexSet<Dependency<'a>>,
    choices: HashMap<Vec<String>, FaceChoice>,
}

impl<'a> Design<'a> {
    /// Reads every feature, so that one that nothing uses is checked too.
    pub fn read(scope: &mut Scope, materials: &'a [Material], basis: Basis, root: &Table<'a>) -> Result<Self> {
        let named = |key| Result::Ok(root.entries_of(key)?.into_iter().map(|entry| (entry.key, entry)).collect());
        let mut design = Self {
            materials,
            basis,
            feature_entries: named("features")?,
            region_entries: named("regions")?,
            features: HashMap::new(),
            shapes: HashMap::new(),
            mixtures: HashMap::new(),
            written_weights: HashMap::new(),
            filled: HashMap::new(),
            waiting: IndexSet::new(),
            choices: HashMap::new(),
        };
        for entry in root.entries_of("features")? {
            design.feature_at(scope, entry, entry)?;
        }
        Ok(design)
    }

    pub fn into_info(self) -> DesignInfo {
        DesignInfo { features: self.tree(), choices: self.choices }
    }

    /// A region's `shape`, or else the solid of its `feature`.
    pub fn shape_of(&mut self, scope: &mut Scope, region: Entry<'a>) -> Result<Shape> {
        if let Some(known) = self.shapes.get(region.key) {
            return Ok(known.clone());
        }
        let table = region.table()?;
        let shape = match (table.get("shape"), table.get("feature")) {
            _ if table.get("hexmesh").is_some() || table.get("equivalents").is_some() => {
                let (shape, materials, taken) = scope.filled_elements(region, required(region, "hexmesh")?)?;
                self.filled.insert(region.key, (materials, taken));
                shape
            }
            (Some(shape), _) => scope.shape(shape)?,
            (None, Some(name)) => self.feature(scope, name)?.solid().cloned().ok_or_else(|| {
                name.error(format!("`{}` is not a solid, so region `{}` needs a `shape`", name.written(), region.key))
            })?,
            (None, None) => return Err(region.key_error(format!("region `{}` needs a `shape`", region.key))),
        };
        self.shapes.insert(region.key, shape.clone());
        Ok(shape)
    }

    /// A region's fractions, which sum to 1 wherever they are defined.
    pub fn mixture_of(&mut self, scope: &mut Scope, region: Entry<'a>) -> Result<Mixture> {
        self.region_mixture(scope, region, region)
    }

    fn region_mixture(&mut self, scope: &mut Scope, region: Entry<'a>, referrer: Entry) -> Result<Mixture> {
        if let Some(known) = self.mixtures.get(region.key) {
            return Ok(known.clone());
        }
        self.enter(scope, Dependency::Region(region.key), referrer)?;
        let subject = format!("region `{}`", region.key);
        let source = one_of(&region.table()?, &["material", "fractions", "gradient", "feature", "proxy"], &subject)?;
        let source = source.or(region.table()?.get("hexmesh")).ok_or_else(|| {
            region.key_error(format!(
                "{subject} needs a `material` or `fractions`, or a `gradient`, `feature` or `proxy`"
            ))
        })?;
        let mut mixture = match source.key {
            "hexmesh" => self.shape_of(scope, region).map(|_| self.filled[region.key].0.clone())?,
            "gradient" => self.gradient(scope, region, source)?,
            "feature" => self.feature(scope, source)?.mixture(source)?.clone(),
            "fractions" => {
                let weights = self.weights(scope, source)?;
                let written = weights.iter().filter_map(|(&component, &weight)| Some((component, weight?)));
                self.written_weights.insert(region.key, written.collect());
                written_mixture(scope, &weights)
            }
            _ => self.composition(scope, source)?,
        };
        if ["gradient", "feature"].contains(&source.key) {
            // Blends may stray by rounding, and their intervals by much more.
            mixture.0.values_mut().for_each(|fraction| *fraction = scope.graph.clamp(*fraction, 0.0, 1.0));
        }
        self.waiting.pop();
        self.mixtures.insert(region.key, mixture.clone());
        Ok(mixture)
    }

    fn gradient(&mut self, scope: &mut Scope, region: Entry<'a>, gradient: Entry<'a>) -> Result<Mixture> {
        let table = gradient.table()?.allowing(&[ramp::KEYS, texture::KEYS].concat())?;
        if ["surfaces", "blobs", "rest"].iter().any(|key| table.get(key).is_some()) {
            self.texture(scope, region, gradient)
        } else {
            self.ramp(scope, region, gradient)
        }
    }

    fn enter(&mut self, scope: &Scope, subject: Dependency<'a>, referrer: Entry) -> Result<()> {
        if let Some(first) = self.waiting.get_index_of(&subject) {
            let cycle = self.waiting.iter().skip(first).chain([&subject]);
            let names: Vec<&str> = cycle.map(|(Dependency::Feature(name) | Dependency::Region(name))| *name).collect();
            return Err(referrer.error(format!("these depend on each other in a cycle: {}", names.join(" → "))));
        }
        if self.waiting.len() == MAX_DEPTH {
            let advice = "write each after those that it uses";
            return Err(referrer
                .error(format!("features and proxies can look ahead at most {MAX_DEPTH} deep: {advice}"))
                .with_kind(ErrorKind::TooLarge));
        }
        self.waiting.insert(subject);
        scope.check_size(referrer)
    }

    /// The feature that a value names.
    fn feature(&mut self, scope: &mut Scope, name: Entry) -> Result<Rc<Feature>> {
        let text = name.text()?;
        let entry = self.feature_entries.get(text).copied();
        let entry = entry.ok_or_else(|| name.error(unknown("feature", text, self.feature_entries.keys().copied())))?;
        self.feature_at(scope, entry, name)
    }

    fn feature_at(&mut self, scope: &mut Scope, entry: Entry<'a>, referrer: Entry) -> Result<Rc<Feature>> {
        if let Some(known) = self.features.get(entry.key) {
            return Ok(known.clone());
        }
        self.enter(scope, Dependency::Feature(entry.key), referrer)?;
        let feature = Rc::new(self.read_feature(scope, entry)?);
        self.waiting.pop();
        self.features.insert(entry.key, feature.clone());
        Ok(feature)
    }

    /// The mixture of the feature or the region that a value names.
    fn proxy(&mut self, scope: &mut Scope, name: Entry) -> Result<Mixture> {
        let text = name.text()?;
        let is_its_feature = |region: &Entry| {
            region.table().is_ok_and(|table| table.get("feature").is_some_and(|feature| feature.written() == text))
        };
        match (self.feature_entries.get(text), self.region_entries.get(text).copied()) {
            (Some(_), Some(region)) if !is_its_feature(&region) => {
                Err(name.error(format!("`{text}` is the name of both a feature and a region: rename one of them")))
            }
            (Some(_), _) => self.feature(scope, name)?.mixture(name).cloned(),
            (None, Some(region)) => self.region_mixture(scope, region, name),
            (None, None) => {
                let known = self.feature_entries.keys().chain(self.region_entries.keys());
                Err(name.error(unknown("feature or region", text, known.copied())))
            }
        }
    }

    fn component(&self, name: Entry) -> Result<usize> {
        component_named(self.materials, self.basis, name.text()?).map_err(|cause| name.error(cause))
    }

    /// Each component with its weight, or `None` for the rest, from a material's name or a table of weights.
    fn weights(&self, scope: &mut Scope, source: Entry) -> Result<IndexMap<usize, Option<Node>>> {
        if source.key == "material" || (source.key != "fractions" && !source.is_table()) {
            return Ok([(self.component(source)?, None)].into());
        }
        let entries = source.table()?.entries;
        let is_rest = |entry: &Entry| entry.written() == "rest";
        if entries.is_empty() {
            return Err(source.error(format!("`{}` needs at least one material", source.key)));
        }
        if let Some(second) = entries.iter().filter(|entry| is_rest(entry)).nth(1) {
            return Err(second.error("only one material can be the \"rest\""));
        }
        let weight = |entry: Entry| {
            let component =
                component_named(self.materials, self.basis, entry.key).map_err(|cause| entry.key_error(cause))?;
            Ok((component, if is_rest(&entry) { None } else { Some(scope.number(entry)?) }))
        };
        entries.into_iter().map(weight).collect()
    }

    /// A whole composition, from a proxy, a material's name or a table of weights.
    fn composition(&mut self, scope: &mut Scope, source: Entry) -> Result<Mixture> {
        if source.key == "proxy" {
            return self.proxy(scope, source);
        }
        let weights = self.weights(scope, source)?;
        Ok(written_mixture(scope, &weights))
    }
}

/// The fractions from weights that the model gives, with those weights.
fn written_mixture(scope: &mut Scope, weights: &IndexMap<usize, Option<Node>>) -> Mixture {
    Mixture(normalised(scope, weights).0, weights_to_check(scope, weights))
}

/// Those that vary, or are negative or infinite.
fn weights_to_check(scope: &mut Scope, weights: &IndexMap<usize, Option<Node>>) -> Box<[Weight]> {
    let graph = &mut scope.graph;
    let given: Vec<Node> = weights.values().flatten().map(|&it| graph.with_constant(Binary::Max, it, 0.0)).collect();
    let sum = graph.reduce(Binary::Add, &given);
    let rest = complement(graph, sum);
    let weight = |(&component, value): (&usize, &Option<Node>)| Weight {
        component,
        value: value.unwrap_or(rest),
        is_rest: value.is_none(),
    };
    let is_plain = |weight: &Weight| graph.as_constant(weight.value).is_some_and(|it| (0.0..f64::MAX).contains(&it));
    weights.iter().map(weight).filter(|weight| !is_plain(weight)).collect()
}

fn normalised(scope: &mut Scope, weights: &IndexMap<usize, Option<Node>>) -> Mixture {
    let fractions = composition::fractions(&mut scope.graph, &weights.values().copied().collect::<Vec<_>>());
    weights.keys().copied().zip(fractions).collect()
}

/// The entry of whichever of the keys is there. They exclude each other.
fn one_of<'a>(table: &Table<'a>, keys: &[&str], subject: &str) -> Result<Option<Entry<'a>>> {
    let mut found = keys.iter().filter_map(|key| table.get(key));
    match (found.next(), found.next()) {
        (Some(first), Some(second)) => {
            Err(second.key_error(format!("{subject} has both `{}` and `{}`", first.key, second.key)))
        }
        (only, _) => Ok(only),
    }
}

fn required<'a>(owner: Entry<'a>, key: &str) -> Result<Entry<'a>> {
    owner.table()?.get(key).ok_or_else(|| owner.key_error(format!("`{}` needs `{key}`", owner.key)))
}

fn positive(scope: &mut Scope, entry: Entry) -> Result<f64> {
    let value = scope.constant(entry)?;
    if value > 0.0 { Ok(value) } else { Err(entry.error(format!("`{}` must be above zero", entry.key))) }
}

fn pair<'a>(list: Entry<'a>, of: &str) -> Result<[Entry<'a>; 2]> {
    list.items()?.try_into().map_err(|_| list.error(format!("`{}` must be a list of two {of}", list.key)))
}
