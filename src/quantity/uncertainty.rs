//! `±`, and the notes where first-order propagation is unsafe.

use super::convert::{angle_factor, plain};
use super::mismatch::mismatch;
use super::sum::adopting;
use super::{Context, Operand, Quantity};
use crate::error::{Error, Result};
use crate::number::{Elementary, Number, Real};
use crate::unit::Scale;

const TOO_WIDE: &str = "an uncertainty over 25% enters a non-linear step, so the first-order result is rough; `--monte-carlo 1000000` does better";
const ZERO_SLOPE: &str = "the slope is zero here, so first order gives no uncertainty; the true one is not zero, and `--monte-carlo 1000000` finds it";

/// Each element gets a source of error of its own.
pub fn plus_or_minus(context: &Context, value: &Operand, deviation: &Operand) -> Result<Quantity> {
    let is_percent = |operand: &Operand| operand.unit.is_percent();
    // In `23 ± 0.34 cm` the unit belongs to both. A ratio such as `ppm` after a dimension is relative.
    let is_relative = !deviation.unit.is_none()
        && deviation.dimension().is_none()
        && (!value.dimension().is_none() || is_percent(deviation) && !is_percent(value));
    let (value, steps) = if is_relative {
        (value.clone(), deviation.holding(Quantity::bare(plain(context, deviation, "a relative uncertainty")?)))
    } else if value.is_bare() {
        (value.holding(deviation.with(value.numbers.clone())), deviation.clone())
    } else if deviation.is_bare() {
        adopting(context, deviation, value)?;
        (value.clone(), deviation.clone())
    } else {
        (value.clone(), steps_on_scale(context, value, deviation, "uncertainty")?)
    };
    if is_percent(&value) && is_percent(deviation) {
        context.note("an uncertainty in % of a value in % is read as percentage points, not as a relative one");
    }
    let numbers = context.zip(&value, &steps, |number, size| {
        if size.value.is_negative() {
            return Err(Error::domain("an uncertainty cannot be negative").at(deviation.span));
        }
        if !size.is_certain() {
            return Err(Error::domain("an uncertainty cannot have one of its own").at(deviation.span));
        }
        let size = if is_relative { context.math.mul(&size.value, &number.value.abs())? } else { size.value.clone() };
        Ok(number.plus_or_minus(size, context.math)?)
    })?;
    Ok(value.with(numbers))
}

/// How far `deviation` reaches on the scale of `value`. `what` it is goes into errors.
pub fn steps_on_scale(context: &Context, value: &Operand, deviation: &Operand, what: &str) -> Result<Operand> {
    let math = context.math;
    let is_own_unit =
        value.unit.to_string() == deviation.unit.to_string() && value.dimension() == deviation.dimension();
    let factor = match value.unit.scale() {
        _ if is_own_unit => Real::ONE,
        Scale::Level(level) if deviation.dimension().is("gain") => {
            math.div(deviation.unit.factor(), &level.decibels_per_step.abs())?
        }
        _ if !value.dimension().matches(deviation.dimension()) => {
            return Err(mismatch(context, |a, b| format!("the {what} of {a} cannot be {b}"), value, deviation));
        }
        Scale::Level(_) | Scale::Function(_) => return Err(not_on_scale(value, deviation, what)),
        _ if matches!(deviation.unit.scale(), Scale::Level(_) | Scale::Function(_)) => {
            return Err(not_on_scale(value, deviation, what));
        }
        _ => math.mul(
            &math.div(deviation.unit.factor(), value.unit.factor())?,
            &angle_factor(context, &deviation.unit, &value.unit)?,
        )?,
    };
    Ok(deviation.holding(Quantity::bare(context.scaled(&deviation.numbers, &factor)?)))
}

/// Whether the uncertainty of `number` exceeds `bound` times `fraction`.
fn is_wider(context: &Context, number: &Number, bound: &Real, fraction: Real) -> Result<bool> {
    let math = context.math;
    Ok(!number.is_certain()
        && math.trials().is_none()
        && math.compare(&number.variance(math)?, &math.square(&math.mul(bound, &fraction)?)?)?.is_gt())
}

fn is_wide(context: &Context, number: &Number) -> Result<bool> {
    Ok(!number.is_certain() && is_wider(context, number, &number.value, Real::ratio(1, 4))?)
}

pub fn warn_if_wide(context: &Context, number: &Number) -> Result<()> {
    if !number.is_certain() && context.notes.wants(TOO_WIDE) && is_wide(context, number)? {
        context.note(TOO_WIDE);
    }
    Ok(())
}

/// A product is linear in each factor, so it takes two.
pub fn warn_if_both_wide(context: &Context, a: &Number, b: &Number) -> Result<()> {
    if !b.is_certain() && is_wide(context, a)? { warn_if_wide(context, b) } else { Ok(()) }
}

pub fn warn_of_steps(context: &Context, operation: &str) {
    if context.math.trials().is_none() {
        context.note(format!(
            "`{operation}` jumps, and first-order uncertainty does not see its jumps; `--monte-carlo 1000000` does"
        ));
    }
}

/// For a `decision` on `operands` that all trials of a Monte Carlo run share.
pub fn warn_of_branches(context: &Context, operands: &[&Operand], decision: &str) {
    let is_uncertain = |operand: &&Operand| !operand.numbers.as_slice().iter().all(Number::is_certain);
    if context.math.trials().is_some() && operands.iter().any(is_uncertain) {
        context.note(format!(
            "{decision} goes by the values alone, and not trial by trial; `min`, `max` and `abs` go by trial"
        ));
    }
}

pub fn checked_pow(context: &Context, base: &Number, exponent: &Number) -> Result<Number> {
    let power = base.pow(exponent, context.math)?;
    if !base.is_certain() && !exponent.value.is_one() && !exponent.value.is_zero() {
        if power.is_certain() { context.note(ZERO_SLOPE) } else { warn_if_wide(context, base)? }
    }
    if !exponent.is_certain() {
        warn_if_wide(context, if exponent.value.is_zero() { &power } else { exponent })?;
    }
    Ok(power)
}

pub fn checked_log(context: &Context, number: &Number, base: &Number) -> Result<Number> {
    warn_if_wide(context, number)?;
    warn_if_wide(context, base)?;
    Ok(number.log(base, context.math)?)
}

pub fn checked_apply(context: &Context, function: Elementary, number: &Number) -> Result<Number> {
    let result = number.apply(function, context.math)?;
    if !number.is_certain() && result.is_certain() {
        context.note(ZERO_SLOPE);
    } else if is_wider(context, number, &Real::ONE, Real::ratio(1, 2))?
        && matches!(function, Elementary::Exp | Elementary::Sin | Elementary::Cos | Elementary::Tan)
    {
        // These bend on a scale of one, however large the argument.
        context.note(TOO_WIDE);
    } else if !number.value.is_zero() || is_wider(context, number, &Real::ONE, Real::ratio(1, 4))? {
        warn_if_wide(context, number)?;
    }
    Ok(result)
}

fn not_on_scale(value: &Operand, deviation: &Operand, what: &str) -> Error {
    Error::dimension(format!("the {what} in `{}` has no fixed size on the scale of `{}`", deviation.unit, value.unit))
        .at(deviation.span)
        .with_help(format!("give the value and its {what} in one unit"))
}
