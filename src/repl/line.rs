//! Tells what a line of the REPL is: a command, such as `save` or `vars`, or a calculation. A calculation that opens
//! with an operator goes on from the last result.

use std::borrow::Cow;

use crate::error::Result;
use crate::input::{Commas, respell};
use crate::names::WordKind;
use crate::session::Session;
use crate::syntax::ARROWS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Help,
    Explain,
    List,
    Info,
    Vars,
    Set,
    Save,
    Load,
    Clear,
    Quit,
}

pub const COMMANDS: [(&str, Command); 11] = [
    ("help", Command::Help),
    ("explain", Command::Explain),
    ("list", Command::List),
    ("info", Command::Info),
    ("vars", Command::Vars),
    ("set", Command::Set),
    ("save", Command::Save),
    ("load", Command::Load),
    ("clear", Command::Clear),
    ("quit", Command::Quit),
    ("exit", Command::Quit),
];

/// A line that opens with one of these goes on from the last result. Some need their space, since `-5`, `+5` and `/s`
/// are values.
const CONTINUING_OPERATORS: [&str; 11] = ["*", "×", "·", "^", "÷", "+ ", "- ", "/ ", "± ", "% ", "mod "];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line<'l> {
    Calculation(&'l str),
    /// A command comes with the rest of its line.
    Command(Command, &'l str),
}

fn is_variable(word: &str, session: &Session) -> bool {
    session.word_kind(word, false, false) == WordKind::Variable
}

/// Tells whether `rest` can follow a value, as `* 2` does in `load * 2`.
fn follows_value(rest: &str) -> bool {
    let word = rest.split(' ').next().unwrap_or(rest);
    let is_arrow = ARROWS.iter().any(|arrow| arrow.trim() == word);
    is_arrow || ["", "*", "/", "+", "-", "^", "in", "<", ">", "±"].contains(&word)
}

/// Tells whether `line` is an option as a note recommends it, such as `--digits 20`.
fn is_option(line: &str) -> bool {
    let name = line.strip_prefix("--").and_then(|rest| rest.split([' ', '=']).next());
    name.is_some_and(super::settings::is_setting)
}

impl<'l> Line<'l> {
    pub fn read(line: &'l str, session: &Session) -> Self {
        let line = line.trim();
        if is_option(line) {
            return Self::Command(Command::Set, line);
        }
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let rest = rest.trim();
        let Some((_, command)) = COMMANDS.iter().find(|(name, _)| *name == word) else {
            return Self::Calculation(line);
        };
        // A variable may have the name of a command, as in `load = 5 kN; load * 2`.
        let sets_variable = rest.starts_with('=');
        let uses_variable = is_variable(word, session) && follows_value(rest);
        if sets_variable || uses_variable { Self::Calculation(line) } else { Self::Command(*command, rest) }
    }

    /// Says what is wrong, if a command lacks its argument or takes none.
    pub fn misuse(self) -> Option<&'static str> {
        match self {
            Self::Command(Command::Info, "") => Some("`info` needs a name, as in `info ft`"),
            Self::Command(Command::Vars, rest) if !rest.is_empty() => Some("`vars` takes nothing after it"),
            Self::Command(Command::Clear, rest) if !rest.is_empty() => {
                Some("`clear` takes nothing after it; `del x` forgets one variable")
            }
            _ => None,
        }
    }
}

/// Returns `text` without the prompts of an example that was copied from the manual. Where several lines were copied,
/// those without a prompt are the example's output, and are dropped.
pub fn without_prompts(text: &str) -> Cow<'_, str> {
    const PROMPT: &str = "> ";
    let text = text.trim();
    if !text.starts_with(PROMPT) {
        return text.into();
    }
    let mut typed = String::new();
    for line in text.lines() {
        let is_inside_brackets = crate::syntax::open_brackets(&typed) > 0;
        let prompted = line.trim_start().strip_prefix(PROMPT);
        if let Some(line) = prompted.or(is_inside_brackets.then_some(line)) {
            typed += line;
            typed.push('\n');
        }
    }
    typed.trim().to_owned().into()
}

/// Returns `line` with `ans` before it, if it opens with an operator or a conversion.
fn continued<'l>(line: &'l str, session: &Session) -> Cow<'l, str> {
    if ARROWS.iter().any(|arrow| line.starts_with(arrow.trim_start())) {
        return format!("ans {line}").into();
    }
    if !is_variable("ans", session) {
        return line.into();
    }
    let target = line.strip_prefix("in ").or_else(|| line.strip_prefix("as "));
    if let Some(target) = target.filter(|target| session.is_target(target.trim())) {
        return format!("ans -> {target}").into();
    }
    let opens_with_operator = CONTINUING_OPERATORS.iter().any(|operator| line.starts_with(operator));
    let is_divisor = |rest: &str| rest.starts_with(|c: char| c.is_ascii_digit() || c == '(');
    let opens_with_division = line.strip_prefix('/').is_some_and(is_divisor);
    if opens_with_operator || opens_with_division { format!("ans {line}").into() } else { line.into() }
}

/// Returns the text to calculate for `line`, with any `ans` before it and its numbers in the language's own spelling.
pub fn text_to_calculate(line: &str, commas: Commas, session: &Session) -> Result<String> {
    let text = continued(line, session);
    respell(&text, commas).map(Cow::into_owned).map_err(|error| error.quoting(&text))
}
