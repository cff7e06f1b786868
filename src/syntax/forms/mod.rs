//! Decides what each form in a statement means.
//!
//! A form is a spelling that is made of ordinary tokens and has a meaning as a whole, such as `2026-12-25`, `3 x 10^8` or
//! `Ca(OH)2`. The grammar cannot decide these, because the answer depends on the user's names: with a variable `x`,
//! `3 x 10^8` is a product of three. So the parser hands the tokens of each bracket to [`Forms::settle`]. Each form comes
//! back either as the token that it means, or as the ordinary tokens that it is made of.
//!
//! The forms of values in several parts, such as `1h30`, are in `syntax::multipart`.

mod codes;
mod formulas;
mod imaginary;
mod money;
mod numbers;
mod properties;
mod words;

use pest::iterators::Pairs;

use super::tokens::{Token, written};
use super::{Lexeme, Lexer, Rule, Vocabulary};
use crate::catalog::is_currency_sign;
use crate::error::Span;

pub(super) use numbers::is_exponent;

/// The version of the language that a text is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Current,
    /// Sessions are saved in the language of the first release. Text that had a value then keeps that value, so
    /// `2026-12-25` is a subtraction that gives 1989.
    First,
}

/// A form that was left as ordinary tokens, because the text is in the first dialect.
#[derive(Clone, Debug)]
pub struct Unread {
    pub span: Span,
    /// This text spells out what the form means in the current dialect.
    pub meaning: String,
}

/// A replacement for some tokens in a row.
pub(super) struct Change {
    /// This many tokens are replaced.
    count: usize,
    replacement: Vec<Token>,
    /// If set, the token before the replacement and the replacement go into one pair of brackets.
    is_bracketed_with_previous: bool,
}

impl Change {
    /// Replaces the next `count` tokens.
    pub fn new(count: usize, replacement: Vec<Token>) -> Self {
        Self { count, replacement, is_bracketed_with_previous: false }
    }

    /// Replaces the next token by `token`.
    pub fn one(token: Token) -> Self {
        Self::new(1, vec![token])
    }

    /// Puts the replacement into brackets together with the token before it.
    pub fn bracketed_with_previous(self) -> Self {
        Self { is_bracketed_with_previous: true, ..self }
    }
}

/// A function that looks for one kind of form at an index of the tokens. It may also alter a token in place.
type FormFinder<'a> = fn(&mut Forms<'a>, &mut [Token], usize) -> Option<Change>;

/// What must be known to decide the forms of one statement.
pub(super) struct Forms<'a> {
    pub words: Vocabulary<'a>,
    pub dialect: Dialect,
    /// This is set if a bare number gets a unit from elsewhere, such as `--from` or the unit after an array.
    pub has_outer_unit: bool,
    /// This is set if the whole text is a unit or a target, and not a value.
    pub is_unit_text: bool,
    pub unread: Vec<Unread>,
}

/// The state of [`Forms`] outside a bracket, which is restored when the bracket ends.
pub(super) struct OutsideBracket {
    parameter_count: usize,
    has_outer_unit: bool,
}

impl<'a> Forms<'a> {
    /// Records the parameters that `token` declares, as `f(x) =` does, so that they count as variables from here on.
    pub fn declare_parameters(&mut self, token: &Token) {
        let list = match token.rule {
            Rule::parameter => Some(token),
            Rule::function_head => token.children().get(1),
            _ => None,
        };
        if let Some(list) = list {
            self.words.parameters.extend(list.children().iter().map(|name| name.span));
        }
    }

    /// Prepares for the `inner` pairs of the bracket at `span`, which follows the token `previous`. The offsets of the
    /// pairs count from `base`. The result is for [`Self::leave_bracket`].
    pub fn enter_bracket(
        &mut self,
        previous: Option<&Token>,
        inner: &Pairs<Rule>,
        span: Span,
        base: usize,
    ) -> OutsideBracket {
        let outside =
            OutsideBracket { parameter_count: self.words.parameters.len(), has_outer_unit: self.has_outer_unit };
        self.has_outer_unit |= self.is_array_before_unit(span);
        if previous.is_some_and(|name| self.words.is_solve(name))
            && let Some(unknown) = second_argument(inner)
        {
            self.words.parameters.push(unknown.shifted(base));
        }
        outside
    }

    pub fn leave_bracket(&mut self, outside: OutsideBracket) {
        self.words.parameters.truncate(outside.parameter_count);
        self.has_outer_unit = outside.has_outer_unit;
    }

    /// Tells whether the bracket at `span` is an array whose elements get the unit after it, as in `[1, 2] in`.
    fn is_array_before_unit(&self, span: Span) -> bool {
        let source = self.words.source;
        if !source[..span.end()].ends_with(']') {
            return false;
        }
        let mut following = Lexer::within(source, Span::new(span.end(), source.len()));
        match following.find(|(lexeme, _)| *lexeme != Lexeme::Space) {
            Some((Lexeme::Name, word)) => self.words.names.is_unit(&source[word.range()]),
            _ => false,
        }
    }

