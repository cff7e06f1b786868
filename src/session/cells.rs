//! The cells of a table, and formulas over them.

use super::prepared::{Code, is_measurement, only_expression};
use super::{Conversion, Session, Show};
use crate::error::{Error, Note, Result, excerpt};
use crate::eval::{Attempt, Evaluator};
use crate::number::Real;
use crate::quantity::{Operand, Quantity, Value};
use crate::syntax::{Expr, Kind};

/// An expression over named inputs.
pub struct Formula {
    code: Code,
    /// The names that it uses, in the order in which it takes their values.
    pub inputs: Vec<String>,
}

impl Session {
    /// Runs `then` on a value as it stands in a table's cell.
    fn with_cell<T>(&self, text: &str, then: impl Fn(&Evaluator, &Expr) -> Result<T>) -> Result<(T, Vec<Note>)> {
        let parsed = self
            .inspect(text, |evaluator| only_expression(text, evaluator))
            .ok()
            .filter(|parsed| is_measurement(&parsed.tree));
        let parsed = parsed
            .ok_or_else(|| Error::syntax(format!("`{}` is not a number, with or without a unit", excerpt(text))))?;
        let (result, attempt) = self.calculate(text, &parsed.tree, true, false, |evaluator| {
            evaluator.review(&parsed.remarks)?;
            then(evaluator, &parsed.tree)
        })?;
        Ok((result, self.tell(&attempt)))
    }

    pub fn convert_cell<T>(&self, text: &str, conversion: &Conversion, show: Show<T>) -> Result<(T, Vec<Note>)> {
        self.with_cell(text, |evaluator, expr| show(&evaluator.result_of(expr, Some(conversion))?, evaluator.math))
    }

    /// The value of a cell, in the unit that `conversion` gives bare numbers.
    pub fn read_cell(&self, text: &str, conversion: &Conversion) -> Result<(Value, Vec<Note>)> {
        self.with_cell(text, |evaluator, expr| {
            let value = Operand::new(evaluator.amount_for(expr, conversion)?, expr.span)?;
            Ok(evaluator.with_unit_from(value, conversion)?.quantity.into())
        })
    }

    /// Parses `text`, in which each of `names` may stand for an input.
    pub fn prepare_formula(&self, text: &str, names: &[&str]) -> Result<(Formula, Vec<Note>)> {
        let attempt = Attempt::default();
        let locals: Vec<(&str, Value)> = names.iter().map(|name| (*name, Quantity::bare(Real::ONE).into())).collect();
        self.begin(self.precision());
        let evaluator = Evaluator { locals: &locals, ..self.evaluator(&attempt, text) };
        let parsed = only_expression(text, &evaluator)?;
        evaluator.review(&parsed.remarks)?;
        let mut inputs: Vec<String> = Vec::new();
        parsed.tree.walk(&mut |expr| {
            let name = &text[expr.span.range()];
            if matches!(expr.kind, Kind::Name) && names.contains(&name) && inputs.iter().all(|input| input != name) {
                inputs.push(name.to_owned());
            }
        });
        Ok((Formula { code: Code { text: text.to_owned(), expr: parsed.tree }, inputs }, self.tell(&attempt)))
    }

    /// The value of `formula` for `inputs`, converted if `conversion` has a target, and what `show` makes of it.
    pub fn apply<T>(
        &self,
        formula: &Formula,
        inputs: Vec<Value>,
        conversion: &Conversion,
        show: Show<T>,
    ) -> Result<((Value, T), Vec<Note>)> {
        let Code { text, expr } = &formula.code;
        let locals: Vec<(&str, Value)> = formula.inputs.iter().map(String::as_str).zip(inputs).collect();
        let (result, attempt) = self.calculate(text, expr, false, false, |evaluator| {
            let evaluator = Evaluator { locals: &locals, ..*evaluator };
            let value = evaluator.result_of(expr, conversion.to.is_some().then_some(conversion))?.settled();
            let shown = show(&value, evaluator.math)?;
            Ok((value, shown))
        })?;
        Ok((result, self.tell(&attempt)))
    }
}
