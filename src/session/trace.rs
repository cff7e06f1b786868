//! Records a calculation, so that the kernel can repeat it with other numbers.
//!
//! The calculation runs twice. The first run is an ordinary one, and shows whether it can be repeated at all:
//! [`Tracer::repeatable`] decides that. The second run uses traced numbers, which write each operation onto a tape.
//!
//! This module judges the meaning of a calculation. The kernel itself judges the text, and decides which numbers it can
//! read and which results it can print.

use std::rc::Rc;

use super::answer::{Answer, Question};
use super::reading::{Locals, Reading};
use super::{Conversion, Formula, Session, Show};
use crate::error::Span;
use crate::eval::Attempt;
use crate::functions::{self, Form};
use crate::names::Lookup;
use crate::number::{Doubt, Judged, MACHINE_DIGITS, Math, Number, Real, Recording, Slot, Tape};
use crate::quantity::{Quantity, Value};
use crate::syntax::{Expr, Kind, Names, Source};

/// A calculation is not traced if the user's functions in it call each other more deeply than this.
const DEEPEST_CALLS: usize = 3;

/// Says for how long a calculation is left to the evaluator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declined {
    /// No calculation of this kind can be traced.
    Always,
    /// A later try may succeed, because a note is still due or because these numbers are a special case.
    ForNow,
}

/// One value of a table's row, in the two forms that the two runs need.
#[derive(Clone)]
pub struct TracedValue {
    /// The first run uses this ordinary value.
    pub sample: Value,
    /// The second run uses this value, whose numbers record what is done to them.
    pub traced: Value,
}

impl TracedValue {
    /// Makes each number of `sample` the next input of `tape`. An input cannot have an uncertainty.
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

/// A line that stands for all lines which differ from it only in certain numbers.
pub struct Line<'a> {
    pub text: &'a str,
    /// This gives the span of each such number in `text`, and the value to calculate with in its place.
    pub numbers: Vec<(Span, Real)>,
    /// If set, the line starts with its only such number, and the recording must also serve numbers that have a sign.
    pub is_signed: bool,
}

/// Makes one recording.
pub struct Tracer<'a> {
    session: &'a Session,
    pub tape: Rc<Tape>,
}

/// Tells whether `expr` is plain arithmetic, which gives the same value whenever it runs, and needs no search.
/// `depth` counts the calls of the user's functions that have led to `expr`.
fn is_plain_arithmetic(expr: &Expr, source: Source, names: &Lookup, depth: usize) -> bool {
    let is_plain_node = |node: &Expr| match &node.kind {
        Kind::Name | Kind::UnitName | Kind::Date => !matches!(source.at(node.span), "ans" | "now" | "today"),
        Kind::Call { name, .. } => is_plain_function(source.at(*name), names, depth),
        _ => true,
    };
    let mut is_plain = true;
    expr.walk(&mut |node| is_plain = is_plain && is_plain_node(node));
    is_plain
}

/// Tells whether the function `name` is plain arithmetic, as `sqrt` is and `solve` is not.
fn is_plain_function(name: &str, names: &Lookup, depth: usize) -> bool {
    if let Ok(Some(function)) = names.function(name) {
        return depth < DEEPEST_CALLS
            && is_plain_arithmetic(&function.definition.body, function.source(), names, depth + 1);
    }
    // These have a special form only because they also take dates.
    if matches!(name, "trapz" | "cumtrapz" | "gradient") {
        return true;
    }
    let special_form = functions::find(name).and_then(|function| function.form());
    matches!(special_form, None | Some(Form::If | Form::OfText(_)))
}

/// Adds the spans of the numbers in `expr` that are only calculated with.
/// A number in an exponent, an index or a target is left out, since it may decide a unit or a length as well.
fn add_operands(expr: &Expr, operands: &mut Vec<Span>) {
    match &expr.kind {
        Kind::Number if expr.spelling.is_none() => operands.push(expr.span),
        Kind::Power(pair) | Kind::Index(pair) => add_operands(&pair[0], operands),
        Kind::Slice(slice) => add_operands(&slice.0, operands),
        Kind::Target(_) => {}
        _ => expr.for_each_child(|child| add_operands(child, operands)),
    }
}

