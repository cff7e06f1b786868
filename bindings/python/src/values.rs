//! The variables that go into the language, and the results that come out.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyList, PyString, PyTuple};
use unitcalc::Value;

use crate::engine::Home;
use crate::errors::{refusal, wrong_type};
use crate::helper;
use crate::numbers::is_array;
use crate::quantity::Quantity;

/// The keyword arguments of a call.
#[derive(Default)]
pub struct Variables {
    pub values: Vec<(String, Value)>,
    /// Whether one came as a numpy array, so that the arrays of the result should be numpy's too.
    pub has_numpy_array: bool,
}

impl Variables {
    pub fn read(arguments: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let mut variables = Self::default();
        for (name, object) in arguments.into_iter().flatten() {
            let name: String = name.extract()?;
            let value = variables.read_value(&name, &object)?;
            variables.values.push((name, value));
        }
        Ok(variables)
    }

    fn read_value(&mut self, name: &str, object: &Bound<'_, PyAny>) -> PyResult<Value> {
        let py = object.py();
        if let Ok(truth) = object.cast::<PyBool>() {
            return Ok(Value::Truth(truth.is_true()));
        }
        if let Ok(text) = object.cast::<PyString>() {
            return Ok(Value::Text(text.to_str()?.to_owned()));
        }
        if let Some(truths) = truths_in(object)? {
            return Ok(Value::Truths(truths));
        }
        if object.is_instance(&helper(py, "_results", "Printed")?)? {
            return Err(PyTypeError::new_err(format!(
                "`{name}` is a printed result, which cannot go back into a calculation; \
                 keep it in a Calculator, as in lab.eval(\"curve = fit(x, y)\")"
            )));
        }

        let expected = format!("a Quantity, a number, an array, a bool or a str as `{name}`");
        let quantity = Quantity::read(object)?.ok_or_else(|| wrong_type(&expected, object))?;
        let Some(grid) = &quantity.grid else { return Ok(Value::Quantity(quantity.flat)) };
        self.has_numpy_array = true;
        let flat = grid.bind(py).call_method1("as_variable", (name,))?;
        Ok(Value::Quantity(flat.cast::<Quantity>()?.get().flat.clone()))
    }
}

/// The elements of `object`, if it is a mask.
fn truths_in(object: &Bound<'_, PyAny>) -> PyResult<Option<Vec<bool>>> {
    if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
        let starts_with_truth = object.get_item(0).is_ok_and(|first| first.is_instance_of::<PyBool>());
        return starts_with_truth.then(|| object.extract()).transpose();
    }
    if is_array(object)? && !object.is_instance_of::<Quantity>() {
        return helper(object.py(), "_floats", "truths_in")?.call1((object,))?.extract();
    }
    Ok(None)
}

/// The outcomes of a comparison of arrays.
pub fn truths(py: Python<'_>, truths: Vec<bool>) -> PyResult<Bound<'_, PyAny>> {
    helper(py, "_results", "Truths")?.call1((truths,))
}

pub fn to_python<'py>(py: Python<'py>, value: Value, home: &Home) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Quantity(flat) => Quantity::new_flat(flat, home.clone()).into_bound_py_any(py),
        Value::Truth(truth) => truth.into_bound_py_any(py),
        Value::Truths(all) => truths(py, all),
        Value::Text(text) => text.into_bound_py_any(py),
        Value::Printed(answer) => helper(py, "_results", "Printed")?.call1((answer.to_string(), answer.svg())),
        _ => Err(refusal(py, "this kind of result has no form in Python")),
    }
}
