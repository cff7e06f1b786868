//! The one way from the evaluator to the kernel: decides what the kernel may repeat, and runs that on traced numbers.

use std::rc::Rc;

use super::answer::{Answer, Question};
use super::cells::Formula;
use super::reading::{Locals, Reading};
use super::{Conversion, Session, Show};
use crate::error::Span;
use crate::eval::Attempt;
use crate::functions::{self, Form};
use crate::names::Lookup;
use crate::number::{Doubt, MACHINE_DIGITS, Math, Number, Real, Recording, Slot, Tape};
use crate::quantity::{Quantity, Value};
use crate::syntax::{Expr, Kind, Names, Operator, Source};

/// Why a calculation is left to the evaluator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declined {
    Always,
    /// A note is still due, or these numbers are special.
    ForNow,
}

/// A value of a row, as it is and on the tape.
#[derive(Clone)]
pub struct TracedValue {
    pub sample: Value,
    pub traced: Value,
}

impl TracedValue {
    /// Makes each number of `sample` the next input of `tape`.
    pub fn of_inputs(sample: Quantity, tape: &Rc<Tape>) -> Result<Self, Declined> {
        let numbers = sample.numbers.as_slice();
        if !numbers.iter().all(Number::is_certain) {
            return Err(Declined::ForNow);
        }
        let inputs = numbers.iter().map(|number| tape.input(number.value.clone()).into()).collect();
        let numbers = sample.numbers.like(inputs).map_err(|_| Declined::ForNow)?;
        Ok(Self { traced: Quantity { numbers, ..sample.clone() }.into(), sample: sample.into() })
    }
}

/// A line that stands for all which differ from it only in some numbers.
pub struct Line<'a> {
    pub text: &'a str,
    /// Where each is, and what it is to be.
    pub numbers: Vec<(Span, Real)>,
    /// Whether the one number, at the start, stands for those with a sign too.
    pub is_signed: bool,
}

/// One recording.
pub struct Tracer<'a> {
    session: &'a Session,
    pub tape: Rc<Tape>,
}

/// Whether `expr` has the same value whenever it is calculated, and needs no search. It is `depth` calls down.
fn is_steady(expr: &Expr, source: Source, names: &Lookup, depth: usize) -> bool {
    const DEEPEST: usize = 3;
    let is_steady_call = |name: &str| match names.function(name) {
        Ok(Some(own)) => depth < DEEPEST && is_steady(&own.definition.body, own.source(), names, depth + 1),
        // These take dates too, and so have a special form, but they are plain arithmetic.
        _ if matches!(name, "trapz" | "cumtrapz" | "gradient") => true,
        _ => functions::find(name).is_none_or(|own| matches!(own.form(), None | Some(Form::If | Form::OfText(_)))),
    };
    let mut is_steady = true;
    expr.walk(&mut |inner| {
        is_steady = is_steady
            && match &inner.kind {
                Kind::Name | Kind::UnitName | Kind::Date => !matches!(source.at(inner.span), "ans" | "now" | "today"),
                Kind::Call { name, .. } => is_steady_call(source.at(*name)),
                _ => true,
            };
    });
    is_steady
}

/// Adds the numbers of `expr` that are only calculated with. An exponent, an index or a target decides more than a value.
fn add_operands(expr: &Expr, found: &mut Vec<Span>) {
    match &expr.kind {
        Kind::Number if expr.spelling.is_none() => found.push(expr.span),
        Kind::Power(pair) | Kind::Index(pair) => add_operands(&pair[0], found),
        Kind::Slice(slice) => add_operands(&slice.0, found),
        Kind::Target(_) => {}
        _ => expr.for_each_child(|child| add_operands(child, found)),
    }
}

/// Whether `expr` is a number with any unit and target, so that a sign before it is the number's own.
fn is_one_measure(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Number => true,
        Kind::Phrase(factors) => {
            matches!(factors[0].expr.kind, Kind::Number) && factors[1..].iter().all(|factor| factor.expr.is_unit_text())
        }
        Kind::Chain(first, links) => links[0].operator == Operator::Convert && is_one_measure(first),
        _ => false,
    }
}

impl<'a> Tracer<'a> {
    pub fn new(session: &'a Session) -> Self {
        Self { session, tape: Rc::default() }
    }

