//! Summaries that compare values by their ratios, and so need a scale with a true zero. A temperature in `degC` counts
//! in kelvin here, and a level as its amount.

use super::statistics::{elements, mean_of, stdev};
use crate::error::{Error, Result};
use crate::number::{Elementary, Real};
use crate::quantity::{Context, Operand, Quantity, checked_div, checked_unary, for_arithmetic};

/// Returns the relative standard deviation, in percent.
pub fn rsd(context: &Context, x: &Operand) -> Result<Quantity> {
    let x = for_arithmetic(context, x)?;
    let mean = mean_of(context, elements(&x, 2, "rsd")?)?;
    if mean.value.is_zero() {
        return Err(Error::domain("the mean is zero, so there is no relative standard deviation").at(x.span));
    }
    let deviation = stdev(context, &x.holding(Quantity::bare(x.numbers.clone())))?;
    let ratio = checked_div(context, deviation.numbers.at(0), &mean.abs(context.math)?)?;
    Ok(Quantity::measured(ratio.scaled(&Real::from(100), context.math)?, context.built_in_unit("%")?))
}

pub fn geomean(context: &Context, x: &Operand) -> Result<Quantity> {
    let math = context.math;
    let x = for_arithmetic(context, x)?;
    let numbers = elements(&x, 1, "geomean")?;
    if numbers.iter().any(|number| number.value.is_negative()) {
        return Err(Error::domain("a geometric mean takes no negative value").at(x.span));
    }
    if numbers.iter().any(|number| number.value.is_zero() && number.is_certain()) {
        context.note("one value is zero, which makes the geometric mean zero whatever the others are");
        return Ok(x.with(Real::ZERO));
    }
    let logs =
        context.map(&x.numbers, |number| checked_unary(context, number, |input| input.apply(Elementary::Ln, math)))?;
    // Logarithms that cancel leave a mean of 1, and more precision would not change that.
    let mean_log = math.tolerating(|| mean_of(context, logs.as_slice()))?;
    Ok(x.with(mean_log.apply(Elementary::Exp, math)?))
}

/// Returns the root of the mean square.
pub fn rms(context: &Context, x: &Operand) -> Result<Quantity> {
    let math = context.math;
    let x = for_arithmetic(context, x)?;
    elements(&x, 1, "rms")?;
    let squares = context.map(&x.numbers, |number| Ok(number.mul(number, math)?))?;
    let mean_square = mean_of(context, squares.as_slice())?;
    Ok(x.with(checked_unary(context, &mean_square, |input| input.sqrt(math))?))
}
