//! The functions that make or rearrange arrays, such as `linspace`, `cumsum`, `diff` and `sort`. Each takes evaluated
//! operands and returns a quantity.

use crate::error::{Error, Result};
use crate::limits;
use crate::number::{Math, MathResult, Number, Real};
use crate::quantity::{
    Context, Operand, Quantity, difference_in_unit_of, in_unit_of, linear, plain, power_sum, raised, whole_number,
    with_units,
};

/// Refuses to sum readings on a scale with an offset, such as `20 degC`, since the sum would depend on the scale's
/// zero.
pub fn check_summable(context: &Context, x: &Operand) -> Result<()> {
    if x.unit.is_reading() {
        let delta = x.unit.as_difference(context.math)?;
        let help = format!(
            "use `mean` for their average, write `{delta}` if they are \
             differences, or convert them to an absolute unit first"
        );
        let message = format!("cannot add values on a scale such as `{}`, which has no true zero", x.unit);
        return Err(Error::ambiguous(message).at(x.span).with_help(help));
    }
    Ok(())
}

pub fn len(_: &Context, x: &Operand) -> Result<Quantity> {
    Ok(Quantity::bare(Real::from(x.numbers.as_slice().len() as i64)))
}

pub fn cumsum(context: &Context, x: &Operand) -> Result<Quantity> {
    check_summable(context, x)?;
    let level = x.unit.level();
    let x = if level.is_some() { x.quantity.clone() } else { linear(context, x)? };
    let mut total: Option<Number> = None;
    if x.numbers.length().is_none() {
        return Ok(x.with(x.numbers.clone()));
    }
    Ok(x.with(context.array(x.numbers.as_slice().len(), |index| {
        let number = x.numbers.at(index);
        let sum = match (total.take(), level) {
            (None, _) => number.clone(),
            (Some(total), Some(level)) => power_sum(context, &[total, number.clone()], level)?,
            (Some(total), None) => total.add(number, context.math)?,
        };
        Ok(total.insert(sum).clone())
    })?))
}

pub fn diff(context: &Context, x: &Operand) -> Result<Quantity> {
    let numbers = x.numbers.as_slice();
    let differences = context
        .array(numbers.len().saturating_sub(1), |index| Ok(numbers[index + 1].sub(&numbers[index], context.math)?))?;
    difference_in_unit_of(context, x, differences)
}

/// Sorts `numbers` in rising order. The standard sort does not serve, since a comparison can fail, and equality to the
/// working precision is not quite transitive.
fn merge_sort<'a>(numbers: &'a [Number], math: &Math) -> MathResult<Vec<&'a Number>> {
    if numbers.len() < 2 {
        return Ok(numbers.iter().collect());
    }
    let (low, high) = numbers.split_at(numbers.len() / 2);
    let (low, high) = (merge_sort(low, math)?, merge_sort(high, math)?);
    let (mut low, mut high) = (low.into_iter().peekable(), high.into_iter().peekable());
    let mut merged = Vec::with_capacity(numbers.len());
    while let (Some(a), Some(b)) = (low.peek(), high.peek()) {
        merged.extend(if math.compare(&a.value, &b.value)?.is_gt() { high.next() } else { low.next() });
    }
    merged.extend(low.chain(high));
    Ok(merged)
}

/// Returns `numbers` in rising order. In a Monte Carlo run, each trial is sorted separately.
pub fn sorted(context: &Context, numbers: &[Number]) -> Result<Vec<Number>> {
    let sorted = merge_sort(numbers, context.math)?;
    match context.math.trials().filter(|_| !numbers.iter().all(Number::is_certain)) {
        Some(trials) => Ok(Number::sorted_by_trial(&sorted, trials, context.math)?),
        None => Ok(sorted.into_iter().cloned().collect()),
    }
}

pub fn sort(context: &Context, x: &Operand) -> Result<Quantity> {
    let sorted = sorted(context, x.numbers.as_slice())?;
    Ok(x.with(context.array(sorted.len(), |index| Ok(sorted[index].clone()))?))
}

pub fn linspace(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let math = context.math;
    if let Some(array) = arguments.iter().find(|argument| argument.numbers.length().is_some()) {
        return Err(Error::dimension("`linspace` takes single values, not arrays").at(array.span));
    }
    let (first, last) = with_units(context, &arguments[0], &arguments[1])?;
    let last = in_unit_of(context, &first, &last, |a, b| format!("a range cannot go from {a} to {b}"))?;
    let count = &arguments[2];
    let length = whole_number(context, plain(context, count, "the count")?.at(0), "the count")
        .map_err(|error| error.at(count.span))?;
    if length < 1.into() {
        return Err(Error::domain("the count must be at least 1").at(count.span));
    }
    let length = usize::try_from(&length).ok().filter(|length| *length <= limits::ARRAY_LENGTH);
    let length = length.ok_or_else(|| Error::array_too_long().at(count.span))?;
    let start = first.numbers.at(0);
    let step = last.numbers.at(0).sub(start, math)?.scaled(&Real::ratio(1, length.max(2) as u64 - 1), math)?;
    Ok(first.with(context.array(length, |index| Ok(start.add(&step.scaled(&Real::from(index as i64), math)?, math)?))?))
}

pub fn logspace(context: &Context, arguments: &[Operand]) -> Result<Quantity> {
    let exponents = arguments[0].holding(linspace(context, arguments)?);
    if !exponents.dimension().is_none() {
        let unit = &exponents.unit;
        return Err(Error::dimension("`logspace` takes the exponents of ten, which have no unit")
            .with_help(format!("`logspace(1, 3, 3) * 1 {unit}` goes from 10 {unit} to 1000 {unit}")));
    }
    raised(context, &exponents.holding(Quantity::bare(Real::from(10))), &exponents)
}
