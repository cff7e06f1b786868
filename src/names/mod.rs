//! Says what a name stands for: one of the user's variables or definitions, or else an entry of the catalog.
//!
//! A [`Store`] holds the names of one session, and caches what has been found out about them. A [`Lookup`] is a view of
//! the store from one place, such as the body of a function, and has all the methods that search. A definition is
//! evaluated only when its name is first used, through the [`Resolver`], so start-up does no work for the catalog.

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

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::catalog::{CatalogEntry, Outline};
use crate::error::{NoteLog, Result, Span};
use crate::number::Math;
use crate::quantity::{Clock, Value};
use crate::syntax::DigitLog;
use crate::unit::{Curve, Dimension, NamedUnit, Unit};

pub use complete::WordKind;
pub use function::{Function, UnitFunctions, split_arguments};
pub use lookup::Home;
pub use recipe::{Ingredient, Recipe};
pub use scope::Checkpoint;
pub use scope::{Definition, Meaning, Scope};

/// Whose names are in sight. Built-in definitions never see a user's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    BuiltIn,
    User,
}

/// Evaluates a definition when its name is first used.
pub trait Resolver {
    fn resolve(&self, text: &str, span: Span, view: View) -> Result<Meaning>;
    /// Evaluates the built-in unit in `text`. The `outline` has all of it but its size, so only that is parsed.
    fn resolve_outlined(&self, text: &str, outline: Outline) -> Result<Meaning>;
    /// Returns the dimension of a product of built-in units.
    fn dimension_of(&self, unit_text: &str) -> Result<Dimension>;
}

/// The names of a session, with what has been found out about them.
#[derive(Default)]
pub struct Store {
    pub scope: Scope,
    /// This counts the changes to the user's definitions.
    pub generation: Cell<u64>,
    /// These variables have been read since the statement began.
    pub seen: RefCell<FxHashSet<Rc<str>>>,
    /// Each range of ids of sources of uncertainty has the name that it was first assigned to. The oldest comes first.
    pub sources: RefCell<Vec<(Range<u64>, Rc<str>)>>,
    pub digit_log: DigitLog,
    pub clock: Clock,
    /// Pictures show these labels in place of the names of some variables.
    pub labels: FxHashMap<Rc<str>, Rc<str>>,
    catalog: RefCell<FxHashMap<CatalogEntry, Meaning>>,
    /// The unit of each spelling is cached once for each [`View`].
    spellings: [RefCell<FxHashMap<Box<str>, Option<Unit>>>; 2],
    recased: RefCell<FxHashMap<Box<str>, Rc<[String]>>>,
    codes: RefCell<FxHashMap<Box<str>, Unit>>,
    atoms: RefCell<FxHashMap<&'static str, NamedUnit>>,
    curves: RefCell<Vec<Rc<UnitFunctions>>>,
    /// These are the statements of the definitions that are being evaluated, the outermost first.
    resolving: RefCell<Vec<String>>,
}

impl Store {
    /// Clears the caches that depend on the user's definitions. It must be called whenever those change.
    pub fn forget_spellings(&self) {
        self.spellings[View::User as usize].borrow_mut().clear();
        self.recased.borrow_mut().clear();
        self.generation.update(|count| count + 1);
    }

    /// Records that the sources of uncertainty with these `ids` were assigned to `name`. An endless script forgets the
    /// oldest names, and an uncertainty budget then lists those sources as "other".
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
    pub note_log: &'a NoteLog,
    pub resolver: &'a dyn Resolver,
    pub view: View,
    /// These are the arguments of the function that is being called.
    pub locals: &'a [(&'a str, Value)],
    /// If set, these variables of an earlier time are used in place of those of the scope.
    pub earlier: Option<&'a [(Rc<str>, Value)]>,
}

impl Lookup<'_> {
    /// Returns a view in which the user's names are out of sight.
    pub fn built_in(&self) -> Self {
        Self { view: View::BuiltIn, ..*self }
    }
}
