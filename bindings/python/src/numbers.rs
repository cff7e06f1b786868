//! Reads Python's numbers and sequences. A float counts as its shortest decimal, and every other number is exact.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyComplex, PyFloat, PyInt, PySequence, PyString};
use unitcalc::{Operator, Quantity, Value};

use crate::engine::Home;
use crate::errors::{OrRaise, refusal};

/// Floats hold every whole number up to this.
const LARGEST_EXACT_FLOAT: u64 = 1 << 53;
/// The library's limit on an array. A longer sequence is refused before it is read.
const MOST_ELEMENTS: usize = 2_000_000;

/// One number from Python.
pub enum Scalar {
    /// It may be infinite or NaN.
    Float(f64),
    Exact(Quantity),
}

impl Scalar {
    /// `None` if `object` is no number. A `bool` is none.
    pub fn read(object: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        if let Ok(float) = object.cast::<PyFloat>() {
            return Ok(Some(Self::Float(float.value())));
        }
        if object.is_instance_of::<PyBool>() {
            return Ok(None);
        }
        if let Ok(integer) = object.cast::<PyInt>() {
            return Self::of_integer(integer).map(Some);
        }
        if let Ok(complex) = object.cast::<PyComplex>() {
            return Self::of_complex(complex).map(Some);
        }
        if is_instance(object, "decimal", "Decimal")? {
            return Self::of_decimal(object).map(Some);
        }
        if is_instance(object, "numbers", "Rational")? && !is_instance(object, "numpy", "timedelta64")? {
            return Self::of_fraction(object).map(Some);
        }
        if is_instance(object, "numpy", "floating")? {
            return Ok(Some(Self::Float(object.extract()?)));
        }
        Ok(None)
    }

    fn of_integer(integer: &Bound<'_, PyAny>) -> PyResult<Self> {
        match integer.extract::<i64>() {
            Ok(small) if small.unsigned_abs() <= LARGEST_EXACT_FLOAT => Ok(Self::Float(small as f64)),
            // Python refuses to write a very long number in decimal digits.
            _ => Self::of_literal(integer, "#x"),
        }
    }

    fn of_decimal(decimal: &Bound<'_, PyAny>) -> PyResult<Self> {
        if decimal.call_method0("is_finite")?.is_truthy()? {
            return Self::of_literal(decimal, "e");
        }
        Ok(Self::Float(decimal.extract()?))
    }

    /// `number` as the language reads it, when it is written with the format `specification`.
    fn of_literal(number: &Bound<'_, PyAny>, specification: &str) -> PyResult<Self> {
        let literal: String = number.call_method1("__format__", (specification,))?.extract()?;
        let exact = Home::default().run(number.py(), move |calculator| calculator.quantity(&literal))?;
        Ok(Self::Exact(exact.value))
    }

    fn of_fraction(fraction: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = fraction.py();
        let part = |name| Self::of_integer(&fraction.getattr(name)?.call_method0("__index__")?)?.exact(py);
        let numerator = part(intern!(py, "numerator"))?;
        let denominator = part(intern!(py, "denominator"))?;
        let quotient =
            Home::default().run(py, move |calculator| calculator.apply(&numerator, Operator::Divide, &denominator))?;
        Ok(Self::Exact(quotient.value))
    }

    fn of_complex(complex: &Bound<'_, PyComplex>) -> PyResult<Self> {
        let py = complex.py();
        let part = |float| Quantity::from_float(float).map(Value::Quantity).or_raise(py);
        let inputs = [("real", part(complex.real())?), ("imaginary", part(complex.imag())?)];
        match Home::default().run(py, move |calculator| calculator.calculate("real + imaginary * 1i", &inputs))?.value {
            Value::Quantity(exact) => Ok(Self::Exact(exact)),
            _ => Err(refusal(py, "expected a complex number")),
        }
    }

    pub fn is_nan(&self) -> bool {
        matches!(self, Self::Float(float) if float.is_nan())
    }

    pub fn exact(self, py: Python<'_>) -> PyResult<Quantity> {
        match self {
            Self::Float(float) => Quantity::from_float(float).or_raise(py),
            Self::Exact(exact) => Ok(exact),
        }
    }
}

/// The fraction that a float such as `1/3` stands for as the exponent of a unit, where its decimal would be refused.
pub fn small_fraction<'py>(exponent: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
    const LARGEST_DENOMINATOR: u8 = 100;
    let Some(float) = exponent.cast::<PyFloat>().ok().map(|float| float.value()) else { return Ok(None) };
    let numerator = |denominator: u8| (float * f64::from(denominator)).round();
    let fits = |denominator: &u8| numerator(*denominator) / f64::from(*denominator) == float;
    let Some(denominator) = (1..=LARGEST_DENOMINATOR).find(fits).filter(|denominator| *denominator > 2) else {
        return Ok(None);
    };
    let class = exponent.py().import("fractions")?.getattr("Fraction")?;
    class.call1((numerator(denominator) as i64, denominator)).map(Some)
}

/// Whether `object` is of a class in `module`. It cannot be unless that is imported, so this imports nothing.
fn is_instance(object: &Bound<'_, PyAny>, module: &str, class: &str) -> PyResult<bool> {
    let py = object.py();
    let module = py.import(intern!(py, "sys"))?.getattr(intern!(py, "modules"))?.call_method1("get", (module,))?;
    if module.is_none() {
        return Ok(false);
    }
    object.is_instance(&module.getattr(class)?)
}

/// Whether numpy can make an array of `object`, as it can of a pandas or a polars column.
pub fn is_array(object: &Bound<'_, PyAny>) -> PyResult<bool> {
    object.get_type().hasattr(intern!(object.py(), "__array__"))
}

/// Whether `object` is a list, a tuple, a range or the like. Text and bytes hold no numbers.
pub fn is_sequence(object: &Bound<'_, PyAny>) -> bool {
    let is_text = object.is_instance_of::<PyString>();
    let is_bytes = object.is_instance_of::<PyBytes>() || object.is_instance_of::<PyByteArray>();
    !is_text && !is_bytes && object.cast::<PySequence>().is_ok()
}

pub fn check_length(py: Python<'_>, length: usize) -> PyResult<()> {
    if length <= MOST_ELEMENTS {
        return Ok(());
    }
    Err(refusal(py, &format!("the array is too long for exact arithmetic: the limit is {MOST_ELEMENTS} elements")))
}

/// The floats of `quantity`: one number, or a list of them. They are complex if it is.
pub fn floats_of<'py>(
    py: Python<'py>,
    quantity: &Quantity,
    floats: fn(&Quantity) -> Result<Vec<f64>, unitcalc::Error>,
) -> PyResult<Bound<'py, PyAny>> {
    let real = crate::engine::guarded(|| floats(quantity))?.or_raise(py)?;
    let mut numbers: Vec<Bound<'py, PyAny>> = match quantity.imaginary_part() {
        None => real.into_iter().map(|float| PyFloat::new(py, float).into_any()).collect(),
        Some(imaginary) => {
            let parts = real.into_iter().zip(floats(&imaginary).or_raise(py)?);
            parts.map(|(real, imaginary)| PyComplex::from_doubles(py, real, imaginary).into_any()).collect()
        }
    };
    match numbers.pop_if(|_| quantity.length().is_none()) {
        Some(only) => Ok(only),
        None => numbers.into_pyobject(py),
    }
}
