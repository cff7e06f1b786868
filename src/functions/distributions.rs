//! The normal distribution and Student's t, for tests and intervals that have no function of their own.

use super::statistics::in_one_unit;
use crate::error::{Error, Result};
use crate::number::{Number, Real};
use crate::quantity::{Context, Operand, Quantity, adopting, checked_div, checked_unary, plain, steps_on_scale};

fn plain_operand(context: &Context, operand: &Operand, what: &str) -> Result<Operand> {
    Ok(operand.holding(Quantity::bare(plain(context, operand, what)?)))
}

pub fn erf(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let numbers = plain(context, &arguments[0], "erf")?;
    Ok(Quantity::bare(context.map(&numbers, |x| checked_unary(context, x, |x| x.erf(context.math)))?))
}

/// Returns how many standard deviations `x` lies above `mean`.
fn standard_score(context: &Context, [x, mean, deviation]: [&Operand; 3]) -> Result<Operand> {
    let (x, mean) = in_one_unit(context, [x, mean], |value, other| format!("the mean of {value} cannot be {other}"))?;
    let deviation = match deviation.is_bare() {
        true => adopting(context, deviation, &x).map(|_| deviation.clone())?,
        false => steps_on_scale(context, &x, deviation, "deviation")?,
    };
    let distances = x.holding(Quantity::bare(context.zip(&x, &mean, |x, mean| Ok(x.sub(mean, context.math)?))?));
    let scores = context.zip(&distances, &deviation, |distance, size| {
        if !size.value.is_positive() {
            return Err(Error::domain("a standard deviation must be above zero").at(deviation.span));
        }
        checked_div(context, distance, size)
    })?;
    Ok(x.holding(Quantity::bare(scores)))
}

pub fn normal_cdf(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let usage = "write `normal_cdf(z)` for the standard distribution, or `normal_cdf(x, mean, deviation)`";
    let scores = match arguments {
        [x, mean, deviation] => standard_score(context, [x, mean, deviation])?,
        [_, mean] => return Err(Error::syntax("a mean needs its standard deviation").at(mean.span).with_help(usage)),
        _ => plain_operand(context, &arguments[0], "normal_cdf").map_err(|error| error.with_help(usage))?,
    };
    Ok(Quantity::bare(context.map(&scores.numbers, |z| checked_unary(context, z, |z| z.normal_cdf(context.math)))?))
}

pub fn t_quantile(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let math = context.math;
    let probabilities = plain_operand(context, &arguments[0], "a probability")?;
    let degrees = plain_operand(context, &arguments[1], "the count of degrees of freedom")?;
    let quantile = |probability: &Number, count: &Number| {
        let is_probability = probability.value.is_positive() && math.compare(&probability.value, &Real::ONE)?.is_lt();
        if !is_probability || !probability.is_certain() {
            let error = Error::domain("a probability must lie strictly between 0 and 1, and have no uncertainty");
            return Err(error.at(probabilities.span).with_help("for a two-sided 95%, write `t_quantile(0.975, dof)`"));
        }
        if !count.value.is_positive() || !count.is_certain() {
            return Err(
                Error::domain("degrees of freedom must be above zero, and have no uncertainty").at(degrees.span)
            );
        }
        Ok(math.t_quantile(&probability.value, &count.value)?.into())
    };
    Ok(Quantity::bare(context.zip(&probabilities, &degrees, quantile)?))
}
