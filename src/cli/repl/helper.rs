//! The hooks that the line editor calls while a line is typed. They complete names, colour the line, show a preview of
//! its result, and keep the line open until its brackets are closed.

use std::borrow::Cow;
use std::cell::RefCell;

use colored::{Color, Colorize};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};

use super::PROMPT;
use super::commands::Repl;
use crate::cli::config;
use crate::names::WordKind;
use crate::render::wrap::{GAP, hanging, width_of};
use crate::repl::{self, Line};
use crate::syntax::{Lexeme, Lexer, open_brackets};

/// A longer line gets no colour, so that pasting stays quick.
const LONGEST_LINE: usize = 2000;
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
        let (start, names) = repl::completions(before, &config::setting_names(), &self.repl.borrow().context.session);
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
        if position < line.len() {
            return None;
        }
        let context = &mut *self.repl.borrow_mut().context;
        let preview = repl::preview(line, context.preferences.commas, &mut context.session)?;
        let width = context.screen().map_or(usize::MAX, |screen| screen.width);
        let fits_after_line = width_of(PROMPT) + width_of(line) + width_of(GAP) + width_of(&preview) < width;
        if fits_after_line {
            return Some(Preview(format!("{GAP}{preview}")));
        }
        // The terminal would break the preview in the middle of a number.
        Some(Preview(format!("\n{}", hanging(GAP, &preview, width - 1))))
    }
}

impl Highlighter for Helper<'_, '_> {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let context = &*self.repl.borrow().context;
        if line.len() > LONGEST_LINE {
            return line.into();
        }
        if let Line::Command(..) = Line::read(line, &context.session) {
            let word = line.split_whitespace().next().unwrap_or_default();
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
            && matches!(Line::read(input, &self.repl.borrow().context.session), Line::Calculation(_));
        Ok(if is_open { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}
