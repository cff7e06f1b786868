//! Values in several parts that are written without spaces: `1h30m`, `5'10"` and `12°30'15"`.
//!
//! The grammar gives the `h30m` of `1h30m` as one name, and a `"` after a number as a mark. The forms here replace those
//! by ordinary numbers and units, so that `1h30m` is then grouped in the same way as `1 h 30 m`.

use super::units::{
    RunOnName, SmallerUnit, inch_before, is_degree, is_single_mark, letters_and_digits, may_be_inches_of_foot,
    names_last_part,
};
use crate::syntax::Rule;
use crate::syntax::edit::distribute_span;
use crate::syntax::forms::{Change, Forms, is_exponent};
use crate::syntax::tokens::Token;

/// A name with more bytes than this is never cut into parts.
const LONGEST_RUN_ON: usize = 32;
/// The degree sign of an angle stands at most this many tokens before the mark for its seconds.
const MOST_TOKENS_AFTER_DEGREE: usize = 8;
/// The inch mark stands within this many tokens after the whole inches, as in `10 1/2"`.
const MOST_TOKENS_TO_MARK: usize = 4;

/// Tells whether `token` can be in the number of a part, as all four tokens of `10 1/2` are.
fn is_in_number(token: &Token) -> bool {
    matches!(token.rule, Rule::number | Rule::bar) || token.is_tight(Rule::divide)
}

/// Tells whether `token` multiplies or divides a unit that stands before it, as in `h/km` and `h per km`.
fn continues_unit(token: &Token) -> bool {
    token.rule == Rule::per || token.is_tight(Rule::divide) || token.is_tight(Rule::times)
}

/// Names that run on into the next part.
impl Forms<'_> {
    /// Cuts the name at `at`, which follows a number, into units and numbers: `h30m` becomes `h 30 m`.
    pub fn run_on(&mut self, tokens: &[Token], at: usize) -> Option<Change> {
        let token = &tokens[at];
        let after = &tokens[at + 1..];
        let name = self.words.word(token);
        let has_exponent =
            after.first().is_some_and(|next| matches!(next.rule, Rule::power | Rule::superscript | Rule::colon));
        let follows_exponent = is_exponent(&tokens[..at - 1], &tokens[at - 1], self.words.source);
        if has_exponent || follows_exponent || name.len() > LONGEST_RUN_ON {
            return None;
        }
        let pieces = letters_and_digits(name);
        let ends_in_digits = pieces.len().is_multiple_of(2);
        // A name ends at a point, so the `.5` of `0m1.5s` is a token of its own.
        let has_decimals = ends_in_digits && after.first().is_some_and(|next| self.is_decimals(next));
        if !self.may_be_parts(name, &pieces, has_decimals) {
            return None;
        }
        let parts = self.tokens_of_pieces(&pieces, token);
        if has_decimals {
            return self.parts_with_decimals(parts, after);
        }
        if let [unit, digits] = pieces[..] {
            return self.unit_and_last_number(RunOnName { unit, digits }, parts, token, after);
        }
        if self.words.names.is_unit(name) {
            return None;
        }
        self.allows_new_meaning(token.span, &parts).then_some(Change::new(1, parts))
    }

    /// Tells whether `token` is a number like `.5` that touches the token before it.
    fn is_decimals(&self, token: &Token) -> bool {
        token.is_tight(Rule::number) && self.words.digits(token).starts_with('.')
    }

    /// Tells whether the `pieces` of `name` can be units and numbers in turn.
    fn may_be_parts(&self, name: &str, pieces: &[&str], has_decimals: bool) -> bool {
        let names = self.words.names;
        // The `m2` of `5m2` is a power, since nobody leaves out a unit after metres.
        let is_plain_power = pieces.len() <= 2 && !has_decimals && SmallerUnit::after(pieces[0]).is_none();
        if is_plain_power {
            return false;
        }
        let is_variable = self.words.is_variable(name) && !names.is_unit(name);
        if is_variable || !names.is_built_in(name) {
            return false;
        }
        // The `x1` of `2x1.5m` is cut too, though the `x` is an operator.
        let is_product = has_decimals && matches!(pieces, ["x" | "X", _]) && self.words.is_free(pieces[0]);
        is_product || pieces.iter().step_by(2).all(|piece| names.is_unit(piece))
    }

    /// Makes a token of each of the `pieces` of `name`. They are names and numbers in turn.
    fn tokens_of_pieces(&self, pieces: &[&str], name: &Token) -> Vec<Token> {
        let mut tokens = Vec::new();
        for (index, piece) in pieces.iter().enumerate() {
            let rule = if index % 2 == 0 { Rule::name } else { Rule::number };
            tokens.push(Token::spelled(rule, *piece, name.span, index > 0));
        }
        distribute_span(&mut tokens, name.span, self.words.source);
        tokens
    }

    /// Joins the last of `parts` to the decimals that come `after` it, if a unit follows those, as in `0m1.5s`.
    fn parts_with_decimals(&self, mut parts: Vec<Token>, after: &[Token]) -> Option<Change> {
        let [decimals, unit, ..] = after else { return None };
        if unit.is_spaced || !matches!(unit.rule, Rule::name | Rule::run_on | Rule::mark) {
            return None;
        }
        let span = parts.pop()?.span.to(decimals.span);
        parts.push(Token::spelled(Rule::number, self.words.typed(span), span, true));
        Some(Change::new(2, parts))
    }

    /// Replaces a `token` such as the `h30` of `1h30` by its two `parts`, and adds the last unit if none comes `after`.
    fn unit_and_last_number(
        &mut self,
        name: RunOnName,
        mut parts: Vec<Token>,
        token: &Token,
        after: &[Token],
    ) -> Option<Change> {
        let smaller_unit = name.unit_of_digits()?;
        let has_last_unit = self.starts_with_last_unit(after);
        // One digit may be a power, as in `5ft2` and `5 ft2 in`. A rule of reading decides those.
        let may_be_power = name.digits.len() == 1 && (!has_last_unit || token.is_spaced);
        if may_be_power {
            return None;
        }
        if has_last_unit {
            return self.allows_new_meaning(token.span, &parts).then_some(Change::new(1, parts));
        }
        // Before any other unit, the name is one factor of a product of units.
        let next_word = after.first().map_or("", |next| self.words.word(next));
        if !matches!(next_word, "in" | "as") && self.words.names.is_unit(next_word) {
            return None;
        }
        parts.push(Token::implied_unit(smaller_unit, token.span));
        if !self.allows_new_meaning(token.span, &parts) {
            return None;
        }
        let change = Change::new(1, parts);
        // In `1h30/km`, all of `1h30` is divided, and not only the minutes.
        Some(if after.first().is_some_and(continues_unit) { change.bracketed_with_previous() } else { change })
    }

    /// Tells whether `tokens` start with the unit of a last part, as those after `5ft10` do in `5ft10 in`.
    fn starts_with_last_unit(&self, tokens: &[Token]) -> bool {
        let Some(first) = tokens.first() else { return false };
        let word = self.words.word(first);
        // In `1h30 in min`, the word `in` converts.
        let is_target = |token: &Token| token.rule == Rule::name && self.words.word(token) != "in";
        let is_conversion = word == "in" && tokens.get(1).is_some_and(is_target);
        first.rule == Rule::mark || (names_last_part(word) && !is_conversion)
    }
}

