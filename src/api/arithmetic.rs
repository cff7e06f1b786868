//! Operators on quantities. Each runs as an expression of the language, so it follows the rules that the command does.

use super::portable::PortableQuantity;
use super::quantity::Contents;
use super::value::finish;
use super::{Noted, Quantity, Value};
use crate::error::{Error, Result, Span};
use crate::quantity::{self as inner, Origin};
use crate::session::Conversion;
use crate::{Calculator, limits};

/// What [`Calculator::apply`] does with two quantities.
///
/// ```
/// use unitcalc::{Calculator, Operator, Quantity};
///
/// let mut calculator = Calculator::new();
/// let side = calculator.quantity("3 m")?.value;
/// let area = calculator.apply(&side, Operator::Power, &Quantity::from_float(2.0)?)?.value;
/// assert_eq!(area.to_string(), "9 m^2");
/// # Ok::<(), unitcalc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `//`
    FloorDivide,
    /// `mod`
    Remainder,
    /// `^`
    Power,
    /// `±`, which adds an independent source of uncertainty. A plain number on the right is in the unit of the left.
    PlusOrMinus,
}

/// What [`Calculator::compare`] asks of two quantities.
///
/// ```
/// use unitcalc::{Calculator, Comparison};
///
/// let mut calculator = Calculator::new();
/// let [foot, second] = [calculator.quantity("1 ft")?.value, calculator.quantity("1 s")?.value];
/// assert_eq!(calculator.compare(&foot, Comparison::Equal, &second)?.value, [false]);
/// assert!(calculator.compare(&foot, Comparison::Less, &second).is_err());
/// # Ok::<(), unitcalc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comparison {
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `>`
    Greater,
    /// `>=`
    AtLeast,
}

impl Operator {
    fn expression(self) -> &'static str {
        match self {
            Self::Add => "left + right",
            Self::Subtract => "left - right",
            Self::Multiply => "left * right",
            Self::Divide => "left / right",
            Self::FloorDivide => "left // right",
            Self::Remainder => "left mod right",
            Self::Power => "left ^ right",
            Self::PlusOrMinus => "left ± right",
        }
    }

    fn needs_one_dimension(self) -> bool {
        matches!(self, Self::Add | Self::Subtract | Self::Remainder)
    }
}

impl Comparison {
    fn expression(self) -> &'static str {
        match self {
            Self::Equal => "left == right",
            Self::NotEqual => "left != right",
            Self::Less => "left < right",
            Self::AtMost => "left <= right",
            Self::Greater => "left > right",
            Self::AtLeast => "left >= right",
        }
    }
}

/// `operand` as a number that does not take the unit of its neighbour, unless it is zero.
///
/// Someone who types `5 m + 2` can see the unit. In a program, a plain number beside a length is a mistake.
fn keeping_no_unit(operand: &Quantity) -> Quantity {
    let is_zero = !operand.is_complex() && operand.numbers().iter().all(|number| number.value.is_zero());
    if operand.0.real.origin != Origin::Bare || is_zero {
        return operand.clone();
    }
    let contents = Contents::clone(&operand.0);
    Contents { real: PortableQuantity { origin: Origin::Measured, ..contents.real }, ..contents }.into()
}

