//! `Quantity`: how one is made from Python's objects, and what its operators do. `methods` has what Python sees.
//!
//! A quantity is flat or has a grid. A flat one is a value of the library: one number, or a list of them. A grid is a
//! Python object that adds what the library lacks, which is a shape of several dimensions and gaps for NaN.

mod methods;

use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyString;
use unitcalc::{Comparison, Operator};

use crate::engine::Home;
use crate::errors::{OrRaise, refusal, with_warnings, wrong_type};
use crate::numbers::{Scalar, check_length, is_array, is_sequence};
use crate::{helper, values};

/// A number, or an array of numbers, with a unit. It is exact, and it cannot be changed.
///
/// `value` is a number, a list, a numpy array, a column of pandas or polars, or text such as `"5 µM"`. A float counts
/// as its shortest decimal, so 0.1 is one tenth. `uncertainty` is a standard uncertainty: a number in the same unit, a
/// `Quantity`, or text such as `"2%"`. Results stay correlated with the quantities that they come from.
///
/// >>> (Quantity("5 µM") + Quantity(2, "nM")).to("M")
/// Quantity('5.002e-6 M')
/// >>> Quantity(23, "cm", uncertainty=0.34) * 2
/// Quantity('(46.00 ± 0.68) cm')
#[pyclass(frozen, module = "unitcalc")]
#[derive(Clone)]
pub struct Quantity {
    /// With a grid, this only stands for the unit.
    pub flat: unitcalc::Quantity,
    pub grid: Option<Arc<Py<PyAny>>>,
    home: Home,
}

impl Quantity {
    pub fn new_flat(flat: unitcalc::Quantity, home: Home) -> Self {
        Self { flat, grid: None, home }
    }

    fn of_object(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(object.cast::<Self>()?.get().clone())
    }

    /// A quantity, or plain numbers as one. `None` for any other object.
    pub fn read(object: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        if let Ok(quantity) = object.cast::<Self>() {
            return Ok(Some(quantity.get().clone()));
        }
        match Scalar::read(object)? {
            Some(scalar) if scalar.is_nan() => Self::read_as_grid(object).map(Some),
            Some(scalar) => Ok(Some(Self::new_flat(scalar.exact(object.py())?, Home::default()))),
            None if is_array(object)? => Self::read_as_grid(object).map(Some),
            None if is_sequence(object) => Self::read_sequence(object).map(Some),
            None => Ok(None),
        }
    }

    fn read_as_grid(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = object.py();
        if py.import("numpy").is_err() {
            return Err(refusal(py, "a quantity with NaN or with several dimensions needs numpy"));
        }
        Self::of_object(&helper(py, "_grid", "read")?.call1((object,))?)
    }

    fn read_sequence(sequence: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = sequence.py();
        check_length(py, sequence.len()?)?;
        let mut home = Home::default();
        let mut elements = Vec::new();
        for item in sequence.try_iter()? {
            let item = item?;
            if let Ok(quantity) = item.cast::<Self>().map(Bound::get) {
                if quantity.grid.is_some() || quantity.flat.length().is_some() {
                    return Self::read_as_grid(sequence);
                }
                home = home.or(&quantity.home);
                elements.push(Scalar::Exact(quantity.flat.clone()));
                continue;
            }
            match Scalar::read(&item)? {
                Some(scalar) if !scalar.is_nan() => elements.push(scalar),
                None if !is_sequence(&item) && !is_array(&item)? => return Err(wrong_type("a number", &item)),
                _ => return Self::read_as_grid(sequence),
            }
        }
        Self::of_elements(py, elements, home)
    }

    fn of_elements(py: Python<'_>, elements: Vec<Scalar>, home: Home) -> PyResult<Self> {
        let as_float = |element: &Scalar| if let Scalar::Float(float) = element { Some(*float) } else { None };
        if let Some(floats) = elements.iter().map(as_float).collect::<Option<Vec<f64>>>() {
            return Ok(Self::new_flat(unitcalc::Quantity::from_floats(&floats).or_raise(py)?, home));
        }
        let parts = elements.into_iter().map(|element| element.exact(py)).collect::<PyResult<Vec<_>>>()?;
        let array = home.calculate(py, move |calculator| calculator.concatenate(&parts))?;
        Ok(Self::new_flat(with_warnings(py, array)?, home))
    }

