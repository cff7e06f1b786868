//! Runs the grammar, once for each statement.

use pest::Parser;
use pest::iterators::Pairs;

use super::forms::Forms;
use super::tokens::{Content, Token};
use super::{Grammar, Rule, failure, long, scan};
use crate::error::{Error, Result, Span};
use crate::{limits, stack};

struct Collector<'a, 'f> {
    text: &'a str,
    /// Those of a long statement that are still to be parsed.
    pieces: &'a [Span],
    forms: Option<&'a mut Forms<'f>>,
}

/// The tokens of the statement at `span`. Without `forms`, they are only good for telling what it defines.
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

/// Whether all of `text` is a date.
pub fn is_date(text: &str) -> bool {
    let is_whole = |mut pairs: Pairs<Rule>| pairs.next().is_some_and(|date| date.as_str() == text);
    let has_month =
        || text.split([' ', '-']).take(2).any(|word| word.len() > 2 && word.starts_with(char::is_uppercase));
    (text.as_bytes().get(4) == Some(&b'-') || has_month()) && Grammar::parse(Rule::date, text).is_ok_and(is_whole)
}

impl Collector<'_, '_> {
    /// The tokens between two brackets. The input of `pairs` starts at `base`.
    fn level(&mut self, pairs: Pairs<Rule>, base: usize) -> Result<Vec<Token>> {
        let mut tokens = Vec::with_capacity(pairs.len());
        self.collect(pairs, base, &mut tokens)?;
        Ok(match &mut self.forms {
            Some(forms) => forms.settle(tokens),
            None => tokens,
        })
    }

    fn collect(&mut self, pairs: Pairs<Rule>, base: usize, tokens: &mut Vec<Token>) -> Result<()> {
        for pair in pairs {
            let span = Span::new(base + pair.as_span().start(), base + pair.as_span().end());
            let rule = match pair.as_rule() {
                Rule::EOI => break,
                Rule::mod_name | Rule::currency | Rule::letter_x | Rule::letter_i | Rule::letter_j => Rule::name,
                Rule::vulgar => Rule::number,
                Rule::arguments => Rule::group,
                Rule::signed_modulo => Rule::modulo,
                rule => rule,
            };
            while let Some(piece) = self.pieces.first().filter(|piece| piece.end() <= span.start()) {
                self.pieces = &self.pieces[1..];
                let pairs = Grammar::parse(Rule::continuation, &self.text[piece.range()]);
                self.collect(
                    pairs.map_err(|error| failure::explain(&error, self.text, *piece))?,
                    piece.start(),
                    tokens,
                )?;
            }
            let is_spaced = tokens.last().is_some_and(|last| !last.span.touches(span));
            let inner = pair.into_inner();
            let token = match rule {
                Rule::group | Rule::array => {
                    let known = self.forms.as_mut().map(|forms| forms.enter_bracket(tokens.last(), &inner, span, base));
                    let children = self.level(inner, base)?;
                    self.forms.iter_mut().zip(known).for_each(|(forms, known)| forms.leave_bracket(known));
                    Token::holding(rule, children, span, is_spaced)
                }
                _ if inner.is_empty() => Token { rule, is_spaced, is_added: false, span, content: Content::Typed },
                _ => {
                    let mut children = Vec::new();
                    self.collect(inner, base, &mut children)?;
                    Token::holding(rule, children, span, is_spaced)
                }
            };
            self.forms.iter_mut().for_each(|forms| forms.declare_parameters(&token));
            tokens.push(token);
        }
        Ok(())
    }
}
