//! The nodes above an expression: a statement, and the definition of a unit, a constant or a function.

use super::Expr;
use crate::error::Span;

#[derive(Debug)]
pub enum Statement {
    Expression(Expr),
    Assignment {
        name: Span,
        value: Expr,
    },
    Function {
        name: Span,
        definition: FunctionDefinition,
    },
    /// A `const` definition. Its names are in its [`Declaration`].
    Constant(Expr),
    Unit(Box<UnitDefinition>),
}

/// The names that a definition gives.
#[derive(Clone, Debug)]
pub enum Declaration {
    /// `dimension` names the new dimension of a base unit.
    Unit {
        names: Vec<Span>,
        dimension: Option<Span>,
        takes_prefixes: bool,
    },
    Constant(Vec<Span>),
    Function(Span),
}

#[derive(Debug)]
pub struct FunctionDefinition {
    pub parameters: Vec<Span>,
    pub body: Expr,
}

#[derive(Debug)]
pub struct UnitDefinition {
    /// There is at least one name.
    pub names: Vec<Span>,
    pub dimension: Option<Expr>,
    pub body: UnitBody,
    pub prefixes: Vec<Span>,
}

#[derive(Debug)]
pub enum UnitBody {
    NewDimension,
    Size { size: Expr, offset: Option<Expr> },
    Function { forward: FunctionDefinition, inverse: Option<FunctionDefinition> },
}

impl Declaration {
    pub fn takes_prefixes(&self) -> bool {
        matches!(self, Self::Unit { takes_prefixes: true, .. })
    }
}

impl Statement {
    /// Returns the expression of the statement, unless it is a definition.
    pub fn value(&self) -> Option<&Expr> {
        match self {
            Self::Expression(expr) | Self::Assignment { value: expr, .. } => Some(expr),
            _ => None,
        }
    }

    /// Tells whether the statement defines a function, or a unit that converts by a function.
    pub fn has_function(&self) -> bool {
        match self {
            Self::Unit(definition) => matches!(definition.body, UnitBody::Function { .. }),
            _ => matches!(self, Self::Function { .. }),
        }
    }
}
