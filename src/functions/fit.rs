//! The least-squares line.

use std::rc::Rc;

use super::Argument;
use crate::error::{Error, Result};
use crate::number::{Math, MathResult, Number, Real};
use crate::quantity::{Context, Line, Numbers, Operand, Quantity, Value, common_length};

/// Scatter beyond this many times what the uncertainties allow gets a note.
const MOST_SCATTER: i64 = 3;

/// `1/σ²` for each point, or `None` if no y has an uncertainty.
fn weights(context: &Context, y: &Operand) -> Result<Option<Numbers>> {
    if y.numbers.as_slice().iter().all(Number::is_certain) {
        return Ok(None);
    }
    let weight = |number: &Number| match number.is_certain() {
        true => Err(Error::domain("either every y has an uncertainty, or none").at(y.span)),
        false => Ok(context.math.div(&Real::ONE, &number.variance(context.math)?)?.into()),
    };
    context.map(&y.numbers, weight).map(Some)
}

struct Points<'a> {
    context: &'a Context<'a>,
    length: usize,
    weights: Option<Numbers>,
}

impl Points<'_> {
    /// The weighted sum of `term` over the points.
    fn sum(&self, term: impl Fn(usize, &Math) -> MathResult<Number>) -> Result<Number> {
        let math = self.context.math;
        let weight = |index| self.weights.as_ref().map_or(&Real::ONE, |weights| &weights.at(index).value);
        let terms = self.context.array(self.length, |index| Ok(term(index, math)?.scaled(weight(index), math)?))?;
        Ok(Number::sum(terms.as_slice(), math)?)
    }
}

pub fn fit(context: &Context, arguments: &[Argument]) -> Result<Value> {
    let (x, y, math) = (arguments[0].operand()?, arguments[1].operand()?, context.math);
    let length = common_length(&x, &y)?.filter(|length| *length > 1 && x.numbers.length() == y.numbers.length());
    let length = length
        .ok_or_else(|| Error::domain("a slope needs two arrays, with two points or more").at(x.span.to(y.span)))?;
    let points = Points { context, length, weights: weights(context, &y)? };
    let total = points.sum(|_, _| Ok(Real::ONE.into()))?;
    let mean =
        |of: &Operand| Ok::<_, Error>(points.sum(|index, _| Ok(of.numbers.at(index).clone()))?.div(&total, math)?);
    let (mean_x, mut mean_y) = (mean(&x)?, mean(&y)?);
    // To first order these sums do not change with the means, so the uncertainty of those is left out.
    let product = |a: (&Operand, &Number), b: (&Operand, &Number)| {
        let centred =
            |(of, mean): (&Operand, &Number), index| of.numbers.at(index).shifted(&mean.value.negated(), math);
        points.sum(|index, math| centred(a, index)?.mul(&centred(b, index)?, math))
    };
    let (along_x, along_y) = ((&x, &mean_x), (&y, &mean_y));
    let (xx, xy, yy) = (
        product(along_x, along_x)?,
        product(along_x, along_y)?,
        math.without_trials(|| product(along_y, along_y))?.value,
    );
    if xx.value.is_zero() {
        return Err(Error::domain("all x are the same, so there is no slope").at(x.span));
    }
    let mut slope = xy.div(&xx, math)?;
    let explained = math.mul(&slope.value, &xy.value)?;
    let scatter =
        (length > 2).then(|| math.div(&math.sub(&yy, &explained)?, &Real::from(length as i64 - 2))).transpose()?;
    match scatter {
        Some(variance) if points.weights.is_none() => {
            // The height at the mean of x, and the slope, are independent.
            mean_y = mean_y.plus_or_minus(math.sqrt(&math.div(&variance, &total.value)?)?, math)?;
            slope = slope.plus_or_minus(math.sqrt(&math.div(&variance, &xx.value)?)?, math)?;
        }
        Some(variance) if math.compare(&variance, &Real::from(MOST_SCATTER * MOST_SCATTER))?.is_gt() => {
            let times = math.significant(&math.sqrt(&variance)?, 2)?.brief();
            context.note(format!("the points scatter {times} times as much as their uncertainties allow, so those of the line are too small"));
        }
        None if points.weights.is_none() => {
            context.note("a line through two points has no scatter, so it gets no uncertainty")
        }
        _ => {}
    }
    let r_squared = (!yy.is_zero()).then(|| math.div(&explained, &yy)).transpose()?;
    let labels = [arguments[0].label.clone(), arguments[1].label.clone()];
    Ok(Value::Line(Rc::new(Line { x: x.quantity, y: y.quantity, labels, mean_x, mean_y, slope, r_squared })))
}

pub fn slope(context: &Context, arguments: &[Argument]) -> Result<Value> {
    arguments[0].line()?.slope(context, arguments[0].span).map(Value::from)
}

pub fn intercept(context: &Context, arguments: &[Argument]) -> Result<Value> {
    Ok(arguments[0].line()?.intercept(context.math)?.into())
}

pub fn r_squared(_: &Context, arguments: &[Argument]) -> Result<Value> {
    let share = arguments[0].line()?.r_squared.clone();
    Ok(Quantity::bare(share.ok_or_else(|| Error::domain("all y are the same, so there is nothing to explain"))?).into())
}
