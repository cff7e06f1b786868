//! The comparisons, such as `<`, `==` and `≈`. Two operands come in and are brought to one scale. One truth goes out,
//! or one for each element of an array.

use std::cmp::Ordering;

use super::convert::{in_unit_of, linear};
use super::sum::with_units;
use super::uncertainty::warn_of_branches;
use super::{Context, Operand, Truths, Value, by_calendar, common_length};
use crate::error::{Error, Result};
use crate::number::{Comparison, Real};
use crate::unit::Scale;

/// Returns both operands on one scale. Two levels compare as their numbers do, so pH 7 is below pH 8. Anything else
/// compares by amount.
pub fn comparable(context: &Context, left: &Operand, right: &Operand) -> Result<[Operand; 2]> {
    let (mut left, mut right) = with_units(context, left, right)?;
    if left.unit.level().is_none() || right.unit.level().is_none() {
        for operand in [&mut left, &mut right] {
            if matches!(operand.unit.scale(), Scale::Level(_) | Scale::Function(_)) {
                operand.quantity = linear(context, operand)?;
            }
        }
    }
    let right = in_unit_of(context, &left, &right, |a, b| format!("cannot compare {a} and {b}"))?;
    Ok([left, right])
}

/// Compares the values of two operands. Their uncertainties play no part.
pub fn compare(context: &Context, left: &Operand, right: &Operand, comparison: Comparison) -> Result<Truths> {
    // A difference of dates is compared with years by the calendar, just as it is converted to them.
    let counted = |value: &Operand, other: &Operand| {
        Ok::<_, Error>(by_calendar(context, value, std::slice::from_ref(other))?.map(|count| value.holding(count)))
    };
    let (counted_left, counted_right) = (counted(left, right)?, counted(right, left)?);
    let (left, right) =
        with_units(context, counted_left.as_ref().unwrap_or(left), counted_right.as_ref().unwrap_or(right))?;
    let length = common_length(&left, &right)?;
    warn_of_branches(context, &[&left, &right], "a comparison");
    let truths = |truth: &dyn Fn(usize) -> Result<bool>| match length {
        None => truth(0).map(Truths::One),
        Some(length) => (0..length).map(truth).collect::<Result<_>>().map(Truths::Many),
    };
    if matches!(comparison, Comparison::Equal | Comparison::NotEqual) && !left.dimension().matches(right.dimension()) {
        return truths(&|_| Ok(comparison == Comparison::NotEqual));
    }
    let [left, right] = comparable(context, &left, &right)?;
    truths(&|index| {
        let order = context.math.compare(&left.numbers.at(index).value, &right.numbers.at(index).value)?;
        Ok(comparison.holds_for(order))
    })
}

/// Compares texts with texts, or dates with dates, element by element. Returns `None` for any other pair.
pub fn compare_labels(
    context: &Context,
    left: &Value,
    right: &Value,
    comparison: Comparison,
) -> Result<Option<Truths>> {
    let pairwise = |order: &dyn Fn(usize, usize) -> Result<Ordering>| {
        let at = |value: &Value, index| if value.length().is_some() { index } else { 0 };
        let truth = |index| order(at(left, index), at(right, index)).map(|order| comparison.holds_for(order));
        match (left.length(), right.length()) {
            (Some(a), Some(b)) if a != b => Err(Error::different_lengths(a, b)),
            (Some(length), _) | (_, Some(length)) => {
                context.math.charge(length as u64)?;
                (0..length).map(truth).collect::<Result<_>>().map(Truths::Many)
            }
            (None, None) => truth(0).map(Truths::One),
        }
    };
    if let Some((a, b)) = left.texts().zip(right.texts()) {
        if !matches!(comparison, Comparison::Equal | Comparison::NotEqual) {
            return Err(Error::dimension("texts have no order, and compare only by `==` and `!=`"));
        }
        return pairwise(&|i, j| Ok(a[i].cmp(&b[j]))).map(Some);
    }
    left.dates().zip(right.dates()).map(|(a, b)| pairwise(&|i, j| a[i].order(&b[j]))).transpose()
}

/// Tells whether the difference of two operands is within two of its standard uncertainties. This is the operator `≈`.
pub fn is_near(context: &Context, left: &Operand, right: &Operand) -> Result<Truths> {
    let ((left, right), math) = (with_units(context, left, right)?, context.math);
    let right = in_unit_of(context, &left, &right, |a, b| format!("cannot compare {a} and {b}"))?;
    let truth = |index| {
        let difference = left.numbers.at(index).sub(right.numbers.at(index), math)?;
        if difference.is_certain() && !difference.value.is_zero() {
            context.note(
                "the difference has no uncertainty, so `≈` is as strict as `==`; to \
                 allow a difference, put a `±` on one side",
            );
        }
        Ok(math
            .compare(&math.square(&difference.value)?, &math.mul(&difference.variance(math)?, &Real::from(4))?)?
            .is_le())
    };
    match common_length(&left, &right)? {
        None => truth(0).map(Truths::One),
        Some(length) => (0..length).map(truth).collect::<Result<_>>().map(Truths::Many),
    }
}
