//! The interactive calculator. This module has the loop that reads a line with the line editor and passes it to
//! `commands`. An error is reported and the loop goes on, and Ctrl-C cancels only the line or the calculation.

mod commands;
mod helper;
mod history;
mod scripts;

use std::cell::RefCell;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::error::ReadlineError;
use rustyline::{ColorMode, CompletionType, Config, Editor};

use super::context::{Context, Failure, Outcome, Status};
use commands::{Flow, Repl};
use helper::Helper;
use history::History;

const PROMPT: &str = "> ";

pub fn run(context: &mut Context) -> Outcome {
    let cancel = Arc::new(AtomicBool::new(false));
    let on_interrupt = cancel.clone();
    if ctrlc::set_handler(move || on_interrupt.store(true, Ordering::Relaxed)).is_err() {
        context.stderr.warning("Ctrl-C cannot be caught here, so during a calculation it will leave");
    }
    context.session.cancel_on(cancel.clone());
    context.print_page(&format!(
        "unitcalc {}. Try `5 uM + 2 nM -> M`; `help` shows more, and Ctrl-D leaves.\n",
        env!("CARGO_PKG_VERSION")
    ))?;

    let no_terminal = |error: ReadlineError| Failure::File(format!("cannot use the terminal: {error}"));
    let colours =
        if context.preferences.colour.applies_to(&io::stdout()) { ColorMode::Forced } else { ColorMode::Disabled };
    let config = Config::builder().completion_type(CompletionType::List).color_mode(colours);
    let config = config.max_history_size(history::MOST_LINES).map_err(no_terminal)?.build();
    let repl = RefCell::new(Repl::new(context));
    let mut editor = Editor::with_config(config).map_err(no_terminal)?;
    editor.set_helper(Some(Helper::new(&repl)));
    let mut history = History::load(&mut editor, &repl.borrow().context.stderr);
    loop {
        cancel.store(false, Ordering::Relaxed);
        let line = match editor.readline(PROMPT) {
            Ok(line) => line,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(Status::Done),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                repl.borrow().context.stderr.trouble("the terminal sent text that is not UTF-8");
                continue;
            }
            Err(error) => return Err(no_terminal(error)),
        };
        history.add(&mut editor, &line, &repl.borrow().context.stderr);
        let mut repl = repl.borrow_mut();
        match repl.enter(&line) {
            Ok(Flow::Leave) | Err(Failure::ClosedPipe) => return Ok(Status::Done),
            Ok(Flow::Continue) => {}
            Err(failure) => drop(repl.context.report(failure)),
        }
    }
}
