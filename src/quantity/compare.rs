//! Comparisons.

use super::convert::{in_unit_of, linear};
use super::sum::with_units;
use super::{Context, Operand, Truths, common_length};
use crate::error::Result;
use crate::number::Comparison;
use crate::unit::Scale;

/// Compares values; uncertainties play no part.
pub fn compare(context: &Context, left: &Operand, right: &Operand, comparison: Comparison) -> Result<Truths> {
    let (mut left, mut right) = with_units(context, left, right)?;
    let length = common_length(&left, &right)?;
    let truths = |truth: &dyn Fn(usize) -> Result<bool>| match length {
        None => truth(0).map(Truths::One),
        Some(length) => (0..length).map(truth).collect::<Result<_>>().map(Truths::Many),
    };
    if matches!(comparison, Comparison::Equal | Comparison::NotEqual) && !left.dimension().matches(right.dimension()) {
        return truths(&|_| Ok(comparison == Comparison::NotEqual));
    }
    // Two levels compare as their numbers do, so pH 7 is below pH 8. Anything else compares by amount.
    if left.unit.level().is_none() || right.unit.level().is_none() {
        for operand in [&mut left, &mut right] {
            if matches!(operand.unit.scale(), Scale::Level(_) | Scale::Function(_)) {
                operand.quantity = linear(context, operand)?;
            }
        }
    }
    let right = in_unit_of(context, &left, &right, |a, b| format!("cannot compare {a} and {b}"))?;
    truths(&|index| {
        let order = context.math.compare(&left.numbers.at(index).value, &right.numbers.at(index).value)?;
        Ok(comparison.holds_for(order))
    })
}
