//! Runs a text one statement at a time, and stores what each statement defines.
//!
//! A statement deletes a variable, defines a name, or has a value. A value is kept in its variable, or else in `ans`.
//! The statements of one text form a transaction: if one of them fails, none has any effect.

use std::rc::Rc;

#[cfg(feature = "cli")]
use super::Request;
use super::answer::{Answer, Question};
#[cfg(feature = "cli")]
use super::destination::Destination;
use super::reading::{Reading, read_statement};
use super::saved::{self, saved_text};
use super::sizes::sizes_taken;
use super::{Conversion, Effect, Ran, Reply, SAVED_HEADING, Session, Show, load, refine};
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::eval::Attempt;
use crate::names::Recipe;
use crate::reading::Corrected;
use crate::syntax::{self, Names, Statement};
use crate::{ErrorKind, limits};

/// A text of this many bytes or more is not searched for lists of units such as `lb;oz`.
const LONGEST_WITH_UNIT_LISTS: usize = 4096;

/// The answer to a statement. An assignment shows nothing.
type StatementAnswer<'q, T> = Answer<'q, Option<T>>;

/// Tells whether a statement failed, or reached its target only by inverting its value.
fn has_failed_or_inverted<T>(answer: &Result<Answer<T>>) -> bool {
    match answer {
        Ok(answer) => answer.is_inverted(),
        Err(_) => true,
    }
}

/// Tells whether `name` is followed by `=` anywhere in `text`.
fn is_assigned_in(text: &str, name: &str) -> bool {
    text.match_indices(name).any(|(at, _)| text[at + name.len()..].trim_start().starts_with('='))
}

impl Session {
    /// Runs the statements of `text`. If one fails, none has any effect.
    pub fn run<T>(&mut self, text: &str, show: Show<T>) -> Result<Reply<T>> {
        let was_reading_saved_session = self.reads_saved_session;
        self.reads_saved_session |= text.starts_with(SAVED_HEADING);
        let reply = self.transaction(|session| session.run_statements(text, None, show));
        self.reads_saved_session = was_reading_saved_session;
        reply
    }

    /// Runs the statements of `text`, and applies `conversion` to each result. If one fails, none has any effect.
    pub fn run_converting<T>(&mut self, text: &str, conversion: &Conversion, show: Show<T>) -> Result<Reply<T>> {
        self.transaction(|session| session.run_statements(text, Some(conversion), show))
    }

    /// Runs the quantity of `request`, and converts the result of its last statement.
    /// An error points into the text of `request`.
    #[cfg(feature = "cli")]
    pub fn run_request<T>(&mut self, request: &Request, show: Show<T>) -> Result<Reply<T>> {
        let text = &*request.text;
        let quantity = &text[request.quantity.unwrap_or_default().range()];
        let mut spans = syntax::statements(quantity).peekable();
        self.transaction(|session| {
            let mut reply = Reply::new();
            while let Some(span) = spans.next() {
                // The target is read only now, because an earlier statement may define its unit.
                let is_last = spans.peek().is_none();
                let conversion = if is_last { Some(session.conversion_for(request)?) } else { None };
                session.run_statement(text, span, conversion.as_ref(), show, &mut reply)?;
            }
            if reply.results.len() > 1 {
                let note = "only the last value is converted; for all of them, give them as lines of stdin".to_owned();
                reply.add_notes(Note::allowed(vec![note.into()], &session.options)?);
            }
            Ok(reply)
        })
    }

    #[cfg(feature = "cli")]
    fn conversion_for(&self, request: &Request) -> Result<Conversion> {
        let destination = self.inspect(&request.text, |_| Destination::read(request, self.evaluator()))?;
        Ok(Conversion::new(None, Some(Rc::new(destination))).alone())
    }

    /// Runs `text` only so that it gets an explanation. No variable or definition changes.
    pub fn try_out(&mut self, text: &str) -> Result<()> {
        self.run_and_undo(text, &|_, _| Ok(())).map(drop)
    }

