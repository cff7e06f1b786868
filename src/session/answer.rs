//! From a reading to its result: the usual one, or a rival's where that fails, with the notes that are due.

use std::cell::Cell;

use super::alternatives::{Alternatives, EditedInput};
use super::reading::{Locals, Reading, reading_context};
use super::retry::{Settled, note_on_blur};
use super::{Conversion, Evaluator, Retries};
use crate::ErrorKind;
use crate::error::{Error, Note, Result, Span};
use crate::eval::{Attempt, Walker};
use crate::number::Doubt;
use crate::quantity::Value;
use crate::reading::{
    self, Ambiguity, Calculated, NoteCondition, Policy, ReadingContext, Survey, Treatment, UsualResult,
};
use crate::syntax::Kind;

/// A reading, and what is done with it.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub reading: &'a Reading<'a>,
    pub conversion: Option<&'a Conversion>,
    pub locals: Locals<'a>,
    /// Whether the value is kept for later statements.
    pub is_kept: bool,
}

pub(super) struct Answer<'q, T> {
    pub value: Value,
    pub shown: T,
    /// They are not told yet.
    pub notes: Vec<Note>,
    /// The reading that gave the result, if it is a rival.
    pub taken: Option<EditedInput<'q>>,
    pub attempt: Attempt,
    /// Whether a rule had anything to say.
    pub is_doubtful: bool,
}

/// It runs with the calculation, so that missing digits bring a retry with more.
pub(super) type Finish<'a, T> = &'a dyn Fn(&Value, &Walker) -> Result<T>;

impl<T> Answer<'_, T> {
    /// Whether the value was inverted to reach its target.
    pub fn is_inverted(&self) -> bool {
        self.attempt.findings.is_inverted.get()
    }

    /// The question as it was answered, if it was `asked` so.
    pub fn question<'a>(&'a self, asked: Question<'a>) -> Question<'a> {
        self.taken.as_ref().map_or(asked, |EditedInput { reading, conversion }| Question {
            reading,
            conversion: conversion.as_ref(),
            ..asked
        })
    }
}

impl<'q> Question<'q> {
    pub fn new(reading: &'q Reading, conversion: Option<&'q Conversion>, locals: Locals<'q>) -> Self {
        Self { reading, conversion, locals, is_kept: false }
    }

