//! The expression language as text. It gives names no meaning: `part` does that.

mod lexer;
mod parser;

pub(crate) use parser::parse;

use super::Binary;
use crate::base::error::ErrorKind;

/// An expression, and the byte offset in its text of what best identifies it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub offset: usize,
}

/// Runs of one precedence are lists and not nested pairs, so that a long sum costs no stack.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ExprKind {
    Number(f64),
    Text(String),
    Name(String),
    List(Vec<Expr>),
    Call(String, Vec<Expr>),
    Negate(Box<Expr>),
    /// A first operand, and operations applied to it from left to right.
    Arithmetic(Box<Expr>, Vec<(Binary, Expr)>),
    /// `a < b <= c`: each neighbouring pair is compared.
    Compare(Box<Expr>, Vec<(Comparison, Expr)>),
    Not(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// What is wrong with an expression, and the byte offset in its text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ExprError {
    pub offset: usize,
    pub kind: ErrorKind,
    pub message: String,
}

impl ExprError {
    pub fn new(offset: usize, message: impl Into<String>) -> Self {
        Self { offset, kind: ErrorKind::Invalid, message: message.into() }
    }

    pub fn with_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }
}

impl Expr {
    /// Calls `visit` with every name that the expression uses, and its offset.
    pub fn for_each_name<'a>(&'a self, visit: &mut impl FnMut(&'a str, usize)) {
        let children: Vec<&Expr> = match &self.kind {
            ExprKind::Name(name) => return visit(name, self.offset),
            ExprKind::Number(_) | ExprKind::Text(_) => return,
            ExprKind::Negate(inner) | ExprKind::Not(inner) => vec![inner],
            ExprKind::List(items) | ExprKind::Call(_, items) | ExprKind::And(items) | ExprKind::Or(items) => {
                items.iter().collect()
            }
            ExprKind::Arithmetic(first, rest) => {
                [&**first].into_iter().chain(rest.iter().map(|(_, item)| item)).collect()
            }
            ExprKind::Compare(first, rest) => [&**first].into_iter().chain(rest.iter().map(|(_, item)| item)).collect(),
        };
        children.into_iter().for_each(|child| child.for_each_name(visit));
    }
}
