//! The rules for `+`, `-` and `%`. The right operand is converted to the unit of the left one. Readings on a scale with
//! an offset (`20 degC`) and logarithmic levels (`10 dBm`) do not add as plain amounts do, so each has rules of its own
//! here.

use super::convert::{express, in_unit_of, linear};
use super::systems::si_unit;
use super::uncertainty::warn_of_steps;
use super::value::Role;
use super::{Context, Finding, Numbers, Operand, Origin, Quantity, UNKNOWN};
use crate::error::{Cause, Error, Result};
use crate::number::{Number, Real};
use crate::unit::{Level, Scale, Term, Unit};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    Plus,
    Minus,
}

impl Sign {
    fn describe(self, left: &str, right: &str) -> String {
        match self {
            Self::Plus => format!("cannot add {left} and {right}"),
            Self::Minus => format!("cannot subtract {right} from {left}"),
        }
    }
}

/// Negates the number and keeps the unit. That holds for a reading or a level too, so the result of `-(5 degC)` is
/// `-5 degC`.
pub fn negated(context: &Context, quantity: &Quantity) -> Result<Quantity> {
    Ok(quantity.with(context.map(&quantity.numbers, |number| Ok(number.negated(context.math)?))?))
}

pub fn add(context: &Context, left: &Operand, right: &Operand) -> Result<Quantity> {
    sum(context, left, right, Sign::Plus)
}

pub fn subtract(context: &Context, left: &Operand, right: &Operand) -> Result<Quantity> {
    sum(context, left, right, Sign::Minus)
}

/// Returns `operand` with the unit of `other`, if it is a bare number and `other` has a dimension.
pub fn adopting(context: &Context, operand: &Operand, other: &Operand) -> Result<Option<Operand>> {
    if !operand.is_bare() || other.dimension().is_none() {
        return Ok(None);
    }
    // Nobody means degrees by `pi/2`.
    if other.dimension().is("angle") && operand.numbers.as_slice().iter().any(|number| number.value.is_multiple_of_pi())
    {
        return Ok(Some(operand.holding(Quantity::measured(operand.numbers.clone(), context.built_in_unit("rad")?))));
    }
    if context.strict {
        return Err(Error::ambiguous("--strict does not let a bare number take the other side's unit")
            .at(operand.span)
            .because(Cause::BareNumber { number: operand.span, unit: other.unit.to_string() }));
    }
    if !other.dimension().exponent_of(UNKNOWN).is_zero()
        && operand.numbers.as_slice().iter().any(|number| !number.value.is_zero())
    {
        context.findings.taken.set(context.findings.taken.take().or_else(|| Some(other.unit.clone())));
    }
    // A function of the unknown may take a unit, as in `20 * log10(x) == 6 dB`. The unknown itself has only one.
    if let Some(Real::Enclosed(sought)) = operand.numbers.as_slice().first().map(|number| &number.value)
        && (sought.is_linear() || other.dimension().is("angle"))
    {
        context.findings.wanted.set(Some(other.unit.clone()));
    }
    context.found(|| Finding::UnitTaken { number: operand.span, other: other.span, unit: other.unit.clone() });
    Ok(Some(operand.holding(Quantity::measured(operand.numbers.clone(), other.unit.clone()))))
}

/// Returns both operands as plain numbers, if one is a bare number and the other a product of which only radians are
/// left, as in `1 - w^2 L C`.
fn without_radians(context: &Context, left: &Operand, right: &Operand) -> Result<Option<[Operand; 2]>> {
    let is_left_over = |operand: &Operand| {
        let is_radian = |term: &Term| !term.unit.dimension.angle().is_zero() && term.unit.factor.is_one();
        operand.dimension().without_angle().is_none()
            && operand.unit.terms().len() > 1
            && operand.unit.terms().iter().any(is_radian)
    };
    if !(left.is_bare() && is_left_over(right) || right.is_bare() && is_left_over(left)) {
        return Ok(None);
    }
    let number = |operand: &Operand| {
        let measured = express(context, operand, &Unit::NONE)?;
        Ok::<_, Error>(measured.map_or_else(|| operand.clone(), |quantity| operand.holding(quantity)))
    };
    Ok(Some([number(left)?, number(right)?]))
}