    pub fn answer<T>(self, evaluator: Evaluator, retries: &Retries, finish: Finish<T>) -> Result<Answer<'q, T>> {
        let (usual, attempt) = self.calculate(evaluator, retries, finish);
        let (policy, survey) = (evaluator.settings.policy, self.survey(evaluator, &attempt, false));
        let doubt = match &usual {
            Err(error) if error.kind() == ErrorKind::Ambiguous && policy != Policy::Strict => None,
            Err(error) if error.kind() == ErrorKind::Dimension && attempt.findings.is_inverted.get() => {
                Some(UsualResult::Inverted)
            }
            // Zero has no reciprocal, but a rival may need none.
            Err(error) if attempt.findings.is_inverted.get() => Some(UsualResult::Failed(error.clone())),
            Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Domain) => None,
            Err(error) => Some(UsualResult::Failed(error.clone())),
            Ok(_) if evaluator.settings.mode.keeps_stored_values => None,
            Ok((value, _)) if policy == Policy::Saved => {
                self.is_unnamed(evaluator, value, &attempt, &survey).then_some(UsualResult::Unnamed)
            }
            Ok(_) if attempt.findings.is_inverted.get() => Some(UsualResult::Inverted),
            Ok(_) if survey.has(Treatment::TryFirst) => Some(UsualResult::Suspect),
            Ok((value, _)) => self.is_unnamed(evaluator, value, &attempt, &survey).then_some(UsualResult::Unnamed),
        };
        if let Some(doubt) = doubt
            && let Some(answer) = self.answer_by_alternative(evaluator, retries, doubt, &attempt, finish)?
        {
            return Ok(answer);
        }
        let (value, shown) = usual.map_err(|error| self.reading.placed(error))?;
        let is_doubtful = self.reading.read.is_respelled || survey.has(Treatment::Note);
        let notes = self.notes(evaluator, &value, &attempt, survey)?;
        Ok(Answer { value, shown, notes, taken: None, attempt, is_doubtful })
    }

    fn has_target(self) -> bool {
        self.conversion.is_some_and(|conversion| conversion.to.is_some()) || self.reading.expr().last_target().is_some()
    }

    /// Whether it converts one value as it is written down.
    fn is_one_conversion(self) -> bool {
        match &self.reading.expr().kind {
            Kind::Chain(first, _) if self.reading.expr().is_conversion() => first.is_measurement(),
            _ => {
                self.reading.expr().is_measurement()
                    && self.conversion.is_some_and(|conversion| conversion.to.is_some())
            }
        }
    }

    /// Whether `value` was calculated with a name that has two meanings, has no target, and has a dimension without a name.
    /// A power of one dimension, as `kg^2` is, can have been meant.
    fn is_unnamed(self, evaluator: Evaluator, value: &Value, attempt: &Attempt, survey: &Survey) -> bool {
        let (Value::Quantity(value), expr) = (value, self.reading.expr()) else { return false };
        (!attempt.met_readings.get().is_empty() || survey.others.iter().any(|ambiguity| ambiguity.is_about_name))
            && matches!(evaluator.settings.policy, Policy::Everything | Policy::Saved)
            && !self.has_target()
            && (survey.has(Treatment::Note) || !expr.is_measurement() && !expr.is_unit_text())
            && value.dimension().powers().len() > 1
            && !evaluator.has_named_dimension(value)
    }

    /// Of the value, with a target that stands in the same text.
    fn whole_span(&self) -> Span {
        self.conversion.map_or(self.reading.span, |conversion| conversion.span_with(self.reading.span))
    }

    fn calculate<T>(self, evaluator: Evaluator, retries: &Retries, finish: Finish<T>) -> (Result<(Value, T)>, Attempt) {
        let Self { reading, conversion, locals, is_kept } = self;
        let Settled { judged, attempt, rung } = retries.until_sure(evaluator, reading.symbols, is_kept, |attempt| {
            let walker = reading.walker(evaluator, attempt, locals);
            walker.check_spacing(reading.read.parsed.touching)?;
            let value = reading.value(&walker, conversion)?;
            let shown = finish(&value, &walker).map_err(|error| error.at(self.whole_span()))?;
            Ok((value.settled(), shown))
        });
        attempt
            .has_few_digits
            .set(judged.doubt != Doubt::Exact && rung + 1 < evaluator.settings.precision.ladder().len());
        let note = judged.blur.and_then(|blur| note_on_blur(blur, judged.result.as_ref().ok().map(|(value, _)| value)));
        let Some(note) = note else { return (judged.result, attempt) };
        let help = note.text.clone();
        attempt.notes.add(note);
        let with_help = |error: Error| if error.kind() == ErrorKind::Domain { error.with_help(help) } else { error };
        (judged.result.map_err(with_help), attempt)
    }

    /// The doubtful places of all the texts, with those that `attempt` has found.
    fn survey(self, evaluator: Evaluator, attempt: &Attempt, has_failed: bool) -> Survey {
        let Self { reading, conversion, locals, .. } = self;
        // The rows of a table share one formula and its conversion.
        let is_known_unambiguous = conversion.map(|_| &reading.is_known_unambiguous);
        if is_known_unambiguous.is_none_or(Cell::get) && !has_failed && attempt.findings.is_empty() {
            return reading.read.survey.clone();
        }
        let context = ReadingContext {
            trees: &reading.trees(conversion, attempt.took_outer_unit.get()),
            is_shown: reading.name().is_none(),
            has_failed,
            ..reading_context(evaluator, conversion, locals)
        };
        evaluator.inspect("", |_| {
            let mut survey =
                if conversion.is_some() || has_failed { Survey::of(&context) } else { reading.read.survey.clone() };
            if let Some(is_known_unambiguous) = is_known_unambiguous.filter(|_| !has_failed) {
                is_known_unambiguous.set(survey.others.is_empty());
            }
            survey.add_findings(&context, &attempt.findings, attempt.met_readings.get());
            survey
        })
    }

    /// The answer of the one rival that fits. `None` leaves the usual result as it is.
    fn answer_by_alternative<T>(
        self,
        evaluator: Evaluator,
        retries: &Retries,
        mut usual: UsualResult,
        attempt: &Attempt,
        finish: Finish<T>,
    ) -> Result<Option<Answer<'q, T>>> {
        let wants_all = !matches!(usual, UsualResult::Suspect);
        let survey = self.survey(evaluator, attempt, wants_all);
        let is_tried = |ambiguity: &&Ambiguity| match usual {
            UsualResult::Suspect => ambiguity.treatment == Treatment::TryFirst,
            UsualResult::Unnamed if evaluator.settings.policy == Policy::Saved => ambiguity.is_second_reading(),
            UsualResult::Unnamed => ambiguity.is_about_name,
            _ => ambiguity.treatment != Treatment::Refuse,
        };
        let ambiguities = Vec::from_iter(survey.others.iter().filter(is_tried));
        let wants_name = match usual {
            UsualResult::Suspect => {
                !self.has_target()
                    && ambiguities
                        .iter()
                        .any(|ambiguity| ambiguity.note_condition == NoteCondition::IfAlternativeIsNamed)
            }
            _ => matches!(usual, UsualResult::Unnamed),
        };
        let is_for_name = matches!(usual, UsualResult::Unnamed);
        let alternatives = Alternatives::new(evaluator, self).requiring_named_dimension(wants_name);
        let fit = reading::search(&ambiguities, &usual, evaluator.settings.policy, &alternatives);
        if let (UsualResult::Failed(error), []) = (&mut usual, &fit.fitting[..]) {
            *error = alternatives.with_tried_suggestions(error);
        }
        let picked = reading::pick(fit, &ambiguities, usual, evaluator.settings.policy, &alternatives);
        let Some(choice) = picked.map_err(|error| self.reading.placed(error.at(self.whole_span())))? else {
            return Ok(None);
        };

        let EditedInput { mut reading, conversion } = alternatives.edited_input(&choice)?;
        let is_one_conversion = self.is_one_conversion();
        // The charge is what `e` stands for wherever it fits, and `350 F to C` leaves no doubt.
        let is_plain_temperature = |ambiguity: &Ambiguity| matches!(&*ambiguity.typed, "C" | "F") && is_one_conversion;
        let spoken = choice.iter().filter(|(ambiguity, _)| ambiguity.typed != "e" && !is_plain_temperature(ambiguity));
        let spoken = spoken.map(|(ambiguity, alternative)| Note {
            topic: format!("{} {}", ambiguity.topic(), alternative.in_words),
            text: ambiguity.note_on_taking(alternative),
        });
        reading.read.notes = self.reading.read.notes.iter().cloned().chain(spoken).collect();
        let taken = Question { reading: &reading, conversion: conversion.as_ref(), ..self };
        let (result, attempt) = taken.calculate(evaluator, retries, finish);
        let (value, shown) = result.map_err(|error| reading.placed(error))?;
        // A second reading is not spelled out when a session is saved, and version 0.3.0 did not find it again on loading.
        if is_for_name && !reading.symbols.is_empty() {
            attempt.findings.met_correction.set(true);
        }
        let mut survey = taken.survey(evaluator, &attempt, false);
        // What a rule has just settled needs no second note.
        survey.others.retain(|ambiguity| !choice.iter().any(|(settled, _)| settled.settles(ambiguity)));
        let notes = taken.notes(evaluator, &value, &attempt, survey)?;
        Ok(Some(Answer {
            value,
            shown,
            notes,
            taken: Some(EditedInput { reading, conversion }),
            attempt,
            is_doubtful: true,
        }))
    }

    /// The notes that are due with `value`.
    fn notes(self, evaluator: Evaluator, value: &Value, attempt: &Attempt, mut survey: Survey) -> Result<Vec<Note>> {
        let (Self { reading, conversion, .. }, policy) = (self, evaluator.settings.policy);
        let is_news = |topic: &str| evaluator.engine.told.is_news(topic);
        let outer = conversion.into_iter().flat_map(|conversion| conversion.notes(attempt.took_outer_unit.get()));
        let mut notes: Vec<Note> = reading.read.notes.iter().chain(outer).cloned().collect();
        if !survey.others.is_empty() {
            notes.extend(survey.refusal(policy).map_err(|error| reading.placed(error))?);
            let is_converted =
                conversion.is_some_and(|conversion| conversion.to.is_some()) || reading.expr().last_target().is_some();
            let remarks = reading::remarks(
                &survey.others,
                Some(Calculated { value, is_converted, evaluator: &Alternatives::new(evaluator, self) }),
                policy,
                is_news,
            );
            notes.extend(remarks.map_err(|error| reading.placed(error))?);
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
