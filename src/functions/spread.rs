//! Functions on where uncertainty comes from.

use std::cmp::Ordering;
use std::ops::Range;
use std::rc::Rc;

use crate::error::{Error, Result};
use crate::number::{Number, Real};
use crate::quantity::{
    Budget, Context, Operand, Quantity, Share, Value, difference_in_unit_of, in_unit_of, with_units,
};

/// A value that is as likely anywhere between two others.
pub fn uniform(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let ((low, high), math) = (with_units(context, &arguments[0], &arguments[1])?, context.math);
    let high = in_unit_of(context, &low, &high, |a, b| format!("cannot go from {a} to {b}"))?;
    let numbers = context.zip(&low, &high, |low, high| {
        let width = math.sub(&high.value, &low.value)?;
        if width.is_negative() || !low.is_certain() || !high.is_certain() {
            return Err(Error::domain("`uniform` takes the lower end first, and neither with an uncertainty"));
        }
        let middle = math.div(&math.add(&low.value, &high.value)?, &Real::from(2))?;
        Ok(Number::uniform(middle, math.div(&width, &math.sqrt(&Real::from(12))?)?, math))
    })?;
    Ok(low.with(numbers))
}

/// Each source's share of the variance of `result`. A source has the first of `names` whose range it is in.
pub fn budget(context: &Context, result: &Operand, names: &[(Range<u64>, Rc<str>)]) -> Result<Value> {
    let (math, number) =
        (context.math, result.numbers.as_slice().first().filter(|_| result.numbers.length().is_none()));
    let number = number.ok_or_else(|| Error::domain("a budget is of one value, not of an array").at(result.span))?;
    let Some(sources) = number.sources(math)? else {
        return Err(
            Error::domain("a budget is to first order, so it does not go with `--monte-carlo` here").at(result.span)
        );
    };
    if sources.is_empty() {
        return Err(Error::domain("this has no uncertainty to share out").at(result.span));
    }
    let (mut is_named, mut variances) = (vec![false; sources.len()], Vec::<(Rc<str>, Real)>::new());
    for (ids, name) in names.iter().chain([&(0..u64::MAX, "other".into())]) {
        let [start, end] = [ids.start, ids.end].map(|bound| sources.partition_point(|(id, _)| *id < bound));
        for index in (start..end).filter(|index| !std::mem::replace(&mut is_named[*index], true)) {
            let variance = math.square(&sources[index].1)?;
            match variances.last_mut().filter(|(last, _)| Rc::ptr_eq(last, name)) {
                Some((_, total)) => *total = math.add(total, &variance)?,
                None => variances.push((name.clone(), variance)),
            }
        }
    }
    variances.sort_by(|a, b| b.1.log2_estimate().partial_cmp(&a.1.log2_estimate()).unwrap_or(Ordering::Equal));
    let total = number.variance(math)?;
    let share = |(source, variance): (Rc<str>, Real)| {
        let deviation = difference_in_unit_of(context, result, math.sqrt(&variance)?.into())?;
        Ok(Share { source, fraction: math.div(&variance, &total)?, deviation })
    };
    let shares = variances.into_iter().map(share).collect::<Result<_>>()?;
    Ok(Value::Budget(Rc::new(Budget { result: result.quantity.clone(), shares })))
}
