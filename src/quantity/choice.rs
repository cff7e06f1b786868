//! The rules for `if`, which chooses between two values. The choice is made for each element of an array and, in a
//! Monte Carlo run, for each trial, since an uncertain condition can hold in some trials and not in others.

use std::cmp::Ordering;

use super::{Context, Operand, Quantity, Truths, common_length, comparable, in_unit_of, with_units};
use crate::error::{Error, Result};
use crate::limits;
use crate::number::{Comparison, Math, Number};

pub struct Condition {
    /// These are the outcomes for the values themselves, without their uncertainties.
    truths: Truths,
    /// For each element, these are the outcomes in each trial. The list is empty if the condition does not depend on
    /// the trials.
    trials: Vec<Vec<bool>>,
}

impl From<Truths> for Condition {
    fn from(truths: Truths) -> Self {
        Self { truths, trials: Vec::new() }
    }
}

impl Condition {
    fn holds(&self, element: usize, trial: Option<usize>) -> bool {
        let element = if matches!(self.truths, Truths::One(_)) { 0 } else { element };
        self.trials.get(element).zip(trial).map_or(self.truths.as_slice()[element], |(outcomes, trial)| outcomes[trial])
    }

    /// Repeats the `comparison` of `left` and `right` for each Monte Carlo trial, and stores the outcomes.
    pub fn compare_trials(
        &mut self,
        context: &Context,
        left: &Operand,
        right: &Operand,
        comparison: Comparison,
    ) -> Result<()> {
        let (math, length) = (context.math, self.truths.as_slice().len());
        let is_uncertain = [left, right].iter().any(|side| !side.numbers.as_slice().iter().all(Number::is_certain));
        let Some(trials) = math.trials().filter(|_| is_uncertain) else { return Ok(()) };
        if length * trials.count > limits::ARRAY_BYTES / 4 {
            return Err(Error::arrays_too_large());
        }
        let [left, right] = comparable(context, left, right)?;
        for index in 0..length {
            let origin = &right.numbers.at(index).value;
            let [first, second] = [&left, &right].map(|side| side.numbers.at(index).trials_from(origin, trials, math));
            let holds = |(a, b): (f64, f64)| comparison.holds_for(a.partial_cmp(&b).unwrap_or(Ordering::Equal));
            self.trials.push(first?.into_iter().zip(second?).map(holds).collect());
        }
        Ok(())
    }

    pub fn with(&self, other: &Self, join: impl Fn(bool, bool) -> bool) -> Result<Self> {
        let truths = self.truths.with(&other.truths, &join)?;
        let count = self.trials.first().or(other.trials.first()).map(Vec::len);
        let of_element = |element: usize| {
            let joined = |trial| join(self.holds(element, Some(trial)), other.holds(element, Some(trial)));
            count.map(|count| (0..count).map(joined).collect())
        };
        Ok(Self { trials: (0..truths.as_slice().len()).map_while(of_element).collect(), truths })
    }

    /// Runs `work` for the trials in which the condition is `truth`. Returns `None` if the condition never has that
    /// outcome.
    pub fn where_it_is<T>(&self, truth: bool, math: &Math, work: impl FnOnce() -> T) -> Option<T> {
        match (&self.truths, self.trials.first()) {
            (Truths::Many(_), _) => Some(work()),
            (Truths::One(outcome), None) => (*outcome == truth).then(work),
            (Truths::One(outcome), Some(trials)) => (*outcome == truth || math.has_trial_with(trials, truth))
                .then(|| math.in_trials_with(trials, truth, work)),
        }
    }
}

/// Takes each element and each trial from `then` where `condition` holds, and from `otherwise` where it does not.
pub fn chosen(context: &Context, condition: &Condition, then: &Operand, otherwise: &Operand) -> Result<Quantity> {
    let ((then, otherwise), math) = (with_units(context, then, otherwise)?, context.math);
    let otherwise = in_unit_of(context, &then, &otherwise, |a, b| format!("an array cannot hold both {a} and {b}"))?;
    let element = |index: usize| {
        let taken = if condition.holds(index, None) { &then } else { &otherwise }.numbers.at(index);
        let Some(trials) = math.trials().filter(|_| !condition.trials.is_empty()) else { return Ok(taken.clone()) };
        let [first, second] =
            [&then, &otherwise].map(|side| side.numbers.at(index).trials_from(&taken.value, trials, math));
        let pick = |(trial, (first, second))| if condition.holds(index, Some(trial)) { first } else { second };
        Ok(Number::of_trials(
            taken.value.clone(),
            first?.into_iter().zip(second?).enumerate().map(pick).collect(),
            math,
        ))
    };
    Ok(then.with(match (&condition.truths, common_length(&then, &otherwise)?) {
        (Truths::One(_), None) => element(0)?.into(),
        (Truths::One(_), Some(length)) => context.array(length, element)?,
        (Truths::Many(truths), Some(length)) if length != truths.len() => {
            return Err(Error::different_lengths(truths.len(), length));
        }
        (Truths::Many(truths), _) => context.array(truths.len(), element)?,
    }))
}
