//! Runs what was traced. One formula has a path for each way that its decisions have gone.

use std::cmp::Ordering;
use std::sync::Arc;

use super::Writer;
use crate::number::{Machine, Recording, Slot, Step};
use crate::session::Declined;

/// A target such as `best` has a path for each prefix.
const MOST_PATHS: usize = 32;
/// After this many misses, a trace is tried ever more seldom.
const EAGER_MISSES: u32 = 48;
/// Why a value is left to the evaluator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Miss {
    /// A trace of it may serve others like it.
    Unknown,
    /// Its digits are in doubt, it has no result, or it is of a kind that cannot be traced.
    Final,
}

pub struct Path {
    pub recording: Recording,
    pub writers: Vec<Writer>,
}

#[derive(Clone, Default)]
pub struct Paths {
    known: Vec<Arc<Path>>,
    misses: u32,
    is_closed: bool,
}

impl Path {
    #[inline(always)]
    pub fn get(&self, slot: Slot, registers: &[Machine]) -> Machine {
        match slot {
            Slot::Register(index) => registers[usize::from(index)],
            Slot::Constant(index) => self.recording.constants[usize::from(index)],
        }
    }

    /// Appends the result of each step to the inputs in `registers`.
    #[inline(always)]
    pub fn run(&self, registers: &mut Vec<Machine>) -> Result<(), Miss> {
        for step in &self.recording.steps {
            let get = |slot| self.get(slot, registers);
            let expect =
                |found: Ordering, order, holds| if (found == order) == holds { Ok(()) } else { Err(Miss::Unknown) };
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
                Step::Expect(a, b, order, holds) => {
                    expect(get(a).compare(get(b)).ok_or(Miss::Final)?, order, holds).map(|()| Some(get(a)))?
                }
                Step::ExpectSign(x, sign, holds) => expect(get(x).sign(), sign, holds).map(|()| Some(get(x)))?,
            };
            registers.push(result.ok_or(Miss::Final)?);
        }
        Ok(())
    }
}

impl Paths {
    /// Runs the path that the inputs in `registers` take.
    #[inline]
    pub fn run(&self, registers: &mut Vec<Machine>) -> Result<&Path, Miss> {
        let inputs = registers.len();
        for path in &self.known {
            match path.run(registers) {
                Err(Miss::Unknown) => registers.truncate(inputs),
                ran => return ran.map(|()| &**path),
            }
        }
        Err(if self.is_closed { Miss::Final } else { Miss::Unknown })
    }

    /// Whether no trace will ever serve.
    pub fn is_hopeless(&self) -> bool {
        self.is_closed && self.known.is_empty()
    }

    /// Counts a miss, and adds the path that `trace` gives if one is due.
    pub fn learn(&mut self, trace: impl FnOnce() -> Result<Path, Declined>) -> bool {
        self.misses = self.misses.saturating_add(1);
        // What comes only once is not worth a trace.
        if self.misses == 1 || self.misses > EAGER_MISSES && !self.misses.is_power_of_two() {
            return false;
        }
        let traced = trace();
        self.is_closed = matches!(traced, Err(Declined::Always)) || self.known.len() + 1 >= MOST_PATHS;
        traced.map(|path| self.known.push(Arc::new(path))).is_ok()
    }
}
