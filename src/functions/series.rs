//! The functions of a series, which is an array of y at an array of x: areas by the trapezoid rule, and gradients.
//! `argmin` and `argmax` are here too, since they find a position in a series.

use std::cmp::Ordering;

use super::Argument;
use crate::error::{Error, Result};
use crate::number::{Number, Real};
use crate::quantity::{
    Context, Numbers, Operand, Quantity, Value, common_length, difference_in_unit_of, divide, for_arithmetic, multiply,
    warn_of_branches,
};

/// Returns the y and the x of the first two arguments, and the number of points.
fn points(context: &Context, arguments: &[Argument]) -> Result<(Operand, Operand, usize)> {
    let (y, x) = (arguments[0].operand()?, arguments[1].axis(context)?);
    match common_length(&y, &x)? {
        Some(length @ 2..) if y.numbers.length() == x.numbers.length() => Ok((y, x, length)),
        _ => Err(Error::domain("expected two arrays, y and then x, with two points or more").at(y.span.to(x.span))),
    }
}

/// Returns the change from each element to the next.
fn rises(context: &Context, of: &Operand) -> Result<Numbers> {
    let numbers = of.numbers.as_slice();
    context.array(numbers.len() - 1, |index| Ok(numbers[index + 1].sub(&numbers[index], context.math)?))
}

fn one_step(context: &Context, x: &Operand) -> Result<Operand> {
    Ok(x.holding(difference_in_unit_of(context, x, Real::ONE.into())?))
}

/// The straight pieces between the points. Their areas are calculated one at a time, which spares a long series the
/// memory of several arrays.
struct Trapezoids {
    y: Numbers,
    x: Numbers,
    count: usize,
    /// This is the area of a piece whose width is one, and whose two heights add up to one.
    unit_area: Quantity,
    has_fallen: bool,
}

impl Trapezoids {
    fn new(context: &Context, arguments: &[Argument]) -> Result<Self> {
        let (y, x, length) = points(context, arguments)?;
        let y = for_arithmetic(context, &y)?;
        let unit_area = multiply(context, &y.holding(y.with(Real::ratio(1, 2))), &one_step(context, &x)?)?;
        Ok(Self { y: y.numbers.clone(), x: x.numbers.clone(), count: length - 1, unit_area, has_fallen: false })
    }

    /// Returns the area under the piece from the point at `index` to the next point, in the unit of `unit_area`.
    fn area(&mut self, context: &Context, index: usize) -> Result<Number> {
        let math = context.math;
        let width = self.x.at(index + 1).sub(self.x.at(index), math)?;
        if !self.has_fallen && width.value.is_negative() {
            self.has_fallen = true;
            context.note("x falls in places, and the area there counts as negative; y comes first, and x second");
        }
        let heights = self.y.at(index).add(self.y.at(index + 1), math)?;
        Ok(heights.mul(&width, math)?.scaled(&self.unit_area.numbers.at(0).value, math)?)
    }
}

pub fn trapz(context: &Context, arguments: &[Argument]) -> Result<Value> {
    let mut pieces = Trapezoids::new(context, arguments)?;
    let areas = context.array(pieces.count, |index| pieces.area(context, index))?;
    Ok(pieces.unit_area.with(Number::sum(areas.as_slice(), context.math)?).into())
}

/// Returns the area up to each point. The result starts with zero, so it is as long as the arguments.
pub fn cumtrapz(context: &Context, arguments: &[Argument]) -> Result<Value> {
    let mut pieces = Trapezoids::new(context, arguments)?;
    let mut total = Number::from(Real::ZERO);
    let totals = context.array(pieces.count + 1, |index| {
        if index > 0 {
            total = total.add(&pieces.area(context, index - 1)?, context.math)?;
        }
        Ok(total.clone())
    })?;
    Ok(pieces.unit_area.with(totals).into())
}

/// Returns the slope at each point, which is that of the parabola through the point and its two neighbours. At either
/// end, it is the slope of the line to the one neighbour.
pub fn gradient(context: &Context, arguments: &[Argument]) -> Result<Value> {
    let ((y, x, length), math) = (points(context, arguments)?, context.math);
    let (heights, widths) = (rises(context, &y)?, rises(context, &x)?);
    let is_falling = widths.at(0).value.is_negative();
    if widths.as_slice().iter().any(|width| width.value.is_zero() || width.value.is_negative() != is_falling) {
        let error = Error::domain("for a gradient, x must rise or fall from each point to the next").at(x.span);
        return Err(error.with_help("y comes first, and x second"));
    }
    let chord = |index: usize| heights.at(index).div(widths.at(index), math);
    let slopes = context.array(length, |index| {
        if index == 0 || index == length - 1 {
            return Ok(chord(index.saturating_sub(1))?);
        }
        let (before, after) = (widths.at(index - 1), widths.at(index));
        let weighted = chord(index - 1)?.mul(after, math)?.add(&chord(index)?.mul(before, math)?, math)?;
        Ok(weighted.div(&before.add(after, math)?, math)?)
    })?;
    Ok(divide(context, &y.holding(difference_in_unit_of(context, &y, slopes)?), &one_step(context, &x)?)?.into())
}

/// Returns the index of the least or the greatest element, as `wanted` says. Of equal elements, the first wins.
fn index_of_extreme(context: &Context, x: &Operand, wanted: Ordering, name: &str) -> Result<Quantity> {
    let (numbers, mut best) = (x.numbers.as_slice(), 0);
    if numbers.is_empty() {
        return Err(Error::domain(format!("{name} needs at least one value")).at(x.span));
    }
    warn_of_branches(context, &[x], name);
    for (index, number) in numbers.iter().enumerate().skip(1) {
        if context.math.compare(&number.value, &numbers[best].value)? == wanted {
            best = index;
        }
    }
    Ok(Quantity::bare(Real::from(best as i64)))
}

pub fn argmin(context: &Context, x: &Operand) -> Result<Quantity> {
    index_of_extreme(context, x, Ordering::Less, "`argmin`")
}

pub fn argmax(context: &Context, x: &Operand) -> Result<Quantity> {
    index_of_extreme(context, x, Ordering::Greater, "`argmax`")
}
