//! Runs a calculation on traced numbers, once it has been seen to have nothing more to say.

use std::rc::Rc;

use super::answer::{Answer, Question};
use super::cells::Formula;
use super::reading::{Locals, Reading};
use super::{Conversion, Declined, Session, Show};
use crate::error::Span;
use crate::eval::Attempt;
use crate::number::{Doubt, MACHINE_DIGITS, Math, Real, Recording, Tape};
use crate::quantity::Value;
use crate::syntax::{Expr, Kind, Operator};

/// A value of a row, as it is and on the tape.
#[derive(Clone)]
pub struct Twin {
    pub sample: Value,
    pub traced: Value,
}

/// One recording.
pub struct Tracer<'a> {
    session: &'a Session,
    pub tape: Rc<Tape>,
}

impl<'a> Tracer<'a> {
    pub fn new(session: &'a Session) -> Self {
        Self { session, tape: Rc::default() }
    }

    /// Traces a line. Each of `literals` is the place of a number in `text`, and what stands in for it.
    pub fn line<T>(
        &self,
        text: &str,
        literals: Vec<(Span, Real)>,
        conversion: Option<&Conversion>,
        show: Show<T>,
    ) -> Result<T, Declined> {
        let reading = self.session.read_expression(text, conversion, &[]).map_err(|_| Declined::Always)?;
        let has_only_these_numbers = |reading: &Reading| {
            let mut found = Vec::new();
            let is_steady =
                reading.typed.is_none() || literals.len() == 1 && super::affine::has_plain_amount(reading, text);
            is_steady
                && is_plain_sum(&reading.expr, &mut found)
                && found.iter().eq(literals.iter().map(|(span, _)| span))
        };
        if !has_only_these_numbers(&reading) || text.contains("ans") {
            return Err(Declined::Always);
        }
        let question = Question { reading: &reading, conversion, locals: &[], is_kept: false };
        let answer = self.quiet_answer(&question)?;
        if answer.taken.as_ref().is_some_and(|(rival, _)| !has_only_these_numbers(rival)) {
            return Err(Declined::Always);
        }
        self.run(&question, &answer, literals, &[], show).map(|(_, shown)| shown)
    }

    /// Traces `formula` over `inputs`, converted if `conversion` has a target.
    pub fn formula<T>(
        &self,
        formula: &Formula,
        inputs: &[Twin],
        conversion: &Conversion,
        show: Show<T>,
    ) -> Result<(Twin, T), Declined> {
        let locals = |pick: fn(&Twin) -> Value| -> Vec<(&str, Value)> {
            formula.inputs.iter().map(String::as_str).zip(inputs.iter().map(pick)).collect()
        };
        let (samples, conversion) = (locals(|twin| twin.sample.clone()), conversion.to.is_some().then_some(conversion));
        let question = Question { reading: &formula.reading, conversion, locals: &samples, is_kept: false };
        let answer = self.quiet_answer(&question)?;
        let (traced, shown) = self.run(&question, &answer, Vec::new(), &locals(|twin| twin.traced.clone()), show)?;
        Ok((Twin { sample: answer.value, traced }, shown))
    }

    pub fn finish(&self) -> Result<Recording, Declined> {
        self.precisely(|math| self.tape.finish(math)).0.ok_or(Declined::ForNow)
    }

    fn quiet_answer(&self, question: &Question) -> Result<Answer<()>, Declined> {
        let Session { options, .. } = self.session;
        let has_ans = question.conversion.is_some_and(Conversion::uses_last_result);
        if options.printed_digits() > MACHINE_DIGITS
            || options.implied_errors
            || options.monte_carlo.is_some()
            || self.session.is_explaining()
            || has_ans
        {
            return Err(Declined::Always);
        }
        let answer = self.session.answer(question, &|_, _| Ok(())).map_err(|_| Declined::ForNow)?;
        if answer.notes.is_empty() && !answer.awaits_note { Ok(answer) } else { Err(Declined::ForNow) }
    }

    /// The constants on a tape need all the bits of two machine words.
    fn precisely<T>(&self, work: impl FnOnce(&Math) -> T) -> (T, Doubt) {
        let (session, math) = (self.session, &self.session.engine.math);
        let judged = math.calculate(session.precision().ladder()[1], session.budget(), || work(math));
        (judged.result, judged.doubt)
    }

    fn run<T>(
        &self,
        question: &Question,
        answer: &Answer<()>,
        literals: Vec<(Span, Real)>,
        locals: Locals,
        show: Show<T>,
    ) -> Result<(Value, T), Declined> {
        let (reading, conversion) = match &answer.taken {
            Some((reading, conversion)) => (reading, conversion.as_ref()),
            None => (question.reading, question.conversion),
        };
        let attempt = Attempt { second_readings: reading.symbols, literals, ..self.session.engine.attempt() };
        let (result, doubt) = self.precisely(|math| {
            let value = reading.value(&self.session.walker_for(reading, &attempt, locals), conversion)?;
            show(&value, math).map(|shown| (value.settled(), shown))
        });
        result.ok().filter(|_| doubt != Doubt::TooClose && attempt.notes.take().is_empty()).ok_or(Declined::ForNow)
    }
}

/// Adds the numbers of a sum of measures to `found`. Gives whether `expr` is one.
fn is_plain_sum(expr: &Expr, found: &mut Vec<Span>) -> bool {
    match &expr.kind {
        Kind::Number => {
            found.push(expr.span);
            true
        }
        Kind::Negative(inner) | Kind::Group(inner) => is_plain_sum(inner, found),
        Kind::Mixed(parts) => parts.iter().all(|part| is_plain_sum(part, found)),
        Kind::Phrase(factors) => {
            is_plain_sum(&factors[0].expr, found) && factors[1..].iter().all(|factor| factor.expr.is_unit_text())
        }
        Kind::Chain(first, links) => {
            is_plain_sum(first, found)
                && links.iter().all(|link| match link.operator {
                    Operator::Add | Operator::Subtract | Operator::PlusMinus => is_plain_sum(&link.operand, found),
                    operator => operator == Operator::Convert,
                })
        }
        _ => false,
    }
}
