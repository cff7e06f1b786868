//! The evaluator, which walks a syntax tree and returns its value. It asks `names` what a name is, and leaves the
//! arithmetic to `quantity` and `functions`.
//!
//! An [`Engine`] lasts as long as its session. An [`Attempt`] gathers the notes and findings of one try at a statement,
//! and a [`Walker`] is a position in one walk.

mod amount;
mod array;
mod call;
mod complex;
mod dates;
mod define;
mod expression;
mod forecast;
mod forms;
mod inversion;
mod logic;
mod product;
mod target;
mod unit_text;
mod walker;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::catalog::{Measure, Outline};
use crate::error::{Error, Note, NoteLog, Notes, Result, Span};
use crate::names::{Lookup, Meaning, Resolver, Store, View};
use crate::number::Math;
use crate::quantity::{KEPT_VALUE, Memory};
use crate::syntax::{self, Expr, Kind, Source, Statement, UnitBody, UnitDefinition, UnitText};
use crate::unit::Dimension;

use crate::reading::{Corrected, InputPart, Policy, ReadingContext};
use define::define;
pub use define::{check_names, define_as_read};
pub use walker::{Attempt, Mode, Walker};

/// What all the walks of a session share.
#[derive(Default)]
pub struct Engine {
    pub math: Math,
    pub store: Store,
    pub note_log: Rc<NoteLog>,
    pub memory: Memory,
    /// This is the depth of the current walk, including the walks that it is nested in.
    depth: Cell<usize>,
    /// The notes of built-in definitions go here, and are discarded.
    silence: Notes,
    /// These notes say how the definitions of files were read. Whoever loads a file takes them.
    pub definition_notes: RefCell<Vec<Note>>,
}

impl Engine {
    /// Returns a look-up for the names as the user sees them.
    pub fn names(&self) -> Lookup<'_> {
        Lookup {
            store: &self.store,
            math: &self.math,
            note_log: &self.note_log,
            resolver: self,
            view: View::User,
            locals: &[],
            earlier: None,
        }
    }

    pub fn attempt(&self) -> Attempt {
        Attempt { notes: Notes::new(&self.note_log), ..Attempt::default() }
    }

    pub fn walker<'a>(&'a self, attempt: &'a Attempt, text: &'a str, mode: Mode) -> Walker<'a> {
        Walker {
            engine: self,
            attempt,
            source: Source::new(text),
            names: self.names(),
            mode,
            calls: 0,
            is_in_statement: true,
        }
    }
}

impl Resolver for Engine {
    /// Parses and evaluates a definition of the catalog or of a file, apart from whatever statement needs it.
    fn resolve(&self, text: &str, span: Span, view: View) -> Result<Meaning> {
        let (attempt, names) = (self.attempt(), Lookup { view, ..self.names() });
        let walker = self.walker(&attempt, text, Mode::default()).seeing(names);
        let as_written = |walker: &Walker| define(walker, syntax::parse_plainly(text, span, &names)?, span);
        if view == View::BuiltIn {
            return as_written(&walker);
        }
        let as_read = |walker: &Walker| {
            let read = Corrected::read(text, span, ReadingContext::new(names, InputPart::Value, Policy::Definitions))?;
            let (meaning, notes) = define_as_read(walker, read, span, Policy::Definitions)?;
            self.definition_notes.borrow_mut().extend(notes);
            Ok(meaning)
        };
        // A file that opened before its reading or its arithmetic was corrected must still open.
        as_read(&walker).or_else(|error: Error| {
            let lenient = Walker { mode: Mode { keeps_stored_values: true, ..walker.mode }, ..walker };
            let is_refused_by_correction = attempt.findings.met_correction.get();
            let kept = is_refused_by_correction.then(|| as_read(&lenient).ok()).flatten();
            let meaning = kept.or_else(|| as_written(&lenient).ok()).ok_or(error)?;
            let notes = attempt.notes.take().into_iter().filter(|note| note.text.starts_with(KEPT_VALUE));
            self.definition_notes.borrow_mut().extend(notes);
            Ok(meaning)
        })
    }

    fn resolve_outlined(&self, text: &str, outline: Outline) -> Result<Meaning> {
        let (attempt, names) = (self.attempt(), self.names().built_in());
        let (dimension, body) = match outline.measure {
            Measure::Base(span) => (Some(Expr::new(Kind::UnitName, span)), UnitBody::NewDimension),
            Measure::Size(span) => match syntax::parse_plainly(text, span, &names)? {
                Statement::Expression(size) => (None, UnitBody::Size { size, offset: None }),
                _ => return self.resolve(text, Span::of(text), View::BuiltIn),
            },
        };
        let unit = UnitDefinition { names: vec![outline.name], dimension, body, prefixes: outline.prefixes };
        let walker = self.walker(&attempt, text, Mode::default()).seeing(names);
        define(&walker, Statement::Unit(Box::new(unit)), Span::of(text))
    }

    fn dimension_of(&self, unit_text: &str) -> Result<Dimension> {
        let (attempt, names) = (Attempt::default(), self.names().built_in());
        let UnitText(unit) = syntax::parse_plainly(unit_text, Span::of(unit_text), &names)?;
        let walker = self.walker(&attempt, unit_text, Mode::default()).seeing(names);
        Ok(walker.sized_unit(&unit)?.1.dimension().clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::{CatalogEntry, Namespace};

    #[test]
    fn an_outline_gives_the_unit_that_the_whole_definition_gives() {
        let engine = Engine::default();
        let described = |meaning: Result<Meaning>| match meaning {
            Ok(Meaning::Unit(unit)) => format!("{unit:?}"),
            _ => panic!("expected a unit"),
        };
        let outlined: Vec<_> = CatalogEntry::all(Namespace::Unit)
            .filter_map(|entry| Some((entry.definition(), entry.outline()?)))
            .collect();
        assert!(outlined.len() > CatalogEntry::all(Namespace::Unit).count() * 9 / 10);
        for (text, outline) in outlined {
            let whole = described(engine.resolve(text, Span::of(text), View::BuiltIn));
            assert_eq!(described(engine.resolve_outlined(text, outline)), whole, "{text}");
        }
    }
}
