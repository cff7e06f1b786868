//! Recognises a `->` that was typed without quotes. For `unitcalc 5 m -> ft`, the shell passes the words `5 m -`, and
//! sends the output to a new file called `ft`.

use same_file::Handle;

use super::args::{Arguments, Command, joined};
use crate::error::Error;
use crate::session::Session;

pub const ADVICE: &str =
    "if you typed `->`, use quotes or write `to`; without quotes, the shell makes a file of the word after `>`";

/// The words of a calculation on the command line.
pub struct Words<'a>(&'a [String]);

impl<'a> Words<'a> {
    pub fn of(arguments: &'a Arguments) -> Self {
        Self(match &arguments.command {
            None => &arguments.expression,
            Some(Command::Convert(convert)) => &convert.arguments.words,
            Some(Command::Eval(eval)) => &eval.arguments.words,
            Some(Command::Check(check)) => &check.arguments.texts,
            Some(_) => &[],
        })
    }

    /// Tells whether a `-` ends the calculation. A `-` that is the only word means stdin.
    fn end_in_lone_dash(&self) -> bool {
        matches!(self.0, [_, .., last] if last == "-")
    }

    /// Returns the error for words that cannot be anything but an unquoted arrow, as `5 m -` with the output in a file.
    pub fn certain_error(&self) -> Option<Error> {
        (self.end_in_lone_dash() && stdout_is_empty_file()).then(|| self.error(self.0.len() - 1, stdout_file_name()))
    }

    /// For a calculation that has failed, returns a better error if the output goes to a file that is named like a
    /// unit. That finds `5 m->ft`, and `1.8 m -> ft, in`, where more words follow the arrow.
    pub fn likely_error(&self, session: &Session) -> Option<Error> {
        let arrow = self.0.iter().position(|word| word.ends_with('-'))?;
        let file = stdout_file_name().filter(|_| stdout_is_empty_file())?;
        let unit = file.trim_end_matches(',');
        let is_unit = session.completions(unit).iter().any(|name| name == unit);
        is_unit.then(|| self.error(arrow, Some(file)))
    }

    /// Adds advice to the error of a calculation that ends in a `-`, wherever the output goes.
    pub fn with_advice(&self, error: Error) -> Error {
        if self.end_in_lone_dash() { error.with_help(ADVICE) } else { error }
    }

    /// `arrow` is the index of the word that ends in the `-` of the arrow.
    fn error(&self, arrow: usize, file: Option<String>) -> Error {
        let through_dash = joined(&self.0[..=arrow]);
        let value = through_dash.strip_suffix('-').unwrap_or(&through_dash).trim_end();
        let target = format!("{} {}", file.as_deref().unwrap_or("UNIT"), joined(&self.0[arrow + 1..]));
        let target = target.trim_end();
        let file = file.map_or("named after the unit".to_owned(), |name| format!("`{name}`"));
        Error::syntax("the shell took the `>` of `->` to mean \"write to a file\"")
            .with_help(format!("use quotes, as in \"{value} -> {target}\", or write `to`, as in `{value} to {target}`"))
            .with_help(format!("the shell has made a file {file}, or emptied one that was there"))
    }
}

/// Tells whether stdout goes to a file that the shell has just made or emptied.
fn stdout_is_empty_file() -> bool {
    let metadata = Handle::stdout().and_then(|stdout| stdout.as_file().metadata());
    metadata.is_ok_and(|metadata| metadata.is_file() && metadata.len() == 0)
}

/// Returns the name of the file that stdout goes to. Only Linux tells it.
fn stdout_file_name() -> Option<String> {
    let path = std::fs::read_link("/proc/self/fd/1").ok()?;
    Some(path.file_name()?.to_str()?.to_owned())
}