    /// Returns the last result of `text`, if it comes quickly. If the last statement is ambiguous, this also returns how it
    /// was read. No variable or definition changes, and no note counts as given.
    pub fn preview<T>(&mut self, text: &str, show: Show<T>) -> Option<(T, Option<String>)> {
        self.engine.note_log.is_muted.set(true);
        let reply = self.run_and_undo(text, show);
        self.engine.note_log.is_muted.set(false);
        let mut reply = reply.ok()?;
        Some((reply.results.pop()?, reply.statements.pop()?.bracketed))
    }

    fn run_and_undo<T>(&mut self, text: &str, show: Show<T>) -> Result<Reply<T>> {
        let last_expression = self.last_expression.clone();
        let reply = self.run_statements(text, None, show);
        self.roll_back();
        self.last_expression = last_expression;
        reply
    }

    /// Runs the statements of `text` up to the first error. The caller must commit their changes or roll them back.
    pub(super) fn run_statements<T>(
        &mut self,
        text: &str,
        conversion: Option<&Conversion>,
        show: Show<T>,
    ) -> Result<Reply<T>> {
        if text.len() > limits::LINE_BYTES {
            return Err(Error::line_too_long());
        }
        let joined = self.with_unit_lists_joined(text);
        let text = joined.as_deref().unwrap_or(text);
        let mut reply = Reply::new();
        for span in syntax::statements(text) {
            self.is_marked_as_corrected = saved::is_marked_as_corrected(text, span);
            self.run_statement(text, span, conversion, show, &mut reply)?;
            let has_changed_name = reply.statements.last().is_some_and(|ran| ran.effect != Effect::GivesResult);
            if has_changed_name {
                self.era += 1;
            }
        }
        Ok(reply)
    }

    /// GNU units writes a list of units with semicolons, as in `3 kg -> lb;oz`, which here would be two statements.
    /// Returns `text` with a comma for each such semicolon, or `None` if it has none.
    fn with_unit_lists_joined(&self, text: &str) -> Option<String> {
        if text.len() >= LONGEST_WITH_UNIT_LISTS || !text.contains(';') || self.reads_saved_session {
            return None;
        }
        let names = self.engine.names();
        let is_only_unit = |word: &str| names.is_unit(word) && !names.is_variable(word) && !is_assigned_in(text, word);
        let mut joined: Option<String> = None;
        // If the statement before has a target, this is the offset at which that target ends.
        let mut target_end = None;
        for span in syntax::statements(text) {
            let statement = &text[span.range()];
            if let Some(end) = target_end
                && text[end..span.start()].trim_end_matches(' ') == ";"
                && is_only_unit(statement)
            {
                joined.get_or_insert_with(|| text.to_owned()).replace_range(end..=end, ",");
                target_end = Some(span.end());
            } else {
                target_end = syntax::has_arrow(statement).then_some(span.end());
            }
        }
        joined
    }

    /// Runs the statement at `span` of `text`, and adds what it gives to `reply`.
    fn run_statement<T>(
        &mut self,
        text: &str,
        span: Span,
        conversion: Option<&Conversion>,
        show: Show<T>,
        reply: &mut Reply<T>,
    ) -> Result<()> {
        if let Some(name) = syntax::deleted_name(text, span, &self.engine.names()) {
            self.delete_variable(text, name)?;
            let assigned = self.is_interactive.then(|| text[name.range()].to_owned());
            reply.statements.push(Ran { assigned, ..Ran::new(span, Effect::DeletesVariable) });
            return Ok(());
        }
        self.engine.store.seen.borrow_mut().clear();
        let statement = read_statement(self.evaluator(), text, span, conversion, &[])?;
        if statement.parsed.tree.value().is_none() {
            return self.run_definition(text, span, statement, reply);
        }
        self.run_calculation(&Reading::new(text, span, statement), conversion, show, reply)
    }

    fn delete_variable(&mut self, text: &str, name_span: Span) -> Result<()> {
        let name = &text[name_span.range()];
        if !self.engine.store.scope.remove_variable(name) {
            return Err(Error::name(format!("there is no variable `{}`", excerpt(name))).at(name_span));
        }
        self.last_expression = None;
        Ok(())
    }

