//! The formulas of AMF's composite materials, where any number but zero is true.

use std::collections::HashMap;
use std::sync::Arc;

use super::noise::Noise;
use crate::base::error::{Error, Result};
use crate::field::{Binary, Graph, Leaf, Node, Unary};
use crate::import::arithmetic::truncated_remainder;

const MAX_NESTING: usize = 100;

/// From the loosest to the tightest. A longer spelling comes before one that it starts with.
const OPERATORS: [&[&str]; 4] = [
    &["and", "or", "xor", "&&", "||", "&", "|"],
    &["<=", ">=", "!=", "==", "<", ">", "="],
    &["+", "-"],
    &["*", "/", "%"],
];

const UNARY: [(&str, Unary); 13] = [
    ("abs", Unary::Abs),
    ("floor", Unary::Floor),
    ("ceil", Unary::Ceil),
    ("sqrt", Unary::Sqrt),
    ("exp", Unary::Exp),
    ("ln", Unary::Ln),
    ("log10", Unary::Log10),
    ("sin", Unary::Sin),
    ("cos", Unary::Cos),
    ("tan", Unary::Tan),
    ("asin", Unary::Asin),
    ("acos", Unary::Acos),
    ("atan", Unary::Atan),
];

pub(super) type Textures = HashMap<u32, Arc<dyn Leaf>>;

pub(super) fn compile(formula: &str, graph: &mut Graph, textures: &Textures) -> Result<Node> {
    let lower_case = formula.to_lowercase();
    let mut parser = FormulaParser { rest: lower_case.trim(), graph, textures, nesting: 0 };
    let whole = parser
        .operation(0)
        .and_then(|node| if parser.rest.is_empty() { Ok(node) } else { Err(parser.expected("an operator")) });
    let shown = formula.trim();
    whole.map_err(|cause| Error::new(format!("in the formula `{}`, {cause}", &shown[..shown.floor_char_boundary(120)])))
}

struct FormulaParser<'a> {
    rest: &'a str,
    graph: &'a mut Graph,
    textures: &'a Textures,
    nesting: usize,
}

type ParsedNode = std::result::Result<Node, String>;