    /// As [`read`](Self::read), and text is an expression with the names of `home`.
    fn read_or_parse(home: &Home, object: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = object.py();
        let Ok(text) = object.cast::<PyString>() else {
            let read =
                Self::read(object)?.ok_or_else(|| wrong_type("a number, an array, a Quantity or a str", object))?;
            return Ok(Self { home: home.or(&read.home), ..read });
        };
        let text = text.to_str()?.to_owned();
        let parsed = home.run(py, move |calculator| calculator.quantity(&text))?;
        Ok(Self::new_flat(with_warnings(py, parsed)?, home.clone()))
    }

    /// What `Quantity(value, unit, uncertainty=…)` gives.
    pub fn make(
        home: &Home,
        value: &Bound<'_, PyAny>,
        unit: Option<&str>,
        uncertainty: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let py = value.py();
        let mut quantity = Self::read_or_parse(home, value)?;
        if let Some(unit) = unit {
            let is_plain_number = !value.is_instance_of::<Self>() && quantity.flat.unit().is_empty();
            quantity = if is_plain_number { quantity.with_unit(py, unit)? } else { quantity.express(py, unit, &[])? };
        }
        match uncertainty {
            Some(uncertainty) => quantity.apply(py, Operator::PlusOrMinus, &Self::read_or_parse(home, uncertainty)?),
            None => Ok(quantity),
        }
    }

    /// These plain numbers in `unit`.
    fn with_unit(&self, py: Python<'_>, unit: &str) -> PyResult<Self> {
        let unit = unit.to_owned();
        let one = with_warnings(py, self.home.run(py, move |calculator| calculator.unit(&unit))?)?;
        match &self.grid {
            Some(grid) => {
                Self::of_object(&grid.bind(py).call_method1("with_unit_of", (Self::new_flat(one, self.home.clone()),))?)
            }
            None => Ok(Self::new_flat(one.with_numbers(&self.flat).or_raise(py)?, self.home.clone())),
        }
    }

    fn express(&self, py: Python<'_>, unit: &str, via: &[Self]) -> PyResult<Self> {
        if self.grid.is_some() || via.iter().any(|bridge| bridge.grid.is_some()) {
            return Self::of_object(&helper(py, "_grid", "express")?.call1((self.clone(), unit, via.to_vec()))?);
        }
        let flat = self.flat.clone();
        let unit = unit.to_owned();
        let via: Vec<_> = via.iter().map(|bridge| bridge.flat.clone()).collect();
        let expressed = self.home.run(py, move |calculator| calculator.express(&flat, &unit, &via))?;
        Ok(Self::new_flat(with_warnings(py, expressed)?, self.home.clone()))
    }

    fn apply(&self, py: Python<'_>, operator: Operator, right: &Self) -> PyResult<Self> {
        if self.grid.is_some() || right.grid.is_some() {
            let operands = (method_of(operator), self.clone(), right.clone());
            return Self::of_object(&helper(py, "_grid", "apply")?.call1(operands)?);
        }
        let home = self.home.or(&right.home);
        let operands = [self.flat.clone(), right.flat.clone()];
        let result = home.calculate(py, move |calculator| calculator.apply(&operands[0], operator, &operands[1]))?;
        Ok(Self::new_flat(with_warnings(py, result)?, home))
    }

    fn compare<'py>(&self, py: Python<'py>, comparison: Comparison, right: &Self) -> PyResult<Bound<'py, PyAny>> {
        let operands = [self.flat.clone(), right.flat.clone()];
        let is_scalar = operands.iter().all(|operand| operand.length().is_none());
        let compare =
            move |calculator: &mut unitcalc::Calculator| calculator.compare(&operands[0], comparison, &operands[1]);
        let truths = with_warnings(py, self.home.or(&right.home).calculate(py, compare)?)?;
        match truths[..] {
            [only] if is_scalar => only.into_bound_py_any(py),
            _ => values::truths(py, truths),
        }
    }
}

/// The method that applies `operator` to two flat quantities.
fn method_of(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "__add__",
        Operator::Subtract => "__sub__",
        Operator::Multiply => "__mul__",
        Operator::Divide => "__truediv__",
        Operator::FloorDivide => "__floordiv__",
        Operator::Remainder => "__mod__",
        Operator::Power => "__pow__",
        _ => "_plus_or_minus",
    }
}
