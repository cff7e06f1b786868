//! Functions that reduce an array to one value. They work on the array's own scale, so a mean of readings is a
//! reading, and their spread a difference.

use std::cmp::Ordering;

use super::arrays::{check_summable, sorted};
use crate::error::{Error, Result};
use crate::number::{Number, Real};
use crate::quantity::{
    Context, Operand, Quantity, difference_in_unit_of, for_arithmetic, in_coherent_unit, in_unit_of, linear, power_sum,
    with_units,
};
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

fn mean_of(context: &Context, numbers: &[Number]) -> Result<Number> {
    Ok(Number::sum(numbers, context.math)?.div(&count(numbers).into(), context.math)?)
}

pub fn sum(context: &Context, x: &Operand) -> Result<Quantity> {
    if let Some(level) = x.unit.level() {
        return Ok(x.with(power_sum(context, elements(x, 1, "sum")?, level)?));
    }
    check_summable(context, x)?;
    let x = linear(context, x)?;
    Ok(x.with(Number::sum(x.numbers.as_slice(), context.math)?))
}

pub fn product(context: &Context, x: &Operand) -> Result<Quantity> {
    let mut x = for_arithmetic(context, x)?;
    let length = x.numbers.as_slice().len();
    let unit = if x.dimension().is_none() { Unit::NONE } else { x.unit.pow(Exponent::ONE, context.math)? };
    let was_bare = x.quantity.clone();
    x.quantity = in_coherent_unit(context, &x, unit.clone())?;
    // In pairs, so that the uncertainties cost no more than the length times its logarithm.
    let mut numbers = x.numbers.clone();
    while let Some(length @ 2..) = numbers.length() {
        numbers = context.array(length.div_ceil(2), |index| match numbers.as_slice().get(2 * index + 1) {
            Some(next) => Ok(numbers.at(2 * index).mul(next, context.math)?),
            None => Ok(numbers.at(2 * index).clone()),
        })?;
    }
    let unit =
        if unit.is_none() { unit } else { unit.pow(Exponent::from_real(&Real::from(length as i64))?, context.math)? };
    Ok(Quantity::derived(numbers.as_slice().first().cloned().unwrap_or(Real::ONE.into()), unit, &[&was_bare]))
}

pub fn mean(context: &Context, x: &Operand) -> Result<Quantity> {
    if x.unit.level().is_some() {
        context.note(format!(
            "the mean is that of the numbers in `{}`; convert to a linear unit first for that of the amounts",
            x.unit
        ));
    }
    Ok(x.with(mean_of(context, elements(x, 1, "mean")?)?))
}

pub fn median(context: &Context, x: &Operand) -> Result<Quantity> {
    let sorted = sorted(context, elements(x, 1, "median")?)?;
    let middle = [sorted[(sorted.len() - 1) / 2].clone(), sorted[sorted.len() / 2].clone()];
    Ok(x.with(mean_of(context, &middle)?))
}

fn extreme(context: &Context, arguments: &[Operand], wanted: Ordering, name: &str) -> Result<Quantity> {
    let better = |best: &Number, next: &Number| {
        Ok(if context.math.compare(&next.value, &best.value)? == wanted { next } else { best }.clone())
    };
    if let [x] = arguments {
        let numbers = elements(x, 1, name)?;
        return Ok(x.with(numbers[1..].iter().try_fold(numbers[0].clone(), |best, next| better(&best, next))?));
    }
    let mut best = arguments[0].clone();
    for next in &arguments[1..] {
        let (left, right) = with_units(context, &best, next)?;
        let right = in_unit_of(context, &left, &right, |a, b| format!("cannot compare {a} and {b}"))?;
        best.quantity = left.with(context.zip(&left, &right, better)?);
    }
    Ok(best.quantity)
}

pub fn min(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    extreme(context, arguments, Ordering::Less, "min")
}

pub fn max(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    extreme(context, arguments, Ordering::Greater, "max")
}

/// The root of the sample variance over `divisor`.
fn spread(context: &Context, x: &Operand, numbers: &[Number], divisor: &Real) -> Result<Quantity> {
    let (math, mean) = (context.math, mean_of(context, numbers)?);
    // The squares do not change with the mean to first order, so its uncertainty can be left out.
    let squares = context.map(&x.numbers, |number| {
        let residual = number.shifted(&mean.value.negated(), math)?;
        Ok(residual.mul(&residual, math)?)
    })?;
    let divisor = math.mul(&Real::from(numbers.len() as i64 - 1), divisor)?;
    let variance = Number::sum(squares.as_slice(), math)?.div(&divisor.into(), math)?;
    difference_in_unit_of(context, x, variance.sqrt(math)?.into())
}

pub fn stdev(context: &Context, x: &Operand) -> Result<Quantity> {
    spread(context, x, elements(x, 2, "stdev")?, &Real::ONE)
}

pub fn sem(context: &Context, x: &Operand) -> Result<Quantity> {
    let numbers = elements(x, 2, "sem")?;
    spread(context, x, numbers, &count(numbers))
}

pub fn weighted_mean(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let (x, math) = (&arguments[0], context.math);
    let length = elements(x, 1, "weighted_mean")?.len();
    let weights = match arguments.get(1) {
        Some(weights) => for_arithmetic(context, weights)?,
        None => x.holding(Quantity::bare(context.map(&x.numbers, |number| {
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
    let weighted = context.zip(x, &weights, |number, weight| Ok(number.mul(weight, math)?))?;
    let total = Number::sum(weights.numbers.as_slice(), math)?;
    Ok(x.with(Number::sum(weighted.as_slice(), math)?.div(&total, math)?))
}
