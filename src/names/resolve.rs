//! Finds the meaning of a definition on its first use, and keeps it.

use std::rc::Rc;

use super::{Home, Lookup, Meaning, View};
use crate::catalog::{Namespace, spelling};
use crate::error::{Error, Result, Span};
use crate::number::{Precision, Real};
use crate::unit::NamedUnit;
use crate::{limits, stack};

impl Lookup<'_> {
    pub fn at_definition_precision<T>(&self, work: impl FnOnce() -> T) -> T {
        self.math.at_precision(Precision::DEFINITIONS, work)
    }

    pub fn meaning(&self, home: &Home) -> Result<Meaning> {
        let (result, name) = match home {
            Home::Catalog(entry) => {
                if let Some(known) = self.store.catalog.borrow().get(entry) {
                    return Ok(known.clone());
                }
                let text = entry.definition();
                let result = match entry.namespace() {
                    Namespace::Dimension => self
                        .resolver
                        .dimension_of(entry.body())
                        .map(|dimension| Meaning::Unit(Rc::new(NamedUnit::new(entry.name(), Real::ONE, dimension)))),
                    _ if let Some(outline) = entry.outline() => self.resolver.resolve_outlined(text, outline),
                    _ => self.resolver.resolve(text, Span::of(text), View::BuiltIn),
                };
                self.store.catalog.borrow_mut().extend(result.iter().map(|meaning| (*entry, meaning.clone())));
                (result, entry.name())
            }
            Home::User(definition) => {
                let name = first_name(home.definition());
                let known = definition.meaning.borrow().clone();
                let result = match known {
                    Some(known) => known,
                    None => {
                        let result = self.guarding_cycles(home, || {
                            self.resolver.resolve(&definition.text, definition.span, View::User)
                        })?;
                        definition.meaning.replace(Some(result.clone()));
                        result
                    }
                };
                (result, name)
            }
        };
        result.map_err(|error| error.inside(name))
    }

    fn guarding_cycles<T>(&self, home: &Home, resolve: impl FnOnce() -> T) -> Result<T> {
        let (statement, waiting) = (home.definition(), &self.store.resolving);
        if let Some(start) = waiting.borrow().iter().position(|other| other == statement) {
            let waiting = waiting.borrow();
            let names: Vec<&str> =
                waiting[start..].iter().map(|other| first_name(other)).chain([first_name(statement)]).collect();
            return Err(Error::name(format!("the definitions form a cycle: {}", names.join(" -> "))));
        }
        if waiting.borrow().len() == limits::CALL_DEPTH {
            return Err(Error::limit(
                "too many definitions wait on later ones",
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

/// The name that a definition defines, for messages.
fn first_name(statement: &str) -> &str {
    spelling::listed_names(statement).split([' ', ',']).next().unwrap_or_default()
}
