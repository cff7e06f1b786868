//! Refuses a line with long arrays at once if it would go past a limit.
//!
//! The line is rehearsed three times, on ever more of the elements. A cost that grows in proportion to those is carried on
//! to the full length. Any other cost, and any error, says nothing: the line then runs, and the limits hold as it does.

use super::{Conversion, Session};
use crate::error::{Error, Result, Span};
use crate::limits;
use crate::number::MathError;
use crate::quantity::{Quantity, Thinning, Value};
use crate::render::{Printer, Style};
use crate::syntax;

/// Each rehearsal has one in so many elements.
const STRIDES: [usize; 3] = [8192, 4096, 2048];
/// For one statement of a rehearsal.
pub(super) const REHEARSAL_STEPS: u64 = 8_000_000;
/// A forecast is trusted only this far past a limit.
const MARGIN: f64 = 1.1;
/// Shorter arrays reach a limit seldom, and too few of their elements would take part.
const LEAST_LENGTH: usize = 50_000;

struct Rehearsal {
    thinning: Thinning,
    /// What was spent on each thing that has a limit: memory, output, and the steps of each statement.
    costs: Vec<f64>,
    statements: Vec<Span>,
}

impl Rehearsal {
    fn elements(&self) -> f64 {
        self.thinning.longest.div_ceil(self.thinning.stride) as f64
    }

    /// The cost at `index` for each further element.
    fn slope_to(&self, next: &Self, index: usize) -> Option<f64> {
        Some((next.costs.get(index)? - self.costs.get(index)?) / (next.elements() - self.elements()))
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
        if !may_be_long || text.len() > limits::LINE_BYTES / 20 {
            return Ok(());
        }
        let Some(first) = self.rehearse(text, conversion, STRIDES[0]) else { return Ok(()) };
        let may_pass = |index: usize| first.costs[index] * STRIDES[0] as f64 > first.limit(index).0;
        if first.thinning.longest < LEAST_LENGTH || !(0..first.costs.len()).any(may_pass) {
            return Ok(());
        }
        let Some((second, third)) =
            self.rehearse(text, conversion, STRIDES[1]).zip(self.rehearse(text, conversion, STRIDES[2]))
        else {
            return Ok(());
        };
        for index in 0..first.costs.len() {
            let Some((early, late)) = first.slope_to(&second, index).zip(second.slope_to(&third, index)) else { break };
            let forecast = third.costs[index] + early.min(late) * (third.thinning.longest as f64 - third.elements());
            let (limit, refusal) = third.limit(index);
            if (late / early - 1.0).abs() < 0.2 && forecast > MARGIN * limit {
                return Err(refusal);
            }
        }
        Ok(())
    }

    fn rehearse(&mut self, text: &str, conversion: Option<&Conversion>, stride: usize) -> Option<Rehearsal> {
        let (options, is_printed, memory) = (self.options.clone(), !self.is_checking, self.engine.memory.clone());
        let (was_muted, last_expression) = (self.engine.told.is_muted.replace(true), self.last_expression.clone());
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
        self.roll_back();
        self.engine.told.is_muted.set(was_muted);
        self.last_expression = last_expression;
        let (reply, thinning) = reply.ok().zip(thinning)?;
        let totals = [thinning.peak_bytes as f64, reply.results.iter().sum::<usize>() as f64];
        let costs = totals.into_iter().chain(reply.statements.iter().map(|ran| ran.steps as f64)).collect();
        Some(Rehearsal { thinning, costs, statements: reply.statements.iter().map(|ran| ran.span).collect() })
    }
}
