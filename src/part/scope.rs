//! Turns expressions into nodes of the graph, with the names of `[define]` in scope.

use std::collections::HashMap;
use std::f64::consts::PI;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;

use super::arguments::Call;
use super::cells::Cells;
use super::document::Entry;
use super::dual::DualScale;
use super::files::{Contents, Files};
use super::value::{Evaluated, Value};
use super::{Unit, functions};
use crate::base::choices::unknown;
use crate::base::error::{ErrorKind, Result};
use crate::field::syntax::{self, Comparison, Expr, ExprError, ExprKind};
use crate::field::{Binary, Graph, MAX_NODES, Node, Vec3};
use crate::geometry::Shape;

pub(super) struct Scope {
    pub graph: Graph,
    pub warnings: Vec<String>,
    /// What the first unfinished gradient lacks.
    pub unfinished: Option<String>,
    files: Rc<dyn Files>,
    pub unit: Unit,
    pub cells: Cells,
    pub hexmeshes: Vec<DualScale>,
    /// The nodes of `uniform`, `gaussian` and `either`, which have a value only inside `pores`.
    pub random_variables: Vec<Node>,
    /// How many struts and pores the model has so far, counted against `MAX_RODS`.
    pub rod_count: usize,
    /// Operations on the items of lists so far. They are limited apart from the graph's size, because repeating one
    /// takes time and adds no node.
    list_operations: usize,
    names: IndexMap<String, Value>,
}

impl Scope {
    pub fn new(files: Rc<dyn Files>, unit: Unit) -> Self {
        let mut graph = Graph::default();
        let [x, y, z] = graph.position();
        let built_in = [("x", x), ("y", y), ("z", z), ("pi", graph.constant(PI)), ("deg", graph.constant(PI / 180.0))];
        Self {
            graph,
            warnings: Vec::new(),
            unfinished: None,
            files,
            unit,
            cells: Cells::default(),
            hexmeshes: Vec::new(),
            random_variables: Vec::new(),
            rod_count: 0,
            list_operations: 0,
            names: built_in.map(|(name, node)| (name.to_owned(), node.into())).into(),
        }
    }

    pub fn open_file(&self, name: &str) -> Result<Arc<Contents>> {
        self.files.open(name)
    }

    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Adds definitions that may use each other in any order.
    pub fn define(&mut self, entries: &[Entry]) -> Result<()> {
        for entry in entries {
            let key = entry.key;
            if self.names.contains_key(key) {
                return Err(entry.key_error(format!("`{key}` is built in and cannot be defined again")));
            }
            if !syntax::parse(key).is_ok_and(|expr| expr.kind == ExprKind::Name(key.into())) {
                let rule = "use letters, digits and `_`, starting with a letter, and not `and`, `or` or `not`";
                return Err(entry.key_error(format!("`{key}` cannot be a name in an expression: {rule}")));
            }
        }
        let expressions = entries.iter().map(|entry| entry.expression()).collect::<Result<Vec<_>>>()?;
        let order = dependency_order(entries, &expressions)?;
        // Naming them all first lets a misspelling be matched to a definition that comes later.
        let unset = Value::from(self.graph.constant(f64::NAN));
        self.names.extend(entries.iter().map(|entry| (entry.key.to_owned(), unset.clone())));
        for index in order {
            let entry = entries[index];
            self.names[entry.key] =
                self.evaluate(&expressions[index]).map_err(|error| entry.expression_error(error))?;
        }
        Ok(())
    }

    fn read<T>(&mut self, entry: Entry, convert: fn(&Value, usize, &str) -> Evaluated<T>) -> Result<T> {
        let expr = entry.expression()?;
        let value = self.deterministic_value(&expr).map_err(|error| entry.expression_error(error))?;
        convert(&value, expr.offset, &format!("`{}`", entry.key)).map_err(|error| entry.expression_error(error))
    }

    /// The value of a whole expression. A random variable that no `pores` has consumed is an error.
    pub fn deterministic_value(&mut self, expr: &Expr) -> Evaluated<Value> {
        let value = self.evaluate(expr)?;
        if !self.random_variables.is_empty() && self.is_random(&value) {
            let cause = "`uniform`, `gaussian` and `either` can be used only for the arguments of `pores`";
            return Err(ExprError::new(expr.offset, cause));
        }
        Ok(value)
    }

    fn is_random(&self, value: &Value) -> bool {
        match value {
            Value::Number(node) => !self.graph.used_among(&[*node], &self.random_variables).is_empty(),
            Value::Shape(shape) => self.is_random(&shape.level.into()),
            Value::List(items) => items.iter().any(|item| self.is_random(item)),
            Value::Text(_) => false,
        }
    }

