//! Holds what lasts from one statement to the next, and runs input against it.
//!
//! A [`Session`] owns the variables, the definitions and the options. Text comes in, and results with notes go out.
//! The modules below it do these jobs:
//!
//! - `statements` splits a text, and stores what each statement defines. `load` adds definitions.
//! - `reading` parses and corrects one statement, and `answer` calculates it. `alternatives` tries its other readings,
//!   and `retry` and `refine` calculate again when digits are missing.
//! - `prepare`, `conversion` and `destination` handle the units that the command line gives, and `codes` handles UCUM.
//! - `cells`, `formula` and `parts` serve tables, `trace` serves the kernel, and `embedding` serves the library.
//! - `explain` and `saved` write a statement out again, for `--explain` and for `save`.
//! - `sizes` names the size that was taken for a word such as `gal`.

mod alternatives;
mod answer;
#[cfg(feature = "cli")]
mod cells;
mod codes;
mod conversion;
mod destination;
mod embedding;
mod evaluator;
mod explain;
mod formula;
mod load;
#[cfg(feature = "cli")]
mod parts;
mod prepare;
mod reading;
mod refine;
mod reply;
mod retry;
mod saved;
mod sizes;
mod statements;
#[cfg(feature = "cli")]
mod trace;

#[cfg(feature = "cli")]
use std::sync::Arc;
#[cfg(feature = "cli")]
use std::sync::atomic::AtomicBool;

use crate::error::{Note, Result};
use crate::eval::{Engine, Mode, Walker};
use crate::names::Scope;
use crate::names::{Checkpoint, WordKind};
use crate::number::{Math, Precision, Trials};
use crate::quantity::Value;
use crate::reading::Policy;
use crate::render::{self, Printed};
use crate::{Options, limits};
use answer::{Answer, Finish, Question};
pub use codes::Syntax;
pub use conversion::Conversion;
#[cfg(feature = "cli")]
pub use destination::Request;
use evaluator::{Evaluator, EvaluatorSettings};
use explain::Explanations;
pub use formula::Formula;
pub use prepare::unit_in_text;
pub use reply::{Effect, Ran, Reply};
use retry::Retries;
pub use saved::SAVED_HEADING;
#[cfg(feature = "cli")]
pub use trace::{Declined, Line, TracedValue, Tracer};

/// Turns a value into what the caller wants, such as its text. It runs as part of the calculation, so a digit that turns
/// out to be missing causes a retry with more precision.
pub type Show<'a, T> = &'a dyn Fn(&Value, &Math) -> Result<T>;

/// The variables, the definitions and the options of one run of the program.
#[derive(Default)]
pub struct Session {
    pub options: Options,
    /// The units of values and of targets are in this syntax. Formulas and bridges are always in unitcalc's own.
    pub syntax: Syntax,
    /// If set, input is only checked: an unknown word is an error even after a number, and no alternative is taken.
    pub is_checking: bool,
    /// If set, the input is a saved session, which the rules of reading must not correct.
    pub reads_saved_session: bool,
    /// If set, one statement may take this many steps in place of the usual limit.
    pub step_limit: Option<u64>,
    /// If set, each result comes with the sizes that were taken for words such as `gal`.
    pub names_sizes: bool,
    engine: Engine,
    retries: Retries,
    is_interactive: bool,
    /// In a saved session, this is set while a statement runs that needs the arithmetic corrected after version 0.3.0.
    is_marked_as_corrected: bool,
    /// This counts the statements that have changed the meaning of a name.
    era: u64,
    /// This expression gave `ans`. If a line that starts with `ans` fails, it is tried again with this text in that place.
    last_expression: Option<String>,
    explanations: Explanations,
}

impl Session {
    pub fn new(options: Options) -> Self {
        let mut session = Self::default();
        session.set_options(options);
        session
    }

    /// Makes the session give each note only once from now on, as suits a long list.
    #[cfg(feature = "cli")]
    pub fn give_notes_once(&mut self) {
        // If notes are treated as errors, each line with a note must fail.
        if !self.options.denies_notes {
            self.engine.note_log.remember_topics();
        }
    }

    /// Suits the session to a person at a prompt: each line gets fresh budgets, and is recorded for `save`.
    pub fn make_interactive(&mut self) {
        self.is_interactive = true;
        self.names_sizes = true;
    }

    /// Makes calculations stop while `cancel` is set.
    #[cfg(feature = "cli")]
    pub fn cancel_on(&mut self, cancel: Arc<AtomicBool>) {
        self.engine.math.cancel_on(cancel);
    }

    /// Gives the session new options, and returns the old ones.
    pub fn set_options(&mut self, options: Options) -> Options {
        self.engine.math.set_trials(options.monte_carlo.map(|count| Trials { count, seed: options.seed }));
        std::mem::replace(&mut self.options, options)
    }

    pub fn scope(&self) -> &Scope {
        &self.engine.store.scope
    }

    /// Sets the variable `name` to a value that no statement has calculated. A plot shows `label` for it.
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

    /// Goes back to `checkpoint` and runs `script`. If that fails, the variables and definitions stay as they were.
    pub fn run_afresh(&mut self, checkpoint: &Checkpoint, script: &str) -> Result<()> {
        let old_scope = std::mem::take(&mut self.engine.store.scope);
        self.restore(checkpoint);
        let outcome = self.run(script, &|_, _| Ok(())).map(drop);
        if outcome.is_err() {
            self.engine.store.scope = old_scope;
            self.engine.store.forget_spellings();
        }
        outcome
    }

