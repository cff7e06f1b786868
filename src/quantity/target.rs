//! The rules for `->` when the target is a unit or a list of units, such as `ft, in`. A conversion is first tried
//! within one dimension, then through a named substance, and then by inverting the value. If all fail, the error
//! suggests a way.

use std::rc::Rc;

use super::bridge::{bridge, bridge_hints};
use super::convert::{express, linear};
use super::mismatch::mismatch;
use super::substance::express_named;
use super::uncertainty::checked_div;
use super::{Context, Joints, Layout, Operand, Quantity};
use crate::error::{Error, Result};
use crate::number::{Number, Real};
use crate::unit::{Exponent, Unit};

/// Converts `value` to the first of `units`, through the quantities `via`. With several units, the result is laid out
/// to print in parts, such as `5 ft 10 in`.
pub fn convert(context: &Context, value: &Operand, units: &[Operand], via: &[Operand]) -> Result<Quantity> {
    let converted = if via.is_empty() {
        convert_directly(context, value, &units[0])?
    } else {
        let named = express_named(context, value, &units[0].unit, via)?;
        named.map_or_else(|| bridge(context, value, &units[0], via), Ok)?
    };
    if units.len() == 1 {
        return Ok(converted);
    }
    for pair in units.windows(2) {
        check_parts(context, &pair[0], &pair[1])?;
    }
    let units = units.iter().map(|unit| unit.unit.clone()).collect();
    Ok(Quantity { layout: Layout::Parts(units, Joints::Units), ..converted })
}

/// Converts `value` to three built-in units such as hours, minutes and seconds, to be printed with `joints` between the
/// numbers.
pub fn in_sixtieths(context: &Context, value: &Operand, names: [&str; 3], joints: Joints) -> Result<Quantity> {
    let units = names.iter().map(|name| context.built_in_unit(name)).collect::<Result<Rc<[Unit]>>>()?;
    let converted = convert_directly(context, value, &value.holding(Quantity::of_unit(units[0].clone())))?;
    Ok(Quantity { layout: Layout::Parts(units, joints), ..converted })
}

/// Gives `value` a `layout` that can show only exact numbers, such as hexadecimal. An error calls the layout `name`.
pub fn laid_out(context: &Context, value: &Operand, layout: Layout, name: &str) -> Result<Quantity> {
    let takes_fractions = matches!(layout, Layout::Fraction);
    let numbers = context.map(&value.numbers, |number| {
        let whole = context.math.integer(&number.value)?.map(|whole| Real::from(dashu_ratio::RBig::from(whole)));
        let fraction = || Some(number.value.clone()).filter(|real| takes_fractions && real.as_rational().is_some());
        whole.or_else(fraction).filter(|_| number.is_certain()).map(Number::from).ok_or_else(|| {
            let kind = if takes_fractions { "an exact number" } else { "a whole number" };
            Error::domain(format!("only {kind} can be written as `{name}`")).at(value.span)
        })
    })?;
    Ok(Quantity { layout, ..value.with(numbers) })
}

/// Tells whether `unit` is a volume per distance, such as `L/100 km`.
fn is_fuel_use(unit: &Unit) -> bool {
    let dimension = unit.dimension();
    unit.has_denominator() && dimension.powers().len() == 1 && dimension.exponent_of("length") == Exponent::whole(2)
}

fn convert_directly(context: &Context, value: &Operand, target: &Operand) -> Result<Quantity> {
    if let Some(converted) = express(context, value, &target.unit)? {
        return Ok(converted);
    }
    if let Some(converted) = express_named(context, value, &target.unit, &[])? {
        return Ok(converted);
    }
    let is_inverse =
        !value.dimension().without_angle().is_none() && value.dimension().inverse().matches(target.dimension());
    let is_inverted = || context.findings.is_inverted.set(true);
    if is_inverse && let Some(converted) = reciprocal_in(context, value, &target.unit).inspect_err(|_| is_inverted())? {
        is_inverted();
        // Nobody converts between the two forms of fuel economy and means anything else.
        if context.strict || !(is_fuel_use(&value.unit) || is_fuel_use(&target.unit)) {
            context.pick(
                format!("`{}` is the reciprocal of `{}`, so the value is inverted", target.unit, value.unit),
                value.span.to(target.span),
            )?;
        }
        return Ok(converted);
    }
    let error = mismatch(context, |from, to| format!("cannot convert {from} to {to}"), value, target);
    let is_gain = |operand: &Operand| operand.dimension().is("gain");
    let help = if is_gain(target) && value.dimension().is_none() || is_gain(value) && target.dimension().is_none() {
        vec!["say what kind of ratio it is: `PR` for powers, or `AR` for amplitudes".to_owned()]
    } else if value.is_bare() {
        vec!["the number has no unit; write one after it".to_owned()]
    } else {
        bridge_hints(context, value, target)
    };
    Err(if error.kind() == crate::ErrorKind::Dimension { error.with_any_help(help) } else { error })
}

fn reciprocal_in(context: &Context, value: &Operand, unit: &Unit) -> Result<Option<Quantity>> {
    let mut linear = linear(context, value)?;
    if linear.dimension().angle() != unit.dimension().angle().negated() {
        // A period is that of one turn, so a rotation goes through hertz.
        let hertz = context.built_in_unit("Hz")?;
        if let Some(frequency) = express(context, &linear, &hertz)? {
            linear = frequency;
        } else if linear.dimension().inverse() == *hertz.dimension() {
            let frequency = reciprocal_in(context, &value.holding(linear), &hertz)?;
            return frequency.map_or(Ok(None), |frequency| express(context, &frequency, unit));
        }
    }
    let inverse = linear.unit.pow(Exponent::MINUS_ONE, context.math)?;
    let one = Number::from(context.math.div(&context.math.div(&Real::ONE, linear.unit.factor())?, inverse.factor())?);
    let numbers = context.map(&linear.numbers, |number| checked_div(context, &one, number))?;
    express(context, &Quantity::measured(numbers, inverse), unit)
}

fn check_parts(context: &Context, larger: &Operand, smaller: &Operand) -> Result<()> {
    if larger.dimension() != smaller.dimension() {
        return Err(mismatch(context, |a, b| format!("a list of units cannot mix {a} and {b}"), larger, smaller));
    }
    if !larger.unit.is_proportional() || !smaller.unit.is_proportional() {
        return Err(Error::dimension("the units in a list must be linear").at(larger.span.to(smaller.span)));
    }
    if context.math.compare(larger.unit.factor(), smaller.unit.factor())?.is_le() {
        return Err(
            Error::domain("a list of units must go from the largest to the smallest").at(larger.span.to(smaller.span))
        );
    }
    Ok(())
}