    pub fn number(&mut self, entry: Entry) -> Result<Node> {
        self.read(entry, Value::number)
    }

    pub fn value(&mut self, entry: Entry) -> Result<Value> {
        self.read(entry, |value, _, _| Ok(value.clone()))
    }

    pub fn shape(&mut self, entry: Entry) -> Result<Shape> {
        self.read(entry, Value::shape)
    }

    pub fn constant(&mut self, entry: Entry) -> Result<f64> {
        let node = self.number(entry)?;
        let value = self.graph.as_constant(node).filter(|value| value.is_finite());
        value.ok_or_else(|| entry.error(format!("`{}` must be one finite number, the same everywhere", entry.key)))
    }

    /// A number, with one more name in scope.
    pub fn number_with(&mut self, entry: Entry, name: &str, value: Node) -> Result<Node> {
        let hidden = self.names.insert(name.to_owned(), value.into());
        let number = self.number(entry);
        match hidden {
            Some(hidden) => self.names[name] = hidden,
            None => drop(self.names.pop()),
        }
        number
    }

    pub fn vector(&mut self, entry: Entry) -> Result<Vec3> {
        let value = self.value(entry)?;
        let fixed = |item: &Value| self.graph.as_constant(item.number(0, "").ok()?).filter(|it| it.abs() < 1e100);
        let items = if let Value::List(items) = &value { &items[..] } else { &[] };
        let coordinates = items.iter().map(fixed).collect::<Option<Vec<f64>>>().filter(|all| all.len() == 3);
        coordinates
            .map(Vec3::from_vec)
            .ok_or_else(|| entry.error(format!("`{}` needs 3 fixed numbers here, as in [0, 0, 10]", entry.key)))
    }

    /// Refuses a graph that is past `MAX_NODES`. Expressions check this themselves; features and bodies must call it.
    pub fn check_size(&self, entry: Entry) -> Result<()> {
        if self.graph.node_count() > MAX_NODES {
            Err(entry.error(too_large()).with_kind(ErrorKind::TooLarge))
        } else {
            Ok(())
        }
    }

