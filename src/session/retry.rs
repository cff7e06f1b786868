//! Runs a calculation again: with more precision while its result is in doubt, and with second readings if its
//! dimensions do not fit.

use super::Session;
use crate::ErrorKind;
use crate::catalog::readings::SECOND_READINGS;
use crate::error::Result;
use crate::eval::{Attempt, E_AS_CHARGE, Evaluator};
use crate::number::Doubt;
use crate::syntax::{Expr, Kind};

/// The most steps that a retry may be expected to take, a second or two.
const RETRY_STEPS: u64 = 20_000_000;

impl Session {
    /// Runs `work`, which evaluates `expr`. A result that `is_kept` gets the highest precision, if that is cheap.
    pub fn calculate<T>(
        &self,
        text: &str,
        expr: &Expr,
        is_converted: bool,
        is_kept: bool,
        work: impl Fn(&Evaluator) -> Result<T>,
    ) -> Result<(T, Attempt)> {
        let (error, mut met) = match self.until_sure(text, 0, is_kept, &work) {
            (Ok(result), attempt) => return Ok((result, attempt)),
            (Err(error), attempt) => (error, attempt.met_readings.get()),
        };
        if error.kind() != ErrorKind::Dimension || self.math.steps() > RETRY_STEPS / 4 {
            return Err(error);
        }
        let mut converts = is_converted;
        expr.walk(&mut |inner| converts |= matches!(inner.kind, Kind::Target(_) | Kind::Call { .. }));
        if !converts {
            met &= E_AS_CHARGE;
        }
        let mut choices: Vec<u16> = (1..=met).filter(|choice| choice & !met == 0).collect();
        choices.sort_by_key(|choice| choice.count_ones());
        let mut refusal = None;
        for choice in choices {
            match self.until_sure(text, choice, is_kept, &work) {
                (Ok(result), attempt) => {
                    let evaluator = self.evaluator(&attempt, text);
                    for (_, reading) in SECOND_READINGS.iter().enumerate().filter(|(bit, _)| choice & (1 << bit) != 0) {
                        let (symbol, name, (second, first)) = (reading.symbol, reading.name, reading.meanings);
                        evaluator.pick(format!("`{symbol}` is read as {second} (`{name}`), not {first}"), expr.span)?;
                    }
                    return Ok((result, attempt));
                }
                // `5 C + 3 C -> F` fails for the better reason as a temperature.
                (Err(other), _) if other.kind() == ErrorKind::Ambiguous && choice == met => refusal = Some(other),
                _ => {}
            }
        }
        Err(refusal.unwrap_or(error))
    }

    fn until_sure<T>(
        &self,
        text: &str,
        second_readings: u16,
        is_kept: bool,
        work: impl Fn(&Evaluator) -> Result<T>,
    ) -> (Result<T>, Attempt) {
        let ladder = self.precision().ladder();
        let (top, mut rung) = (ladder.len() - 1, 0);
        loop {
            let attempt = Attempt { second_readings, ..Attempt::default() };
            self.begin(ladder[rung]);
            let result = work(&self.evaluator(&attempt, text));
            let cost = |next: usize| self.math.steps().saturating_mul(ladder[next].cost_relative_to(ladder[rung]));
            rung = match self.math.doubt() {
                Doubt::Exact => return (result, attempt),
                _ if rung == top => return (result, attempt),
                _ if is_kept && result.is_ok() && self.may_refine(cost(top)) => top,
                Doubt::TooClose if cost(rung + 1) <= RETRY_STEPS => rung + 1,
                _ => return (result, attempt),
            };
        }
    }
}
