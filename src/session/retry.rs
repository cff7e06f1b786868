//! Runs a calculation again with more precision, for as long as its result is in doubt.
//!
//! An approximate number carries a bound on its error. If that bound leaves a printed digit or a comparison undecided, the
//! calculation is repeated at the next precision of a fixed ladder. A position on that ladder is called a rung. Doubt
//! that is left at the top, or when a retry would take too long, gets a note.

use std::cell::Cell;

use super::Evaluator;
use crate::ErrorKind;
use crate::catalog::readings::Symbols;
use crate::error::{Note, Result};
use crate::eval::Attempt;
use crate::number::{CloseCalls, Doubt, Judged};
use crate::quantity::Value;

/// One retry may take this many steps, which is some seconds.
pub(super) const RETRY_STEPS: u64 = 40_000_000;
/// A session spends up to this many steps on storing approximate values at the highest precision. A later subtraction of
/// nearly equal values then still has digits left.
const REFINEMENT_STEPS: u64 = 3_000_000;

/// The outcome of the last attempt at a calculation.
pub(super) struct LastAttempt<T> {
    pub judged: Judged<Result<T>>,
    pub attempt: Attempt,
    /// The attempt had the precision at this index of the ladder.
    pub rung: usize,
}

impl<T> LastAttempt<T> {
    fn ran_out_of_steps(&self) -> bool {
        let has_limit_error = self.judged.result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit);
        self.judged.is_cut_short && has_limit_error
    }
}

/// Returns the note for a calculation that took a tiny difference as zero, unless that cannot have mattered.
/// `close_calls` describes the difference, and `value` is the result if there is one.
pub(super) fn note_on_lost_difference(close_calls: CloseCalls, value: Option<&Value>) -> Option<Note> {
    // The cast rounds towards zero, so a positive power needs one more to stay an upper bound.
    let power_of_ten =
        (close_calls.log_bound * std::f64::consts::LOG10_2) as i64 + i64::from(close_calls.log_bound > 0.0);
    let bound = format!("1e{power_of_ten}");
    let text = if !close_calls.is_believable() {
        format!("a difference below {bound} is too small to see and is taken as 0, so the result may be wrong")
    } else if close_calls.made_zero && value.is_none_or(has_zero) {
        format!("a difference below {bound} is taken as 0")
    } else {
        return None;
    };
    Some(Note { topic: format!("blur {}", close_calls.is_believable()), text })
}

fn has_zero(value: &Value) -> bool {
    match value {
        Value::Quantity(quantity) => quantity.has_zero(),
        Value::Complex(complex) => complex.has_zero(),
        _ => false,
    }
}

/// Holds what a session must remember from one retry to the next.
#[derive(Default)]
pub(super) struct Retries {
    /// This counts the steps that have been spent of [`REFINEMENT_STEPS`].
    refinement_spent: Cell<u64>,
    /// This is set when a calculation ends while still in doubt. The caller clears it.
    pub is_left_in_doubt: Cell<bool>,
}

impl Retries {
    /// Restores the full budget for storing values at the highest precision.
    pub fn renew(&self) {
        self.refinement_spent.set(0);
    }

    /// Runs `work` at rising precisions, until its result is sure or more precision would cost too much.
    /// If the result `is_kept` for later statements, it gets the highest precision whenever that is cheap.
    pub fn until_sure<T>(
        &self,
        evaluator: Evaluator,
        second_readings: Symbols,
        is_kept: bool,
        work: impl Fn(&Attempt) -> Result<T>,
    ) -> LastAttempt<T> {
        let ladder = evaluator.settings.precision.ladder();
        let run = |rung: usize, steps: u64| {
            let attempt = Attempt { second_readings, ..evaluator.engine.attempt() };
            let judged = evaluator.engine.math.calculate(ladder[rung], steps, || work(&attempt));
            LastAttempt { judged, attempt, rung }
        };
        let mut last = run(0, evaluator.budget());
        while let Some(rung) = self.next_rung(evaluator, &last, is_kept) {
            let retry = run(rung, evaluator.budget().min(RETRY_STEPS));
            // A result with some doubt is better than none.
            if retry.ran_out_of_steps() {
                break;
            }
            last = retry;
        }
        if last.judged.doubt == Doubt::TooClose {
            self.is_left_in_doubt.set(true);
        }
        last
    }

    /// Returns the rung at which to try again after `last`, or `None` if `last` is to stand.
    fn next_rung<T>(&self, evaluator: Evaluator, last: &LastAttempt<T>, is_kept: bool) -> Option<usize> {
        if last.judged.doubt == Doubt::Exact {
            return None;
        }
        let ladder = evaluator.settings.precision.ladder();
        let top = ladder.len() - 1;
        if last.rung == top {
            return None;
        }
        let steps_at = |rung: usize| last.judged.steps.saturating_mul(ladder[rung].cost_relative_to(ladder[last.rung]));
        let will_be_stored = is_kept && last.judged.result.is_ok() && !evaluator.is_previewing();
        if will_be_stored && self.spend_on_refinement(steps_at(top)) {
            return Some(top);
        }
        let next = last.rung + 1;
        (last.judged.doubt == Doubt::TooClose && steps_at(next) <= RETRY_STEPS).then_some(next)
    }

    /// Takes `steps` from the budget for storing values precisely. Returns false, and takes none, if too few are left.
    fn spend_on_refinement(&self, steps: u64) -> bool {
        let spent = self.refinement_spent.get().saturating_add(steps);
        if spent > REFINEMENT_STEPS {
            return false;
        }
        self.refinement_spent.set(spent);
        true
    }
}
