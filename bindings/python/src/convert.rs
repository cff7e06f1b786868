//! `convert`: plain numbers in, and plain numbers out.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::{PyComplex, PyFloat, PyList};

use crate::engine::Home;
use crate::errors::{warn, wrong_type};
use crate::helper;
use crate::numbers::{Scalar, floats_of, is_array, is_sequence};
use crate::quantity::Quantity;

/// A thread forgets its prepared conversions when it has this many units to convert from, or to from one.
const MOST_UNITS: usize = 256;
/// Lists in lists are followed this deep, which a list that holds itself would not end.
const DEEPEST_LIST: usize = 64;

#[derive(Clone)]
struct Prepared {
    converter: Arc<unitcalc::Converter>,
    notes: Vec<String>,
}

thread_local! {
    /// The conversions between built-in units, by the unit that they are from and then by the one that they are to.
    static PREPARED: RefCell<HashMap<String, HashMap<String, Prepared>>> = RefCell::default();
}

/// A prepared conversion, for the part of the package that handles numpy's arrays.
#[pyclass(frozen, module = "unitcalc._native")]
#[derive(Clone)]
pub struct Converter {
    pub converter: Arc<unitcalc::Converter>,
    pub home: Home,
}

#[pymethods]
impl Converter {
    /// The float that multiplies each number, if the conversion does nothing else.
    #[getter]
    fn factor(&self) -> Option<f64> {
        self.converter.factor()
    }

    /// Converts a writable buffer of floats in place.
    fn convert_in_place(&self, py: Python<'_>, buffer: PyBuffer<f64>) -> PyResult<()> {
        let converted = self.convert_floats(py, buffer.to_vec(py)?)?;
        buffer.copy_from_slice(py, &converted)
    }

    /// Converts a number, or each in a sequence.
    pub fn convert<'py>(&self, value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.convert_nested(value, 0)
    }
}

impl Converter {
    pub fn new(py: Python<'_>, home: &Home, from: &str, to: &str) -> PyResult<Self> {
        // The names of a `Calculator` can change, so its conversions are not kept.
        let is_kept = home.0.is_none();
        let known = PREPARED.with_borrow(|prepared| prepared.get(from)?.get(to).filter(|_| is_kept).cloned());
        let prepared = match known {
            Some(known) => known,
            None => {
                let units = [from, to].map(str::to_owned);
                let noted = home.run(py, move |calculator| calculator.converter(&units[0], &units[1]))?;
                let prepared = Prepared { converter: Arc::new(noted.value), notes: noted.notes };
                if is_kept {
                    keep(from, to, prepared.clone());
                }
                prepared
            }
        };
        warn(py, &prepared.notes)?;
        Ok(Self { converter: prepared.converter, home: home.clone() })
    }

    fn convert_nested<'py>(&self, value: &Bound<'py, PyAny>, depth: usize) -> PyResult<Bound<'py, PyAny>> {
        let py = value.py();
        if value.is_instance_of::<PyComplex>() {
            return Err(wrong_type("a real number (a Quantity can hold a complex one)", value));
        }
        if let Some(scalar) = Scalar::read(value)? {
            return self.convert_scalar(py, scalar);
        }
        if value.is_instance_of::<Quantity>() {
            return Err(wrong_type("plain numbers (a Quantity has the method `to`)", value));
        }
        if is_array(value)? {
            return helper(py, "_floats", "convert")?.call1((self.clone(), value));
        }
        if !is_sequence(value) || depth == DEEPEST_LIST {
            return Err(wrong_type("a number, a sequence of numbers or an array", value));
        }
        let results = PyList::empty(py);
        for item in value.try_iter()? {
            py.check_signals()?;
            results.append(self.convert_nested(&item?, depth + 1)?)?;
        }
        Ok(results.into_any())
    }

    fn convert_scalar<'py>(&self, py: Python<'py>, scalar: Scalar) -> PyResult<Bound<'py, PyAny>> {
        if let Scalar::Float(float) = scalar
            && !float.is_finite()
        {
            return Ok(PyFloat::new(py, self.convert_floats(py, vec![float])?[0]).into_any());
        }
        let number = scalar.exact(py)?;
        let converter = self.converter.clone();
        let result = self.home.calculate(py, move |calculator| calculator.convert_exactly(&converter, &number))?;
        floats_of(py, &result, unitcalc::Quantity::values)
    }

    fn convert_floats(&self, py: Python<'_>, mut floats: Vec<f64>) -> PyResult<Vec<f64>> {
        let converter = self.converter.clone();
        self.home.run(py, move |calculator| calculator.convert_floats(&converter, &mut floats).map(|()| floats))
    }
}

fn keep(from: &str, to: &str, converter: Prepared) {
    PREPARED.with_borrow_mut(|prepared| {
        let is_full = prepared.len() == MOST_UNITS || prepared.get(from).is_some_and(|known| known.len() == MOST_UNITS);
        if is_full {
            prepared.clear();
        }
        prepared.entry(from.to_owned()).or_default().insert(to.to_owned(), converter);
    });
}

/// Converts plain numbers from one unit to another.
///
/// A number gives a float, and a list a list. Those are converted exactly, and rounded once. A numpy array, or a column
/// of pandas or polars, gives a numpy array of the same shape, which is calculated in floats. NaN stays NaN.
///
/// >>> convert(5, "uM", "M")
/// 5e-06
/// >>> convert([32, 212], "degF", "degC")
/// [0.0, 100.0]
#[pyfunction]
pub fn convert<'py>(value: &Bound<'py, PyAny>, from_unit: &str, to_unit: &str) -> PyResult<Bound<'py, PyAny>> {
    Converter::new(value.py(), &Home::default(), from_unit, to_unit)?.convert(value)
}
