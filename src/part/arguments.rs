//! The arguments of a function call, checked against its signature as they are read.

use super::scope::Scope;
use super::value::{Evaluated, Value};
use crate::field::syntax::ExprError;
use crate::field::{Graph, Node, Vec3};
use crate::geometry::Shape;
use crate::geometry::primitives::Vec2;

pub(super) struct Call<'a> {
    pub scope: &'a mut Scope,
    signature: &'static str,
    /// Each value with its byte offset in the expression, so that an error can point at it.
    arguments: Vec<(Value, usize)>,
}

/// The names in a signature such as `min(a, b, …)`. A `?` marks one as optional.
fn parameters(signature: &str) -> Vec<&str> {
    signature.trim_end_matches(')').split(['(', ',']).skip(1).map(str::trim).collect()
}

impl<'a> Call<'a> {
    pub fn new(
        scope: &'a mut Scope,
        signature: &'static str,
        arguments: Vec<(Value, usize)>,
        offset: usize,
    ) -> Evaluated<Self> {
        let names = parameters(signature);
        let least = names.iter().filter(|name| !name.ends_with(['…', '?'])).count();
        let most = if names.last() == Some(&"…") { usize::MAX } else { names.len() };
        if (least..=most).contains(&arguments.len()) {
            return Ok(Self { scope, signature, arguments });
        }
        let wanted = match most {
            1 if least == 1 => "1 argument".to_owned(),
            usize::MAX => format!("at least {least} arguments"),
            _ if least == most => format!("{least} arguments"),
            _ => format!("{least} to {most} arguments"),
        };
        Err(ExprError::new(offset, format!("{signature} takes {wanted}, but was given {}", arguments.len())))
    }

    pub fn graph(&mut self) -> &mut Graph {
        &mut self.scope.graph
    }

    pub fn count(&self) -> usize {
        self.arguments.len()
    }

    pub fn value(&self, index: usize) -> &Value {
        &self.arguments[index].0
    }

    pub fn text(&self, index: usize) -> Evaluated<&str> {
        match self.value(index) {
            Value::Text(text) => Ok(text),
            _ => Err(self.mismatch(index, "text in single quotes")),
        }
    }

    pub fn offset(&self, index: usize) -> usize {
        self.arguments[index].1
    }

    fn role(&self, index: usize) -> String {
        match parameters(self.signature).get(index).filter(|name| **name != "…") {
            Some(name) => format!("`{}` of {}", name.trim_end_matches('?'), self.signature),
            None => format!("argument {} of {}", index + 1, self.signature),
        }
    }

    /// An error that reads "`r` of sphere(centre, r) COMPLAINT".
    pub fn error(&self, index: usize, complaint: &str) -> ExprError {
        ExprError::new(self.offset(index), format!("{} {complaint}", self.role(index)))
    }

    pub fn require(&self, condition: bool, index: usize, complaint: &str) -> Evaluated<()> {
        if condition { Ok(()) } else { Err(self.error(index, complaint)) }
    }

    pub fn mismatch(&self, index: usize, expected: &str) -> ExprError {
        self.value(index).mismatch(self.offset(index), &self.role(index), expected)
    }

    pub fn number(&self, index: usize) -> Evaluated<Node> {
        self.value(index).number(self.offset(index), &self.role(index))
    }

    /// Every argument, as numbers.
    pub fn numbers(&self) -> Evaluated<Vec<Node>> {
        (0..self.arguments.len()).map(|index| self.number(index)).collect()
    }

    pub fn shape(&self, index: usize) -> Evaluated<Shape> {
        self.value(index).shape(self.offset(index), &self.role(index))
    }

    pub fn number_list(&self, index: usize) -> Evaluated<Vec<Node>> {
        self.nodes_in(index, self.value(index), "a list of numbers")
    }

    fn nodes_in(&self, index: usize, value: &Value, expected: &str) -> Evaluated<Vec<Node>> {
        let Value::List(items) = value else { return Err(self.mismatch(index, expected)) };
        let role = format!("each item in {}", self.role(index));
        items.iter().map(|item| item.number(self.offset(index), &role)).collect()
    }

    fn fixed(&self, index: usize, node: Node) -> Evaluated<f64> {
        match self.scope.graph.as_constant(node) {
            Some(value) if value.is_finite() => Ok(value),
            Some(_) => Err(self.error(index, "is infinite or undefined")),
            None => Err(self.error(index, "cannot depend on x, y or z")),
        }
    }

    pub fn constant(&self, index: usize) -> Evaluated<f64> {
        self.fixed(index, self.number(index)?)
    }

    pub fn positive(&self, index: usize) -> Evaluated<f64> {
        let value = self.constant(index)?;
        self.require(value > 0.0, index, &format!("must be above zero, but is {value}")).map(|()| value)
    }

    pub fn constant_list(&self, index: usize) -> Evaluated<Vec<f64>> {
        self.number_list(index)?.into_iter().map(|node| self.fixed(index, node)).collect()
    }

    fn coordinates(&self, index: usize, value: &Value, count: usize, expected: &str) -> Evaluated<Vec<f64>> {
        let nodes = self.nodes_in(index, value, expected)?;
        self.require(nodes.len() == count, index, &format!("must be {expected}, but a list here has {}", nodes.len()))?;
        nodes.into_iter().map(|node| self.fixed(index, node)).collect()
    }

    pub fn vector(&self, index: usize) -> Evaluated<Vec3> {
        Ok(Vec3::from_column_slice(&self.coordinates(index, self.value(index), 3, "a vector of 3 numbers")?))
    }

    /// The corners of a polygon that encloses some area.
    pub fn polygon(&self, index: usize) -> Evaluated<Vec<Vec2>> {
        let expected = "a list of points of 2 numbers each";
        let Value::List(items) = self.value(index) else { return Err(self.mismatch(index, expected)) };
        let corner = |item| Ok(Vec2::from_column_slice(&self.coordinates(index, item, 2, expected)?));
        let corners = items.iter().map(corner).collect::<Evaluated<Vec<_>>>()?;
        let has_area = corners.windows(2).any(|edge| (edge[0] - corners[0]).perp(&(edge[1] - corners[0])) != 0.0);
        self.require(has_area, index, "needs at least three points that are not on one line").map(|()| corners)
    }
}
