//! What lasts from one statement to the next, and how input is run.

mod affine;
mod answer;
mod cells;
mod codes;
mod conversion;
mod explain;
mod load;
mod prepare;
mod reading;
mod refine;

mod retry;

mod statements;
mod trace;

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::error::{Note, Result};
use crate::eval::{Attempt, Engine, Mode, Walker};
use crate::names::{Checkpoint, Lookup, Scope, WordKind};
use crate::number::{Math, Precision, Trials};
use crate::quantity::{self, Value};
use crate::unit::Counts;
use crate::{Options, limits};

pub use affine::{Affine, Declined};
pub use cells::Formula;
pub use codes::Syntax;
pub use conversion::{Conversion, Request};
pub use prepare::unit_in_text;
pub use statements::{Effect, Ran, Reply, SAVED_HEADING};
pub use trace::{Tracer, Twin};

/// Steps that a preview may take, a few hundredths of a second.
const PREVIEW_STEPS: u64 = 200_000;

/// Turns a value into a result. It runs with the calculation, so that missing digits bring a retry with more.
pub type Show<'a, T> = &'a dyn Fn(&Value, &Math) -> Result<T>;

/// Variables, definitions and caches.
#[derive(Default)]
pub struct Session {
    pub options: Options,
    /// Of the units of values and of targets. Formulas and bridges are always in our own.
    pub syntax: Syntax,
    /// Whether input is only checked: an unknown word is an error even after a number, and no rival is taken.
    pub is_checking: bool,
    /// Whether the input is a saved session, in which nothing is corrected.
    pub reads_saved_session: bool,
    /// Steps for one statement, if fewer than the usual limit.
    pub step_limit: Option<u64>,
    engine: Engine,

    refinement_spent: Cell<u64>,
    /// Whether a calculation of this statement has ended with too few digits.
    is_left_in_doubt: Cell<bool>,
    is_interactive: bool,
    era: u64,
    /// What `ans` came from, for a line that goes on from it.
    last_expression: Option<String>,
    /// Those not taken yet, if explanations are wanted.
    explanations: RefCell<Option<Vec<Vec<String>>>>,
}

impl Session {
    pub fn new(options: Options) -> Self {
        let session = Self { options, ..Self::default() };
        session.engine.math.set_trials(session.options.monte_carlo.map(|(count, seed)| Trials { count, seed }));
        session
    }

    /// From now on, gives each note only once.
    pub fn give_notes_once(&mut self) {
        // A note that is an error is one on every line.
        if !self.options.denies_notes {
            self.engine.told.remember_topics();
        }
    }

    /// Suits the session to a person: each line gets its full effort, and stops while `cancel` is set.
    pub fn make_interactive(&mut self, cancel: Arc<AtomicBool>) {
        self.is_interactive = true;
        self.engine.math.cancel_on(cancel);
    }

    pub fn scope(&self) -> &Scope {
        &self.engine.store.scope
    }

    /// Gives `name` a value from outside. Pictures call it `label`.
    pub fn provide(&mut self, name: &str, label: &str, value: Value) {
        let store = &mut self.engine.store;
        store.scope.set_variable(name, value, None);
        store.scope.commit();
        store.labels.insert(name.into(), label.into());
    }

    pub fn checkpoint(&self) -> Checkpoint {
        self.engine.store.scope.checkpoint()
    }

    /// Forgets all variables, and the definitions since `checkpoint`.
    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        self.engine.store.scope = Scope::at(checkpoint);
        self.last_expression = None;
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

    /// `value` in SI, if that has one unit where it has several: `981 N*cm` is 9.81 J.
    pub fn plainer_form(&self, value: &Value) -> Option<Value> {
        let Value::Quantity(quantity) = value else { return None };
        let unit = &quantity.unit;
        let is_awkward = unit.terms().len() > 1
            && unit.is_proportional()
            && !unit.has_offset_steps()
            && !unit.counts(Counts::Cycles);
        let plain = self.inspect("", |walker| quantity::in_si(&walker.context(), quantity)).ok();
        plain.filter(|plain| is_awkward && plain.unit.terms().len() == 1).map(Value::from)
    }

    /// The names that begin with `start`, sorted. A function ends in `(`.
    pub fn completions(&self, start: &str) -> Vec<String> {
        self.inspect("", |walker| walker.names.completions(start))
    }

    /// What `word` is, standing alone or `after_number`.
    pub fn word_kind(&self, word: &str, after_number: bool, is_called: bool) -> WordKind {
        self.inspect("", |walker| walker.names.word_kind(word, after_number, is_called))
    }

    pub fn with_math<T>(&self, work: impl FnOnce(&Math) -> T) -> T {
        self.inspect("", |walker| work(walker.names.math))
    }

    /// Counts the statements that have given a name a meaning.
    pub fn era(&self) -> u64 {
        self.era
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
        let last_expression = self.last_expression.clone();
        let result = work(self);
        if result.is_ok() {
            self.engine.store.scope.commit()
        } else {
            self.last_expression = last_expression;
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
        let mode = Mode {
            strict,
            allows_words: !self.is_checking,
            implies_errors: implied_errors,
            follows_ucum: self.syntax == Syntax::Ucum,
            ..Mode::default()
        };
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

    /// Takes `notes` as given.
    fn tell(&self, notes: Vec<Note>) -> Vec<Note> {
        self.engine.told.tell(notes)
    }
}
