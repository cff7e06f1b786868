//! A statement as it is read.

use std::borrow::Cow;
use std::cell::Cell;

use super::codes::read_coded;
use super::{Conversion, Evaluator};
use crate::catalog::readings::Symbols;
use crate::error::{Error, Result, Span};
use crate::eval::{Attempt, Walker};
use crate::names::Lookup;
use crate::quantity::Value;
use crate::reading::{Corrected, InputPart, InputTree, ReadingContext};
use crate::syntax::{self, Expr, Parsed, Statement};

/// The values of the names that stand for a table's columns.
pub type Locals<'a> = &'a [(&'a str, Value)];

/// An expression or an assignment, with every rival that was taken.
pub(super) struct Reading<'a> {
    /// What was typed.
    pub source: Cow<'a, str>,
    /// Of the statement in `source`.
    pub span: Span,
    pub read: Corrected<Statement>,
    pub symbols: Symbols,
    /// Whether it was found to have no doubtful place together with its conversion either.
    pub is_known_unambiguous: Cell<bool>,
}

/// Those of a value that gets `conversion`.
pub(super) fn reading_context<'a>(
    evaluator: Evaluator<'a>,
    conversion: Option<&'a Conversion>,
    locals: Locals<'a>,
) -> ReadingContext<'a> {
    ReadingContext {
        names: Lookup { locals, ..evaluator.names() },
        has_outer_target: conversion.is_some_and(|conversion| conversion.to.is_some()),
        outer_unit: conversion.and_then(Conversion::outer_unit),
        is_list_entry: conversion.is_some_and(|conversion| !conversion.is_alone) && locals.is_empty(),
        ..evaluator.reading_context(InputPart::Value)
    }
}

/// Parses the statement at `span`, and applies the rules that replace the usual reading.
pub(super) fn read_statement(
    evaluator: Evaluator,
    text: &str,
    span: Span,
    conversion: Option<&Conversion>,
    locals: Locals,
) -> Result<Corrected<Statement>> {
    if evaluator.settings.mode.follows_ucum && conversion.is_some() && locals.is_empty() {
        return read_coded(evaluator, text, span);
    }
    evaluator.inspect(text, |_| Corrected::read(text, span, reading_context(evaluator, conversion, locals)))
}

impl<'a> Reading<'a> {
    /// `read` is how the statement at `span` of `text` was read. It must have a value.
    pub fn new(text: &'a str, span: Span, read: Corrected<Statement>) -> Self {
        Self { source: text.into(), span, read, symbols: Symbols::default(), is_known_unambiguous: Cell::new(false) }
    }

    /// Reads `text`, which must be one expression.
    pub fn of_expression(
        evaluator: Evaluator,
        text: &'a str,
        conversion: Option<&Conversion>,
        locals: Locals,
    ) -> Result<Self> {
        let span = syntax::only_statement(text, Span::of(text))?;
        match read_statement(evaluator, text, span, conversion, locals)? {
            read @ Corrected { parsed: Parsed { tree: Statement::Expression(_), .. }, .. } => {
                Ok(Self::new(text, span, read))
            }
            _ => Err(Error::syntax("expected a value, not a definition").at(span)),
        }
    }

    pub fn into_owned(self) -> Reading<'static> {
        Reading { source: Cow::Owned(self.source.into_owned()), ..self }
    }

    pub fn expr(&self) -> &Expr {
        self.read.parsed.tree.value().expect("a reading is made only of a statement with a value")
    }

    /// The name that is assigned to.
    pub fn name(&self) -> Option<&str> {
        if let Statement::Assignment { name, .. } = &self.read.parsed.tree {
            Some(&self.source[name.range()])
        } else {
            None
        }
    }

    /// The statement as it is read.
    pub fn text(&self) -> Cow<'_, str> {
        if self.read.is_respelled {
            self.read.spelled(&self.source).into()
        } else {
            self.source[self.span.range()].into()
        }
    }

    /// Gives an error of the calculation a place, and says how the input was read.
    pub fn placed(&self, error: Error) -> Error {
        self.read.explained(error.at(self.span), &self.source)
    }

    /// Its tree, and those of `conversion`. The unit of bare numbers counts only if `took_outer_unit`.
    pub fn trees<'r>(&'r self, conversion: Option<&'r Conversion>, took_outer_unit: bool) -> Vec<InputTree<'r>> {
        let outer = conversion.into_iter().flat_map(|conversion| conversion.trees(took_outer_unit));
        self.read.trees(InputPart::Value, &self.source).chain(outer).collect()
    }

    pub fn walker<'w>(&'w self, evaluator: Evaluator<'w>, attempt: &'w Attempt, locals: Locals<'w>) -> Walker<'w> {
        evaluator.walker(attempt, &self.source).seeing(Lookup { locals, ..evaluator.names() })
    }

    /// Its value, after any conversion that the command line asks for.
    pub fn value(&self, walker: &Walker, conversion: Option<&Conversion>) -> Result<Value> {
        let expr = self.expr();
        let mut value = match conversion {
            Some(conversion) => conversion.value(walker, expr)?,
            None => walker.evaluate(expr)?,
        };
        if let Value::Quantity(quantity) = &mut value {
            let span = conversion.map_or(expr.span, |conversion| conversion.span_with(expr.span));
            quantity.unit.check_scales().map_err(|error| error.at(span))?;
            if walker.attempt.met_doubtful_e.get() && !quantity.dimension().is_none() {
                walker
                    .context()
                    .pick("`e` is read as Euler's number; the elementary charge is `[e]`".to_owned(), span)?;
            }
            if let Some(label) =
                self.read.label.as_ref().filter(|_| conversion.is_none_or(|conversion| conversion.to.is_none()))
            {
                quantity.unit = quantity.unit.relabelled(label);
            }
        }
        Ok(value)
    }
}
