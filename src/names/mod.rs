//! What names stand for: the user's variables and definitions, and the catalog behind them.

mod code_hints;
mod codes;
mod complete;
mod everyday;
mod function;
mod lookup;
mod recipe;
mod resolve;
mod scope;
mod suggest;
mod variants;

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::catalog::{Entry, Outline};
use crate::error::{Result, Span, Told};
use crate::number::Math;
use crate::quantity::{Clock, Value};
use crate::syntax::DigitLog;
use crate::unit::{Curve, Dimension, NamedUnit, Unit};
use std::cell::Cell;

pub use complete::WordKind;
pub use function::{Function, UnitFunctions, split_arguments};
pub use lookup::Home;
pub use recipe::{Ingredient, Recipe};
pub use scope::{Checkpoint, Definition, Meaning, Scope};

/// Whose names are in sight. Built-in definitions never see a user's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    BuiltIn,
    User,
}

/// Evaluates a definition when its name is first used.
pub trait Resolver {
    fn resolve(&self, text: &str, span: Span, view: View) -> Result<Meaning>;
    /// The same for the built-in unit in `text`, of which only the size is left to parse.
    fn resolve_outlined(&self, text: &str, outline: Outline) -> Result<Meaning>;
    /// The dimension of a product of built-in units.
    fn dimension_of(&self, unit_text: &str) -> Result<Dimension>;
}

/// The names of a session, with what has been found out about them.
#[derive(Default)]
pub struct Store {
    pub scope: Scope,
    /// Counts the changes of the user's definitions.
    pub generation: Cell<u64>,
    /// The variables that have been looked at since the statement began.
    pub seen: RefCell<FxHashSet<Rc<str>>>,
    /// What the sources of uncertainty with these ids were first given to, the oldest first.
    pub sources: RefCell<Vec<(Range<u64>, Rc<str>)>>,
    pub digit_log: DigitLog,
    pub clock: Clock,
    /// What pictures call some variables.
    pub labels: FxHashMap<Rc<str>, Rc<str>>,
    catalog: RefCell<FxHashMap<Entry, Meaning>>,
    /// By view.
    spellings: [RefCell<FxHashMap<Box<str>, Option<Unit>>>; 2],
    recased: RefCell<FxHashMap<Box<str>, Rc<[String]>>>,
    codes: RefCell<FxHashMap<Box<str>, Unit>>,
    atoms: RefCell<FxHashMap<&'static str, NamedUnit>>,
    curves: RefCell<Vec<Rc<UnitFunctions>>>,
    /// The statements of the definitions that are being resolved.
    resolving: RefCell<Vec<String>>,
}

impl Store {
    /// To be called when the user's definitions have changed.
    pub fn forget_spellings(&self) {
        self.spellings[View::User as usize].borrow_mut().clear();
        self.recased.borrow_mut().clear();
        self.generation.update(|count| count + 1);
    }

    /// An endless script forgets the oldest names, which a budget then calls "other".
    pub fn name_sources(&self, ids: Range<u64>, name: &str) {
        const MOST_NAMES: usize = 100_000;
        let mut sources = self.sources.borrow_mut();
        if sources.len() == MOST_NAMES {
            sources.drain(..MOST_NAMES / 2);
        }
        sources.extend((!ids.is_empty()).then(|| (ids, name.into())));
    }

    pub fn add_curve(&self, functions: UnitFunctions) -> Curve {
        let mut curves = self.curves.borrow_mut();
        curves.push(Rc::new(functions));
        Curve(curves.len() - 1)
    }

    pub fn curve(&self, Curve(index): Curve) -> Rc<UnitFunctions> {
        self.curves.borrow()[index].clone()
    }
}

/// The names as they are seen from one place.
#[derive(Clone, Copy)]
pub struct Lookup<'a> {
    pub store: &'a Store,
    pub math: &'a Math,
    pub told: &'a Told,
    pub resolver: &'a dyn Resolver,
    pub view: View,
    /// The arguments of the function that is being called.
    pub locals: &'a [(&'a str, Value)],
    /// The variables of an earlier time, in place of those of the scope.
    pub earlier: Option<&'a [(Rc<str>, Value)]>,
}

impl Lookup<'_> {
    pub fn built_in(&self) -> Self {
        Self { view: View::BuiltIn, ..*self }
    }
}
