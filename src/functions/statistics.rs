//! The functions that reduce an array to one value, such as `sum`, `mean` and `stdev`. They work on the array's own
//! scale. So the mean of temperatures in `degC` is a temperature, and their spread is a difference.

use std::cmp::Ordering;

use super::arrays::{check_summable, sorted};
use super::consistency::{Consistency, consistency};
use crate::error::{Error, Result};
use crate::number::{Number, Real, Rounding, own_variances};
use crate::quantity::{
    Context, Numbers, Operand, Quantity, checked, difference_in_unit_of, for_arithmetic, in_coherent_unit, in_unit_of,
    linear, multiply, plain, power_sum, with_units,
};
use crate::unit::{Exponent, Unit};

/// Returns the elements of `x`. It is an error if there are fewer than `least`, which is 1 or 2.
pub fn elements<'a>(x: &'a Operand, least: usize, name: &str) -> Result<&'a [Number]> {
    let wanted = if least == 1 { "one value" } else { "two values" };
    let enough = Some(x.numbers.as_slice()).filter(|numbers| numbers.len() >= least);
    enough.ok_or_else(|| Error::domain(format!("`{name}` needs at least {wanted}")).at(x.span))
}

/// Returns both operands in the unit of the first. If their dimensions differ, `describe` words the error.
pub fn in_one_unit(
    context: &Context,
    [first, second]: [&Operand; 2],
    describe: impl FnOnce(&str, &str) -> String,
) -> Result<(Operand, Operand)> {
    let is_ratio = first.dimension().is_none() && !first.unit.is_none();
    if is_ratio && second.is_bare() && second.numbers.as_slice().iter().any(|number| !number.value.is_zero()) {
        let error = Error::ambiguous(format!("this could be in `{}`, or a plain number", first.unit)).at(second.span);
        return Err(error.with_help(format!("give it its unit, as in `100 {}`", first.unit)));
    }
    let (first, second) = with_units(context, first, second)?;
    let second = in_unit_of(context, &first, &second, describe)?;
    Ok((first, second))
}

fn count(numbers: &[Number]) -> Real {
    Real::from(numbers.len() as i64)
}

pub fn mean_of(context: &Context, numbers: &[Number]) -> Result<Number> {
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
    // The elements are multiplied in pairs, so that combining their uncertainties takes n log n steps and not n².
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
            "this is the mean of the numbers in `{}`; for the mean of the amounts \
             that they stand for, convert to a linear unit first",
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
    let step = |best: &Number, next: &Number| {
        if best.is_certain() && next.is_certain() {
            return Ok(context.math.extreme(&best.value, &next.value, wanted)?.into());
        }
        let better = if context.math.compare(&next.value, &best.value)? == wanted { next } else { best };
        let by_trial = if wanted == Ordering::Less { f64::min } else { f64::max };
        Ok(best.by_trials(next, &better.value, context.math, by_trial)?.unwrap_or_else(|| better.clone()))
    };
    let better = |best: &Number, next: &Number| checked(context, best, next, &step);
    if let [x] = arguments {
        let numbers = elements(x, 1, name)?;
        return Ok(x.with(numbers[1..].iter().try_fold(numbers[0].clone(), |best, next| step(&best, next))?));
    }
    let mut best = arguments[0].clone();
    for next in &arguments[1..] {
        let (left, right) = with_units(context, &best, next)?;
        let right = in_unit_of(context, &left, &right, |a, b| format!("cannot compare {a} and {b}"))?;
        best.quantity = left.with(context.zip(&left, &right, better)?);
    }
    Ok(best.quantity)
}

/// Returns the least and the greatest value of `numbers`, which must not be empty.
pub fn range(context: &Context, numbers: &[Number]) -> Result<[Real; 2]> {
    let end = |wanted: Ordering| {
        let better =
            |best, next| context.math.compare(next, best).map(|order| if order == wanted { next } else { best });
        numbers[1..].iter().map(|number| &number.value).try_fold(&numbers[0].value, better).cloned()
    };
    Ok(context.math.tolerating(|| end(Ordering::Less).and_then(|least| Ok([least, end(Ordering::Greater)?])))?)
}

pub fn min(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    extreme(context, arguments, Ordering::Less, "min")
}

pub fn max(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    extreme(context, arguments, Ordering::Greater, "max")
}

pub fn percentile(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let ([x, percent], math) = ([&arguments[0], &arguments[1]], context.math);
    let sorted = sorted(context, elements(x, 1, "percentile")?)?;
    let shares = if percent.is_bare() {
        context.scaled(&percent.numbers, &Real::ratio(1, 100))?
    } else {
        plain(context, percent, "a percentile")?
    };
    Ok(x.with(context.map(&shares, |share| {
        if !share.is_certain() || share.value.is_negative() || math.compare(&share.value, &Real::ONE)?.is_gt() {
            return Err(Error::domain("a percentile lies between 0 and 100").at(percent.span));
        }
        let place = math.mul(&share.value, &Real::from(sorted.len() as i64 - 1))?;
        let below = math.round(&place, Rounding::Down)?;
        let index = math.float(&below)? as usize;
        let rise = sorted[(index + 1).min(sorted.len() - 1)].sub(&sorted[index], math)?;
        Ok(sorted[index].add(&rise.scaled(&math.sub(&place, &below)?, math)?, math)?)
    })?))
}

