//! Runs a calculation again, with more precision, while its result is in doubt. What doubt is left gets a note.

use std::cell::Cell;

use super::Evaluator;
use crate::ErrorKind;
use crate::catalog::readings::Symbols;
use crate::error::{Note, Result};
use crate::eval::Attempt;
use crate::number::{Blur, Doubt, Judged};
use crate::quantity::Value;

/// The most steps that a retry may take, some seconds.
pub(super) const RETRY_STEPS: u64 = 40_000_000;
/// Steps spent on storing approximate values at the highest precision, so that later cancellation finds digits.
const REFINEMENT_STEPS: u64 = 3_000_000;

/// The last attempt at a calculation.
pub(super) struct Settled<T> {
    pub judged: Judged<Result<T>>,
    pub attempt: Attempt,
    /// Its place on the ladder of precisions.
    pub rung: usize,
}

/// What to say of `blur`, which was left in the calculation of `value`.
pub(super) fn note_on_blur(blur: Blur, value: Option<&Value>) -> Option<Note> {
    let bound = format!("1e{}", (blur.log_bound * std::f64::consts::LOG10_2) as i64 + i64::from(blur.log_bound > 0.0));
    let has_zero = |value: &Value| match value {
        Value::Quantity(own) => own.has_zero(),
        Value::Complex(own) => own.has_zero(),
        _ => false,
    };
    let text = match blur.is_believable() {
        false => {
            format!("a difference below {bound} is too small to see and is taken as 0, so the result may be wrong")
        }
        true if blur.made_zero && value.is_none_or(has_zero) => format!("a difference below {bound} is taken as 0"),
        true => return None,
    };
    Some(Note { topic: format!("blur {}", blur.is_believable()), text })
}

/// What the retries of a session have come to.
#[derive(Default)]
pub(super) struct Retries {
    refinement_spent: Cell<u64>,
    /// Whether a calculation has ended with too few digits.
    pub is_left_in_doubt: Cell<bool>,
}

impl Retries {
    pub fn renew(&self) {
        self.refinement_spent.set(0);
    }

    /// A result that `is_kept` gets the highest precision, if that is cheap.
    /// The result comes with the doubt that is left when more precision is not to be had.
    pub fn until_sure<T>(
        &self,
        evaluator: Evaluator,
        second_readings: Symbols,
        is_kept: bool,
        work: impl Fn(&Attempt) -> Result<T>,
    ) -> Settled<T> {
        let ladder = evaluator.settings.precision.ladder();
        let top = ladder.len() - 1;
        let run = |rung: usize, steps: u64| {
            let attempt = Attempt { second_readings, ..evaluator.engine.attempt() };
            Settled { judged: evaluator.engine.math.calculate(ladder[rung], steps, || work(&attempt)), attempt, rung }
        };
        let mut last = run(0, evaluator.budget());
        loop {
            let Settled { judged, rung, .. } = &last;
            let cost = |next: usize| judged.steps.saturating_mul(ladder[next].cost_relative_to(ladder[*rung]));
            let next = match judged.doubt {
                Doubt::Exact => break,
                _ if *rung == top => break,
                _ if is_kept && judged.result.is_ok() && !evaluator.is_previewing() && self.may_refine(cost(top)) => {
                    top
                }
                Doubt::TooClose if cost(rung + 1) <= RETRY_STEPS => rung + 1,
                _ => break,
            };
            let retry = run(next, evaluator.budget().min(RETRY_STEPS));
            if retry.judged.is_cut_short
                && retry.judged.result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit)
            {
                break;
            }
            last = retry;
        }
        self.is_left_in_doubt.update(|is| is || last.judged.doubt == Doubt::TooClose);
        last
    }

    /// Whether `steps` more may go into refining a stored value. If so, they count as spent.
    fn may_refine(&self, steps: u64) -> bool {
        let spent = self.refinement_spent.get().saturating_add(steps);
        let may = spent <= REFINEMENT_STEPS;
        if may {
            self.refinement_spent.set(spent);
        }
        may
    }
}
