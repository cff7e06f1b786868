//! Finds the parts of an expression that several rules look for, such as its last operand or its number and unit.

use crate::error::Span;
use crate::syntax::{Clock, Expr, Factor, Kind, Link, Operator};

/// One operator of a chain, with the operands on both sides of it.
#[derive(Clone, Copy)]
pub struct Operation<'a> {
    /// This is only the operand next to the operator: in `a * b / c`, the left one of `/` is `b`.
    pub left: &'a Expr,
    pub operator: Operator,
    pub right: &'a Expr,
    /// The operator and the space around it.
    pub gap: Span,
    /// The operator before `left`, unless that is the first operand.
    pub before: Option<Operator>,
    /// What follows `right` in the chain.
    pub rest: &'a [Link],
}

impl Operation<'_> {
    /// Returns the span from the start of the left operand to the end of the right one.
    pub fn span(&self) -> Span {
        self.left.span.to(self.right.span)
    }
}

/// Returns each operator of `expr`, if that is a chain.
pub fn operations_of(expr: &Expr) -> impl Iterator<Item = Operation<'_>> {
    let (first, links) = expr.as_chain().unwrap_or((expr, &[]));
    links.iter().enumerate().map(move |(index, link)| {
        let previous = index.checked_sub(1).map(|index| &links[index]);
        let left = previous.map_or(first, |link| &link.operand);
        Operation {
            left,
            operator: link.operator,
            right: &link.operand,
            gap: between(left, &link.operand),
            before: previous.map(|link| link.operator),
            rest: &links[index + 1..],
        }
    })
}

/// Returns the first of `links` whose operand starts at or after the byte `offset`.
pub fn link_from(links: &[Link], offset: usize) -> Option<&Link> {
    links.get(links.partition_point(|link| link.operand.span.start() < offset))
}

/// Returns what stands between two expressions.
pub fn between(left: &Expr, right: &Expr) -> Span {
    Span::new(left.span.end(), right.span.start().max(left.span.end()))
}

/// Returns the factors of a phrase, which is a row of things side by side such as `5 kg m`. Anything else has none.
pub fn factors_of(expr: &Expr) -> &[Factor] {
    if let Kind::Phrase(factors) = &expr.kind { factors } else { &[] }
}

/// Returns the span of all the `factors`. There must be at least one.
pub fn span_of(factors: &[Factor]) -> Span {
    factors[0].expr.span.to(factors[factors.len() - 1].expr.span)
}

/// Tells whether `expr` can be the number before a unit: `5`, `1/2` or `5:30`.
pub fn is_amount(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Number | Kind::Fraction { .. } | Kind::Clock(_, Clock::Open))
}

/// Returns the number and the units of `expr`, if it is a measurement such as `5 mg/kg`.
pub fn measure(expr: &Expr) -> Option<(&Expr, &[Factor])> {
    let (amount, units) = factors_of(expr).split_first()?;
    (is_amount(&amount.expr) && units[0].expr.is_unit_text()).then_some((&amount.expr, units))
}

/// Returns the last number, name, power or bracket of `expr`: the `s` of `2 + 5 m/s`.
pub fn last_leaf(expr: &Expr) -> &Expr {
    match &expr.kind {
        Kind::Chain(_, links) => last_leaf(&links[links.len() - 1].operand),
        Kind::Phrase(factors) => last_leaf(&factors[factors.len() - 1].expr),
        Kind::Mixed(parts) => last_leaf(&parts[parts.len() - 1]),
        Kind::Negative(inner) | Kind::Reciprocal(inner) => last_leaf(inner),
        _ => expr,
    }
}

/// Returns the last operand of `expr`, with its units and without its sign: the `5 m/s` of `2 + -5 m/s`.
pub fn last_operand(expr: &Expr) -> &Expr {
    match &expr.kind {
        Kind::Chain(_, links) => last_operand(&links[links.len() - 1].operand),
        _ => expr.unsigned(),
    }
}

/// Returns the first operand of `expr`, with its units and its sign: the `5 m` of `5 m * 2`.
pub fn first_operand(expr: &Expr) -> &Expr {
    expr.as_chain().map_or(expr, |(first, _)| first_operand(first))
}

/// Returns the first factor of the first operand of `expr`: the `5` of `5 m * 2`.
pub fn first_leaf(expr: &Expr) -> &Expr {
    let operand = first_operand(expr);
    factors_of(operand).first().map_or(operand, |factor| &factor.expr)
}

/// Returns the base of a power, or else `expr` itself.
pub fn base_of(expr: &Expr) -> &Expr {
    if let Kind::Power(pair) = &expr.kind { &pair[0] } else { expr }
}
