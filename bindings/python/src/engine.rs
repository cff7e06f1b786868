//! Where a calculation runs.
//!
//! A Rust calculator stays on its thread, so each Python thread has one for the operators and for `convert`. What needs
//! the names of a Python `Calculator` goes to that one's own thread. Ctrl-C stops either, and a panic becomes an exception.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use pyo3::prelude::*;
use unitcalc::{Calculator, Error, ErrorKind, Options};

use crate::errors::{OrRaise, internal_error};
use crate::worker::Worker;

thread_local! {
    /// It is taken out while it works, so a signal handler that calculates gets another.
    static CALCULATOR: Cell<Option<Box<Calculator>>> = const { Cell::new(None) };
    /// What a signal handler has raised during the calculation at hand.
    static INTERRUPTION: Cell<Option<PyErr>> = const { Cell::new(None) };
}

/// The `Calculator` whose names a value knows, if it came from one.
#[derive(Clone, Default)]
pub struct Home(pub Option<Arc<Worker>>);

impl Home {
    pub fn or(&self, other: &Self) -> Self {
        if self.0.is_some() { self.clone() } else { other.clone() }
    }

    pub fn options(&self) -> Options {
        self.0.as_ref().map(|worker| worker.options.clone()).unwrap_or_default()
    }

    /// Runs a `job` that looks up names.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&mut Calculator) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        match &self.0 {
            Some(worker) => worker.run(py, job),
            None => on_this_thread(job)?.or_raise(py),
        }
    }

    /// Runs a `job` on values. It needs the home only for a unit that the user has defined by a function.
    pub fn calculate<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: impl Fn(&mut Calculator) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        match (on_this_thread(&job)?, &self.0) {
            (Err(error), Some(worker)) if error.kind() == ErrorKind::Name => worker.run(py, job),
            (result, _) => result.or_raise(py),
        }
    }
}

/// A calculator that lets other threads run during a long calculation, and that stops when a signal handler raises.
fn interruptible() -> Calculator {
    let mut calculator = Calculator::new();
    calculator.interrupt_when(|| {
        let raised = Python::try_attach(|py| {
            py.detach(|| ());
            py.check_signals().err()
        });
        // There is no interpreter to attach to while it shuts down.
        let Some(raised) = raised else { return true };
        let is_interrupted = raised.is_some();
        INTERRUPTION.set(raised);
        is_interrupted
    });
    calculator
}

/// Runs `work`, and raises what has interrupted it.
pub fn guarded<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    let result = catch_unwind(AssertUnwindSafe(work));
    match INTERRUPTION.take() {
        Some(raised) => Err(raised),
        None => result.map_err(|panic| internal_error(&*panic)),
    }
}

fn on_this_thread<T>(job: impl FnOnce(&mut Calculator) -> T) -> PyResult<T> {
    let mut calculator = CALCULATOR.take().unwrap_or_else(|| Box::new(interruptible()));
    let result = guarded(|| job(&mut calculator))?;
    // One that has panicked or was interrupted is not used again.
    CALCULATOR.set(Some(calculator));
    Ok(result)
}

/// Runs `job` on a new calculator, while other Python threads go on.
pub fn on_new_calculator<T: Send>(
    py: Python<'_>,
    job: impl FnOnce(&mut Calculator) -> Result<T, Error> + Send,
) -> PyResult<T> {
    guarded(|| py.detach(|| job(&mut interruptible())))?.or_raise(py)
}

/// Runs in a process that has just been forked. With its parent's calculator, it would give new sources of uncertainty
/// the names that the parent gives to others.
#[pyfunction]
pub fn forget_parent() {
    CALCULATOR.set(None);
}
