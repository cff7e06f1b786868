//! Builds one factor: a number, name, call or bracket, with the indices and exponent after it.

use std::slice::from_ref;

use super::precedence::Builder;
use super::scan::too_deep;
use super::tokens::{Cursor, Token, written};
use super::{Expected, Expr, Factor, Join, Kind, Rule};
use crate::error::{Error, Result, Span};
use crate::number::{Literal, vulgar_fraction};

/// More indices in a row than any array could take.
const MOST_INDICES: usize = 8;
/// Bytes in a number whose digits are grouped by spaces.
const LONGEST_GROUPED: usize = 400;

pub(super) fn is_whole(digits: &str) -> bool {
    digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `number` is only digits and a point.
pub fn is_decimal(number: &str) -> bool {
    number.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
}

fn is_three_digits(text: &str) -> bool {
    text.len() == 3 && is_whole(text)
}

fn power(base: Expr, exponent: Expr) -> Expr {
    let span = Span::new(base.span.start().min(exponent.span.start()), base.span.end().max(exponent.span.end()));
    Expr::new(Kind::Power(Box::new([base, exponent])), span)
}

fn exponent(numerator: i64, denominator: u64, span: Span) -> Expr {
    Expr::new(Kind::Exponent { numerator, denominator }, span)
}

/// `inner` with what ends at `last` after it.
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
            Rule::array => Expr::new(Kind::Array(self.list_inside(token, Expected::Value)?), token.span),
            Rule::radical => return self.radical(token, tokens, expected),
            Rule::text => self.leaf(Kind::Text, from_ref(token)),
            Rule::date | Rule::sure_date => self.leaf(Kind::Date, from_ref(token)),
            Rule::imaginary => {
                let number = token.children().iter().find(|child| child.rule == Rule::number);
                Expr::new(
                    Kind::Imaginary(number.map(|number| Box::new(self.leaf(Kind::Number, from_ref(number))))),
                    token.span,
                )
            }
            Rule::clock => self.clock(token),
            Rule::code => self.leaf(Kind::Code(token.span), from_ref(token)),
            Rule::money if let [currency, amount] = token.children() => {
                let pair = [self.leaf(Kind::UnitName, from_ref(currency)), self.leaf(Kind::Number, from_ref(amount))];
                Expr::new(Kind::Leading(Box::new(pair)), token.span)
            }
            _ => return Err(self.unexpected(token)),
        };
        if !matches!(token.rule, Rule::number | Rule::clock) {
            expr = self.indexed(expr, tokens)?;
        }
        if let Some(mark) = tokens.take_if(Rule::factorial) {
            expr = extended(expr, mark.span, |inner| Kind::Factorial(Box::new(inner)));
        }
        let (before_exponent, mut has_dash) = (*tokens, false);
        if let Some(exponent) = self.touching_exponent(&expr, tokens)? {
            has_dash = before_exponent.peek_if(0, Rule::minus).is_some() && tokens.peek_if(0, Rule::name).is_some();
            expr = power(expr, exponent);
        }
        if let Some(caret) = tokens.take_if(Rule::power) {
            expr = power(expr, self.nested(caret.span, |builder| builder.signed(tokens, Self::exponent_after_caret))?);
        }
        if let Some(text) = tokens.peek_if(0, Rule::text).filter(|_| expr.is_unit_text()) {
            tokens.skip(1);
            let formula = self.leaf(Kind::Text, from_ref(text));
            expr = extended(expr, text.span, |unit| Kind::Substance(Box::new([unit, formula])));
        }
        if let Some((colon, digits)) = tokens.peek_tight(0, Rule::colon).zip(tokens.peek_tight(1, Rule::number)) {
            let help = "a fractional exponent follows a unit, as in `Hz1:2`; `/` divides";
            return Err(Error::syntax("unexpected `:`").at(colon.span.to(digits.span)).with_help(help));
        }
        Ok(Factor { join: Join::Space, has_dash, expr })
    }

    /// The number that was taken since `start`, with the groups of `1 000 000` or the fraction of `1½`.
    fn number(&self, start: Cursor, tokens: &mut Cursor) -> Expr {
        while let Some(next) = tokens.peek_if(0, Rule::number) {
            let so_far = tokens.since(start);
            let (first, last) = (&so_far[0], &so_far[so_far.len() - 1]);
            let (digits, group) = (self.words.digits(last), self.words.digits(next));
            let has_one_space = &self.words.source[last.span.end()..next.span.start()] == " ";
            let is_whole = so_far.iter().all(|token| is_whole(self.words.digits(token)));
            let joins = if group.starts_with(|c| vulgar_fraction(c).is_some()) {
                is_whole
            } else if is_whole {
                let has_three_digits = group.bytes().take_while(u8::is_ascii_digit).count() == 3;
                has_one_space && has_three_digits && digits.len() <= 3 && !self.words.digits(first).starts_with('0')
            } else {
                let decimals = digits.split_once('.').map_or(digits, |(_, decimals)| decimals);
                has_one_space && is_three_digits(decimals) && is_three_digits(group)
            };
            if !joins || first.span.to(last.span).range().len() > LONGEST_GROUPED {
                break;
            }
            tokens.skip(1);
        }
        self.leaf(Kind::Number, tokens.since(start))
    }

    /// `√2` or `√Hz`.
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
        let (word, known) = (self.words.word(name), self.words.parameters.len());
        // The unknown of an equation is a variable in all of the call.
        if self.words.is_solve(name) {
            let rest = brackets.children().iter().skip_while(|token| token.rule != Rule::comma);
            let unknown = rest.filter(|token| token.rule != Rule::argument_name).nth(1);
            self.words.parameters.extend(unknown.map(|token| token.span));
        }
        let expected = if word == "system" { Expected::Unit } else { Expected::Value };
        let arguments = self.nested(brackets.span, |builder| builder.arguments(brackets, expected));
        self.words.parameters.truncate(known);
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

    /// A call, a name, or a unit of several words. Its first word was taken since `start`.
    fn named(&mut self, start: Cursor, tokens: &mut Cursor, expected: Expected) -> Result<Expr> {
        let (token, words, names) = (&start.0[0], &self.words, self.words.names);
        let name = words.word(token);
        if name.starts_with('`') && !words.is_variable(name) {
            return Err(Error::syntax("backquotes go around the name of a table's column").at(token.span));
        }
        let is_called_across_space = || {
            let yields = expected == Expected::Unit || names.is_unit(name) || names.is_constant(name);
            names.is_function(name)
                && !(names.is_yielding_function(name) && yields)
                && !words.is_variable(name)
                && (expected == Expected::Value || !names.is_unit(name))
        };
        let is_imaginary_unit = || matches!(name, "i" | "j") && words.is_free(name);
        // A name that a rival has put in is never called.
        let is_typed = name == &words.source[token.span.range()];
        if let Some(brackets) = tokens
            .peek_if(0, Rule::group)
            .filter(|brackets| is_typed && !is_imaginary_unit() && (!brackets.is_spaced || is_called_across_space()))
        {
            tokens.skip(1);
            return self.call(token, brackets);
        }
        if expected == Expected::Value && words.is_variable(name) {
            return Ok(self.leaf(Kind::Name, from_ref(token)));
        }
        if let Some(number) = tokens.peek_if(0, Rule::number).filter(|_| names.may_lead(name)) {
            tokens.skip(1);
            let pair = [self.leaf(Kind::UnitName, from_ref(token)), self.leaf(Kind::Number, from_ref(number))];
            return Ok(Expr::new(Kind::Leading(Box::new(pair)), token.span.to(number.span)));
        }
        let has_second_word = tokens.peek_if(0, Rule::name).is_some() && tokens.peek_tight(1, Rule::group).is_none();
        let degree = match name {
            "sq" | "square" => 2,
            "cu" | "cubic" => 3,
            "reciprocal" if words.is_free(name) => -1,
            _ => 1,
        };
        if has_second_word && degree != 1 {
            let start = *tokens;
            tokens.skip(1);
            let unit = self.nested(token.span, |builder| builder.named(start, tokens, Expected::Unit))?;
            return Ok(power(unit, exponent(degree, 1, token.span)));
        }
        // `nautical miles`, `light-years`.
        let has_hyphen = || self.after_hyphen(tokens).is_some_and(|next| !words.is_variable(next));
        let more = if has_second_word { 1 } else { 2 * usize::from(has_hyphen()) };
        if more > 0 && names.is_unit(&written(&start.0[..=more], words.source)) {
            tokens.skip(more);
            return Ok(self.leaf(Kind::UnitName, tokens.since(start)));
        }
        Ok(self.leaf(if words.reads_as_unit(name, expected) { Kind::UnitName } else { Kind::Name }, from_ref(token)))
    }

    /// The name that a hyphen ties to what was taken last.
    pub(super) fn after_hyphen<'t>(&'t self, tokens: &Cursor<'t>) -> Option<&'t str> {
        tokens.peek_tight(0, Rule::minus).filter(|_| tokens.peek_tight(2, Rule::group).is_none())?;
        tokens.peek_tight(1, Rule::name).map(|name| self.words.word(name))
    }

    fn indexed(&mut self, mut expr: Expr, tokens: &mut Cursor) -> Result<Expr> {
        for _ in 0..MOST_INDICES {
            // `m[c]` multiplies by a constant.
            let is_constant = |brackets: &&Token| match brackets.children() {
                [only] => {
                    let name = self.words.word(only);
                    !name.is_empty()
                        && !self.words.is_variable(name)
                        && self.words.names.is_constant(&format!("[{name}]"))
                }
                _ => false,
            };
            let Some(brackets) = tokens.peek_tight(0, Rule::array).filter(|own| !is_constant(own)) else {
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

    /// The start, the stop and the step of a slice. Here `1:3` is no clock.
    fn bounds(&mut self, brackets: &Token) -> Result<[Option<Expr>; 3]> {
        let apart =
            |token: &Token| if token.rule == Rule::clock { token.children().to_vec() } else { vec![token.clone()] };
        let tokens: Vec<Token> = brackets.children().iter().flat_map(apart).collect();
        let mut bounds = [None, None, None];
        for (index, tokens) in tokens.split(|token| token.rule == Rule::colon).enumerate() {
            let too_many = || Error::syntax("a slice is `x[start:stop]` or `x[start:stop:step]`").at(brackets.span);
            let bound = bounds.get_mut(index).ok_or_else(too_many)?;
            *bound = (!tokens.is_empty()).then(|| self.expression(&mut Cursor(tokens), Expected::Value)).transpose()?;
        }
        Ok(bounds)
    }

    /// An exponent without a caret: `m²`, `s-2`, `s-3:2`, `(m/s)2`, `s squared`, or the `:2` of `Hz1:2`.
    fn touching_exponent(&self, base: &Expr, tokens: &mut Cursor) -> Result<Option<Expr>> {
        let Some(token) = tokens.peek(0) else { return Ok(None) };
        if token.rule == Rule::superscript {
            tokens.skip(1);
            return Ok(Some(exponent(Literal::signed_integer(token.text(self.words.source)), 1, token.span)));
        }
        let spelling = base.spelling.as_deref().map_or(&self.words.source[base.span.range()], String::as_str);
        let is_digits = |token: &&Token| !token.is_spaced && matches!(token.rule, Rule::number | Rule::clock);
        let is_constant_power = is_digits(&token)
            && matches!(base.kind, Kind::Array(_))
            && self.words.names.is_dimensional_constant(spelling);
        // After the mark for feet, a hyphen leads to the inches.
        let is_feet = spelling == "'";
        if is_feet || !is_constant_power && !matches!(base.kind, Kind::UnitName | Kind::Group(_) | Kind::Power(_)) {
            return Ok(None);
        }
        let ends_in_digit = spelling.ends_with(|c: char| c.is_ascii_digit());
        let sign = match (token.rule, self.words.word(token)) {
            (_, word @ ("squared" | "cubed")) => {
                tokens.skip(1);
                return Ok(Some(exponent(if word == "cubed" { 3 } else { 2 }, 1, token.span)));
            }
            (Rule::colon, _) if ends_in_digit && let Some(below) = tokens.peek_tight(1, Rule::number) => {
                let root = self.ratio(1, &tokens.0[..if tokens.peek_tight(2, Rule::colon).is_some() { 3 } else { 2 }]);
                tokens.skip(2);
                return root.map(|root| Some(Expr { span: token.span.to(below.span), ..root }));
            }
            _ if is_constant_power => 1,
            _ if is_digits(&token) && matches!(base.kind, Kind::Group(_)) && base.is_unit_text() => 1,
            // `5m-2m` subtracts.
            (Rule::minus, _)
                if !token.is_spaced
                    && !ends_in_digit
                    && base.is_unit_text()
                    && tokens.peek(1).filter(is_digits).is_some_and(|digits| {
                        digits.rule == Rule::clock || tokens.peek_tight(2, Rule::name).is_none()
                    }) =>
            {
                tokens.skip(1);
                -1
            }
            _ => return Ok(None),
        };
        let Some(digits) = tokens.take() else { return Ok(None) };
        let span = token.span.to(digits.span);
        let (above, below) = digits.children().split_first().unwrap_or((digits, &[]));
        if !is_whole(self.words.digits(above)) {
            let number = &self.words.source[token.span.to(above.span).range()];
            return Err(Error::syntax("an exponent that touches its unit must be a whole number")
                .at(token.span.to(above.span))
                .with_help(format!(
                    "write `{spelling}^{number}` for a power, or put spaces around a minus to subtract"
                )));
        }
        Ok(Some(Expr { span, ..self.ratio(sign * Literal::signed_integer(self.words.digits(above)), below)? }))
    }

    /// The exponent `numerator` over `below`, which is a colon and a number, or nothing.
    fn ratio(&self, numerator: i64, below: &[Token]) -> Result<Expr> {
        let [colon, .., last] = below else { return Ok(exponent(numerator, 1, Span::default())) };
        let span = colon.span.to(last.span);
        if below.len() > 2 || !is_whole(self.words.digits(last)) {
            return Err(Error::syntax("an exponent has one whole number after its `:`").at(span));
        }
        match Literal::signed_integer(self.words.digits(last)).unsigned_abs() {
            0 => Err(Error::domain("division by zero in an exponent").at(span)),
            denominator => Ok(exponent(numerator, denominator, span)),
        }
    }

    fn exponent_after_caret(&mut self, tokens: &mut Cursor) -> Result<Expr> {
        if let Some(ratio) = tokens.peek_if(0, Rule::clock)
            && let [above, below @ ..] = ratio.children()
            && is_whole(self.words.digits(above))
        {
            tokens.skip(1);
            return Ok(Expr {
                span: ratio.span,
                ..self.ratio(Literal::signed_integer(self.words.digits(above)), below)?
            });
        }
        Ok(self.factor(tokens, Expected::Value)?.expr)
    }
}
