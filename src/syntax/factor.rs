//! Builds one factor of a phrase: a number, a name, a call or a bracket, with any indices and exponents after it.
//!
//! This is the innermost step of grouping. It decides whether a name is a unit, a value or a function, by what is
//! expected where the name stands. `exponent` builds the exponents.

use std::slice::from_ref;

use super::exponent::{exponent, power};
use super::precedence::Builder;
use super::scan::too_deep;
use super::tokens::{Cursor, Token, span_of, written};
use super::{Expected, Expr, Factor, Join, Kind, Rule};
use crate::error::{Error, Result, Span};
use crate::number::{Literal, vulgar_fraction};

/// No array could take more indices in a row than this.
const MOST_INDICES: usize = 8;
/// A number whose digits are grouped by spaces ends after about this many bytes.
const LONGEST_GROUPED: usize = 400;

pub(super) fn is_whole(digits: &str) -> bool {
    digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// Tells whether `number` is only digits and a point.
pub fn is_decimal(number: &str) -> bool {
    number.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
}

fn is_three_digits(text: &str) -> bool {
    text.len() == 3 && is_whole(text)
}

/// Wraps `inner` in the node that `kind` makes, whose span reaches on to `last`.
fn extended(inner: Expr, last: Span, kind: impl FnOnce(Expr) -> Kind) -> Expr {
    let span = inner.span.to(last);
    Expr::new(kind(inner), span)
}

impl Builder<'_> {
    pub(super) fn factor(&mut self, tokens: &mut Cursor, expected: Expected) -> Result<Factor> {
        let start = *tokens;
        let token = tokens.take().ok_or_else(|| Error::syntax("expected a value"))?;
        self.has_form |= matches!(token.rule, Rule::date | Rule::sure_date | Rule::clock);
        let mut expr = match token.rule {
            Rule::number => self.number(start, tokens),
            Rule::name => self.named(start, tokens, expected)?,
            Rule::group => self.group(token, tokens, expected)?,
            Rule::radical => return self.radical(token, tokens, expected),
            _ => self.single_token(token)?,
        };
        if !matches!(token.rule, Rule::number | Rule::clock) {
            expr = self.indexed(expr, tokens)?;
        }
        if let Some(mark) = tokens.take_if(Rule::factorial) {
            expr = extended(expr, mark.span, |inner| Kind::Factorial(Box::new(inner)));
        }
        let is_before_minus = tokens.peek_if(0, Rule::minus).is_some();
        let mut has_dash = false;
        if let Some(exponent) = self.touching_exponent(&expr, tokens)? {
            has_dash = is_before_minus && tokens.peek_if(0, Rule::name).is_some();
            expr = power(expr, exponent);
        }
        if let Some(caret) = tokens.take_if(Rule::power) {
            let exponent = self.nested(caret.span, |builder| builder.signed(tokens, Self::exponent_after_caret))?;
            expr = power(expr, exponent);
        }
        if let Some(text) = tokens.peek_if(0, Rule::text).filter(|_| expr.is_unit_text()) {
            tokens.skip(1);
            let formula = self.leaf(Kind::Text, from_ref(text));
            expr = extended(expr, text.span, |unit| Kind::Substance(Box::new([unit, formula])));
        }
        if let Some((colon, digits)) = tokens.peek_tight(0, Rule::colon).zip(tokens.peek_tight(1, Rule::number)) {
            let help = "`:` makes a fractional exponent only after a unit, as in `Hz1:2`; to divide, write `/`";
            return Err(Error::syntax("unexpected `:`").at(colon.span.to(digits.span)).with_help(help));
        }
        Ok(Factor { join: Join::Space, has_dash, expr })
    }

    /// Builds a value that needs no token but `token` and those inside it.
    fn single_token(&mut self, token: &Token) -> Result<Expr> {
        Ok(match token.rule {
            Rule::array => Expr::new(Kind::Array(self.list_inside(token, Expected::Value)?), token.span),
            Rule::text => self.leaf(Kind::Text, from_ref(token)),
            Rule::date | Rule::sure_date => self.leaf(Kind::Date, from_ref(token)),
            Rule::imaginary => {
                let number = token.children().iter().find(|child| child.rule == Rule::number);
                let size = number.map(|number| Box::new(self.leaf(Kind::Number, from_ref(number))));
                Expr::new(Kind::Imaginary(size), token.span)
            }
            Rule::clock => self.clock(token),
            Rule::code => self.leaf(Kind::Code(token.span), from_ref(token)),
            Rule::money if let [currency, amount] = token.children() => self.leading_unit(currency, amount, token.span),
            _ => return Err(self.unexpected(token)),
        })
    }

    /// Builds a `unit` that stands before its `number`, as in `$5` and `pH 7`.
    fn leading_unit(&self, unit: &Token, number: &Token, span: Span) -> Expr {
        let pair = [self.leaf(Kind::UnitName, from_ref(unit)), self.leaf(Kind::Number, from_ref(number))];
        Expr::new(Kind::Leading(Box::new(pair)), span)
    }

    /// Builds the number that was taken since `start`, together with the groups of `1 000 000` or the fraction of `1½`.
    fn number(&self, start: Cursor, tokens: &mut Cursor) -> Expr {
        while let Some(next) = tokens.peek_if(0, Rule::number) {
            let so_far = tokens.since(start);
            if !self.continues_number(so_far, next) || span_of(so_far).range().len() > LONGEST_GROUPED {
                break;
            }
            tokens.skip(1);
        }
        self.leaf(Kind::Number, tokens.since(start))
    }

    /// Tells whether the number `next` is more of the number whose tokens are `so_far`.
    fn continues_number(&self, so_far: &[Token], next: &Token) -> bool {
        let last = &so_far[so_far.len() - 1];
        let last_digits = self.words.digits(last);
        let group = self.words.digits(next);
        let is_whole_so_far = so_far.iter().all(|token| is_whole(self.words.digits(token)));
        if group.starts_with(|c| vulgar_fraction(c).is_some()) {
            return is_whole_so_far;
        }
        if &self.words.source[last.span.end()..next.span.start()] != " " {
            return false;
        }
        if is_whole_so_far {
            // The group may go on with decimals, as in `1 000.5`.
            let has_three_digits = group.bytes().take_while(u8::is_ascii_digit).count() == 3;
            return has_three_digits && last_digits.len() <= 3 && !self.words.digits(&so_far[0]).starts_with('0');
        }
        // Decimals are grouped too, as in `3.141 592`.
        let decimals = last_digits.split_once('.').map_or(last_digits, |(_, decimals)| decimals);
        is_three_digits(decimals) && is_three_digits(group)
    }

    /// Builds `√2` or `√Hz`, whose `sign` is already taken.
    fn radical(&mut self, sign: &Token, tokens: &mut Cursor, expected: Expected) -> Result<Factor> {
        let is_value = tokens.peek_if(0, Rule::group).is_some_and(|group| !self.words.is_unit_group(group));
        let inner = self.factor(tokens, if is_value { Expected::Value } else { expected })?;
        let degree = if sign.text(self.words.source) == "√" { 2 } else { 3 };
        Ok(Factor { expr: power(inner.expr, exponent(1, degree, sign.span)), has_dash: false, ..inner })
    }

    fn group(&mut self, group: &Token, tokens: &mut Cursor, expected: Expected) -> Result<Expr> {
        let inner = self.nested(group.span, |builder| builder.expression(&mut Cursor(group.children()), expected));
        let inner = Box::new(inner.map_err(|error| error.at(group.span))?);
        Ok(match tokens.take_if(Rule::shared_exponent) {
            Some(ten) => {
                let exponent = Literal::signed_integer(self.words.digits(ten));
                Expr::new(Kind::TimesPowerOfTen(inner, exponent), group.span.to(ten.span))
            }
            None => Expr::new(Kind::Group(inner), group.span),
        })
    }

    fn call(&mut self, name: &Token, brackets: &Token) -> Result<Expr> {
        let word = self.words.word(name);
        let outer_parameter_count = self.words.parameters.len();
        // The unknown of an equation is a variable in all of the call.
        if self.words.is_solve(name) {
            let rest = brackets.children().iter().skip_while(|token| token.rule != Rule::comma);
            let unknown = rest.filter(|token| token.rule != Rule::argument_name).nth(1);
            self.words.parameters.extend(unknown.map(|token| token.span));
        }
        // The arguments of `system(µm, s)` are units.
        let expected = if word == "system" { Expected::Unit } else { Expected::Value };
        let arguments = self.nested(brackets.span, |builder| builder.arguments(brackets, expected));
        self.words.parameters.truncate(outer_parameter_count);
        let arguments = arguments?;
        let kind = match &*arguments {
            [Expr { kind: Kind::Text, span, spelling: None }]
                if word == "ucum" && !self.words.names.is_function(word) =>
            {
                Kind::Code(Span::new(span.start() + 1, span.end() - 1))
            }
            _ => Kind::Call { name: name.span, arguments },
        };
        Ok(Expr::new(kind, name.span.to(brackets.span)))
    }

    /// Builds a call, a name, or a unit of several words. Its first word was taken since `start`.
    fn named(&mut self, start: Cursor, tokens: &mut Cursor, expected: Expected) -> Result<Expr> {
        let token = &start.0[0];
        let name = self.words.word(token);
        if name.starts_with('`') && !self.words.is_variable(name) {
            return Err(Error::syntax("backquotes go around the name of a table's column").at(token.span));
        }
        if let Some(brackets) = tokens.peek_if(0, Rule::group)
            && self.is_call(token, brackets, expected)
        {
            tokens.skip(1);
            return self.call(token, brackets);
        }
        if expected == Expected::Value && self.words.is_variable(name) {
            return Ok(self.leaf(Kind::Name, from_ref(token)));
        }
        if let Some(number) = tokens.peek_if(0, Rule::number)
            && self.words.names.may_lead(name)
        {
            tokens.skip(1);
            return Ok(self.leading_unit(token, number, token.span.to(number.span)));
        }
        let has_second_word = tokens.peek_if(0, Rule::name).is_some() && tokens.peek_tight(1, Rule::group).is_none();
        if has_second_word && let Some(degree) = self.power_named_by(name) {
            let unit_start = *tokens;
            tokens.skip(1);
            let unit = self.nested(token.span, |builder| builder.named(unit_start, tokens, Expected::Unit))?;
            return Ok(power(unit, exponent(degree, 1, token.span)));
        }
        // A unit may have two words, as `nautical miles` and `light-years` have.
        let has_hyphen = || self.after_hyphen(tokens).is_some_and(|next| !self.words.is_variable(next));
        let more_tokens = if has_second_word { Some(1) } else { has_hyphen().then_some(2) };
        if let Some(count) = more_tokens
            && self.words.names.is_unit(&written(&start.0[..=count], self.words.source))
        {
            tokens.skip(count);
            return Ok(self.leaf(Kind::UnitName, tokens.since(start)));
        }
        let kind = if self.words.reads_as_unit(name, expected) { Kind::UnitName } else { Kind::Name };
        Ok(self.leaf(kind, from_ref(token)))
    }

    /// Tells whether the `brackets` after the name `token` hold its arguments, and not a factor.
    fn is_call(&self, token: &Token, brackets: &Token, expected: Expected) -> bool {
        let names = self.words.names;
        let name = self.words.word(token);
        // A name that an alternative has put in is never called.
        let is_typed = name == self.words.typed(token.span);
        let is_imaginary_unit = matches!(name, "i" | "j") && self.words.is_free(name);
        if !is_typed || is_imaginary_unit {
            return false;
        }
        if !brackets.is_spaced {
            return true;
        }
        // Across a space, as in `sqrt (2)`, only a function is called, and only if its name means nothing else there.
        if !names.is_function(name) || self.words.is_variable(name) {
            return false;
        }
        match expected {
            Expected::Unit => !names.is_yielding_function(name) && !names.is_unit(name),
            Expected::Value => !names.is_yielding_function(name) || !(names.is_unit(name) || names.is_constant(name)),
        }
    }

    /// Returns the power that `word` gives to the unit after it, as in `square feet`.
    fn power_named_by(&self, word: &str) -> Option<i64> {
        match word {
            "sq" | "square" => Some(2),
            "cu" | "cubic" => Some(3),
            "reciprocal" if self.words.is_free(word) => Some(-1),
            _ => None,
        }
    }

    /// Returns the name that a hyphen ties to the token that was taken last: the `lbf` of `ft-lbf`.
    pub(super) fn after_hyphen<'t>(&'t self, tokens: &Cursor<'t>) -> Option<&'t str> {
        tokens.peek_tight(0, Rule::minus).filter(|_| tokens.peek_tight(2, Rule::group).is_none())?;
        tokens.peek_tight(1, Rule::name).map(|name| self.words.word(name))
    }

    /// Applies to `expr` each index or slice that touches it, as in `x[1][0:2]`.
    fn indexed(&mut self, mut expr: Expr, tokens: &mut Cursor) -> Result<Expr> {
        for _ in 0..MOST_INDICES {
            let Some(brackets) = tokens.peek_tight(0, Rule::array).filter(|brackets| !self.is_constant(brackets))
            else {
                return Ok(expr);
            };
            tokens.skip(1);
            if matches!(expr.kind, Kind::UnitName) && self.words.is_variable(&self.words.source[expr.span.range()]) {
                expr.kind = Kind::Name;
            }
            if brackets.children().iter().any(|token| matches!(token.rule, Rule::colon | Rule::clock)) {
                let bounds = self.nested(brackets.span, |builder| builder.bounds(brackets))?;
                expr = extended(expr, brackets.span, |array| Kind::Slice(Box::new((array, bounds))));
                continue;
            }
            let Ok([index]) = <[Expr; 1]>::try_from(self.list_inside(brackets, Expected::Value)?.into_vec()) else {
                return Err(Error::syntax("an index is one number, as in `x[0]`").at(brackets.span));
            };
            expr = extended(expr, brackets.span, |array| Kind::Index(Box::new([array, index])));
        }
        Err(too_deep().at(expr.span))
    }

    /// Tells whether `brackets` name a constant. Then `m[c]` is a product, and no index.
    fn is_constant(&self, brackets: &Token) -> bool {
        let [only] = brackets.children() else { return false };
        let name = self.words.word(only);
        !name.is_empty() && !self.words.is_variable(name) && self.words.names.is_constant(&format!("[{name}]"))
    }

    /// Builds the start, the stop and the step of a slice.
    fn bounds(&mut self, brackets: &Token) -> Result<[Option<Expr>; 3]> {
        // The grammar takes the `1:3` of `x[1:3]` for a clock, so clocks are taken apart here.
        let mut tokens = Vec::new();
        for token in brackets.children() {
            tokens.extend_from_slice(if token.rule == Rule::clock { token.children() } else { from_ref(token) });
        }
        let mut bounds = [None, None, None];
        for (index, tokens) in tokens.split(|token| token.rule == Rule::colon).enumerate() {
            let Some(bound) = bounds.get_mut(index) else {
                return Err(Error::syntax("a slice is `x[start:stop]` or `x[start:stop:step]`").at(brackets.span));
            };
            if !tokens.is_empty() {
                *bound = Some(self.expression(&mut Cursor(tokens), Expected::Value)?);
            }
        }
        Ok(bounds)
    }
}
