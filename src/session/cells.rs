//! The cells of a table, and formulas over them.

use super::answer::Question;
use super::reading::{Reading, reading_context};
use super::{Conversion, Session, Show};
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::number::Real;
use crate::quantity::{DateOrder, Moment, Quantity, Value};
use crate::reading::Corrected;
use crate::syntax::{Kind, Source, Statement};

/// An expression over named inputs.
pub struct Formula {
    pub(super) reading: Reading<'static>,
    /// The names that it uses, in the order in which it takes their values.
    pub inputs: Vec<String>,
    /// A name that could have been an input, but stands only as the unit of a number.
    pub name_read_as_unit: Option<String>,
    /// Those of the inputs that are no names, but parts that take whole columns.
    pub parts: Vec<String>,
}

impl Session {
    /// Reads a value as it stands in a cell, where there is no arithmetic.
    fn read_measurement<'t>(&self, text: &'t str, conversion: &Conversion) -> Result<Reading<'t>> {
        let is_typed_so = || {
            let parsed = self.inspect(text, |_| {
                Corrected::parse(text, Span::of(text), reading_context(self.evaluator(), Some(conversion), &[]))
            });
            parsed.is_ok_and(|parsed| matches!(parsed.tree, Statement::Expression(expr) if expr.is_measurement()))
        };
        match Reading::of_expression(self.evaluator(), text, Some(conversion), &[]) {
            Ok(reading) if reading.expr().is_measurement() || reading.read.is_respelled && is_typed_so() => Ok(reading),
            Err(error) if error.kind() == crate::ErrorKind::Ambiguous => Err(error),
            _ => Err(Error::syntax(format!("`{}` is not a number, with or without a unit", excerpt(text)))),
        }
    }

    pub fn is_measurement(&self, text: &str, conversion: &Conversion) -> bool {
        self.read_measurement(text, conversion).is_ok()
    }

    /// Converts a cell. Its notes are not told, so that a trial run costs none.
    pub fn try_cell<T>(&self, text: &str, conversion: &Conversion, show: Show<T>) -> Result<(T, Vec<Note>)> {
        let reading = self.read_measurement(text, conversion)?;
        self.answer(Question::new(&reading, Some(conversion), &[]), &|value, walker| show(value, walker.names.math))
            .map(|answer| (answer.shown, answer.notes))
    }

    pub fn convert_cell<T>(&self, text: &str, conversion: &Conversion, show: Show<T>) -> Result<(T, Vec<Note>)> {
        self.try_cell(text, conversion, show).map(|(shown, notes)| (shown, self.tell(notes)))
    }

    /// The value of a cell, in the unit that `conversion` gives bare numbers.
    pub fn read_cell(&self, text: &str, conversion: &Conversion) -> Result<(Value, Vec<Note>)> {
        self.convert_cell(text, conversion, &|value, _| Ok(value.clone()))
    }

    /// The date in a cell, whose column is in one of `orders`.
    pub fn read_date(&self, text: &str, orders: &[DateOrder]) -> Result<Moment> {
        self.inspect("", |walker| Moment::read_in(&walker.context(), text, orders))
    }

    /// The first of `functions` that is among `names`, or that a user's function among them calls.
    pub fn first_called<'f>(&self, names: &[&str], functions: &[&'f str]) -> Option<&'f str> {
        let mut reached: Vec<String> = names.iter().map(|name| (*name).to_owned()).collect();
        let mut next = 0;
        while let Some(name) = reached.get(next) {
            next += 1;
            let Some(own) = self.inspect("", |walker| walker.names.function(name).ok().flatten()) else {
                match functions.iter().find(|function| **function == name) {
                    Some(function) => return Some(function),
                    None => continue,
                }
            };
            for callee in own.callees() {
                if reached.iter().all(|known| known != callee) {
                    reached.push(callee.to_owned());
                }
            }
        }
        None
    }

    /// Parses `text`, in which each of `names` may stand for an input.
    pub fn prepare_formula(&self, text: &str, names: &[&str]) -> Result<Formula> {
        let locals: Vec<(&str, Value)> = names.iter().map(|name| (*name, Quantity::bare(Real::ONE).into())).collect();
        let reading = Reading::of_expression(self.evaluator(), text, None, &locals)?.into_owned();
        let mut inputs: Vec<String> = Vec::new();
        reading.expr().walk(&mut |expr| {
            let name = Source::new(&reading.source).of(expr);
            if matches!(expr.kind, Kind::Name) && names.contains(&name) && inputs.iter().all(|input| input != name) {
                inputs.push(name.to_owned());
            }
        });
        let mut name_read_as_unit = None;
        reading.expr().walk(&mut |expr| {
            if let Kind::Phrase(factors) = &expr.kind
                && let [amount, unit] = &factors[..]
                && matches!((&amount.expr.kind, &unit.expr.kind), (Kind::Number, Kind::UnitName))
                && let name = Source::new(&reading.source).of(&unit.expr)
                && names.contains(&name)
                && inputs.iter().all(|input| input != name)
            {
                name_read_as_unit = Some(name.to_owned());
            }
        });
        Ok(Formula { reading, inputs, name_read_as_unit, parts: Vec::new() })
    }

    /// The value of `formula` for `inputs`, converted if `conversion` has a target, and what `show` makes of it.
    pub fn apply<T>(
        &self,
        formula: &Formula,
        inputs: Vec<Value>,
        conversion: &Conversion,
        show: Show<T>,
    ) -> Result<((Value, T), Vec<Note>)> {
        let locals: Vec<(&str, Value)> = formula.inputs.iter().map(String::as_str).zip(inputs).collect();
        let conversion = conversion.to.is_some().then_some(conversion);
        let answer = self.answer(Question::new(&formula.reading, conversion, &locals), &|value, walker| {
            show(value, walker.names.math)
        })?;
        Ok(((answer.value, answer.shown), self.tell(answer.notes)))
    }
}
