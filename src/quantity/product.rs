//! The rules for `*`, `/`, `//`, `^` and `||`. Temperatures and levels are first converted to proportional units, since
//! only those can be multiplied. `simplify` chooses the unit of the result.

use super::convert::{express, linear, plain};
use super::simplify::{product_unit, with_clear_differences};
use super::systems::base_unit;
use super::uncertainty::{checked_div, checked_mul, checked_pow, warn_of_steps};
use super::value::Role;
use super::{Context, Finding, Operand, Origin, Quantity, add, in_words, with_units};
use crate::error::{Error, Note, Result, Span};
use crate::number::{Real, Rounding};
use crate::unit::{Exponent, NamedUnit, Scale, Unit};

pub fn not_one_exponent(span: Span) -> Error {
    Error::dimension("the exponent of a value with a unit must be one number, without uncertainty").at(span)
}

pub fn multiply(context: &Context, left: &Operand, right: &Operand) -> Result<Quantity> {
    product(context, left, right, Exponent::ONE)
}

pub fn divide(context: &Context, left: &Operand, right: &Operand) -> Result<Quantity> {
    product(context, left, right, Exponent::MINUS_ONE)
}

/// Returns how many whole times `right` goes into `left`. This is the operator `//`.
pub fn floor_divide(context: &Context, left: &Operand, right: &Operand) -> Result<Quantity> {
    // `mol//L` is a typing mistake, and rounding the quotient would go unnoticed.
    if right.origin == Origin::Unit {
        let error = Error::syntax("`//` divides and rounds down, so it needs a number after it").at(right.span);
        return Err(error.with_help("to divide by a unit, write one `/`"));
    }
    if left.dimension() == right.dimension() && left.dimension() == context.built_in_unit("ohm")?.dimension() {
        context.note("`//` divides and rounds down; two resistances in parallel are `a || b`");
    }
    let quotient = divide(context, left, right)?;
    Ok(quotient.with(context.map(&quotient.numbers, |number| {
        let whole = context.math.round(&number.value, Rounding::Down)?;
        if !number.is_certain() {
            warn_of_steps(context, "//");
        }
        Ok(number.by_trials(&Real::ZERO.into(), &whole, context.math, |x, _| libm::floor(x))?.unwrap_or(whole.into()))
    })?))
}

/// Returns `left × right^power`, for a power of 1 or -1.
fn product(context: &Context, left: &Operand, right: &Operand, power: Exponent) -> Result<Quantity> {
    if let Some(written) = unit_written_out(context, left, right, power)? {
        return Ok(written);
    }
    for (reading, other) in [(left, right), (right, left)] {
        let is_per_degree = || other.dimension().exponent_of("temperature").is_negative();
        if reading.unit.is_reading() && power == Exponent::ONE && is_per_degree() {
            context.found(|| Finding::ReadingTimesPerDegree { reading: reading.span, unit: reading.unit.clone() });
        }
    }
    let (a, b) = (for_arithmetic(context, left)?, for_arithmetic(context, right)?);
    let unit = product_unit(context, &a.unit, &b.unit, power)?;
    let math = context.math;
    let size = if power == Exponent::ONE {
        math.mul(a.unit.factor(), b.unit.factor())
    } else {
        math.div(a.unit.factor(), b.unit.factor())
    };
    let is_kept = (b.unit.is_none() && unit.is_identical(&a.unit))
        || (a.unit.is_none() && power == Exponent::ONE && unit.is_identical(&b.unit));
    let scale = if is_kept { Real::ONE } else { math.div(&size?, unit.factor())? };
    let numbers = context.zip(&a, &b, |x, y| {
        if power == Exponent::ONE {
            Ok(checked_mul(context, x, y)?.scaled(&scale, math)?)
        } else {
            Ok(checked_div(context, x, y).map_err(|error| error.at(b.span))?.scaled(&scale, math)?)
        }
    })?;
    // A difference of temperatures, scaled by anything, is no absolute temperature.
    let has_difference = |operand: &Operand| operand.is_difference() || operand.unit.has_offset_steps();
    let is_stated = |operand: &Operand| operand.dimension().is("temperature") && operand.role != Role::Derived;
    let role = match () {
        () if has_difference(&a) || has_difference(&b) => Role::Difference,
        () if unit.dimension().is("temperature") && !is_stated(&a) && !is_stated(&b) => Role::Derived,
        () => Role::Amount,
    };
    let product = Quantity::derived(numbers, unit, &[left, right]).with_role(role);
    // The density of a level, times the unit that it is per, is a level again: `dBm/Hz * MHz` is in `dBm`.
    let density = [left, right]
        .into_iter()
        .find_map(|operand| operand.unit.level_term().filter(|_| operand.unit.single().is_none()));
    match density {
        Some(term) => Ok(express(context, &product, &NamedUnit::clone(&term.unit).into())?.unwrap_or(product)),
        None => Ok(product),
    }
}

