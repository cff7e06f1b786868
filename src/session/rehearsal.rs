//! Refuses a line with long arrays or many trials at once if it would go past a limit.
//!
//! The line is rehearsed three times, on ever more of the elements or trials. A cost that grows in proportion to those is
//! carried on to the full size. Any other cost, and any error, says nothing: the line then runs, and the limits hold as it does.

use super::{Conversion, Session};
use crate::error::{Error, Result, Span};
use crate::limits;
use crate::number::{MathError, Trials};
use crate::quantity::{Quantity, Value};
use crate::render::{Printer, Style};
use crate::syntax;

/// For one statement of a rehearsal.
pub(super) const REHEARSAL_STEPS: u64 = 8_000_000;
/// A forecast is trusted only this far past a limit.
const MARGIN: f64 = 1.1;
/// Shorter arrays reach a limit seldom, and too few of their elements would take part.
const LEAST_LENGTH: usize = 50_000;
const LEAST_TRIALS: usize = 10_000;

/// What a rehearsal keeps of the work.
#[derive(Clone, Copy)]
enum Part {
    OneElementIn(usize),
    Trials(usize),
}

struct Rehearsal {
    /// The elements or trials that took part, and how many there are in truth.
    size: f64,
    full_size: f64,
    /// What was spent on each thing that has a limit: memory, output, and the steps of each statement.
    costs: Vec<f64>,
    statements: Vec<Span>,
}

impl Rehearsal {
    /// The cost at `index` for each further element or trial.
    fn slope_to(&self, next: &Self, index: usize) -> Option<f64> {
        Some((next.costs.get(index)? - self.costs.get(index)?) / (next.size - self.size))
    }

    fn limit(&self, index: usize) -> (f64, Error) {
        match index {
            0 => (limits::ARRAY_BYTES as f64, Error::arrays_too_large()),
            1 => (limits::OUTPUT_BYTES as f64, Error::output_too_long()),
            _ => (limits::STEPS as f64, Error::from(MathError::TooManySteps).at(self.statements[index - 2])),
        }
    }
}

impl Session {
    pub(super) fn foresee_limits(&mut self, text: &str, conversion: Option<&Conversion>) -> Result<()> {
        let is_long = |name: &str| {
            self.scope().variable(name).and_then(Value::length).is_some_and(|length| length >= LEAST_LENGTH)
        };
        let may_be_long =
            text.contains("space") || self.engine.memory.bytes() > LEAST_LENGTH && syntax::names_in(text).any(is_long);
        if text.len() > limits::LINE_BYTES / 20 {
            return Ok(());
        }
        if may_be_long {
            self.foresee_from([8192, 4096, 2048].map(Part::OneElementIn), LEAST_LENGTH, text, conversion)?;
        }
        if self.engine.math.trials().is_some_and(|trials| trials.count >= LEAST_TRIALS) {
            self.foresee_from([512, 1024, 2048].map(Part::Trials), LEAST_TRIALS, text, conversion)?;
        }
        Ok(())
    }

    fn foresee_from(
        &mut self,
        parts: [Part; 3],
        least: usize,
        text: &str,
        conversion: Option<&Conversion>,
    ) -> Result<()> {
        let mut rehearse = |index: usize| self.rehearse(text, conversion, parts[index]);
        let Some(first) = rehearse(0) else { return Ok(()) };
        let may_pass = |index: usize| first.costs[index] * first.full_size > first.limit(index).0 * first.size;
        if first.full_size < least as f64 || !(0..first.costs.len()).any(may_pass) {
            return Ok(());
        }
        let Some((second, third)) = rehearse(1).zip(rehearse(2)) else { return Ok(()) };
        for index in 0..first.costs.len() {
            let Some((early, late)) = first.slope_to(&second, index).zip(second.slope_to(&third, index)) else { break };
            let forecast = third.costs[index] + early.min(late) * (third.full_size - third.size);
            let (limit, refusal) = third.limit(index);
            if (late / early - 1.0).abs() < 0.2 && forecast > MARGIN * limit {
                return Err(refusal);
            }
        }
        Ok(())
    }

    fn rehearse(&mut self, text: &str, conversion: Option<&Conversion>, part: Part) -> Option<Rehearsal> {
        let (options, is_printed, memory) = (self.options.clone(), !self.is_checking, self.engine.memory.clone());
        let (was_muted, last_expression) = (self.engine.told.is_muted.replace(true), self.last_expression.clone());
        let trials = self.engine.math.trials();
        let stride = match part {
            Part::OneElementIn(stride) => stride,
            Part::Trials(count) => {
                self.engine.math.set_trials(trials.map(|trials| Trials { count, ..trials }));
                usize::MAX
            }
        };
        memory.thin(Some(stride));
        for name in syntax::names_in(text) {
            let Some(Value::Quantity(array)) =
                self.scope().variable(name).filter(|value| value.length() > Some(stride))
            else {
                continue;
            };
            if let Ok(thinned) = self.inspect("", |walker| walker.context().thinned(&array.numbers)) {
                let thinned = Quantity { numbers: thinned, ..array.clone() };
                self.engine.store.scope.set_variable(name, thinned.into(), None);
            }
        }
        let printer = Printer::new(&options, Style::Full);
        let reply = self.run_statements(text, conversion, &|value, math| match is_printed {
            true => printer.print(value, math).map(|printed| printed.text.len()),
            false => Ok(0),
        });
        let thinning = memory.thin(None);
        self.engine.math.set_trials(trials);
        self.roll_back();
        self.engine.told.is_muted.set(was_muted);
        self.last_expression = last_expression;
        let (reply, thinning) = reply.ok().zip(thinning)?;
        let totals = [thinning.peak_bytes as f64, reply.results.iter().sum::<usize>() as f64];
        let costs = totals.into_iter().chain(reply.statements.iter().map(|ran| ran.steps as f64)).collect();
        let [size, full_size] = match part {
            Part::OneElementIn(stride) => [thinning.longest.div_ceil(stride), thinning.longest],
            Part::Trials(count) => [count, trials?.count],
        }
        .map(|size| size as f64);
        Some(Rehearsal { size, full_size, costs, statements: reply.statements.iter().map(|ran| ran.span).collect() })
    }
}
