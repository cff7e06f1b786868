//! A statement as it is read, and the calculation of its rivals.

use std::borrow::Cow;
use std::cell::Cell;

use super::{Conversion, Session, Syntax};
use crate::catalog::readings::Symbols;
use crate::error::{Error, Note, Result, Span};
use crate::eval::{Attempt, Mode, Walker};
use crate::names::Lookup;
use crate::number::Number;
use crate::quantity::{Quantity, Value};
use crate::reading::{self, Choice, Corrected, Outcome, Part, Policy, Root, Surroundings, Survey, Tree, Trial};
use crate::render;
use crate::syntax::{self, Expr, Statement};

/// The most readings that are tried for one statement, and the most text and steps that go into them.
const MOST_TRIES: usize = 96;
const MOST_TRIED_BYTES: usize = 4 << 20;
const MOST_TRIED_STEPS: u64 = 20_000_000;
/// Longer input is not repeated in a message.
const LONGEST_SHOWN: usize = 100;

/// The values of the names that stand for a table's columns.
pub type Locals<'a> = &'a [(&'a str, Value)];

/// An expression or an assignment, with every rival that was taken spelled out.
pub(super) struct Reading<'a> {
    pub source: Cow<'a, str>,
    /// Of the statement in `source`.
    pub span: Span,
    /// Of the statement as it was typed, if `source` is other text.
    pub typed: Option<Span>,
    pub expr: Expr,
    /// The name that is assigned to.
    pub name: Option<Span>,
    pub touching: Option<[Span; 2]>,
    pub symbols: Symbols,
    /// What the unit of the result prints as, if that is not what the tree says.
    pub label: Option<String>,
    pub notes: Vec<Note>,
    pub survey: Survey,
    /// Whether it was found to have no doubtful place together with its conversion either.
    pub is_quiet: Cell<bool>,
}

impl<'a> Reading<'a> {
    /// `read` is how the statement at `span` of `text` was read. It is an error if that is a definition.
    pub fn new(text: &'a str, span: Span, read: Corrected<Statement>) -> Result<Self> {
        let Corrected { respelled, parsed, notes, label, survey } = read;
        let (name, expr) = match parsed.tree {
            Statement::Expression(expr) => (None, expr),
            Statement::Assignment { name, value } => (Some(name), value),
            _ => return Err(Error::syntax("expected a value, not a definition").at(span)),
        };
        let (source, span, typed) = match respelled {
            Some(new) => (Cow::Owned(new), Span::default(), Some(span)),
            None => (Cow::Borrowed(text), span, None),
        };
        let span = if typed.is_some() { Span::of(&source) } else { span };
        Ok(Self {
            source,
            span,
            typed,
            expr,
            name,
            touching: parsed.touching,
            symbols: Symbols::default(),
            label,
            notes,
            survey,
            is_quiet: Cell::new(false),
        })
    }

    pub fn into_owned(self) -> Reading<'static> {
        Reading { source: Cow::Owned(self.source.into_owned()), ..self }
    }

    pub fn text(&self) -> &str {
        &self.source[self.span.range()]
    }

    /// Places an error of the calculation in the text that was typed.
    pub fn placed(&self, error: Error) -> Error {
        match self.typed {
            Some(typed) => error.read_as(self.text(), typed),
            None => error.at(self.span),
        }
    }

    /// Its tree, and those of `conversion`. The unit of bare numbers counts only if `took_outer_unit`.
    pub fn roots<'r>(&'r self, conversion: Option<&'r Conversion>, took_outer_unit: bool) -> Vec<Root<'r>> {
        let mut roots: Vec<Root> = self.expr.roots(Part::Value, &self.source).collect();
        roots.extend(conversion.into_iter().flat_map(|conversion| conversion.roots(took_outer_unit)));
        roots
    }

    /// Its value, after any conversion that the command line asks for.
    pub fn value(&self, walker: &Walker, conversion: Option<&Conversion>) -> Result<Value> {
        let mut value = match conversion {
            Some(conversion) => conversion.value(walker, &self.expr)?,
            None => walker.evaluate(&self.expr)?,
        };
        if let Value::Quantity(quantity) = &mut value {
            let span = conversion.map_or(self.expr.span, |conversion| conversion.span_with(self.expr.span));
            quantity.unit.check_scales().map_err(|error| error.at(span))?;
            if walker.attempt.met_doubtful_e.get() && !quantity.dimension().is_none() {
                walker
                    .context()
                    .pick("`e` is read as Euler's number; the elementary charge is `[e]`".to_owned(), span)?;
            }
            if let Some(label) =
                self.label.as_ref().filter(|_| conversion.is_none_or(|conversion| conversion.to.is_none()))
            {
                quantity.unit = quantity.unit.relabelled(label);
            }
        }
        Ok(value)
    }
}

impl Session {
    pub(super) fn policy(&self) -> Policy {
        match () {
            () if self.reads_saved_session => Policy::Saved,
            () if self.options.strict => Policy::Strict,
            () if self.is_checking => Policy::Checking,
            () => Policy::Everything,
        }
    }

    /// Parses the statement at `span`, and applies the rules that replace the usual reading.
    pub(super) fn read(
        &self,
        text: &str,
        span: Span,
        conversion: Option<&Conversion>,
        locals: Locals,
        policy: Policy,
    ) -> Result<Corrected<Statement>> {
        if self.syntax == Syntax::Ucum && conversion.is_some() && locals.is_empty() {
            return self.read_coded(text, span);
        }
        let names = Lookup { locals, ..self.names() };
        let surroundings = Surroundings {
            has_outer_target: conversion.is_some_and(|conversion| conversion.to.is_some()),
            outer_unit: conversion.and_then(Conversion::outer_unit),
            ..Surroundings::new(names, Part::Value, policy)
        };
        let parse = |text: &str, span| syntax::parse_statement(text, span, &names);
        self.inspect(text, |_| reading::correct(text, span, parse, surroundings))
    }

