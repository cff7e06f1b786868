//! The names that a user has defined, with an undo log so that a failed line changes nothing.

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
    /// The statement is at `span` of this. A file's definitions share its text.
    pub text: Rc<str>,
    pub span: Span,
    pub takes_prefixes: bool,
    /// Empty until first use, since the order in a definitions file is free.
    pub meaning: RefCell<Option<Result<Meaning>>>,
}

#[derive(Clone, Default)]
struct Names {
    exact: FxHashMap<Rc<str>, Rc<Definition>>,
    /// Long names, by their key.
    words: FxHashMap<Rc<str>, Rc<Definition>>,
}

struct Variable {
    value: Value,
    recipe: Option<Rc<Recipe>>,
}

enum Undo {
    Variable(Rc<str>, Option<Variable>),
    Definition { namespace: Namespace, is_word: bool, name: Rc<str>, previous: Option<Rc<Definition>> },
}

#[derive(Default)]
pub struct Scope {
    variables: FxHashMap<Rc<str>, Variable>,
    /// By namespace.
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

    /// Says whether there was such a variable.
    pub fn remove_variable(&mut self, name: &str) -> bool {
        let removed = self.variables.remove_entry(name);
        removed.map(|(name, value)| self.undo.push(Undo::Variable(name, Some(value)))).is_some()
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
        // A short word is long if its plural is listed beside it.
        for (index, alias) in aliases.iter().enumerate() {
            let name = spelling::normalized(alias);
            self.insert(namespace, false, &name, definition);
            let neighbours = &aliases[index.saturating_sub(8)..aliases.len().min(index + 8)];
            if namespace == Namespace::Unit && spelling::is_long(&name, neighbours) {
                self.insert(namespace, true, &spelling::word_key(&name), definition);
            }
        }
    }

    fn map(&mut self, namespace: Namespace, is_word: bool) -> &mut FxHashMap<Rc<str>, Rc<Definition>> {
        let names = &mut self.definitions[namespace as usize];
        if is_word { &mut names.words } else { &mut names.exact }
    }

    fn insert(&mut self, namespace: Namespace, is_word: bool, name: &str, definition: &Rc<Definition>) {
        let name: Rc<str> = name.into();
        let previous = self.map(namespace, is_word).insert(name.clone(), definition.clone());
        self.undo.push(Undo::Definition { namespace, is_word, name, previous });
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.definitions.clone())
    }

    /// The definitions of `checkpoint`, and no variables.
    pub fn at(checkpoint: &Checkpoint) -> Self {
        Self { definitions: checkpoint.0.clone(), ..Self::default() }
    }

    /// Keeps the changes made so far.
    pub fn commit(&mut self) {
        self.undo.clear();
    }

    /// Takes back the changes since the last commit. Says whether a definition was among them.
    pub fn roll_back(&mut self) -> bool {
        let mut had_definition = false;
        while let Some(undo) = self.undo.pop() {
            match undo {
                Undo::Variable(name, previous) => restore(&mut self.variables, name, previous),
                Undo::Definition { namespace, is_word, name, previous } => {
                    restore(self.map(namespace, is_word), name, previous);
                    had_definition = true;
                }
            }
        }
        had_definition
    }
}
