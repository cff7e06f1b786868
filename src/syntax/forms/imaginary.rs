//! The spellings of complex numbers: `4i`, `j25`, `3+4i ohm`, the `i` of `2 pi i`, and the angle of `230∠30° V`.
//!
//! The letters `i` and `j` are also variables, and `j` is a slip for the joule, so each function here first asks whether
//! the imaginary unit is meant. Others add the brackets that engineers leave out, so that the unit of `3+4i ohm` applies
//! to both parts.

use std::slice::from_ref;

use super::{Change, Forms};
use crate::error::Span;
use crate::syntax::Rule;
use crate::syntax::tokens::{Token, span_of};

/// Tells whether `token` is a dot. A letter before a dot is an abbreviation, as in `i.v.`
fn is_dot(token: &Token) -> bool {
    matches!(token.rule, Rule::dot | Rule::full_stop)
}

/// Tells whether `tokens` end as `3 + 4` does, so that a letter after them makes a complex number.
fn ends_in_sum_of_numbers(tokens: &[Token]) -> bool {
    matches!(tokens, [.., real, sign, size] if real.rule == Rule::number && sign.is_sign() && size.rule == Rule::number)
}

/// Tells whether a complex number after the token `previous` keeps its real part. In `2 * 3 + 4i` it does not, since the
/// 3 is a factor. It does in `2 * 3+4i`, where the number `is_set_off` by a space and has no space inside.
fn leaves_real_part(previous: &Token, is_set_off: bool) -> bool {
    match previous.rule {
        Rule::minus | Rule::times | Rule::divide => is_set_off,
        Rule::plus | Rule::parallel | Rule::equal | Rule::near | Rule::comma => true,
        Rule::argument_name | Rule::assignment_head | Rule::function_head | Rule::constant_head | Rule::body => true,
        _ => false,
    }
}

