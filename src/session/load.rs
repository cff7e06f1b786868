//! Adds a user's definitions of units, constants and functions.
//!
//! A definition in a script is calculated at once, with the names as they are at that point. A definitions file is loaded
//! in two passes: all its names are registered first, and then each is calculated. So its lines may come in any order.

use std::cell::RefCell;
use std::rc::Rc;

use super::saved::saved_text;
use super::{Evaluator, EvaluatorSettings};
use crate::catalog::{CatalogEntry, Namespace, is_currency, is_currency_sign};
use crate::error::{Error, Note, Result, Span, excerpt};
use crate::eval::{Attempt, Engine};
use crate::names::{Definition, Home, Meaning};
use crate::reading::Corrected;
use crate::syntax::{self, Declaration, Names, Statement};
use crate::{eval, functions, limits};

/// Runs the definition `statement`, which was read at `span` of `text`, and returns its notes.
/// The findings of its calculation go into `attempt`.
pub(super) fn define(
    engine: &mut Engine,
    settings: EvaluatorSettings,
    text: &str,
    span: Span,
    statement: Corrected<Statement>,
    attempt: &Attempt,
) -> Result<Vec<Note>> {
    let stored_text: Rc<str> =
        saved_text(&statement, text, &Attempt::default()).as_deref().unwrap_or(&text[span.range()]).into();
    let walker = engine.walker(attempt, text, settings.mode);
    let (meaning, mut notes) = eval::define_as_read(&walker, statement, span, settings.policy)?;
    notes.extend(engine.note_log.tell(attempt.notes.take()));
    if let Some(declaration) = syntax::parse_declaration(text, span)? {
        let definition = Definition {
            span: Span::of(&stored_text),
            text: stored_text,
            takes_prefixes: declaration.takes_prefixes(),
            meaning: RefCell::new(Some(Ok(meaning))),
        };
        notes.extend(register(engine, settings, text, declaration, &Rc::new(definition)));
    }
    Ok(notes)
}

/// Adds the definitions in `text`, which is the content of a definitions file, and returns their notes.
pub(super) fn load(engine: &mut Engine, settings: EvaluatorSettings, text: &str) -> Result<Vec<Note>> {
    if text.len() > limits::LINE_BYTES {
        let limit_in_mib = limits::LINE_BYTES >> 20;
        return Err(Error::limit("the definitions file is too large", format_args!("{limit_in_mib} MiB")));
    }
    // Notes that are left from earlier definitions are not about this file.
    engine.definition_notes.take();

    let file: Rc<str> = text.into();
    let mut notes = Vec::new();
    let mut definitions = Vec::new();
    for span in syntax::statements(text) {
        let Some(declaration) = syntax::parse_declaration(text, span)? else {
            let help =
                "a definitions file may hold only `unit …`, `const …` and functions; to run a script, use `eval -f`";
            return Err(Error::syntax("this is not a definition").at(span).with_help(help));
        };
        refuse_second_definition(engine, &file, declaration.clone())?;
        let takes_prefixes = declaration.takes_prefixes();
        let definition = Rc::new(Definition { text: file.clone(), span, takes_prefixes, meaning: RefCell::new(None) });
        notes.extend(register(engine, settings, text, declaration, &definition));
        definitions.push(definition);
    }
    calculate_all(Evaluator { engine, settings }, text, &definitions)?;
    notes.extend(engine.definition_notes.take());
    Ok(notes)
}

/// Fails if an earlier line of the same `file` has defined a name of `declaration`.
fn refuse_second_definition(engine: &Engine, file: &Rc<str>, declaration: Declaration) -> Result<()> {
    for (namespace, spans) in declared_names(declaration) {
        for span in spans {
            let name = &file[span.range()];
            let earlier = engine.store.scope.definition(namespace, name);
            if earlier.is_some_and(|earlier| Rc::ptr_eq(&earlier.text, file)) {
                return Err(Error::name(format!("`{}` is defined twice", excerpt(name))).at(span));
            }
        }
    }
    Ok(())
}

