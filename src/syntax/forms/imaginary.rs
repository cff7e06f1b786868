//! `4i`, `j25`, `3+4i ohm`, the `i` of `2 pi i`, and the angle of `230∠30° V`.

use super::{Change, Forms};
use crate::error::Span;
use crate::syntax::Rule;
use crate::syntax::tokens::{Content, Token};

/// As in `i.v.`
fn is_dot(token: &Token) -> bool {
    matches!(token.rule, Rule::dot | Rule::full_stop)
}

impl Forms<'_> {
    /// Whether `letter` is the imaginary unit, if it stands in the `form`. It is not where it is a name of the user's.
    fn is_imaginary(&mut self, letter: &str, form: &Token) -> bool {
        self.words.is_free(letter)
            && !self.is_unit_text
            && self.allows_new_meaning(form.span, std::slice::from_ref(form))
    }

    /// `4i`, which is one number.
    pub(super) fn number_before_letter(&mut self, tokens: &[Token], at: usize) -> Option<Change> {
        let [number, letter, rest @ ..] = &tokens[at..] else { return None };
        let name = Some(letter).filter(|letter| letter.is_tight(Rule::name))?.text(self.words.source);
        let is_part = |next: &Token| is_dot(next) || next.is_tight(Rule::group) && self.words.names.is_function(name);
        let is_grouped = tokens[..at].last().is_some_and(|last| last.rule == Rule::number);
        if !matches!(name, "i" | "j") || is_grouped || rest.first().is_some_and(is_part) {
            return None;
        }
        let form = Token::holding(Rule::imaginary, tokens[at..at + 2].to_vec(), number.span.to(letter.span), false);
        self.is_imaginary(name, &form).then(|| Change::new(2, vec![form]))
    }

    /// `j25` is a name after all, if the user has one like it.
    pub(super) fn letter_before_number(&mut self, form: &Token) -> Option<Change> {
        let name = form.children().first().filter(|first| first.rule == Rule::name).map(|_| self.words.digits(form))?;
        let is_meant = name.contains('.') || self.words.is_free(name) && self.is_imaginary("j", form);
        (!is_meant).then(|| Change::one(Token { rule: Rule::name, content: Content::Typed, ..form.clone() }))
    }

    /// `i` or `j` where it would be taken for a unit. After a number and a space, `j` is mostly a joule.
    pub(super) fn imaginary_unit(&mut self, tokens: &[Token], at: usize) -> Option<Change> {
        let (letter, words) = (&tokens[at], &self.words);
        let is_value = |name: &Token| words.is_variable(words.word(name)) || words.names.is_constant(words.word(name));
        let is_factor = match (words.word(letter), &tokens[..at]) {
            (_, [.., last]) if last.rule == Rule::name && is_value(last) => true,
            ("i", [.., last]) if last.rule == Rule::name => words.word(last) != "in",
            ("i", [.., unit, times]) if times.is_tight(Rule::times) => {
                words.names.is_unit(words.word(unit)) && !is_value(unit)
            }
            ("i", [.., last]) => {
                matches!(
                    last.rule,
                    Rule::number | Rule::group | Rule::array | Rule::shared_exponent | Rule::superscript
                )
            }
            (_, [_, ..])
                if tokens.get(at + 1).is_some_and(|unit| words.names.is_unit_among(words.word(unit), &["Ω"])) =>
            {
                true
            }
            (_, [.., real, sign, number]) if number.rule == Rule::number && real.rule == Rule::number => {
                matches!(sign.rule, Rule::plus | Rule::minus)
            }
            (_, [.., last]) => matches!(last.rule, Rule::group | Rule::array) && !letter.is_spaced,
            _ => false,
        };
        let (name, form) = (letter.text(words.source), Token { rule: Rule::imaginary, ..letter.clone() });
        (is_factor && !tokens.get(at + 1).is_some_and(is_dot) && self.is_imaginary(name, &form))
            .then(|| Change::one(form))
    }

    /// Brackets `50+j25` before its unit, or beside `||`, unless the real part belongs to what stands before it.
    pub(super) fn complex_pair(&mut self, tokens: &mut [Token], at: usize) -> Option<Change> {
        let is_sign = |token: &Token| matches!(token.rule, Rule::plus | Rule::minus);
        let (last, is_signed) = (tokens[..at].last(), tokens[at].rule == Rule::minus);
        let (pair, rest) = tokens[at..].split_at_checked(3 + usize::from(is_signed))?;
        let [.., real, sign, imaginary] = pair else { return None };
        if real.rule != Rule::number
            || !is_sign(sign)
            || imaginary.rule != Rule::imaginary
            || imaginary.children().is_empty()
        {
            return None;
        }
        let is_set_off = !sign.is_spaced && !imaginary.is_spaced && tokens[at].is_spaced;
        let starts_operand = last.is_none_or(|last| match last.rule {
            Rule::minus | Rule::times | Rule::divide => is_set_off,
            rule => matches!(
                rule,
                Rule::plus
                    | Rule::comma
                    | Rule::argument_name
                    | Rule::parallel
                    | Rule::assignment_head
                    | Rule::function_head
                    | Rule::constant_head
                    | Rule::body
                    | Rule::equal
                    | Rule::near
            ),
        });
        let is_unit = |name: &str| name != "in" && self.words.names.is_unit(name) && !self.words.is_variable(name);
        let is_whole = rest.first().is_some_and(|next| next.rule == Rule::parallel || is_unit(self.words.word(next)))
            || last.is_some_and(|last| last.rule == Rule::parallel) && rest.first().is_none_or(|next| next.is_spaced);
        let span = pair[0].span.to(imaginary.span);
        (starts_operand && is_whole)
            .then(|| Change::new(pair.len(), vec![Token::bracketing(pair.to_vec(), span, false)]))
    }

    /// Brackets the exponent of `e^j30°`.
    pub(super) fn angle_as_exponent(&mut self, tokens: &mut [Token], at: usize) -> Option<Change> {
        let (caret, rest) = tokens[at..].split_first().filter(|(caret, _)| caret.rule == Rule::power)?;
        let exponent = rest.get(..2 + usize::from(rest.first()?.rule == Rule::minus))?;
        let [.., size, unit] = exponent else { return None };
        let group = || Token::bracketing(exponent.to_vec(), exponent[0].span.to(unit.span), false);
        (size.rule == Rule::imaginary && self.words.names.is_unit_among(self.words.word(unit), &["deg", "rad"]))
            .then(|| Change::new(1 + exponent.len(), vec![caret.clone(), group()]))
    }

    /// Brackets the angle of `230∠30° V`, so that `30° S` is no latitude and `30° F` no temperature.
    pub(super) fn angle_before_unit(&self, tokens: &[Token], at: usize) -> Option<Change> {
        let signs = usize::from(matches!(tokens.get(at + 1)?.rule, Rule::plus | Rule::minus));
        let (signed_number, [unit, rest @ ..]) = tokens[at + 1..].split_at_checked(signs + 1)? else { return None };
        let (words, mut angle) = (&self.words, signed_number.to_vec());
        let is_unit = |name: &str| name != "in" && words.names.is_unit(name);
        let after = match words.word(unit).strip_prefix('°').filter(|name| is_unit(name)) {
            Some(name) => {
                let start = unit.span.end().saturating_sub(name.len()).max(unit.span.start());
                angle.push(Token::spelled(Rule::name, "°", Span::new(unit.span.start(), start), unit.is_spaced));
                Some(Token::spelled(Rule::name, name, Span::new(start, unit.span.end()), true))
            }
            None if is_unit(words.word(rest.first()?))
                && words.names.is_unit_among(words.word(unit), &["deg", "rad"]) =>
            {
                angle.push(unit.clone());
                None
            }
            None => return None,
        };
        let (span, is_spaced) = (angle[0].span.to(angle[signs + 1].span), angle[0].is_spaced);
        let new = [tokens[at].clone(), Token::bracketing(angle, span, is_spaced)].into_iter().chain(after).collect();
        (signed_number[signs].rule == Rule::number).then(|| Change::new(signs + 3, new))
    }
}
