//! Cuts text into lexemes, such as numbers, names and comments, without parsing it.
//!
//! It serves all code that must look at text quickly, or at text that may be invalid: finding statements and brackets,
//! respelling numbers, highlighting. It never fails and never allocates. A test keeps it in step with the grammar.

use pest::unicode::{LETTER, MARK};

use crate::error::Span;
use crate::number::vulgar_fraction;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexeme {
    Space,
    LineEnd,
    Comment,
    /// Digits, with a point and an exponent if they have those.
    Number,
    Name,
    /// Text in quotes. The span includes the quotes.
    Text,
    /// A quote that is not closed on its line, together with the rest of that line.
    OpenText,
    /// An annotation of UCUM, such as `{#}`. No sign has its usual meaning inside it.
    Annotation,
    /// A bracket, an operator's character, or anything else.
    Symbol(char),
}

impl Lexeme {
    pub fn is_code(self) -> bool {
        !matches!(self, Self::Space | Self::LineEnd | Self::Comment)
    }

    /// Returns 1 for an opening bracket, -1 for a closing one, and 0 for anything else.
    pub fn nesting(self) -> isize {
        match self {
            Self::Symbol('(' | '[') => 1,
            Self::Symbol(')' | ']') => -1,
            _ => 0,
        }
    }
}

pub fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t'..='\r' | '\u{A0}' | '\u{2000}'..='\u{200B}' | '\u{202F}' | '\u{205F}' | '\u{3000}' | '\u{FEFF}')
}

fn is_name_start(c: char) -> bool {
    c.is_ascii_alphabetic() || c == '_' || !c.is_ascii() && (LETTER(c) || "°˚℃℉℧∆".contains(c))
}

pub fn is_name_part(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || c == '_'
        || !c.is_ascii() && (LETTER(c) || MARK(c) || matches!(c, '₀'..='₉' | '°' | '☉' | '⊙' | '⊕'))
}

fn length_while(text: &str, fits: impl Fn(char) -> bool) -> usize {
    text.find(|c| !fits(c)).unwrap_or(text.len())
}

fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

/// Returns the length of the digits at the start of `bytes`, which may have single underscores between them.
fn digits_length(bytes: &[u8]) -> usize {
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let is_separator = |at: usize| at > 0 && bytes.get(at) == Some(&b'_') && is_digit(at + 1);
    (0..).find(|&at| !is_digit(at) && !is_separator(at)).unwrap_or(0)
}

fn exponent_length(text: &str) -> usize {
    let Some(rest) = text.strip_prefix(['e', 'E']) else { return 0 };
    let unsigned = rest.strip_prefix(['+', '-', '−']).unwrap_or(rest);
    match length_while(unsigned, |c| c.is_ascii_digit()) {
        0 => 0,
        digits => text.len() - unsigned.len() + digits,
    }
}

/// Returns the length of the number that `text` starts with. The dot of `5.m` joins units, so it is left out.
fn number_length(text: &str) -> usize {
    let mut end = digits_length(text.as_bytes());
    if let Some(rest) = text[end..].strip_prefix('.') {
        let decimals = digits_length(rest.as_bytes());
        let joins_units = rest.starts_with(|c| is_name_start(c) || c == '(' || c == '.') && exponent_length(rest) == 0;
        if decimals > 0 || !joins_units {
            end += 1 + decimals;
        }
    }
    end + exponent_length(&text[end..])
}

