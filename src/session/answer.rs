//! Turns a statement that has been read into its result and its notes.
//!
//! The usual reading is calculated first. If it fails, or if its result looks unintended, the alternatives that the
//! module `reading` offers are tried, and the one that fits is taken with a note. For example, `350 F -> C` fails as
//! farads and coulombs, and is answered as temperatures. Nothing here changes a variable, so a question can be answered
//! as a trial.

use super::alternatives::{Alternatives, EditedInput};
use super::reading::{Locals, Reading, reading_context};
use super::retry::{LastAttempt, note_on_lost_difference};
use super::{Conversion, Evaluator, Retries};
use crate::ErrorKind;
use crate::error::{Error, Note, Result, Span};
use crate::eval::{Attempt, Walker};
use crate::number::Doubt;
use crate::quantity::Value;
use crate::reading::{
    self, Ambiguity, Calculated, Choice, NoteCondition, Policy, ReadingContext, Survey, Treatment, UsualResult,
};
use crate::syntax::Kind;

/// A statement to calculate, with all that its result depends on besides the session.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub reading: &'a Reading<'a>,
    pub conversion: Option<&'a Conversion>,
    pub locals: Locals<'a>,
    /// If set, later statements may use the value, so it is worth more digits than are printed.
    pub is_kept: bool,
}

pub(super) struct Answer<'q, T> {
    pub value: Value,
    /// This is what the caller's [`Finish`] function made of the value.
    pub shown: T,
    /// A run prints each note only once. The caller records these as printed if it keeps the answer.
    pub notes: Vec<Note>,
    /// If an alternative gave the result, this is the input as that alternative reads it.
    pub alternative: Option<EditedInput<'q>>,
    pub attempt: Attempt,
    /// This is set if a rule of reading changed the input, or found it ambiguous.
    pub is_doubtful: bool,
}

/// Turns a value into what the caller wants, such as its text. It runs as part of the calculation, so a digit that turns
/// out to be missing causes a retry with more precision.
pub(super) type Finish<'a, T> = &'a dyn Fn(&Value, &Walker) -> Result<T>;

/// Says which ambiguities a survey lists.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    /// The survey lists only those that matter although the usual reading has a good result.
    Notable,
    /// The survey lists every one, because the usual reading is no good.
    All,
}

impl<T> Answer<'_, T> {
    /// Tells whether the value was inverted to reach its target, as in `30 mpg -> L/100km`.
    pub fn is_inverted(&self) -> bool {
        self.attempt.findings.is_inverted.get()
    }

    /// Returns the question that was really answered: `asked`, with the edits of any alternative that was taken.
    pub fn question<'a>(&'a self, asked: Question<'a>) -> Question<'a> {
        match &self.alternative {
            Some(input) => asked.about(input),
            None => asked,
        }
    }
}

impl<'q> Question<'q> {
    pub fn new(reading: &'q Reading, conversion: Option<&'q Conversion>, locals: Locals<'q>) -> Self {
        Self { reading, conversion, locals, is_kept: false }
    }

    /// Returns the same question about edited input.
    fn about(self, input: &'q EditedInput) -> Self {
        Self { reading: &input.reading, conversion: input.conversion.as_ref(), ..self }
    }