/// The two as the inputs of an expression in which they must have one dimension.
fn alike_inputs(left: &Quantity, right: &Quantity) -> [(&'static str, Value); 2] {
    if !left.has_dimension() && !right.has_dimension() {
        return inputs(left, right);
    }
    inputs(&keeping_no_unit(left), &keeping_no_unit(right))
}

fn inputs(left: &Quantity, right: &Quantity) -> [(&'static str, Value); 2] {
    [("left", Value::Quantity(left.clone())), ("right", Value::Quantity(right.clone()))]
}

/// Whether the result comes of multiplying or dividing two values that have units.
fn is_product(left: &Quantity, operator: Operator, right: &Quantity) -> bool {
    let joins_units = matches!(operator, Operator::Multiply | Operator::Divide) && right.has_dimension();
    joins_units && left.has_dimension() || left.0.is_product || right.0.is_product
}

impl Calculator {
    /// Applies `operator` to two quantities, by the rules of the language. Arrays pair element by element.
    ///
    /// One rule is stricter than in text: a plain number other than zero never takes the unit of the other operand.
    ///
    /// ```
    /// use unitcalc::{Calculator, Operator};
    ///
    /// let mut calculator = Calculator::new();
    /// let [stock, spike] = [calculator.quantity("5 µM")?.value, calculator.quantity("2 nM")?.value];
    /// assert_eq!(calculator.apply(&stock, Operator::Add, &spike)?.value.to_string(), "5.002 µM");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for the same operator in the language. The [`input`](Error::input) of the error shows both values.
    pub fn apply(&mut self, left: &Quantity, operator: Operator, right: &Quantity) -> Result<Noted<Quantity>> {
        self.working(|calculator| match calculator.apply_by_shortcut(left, operator, right) {
            Some(value) => Ok(Noted { value, notes: Vec::new() }),
            None => calculator.apply_by_rules(left, operator, right),
        })
    }

    pub(super) fn apply_by_rules(
        &mut self,
        left: &Quantity,
        operator: Operator,
        right: &Quantity,
    ) -> Result<Noted<Quantity>> {
        let inputs = if operator.needs_one_dimension() { alike_inputs(left, right) } else { inputs(left, right) };
        let outcome = self.evaluate_showing_values(operator.expression(), &inputs, &Conversion::default())?;
        let mut result = outcome.result.try_map(Value::into_quantity)?;
        std::sync::Arc::make_mut(&mut result.value.0).is_product = is_product(left, operator, right);
        Ok(result)
    }

    /// Compares two quantities, and gives one outcome for each element. Uncertainties play no part.
    ///
    /// ```
    /// use unitcalc::{Calculator, Comparison};
    ///
    /// let mut calculator = Calculator::new();
    /// let [trips, limit] = [calculator.quantity("[1, 2] km")?.value, calculator.quantity("1 mi")?.value];
    /// assert_eq!(calculator.compare(&trips, Comparison::Less, &limit)?.value, [true, false]);
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the two have no order, as a length and a time have none.
    pub fn compare(&mut self, left: &Quantity, comparison: Comparison, right: &Quantity) -> Result<Noted<Vec<bool>>> {
        let inputs = alike_inputs(left, right);
        let outcome = self.working(|calculator| {
            calculator.evaluate_showing_values(comparison.expression(), &inputs, &Conversion::default())
        })?;
        outcome.result.try_map(|value| match value {
            Value::Truth(truth) => Ok(vec![truth]),
            Value::Truths(truths) => Ok(truths),
            _ => Err(Error::dimension("expected `true` or `false`")),
        })
    }

    /// One array of all the numbers of `parts`, in the unit of the first.
    ///
    /// ```
    /// let mut calculator = unitcalc::Calculator::new();
    /// let parts = [calculator.quantity("[1, 2] m")?.value, calculator.quantity("50 cm")?.value];
    /// assert_eq!(calculator.concatenate(&parts)?.value.to_string(), "[1, 2, 0.5] m");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If their dimensions differ, or there are more than an array may have.
    pub fn concatenate(&mut self, parts: &[Quantity]) -> Result<Noted<Quantity>> {
        if parts.iter().map(|part| part.numbers().len()).sum::<usize>() > limits::ARRAY_LENGTH {
            return Err(Error::array_too_long());
        }
        let has_dimension = parts.iter().any(Quantity::has_dimension);
        self.working(|calculator| {
            let mut elements = Vec::new();
            for part in parts {
                let part = if has_dimension { keeping_no_unit(part) } else { part.clone() };
                let value = calculator.state.transfer.import(&part, &calculator.session)?;
                elements.extend((0..part.numbers().len()).map(|index| inner::element(&value, index)));
            }

            let session = &calculator.session;
            let (array, mut notes) = session.work_out(|walker| {
                let element = |index: usize| Ok((elements[index].clone(), Span::default()));
                let array =
                    inner::gather_values(&walker.context(), elements.len(), element).map_err(Error::unplaced)?;
                finish(&array, &session.options, walker.names.math)
            })?;
            let array = calculator.taken_out(array, &mut notes)?.into_quantity()?;
            Ok(Noted::new(array, notes))
        })
    }
}
