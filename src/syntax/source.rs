//! The text that the spans of a tree point into. A tree holds no text, so whoever walks it needs its [`Source`] too.

use super::{Expr, Lexer};
use crate::error::{Span, excerpt};

#[derive(Clone, Copy)]
pub struct Source<'a> {
    text: &'a str,
    /// `text` starts at this offset of the whole input.
    base: usize,
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::from_offset(text, 0)
    }

    /// Makes the source for a tree that has outlived all of its input but `text`, which started at the offset `base`.
    pub fn from_offset(text: &'a str, base: usize) -> Self {
        Self { text, base }
    }

    pub fn at(self, span: Span) -> &'a str {
        &self.text[span.start() - self.base..span.end() - self.base]
    }

    /// Returns how `expr` is spelled, which a form or an alternative may have made different from what was typed.
    pub fn of(self, expr: &'a Expr) -> &'a str {
        expr.spelling.as_deref().map_or_else(|| self.at(expr.span), String::as_str)
    }

    fn get(self, span: Span) -> Option<&'a str> {
        self.text.get(span.start().wrapping_sub(self.base)..span.end().wrapping_sub(self.base))
    }

    /// Returns the text from the start of `span` on. It is empty if the span belongs to another text.
    pub fn starting_at(self, span: Span) -> &'a str {
        self.text.get(span.start().wrapping_sub(self.base)..).unwrap_or_default()
    }

    /// Returns the text at `span`, cut short enough for a message.
    pub fn quote(self, span: Span) -> String {
        excerpt(self.get(span).unwrap_or("…"))
    }

    /// Returns the span of `word` inside `span`, or all of `span` if the word was not typed there.
    pub fn place_of(self, word: &str, span: Span) -> Span {
        let text = self.get(span).unwrap_or_default();
        let found = Lexer::new(text).find(|(_, place)| text[place.range()] == *word);
        found.map_or(span, |(_, place)| place.shifted(span.start()))
    }
}