/// The marks for feet and inches, and for minutes and seconds of arc.
impl Forms<'_> {
    /// Replaces the mark at `at` by the name of the unit that it stands for.
    pub fn mark(&mut self, tokens: &mut [Token], at: usize) -> Option<Change> {
        if let Some(change) = self.feet_before_hyphen(&tokens[at..]) {
            return Some(change);
        }
        if tokens[at].rule != Rule::mark {
            return None;
        }
        // A mark takes no exponent, so `3"-1/4"` subtracts. A space before the minus makes it do so.
        if let Some(minus) = tokens.get_mut(at + 1).filter(|next| next.rule == Rule::minus) {
            minus.is_spaced = true;
        }
        let source = self.words.source;
        let is_single = is_single_mark(tokens[at].text(source));
        let is_angle = self.follows_degrees(&tokens[..at]);
        let unit = match (is_angle, is_single) {
            (true, true) => "′",
            (true, false) => "″",
            (false, true) => "ft",
            (false, false) => inch_before(tokens.get(at + 1).map_or("", |next| next.text(source))),
        };
        Some(Change::one(Token::spelled(Rule::name, unit, tokens[at].span, !is_angle)))
    }

    /// Replaces the foot mark that `tokens` start with, if they go on as `'-10"` does. Drawings put that hyphen between
    /// feet and inches, so it is dropped.
    fn feet_before_hyphen(&self, tokens: &[Token]) -> Option<Change> {
        let [mark, hyphen, inches, rest @ ..] = tokens else { return None };
        if !is_single_mark(mark.text(self.words.source)) || hyphen.rule != Rule::minus {
            return None;
        }
        if !self.is_inches_of_foot(inches, rest) {
            return None;
        }
        let feet = Token::spelled(Rule::name, "ft", mark.span, true);
        // With spaces, `5' - 10"` may be a subtraction, so the minus stays.
        if hyphen.is_spaced || inches.is_spaced {
            return Some(Change::one(feet));
        }
        Some(Change::new(3, vec![feet, Token { is_spaced: true, ..inches.clone() }]))
    }

    /// Tells whether `number` is less than 12, and the `rest` of the tokens give it an inch mark.
    fn is_inches_of_foot(&self, number: &Token, rest: &[Token]) -> bool {
        let unit = rest.iter().take(MOST_TOKENS_TO_MARK).find(|token| !is_in_number(token));
        let is_inch_mark = |unit: &Token| unit.rule == Rule::mark && !is_single_mark(unit.text(self.words.source));
        if number.rule != Rule::number || !unit.is_some_and(is_inch_mark) {
            return false;
        }
        may_be_inches_of_foot(self.words.digits(number).parse().ok())
    }

    /// Tells whether the tokens `before` a mark end in degrees, followed only by numbers and minutes: `12°30'15`.
    fn follows_degrees(&self, before: &[Token]) -> bool {
        let is_in_minutes = |token: &Token| is_in_number(token) || is_single_mark(token.text(self.words.source));
        let unit = before.iter().rev().take(MOST_TOKENS_AFTER_DEGREE).find(|token| !is_in_minutes(token));
        unit.is_some_and(|unit| is_degree(self.words.word(unit)))
    }
}
