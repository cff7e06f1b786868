//! Reads a formula over named inputs once, and calculates it for many sets of values.
//!
//! The inputs are usually the columns of a table, as in `mass / volume`, and each set of values is a row.

use super::Session;
#[cfg(feature = "cli")]
use super::answer::Question;
use super::reading::Reading;
#[cfg(feature = "cli")]
use super::{Conversion, Show};
#[cfg(feature = "cli")]
use crate::error::Note;
use crate::error::Result;
use crate::number::Real;
use crate::quantity::{Quantity, Value};
use crate::syntax::{Expr, Kind, Source};

/// An expression over named inputs.
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only tables read some fields"))]
pub struct Formula {
    pub(super) reading: Reading<'static>,
    /// The formula uses these names, and takes their values in this order.
    pub inputs: Vec<String>,
    /// The user may have meant this name as an input, but it occurs only as the unit of a number.
    /// An example is `h` in `2 h`, in a table that has a column `h`.
    pub name_read_as_unit: Option<String>,
    /// These inputs are not names, but pieces of the formula that take whole columns, such as `mean(od)`.
    pub parts: Vec<String>,
}

impl Formula {
    /// Pairs the name of each input with its value.
    pub(super) fn locals(&self, values: impl IntoIterator<Item = Value>) -> Vec<(&str, Value)> {
        self.inputs.iter().map(String::as_str).zip(values).collect()
    }
}

/// Returns those of `names` that `reading` uses as values, in the order of their first use.
fn used_names(reading: &Reading, names: &[&str]) -> Vec<String> {
    let source = Source::new(&reading.source);
    let mut used: Vec<String> = Vec::new();
    reading.expr().walk(&mut |expr| {
        let name = source.of(expr);
        let is_input = matches!(expr.kind, Kind::Name) && names.contains(&name);
        if is_input && !used.iter().any(|known| known == name) {
            used.push(name.to_owned());
        }
    });
    used
}

/// Returns the last of `names` that stands as the unit of a number, and is not among the formula's `inputs`.
fn name_read_as_unit(reading: &Reading, names: &[&str], inputs: &[String]) -> Option<String> {
    let source = Source::new(&reading.source);
    let mut found = None;
    reading.expr().walk(&mut |expr| {
        let Some(unit) = unit_after_number(expr) else { return };
        let name = source.of(unit);
        if names.contains(&name) && !inputs.iter().any(|input| input == name) {
            found = Some(name.to_owned());
        }
    });
    found
}

/// Returns the unit, if `expr` is a number followed by the name of one unit.
fn unit_after_number(expr: &Expr) -> Option<&Expr> {
    let Kind::Phrase(factors) = &expr.kind else { return None };
    let [number, unit] = &factors[..] else { return None };
    matches!((&number.expr.kind, &unit.expr.kind), (Kind::Number, Kind::UnitName)).then_some(&unit.expr)
}

impl Session {
    /// Reads `text` as a formula in which each of `names` may stand for an input.
    pub fn prepare_formula(&self, text: &str, names: &[&str]) -> Result<Formula> {
        // The parser must know that the names are variables. Their values do not matter yet.
        let locals: Vec<(&str, Value)> = names.iter().map(|name| (*name, Quantity::bare(Real::ONE).into())).collect();
        let reading = Reading::of_expression(self.evaluator(), text, None, &locals)?.into_owned();
        let inputs = used_names(&reading, names);
        let name_read_as_unit = name_read_as_unit(&reading, names, &inputs);
        Ok(Formula { reading, inputs, name_read_as_unit, parts: Vec::new() })
    }

    /// Calculates `formula` for `inputs`, and converts the result if `conversion` has a target.
    /// Returns the value, what `show` makes of it, and the notes that have not been given before.
    #[cfg(feature = "cli")]
    pub fn apply<T>(
        &self,
        formula: &Formula,
        inputs: Vec<Value>,
        conversion: &Conversion,
        show: Show<T>,
    ) -> Result<((Value, T), Vec<Note>)> {
        let locals = formula.locals(inputs);
        let question = Question::new(&formula.reading, conversion.if_it_has_target(), &locals);
        let answer = self.answer(question, &|value, walker| show(value, walker.names.math))?;
        Ok(((answer.value, answer.shown), self.tell(answer.notes)))
    }

    /// Returns the first of the built-in `functions` that is reached from `names`. A function is reached if it is one of
    /// `names`, or if a user's function that is reached calls it.
    #[cfg(feature = "cli")]
    pub fn first_called<'f>(&self, names: &[&str], functions: &[&'f str]) -> Option<&'f str> {
        // The list is the queue of a breadth-first search, and also the record of what was visited.
        let mut reached: Vec<String> = names.iter().map(|name| (*name).to_owned()).collect();
        let mut next = 0;
        while let Some(name) = reached.get(next) {
            next += 1;
            let user_function = self.inspect("", |walker| walker.names.function(name).ok().flatten());
            if let Some(user_function) = user_function {
                for callee in user_function.callees() {
                    if !reached.iter().any(|known| known == callee) {
                        reached.push(callee.to_owned());
                    }
                }
            } else if let Some(function) = functions.iter().find(|function| **function == name) {
                return Some(function);
            }
        }
        None
    }
}
