//! Serves the library, whose callers calculate with values of their own where the command line has only text.
//!
//! A program passes a unit as a string, and that string must be one unit and nothing else. So this module has stricter
//! versions of the functions in `prepare`, which refuse a calculation or a second statement.

use super::answer::Question;
use super::reading::Reading;
use super::{Conversion, Formula, Session, Show};
use crate::catalog::readings::Symbols;
use crate::error::{Error, Note, Result, Span};
use crate::eval::{Attempt, Walker};
use crate::names::Lookup;
use crate::number::Math;
use crate::quantity::{Clock, Operand, Quantity, Value};
use crate::syntax::{self, Expr, Goal, Kind, Operator, Target};

/// Shows what a conversion does, once the rules of reading have settled what its units mean.
pub struct SettledConversion {
    /// This is the number 1 in the unit of bare numbers.
    pub from: Quantity,
    /// This is `from` after the conversion.
    pub to: Quantity,
    pub notes: Vec<Note>,
}

/// The outcome of a formula.
pub struct Applied<T> {
    pub shown: T,
    pub is_inverted: bool,
    pub notes: Vec<Note>,
}

/// Tells whether `expr` can be part of a unit. A number can, as in `L/100 km`.
fn is_part_of_unit(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::UnitName | Kind::Name | Kind::Code(_) | Kind::Substance(_) | Kind::Text => true,
        Kind::Number | Kind::Fraction { .. } | Kind::Exponent { .. } | Kind::TimesPowerOfTen(..) => true,
        Kind::Group(_) | Kind::Power(_) | Kind::Phrase(_) | Kind::Reciprocal(_) | Kind::Negative(_) => true,
        // A constant stands in square brackets.
        Kind::Array(items) => items.len() == 1,
        Kind::Chain(_, links) => {
            links.iter().all(|link| matches!(link.operator, Operator::Multiply | Operator::Divide))
        }
        _ => false,
    }
}

fn not_a_unit(span: Span) -> Error {
    Error::syntax("expected one unit, and nothing else").at(span)
}

/// Fails at the first node of `unit` that cannot be part of a unit.
fn check_only_unit(unit: &Expr) -> Result<()> {
    let mut foreign = None;
    unit.walk(&mut |expr| {
        if foreign.is_none() && !is_part_of_unit(expr) {
            foreign = Some(expr.span);
        }
    });
    foreign.map_or(Ok(()), |span| Err(not_a_unit(span)))
}

/// Fails unless all of `text` is one statement, without a comment or a semicolon.
fn check_one_statement(text: &str) -> Result<()> {
    let is_whole = syntax::statements(text).next().is_some_and(|first| text[first.range()] == *text.trim());
    if is_whole { Ok(()) } else { Err(not_a_unit(Span::of(text))) }
}

impl Session {
    pub fn math(&self) -> &Math {
        &self.engine.math
    }

    pub fn names(&self) -> Lookup<'_> {
        self.engine.names()
    }

    pub fn clock_mut(&mut self) -> &mut Clock {
        &mut self.engine.store.clock
    }

    /// Makes a calculation stop when `is_stopped` says so. That function gets the number of steps since its last call.
    pub fn stop_when(&mut self, is_stopped: impl Fn(u64) -> bool + 'static) {
        self.engine.math.stop_when(is_stopped);
    }

    /// Restores the budgets for precision and for advice, so that the next input is treated like the first.
    pub fn renew_effort(&self) {
        self.retries.renew();
        self.engine.note_log.renew_advice();
    }

    /// Sets the variable `name`. A budget names each source of uncertainty, so those that came with `value` take its name.
    /// `sources_before` is how many sources the session had before `value` was made.
    pub fn assign(&mut self, name: &str, value: Value, sources_before: u64) {
        self.engine.store.name_sources(sources_before..self.engine.math.source_count(), name);
        self.provide(name, name, value);
    }

    /// Runs `work` with as much precision as it needs, and returns its result and its notes.
    pub fn work_out<T>(&self, work: impl Fn(&Walker) -> Result<T>) -> Result<(T, Vec<Note>)> {
        let evaluator = self.evaluator();
        let attempt = |attempt: &Attempt| work(&evaluator.walker(attempt, ""));
        let last = self.retries.until_sure(evaluator, Symbols::default(), false, attempt);
        Ok((last.judged.result?, last.attempt.notes.take()))
    }

    /// Calculates `formula` for `inputs`, converts the result if `conversion` has a target, and passes it to `show`.
    pub fn apply_formula<T>(
        &self,
        formula: &Formula,
        inputs: Vec<Value>,
        conversion: &Conversion,
        show: Show<T>,
    ) -> Result<Applied<T>> {
        let locals = formula.locals(inputs);
        let question = Question::new(&formula.reading, conversion.if_it_has_target(), &locals);
        let answer = self.answer(question, &|value, walker| show(value, walker.names.math))?;
        Ok(Applied { is_inverted: answer.is_inverted(), shown: answer.shown, notes: answer.notes })
    }

    /// Reads `text` as the unit of bare numbers. It must be a known unit, and no calculation.
    pub fn prepare_only_unit(&self, text: &str) -> Result<Conversion> {
        check_one_statement(text)?;
        let unit = self.prepare_unit(text)?;
        check_only_unit(unit.expr())?;
        if !self.is_unit_text(text) {
            self.unit_of(text)?;
        }
        Ok(Conversion::keeping_unit(Some(unit)).alone())
    }

    /// Reads `text` as a target that is one unit, and no calculation.
    pub fn prepare_only_target(&self, text: &str) -> Result<Conversion> {
        let conversion = self.prepare_unit_or_system(text)?;
        let is_system = conversion.to.as_ref().is_some_and(|to| matches!(to.goal(), Goal::Named(_)));
        if is_system { Err(not_a_unit(Span::of(text))) } else { Ok(conversion) }
    }

    /// Reads `text` as a target that is one unit, or a word such as `SI`, which leaves the choice of the unit to the value.
    pub fn prepare_unit_or_system(&self, text: &str) -> Result<Conversion> {
        check_one_statement(text)?;
        let destination = self.prepare_target(text)?;
        match destination.targets() {
            [Target { goal: Goal::Units(units), via, .. }] if units.len() == 1 && via.is_empty() => {
                check_only_unit(&units[0])?;
            }
            [Target { goal: Goal::Named(_), via, .. }] if via.is_empty() => {}
            _ => return Err(not_a_unit(Span::of(text))),
        }
        Ok(Conversion::new(None, Some(destination)).alone())
    }

    /// Finds out what `conversion` does by converting the number 1, which takes the unit of bare numbers.
    pub fn settle_conversion(&self, conversion: &Conversion) -> Result<SettledConversion> {
        let evaluator = self.evaluator();
        let reading = Reading::of_expression(evaluator, "1", Some(conversion), &[])?;
        let asked = Question::new(&reading, Some(conversion), &[]);
        let answer = self.answer(asked, &|_, _| Ok(()))?;

        let Question { reading, conversion: taken, .. } = answer.question(asked);
        let attempt = Attempt { second_readings: reading.symbols, ..Attempt::default() };
        let walker = reading.walker(evaluator, &attempt, &[]);
        let from = evaluator.inspect("", |_| taken.unwrap_or(conversion).amount(&walker, reading.expr()))?;
        let to = Operand::new(answer.value.clone(), reading.span)?;
        Ok(SettledConversion { from: from.quantity, to: to.quantity, notes: answer.notes })
    }
}
