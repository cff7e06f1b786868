//! Builds one factor: a number, name, call or bracket, with the indices and exponent after it.

use super::expression::{Builder, Reading};
use super::scan::too_deep;
use super::tokens::{Token, Tokens};
use super::{Expr, Factor, Join, Kind, Rule};
use crate::error::{Error, Result, Span};
use crate::number::{Literal, vulgar_fraction};

/// More indices in a row than any array could take.
const MOST_INDICES: usize = 8;

/// Bytes in a number whose digits are grouped by spaces.
const LONGEST_GROUPED: usize = 400;

fn is_three_digits(text: &str) -> bool {
    text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn power(base: Expr, exponent: Expr) -> Expr {
    let span = Span::new(base.span.start().min(exponent.span.start()), base.span.end().max(exponent.span.end()));
    Expr::new(Kind::Power(Box::new([base, exponent])), span)
}

fn exponent(numerator: i64, denominator: u64, span: Span) -> Expr {
    Expr::new(Kind::Exponent { numerator, denominator }, span)
}

impl<'i> Builder<'i> {
    pub fn is_variable(&self, name: &str) -> bool {
        self.parameters.contains(&name) || self.names.is_variable(name)
    }

    pub fn reads_as_unit(&self, name: &str, reading: Reading) -> bool {
        let is_value = || self.is_variable(name) || self.names.is_constant(name);
        match reading {
            Reading::Unit if self.names.is_unit(name) => !(self.names.is_yielding_unit(name) && is_value()),
            Reading::Unit => !(is_value() || self.names.is_function(name) && !self.names.is_yielding_function(name)),
            Reading::Value => !is_value() && self.names.is_unit(name),
        }
    }

    pub fn factor(&mut self, tokens: &mut Tokens<'i>, reading: Reading) -> Result<Factor> {
        let token = tokens.take().ok_or_else(|| Error::syntax("expected a value"))?;
        let mut expr = match token.rule {
            Rule::number => match tokens.take_if(Rule::root) {
                Some(rest) => Expr::new(Kind::Clock, token.span.to(rest.span)),
                None => Expr::new(Kind::Number, self.whole_number(token.span, tokens)),
            },
            Rule::radical => return self.radical(token.span, tokens, reading),
            Rule::text => Expr::new(Kind::Text, token.span),
            Rule::name => self.named(token.span, tokens, reading)?,
            Rule::array => {
                let items = self.nested(token.span, |builder| builder.list_inside(&token, Reading::Value))?;
                Expr::new(Kind::Array(items), token.span)
            }
            Rule::group | Rule::arguments => self.group(&token, tokens, reading)?,
            _ => return Err(Error::syntax(format!("unexpected `{}`", self.text(token.span))).at(token.span)),
        };
        if token.rule != Rule::number {
            expr = self.indexed(expr, tokens)?;
        }
        if let Some(mark) = tokens.take_if(Rule::factorial) {
            expr = Expr { span: expr.span.to(mark.span), kind: Kind::Factorial(Box::new(expr)) };
        }
        let mut has_dash = false;
        if let Some(exponent) = self.touching_exponent(&expr, tokens)? {
            has_dash = tokens.peek_if(0, Rule::name).is_some()
                && !self.text(exponent.span).starts_with(|c: char| c.is_numeric() || "⁻⁺:".contains(c));
            expr = power(expr, exponent);
        }
        if let Some(caret) = tokens.take_if(Rule::power) {
            let exponent = self.nested(caret.span, |builder| builder.signed(tokens, Self::exponent_after_caret))?;
            expr = power(expr, exponent);
        }
        if let Some(text) = tokens.peek_if(0, Rule::text).filter(|_| expr.is_unit_text()) {
            tokens.take();
            let formula = Span::new(text.start() + 1, text.end() - 1);
            expr = Expr { span: expr.span.to(text), kind: Kind::Substance { unit: Box::new(expr), formula } };
        }
        if let Some(root) = tokens.peek_if(0, Rule::root) {
            let help = "a fractional exponent follows a unit, as in `Hz1:2`; `/` divides";
            return Err(Error::syntax("unexpected `:`").at(root).with_help(help));
        }
        Ok(Factor { join: Join::Space, has_dash, expr })
    }

    /// The number that starts at `span`, with the groups of `1 000 000` or the fraction of `1½`.
    fn whole_number(&self, mut span: Span, tokens: &mut Tokens<'i>) -> Span {
        let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        let mut last = self.text(span);
        while let Some(next) = tokens.peek_if(0, Rule::number) {
            let (gap, group) = (self.text(Span::new(span.end(), next.start())), self.text(next));
            let is_whole = digits(last) == last.len() && !self.text(span).contains('.');
            let joins = match last.split_once('.') {
                _ if group.starts_with(|c| vulgar_fraction(c).is_some()) => is_whole && matches!(gap, "" | " "),
                _ if is_whole => {
                    gap == " " && last.len() <= 3 && !self.text(span).starts_with('0') && digits(group) == 3
                }
                Some((_, decimals)) => gap == " " && is_three_digits(decimals) && is_three_digits(group),
                None => gap == " " && is_three_digits(last) && is_three_digits(group),
            };
            if !joins || span.range().len() > LONGEST_GROUPED {
                break;
            }
            tokens.take();
            (span, last) = (span.to(next), group);
        }
        span
    }

    /// `√2` or `√Hz`, whose sign is at `sign`.
    fn radical(&mut self, sign: Span, tokens: &mut Tokens<'i>, reading: Reading) -> Result<Factor> {
        let is_value =
            tokens.peek_token(0).is_some_and(|token| token.rule == Rule::group && !self.is_unit_group(token));
        let inner = self.factor(tokens, if is_value { Reading::Value } else { reading })?;
        let degree = if self.text(sign) == "√" { 2 } else { 3 };
        Ok(Factor { expr: power(inner.expr, exponent(1, degree, sign)), has_dash: false, ..inner })
    }

    fn group(&mut self, token: &Token<'i>, tokens: &mut Tokens<'i>, reading: Reading) -> Result<Expr> {
        let inner = Box::new(self.nested(token.span, |builder| builder.inside(token, reading))?);
        Ok(match tokens.take_if(Rule::power_of_ten) {
            Some(ten) => Expr::new(
                Kind::TimesPowerOfTen(inner, Literal::signed_integer(self.text(ten.span))),
                token.span.to(ten.span),
            ),
            None => Expr::new(Kind::Group(inner), token.span),
        })
    }

    /// A call, a name, or a unit of several words.
    fn named(&mut self, span: Span, tokens: &mut Tokens<'i>, reading: Reading) -> Result<Expr> {
        let name = self.text(span);
        if let Some(number) = tokens
            .peek_if(0, Rule::number)
            .filter(|number| name == "$" && self.is_variable(self.text(span.to(*number))))
        {
            tokens.take();
            return Ok(Expr::new(Kind::Name, span.to(number)));
        }
        if name.starts_with('`') && !self.is_variable(name) {
            return Err(Error::syntax("backquotes go around the name of a table's column").at(span));
        }
        let is_spaced_call = tokens.peek_if(0, Rule::group).is_some()
            && self.names.is_function(name)
            && (!self.names.is_yielding_function(name)
                || reading == Reading::Value && !self.names.is_unit(name) && !self.names.is_constant(name))
            && !self.is_variable(name)
            && (reading == Reading::Value || !self.names.is_unit(name));
        if (is_spaced_call || tokens.peek_if(0, Rule::arguments).is_some())
            && let Some(brackets) = tokens.take()
        {
            let reading = if name == "system" { Reading::Unit } else { Reading::Value };
            // The unknown of an equation is a variable in all of the call.
            let unknown =
                brackets.children().filter(|_| name == "solve").skip_while(|token| token.rule != Rule::comma).nth(1);
            let known = self.parameters.len();
            self.parameters
                .extend(unknown.filter(|_| self.names.is_yielding_function(name)).map(|token| self.text(token.span)));
            let arguments = self.nested(brackets.span, |builder| builder.list_inside(&brackets, reading));
            self.parameters.truncate(known);
            let arguments = arguments?;
            let kind = match &*arguments {
                [Expr { kind: Kind::Text, span: text }] if name == "ucum" && !self.names.is_function(name) => {
                    Kind::Code(Span::new(text.start() + 1, text.end() - 1))
                }
                _ => Kind::Call { name: span, arguments },
            };
            return Ok(Expr::new(kind, span.to(brackets.span)));
        }
        if reading == Reading::Value && self.is_variable(name) {
            return Ok(Expr::new(Kind::Name, span));
        }
        if let Some(number) = tokens.peek_if(0, Rule::number)
            && self.names.may_lead(name)
        {
            tokens.take();
            let arguments = Box::new([Expr::new(Kind::Number, number)]);
            return Ok(Expr::new(Kind::Call { name: span, arguments }, span.to(number)));
        }
        if let Some(next) = tokens.peek_if(0, Rule::name).filter(|_| tokens.peek_if(1, Rule::arguments).is_none()) {
            let degree = match name {
                "sq" | "square" => 2,
                "cu" | "cubic" => 3,
                _ => 1,
            };
            if degree > 1 {
                tokens.take();
                let unit = self.nested(span, |builder| builder.named(next, tokens, Reading::Unit))?;
                return Ok(power(unit, exponent(degree, 1, span)));
            }
            if self.names.is_unit(self.text(span.to(next))) {
                tokens.take();
                return Ok(Expr::new(Kind::UnitName, span.to(next)));
            }
        }
        // `light-years`, `pound-force`.
        if let Some(next) = self.after_hyphen(span, tokens).filter(|next| !self.is_variable(self.text(*next)))
            && self.names.is_unit(self.text(span.to(next)))
        {
            tokens.take();
            tokens.take();
            return Ok(Expr::new(Kind::UnitName, span.to(next)));
        }
        Ok(Expr::new(if self.reads_as_unit(name, reading) { Kind::UnitName } else { Kind::Name }, span))
    }

    /// The name that a hyphen ties to what ends at `before`.
    pub fn after_hyphen(&self, before: Span, tokens: &mut Tokens<'i>) -> Option<Span> {
        let hyphen = tokens.peek_if(0, Rule::minus).filter(|hyphen| before.touches(*hyphen))?;
        let is_call = tokens.peek_if(2, Rule::arguments).is_some();
        tokens.peek_if(1, Rule::name).filter(|name| hyphen.touches(*name) && !is_call)
    }

    fn indexed(&mut self, mut expr: Expr, tokens: &mut Tokens<'i>) -> Result<Expr> {
        for _ in 0..MOST_INDICES {
            let is_index = tokens.peek_if(0, Rule::array).is_some_and(|brackets| {
                // `m[c]` multiplies by a constant.
                let inside = self.text(Span::new(brackets.start() + 1, brackets.end() - 1));
                let is_constant = inside.starts_with(char::is_alphabetic)
                    && !self.is_variable(inside)
                    && self.names.is_constant(self.text(brackets));
                expr.span.touches(brackets) && !is_constant
            });
            let Some(brackets) = is_index.then(|| tokens.take()).flatten() else { return Ok(expr) };
            if matches!(expr.kind, Kind::UnitName) && self.is_variable(self.text(expr.span)) {
                expr.kind = Kind::Name;
            }
            if let Some(bounds) = self.nested(brackets.span, |builder| builder.bounds(&brackets))? {
                expr = Expr { span: expr.span.to(brackets.span), kind: Kind::Slice(Box::new((expr, bounds))) };
                continue;
            }
            let items = self.nested(brackets.span, |builder| builder.list_inside(&brackets, Reading::Value))?;
            let Ok([index]) = <[Expr; 1]>::try_from(items.into_vec()) else {
                return Err(Error::syntax("an index is one number, as in `x[0]`").at(brackets.span));
            };
            expr = Expr { span: expr.span.to(brackets.span), kind: Kind::Index(Box::new([expr, index])) };
        }
        Err(too_deep().at(expr.span))
    }

    /// An exponent without a caret: `m²`, `s-2`, `s-3:2`, `(m/s)2`, `s squared`, or the `:2` of `Hz1:2`.
    fn touching_exponent(&self, base: &Expr, tokens: &mut Tokens<'i>) -> Result<Option<Expr>> {
        let Some((rule, span)) = tokens.peek(0) else { return Ok(None) };
        if rule == Rule::superscript {
            tokens.take();
            return Ok(Some(exponent(Literal::signed_integer(self.text(span)), 1, span)));
        }
        let is_constant =
            || matches!(base.kind, Kind::Array(_)) && self.names.is_dimensional_constant(self.text(base.span));
        let is_constant_power = rule == Rule::number && base.span.touches(span) && is_constant();
        // After the mark for feet, a hyphen leads to the inches.
        let is_feet = matches!(self.text(base.span), "'" | "’");
        if is_feet || !is_constant_power && !matches!(base.kind, Kind::UnitName | Kind::Group(_) | Kind::Power(_)) {
            return Ok(None);
        }
        let ends_in_digit = self.text(base.span).ends_with(|c: char| c.is_ascii_digit());
        let touches = base.span.touches(span) && !ends_in_digit;
        let digits = match rule {
            Rule::name if matches!(self.text(span), "squared" | "cubed") => {
                tokens.take();
                return Ok(Some(exponent(if self.text(span) == "cubed" { 3 } else { 2 }, 1, span)));
            }
            Rule::number if is_constant_power => span,
            Rule::root if ends_in_digit => return self.over_root(1, span, tokens).map(Some),
            Rule::number if touches && matches!(base.kind, Kind::Group(_)) && base.is_unit_text() => span,
            Rule::minus if touches && base.is_unit_text() => {
                let Some(digits) = tokens.peek_if(1, Rule::number).filter(|digits| span.touches(*digits)) else {
                    return Ok(None);
                };
                // `5m-2m` subtracts.
                if tokens.peek_if(2, Rule::name).is_some_and(|unit| digits.touches(unit)) {
                    return Ok(None);
                }
                tokens.take();
                digits
            }
            _ => return Ok(None),
        };
        tokens.take();
        if !self.text(digits).bytes().all(|byte| byte.is_ascii_digit()) {
            let (unit, number) = (self.text(base.span), self.text(span.to(digits)));
            return Err(Error::syntax("an exponent that touches its unit must be a whole number")
                .at(span.to(digits))
                .with_help(format!("write `{unit}^{number}` for a power, or put spaces around a minus to subtract")));
        }
        let size = Literal::signed_integer(self.text(digits));
        self.over_root(if rule == Rule::minus { -size } else { size }, span.to(digits), tokens).map(Some)
    }

    /// The exponent `numerator`, over the `:2` that may follow it.
    fn over_root(&self, numerator: i64, span: Span, tokens: &mut Tokens<'i>) -> Result<Expr> {
        let Some(root) = tokens.take_if(Rule::root) else { return Ok(exponent(numerator, 1, span)) };
        if self.text(root.span)[1..].contains([':', '.']) {
            return Err(Error::syntax("an exponent has one whole number after its `:`").at(root.span));
        }
        match Literal::signed_integer(self.text(root.span)).unsigned_abs() {
            0 => Err(Error::domain("division by zero in an exponent").at(root.span)),
            denominator => Ok(exponent(numerator, denominator, span.to(root.span))),
        }
    }

    fn exponent_after_caret(&mut self, tokens: &mut Tokens<'i>) -> Result<Expr> {
        if let Some(digits) = tokens.peek_if(0, Rule::number)
            && tokens.peek_if(1, Rule::root).is_some()
            && self.text(digits).bytes().all(|byte| byte.is_ascii_digit())
        {
            tokens.take();
            return self.over_root(Literal::signed_integer(self.text(digits)), digits, tokens);
        }
        Ok(self.factor(tokens, Reading::Value)?.expr)
    }
}
