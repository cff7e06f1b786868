//! Finds the meaning of a definition on its first use, and keeps it.

use std::rc::Rc;

use super::{Home, Meaning};
use crate::catalog::spelling;
use crate::error::{Error, Result, Span};
use crate::eval::{Attempt, Evaluator, View};
use crate::number::{Precision, Real};
use crate::unit::NamedUnit;
use crate::{limits, stack, syntax};

impl Evaluator<'_> {
    pub fn at_definition_precision<T>(&self, work: impl FnOnce() -> T) -> T {
        self.math.at_precision(Precision::DEFINITIONS, work)
    }

    pub fn meaning(&self, home: &Home) -> Result<Meaning> {
        let (result, name) = match home {
            Home::Catalog(entry) => {
                if let Some(known) = self.session.catalog.borrow().get(entry) {
                    return Ok(known.clone());
                }
                let text = entry.definition();
                let result = self.resolve(text, Span::new(0, text.len()), View::BuiltIn);
                self.session.catalog.borrow_mut().extend(result.iter().map(|meaning| (*entry, meaning.clone())));
                (result, entry.name())
            }
            Home::User(definition) => {
                let name = first_name(home.definition());
                let known = definition.meaning.borrow().clone();
                let result = match known {
                    Some(known) => known,
                    None => {
                        let result =
                            self.guarding_cycles(home, || self.resolve(&definition.text, definition.span, View::User))?;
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
        let (statement, waiting) = (home.definition(), &self.session.resolving);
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

    /// Parses and evaluates a definition of the catalog or of a file, apart from whatever statement needs it.
    fn resolve(&self, text: &str, span: Span, view: View) -> Result<Meaning> {
        let attempt = Attempt::default();
        let evaluator =
            Evaluator { view, strict: false, allows_words: false, ..self.session.evaluator(&attempt, text) };
        if let Some(body) =
            text.strip_prefix("dimension ").filter(|_| view == View::BuiltIn).and_then(|rest| rest.split_once("= "))
        {
            let unit = syntax::parse_unit(text, Span::new(text.len() - body.1.len(), text.len()), &evaluator)?;
            let dimension = evaluator.sized_unit(&unit.tree)?.1.dimension().clone();
            return Ok(Meaning::Unit(Rc::new(NamedUnit::new(first_name(text), Real::ONE, dimension))));
        }
        evaluator.define(syntax::parse_statement(text, span, &evaluator)?.tree, span)
    }
}

/// The name that a definition defines, for messages.
fn first_name(statement: &str) -> &str {
    spelling::listed_names(statement).split([' ', ',']).next().unwrap_or_default()
}
