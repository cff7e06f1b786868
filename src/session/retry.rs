//! Runs a calculation again, with more precision, while its result is in doubt.

use super::Session;
use crate::catalog::readings::Symbols;
use crate::error::Result;
use crate::eval::Attempt;
use crate::number::{Doubt, Judged};

/// The most steps that a retry may be expected to take, a second or two.
const RETRY_STEPS: u64 = 20_000_000;
/// Steps spent on storing approximate values at the highest precision, so that later cancellation finds digits.
const REFINEMENT_STEPS: u64 = 3_000_000;

impl Session {
    /// A result that `is_kept` gets the highest precision, if that is cheap.
    /// The result comes with the doubt that is left when more precision is not to be had.
    pub(super) fn until_sure<T>(
        &self,
        second_readings: Symbols,
        is_kept: bool,
        work: impl Fn(&Attempt) -> Result<T>,
    ) -> (Judged<Result<T>>, Attempt) {
        let ladder = self.precision().ladder();
        let (top, mut rung) = (ladder.len() - 1, 0);
        loop {
            let attempt = Attempt { second_readings, ..self.engine.attempt() };
            let judged = self.engine.math.calculate(ladder[rung], self.budget(), || work(&attempt));
            let cost = |next: usize| judged.steps.saturating_mul(ladder[next].cost_relative_to(ladder[rung]));
            rung = match judged.doubt {
                Doubt::Exact => return (judged, attempt),
                _ if rung == top => return (judged, attempt),
                _ if is_kept && judged.result.is_ok() && self.may_refine(cost(top)) => top,
                Doubt::TooClose if cost(rung + 1) <= RETRY_STEPS => rung + 1,
                _ => return (judged, attempt),
            };
        }
    }

    /// Whether `steps` more may go into refining a stored value. If so, they count as spent.
    fn may_refine(&self, steps: u64) -> bool {
        let spent = self.refinement_spent.get().saturating_add(steps);
        let may = spent <= REFINEMENT_STEPS && !self.is_previewing();
        if may {
            self.refinement_spent.set(spent);
        }
        may
    }
}
