//! Runs text, a statement at a time.

use super::conversion::{Destination, result_of, whole_span};
use super::{Conversion, Request, Session, Show};
use crate::error::{Error, Note, Result, Span, Told};
use crate::eval::Walker;
use crate::limits;
use crate::syntax::{self, Statement};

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
    /// The literals that were given an implied uncertainty.
    pub implied: Vec<Span>,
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
        self.transaction(|session| session.run_statements(text, None, show))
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
                        let to = session.inspect(text, |_| Destination::parse(request, session))?;
                        Some(Conversion { from: None, to: Some(to) })
                    }
                };
                session.run_statement(text, span, conversion.as_ref(), show, &mut reply)?;
            }
            Ok(reply)
        })
    }

    /// The last result of `text`, if it comes quickly. Nothing changes.
    pub fn preview<T>(&mut self, text: &str, show: Show<T>) -> Option<T> {
        self.engine.told.is_muted.set(true);
        let reply = self.run_statements(text, None, show);
        self.engine.told.is_muted.set(false);
        self.roll_back();
        reply.ok()?.results.pop()
    }

    fn run_statements<T>(&mut self, text: &str, conversion: Option<&Conversion>, show: Show<T>) -> Result<Reply<T>> {
        if text.len() > limits::LINE_BYTES {
            return Err(Error::line_too_long());
        }
        let mut reply = Reply::new();
        for span in syntax::statements(text) {
            self.run_statement(text, span, conversion, show, &mut reply)?;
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
        let parsed = self.inspect(text, |walker| syntax::parse_statement(text, span, &walker.names))?;
        let (name, expr, effect) = match parsed.tree {
            Statement::Expression(expr) => ("ans", expr, Effect::GivesResult),
            Statement::Assignment { name, value } => (&text[name.range()], value, Effect::NamesValue),
            definition => {
                let effect = if definition.has_function() { Effect::NamesFunction } else { Effect::NamesValue };
                reply.notes.extend(self.define_now(text, span, definition, &parsed.remarks)?);
                reply.statements.push(Ran { span, effect, implied: Vec::new() });
                return Ok(());
            }
        };
        let has_result = effect == Effect::GivesResult;
        let conversion = conversion.filter(|_| has_result);
        let calculate = |walker: &Walker| {
            walker.review(&parsed.remarks)?;
            let value = result_of(walker, &expr, conversion)?;
            let shown = has_result.then(|| show(&value, walker.names.math)).transpose();
            Ok((value.settled(), shown.map_err(|error| error.at(span.to(whole_span(&expr, conversion))))?))
        };
        let is_kept = !has_result || self.is_interactive;
        let calculated = self.calculate(text, &expr, conversion, is_kept, calculate);
        let ((value, shown), attempt) = calculated.map_err(|error| self.with_fix(error, text, &expr, conversion))?;
        self.engine.store.scope.set_variable(name, value);
        reply.results.extend(shown);
        reply.add_notes(self.tell(&attempt));
        reply.statements.push(Ran { span, effect, implied: attempt.implied.take() });
        Ok(())
    }
}
