//! Runs text, a statement at a time.

use std::rc::Rc;

use super::answer::{Answer, Question};
use super::conversion::Destination;
use super::reading::{Reading, read_statement};
use super::saved::{self, saved_text};
use super::{Conversion, Request, SAVED_HEADING, Session, Show, load, refine};
use crate::error::{Error, Note, Result, Span, Told, excerpt};
use crate::eval::Attempt;
use crate::syntax::{self, Names};
use crate::{ErrorKind, limits};

/// What some input gave.
pub struct Reply<T> {
    pub results: Vec<T>,
    pub notes: Vec<Note>,
    pub statements: Vec<Ran>,
}

/// A statement that ran.
pub struct Ran {
    pub span: Span,
    pub effect: Effect,
    /// The variable that it set. Only an interactive session says.
    pub assigned: Option<String>,
    pub has_target: bool,
    /// The statement as it is to be saved, if that is not as it was typed. Only an interactive session says.
    pub saved: Option<String>,
    /// In a preview, the reading with every bracket, if a rule had anything to say.
    pub bracketed: Option<String>,
}

impl Ran {
    fn new(span: Span, effect: Effect) -> Self {
        Self { span, effect, assigned: None, has_target: false, saved: None, bracketed: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    GivesResult,
    /// Of a variable, a constant or a unit, which is settled at once.
    NamesValue,
    /// Its body looks names up whenever it is called.
    NamesFunction,
}

impl<T> Reply<T> {
    fn new() -> Self {
        Self { results: Vec::new(), notes: Vec::new(), statements: Vec::new() }
    }

    fn add_notes(&mut self, notes: Vec<Note>) {
        for note in notes {
            if self.notes.len() < Told::MOST_TOPICS && self.notes.iter().all(|known| known.topic != note.topic) {
                self.notes.push(note);
            }
        }
    }
}

impl Session {
    /// Runs the statements of `text`. If one fails, none has any effect.
    pub fn run<T>(&mut self, text: &str, show: Show<T>) -> Result<Reply<T>> {
        let outer = self.reads_saved_session;
        self.reads_saved_session |= text.starts_with(SAVED_HEADING);
        let reply = self.transaction(|session| session.run_statements(text, None, show));
        self.reads_saved_session = outer;
        reply
    }

    /// The same, with `conversion` applied to each result.
    pub fn run_converting<T>(&mut self, text: &str, conversion: &Conversion, show: Show<T>) -> Result<Reply<T>> {
        self.transaction(|session| session.run_statements(text, Some(conversion), show))
    }

    /// Runs the quantity of `request`, and converts the result of its last statement. Errors point into its text.
    pub fn run_request<T>(&mut self, request: &Request, show: Show<T>) -> Result<Reply<T>> {
        let text = &*request.text;
        let mut spans = syntax::statements(&text[request.quantity.unwrap_or_default().range()]).peekable();
        self.transaction(|session| {
            let mut reply = Reply::new();
            while let Some(span) = spans.next() {
                let conversion = match spans.peek() {
                    Some(_) => None,
                    None => {
                        let to = session.inspect(text, |_| Destination::read(request, session.evaluator()))?;
                        Some(Conversion::new(None, Some(Rc::new(to))).alone())
                    }
                };
                session.run_statement(text, span, conversion.as_ref(), show, &mut reply)?;
            }
            if reply.results.len() > 1 {
                let note = "only the last value is converted; for all of them, give them as lines of stdin".to_owned();
                reply.add_notes(Note::allowed(vec![note.into()], &session.options)?);
            }
            Ok(reply)
        })
    }

    /// Runs `text` for its explanation. Nothing changes.
    pub fn try_out(&mut self, text: &str) -> Result<()> {
        self.run_and_undo(text, &|_, _| Ok(())).map(drop)
    }

    fn run_and_undo<T>(&mut self, text: &str, show: Show<T>) -> Result<Reply<T>> {
        let last_expression = self.last_expression.clone();
        let reply = self.run_statements(text, None, show);
        self.roll_back();
        self.last_expression = last_expression;
        reply
    }

    /// The last result of `text` if it comes quickly, and how it was read if that was in doubt. Nothing changes.
    pub fn preview<T>(&mut self, text: &str, show: Show<T>) -> Option<(T, Option<String>)> {
        self.engine.told.is_muted.set(true);
        let reply = self.run_and_undo(text, show);
        self.engine.told.is_muted.set(false);
        let mut reply = reply.ok()?;
        Some((reply.results.pop()?, reply.statements.pop()?.bracketed))
    }

    pub(super) fn run_statements<T>(
        &mut self,
        text: &str,
        conversion: Option<&Conversion>,
        show: Show<T>,
    ) -> Result<Reply<T>> {
        if text.len() > limits::LINE_BYTES {
            return Err(Error::line_too_long());
        }
        let (mut reply, joined) = (Reply::new(), self.with_lists_joined(text));
        let text = joined.as_deref().unwrap_or(text);
        for span in syntax::statements(text) {
            self.is_marked_as_corrected = saved::is_marked_as_corrected(text, span);
            self.run_statement(text, span, conversion, show, &mut reply)?;
            self.era += u64::from(reply.statements.last().is_some_and(|ran| ran.effect != Effect::GivesResult));
        }
        Ok(reply)
    }

    /// `text` with a comma for each `;` in a list of units, as GNU units writes one: `3 kg -> lb;oz`.
    fn with_lists_joined(&self, text: &str) -> Option<String> {
        let names = Some(self.engine.names())
            .filter(|_| text.len() < 4096 && text.contains(';') && !self.reads_saved_session)?;
        let is_assigned =
            |name: &str| text.match_indices(name).any(|(at, _)| text[at + name.len()..].trim_start().starts_with('='));
        let (mut joined, mut target_end) = (None::<String>, None);
        for span in syntax::statements(text) {
            let statement = &text[span.range()];
            let is_unit = || names.is_unit(statement) && !names.is_variable(statement) && !is_assigned(statement);
            let semicolon = target_end.filter(|end| text[*end..span.start()].trim_end_matches(' ') == ";" && is_unit());
            if let Some(at) = semicolon {
                joined.get_or_insert_with(|| text.to_owned()).replace_range(at..=at, ",");
            }
            target_end = (semicolon.is_some() || syntax::has_arrow(statement)).then_some(span.end());
        }
        joined
    }

    fn run_statement<T>(
        &mut self,
        text: &str,
        span: Span,
        conversion: Option<&Conversion>,
        show: Show<T>,
        reply: &mut Reply<T>,
    ) -> Result<()> {
        if let Some(name) = syntax::deleted_name(text, span, &self.engine.names()) {
            if !self.engine.store.scope.remove_variable(&text[name.range()]) {
                return Err(Error::name(format!("there is no variable `{}`", excerpt(&text[name.range()]))).at(name));
            }
            reply.statements.push(Ran::new(span, Effect::NamesValue));
            self.last_expression = None;
            return Ok(());
        }
        self.engine.store.seen.borrow_mut().clear();
        let read = read_statement(self.evaluator(), text, span, conversion, &[])?;
        if read.parsed.tree.value().is_none() {
            let effect = if read.parsed.tree.has_function() { Effect::NamesFunction } else { Effect::NamesValue };
            let respelled = saved_text(&read, text, &[]);
            let settings = self.settings();
            let attempt = self.engine.attempt();
            let notes = load::define(&mut self.engine, settings, text, span, read, &attempt)?;
            let saved = self.text_to_save(respelled, &text[span.range()], &attempt);
            reply.statements.push(Ran { saved, ..Ran::new(span, effect) });
            reply.notes.extend(Note::allowed(notes, &self.options).map_err(|error| error.at(span))?);
            self.last_expression = None;
            return Ok(());
        }
        let (reading, sources) = (Reading::new(text, span, read), self.engine.math.source_count());
        let is_kept = reading.name().is_some() || self.is_interactive;
        let question = Question {
            reading: &reading,
            conversion: conversion.filter(|_| reading.name().is_none()),
            locals: &[],
            is_kept,
        };
        let answer = self.answer_refining(question, show);
        let is_plain_result = answer.as_ref().is_ok_and(|answer| !answer.is_inverted());
        if !is_plain_result && let Some(continued) = self.continuing_last_expression(&reading) {
            let question = Question { reading: &continued, conversion: None, ..question };
            match self.answer_statement(question, show) {
                Ok(answer) if answer.taken.is_some() => {
                    self.keep(question, answer, span, sources, reply);
                    return Ok(());
                }
                // `ans` alone may be inverted, but not the long calculation that it came from.
                Err(error) if answer.is_ok() && error.kind() == ErrorKind::Dimension => {
                    return Err(error.unplaced().at(span));
                }
                _ => {}
            }
        }
        self.keep(question, answer?, span, sources, reply);
        Ok(())
    }

    /// How a statement is to be saved, if that is not as it was `typed`. The rules may have `respelled` it.
    fn text_to_save(&self, respelled: Option<String>, typed: &str, attempt: &Attempt) -> Option<String> {
        let needs_mark = attempt.findings.met_correction.get() && !self.settings().mode.keeps_stored_values;
        if needs_mark { Some(saved::marked_as_corrected(respelled.as_deref().unwrap_or(typed))) } else { respelled }
    }

    /// Stores the `answer` to the statement at `span`, before which `sources` of uncertainty had been made.
    fn keep<T>(
        &mut self,
        asked: Question,
        mut answer: Answer<Option<T>>,
        span: Span,
        sources: u64,
        reply: &mut Reply<T>,
    ) {
        reply.results.extend(answer.shown.take());
        reply.add_notes(self.tell(std::mem::take(&mut answer.notes)));
        let (Question { reading, conversion, .. }, store) = (answer.question(asked), &self.engine.store);
        let name = reading.name().unwrap_or("ans");
        let is_plain = reading.name().is_none()
            && self.is_interactive
            && syntax::names_in(&reading.text()).all(|name| name != "ans");
        self.last_expression = is_plain.then(|| reading.text().into_owned());
        store.name_sources(sources..self.engine.math.source_count(), name);
        // A second calculation would make sources of uncertainty of its own, which nothing else shares.
        let has_new_sources = self.engine.math.source_count() != sources;
        // It might also run in a saved session where the first did not, and so follow other rules.
        let is_repeatable = conversion.is_none() && !has_new_sources && !answer.attempt.findings.met_correction.get();
        let has_rough_part = || store.seen.borrow().iter().any(|seen| store.scope.recipe(seen).is_some());
        let needs_recipe = is_repeatable && (answer.attempt.has_few_digits.get() || has_rough_part());
        let recipe = needs_recipe.then(|| refine::recipe_of(store, reading)).flatten();
        self.engine.store.scope.set_variable(name, answer.value.clone(), recipe);
        let is_previewing = self.evaluator().is_previewing();
        let saved = self.is_interactive.then(|| {
            let respelled = saved_text(&reading.read, &reading.source, &answer.attempt.implied.borrow());
            self.text_to_save(respelled, &reading.text(), &answer.attempt)
        });
        reply.statements.push(Ran {
            span,
            effect: if reading.name().is_some() { Effect::NamesValue } else { Effect::GivesResult },
            assigned: reading.name().filter(|_| self.is_interactive).map(str::to_owned),
            has_target: reading.expr().last_target().is_some()
                || conversion.is_some_and(|conversion| conversion.to.is_some()),
            saved: saved.flatten(),
            bracketed: (answer.is_doubtful && is_previewing).then(|| reading.bracketed(conversion)),
        });
    }

    /// The answer, with the variables in it calculated again for as long as they lack digits.
    fn answer_refining<'q, T>(&mut self, question: Question<'q>, show: Show<T>) -> Result<Answer<'q, Option<T>>> {
        let settings = self.settings();
        let mut rungs = 1..settings.precision.ladder().len();
        loop {
            self.retries.is_left_in_doubt.set(false);
            let answer = self.answer_statement(question, show);
            let wants_digits = self.retries.is_left_in_doubt.get() && !self.evaluator().is_previewing();
            if !wants_digits || !rungs.any(|rung| refine::refine_variables(&mut self.engine, settings, rung)) {
                return answer;
            }
        }
    }