    /// Returns each variable with what `show` makes of its value, sorted by name.
    pub fn variables<T>(&self, show: Show<T>) -> Vec<(String, Result<T>)> {
        let shown = |(name, value): (&str, &Value)| (name.to_owned(), self.show(value, show));
        let mut variables: Vec<_> = self.engine.store.scope.variables().map(shown).collect();
        variables.sort_by(|a, b| a.0.cmp(&b.0));
        variables
    }

    pub fn show<T>(&self, value: &Value, show: Show<T>) -> Result<T> {
        self.evaluator().show(value, show)
    }

    /// Returns the text to show beside a result on a terminal: `value` in the unit that a person would write, to six digits.
    /// Returns `None` for an array, and for a value that has such a unit already.
    pub fn second_form(&self, value: &Value) -> Option<String> {
        let tidy = self.evaluator().tidied(value).filter(|_| value.length().is_none())?;
        self.show(&tidy, &render::brief).ok()
    }

    /// Returns the printed `results` of `statements`, with remarks for a person. A result without a target gets a second
    /// form, as in `37600000 µJ  = 37.6 J`. For a word such as `gal`, the size that was taken is named.
    pub fn with_remarks(&self, results: Vec<(Printed, Value)>, statements: &[Ran]) -> Vec<Printed> {
        let remarked = |((mut printed, value), statement): ((Printed, Value), &Ran)| {
            if !statement.has_target {
                printed.remarks.extend(self.second_form(&value).map(|form| format!("= {form}")));
            }
            printed.remarks.extend(statement.remark_on_sizes());
            printed
        };
        let with_results = statements.iter().filter(|statement| statement.effect == Effect::GivesResult);
        results.into_iter().zip(with_results).map(remarked).collect()
    }

    /// Returns the names that begin with `start`, sorted. The name of a function ends in `(`.
    pub fn completions(&self, start: &str) -> Vec<String> {
        self.inspect("", |walker| walker.names.completions(start))
    }

    /// Tells what kind of name `word` is, which may depend on whether a number precedes it or a bracket follows it.
    pub fn word_kind(&self, word: &str, after_number: bool, is_called: bool) -> WordKind {
        self.inspect("", |walker| walker.names.word_kind(word, after_number, is_called))
    }

    /// Runs the arithmetic of `work` with a fresh budget of steps.
    pub fn with_math<T>(&self, work: impl FnOnce(&Math) -> T) -> T {
        self.inspect("", |walker| work(walker.names.math))
    }

    /// Returns a count that rises whenever a name changes its meaning. Plans that were made at a lower count are stale.
    #[cfg(feature = "cli")]
    pub fn era(&self) -> u64 {
        self.era
    }

    /// Runs `work` once, with a fresh budget of steps and a walker over `text`. Any notes are dropped.
    pub fn inspect<T>(&self, text: &str, work: impl FnOnce(&Walker) -> T) -> T {
        self.evaluator().inspect(text, work)
    }

    /// Makes the session keep an explanation of each later result, for [`Self::take_explanation`].
    pub fn start_explaining(&self) {
        self.explanations.start();
    }

    /// Returns the lines that explain the results since the last call.
    pub fn take_explanation(&self) -> Vec<String> {
        self.explanations.take()
    }

    /// Adds the definitions in `text`, which is the content of a file. If one of them has an error, none is added.
    pub fn load_definitions(&mut self, text: &str) -> Result<Vec<Note>> {
        let mode = Mode { follows_ucum: self.syntax == Syntax::Ucum, ..Mode::default() };
        let settings = EvaluatorSettings { mode, ..self.settings() };
        self.transaction(|session| Note::allowed(load::load(&mut session.engine, settings, text)?, &session.options))
    }

    /// Answers `question`, and explains it if that is wanted. The notes do not count as given yet.
    fn answer<'q, T>(&self, question: Question<'q>, finish: Finish<T>) -> Result<Answer<'q, T>> {
        let mut answer = question.answer(self.evaluator(), &self.retries, finish)?;
        answer.notes = Note::allowed(answer.notes, &self.options).map_err(|error| error.at(question.reading.span))?;
        let answered = answer.question(question);
        self.explanations.add(self.evaluator(), &self.options, answered, &answer.value, &answer.attempt);
        Ok(answer)
    }

    /// Runs `work`. Its changes to variables and definitions are kept if it succeeds, and undone if it fails.
    fn transaction<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.is_interactive {
            self.renew_effort();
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
        let had_new_definitions = self.engine.store.scope.roll_back();
        if had_new_definitions {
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
        let policy = self.policy();
        let precision = Precision::for_digits(self.options.printed_digits());
        EvaluatorSettings { mode, policy, precision, step_limit: self.step_limit.unwrap_or(limits::STEPS) }
    }

    /// Returns how freely the rules of reading may change the input.
    fn policy(&self) -> Policy {
        if self.reads_saved_session {
            Policy::Saved
        } else if self.options.strict {
            Policy::Strict
        } else if self.is_checking {
            Policy::Checking
        } else {
            Policy::Everything
        }
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator { engine: &self.engine, settings: self.settings() }
    }

    /// Records `notes` as given, and returns them.
    fn tell(&self, notes: Vec<Note>) -> Vec<Note> {
        self.engine.note_log.tell(notes)
    }
}
