//! Applies a conversion that is given outside the value's own text, as by `convert --from mg --to g`.
//!
//! A [`Conversion`] has two optional halves: the unit that bare numbers get, and the destination. Both are parsed once,
//! and then serve each line of a list or each cell of a column.

use std::rc::Rc;

use super::Evaluator;
use super::codes::code_at;
use super::destination::Destination;
use crate::ErrorKind;
use crate::error::{Error, Note, Result, Span};
use crate::eval::Walker;
use crate::quantity::{self, Complex, Operand, Quantity, Value};
use crate::reading::{Corrected, InputPart, InputTree};
use crate::syntax::{self, Edit, Expr, Parsed, Source, Target, UnitText};

/// The unit that bare numbers get. It comes from `--from`, or from the header of a column.
pub struct OuterUnit {
    pub(super) text: Rc<str>,
    pub(super) corrected: Corrected<UnitText>,
}

impl OuterUnit {
    /// Parses `text`. It does not check that the unit exists.
    pub(super) fn read(text: &str, evaluator: Evaluator) -> Result<Self> {
        if evaluator.settings.mode.follows_ucum {
            let code = UnitText(code_at(text, Span::of(text)));
            return Ok(Self { text: text.into(), corrected: Corrected::plain(Parsed::fixed(code)) });
        }
        // A header may start its unit with a multiplication sign, as in `×10^9/L`.
        let unit = text.trim_start().strip_prefix('×').unwrap_or(text);
        let span = syntax::only_statement(text, Span::new(text.len() - unit.len(), text.len()))?;
        let corrected = Corrected::read(text, span, evaluator.reading_context(InputPart::From))?;
        Ok(Self { text: text.into(), corrected })
    }

    /// Returns the unit as it reads after `edits`. It keeps the notes of the first reading.
    fn edited(&self, evaluator: Evaluator, edits: &[&Edit]) -> Result<Self> {
        let context = evaluator.reading_context(InputPart::From);
        let mut corrected = self.corrected.with(edits.iter().copied(), &self.text, context)?;
        corrected.notes = self.corrected.notes.clone();
        Ok(Self { text: self.text.clone(), corrected })
    }

    pub(super) fn expr(&self) -> &Expr {
        &self.corrected.parsed.tree.0
    }
}

/// Says what is done to each value after it has been calculated.
#[derive(Clone, Default)]
pub struct Conversion {
    pub from: Option<Rc<OuterUnit>>,
    /// Without a destination, a value that has no `->` of its own is converted to SI units.
    pub to: Option<Rc<Destination>>,
    /// If set, a value without a destination stays in its unit, and is not converted to SI units.
    keeps_unit: bool,
    /// If set, the conversion is for a single value, and not for the lines of a list or the cells of a column.
    pub(super) is_alone: bool,
}

impl Conversion {
    pub fn new(from: Option<Rc<OuterUnit>>, to: Option<Rc<Destination>>) -> Self {
        Self { from, to, ..Self::default() }
    }

    /// Makes a conversion that gives bare numbers the unit `from`, and changes nothing else.
    pub fn keeping_unit(from: Option<Rc<OuterUnit>>) -> Self {
        Self { from, keeps_unit: true, ..Self::default() }
    }

    /// Marks the conversion as one for a single value. Some rules of reading apply only to the entries of a list.
    pub fn alone(self) -> Self {
        Self { is_alone: true, ..self }
    }

    pub(super) fn has_target(&self) -> bool {
        self.to.is_some()
    }

    /// Returns the conversion only if it has a target. A formula's result is otherwise left in its own unit.
    pub(super) fn if_it_has_target(&self) -> Option<&Self> {
        self.has_target().then_some(self)
    }

    /// Returns the text of the unit that bare numbers get.
    pub(super) fn outer_unit(&self) -> Option<&str> {
        self.from.as_ref().map(|from| Source::new(&from.text).of(from.expr()))
    }

