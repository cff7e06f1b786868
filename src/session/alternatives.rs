//! Calculates the alternatives to the usual reading of a statement.
//!
//! The module `reading` finds ambiguous input, such as `1/2 kg`, but it cannot calculate. It hands a `Choice` of
//! alternatives to [`Alternatives`], which edits the statement, calculates it, and returns the outcome. The number of
//! choices can grow exponentially, so all calculations for one statement share one budget.
//!
//! The kernel reuses a reading for lines that differ only in their numbers. Where an outcome here could be different
//! with other numbers, this module calls `add_all` on the digit log, which keeps the line from the kernel.

use std::cell::Cell;
use std::ops::Range;

use super::answer::Question;
use super::reading::{Reading, read_statement, reading_context};
use super::{Conversion, Evaluator};
use crate::ErrorKind;
use crate::error::{Error, Result, Span, excerpt};
use crate::eval::Attempt;
use crate::number::{Math, Number, Real};
use crate::quantity::{Quantity, Value};
use crate::reading::{AlternativeEvaluator, Choice, InputPart, Outcome, Policy};
use crate::render;
use crate::syntax::{Edit, Names, is_name_part};

/// At most this many readings are calculated for one statement.
const MOST_TRIES: usize = 96;
/// The readings that are calculated for one statement have at most this much text together.
const MOST_TRIED_BYTES: usize = 4 << 20;
/// The readings that are calculated for one statement take about this many steps together at most.
const MOST_TRIED_STEPS: u64 = 20_000_000;
/// Input of more bytes than this is not repeated in a message.
const LONGEST_SHOWN: usize = 100;

/// A statement and its conversion, after the edits of some alternatives.
pub(super) struct EditedInput<'q> {
    pub reading: Reading<'q>,
    pub conversion: Option<Conversion>,
}

/// Calculates the alternatives of one question, and counts what they have cost so far.
pub(super) struct Alternatives<'e, 'q> {
    evaluator: Evaluator<'e>,
    question: Question<'q>,
    /// If set, an alternative counts as failed unless the dimension of its result has a name, such as "pressure".
    requires_named_dimension: bool,
    tries: Cell<usize>,
    steps: Cell<u64>,
}

impl<'e, 'q> Alternatives<'e, 'q> {
    pub fn new(evaluator: Evaluator<'e>, question: Question<'q>) -> Self {
        Self {
            evaluator: evaluator.under(Policy::Everything),
            question,
            requires_named_dimension: false,
            tries: Cell::new(0),
            steps: Cell::new(0),
        }
    }

    pub fn requiring_named_dimension(self, requires_named_dimension: bool) -> Self {
        Self { requires_named_dimension, ..self }
    }