impl<'a> FormulaParser<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn accept(&mut self, symbol: &str) -> bool {
        self.rest.starts_with(symbol) && !self.take(symbol.len()).is_empty()
    }

    fn expected(&self, what: &str) -> String {
        match self.rest {
            "" => format!("{what} is missing at the end"),
            rest => format!("{what} is missing before `{}`", &rest[..rest.floor_char_boundary(20)]),
        }
    }

    fn operation(&mut self, level: usize) -> ParsedNode {
        let Some(operators) = OPERATORS.get(level) else { return self.signed() };
        let mut left = self.operation(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.accept(operator)) {
            let right = self.operation(level + 1)?;
            left = self.apply(operator, left, right);
        }
        Ok(left)
    }

    fn signed(&mut self) -> ParsedNode {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(format!("the nesting is deeper than the limit of {MAX_NESTING}"));
        }
        let zero = self.graph.constant(0.0);
        let node = if let Some(sign) = ["-", "+", "!"].into_iter().find(|sign| self.accept(sign)) {
            let operand = self.signed()?;
            self.apply(if sign == "!" { "=" } else { sign }, zero, operand)
        } else {
            let base = self.atom()?;
            if self.accept("^") {
                self.signed().map(|power| self.graph.binary(Binary::Pow, base, power))?
            } else {
                base
            }
        };
        self.nesting -= 1;
        Ok(node)
    }

    fn atom(&mut self) -> ParsedNode {
        let run = |text: &str, belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
        let mut length = run(self.rest, |c| c.is_ascii_digit() || c == '.');
        if length > 0 {
            if let Some(exponent) = self.rest[length..].strip_prefix('e') {
                let sign = usize::from(exponent.starts_with(['+', '-']));
                length += 1 + sign + run(&exponent[sign..], |c| c.is_ascii_digit());
            }
            let number = self.take(length);
            return number
                .parse()
                .map(|value| self.graph.constant(value))
                .map_err(|_| format!("`{number}` is not a number"));
        }
        let name = self.take(run(self.rest, |c| c.is_ascii_alphanumeric()));
        if !self.accept("(") {
            return match ["x", "y", "z"].iter().position(|&axis| axis == name) {
                Some(axis) => Ok(self.graph.position()[axis]),
                None if name == "pi" => Ok(self.graph.constant(std::f64::consts::PI)),
                None if name.is_empty() => Err(self.expected("a value")),
                None => Err(format!("the name `{name}` is unknown")),
            };
        }
        let mut arguments = vec![self.operation(0)?];
        while self.accept(",") {
            arguments.push(self.operation(0)?);
        }
        if self.accept(")") { self.call(name, &arguments) } else { Err(self.expected("`)`")) }
    }

    fn call(&mut self, name: &str, arguments: &[Node]) -> ParsedNode {
        let graph = &mut *self.graph;
        let zero = graph.constant(0.0);
        let whole = |graph: &Graph, node: Node, role: &str| {
            let value = graph.as_constant(node).filter(|value| (0.0..4e9).contains(value));
            value.map(|value| value as u32).ok_or_else(|| format!("{role} must be one whole number"))
        };
        let unary = UNARY.iter().find(|(known, _)| *known == name);
        Ok(match (name, arguments, unary) {
            ("", &[inner], _) => inner,
            (_, &[operand], Some(&(_, op))) => graph.unary(op, operand),
            ("mod", &[a, b], _) => truncated_remainder(graph, a, b),
            ("min", [_, _, ..], _) => graph.reduce(Binary::Min, arguments),
            ("max", [_, _, ..], _) => graph.reduce(Binary::Max, arguments),
            ("rand", &[x, y, ref rest @ ..], _) if rest.len() <= 2 => {
                let draw = whole(graph, rest.get(1).copied().unwrap_or(zero), "the last argument of rand")?;
                graph.leaf(Arc::new(Noise::new(draw)?), [x, y, rest.first().copied().unwrap_or(zero)])
            }
            ("tex", &[id, u, v, ref rest @ ..], _) if rest.len() <= 1 => {
                let id = whole(graph, id, "the first argument of tex")?;
                let texture = self.textures.get(&id).ok_or_else(|| format!("there is no texture {id}"))?;
                graph.leaf(texture.clone(), [u, v, rest.first().copied().unwrap_or(zero)])
            }
            _ => {
                return Err(format!(
                    "there is no function `{name}` of {}",
                    crate::base::numbers::counted(arguments.len(), "argument")
                ));
            }
        })
    }

    fn apply(&mut self, operator: &str, a: Node, b: Node) -> Node {
        let graph = &mut *self.graph;
        let [no, yes] = [0.0, 1.0].map(|value| graph.constant(value));
        let truth = |graph: &mut Graph, value: Node| {
            let size = graph.unary(Unary::Abs, value);
            graph.select(size, no, yes)
        };
        let compare = |graph: &mut Graph, low: Node, high: Node, [at_most, above]: [Node; 2]| {
            let excess = graph.sub(low, high);
            graph.select(excess, at_most, above)
        };
        match operator {
            "+" => graph.add(a, b),
            "-" => graph.sub(a, b),
            "*" => graph.mul(a, b),
            "/" => graph.div(a, b),
            "%" => truncated_remainder(graph, a, b),
            "<=" => compare(graph, a, b, [yes, no]),
            ">" => compare(graph, a, b, [no, yes]),
            ">=" => compare(graph, b, a, [yes, no]),
            "<" => compare(graph, b, a, [no, yes]),
            "=" | "==" | "!=" => {
                let difference = graph.sub(a, b);
                let differs = truth(graph, difference);
                if operator == "!=" { differs } else { graph.sub(yes, differs) }
            }
            _ => {
                let (a, b) = (truth(graph, a), truth(graph, b));
                let both = graph.min(a, b);
                let either = graph.max(a, b);
                match operator {
                    "and" | "&" | "&&" => both,
                    "xor" => graph.sub(either, both),
                    _ => either,
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::Vec3;

    fn value(formula: &str) -> Result<f64> {
        let mut graph = Graph::default();
        let node = compile(formula, &mut graph, &Textures::new())?;
        Ok(graph.tape(&[node]).at(Vec3::new(2.0, -7.0, 0.0))[0])
    }

    #[test]
    fn operators_bind_as_the_format_says() {
        for (formula, expected) in [
            (".05*(x+10)", 0.6),
            ("1 + 2*X^3", 17.0),
            ("-x^2", -4.0),
            ("2^-1 + 1e-1", 0.6),
            ("mod(y, 3) + y % 4", -4.0),
            ("x = 2 and y < 0", 1.0),
            ("x >= 2 xor y <= -7", 0.0),
            ("!z | 0", 1.0),
            ("(x > 2) + (x < 2)", 0.0),
            ("max(floor(x), ceil(y), 1)", 2.0),
        ] {
            assert!((value(formula).unwrap() - expected).abs() < 1e-12, "{formula}");
        }
    }

    #[test]
    fn a_bad_formula_is_quoted_with_its_fault() {
        let deep = "(".repeat(500);
        for (formula, cause) in
            [("mod(x,2", "`)` is missing"), ("w", "`w` is unknown"), ("tex(4,x,y)", "no texture 4"), (&deep, "limit")]
        {
            assert!(value(formula).unwrap_err().message().contains(cause), "{formula}");
        }
    }
}
