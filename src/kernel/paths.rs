//! Replays recorded calculations on other numbers.
//!
//! A path is the list of steps that the evaluator took for one set of inputs. Where the evaluator decided something from
//! a value, as `if` and the target `best` do, the path has a step which checks that the decision goes the same way. So
//! one formula has a path for each way that its decisions have gone, and the paths are tried in turn.

use std::cmp::Ordering;
use std::sync::Arc;

use super::Writer;
use crate::number::{Machine, Recording, Slot, Step};
use crate::session::Declined;

/// One formula has at most this many paths. The target `best` needs one for each prefix.
const MOST_PATHS: usize = 32;
/// After this many misses, a new trace is tried only when the count of misses has doubled.
const EAGER_MISSES: u32 = 48;

/// Says why the kernel leaves a value to the evaluator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Miss {
    /// No recording fits the value yet. A trace of it may serve later values too.
    Unknown,
    /// A trace would not help: the digits are in doubt, there is no result, or this kind of value cannot be traced.
    Final,
}

/// One recorded calculation, with a writer for each of its results.
pub struct Path {
    pub recording: Recording,
    pub writers: Vec<Writer>,
}

/// The paths that have been recorded for one formula, or for one kind of line.
#[derive(Clone, Default)]
pub struct Paths {
    known: Vec<Arc<Path>>,
    misses: u32,
    /// If set, no more paths are wanted, because the list is full or the formula cannot be traced.
    is_closed: bool,
}

/// Checks that a recorded comparison goes the same way: `found` must equal `order` exactly if `was_equal` is set.
#[inline(always)]
fn check_decision(found: Ordering, order: Ordering, was_equal: bool) -> Result<(), Miss> {
    if (found == order) == was_equal { Ok(()) } else { Err(Miss::Unknown) }
}

impl Path {
    /// Returns the number in `slot`, which is one of the `registers` or a constant of the recording.
    #[inline(always)]
    pub fn get(&self, slot: Slot, registers: &[Machine]) -> Machine {
        match slot {
            Slot::Register(index) => registers[usize::from(index)],
            Slot::Constant(index) => self.recording.constants[usize::from(index)],
        }
    }

    /// Runs the steps on the inputs in `registers`, and appends the result of each step there.
    /// The error is `Unknown` if a decision goes another way, and `Final` if machine words cannot do a step.
    #[inline(always)]
    pub fn run(&self, registers: &mut Vec<Machine>) -> Result<(), Miss> {
        for step in &self.recording.steps {
            let get = |slot| self.get(slot, registers);
            let result = match *step {
                Step::Add(a, b) => get(a).add(get(b)),
                Step::Multiply(a, b) => get(a).mul(get(b)),
                Step::Divide(a, b) => get(a).div(get(b)),
                Step::Negate(x) => Some(get(x).negated()),
                Step::Sqrt(x) => get(x).sqrt(),
                Step::Apply(function, x) => get(x).apply(function),
                Step::Round(rounding, x) => get(x).rounded(rounding),
                Step::Extreme(best, next, wanted) => {
                    get(next).compare(get(best)).map(|order| get(if order == wanted { next } else { best }))
                }
                // A check has no result, but it fills a register like any step, so that the numbering holds.
                Step::Expect(a, b, order, was_equal) => {
                    let found = get(a).compare(get(b)).ok_or(Miss::Final)?;
                    check_decision(found, order, was_equal)?;
                    Some(get(a))
                }
                Step::ExpectSign(x, sign, was_equal) => {
                    check_decision(get(x).sign(), sign, was_equal)?;
                    Some(get(x))
                }
            };
            registers.push(result.ok_or(Miss::Final)?);
        }
        Ok(())
    }
}

impl Paths {
    /// Finds the path that fits the inputs in `registers`, runs it, and returns it.
    #[inline]
    pub fn run(&self, registers: &mut Vec<Machine>) -> Result<&Path, Miss> {
        let input_count = registers.len();
        for path in &self.known {
            match path.run(registers) {
                Ok(()) => return Ok(path),
                Err(Miss::Final) => return Err(Miss::Final),
                Err(Miss::Unknown) => registers.truncate(input_count),
            }
        }
        Err(if self.is_closed { Miss::Final } else { Miss::Unknown })
    }

    /// Tells whether there is no path, and there never will be one.
    pub fn is_hopeless(&self) -> bool {
        self.is_closed && self.known.is_empty()
    }

    /// Counts a miss. If a trace is worth its cost by now, calls `trace` and keeps its path. Returns whether a path was added.
    pub fn learn(&mut self, trace: impl FnOnce() -> Result<Path, Declined>) -> bool {
        self.misses = self.misses.saturating_add(1);
        if !self.is_trace_due() {
            return false;
        }
        let traced = trace();
        let is_full = self.known.len() + 1 >= MOST_PATHS;
        self.is_closed = is_full || matches!(traced, Err(Declined::Always));
        let Ok(path) = traced else { return false };
        self.known.push(Arc::new(path));
        true
    }

    fn is_trace_due(&self) -> bool {
        // A kind of line that comes only once would not repay its trace.
        if self.misses == 1 {
            return false;
        }
        self.misses <= EAGER_MISSES || self.misses.is_power_of_two()
    }
}