/// Returns the product if it only spells out a unit, as `kg * m`, `20 * degC` and `10 degC / min` do. Such a product is
/// kept as it is written.
fn unit_written_out(context: &Context, left: &Operand, right: &Operand, power: Exponent) -> Result<Option<Quantity>> {
    let is_times = power == Exponent::ONE;
    let written = match (left.origin, right.origin) {
        (Origin::Unit, Origin::Unit) => Quantity::of_unit(left.unit.times(&right.unit, power, context.math)?),
        (Origin::Unit, Origin::Bare) if is_times => Quantity::measured(right.numbers.clone(), left.unit.clone()),
        (Origin::Bare, Origin::Unit) => Quantity::measured(left.numbers.clone(), right.unit.pow(power, context.math)?),
        (Origin::Measured, Origin::Unit)
            if !is_times && matches!(left.unit.scale(), Scale::Offset(_) | Scale::Level(_)) =>
        {
            Quantity::measured(left.numbers.clone(), left.unit.times(&right.unit, power, context.math)?)
        }
        _ => return Ok(None),
    };
    if written.origin == Origin::Measured {
        written.unit.check_scales()?;
    }
    Ok(Some(written))
}

/// Returns `operand` in a proportional unit, with a note if that changes its number.
pub fn for_arithmetic(context: &Context, operand: &Operand) -> Result<Operand> {
    if operand.unit.is_proportional() {
        return Ok(operand.clone());
    }
    if operand.origin == Origin::Unit && operand.unit.is_reading() {
        return Ok(operand.holding(Quantity::of_unit(operand.unit.as_difference(context.math)?)));
    }
    let linear = linear(context, operand)?;
    let topic = format!("{} in a product", operand.unit);
    if operand.unit.single().is_some()
        && !matches!(operand.unit.scale(), Scale::Function(_))
        && context.notes.wants(&topic)
    {
        let value = match linear.numbers.length() {
            None => format!("{} ", context.math.significant(&linear.numbers.at(0).value, 6)?.brief()),
            Some(_) => "values in ".to_owned(),
        };
        let other = match operand.unit.is_reading() {
            true => format!("for a difference, write `{}`", operand.unit.as_difference(context.math)?),
            false => "to scale a level, add a gain in `dB`".to_owned(),
        };
        context
            .notes
            .add_about(operand.span, Note { topic, text: format!("counts as {value}{} here; {other}", linear.unit) });
    }
    Ok(operand.holding(linear))
}

pub fn raised(context: &Context, base: &Operand, exponent: &Operand) -> Result<Quantity> {
    let powers = exponent.holding(Quantity::bare(plain(context, exponent, "an exponent")?));
    let mut base = for_arithmetic(context, base)?;
    let operands = [base.quantity.clone(), exponent.quantity.clone()];
    let mut unit = Unit::NONE;
    if base.dimension().is_none() {
        base.quantity = Quantity::bare(plain(context, &base, "the base")?);
    } else {
        let power = one_exponent(&powers)?;
        unit = base.unit.pow(power, context.math)?;
        // A fractional power of a unit is avoided where base units allow it: the root of a hectare, or of `m*cm`, is in
        // metres.
        let is_whole = |unit: &Unit| unit.terms().iter().all(|term| term.exponent.is_whole());
        if !is_whole(&unit)
            && !unit.has_substance()
            && unit.dimension().powers().iter().all(|(_, exponent)| exponent.is_whole())
        {
            let plain = base_unit(context, base.dimension())?;
            base.quantity = express(context, &base, &plain)?.unwrap_or(base.quantity);
            unit = plain.pow(power, context.math)?;
        } else if base.unit.label().is_some() {
            let plain = base.unit.pow(Exponent::ONE, context.math)?;
            base.quantity = express(context, &base, &plain)?.unwrap_or(base.quantity);
        }
        unit = with_clear_differences(context, unit)?;
    }
    let numbers = context.zip(&base, &powers, |x, y| checked_pow(context, x, y))?;
    Ok(Quantity::derived(numbers, unit, &[&operands[0], &operands[1]]))
}

/// Returns the exponent for a base that has a unit. In an array all exponents must be the same, since the result has
/// one unit.
fn one_exponent(powers: &Operand) -> Result<Exponent> {
    let numbers = powers.numbers.as_slice();
    let first = numbers.first().ok_or_else(|| not_one_exponent(powers.span))?;
    if !numbers.iter().all(|number| number.is_certain() && number.value.is_same(&first.value)) {
        return Err(not_one_exponent(powers.span));
    }
    Exponent::from_real(&first.value).map_err(|error| error.at(powers.span))
}

/// Refuses `||` on a capacitance, a conductance, a current or a voltage, which do not combine in parallel as impedances
/// do.
pub(super) fn refuse_admittance(context: &Context, side: &Operand) -> Result<()> {
    for name in ["F", "S", "A", "V"] {
        if side.dimension().matches(context.built_in_unit(name)?.dimension()) {
            let error = Error::dimension(format!(
                "`||` is for impedances, and not for {}",
                in_words(context, side.dimension())
            ));
            return Err(error.with_help("in parallel, capacitances, conductances and currents add: write `+`"));
        }
    }
    Ok(())
}

/// Returns `left || right`, which is the reciprocal of the sum of the reciprocals, in the unit of `left`.
pub fn in_parallel(context: &Context, left: &Operand, right: &Operand) -> Result<Quantity> {
    let (left, right) = with_units(context, left, right)?;
    if !left.unit.is_proportional() || !right.unit.is_proportional() {
        return Err(Error::dimension("`||` is for impedances in parallel, and takes no temperature or level"));
    }
    refuse_admittance(context, &left)?;
    let sum = add(context, &left, &right)?;
    let share = right.holding(divide(context, &right, &right.holding(sum))?);
    multiply(context, &left, &share.holding(Quantity::bare(plain(context, &share, "a share")?)))
}
