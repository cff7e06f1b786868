//! From a reading to its result: the usual one, or a rival's where that fails, with the notes that are due.

use super::reading::{Locals, Reading, Trials};
use super::retry::{Settled, note_on_blur};
use super::{Conversion, Session};
use crate::ErrorKind;
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::eval::{Attempt, Walker};
use crate::names::Lookup;
use crate::number::Doubt;
use crate::quantity::Value;
use crate::reading::{self, Place, Policy, Setting, Stance, Survey, Trial};
use crate::syntax::is_name_part;
use std::cell::Cell;

/// A reading, and what is done with it.
pub(super) struct Question<'a> {
    pub reading: &'a Reading<'a>,
    pub conversion: Option<&'a Conversion>,
    pub locals: Locals<'a>,
    /// Whether the value is kept for later statements.
    pub is_kept: bool,
}

pub(super) struct Answer<T> {
    pub value: Value,
    pub shown: T,
    /// They are not told yet.
    pub notes: Vec<Note>,
    /// The reading that gave the result, if it is a rival.
    pub taken: Option<(Reading<'static>, Option<Conversion>)>,
    pub attempt: Attempt,
    /// Whether a rule had anything to say.
    pub is_doubtful: bool,
    /// Whether a doubtful place may yet get its note, with other numbers.
    pub awaits_note: bool,
}

type Finish<'a, T> = &'a dyn Fn(&Value, &Walker) -> Result<T>;

impl Session {
    /// Answers `question`. `finish` runs with the calculation, so that missing digits bring a retry with more.
    pub(super) fn answer<T>(&self, question: &Question, finish: Finish<T>) -> Result<Answer<T>> {
        let (usual, attempt) = self.calculate(question, finish);
        let policy = self.policy();
        let is_inverted = attempt.findings.is_inverted.get();
        let survey = self.survey(question, &attempt, false);
        let is_open = match &usual {
            Err(error) if error.kind() == ErrorKind::Ambiguous => policy == Policy::Strict,
            Err(error) => !matches!(error.kind(), ErrorKind::Limit | ErrorKind::Domain),
            Ok(_) => policy != Policy::Saved && (is_inverted || survey.has(Stance::Suspect)),
        };
        if is_open && let Some(answer) = self.answer_by_rival(question, usual.as_ref().err(), &attempt, finish)? {
            return Ok(answer);
        }
        self.with_remarks(question, usual.map_err(|error| question.reading.placed(error))?, attempt, survey, Vec::new())
    }

    fn calculate<T>(&self, question: &Question, finish: Finish<T>) -> (Result<(Value, T)>, Attempt) {
        let Question { reading, conversion, locals, is_kept } = *question;
        let Settled { judged, attempt, rung } = self.until_sure(reading.symbols, is_kept, |attempt| {
            let walker = self.walker_for(reading, attempt, locals);
            walker.check_spacing(reading.touching.filter(|_| reading.typed.is_none()))?;
            let value = reading.value(&walker, conversion)?;
            let span = conversion.map_or(reading.span, |conversion| conversion.span_with(reading.span));
            let shown = finish(&value, &walker).map_err(|error| error.at(span))?;
            Ok((value.settled(), shown))
        });
        attempt.has_few_digits.set(judged.doubt != Doubt::Exact && rung + 1 < self.precision().ladder().len());
        let note = judged.blur.and_then(|blur| note_on_blur(blur, judged.result.as_ref().ok().map(|(value, _)| value)));
        let Some(note) = note else { return (judged.result, attempt) };
        let help = note.text.clone();
        attempt.notes.add(note);
        (
            judged
                .result
                .map_err(|error| if error.kind() == ErrorKind::Domain { error.with_help(help) } else { error }),
            attempt,
        )
    }

    /// The doubtful places of all the texts of `question`, with those that `attempt` has found.
    fn survey(&self, question: &Question, attempt: &Attempt, has_failed: bool) -> Survey {
        let Question { reading, conversion, locals, .. } = *question;
        // The rows of a stream share one formula, or differ only in a number.
        let is_number = reading.text().bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        let is_quiet = conversion.map(|conversion| if is_number { &conversion.is_quiet } else { &reading.is_quiet });
        if is_quiet.is_none_or(Cell::get) && !has_failed && attempt.findings.is_empty() {
            return reading.survey.clone();
        }
        let setting = Setting {
            names: Lookup { locals, ..self.names() },
            roots: &reading.roots(conversion, attempt.took_outer_unit.get()),
            parameters: &[],
            has_outer_target: conversion.is_some(),
            outer_unit: conversion.and_then(Conversion::outer_unit),
            is_shown: reading.name.is_none(),
            has_failed,
        };
        self.inspect("", |_| {
            let mut survey =
                if conversion.is_some() || has_failed { Survey::of(&setting) } else { reading.survey.clone() };
            if let Some(is_quiet) = is_quiet.filter(|_| !has_failed) {
                is_quiet.set(survey.others.is_empty());
            }
            survey.add_findings(&setting, &attempt.findings, attempt.met_readings.get());
            survey
        })
    }

