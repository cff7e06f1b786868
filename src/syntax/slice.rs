//! The bounds of a slice. The grammar takes `1:3` for a clock, so each bound is parsed again by itself.

use pest::Parser;

use super::expression::{Builder, Reading};
use super::tokens::{Pieces, Token, Tokens};
use super::{Expr, Grammar, Lexeme, Lexer, Rule, failure};
use crate::error::{Error, Result, Span};

/// In bytes. It keeps parsing again cheap, however deep slices lie in one another.
const LONGEST_SLICE: usize = 4096;

impl<'i> Builder<'i> {
    /// `None` if `brackets` hold no slice.
    pub fn bounds(&mut self, brackets: &Token<'i>) -> Result<Option<[Option<Expr>; 3]>> {
        if !brackets.children().any(|token| matches!(token.rule, Rule::colon | Rule::root)) {
            return Ok(None);
        }
        let (text, mut parts, mut depth) = (self.source.text, vec![None::<Span>], 0);
        for (lexeme, span) in Lexer::within(text, Span::new(brackets.span.start() + 1, brackets.span.end() - 1)).code()
        {
            depth += lexeme.nesting();
            match parts.last_mut() {
                Some(last) if depth > 0 || lexeme != Lexeme::Symbol(':') => *last = Some(last.unwrap_or(span).to(span)),
                _ => parts.push(None),
            }
        }
        if parts.len() > 3 || brackets.span.range().len() > LONGEST_SLICE {
            return Err(Error::syntax("a slice is `x[start:stop]` or `x[start:stop:step]`").at(brackets.span));
        }
        let mut bounds = [None, None, None];
        for (bound, span) in bounds.iter_mut().zip(parts).filter_map(|(bound, span)| Some((bound, span?))) {
            let pairs = Grammar::parse(Rule::statement, &text[span.range()])
                .map_err(|error| failure::explain(&error, text, span))?;
            *bound = Some(
                self.expression(&mut Tokens::new(Pieces { text, pieces: &[] }, pairs, span.start()), Reading::Value)?,
            );
        }
        Ok(Some(bounds))
    }
}