/// Tells whether `expr` is one number, with at most a unit and a target. A sign before it then belongs to that number,
/// which is not so in `-2^2` or in `-5 ft 3 in`.
fn is_single_measurement(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Number => true,
        Kind::Phrase(factors) => {
            let starts_with_number = matches!(factors[0].expr.kind, Kind::Number);
            starts_with_number && factors[1..].iter().all(|factor| factor.expr.is_unit_text())
        }
        Kind::Chain(first, _) => expr.is_conversion() && is_single_measurement(first),
        _ => false,
    }
}

fn overlap(a: Span, b: Span) -> bool {
    a.start() < b.end() && b.start() < a.end()
}

impl<'a> Tracer<'a> {
    pub fn new(session: &'a Session) -> Self {
        Self { session, tape: Rc::default() }
    }

    /// Answers `question` in the ordinary way, and fails unless the kernel may repeat it with other numbers.
    /// Also returns the spans whose digits were looked at in choosing a reading. Numbers there must not change.
    fn repeatable<'q>(&self, question: Question<'q>) -> Result<(Answer<'q, ()>, Vec<Span>), Declined> {
        let session = self.session;
        // The kernel prints from machine words.
        if session.options.printed_digits() > MACHINE_DIGITS {
            return Err(Declined::Always);
        }
        // An implied uncertainty depends on how a number is written, and a tape has no step for Monte Carlo trials.
        if session.options.implied_errors || session.options.monte_carlo.is_some() {
            return Err(Declined::Always);
        }
        // `ans`, the clock and a search do not follow from the numbers of the line by fixed steps.
        if !self.has_only_plain_arithmetic(question) {
            return Err(Declined::Always);
        }
        // Only the evaluator can explain a result.
        if session.explanations.wants_more() {
            return Err(Declined::ForNow);
        }
        let names = session.engine.names();
        let (answer, inspected_digits) = names.digit_log().during(|| session.answer(question, &|_, _| Ok(())));
        // Only the evaluator can report an error. Other numbers may have a result.
        let answer = answer.map_err(|_| Declined::ForNow)?;
        // Only the evaluator can give a note. It gives each note once, so a later line may be free of it.
        if !answer.notes.is_empty() {
            return Err(Declined::ForNow);
        }
        // The reading, or the lack of a note, was due to these very values.
        if inspected_digits.contains(&Span::ALL) {
            return Err(Declined::ForNow);
        }
        Ok((answer, inspected_digits))
    }

    /// Tells whether the statement, the unit for bare numbers, the targets and any quantities after `via` are all plain
    /// arithmetic, which the kernel can repeat.
    fn has_only_plain_arithmetic(&self, question: Question) -> bool {
        let names = self.session.engine.names();
        let is_plain = |expr: &Expr, source: &str| is_plain_arithmetic(expr, Source::new(source), &names, 0);
        // A later line may need the unit for bare numbers, even if this one does not.
        let with_outer_unit = true;
        let trees = question.reading.trees(question.conversion, with_outer_unit);
        if !trees.iter().all(|tree| is_plain(tree.expr, tree.source)) {
            return false;
        }
        let Some(to) = question.conversion.and_then(|conversion| conversion.to.as_ref()) else { return true };
        to.expressions().all(|expr| is_plain(expr, &to.request.text))
    }

    /// Traces `line`, and returns what `show` makes of its traced result. It also returns a flag for each number of `line`,
    /// which is set if the recording holds only for that number's present digits.
    pub fn line<T>(
        &self,
        line: Line,
        conversion: Option<&Conversion>,
        show: Show<T>,
    ) -> Result<(T, Vec<bool>), Declined> {
        let evaluator = self.session.evaluator();
        let read = || Reading::of_expression(evaluator, line.text, conversion, &[]);
        let (reading, mut inspected_digits) = evaluator.names().digit_log().during(read);
        let reading = reading.map_err(|_| Declined::Always)?;
        let asked = Question::new(&reading, conversion, &[]);
        let (answer, inspected_in_answering) = self.repeatable(asked)?;
        inspected_digits.extend(inspected_in_answering);
        let question = answer.question(asked);

        let mut operands = Vec::new();
        add_operands(question.reading.expr(), &mut operands);
        let is_fixed = |number: Span| {
            let was_inspected = inspected_digits.iter().any(|inspected| overlap(*inspected, number));
            was_inspected || !operands.contains(&number)
        };
        let fixed: Vec<bool> = line.numbers.iter().map(|(span, _)| is_fixed(*span)).collect();
        if line.is_signed && (fixed[0] || !is_single_measurement(question.reading.expr())) {
            return Err(Declined::Always);
        }

        // The kernel loads every number of a line into a register, so a fixed number needs an input too.
        let mut literals = Vec::new();
        for (span, sample) in line.numbers {
            let input = self.tape.input(sample);
            if !is_fixed(span) {
                literals.push((span, input));
            }
        }
        let (_, shown) = self.record(question, literals, &[], show)?;
        Ok((shown, fixed))
    }

    /// Traces `formula` over `inputs`, and converts the result if `conversion` has a target.
    /// Returns the result, which a later formula can take as an input, and what `show` makes of it.
    pub fn formula<T>(
        &self,
        formula: &Formula,
        inputs: &[TracedValue],
        conversion: &Conversion,
        show: Show<T>,
    ) -> Result<(TracedValue, T), Declined> {
        let samples = formula.locals(inputs.iter().map(|input| input.sample.clone()));
        let asked = Question::new(&formula.reading, conversion.if_it_has_target(), &samples);
        let (answer, _) = self.repeatable(asked)?;

        let traced_inputs = formula.locals(inputs.iter().map(|input| input.traced.clone()));
        let (traced, shown) = self.record(answer.question(asked), Vec::new(), &traced_inputs, show)?;
        Ok((TracedValue { sample: answer.value, traced }, shown))
    }

    /// Returns the slope and the shift, if the number in `slot` is `slope × x + shift` of the tape's only input `x`.
    pub fn straight_line(&self, slot: Slot) -> Option<[Real; 2]> {
        self.with_tape_precision(|math| self.tape.straight_line(slot, math)).result
    }

    /// Ends the recording. It fails if the calculation did something that no step of a tape stands for.
    pub fn finish(&self) -> Result<Recording, Declined> {
        self.with_tape_precision(|math| self.tape.finish(math)).result.ok_or(Declined::ForNow)
    }

    /// Runs `work` at the second precision of the ladder, since a constant on a tape needs the bits of two machine words.
    fn with_tape_precision<T>(&self, work: impl FnOnce(&Math) -> T) -> Judged<T> {
        let evaluator = self.session.evaluator();
        let math = &self.session.engine.math;
        math.calculate(evaluator.settings.precision.ladder()[1], evaluator.budget(), || work(math))
    }

    /// Calculates `question` on traced numbers, which take the place of the `literals` and of the `locals`.
    fn record<T>(
        &self,
        question: Question,
        literals: Vec<(Span, Real)>,
        locals: Locals,
        show: Show<T>,
    ) -> Result<(Value, T), Declined> {
        let Question { reading, conversion, .. } = question;
        let attempt = Attempt { second_readings: reading.symbols, literals, ..self.session.engine.attempt() };
        let judged = self.with_tape_precision(|math| {
            let walker = reading.walker(self.session.evaluator(), &attempt, locals);
            let value = reading.value(&walker, conversion)?;
            show(&value, math).map(|shown| (value.settled(), shown))
        });
        // A decision that was too close to call may have been recorded the wrong way.
        if judged.doubt == Doubt::TooClose {
            return Err(Declined::ForNow);
        }
        // The kernel would not repeat a note.
        if !attempt.notes.take().is_empty() {
            return Err(Declined::ForNow);
        }
        judged.result.map_err(|_| Declined::ForNow)
    }
}
