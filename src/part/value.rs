//! What an expression can be.

use std::rc::Rc;

use crate::field::Node;
use crate::field::syntax::ExprError;
use crate::geometry::Shape;

pub(super) type Evaluated<T> = Result<T, ExprError>;

#[derive(Clone)]
pub(super) enum Value {
    /// A number, which may vary with position.
    Number(Node),
    List(Rc<[Value]>),
    Text(Rc<str>),
    Shape(Rc<Shape>),
}

impl From<Node> for Value {
    fn from(node: Node) -> Self {
        Self::Number(node)
    }
}

impl From<Shape> for Value {
    fn from(shape: Shape) -> Self {
        Self::Shape(shape.into())
    }
}

impl Value {
    /// The error for finding this value at `offset`, where `role` must be something else.
    pub fn mismatch(&self, offset: usize, role: &str, expected: &str) -> ExprError {
        let found = match self {
            Self::Number(_) if expected == "a shape" => "a number; compare it, as in `… <= 0`".into(),
            Self::Shape(_) if expected == "a number" => "a shape; use `distance(…)` or `if(…, a, b)`".into(),
            Self::Number(_) => "a number".into(),
            Self::Shape(_) => "a shape".into(),
            Self::List(items) => format!("a list of {}", items.len()),
            Self::Text(text) => format!("the text '{text}'"),
        };
        ExprError::new(offset, format!("{role} must be {expected}, but is {found}"))
    }

    pub fn number(&self, offset: usize, role: &str) -> Evaluated<Node> {
        match self {
            Self::Number(node) => Ok(*node),
            _ => Err(self.mismatch(offset, role, "a number")),
        }
    }

    pub fn shape(&self, offset: usize, role: &str) -> Evaluated<Shape> {
        match self {
            Self::Shape(shape) => Ok(Shape::clone(shape)),
            _ => Err(self.mismatch(offset, role, "a shape")),
        }
    }
}
