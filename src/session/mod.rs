//! What lasts from one statement to the next, and how a statement is run.

mod cells;
mod fixes;
mod load;
mod prepared;
mod retry;

pub use cells::Formula;
pub use prepared::{Affine, Conversion};

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::catalog::Entry;
use crate::error::{Error, Note, Result, Span};
use crate::eval::{Attempt, Evaluator, UnitFunctions, View};
use crate::names::{Checkpoint, Meaning, Scope};
use crate::number::{Math, Precision};
use crate::quantity::{Memory, Operand, Value};
use crate::syntax::{self, Expr, Statement};
use crate::unit::Unit;
use crate::{Options, limits};

/// Steps that a preview may take, a few hundredths of a second.
const PREVIEW_STEPS: u64 = 200_000;
/// Steps spent on storing approximate values at the highest precision, so that later cancellation finds digits.
const REFINEMENT_STEPS: u64 = 3_000_000;
/// How many errors get suggestions, which are slow to find. A stream can have millions.
const SUGGESTION_ROUNDS: u32 = 200;
/// A run gives no notes on more topics than this.
const MOST_TOPICS: usize = 1000;

/// Turns a value into a result. It runs with the calculation, so that missing digits bring a retry with more.
pub type Show<'a, T> = &'a dyn Fn(&Value, &Math) -> Result<T>;

/// What some input gave.
pub struct Reply<T> {
    pub results: Vec<T>,
    pub notes: Vec<Note>,
    pub statements: Vec<Ran>,
}

/// A statement that ran.
pub struct Ran {
    pub span: Span,
    pub has_result: bool,
    /// The literals that were given an implied uncertainty.
    pub implied: Vec<Span>,
}

/// Variables, definitions and caches.
#[derive(Default)]
pub struct Session {
    pub options: Options,
    /// Whether an unknown word is an error even after a number.
    pub refuses_words: bool,
    /// Steps for one statement, if fewer than the usual limit.
    pub step_limit: Option<u64>,
    pub math: Math,
    pub scope: Scope,
    pub memory: Memory,
    pub catalog: RefCell<FxHashMap<Entry, Meaning>>,
    /// By view.
    pub spellings: [RefCell<FxHashMap<Box<str>, Option<Unit>>>; 2],
    pub unit_functions: RefCell<Vec<Rc<UnitFunctions>>>,
    /// The statements of the definitions that are being resolved.
    pub resolving: RefCell<Vec<String>>,
    pub depth: Cell<usize>,
    /// The topics of the notes given so far, if each is given once.
    told: Option<RefCell<FxHashSet<String>>>,
    refinement_spent: Cell<u64>,
    suggestions_made: Cell<u32>,
    is_interactive: bool,
    is_previewing: bool,
}

impl Session {
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// From now on, gives each note only once.
    pub fn give_notes_once(&mut self) {
        self.told.get_or_insert_default();
    }

    /// Suits the session to a person: each line gets its full effort, and stops while `cancel` is set.
    pub fn make_interactive(&mut self, cancel: Arc<AtomicBool>) {
        self.is_interactive = true;
        self.math.cancel_on(cancel);
    }

    /// Runs the statements of `text`. If one fails, none has any effect.
    pub fn run<T>(&mut self, text: &str, show: Show<T>) -> Result<Reply<T>> {
        self.transaction(|session| session.run_statements(text, None, show))
    }

    /// The same, with `conversion` applied to each result.
    pub fn run_converting<T>(&mut self, text: &str, conversion: &Conversion, show: Show<T>) -> Result<Reply<T>> {
        self.transaction(|session| session.run_statements(text, Some(conversion), show))
    }

    /// The last result of `text`, if it comes quickly. Nothing changes.
    pub fn preview<T>(&mut self, text: &str, show: Show<T>) -> Option<T> {
        self.is_previewing = true;
        let reply = self.run_statements(text, None, show);
        self.is_previewing = false;
        self.roll_back();
        reply.ok()?.results.pop()
    }

    pub fn checkpoint(&self) -> Checkpoint {
        self.scope.checkpoint()
    }

