//! Runs a calculation again: with more precision while its result is in doubt, and with second readings if its
//! dimensions do not fit.

use super::conversion::whole_span;
use super::{Conversion, Session};
use crate::ErrorKind;
use crate::catalog::readings::SECOND_READINGS;
use crate::error::Result;
use crate::eval::{Attempt, E_AS_CHARGE, Walker};
use crate::number::{Doubt, Judged};
use crate::syntax::{Expr, Kind};

/// The most steps that a retry may be expected to take, a second or two.
const RETRY_STEPS: u64 = 20_000_000;
/// Steps spent on storing approximate values at the highest precision, so that later cancellation finds digits.
const REFINEMENT_STEPS: u64 = 3_000_000;

impl Session {
    /// Runs `work`, which evaluates `expr`. A result that `is_kept` gets the highest precision, if that is cheap.
    pub(super) fn calculate<T>(
        &self,
        text: &str,
        expr: &Expr,
        conversion: Option<&Conversion>,
        is_kept: bool,
        work: impl Fn(&Walker) -> Result<T>,
    ) -> Result<(T, Attempt)> {
        let (error, mut met) = match self.until_sure(text, 0, is_kept, &work) {
            (Judged { result: Ok(result), .. }, attempt) => return Ok((result, attempt)),
            (Judged { result: Err(error), .. }, attempt) => (error, attempt.met_readings.get()),
        };
        if error.kind() != ErrorKind::Dimension || self.engine.math.steps() > RETRY_STEPS / 4 {
            return Err(error);
        }
        let mut converts = conversion.is_some();
        expr.walk(&mut |inner| converts |= matches!(inner.kind, Kind::Target(_) | Kind::Call { .. }));
        if !converts {
            met &= E_AS_CHARGE;
        }
        let mut choices: Vec<u16> = (1..=met).filter(|choice| choice & !met == 0).collect();
        choices.sort_by_key(|choice| choice.count_ones());
        let mut refusal = None;
        for choice in choices {
            match self.until_sure(text, choice, is_kept, &work) {
                (Judged { result: Ok(result), .. }, attempt) => {
                    let walker = self.walker(&attempt, text);
                    for (_, reading) in SECOND_READINGS.iter().enumerate().filter(|(bit, _)| choice & (1 << bit) != 0) {
                        let (symbol, name, (second, first)) = (reading.symbol, reading.name, reading.meanings);
                        walker.context().pick(
                            format!("`{symbol}` is read as {second} (`{name}`), not {first}"),
                            whole_span(expr, conversion),
                        )?;
                    }
                    return Ok((result, attempt));
                }
                // `5 C + 3 C -> F` fails for the better reason as a temperature.
                (Judged { result: Err(other), .. }, _) if other.kind() == ErrorKind::Ambiguous && choice == met => {
                    refusal = Some(other)
                }
                _ => {}
            }
        }
        Err(refusal.unwrap_or(error))
    }

    /// The result comes with the doubt that is left when more precision is not to be had.
    fn until_sure<T>(
        &self,
        text: &str,
        second_readings: u16,
        is_kept: bool,
        work: impl Fn(&Walker) -> Result<T>,
    ) -> (Judged<Result<T>>, Attempt) {
        let ladder = self.precision().ladder();
        let (top, mut rung) = (ladder.len() - 1, 0);
        loop {
            let attempt = Attempt { second_readings, ..self.engine.attempt() };
            let judged = self.engine.math.calculate(ladder[rung], self.budget(), || work(&self.walker(&attempt, text)));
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