    /// Returns the trees for the rules of reading to look at.
    /// The unit for bare numbers is included only if a number has taken it, which `took_outer_unit` tells.
    pub(super) fn trees(&self, took_outer_unit: bool) -> impl Iterator<Item = InputTree<'_>> {
        let from = self.from.iter().filter(move |_| took_outer_unit);
        let from_trees = from.flat_map(|from| from.corrected.trees(InputPart::From, &from.text));
        let to_trees = self.to.iter().flat_map(|to| to.corrected.trees(InputPart::To, &to.request.text));
        from_trees.chain(to_trees)
    }

    /// Returns the notes on how the destination was read, and those on the unit for bare numbers if `took_outer_unit`.
    pub(super) fn notes(&self, took_outer_unit: bool) -> impl Iterator<Item = &Note> {
        let from_notes = self.from.iter().filter(move |_| took_outer_unit).flat_map(|from| &from.corrected.notes);
        let to_notes = self.to.iter().flat_map(|to| &to.corrected.notes);
        from_notes.chain(to_notes)
    }

    /// Returns the conversion as it reads after the edits to each of its halves.
    pub(super) fn edited(&self, evaluator: Evaluator, from_edits: &[&Edit], to_edits: &[&Edit]) -> Result<Self> {
        let mut edited = self.clone();
        if let Some(from) = &self.from
            && !from_edits.is_empty()
        {
            edited.from = Some(Rc::new(from.edited(evaluator, from_edits)?));
        }
        if let Some(to) = &self.to
            && !to_edits.is_empty()
        {
            edited.to = Some(Rc::new(to.edited(evaluator, to_edits)?));
        }
        Ok(edited)
    }

    fn destination_in_same_text(&self) -> Option<&Destination> {
        self.to.as_deref().filter(|to| to.shares_text_with_value())
    }

    /// Extends the span of a value over the target, if both stand in the same text.
    pub(super) fn span_with_target(&self, value_span: Span) -> Span {
        match self.destination_in_same_text() {
            Some(to) => value_span.to(Span::of(&to.request.text)),
            None => value_span,
        }
    }

    /// Calculates `expr`, and converts its value.
    pub(super) fn value(&self, walker: &Walker, expr: &Expr) -> Result<Value> {
        let target_span = self.destination_in_same_text().map(|to| to.request.to);
        let value = self.evaluate(walker, expr)?;
        walker.convert_unless_upside_down(expr, value, target_span, |value| self.convert_value(walker, value, expr))
    }

    /// Calculates `expr`, and gives a bare result its unit, but does not convert it.
    pub(super) fn amount(&self, walker: &Walker, expr: &Expr) -> Result<Operand> {
        let value = self.evaluate(walker, expr)?;
        self.with_outer_unit(walker, Operand::new(value, expr.span)?)
    }

    fn evaluate(&self, walker: &Walker, expr: &Expr) -> Result<Value> {
        // A bare number that is about to get a unit is a measurement, so its digits imply an uncertainty too.
        if walker.mode.implies_errors && self.from.is_some() {
            walker.with_implied_errors(expr)
        } else {
            walker.evaluate(expr)
        }
    }

    /// Converts a value of any kind. `value` is the result of `expr`, at which errors point.
    fn convert_value(&self, walker: &Walker, value: Value, expr: &Expr) -> Result<Value> {
        if let Some(to) = &self.to
            && (matches!(value, Value::Date(_)) || to.goal_text() == "date")
        {
            return convert_date(walker, value, expr, to);
        }
        let is_polar = self.to.as_ref().is_some_and(|to| to.targets().iter().any(Target::is_polar));
        if is_polar || value.is_complex() {
            return self.convert_complex(walker, value, expr, is_polar);
        }
        let operand = self.with_outer_unit(walker, Operand::new(value, expr.span)?)?;
        self.convert_real(walker, operand, expr).map(Value::from)
    }

    fn convert_complex(&self, walker: &Walker, value: Value, expr: &Expr, is_polar: bool) -> Result<Value> {
        let context = &walker.context();
        let typed = Complex::of(context, (value, expr.span))?;
        let mut with_unit =
            typed.part_by_part(context, |part| Ok(self.with_outer_unit(walker, part.clone())?.quantity))?;
        with_unit.polar = typed.polar;
        with_unit.converted(context, is_polar, |size| self.convert_real(walker, size, expr)).map(Value::from)
    }

    /// Gives `value` the unit for bare numbers, if it is a bare number and there is such a unit.
    fn with_outer_unit(&self, walker: &Walker, mut value: Operand) -> Result<Operand> {
        if let Some(from) = &self.from
            && value.is_bare()
        {
            walker.attempt.took_outer_unit.set(true);
            let unit = walker.over(&from.text).target_unit(from.expr()).map_err(Error::unplaced)?;
            value.quantity = Quantity::measured(value.numbers.clone(), unit);
        }
        Ok(value)
    }

    /// Converts a real quantity. `value` is the result of `expr`, at which errors point.
    fn convert_real(&self, walker: &Walker, value: Operand, expr: &Expr) -> Result<Quantity> {
        let is_bare = value.is_bare();
        let result = match &self.to {
            Some(to) if to.shares_text_with_value() => return to.convert(walker, value),
            Some(to) => to.convert(walker, value),
            None if self.keeps_unit || expr.last_target().is_some() => Ok(value.quantity),
            None => quantity::in_si(&walker.context(), &value).map(|result| walker.in_own_syntax(result)),
        };
        // The error is shown under the text of the value, so its spans into the target's text must go.
        result.map_err(|error| {
            let lacks_unit = is_bare && error.kind() == ErrorKind::Dimension;
            let help = lacks_unit.then(|| "`--from UNIT` gives bare numbers a unit".to_owned());
            error.unplaced().at(expr.span).with_any_help(help)
        })
    }
}

/// Converts a date, or converts a value to a date. `value` is the result of `expr`.
fn convert_date(walker: &Walker, value: Value, expr: &Expr, to: &Destination) -> Result<Value> {
    let walker = walker.over(&to.request.text);
    let converted =
        to.targets().iter().try_fold(value, |value, target| walker.convert_value((value, expr.span), target));
    if to.shares_text_with_value() { converted } else { converted.map_err(Error::unplaced) }
}