    /// Returns the input as it reads with the alternatives of `choice`.
    pub fn edited_input(&self, choice: &Choice) -> Result<EditedInput<'q>> {
        let Question { reading: usual, conversion, locals, .. } = self.question;
        self.evaluator.inspect("", |_| {
            let from_edits = edits(choice, InputPart::From);
            let to_edits = edits(choice, InputPart::To);
            let conversion =
                conversion.map(|usual| usual.edited(self.evaluator, &from_edits, &to_edits)).transpose()?;

            let context = reading_context(self.evaluator, conversion.as_ref(), locals);
            let read = usual.corrected.with(edits(choice, InputPart::Value), &usual.source, context)?;
            let mut reading = Reading::new(&usual.source, usual.span, read);
            reading.symbols = usual.symbols;
            for (_, alternative) in choice.iter() {
                reading.symbols = reading.symbols.with(alternative.symbols);
            }
            Ok(EditedInput { reading, conversion })
        })
    }

    /// Calculates the input that `read` returns. Returns `None`, and does not call `read`, once the budget is spent.
    fn calculate<'t>(&self, read: impl FnOnce() -> Result<EditedInput<'t>>) -> Option<Result<Outcome>> {
        let earlier_tries = self.tries.replace(self.tries.get() + 1);
        if self.is_budget_spent(earlier_tries) {
            return None;
        }
        let outcome = read().and_then(|input| self.outcome_of(&input));
        // A division by zero or an overflow is due to these numbers, so other numbers may give a result.
        if outcome.as_ref().is_err_and(|error| matches!(error.kind(), ErrorKind::Domain | ErrorKind::Limit)) {
            self.evaluator.names().digit_log().add_all();
        }
        Some(outcome)
    }

    fn is_budget_spent(&self, earlier_tries: usize) -> bool {
        if earlier_tries >= MOST_TRIES {
            return true;
        }
        // Even a very long statement gets two tries.
        let tried_bytes = earlier_tries * self.question.reading.span.range().len();
        if earlier_tries > 1 && tried_bytes > MOST_TRIED_BYTES {
            return true;
        }
        self.steps.get() > MOST_TRIED_STEPS.min(self.evaluator.budget())
    }

    /// Calculates `input` once. It gives no notes and ignores `--strict`, since the result is only a trial.
    fn outcome_of(&self, input: &EditedInput) -> Result<Outcome> {
        let evaluator = self.evaluator;
        let attempt = Attempt { second_readings: input.reading.symbols, ..Attempt::default() };
        let mut walker = input.reading.walker(evaluator, &attempt, self.question.locals);
        walker.mode.strict = false;

        let work = || input.reading.value(&walker, input.conversion.as_ref());
        let judged = evaluator.engine.math.calculate(evaluator.settings.precision, evaluator.budget(), work);
        self.steps.update(|steps| steps + judged.steps);
        let value = judged.result?;

        if self.requires_named_dimension
            && let Value::Quantity(quantity) = &value
            && !evaluator.has_named_dimension(quantity)
        {
            return Err(Error::dimension("its dimension has no name"));
        }
        Ok(Outcome { value, is_inverted: attempt.findings.is_inverted.get() })
    }

    /// Tries each name that `error` suggests for a misspelled word, and drops the names that lead to another error.
    /// For each name that gives a result, the returned error shows that result.
    pub fn with_tried_suggestions(&self, error: &Error) -> Error {
        if error.suggestions().is_empty() {
            return error.clone();
        }
        let Some(word) = error.span().filter(|range| self.is_word_of_statement(range)) else {
            return error.clone();
        };
        let reading = self.question.reading;
        let before = &reading.source[reading.span.start()..word.start];
        let after = &reading.source[word.end..reading.span.end()];

        let mut kept = Vec::new();
        let mut helps = Vec::new();
        for name in error.suggestions() {
            let text = format!("{before}{name}{after}");
            match self.calculate(|| self.read_in_place_of_statement(&text)) {
                Some(Ok(outcome)) => helps.push(format!("`{}` gives {}", excerpt(&text), self.shown(&outcome.value))),
                Some(Err(next_error)) if next_error.kind() != ErrorKind::Name => continue,
                // A second unknown word, or the end of the budget, says nothing against this name.
                Some(Err(_)) | None => {}
            }
            kept.push(name.clone());
        }
        error.clone().suggesting_only(&kept).with_any_help(helps)
    }

    /// Tells whether `range` of the source lies within the statement, and holds only characters of a name.
    fn is_word_of_statement(&self, range: &Range<usize>) -> bool {
        let reading = self.question.reading;
        if range.start < reading.span.start() || range.end > reading.span.end() {
            return false;
        }
        reading.source.get(range.clone()).is_some_and(|word| word.chars().all(is_name_part))
    }

    /// Reads `text` as if the user had typed it in place of the statement.
    fn read_in_place_of_statement<'t>(&self, text: &'t str) -> Result<EditedInput<'t>> {
        let Question { conversion, locals, .. } = self.question;
        let read = read_statement(self.evaluator, text, Span::of(text), conversion, locals)?;
        if read.parsed.tree.value().is_none() {
            return Err(Error::syntax("expected a value"));
        }
        Ok(EditedInput { reading: Reading::new(text, Span::of(text), read), conversion: conversion.cloned() })
    }

    /// Tells whether `quantity` has a dimension with a name, or involves something counted, as `IU/mL` does.
    fn is_known_quantity(&self, quantity: &Quantity) -> bool {
        const SI_BASES: [&str; 8] =
            ["length", "mass", "time", "current", "temperature", "amount", "luminous_intensity", "angle"];
        let powers = quantity.dimension().powers();
        if powers.is_empty() {
            return false;
        }
        let counts_something = powers.iter().any(|(base, _)| !SI_BASES.contains(&&*base.name));
        counts_something || self.evaluator.has_named_dimension(quantity)
    }

    /// Tells whether two results have the same numbers and, if `with_unit` is set, units of the same size.
    fn are_same_result(&self, a: &Value, b: &Value, with_unit: bool) -> bool {
        let (Value::Quantity(a), Value::Quantity(b)) = (a, b) else {
            return self.shown(a) == self.shown(b);
        };
        self.evaluator.inspect("", |walker| {
            let math = walker.names.math;
            if !have_same_numbers(a, b, math) {
                return false;
            }
            !with_unit || have_equivalent_units(a, b, math)
        })
    }
}

