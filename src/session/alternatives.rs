//! Calculates the rivals of a reading, within a budget.

use std::cell::Cell;

use super::answer::Question;
use super::reading::{Reading, read_statement, reading_context};
use super::{Conversion, Evaluator};
use crate::ErrorKind;
use crate::error::{Error, Result, Span, excerpt};
use crate::eval::{Attempt, Mode};
use crate::number::Number;
use crate::quantity::{Quantity, Value};
use crate::reading::{AlternativeEvaluator, Choice, InputPart, Outcome, Policy};
use crate::render;
use crate::syntax::{Edit, Names, is_name_part};

/// The most readings that are tried for one statement, and the most text and steps that go into them.
const MOST_TRIES: usize = 96;
const MOST_TRIED_BYTES: usize = 4 << 20;
const MOST_TRIED_STEPS: u64 = 20_000_000;
/// Longer input is not repeated in a message.
const LONGEST_SHOWN: usize = 100;

/// A reading and its conversion, after some rivals.
pub(super) type Taken<'q> = (Reading<'q>, Option<Conversion>);

pub(super) struct Alternatives<'e, 'q> {
    evaluator: Evaluator<'e>,
    question: Question<'q>,
    /// Whether a rival fits only if the dimension of its result has a name.
    wants_name: bool,
    tries: Cell<usize>,
    steps: Cell<u64>,
}

fn edits<'c>(choice: &Choice<'c>, part: InputPart) -> Vec<&'c Edit> {
    choice.iter().flat_map(|(_, alternative)| alternative.edits_in(part)).collect()
}

impl<'e, 'q> Alternatives<'e, 'q> {
    pub fn new(evaluator: Evaluator<'e>, question: Question<'q>) -> Self {
        Self {
            evaluator: evaluator.under(Policy::Everything),
            question,
            wants_name: false,
            tries: Cell::new(0),
            steps: Cell::new(0),
        }
    }

    pub fn wanting_name(self, wants_name: bool) -> Self {
        Self { wants_name, ..self }
    }

    /// The input with the rivals of `choice`.
    pub fn taken(&self, choice: &Choice) -> Result<Taken<'q>> {
        let Question { reading, conversion, locals, .. } = self.question;
        self.evaluator.inspect("", |_| {
            let conversion = conversion
                .map(|own| own.with(self.evaluator, &edits(choice, InputPart::From), &edits(choice, InputPart::To)))
                .transpose()?;
            let reading_context = reading_context(self.evaluator, conversion.as_ref(), locals);
            let read = reading.read.with(edits(choice, InputPart::Value), &reading.source, reading_context)?;
            let symbols =
                choice.iter().fold(reading.symbols, |symbols, (_, alternative)| symbols.with(alternative.symbols));
            Ok((Reading { symbols, ..Reading::new(&reading.source, reading.span, read) }, conversion))
        })
    }

    /// Calculates without strictness or notes, if the budget allows.
    fn calculate<'t>(&self, read: impl FnOnce() -> Result<Taken<'t>>) -> Option<Result<Outcome>> {
        let (evaluator, tries) = (self.evaluator, self.tries.replace(self.tries.get() + 1));
        let is_too_long = tries > 1 && tries * self.question.reading.span.range().len() > MOST_TRIED_BYTES;
        if tries >= MOST_TRIES || is_too_long || self.steps.get() > MOST_TRIED_STEPS.min(evaluator.budget()) {
            return None;
        }
        let outcome = read().and_then(|(reading, conversion)| {
            let attempt = Attempt { second_readings: reading.symbols, ..Attempt::default() };
            let mut walker = reading.walker(evaluator, &attempt, self.question.locals);
            walker.mode = Mode { strict: false, ..walker.mode };
            let value = || reading.value(&walker, conversion.as_ref());
            let judged = evaluator.engine.math.calculate(evaluator.settings.precision, evaluator.budget(), value);
            self.steps.update(|steps| steps + judged.steps);
            match judged.result? {
                Value::Quantity(value) if self.wants_name && !evaluator.is_named(&value) => {
                    Err(Error::dimension("its dimension has no name"))
                }
                value => Ok(Outcome { value, is_inverted: attempt.findings.is_inverted.get() }),
            }
        });
        // With other numbers it may have a result.
        if outcome.as_ref().is_err_and(|error| matches!(error.kind(), ErrorKind::Domain | ErrorKind::Limit)) {
            evaluator.names().digit_log().add_all();
        }
        Some(outcome)
    }

    /// `error` with only those of its suggestions that would get the calculation further, if they were typed.
    pub fn with_tried_suggestions(&self, error: &Error) -> Error {
        let Question { reading, conversion, locals, .. } = self.question;
        let is_word = |place: &std::ops::Range<usize>| {
            let is_inside = place.start >= reading.span.start() && place.end <= reading.span.end();
            is_inside && reading.source.get(place.clone()).is_some_and(|word| word.chars().all(is_name_part))
        };
        let Some(place) = error.span().filter(|place| is_word(place) && !error.suggestions().is_empty()) else {
            return error.clone();
        };
        let (before, after) =
            (&reading.source[reading.span.start()..place.start], &reading.source[place.end..reading.span.end()]);
        let (mut kept, mut fixes) = (Vec::new(), Vec::new());
        for name in error.suggestions() {
            let text = format!("{before}{name}{after}");
            let read = || {
                let read = read_statement(self.evaluator, &text, Span::of(&text), conversion, locals)?;
                read.parsed.tree.value().ok_or_else(|| Error::syntax("expected a value"))?;
                Ok((Reading::new(&text, Span::of(&text), read), conversion.cloned()))
            };
            match self.calculate(read) {
                Some(Err(other)) if other.kind() != ErrorKind::Name => continue,
                Some(Ok(outcome)) => fixes.push(format!("`{}` gives {}", excerpt(&text), self.shown(&outcome.value))),
                _ => {}
            }
            kept.push(name.clone());
        }
        error.clone().suggesting_only(&kept).with_any_help(fixes)
    }

    /// Whether `quantity` has a dimension with a name, or is a strength or a rate of something counted, as `IU/mL` is.
    fn is_known_quantity(&self, quantity: &Quantity) -> bool {
        const SI_BASES: [&str; 8] =
            ["length", "mass", "time", "current", "temperature", "amount", "luminous_intensity", "angle"];
        let powers = quantity.dimension().powers();
        let counts_something = powers.iter().any(|(base, _)| !SI_BASES.contains(&&*base.name));
        counts_something || !powers.is_empty() && self.evaluator.is_named(quantity)
    }

    fn are_alike(&self, a: &Value, b: &Value, with_unit: bool) -> bool {
        let (Value::Quantity(a), Value::Quantity(b)) = (a, b) else { return self.shown(a) == self.shown(b) };
        self.evaluator.inspect("", |walker| {
            let math = walker.names.math;
            let is_equal = |a: &_, b: &_| math.compare(a, b).is_ok_and(|order| order.is_eq());
            let is_same = |(a, b): (&Number, &Number)| {
                is_equal(&a.value, &b.value)
                    && a.variance(math).ok().zip(b.variance(math).ok()).is_some_and(|(a, b)| is_equal(&a, &b))
            };
            let is_same_unit = || {
                a.dimension() == b.dimension()
                    && is_equal(a.unit.factor(), b.unit.factor())
                    && a.unit.is_reading() == b.unit.is_reading()
            };
            a.numbers.length() == b.numbers.length()
                && a.numbers.as_slice().iter().zip(b.numbers.as_slice()).all(is_same)
                && (!with_unit || is_same_unit())
        })
    }
}

