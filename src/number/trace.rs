//! Records what a calculation does to its inputs, so that the kernel can replay it on other numbers.
//!
//! A traced number goes through the ordinary rules of arithmetic. Each operation on it becomes a [`Step`], and so does
//! each decision that depends on it. Any other look at its value spoils the recording, since a replay could not repeat
//! that.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::rc::Rc;

#[cfg(feature = "cli")]
use super::Machine;
use super::{Elementary, Math, MathResult, Real, Rounding};

const MOST_STEPS: usize = 2000;
/// Larger whole powers go through logarithms.
const LARGEST_REPEATED_POWER: u64 = 64;

/// Where a number is found.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the kernel reads a slot"))]
pub enum Slot {
    /// The registers hold the inputs first, and then the result of each step.
    Register(u16),
    Constant(u16),
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the kernel reads a step"))]
pub enum Step {
    Add(Slot, Slot),
    Multiply(Slot, Slot),
    Divide(Slot, Slot),
    Negate(Slot),
    Sqrt(Slot),
    Apply(Elementary, Slot),
    Round(Rounding, Slot),
    /// The result is the second number if it is in this order to the first, and otherwise the first. So `min` and `max`
    /// need no decision, and one recording serves both outcomes.
    Extreme(Slot, Slot, Ordering),
    /// The later steps are valid only if the first number is (`true`) or is not (`false`) in this order to the second.
    Expect(Slot, Slot, Ordering, bool),
    /// This is like `Expect`, with zero as the second number.
    ExpectSign(Slot, Ordering, bool),
}

#[derive(Debug, Default)]
pub struct Tape {
    inputs: Cell<u16>,
    steps: RefCell<Vec<Step>>,
    constants: RefCell<Vec<Real>>,
    is_spoiled: Cell<bool>,
}

#[derive(Debug)]
pub struct Traced {
    tape: Rc<Tape>,
    slot: Slot,
    /// This is the number's value in the calculation that is being recorded.
    sample: Real,
}

/// The steps of a finished tape, and its constants.
#[cfg(feature = "cli")]
pub struct Recording {
    pub steps: Vec<Step>,
    pub constants: Vec<Machine>,
}

impl Tape {
    /// Makes the next input, whose value in this run is `sample`. All inputs must be made before the calculation
    /// starts.
    #[cfg(feature = "cli")]
    pub fn input(self: &Rc<Self>, sample: Real) -> Real {
        let slot = Slot::Register(self.inputs.replace(self.inputs.get().saturating_add(1)));
        self.is_spoiled.update(|is| is || usize::from(self.inputs.get()) > MOST_STEPS);
        Real::Traced(Rc::new(Traced { tape: self.clone(), slot, sample }))
    }

    pub fn slot(&self, real: &Real) -> Slot {
        if let Real::Traced(traced) = real {
            return traced.slot;
        }
        let mut constants = self.constants.borrow_mut();
        if constants.len() < MOST_STEPS {
            constants.push(real.clone())
        } else {
            self.is_spoiled.set(true)
        }
        Slot::Constant(constants.len() as u16 - 1)
    }

    fn push(&self, step: Step) -> Slot {
        let mut steps = self.steps.borrow_mut();
        if steps.len() < MOST_STEPS {
            steps.push(step)
        } else {
            self.is_spoiled.set(true)
        }
        Slot::Register(self.inputs.get().saturating_add(steps.len() as u16 - 1))
    }

    fn record(self: &Rc<Self>, step: Step, sample: Real) -> Real {
        Real::Traced(Rc::new(Traced { tape: self.clone(), slot: self.push(step), sample }))
    }

    /// Returns the slope and the shift, if there is one input and `slot` holds `slope × input + shift` for every value
    /// of it.
    #[cfg(feature = "cli")]
    pub fn straight_line(&self, slot: Slot, math: &Math) -> Option<[Real; 2]> {
        let constants = self.constants.borrow();
        let mut lines = vec![[Real::ONE, Real::ZERO]];
        let line = |lines: &[[Real; 2]], slot| match slot {
            Slot::Register(index) => lines.get(usize::from(index)).cloned(),
            Slot::Constant(index) => Some([Real::ZERO, constants[usize::from(index)].clone()]),
        };
        let each = |[slope, shift]: [Real; 2], operation: Operation, index: u16| {
            let by = &constants[usize::from(index)];
            Some([operation(math, &slope, by).ok()?, operation(math, &shift, by).ok()?])
        };
        for step in self.steps.borrow().iter() {
            lines.push(match *step {
                Step::Add(a, b) => {
                    let ([slope, shift], [other_slope, other_shift]) = (line(&lines, a)?, line(&lines, b)?);
                    [math.add(&slope, &other_slope).ok()?, math.add(&shift, &other_shift).ok()?]
                }
                Step::Multiply(x, Slot::Constant(by)) => each(line(&lines, x)?, Math::mul, by)?,
                Step::Divide(x, Slot::Constant(by)) => each(line(&lines, x)?, Math::div, by)?,
                Step::Negate(x) => line(&lines, x)?.map(|coefficient| coefficient.negated()),
                _ => return None,
            });
        }
        line(&lines, slot).filter(|[slope, _]| self.inputs.get() == 1 && !self.is_spoiled.get() && !slope.is_zero())
    }

