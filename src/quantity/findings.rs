//! Records what the rules of arithmetic did that the user may not have meant, such as giving a bare number a unit. The
//! rules see no text, so they only record it. Later the findings decide whether another reading of the input is tried
//! or noted, and tell `solve` which unit its unknown needs.

use std::cell::{Cell, RefCell};

use crate::error::Span;
use crate::unit::Unit;

/// More findings than this in one calculation would get no note anyway.
const MOST_PLACES: usize = 16;

/// This names the made-up dimension that `solve` gives its unknown while it looks for the unit. It cannot clash, since
/// no user's name has a space.
pub const UNKNOWN: &str = "the unknown";

#[derive(Default)]
pub struct Findings {
    /// This is set if a target was reached by inverting the value.
    pub is_inverted: Cell<bool>,
    /// This is set if the calculation used a rule that was corrected after version 0.3.0.
    pub met_correction: Cell<bool>,
    /// This is set if a turn became the plain number 2π, and says in what kind of quantity.
    pub turn: Cell<Option<TurnIn>>,
    /// These are the last two units that should have had the same dimension, and did not.
    pub clash: Cell<Option<[Unit; 2]>>,
    /// This is the first unit with [`UNKNOWN`] in it that a bare number took.
    pub taken: Cell<Option<Unit>>,
    /// This is a unit that the unknown needs: that of a fit's x to which it was passed, or one that it took as a bare
    /// number.
    pub wanted: Cell<Option<Unit>>,
    pub placed: RefCell<Vec<Finding>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TurnIn {
    /// The turn was in a torque times a speed, or in a power divided by a speed.
    PowerOrTorque,
    Other,
}

pub enum Finding {
    /// A number without a unit took the unit of the operand at `other`.
    UnitTaken { number: Span, other: Span, unit: Unit },
    /// A reading of temperature was multiplied by something per degree.
    ReadingTimesPerDegree { reading: Span, unit: Unit },
}

impl Findings {
    pub fn is_empty(&self) -> bool {
        self.turn.get().is_none() && self.placed.borrow().is_empty()
    }

    pub(super) fn add(&self, finding: impl FnOnce() -> Finding) {
        let mut placed = self.placed.borrow_mut();
        if placed.len() < MOST_PLACES {
            placed.push(finding());
        }
    }
}
