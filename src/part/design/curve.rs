//! The blending function of a gradient or a feature: `bias` and `gain`, or a `formula` of `t`.

use super::{Entry, Scope, Table};
use crate::base::error::Result;
use crate::field::{Graph, Node, Vec3};
use crate::grading::curves;

pub(crate) const KEYS: [&str; 3] = ["bias", "gain", "formula"];

/// With these, the density modulation function is a straight line.
const LINEAR_BIAS: f64 = 1.0;
const LINEAR_GAIN: f64 = 0.5;

#[derive(Clone, Copy)]
pub(super) struct Curve<'a> {
    bias: Option<Entry<'a>>,
    gain: Option<Entry<'a>>,
    formula: Option<Entry<'a>>,
}

impl<'a> Curve<'a> {
    pub fn of(table: &Table<'a>) -> Result<Self> {
        Self::from_settings(KEYS.map(|key| table.get(key)))
    }

    /// In the order of [`KEYS`].
    pub fn from_settings([bias, gain, formula]: [Option<Entry<'a>>; 3]) -> Result<Self> {
        match formula.and(bias.or(gain)) {
            Some(extra) => Err(extra.key_error("give either a `formula`, or `bias` and `gain`")),
            None => Ok(Self { bias, gain, formula }),
        }
    }

    /// One of the entries that set the curve, for an error to point at. `None` if there are none.
    pub fn setting(&self) -> Option<Entry<'a>> {
        self.formula.or(self.bias).or(self.gain)
    }

    /// The share at `t`, from 0 to 1: the formula's value, or the density modulation function of the bias and gain
    /// (Pratap and Crawford, 2003).
    pub fn at(&self, scope: &mut Scope, t: Node) -> Result<Node> {
        if let Some(formula) = self.formula {
            let value = scope.number_with(formula, "t", t)?;
            return Ok(scope.graph.clamp(value, 0.0, 1.0));
        }
        let [bias, gain] = [(self.bias, LINEAR_BIAS), (self.gain, LINEAR_GAIN)].map(|(entry, plain)| {
            let Some(entry) = entry else { return Ok(scope.graph.constant(plain)) };
            let node = scope.number(entry)?;
            match scope.graph.as_constant(node) {
                Some(0.0..=1.0) | None => Ok(node),
                Some(_) => Err(entry.error("a bias or a gain must be from 0 to 1")),
            }
        });
        Ok(curves::dmf(&mut scope.graph, bias?, gain?, t))
    }

    /// Warns if a formula does not give `end` at `t = end`, and so misses what is prescribed there.
    pub fn check_end(&self, scope: &mut Scope, end: f64) -> Result<()> {
        let t = scope.graph.constant(end);
        let value = self.at(scope, t)?;
        let misses = scope.graph.as_constant(value).is_some_and(|value| value.is_nan() || (value - end).abs() > 1e-9);
        if let Some(formula) = self.formula.filter(|_| misses) {
            let text = formula.written();
            scope.warn(format!(
                "the formula `{text}` is not {end} at t = {end}, so the composition given there is not met"
            ));
        }
        Ok(())
    }
}

/// A curve at even steps of t from 0 to 1, to draw it with.
pub(crate) fn curve_points(bias: f64, gain: f64, steps: usize) -> Vec<f64> {
    let mut graph = Graph::default();
    let [bias, gain] = [bias, gain].map(|value| graph.constant(value));
    let [t, ..] = graph.position();
    let curve = curves::dmf(&mut graph, bias, gain, t);
    let tape = graph.tape(&[curve]);
    (0..=steps).map(|step| tape.at(Vec3::x() * step as f64 / steps as f64)[0]).collect()
}
