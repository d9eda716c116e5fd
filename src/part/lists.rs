//! Keys whose values are lists of numbers, written as TOML arrays or as expressions.

use super::document::Entry;
use super::scope::Scope;
use super::value::Value;
use crate::base::error::Result;
use crate::field::{Tape, Vec3};

impl Scope {
    fn constants_in(&self, value: &Value) -> Option<Vec<f64>> {
        let Value::List(items) = value else { return None };
        let constant = |item: &Value| match item {
            Value::Number(node) => self.graph.as_constant(*node).filter(|value| value.is_finite()),
            _ => None,
        };
        items.iter().map(constant).collect()
    }

    pub fn constants(&mut self, entry: Entry) -> Result<Vec<f64>> {
        let value = self.value(entry)?;
        self.constants_in(&value).ok_or_else(|| entry.error(format!("`{}` must be a list of fixed numbers", entry.key)))
    }

    pub fn points(&mut self, entry: Entry) -> Result<Vec<Vec3>> {
        let point = |row: Vec<f64>| <[f64; 3]>::try_from(row).ok().map(Vec3::from);
        let points: Option<Vec<Vec3>> = self.rows(entry)?.into_iter().map(point).collect();
        points.ok_or_else(|| entry.error(format!("`{}` must be a list of points of 3 numbers each", entry.key)))
    }

    /// A vector that may vary in space, as a tape of its three coordinates.
    pub fn point_function(&mut self, entry: Entry) -> Result<Tape> {
        let items = if let Value::List(items) = self.value(entry)? { items } else { [].into() };
        match items[..] {
            [Value::Number(x), Value::Number(y), Value::Number(z)] => Ok(self.graph.tape(&[x, y, z])),
            _ => {
                Err(entry.error(format!("`{}` must be a vector of 3 numbers, as in \"[x, y, z + x / 2]\"", entry.key)))
            }
        }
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