impl AlternativeEvaluator for Alternatives<'_, '_> {
    fn run(&self, choice: &Choice) -> Option<Result<Outcome>> {
        self.calculate(|| self.edited_input(choice))
    }

    fn spelled(&self, choice: &Choice) -> Option<String> {
        let EditedInput { reading, conversion } = self.edited_input(choice).ok()?;
        let changes = |part| !edits(choice, part).is_empty();
        // The text cannot show a change to `--from`, nor that a symbol such as `C` has its second meaning.
        if changes(InputPart::From) || reading.symbols != self.question.reading.symbols {
            return None;
        }
        let mut text = reading.text().into_owned();
        if changes(InputPart::To)
            && let Some(destination) = conversion.and_then(|conversion| conversion.to)
        {
            text = format!("{text} -> {}", destination.goal_text());
        }
        (text.len() <= LONGEST_SHOWN).then_some(text)
    }

    fn shown(&self, value: &Value) -> String {
        self.evaluator.show(value, &render::brief).unwrap_or_else(|_| "another result".to_owned())
    }

    fn agree(&self, a: &Value, b: &Value, with_unit: bool) -> bool {
        let agree = self.are_same_result(a, b, with_unit);
        // Two readings may agree by chance, and differ with other numbers.
        if agree {
            self.evaluator.names().digit_log().add_all();
        }
        agree
    }

    fn is_named(&self, value: &Quantity) -> bool {
        self.evaluator.has_named_dimension(value)
    }

    fn brackets_known_quantity(&self, choice: &Choice, span: Span) -> bool {
        let Ok(EditedInput { reading, .. }) = self.edited_input(choice) else { return false };
        let trees = reading.trees(None, false);
        let Some(bracket) = trees.iter().find_map(|tree| tree.expr.find_at(span)) else { return false };

        let attempt = Attempt { second_readings: reading.symbols, ..Attempt::default() };
        let walker = reading.walker(self.evaluator, &attempt, self.question.locals);
        let Ok(value) = self.evaluator.inspect("", |_| walker.evaluate(bracket)) else { return false };
        value.real_part().is_some_and(|quantity| self.is_known_quantity(quantity))
    }

    fn tidied(&self, value: Value) -> Value {
        self.evaluator.tidied(&value).unwrap_or(value)
    }
}

/// Returns the edits that the alternatives of `choice` make in one `part` of the input.
fn edits<'c>(choice: &Choice<'c>, part: InputPart) -> Vec<&'c Edit> {
    choice.iter().flat_map(|(_, alternative)| alternative.edits_in(part)).collect()
}

fn have_same_numbers(a: &Quantity, b: &Quantity, math: &Math) -> bool {
    if a.numbers.length() != b.numbers.length() {
        return false;
    }
    let mut pairs = a.numbers.as_slice().iter().zip(b.numbers.as_slice());
    pairs.all(|(a, b)| have_same_value_and_variance(a, b, math))
}

fn have_same_value_and_variance(a: &Number, b: &Number, math: &Math) -> bool {
    if !are_equal(&a.value, &b.value, math) {
        return false;
    }
    match (a.variance(math), b.variance(math)) {
        (Ok(a), Ok(b)) => are_equal(&a, &b, math),
        _ => false,
    }
}

/// Tells whether the units differ only in their spelling, as `mL` and `cm^3` do. `K` and `degC` differ in more.
fn have_equivalent_units(a: &Quantity, b: &Quantity, math: &Math) -> bool {
    a.dimension() == b.dimension()
        && are_equal(a.unit.factor(), b.unit.factor(), math)
        && a.unit.is_reading() == b.unit.is_reading()
}

fn are_equal(a: &Real, b: &Real, math: &Math) -> bool {
    math.compare(a, b).is_ok_and(|order| order.is_eq())
}