    /// Calculates the usual reading, or the alternative that fits better, and gathers the notes.
    pub fn answer<T>(self, evaluator: Evaluator, retries: &Retries, finish: Finish<T>) -> Result<Answer<'q, T>> {
        let (usual, attempt) = self.calculate(evaluator, retries, finish);
        let survey = self.survey(evaluator, &attempt, Wanted::Notable);
        let reason_to_search = match &usual {
            Ok((value, _)) => self.reason_to_doubt_result(evaluator, value, &attempt, &survey),
            Err(error) => reason_to_doubt_error(error, &attempt, evaluator.settings.policy),
        };
        if let Some(reason) = reason_to_search
            && let Some(answer) = self.answer_by_alternative(evaluator, retries, reason, &attempt, finish)?
        {
            return Ok(answer);
        }
        let (value, shown) = usual.map_err(|error| self.reading.located(error))?;
        let is_doubtful = self.reading.corrected.is_respelled || survey.has(Treatment::Note);
        let notes = self.notes(evaluator, &value, &attempt, survey)?;
        Ok(Answer { value, shown, notes, alternative: None, attempt, is_doubtful })
    }

    /// Returns why alternatives should be tried although the usual reading gave `value`, or `None` if they should not.
    fn reason_to_doubt_result(
        self,
        evaluator: Evaluator,
        value: &Value,
        attempt: &Attempt,
        survey: &Survey,
    ) -> Option<UsualResult> {
        // A saved statement must give the value that it gave when it was saved.
        if evaluator.settings.mode.keeps_stored_values {
            return None;
        }
        if evaluator.settings.policy != Policy::Saved {
            if attempt.findings.is_inverted.get() {
                return Some(UsualResult::Inverted);
            }
            if survey.has(Treatment::TryFirst) {
                return Some(UsualResult::Suspect);
            }
        }
        self.has_unlikely_dimension(evaluator, value, attempt, survey).then_some(UsualResult::Unnamed)
    }

    /// Tells whether the dimension of `value` suggests that a name with two meanings was read the wrong way.
    fn has_unlikely_dimension(self, evaluator: Evaluator, value: &Value, attempt: &Attempt, survey: &Survey) -> bool {
        let Value::Quantity(quantity) = value else { return false };
        // The calculation records symbols with two meanings, such as `C`. The rules find the other such names.
        let has_ambiguous_name =
            !attempt.met_readings.get().is_empty() || survey.others.iter().any(|ambiguity| ambiguity.is_about_name);
        if !has_ambiguous_name {
            return false;
        }
        // The other policies never guess at a name.
        if !matches!(evaluator.settings.policy, Policy::Everything | Policy::Saved) {
            return false;
        }
        // A target says which dimension the user expects.
        if self.has_target() {
            return false;
        }
        // A unit or a measurement that is simply written down may have any dimension.
        let expr = self.reading.expr();
        let is_only_written_down = expr.is_measurement() || expr.is_unit_text();
        if is_only_written_down && !survey.has(Treatment::Note) {
            return false;
        }
        // A power of one dimension, such as `kg^2`, can have been meant.
        quantity.dimension().powers().len() > 1 && !evaluator.has_named_dimension(quantity)
    }

    /// Tells whether the value is converted, by an arrow in the statement or by a target from outside.
    pub fn has_target(self) -> bool {
        self.conversion.is_some_and(Conversion::has_target) || self.reading.expr().last_target().is_some()
    }

    /// Tells whether the question converts one measurement, without any arithmetic, as `350 F -> C` does.
    fn is_plain_conversion(self) -> bool {
        let expr = self.reading.expr();
        match &expr.kind {
            Kind::Chain(first, _) if expr.is_conversion() => first.is_measurement(),
            _ => expr.is_measurement() && self.conversion.is_some_and(Conversion::has_target),
        }
    }

    /// Returns the span of the statement, together with its target if that stands in the same text.
    fn whole_span(&self) -> Span {
        self.conversion.map_or(self.reading.span, |conversion| conversion.span_with_target(self.reading.span))
    }

    /// Calculates the reading with as much precision as it needs. Also returns what the last attempt gathered.
    fn calculate<T>(self, evaluator: Evaluator, retries: &Retries, finish: Finish<T>) -> (Result<(Value, T)>, Attempt) {
        let Self { reading, conversion, locals, is_kept } = self;
        let LastAttempt { judged, attempt, rung } =
            retries.until_sure(evaluator, reading.symbols, is_kept, |attempt| {
                let walker = reading.walker(evaluator, attempt, locals);
                walker.check_spacing(reading.corrected.parsed.touching)?;
                let value = reading.value(&walker, conversion)?;
                let shown = finish(&value, &walker).map_err(|error| error.at(self.whole_span()))?;
                Ok((value.settled(), shown))
            });
        let has_higher_precision = rung + 1 < evaluator.settings.precision.ladder().len();
        attempt.has_few_digits.set(judged.doubt != Doubt::Exact && has_higher_precision);

        let mut result = judged.result;
        let value = result.as_ref().ok().map(|(value, _)| value);
        if let Some(note) = judged.close_calls.and_then(|close_calls| note_on_lost_difference(close_calls, value)) {
            // A difference that was taken as 0 may be the cause of a division by zero, so the error mentions it.
            result = result.map_err(|error| match error.kind() {
                ErrorKind::Domain => error.with_help(note.text.clone()),
                _ => error,
            });
            attempt.notes.add(note);
        }
        (result, attempt)
    }

    /// Lists the ambiguities of the statement and its conversion, including those that came to light in `attempt`.
    fn survey(self, evaluator: Evaluator, attempt: &Attempt, wanted: Wanted) -> Survey {
        let Self { reading, conversion, locals, .. } = self;
        // The statement alone was surveyed when it was read. That is usually enough, and saves a survey for each row.
        let conversion_adds_nothing = conversion.is_none() || reading.is_known_unambiguous.get();
        if conversion_adds_nothing && wanted == Wanted::Notable && attempt.findings.is_empty() {
            return reading.corrected.survey.clone();
        }
        let context = ReadingContext {
            trees: &reading.trees(conversion, attempt.took_outer_unit.get()),
            is_shown: reading.assigned_name().is_none(),
            has_failed: wanted == Wanted::All,
            ..reading_context(evaluator, conversion, locals)
        };
        evaluator.inspect("", |_| {
            let needs_new_survey = conversion.is_some() || wanted == Wanted::All;
            let mut survey = if needs_new_survey { Survey::of(&context) } else { reading.corrected.survey.clone() };
            if conversion.is_some() && wanted == Wanted::Notable {
                reading.is_known_unambiguous.set(survey.others.is_empty());
            }
            survey.add_findings(&context, &attempt.findings, attempt.met_readings.get());
            survey
        })
    }

    /// Searches the alternatives, and answers with the one that fits. `None` means that the usual result or error stands.
    fn answer_by_alternative<T>(
        self,
        evaluator: Evaluator,
        retries: &Retries,
        mut usual: UsualResult,
        usual_attempt: &Attempt,
        finish: Finish<T>,
    ) -> Result<Option<Answer<'q, T>>> {
        let policy = evaluator.settings.policy;
        let wanted = if matches!(usual, UsualResult::Suspect) { Wanted::Notable } else { Wanted::All };
        let survey = self.survey(evaluator, usual_attempt, wanted);
        let ambiguities = Vec::from_iter(survey.others.iter().filter(|ambiguity| is_tried(ambiguity, &usual, policy)));
        let alternatives = Alternatives::new(evaluator, self)
            .requiring_named_dimension(self.requires_named_dimension(&usual, &ambiguities));

        let found = reading::search(&ambiguities, &usual, policy, &alternatives);
        if found.fitting.is_empty()
            && let UsualResult::Failed(error) = &mut usual
        {
            *error = alternatives.with_tried_suggestions(error);
        }
        let had_unnamed_dimension = matches!(usual, UsualResult::Unnamed);
        let picked = reading::pick(found, &ambiguities, usual, policy, &alternatives);
        let Some(choice) = picked.map_err(|error| self.reading.located(error.at(self.whole_span())))? else {
            return Ok(None);
        };

        let mut input = alternatives.edited_input(&choice)?;
        input.reading.corrected.notes = self.notes_on_reading_with(&choice);
        let edited = self.about(&input);
        let (result, attempt) = edited.calculate(evaluator, retries, finish);
        let (value, shown) = result.map_err(|error| input.reading.located(error))?;
        // A saved session does not spell out the second meaning of a symbol, and version 0.3.0 did not find that meaning
        // again on loading. So the saved statement needs the mark of corrected arithmetic.
        if had_unnamed_dimension && !input.reading.symbols.is_empty() {
            attempt.findings.met_correction.set(true);
        }
        let mut survey = edited.survey(evaluator, &attempt, Wanted::Notable);
        // An ambiguity that the choice has just settled needs no second note.
        survey.others.retain(|ambiguity| !choice.iter().any(|(settled, _)| settled.settles(ambiguity)));
        let notes = edited.notes(evaluator, &value, &attempt, survey)?;
        Ok(Some(Answer { value, shown, notes, alternative: Some(input), attempt, is_doubtful: true }))
    }

    /// Tells whether an alternative fits only if the dimension of its result has a name.
    fn requires_named_dimension(self, usual: &UsualResult, ambiguities: &[&Ambiguity]) -> bool {
        let asks_for_name = |ambiguity: &&Ambiguity| ambiguity.note_condition == NoteCondition::IfAlternativeIsNamed;
        match usual {
            UsualResult::Unnamed => true,
            UsualResult::Suspect => !self.has_target() && ambiguities.iter().any(asks_for_name),
            UsualResult::Failed(_) | UsualResult::Inverted => false,
        }
    }

    /// Returns the notes on how the statement was read, followed by one for each alternative of `choice` that needs it.
    fn notes_on_reading_with(self, choice: &Choice) -> Vec<Note> {
        let mut notes = self.reading.corrected.notes.clone();
        for (ambiguity, alternative) in choice.iter() {
            let goes_without_saying = match &*ambiguity.typed {
                // Wherever the elementary charge fits, that is what `e` stands for.
                "e" => true,
                // `350 F to C` leaves no doubt that temperatures are meant.
                "C" | "F" => self.is_plain_conversion(),
                _ => false,
            };
            if !goes_without_saying {
                let topic = format!("{} {}", ambiguity.topic(), alternative.in_words);
                notes.push(Note { topic, text: ambiguity.note_on_taking(alternative) });
            }
        }
        notes
    }

    /// Gathers the notes that are due with `value`. It fails if the policy refuses an ambiguity of `survey`.
    fn notes(self, evaluator: Evaluator, value: &Value, attempt: &Attempt, mut survey: Survey) -> Result<Vec<Note>> {
        let policy = evaluator.settings.policy;
        let is_news = |topic: &str| evaluator.engine.note_log.is_news(topic);
        let located = |error| self.reading.located(error);

        let mut notes = self.reading.corrected.notes.clone();
        if let Some(conversion) = self.conversion {
            notes.extend(conversion.notes(attempt.took_outer_unit.get()).cloned());
        }
        if !survey.others.is_empty() {
            notes.extend(survey.refusal(policy).map_err(located)?);
            let alternatives = Alternatives::new(evaluator, self);
            let calculated = Calculated { value, is_converted: self.has_target(), evaluator: &alternatives };
            notes.extend(reading::remarks(&survey.others, Some(calculated), policy, is_news).map_err(located)?);
        }
        notes.retain(|note| is_news(&note.topic));
        for note in attempt.notes.take() {
            if notes.iter().all(|known| known.topic != note.topic) {
                notes.push(note);
            }
        }
        Ok(notes)
    }
}

