//! What the rules of arithmetic did that a person may not have meant. The stage of rival readings judges it.

use std::cell::{Cell, RefCell};

use crate::error::Span;
use crate::unit::Unit;

/// More places than this in one calculation would get no note anyway.
const MOST_PLACES: usize = 16;

/// The base of the dimension of an equation's unknown, while that is sought. No user's name has a space.
pub const UNKNOWN: &str = "the unknown";

#[derive(Default)]
pub struct Findings {
    /// Whether a target was reached by inverting the value.
    pub is_inverted: Cell<bool>,
    /// Whether the calculation came to a rule that was corrected after version 0.3.0.
    pub met_correction: Cell<bool>,
    /// Whether a turn became the plain number 2π, and in what.
    pub turn: Cell<Option<TurnIn>>,
    /// The last two units that should have had one dimension.
    pub clash: Cell<Option<[Unit; 2]>>,
    /// The first unit with [`UNKNOWN`] in it that a bare number took.
    pub taken: Cell<Option<Unit>>,
    /// The unit of a fit's x, if the unknown went there; or one that the unknown took as a bare number.
    pub wanted: Cell<Option<Unit>>,
    /// Whether the equation is evaluated at its root.
    pub is_at_root: Cell<bool>,
    pub placed: RefCell<Vec<Finding>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TurnIn {
    /// Torque times speed, or the other way.
    PowerOrTorque,
    Other,
}

pub enum Finding {
    /// A number without a unit took that of the operand at `other`.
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