/// Returns the sample variance divided by `divisor`, on the scale of `x`.
fn sample_variance(context: &Context, x: &Operand, numbers: &[Number], divisor: &Real) -> Result<Number> {
    let (math, mean) = (context.math, mean_of(context, numbers)?);
    // The squares do not change with the mean to first order, so its uncertainty can be left out.
    let mean = if math.trials().is_some() { mean.drawn(math)? } else { mean.certain() };
    let squares = context.map(&x.numbers, |number| {
        let residual = number.sub(&mean, math)?;
        Ok(residual.mul(&residual, math)?)
    })?;
    let divisor = math.mul(&Real::from(numbers.len() as i64 - 1), divisor)?;
    Ok(Number::sum(squares.as_slice(), math)?.div(&divisor.into(), math)?)
}

fn spread(context: &Context, x: &Operand, numbers: &[Number], divisor: &Real) -> Result<Quantity> {
    difference_in_unit_of(context, x, sample_variance(context, x, numbers, divisor)?.sqrt(context.math)?.into())
}

pub fn variance(context: &Context, x: &Operand) -> Result<Quantity> {
    let step = x.holding(difference_in_unit_of(context, x, Real::ONE.into())?);
    let variance = x.holding(Quantity::bare(sample_variance(context, x, elements(x, 2, "variance")?, &Real::ONE)?));
    multiply(context, &x.holding(multiply(context, &step, &step)?), &variance)
}

pub fn stdev(context: &Context, x: &Operand) -> Result<Quantity> {
    spread(context, x, elements(x, 2, "stdev")?, &Real::ONE)
}

pub fn sem(context: &Context, x: &Operand) -> Result<Quantity> {
    let numbers = elements(x, 2, "sem")?;
    spread(context, x, numbers, &count(numbers))
}

/// Returns `1/σ²` for each of `values`, where σ counts only the errors that the value shares with no other. Returns
/// `None` if no value has such errors.
pub fn inverse_variances(context: &Context, values: &Operand) -> Result<Option<Numbers>> {
    let (numbers, math) = (values.numbers.as_slice(), context.math);
    if numbers.iter().all(Number::is_certain) {
        return Ok(None);
    }
    let mut variances = own_variances(numbers, math)?;
    if variances.iter().all(Real::is_zero) {
        return Ok(None);
    }
    if numbers.iter().any(Number::is_certain) {
        return Err(
            Error::domain("either every value must have an uncertainty of its own, or none may").at(values.span)
        );
    }
    if variances.iter().any(Real::is_zero) {
        context.note(
            "some values have no error apart from one that they share with others, so \
             each value is weighted by its whole uncertainty",
        );
        variances = numbers.iter().map(|number| number.variance(math)).collect::<std::result::Result<_, _>>()?;
    }
    context.array(numbers.len(), |index| Ok(math.div(&Real::ONE, &variances[index])?.into())).map(Some)
}

pub fn weighted_mean(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let (x, math) = (&arguments[0], context.math);
    let numbers = elements(x, 1, "weighted_mean")?;
    let weights = match arguments.get(1) {
        Some(weights) => for_arithmetic(context, weights)?,
        None if numbers.iter().all(Number::is_certain) => {
            let error = Error::domain("without weights, each value needs an uncertainty").at(x.span);
            return Err(error.with_help("write `weighted_mean(x, weights)`, or give each value a `±`"));
        }
        None => match inverse_variances(context, x)? {
            Some(weights) => x.holding(Quantity::bare(weights)),
            None => return super::gum::type_a(context, x),
        },
    };
    if weights.numbers.as_slice().len() != numbers.len() {
        let message = format!("there are {} values and {} weights", numbers.len(), weights.numbers.as_slice().len());
        return Err(Error::dimension(message).at(weights.span));
    }
    if weights.numbers.as_slice().iter().any(|weight| weight.value.is_negative()) {
        return Err(Error::domain("a weight cannot be negative").at(weights.span));
    }
    let weighted = context.zip(x, &weights, |number, weight| Ok(number.mul(weight, math)?))?;
    let total = Number::sum(weights.numbers.as_slice(), math)?;
    let mean = Number::sum(weighted.as_slice(), math)?.div(&total, math)?;
    if arguments.len() == 1 {
        math.apart(1, || math.tolerating(|| note_disagreement(context, x, &weights, &mean.value))).0?;
    }
    Ok(x.with(mean))
}

/// Adds a note if `values` lie further from their `mean` than their uncertainties allow. The `weights` are 1/σ².
fn note_disagreement(context: &Context, values: &Operand, weights: &Operand, mean: &Real) -> Result<()> {
    let math = context.math;
    let terms = context.zip(values, weights, |number, weight| {
        Ok(math.mul(&math.square(&math.sub(&number.value, mean)?)?, &weight.value)?.into())
    })?;
    let chi_squared = Number::sum(terms.as_slice(), math)?.value;
    if let Consistency::TooWide { times } = consistency(context, &chi_squared, terms.as_slice().len() - 1)? {
        context.note(format!(
            "the values scatter {times} times as much as their uncertainties allow, so the uncertainty of the mean \
             is too small; look for an outlier, or take the uncertainty from the scatter with `type_a(value(x))`"
        ));
    }
    Ok(())
}