    fn answer_statement<'q, T>(&self, question: Question<'q>, show: Show<T>) -> Result<Answer<'q, Option<T>>> {
        let has_result = question.reading.name().is_none();
        self.answer(question, &|value, walker| has_result.then(|| show(value, walker.names.math)).transpose())
    }

    /// A statement that goes on from `ans`, with what `ans` came from in its place. That may have a rival which fits.
    fn continuing_last_expression(&self, reading: &Reading) -> Option<Reading<'static>> {
        let text = format!("({}) {}", self.last_expression.as_ref()?, reading.text().strip_prefix("ans ")?);
        Reading::of_expression(self.evaluator(), &text, None, &[]).ok().map(Reading::into_owned)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_is_refused_when_its_steps_are_used_up() {
        let run = |text: &str| {
            let mut session = Session { step_limit: Some(200_000), ..Session::default() };
            session.run(&format!("x = linspace(1, 2, 5000); {text}"), &|_, _| Ok(())).map(drop)
        };
        for text in [
            &["x"; 100].join("+"),
            "solve(sum(exp(x * a)) == 3e4, a)",
            "f(y) = y * y + y; f(f(f(f(f(f(f(f(f(x)))))))))",
        ] {
            assert!(run(text).is_err_and(|error| error.to_string().contains("steps")), "{text}");
        }
        assert!(run("solve(sum(x[:3] * a) == 3, a)").is_ok());
    }
}
