//! What it takes to read and calculate one thing: the names, and the settings of the session.

use super::Show;
use crate::error::Result;
use crate::eval::{Attempt, Engine, Mode, Walker};
use crate::names::Lookup;
use crate::number::Precision;
use crate::quantity::{self, Quantity, Value};
use crate::reading::{InputPart, Policy, ReadingContext};

/// Steps that a preview may take, a few hundredths of a second.
const PREVIEW_STEPS: u64 = 200_000;

#[derive(Clone, Copy)]
pub(super) struct EvaluatorSettings {
    pub mode: Mode,
    pub policy: Policy,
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

    /// Those of the `part` of a conversion, if there is nothing else around it.
    pub fn reading_context(&self, part: InputPart) -> ReadingContext<'a> {
        ReadingContext {
            has_outer_target: part == InputPart::To,
            ..ReadingContext::new(self.names(), part, self.settings.policy)
        }
    }

    /// The same under another `policy`.
    pub fn under(self, policy: Policy) -> Self {
        Self { settings: EvaluatorSettings { policy, ..self.settings }, ..self }
    }

    /// A walk over the user's `text`.
    pub fn walker<'w>(&self, attempt: &'w Attempt, text: &'w str) -> Walker<'w>
    where
        'a: 'w,
    {
        self.engine.walker(attempt, text, self.settings.mode)
    }

    pub fn is_previewing(&self) -> bool {
        self.engine.told.is_muted.get()
    }

    /// The steps that one calculation may take.
    pub fn budget(&self) -> u64 {
        if self.is_previewing() { PREVIEW_STEPS } else { self.settings.step_limit }
    }

    /// Runs `work` once, with a fresh budget, and drops its notes.
    pub fn inspect<T>(&self, text: &str, work: impl FnOnce(&Walker) -> T) -> T {
        let work = || work(&self.walker(&Attempt::default(), text));
        self.engine.math.calculate(self.settings.precision, self.budget(), work).result
    }

    pub fn has_named_dimension(&self, value: &Quantity) -> bool {
        self.inspect("", |walker| walker.names.name_of(value.dimension()).is_some())
    }

    /// `value` in the unit that a person would write, if that is another.
    pub fn tidied(&self, value: &Value) -> Option<Value> {
        let Value::Quantity(quantity) = value else { return None };
        let tidy = self.inspect("", |walker| quantity::tidied(&walker.context(), quantity)).ok()?;
        (tidy.unit.to_string() != quantity.unit.to_string()).then(|| tidy.into())
    }

    pub fn show<T>(&self, value: &Value, show: Show<T>) -> Result<T> {
        self.inspect("", |_| show(value, &self.engine.math))
    }
}
