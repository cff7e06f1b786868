//! The functions that apply to each element of an array separately, such as `sin`, `log`, `abs` and `round`. Each
//! checks the dimension of its operands, and gives the result its unit.

use super::Argument;

use crate::error::{Error, Result};
use crate::number::{Elementary, Number, Real, Rounding};
use crate::quantity::{
    Context, Moment, Operand, Quantity, Value, adopting, checked, checked_log, checked_unary, difference_in_unit_of,
    divide, for_arithmetic, in_unit_of, in_words, plain, raised, steps_on_scale, undeclared_in, warn_of_steps,
};
use crate::unit::Unit;

pub const LOG_IS_DECIMAL: &str = "`log` is to base 10; write `log10` to say so, or `ln` for the natural logarithm";

fn constant(like: &Operand, value: Real) -> Operand {
    like.holding(Quantity::bare(value))
}

pub fn elementary(context: &Context, name: &str, function: Elementary, x: &Operand) -> Result<Quantity> {
    let takes_angle = matches!(function, Elementary::Sin | Elementary::Cos | Elementary::Tan);
    if takes_angle && !x.dimension().is_none() && !x.dimension().is("angle") {
        context.findings.clash.set(Some([x.unit.clone(), Unit::NONE]));
        let found = in_words(context, x.dimension());
        let error = Error::dimension(format!("`{name}` needs an angle or a plain number, not {found}"));
        return Err(undeclared_in(&[x]).unwrap_or(error.with_label(x.span, found)).at(x.span));
    }
    let numbers = context.map(&plain(context, x, name)?, |number| {
        checked_unary(context, number, |input| input.apply(function, context.math))
    })?;
    let gives_angle = matches!(function, Elementary::Asin | Elementary::Acos | Elementary::Atan);
    Ok(Quantity::derived(numbers, if gives_angle { context.built_in_unit("rad")? } else { Unit::NONE }, &[x]))
}

/// Returns one over `function` of `x`, as for `sec` and `cot`. The cotangent is calculated as cos/sin, since the
/// tangent has no value where the cotangent is zero.
pub fn reciprocal(context: &Context, name: &str, function: Elementary, x: &Operand) -> Result<Quantity> {
    let of = |function| elementary(context, name, function, x).map(|quantity| x.holding(quantity));
    let (above, below) = if function == Elementary::Tan {
        (of(Elementary::Cos)?, of(Elementary::Sin)?)
    } else {
        (constant(x, Real::ONE), of(function)?)
    };
    if below.has_zero() {
        return Err(Error::domain(format!("`{name}` is infinite here")));
    }
    divide(context, &above, &below)
}

pub fn of_reciprocal(context: &Context, name: &str, function: Elementary, x: &Operand) -> Result<Quantity> {
    let x = x.holding(Quantity::bare(plain(context, x, name)?));
    if function != Elementary::Atan {
        return elementary(context, name, function, &x.holding(divide(context, &constant(&x, Real::ONE), &x)?));
    }
    let one = Number::from(Real::ONE);
    let numbers = context.map(&x.numbers, |x| {
        let angle =
            one.atan2(&if x.value.is_negative() { x.negated(context.math)? } else { x.clone() }, context.math)?;
        Ok(if x.value.is_negative() { angle.negated(context.math)? } else { angle })
    })?;
    Ok(Quantity::measured(numbers, context.built_in_unit("rad")?))
}

pub fn trunc(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let x = &arguments[0];
    let sizes = x.holding(x.with(context.map(&x.numbers, |number| Ok(number.abs(context.math)?))?));
    let whole = x.holding(round(context, "trunc", Rounding::Down, &[&[sizes], &arguments[1..]].concat())?);
    Ok(x.with(context.zip(&whole, x, |whole, x| {
        let signed = if x.value.is_negative() { whole.negated(context.math)? } else { whole.clone() };
        Ok(whole.by_trials(x, &signed.value, context.math, f64::copysign)?.unwrap_or(signed))
    })?))
}

pub fn date(context: &Context, arguments: &[Argument]) -> Result<Value> {
    Ok(Value::Date(match &arguments[0].value {
        Value::Text(text) => Moment::read(context, text)?,
        Value::Date(date) => date.clone(),
        _ => Moment::of_unix_time(context, &arguments[0].operand()?)?,
    }))
}

pub fn fixed_root(context: &Context, x: &Operand, degree: u64) -> Result<Quantity> {
    raised(context, x, &constant(x, Real::ratio(1, degree)))
}

pub fn root(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let degree = &arguments[1];
    raised(context, &arguments[0], &degree.holding(divide(context, &constant(degree, Real::ONE), degree)?))
}