/// Returns both operands, after a bare number has taken the unit of the other operand.
pub fn with_units(context: &Context, left: &Operand, right: &Operand) -> Result<(Operand, Operand)> {
    if let Some(plain) = without_radians(context, left, right)? {
        return Ok(plain.into());
    }
    let adopt = |operand: &Operand, other| {
        Ok::<_, Error>(adopting(context, operand, other)?.unwrap_or_else(|| operand.clone()))
    };
    Ok((adopt(left, right)?, adopt(right, left)?))
}

pub fn refuse_lone_unit(left: &Operand, right: &Operand) -> Result<()> {
    let Some(lone) = [right, left].into_iter().find(|operand| operand.origin == Origin::Unit) else {
        return Ok(());
    };
    Err(Error::ambiguous("the unit has no number").at(lone.span).because(Cause::LoneUnit(lone.span)))
}

fn sum(context: &Context, left: &Operand, right: &Operand, sign: Sign) -> Result<Quantity> {
    refuse_lone_unit(left, right)?;
    if let Some([left, right]) = without_radians(context, left, right)? {
        return linear_sum(context, &left, &right, sign);
    }
    let (adopted_left, adopted_right) = (adopting(context, left, right)?, adopting(context, right, left)?);
    // Beside a reading or a level, a bare number is a step along its scale.
    if adopted_right.is_some() && !left.unit.is_proportional() {
        return stepped(context, left, right, sign);
    }
    if adopted_left.is_some() && !right.unit.is_proportional() && sign == Sign::Plus {
        return stepped(context, right, left, sign);
    }
    let (left, right) = (adopted_left.as_ref().unwrap_or(left), adopted_right.as_ref().unwrap_or(right));
    let is_gain = |operand: &Operand| operand.dimension().is("gain");
    match (left.unit.scale(), right.unit.scale()) {
        (Scale::Offset(_), _) | (_, Scale::Offset(_)) if left.dimension() == right.dimension() => {
            sum_with_reading(context, left, right, sign)
        }
        (Scale::Level(level), _) if is_gain(right) => level_with_gain(context, left, level, right, sign),
        (_, Scale::Level(level)) if is_gain(left) && sign == Sign::Plus => {
            level_with_gain(context, right, level, left, sign)
        }
        (Scale::Level(level), Scale::Level(_)) => sum_of_levels(context, left, level, right, sign),
        (Scale::Level(_) | Scale::Function(_), _) => {
            let sum = linear_sum(context, &left.holding(linear(context, left)?), right, sign)?;
            Ok(if left.unit.level().is_some() { express(context, &sum, &left.unit)?.unwrap_or(sum) } else { sum })
        }
        _ => linear_sum(context, left, right, sign),
    }
}

/// Adds or subtracts numbers that are on one scale.
fn combined(context: &Context, left: &Operand, right: &Operand, sign: Sign) -> Result<Numbers> {
    context
        .zip(left, right, |a, b| Ok(if sign == Sign::Plus { a.add(b, context.math) } else { a.sub(b, context.math) }?))
}

fn linear_sum(context: &Context, left: &Operand, right: &Operand, sign: Sign) -> Result<Quantity> {
    let aligned = in_unit_of(context, left, right, |a, b| sign.describe(a, b))?;
    let role = match (left.is_difference(), right.is_difference()) {
        (true, true) => Role::Difference,
        (false, false) if sign == Sign::Minus => Role::Unsure,
        _ if left.role == Role::Unsure => Role::Unsure,
        _ => Role::Amount,
    };
    Ok(Quantity::derived(combined(context, left, &aligned, sign)?, left.unit.clone(), &[left, right]).with_role(role))
}

fn stepped(context: &Context, scale: &Operand, steps: &Operand, sign: Sign) -> Result<Quantity> {
    if scale.unit.level().is_some_and(|level| level.decibels_per_step.is_positive()) {
        context.note(format!("a bare number beside `{}` is read as a gain, not as another level", scale.unit));
    }
    Ok(scale.with(combined(context, scale, steps, sign)?))
}

