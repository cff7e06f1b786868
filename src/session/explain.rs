//! Writes the lines of `--explain`, which tell how the input was read.
//!
//! An explanation is a small table. Its first row is the statement with brackets that show the grouping. Then come a row
//! for each name with its meaning, and a row with the factor of the conversion.

use std::cell::RefCell;

use super::answer::Question;
use super::reading::Reading;
use super::{Conversion, Evaluator};
use crate::Options;
use crate::catalog::readings;
use crate::error::{Result, excerpt};
use crate::eval::{Attempt, Walker};
use crate::names::Home;
use crate::number::Real;
use crate::quantity::{self, Operand, Quantity, Value};
use crate::render::{Printer, Style};
use crate::syntax::{Bracketed, Expr, Kind, Source};
use crate::unit::{Scale, Unit};

/// A long list is explained only by this many of its first different lines.
const MOST_EXPLANATIONS: usize = 8;
/// An explanation lists no more names once it has this many rows.
const MOST_ROWS: usize = 40;
/// A statement of more bytes than this is shown as an excerpt, without brackets.
const LONGEST_BRACKETED: usize = 2000;

impl Reading<'_> {
    /// Writes the statement and the targets of `conversion`, with brackets that show the grouping.
    pub fn bracketed(&self, conversion: Option<&Conversion>) -> String {
        if self.span.range().len() > LONGEST_BRACKETED {
            return excerpt(&self.text());
        }
        // A symbol that takes its second meaning is written by the name of that meaning.
        let rename = |name: &str| {
            let (symbol, meaning) = readings::second(name)?;
            self.symbols.has(symbol).then_some(meaning.name)
        };
        let mut text = Bracketed { source: Source::new(&self.source), rename: &rename }.write(self.expr());
        if let Some(to) = conversion.and_then(|conversion| conversion.to.as_ref()) {
            text += &to.bracketed(&rename);
        }
        text
    }
}

/// Holds the explanations that the caller has not fetched yet, each as its lines. It holds `None` without `--explain`.
#[derive(Default)]
pub(super) struct Explanations(RefCell<Option<Vec<Vec<String>>>>);

impl Explanations {
    pub fn start(&self) {
        self.0.replace(Some(Vec::new()));
    }

    /// Tells whether the next result should be explained.
    pub fn wants_more(&self) -> bool {
        self.0.borrow().as_ref().is_some_and(|kept| kept.len() < MOST_EXPLANATIONS)
    }

    /// Removes the explanations so far, and returns all their lines.
    pub fn take(&self) -> Vec<String> {
        self.0.borrow_mut().as_mut().map_or_else(Vec::new, |kept| std::mem::take(kept).concat())
    }

    /// Explains how `question` gave `result` in `attempt`, unless no more is wanted or the same explanation is there.
    pub fn add(&self, evaluator: Evaluator, options: &Options, question: Question, result: &Value, attempt: &Attempt) {
        if evaluator.is_previewing() || !self.wants_more() {
            return;
        }
        let explainer = Explainer { printer: Printer::new(options, Style::Full) };
        let lines = aligned(&explainer.rows(evaluator, question, result, attempt));
        if let Some(kept) = self.0.borrow_mut().as_mut()
            && !kept.contains(&lines)
        {
            kept.push(lines);
        }
    }
}

#[derive(PartialEq, Eq)]
struct Row {
    label: String,
    meaning: String,
}

/// Writes each row as a line, with the meanings one below the other.
fn aligned(rows: &[Row]) -> Vec<String> {
    let width = rows.iter().map(|row| row.label.chars().count()).max().unwrap_or(0);
    rows.iter().map(|Row { label, meaning }| format!("{label:<width$}  {meaning}")).collect()
}

struct Explainer<'a> {
    printer: Printer<'a>,
}

