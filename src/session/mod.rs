//! What lasts from one statement to the next, and how input is run.

mod affine;
mod cells;
mod conversion;
mod fixes;
mod load;
mod retry;
mod statements;

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::error::{Note, Result};
use crate::eval::{Attempt, Engine, Mode, Walker};
use crate::names::{Checkpoint, Lookup, Scope, WordKind};
use crate::number::{Math, Precision};
use crate::quantity::Value;
use crate::{Options, limits};

pub use affine::Affine;
pub use cells::Formula;
pub use conversion::{Conversion, Request, unit_in_text};
pub use statements::{Effect, Ran, Reply};

/// Steps that a preview may take, a few hundredths of a second.
const PREVIEW_STEPS: u64 = 200_000;

/// Turns a value into a result. It runs with the calculation, so that missing digits bring a retry with more.
pub type Show<'a, T> = &'a dyn Fn(&Value, &Math) -> Result<T>;

/// Variables, definitions and caches.
#[derive(Default)]
pub struct Session {
    pub options: Options,
    /// Whether an unknown word is an error even after a number.
    pub refuses_words: bool,
    /// Steps for one statement, if fewer than the usual limit.
    pub step_limit: Option<u64>,
    engine: Engine,
    refinement_spent: Cell<u64>,
    is_interactive: bool,
}

impl Session {
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// From now on, gives each note only once.
    pub fn give_notes_once(&mut self) {
        self.engine.told.remember_topics();
    }

    /// Suits the session to a person: each line gets its full effort, and stops while `cancel` is set.
    pub fn make_interactive(&mut self, cancel: Arc<AtomicBool>) {
        self.is_interactive = true;
        self.engine.math.cancel_on(cancel);
    }

    pub fn scope(&self) -> &Scope {
        &self.engine.store.scope
    }

    pub fn checkpoint(&self) -> Checkpoint {
        self.engine.store.scope.checkpoint()
    }

    /// Forgets all variables, and the definitions since `checkpoint`.
    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        self.engine.store.scope = Scope::at(checkpoint);
        self.engine.store.forget_spellings();
    }

    /// The variables, by name.
    pub fn variables<T>(&self, show: Show<T>) -> Vec<(String, Result<T>)> {
        let shown = |(name, value): (&str, &Value)| (name.to_owned(), self.show(value, show));
        let mut variables: Vec<_> = self.engine.store.scope.variables().map(shown).collect();
        variables.sort_by(|a, b| a.0.cmp(&b.0));
        variables
    }

    pub fn show<T>(&self, value: &Value, show: Show<T>) -> Result<T> {
        self.inspect("", |_| show(value, &self.engine.math))
    }

    /// The names that begin with `start`, sorted. A function ends in `(`.
    pub fn completions(&self, start: &str) -> Vec<String> {
        self.inspect("", |walker| walker.names.completions(start))
    }

    /// What `word` is, standing alone or `after_number`.
    pub fn word_kind(&self, word: &str, after_number: bool, is_called: bool) -> WordKind {
        self.inspect("", |walker| walker.names.word_kind(word, after_number, is_called))
    }

    /// Runs `work` once, with a fresh budget, and drops its notes.
    pub fn inspect<T>(&self, text: &str, work: impl FnOnce(&Walker) -> T) -> T {
        let work = || work(&self.walker(&Attempt::default(), text));
        self.engine.math.calculate(self.precision(), self.budget(), work).result
    }

    fn transaction<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.is_interactive {
            self.refinement_spent.set(0);
            self.engine.told.renew_advice();
        }
        let result = work(self);
        if result.is_ok() {
            self.engine.store.scope.commit()
        } else {
            self.roll_back()
        }
        result
    }

    fn roll_back(&mut self) {
        if self.engine.store.scope.roll_back() {
            self.engine.store.forget_spellings();
        }
    }

    fn names(&self) -> Lookup<'_> {
        self.engine.names()
    }

    /// A walk over the user's `text`.
    fn walker<'a>(&'a self, attempt: &'a Attempt, text: &'a str) -> Walker<'a> {
        let Options { strict, implied_errors, .. } = self.options;
        let mode =
            Mode { strict, allows_words: !self.refuses_words, implies_errors: implied_errors, ..Mode::default() };
        self.engine.walker(attempt, text, mode)
    }

    fn precision(&self) -> Precision {
        Precision::for_digits(self.options.printed_digits())
    }

    fn is_previewing(&self) -> bool {
        self.engine.told.is_muted.get()
    }

    /// The steps that one calculation may take.
    fn budget(&self) -> u64 {
        if self.is_previewing() { PREVIEW_STEPS } else { self.step_limit.unwrap_or(limits::STEPS) }
    }

    /// The notes of an attempt that counts.
    fn tell(&self, attempt: &Attempt) -> Vec<Note> {
        self.engine.told.tell(attempt.notes.take())
    }
}