    /// The answer of the one rival that fits. `None` leaves the usual result as it is.
    fn answer_by_rival<T>(
        &self,
        question: &Question,
        failure: Option<&Error>,
        usual: &Attempt,
        finish: Finish<T>,
    ) -> Result<Option<Answer<T>>> {
        let Question { reading, conversion, locals, .. } = *question;
        let is_inverted = usual.findings.is_inverted.get();
        let survey = self.survey(question, usual, failure.is_some() || is_inverted);
        let is_tried = |place: &&Place| match place.stance {
            Stance::Refusal => false,
            _ => failure.is_some() || is_inverted || place.stance == Stance::Suspect,
        };
        let places: Vec<&Place> = survey.others.iter().filter(is_tried).collect();
        let trials = Trials::new(self, reading, conversion, locals);
        let fit = reading::search(&places, failure.is_some(), &trials);
        let failure = failure.map(|error| {
            if fit.fitting.is_empty() { self.with_tried_suggestions(error, &trials) } else { error.clone() }
        });
        let whole = conversion.map_or(reading.span, |conversion| conversion.span_with(reading.span));
        let picked = reading::pick(fit, &places, failure, is_inverted, self.policy(), &trials);
        let Some(choice) = picked.map_err(|error| reading.placed(error.at(whole)))? else { return Ok(None) };

        let (rival, rival_conversion) = trials.respelled(&choice)?;
        let taken = Question { reading: &rival, conversion: rival_conversion.as_ref(), ..*question };
        let (result, attempt) = self.calculate(&taken, finish);
        let result = result.map_err(|error| error.read_as(rival.text(), reading.typed.unwrap_or(whole)))?;
        let mut notes = reading.notes.clone();
        // The charge needs no note: it is what `e` stands for wherever it fits.
        let spoken = choice.iter().filter(|(place, _)| place.typed != "e");
        notes.extend(spoken.map(|(place, rival)| Note {
            topic: format!("{} {}", place.topic(), rival.gloss),
            text: place.taken(rival),
        }));
        let mut survey = self.survey(&taken, &attempt, false);
        // What a rule has just settled needs no second note.
        survey.others.retain(|place| choice.iter().all(|(settled, _)| settled.rule != place.rule));
        let answer = self.with_remarks(&taken, result, attempt, survey, notes)?;
        Ok(Some(Answer { taken: Some((rival, rival_conversion)), is_doubtful: true, ..answer }))
    }

    /// `error` with only those of its suggestions that get the calculation further.
    fn with_tried_suggestions(&self, error: &Error, trials: &Trials) -> Error {
        let reading = trials.reading;
        let is_word = |place: &std::ops::Range<usize>| {
            place.end <= reading.span.end()
                && reading.source.get(place.clone()).is_some_and(|word| word.chars().all(is_name_part))
        };
        let Some(place) = error.span().filter(|place| is_word(place) && !error.suggestions().is_empty()) else {
            return error.clone();
        };
        let (mut kept, mut fixes) = (Vec::new(), Vec::new());
        for name in error.suggestions() {
            let edit = (Span::new(place.start, place.end), name.as_str());
            let text = reading::respelled(&reading.source, reading.span, [edit]).unwrap_or_default();
            let read = || {
                let read = self.read(&text, Span::of(&text), trials.conversion, trials.locals, Policy::Everything)?;
                Ok((Reading::new(&text, Span::of(&text), read)?.into_owned(), trials.conversion.cloned()))
            };
            match trials.calculate(read) {
                Some(Err(other)) if other.kind() != ErrorKind::Name => continue,
                Some(Ok(outcome)) => fixes.push(format!("`{}` gives {}", excerpt(&text), trials.shown(&outcome.value))),
                _ => {}
            }
            kept.push(name.clone());
        }
        error.clone().suggesting_only(&kept).with_any_help(fixes)
    }

    fn with_remarks<T>(
        &self,
        question: &Question,
        (value, shown): (Value, T),
        attempt: Attempt,
        mut survey: Survey,
        mut notes: Vec<Note>,
    ) -> Result<Answer<T>> {
        let Question { reading, conversion, locals, .. } = *question;
        let is_news = |topic: &str| self.engine.told.is_news(topic);
        notes.extend(
            reading
                .notes
                .iter()
                .chain(conversion.into_iter().flat_map(|conversion| conversion.notes(attempt.took_outer_unit.get())))
                .cloned(),
        );
        let is_doubtful = reading.typed.is_some() || survey.others.iter().any(|place| place.stance.is_noted());
        let awaits_note = survey.others.iter().any(|place| place.stance.is_noted() && is_news(&place.topic()));
        if !survey.others.is_empty() {
            notes.extend(survey.refusal(self.policy()).map_err(|error| reading.placed(error))?);
            let is_converted =
                conversion.is_some_and(|conversion| conversion.to.is_some()) || reading.expr.last_target().is_some();
            let trials = Trials::new(self, reading, conversion, locals);
            let remarks =
                reading::remarks(&survey.others, Some((&value, is_converted, &trials)), self.policy(), is_news);
            notes.extend(remarks.map_err(|error| reading.placed(error))?);
        }
        notes.retain(|note| is_news(&note.topic));
        for note in attempt.notes.take() {
            if notes.iter().all(|known| known.topic != note.topic) {
                notes.push(note);
            }
        }
        let notes =
            Note::allowed(notes, &self.options).map_err(|error| error.at(reading.typed.unwrap_or(reading.span)))?;
        self.explain(question, &value, &attempt);
        Ok(Answer { value, shown, notes, taken: None, attempt, is_doubtful, awaits_note })
    }
}
