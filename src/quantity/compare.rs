//! Comparisons.

use super::{Operand, Truths};
use crate::error::Result;
use crate::eval::{Evaluator, common_length};
use crate::syntax::Comparison;
use crate::unit::Scale;

impl Evaluator<'_> {
    /// Compares values; uncertainties play no part.
    pub fn compare(&self, left: &Operand, right: &Operand, comparison: Comparison) -> Result<Truths> {
        let (mut left, mut right) = self.with_units(left, right)?;
        let length = common_length(&left, &right)?;
        let truths = |truth: &dyn Fn(usize) -> Result<bool>| match length {
            None => truth(0).map(Truths::One),
            Some(length) => (0..length).map(truth).collect::<Result<_>>().map(Truths::Many),
        };
        if matches!(comparison, Comparison::Equal | Comparison::NotEqual)
            && !left.dimension().matches(right.dimension())
        {
            return truths(&|_| Ok(comparison == Comparison::NotEqual));
        }
        // Two levels compare as their numbers do, so pH 7 is below pH 8. Anything else compares by amount.
        if left.unit.level().is_none() || right.unit.level().is_none() {
            for operand in [&mut left, &mut right] {
                if matches!(operand.unit.scale(), Scale::Level(_) | Scale::Function(_)) {
                    operand.quantity = self.linear(operand)?;
                }
            }
        }
        let right = self.in_unit_of(&left, &right, |a, b| format!("cannot compare {a} and {b}"))?;
        truths(&|index| {
            let order = self.math.compare(&left.numbers.at(index).value, &right.numbers.at(index).value)?;
            Ok(match comparison {
                Comparison::Equal => order.is_eq(),
                Comparison::NotEqual => order.is_ne(),
                Comparison::Less => order.is_lt(),
                Comparison::AtMost => order.is_le(),
                Comparison::Greater => order.is_gt(),
                Comparison::AtLeast => order.is_ge(),
            })
        })
    }
}
