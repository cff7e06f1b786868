//! The text that the spans of a tree point into.

use super::{Expr, Lexer};
use crate::error::{Span, excerpt};

#[derive(Clone, Copy)]
pub struct Source<'a> {
    text: &'a str,
    /// The offset at which `text` starts.
    base: usize,
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str) -> Self {
        Self::from_offset(text, 0)
    }

    /// For a tree that has outlived all of its input but `text`, which started at `base`.
    pub fn from_offset(text: &'a str, base: usize) -> Self {
        Self { text, base }
    }

    pub fn at(self, span: Span) -> &'a str {
        &self.text[span.start() - self.base..span.end() - self.base]
    }

    /// How `expr` is spelled.
    pub fn of(self, expr: &'a Expr) -> &'a str {
        expr.spelling.as_deref().map_or_else(|| self.at(expr.span), String::as_str)
    }

    fn get(self, span: Span) -> Option<&'a str> {
        self.text.get(span.start().wrapping_sub(self.base)..span.end().wrapping_sub(self.base))
    }

    /// The text from the start of `span` on. It is empty if the span is in other text.
    pub fn starting_at(self, span: Span) -> &'a str {
        self.text.get(span.start().wrapping_sub(self.base)..).unwrap_or_default()
    }

    /// The text at `span`, short enough for a message.
    pub fn quote(self, span: Span) -> String {
        excerpt(self.get(span).unwrap_or("…"))
    }

    /// Where `word` stands inside `span`, or all of `span` if it came from elsewhere.
    pub fn place_of(self, word: &str, span: Span) -> Span {
        let text = self.get(span).unwrap_or_default();
        let found = Lexer::new(text).find(|(_, place)| text[place.range()] == *word);
        found.map_or(span, |(_, place)| place.shifted(span.start()))
    }
}
