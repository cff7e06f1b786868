//! `eval` and `Calculator`: the whole language.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use unitcalc::{Noted, Options, Value};

use crate::convert::Converter;
use crate::engine::{Home, on_new_calculator};
use crate::errors::{refusal, warn, with_warnings};
use crate::helper;
use crate::quantity::Quantity;
use crate::values::{Variables, to_python};
use crate::worker::Worker;

const MOST_DIGITS: i64 = 1000;

fn run(
    calculator: &mut unitcalc::Calculator,
    text: &str,
    variables: &[(String, Value)],
) -> Result<Noted<Vec<Value>>, unitcalc::Error> {
    for (name, value) in variables {
        calculator.set(name, value)?;
    }
    calculator.run(text)
}

/// The last of `results`, or `None`.
fn last_result<'py>(
    py: Python<'py>,
    results: Noted<Vec<Value>>,
    home: &Home,
    has_numpy_array: bool,
) -> PyResult<Bound<'py, PyAny>> {
    let Some(last) = with_warnings(py, results)?.pop() else { return Ok(py.None().into_bound(py)) };
    let result = to_python(py, last, home)?;
    if has_numpy_array { helper(py, "_grid", "with_numpy_arrays")?.call1((result,)) } else { Ok(result) }
}

/// Runs text in unitcalc's language, and gives its last result. The keyword arguments are its variables.
///
/// The result is a `Quantity`, a bool, a list of bools or a str. A date, a fit, a budget or a picture is a `Printed`.
/// Nothing lasts from one call to the next; a `Calculator` keeps its names.
///
/// >>> eval("c * v -> nmol", c=Quantity(5, "uM"), v=Quantity("2 mL"))
/// Quantity('10 nmol')
#[pyfunction]
#[pyo3(signature = (text, /, **variables))]
pub fn eval<'py>(py: Python<'py>, text: &str, variables: Option<&Bound<'py, PyDict>>) -> PyResult<Bound<'py, PyAny>> {
    let variables = Variables::read(variables)?;
    let results = on_new_calculator(py, |calculator| run(calculator, text, &variables.values))?;
    last_result(py, results, &Home::default(), variables.has_numpy_array)
}

/// A session of the language, which keeps its units, constants, functions and variables from one call to the next.
///
/// `digits` is how many significant digits its results print. `strict` refuses input wherever a reading would have to
/// be picked. Any thread may use a calculator, and the calls take turns.
///
/// >>> lab = Calculator()
/// >>> lab.define("unit scoop = 15 g")
/// >>> lab.eval("n = 2 scoops")
/// >>> lab.eval("n -> g")
/// Quantity('30 g')
#[pyclass(frozen, module = "unitcalc")]
pub struct Calculator {
    worker: Arc<Worker>,
}

impl Calculator {
    fn home(&self) -> Home {
        Home(Some(self.worker.clone()))
    }
}

#[pymethods]
impl Calculator {
    #[new]
    #[pyo3(signature = (*, digits = 15, strict = false))]
    fn new(py: Python<'_>, digits: i64, strict: bool) -> PyResult<Self> {
        if !(1..=MOST_DIGITS).contains(&digits) {
            return Err(refusal(py, &format!("digits must be from 1 to {MOST_DIGITS}")));
        }
        let mut options = Options::default();
        options.digits = digits as usize;
        options.strict = strict;
        Ok(Self { worker: Arc::new(Worker::new(options)?) })
    }

    /// Adds units, constants and functions, written as in a definitions file. If one is at fault, none is added.
    fn define(&self, py: Python<'_>, definitions: String) -> PyResult<()> {
        let text = definitions.clone();
        let notes = self.worker.run(py, move |calculator| calculator.define(&text))?;
        self.worker.remember_definitions(definitions);
        warn(py, &notes)
    }

    /// Runs text as `unitcalc.eval` does. What it names stays, and so do the keyword arguments.
    #[pyo3(signature = (text, /, **variables))]
    fn eval<'py>(
        &self,
        py: Python<'py>,
        text: String,
        variables: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let Variables { values, has_numpy_array } = Variables::read(variables)?;
        let results = self.worker.run_statements(py, move |calculator| run(calculator, &text, &values))?;
        last_result(py, results, &self.home(), has_numpy_array)
    }

    /// Makes a `Quantity` that knows the units of this calculator, also in its method `to`.
    #[pyo3(signature = (value, unit = None, *, uncertainty = None))]
    fn quantity(
        &self,
        value: &Bound<'_, PyAny>,
        unit: Option<&str>,
        uncertainty: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Quantity> {
        Quantity::make(&self.home(), value, unit, uncertainty)
    }

    /// Converts plain numbers as `unitcalc.convert` does, with the units of this calculator.
    fn convert<'py>(&self, value: &Bound<'py, PyAny>, from_unit: &str, to_unit: &str) -> PyResult<Bound<'py, PyAny>> {
        Converter::new(value.py(), &self.home(), from_unit, to_unit)?.convert(value)
    }

    /// Describes a unit, a constant, a function or a substance, as the command `unitcalc info` does.
    fn info(&self, py: Python<'_>, name: String) -> PyResult<String> {
        self.worker.run(py, move |calculator| calculator.info(&name))
    }

    /// The names that begin with `start`, sorted. A function ends in `(`.
    fn completions(&self, py: Python<'_>, start: String) -> PyResult<Vec<String>> {
        self.worker.run(py, move |calculator| Ok(calculator.completions(&start)))
    }
}
