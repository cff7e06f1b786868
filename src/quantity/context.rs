//! The [`Context`] holds everything that a rule of arithmetic may use beside its operands: the precision, the budgets,
//! the notes, and a way to look up units. The traits here let a rule call the evaluator without depending on it.

use std::any::Any;
use std::rc::Rc;

use super::memory::Array;
use super::{Clock, Finding, Findings, Memory, Numbers, Operand, Quantity, Value};
use crate::error::{Error, ErrorKind, Notes, Result, Span};
use crate::number::{Math, Number, Real};
use crate::unit::{Curve, Dimension, Unit};

const LONG: usize = 10_000;

/// These words open the note which says that a correction was not applied to stored input.
pub const KEPT_VALUE: &str = "a stored statement keeps its old value";

/// A way to call the user's functions, which a fitted curve needs for its model.
pub trait Functions {
    /// Calls a user's function without giving notes. The `handle` was made by the implementer of this trait.
    fn call_held(&self, handle: &dyn Any, arguments: Vec<Value>) -> Result<Value>;
}

/// A way to look up the units that rules name themselves, as when a product becomes a watt.
pub trait Units: Functions {
    /// Returns a unit of the catalog, even if the user has redefined its name.
    fn built_in(&self, name: &str) -> Result<Unit>;
    /// Returns a unit of the catalog, or a constant of the catalog that serves as a unit.
    fn built_in_or_constant(&self, name: &str) -> Result<Unit>;
    /// Returns the unit that `name` means to this user, whose definitions come first.
    fn spelled(&self, name: &str) -> Result<Option<Unit>>;
    /// Returns the everyday name of a dimension, if it has one.
    fn dimension_name(&self, dimension: &Dimension) -> Option<String>;
    /// Returns the amount that `number` stands for in a unit that a function defines, such as `AWG`.
    fn amount_on_curve(&self, curve: Curve, number: Quantity) -> Result<Quantity>;
    /// Returns the number that stands for `amount` in such a unit, or `None` if its definition has no inverse.
    fn number_on_curve(&self, curve: Curve, amount: Quantity) -> Option<Result<Quantity>>;
}

#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// This holds the precision and the budget of steps.
    pub math: &'a Math,
    /// This counts the memory of arrays against its limit.
    pub memory: &'a Memory,
    pub notes: &'a Notes,
    pub findings: &'a Findings,
    /// This is true if the spans of operands point into the statement, and not into a function or a target.
    pub is_in_statement: bool,
    pub units: &'a dyn Units,
    pub clock: &'a Clock,
    /// In strict mode, it is an error to pick one of several readings.
    pub strict: bool,
    /// This is true if the input was stored before some rules were corrected, and must keep the value that it had.
    pub keeps_stored_values: bool,
}

impl Context<'_> {
    pub fn built_in_unit(&self, name: &str) -> Result<Unit> {
        self.units.built_in(name)
    }

    pub fn note(&self, text: impl Into<String>) {
        self.notes.add(text.into().into());
    }

    pub(super) fn found(&self, finding: impl FnOnce() -> Finding) {
        if self.is_in_statement {
            self.findings.add(finding);
        }
    }

    /// Accepts the reading that `text` describes, and gives that text as a note. In strict mode it is an error instead.
    pub fn pick(&self, text: String, span: Span) -> Result<()> {
        if self.strict {
            return Err(Error::not_strict(&text).at(span));
        }
        self.note(text);
        Ok(())
    }

    /// Tells whether to follow a rule that was corrected after version 0.3.0. Stored input keeps the value that it had,
    /// and gets a note that describes the `change`.
    pub fn applies_correction(&self, change: &str) -> bool {
        self.findings.met_correction.set(true);
        if self.keeps_stored_values {
            self.note(format!("{KEPT_VALUE}, though {change}"));
        }
        !self.keeps_stored_values
    }

    /// Makes an array of `length` elements, each of which `element` gives for its index.
    pub fn array(&self, length: usize, mut element: impl FnMut(usize) -> Result<Number>) -> Result<Numbers> {
        let mut array = Array::with_capacity(length, self.memory);
        for index in 0..length {
            self.math.charge(1)?;
            array.push(element(index)?)?;
        }
        Ok(Numbers::Many(Rc::new(array)))
    }

    /// Makes an array of elements that do not depend on one another. For a long array the last element is tried first,
    /// since an overflow is usually at one of the ends and should be found early.
    fn elementwise(&self, length: usize, mut element: impl FnMut(usize) -> Result<Number>) -> Result<Numbers> {
        match (length > LONG).then(|| element(length - 1)) {
            Some(Err(error)) if error.kind() == ErrorKind::Limit => Err(error),
            _ => self.array(length, element),
        }
    }

    pub fn map(&self, numbers: &Numbers, mut function: impl FnMut(&Number) -> Result<Number>) -> Result<Numbers> {
        match numbers.length() {
            None => function(numbers.at(0)).map(Numbers::One),
            Some(length) => self.elementwise(length, |index| function(numbers.at(index))),
        }
    }

    pub fn scaled(&self, numbers: &Numbers, factor: &Real) -> Result<Numbers> {
        if factor.is_one() {
            Ok(numbers.clone())
        } else {
            self.map(numbers, |number| Ok(number.scaled(factor, self.math)?))
        }
    }

    /// Applies `function` to each pair of elements. A scalar pairs with every element.
    pub fn zip(
        &self,
        left: &Operand,
        right: &Operand,
        mut function: impl FnMut(&Number, &Number) -> Result<Number>,
    ) -> Result<Numbers> {
        let mut at = |index| function(left.numbers.at(index), right.numbers.at(index));
        match common_length(left, right)? {
            None => at(0).map(Numbers::One),
            Some(length) => self.elementwise(length, at),
        }
    }
}

/// Returns the length of the result of pairing the elements of two operands, or `None` for two scalars.
pub fn common_length(left: &Operand, right: &Operand) -> Result<Option<usize>> {
    match (left.numbers.length(), right.numbers.length()) {
        (Some(a), Some(b)) if a != b => Err(Error::different_lengths(a, b)
            .at(left.span.to(right.span))
            .with_label(left.span, format!("length {a}"))
            .with_label(right.span, format!("length {b}"))),
        (a, b) => Ok(a.or(b)),
    }
}