    /// Forgets all variables, and the definitions since `checkpoint`.
    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        self.scope = Scope::at(checkpoint);
        self.forget_spellings();
    }

    pub fn transaction<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.is_interactive {
            self.refinement_spent.set(0);
            self.suggestions_made.set(0);
        }
        let result = work(self);
        if result.is_ok() {
            self.scope.commit()
        } else {
            self.roll_back()
        }
        result
    }

    fn roll_back(&mut self) {
        if self.scope.roll_back() {
            self.forget_spellings();
        }
    }

    pub fn forget_spellings(&self) {
        self.spellings[View::User as usize].borrow_mut().clear();
    }

    /// An evaluator for the user's `text`.
    pub fn evaluator<'a>(&'a self, attempt: &'a Attempt, text: &'a str) -> Evaluator<'a> {
        Evaluator {
            session: self,
            math: &self.math,
            attempt,
            text,
            base: 0,
            view: View::User,
            locals: &[],
            strict: self.options.strict,
            allows_words: !self.refuses_words,
            implies_errors: self.options.implied_errors,
            reads_dimensions: false,
            calls: 0,
        }
    }

    pub fn precision(&self) -> Precision {
        Precision::for_digits(self.options.printed_digits())
    }

    /// Starts a calculation with a fresh budget.
    pub fn begin(&self, precision: Precision) {
        self.math.begin(
            precision,
            if self.is_previewing { PREVIEW_STEPS } else { self.step_limit.unwrap_or(limits::STEPS) },
        );
    }

    /// Runs `work` once, with a fresh budget, and drops its notes.
    pub fn inspect<T>(&self, text: &str, work: impl FnOnce(&Evaluator) -> T) -> T {
        self.begin(self.precision());
        work(&self.evaluator(&Attempt::default(), text))
    }

    pub fn is_news(&self, topic: &str) -> bool {
        !self.is_previewing
            && self.told.as_ref().is_none_or(|told| told.borrow().len() < MOST_TOPICS && !told.borrow().contains(topic))
    }

    /// The notes of an attempt that counts.
    pub fn tell(&self, attempt: &Attempt) -> Vec<Note> {
        let notes = attempt.notes.take();
        if let Some(told) = &self.told {
            told.borrow_mut().extend(notes.iter().map(|note| note.topic.clone()));
        }
        notes
    }

    /// Whether to spend time on finding a suggestion.
    pub fn may_suggest(&self) -> bool {
        self.suggestions_made.update(|made| made.saturating_add(1));
        !self.is_previewing && self.suggestions_made.get() <= SUGGESTION_ROUNDS
    }

    /// Whether `steps` more may go into refining a stored value. If so, they count as spent.
    pub fn may_refine(&self, steps: u64) -> bool {
        let spent = self.refinement_spent.get().saturating_add(steps);
        let may = spent <= REFINEMENT_STEPS && !self.is_previewing;
        if may {
            self.refinement_spent.set(spent);
        }
        may
    }

    fn run_statements<T>(&mut self, text: &str, conversion: Option<&Conversion>, show: Show<T>) -> Result<Reply<T>> {
        if text.len() > limits::LINE_BYTES {
            return Err(Error::line_too_long());
        }
        let mut reply = Reply { results: Vec::new(), notes: Vec::new(), statements: Vec::new() };
        for span in syntax::statements(text) {
            let parsed = self.inspect(text, |evaluator| syntax::parse_statement(text, span, evaluator))?;
            let (name, expr, has_result) = match parsed.tree {
                Statement::Expression(expr) => ("ans", expr, true),
                Statement::Assignment { name, value } => (&text[name.range()], value, false),
                definition => {
                    reply.notes.extend(self.define_now(text, span, definition, &parsed.remarks)?);
                    reply.statements.push(Ran { span, has_result: false, implied: Vec::new() });
                    continue;
                }
            };
            let conversion = conversion.filter(|_| has_result);
            let calculate = |evaluator: &Evaluator| {
                evaluator.review(&parsed.remarks)?;
                let value = evaluator.result_of(&expr, conversion)?;
                let shown = has_result.then(|| show(&value, &self.math)).transpose().map_err(|error| error.at(span))?;
                Ok((value.settled(), shown))
            };
            let is_kept = !has_result || self.is_interactive;
            let calculated = self.calculate(text, &expr, conversion.is_some(), is_kept, calculate);
            let ((value, shown), attempt) =
                calculated.map_err(|error| self.with_fix(error, text, &expr, conversion))?;
            self.scope.set_variable(name, value);
            reply.results.extend(shown);
            for note in self.tell(&attempt) {
                if reply.notes.len() < MOST_TOPICS && reply.notes.iter().all(|known| known.topic != note.topic) {
                    reply.notes.push(note);
                }
            }
            reply.statements.push(Ran { span, has_result, implied: attempt.implied.take() });
        }
        Ok(reply)
    }

    /// The variables, by name.
    pub fn variables<T>(&self, show: Show<T>) -> Vec<(String, Result<T>)> {
        let shown = |(name, value): (&str, &Value)| (name.to_owned(), self.show(value, show));
        let mut variables: Vec<_> = self.scope.variables().map(shown).collect();
        variables.sort_by(|a, b| a.0.cmp(&b.0));
        variables
    }

    pub fn show<T>(&self, value: &Value, show: Show<T>) -> Result<T> {
        self.inspect("", |evaluator| show(value, evaluator.math))
    }
}

impl Evaluator<'_> {
    /// The value of a whole statement, after any conversion that the command line asks for.
    pub fn result_of(&self, expr: &Expr, conversion: Option<&Conversion>) -> Result<Value> {
        let value = match conversion {
            Some(conversion) => {
                self.converted(Operand::new(self.amount_for(expr, conversion)?, expr.span)?, expr, conversion)?.into()
            }
            None => self.evaluate(expr)?,
        };
        if let Value::Quantity(quantity) = &value {
            quantity.unit.check_scales().map_err(|error| error.at(expr.span))?;
            if self.attempt.met_doubtful_e.get() && !quantity.dimension().is_none() {
                self.pick("`e` is read as Euler's number; the elementary charge is `[e]`".to_owned(), expr.span)?;
            }
        }
        Ok(value)
    }
}
