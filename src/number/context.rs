//! [`Math`] is the context that all arithmetic runs in. It holds the working precision and the budget of steps. It also
//! records whether any decision was too close to call at that precision, so that the caller can run the calculation
//! again at a higher one.

use std::cell::{Cell, RefCell};
#[cfg(feature = "cli")]
use std::sync::Arc;
#[cfg(feature = "cli")]
use std::sync::atomic::{AtomicBool, Ordering};

use dashu_float::ConstCache;

use super::real::bit_size;
use super::{Real, Stretch, Trials};
use crate::limits;

const BELIEVABLE_BITS: f64 = 3500.0;
const SEARCH_STEPS: u64 = 50_000;

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MathError {
    DivisionByZero,
    /// The argument is outside the function's domain; the text says what it must be.
    Domain(&'static str),
    /// The argument is outside the real domain, but a complex argument would have a result.
    NotReal(&'static str),
    OutOfRange,
    PrecisionLost,
    TooManySteps,
    Cancelled,
}

pub type MathResult<T> = Result<T, MathError>;

/// The number of bits in the significand of an approximation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Precision(pub(super) usize);

impl Precision {
    const LOWEST: Self = Self(120);

    /// This is enough for the most digits that can be printed, so a definition is resolved only once.
    pub const DEFINITIONS: Self = Self(4096);

    /// Returns the precision to try first for `digits` printed digits.
    pub fn for_digits(digits: usize) -> Self {
        Self((digits * 10 / 3 + 64).max(Self::LOWEST.0))
    }

    /// Returns the precisions to try in turn while a result is in doubt.
    pub fn ladder(self) -> [Self; 4] {
        [self, Self(self.0 + 136), Self(self.0 + 512), Self(self.0 + 4096)]
    }

    /// Estimates how many times as much the same work costs at this precision as at `lower`.
    pub fn cost_relative_to(self, lower: Self) -> u64 {
        (self.weight() / lower.weight()).max(1)
    }

    pub(super) fn weight(self) -> u64 {
        let words = (self.0 / 64) as u64;
        1 + words / 2 + words * words / 32
    }
}

/// How far a calculation depended on its working precision, in rising order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    #[default]
    Exact,
    /// Approximations took part, and every decision was clear.
    Approximate,
    /// Something was too close to call, and was taken to be equal. More precision may tell.
    TooClose,
}

/// What is known of the decisions that were too close to call.
#[derive(Clone, Copy, Debug)]
pub struct CloseCalls {
    /// This is the binary logarithm of the largest difference that may have been missed.
    pub log_bound: f64,
    /// This is the fewest bits to which two numbers were seen to agree.
    agreement: f64,
    /// This is true if a number was taken to be zero.
    pub made_zero: bool,
    /// This is true if some operand was so large, small or long that even the highest precision could lose a term.
    is_out_of_reach: bool,
}

impl CloseCalls {
    /// Tells whether the numbers that were taken as equal can be trusted to be so. Agreement to over 1000 digits, among
    /// numbers of ordinary sizes, is no accident.
    pub fn is_believable(self) -> bool {
        self.agreement > BELIEVABLE_BITS && !self.is_out_of_reach
    }
}

/// A result, with how far it can be trusted and what it cost.
pub struct Judged<T> {
    pub result: T,
    pub doubt: Doubt,
    pub close_calls: Option<CloseCalls>,
    pub steps: u64,
    /// This is true if the calculation stopped at the step limit.
    pub is_cut_short: bool,
}

/// The context of all arithmetic.
pub struct Math {
    precision: Cell<Precision>,
    doubt: Cell<Doubt>,
    close_calls: Cell<Option<CloseCalls>>,
    is_out_of_reach: Cell<bool>,
    steps: Cell<u64>,
    step_limit: Cell<u64>,
    is_cut_short: Cell<bool>,
    sources: Cell<u64>,
    /// This is the next id for a bundle or a set of trials. These ids start far above those of ordinary sources.
    derived_sources: Cell<u64>,
    trials: Cell<Option<Trials>>,
    /// Inside a branch of `if`, this says which trials take that branch.
    pub(super) active_trials: RefCell<Option<Vec<bool>>>,
    /// If this is set, large numbers that agree have the difference zero, even though the error bound of that
    /// difference is large.
    pub(super) is_tolerant: Cell<bool>,
    /// This is set while a calculation runs on a stretch of values, and not on one value.
    is_enclosing: Cell<bool>,
    is_cancelled: Option<Box<dyn Fn(u64) -> bool>>,
    pub(super) constants: RefCell<ConstCache>,
}

impl Default for Math {
    fn default() -> Self {
        Self {
            precision: Cell::new(Precision::for_digits(15)),
            doubt: Cell::default(),
            close_calls: Cell::default(),
            is_out_of_reach: Cell::default(),
            steps: Cell::new(0),
            step_limit: Cell::new(limits::STEPS),
            is_cut_short: Cell::default(),
            sources: Cell::new(0),
            derived_sources: Cell::new(1 << 62),
            trials: Cell::default(),
            active_trials: RefCell::default(),
            is_tolerant: Cell::default(),
            is_enclosing: Cell::default(),
            is_cancelled: None,
            constants: RefCell::new(ConstCache::new()),
        }
    }
}

impl Math {
    /// Runs one calculation with a fresh budget. This is the only way to learn of its doubt.
    pub fn calculate<T>(&self, precision: Precision, step_limit: u64, work: impl FnOnce() -> T) -> Judged<T> {
        self.precision.set(precision);
        self.step_limit.set(step_limit);
        self.steps.set(0);
        self.doubt.set(Doubt::Exact);
        self.close_calls.set(None);
        self.is_cut_short.set(false);
        self.is_out_of_reach.set(false);
        let result = work();
        let close_calls = self
            .close_calls
            .get()
            .map(|close_calls| CloseCalls { is_out_of_reach: self.is_out_of_reach.get(), ..close_calls });
        Judged {
            result,
            doubt: self.doubt.get(),
            close_calls,
            steps: self.steps.get(),
            is_cut_short: self.is_cut_short.get(),
        }
    }

    /// Runs `work` at another precision. Any doubt that arises in it is forgotten.
    pub fn at_precision<T>(&self, precision: Precision, work: impl FnOnce() -> T) -> T {
        let (outer, doubt, close_calls) = (self.precision.replace(precision), self.doubt.get(), self.close_calls.get());
        let result = work();
        self.precision.set(outer);
        self.doubt.set(doubt);
        self.close_calls.set(close_calls);
        result
    }

    /// Runs `work` at `times` the precision, without affecting the doubt of the whole calculation. Also returns whether
    /// something in it was too close to call.
    pub fn apart<T>(&self, times: usize, work: impl FnOnce() -> T) -> (T, bool) {
        self.at_precision(Precision(times * self.bits()), || {
            self.doubt.set(Doubt::Exact);
            (work(), self.doubt.get() == Doubt::TooClose)
        })
    }

    /// Runs `work` in which numbers that agree to the working precision are surely meant to be equal. A close call in
    /// it does not cause a retry at a higher precision.
    #[inline]
    pub fn tolerating<T, E>(&self, work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        let (doubt, close_calls, outer) = (self.doubt.get(), self.close_calls.get(), self.is_tolerant.replace(true));
        let result = work();
        self.is_tolerant.set(outer);
        let result = result?;
        self.doubt.update(|now| now.min(doubt.max(Doubt::Approximate)));
        self.close_calls.set(close_calls);
        Ok(result)
    }

    /// Runs `work` on a stretch of values. A stretch inside another is refused, since their slopes would be mixed up.
    pub fn on_stretch<T>(&self, work: impl FnOnce(&Stretch) -> T) -> MathResult<T> {
        if self.is_enclosing.replace(true) {
            return Err(MathError::PrecisionLost);
        }
        let result = work(&Stretch::default());
        self.is_enclosing.set(false);
        Ok(result)
    }

    /// Returns the count and the seed of the trials, if this is a Monte Carlo run.
    pub fn trials(&self) -> Option<Trials> {
        self.trials.get()
    }

    pub fn set_trials(&self, trials: Option<Trials>) {
        self.trials.set(trials);
    }

    /// Runs `work` with Monte Carlo switched off, for when only the values matter.
    pub fn without_trials<T>(&self, work: impl FnOnce() -> T) -> T {
        let trials = self.trials.take();
        let result = work();
        self.trials.set(trials);
        result
    }

    /// Tells whether the calculation has run out of steps, or is cancelled.
    pub fn is_stopped(&self) -> bool {
        self.is_cut_short.get() || self.charge(0).is_err()
    }

    /// Makes calculations stop while `flag` is set.
    #[cfg(feature = "cli")]
    pub fn cancel_on(&mut self, flag: Arc<AtomicBool>) {
        self.stop_when(move |_| flag.load(Ordering::Relaxed));
    }

    /// Makes a calculation stop when `is_cancelled` says so. It is told the steps since it was last asked.
    pub fn stop_when(&mut self, is_cancelled: impl Fn(u64) -> bool + 'static) {
        self.is_cancelled = Some(Box::new(is_cancelled));
    }

    pub fn steps(&self) -> u64 {
        self.steps.get()
    }

    /// Spends `steps` of the budget.
    #[inline]
    pub fn charge(&self, steps: u64) -> MathResult<()> {
        self.foresee(steps)?;
        self.steps.set(self.steps.get() + steps);
        match &self.is_cancelled {
            Some(is_cancelled) if is_cancelled(steps) => Err(MathError::Cancelled),
            _ => Ok(()),
        }
    }

    /// Marks the calculation as expensive, so that its result is not calculated again at the highest precision just to
    /// be stored. A search takes more rounds at a higher precision, so its steps at this one would understate that
    /// cost.
    pub fn begin_search(&self) -> MathResult<()> {
        self.charge(SEARCH_STEPS.saturating_sub(self.steps.get()))
    }

    /// Fails at once if `steps` more would exhaust the budget. It spends nothing.
    #[inline]
    pub fn foresee(&self, steps: u64) -> MathResult<()> {
        if self.steps.get().saturating_add(steps) > self.step_limit.get() {
            self.is_cut_short.set(true);
            return Err(MathError::TooManySteps);
        }
        Ok(())
    }

    /// Stops `work` if it takes more than `steps`.
    pub fn within<T>(&self, steps: u64, work: impl FnOnce() -> T) -> MathResult<T> {
        let was_cut_short = self.is_cut_short.take();
        let withheld = self.step_limit.get().saturating_sub(self.steps.get() + steps);
        self.step_limit.update(|limit| limit - withheld);
        let result = work();
        self.step_limit.update(|limit| limit + withheld);
        let is_too_long = self.is_cut_short.get();
        self.is_cut_short.set(is_too_long || was_cut_short);
        if is_too_long { Err(MathError::TooManySteps) } else { Ok(result) }
    }

    pub(super) fn is_at_lowest_precision(&self) -> bool {
        self.precision.get() == Precision::LOWEST
    }

    pub fn bits(&self) -> usize {
        self.precision.get().0
    }

    /// Spends the budget of an approximate operation that takes `steps` at the lowest precision.
    pub(super) fn charge_approximate(&self, steps: u64) -> MathResult<()> {
        self.raise_doubt(Doubt::Approximate);
        self.charge(steps * self.precision.get().weight())
    }

    pub(super) fn raise_doubt(&self, doubt: Doubt) {
        self.doubt.set(self.doubt.get().max(doubt));
    }

    /// Records that numbers of about `2^log_size` were taken as equal, though they may differ by `2^log_bound`.
    pub(super) fn take_as_equal(&self, log_bound: f64, log_size: f64) {
        self.raise_doubt(Doubt::TooClose);
        let new = CloseCalls { log_bound, agreement: log_size - log_bound, made_zero: false, is_out_of_reach: false };
        let old = self.close_calls.get().unwrap_or(new);
        self.close_calls.set(Some(CloseCalls {
            log_bound: old.log_bound.max(log_bound),
            agreement: old.agreement.min(new.agreement),
            ..old
        }));
    }

    pub(super) fn take_as_zero(&self, log_bound: f64, log_size: f64) {
        self.take_as_equal(log_bound, log_size);
        self.close_calls.set(self.close_calls.get().map(|close_calls| CloseCalls { made_zero: true, ..close_calls }));
    }

    /// Records an operand whose square would be lost beside 1 even at the highest precision. Agreement is then no proof
    /// of equality.
    pub(super) fn watch_range(&self, real: &Real) {
        let bits = match real {
            _ if (self.bits() as f64) < BELIEVABLE_BITS => return,
            Real::Symbolic(symbolic) => bit_size(&symbolic.coefficient) as f64,
            _ if real.is_zero() => return,
            _ => real.log2_estimate().abs(),
        };
        self.is_out_of_reach.update(|is| is || bits > BELIEVABLE_BITS / 2.0);
    }

    /// Counts the sources of uncertainty. The id of each is the count before it.
    pub fn source_count(&self) -> u64 {
        self.sources.get()
    }

    /// Resets the count of sources to an earlier `count`, so that the next sources get the same ids as they did then.
    pub fn rewind_sources(&self, count: u64) {
        self.sources.set(count);
    }

    pub(super) fn next_derived_id(&self) -> u64 {
        self.derived_sources.replace(self.derived_sources.get() + 1)
    }

    /// Returns the id for a new source. Ids are even, which leaves the odd numbers to seed other random draws.
    pub(super) fn next_source_id(&self) -> u64 {
        self.sources.replace(self.sources.get() + 2)
    }
}