    pub fn knows(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    fn evaluate(&mut self, expr: &Expr) -> Evaluated<Value> {
        let offset = expr.offset;
        if self.graph.node_count() > MAX_NODES {
            return Err(too_large_at(offset));
        }
        Ok(match &expr.kind {
            ExprKind::Number(value) => self.graph.constant(*value).into(),
            ExprKind::Text(text) => Value::Text(text.as_str().into()),
            ExprKind::Name(name) => self.names.get(name).cloned().ok_or_else(|| self.unknown_name(name, offset))?,
            ExprKind::List(items) => self.list(items)?,
            ExprKind::Call(name, arguments) => self.call(name, arguments, offset)?,
            ExprKind::Negate(inner) => {
                let operands = [self.graph.constant(-1.0).into(), self.evaluate(inner)?];
                self.arithmetic(Binary::Mul, &operands, [inner.offset; 2])?
            }
            ExprKind::Arithmetic(first, rest) => rest.iter().try_fold(self.evaluate(first)?, |left, (op, right)| {
                let operands = [left, self.evaluate(right)?];
                self.arithmetic(*op, &operands, [first.offset, right.offset])
            })?,
            ExprKind::Compare(first, rest) => self.comparison(first, rest)?.into(),
            ExprKind::Not(inner) => {
                self.evaluate(inner)?.shape(inner.offset, "what follows `not`")?.complement(&mut self.graph).into()
            }
            ExprKind::And(operands) => self.joined(operands, "each side of `and`", Shape::intersection)?,
            ExprKind::Or(operands) => self.joined(operands, "each side of `or`", Shape::union)?,
        })
    }

    fn unknown_name(&self, name: &str, offset: usize) -> ExprError {
        let message = match functions::named(name) {
            Ok(function) => format!("`{name}` is a function: write {}", function.signature),
            Err(_) => unknown("name", name, self.names.keys().map(String::as_str)),
        };
        ExprError::new(offset, message)
    }

    fn list(&mut self, items: &[Expr]) -> Evaluated<Value> {
        let is_list = |value: &Value| matches!(value, Value::List(_));
        let mut inner_count = 0;
        let item = |item: &Expr| {
            let value = self.evaluate(item)?;
            if let Value::List(inner) = &value {
                inner_count += inner.len();
                if inner_count > MAX_NODES {
                    return Err(too_large_at(item.offset));
                }
                if inner.iter().any(is_list) {
                    return Err(ExprError::new(item.offset, "lists nest only two deep"));
                }
            }
            Ok(value)
        };
        Ok(Value::List(items.iter().map(item).collect::<Evaluated<_>>()?))
    }

    fn call(&mut self, name: &str, arguments: &[Expr], offset: usize) -> Evaluated<Value> {
        let function = functions::named(name).map_err(|message| ExprError::new(offset, message))?;
        let arguments = arguments.iter().map(|argument| Ok((self.evaluate(argument)?, argument.offset)));
        let arguments = arguments.collect::<Evaluated<_>>()?;
        (function.build)(&mut Call::new(self, function.signature, arguments, offset)?)
    }

    /// Numbers; or vectors, which add to each other and multiply or divide by a number.
    fn arithmetic(&mut self, op: Binary, operands: &[Value; 2], offsets: [usize; 2]) -> Evaluated<Value> {
        let pairs: Vec<[Value; 2]> = match (op, operands) {
            (Binary::Add | Binary::Sub, [Value::List(a), Value::List(b)]) if a.len() == b.len() => {
                a.iter().zip(b.iter()).map(|(a, b)| [a.clone(), b.clone()]).collect()
            }
            (Binary::Mul | Binary::Div, [Value::List(items), factor @ Value::Number(_)])
            | (Binary::Mul, [factor @ Value::Number(_), Value::List(items)]) => {
                items.iter().map(|item| [item.clone(), factor.clone()]).collect()
            }
            _ => {
                let [a, b] = [0, 1].map(|side| operands[side].number(offsets[side], "this operand"));
                return Ok(self.graph.binary(op, a?, b?).into());
            }
        };
        self.list_operations += pairs.len();
        if self.list_operations > MAX_NODES {
            return Err(too_large_at(offsets[0]));
        }
        Ok(Value::List(pairs.iter().map(|pair| self.arithmetic(op, pair, offsets)).collect::<Evaluated<_>>()?))
    }

    fn comparison(&mut self, first: &Expr, rest: &[(Comparison, Expr)]) -> Evaluated<Shape> {
        let role = "each side of a comparison";
        let mut left = self.evaluate(first)?.number(first.offset, role)?;
        let mut links = Vec::new();
        for (comparison, right) in rest {
            let right = self.evaluate(right)?.number(right.offset, role)?;
            let excess = match comparison {
                Comparison::Less | Comparison::AtMost => self.graph.sub(left, right),
                Comparison::Greater | Comparison::AtLeast => self.graph.sub(right, left),
            };
            let strict = matches!(comparison, Comparison::Less | Comparison::Greater);
            links.push(Shape::where_negative(&mut self.graph, excess, strict));
            if self.graph.is_overgrown() {
                return Err(too_large_at(first.offset));
            }
            left = right;
        }
        Ok(Shape::intersection(&mut self.graph, &links))
    }

    fn joined(&mut self, operands: &[Expr], role: &str, join: fn(&mut Graph, &[Shape]) -> Shape) -> Evaluated<Value> {
        let shapes = operands.iter().map(|operand| self.evaluate(operand)?.shape(operand.offset, role));
        let shapes = shapes.collect::<Evaluated<Vec<_>>>()?;
        Ok(join(&mut self.graph, &shapes).into())
    }
}

pub(super) fn too_large() -> String {
    format!("the model is too large: it has over {MAX_NODES} operations")
}

fn too_large_at(offset: usize) -> ExprError {
    ExprError::new(offset, too_large()).with_kind(ErrorKind::TooLarge)
}

/// Orders definitions so that each follows those it uses: a topological sort by depth-first search. It keeps its own
/// stack, so that a long chain of definitions cannot overflow the real one.
pub(super) fn dependency_order(entries: &[Entry], expressions: &[Expr]) -> Result<Vec<usize>> {
    let index_of: HashMap<&str, usize> = entries.iter().map(|entry| entry.key).zip(0..).collect();
    let uses = |index: usize| {
        let mut used = Vec::new();
        expressions[index]
            .for_each_name(&mut |name, offset| used.extend(index_of.get(name).map(|&other| (other, offset))));
        used
    };
    let mut order = Vec::new();
    let mut done = vec![false; entries.len()];
    let mut path: IndexMap<usize, Vec<(usize, usize)>> = IndexMap::new();
    for start in 0..entries.len() {
        if !done[start] {
            path.insert(start, uses(start));
        }
        while let Some((&current, waiting)) = path.last_mut() {
            let Some((next, offset)) = waiting.pop() else {
                done[current] = true;
                order.push(current);
                path.pop();
                continue;
            };
            if let Some(first) = path.get_index_of(&next) {
                let cycle: Vec<&str> =
                    path.keys().skip(first).chain([&next]).map(|&index| entries[index].key).collect();
                let message = format!("these definitions form a cycle: {}", cycle.join(" → "));
                return Err(entries[current].expression_error(ExprError::new(offset, message)));
            }
            if !done[next] {
                path.insert(next, uses(next));
            }
        }
    }
    Ok(order)
}
