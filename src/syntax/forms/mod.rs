//! Settles the forms of the grammar: each becomes the token that it means, or falls apart into those that it is made of.

mod codes;
mod formulas;
mod imaginary;
mod numbers;

use pest::iterators::Pairs;

use super::tokens::{Token, written};
use super::{Lexeme, Lexer, Rule, Vocabulary};
use crate::catalog::is_currency_sign;
use crate::error::Span;

pub(super) use numbers::is_exponent;

/// Which release's language some text is in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Current,
    /// The first release's, in which sessions are saved. What had a value in it keeps that: `2026-12-25` is 1989.
    First,
}

/// A form that was not read, since the text is in the first dialect.
#[derive(Clone, Debug)]
pub struct Unread {
    pub span: Span,
    /// What it means today.
    pub meaning: String,
}

/// The tokens to put in the place of the next `count`.
pub(super) struct Change {
    pub count: usize,
    pub tokens: Vec<Token>,
    /// Whether they go into brackets, with the token before them.
    pub brackets: bool,
}

impl Change {
    pub fn new(count: usize, tokens: Vec<Token>) -> Self {
        Self { count, tokens, brackets: false }
    }

    pub fn one(token: Token) -> Self {
        Self::new(1, vec![token])
    }
}

pub(super) struct Forms<'a> {
    pub words: Vocabulary<'a>,
    pub dialect: Dialect,
    /// Whether a number alone gets a unit from elsewhere.
    pub has_outer_unit: bool,
    /// Whether the text is all units.
    pub is_unit_text: bool,
    pub unread: Vec<Unread>,
}

