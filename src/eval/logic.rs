//! `and`, `or`, `not`, `if`, and comparisons in a row.

use super::Walker;
use crate::error::{Error, Result};
use crate::quantity::{self, Truths, Value};
use crate::syntax::{Expr, Link, Operator};

fn truths(walker: &Walker, expr: &Expr) -> Result<Truths> {
    match walker.evaluate(expr)? {
        Value::Truths(truths) => Ok(truths),
        _ => Err(Error::dimension("expected `true` or `false`")
            .at(expr.span)
            .with_help("write a comparison, such as `x > 0`")),
    }
}

pub fn negation(walker: &Walker, inner: &Expr) -> Result<Truths> {
    truths(walker, inner)?.with(&Truths::One(true), |own, _| !own)
}

/// One truth that decides ends it, so `x != 0 and 1/x > 2` never divides by zero.
pub fn junction(walker: &Walker, first: &Expr, links: &[Link]) -> Result<Truths> {
    let (is_and, mut so_far) = (links[0].operator == Operator::And, truths(walker, first)?);
    for link in links {
        if matches!(so_far, Truths::One(truth) if truth != is_and) {
            break;
        }
        so_far = so_far.with(&truths(walker, &link.operand)?, |a, b| if is_and { a && b } else { a || b })?;
        walker.names.math.charge(so_far.as_slice().len() as u64)?;
    }
    Ok(so_far)
}

/// `a < b < c`, in which each operand is evaluated once.
pub fn comparisons(walker: &Walker, first: &Expr, links: &[Link]) -> Result<Truths> {
    let (mut left, mut all) = ((walker.evaluate(first)?, first.span), Truths::One(true));
    for Link { operator, operand, .. } in links {
        let right = (walker.evaluate(operand)?, operand.span);
        let of_labels = match operator {
            Operator::Compare(comparison) => {
                quantity::compare_labels(&walker.context(), &left.0, &right.0, *comparison)?
            }
            _ => None,
        };
        if let Some(next) = of_labels {
            all = all.with(&next, |a, b| a && b)?;
        } else if let Value::Truths(next) = walker.operate(left, *operator, right.clone())? {
            all = all.with(&next, |a, b| a && b)?;
        }
        left = right;
    }
    Ok(all)
}

/// One condition evaluates only its own branch, so a function may call itself. An array of them needs both.
pub fn choice(walker: &Walker, arguments: &[Expr]) -> Result<Value> {
    match truths(walker, &arguments[0])? {
        Truths::One(truth) => walker.evaluate(&arguments[if truth { 1 } else { 2 }]),
        Truths::Many(truths) => quantity::chosen(
            &walker.context(),
            &truths,
            &walker.operand(&arguments[1])?,
            &walker.operand(&arguments[2])?,
        )
        .map(Value::from),
    }
}
