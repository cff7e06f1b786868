//! Questions about the shape of an expression, which the parser, the rules of reading and the evaluator share.
//!
//! They spare their callers from knowing how a chain of operators is stored.

use super::{Expr, Kind, Link, Operator};
use crate::error::Span;

impl Expr {
    /// Returns the first operand and the links after it, if this is a chain of operators.
    pub fn as_chain(&self) -> Option<(&Self, &[Link])> {
        match &self.kind {
            Kind::Chain(first, links) => Some((first, links)),
            _ => None,
        }
    }

    /// Returns the first operator, if this is a chain. All the operators of a chain have one precedence, so the first
    /// one tells whether it is a sum, a product or something else.
    pub fn operator(&self) -> Option<Operator> {
        self.as_chain().map(|(_, links)| links[0].operator)
    }

    /// Tells whether this is a chain of `+` and `-`.
    pub fn is_sum(&self) -> bool {
        matches!(self.operator(), Some(Operator::Add | Operator::Subtract))
    }

    /// Tells whether this is a chain that starts with `*` or `/`.
    pub fn is_product(&self) -> bool {
        matches!(self.operator(), Some(Operator::Multiply | Operator::Divide))
    }

    /// Tells whether this is a chain that starts with `*`.
    pub fn is_multiplication(&self) -> bool {
        self.operator() == Some(Operator::Multiply)
    }

    /// Tells whether this is a chain that has only `/`, as `mg/kg/day` has.
    pub fn is_quotient(&self) -> bool {
        self.as_chain().is_some_and(|(_, links)| links.iter().all(|link| link.operator == Operator::Divide))
    }

    /// Tells whether this is a value with `->` and a target after it.
    pub fn is_conversion(&self) -> bool {
        self.operator() == Some(Operator::Convert)
    }

    /// Tells whether this is a value with `±` and its uncertainty after it.
    pub fn is_plus_minus(&self) -> bool {
        self.operator() == Some(Operator::PlusMinus)
    }

    /// Tells whether this is a chain of `and` or of `or`.
    pub fn is_junction(&self) -> bool {
        matches!(self.operator(), Some(Operator::And | Operator::Or))
    }

    /// Tells whether this is a magnitude at an angle, as `230 V ∠ 60°` is.
    pub fn is_phasor(&self) -> bool {
        self.operator() == Some(Operator::Angle)
    }

    /// Tells whether this is a literal number, without a sign or a unit.
    pub fn is_number(&self) -> bool {
        matches!(self.kind, Kind::Number)
    }

    /// Tells whether this is one word, be it read as a value or as a unit.
    pub fn is_name(&self) -> bool {
        matches!(self.kind, Kind::Name | Kind::UnitName)
    }

    /// Returns this expression without the minus before it, if it has one.
    pub fn unsigned(&self) -> &Self {
        match &self.kind {
            Kind::Negative(inner) => inner,
            _ => self,
        }
    }

    /// Returns the outermost expression within this one that has exactly this `span`.
    pub fn find_at(&self, span: Span) -> Option<&Self> {
        let mut found = None;
        self.walk(&mut |expr| {
            if found.is_none() && expr.span == span {
                found = Some(expr);
            }
        });
        found
    }
}
