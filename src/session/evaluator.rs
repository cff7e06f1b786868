//! Bundles what it takes to read and calculate: the engine with its names, and the settings of the session.
//!
//! An [`Evaluator`] is a cheap copy that changes no variable. The code that tries alternatives or explains a result gets
//! one of these instead of the whole session.

use super::Show;
use crate::error::Result;
use crate::eval::{Attempt, Engine, Mode, Walker};
use crate::names::Lookup;
use crate::number::Precision;
use crate::quantity::{self, Quantity, Value};
use crate::reading::{InputPart, Policy, ReadingContext};

/// The preview that is shown while the user types may take this many steps, which is a few hundredths of a second.
const PREVIEW_STEPS: u64 = 200_000;

#[derive(Clone, Copy)]
pub(super) struct EvaluatorSettings {
    pub mode: Mode,
    /// The policy says which rules of reading may change or refuse the input.
    pub policy: Policy,
    /// The first attempt at a calculation has this precision.
    pub precision: Precision,
    pub step_limit: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Evaluator<'a> {
    pub engine: &'a Engine,
    pub settings: EvaluatorSettings,
}

impl<'a> Evaluator<'a> {
    pub fn names(&self) -> Lookup<'a> {
        self.engine.names()
    }

    /// Returns the context for reading one `part` of a conversion by itself, without the other parts.
    pub fn reading_context(&self, part: InputPart) -> ReadingContext<'a> {
        ReadingContext {
            has_outer_target: part == InputPart::To,
            ..ReadingContext::new(self.names(), part, self.settings.policy)
        }
    }

    /// Returns an evaluator that reads under another `policy`.
    pub fn under(mut self, policy: Policy) -> Self {
        self.settings.policy = policy;
        self
    }

    /// Returns a walker for trees whose spans point into `text`. It puts its notes and findings into `attempt`.
    pub fn walker<'w>(&self, attempt: &'w Attempt, text: &'w str) -> Walker<'w>
    where
        'a: 'w,
    {
        self.engine.walker(attempt, text, self.settings.mode)
    }

    /// Tells whether the calculation is only the preview of a line that the user is still typing.
    pub fn is_previewing(&self) -> bool {
        self.engine.note_log.is_muted.get()
    }

    /// Returns the number of steps that one calculation may take.
    pub fn budget(&self) -> u64 {
        if self.is_previewing() { PREVIEW_STEPS } else { self.settings.step_limit }
    }

    /// Runs `work` once, with a fresh budget of steps and a walker over `text`. Any notes are dropped.
    pub fn inspect<T>(&self, text: &str, work: impl FnOnce(&Walker) -> T) -> T {
        let work = || work(&self.walker(&Attempt::default(), text));
        self.engine.math.calculate(self.settings.precision, self.budget(), work).result
    }

    /// Tells whether the dimension of `quantity` has a name, such as "pressure".
    pub fn has_named_dimension(&self, quantity: &Quantity) -> bool {
        self.inspect("", |walker| walker.names.name_of(quantity.dimension()).is_some())
    }

    /// Returns `value` in the unit that a person would write, or `None` if it has that unit already.
    pub fn tidied(&self, value: &Value) -> Option<Value> {
        let Value::Quantity(quantity) = value else { return None };
        let tidy = self.inspect("", |walker| quantity::tidied(&walker.context(), quantity)).ok()?;
        (tidy.unit.to_string() != quantity.unit.to_string()).then(|| tidy.into())
    }

    /// Calls `show` on `value`, with a fresh budget of steps.
    pub fn show<T>(&self, value: &Value, show: Show<T>) -> Result<T> {
        self.inspect("", |_| show(value, &self.engine.math))
    }
}
