//! Recursive descent over the tokens, from the loosest operator to the tightest.

use super::lexer::{Token, tokenize};
use super::{Binary, Comparison, Expr, ExprError, ExprKind};

/// Keeps recursion within the smallest stack that a browser gives.
const MAX_NESTING: usize = 100;

type Parsed = Result<Expr, ExprError>;

pub(crate) fn parse(text: &str) -> Parsed {
    let mut parser = Parser { tokens: tokenize(text)?, next: 0, nesting: 0 };
    let expr = parser.or()?;
    if parser.peek() == Token::End { Ok(expr) } else { Err(parser.expected("an operator")) }
}

struct Parser<'a> {
    tokens: Vec<(Token<'a>, usize)>,
    next: usize,
    nesting: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.next].0
    }

    fn offset(&self) -> usize {
        self.tokens[self.next].1
    }

    fn take(&mut self, symbol: &str) -> bool {
        let found = self.peek() == Token::Symbol(symbol);
        self.next += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> ExprError {
        let found = match self.peek() {
            Token::End => "the expression ends".to_owned(),
            Token::Number(value) => format!("found `{value}`"),
            Token::Text(text) => format!("found the text '{text}'"),
            Token::Name(word) | Token::Symbol(word) => format!("found `{word}`"),
        };
        ExprError::new(self.offset(), format!("expected {what}, but {found}"))
    }

    fn nested(&mut self, rule: fn(&mut Self) -> Parsed) -> Parsed {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            let message = format!("the expression is nested more than {MAX_NESTING} deep: name its parts in [define]");
            return Err(ExprError::new(self.offset(), message));
        }
        let expr = rule(self);
        self.nesting -= 1;
        expr
    }

    /// Operands of one rule with any of the operators between them.
    fn run<T: Copy>(
        &mut self,
        operators: &[(&str, T)],
        operand: fn(&mut Self) -> Parsed,
        join: fn(Expr, Vec<(T, Expr)>) -> ExprKind,
    ) -> Parsed {
        let offset = self.offset();
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| self.take(symbol)) {
            rest.push((operator, operand(self)?));
        }
        Ok(if rest.is_empty() { first } else { Expr { kind: join(first, rest), offset } })
    }

    fn or(&mut self) -> Parsed {
        self.run(&[("or", ())], Self::and, |first, rest| ExprKind::Or(operands(first, rest)))
    }

    fn and(&mut self) -> Parsed {
        self.run(&[("and", ())], Self::not, |first, rest| ExprKind::And(operands(first, rest)))
    }

    fn not(&mut self) -> Parsed {
        let offset = self.offset();
        if self.take("not") {
            return Ok(Expr { kind: ExprKind::Not(self.nested(Self::not)?.into()), offset });
        }
        use Comparison::{AtLeast, AtMost, Greater, Less};
        let operators = [("<", Less), ("<=", AtMost), (">", Greater), (">=", AtLeast)];
        self.run(&operators, Self::sum, |first, rest| ExprKind::Compare(first.into(), rest))
    }

    fn sum(&mut self) -> Parsed {
        self.run(&[("+", Binary::Add), ("-", Binary::Sub)], Self::product, arithmetic)
    }

    fn product(&mut self) -> Parsed {
        self.run(&[("*", Binary::Mul), ("/", Binary::Div)], Self::signed, arithmetic)
    }

    fn signed(&mut self) -> Parsed {
        let offset = self.offset();
        if self.take("-") {
            return Ok(Expr { kind: ExprKind::Negate(self.nested(Self::signed)?.into()), offset });
        }
        if self.take("+") {
            return self.nested(Self::signed);
        }
        let base = self.atom()?;
        if !self.take("^") {
            return Ok(base);
        }
        Ok(Expr { kind: arithmetic(base, vec![(Binary::Pow, self.nested(Self::signed)?)]), offset })
    }

    fn atom(&mut self) -> Parsed {
        let (token, offset) = self.tokens[self.next];
        if matches!(token, Token::End | Token::Symbol(_)) && !matches!(token, Token::Symbol("(" | "[")) {
            return Err(self.expected("a number, a name or a bracket"));
        }
        self.next += 1;
        let kind = match token {
            Token::Number(value) => ExprKind::Number(value),
            Token::Text(text) => ExprKind::Text(text.into()),
            Token::Name(name) if self.take("(") => ExprKind::Call(name.into(), self.items(")")?),
            Token::Name(name) => ExprKind::Name(name.into()),
            Token::Symbol("[") => ExprKind::List(self.items("]")?),
            Token::Symbol(_) | Token::End => {
                let inner = self.nested(Self::or)?;
                return if self.take(")") { Ok(inner) } else { Err(self.expected("`)`")) };
            }
        };
        Ok(Expr { kind, offset })
    }

    fn items(&mut self, closing: &str) -> Result<Vec<Expr>, ExprError> {
        let mut items = Vec::new();
        while !self.take(closing) {
            items.push(self.nested(Self::or)?);
            if !self.take(",") && self.peek() != Token::Symbol(closing) {
                return Err(self.expected(&format!("`,` or `{closing}`")));
            }
        }
        Ok(items)
    }
}

fn arithmetic(first: Expr, rest: Vec<(Binary, Expr)>) -> ExprKind {
    ExprKind::Arithmetic(first.into(), rest)
}

fn operands(first: Expr, rest: Vec<((), Expr)>) -> Vec<Expr> {
    [first].into_iter().chain(rest.into_iter().map(|((), operand)| operand)).collect()
}
