//! How far one component may stray from its nominal fraction.

use super::document::Entry;
use super::scope::Scope;
use crate::base::error::Result;
use crate::field::{Binary, Node};

#[derive(Clone, Debug)]
pub(crate) struct Tolerance {
    pub component: usize,
    /// How far the zone reaches below and above nominal, before it is cut to 0…1.
    pub minus: Node,
    pub plus: Node,
    /// Whether `minus` and `plus` are shares of the nominal fraction.
    pub is_relative: bool,
    /// The value as a drawing's feature control frame shows it.
    pub written: String,
}

impl Tolerance {
    pub(super) fn read(scope: &mut Scope, region: &str, component: usize, entry: Entry) -> Result<Self> {
        let mut amount = |value: Entry| {
            let node = scope.number(value)?;
            let subject = format!("the tolerance of {} in region {region}", entry.key);
            match scope.graph.as_constant(node) {
                Some(0.0..=1.0) | None => {}
                Some(1.0..) if value.key == "relative" => {}
                Some(amount @ 1.0..) => {
                    scope.warn(format!("{subject} is {amount}: tolerances are fractions, not per cent"))
                }
                Some(_) => scope.warn(format!("{subject} is negative or undefined, so nothing passes there")),
            }
            Result::Ok(node)
        };
        let (width, is_relative, written) = if entry.is_table() {
            let table = entry.table()?.allowing(&["plus", "minus", "relative"])?;
            match ["plus", "minus", "relative"].map(|key| table.get(key)) {
                [None, None, Some(share)] => (amount(share)?, true, format!("{} × nominal", share.written())),
                [Some(plus), Some(minus), None] => {
                    let written = format!("+{} −{}", plus.written(), minus.written());
                    return Ok(Self {
                        component,
                        minus: amount(minus)?,
                        plus: amount(plus)?,
                        is_relative: false,
                        written,
                    });
                }
                _ => {
                    return Err(entry.error("a tolerance table has either both `plus` and `minus`, or only `relative`"));
                }
            }
        } else {
            (amount(entry)?, false, entry.written())
        };
        let half = scope.graph.with_constant(Binary::Mul, width, 0.5);
        Ok(Self { component, minus: half, plus: half, is_relative, written })
    }

    /// The zone [f − minus · s, f + plus · s] about the nominal fraction f, where s is f for a relative tolerance and
    /// otherwise 1 (Ameta and Witherell, 2019).
    ///
    /// It is not yet cut to 0…1. `None` if `minus` or `plus` is negative or undefined.
    pub fn limits(&self, nominal: f64, minus: f64, plus: f64) -> Option<[f64; 2]> {
        let scale = if self.is_relative { nominal } else { 1.0 };
        let is_usable = |amount: f64| amount.is_finite() && amount >= 0.0;
        (is_usable(minus) && is_usable(plus)).then_some([nominal - minus * scale, nominal + plus * scale])
    }
}
