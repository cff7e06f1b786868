//! The native part of the Python module, `unitcalc._native`.
//!
//! It turns Python's objects into those of the public Rust API and back, and holds no rule about units. What needs numpy,
//! and what is easier to say in Python, is in the package beside this crate, whose modules load on first use.

mod calculator;
mod convert;
mod engine;
mod errors;
mod numbers;
mod quantity;
mod values;
mod worker;

use pyo3::prelude::*;

/// A function or a class of one of the package's Python modules.
fn helper<'py>(py: Python<'py>, module: &str, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import(format!("unitcalc.{module}"))?.getattr(name)
}

// The locks of a `Calculator` rely on the GIL to be free when the process forks.
#[pymodule(name = "_native", gil_used = true)]
mod native {
    #[pymodule_export]
    use super::calculator::{Calculator, eval};
    #[pymodule_export]
    use super::convert::{Converter, convert};
    #[pymodule_export]
    use super::engine::forget_parent;
    #[pymodule_export]
    use super::quantity::Quantity;

    #[pymodule_export]
    #[allow(non_upper_case_globals, reason = "Python has this name for it")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
