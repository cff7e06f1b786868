//! Evaluates a definition when its name is first used, and caches its meaning.
//!
//! The definitions of a user's file may come in any order, so evaluating one may need another. A cycle among them is an
//! error.

use std::rc::Rc;

use super::{Definition, Home, Lookup, Meaning, View};
use crate::catalog::{CatalogEntry, Namespace, spelling};
use crate::error::{Error, Result, Span};
use crate::number::{Precision, Real};
use crate::unit::NamedUnit;
use crate::{limits, stack};

impl Lookup<'_> {
    pub fn at_definition_precision<T>(&self, work: impl FnOnce() -> T) -> T {
        self.math.at_precision(Precision::DEFINITIONS, work)
    }

    /// Returns what the definition at `home` stands for. An error says which definition it is in.
    pub fn meaning(&self, home: &Home) -> Result<Meaning> {
        match home {
            Home::Catalog(entry) => self.built_in_meaning(*entry).map_err(|error| error.inside(entry.name())),
            Home::User(definition) => self.user_meaning(definition, home.definition()),
        }
    }

    fn built_in_meaning(&self, entry: CatalogEntry) -> Result<Meaning> {
        if let Some(known) = self.store.catalog.borrow().get(&entry) {
            return Ok(known.clone());
        }
        let text = entry.definition();
        let meaning = if entry.namespace() == Namespace::Dimension {
            let dimension = self.resolver.dimension_of(entry.body())?;
            Meaning::Unit(Rc::new(NamedUnit::new(entry.name(), Real::ONE, dimension)))
        } else if let Some(outline) = entry.outline() {
            self.resolver.resolve_outlined(text, outline)?
        } else {
            self.resolver.resolve(text, Span::of(text), View::BuiltIn)?
        };
        self.store.catalog.borrow_mut().insert(entry, meaning.clone());
        Ok(meaning)
    }

    /// Returns the meaning of a user's `definition`, whose text is `statement`. A failure is cached too.
    fn user_meaning(&self, definition: &Definition, statement: &str) -> Result<Meaning> {
        let known = definition.meaning.borrow().clone();
        let result = match known {
            Some(known) => known,
            None => {
                let resolve = || self.resolver.resolve(&definition.text, definition.span, View::User);
                let result = self.guarding_cycles(statement, resolve)?;
                definition.meaning.replace(Some(result.clone()));
                result
            }
        };
        result.map_err(|error| error.inside(first_name(statement)))
    }

    /// Calls `resolve` for the definition `statement`, unless that is being evaluated already or too many others are.
    fn guarding_cycles<T>(&self, statement: &str, resolve: impl FnOnce() -> T) -> Result<T> {
        let waiting = &self.store.resolving;
        if let Some(start) = waiting.borrow().iter().position(|other| other == statement) {
            let waiting = waiting.borrow();
            let names: Vec<&str> =
                waiting[start..].iter().map(|other| first_name(other)).chain([first_name(statement)]).collect();
            return Err(Error::name(format!("the definitions form a cycle: {}", names.join(" -> "))));
        }
        if waiting.borrow().len() == limits::CALL_DEPTH {
            return Err(Error::limit(
                "too many definitions in a chain each use a later one",
                format_args!("a depth of {}", limits::CALL_DEPTH),
            ));
        }
        waiting.borrow_mut().push(statement.to_owned());
        let depth = waiting.borrow().len();
        let resolved = stack::with_room(8 * depth, resolve);
        waiting.borrow_mut().pop();
        Ok(resolved)
    }
}

/// Returns the first name that a definition defines, for messages.
fn first_name(statement: &str) -> &str {
    spelling::listed_names(statement).split([' ', ',']).next().unwrap_or_default()
}
