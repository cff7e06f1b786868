//! The hooks that the line editor calls while a line is typed. They complete names, colour the line, show a preview of
//! its result, and keep the line open until its brackets are closed.

use std::borrow::Cow;
use std::cell::RefCell;

use colored::{Color, Colorize};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};

use super::commands::{COMMANDS, Repl, calculation, command};
use crate::cli::config;
use crate::names::WordKind;
use crate::render::{Printer, Style};
use crate::syntax::{Lexeme, Lexer, open_brackets};

/// A longer line gets no preview and no colour, so that pasting stays quick.
const LONGEST_LINE: usize = 2000;
const LONGEST_PREVIEW: usize = 80;
const KEYWORDS: [&str; 8] = ["to", "via", "per", "mod", "unit", "const", "offset", "inverse"];

pub struct Helper<'r, 'c> {
    repl: &'r RefCell<Repl<'c>>,
    files: FilenameCompleter,
}

impl<'r, 'c> Helper<'r, 'c> {
    pub fn new(repl: &'r RefCell<Repl<'c>>) -> Self {
        Self { repl, files: FilenameCompleter::new() }
    }
}

impl rustyline::Helper for Helper<'_, '_> {}

impl Completer for Helper<'_, '_> {
    type Candidate = Pair;

    fn complete(&self, line: &str, position: usize, _: &rustyline::Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..position];
        if before.starts_with("save ") || before.starts_with("load ") {
            return self.files.complete_path(line, position);
        }
        let last = Lexer::new(before).last().filter(|(lexeme, _)| *lexeme == Lexeme::Name);
        let word = last.map_or("", |(_, span)| &before[span.range()]);
        let start = position - word.len();
        let command_words: &[&str] = match before[..start].trim() {
            "" => &COMMANDS,
            "set" => &config::NAMES,
            "list" => &["units", "prefixes", "constants", "functions", "substances", "readings"],
            _ => &[],
        };
        let mut names: Vec<String> =
            command_words.iter().filter(|known| known.starts_with(word)).map(|known| (*known).to_owned()).collect();
        if !word.is_empty() && !before.starts_with("set ") {
            names.extend(self.repl.borrow().context.session.completions(word));
        }
        Ok((start, names.into_iter().map(|name| Pair { display: name.clone(), replacement: name }).collect()))
    }
}

/// A preview of the result, which is shown after the line and never inserted into it.
pub struct Preview(String);

impl Hint for Preview {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Helper<'_, '_> {
    type Hint = Preview;

    fn hint(&self, line: &str, position: usize, _: &rustyline::Context) -> Option<Preview> {
        let (context, typed) = (&mut *self.repl.borrow_mut().context, line.trim());
        if position < line.len() || line.len() > LONGEST_LINE || command(typed, context).is_some() {
            return None;
        }
        let printer = Printer::new(&context.preferences.options, Style::Full);
        let text = calculation(typed, context);
        let text = context.preferences.respelled(&text).ok()?;
        let (printed, reading) = context.session.preview(&text, &|value, math| printer.print(value, math))?;
        let (result, reading) = (printed.text, reading.filter(|reading| reading.len() <= LONGEST_PREVIEW));
        let reading = reading.map_or(String::new(), |reading| format!("  read as {reading}"));
        (result != typed && result.len() <= LONGEST_PREVIEW).then(|| Preview(format!("  = {result}{reading}")))
    }
}

impl Highlighter for Helper<'_, '_> {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let context = &*self.repl.borrow().context;
        if line.len() > LONGEST_LINE {
            return line.into();
        }
        if let Some((word, _)) = command(line.trim(), context) {
            return line.replacen(word, &word.bold().to_string(), 1).into();
        }
        let (mut painted, mut after_number) = (String::new(), false);
        for (lexeme, span) in Lexer::new(line) {
            let (token, is_called) = (&line[span.range()], line[span.end()..].starts_with('('));
            let colour = match lexeme {
                Lexeme::Comment => Some(Color::BrightBlack),
                Lexeme::Text | Lexeme::OpenText => Some(Color::Yellow),
                Lexeme::Number => Some(Color::Cyan),
                Lexeme::Name if KEYWORDS.contains(&token) => Some(Color::Magenta),
                Lexeme::Name => match context.session.word_kind(token, after_number, is_called) {
                    WordKind::Unit => Some(Color::Green),
                    WordKind::Function => Some(Color::Blue),
                    WordKind::Constant | WordKind::Variable => Some(Color::Yellow),
                    WordKind::Unknown => None,
                },
                _ if line[span.start()..].starts_with("->") || line[..span.end()].ends_with("->") => {
                    Some(Color::Magenta)
                }
                _ => None,
            };
            painted += &colour.map_or_else(|| token.to_owned(), |colour| token.color(colour).to_string());
            after_number = matches!(colour, Some(Color::Cyan | Color::Magenta)) || (after_number && !lexeme.is_code());
        }
        painted.into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        hint.dimmed().to_string().into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Validator for Helper<'_, '_> {
    /// Continues the input on the next line while a bracket is open. An empty line ends it anyway.
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let input = context.input();
        let is_open = open_brackets(input) > 0
            && !input.ends_with('\n')
            && command(input.trim(), self.repl.borrow().context).is_none();
        Ok(if is_open { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}
