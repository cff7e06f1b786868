//! Errors as exceptions, and notes as warnings.

use std::any::Any;

use pyo3::exceptions::{PyRuntimeError, PyTypeError};
use pyo3::prelude::*;
use unitcalc::{ErrorKind, Noted};

use crate::helper;

/// Gives a result of the library the exception that Python expects.
pub trait OrRaise<T> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T>;
}

impl<T> OrRaise<T> for Result<T, unitcalc::Error> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T> {
        self.map_err(|error| exception(py, &error).map_or_else(|failure| failure, PyErr::from_value))
    }
}

fn exception<'py>(py: Python<'py>, error: &unitcalc::Error) -> PyResult<Bound<'py, PyAny>> {
    let class = if error.kind() == ErrorKind::Dimension { "DimensionError" } else { "Error" };
    let report = error.report();
    let exception = helper(py, "_errors", class)?.call1((report.strip_prefix("error: ").unwrap_or(&report),))?;

    // Python counts characters, where Rust counts bytes.
    let characters = |bytes: usize| Some(error.input()?.get(..bytes)?.chars().count());
    let span = error.span().and_then(|span| characters(span.start).zip(characters(span.end)));
    exception.setattr("kind", format!("{:?}", error.kind()).to_lowercase())?;
    exception.setattr("message", error.to_string())?;
    exception.setattr("help", error.help())?;
    exception.setattr("input", error.input())?;
    exception.setattr("span", span)?;
    Ok(exception)
}

/// A `unitcalc.Error` for a value that the module cannot take.
pub fn refusal(py: Python<'_>, message: &str) -> PyErr {
    let exception = helper(py, "_errors", "Error").and_then(|class| class.call1((message,)));
    exception.map_or_else(|failure| failure, PyErr::from_value)
}

pub fn wrong_type(expected: &str, found: &Bound<'_, PyAny>) -> PyErr {
    match found.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("expected {expected}, not {name}")),
        Err(failure) => failure,
    }
}

/// An ordinary exception, where PyO3's own would pass through `except Exception`.
pub fn internal_error(panic: &(dyn Any + Send)) -> PyErr {
    let message = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
    PyRuntimeError::new_err(format!("a fault in unitcalc itself: {}", message.unwrap_or("its cause is unknown")))
}

pub fn warn(py: Python<'_>, notes: &[String]) -> PyResult<()> {
    notes.iter().try_for_each(|note| helper(py, "_errors", "warn")?.call1((note,)).map(drop))
}

/// The value, after a warning for each of its notes.
pub fn with_warnings<T>(py: Python<'_>, noted: Noted<T>) -> PyResult<T> {
    warn(py, &noted.notes)?;
    Ok(noted.value)
}
