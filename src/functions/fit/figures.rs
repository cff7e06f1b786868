//! The functions that read a figure from a fitted curve: its slope, its residuals, and its limits of detection and
//! quantitation.

use crate::error::{Error, Result};
use crate::functions::Argument;
use crate::number::Real;
use crate::quantity::{Context, Fit, Quantity, Value, difference_in_unit_of};

pub fn slope(context: &Context, arguments: &[Argument]) -> Result<Value> {
    arguments[0].fit()?.named(context, "slope").map(Value::from)
}

pub fn intercept(context: &Context, arguments: &[Argument]) -> Result<Value> {
    arguments[0].fit()?.named(context, "intercept").map(Value::from)
}

pub fn r_squared(_: &Context, arguments: &[Argument]) -> Result<Value> {
    let share = arguments[0].fit()?.r_squared.clone();
    Ok(Quantity::bare(
        share.ok_or_else(|| Error::domain("all y are the same, so there is no variance for the fit to explain"))?,
    )
    .into())
}

/// Returns the y of the point at `index` minus the height of the curve there.
pub fn residual(context: &Context, fit: &Fit, index: usize) -> Result<Real> {
    let height = fit.best_height(context, &fit.x.numbers.at(index).certain())?;
    Ok(context.math.sub(&fit.y.numbers.at(index).value, &height.value)?)
}

pub fn residuals(context: &Context, arguments: &[Argument]) -> Result<Value> {
    let fit = arguments[0].fit()?;
    let count = fit.y.numbers.as_slice().len();
    let residuals =
        context.math.tolerating(|| context.array(count, |index| Ok(residual(context, fit, index)?.into())))?;
    difference_in_unit_of(context, &fit.y, residuals).map(Value::from)
}

/// Returns the weight of the standard that is nearest to zero. If several are equally near, it returns their mean
/// weight.
fn weight_near_zero(context: &Context, fit: &Fit) -> Result<Real> {
    let math = context.math;
    let Some(weights) = fit.weights.as_ref().map(|weights| weights.as_slice()) else { return Ok(Real::ONE) };
    let mut nearest = fit.x.numbers.at(0).value.abs();
    let mut total = Real::ZERO;
    let mut count = 0;
    for (x, weight) in fit.x.numbers.as_slice().iter().zip(weights) {
        let order = math.compare(&x.value.abs(), &nearest)?;
        if order.is_lt() {
            nearest = x.value.abs();
            total = Real::ZERO;
            count = 0;
        }
        if order.is_le() {
            total = math.add(&total, &weight.value)?;
            count += 1;
        }
        if math.compare(&weight.value, &weights[0].value)?.is_ne() {
            context.note("the fit is weighted, so `lod` and `loq` take the scatter at the lowest standard");
        }
    }
    Ok(math.div(&total, &Real::from(count))?)
}

/// Returns the change of x that moves a line by `deviations` residual standard deviations, as in ICH Q2.
fn limit(context: &Context, curve: &Argument, deviations: &Real, name: &str) -> Result<Value> {
    let math = context.math;
    let fit = curve.fit()?;
    let refused = |reason: &str| Err(Error::domain(format!("`{name}` {reason}")).at(curve.span));
    let Some(slope) = fit.model.slope(&fit.numbers) else {
        let help = "for a curve, find the x of the blank plus three standard deviations: \
                    `read_off(curve, mean(blanks) + 3 * sd(blanks))`";
        return refused("needs a straight line").map_err(|error: Error| error.with_help(help));
    };
    if slope.value.is_zero() {
        return refused("divides by the slope, and this line is flat");
    }
    if fit.degrees_of_freedom() == 0 || fit.squares.is_zero() {
        return refused("needs the scatter of the points, and these lie exactly on the line");
    }
    let weight = math.tolerating(|| weight_near_zero(context, fit))?;
    let variance = math.div(&fit.squares, &math.mul(&weight, &Real::from(fit.degrees_of_freedom() as i64))?)?;
    let limit = math.div(&math.mul(deviations, &math.sqrt(&variance)?)?, &slope.value.abs())?;
    difference_in_unit_of(context, &fit.x, limit.into()).map(Value::from)
}

pub fn lod(context: &Context, arguments: &[Argument]) -> Result<Value> {
    limit(context, &arguments[0], &Real::ratio(33, 10), "lod")
}

pub fn loq(context: &Context, arguments: &[Argument]) -> Result<Value> {
    limit(context, &arguments[0], &Real::from(10), "loq")
}
