//! Boolean operations on solids of several materials (Kumar and Dutta, 1997).
//!
//! A *body* is an ordered list of *material sets*. Each set is a shape with a *spec*: the composition and tolerances of
//! some region. Where two sets overlap the later one holds, as between regions, so no point ever has two materials.

mod operations;
mod overlaps;

use std::collections::HashSet;
use std::rc::Rc;

use indexmap::IndexMap;
use overlaps::Overlaps;

use super::document::{Entry, Table};
use super::files::unused_name;
use super::scope::{Scope, dependency_order};
use super::value::{Evaluated, Value};
use super::{Basis, Material, Region};
use crate::base::choices::unknown;
use crate::base::error::{Error, ErrorKind, Result};
use crate::field::Aabb;
use crate::field::syntax::{Expr, ExprError, ExprKind};
use crate::geometry::{Bounds, Shape};

const OPERATIONS: [&str; 7] = ["union", "intersection", "difference", "join", "split", "below", "above"];
const MAX_SETS: usize = 1000;

#[derive(Clone)]
struct MaterialSet {
    name: String,
    shape: Shape,
    /// An index into [`BodyEvaluator::specs`].
    spec: usize,
    /// The regions that were joined into this set. A table of overlaps may call it by any of their names.
    origins: Vec<usize>,
}

type Body = Vec<MaterialSet>;

/// Evaluates the expressions of `body` and `[bodies]`.
struct BodyEvaluator<'a> {
    scope: &'a mut Scope,
    materials: &'a [Material],
    basis: Basis,
    /// The model's regions, and after them a plain region for each material that a table gave to an overlap.
    specs: Vec<Region>,
    region_count: usize,
    /// By name. The first `region_count` are the regions, each as a body of one set.
    bodies: IndexMap<String, Rc<Body>>,
    /// The `overlaps` tables in scope. The innermost is last, and takes precedence.
    tables: Vec<Overlaps>,
    /// Names of regions and bodies that something has used.
    used: HashSet<String>,
    /// How many pairs of sets have been searched for an overlap.
    searches: usize,
}

/// The regions of the part: those of the model's `body`, or without one those that were given.
pub(super) fn combine(
    scope: &mut Scope,
    materials: &[Material],
    basis: Basis,
    root: &Table,
    regions: Vec<Region>,
) -> Result<Vec<Region>> {
    let Some(whole) = root.get("body") else {
        let stray = root.get("bodies").or(root.get("overlaps"));
        let advice = "say which body is the part, above the first table, as in `body = \"union(a, b)\"`";
        return stray.map_or(Ok(regions), |entry| {
            Err(entry.key_error(format!("`{}` has no effect alone: {advice}", entry.key)))
        });
    };
    let alone = |(spec, region): (usize, &Region)| {
        let set = MaterialSet {
            name: region.name.clone(),
            shape: region.shape.clone().within(region.bounds),
            spec,
            origins: vec![spec],
        };
        (region.name.clone(), Rc::new(vec![set]))
    };
    let bodies = regions.iter().enumerate().map(alone).collect();
    let region_count = regions.len();

    let mut evaluator = BodyEvaluator {
        scope,
        materials,
        basis,
        specs: regions,
        region_count,
        bodies,
        tables: Vec::new(),
        used: HashSet::new(),
        searches: 0,
    };
    let table = evaluator.read_table(root.entries_of("overlaps")?)?;
    evaluator.tables.push(table);
    evaluator.define(&root.entries_of("bodies")?)?;
    let body = evaluator.evaluate(&whole.expression()?).map_err(|error| whole.expression_error(error))?;
    let regions = evaluator.into_regions(&body);
    if regions.is_empty() { Err(whole.error("the part is empty: this body holds no volume")) } else { Ok(regions) }
}

