//! `interp`: a value between the rows of a table, on the straight line between its two neighbours.

use std::cmp::Ordering;

use super::Argument;
use super::statistics::in_one_unit;
use crate::error::{Error, Result};
use crate::number::{MathResult, Number, Real};
use crate::quantity::{Context, Operand, Value, brief_on_scale, brief_range, common_length, time_since};

/// Points whose x only rise or only fall.
struct Table<'a> {
    context: &'a Context<'a>,
    x: &'a [Number],
    y: &'a [Number],
    /// This says how each x compares with the next, which is the same for all.
    order: Ordering,
}

impl<'a> Table<'a> {
    fn new(context: &'a Context<'a>, xs: &'a Operand, ys: &'a Operand) -> Result<Self> {
        let has_two_points = common_length(xs, ys)?.is_some_and(|length| length >= 2);
        if !has_two_points || xs.numbers.length() != ys.numbers.length() {
            return Err(
                Error::domain("expected two arrays, x and then y, with two points or more").at(xs.span.to(ys.span))
            );
        }
        let x = xs.numbers.as_slice();
        let order = context.math.compare(&x[0].value, &x[1].value)?;
        for (index, pair) in x.windows(2).enumerate() {
            if order.is_eq() || context.math.compare(&pair[0].value, &pair[1].value)? != order {
                let message =
                    format!("x must only rise or only fall, but does not at point {} of {}", index + 2, x.len());
                return Err(Error::domain(message)
                    .at(xs.span)
                    .with_help("x comes first, and y second; `fit` takes points in any order"));
            }
        }
        Ok(Self { context, x, y: ys.numbers.as_slice(), order })
    }

    fn is_before(&self, a: &Real, b: &Real) -> MathResult<bool> {
        Ok(self.context.math.compare(a, b)? == self.order)
    }

    fn covers(&self, x: &Real) -> Result<bool> {
        Ok(!self.is_before(x, &self.x[0].value)? && !self.is_before(&self.x[self.x.len() - 1].value, x)?)
    }

    /// Returns the height at `x`, on the straight line between the two points beside it.
    fn height(&self, x: &Number) -> MathResult<Number> {
        let math = self.context.math;
        let mut start = 0;
        let mut end = self.x.len() - 1;
        while end - start > 1 {
            let middle = start.midpoint(end);
            if self.is_before(&x.value, &self.x[middle].value)? {
                end = middle;
            } else {
                start = middle;
            }
        }
        let share = x.sub(&self.x[start], math)?.div(&self.x[end].sub(&self.x[start], math)?, math)?;
        self.y[start].add(&self.y[end].sub(&self.y[start], math)?.mul(&share, math)?, math)
    }
}

pub fn interp(context: &Context, arguments: &[Argument]) -> Result<Value> {
    let dates = arguments[0].value.dates();
    let xs = arguments[0].axis(context)?;
    let ys = arguments[1].operand()?;
    let table = Table::new(context, &xs, &ys)?;
    let wanted = &arguments[2];
    if dates.is_some() && wanted.value.dates().is_none() {
        return Err(Error::dimension("the points are at dates, so this must be a date too").at(wanted.span));
    }
    let places = time_since(context, dates.and_then(<[_]>::first), wanted.value.clone(), wanted.span)?;
    if xs.is_bare() && !places.dimension().is_none() {
        return Err(Error::dimension("this has a unit, but the x of the points have none").at(wanted.span));
    }
    let (_, places) = in_one_unit(context, [&xs, &places], |tabulated, other| {
        format!("the x of the points is {tabulated}, but this is {other}")
    })?;
    let outside = |x: &Real| {
        let range = match dates {
            Some(dates) => {
                format!("the date lies outside the points, which go from {} to {}", dates[0], dates[dates.len() - 1])
            }
            None => {
                let ends = [table.x[0].value.clone(), table.x[table.x.len() - 1].value.clone()];
                let place = brief_on_scale(context, x, &xs)?;
                format!("{place} lies outside the points, which go from {}", brief_range(context, &ends, &xs)?)
            }
        };
        Ok::<_, Error>(
            Error::domain(range).at(wanted.span).with_help("`interp` does not extrapolate; a curve from `fit` does"),
        )
    };
    let heights = context.map(&places.numbers, |x| {
        if !table.covers(&x.value)? {
            return Err(outside(&x.value)?);
        }
        if !x.is_certain() && context.math.trials().is_some() {
            context.note(
                "`interp` uses the same two points for all Monte Carlo trials, even for trials that fall outside them",
            );
        }
        Ok(table.height(x)?)
    })?;
    Ok(ys.with(heights).into())
}
