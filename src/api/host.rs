//! What the program around a calculator provides: a way to stop a calculation, the time, and the local zone.

use std::cell::Cell;
use std::time::SystemTime;

use jiff::Timestamp;
use jiff::fmt::temporal::DateTimeParser;

use super::Prepared;
use crate::Calculator;
use crate::error::{Error, Result, excerpt};
use crate::number::MathError;

/// The steps between two questions to the program. They take some milliseconds.
const STEPS_BETWEEN_QUESTIONS: u64 = 100_000;

/// Whether the program has asked to stop the call at hand.
#[derive(Default)]
pub(super) struct Interruption {
    steps_since_question: Cell<u64>,
    is_requested: Cell<bool>,
}

impl Interruption {
    /// Counts `steps`, and asks the program when there have been enough. Its "yes" holds until the call ends.
    fn after(&self, steps: u64, ask: &dyn Fn() -> bool) -> bool {
        let steps = self.steps_since_question.get().saturating_add(steps);
        if steps < STEPS_BETWEEN_QUESTIONS || self.is_requested.get() {
            self.steps_since_question.set(steps);
            return self.is_requested.get();
        }
        self.steps_since_question.set(0);
        self.is_requested.set(ask());
        self.is_requested.get()
    }
}

impl Calculator {
    /// Has a long calculation call `is_interrupted` every few milliseconds. If that says so, the calculation ends with
    /// an error of the kind [`Limit`](crate::ErrorKind::Limit), and the calculator can go on being used.
    ///
    /// ```
    /// let mut calculator = unitcalc::Calculator::new();
    /// calculator.interrupt_when(|| true);
    /// assert_eq!(calculator.eval("sum(sin(linspace(1, 2, 1e6)))").unwrap_err().to_string(), "cancelled");
    /// assert_eq!(calculator.eval("1 + 1")?[0].to_string(), "2");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    pub fn interrupt_when(&mut self, is_interrupted: impl Fn() -> bool + 'static) {
        let interruption = self.state.interruption.clone();
        self.session.stop_when(move |steps| interruption.after(steps, &is_interrupted));
    }

    /// Takes `now` and `today` from `clock`, and not from the system. A web page has no other clock.
    ///
    /// ```
    /// use std::time::{Duration, UNIX_EPOCH};
    ///
    /// let mut calculator = unitcalc::Calculator::new();
    /// calculator.set_clock(|| UNIX_EPOCH + Duration::from_secs(1_700_000_000));
    /// assert_eq!(calculator.eval("now -> unix")?[0].values(), [1_700_000_000.0]);
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    pub fn set_clock(&mut self, clock: impl Fn() -> SystemTime + 'static) {
        self.session.clock_mut().time = Some(Box::new(move || Timestamp::try_from(clock()).unwrap_or_default()));
    }

    /// Makes `zone` the local time zone, in place of the system's. It is a name such as `Europe/Paris`, or an offset.
    ///
    /// ```
    /// let mut calculator = unitcalc::Calculator::new();
    /// calculator.set_time_zone("Asia/Tokyo")?;
    /// let local = calculator.eval("2026-03-01T08:00Z -> local")?;
    /// assert_eq!(local[0].to_string(), "2026-03-01T17:00:00+09:00[Asia/Tokyo]");
    /// # Ok::<(), unitcalc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such zone.
    pub fn set_time_zone(&mut self, zone: &str) -> Result<()> {
        let unknown = |_| Error::name(format!("`{}` is not a time zone", excerpt(zone)));
        self.session.clock_mut().zone = Some(DateTimeParser::new().parse_time_zone(zone).map_err(unknown)?);
        Ok(())
    }

    /// Runs one call of the public API.
    pub(crate) fn working<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.session.renew_effort();
        let result = work(self);
        self.state.transfer.sources.forget_passing();
        // A step that was stopped may have been one of several tries, whose failure gave another error.
        let was_interrupted = self.state.interruption.is_requested.take();
        result.map_err(|error| if was_interrupted { MathError::Cancelled.into() } else { error })
    }

    /// The same for a call that may give a name a new meaning.
    pub(crate) fn changing_names<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.state.prepared = Prepared::default();
        self.working(work)
    }
}