impl AlternativeEvaluator for Alternatives<'_, '_> {
    fn run(&self, choice: &Choice) -> Option<Result<Outcome>> {
        self.calculate(|| self.taken(choice))
    }

    fn spelled(&self, choice: &Choice) -> Option<String> {
        let is_unchanged = |part| edits(choice, part).is_empty();
        let (reading, conversion) = self.taken(choice).ok().filter(|_| is_unchanged(InputPart::From))?;
        let target =
            conversion.as_ref().and_then(|conversion| conversion.to.as_ref()).filter(|_| !is_unchanged(InputPart::To));
        let text = reading.text().into_owned() + &target.map_or(String::new(), |to| format!(" -> {}", to.goal_text()));
        (reading.symbols == self.question.reading.symbols && text.len() <= LONGEST_SHOWN).then_some(text)
    }

    fn shown(&self, value: &Value) -> String {
        self.evaluator.show(value, &render::brief).unwrap_or_else(|_| "another result".to_owned())
    }

    fn agree(&self, a: &Value, b: &Value, with_unit: bool) -> bool {
        let agree = self.are_alike(a, b, with_unit);
        // With other numbers they may differ.
        if agree {
            self.evaluator.names().digit_log().add_all();
        }
        agree
    }

    fn is_named(&self, value: &Quantity) -> bool {
        self.evaluator.is_named(value)
    }

    fn brackets_known_quantity(&self, choice: &Choice, span: Span) -> bool {
        let Ok((reading, _)) = self.taken(choice) else { return false };
        let Some(bracket) = reading.trees(None, false).iter().find_map(|tree| tree.expr.find_at(span)) else {
            return false;
        };
        let attempt = Attempt { second_readings: reading.symbols, ..Attempt::default() };
        let walker = reading.walker(self.evaluator, &attempt, self.question.locals);
        let Ok(value) = self.evaluator.inspect("", |_| walker.evaluate(bracket)) else { return false };
        value.real_part().is_some_and(|quantity| self.is_known_quantity(quantity))
    }

    fn tidied(&self, value: Value) -> Value {
        self.evaluator.tidied(&value).unwrap_or(value)
    }
}
