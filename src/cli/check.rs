//! The subcommand `check`. With one text it prints the dimension or the truth, with two it compares their dimensions,
//! and with a script it prints the comparisons that are false. The exit code carries the verdict, for use in shell
//! scripts.

use std::path::Path;

use super::args::CheckArguments;
use super::context::{Context, Failure, Outcome, Status};
use super::files::Input;
use crate::error::{Error, Note, Span};
use crate::input::Commas;
use crate::list::{ListSettings, run_script};
use crate::quantity::{Value, coded_dimension};
use crate::reference;
use crate::render::json::{Datum, Fields};
use crate::render::{Printed, Printer};
use crate::session::Syntax;
use crate::unit::{Dimension, Unit};

pub fn run(arguments: &CheckArguments, context: &mut Context) -> Outcome {
    context.stderr.is_quiet = arguments.quiet;
    context.session.is_checking = true;
    context.session.syntax = arguments.syntax.unwrap_or_default().into();
    let texts: Vec<String> =
        arguments.texts.iter().map(|text| respelled(text.trim(), context)).collect::<Result<_, _>>()?;
    match &texts[..] {
        [text] => check_one(text, context),
        [first, second] => check_pair(first, second, context),
        [] => check_script(arguments.file.as_deref(), context),
        _ => Err(Failure::Usage("`check` takes one or two texts; put quotes around one that has spaces".to_owned())),
    }
}

/// Rewrites the numbers in `text` for the user's decimal mark. A UCUM code is left alone, since a point multiplies in
/// it.
fn respelled(text: &str, context: &Context) -> Result<String, Failure> {
    if context.session.syntax == Syntax::Ucum {
        return Ok(text.to_owned());
    }
    context.preferences.respelled(text).map(String::from).map_err(Failure::in_text(text))
}

fn is_false(value: &Value) -> bool {
    matches!(value, Value::Truths(truths) if truths.as_slice().contains(&false))
}

/// What a text turned out to be. It is tried as unit text, then as statements, and then as the name of a dimension.
enum Subject {
    Dimension(Dimension),
    Values(Vec<Value>, Vec<Note>),
}

fn read(text: &str, context: &mut Context) -> Result<Subject, Failure> {
    evaluate(text, context).or_else(|failure| {
        reference::named_dimension(&context.session, text).map(Subject::Dimension).map_err(|_| failure)
    })
}

fn evaluate(text: &str, context: &mut Context) -> Result<Subject, Failure> {
    match context.session.unit_of(text) {
        Ok(unit) => return Ok(Subject::Dimension(unit.dimension().clone())),
        Err(error) if context.session.syntax == Syntax::Ucum => return Err(Failure::in_text(text)(error)),
        Err(_) => {}
    }
    let reply = context.session.run(text, &|value, _| Ok(value.clone())).map_err(Failure::in_text(text))?;
    if reply.statements.is_empty() {
        return Err(Failure::in_text(text)(Error::syntax("there is nothing to check")));
    }
    Ok(Subject::Values(reply.results, reply.notes))
}

fn verdict(words: String, dimension: &Dimension) -> Printed {
    let fields = Fields { dimension: dimension.clone(), ..Fields::new(Datum::Truth(true), &Unit::NONE, &words) };
    Printed::worded(words, fields)
}

fn check_one(text: &str, context: &mut Context) -> Outcome {
    let reading = read(text, context)?;
    let (session, style) = (&context.session, context.preferences.style());
    let in_words = |dimension: &Dimension| verdict(reference::dimension_in_words(session, dimension), dimension);
    let (results, notes, has_false) = match reading {
        Subject::Dimension(dimension) => (vec![in_words(&dimension)], Vec::new(), false),
        Subject::Values(values, notes) => {
            let printer = Printer::new(&session.options, style);
            let print = |value: &Value| match value.real_part() {
                Some(quantity) => Ok(in_words(quantity.dimension())),
                None => session.show(value, &|value, math| printer.print(value, math)).map_err(Failure::in_text(text)),
            };
            (values.iter().map(print).collect::<Result<_, _>>()?, notes, values.iter().any(is_false))
        }
    };
    context.stream(None, |session, sink| {
        sink.explanation = session.take_explanation();
        sink.results(&results, notes, None)
    })?;
    Ok(if has_false { Status::False } else { Status::Done })
}

fn dimension_of(text: &str, context: &mut Context) -> Result<Dimension, Failure> {
    match read(text, context)? {
        Subject::Dimension(dimension) => Ok(dimension),
        Subject::Values(values, _) => {
            values.last().and_then(Value::real_part).map(|last| last.dimension().clone()).ok_or_else(|| {
                Failure::in_text(text)(
                    Error::dimension("this is not a number or a unit, so it has no dimension to compare")
                        .at(Span::of(text)),
                )
            })
        }
    }
}

fn check_pair(first: &str, second: &str, context: &mut Context) -> Outcome {
    let (mut left, mut right) = (dimension_of(first, context)?, dimension_of(second, context)?);
    if context.session.syntax == Syntax::Ucum && left != right {
        (left, right) = (coded_dimension(&left), coded_dimension(&right));
    }
    let both = format!("{first}   {second}");
    let places = [(left.clone(), Span::new(0, first.len())), (right, Span::new(both.len() - second.len(), both.len()))];
    reference::check_same(&context.session, places).map_err(Failure::in_text(&both))?;
    let words = format!("the same dimension: {}", reference::dimension_in_words(&context.session, &left));
    let verdict = verdict(words, &left);
    context.stream(None, |_, sink| sink.results(&[verdict], Vec::new(), None))
}

/// Runs a script, and prints only the comparisons that are false.
fn check_script(path: Option<&Path>, context: &mut Context) -> Outcome {
    let (mut decoder, name) = Input::open(path)?.decoded(None);
    let commas = if context.session.syntax == Syntax::Ucum { Commas::Unknown } else { context.preferences.commas };
    let mut has_false = false;
    context.expect_many_lines();
    let status = context.stream(name.as_deref(), |session, sink| {
        run_script(
            ListSettings { commas, ..ListSettings::default() },
            &mut decoder,
            sink,
            session,
            None,
            |session, text, line, sink| {
                if session.syntax == Syntax::Ucum {
                    return Ok(session.unit_of(text).map(drop));
                }
                let reply = match session.run(text, &|value, _| Ok(is_false(value))) {
                    Ok(reply) => reply,
                    Err(error) => return Ok(Err(error)),
                };
                let verdict = || {
                    Printed::worded(
                        format!("line {line}: false"),
                        Fields::new(Datum::Truth(false), &Unit::NONE, "false"),
                    )
                };
                let results = Vec::from_iter(reply.results.contains(&true).then(verdict));
                has_false |= !results.is_empty();
                sink.results(&results, reply.notes, Some(line)).map(Ok)
            },
        )
    })?;
    Ok(if status == Status::Done && has_false { Status::False } else { status })
}