    /// The predicate between the evaluator and the kernel. It gives the answer to `question` if the kernel may repeat that
    /// with other numbers, for which it would give the same notes: none. The numbers at the spans must stay as they are.
    fn repeatable<'q>(&self, question: Question<'q>) -> Result<(Answer<'q, ()>, Vec<Span>), Declined> {
        let (Session { options, explanations, .. }, names) = (self.session, self.session.engine.names());
        let needs_evaluator =
            options.printed_digits() > MACHINE_DIGITS || options.implied_errors || options.monte_carlo.is_some();
        let mut trees =
            question.reading.trees(question.conversion, true).into_iter().map(|tree| (tree.expr, tree.source));
        let mut bridges = question
            .conversion
            .iter()
            .flat_map(|own| &own.to)
            .flat_map(|to| to.expressions().map(|expr| (expr, &*to.request.text)));
        let is_steady = |(expr, source)| is_steady(expr, Source::new(source), &names, 0);
        if needs_evaluator || !trees.all(is_steady) || !bridges.all(is_steady) {
            return Err(Declined::Always);
        }
        if explanations.wants_more() {
            return Err(Declined::ForNow);
        }
        match names.digit_log().during(|| self.session.answer(question, &|_, _| Ok(()))) {
            (Ok(answer), read) if answer.notes.is_empty() && !read.contains(&Span::ALL) => Ok((answer, read)),
            _ => Err(Declined::ForNow),
        }
    }

    /// Traces `line`. It also tells which of its numbers must stay as they are.
    pub fn line<T>(
        &self,
        line: Line,
        conversion: Option<&Conversion>,
        show: Show<T>,
    ) -> Result<(T, Vec<bool>), Declined> {
        let evaluator = self.session.evaluator();
        let (reading, mut read) =
            evaluator.names().digit_log().during(|| Reading::of_expression(evaluator, line.text, conversion, &[]));
        let reading = reading.map_err(|_| Declined::Always)?;
        let question = Question::new(&reading, conversion, &[]);
        let (answer, read_by_rivals) = self.repeatable(question)?;
        read.extend(read_by_rivals);

        let (question, mut operands) = (answer.question(question), Vec::new());
        add_operands(question.reading.expr(), &mut operands);
        let is_fixed = |number: &Span| {
            !operands.contains(number)
                || read.iter().any(|span| span.start() < number.end() && number.start() < span.end())
        };
        let fixed: Vec<bool> = line.numbers.iter().map(|(span, _)| is_fixed(span)).collect();
        if line.is_signed && (fixed[0] || !is_one_measure(question.reading.expr())) {
            return Err(Declined::Always);
        }
        let inputs = line.numbers.into_iter().map(|(span, sample)| (span, self.tape.input(sample)));
        let literals = inputs.filter(|(span, _)| !is_fixed(span)).collect();
        self.run(question, literals, &[], show).map(|(_, shown)| (shown, fixed))
    }

    /// Traces `formula` over `inputs`, converted if `conversion` has a target.
    pub fn formula<T>(
        &self,
        formula: &Formula,
        inputs: &[TracedValue],
        conversion: &Conversion,
        show: Show<T>,
    ) -> Result<(TracedValue, T), Declined> {
        let locals = |pick: fn(&TracedValue) -> Value| -> Vec<(&str, Value)> {
            formula.inputs.iter().map(String::as_str).zip(inputs.iter().map(pick)).collect()
        };
        let samples = locals(|traced_value| traced_value.sample.clone());
        let question = Question::new(&formula.reading, conversion.to.is_some().then_some(conversion), &samples);
        let (answer, _) = self.repeatable(question)?;
        let (traced, shown) =
            self.run(answer.question(question), Vec::new(), &locals(|traced_value| traced_value.traced.clone()), show)?;
        Ok((TracedValue { sample: answer.value, traced }, shown))
    }

    /// The slope and the shift, if what is at `slot` is a straight line of the one input.
    pub fn straight_line(&self, slot: Slot) -> Option<[Real; 2]> {
        self.precisely(|math| self.tape.straight_line(slot, math)).0
    }

    pub fn finish(&self) -> Result<Recording, Declined> {
        self.precisely(|math| self.tape.finish(math)).0.ok_or(Declined::ForNow)
    }

    /// The constants on a tape need all the bits of two machine words.
    fn precisely<T>(&self, work: impl FnOnce(&Math) -> T) -> (T, Doubt) {
        let (evaluator, math) = (self.session.evaluator(), &self.session.engine.math);
        let judged = math.calculate(evaluator.settings.precision.ladder()[1], evaluator.budget(), || work(math));
        (judged.result, judged.doubt)
    }

    fn run<T>(
        &self,
        question: Question,
        literals: Vec<(Span, Real)>,
        locals: Locals,
        show: Show<T>,
    ) -> Result<(Value, T), Declined> {
        let Question { reading, conversion, .. } = question;
        let attempt = Attempt { second_readings: reading.symbols, literals, ..self.session.engine.attempt() };
        let (result, doubt) = self.precisely(|math| {
            let value = reading.value(&reading.walker(self.session.evaluator(), &attempt, locals), conversion)?;
            show(&value, math).map(|shown| (value.settled(), shown))
        });
        result.ok().filter(|_| doubt != Doubt::TooClose && attempt.notes.take().is_empty()).ok_or(Declined::ForNow)
    }
}