    /// Defines the unit, the constant or the function of `definition`, which was read at `span` of `text`.
    fn run_definition<T>(
        &mut self,
        text: &str,
        span: Span,
        definition: Corrected<Statement>,
        reply: &mut Reply<T>,
    ) -> Result<()> {
        let effect = if definition.parsed.tree.has_function() { Effect::NamesFunction } else { Effect::NamesValue };
        let respelled = saved_text(&definition, text, &Attempt::default());
        let settings = self.settings();
        let attempt = self.engine.attempt();
        let notes = load::define(&mut self.engine, settings, text, span, definition, &attempt)?;

        let saved = self.text_to_save(respelled, &text[span.range()], &attempt);
        reply.statements.push(Ran { saved, ..Ran::new(span, effect) });
        reply.notes.extend(Note::allowed(notes, &self.options).map_err(|error| error.at(span))?);
        self.last_expression = None;
        Ok(())
    }

    /// Calculates an expression or an assignment, and stores its value. An assignment is not converted.
    fn run_calculation<T>(
        &mut self,
        reading: &Reading,
        conversion: Option<&Conversion>,
        show: Show<T>,
        reply: &mut Reply<T>,
    ) -> Result<()> {
        let sources_before = self.engine.math.source_count();
        let is_assignment = reading.assigned_name().is_some();
        let question = Question {
            reading,
            conversion: if is_assignment { None } else { conversion },
            locals: &[],
            is_kept: is_assignment || self.is_interactive,
        };
        let answer = self.answer_with_enough_digits(question, show);

        // If `ans -> …` does not fit, the line before may have been misread. So both lines are tried as one.
        if has_failed_or_inverted(&answer)
            && let Some(combined) = self.with_last_expression_for_ans(reading)
        {
            let question = Question { reading: &combined, conversion: None, ..question };
            match self.answer_statement(question, show) {
                Ok(combined_answer) if combined_answer.alternative.is_some() => {
                    self.keep(question, combined_answer, reading.span, sources_before, reply);
                    return Ok(());
                }
                // `ans` alone may be inverted, but not the long calculation that it came from.
                Err(error) if answer.is_ok() && error.kind() == ErrorKind::Dimension => {
                    return Err(error.unplaced().at(reading.span));
                }
                _ => {}
            }
        }
        self.keep(question, answer?, reading.span, sources_before, reply);
        Ok(())
    }

