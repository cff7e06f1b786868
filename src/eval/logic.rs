//! Evaluates `and`, `or`, `not`, `if`, and chains of comparisons. They are not ordinary operators, since they may leave
//! an operand unevaluated.

use super::Walker;
use crate::error::{Error, Result, Span};
use crate::quantity::{self, Condition, Operand, Truths, Value};
use crate::syntax::{Expr, Kind, Link, Operator};

fn truths(walker: &Walker, expr: &Expr) -> Result<Truths> {
    match walker.evaluate(expr)? {
        Value::Truths(truths) => Ok(truths),
        _ => Err(Error::dimension("expected `true` or `false`")
            .at(expr.span)
            .with_help("write a comparison, such as `x > 0`")),
    }
}

pub fn negation(walker: &Walker, inner: &Expr) -> Result<Truths> {
    truths(walker, inner)?.with(&Truths::One(true), |truth, _| !truth)
}

/// Evaluates a chain of `and` or of `or`. It stops once a single truth decides the result, so `x != 0 and 1/x > 2`
/// never divides by zero.
pub fn junction(walker: &Walker, operator: Operator, first: &Expr, links: &[Link]) -> Result<Truths> {
    let is_and = operator == Operator::And;
    let mut so_far = truths(walker, first)?;
    for link in links {
        if matches!(so_far, Truths::One(truth) if truth != is_and) {
            break;
        }
        so_far = so_far.with(&truths(walker, &link.operand)?, |a, b| if is_and { a && b } else { a || b })?;
        walker.names.math.charge(so_far.as_slice().len() as u64)?;
    }
    Ok(so_far)
}

fn comparison(walker: &Walker, left: (Value, Span), operator: Operator, right: &(Value, Span)) -> Result<Truths> {
    if let Operator::Compare(comparison) = operator
        && let Some(truths) = quantity::compare_labels(&walker.context(), &left.0, &right.0, comparison)?
    {
        return Ok(truths);
    }
    match walker.operate(left, operator, right.clone())? {
        Value::Truths(truths) => Ok(truths),
        _ => Err(Error::syntax("expected a comparison")),
    }
}

/// Evaluates a chain such as `a < b < c`, in which each operand is evaluated once.
pub fn comparisons(walker: &Walker, first: &Expr, links: &[Link]) -> Result<Truths> {
    let (mut left, mut all) = ((walker.evaluate(first)?, first.span), Truths::One(true));
    for Link { operator, operand, .. } in links {
        let right = (walker.evaluate(operand)?, operand.span);
        all = all.with(&comparison(walker, left, *operator, &right)?, |a, b| a && b)?;
        left = right;
    }
    Ok(all)
}

/// Evaluates the condition of an `if`. In a Monte Carlo run, the comparisons in it are also decided for each trial.
fn condition(walker: &Walker, expr: &Expr) -> Result<Condition> {
    match &expr.kind {
        _ if walker.names.math.trials().is_none() => truths(walker, expr).map(Condition::from),
        Kind::Group(inner) => condition(walker, inner),
        Kind::Not(inner) => condition(walker, inner)?.with(&Truths::One(true).into(), |truth, _| !truth),
        Kind::Chain(first, links) if expr.is_junction() => {
            let is_and = expr.operator() == Some(Operator::And);
            let mut so_far = condition(walker, first)?;
            for link in links {
                let Some(next) = so_far.where_it_is(is_and, walker.names.math, || condition(walker, &link.operand))
                else {
                    break;
                };
                so_far = so_far.with(&next?, |a, b| if is_and { a && b } else { a || b })?;
            }
            Ok(so_far)
        }
        Kind::Chain(first, links) if matches!(expr.operator(), Some(Operator::Compare(_))) => {
            let (mut left, mut all) = ((walker.evaluate(first)?, first.span), Condition::from(Truths::One(true)));
            for Link { operator, operand, .. } in links {
                let right = (walker.evaluate(operand)?, operand.span);
                let mut next: Condition =
                    walker.names.math.without_trials(|| comparison(walker, left.clone(), *operator, &right))?.into();
                if let (Operator::Compare(comparison), Ok(left), Ok(right)) =
                    (operator, Operand::new(left.0, left.1), Operand::new(right.0.clone(), right.1))
                {
                    next.compare_trials(&walker.context(), &left, &right, *comparison)?;
                }
                (left, all) = (right, all.with(&next, |a, b| a && b)?);
            }
            Ok(all)
        }
        _ => truths(walker, expr).map(Condition::from),
    }
}

/// Evaluates `if`. A single condition evaluates only the branch that is taken, so a function may call itself. An array
/// of conditions evaluates both branches.
pub fn choice(walker: &Walker, arguments: &[&Expr]) -> Result<Value> {
    let condition = condition(walker, arguments[0])?;
    let branch = |truth: bool| {
        let expr = arguments[if truth { 1 } else { 2 }];
        let value = condition.where_it_is(truth, walker.names.math, || walker.evaluate(expr));
        value.transpose().map(|value| value.map(|value| (value, expr.span)))
    };
    match (branch(true)?, branch(false)?) {
        (Some(then), Some(otherwise)) => {
            let [then, otherwise] = [then, otherwise].map(|(value, span)| Operand::new(value, span));
            quantity::chosen(&walker.context(), &condition, &then?, &otherwise?).map(Value::from)
        }
        (then, otherwise) => then
            .or(otherwise)
            .map(|(value, _)| value)
            .ok_or_else(|| Error::domain("the condition of `if` picks neither of its two values")),
    }
}