    /// Returns the `tokens` of one bracket with every form decided. Most passes are skipped after a quick test.
    pub fn settle(&mut self, mut tokens: Vec<Token>) -> Vec<Token> {
        if self.may_have_substance(&tokens) {
            tokens = self.apply(tokens, Self::substance);
        }
        if codes::may_have_code(&tokens) {
            tokens = self.apply(tokens, Self::code);
        }
        tokens = self.apply(tokens, Self::form);
        if tokens.iter().any(|token| token.rule == Rule::imaginary) {
            tokens = self.apply(tokens, Self::complex_pair);
            tokens = self.apply(tokens, Self::angle_as_exponent);
        }
        if tokens.iter().any(|token| token.rule == Rule::mark) {
            tokens = self.apply(tokens, Self::mark);
        }
        tokens
    }

    /// Calls `find` at each index of `tokens`, and makes the changes that it returns. Without a change, nothing is copied.
    fn apply(&mut self, mut tokens: Vec<Token>, find: FormFinder<'a>) -> Vec<Token> {
        let mut result = Vec::new();
        // The tokens before this index are in the result already, or were replaced.
        let mut done = 0;
        let mut at = 0;
        while at < tokens.len() {
            let Some(change) = find(self, &mut tokens, at) else {
                at += 1;
                continue;
            };
            result.extend_from_slice(&tokens[done..at]);
            let mut replacement = change.replacement;
            replacement[0].is_spaced |= tokens[at].is_spaced;
            if change.is_bracketed_with_previous
                && let Some(previous) = result.pop()
            {
                let span = previous.span.to(tokens[at].span);
                let is_spaced = previous.is_spaced;
                replacement.insert(0, previous);
                replacement = vec![Token::bracketing(replacement, span, is_spaced)];
            }
            result.extend(replacement);
            at += change.count;
            done = at;
        }
        if done == 0 {
            return tokens;
        }
        result.extend(tokens.drain(done..));
        result
    }

    /// Decides the form that starts at `at`, for all the kinds that need no pass of their own.
    fn form(&mut self, tokens: &mut [Token], at: usize) -> Option<Change> {
        let token = &tokens[at];
        let meaning = match token.rule {
            Rule::name if is_currency_sign(self.words.word(token)) => return self.negative_money(tokens, at),
            Rule::name if matches!(self.words.word(token), "i" | "j") => return self.imaginary_unit(tokens, at),
            Rule::name => return self.respelled_word(tokens, at),
            Rule::number => return self.number_before_letter(tokens, at),
            Rule::imaginary => return self.letter_before_number(token),
            Rule::angle => return self.angle_before_unit(tokens, at),
            Rule::money => return self.money(token, tokens.get(at + 1)),
            Rule::run_on => {
                // The token stays an ordinary name unless it is cut into parts.
                tokens[at].rule = Rule::name;
                return self.run_on(tokens, at);
            }
            Rule::date => self.date(token),
            Rule::mixed_number => self.mixed_number(tokens, at),
            Rule::late_uncertainty => self.late_uncertainty(token),
            Rule::power_of_ten => self.power_of_ten(tokens, at),
            _ => return None,
        };
        // The first release could not parse an inch mark, nor a date with a time, which has no tokens inside it.
        let is_before_mark = tokens.get(at + 1).is_some_and(|next| next.rule == Rule::mark);
        let is_new_syntax = token.children().is_empty() || is_before_mark;
        let replacement = match meaning {
            Some(meaning) if is_new_syntax || self.allows_new_meaning(token.span, &meaning) => meaning,
            _ => ordinary_tokens(token),
        };
        Some(Change::new(1, replacement))
    }

    /// Tells whether the text at `span`, which had another value in the first release, may be read as `meaning`. In the
    /// first dialect it may not, and the form is recorded as unread.
    pub fn allows_new_meaning(&mut self, span: Span, meaning: &[Token]) -> bool {
        if self.dialect == Dialect::Current {
            return true;
        }
        let mut spelling = written(meaning, self.words.source);
        // After `@`, a date or an imaginary number means the same in both dialects.
        if matches!(meaning[0].rule, Rule::date | Rule::imaginary) {
            spelling.insert(0, '@');
        }
        self.unread.push(Unread { span, meaning: spelling });
        false
    }
}

/// Returns the span of the first token of a call's second argument, which for `solve` is the unknown.
fn second_argument(arguments: &Pairs<Rule>) -> Option<Span> {
    let from_comma = arguments.clone().skip_while(|pair| pair.as_rule() != Rule::comma);
    let span = from_comma.filter(|pair| pair.as_rule() != Rule::argument_name).nth(1)?.as_span();
    Some(Span::new(span.start(), span.end()))
}

/// Returns the tokens that the text of `form` would have if there were no such form.
fn ordinary_tokens(form: &Token) -> Vec<Token> {
    let mut tokens = form.children().to_vec();
    // In `2x10^6`, the ordinary name is `x10`.
    if let [_, x, ten, ..] = &mut tokens[..]
        && x.rule == Rule::name
        && !ten.is_spaced
    {
        x.span = x.span.to(ten.span);
        tokens.remove(2);
    }
    tokens
}
