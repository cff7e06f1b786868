//! The command line. It reads the arguments, loads the user's settings and definitions, and runs one subcommand, each
//! of which has a file here. Only this module touches files, the terminal and the environment.

mod access;
mod args;
mod check;
mod completions;
mod config;
mod context;
mod convert;
mod eval;
mod files;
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
mod writers;

use std::io::{self, Write};
use std::process::ExitCode;

use args::{Arguments, Command};
use context::{Context, Failure, Outcome, Status};

/// Runs the command that the arguments of the process ask for.
pub fn run() -> ExitCode {
    let status = match Arguments::read(std::env::args_os().map(shield::shielded).collect()) {
        Ok(arguments) => {
            let settings = arguments.all_settings();
            let mut context = Context::new(&settings);
            let outcome = context.load_definitions(&settings).and_then(|()| dispatch(&arguments, &mut context));
            let status =
                outcome.and_then(|status| context.finish(status)).unwrap_or_else(|failure| context.report(failure));
            // Freeing a large session would only delay the exit.
            std::mem::forget(context);
            status
        }
        Err(error) => match print_usage(&error) {
            Err(failed) if !system_errors::is_closed_pipe(&failed) => Status::Trouble,
            _ if error.use_stderr() => Status::Trouble,
            _ => Status::Done,
        },
    };
    ExitCode::from(status as u8)
}

fn print_usage(error: &clap::Error) -> io::Result<()> {
    match error.to_string() {
        text if text.contains(shield::SHIELD) => io::stderr().write_all(text.replace(shield::SHIELD, "").as_bytes()),
        _ => error.print(),
    }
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
        Some(Command::Completions(completions)) => context.print(&completions::script(completions.arguments.shell)),
        Some(Command::Man(_)) => context.print(&completions::manual().map_err(Failure::writing)?),
        None => eval::run_default(&arguments.expression, context),
    }
}