/// Returns why alternatives should be tried after the usual reading failed with `error`, or `None` if they should not.
fn reason_to_doubt_error(error: &Error, attempt: &Attempt, policy: Policy) -> Option<UsualResult> {
    let was_inverted = attempt.findings.is_inverted.get();
    match error.kind() {
        // The error already asks the user to choose a meaning.
        ErrorKind::Ambiguous if policy != Policy::Strict => None,
        ErrorKind::Dimension if was_inverted => Some(UsualResult::Inverted),
        // The fault lies in the numbers, and not in the reading. An inverted zero is the exception, since an alternative
        // may need no reciprocal.
        ErrorKind::Limit | ErrorKind::Domain if !was_inverted => None,
        _ => Some(UsualResult::Failed(error.clone())),
    }
}

/// Tells whether the alternatives of `ambiguity` could mend what is wrong with the `usual` result.
fn is_tried(ambiguity: &Ambiguity, usual: &UsualResult, policy: Policy) -> bool {
    match usual {
        UsualResult::Suspect => ambiguity.treatment == Treatment::TryFirst,
        UsualResult::Unnamed if policy == Policy::Saved => ambiguity.is_second_reading(),
        UsualResult::Unnamed => ambiguity.is_about_name,
        UsualResult::Failed(_) | UsualResult::Inverted => ambiguity.treatment != Treatment::Refuse,
    }
}
