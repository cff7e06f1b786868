//! `t_test`: whether two means differ by more than chance would make them.
//!
//! An array stands for its mean with the standard error of that, and a single value for itself. The difference of the two
//! then has the degrees of freedom of Welch and Satterthwaite, which are n - 1 if the other side is exact.

use std::rc::Rc;

use super::{Argument, Named, gum, statistics};
use crate::error::{Error, Result};
use crate::number::{Degrees, Distribution, MathError, Number, Real, effective_degrees};
use crate::quantity::{
    Context, Numbers, Operand, Quantity, TTest, Truths, Value, common_length, difference_in_unit_of,
};

/// Returns the mean of a sample with its standard error. A single value is returned as it is.
fn estimate(context: &Context, side: &Operand) -> Result<Number> {
    let math = context.math;
    let count = match &side.numbers {
        Numbers::One(value) => return Ok(value.clone()),
        Numbers::Many(_) => side.numbers.as_slice().len(),
    };
    if count < 2 {
        let error = Error::domain("a sample needs at least two values, to show its scatter").at(side.span);
        return Err(error.with_help("to test against a single value, write it without square brackets"));
    }
    if !side.numbers.as_slice().iter().all(Number::is_certain) {
        context.note("a t-test uses the scatter of a sample, and leaves out the `±` of its values");
    }
    let values = side.holding(Quantity::bare(context.map(&side.numbers, |value| Ok(value.certain()))?));
    let mean = statistics::mean(context, &values)?.numbers.at(0).value.clone();
    let error = statistics::sem(context, &values)?.numbers.at(0).value.clone();
    let degrees = Degrees::new(Real::from(count as i64 - 1), math);
    Ok(Number::distributed(mean, error, Distribution::estimated(&degrees), math))
}

fn is_paired(named: &[Named<Argument>]) -> Result<bool> {
    let Some(paired) = named.first().map(|named| &named.value) else { return Ok(false) };
    match paired.value {
        Value::Truths(Truths::One(is_paired)) => Ok(is_paired),
        _ => Err(Error::domain("`paired` is `true` or `false`").at(paired.span)),
    }
}

fn mean_difference_of_pairs(context: &Context, first: &Operand, second: &Operand) -> Result<Number> {
    if common_length(first, second)?.is_none() || first.numbers.length() != second.numbers.length() {
        return Err(Error::domain("a paired test needs two arrays").at(first.span.to(second.span)));
    }
    let differences = context.zip(first, second, |a, b| Ok(a.sub(b, context.math)?))?;
    estimate(context, &first.holding(Quantity::bare(differences)))
}

/// Returns the p-value of `t`, allowing for a value that is too small to represent.
fn p_value(context: &Context, t: &Real, degrees: Option<&Real>) -> Result<Real> {
    match context.math.two_tails(t, degrees) {
        Err(MathError::OutOfRange) => {
            context.note("p is too small to be written, and is given as 0");
            Ok(Real::ZERO)
        }
        p => Ok(p?),
    }
}

/// Refuses to compare a sample of plain numbers with a value that has a dimension, since the sample could be in any unit.
fn refuse_plain_sample(sample: &Operand, other: &Operand) -> Result<()> {
    let is_plain_sample = sample.is_bare() && sample.numbers.length().is_some();
    if !is_plain_sample || other.dimension().is_none() {
        return Ok(());
    }
    let error = Error::dimension(format!("this sample has no unit, but the other side is in `{}`", other.unit));
    Err(error.at(sample.span).with_help("give the sample its unit"))
}

pub fn t_test(context: &Context, arguments: &[Argument], named: &[Named<Argument>]) -> Result<Value> {
    let math = context.math;
    let sides = [&arguments[0].operand()?, &arguments[1].operand()?];
    refuse_plain_sample(sides[0], sides[1])?;
    refuse_plain_sample(sides[1], sides[0])?;
    let (first, second) =
        statistics::in_one_unit(context, sides, |a, b| format!("a t-test cannot compare {a} and {b}"))?;
    let coverage = gum::probability(context, arguments.get(2).map(Argument::operand).transpose()?.as_ref())?;
    let difference = match is_paired(named)? {
        true => mean_difference_of_pairs(context, &first, &second)?,
        false => estimate(context, &first)?.sub(&estimate(context, &second)?, math)?,
    };
    if difference.is_certain() {
        let error = Error::domain("the values have no scatter, so there is nothing to test their difference against");
        return Err(error
            .at(first.span.to(second.span))
            .with_help("a sample is an array, as in `t_test([9.9, 10.2, 10.1], 10)`"));
    }
    let degrees = effective_degrees(&gum::sources_of(context, &difference, "a t-test")?, math)?;
    let standard_error = math.without_trials(|| difference.deviation(math))?;
    let t = math.div(&difference.value, &standard_error)?;
    let factor = match &degrees {
        Some(degrees) => math.t_quantile(&math.div(&math.add(&coverage, &Real::ONE)?, &Real::from(2))?, degrees)?,
        None => math.coverage_factor(&coverage, None)?,
    };
    let reach = math.mul(&factor, &standard_error)?;
    let ends = [math.sub(&difference.value, &reach)?, math.add(&difference.value, &reach)?];
    Ok(Value::TTest(Rc::new(TTest {
        interval: difference_in_unit_of(context, &first, context.array(2, |end| Ok(ends[end].clone().into()))?)?,
        difference: difference_in_unit_of(context, &first, difference.into())?,
        p: p_value(context, &t, degrees.as_ref())?,
        coverage,
        t,
        degrees,
    })))
}