    /// If `reading` starts with `ans`, reads it again with the expression that gave `ans` in that place.
    fn with_last_expression_for_ans(&self, reading: &Reading) -> Option<Reading<'static>> {
        let last_expression = self.last_expression.as_ref()?;
        let text = format!("({last_expression}) {}", reading.text().strip_prefix("ans ")?);
        Reading::of_expression(self.evaluator(), &text, None, &[]).ok().map(Reading::into_owned)
    }

    /// Answers `question`. While its digits are in doubt, the variables in it are calculated again with more precision.
    fn answer_with_enough_digits<'q, T>(
        &mut self,
        question: Question<'q>,
        show: Show<T>,
    ) -> Result<StatementAnswer<'q, T>> {
        let settings = self.settings();
        let mut higher_rungs = 1..settings.precision.ladder().len();
        loop {
            self.retries.is_left_in_doubt.set(false);
            let answer = self.answer_statement(question, show);
            if !self.retries.is_left_in_doubt.get() || self.evaluator().is_previewing() {
                return answer;
            }
            // `any` uses up the precisions that it tries, so the loop ends.
            let has_refined = higher_rungs.any(|rung| refine::refine_variables(&mut self.engine, settings, rung));
            if !has_refined {
                return answer;
            }
        }
    }

    fn answer_statement<'q, T>(&self, question: Question<'q>, show: Show<T>) -> Result<StatementAnswer<'q, T>> {
        let is_shown = question.reading.assigned_name().is_none();
        self.answer(question, &|value, walker| is_shown.then(|| show(value, walker.names.math)).transpose())
    }

    /// Stores the value of `answer` in its variable or in `ans`, and adds the statement at `span` to `reply`.
    /// `sources_before` is the count of the sources of uncertainty that existed before the statement.
    fn keep<T>(
        &mut self,
        asked: Question,
        mut answer: StatementAnswer<T>,
        span: Span,
        sources_before: u64,
        reply: &mut Reply<T>,
    ) {
        reply.results.extend(answer.shown.take());
        reply.add_notes(self.tell(std::mem::take(&mut answer.notes)));

        let answered = answer.question(asked);
        self.last_expression = self.expression_to_remember(answered.reading);
        let name = answered.reading.assigned_name().unwrap_or("ans");
        self.engine.store.name_sources(sources_before..self.engine.math.source_count(), name);
        let recipe = self.recipe_if_needed(answered, &answer.attempt, sources_before);
        self.engine.store.scope.set_variable(name, answer.value.clone(), recipe);

        reply.statements.push(self.record_of(answered, &answer, span));
    }

    /// Returns the text of `reading`, if the next line of an interactive session may put it in the place of `ans`.
    fn expression_to_remember(&self, reading: &Reading) -> Option<String> {
        if !self.is_interactive || reading.assigned_name().is_some() {
            return None;
        }
        // On the next line, an `ans` inside the text would mean another value.
        let text = reading.text();
        let uses_ans = syntax::names_in(&text).any(|name| name == "ans");
        (!uses_ans).then(|| text.into_owned())
    }

    /// Returns the recipe for calculating the statement again with more digits, if that is both safe and useful.
    fn recipe_if_needed(&self, question: Question, attempt: &Attempt, sources_before: u64) -> Option<Rc<Recipe>> {
        // A recipe holds only the statement, and not a conversion from outside.
        if question.conversion.is_some() {
            return None;
        }
        // A second calculation would make new sources of uncertainty, and so lose the correlation with other variables.
        if self.engine.math.source_count() != sources_before {
            return None;
        }
        // A second calculation might run in a saved session where the first did not, and so follow other rules.
        if attempt.findings.met_correction.get() {
            return None;
        }
        let store = &self.engine.store;
        let uses_imprecise_variable = || store.seen.borrow().iter().any(|name| store.scope.recipe(name).is_some());
        if attempt.has_few_digits.get() || uses_imprecise_variable() {
            refine::recipe_of(store, question.reading)
        } else {
            None
        }
    }

    /// Describes what the statement at `span` did. `answered` is the question with any alternative that was taken.
    fn record_of<T>(&self, answered: Question, answer: &Answer<T>, span: Span) -> Ran {
        let reading = answered.reading;
        let effect = if reading.assigned_name().is_some() { Effect::NamesValue } else { Effect::GivesResult };
        let mut ran = Ran::new(span, effect);
        ran.has_target = answered.has_target();
        if self.names_sizes && effect == Effect::GivesResult {
            ran.sizes = sizes_taken(self.evaluator(), answered, answer);
        }
        if self.is_interactive {
            ran.assigned = reading.assigned_name().map(str::to_owned);
            let respelled = saved_text(&reading.corrected, &reading.source, &answer.attempt);
            ran.saved = self.text_to_save(respelled, &reading.text(), &answer.attempt);
        }
        if answer.is_doubtful && self.evaluator().is_previewing() {
            ran.bracketed = Some(reading.bracketed(answered.conversion));
        }
        ran
    }

    /// Returns the text to save for a statement, or `None` if it can be saved as it was `typed`. That text is `respelled`,
    /// followed by a mark if the statement needed arithmetic that was corrected after version 0.3.0.
    fn text_to_save(&self, respelled: Option<String>, typed: &str, attempt: &Attempt) -> Option<String> {
        let needs_mark = attempt.findings.met_correction.get() && !self.settings().mode.keeps_stored_values;
        if !needs_mark {
            return respelled;
        }
        Some(saved::marked_as_corrected(respelled.as_deref().unwrap_or(typed)))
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