pub fn abs(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let x = &arguments[0];
    Ok(x.with(context.map(&x.numbers, |number| checked_unary(context, number, |input| input.abs(context.math)))?))
}

pub fn sign(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let sign = |number: &Number| {
        let sign = Real::from(i64::from(number.value.is_positive()) - i64::from(number.value.is_negative()));
        Ok(number.by_trials(&Real::ZERO.into(), &sign, context.math, |x, _| x.signum())?.unwrap_or(sign.into()))
    };
    Ok(Quantity::bare(context.map(&arguments[0].numbers, |number| checked_unary(context, number, sign))?))
}

fn log_to(context: &Context, x: &Operand, base: &Operand) -> Result<Quantity> {
    let plain = |operand: &Operand| {
        Ok::<_, Error>(operand.holding(Quantity::bare(plain(context, operand, "the argument of a logarithm")?)))
    };
    let numbers = context.zip(&plain(x)?, &plain(base)?, |x, base| checked_log(context, x, base))?;
    Ok(Quantity::derived(numbers, Unit::NONE, &[x, base]))
}

pub fn fixed_log(context: &Context, x: &Operand, base: i64) -> Result<Quantity> {
    log_to(context, x, &constant(x, base.into()))
}

pub fn log(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    if let [x, base] = arguments {
        return log_to(context, x, base);
    }
    context.note(LOG_IS_DECIMAL);
    fixed_log(context, &arguments[0], 10)
}

pub fn atan2(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let y = for_arithmetic(context, &arguments[0])?;
    let x = in_unit_of(context, &y, &arguments[1], |a, b| {
        format!("`atan2` needs two values of the same dimension, not {a} and {b}")
    })?;
    let numbers = context.zip(&y, &x, |y, x| checked(context, y, x, &|y, x| y.atan2(x, context.math)))?;
    Ok(Quantity::measured(numbers, context.built_in_unit("rad")?))
}

pub fn hypot(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let (first, math) = (for_arithmetic(context, &arguments[0])?, context.math);
    let length_of = |a: &Number, b: &Number| match a.is_certain() && a.value.is_zero() {
        true => b.abs(math),
        false => a.mul(a, math)?.add(&b.mul(b, math)?, math)?.sqrt(math),
    };
    let side = |argument| {
        in_unit_of(context, &first, argument, |a, b| {
            format!("`hypot` needs values of the same dimension, not {a} and {b}")
        })
    };
    let sides = arguments.iter().map(side).collect::<Result<Vec<_>>>()?;
    let mut squares = constant(&first, Real::ZERO);
    for (index, side) in sides.iter().enumerate() {
        squares.quantity = Quantity::bare(context.zip(&squares, side, |total, side| {
            // Only the last side is checked for linearity, since a partial sum may be far from linear where the whole
            // is not.
            if index + 1 == sides.len() && !(total.is_certain() && side.is_certain()) && math.trials().is_none() {
                let rest = if total.value.is_zero() { total.certain() } else { total.sqrt(math)? };
                checked(context, &rest, side, &length_of)?;
            }
            Ok(total.add(&side.mul(side, math)?, math)?)
        })?);
    }
    Ok(first.with(context.map(&squares.numbers, |square| Ok(square.sqrt(math)?))?))
}

pub fn round(context: &Context, name: &str, rounding: Rounding, arguments: &[Operand]) -> Result<Quantity> {
    let (x, math) = (&arguments[0], context.math);
    let step = match arguments.get(1) {
        None => constant(x, Real::ONE),
        Some(step) if step.is_bare() => {
            adopting(context, step, x)?;
            step.clone()
        }
        Some(step) => steps_on_scale(context, x, step, "step")?,
    };
    let numbers = context.zip(x, &step, |number, step_size| {
        if !step_size.value.is_positive() || !step_size.is_certain() {
            return Err(Error::domain("the step to round to must be above zero, and have no uncertainty").at(step.span));
        }
        if !number.is_certain() {
            warn_of_steps(context, name);
        }
        let steps = math.round(&math.div(&number.value, &step_size.value)?, rounding)?;
        let rounded = math.mul(&steps, &step_size.value)?;
        Ok(number
            .by_trials(step_size, &rounded, math, |x, step| rounding.of_float(x / step) * step)?
            .unwrap_or(rounded.into()))
    })?;
    Ok(x.with(numbers))
}

pub fn value(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    Ok(arguments[0].with(context.map(&arguments[0].numbers, |number| {
        Ok(number.summary(context.math)?.map_or(number.certain(), |summary| summary.number.certain()))
    })?))
}

pub fn uncertainty(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let x = &arguments[0];
    difference_in_unit_of(
        context,
        x,
        context.map(&x.numbers, |number| Ok(Number::from(number.deviation(context.math)?)))?,
    )
}
