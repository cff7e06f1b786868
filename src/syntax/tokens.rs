//! The pairs between two brackets, with look-ahead, and with the pieces of a long statement put back in place.

use std::collections::VecDeque;

use pest::Parser;
use pest::iterators::{Pair, Pairs};

use super::{Grammar, Rule, failure};
use crate::error::{Error, Result, Span};

#[derive(Clone)]
pub(super) struct Token<'i> {
    pub pair: Pair<'i, Rule>,
    pub rule: Rule,
    /// In the whole text.
    pub span: Span,
    /// Where the input of the pair starts in the whole text.
    base: usize,
}

impl<'i> Token<'i> {
    pub fn new(pair: Pair<'i, Rule>, base: usize) -> Self {
        let span = pair.as_span();
        let rule = match pair.as_rule() {
            Rule::mark | Rule::mod_name => Rule::name,
            Rule::vulgar => Rule::number,
            rule => rule,
        };
        Self { rule, span: Span::new(base + span.start(), base + span.end()), pair, base }
    }

    pub fn children(&self) -> impl Iterator<Item = Self> + use<'i> {
        let base = self.base;
        self.pair.clone().into_inner().map(move |pair| Self::new(pair, base))
    }
}

/// The text of a statement and the pieces that were cut out of it.
#[derive(Clone, Copy)]
pub(super) struct Pieces<'i> {
    pub text: &'i str,
    pub pieces: &'i [Span],
}

pub(super) struct Tokens<'i> {
    source: Pieces<'i>,
    pairs: Pairs<'i, Rule>,
    base: usize,
    ahead: VecDeque<Token<'i>>,
    /// The token that waits behind the pieces still to be read, and which those are.
    waiting: Option<(Token<'i>, std::ops::Range<usize>)>,
    failure: Option<Error>,
}

impl<'i> Tokens<'i> {
    pub fn new(source: Pieces<'i>, pairs: Pairs<'i, Rule>, base: usize) -> Self {
        Self { source, pairs, base, ahead: VecDeque::with_capacity(8), waiting: None, failure: None }
    }

    pub fn inside(source: Pieces<'i>, token: &Token<'i>) -> Self {
        Self::new(source, token.pair.clone().into_inner(), token.base)
    }

    /// The token `skip` places ahead.
    pub fn peek(&mut self, skip: usize) -> Option<(Rule, Span)> {
        self.peek_token(skip).map(|token| (token.rule, token.span))
    }

    pub fn peek_token(&mut self, skip: usize) -> Option<&Token<'i>> {
        while self.ahead.len() <= skip && self.read_more() {}
        self.ahead.get(skip)
    }

    /// The span of the token `skip` places ahead, if it is a `rule`.
    pub fn peek_if(&mut self, skip: usize, rule: Rule) -> Option<Span> {
        self.peek(skip).filter(|(found, _)| *found == rule).map(|(_, span)| span)
    }

    pub fn take(&mut self) -> Option<Token<'i>> {
        self.peek(0);
        self.ahead.pop_front()
    }

    pub fn take_if(&mut self, rule: Rule) -> Option<Token<'i>> {
        self.peek_if(0, rule).and_then(|_| self.take())
    }

    /// Makes a sign of the next token, if the grammar took it for an operator. It says whether it was one.
    pub fn read_as_sign(&mut self) -> bool {
        let sign = match self.peek(0) {
            Some((Rule::minus, _)) => Rule::negative,
            Some((Rule::plus, _)) => Rule::positive,
            _ => return false,
        };
        self.ahead[0].rule = sign;
        true
    }

    /// The syntax error in a piece, if one ended the tokens early.
    pub fn finish(&mut self) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    fn read_more(&mut self) -> bool {
        if self.failure.is_some() {
            return false;
        }
        let Some((token, mut pieces)) = self.waiting.take().or_else(|| self.next_with_pieces()) else { return false };
        let Some(index) = pieces.next() else {
            self.ahead.push_back(token);
            return true;
        };
        let piece = self.source.pieces[index];
        match Grammar::parse(Rule::continuation, &self.source.text[piece.range()]) {
            Ok(pairs) => {
                let pairs = pairs.filter(|pair| pair.as_rule() != Rule::EOI);
                self.ahead.extend(pairs.map(|pair| Token::new(pair, piece.start())));
            }
            Err(error) => self.failure = Some(failure::explain(&error, self.source.text, piece)),
        }
        self.waiting = Some((token, pieces));
        true
    }

    /// The next token of the skeleton, and the pieces that lie just before it.
    fn next_with_pieces(&mut self) -> Option<(Token<'i>, std::ops::Range<usize>)> {
        let token = Token::new(self.pairs.next().filter(|pair| pair.as_rule() != Rule::EOI)?, self.base);
        let pieces = self.source.pieces;
        let end = pieces.partition_point(|piece| piece.end() <= token.span.start());
        let mut start = end;
        while start > 0 && pieces[start - 1].touches(if start == end { token.span } else { pieces[start] }) {
            start -= 1;
        }
        Some((token, start..end))
    }
}