    /// Returns the recording, or `None` if the calculation did something that no step stands for.
    #[cfg(feature = "cli")]
    pub fn finish(&self, math: &Math) -> Option<Recording> {
        let constants = self.constants.take().iter().map(|real| Machine::of_real(real, math)).collect::<Option<_>>()?;
        (!self.is_spoiled.get()).then(|| Recording { steps: self.steps.take(), constants })
    }
}

impl Traced {
    /// Returns the sample value and spoils the recording. It serves questions that no step could ask again in a replay.
    pub(super) fn inspected(&self) -> &Real {
        self.tape.is_spoiled.set(true);
        &self.sample
    }

    /// Tells whether the steps so far have no factor π. That holds for any input, unless a zero hides the factor.
    pub(super) fn lacks_factor_pi(&self) -> bool {
        !self.sample.is_zero() && !self.sample.is_multiple_of_pi()
    }

    pub(super) fn has_sign(&self, sign: Ordering) -> bool {
        let actual = if self.sample.is_negative() { Ordering::Less } else { self.sample.is_positive().cmp(&false) };
        self.tape.push(Step::ExpectSign(self.slot, sign, actual == sign));
        actual == sign
    }

    pub(super) fn is_one(&self) -> bool {
        self.tape.push(Step::Expect(self.slot, self.tape.slot(&Real::ONE), Ordering::Equal, self.sample.is_one()));
        self.sample.is_one()
    }

    pub(super) fn negated(&self) -> Real {
        self.tape.record(Step::Negate(self.slot), self.sample.negated())
    }
}

fn sample(real: &Real) -> &Real {
    if let Real::Traced(traced) = real { &traced.sample } else { real }
}

/// Returns the tape of whichever of two numbers is traced.
#[inline(always)]
pub(super) fn tape_of<'a>(a: &'a Real, b: &'a Real) -> Option<&'a Rc<Tape>> {
    match (a, b) {
        (Real::Traced(traced), _) | (_, Real::Traced(traced)) => Some(&traced.tape),
        _ => None,
    }
}

type Operation = fn(&Math, &Real, &Real) -> MathResult<Real>;

impl Math {
    /// Records `step`, and calculates its sample with `operation`. If the right operand is the constant `neutral`, as
    /// in `x + 0`, nothing is recorded.
    #[cold]
    pub(super) fn traced(
        &self,
        tape: &Rc<Tape>,
        (step, operation): (fn(Slot, Slot) -> Step, Operation),
        [a, b]: [&Real; 2],
        neutral: &Real,
    ) -> MathResult<Real> {
        if matches!(b, Real::Small(_)) && b.is_same(neutral) {
            return Ok(a.clone());
        }
        Ok(tape.record(step(tape.slot(a), tape.slot(b)), operation(self, sample(a), sample(b))?))
    }

    #[cold]
    pub(super) fn traced_order(&self, tape: &Tape, a: &Real, b: &Real) -> MathResult<Ordering> {
        let order = self.compare(sample(a), sample(b))?;
        tape.push(Step::Expect(tape.slot(a), tape.slot(b), order, true));
        Ok(order)
    }

    /// Returns `next` if it is in the `wanted` order to `best`, and otherwise `best`.
    pub fn extreme(&self, best: &Real, next: &Real, wanted: Ordering) -> MathResult<Real> {
        let Some(tape) = tape_of(best, next) else {
            return Ok(if self.compare(next, best)? == wanted { next } else { best }.clone());
        };
        let step = Step::Extreme(tape.slot(best), tape.slot(next), wanted);
        Ok(tape.record(step, self.extreme(sample(best), sample(next), wanted)?))
    }

    pub(super) fn traced_function(&self, function: Elementary, x: &Traced) -> MathResult<Real> {
        Ok(x.tape.record(Step::Apply(function, x.slot), self.apply(function, &x.sample)?))
    }

    pub(super) fn traced_rounding(&self, x: &Traced, rounding: Rounding) -> MathResult<Real> {
        Ok(x.tape.record(Step::Round(rounding, x.slot), self.round(&x.sample, rounding)?))
    }

    /// Records a power as multiplications and a root, or through logarithms. Where the evaluator would take another
    /// way, as for a negative base, one of these steps fails in the replay.
    #[cold]
    pub(super) fn traced_power(&self, tape: &Rc<Tape>, base: &Real, exponent: &Real) -> MathResult<Real> {
        match exponent {
            Real::Small(small)
                if small.denominator <= 2 && small.numerator.unsigned_abs() <= LARGEST_REPEATED_POWER =>
            {
                let root = match small.denominator {
                    1 => base.clone(),
                    _ => tape.record(Step::Sqrt(tape.slot(base)), self.sqrt(sample(base))?),
                };
                let mut power = None;
                for bit in (0..=small.numerator.unsigned_abs().checked_ilog2().unwrap_or(0)).rev() {
                    power = power.map(|power| self.square(&power)).transpose()?;
                    if small.numerator.unsigned_abs() >> bit & 1 == 1 {
                        power = Some(power.map_or(Ok(root.clone()), |power| self.mul(&power, &root))?);
                    }
                }
                let power = power.unwrap_or(Real::ONE);
                if small.numerator < 0 { self.div(&Real::ONE, &power) } else { Ok(power) }
            }
            _ => self.apply(Elementary::Exp, &self.mul(exponent, &self.apply(Elementary::Ln, base)?)?),
        }
    }
}