    /// Reads `text`, which must be one expression.
    pub(super) fn read_expression<'t>(
        &self,
        text: &'t str,
        conversion: Option<&Conversion>,
        locals: Locals,
    ) -> Result<Reading<'t>> {
        let span = syntax::only_statement(text, Span::of(text))?;
        let reading = Reading::new(text, span, self.read(text, span, conversion, locals, self.policy())?)?;
        if reading.name.is_some() {
            Err(Error::syntax("expected a value, not a definition").at(span))
        } else {
            Ok(reading)
        }
    }

    /// A walk over `reading`.
    pub(super) fn walker_for<'w>(
        &'w self,
        reading: &'w Reading,
        attempt: &'w Attempt,
        locals: Locals<'w>,
    ) -> Walker<'w> {
        self.walker(attempt, &reading.source).seeing(Lookup { locals, ..self.names() })
    }
}

/// Tries the rivals of one reading.
pub(super) struct Trials<'a> {
    pub session: &'a Session,
    pub reading: &'a Reading<'a>,
    pub conversion: Option<&'a Conversion>,
    pub locals: Locals<'a>,
    tries: Cell<usize>,
    steps: Cell<u64>,
}

impl<'a> Trials<'a> {
    pub fn new(
        session: &'a Session,
        reading: &'a Reading,
        conversion: Option<&'a Conversion>,
        locals: Locals<'a>,
    ) -> Self {
        Self { session, reading, conversion, locals, tries: Cell::new(0), steps: Cell::new(0) }
    }

    fn edits<'c>(choice: &'c Choice, part: Part) -> impl Iterator<Item = (Span, &'c str)> {
        let edits = choice.iter().flat_map(|(_, rival)| &rival.edits);
        edits.filter(move |edit| edit.part == part).map(|edit| (edit.span, &*edit.text))
    }

    /// The input with the rivals of `choice` spelled out.
    pub fn respelled(&self, choice: &Choice) -> Result<(Reading<'static>, Option<Conversion>)> {
        let Self { session, reading, locals, .. } = *self;
        let conversion = self
            .conversion
            .map(|conversion| conversion.respelled(|part| Self::edits(choice, part).collect(), session))
            .transpose()?;
        let text = reading::respelled(&reading.source, reading.span, Self::edits(choice, Part::Value));
        let text = text.ok_or_else(|| Error::syntax("two readings overlap"))?;
        let read = session.read(&text, Span::of(&text), conversion.as_ref(), locals, Policy::Everything)?;
        let symbols = choice.iter().fold(reading.symbols, |symbols, (_, rival)| symbols.with(rival.symbols));
        let is_respelled = reading.typed.is_some() || text != reading.text();
        let new = Reading::new(&text, Span::of(&text), read)?.into_owned();
        let label = reading.label.clone().filter(|_| text == reading.text()).or(new.label.clone());
        let typed = is_respelled.then(|| reading.typed.unwrap_or(reading.span));
        Ok((Reading { symbols, label, typed, touching: None, notes: Vec::new(), ..new }, conversion))
    }

    /// Calculates without strictness or notes, if the budget allows.
    pub fn calculate(
        &self,
        reading: impl FnOnce() -> Result<(Reading<'static>, Option<Conversion>)>,
    ) -> Option<Result<Outcome>> {
        let (session, tries) = (self.session, self.tries.replace(self.tries.get() + 1));
        let is_too_long = tries > 1 && tries * self.reading.span.range().len() > MOST_TRIED_BYTES;
        if tries >= MOST_TRIES || is_too_long || self.steps.get() > MOST_TRIED_STEPS.min(session.budget()) {
            return None;
        }
        Some(reading().and_then(|(reading, conversion)| {
            let attempt = Attempt { second_readings: reading.symbols, ..Attempt::default() };
            let mut walker = session.walker_for(&reading, &attempt, self.locals);
            walker.mode = Mode { strict: false, ..walker.mode };
            let judged = session
                .engine
                .math
                .calculate(session.precision(), session.budget(), || reading.value(&walker, conversion.as_ref()));
            self.steps.update(|steps| steps + judged.steps);
            Ok(Outcome { value: judged.result?, is_inverted: attempt.findings.is_inverted.get() })
        }))
    }
}

impl Trial for Trials<'_> {
    fn run(&self, choice: &Choice) -> Option<Result<Outcome>> {
        self.calculate(|| self.respelled(choice))
    }

    fn spelled(&self, choice: &Choice) -> Option<String> {
        let is_in_value = |part| Self::edits(choice, part).next().is_none();
        let (reading, conversion) = self.respelled(choice).ok().filter(|_| is_in_value(Part::From))?;
        let target =
            conversion.as_ref().and_then(|conversion| conversion.to.as_ref()).filter(|_| !is_in_value(Part::To));
        let text = reading.text().to_owned() + &target.map_or(String::new(), |to| format!(" -> {}", to.goal_text()));
        (reading.symbols == self.reading.symbols && text.len() <= LONGEST_SHOWN).then_some(text)
    }

    fn shown(&self, value: &Value) -> String {
        self.session.show(value, &render::brief).unwrap_or_else(|_| "another result".to_owned())
    }

    fn agree(&self, a: &Value, b: &Value, with_unit: bool) -> bool {
        let (Value::Quantity(a), Value::Quantity(b)) = (a, b) else { return self.shown(a) == self.shown(b) };
        self.session.inspect("", |walker| {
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

    fn is_named(&self, value: &Quantity) -> bool {
        self.session.inspect("", |walker| walker.names.name_of(value.dimension()).is_some())
    }
}