/// An iterator over the lexemes of some text, each with its span.
#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    is_after_number: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::within(text, Span::of(text))
    }

    /// Makes a lexer for `span` of `text`. The spans that it gives count from the start of `text`.
    pub fn within(text: &'a str, span: Span) -> Self {
        Self { text: &text[..span.end()], at: span.start(), is_after_number: false }
    }

    /// Goes on from `at`, past text that the caller has read by itself.
    pub fn skip_to(&mut self, at: usize) {
        self.at = at;
    }

    /// Tells whether the `#` here is that of `7.5 #/uL`, and starts no comment.
    fn is_at_count(&self) -> bool {
        let before = self.text[..self.at].trim_end_matches(' ');
        let awaits_unit = before.ends_with(|c: char| c.is_ascii_digit() || "(]→".contains(c))
            || [" ->", " to", " in"].iter().any(|arrow| before.ends_with(arrow));
        let Some(below) = self.text[self.at..].strip_prefix("#/") else { return false };
        awaits_unit && below.starts_with(|c| is_name_start(c) || c == '(')
    }

    /// Leaves out spaces, line ends and comments.
    pub fn code(self) -> impl Iterator<Item = (Lexeme, Span)> + Clone {
        self.filter(|(lexeme, _)| lexeme.is_code())
    }
}

impl Iterator for Lexer<'_> {
    type Item = (Lexeme, Span);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let rest = &self.text[self.at..];
        let first = rest.chars().next()?;
        let after = &rest[first.len_utf8()..];
        // `more` is the length of the lexeme after its first character.
        let (lexeme, more) = match first {
            '\n' | '\r' => (Lexeme::LineEnd, 0),
            '0'..='9' => (Lexeme::Number, number_length(rest) - 1),
            '.' if after.starts_with(|c: char| c.is_ascii_digit()) => (Lexeme::Number, number_length(rest) - 1),
            '#' if self.is_at_count() => (Lexeme::Name, 0),
            // Right after a number, a quote is the mark for inches.
            '"' if self.is_after_number => (Lexeme::Name, 0),
            '#' => (Lexeme::Comment, length_while(after, |c| !is_line_end(c))),
            '"' => match length_while(after, |c| c != '"' && !is_line_end(c)) {
                inside if after[inside..].starts_with('"') => (Lexeme::Text, inside + 1),
                inside => (Lexeme::OpenText, inside),
            },
            '`' if let Some(inside @ 1..) = after.find('`') => (Lexeme::Name, inside + 1),
            '{' => match length_while(after, |c| c.is_ascii_graphic() && !"{}".contains(c)) {
                inside if after[inside..].starts_with('}') => (Lexeme::Annotation, inside + 1),
                _ => (Lexeme::Symbol(first), 0),
            },
            _ if vulgar_fraction(first).is_some() => (Lexeme::Number, 0),
            _ if is_space(first) => (Lexeme::Space, length_while(after, |c| is_space(c) && !is_line_end(c))),
            _ if is_name_start(first) => (Lexeme::Name, length_while(after, is_name_part)),
            _ => (Lexeme::Symbol(first), 0),
        };
        self.is_after_number = lexeme == Lexeme::Number;
        let start = self.at;
        self.at += first.len_utf8() + more;
        Some((lexeme, Span::new(start, self.at)))
    }
}

#[cfg(test)]
mod tests {
    use pest::Parser;
    use proptest::prelude::*;

    use super::*;
    use crate::syntax::{Grammar, Rule};

    /// Returns how many bytes of `text` the grammar's `rule` takes.
    fn taken_by(rule: Rule, text: &str) -> Option<usize> {
        Grammar::parse(rule, text).ok()?.next().map(|pair| pair.as_span().end())
    }

    proptest! {
        #![proptest_config(crate::fuzzing::seeded(3000))]

        #[test]
        fn names_numbers_and_text_end_where_the_grammar_ends_them(text in "([1-9eE._m\" +−-]|[°℃µ₂²\u{301}∆٣]|\\PC){1,8}") {
            let (lexeme, span) = Lexer::new(&text).next().unwrap();
            let taken = |rule| taken_by(rule, &text);
            match lexeme {
                Lexeme::Name => prop_assert_eq!(taken(Rule::name), Some(span.end())),
                Lexeme::Text => prop_assert_eq!(taken(Rule::text), Some(span.end())),
                Lexeme::Number => prop_assert_eq!(taken(Rule::number).or(taken(Rule::vulgar)), Some(span.end())),
                _ => prop_assert!(taken(Rule::text).is_none() && taken(Rule::number).is_none()),
            }
        }
    }
}
