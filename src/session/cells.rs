//! The cells of a table, and formulas over them.

use super::conversion::{Code, result_of};
use super::{Conversion, Session, Show};
use crate::error::{Error, Note, Result, excerpt};
use crate::eval::Walker;
use crate::names::Lookup;
use crate::number::Real;
use crate::quantity::{Quantity, Value};
use crate::syntax::{self, Expr, Kind};

/// An expression over named inputs.
pub struct Formula {
    code: Code,
    /// The names that it uses, in the order in which it takes their values.
    pub inputs: Vec<String>,
}

impl Session {
    /// Runs `then` on a value as it stands in a table's cell.
    fn with_cell<T>(
        &self,
        text: &str,
        conversion: &Conversion,
        then: impl Fn(&Walker, &Expr) -> Result<T>,
    ) -> Result<(T, Vec<Note>)> {
        let parsed = self
            .inspect(text, |walker| syntax::parse_expression(text, &walker.names))
            .ok()
            .filter(|parsed| parsed.tree.is_measurement());
        let parsed = parsed
            .ok_or_else(|| Error::syntax(format!("`{}` is not a number, with or without a unit", excerpt(text))))?;
        let (result, attempt) = self.calculate(text, &parsed.tree, Some(conversion), false, |walker| {
            walker.review(&parsed.remarks)?;
            then(walker, &parsed.tree)
        })?;
        Ok((result, self.tell(&attempt)))
    }

    pub fn convert_cell<T>(&self, text: &str, conversion: &Conversion, show: Show<T>) -> Result<(T, Vec<Note>)> {
        self.with_cell(text, conversion, |walker, expr| {
            show(&result_of(walker, expr, Some(conversion))?, walker.names.math)
        })
    }

    /// The value of a cell, in the unit that `conversion` gives bare numbers.
    pub fn read_cell(&self, text: &str, conversion: &Conversion) -> Result<(Value, Vec<Note>)> {
        self.with_cell(text, conversion, |walker, expr| Ok(conversion.amount(walker, expr)?.quantity.into()))
    }

    /// Parses `text`, in which each of `names` may stand for an input.
    pub fn prepare_formula(&self, text: &str, names: &[&str]) -> Result<(Formula, Vec<Note>)> {
        let attempt = self.engine.attempt();
        let locals: Vec<(&str, Value)> = names.iter().map(|name| (*name, Quantity::bare(Real::ONE).into())).collect();
        let walker = self.walker(&attempt, text).seeing(Lookup { locals: &locals, ..self.names() });
        let parsed = self.inspect(text, |_| syntax::parse_expression(text, &walker.names))?;
        walker.review(&parsed.remarks)?;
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
        let (result, attempt) = self.calculate(text, expr, None, false, |walker| {
            let walker = walker.seeing(Lookup { locals: &locals, ..walker.names });
            let value = result_of(&walker, expr, conversion.to.is_some().then_some(conversion))?.settled();
            let shown = show(&value, walker.names.math)?;
            Ok((value, shown))
        })?;
        Ok((result, self.tell(&attempt)))
    }
}
