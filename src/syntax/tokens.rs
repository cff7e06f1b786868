//! The parse tree: the tokens that the grammar found, with the tokens of each bracket inside that bracket's token.
//!
//! Forms and alternatives change this tree, and not the text. So a token has the span of what was typed, and may have
//! another spelling. [`written`] turns tokens back into text, and a [`Cursor`] reads them in order.

use std::rc::Rc;

use super::Rule;
use crate::error::Span;

#[derive(Clone, Debug)]
pub struct Token {
    pub(super) rule: Rule,
    /// This is set if a space stands before the token.
    pub(super) is_spaced: bool,
    /// This is set for a pair of brackets that was not typed.
    pub(super) is_added: bool,
    /// The span covers what was typed for the token. It is empty if nothing was.
    pub(super) span: Span,
    pub(super) content: Content,
}

/// What a token holds. Each pointer is one word wide, since a long statement has millions of tokens.
#[derive(Clone, Debug)]
pub(super) enum Content {
    Typed,
    /// A form or an alternative has put this spelling in the place of what was typed.
    Spelled(Rc<String>),
    Children(Rc<Vec<Token>>),
}

impl Token {
    /// Returns a token that is spelled otherwise than the text at `span`.
    pub(super) fn spelled(rule: Rule, spelling: impl Into<String>, span: Span, is_spaced: bool) -> Self {
        Self { rule, is_spaced, is_added: false, span, content: Content::Spelled(Rc::new(spelling.into())) }
    }

    /// Returns a token with `children` inside it.
    pub(super) fn holding(rule: Rule, mut children: Vec<Self>, span: Span, is_spaced: bool) -> Self {
        if let Some(first) = children.first_mut() {
            first.is_spaced = false;
        }
        Self { rule, is_spaced, is_added: false, span, content: Content::Children(Rc::new(children)) }
    }

    /// Returns `children` in brackets that were not typed.
    pub(super) fn bracketing(children: Vec<Self>, span: Span, is_spaced: bool) -> Self {
        Self { is_added: true, ..Self::holding(Rule::group, children, span, is_spaced) }
    }

    /// Returns the name of a `unit` that was not typed, to stand after the text at `after`.
    pub(super) fn implied_unit(unit: &str, after: Span) -> Self {
        Self::spelled(Rule::name, unit, Span::new(after.end(), after.end()), true)
    }

    /// Returns the typed text of this token as one token of `rule`, with no tokens inside it.
    pub(super) fn as_typed(&self, rule: Rule) -> Self {
        Self { rule, content: Content::Typed, ..*self }
    }

    /// Tells whether this is a plus or a minus.
    pub(super) fn is_sign(&self) -> bool {
        matches!(self.rule, Rule::plus | Rule::minus)
    }

    pub(super) fn children(&self) -> &[Self] {
        if let Content::Children(children) = &self.content { children } else { &[] }
    }

    /// Returns the spelling of this token, whose span points into `source`.
    pub(super) fn text<'a>(&'a self, source: &'a str) -> &'a str {
        if let Content::Spelled(spelling) = &self.content { spelling } else { &source[self.span.range()] }
    }

    /// Tells whether this token has this `rule`, and no space before it.
    pub(super) fn is_tight(&self, rule: Rule) -> bool {
        self.rule == rule && !self.is_spaced
    }

    fn is_typed(&self) -> bool {
        !self.is_added && !matches!(self.content, Content::Spelled(_)) && are_typed(self.children())
    }
}

/// Returns the span from the first of `tokens` to the last. There must be at least one.
pub(super) fn span_of(tokens: &[Token]) -> Span {
    tokens[0].span.to(tokens[tokens.len() - 1].span)
}

/// Tells whether all of `tokens` are spelled as they were typed.
pub fn are_typed(tokens: &[Token]) -> bool {
    tokens.iter().all(Token::is_typed)
}

/// Returns the `tokens` of `source` as text that parses back to the same tokens.
pub fn written(tokens: &[Token], source: &str) -> String {
    let mut text = String::new();
    write(tokens, source, &mut text);
    text
}

fn write(tokens: &[Token], source: &str, text: &mut String) {
    for (index, token) in tokens.iter().enumerate() {
        let follows_name = index > 0 && tokens[index - 1].rule == Rule::name && text.ends_with(char::is_alphabetic);
        let would_run_on =
            follows_name && token.text(source).starts_with(|c: char| c.is_alphabetic() || c.is_ascii_digit());
        let needs_space = would_run_on && token.rule != Rule::group;
        if needs_space || (index > 0 && token.is_spaced) {
            text.push(' ');
        }
        let [open, close] = match token.rule {
            Rule::group => ["(", ")"],
            Rule::array => ["[", "]"],
            Rule::clock | Rule::money => ["", ""],
            _ => {
                text.push_str(token.text(source));
                continue;
            }
        };
        text.push_str(open);
        write(token.children(), source, text);
        text.push_str(close);
    }
}

/// Returns the tokens within `span`, which must lie inside one pair of brackets.
pub fn tokens_at(tokens: &[Token], span: Span) -> &[Token] {
    let rest = &tokens[tokens.partition_point(|token| token.span.end() <= span.start())..];
    match rest.first() {
        Some(around) if around.span.start() < span.start() => tokens_at(around.children(), span),
        _ => {
            // An arrow that an edit has put after the span is empty, but does not belong to the span.
            let is_added_arrow = |token: &Token| token.rule == Rule::convert && token.span.start() == span.end();
            &rest[..rest.iter().take_while(|token| token.span.end() <= span.end() && !is_added_arrow(token)).count()]
        }
    }
}

/// The tokens of one bracket that are still to be read.
#[derive(Clone, Copy)]
pub struct Cursor<'t>(pub(super) &'t [Token]);

impl<'t> Cursor<'t> {
    /// Returns the token `skip` places ahead.
    pub(super) fn peek(&self, skip: usize) -> Option<&'t Token> {
        self.0.get(skip)
    }

    pub(super) fn peek_if(&self, skip: usize, rule: Rule) -> Option<&'t Token> {
        self.peek(skip).filter(|token| token.rule == rule)
    }

    /// Returns the token `skip` places ahead, if it has this `rule` and no space before it.
    pub(super) fn peek_tight(&self, skip: usize, rule: Rule) -> Option<&'t Token> {
        self.peek(skip).filter(|token| token.is_tight(rule))
    }

    pub(super) fn take(&mut self) -> Option<&'t Token> {
        self.0.split_off_first()
    }

    pub(super) fn take_if(&mut self, rule: Rule) -> Option<&'t Token> {
        self.peek_if(0, rule).and_then(|_| self.take())
    }

    pub(super) fn skip(&mut self, count: usize) {
        self.0 = &self.0[count..];
    }

    /// Returns the tokens that were taken since the cursor was at `earlier`.
    pub(super) fn since(&self, earlier: Self) -> &'t [Token] {
        &earlier.0[..earlier.0.len() - self.0.len()]
    }
}