fn sum_with_reading(context: &Context, left: &Operand, right: &Operand, sign: Sign) -> Result<Quantity> {
    let describe = |a: &str, b: &str| sign.describe(a, b);
    let shift = |reading: &Operand, difference: &Operand| {
        let steps = reading.holding(Quantity::of_unit(reading.unit.as_difference(context.math)?));
        let difference = in_unit_of(context, &steps, difference, describe)?;
        Ok(reading.with(combined(context, reading, &difference, sign)?))
    };
    match (left.unit.is_reading(), right.unit.is_reading(), sign) {
        (true, true, Sign::Plus) => {
            let (delta, absolute) = (right.unit.as_difference(context.math)?, si_unit(context, left.dimension())?);
            let message = format!("cannot add two values on a scale such as `{}`, which has no true zero", right.unit);
            Err(Error::ambiguous(message)
                .with_label(left.span, "a point on the scale")
                .with_label(right.span, "a point on the scale")
                .with_help(format!(
                    "write `{delta}` for a difference, or convert both to `{absolute}` to add absolute values"
                )))
        }
        (true, false, _) => shift(left, right),
        (false, _, Sign::Plus) if left.is_difference() => shift(right, left),
        (false, _, Sign::Plus) => {
            Ok(left.with(combined(context, left, &in_unit_of(context, left, right, describe)?, sign)?))
        }
        (_, _, Sign::Minus) if left.is_difference() => {
            Err(Error::dimension(describe("a difference", "a point on a scale")))
        }
        (_, _, Sign::Minus) => {
            let numbers = combined(context, left, &in_unit_of(context, left, right, describe)?, sign)?;
            difference_in_unit_of(context, left, numbers)
        }
    }
}

/// Gives `numbers`, which are differences on the scale of `quantity`, their unit. For example, differences of `dBm` are
/// in `dB`.
pub fn difference_in_unit_of(context: &Context, quantity: &Quantity, numbers: Numbers) -> Result<Quantity> {
    match quantity.unit.scale() {
        Scale::Level(level) if level.decibels_per_step.is_positive() => {
            Ok(Quantity::measured(context.scaled(&numbers, &level.decibels_per_step)?, context.built_in_unit("dB")?))
        }
        // Steps of pH, or of a wire gauge, have no unit.
        Scale::Level(_) | Scale::Function(_) => Ok(Quantity::bare(numbers)),
        Scale::Offset(_) => {
            Ok(Quantity::measured(numbers, quantity.unit.as_difference(context.math)?).with_role(Role::Difference))
        }
        _ => Ok(quantity.with(numbers).with_role(Role::Difference)),
    }
}

fn level_with_gain(
    context: &Context,
    operand: &Operand,
    level: &Level,
    gain: &Operand,
    sign: Sign,
) -> Result<Quantity> {
    let steps = context.scaled(&gain.numbers, &context.math.div(gain.unit.factor(), &level.decibels_per_step)?)?;
    Ok(operand.with(combined(context, operand, &gain.holding(Quantity::bare(steps)), sign)?))
}

fn sum_of_levels(context: &Context, left: &Operand, level: &Level, right: &Operand, sign: Sign) -> Result<Quantity> {
    let right = in_unit_of(context, left, right, |a, b| sign.describe(a, b))?;
    if sign == Sign::Minus {
        return difference_in_unit_of(context, left, combined(context, left, &right, sign)?);
    }
    Ok(left.with(context.zip(left, &right, |a, b| power_sum(context, &[a.clone(), b.clone()], level))?))
}

/// Adds the powers that `levels` stand for, and returns the level of the sum.
pub fn power_sum(context: &Context, levels: &[Number], level: &Level) -> Result<Number> {
    let (math, ten) = (context.math, Number::from(Real::from(10)));
    let bels = math.div(&level.decibels_per_step, &ten.value)?;
    let power = |steps: &Number| ten.pow(&steps.scaled(&bels, math)?, math);
    let total = Number::sum(&levels.iter().map(power).collect::<std::result::Result<Vec<_>, _>>()?, math)?;
    Ok(total.log(&ten, math)?.div(&bels.into(), math)?)
}

pub fn modulo(context: &Context, left: &Operand, right: &Operand) -> Result<Quantity> {
    let (left, right) = with_units(context, left, right)?;
    if let Some(operand) = [&left, &right].into_iter().find(|operand| !operand.unit.is_proportional()) {
        let error = Error::dimension(format!("`{}` is not linear, so it has no remainder", operand.unit));
        return Err(error.at(operand.span).with_help("convert it to a linear unit first"));
    }
    let divisor = in_unit_of(context, &left, &right, |a, b| format!("cannot take the remainder of {a} by {b}"))?;
    let numbers = context.zip(&left, &divisor, |a, b| {
        if !a.is_certain() || !b.is_certain() {
            warn_of_steps(context, "%");
        }
        Ok(a.modulo(b, context.math)?)
    })?;
    Ok(Quantity::derived(numbers, left.unit.clone(), &[&left, &right]).with_role(left.role))
}
