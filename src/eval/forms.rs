//! `solve` and `budget`, which need more than the values of their arguments.

use std::ops::Range;
use std::rc::Rc;

use super::{Attempt, Walker};
use crate::error::{Error, Result};
use crate::functions::{self, Equation};
use crate::names::Lookup;
use crate::number::Comparison;
use crate::quantity::{self, Quantity, Value};
use crate::syntax::{Expr, Kind, Link, Operator};
use crate::unit::{Dimension, Unit};

fn sides(equation: &Expr) -> Option<[&Expr; 2]> {
    match &equation.kind {
        Kind::Group(inner) => sides(inner),
        Kind::Chain(left, links) => match &links[..] {
            [Link { operator: Operator::Compare(Comparison::Equal), operand, .. }] => Some([left, operand]),
            _ => None,
        },
        _ => None,
    }
}

fn written_unit(walker: &Walker, equation: &Expr, unknown: &str, dimension: &Dimension) -> Option<Unit> {
    let mut found = None;
    equation.walk(&mut |expr| {
        let has_unit = expr.is_unit_text() || matches!(expr.kind, Kind::Name);
        if found.is_none() && has_unit && !walker.mentions(expr, |name| name == unknown) {
            let unit = walker.operand(expr).ok().map(|operand| operand.quantity.unit);
            found = unit.filter(|unit| unit.dimension() == dimension && unit.is_proportional());
        }
    });
    found
}

pub fn solve(walker: &Walker, arguments: &[Expr]) -> Result<Value> {
    let (equation, unknown, math) = (&arguments[0], &arguments[1], walker.names.math);
    let [left, right] =
        sides(equation).ok_or_else(|| Error::syntax("expected an equation with one `==`").at(equation.span))?;
    if !matches!(unknown.kind, Kind::Name) {
        return Err(Error::syntax("expected the name of the unknown").at(unknown.span));
    }
    let guess = arguments.get(2).map(|guess| walker.operand(guess)).transpose()?;
    let (name, sources) = (walker.spelling(unknown), math.source_count());
    let residual = |x: Quantity, attempt: &Attempt| {
        let locals: Vec<_> = [(name, x.into())].into_iter().chain(walker.names.locals.iter().cloned()).collect();
        let walker = Walker { attempt, names: Lookup { locals: &locals, ..walker.names }, ..*walker };
        // A `±` in the equation is one source, however often it is evaluated.
        math.rewind_sources(sources);
        quantity::subtract(&walker.context(), &walker.operand(left)?, &walker.operand(right)?)
    };
    let quiet = || Attempt {
        second_readings: walker.attempt.second_readings,
        forecast: walker.attempt.forecast.clone(),
        is_probe: true,
        ..Attempt::default()
    };
    let is_local = |name: &str| walker.names.locals.iter().any(|(local, _)| *local == name);
    let equation = Equation {
        name,
        is_inner: walker.attempt.is_probe && walker.mentions(equation, is_local),
        span: equation.span,
        probe: &|x| residual(x, &quiet()),
        aloud: &|x| residual(x, walker.attempt),
        clash: &|x| {
            let attempt = quiet();
            let result = residual(x, &attempt);
            let clash = attempt.findings.clash.take().filter(|_| result.is_err());
            let clash = clash.or_else(|| Some([attempt.findings.taken.take()?, Unit::NONE]));
            if clash.is_some() { Ok(clash) } else { result.map(|_| None) }
        },
        written: &|dimension| written_unit(&Walker { attempt: &quiet(), ..*walker }, equation, name, dimension),
    };
    functions::solve(&walker.context(), &equation, guess.as_ref()).map(Value::from)
}

/// A source goes by the variable or constant that it was first given to, or else by its text.
pub fn budget(walker: &Walker, argument: &Expr) -> Result<Value> {
    let outer = walker.attempt.sources.replace(Some(Vec::new()));
    let result = walker.operand(argument);
    let in_text = walker.attempt.sources.replace(outer).unwrap_or_default();
    let quoted = in_text.into_iter().map(|(ids, span)| (ids, Rc::from(walker.source.quote(span))));
    let names: Vec<(Range<u64>, Rc<str>)> = walker.names.store.sources.borrow().iter().cloned().chain(quoted).collect();
    functions::budget(&walker.context(), &result?, &names)
}
