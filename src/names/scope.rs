//! The variables and definitions that a user has made.
//!
//! Each change is written to an undo log. The session commits the log after a line that succeeds, and rolls it back
//! after one that fails, so a failed line changes nothing.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Function, Recipe};
use crate::catalog::{Namespace, spelling};
use crate::error::{Result, Span};
use crate::quantity::Value;
use crate::unit::NamedUnit;

/// What a definition stands for.
#[derive(Clone, Debug)]
pub enum Meaning {
    Unit(Rc<NamedUnit>),
    Constant(Value),
    Function(Rc<Function>),
}

/// A user's `unit`, `const` or function.
#[derive(Debug)]
pub struct Definition {
    /// The statement is at `span` of this text. The definitions of one file share that file's text.
    pub text: Rc<str>,
    pub span: Span,
    pub takes_prefixes: bool,
    /// This is empty until the first use, since a definition may use a name that its file defines later.
    pub meaning: RefCell<Option<Result<Meaning>>>,
}

#[derive(Clone, Default)]
struct Names {
    exact: FxHashMap<Rc<str>, Rc<Definition>>,
    /// Long names are also listed by their key, under which other letter cases and plurals find them.
    words: FxHashMap<Rc<str>, Rc<Definition>>,
}

/// Says which of the two maps of [`Names`] a name is in.
#[derive(Clone, Copy)]
enum Listing {
    Exact,
    ByWord,
}

struct Variable {
    value: Value,
    recipe: Option<Rc<Recipe>>,
}

enum Undo {
    Variable(Rc<str>, Option<Variable>),
    Definition { namespace: Namespace, listing: Listing, name: Rc<str>, previous: Option<Rc<Definition>> },
}

#[derive(Default)]
pub struct Scope {
    variables: FxHashMap<Rc<str>, Variable>,
    /// There is one set of names for each namespace.
    definitions: [Names; 4],
    undo: Vec<Undo>,
}

/// The definitions at one time.
pub struct Checkpoint([Names; 4]);

fn restore<T>(map: &mut FxHashMap<Rc<str>, T>, name: Rc<str>, previous: Option<T>) {
    match previous {
        Some(previous) => map.insert(name, previous),
        None => map.remove(&name),
    };
}

impl Scope {
    pub fn variable(&self, name: &str) -> Option<&Value> {
        self.variables.get(name).map(|variable| &variable.value)
    }

    pub(super) fn entry(&self, name: &str) -> Option<(&Rc<str>, &Value)> {
        self.variables.get_key_value(name).map(|(name, variable)| (name, &variable.value))
    }

    pub fn recipe(&self, name: &str) -> Option<&Rc<Recipe>> {
        self.variables.get(name)?.recipe.as_ref()
    }

    pub fn variables(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.variables.iter().map(|(name, variable)| (&**name, &variable.value))
    }

    pub fn set_variable(&mut self, name: &str, value: Value, recipe: Option<Rc<Recipe>>) {
        let name: Rc<str> = name.into();
        let previous = self.variables.insert(name.clone(), Variable { value, recipe });
        // Only the oldest value is needed, and keeping each would hold every array of a long line.
        let is_logged =
            self.undo.iter().rev().take(16).any(|undo| matches!(undo, Undo::Variable(known, _) if *known == name));
        if !is_logged {
            self.undo.push(Undo::Variable(name, previous));
        }
    }

    /// Removes a variable, and returns whether there was one.
    pub fn remove_variable(&mut self, name: &str) -> bool {
        let Some((name, variable)) = self.variables.remove_entry(name) else { return false };
        self.undo.push(Undo::Variable(name, Some(variable)));
        true
    }

    pub fn definition(&self, namespace: Namespace, name: &str) -> Option<&Rc<Definition>> {
        self.definitions[namespace as usize].exact.get(name)
    }

    pub fn definition_with_word(&self, namespace: Namespace, key: &str) -> Option<&Rc<Definition>> {
        self.definitions[namespace as usize].words.get(key)
    }

    pub fn definitions(&self, namespace: Namespace) -> impl Iterator<Item = (&str, &Rc<Definition>)> {
        self.definitions[namespace as usize].exact.iter().map(|(name, definition)| (&**name, definition))
    }

    pub fn define(&mut self, namespace: Namespace, aliases: &[&str], definition: &Rc<Definition>) {
        for (index, alias) in aliases.iter().enumerate() {
            let name = spelling::normalized(alias);
            self.insert(namespace, Listing::Exact, &name, definition);
            // Even a short word counts as a long name if its plural is listed near it.
            let neighbours = &aliases[index.saturating_sub(8)..aliases.len().min(index + 8)];
            if namespace == Namespace::Unit && spelling::is_long(&name, neighbours) {
                self.insert(namespace, Listing::ByWord, &spelling::word_key(&name), definition);
            }
        }
    }

    fn map(&mut self, namespace: Namespace, listing: Listing) -> &mut FxHashMap<Rc<str>, Rc<Definition>> {
        let names = &mut self.definitions[namespace as usize];
        match listing {
            Listing::Exact => &mut names.exact,
            Listing::ByWord => &mut names.words,
        }
    }

    fn insert(&mut self, namespace: Namespace, listing: Listing, name: &str, definition: &Rc<Definition>) {
        let name: Rc<str> = name.into();
        let previous = self.map(namespace, listing).insert(name.clone(), definition.clone());
        self.undo.push(Undo::Definition { namespace, listing, name, previous });
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.definitions.clone())
    }

    /// Returns a scope with the definitions of `checkpoint`, and no variables.
    pub fn at(checkpoint: &Checkpoint) -> Self {
        Self { definitions: checkpoint.0.clone(), ..Self::default() }
    }

    /// Keeps the changes made so far.
    pub fn commit(&mut self) {
        self.undo.clear();
    }

    /// Takes back the changes since the last commit, and returns whether a definition was among them.
    pub fn roll_back(&mut self) -> bool {
        let mut had_definition = false;
        while let Some(undo) = self.undo.pop() {
            match undo {
                Undo::Variable(name, previous) => restore(&mut self.variables, name, previous),
                Undo::Definition { namespace, listing, name, previous } => {
                    restore(self.map(namespace, listing), name, previous);
                    had_definition = true;
                }
            }
        }
        had_definition
    }
}