impl Forms<'_> {
    /// Takes note of the parameters that `token` declares.
    pub fn meet(&mut self, token: &Token) {
        if matches!(token.rule, Rule::function_head | Rule::parameter) {
            let names = if token.rule == Rule::parameter { Some(token) } else { token.children().get(1) };
            self.words.parameters.extend(names.iter().flat_map(|names| names.children()).map(|name| name.span));
        }
    }

    /// Before the `inner` pairs of the bracket at `span`, which `follows` some token. It gives what [`Self::leave`] takes.
    pub fn enter(&mut self, follows: Option<&Token>, inner: &Pairs<Rule>, span: Span, base: usize) -> (usize, bool) {
        let known = (self.words.parameters.len(), self.has_outer_unit);
        // The unit after an array is that of its elements.
        if self.words.source[..span.end()].ends_with(']') {
            let next = Lexer::within(self.words.source, Span::new(span.end(), self.words.source.len()))
                .find(|(lexeme, _)| *lexeme != Lexeme::Space);
            self.has_outer_unit |= next.is_some_and(|(lexeme, word)| {
                lexeme == Lexeme::Name && self.words.names.is_unit(&self.words.source[word.range()])
            });
        }
        if follows.is_some_and(|name| self.words.is_solve(name)) {
            let rest = inner.clone().skip_while(|pair| pair.as_rule() != Rule::comma);
            let unknown = rest.filter(|pair| pair.as_rule() != Rule::argument_name).nth(1).map(|pair| pair.as_span());
            self.words.parameters.extend(unknown.map(|name| Span::new(name.start(), name.end()).shifted(base)));
        }
        known
    }

    pub fn leave(&mut self, (parameters, has_outer_unit): (usize, bool)) {
        self.words.parameters.truncate(parameters);
        self.has_outer_unit = has_outer_unit;
    }

    /// The tokens between two brackets, with no form left in them.
    pub fn settle(&mut self, mut tokens: Vec<Token>) -> Vec<Token> {
        if self.may_have_substance(&tokens) {
            tokens = self.changed(tokens, Self::substance);
        }
        if self.may_have_code(&tokens) {
            tokens = self.changed(tokens, Self::code);
        }
        tokens = self.changed(tokens, Self::form);
        if tokens.iter().any(|token| token.rule == Rule::imaginary) {
            tokens = self.changed(tokens, Self::complex_pair);
            tokens = self.changed(tokens, Self::angle_as_exponent);
        }
        if tokens.iter().any(|token| token.rule == Rule::mark) {
            tokens = self.changed(tokens, Self::mark);
        }
        tokens
    }

    /// `tokens` with the change that `change` gives at each index. It may rename the token there instead.
    fn changed(
        &mut self,
        mut tokens: Vec<Token>,
        change: fn(&mut Self, &mut [Token], usize) -> Option<Change>,
    ) -> Vec<Token> {
        let (mut result, mut copied, mut at) = (Vec::new(), 0, 0);
        while at < tokens.len() {
            let Some(Change { count, tokens: mut new, brackets }) = change(self, &mut tokens, at) else {
                at += 1;
                continue;
            };
            new[0].is_spaced |= tokens[at].is_spaced;
            result.extend_from_slice(&tokens[copied..at]);
            if let Some(number) = result.pop_if(|_| brackets) {
                let (span, is_spaced) = (number.span.to(tokens[at].span), number.is_spaced);
                new = vec![Token::bracketing([vec![number], new].concat(), span, is_spaced)];
            }
            result.extend(new);
            (copied, at) = (at + count, at + count);
        }
        if copied == 0 {
            return tokens;
        }
        result.extend(tokens.drain(copied..));
        result
    }

    fn form(&mut self, tokens: &mut [Token], at: usize) -> Option<Change> {
        let token = &tokens[at];
        let meant = match token.rule {
            Rule::name if is_currency_sign(self.words.word(token)) => return self.debt(tokens, at),
            Rule::name if matches!(self.words.word(token), "i" | "j") => return self.imaginary_unit(tokens, at),
            Rule::name => return self.word(tokens, at),
            Rule::number => return self.number_before_letter(tokens, at),
            Rule::imaginary => return self.letter_before_number(token),

            Rule::angle => return self.angle_before_unit(tokens, at),
            Rule::run_on => {
                tokens[at].rule = Rule::name;
                return self.run_on(tokens, at);
            }
            Rule::money => return self.money(token, tokens.get(at + 1)),
            Rule::date => self.date(token),
            Rule::mixed_number => self.mixed_number(tokens, at),
            Rule::late_uncertainty => self.late_uncertainty(token),

            Rule::power_of_ten => self.power_of_ten(tokens, at),
            _ => return None,
        };
        let had_value = !token.children().is_empty() && tokens.get(at + 1).is_none_or(|next| next.rule != Rule::mark);
        let meant = meant.filter(|meant| !had_value || self.allows_new_meaning(token.span, meant));
        Some(Change::new(1, meant.unwrap_or_else(|| self.taken_apart(token))))
    }

    /// Whether to read a form as `meant`, though the text at `span` had another value in the first release.
    pub fn allows_new_meaning(&mut self, span: Span, meant: &[Token]) -> bool {
        if self.dialect == Dialect::First {
            let meaning = written(meant, self.words.source);
            let has_sure_form = matches!(meant[0].rule, Rule::date | Rule::imaginary);
            self.unread.push(Unread { span, meaning: if has_sure_form { format!("@{meaning}") } else { meaning } });
        }
        self.dialect == Dialect::Current
    }

    fn taken_apart(&self, form: &Token) -> Vec<Token> {
        let mut tokens = form.children().to_vec();
        // In `2x10^6`, the name is `x10`.
        if let [_, x, ten, ..] = &mut tokens[..]
            && x.rule == Rule::name
            && !ten.is_spaced
        {
            x.span = x.span.to(ten.span);
            tokens.remove(2);
        }
        tokens
    }

    /// `#/uL`, `lbs.` and `tempF(45)`.
    fn word(&self, tokens: &[Token], at: usize) -> Option<Change> {
        let (token, names) = (&tokens[at], self.words.names);
        let named = |name: &str| Token::spelled(Rule::name, name, token.span, token.is_spaced);
        match self.words.word(token) {
            "#" => Some(Change::one(named("count"))),
            "in." => Some(Change::one(named("inch"))),
            scale @ ("tempC" | "tempF" | "tempK" | "tempR") if !names.is_function(scale) => {
                let number =
                    tokens.get(at + 1).filter(|next| next.is_tight(Rule::group) && !next.children().is_empty())?;
                let unit = if scale == "tempK" { "K".to_owned() } else { scale.replace("temp", "deg") };
                let unit = Token::spelled(Rule::name, unit, Span::new(number.span.end(), number.span.end()), true);
                let expected = Token::bracketing(vec![number.clone(), unit], token.span.to(number.span), false);
                Some(Change::new(2, vec![expected]))
            }
            word => {
                let word = word
                    .strip_suffix('.')
                    .filter(|word| matches!(*word, "sq" | "cu" | "wt" | "vol") || names.is_unit(word))?;
                Some(Change::one(named(word)))
            }
        }
    }
}
