//! The functions of the expression language. Each file holds a table of one family.

mod files;
mod grading;
mod lattices;
mod numbers;
mod pores;
mod shapes;
mod transforms;

use super::arguments::Call;
use super::value::{Evaluated, Value};
use crate::base::choices::unknown;

pub(super) struct Function {
    /// The name and the parameters, as errors show them. It also sets the number of arguments.
    pub signature: &'static str,
    pub build: fn(&mut Call) -> Evaluated<Value>,
}

const fn function(signature: &'static str, build: fn(&mut Call) -> Evaluated<Value>) -> Function {
    Function { signature, build }
}

const FAMILIES: &[&[Function]] = &[
    numbers::FUNCTIONS,
    shapes::FUNCTIONS,
    transforms::FUNCTIONS,
    files::FUNCTIONS,
    grading::FUNCTIONS,
    lattices::FUNCTIONS,
    pores::FUNCTIONS,
];

impl Function {
    fn name(&self) -> &'static str {
        self.signature.split('(').next().unwrap_or_default()
    }
}

pub(crate) fn signatures() -> impl Iterator<Item = &'static str> {
    FAMILIES.iter().copied().flatten().map(|function| function.signature)
}

pub(super) fn named(name: &str) -> Result<&'static Function, String> {
    let all = || FAMILIES.iter().copied().flatten();
    all().find(|function| function.name() == name).ok_or_else(|| match name {
        "log" => "unknown function `log`; write `ln` or `log10`".to_owned(),
        "pow" => "unknown function `pow`; write `a ^ b`".to_owned(),
        _ => unknown("function", name, all().map(Function::name)),
    })
}