/// Calculates each of the `definitions` of the file `text`, so that a fault shows on loading and not at first use.
fn calculate_all(evaluator: Evaluator, text: &str, definitions: &[Rc<Definition>]) -> Result<()> {
    for definition in definitions {
        let home = Home::User(definition.clone());
        match evaluator.inspect(text, |walker| walker.names.meaning(&home)) {
            Ok(Meaning::Function(function)) => {
                evaluator.inspect(text, |walker| eval::check_names(&walker.names, &function))?;
            }
            Ok(_) => {}
            // The fault may lie in a later definition that this one needs.
            Err(error) => {
                let root_cause = definitions.iter().find_map(|other| error_in_text_of(other));
                return Err(root_cause.unwrap_or(error.at(definition.span)));
            }
        }
    }
    Ok(())
}

/// Returns the error of `definition`, if it has failed because of its own text, and not because of another definition.
fn error_in_text_of(definition: &Definition) -> Option<Error> {
    let error = definition.meaning.borrow().clone()?.err()?;
    (!error.is_inside()).then_some(error)
}

/// Returns the spans of the names that `declaration` introduces, grouped by namespace.
fn declared_names(declaration: Declaration) -> Vec<(Namespace, Vec<Span>)> {
    match declaration {
        Declaration::Unit { names, dimension, .. } => {
            vec![(Namespace::Unit, names), (Namespace::Dimension, dimension.into_iter().collect())]
        }
        Declaration::Constant(names) => vec![(Namespace::Constant, names)],
        Declaration::Function(name) => vec![(Namespace::Function, vec![name])],
    }
}

/// Makes the names of `declaration` stand for `definition`. Returns notes on the meanings that this replaces.
fn register(
    engine: &mut Engine,
    settings: EvaluatorSettings,
    text: &str,
    declaration: Declaration,
    definition: &Rc<Definition>,
) -> Vec<Note> {
    let mut notes = Vec::new();
    for (namespace, spans) in declared_names(declaration) {
        let names: Vec<&str> = spans.iter().map(|span| &text[span.range()]).collect();
        notes.extend(notes_on_replacing(Evaluator { engine, settings }, namespace, &names));
        engine.store.scope.define(namespace, &names, definition);
    }
    engine.store.forget_spellings();
    notes
}

/// Returns a note for each of `names` that is a currency with an earlier rate, or that would hide a built-in name.
fn notes_on_replacing(evaluator: Evaluator, namespace: Namespace, names: &[&str]) -> Vec<Note> {
    let scope = &evaluator.engine.store.scope;
    let (redefined, new): (Vec<&str>, Vec<&str>) =
        names.iter().partition(|name| scope.definition(namespace, name).is_some());
    let mut notes = Vec::new();
    for name in redefined {
        if is_currency(name) || is_currency_sign(name) {
            let text = format!(
                "`{name}` had another rate, and the values and units that were made from it \
                 keep that rate; enter them again to use the new one"
            );
            notes.push(text.into());
        }
    }
    for name in new {
        // Defining a currency is the intended way to give it a rate, so that needs no note.
        if is_built_in(evaluator, namespace, name) && !is_currency_sign(name) {
            let text =
                format!("your `{}` hides the built-in one; built-in definitions keep their meaning", excerpt(name));
            notes.push(text.into());
        }
    }
    notes
}

/// Tells whether a user's `name` in `namespace` would hide something built in. A unit and a constant can hide each other.
fn is_built_in(evaluator: Evaluator, namespace: Namespace, name: &str) -> bool {
    evaluator.inspect("", |walker| match namespace {
        Namespace::Unit | Namespace::Constant => {
            let built_in = walker.names.built_in();
            let is_unit = matches!(built_in.find_named(name), Ok(Some(_)));
            is_unit || built_in.is_constant(name) || CatalogEntry::named(namespace, name).is_some()
        }
        Namespace::Function => functions::find(name).is_some(),
        Namespace::Dimension => false,
    })
}
