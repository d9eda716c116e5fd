//! Keys whose values are lists of numbers, written as TOML arrays or as expressions.

use super::document::Entry;
use super::scope::Scope;
use super::value::Value;
use crate::error::Result;

impl Scope {
    fn constants_in(&self, value: &Value) -> Option<Vec<f64>> {
        let Value::List(items) = value else { return None };
        let constant = |item: &Value| match item {
            Value::Number(node) => self.graph.as_constant(*node).filter(|value| value.is_finite()),
            _ => None,
        };
        items.iter().map(constant).collect()
    }

    /// A list of lists of fixed numbers.
    pub fn rows(&mut self, entry: Entry) -> Result<Vec<Vec<f64>>> {
        let rows = match self.value(entry)? {
            Value::List(rows) => rows.iter().map(|row| self.constants_in(row)).collect(),
            _ => None,
        };
        rows.ok_or_else(|| entry.error(format!("`{}` must be a list of lists of fixed numbers", entry.key)))
    }
}
