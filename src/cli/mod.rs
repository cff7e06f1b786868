//! The command line. It reads the arguments, loads the user's settings and definitions, and runs one subcommand, each
//! of which has a file here. Only this module touches files, the terminal and the environment.

mod access;
mod args;
mod candidates;
mod check;
mod completions;
mod config;
mod context;
mod convert;
mod eval;
mod files;
mod help;
mod lookup;
mod outputs;
mod packing;
mod panics;
mod picture;
mod progress;
mod repl;
mod replace;
mod report;
mod settings;
mod shield;
mod system_errors;
mod table;
mod table_args;
mod table_input;
mod terminal;
mod unquoted_arrow;
mod writers;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use args::{Arguments, Command};
use context::{Context, Failure, Outcome, Status};

use crate::error::Error;
use crate::output::Reporter;
use crate::render::Origin;

/// Runs the command that the arguments of the process ask for.
pub fn run() -> ExitCode {
    let status = match Arguments::read(command_line()) {
        Ok(arguments) => {
            let settings = arguments.all_settings();
            let mut context = Context::new(&settings);
            let outcome = context.load_definitions(&settings).and_then(|()| run_command(&arguments, &mut context));
            let status =
                outcome.and_then(|status| context.finish(status)).unwrap_or_else(|failure| context.report(failure));
            // Freeing a large session would only delay the exit.
            std::mem::forget(context);
            status
        }
        Err(error) => report_usage(&help::with_full_text(error, command_line())),
    };
    ExitCode::from(status as u8)
}

fn command_line() -> Vec<OsString> {
    std::env::args_os().map(shield::shielded).collect()
}

/// Prints an error in the arguments, or the help or version that they ask for.
fn report_usage(error: &clap::Error) -> Status {
    match print_usage(error) {
        Err(failed) if !system_errors::is_closed_pipe(&failed) => Status::Trouble,
        _ if error.use_stderr() => Status::Trouble,
        _ => Status::Done,
    }
}

fn print_usage(error: &clap::Error) -> io::Result<()> {
    match error.to_string() {
        text if text.contains(shield::SHIELD) => io::stderr().write_all(text.replace(shield::SHIELD, "").as_bytes()),
        _ => error.print(),
    }
}

/// Runs the subcommand, unless the shell has cut its calculation off at an unquoted `->`.
fn run_command(arguments: &Arguments, context: &mut Context) -> Outcome {
    let words = unquoted_arrow::Words::of(arguments);
    if let Some(error) = words.certain_error() {
        return report_unquoted_arrow(&error, context);
    }
    match dispatch(arguments, context) {
        Err(Failure::Input(error, text, file)) => match words.likely_error(&context.session) {
            Some(error) => report_unquoted_arrow(&error, context),
            None => Err(Failure::Input(words.with_advice(error), text, file)),
        },
        outcome => outcome,
    }
}

/// The error goes to stderr even with `--json`, since nobody expects to find it in the file.
fn report_unquoted_arrow(error: &Error, context: &mut Context) -> Outcome {
    context.stderr.error(error, "", Origin::default());
    Ok(Status::BadInput)
}

fn dispatch(arguments: &Arguments, context: &mut Context) -> Outcome {
    outputs::check(arguments, context.preferences.plot.as_deref())?;
    match &arguments.command {
        Some(Command::Convert(convert)) => convert::run(&convert.arguments, context),
        Some(Command::Eval(eval)) => eval::run(&eval.arguments, context),
        Some(Command::Check(check)) => check::run(&check.arguments, context),
        Some(Command::Table(table)) => table::run(&table.arguments, &arguments.all_settings(), context),
        Some(Command::List(list)) => lookup::list(&list.arguments, context),
        Some(Command::Info(info)) => lookup::info(&info.arguments.name.join(" "), context),
        Some(Command::Completions(completions)) => completions::run(&completions.arguments, context),
        Some(Command::Man(_)) => context.print(&help::manual_page()),
        None => eval::run_default(&arguments.expression, context),
    }
}
