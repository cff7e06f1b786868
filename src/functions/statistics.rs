//! Functions that reduce an array to one value. They work on the array's own scale, so a mean of readings is a
//! reading, and their spread a difference.

use std::cmp::Ordering;

use super::arrays::{check_summable, sorted};
use crate::error::{Error, Result};
use crate::eval::Evaluator;
use crate::number::{Number, Real};
use crate::quantity::{Operand, Quantity};
use crate::unit::{Exponent, Unit};

/// The elements, of which there must be `least`.
fn elements<'a>(x: &'a Operand, least: usize, name: &str) -> Result<&'a [Number]> {
    let wanted = if least == 1 { "one value" } else { "two values" };
    let enough = Some(x.numbers.as_slice()).filter(|numbers| numbers.len() >= least);
    enough.ok_or_else(|| Error::domain(format!("`{name}` needs at least {wanted}")).at(x.span))
}

fn count(numbers: &[Number]) -> Real {
    Real::from(numbers.len() as i64)
}

fn mean_of(with: &Evaluator, numbers: &[Number]) -> Result<Number> {
    Ok(Number::sum(numbers, with.math)?.div(&count(numbers).into(), with.math)?)
}

pub fn sum(with: &Evaluator, x: &Operand) -> Result<Quantity> {
    if let Some(level) = x.unit.level() {
        return Ok(x.with(with.power_sum(elements(x, 1, "sum")?, level)?));
    }
    check_summable(with, x)?;
    let x = with.linear(x)?;
    Ok(x.with(Number::sum(x.numbers.as_slice(), with.math)?))
}

pub fn product(with: &Evaluator, x: &Operand) -> Result<Quantity> {
    let mut x = with.for_arithmetic(x)?;
    let length = x.numbers.as_slice().len();
    let unit = if x.dimension().is_none() { Unit::NONE } else { x.unit.pow(Exponent::ONE, with.math)? };
    let was_bare = x.quantity.clone();
    x.quantity = with.in_coherent_unit(&x, unit.clone())?;
    // In pairs, so that the uncertainties cost no more than the length times its logarithm.
    let mut numbers = x.numbers.clone();
    while let Some(length @ 2..) = numbers.length() {
        numbers = with.array(length.div_ceil(2), |index| match numbers.as_slice().get(2 * index + 1) {
            Some(next) => Ok(numbers.at(2 * index).mul(next, with.math)?),
            None => Ok(numbers.at(2 * index).clone()),
        })?;
    }
    let unit =
        if unit.is_none() { unit } else { unit.pow(Exponent::from_real(&Real::from(length as i64))?, with.math)? };
    Ok(Quantity::derived(numbers.as_slice().first().cloned().unwrap_or(Real::ONE.into()), unit, &[&was_bare]))
}

pub fn mean(with: &Evaluator, x: &Operand) -> Result<Quantity> {
    if x.unit.level().is_some() {
        with.note(format!(
            "the mean is that of the numbers in `{}`; convert to a linear unit first for that of the amounts",
            x.unit
        ));
    }
    Ok(x.with(mean_of(with, elements(x, 1, "mean")?)?))
}

pub fn median(with: &Evaluator, x: &Operand) -> Result<Quantity> {
    let sorted = sorted(with, elements(x, 1, "median")?)?;
    let middle = [sorted[(sorted.len() - 1) / 2].clone(), sorted[sorted.len() / 2].clone()];
    Ok(x.with(mean_of(with, &middle)?))
}

fn extreme(with: &Evaluator, arguments: &[Operand], wanted: Ordering, name: &str) -> Result<Quantity> {
    let better = |best: &Number, next: &Number| {
        Ok(if with.math.compare(&next.value, &best.value)? == wanted { next } else { best }.clone())
    };
    if let [x] = arguments {
        let numbers = elements(x, 1, name)?;
        return Ok(x.with(numbers[1..].iter().try_fold(numbers[0].clone(), |best, next| better(&best, next))?));
    }
    let mut best = arguments[0].clone();
    for next in &arguments[1..] {
        let (left, right) = with.with_units(&best, next)?;
        let right = with.in_unit_of(&left, &right, |a, b| format!("cannot compare {a} and {b}"))?;
        best.quantity = left.with(with.zip(&left, &right, better)?);
    }
    Ok(best.quantity)
}

pub fn min(with: &Evaluator, arguments: &[Operand]) -> Result<Quantity> {
    extreme(with, arguments, Ordering::Less, "min")
}

pub fn max(with: &Evaluator, arguments: &[Operand]) -> Result<Quantity> {
    extreme(with, arguments, Ordering::Greater, "max")
}

/// The root of the sample variance over `divisor`.
fn spread(with: &Evaluator, x: &Operand, numbers: &[Number], divisor: &Real) -> Result<Quantity> {
    let (math, mean) = (with.math, mean_of(with, numbers)?);
    // The squares do not change with the mean to first order, so its uncertainty can be left out.
    let squares = with.map(&x.numbers, |number| {
        let residual = number.shifted(&mean.value.negated(), math)?;
        Ok(residual.mul(&residual, math)?)
    })?;
    let divisor = math.mul(&Real::from(numbers.len() as i64 - 1), divisor)?;
    let variance = Number::sum(squares.as_slice(), math)?.div(&divisor.into(), math)?;
    with.difference_in_unit_of(x, variance.sqrt(math)?.into())
}

pub fn stdev(with: &Evaluator, x: &Operand) -> Result<Quantity> {
    spread(with, x, elements(x, 2, "stdev")?, &Real::ONE)
}

pub fn sem(with: &Evaluator, x: &Operand) -> Result<Quantity> {
    let numbers = elements(x, 2, "sem")?;
    spread(with, x, numbers, &count(numbers))
}

pub fn weighted_mean(with: &Evaluator, arguments: &[Operand]) -> Result<Quantity> {
    let (x, math) = (&arguments[0], with.math);
    let length = elements(x, 1, "weighted_mean")?.len();
    let weights = match arguments.get(1) {
        Some(weights) => with.for_arithmetic(weights)?,
        None => x.holding(Quantity::bare(with.map(&x.numbers, |number| {
            if number.is_certain() {
                let error = Error::domain("without weights, each value needs an uncertainty").at(x.span);
                return Err(error.with_help("write `weighted_mean(x, weights)`, or give each value a `±`"));
            }
            Ok(math.div(&Real::ONE, &number.variance(math)?)?.into())
        })?)),
    };
    if weights.numbers.as_slice().len() != length {
        let message = format!("there are {length} values and {} weights", weights.numbers.as_slice().len());
        return Err(Error::dimension(message).at(weights.span));
    }
    if weights.numbers.as_slice().iter().any(|weight| weight.value.is_negative()) {
        return Err(Error::domain("a weight cannot be negative").at(weights.span));
    }
    let weighted = with.zip(x, &weights, |number, weight| Ok(number.mul(weight, math)?))?;
    let total = Number::sum(weights.numbers.as_slice(), math)?;
    Ok(x.with(Number::sum(weighted.as_slice(), math)?.div(&total, math)?))
}