impl BodyEvaluator<'_> {
    /// Bodies may use each other in any order.
    fn define(&mut self, entries: &[Entry]) -> Result<()> {
        // For each, the list or the expression that makes it, under the body's own name.
        let mut definitions = Vec::new();
        let mut expressions = Vec::new();
        for &entry in entries {
            if self.bodies.contains_key(entry.key) {
                return Err(entry.key_error(format!("`{}` is already the name of a region", entry.key)));
            }
            let mut definition = entry;
            if entry.is_table() {
                let table = entry.table()?.allowing(&["body", "overlaps"])?;
                definition =
                    table.get("body").ok_or_else(|| entry.key_error(format!("`{}` needs a `body`", entry.key)))?;
                definition.key = entry.key;
            }
            let name = |item: Entry| Ok(Expr { kind: ExprKind::Name(item.text()?.to_owned()), offset: 0 });
            expressions.push(match definition.items() {
                Ok(items) => {
                    Expr { kind: ExprKind::List(items.into_iter().map(name).collect::<Result<_>>()?), offset: 0 }
                }
                Err(_) => definition.expression()?,
            });
            definitions.push(definition);
        }
        for index in dependency_order(&definitions, &expressions)? {
            let entry = entries[index];
            let own =
                self.read_table(if entry.is_table() { entry.table()?.entries_of("overlaps")? } else { Vec::new() })?;
            self.tables.push(own);
            let body =
                self.evaluate(&expressions[index]).map_err(|error| definitions[index].expression_error(error))?;
            self.tables.pop();
            self.bodies.insert(entry.key.to_owned(), body);
            self.scope.check_size(entry)?;
        }
        Ok(())
    }

    fn is_body(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Name(name) => self.bodies.contains_key(name) || !self.scope.knows(name),
            ExprKind::Call(name, _) => OPERATIONS.contains(&name.as_str()),
            ExprKind::Text(_) | ExprKind::List(_) => true,
            _ => false,
        }
    }

    fn evaluate(&mut self, expr: &Expr) -> Evaluated<Rc<Body>> {
        let error = |message: String| ExprError::new(expr.offset, message);
        let body = match &expr.kind {
            ExprKind::Name(name) | ExprKind::Text(name) => {
                self.used.insert(name.clone());
                let known = self.bodies.keys().map(String::as_str);
                return self.bodies.get(name).cloned().ok_or_else(|| error(unknown("region or body", name, known)));
            }
            ExprKind::List(items) => items
                .iter()
                .try_fold(Vec::new(), |all, item| limited([all, self.evaluate(item)?.to_vec()].concat(), item))?,
            ExprKind::Call(name, arguments) if self.is_body(expr) => self.operate(name, arguments, expr)?,
            ExprKind::Call(name, _) => return Err(error(unknown("operation on bodies", name, OPERATIONS))),
            _ => return Err(error("this must be a region, a body, or an operation such as `union(a, b)`".to_owned())),
        };
        limited(body, expr).map(Rc::new)
    }

    fn operate(&mut self, name: &str, arguments: &[Expr], call: &Expr) -> Evaluated<Body> {
        let is_cut = ["split", "below", "above"].contains(&name);
        if arguments.len() < 2 || (is_cut && arguments.len() > 2) {
            let parameters = if is_cut { "a body and a surface" } else { "two or more bodies" };
            return Err(ExprError::new(call.offset, format!("`{name}` takes {parameters}")));
        }
        let mut body = self.evaluate(&arguments[0])?.to_vec();
        for operand in &arguments[1..] {
            let placed = |cause: Error| ExprError::new(operand.offset, cause.message()).with_kind(cause.kind());
            let takes_shapes = is_cut || ["difference", "intersection"].contains(&name);
            body = match name {
                _ if is_cut || (takes_shapes && !self.is_body(operand)) => {
                    let inside = self.shape(operand, is_cut)?;
                    let outside = inside.complement(&mut self.scope.graph);
                    match name {
                        "split" => {
                            [self.clipped(&body, &outside, " above"), self.clipped(&body, &inside, " below")].concat()
                        }
                        "above" | "difference" => self.clipped(&body, &outside, ""),
                        _ => self.clipped(&body, &inside, ""),
                    }
                }
                "difference" => self.evaluate(operand).map(|other| self.difference(&body, &other))?,
                "intersection" => {
                    self.evaluate(operand).and_then(|other| self.intersection(&body, &other).map_err(placed))?
                }
                _ => self
                    .evaluate(operand)
                    .and_then(|other| self.union(&body, &other, name == "join").map_err(placed))?,
            };
            body = limited(body, operand)?;
        }
        Ok(body)
    }

    /// A shape. A surface may also be where a number is zero, or the boundary of a body.
    fn shape(&mut self, expr: &Expr, is_surface: bool) -> Evaluated<Shape> {
        if self.is_body(expr) {
            let shapes: Vec<Shape> = self.evaluate(expr)?.iter().map(|set| set.shape.clone()).collect();
            let nothing = self.scope.graph.constant(1.0);
            return Ok(match shapes.is_empty() {
                true => Shape::where_negative(&mut self.scope.graph, nothing, false),
                false => Shape::union(&mut self.scope.graph, &shapes),
            });
        }
        match self.scope.deterministic_value(expr)? {
            Value::Number(height) if is_surface => Ok(Shape::where_negative(&mut self.scope.graph, height, false)),
            value => value.shape(expr.offset, "this operand"),
        }
    }

    /// Turns each set into a region. A set that owns no volume is dropped, which is what makes the operations
    /// regularised.
    fn into_regions(mut self, body: &Body) -> Vec<Region> {
        for index in 0..self.bodies.len() {
            let name = self.bodies.get_index(index).map_or("", |(name, _)| name);
            if index < self.region_count && !self.used.contains(name) {
                self.scope.warn(format!("region {name} is in no body, and so is not in the part"));
            }
        }
        let mut regions = IndexMap::new();
        for (index, set) in body.iter().enumerate() {
            let own = self.own(body, index);
            let graph = &self.scope.graph;
            let is_untouched = own.level == self.specs[set.spec].shape.level;
            if !is_untouched && !own.has_interior(graph) {
                continue;
            }
            let bounds = match set.shape.bounds(graph) {
                Bounds::Within(aabb) => aabb,
                Bounds::Unbounded => set.shape.extent.aabb(),
                Bounds::Empty => Aabb::EMPTY,
            };
            let mut region = self.specs[set.spec].clone();
            region.name = if regions.contains_key(&set.name) {
                unused_name(&regions, &set.name, "region")
            } else {
                set.name.clone()
            };
            region.shape = set.shape.clone();
            region.owned = set.shape.level;
            region.bounds = bounds;
            regions.insert(region.name.clone(), region);
        }
        regions.into_values().collect()
    }
}

fn limited(body: Body, expr: &Expr) -> Evaluated<Body> {
    let excess = || {
        ExprError::new(expr.offset, format!("a body can have at most {MAX_SETS} regions"))
            .with_kind(ErrorKind::TooLarge)
    };
    if body.len() <= MAX_SETS { Ok(body) } else { Err(excess()) }
}
