//! Runs the grammar over one statement, and turns the pairs that pest gives into tokens.
//!
//! The tokens of each bracket go through `Forms` as soon as they are complete. A very long statement comes in pieces
//! from `long`, and each piece is parsed when its place is reached.

use pest::Parser;
use pest::iterators::Pairs;

use super::forms::Forms;
use super::tokens::{Content, Token};
use super::{Grammar, Rule, failure, long, scan};
use crate::error::{Error, Result, Span};
use crate::{limits, stack};

/// The state of one walk over pest's pairs.
struct Collector<'a, 'f> {
    text: &'a str,
    /// These pieces of a long statement are still to be parsed.
    pieces: &'a [Span],
    forms: Option<&'a mut Forms<'f>>,
}

/// Returns the tokens of the statement at `span`. Without `forms`, they are only good for telling what it defines.
pub(super) fn tokens(text: &str, span: Span, forms: Option<&mut Forms>) -> Result<Vec<Token>> {
    if span.range().len() > limits::LINE_BYTES {
        return Err(Error::line_too_long());
    }
    let depth = scan::check_brackets(text, span)?;
    let outline = long::outline(text, span)?;
    stack::with_room_for_levels(depth, || {
        let pairs =
            Grammar::parse(Rule::statement, &outline.skeleton).map_err(|error| failure::explain(&error, text, span))?;
        Collector { text, pieces: &outline.pieces, forms }.level(pairs, span.start())
    })
}

/// Tells whether all of `text` is a date.
#[cfg(feature = "cli")]
pub fn is_date(text: &str) -> bool {
    let is_whole = |mut pairs: Pairs<Rule>| pairs.next().is_some_and(|date| date.as_str() == text);
    let has_month =
        || text.split([' ', '-']).take(2).any(|word| word.len() > 2 && word.starts_with(char::is_uppercase));
    // Most text is turned away without running the grammar.
    let may_be_date = text.as_bytes().get(4) == Some(&b'-') || has_month();
    may_be_date && Grammar::parse(Rule::date, text).is_ok_and(is_whole)
}

/// Returns the rule that a token gets. The grammar needs some distinctions that the later steps do not.
fn plain_rule(rule: Rule) -> Rule {
    match rule {
        Rule::mod_name | Rule::currency | Rule::letter_x | Rule::letter_i | Rule::letter_j => Rule::name,
        Rule::vulgar => Rule::number,
        Rule::arguments => Rule::group,
        Rule::signed_modulo => Rule::modulo,
        rule => rule,
    }
}

impl Collector<'_, '_> {
    /// Returns the tokens of one bracket, with their forms decided. The offsets of `pairs` count from `base`.
    fn level(&mut self, pairs: Pairs<Rule>, base: usize) -> Result<Vec<Token>> {
        let mut tokens = Vec::with_capacity(pairs.len());
        self.collect(pairs, base, &mut tokens)?;
        Ok(match &mut self.forms {
            Some(forms) => forms.settle(tokens),
            None => tokens,
        })
    }

    /// Adds a token for each of `pairs` to `tokens`.
    fn collect(&mut self, pairs: Pairs<Rule>, base: usize, tokens: &mut Vec<Token>) -> Result<()> {
        for pair in pairs {
            if pair.as_rule() == Rule::EOI {
                break;
            }
            let rule = plain_rule(pair.as_rule());
            let span = Span::new(base + pair.as_span().start(), base + pair.as_span().end());
            self.collect_pieces_before(span, tokens)?;
            let is_spaced = tokens.last().is_some_and(|last| !last.span.touches(span));
            let inner = pair.into_inner();
            let token = match rule {
                Rule::group | Rule::array => {
                    Token::holding(rule, self.bracket(tokens.last(), inner, span, base)?, span, is_spaced)
                }
                _ if inner.is_empty() => Token { rule, is_spaced, is_added: false, span, content: Content::Typed },
                _ => {
                    let mut children = Vec::new();
                    self.collect(inner, base, &mut children)?;
                    Token::holding(rule, children, span, is_spaced)
                }
            };
            if let Some(forms) = &mut self.forms {
                forms.declare_parameters(&token);
            }
            tokens.push(token);
        }
        Ok(())
    }

    /// Parses the pieces of a long statement that were cut out before `span`, and adds their tokens to `tokens`.
    fn collect_pieces_before(&mut self, span: Span, tokens: &mut Vec<Token>) -> Result<()> {
        while let Some(piece) = self.pieces.first().filter(|piece| piece.end() <= span.start()) {
            self.pieces = &self.pieces[1..];
            let parsed = Grammar::parse(Rule::continuation, &self.text[piece.range()]);
            let pairs = parsed.map_err(|error| failure::explain(&error, self.text, *piece))?;
            self.collect(pairs, piece.start(), tokens)?;
        }
        Ok(())
    }

    /// Returns the tokens inside the bracket at `span`, which follows the token `previous`.
    fn bracket(&mut self, previous: Option<&Token>, inner: Pairs<Rule>, span: Span, base: usize) -> Result<Vec<Token>> {
        let outside = self.forms.as_mut().map(|forms| forms.enter_bracket(previous, &inner, span, base));
        let children = self.level(inner, base)?;
        if let Some((forms, outside)) = self.forms.as_mut().zip(outside) {
            forms.leave_bracket(outside);
        }
        Ok(children)
    }
}