impl Forms<'_> {
    /// Tells whether the `letter` in `form` may be the imaginary unit. It may not if the user has defined that name.
    fn may_be_imaginary(&mut self, letter: &str, form: &Token) -> bool {
        self.words.is_free(letter) && !self.is_unit_text && self.allows_new_meaning(form.span, from_ref(form))
    }

    /// Joins the two tokens of `4i` into one number.
    pub(super) fn number_before_letter(&mut self, tokens: &[Token], at: usize) -> Option<Change> {
        let [number, letter, rest @ ..] = &tokens[at..] else { return None };
        let name = self.words.word(letter);
        if letter.is_spaced || !matches!(name, "i" | "j") {
            return None;
        }
        // In `1 000i`, the digits are only the last group of a number.
        let follows_number = tokens[..at].last().is_some_and(|previous| previous.rule == Rule::number);
        let is_abbreviation = rest.first().is_some_and(is_dot);
        let is_call = rest.first().is_some_and(|next| next.is_tight(Rule::group)) && self.words.names.is_function(name);
        if follows_number || is_abbreviation || is_call {
            return None;
        }
        let form = Token::holding(Rule::imaginary, tokens[at..at + 2].to_vec(), number.span.to(letter.span), false);
        self.may_be_imaginary(name, &form).then(|| Change::new(2, vec![form]))
    }

    /// Turns `j25` back into a name, if the user has defined `j25` or `j`.
    pub(super) fn letter_before_number(&mut self, form: &Token) -> Option<Change> {
        if form.children().first()?.rule != Rule::name {
            return None;
        }
        let typed = self.words.digits(form);
        let cannot_be_name = typed.contains('.');
        if cannot_be_name || (self.words.is_free(typed) && self.may_be_imaginary("j", form)) {
            return None;
        }
        Some(Change::one(form.as_typed(Rule::name)))
    }

    /// Marks a lone `i` or `j` as the imaginary unit, where it would otherwise be taken for an unknown unit.
    pub(super) fn imaginary_unit(&mut self, tokens: &[Token], at: usize) -> Option<Change> {
        let letter = &tokens[at];
        let before = &tokens[..at];
        let next = tokens.get(at + 1);
        let name = self.words.word(letter);
        let is_factor = self.ends_in_named_value(before)
            || (name == "i" && self.is_i_factor(before))
            || (name == "j" && self.is_j_factor(before, letter, next));
        if !is_factor || next.is_some_and(is_dot) {
            return None;
        }
        let form = Token { rule: Rule::imaginary, ..letter.clone() };
        self.may_be_imaginary(name, &form).then(|| Change::one(form))
    }

    /// Tells whether the last of `tokens` is a variable or a constant, as in `2 pi`.
    fn ends_in_named_value(&self, tokens: &[Token]) -> bool {
        tokens.last().is_some_and(|last| last.rule == Rule::name && self.words.is_value(self.words.word(last)))
    }

    /// Tells whether an `i` multiplies the tokens `before` it. No unit is called `i`, so nearly any operand will do.
    fn is_i_factor(&self, before: &[Token]) -> bool {
        match before {
            [.., last] if last.rule == Rule::name => self.words.word(last) != "in",
            [.., unit, times] if times.is_tight(Rule::times) => {
                let unit = self.words.word(unit);
                self.words.names.is_unit(unit) && !self.words.is_value(unit)
            }
            [.., last] => {
                matches!(
                    last.rule,
                    Rule::number | Rule::group | Rule::array | Rule::shared_exponent | Rule::superscript
                )
            }
            [] => false,
        }
    }

    /// Tells whether the `letter` `j` multiplies the tokens `before` it. In `5 j` a joule is likelier, so this needs more
    /// evidence: an ohm after it, a real part as in `3 + 4 j`, or a bracket that touches it.
    fn is_j_factor(&self, before: &[Token], letter: &Token, next: Option<&Token>) -> bool {
        let Some(previous) = before.last() else { return false };
        let is_before_ohm = next.is_some_and(|unit| self.words.names.is_unit_among(self.words.word(unit), &["Ω"]));
        let touches_bracket = matches!(previous.rule, Rule::group | Rule::array) && !letter.is_spaced;
        is_before_ohm || ends_in_sum_of_numbers(before) || touches_bracket
    }

    /// Puts brackets around `50+j25` if a unit follows it, or if it stands beside `||`.
    pub(super) fn complex_pair(&mut self, tokens: &mut [Token], at: usize) -> Option<Change> {
        let length = if tokens[at].rule == Rule::minus { 4 } else { 3 };
        let (pair, rest) = tokens[at..].split_at_checked(length)?;
        let [.., real, sign, imaginary] = pair else { return None };
        let is_imaginary_number = imaginary.rule == Rule::imaginary && !imaginary.children().is_empty();
        if real.rule != Rule::number || !sign.is_sign() || !is_imaginary_number {
            return None;
        }
        let previous = tokens[..at].last();
        let is_set_off = pair[0].is_spaced && !sign.is_spaced && !imaginary.is_spaced;
        if previous.is_some_and(|previous| !leaves_real_part(previous, is_set_off)) {
            return None;
        }
        if !self.needs_brackets(previous, rest.first()) {
            return None;
        }
        Some(Change::new(length, vec![Token::bracketing(pair.to_vec(), span_of(pair), false)]))
    }

    /// Tells whether a complex number between `previous` and `next` has a neighbour that applies to both of its parts.
    fn needs_brackets(&self, previous: Option<&Token>, next: Option<&Token>) -> bool {
        let follows_parallel = previous.is_some_and(|previous| previous.rule == Rule::parallel);
        let Some(next) = next else { return follows_parallel };
        let word = self.words.word(next);
        let is_before_unit = self.is_unit_other_than_in(word) && !self.words.is_variable(word);
        is_before_unit || next.rule == Rule::parallel || (follows_parallel && next.is_spaced)
    }

    /// Tells whether `name` is a unit. After a complex number, `in` is a conversion and not the inch.
    fn is_unit_other_than_in(&self, name: &str) -> bool {
        name != "in" && self.words.names.is_unit(name)
    }

    fn is_angle_unit(&self, token: &Token) -> bool {
        self.words.names.is_unit_among(self.words.word(token), &["deg", "rad"])
    }

    /// Puts brackets around the exponent of `e^j30°`, so that the degrees belong to the exponent.
    pub(super) fn angle_as_exponent(&mut self, tokens: &mut [Token], at: usize) -> Option<Change> {
        let (caret, rest) = tokens[at..].split_first()?;
        if caret.rule != Rule::power {
            return None;
        }
        let length = if rest.first()?.rule == Rule::minus { 3 } else { 2 };
        let exponent = rest.get(..length)?;
        let [.., size, unit] = exponent else { return None };
        if size.rule != Rule::imaginary || !self.is_angle_unit(unit) {
            return None;
        }
        let group = Token::bracketing(exponent.to_vec(), span_of(exponent), false);
        Some(Change::new(1 + length, vec![caret.clone(), group]))
    }

    /// Puts brackets around the angle of `230∠30° V`, so that `30° S` is no latitude and `30° F` no temperature.
    pub(super) fn angle_before_unit(&self, tokens: &[Token], at: usize) -> Option<Change> {
        let number_length = if tokens.get(at + 1)?.is_sign() { 2 } else { 1 };
        let (signed_number, rest) = tokens[at + 1..].split_at_checked(number_length)?;
        let (unit, after_unit) = rest.split_first()?;
        if signed_number[number_length - 1].rule != Rule::number {
            return None;
        }
        let mut angle = signed_number.to_vec();
        let mut unit_of_magnitude = None;
        if let Some([degree, other]) = self.split_after_degree_sign(unit) {
            angle.push(degree);
            unit_of_magnitude = Some(other);
        } else if self.is_unit_other_than_in(self.words.word(after_unit.first()?)) && self.is_angle_unit(unit) {
            angle.push(unit.clone());
        } else {
            return None;
        }
        let span = span_of(&angle);
        let is_spaced = angle[0].is_spaced;
        let mut replacement = vec![tokens[at].clone(), Token::bracketing(angle, span, is_spaced)];
        replacement.extend(unit_of_magnitude);
        // The change covers the `∠`, the number and the unit.
        Some(Change::new(1 + number_length + 1, replacement))
    }

    /// Cuts a name such as `°V` into the degree sign and the unit after it.
    fn split_after_degree_sign(&self, token: &Token) -> Option<[Token; 2]> {
        let unit = self.words.word(token).strip_prefix('°').filter(|unit| self.is_unit_other_than_in(unit))?;
        let cut = token.span.end().saturating_sub(unit.len()).max(token.span.start());
        Some([
            Token::spelled(Rule::name, "°", Span::new(token.span.start(), cut), token.is_spaced),
            Token::spelled(Rule::name, unit, Span::new(cut, token.span.end()), true),
        ])
    }
}
