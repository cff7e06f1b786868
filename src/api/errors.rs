//! Errors as the command shows them, and messages about values that have no text of the user's.

use super::Value;
use crate::Options;
use crate::error::{Error, Span};
use crate::render::{self, Origin};
use crate::syntax::{Lexeme, Lexer};

/// A message shows this many digits of a value, and this many elements of an array.
const SHOWN_DIGITS: usize = 6;
const SHOWN_ELEMENTS: usize = 4;

impl Error {
    /// The message, the input with the place underlined, and the help, as the command prints them without colour.
    ///
    /// ```
    /// let report = unitcalc::Calculator::new().eval("1 m + 1 s").unwrap_err().report();
    /// assert!(report.starts_with("error: cannot add a length and a time"));
    /// assert!(report.contains("^^^ a time"));
    /// ```
    pub fn report(&self) -> String {
        match self.input() {
            Some(input) => render::diagnostic(self, input, Origin::default(), false),
            None => render::diagnostic(&self.clone().unplaced(), "", Origin::default(), false),
        }
    }
}

/// An expression of our own, such as `left + right`, and the values that a person should see in place of its names.
pub struct Substitution<'a> {
    pub expression: &'a str,
    pub inputs: &'a [(&'a str, Value)],
}

fn brief(value: &Value) -> Option<String> {
    let Value::Quantity(quantity) = value else { return None };
    if let Some(length) = quantity.length().filter(|length| *length > SHOWN_ELEMENTS) {
        return Some(format!("[{length} values] {}", quantity.unit()).trim_end().to_owned());
    }
    quantity.to_text(&Options { digits: SHOWN_DIGITS, ..Options::default() }).ok()
}

impl Substitution<'_> {
    pub fn text(&self) -> String {
        self.in_code(self.expression).0
    }

    pub fn in_sentence(&self, sentence: &str) -> String {
        let quotes = sentence.split('`').enumerate();
        let parts = quotes.map(|(index, part)| if index % 2 == 1 { self.in_code(part).0 } else { part.to_owned() });
        parts.collect::<Vec<_>>().join("`")
    }

    /// `error` as if the values had been written in the expression.
    pub fn in_error(&self, error: &Error) -> Error {
        let (input, ends) = self.in_code(self.expression);
        let moved = |offset: usize| {
            let last_before = ends.iter().rfind(|(old_end, _)| *old_end <= offset);
            last_before.map_or(offset, |(old_end, new_end)| new_end + (offset - old_end))
        };

        let mut rewritten = Error::new(error.kind(), self.in_sentence(&error.to_string()));
        if let Some(span) = error.span() {
            rewritten = rewritten.at(Span::new(moved(span.start), moved(span.end)));
        }
        for (span, label) in error.labelled_spans() {
            rewritten = rewritten.with_label(Span::new(moved(span.start), moved(span.end)), label);
        }
        rewritten.with_any_help(help_for_programs(error).map(|help| self.in_sentence(help))).quoting(&input)
    }

    /// `code` with the values in it, and where each of those ended before and ends now.
    fn in_code(&self, code: &str) -> (String, Vec<(usize, usize)>) {
        let mut text = String::new();
        let mut ends = Vec::new();
        let mut copied = 0;
        for (_, span) in Lexer::new(code).filter(|(lexeme, _)| *lexeme == Lexeme::Name) {
            let input = self.inputs.iter().find(|(name, _)| *name == &code[span.range()]);
            let Some(shown) = input.and_then(|(_, value)| brief(value)) else { continue };
            text += &code[copied..span.start()];
            text += &shown;
            copied = span.end();
            ends.push((copied, text.len()));
        }
        (text + &code[copied..], ends)
    }
}

/// The help of `error`, without what names a flag of the command.
fn help_for_programs(error: &Error) -> impl Iterator<Item = &String> {
    error.help().iter().filter(|help| !help.contains("`--"))
}

/// `error` with all of `input` as its place, for one whose own places are in several texts.
pub fn placed_on_whole(error: &Error, input: &str) -> Error {
    let help = help_for_programs(error).cloned();
    Error::new(error.kind(), error.to_string()).at(Span::of(input)).with_any_help(help).quoting(input)
}
