//! Adds a user's definitions: one at a time, or a whole file in any order.

use std::cell::RefCell;
use std::rc::Rc;

use super::saved::saved_text;
use super::{Evaluator, EvaluatorSettings};
use crate::catalog::{Entry, Namespace, is_currency, is_currency_sign};
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::eval::{Attempt, Engine};
use crate::names::{Definition, Home, Meaning};
use crate::reading::Corrected;
use crate::syntax::{self, Declaration, Names, Statement};
use crate::{eval, functions, limits};

/// The names that a declaration gives, by namespace.
fn names_of(declaration: Declaration) -> Vec<(Namespace, Vec<Span>)> {
    match declaration {
        Declaration::Unit { names, dimension, .. } => {
            vec![(Namespace::Unit, names), (Namespace::Dimension, dimension.into_iter().collect())]
        }
        Declaration::Constant(names) => vec![(Namespace::Constant, names)],
        Declaration::Function(name) => vec![(Namespace::Function, vec![name])],
    }
}

/// Gives `definition` its names. The notes say which built-in ones it hides.
fn register(
    engine: &mut Engine,
    settings: EvaluatorSettings,
    text: &str,
    declaration: Declaration,
    definition: &Rc<Definition>,
) -> Vec<Note> {
    let mut notes = Vec::new();
    for (namespace, spans) in names_of(declaration) {
        let names: Vec<&str> = spans.iter().map(|span| &text[span.range()]).collect();
        let is_old_rate = |name: &&&str| {
            (is_currency(name) || is_currency_sign(name)) && engine.store.scope.definition(namespace, name).is_some()
        };
        notes.extend(names.iter().filter(is_old_rate).map(|name| {
            Note::from(format!(
                "`{name}` had another rate, which the values and units made from it keep; give those again"
            ))
        }));
        for name in names.iter().filter(|name| engine.store.scope.definition(namespace, name).is_none()) {
            let is_built_in = (Evaluator { engine, settings }).inspect("", |walker| {
                let built_in = walker.names.built_in();
                match namespace {
                    Namespace::Unit | Namespace::Constant => {
                        built_in.find_named(name).is_ok_and(|found| found.is_some())
                            || built_in.is_constant(name)
                            || Entry::named(namespace, name).is_some()
                    }
                    Namespace::Function => functions::find(name).is_some(),
                    Namespace::Dimension => false,
                }
            });
            // Defining a currency is the way to give a rate.
            if is_built_in && !is_currency_sign(name) {
                notes.push(
                    format!("your `{}` hides the built-in one; built-in definitions keep their meaning", excerpt(name))
                        .into(),
                );
            }
        }
        engine.store.scope.define(namespace, &names, definition);
    }
    engine.store.forget_spellings();
    notes
}

/// Runs the definition at `span`, with the names as they are now. What its calculation finds goes into `attempt`.
pub(super) fn define(
    engine: &mut Engine,
    settings: EvaluatorSettings,
    text: &str,
    span: Span,
    read: Corrected<Statement>,
    attempt: &Attempt,
) -> Result<Vec<Note>> {
    let own_text: Rc<str> = saved_text(&read, text, &[]).as_deref().unwrap_or(&text[span.range()]).into();
    let (meaning, mut notes) =
        eval::define_as_read(&engine.walker(attempt, text, settings.mode), read, span, settings.policy)?;
    notes.extend(engine.told.tell(attempt.notes.take()));
    if let Some(declaration) = syntax::parse_declaration(text, span)? {
        let definition = Definition {
            span: Span::of(&own_text),
            text: own_text,
            takes_prefixes: declaration.takes_prefixes(),
            meaning: RefCell::new(Some(Ok(meaning))),
        };
        notes.extend(register(engine, settings, text, declaration, &Rc::new(definition)));
    }
    Ok(notes)
}

/// Adds the definitions of a file.
pub(super) fn load(engine: &mut Engine, settings: EvaluatorSettings, text: &str) -> Result<Vec<Note>> {
    if text.len() > limits::LINE_BYTES {
        return Err(Error::limit(
            "the definitions file is too large",
            format_args!("{} MiB", limits::LINE_BYTES >> 20),
        ));
    }
    let shared: Rc<str> = text.into();
    engine.definition_notes.take();
    let (mut notes, mut definitions) = (Vec::new(), Vec::new());
    for span in syntax::statements(text) {
        let Some(declaration) = syntax::parse_declaration(text, span)? else {
            let help = "a definitions file holds `unit …`, `const …` and functions; `eval -f` runs a script";
            return Err(Error::syntax("this is not a definition").at(span).with_help(help));
        };
        for (namespace, spans) in names_of(declaration.clone()) {
            let is_here = |name: &Span| {
                engine
                    .store
                    .scope
                    .definition(namespace, &text[name.range()])
                    .is_some_and(|other| Rc::ptr_eq(&other.text, &shared))
            };
            if let Some(name) = spans.into_iter().find(is_here) {
                return Err(Error::name(format!("`{}` is defined twice", excerpt(&text[name.range()]))).at(name));
            }
        }
        let takes_prefixes = declaration.takes_prefixes();
        let definition =
            Rc::new(Definition { text: shared.clone(), span, takes_prefixes, meaning: RefCell::new(None) });
        notes.extend(register(engine, settings, text, declaration, &definition));
        definitions.push(definition);
    }
    for definition in &definitions {
        let home = Home::User(definition.clone());
        match (Evaluator { engine, settings }).inspect(text, |walker| walker.names.meaning(&home)) {
            Ok(Meaning::Function(function)) => {
                (Evaluator { engine, settings }).inspect(text, |walker| eval::check_names(&walker.names, &function))?;
            }
            Ok(_) => {}
            // The fault may lie in a later definition that this one needs.
            Err(error) => {
                let own_fault =
                    |other: &Rc<Definition>| other.meaning.borrow().clone()?.err().filter(|error| !error.is_inside());
                return Err(definitions.iter().find_map(own_fault).unwrap_or(error.at(definition.span)));
            }
        }
    }
    notes.extend(engine.definition_notes.take());
    Ok(notes)
}
