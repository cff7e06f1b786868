//! The thread of one Python `Calculator`.
//!
//! A Rust calculator cannot move between threads, and a Python object can. So the calculator lives on a thread of its
//! own, which takes jobs in turn. The caller waits without the GIL, and looks for Ctrl-C meanwhile.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use unitcalc::{Calculator, Error, Options};

use crate::errors::OrRaise;

const TIME_BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 8 << 20;

struct Job {
    work: Box<dyn FnOnce(&mut Calculator) + Send>,
    is_cancelled: Arc<AtomicBool>,
}

pub struct Worker {
    pub options: Options,
    link: Mutex<Link>,
}

/// The way to the thread, and what it takes to start it again in a forked process, which inherits no threads.
struct Link {
    process: u32,
    jobs: Sender<Job>,
    definitions: Vec<String>,
    /// Whether the calculator may hold more than those definitions.
    has_run_statements: bool,
}

fn serve(options: Options, definitions: &[String], jobs: &Receiver<Job>) {
    let mut calculator = Calculator::with_options(options);
    if definitions.iter().any(|text| calculator.define(text).is_err()) {
        return;
    }
    let is_cancelled: Rc<RefCell<Arc<AtomicBool>>> = Rc::default();
    let watched = is_cancelled.clone();
    calculator.interrupt_when(move || watched.borrow().load(Ordering::Relaxed));
    for job in jobs.iter().filter(|job| !job.is_cancelled.load(Ordering::Relaxed)) {
        is_cancelled.replace(job.is_cancelled);
        (job.work)(&mut calculator);
    }
}

/// The thread ends when the sender is dropped.
fn start(options: Options, definitions: Vec<String>) -> PyResult<Sender<Job>> {
    let (sender, jobs) = mpsc::channel();
    let thread = std::thread::Builder::new().name("unitcalc".to_owned()).stack_size(STACK_BYTES);
    thread.spawn(move || serve(options, &definitions, &jobs))?;
    Ok(sender)
}

/// Only a panic ends the thread early, and the calculator's state is unknown after one.
fn has_ended() -> PyErr {
    PyRuntimeError::new_err("a fault in unitcalc itself has ended this Calculator; make a new one")
}

impl Worker {
    pub fn new(options: Options) -> PyResult<Self> {
        let jobs = start(options.clone(), Vec::new())?;
        let link = Link { process: std::process::id(), jobs, definitions: Vec::new(), has_run_statements: false };
        Ok(Self { options, link: Mutex::new(link) })
    }

    fn link(&self) -> MutexGuard<'_, Link> {
        self.link.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn remember_definitions(&self, text: String) {
        self.link().definitions.push(text);
    }

    /// As [`run`](Self::run), for a job that may set variables.
    pub fn run_statements<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&mut Calculator) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        self.link_in_this_process()?.has_run_statements = true;
        self.run(py, job)
    }

    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&mut Calculator) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let (reply, mut replies) = mpsc::channel();
        let is_cancelled = Arc::new(AtomicBool::new(false));
        // Nobody waits for the reply after Ctrl-C.
        let work = Box::new(move |calculator: &mut Calculator| drop(reply.send(job(calculator))));
        let job = Job { work, is_cancelled: is_cancelled.clone() };
        self.link_in_this_process()?.jobs.send(job).map_err(|_| has_ended())?;

        loop {
            let waiting = &mut replies;
            match py.detach(move || waiting.recv_timeout(TIME_BETWEEN_SIGNAL_CHECKS)) {
                Ok(result) => return result.or_raise(py),
                Err(RecvTimeoutError::Disconnected) => return Err(has_ended()),
                Err(RecvTimeoutError::Timeout) => {
                    py.check_signals().inspect_err(|_| is_cancelled.store(true, Ordering::Relaxed))?;
                }
            }
        }
    }

    fn link_in_this_process(&self) -> PyResult<MutexGuard<'_, Link>> {
        let mut link = self.link();
        if link.process == std::process::id() {
            return Ok(link);
        }
        if link.has_run_statements {
            return Err(PyRuntimeError::new_err(
                "the variables of this Calculator stayed in the process that this one was forked from; \
                 make a Calculator here, or call only `define` before the fork",
            ));
        }
        let jobs = start(self.options.clone(), link.definitions.clone())?;
        // The parent's thread may have held a lock of the old channel, which nothing here would release.
        std::mem::forget(std::mem::replace(&mut link.jobs, jobs));
        link.process = std::process::id();
        Ok(link)
    }
}
