//! What lasts from one statement to the next, and how input is run.

mod answer;
mod cells;
mod codes;
mod conversion;
mod embedding;
mod evaluator;
mod explain;
mod load;
mod parts;
mod prepare;
mod reading;
mod refine;

mod alternatives;
mod retry;
mod saved;

mod statements;
mod trace;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::error::{Note, Result};
use crate::eval::{Engine, Mode, Walker};
use crate::names::{Checkpoint, Scope, WordKind};
use crate::number::{Math, Precision, Trials};
use crate::quantity::Value;
use crate::reading::Policy;

use crate::{Options, limits, render};
use answer::{Answer, Finish, Question};
pub use cells::Formula;
pub use codes::Syntax;
pub use conversion::{Conversion, Request};
use evaluator::{Evaluator, EvaluatorSettings};
use explain::Explanations;
pub use prepare::unit_in_text;
use retry::Retries;
pub use saved::SAVED_HEADING;
pub use statements::{Effect, Ran, Reply};
pub use trace::{Declined, Line, TracedValue, Tracer};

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

    retries: Retries,
    is_interactive: bool,
    /// Whether the statement that is running has the mark of corrected arithmetic, if it is in a saved session.
    is_marked_as_corrected: bool,
    era: u64,
    /// What `ans` came from, for a line that goes on from it.
    last_expression: Option<String>,
    explanations: Explanations,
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
        self.evaluator().show(value, show)
    }

    /// What to show beside a result on a terminal: `value` in the unit that a person would write, to six digits.
    pub fn second_form(&self, value: &Value) -> Option<String> {
        let tidy = self.evaluator().tidied(value).filter(|_| value.length().is_none())?;
        self.show(&tidy, &render::brief).ok()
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
        self.evaluator().inspect(text, work)
    }

    /// From now on, keeps an explanation of each result for [`Self::take_explanation`].
    pub fn start_explaining(&self) {
        self.explanations.start();
    }

    pub fn is_explaining(&self) -> bool {
        self.explanations.are_kept()
    }

    /// The lines that explain the results since the last call.
    pub fn take_explanation(&self) -> Vec<String> {
        self.explanations.take()
    }

    /// Adds the definitions of a file. If one is at fault, none is added.
    pub fn load_definitions(&mut self, text: &str) -> Result<Vec<Note>> {
        let mode = Mode { follows_ucum: self.syntax == Syntax::Ucum, ..Mode::default() };
        let settings = EvaluatorSettings { mode, ..self.settings() };
        self.transaction(|session| Note::allowed(load::load(&mut session.engine, settings, text)?, &session.options))
    }

    /// Answers `question`, and explains it if that is wanted. The notes are not told yet.
    fn answer<'q, T>(&self, question: Question<'q>, finish: Finish<T>) -> Result<Answer<'q, T>> {
        let mut answer = question.answer(self.evaluator(), &self.retries, finish)?;
        answer.notes = Note::allowed(answer.notes, &self.options).map_err(|error| error.at(question.reading.span))?;
        self.explanations.add(
            self.evaluator(),
            &self.options,
            answer.question(question),
            &answer.value,
            &answer.attempt,
        );
        Ok(answer)
    }

    fn transaction<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.is_interactive {
            self.retries.renew();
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

    fn settings(&self) -> EvaluatorSettings {
        let mode = Mode {
            strict: self.options.strict,
            allows_words: !self.is_checking,
            implies_errors: self.options.implied_errors,
            follows_ucum: self.syntax == Syntax::Ucum,
            keeps_stored_values: self.reads_saved_session && !self.is_marked_as_corrected,
            ..Mode::default()
        };
        let policy = match () {
            () if self.reads_saved_session => Policy::Saved,
            () if self.options.strict => Policy::Strict,
            () if self.is_checking => Policy::Checking,
            () => Policy::Everything,
        };
        let precision = Precision::for_digits(self.options.printed_digits());
        EvaluatorSettings { mode, policy, precision, step_limit: self.step_limit.unwrap_or(limits::STEPS) }
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator { engine: &self.engine, settings: self.settings() }
    }

    /// Takes `notes` as given.
    fn tell(&self, notes: Vec<Note>) -> Vec<Note> {
        self.engine.told.tell(notes)
    }
}
