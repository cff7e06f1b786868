//! The subcommand `convert`. It splits the words of the command line into a quantity and a target. If there is a
//! quantity, it converts that, and otherwise each line of the input.

use std::io::{self, IsTerminal};

use super::args::{ConvertArguments, joined};
use super::context::{Context, Failure, Outcome};
use super::files::{Input, stdin_is_pipe};
use crate::error::Error;
use crate::input::{Missing, respell};
use crate::list::{ListSettings, convert_list};
use crate::session::{Conversion, Request, Session};
use crate::syntax;

/// Splits the words into the quantity and the target. Without a quantity the lines of the input are meant, and without
/// a target SI is.
fn quantity_and_target(arguments: &ConvertArguments, session: &Session) -> (Option<String>, Option<String>) {
    let words = &arguments.words[..];
    let some = |words: &[String]| (!words.is_empty() && words != ["-"]).then(|| joined(words));
    if arguments.to.is_some() {
        return (some(words), arguments.to.clone());
    }
    let is_arrow = |at: &usize| syntax::ARROWS.iter().any(|arrow| arrow.trim() == words[*at].trim());
    // In `5 in cm` the word `in` means inches, and in `5 ft in cm` it means a conversion.
    let is_in = |at: &usize| {
        matches!(&*words[*at], "in" | "as" | "into")
            && *at + 2 == words.len()
            && words[*at - 1].trim().parse::<f64>().is_err()
    };
    if let Some(arrow) = (0..words.len()).find(is_arrow).or_else(|| (1..words.len()).find(is_in)) {
        return (some(&words[..arrow]), some(&words[arrow + 1..]));
    }
    let target_start = match words {
        [] => 0,
        [first, ..] if first == "-" => 1,
        _ if arguments.input.is_some() => 0,
        [only] => usize::from(!session.is_target(only.trim())),
        // A list of units may come as several words.
        _ => words
            .iter()
            .position(|word| word.ends_with(',') && session.is_target(word.trim_end_matches(',')))
            .unwrap_or(words.len() - 1),
    };
    (some(&words[..target_start]), some(&words[target_start..]))
}

pub fn run(arguments: &ConvertArguments, context: &mut Context) -> Outcome {
    context.session.syntax = arguments.syntax.unwrap_or_default().into();
    context.check_for_lost_value(&arguments.words)?;
    let (quantity, target) = quantity_and_target(arguments, &context.session);
    if target.is_none() && !arguments.via.is_empty() {
        return Err(Failure::Usage("`--via` needs a target; give the unit to convert to, as in `--to g`".to_owned()));
    }
    match quantity {
        Some(_) if arguments.input.is_some() => {
            Err(Failure::Usage("give either a quantity or `--input`, not both".to_owned()))
        }
        Some(quantity) => convert_one(&quantity, target.as_deref(), arguments, context),
        None if arguments.words.is_empty()
            && target.is_none()
            && arguments.from.is_none()
            && arguments.input.is_none()
            && io::stdin().is_terminal() =>
        {
            Err(Failure::Usage("nothing to convert; try `unitcalc convert \"5 uM\" M`, or `--help`".to_owned()))
        }
        None => convert_lines(target.as_deref(), arguments, context),
    }
}

fn prepare(to: Option<&str>, arguments: &ConvertArguments, session: &Session) -> Result<Conversion, Failure> {
    let unit = |from: &str| session.prepare_unit(from).map_err(Failure::in_text(from));
    let destination = |to: &str| {
        let request = Request::new(None, to, &arguments.via);
        session.prepare_destination(&request).map_err(Failure::in_text(&request.text))
    };
    Ok(Conversion::new(arguments.from.as_deref().map(unit).transpose()?, to.map(destination).transpose()?))
}

fn convert_one(quantity: &str, target: Option<&str>, arguments: &ConvertArguments, context: &mut Context) -> Outcome {
    let quantity = respell(quantity, context.preferences.commas).map_err(Failure::in_text(quantity))?;
    let Some(end) = syntax::statements(&quantity).last().map(|statement| statement.end()) else {
        return Err(Failure::in_text("")(Error::syntax("the quantity is empty")));
    };
    let Some(target) = target.filter(|_| arguments.from.is_none()) else {
        let conversion = prepare(target, arguments, &context.session)?.alone();
        return context.calculate(&quantity, |session, show| session.run_converting(&quantity, &conversion, show));
    };
    if !quantity.starts_with(|c: char| c.is_ascii_digit()) && context.session.is_target(&quantity) && stdin_is_pipe() {
        context.note(&format!("stdin is not read; to convert its lines, write `--from {quantity} --to {target}`"))?;
    }
    let request = Request::new(Some(&quantity[..end]), target, &arguments.via);
    let outcome = context.calculate(&request.text, |session, show| session.run_request(&request, show));
    match outcome {
        Err(Failure::Input(error, text, file))
            if quantity.parse::<f64>().is_ok() && error.kind() == crate::ErrorKind::Dimension =>
        {
            let help = format!(
                "to convert it to SI, put the number and its unit in one pair of quotes: \"{quantity} {target}\""
            );
            Err(Failure::Input(error.with_help(help), text, file))
        }
        _ => outcome,
    }
}

fn convert_lines(target: Option<&str>, arguments: &ConvertArguments, context: &mut Context) -> Outcome {
    let conversion = prepare(target, arguments, &context.session)?;
    // A pair of units that cannot work is one error, not one for each line.
    if let (Some(from), Some(to)) = (&arguments.from, target)
        && let Err(error) = context.session.try_cell("1", &conversion, &|_, _| Ok(()))
        && error.kind() != crate::ErrorKind::Domain
    {
        let to = Request::new(None, to, &arguments.via).text;
        return Err(Failure::in_text("")(error.inside(&format!("--from {from} --to {to}"))));
    }
    let input = Input::open(arguments.input.as_deref())?;
    if input.name.is_none() && io::stdin().is_terminal() {
        context.stderr.plain("reading values from the terminal, one on each line; press Ctrl-D to finish");
    }
    let settings = ListSettings {
        threads: input.threads(arguments.threads),
        ..arguments.lines.settings(context.preferences.commas)
    };
    let (mut decoder, name) = input.decoded(arguments.lines.reading.encoding);
    context.expect_many_lines();
    let outcome = context.stream(name.as_deref(), |session, sink| {
        convert_list(session, &conversion, settings, &Missing::new(&arguments.missing), &mut decoder, sink)
    });
    context.explain_stream();
    outcome
}
