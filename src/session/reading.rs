//! Reads the text of one statement, and calculates the value of what was read.
//!
//! A [`Reading`] is the syntax tree of a statement after the rules of the module `reading` have corrected it. It keeps the
//! typed text too, so that an error can point at what the user wrote. A table's formula is read once, and its reading is
//! then calculated for each row.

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
use crate::syntax::{self, Expr, Statement};

/// Gives the values of names that hold for one calculation only, such as the columns of a table in one row.
pub type Locals<'a> = &'a [(&'a str, Value)];

/// An expression or an assignment, as it is understood.
pub(super) struct Reading<'a> {
    /// This is the text that was typed. It may hold other statements too.
    pub source: Cow<'a, str>,
    /// The statement is this part of `source`.
    pub span: Span,
    pub corrected: Corrected<Statement>,
    /// These symbols take their second meaning, as `C` does when it stands for degrees Celsius.
    pub symbols: Symbols,
    /// This is set once a survey of the statement together with its conversion has found no ambiguity.
    /// The later rows of a table then skip that survey.
    pub is_known_unambiguous: Cell<bool>,
}

/// Returns what the rules of reading must know about a value that will get `conversion`.
pub(super) fn reading_context<'a>(
    evaluator: Evaluator<'a>,
    conversion: Option<&'a Conversion>,
    locals: Locals<'a>,
) -> ReadingContext<'a> {
    let is_one_of_many = conversion.is_some_and(|conversion| !conversion.is_alone);
    let is_formula = !locals.is_empty();
    ReadingContext {
        names: Lookup { locals, ..evaluator.names() },
        has_outer_target: conversion.is_some_and(Conversion::has_target),
        outer_unit: conversion.and_then(Conversion::outer_unit),
        is_list_entry: is_one_of_many && !is_formula,
        ..evaluator.reading_context(InputPart::Value)
    }
}

/// Parses the statement at `span` of `text`, and applies the rules that replace the usual reading.
pub(super) fn read_statement(
    evaluator: Evaluator,
    text: &str,
    span: Span,
    conversion: Option<&Conversion>,
    locals: Locals,
) -> Result<Corrected<Statement>> {
    // `--syntax ucum` applies to values that are converted, and not to scripts or formulas.
    let is_value_to_convert = conversion.is_some() && locals.is_empty();
    if evaluator.settings.mode.follows_ucum && is_value_to_convert {
        return read_coded(evaluator, text, span);
    }
    evaluator.inspect(text, |_| Corrected::read(text, span, reading_context(evaluator, conversion, locals)))
}

impl<'a> Reading<'a> {
    /// Wraps the statement that was read at `span` of `text`. It must be an expression or an assignment.
    pub fn new(text: &'a str, span: Span, corrected: Corrected<Statement>) -> Self {
        Self {
            source: text.into(),
            span,
            corrected,
            symbols: Symbols::default(),
            is_known_unambiguous: Cell::new(false),
        }
    }

    /// Reads `text`, and fails unless it is exactly one expression.
    pub fn of_expression(
        evaluator: Evaluator,
        text: &'a str,
        conversion: Option<&Conversion>,
        locals: Locals,
    ) -> Result<Self> {
        let span = syntax::only_statement(text, Span::of(text))?;
        let corrected = read_statement(evaluator, text, span, conversion, locals)?;
        if !matches!(corrected.parsed.tree, Statement::Expression(_)) {
            return Err(Error::syntax("expected a value, not a definition").at(span));
        }
        Ok(Self::new(text, span, corrected))
    }

    pub fn into_owned(self) -> Reading<'static> {
        Reading { source: Cow::Owned(self.source.into_owned()), ..self }
    }

    /// Returns the expression, which in an assignment is the right side.
    pub fn expr(&self) -> &Expr {
        self.corrected.parsed.tree.value().expect("a reading is made only of a statement with a value")
    }

    /// Returns the name of the variable, if the statement is an assignment.
    pub fn assigned_name(&self) -> Option<&str> {
        let Statement::Assignment { name, .. } = &self.corrected.parsed.tree else { return None };
        Some(&self.source[name.range()])
    }

    /// Returns the text of the statement, with the corrections that the rules have made.
    pub fn text(&self) -> Cow<'_, str> {
        if self.corrected.is_respelled {
            self.corrected.spelled(&self.source).into()
        } else {
            self.source[self.span.range()].into()
        }
    }

    /// Makes `error` point at the statement, unless it has a span already, and adds how the statement was read.
    pub fn located(&self, error: Error) -> Error {
        self.corrected.explained(error.at(self.span), &self.source)
    }

    /// Returns the trees of the statement and of `conversion`, for the rules to look at.
    /// The unit for bare numbers is included only if a number has taken it, which `took_outer_unit` tells.
    pub fn trees<'r>(&'r self, conversion: Option<&'r Conversion>, took_outer_unit: bool) -> Vec<InputTree<'r>> {
        let mut trees = Vec::from_iter(self.corrected.trees(InputPart::Value, &self.source));
        if let Some(conversion) = conversion {
            trees.extend(conversion.trees(took_outer_unit));
        }
        trees
    }

    /// Returns a walker that can evaluate the statement, and that sees `locals` besides the session's names.
    pub fn walker<'w>(&'w self, evaluator: Evaluator<'w>, attempt: &'w Attempt, locals: Locals<'w>) -> Walker<'w> {
        evaluator.walker(attempt, &self.source).seeing(Lookup { locals, ..evaluator.names() })
    }

    /// Calculates the value of the statement, and applies `conversion` to it.
    pub fn value(&self, walker: &Walker, conversion: Option<&Conversion>) -> Result<Value> {
        let expr = self.expr();
        let mut value = match conversion {
            Some(conversion) => conversion.value(walker, expr)?,
            None => walker.evaluate(expr)?,
        };
        let Value::Quantity(quantity) = &mut value else { return Ok(value) };

        let span = conversion.map_or(expr.span, |conversion| conversion.span_with_target(expr.span));
        quantity.unit.check_scales().map_err(|error| error.at(span))?;
        // In a result with a unit, `e` may have been meant as the charge.
        if walker.attempt.met_doubtful_e.get() && !quantity.dimension().is_none() {
            let note = "`e` is read as Euler's number; the elementary charge is `[e]`";
            walker.context().pick(note.to_owned(), span)?;
        }
        // A target that a rule has corrected is printed as it was typed, unless another target has followed it.
        if let Some(label) = &self.corrected.label
            && !conversion.is_some_and(Conversion::has_target)
        {
            quantity.unit = quantity.unit.relabelled(label);
        }
        Ok(value)
    }
}