impl Explainer<'_> {
    fn rows(&self, evaluator: Evaluator, question: Question, result: &Value, attempt: &Attempt) -> Vec<Row> {
        let Question { reading, conversion, locals, .. } = question;
        // The names are evaluated again in an attempt of their own, so that they add no notes to the result.
        let silent_attempt = Attempt { second_readings: reading.symbols, ..Attempt::default() };
        let walker = reading.walker(evaluator, &silent_attempt, locals);

        let mut rows = vec![Row { label: "read as".to_owned(), meaning: reading.bracketed(conversion) }];
        evaluator.inspect("", |_| {
            for tree in reading.trees(conversion, attempt.took_outer_unit.get()) {
                self.add_names(&walker.over(tree.source), tree.expr, &mut rows);
            }
            if let Ok(Some(meaning)) = self.factor(&walker, question, result, attempt.findings.is_inverted.get()) {
                rows.push(Row { label: "factor".to_owned(), meaning });
            }
        });
        rows
    }

    fn printed(&self, walker: &Walker, value: &Value) -> Result<String> {
        Ok(excerpt(&self.printer.print(value, walker.names.math)?.text))
    }

    /// Adds a row for each name and each constant in `tree` that `rows` does not have yet.
    fn add_names(&self, walker: &Walker, tree: &Expr, rows: &mut Vec<Row>) {
        // The `h` inside the constant `[h]` is not a name of its own.
        let mut end_of_last_constant = 0;
        tree.walk(&mut |expr| {
            match &expr.kind {
                Kind::Array(items) if matches!(walker.bracket_constant(items), Ok(Some(_))) => {
                    end_of_last_constant = expr.span.end();
                }
                Kind::Name | Kind::UnitName if expr.span.start() >= end_of_last_constant => {}
                _ => return,
            }
            if rows.len() >= MOST_ROWS {
                return;
            }
            let Ok(meaning) = self.meaning_of(walker, expr) else { return };
            let row = Row { label: excerpt(walker.spelling(expr)), meaning };
            if !rows.contains(&row) {
                rows.push(row);
            }
        });
    }

    /// Describes the unit, the variable or the constant that `expr` names.
    fn meaning_of(&self, walker: &Walker, expr: &Expr) -> Result<String> {
        let name = walker.spelling(expr);
        let value = walker.evaluate(expr)?;
        let second_meaning = readings::second(name)
            .filter(|(symbol, _)| walker.attempt.second_readings.has(*symbol))
            .map(|(_, meaning)| meaning.name);

        if let Value::Quantity(quantity) = &value
            && quantity.is_lone_unit()
        {
            return self.meaning_of_unit(walker, second_meaning.unwrap_or(name), &quantity.unit);
        }
        if matches!(expr.kind, Kind::Name) && walker.names.variable(name).is_some() {
            return Ok(format!("your variable: {}", self.printed(walker, &value)?));
        }
        // The catalog's constant `e` is the elementary charge, so Euler's number is looked up by its other name.
        let constant = if name == "e" && second_meaning.is_none() { "euler" } else { name.trim_matches(['[', ']']) };
        let description = match walker.names.constant_home(constant) {
            Some(Home::Catalog(entry)) => entry.description().split(';').next().unwrap_or_default(),
            _ if matches!(value, Value::Truths(_)) => "a truth",
            None if value.is_complex() => "the imaginary unit",
            _ => "your constant",
        };
        Ok(format!("{description}: {}", self.printed(walker, &value)?))
    }

    /// Describes `unit`, which is called `name`, by its long name and its size in SI units.
    fn meaning_of_unit(&self, walker: &Walker, name: &str, unit: &Unit) -> Result<String> {
        let Some(long_name) = walker.names.long_name(name) else {
            return Ok("an unknown word, which is treated as a new dimension".to_owned());
        };
        let in_si = |number: Real| {
            let quantity = quantity::in_si(&walker.context(), &Quantity::measured(number, unit.clone()))?;
            self.printed(walker, &quantity.into())
        };
        Ok(match unit.scale() {
            Scale::Offset(_) | Scale::Level(_) => {
                format!("{long_name}: 0 is {}, and 1 is {}", in_si(Real::ZERO)?, in_si(Real::ONE)?)
            }
            Scale::Function(_) => long_name,
            _ => format!("{long_name}: {}", in_si(Real::ONE)?),
        })
    }

    /// Describes how the value got from its own unit to that of `result`. Returns `None` if nothing was converted.
    fn factor(&self, walker: &Walker, question: Question, result: &Value, is_inverted: bool) -> Result<Option<String>> {
        let Value::Quantity(after) = result else { return Ok(None) };
        let Some(before) = value_before_conversion(walker, question)? else { return Ok(None) };
        let converted = |number: Real| {
            let converted = quantity::express(&walker.context(), &before.with(number), &after.unit)?;
            converted.map(|converted| self.printed(walker, &converted.into())).transpose()
        };

        let amount = self.printed(walker, &before.quantity.clone().into())?;
        let from = &before.unit;
        let to = &after.unit;
        let text = match converted(Real::ONE)? {
            None if is_inverted => format!("{amount} is inverted"),
            None => format!("{amount} is converted to {to} with the quantities after `via`"),
            Some(one) if from.is_proportional() && to.is_proportional() => format!("{amount}, and 1 {from} is {one}"),
            // A scale with an offset, or a logarithmic one, has no single factor, so two points describe it.
            Some(one) => {
                let two = converted(Real::from(2))?.unwrap_or_default();
                format!("{amount}, and 1 {from} is {one}, and 2 {from} is {two}")
            }
        };
        Ok(Some(text))
    }
}

/// Calculates the value that `question` converts. Returns `None` if it converts nothing.
fn value_before_conversion(walker: &Walker, question: Question) -> Result<Option<Operand>> {
    let expr = question.reading.expr();
    match (question.conversion, &expr.kind) {
        (Some(conversion), _) => conversion.amount(walker, expr).map(Some),
        (None, Kind::Chain(first, _)) if expr.last_target().is_some() => walker.operand(first).map(Some),
        _ => Ok(None),
    }
}
