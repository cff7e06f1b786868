//! Functions that apply to each element.

use crate::catalog;
use crate::error::{Error, Result};
use crate::eval::Evaluator;
use crate::number::{Elementary, Number, Real, Rounding};
use crate::quantity::{Operand, Quantity};
use crate::unit::{Exponent, Unit};

fn constant(like: &Operand, value: Real) -> Operand {
    like.holding(Quantity::bare(value))
}

pub fn elementary(with: &Evaluator, name: &str, function: Elementary, x: &Operand) -> Result<Quantity> {
    let takes_angle = matches!(function, Elementary::Sin | Elementary::Cos | Elementary::Tan);
    if takes_angle && !x.dimension().is_none() && !x.dimension().is("angle") {
        let found = with.in_words(x.dimension());
        let error = Error::dimension(format!("`{name}` needs an angle or a plain number, not {found}"));
        return Err(with.undeclared_in(&[x]).unwrap_or(error.with_label(x.span, found)).at(x.span));
    }
    let numbers = with.map(&with.plain(x, name)?, |number| with.checked_apply(function, number))?;
    let gives_angle = matches!(function, Elementary::Asin | Elementary::Acos | Elementary::Atan);
    Ok(Quantity::derived(numbers, if gives_angle { with.built_in_unit("rad")? } else { Unit::NONE }, &[x]))
}

pub fn fixed_root(with: &Evaluator, x: &Operand, degree: u64) -> Result<Quantity> {
    with.power(x, &constant(x, Real::ratio(1, degree)))
}

pub fn root(with: &Evaluator, arguments: &[Operand]) -> Result<Quantity> {
    let degree = &arguments[1];
    with.power(&arguments[0], &degree.holding(with.divide(&constant(degree, Real::ONE), degree)?))
}

pub fn abs(with: &Evaluator, arguments: &[Operand]) -> Result<Quantity> {
    let x = &arguments[0];
    Ok(x.with(with.map(&x.numbers, |number| {
        with.warn_if_wide(number)?;
        Ok(number.abs(with.math)?)
    })?))
}

pub fn sign(with: &Evaluator, arguments: &[Operand]) -> Result<Quantity> {
    let numbers = with.map(&arguments[0].numbers, |number| {
        with.warn_if_wide(number)?;
        Ok(Real::from(i64::from(number.value.is_positive()) - i64::from(number.value.is_negative())).into())
    })?;
    Ok(Quantity::bare(numbers))
}

fn log_to(with: &Evaluator, x: &Operand, base: &Operand) -> Result<Quantity> {
    let plain = |operand: &Operand| {
        Ok::<_, Error>(operand.holding(Quantity::bare(with.plain(operand, "the argument of a logarithm")?)))
    };
    let numbers = with.zip(&plain(x)?, &plain(base)?, |x, base| with.checked_log(x, base))?;
    Ok(Quantity::derived(numbers, Unit::NONE, &[x, base]))
}

pub fn fixed_log(with: &Evaluator, x: &Operand, base: i64) -> Result<Quantity> {
    log_to(with, x, &constant(x, base.into()))
}

pub fn log(with: &Evaluator, arguments: &[Operand]) -> Result<Quantity> {
    if let [x, base] = arguments {
        return log_to(with, x, base);
    }
    with.note("`log` is to base 10; write `log10` to say so, or `ln` for the natural logarithm");
    fixed_log(with, &arguments[0], 10)
}

pub fn atan2(with: &Evaluator, arguments: &[Operand]) -> Result<Quantity> {
    let y = with.for_arithmetic(&arguments[0])?;
    let x = with.in_unit_of(&y, &arguments[1], |a, b| format!("`atan2` needs one dimension, not {a} and {b}"))?;
    let numbers = with.zip(&y, &x, |y, x| {
        with.warn_if_both_wide(y, x)?;
        Ok(y.atan2(x, with.math)?)
    })?;
    Ok(Quantity::measured(numbers, with.built_in_unit("rad")?))
}

pub fn hypot(with: &Evaluator, arguments: &[Operand]) -> Result<Quantity> {
    let (first, math) = (with.for_arithmetic(&arguments[0])?, with.math);
    let mut squares = constant(&first, Real::ZERO);
    for argument in arguments {
        let side = with.in_unit_of(&first, argument, |a, b| format!("`hypot` needs one dimension, not {a} and {b}"))?;
        squares.quantity =
            Quantity::bare(with.zip(&squares, &side, |total, side| Ok(total.add(&side.mul(side, math)?, math)?))?);
    }
    let numbers = with.map(&squares.numbers, |square| {
        let length = square.sqrt(math)?;
        with.warn_if_wide(&length)?;
        Ok(length)
    })?;
    Ok(first.with(numbers))
}

pub fn round(with: &Evaluator, name: &str, rounding: Rounding, arguments: &[Operand]) -> Result<Quantity> {
    let (x, math) = (&arguments[0], with.math);
    let step = match arguments.get(1) {
        None => constant(x, Real::ONE),
        Some(step) if step.is_bare() => {
            with.adopting(step, x)?;
            step.clone()
        }
        Some(step) => with.steps_on_scale(x, step, "step")?,
    };
    let numbers = with.zip(x, &step, |number, step_size| {
        if !step_size.value.is_positive() || !step_size.is_certain() {
            return Err(Error::domain("the step must be above zero, and have no uncertainty").at(step.span));
        }
        if !number.is_certain() {
            with.warn_of_steps(name);
        }
        let steps = math.round(&math.div(&number.value, &step_size.value)?, rounding)?;
        Ok(math.mul(&steps, &step_size.value)?.into())
    })?;
    Ok(x.with(numbers))
}

pub fn value(with: &Evaluator, arguments: &[Operand]) -> Result<Quantity> {
    Ok(arguments[0].with(with.map(&arguments[0].numbers, |number| Ok(number.certain()))?))
}

pub fn uncertainty(with: &Evaluator, arguments: &[Operand]) -> Result<Quantity> {
    let x = &arguments[0];
    with.difference_in_unit_of(x, with.map(&x.numbers, |number| Ok(Number::from(number.deviation(with.math)?)))?)
}

pub fn molar_mass(with: &Evaluator, formula: &str) -> Result<Quantity> {
    let mass = catalog::molar_mass(formula, with.math)?;
    for (element, number) in mass.unstable {
        with.note(format!(
            "{element} has no standard atomic weight; the mass number {number} of a long-lived isotope stands in"
        ));
    }
    let unit = with.built_in_unit("g")?.times(&with.built_in_unit("mol")?, Exponent::MINUS_ONE, with.math)?;
    Ok(Quantity::measured(mass.value, unit))
}
