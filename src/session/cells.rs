//! Reads and converts the cells of a table.
//!
//! A cell holds a measurement, such as `5.2` or `5.2 mg/dL`, and never arithmetic. Otherwise a date such as `3/4` or a
//! range such as `5-10` would silently become a number.

use super::answer::Question;
use super::reading::{Reading, reading_context};
use super::{Conversion, Session, Show};
use crate::ErrorKind;
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::quantity::{DateOrder, Moment, Value};
use crate::reading::Corrected;
use crate::syntax::Statement;

impl Session {
    /// Reads `text`, and fails unless it is a number with or without a unit.
    fn read_measurement<'t>(&self, text: &'t str, conversion: &Conversion) -> Result<Reading<'t>> {
        match Reading::of_expression(self.evaluator(), text, Some(conversion), &[]) {
            Ok(reading) if reading.expr().is_measurement() => Ok(reading),
            // A rule may have rewritten a measurement as arithmetic, which is not the fault of the cell.
            Ok(reading) if reading.corrected.is_respelled && self.is_typed_as_measurement(text, conversion) => {
                Ok(reading)
            }
            Err(error) if error.kind() == ErrorKind::Ambiguous => Err(error),
            _ => Err(Error::syntax(format!("`{}` is not a number, with or without a unit", excerpt(text)))),
        }
    }

    /// Tells whether `text` parses as a measurement before any rule of reading has changed it.
    fn is_typed_as_measurement(&self, text: &str, conversion: &Conversion) -> bool {
        let context = reading_context(self.evaluator(), Some(conversion), &[]);
        let Ok(parsed) = self.inspect(text, |_| Corrected::parse(text, Span::of(text), context)) else { return false };
        matches!(parsed.tree, Statement::Expression(expr) if expr.is_measurement())
    }

    /// Tells whether `text` is a number, with or without a unit.
    pub fn is_measurement(&self, text: &str, conversion: &Conversion) -> bool {
        self.read_measurement(text, conversion).is_ok()
    }

    /// Converts a cell as a trial. Its notes do not count as given, so the real conversion will still give them.
    pub fn try_cell<T>(&self, text: &str, conversion: &Conversion, show: Show<T>) -> Result<(T, Vec<Note>)> {
        let reading = self.read_measurement(text, conversion)?;
        let question = Question::new(&reading, Some(conversion), &[]);
        let answer = self.answer(question, &|value, walker| show(value, walker.names.math))?;
        Ok((answer.shown, answer.notes))
    }

    /// Converts a cell. Returns what `show` makes of the result, and the notes that have not been given before.
    pub fn convert_cell<T>(&self, text: &str, conversion: &Conversion, show: Show<T>) -> Result<(T, Vec<Note>)> {
        let (shown, notes) = self.try_cell(text, conversion, show)?;
        Ok((shown, self.tell(notes)))
    }

    /// Returns the value of a cell. A bare number gets the unit that `conversion` has for bare numbers.
    pub fn read_cell(&self, text: &str, conversion: &Conversion) -> Result<(Value, Vec<Note>)> {
        self.convert_cell(text, conversion, &|value, _| Ok(value.clone()))
    }

    /// Returns the date in a cell. `orders` lists the orders of day, month and year that its column may have.
    pub fn read_date(&self, text: &str, orders: &[DateOrder]) -> Result<Moment> {
        self.inspect("", |walker| Moment::read_in(&walker.context(), text, orders))
    }
}
