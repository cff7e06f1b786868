//! Runs text, a statement at a time.

use std::rc::Rc;

use super::answer::{Answer, Question};
use super::conversion::Destination;
use super::reading::Reading;
use super::{Conversion, Request, Session, Show};
use crate::error::{Error, Note, Result, Span, Told, excerpt};
use crate::limits;
use crate::syntax::{self};

/// The first line of a saved session. It is a comment, so any script can be loaded. What follows it keeps the values
/// that it had, whatever rules have come since.
pub const SAVED_HEADING: &str = "# unitcalc session, format 1";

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
    /// The statement with the rivals that were taken spelled out.
    pub respelled: Option<String>,
    /// The literals that were given an implied uncertainty, in the respelled text if there is one.
    pub implied: Vec<Span>,
    /// In a preview, the reading with every bracket, if a rule had anything to say.
    pub bracketed: Option<String>,
}

impl Ran {
    fn new(span: Span, effect: Effect) -> Self {
        Self { span, effect, assigned: None, has_target: false, respelled: None, implied: Vec::new(), bracketed: None }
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
                        let to = session.inspect(text, |_| Destination::parse(request, session, session.policy()))?;
                        Some(Conversion::new(None, Some(Rc::new(to))))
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
        let mut reply = Reply::new();
        for span in syntax::statements(text) {
            self.run_statement(text, span, conversion, show, &mut reply)?;
            self.era += u64::from(reply.statements.last().is_some_and(|ran| ran.effect != Effect::GivesResult));
        }
        Ok(reply)
    }

    fn run_statement<T>(
        &mut self,
        text: &str,
        span: Span,
        conversion: Option<&Conversion>,
        show: Show<T>,
        reply: &mut Reply<T>,
    ) -> Result<()> {
        if let Some(name) = syntax::deleted_name(text, span, &self.names()) {
            if !self.engine.store.scope.remove_variable(&text[name.range()]) {
                return Err(Error::name(format!("there is no variable `{}`", excerpt(&text[name.range()]))).at(name));
            }
            reply.statements.push(Ran::new(span, Effect::NamesValue));
            self.last_expression = None;
            return Ok(());
        }
        self.engine.store.seen.borrow_mut().clear();
        let read = self.read(text, span, conversion, &[], self.policy())?;
        if read.parsed.tree.value().is_none() {
            let effect = if read.parsed.tree.has_function() { Effect::NamesFunction } else { Effect::NamesValue };
            reply.statements.push(Ran { respelled: read.respelled.clone(), ..Ran::new(span, effect) });
            reply.notes.extend(self.define_now(text, span, read)?);
            self.last_expression = None;
            return Ok(());
        }
        let reading = Reading::new(text, span, read)?;
        let conversion = conversion.filter(|_| reading.name.is_none());
        let sources = self.engine.math.source_count();
        let answer = match self.answer_refining(&reading, conversion, show) {
            Ok(answer) if !answer.attempt.findings.is_inverted.get() => answer,
            usual => self.answer_with_last_expression(&reading, show).map_or(usual, Ok)?,
        };
        let Answer { value, shown, notes, taken, attempt, is_doubtful, .. } = answer;
        let (reading, conversion) = taken.as_ref().map_or((&reading, conversion), |(own, rest)| (own, rest.as_ref()));
        let name = reading.name.map_or("ans", |name| &reading.source[name.range()]);
        let is_plain =
            reading.name.is_none() && self.is_interactive && syntax::names_in(reading.text()).all(|name| name != "ans");
        self.last_expression = is_plain.then(|| reading.text().to_owned());
        self.engine.store.name_sources(sources..self.engine.math.source_count(), name);
        // A second calculation would make sources of uncertainty of its own, which nothing else shares.
        let is_repeatable = conversion.is_none() && self.engine.math.source_count() == sources;
        let has_rough_part = || self.engine.store.seen.borrow().iter().any(|seen| self.scope().recipe(seen).is_some());
        let recipe = (is_repeatable && (attempt.has_few_digits.get() || has_rough_part()))
            .then(|| self.recipe_of(reading))
            .flatten();
        self.engine.store.scope.set_variable(name, value, recipe);
        reply.results.extend(shown);
        reply.add_notes(self.tell(notes));
        reply.statements.push(Ran {
            span,
            effect: if reading.name.is_some() { Effect::NamesValue } else { Effect::GivesResult },
            assigned: reading.name.filter(|_| self.is_interactive).map(|_| name.to_owned()),
            has_target: reading.expr.last_target().is_some(),
            implied: attempt.implied.take(),
            respelled: (taken.is_some() || reading.typed.is_some()).then(|| reading.text().to_owned()),
            bracketed: (is_doubtful && self.is_previewing()).then(|| reading.bracketed(conversion)),
        });
        Ok(())
    }

    /// The answer, with the variables in it calculated again for as long as they lack digits.
    fn answer_refining<T>(
        &mut self,
        reading: &Reading,
        conversion: Option<&Conversion>,
        show: Show<T>,
    ) -> Result<Answer<Option<T>>> {
        let mut rungs = 1..self.precision().ladder().len();
        loop {
            self.is_left_in_doubt.set(false);
            let answer = self.answer_statement(reading, conversion, show);
            let wants_digits = self.is_left_in_doubt.get() && !self.is_previewing();
            if !wants_digits || !rungs.any(|rung| self.refine_variables(rung)) {
                return answer;
            }
        }
    }

    fn answer_statement<T>(
        &self,
        reading: &Reading,
        conversion: Option<&Conversion>,
        show: Show<T>,
    ) -> Result<Answer<Option<T>>> {
        let has_result = reading.name.is_none();
        let question = Question { reading, conversion, locals: &[], is_kept: !has_result || self.is_interactive };
        self.answer(&question, &|value, walker| has_result.then(|| show(value, walker.names.math)).transpose())
    }

    /// For a statement that goes on from `ans`: its answer by a rival reading of what `ans` came from.
    fn answer_with_last_expression<T>(&self, reading: &Reading, show: Show<T>) -> Option<Answer<Option<T>>> {
        let rest = reading.text().strip_prefix("ans ")?;
        let text = format!("({}) {rest}", self.last_expression.as_ref()?);
        let answer = self.answer_statement(&self.read_expression(&text, None, &[]).ok()?, None, show).ok()?;
        answer.taken.is_some().then_some(answer)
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
