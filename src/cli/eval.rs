//! The subcommand `eval`, which calculates the words of the command line, a script, or the lines of stdin. `unitcalc`
//! without a subcommand does the same, but starts the REPL if it has no words and stdin is a terminal.

use std::io::{self, IsTerminal};

use clap::CommandFactory;

use super::args::{Arguments, EvalArguments, joined};
use super::context::{Context, Failure, Outcome};
use super::files::Input;
use super::repl;
use crate::catalog::nearest;
use crate::input::{Missing, respell};
use crate::list::{FastLines, run_script};
use crate::names::WordKind;
use crate::render::Printer;

pub fn run_default(words: &[String], context: &mut Context) -> Outcome {
    if words.is_empty() && io::stdin().is_terminal() {
        return repl::run(context);
    }
    let outcome = run(&EvalArguments { words: words.to_vec(), ..EvalArguments::default() }, context);
    // A word that has no result may be a mistyped subcommand.
    if let (Err(Failure::Input(..)), [first, ..]) = (&outcome, words)
        && context.session.word_kind(first, false, false) == WordKind::Unknown
        && let Some(near) = nearest(first, Arguments::command().get_subcommands().map(clap::Command::get_name)).first()
    {
        return Err(Failure::Usage(format!("there is no subcommand `{first}`; did you mean `{near}`?")));
    }
    outcome
}

pub fn run(arguments: &EvalArguments, context: &mut Context) -> Outcome {
    let settings = arguments.lines.settings(context.preferences.commas);
    if !arguments.words.is_empty() && arguments.words != ["-"] {
        context.check_for_lost_value(&arguments.words)?;
        let text = joined(&arguments.words);
        let text = respell(&text, settings.commas).map_err(Failure::in_text(&text))?;
        return context.calculate(&text, |session, show| session.run(&text, show));
    }
    let (mut decoder, name) = Input::open(arguments.file.as_deref())?.decoded(arguments.lines.reading.encoding);
    let options = context.preferences.options.clone();
    context.expect_many_lines();
    context.stream(name.as_deref(), |session, sink| {
        // A person gets remarks beside the results, which the kernel does not write.
        let is_for_person = sink.screen.is_some();
        session.names_sizes = is_for_person;
        let fast = (!is_for_person).then(|| FastLines::new(None, sink.style, settings.commas, &Missing::default()));
        run_script(settings, &mut decoder, sink, session, fast, |session, text, line, sink| {
            let printer = Printer::new(&options, sink.style);
            let reply = match session.run(text, &|value, math| Ok((printer.print(value, math)?, value.clone()))) {
                Ok(reply) => reply,
                Err(error) => return Ok(Err(error)),
            };
            let results = if is_for_person {
                session.with_remarks(reply.results, &reply.statements)
            } else {
                reply.results.into_iter().map(|(printed, _)| printed).collect()
            };
            sink.explanation = session.take_explanation();
            sink.results(&results, reply.notes, Some(line)).map(Ok)
        })
    })
}
