//! Values in several parts that are written without spaces: `1h30m`, `5'10"` and `12°30'15"`.

use crate::error::Span;
use crate::syntax::Rule;
use crate::syntax::edit::spread;
use crate::syntax::forms::{Change, Forms, is_exponent};
use crate::syntax::tokens::Token;

pub const FEET: [&str; 6] = ["'", "’", "′", "ft", "foot", "feet"];
/// The names that people give the last part.
const SMALLER_PARTS: [&str; 10] = ["in", "inch", "inches", "min", "oz", "s", "'", "′", "''", "″"];
const LONGEST_RUN_ON: usize = 32;

/// The unit that people leave out after `unit`, and how many of it make one.
pub fn smaller_part(unit: &str) -> Option<(&'static str, f64)> {
    Some(match unit {
        "h" | "hr" | "hrs" | "hour" | "hours" => ("min", 60.0),
        "min" => ("s", 60.0),
        "lb" | "lbs" => ("oz", 16.0),
        "st" | "stone" => ("lb", 14.0),
        "°" => ("′", 60.0),
        _ if FEET.contains(&unit) => ("inch", 12.0),
        _ => return None,
    })
}

/// `h30m` as `h`, `30`, `m`.
pub fn runs(name: &str) -> Vec<&str> {
    let is_digit = |at: usize| name.as_bytes()[at].is_ascii_digit();
    let cuts = (1..name.len()).filter(|&at| is_digit(at) != is_digit(at - 1));
    let ends: Vec<usize> = [0].into_iter().chain(cuts).chain([name.len()]).collect();
    ends.windows(2).map(|pair| &name[pair[0]..pair[1]]).collect()
}

/// Whether `token` can be in the number of a part, as in `10 1/2`.
fn is_in_number(token: &Token) -> bool {
    matches!(token.rule, Rule::number | Rule::bar) || token.is_tight(Rule::divide)
}

impl Forms<'_> {
    /// Cuts up the name at `at`, which follows a number. With one digit it may be a power, which a rule decides.
    pub fn run_on(&mut self, tokens: &[Token], at: usize) -> Option<Change> {
        let (token, next, words) = (&tokens[at], tokens.get(at + 1), &self.words);
        let name = words.word(token);
        let is_raised = next.is_some_and(|next| matches!(next.rule, Rule::power | Rule::superscript | Rule::colon));
        if is_raised || name.len() > LONGEST_RUN_ON || is_exponent(&tokens[..at - 1], &tokens[at - 1], words.source) {
            return None;
        }
        let pieces = runs(name);
        let decimals = next.filter(|next| {
            next.is_tight(Rule::number) && pieces.len().is_multiple_of(2) && words.digits(next).starts_with('.')
        });
        // `2x1.5m`.
        let is_product = decimals.is_some() && matches!(pieces[..], ["x" | "X", _]) && words.is_free(pieces[0]);
        let may_be_parts = pieces.len() > 2 || decimals.is_some() || smaller_part(pieces[0]).is_some();
        let is_own = || words.is_variable(name) && !words.names.is_unit(name) || !words.names.is_built_in(name);
        if !may_be_parts || is_own() || !is_product && !pieces.iter().step_by(2).all(|piece| words.names.is_unit(piece))
        {
            return None;
        }
        let piece = |(index, piece): (usize, &&str)| {
            Token::spelled(if index % 2 == 0 { Rule::name } else { Rule::number }, *piece, token.span, index > 0)
        };
        let mut parts: Vec<Token> = pieces.iter().enumerate().map(piece).collect();
        spread(&mut parts, token.span, words.source);
        // `0m1.5s` has the rest of its second number in a token of its own.
        if let Some(decimals) = decimals {
            tokens
                .get(at + 2)
                .filter(|unit| !unit.is_spaced && matches!(unit.rule, Rule::name | Rule::run_on | Rule::mark))?;
            let span = parts.pop()?.span.to(decimals.span);
            parts.push(Token::spelled(Rule::number, &words.source[span.range()], span, true));
            return Some(Change::new(2, parts));
        }
        let [unit, digits] = pieces[..] else {
            return (!words.names.is_unit(name) && self.allows_new_meaning(token.span, &parts))
                .then_some(Change::new(1, parts));
        };
        let (smaller, _) =
            smaller_part(unit).filter(|(_, whole)| digits.parse().is_ok_and(|part: f64| part < *whole))?;
        let next_word = next.map_or("", |next| words.word(next));
        // In `1h30 in min`, the word converts.
        let is_conversion = next_word == "in"
            && tokens.get(at + 2).is_some_and(|target| target.rule == Rule::name && words.word(target) != "in");
        let is_named =
            SMALLER_PARTS.contains(&next_word) && !is_conversion || next.is_some_and(|next| next.rule == Rule::mark);
        let is_in_product = !is_named && !matches!(next_word, "in" | "as") && words.names.is_unit(next_word);
        if digits.len() == 1 && (!is_named || token.is_spaced) || is_in_product {
            return None;
        }

        if !is_named {
            parts.push(Token::spelled(Rule::name, smaller, Span::new(token.span.end(), token.span.end()), true));
        }
        // All of `1h30` is above the line in `1h30/km`.
        let brackets = !is_named
            && next.is_some_and(|next| {
                next.rule == Rule::per || !next.is_spaced && matches!(next.rule, Rule::divide | Rule::times)
            });
        self.allows_new_meaning(token.span, &parts).then_some(Change { count: 1, tokens: parts, brackets })
    }

    /// At a mark, or at the foot mark and the hyphen of `5'-10"`.
    pub fn mark(&mut self, tokens: &mut [Token], at: usize) -> Option<Change> {
        let (token, source) = (tokens[at].clone(), self.words.source);
        let mark = token.text(source);
        let span = token.span;
        let named = |name: &str, is_spaced| Token::spelled(Rule::name, name, span, is_spaced);
        if matches!(mark, "'" | "’" | "′") && self.is_before_inches(&tokens[at + 1..]) {
            // `5' - 10"` may be a subtraction.
            if tokens[at + 1].is_spaced || tokens[at + 2].is_spaced {
                return Some(Change::one(named("ft", true)));
            }
            return Some(Change::new(3, vec![named("ft", true), Token { is_spaced: true, ..tokens[at + 2].clone() }]));
        }
        if token.rule != Rule::mark {
            return None;
        }
        // A mark takes no exponent: `3"-1/4"` subtracts.
        if let Some(sign) = tokens.get_mut(at + 1).filter(|next| next.rule == Rule::minus) {
            sign.is_spaced = true;
        }
        let is_minutes = |token: &&Token| is_in_number(token) || matches!(token.text(source), "'" | "’" | "′");
        let before = tokens[..at].iter().rev().take(8).find(|token| !is_minutes(token));
        let is_angle = before.is_some_and(|unit| matches!(self.words.word(unit), "°" | "deg"));
        // `in` reads better, but before a name it could be a conversion.
        let is_before_name = tokens.get(at + 1).is_some_and(|next| next.text(source).starts_with(char::is_alphabetic));
        Some(Change::one(match mark {
            "’" if is_angle => named("′", false),
            "’" => named("ft", true),
            _ if is_angle => named("″", false),
            _ => named(if is_before_name { "inch" } else { "in" }, true),
        }))
    }

    /// Whether `tokens` start as `-10"` does, with less than a foot.
    fn is_before_inches(&self, tokens: &[Token]) -> bool {
        let [minus, number, rest @ ..] = tokens else { return false };
        let unit = rest.iter().take(4).find(|token| !is_in_number(token));
        minus.rule == Rule::minus
            && number.rule == Rule::number
            && unit.is_some_and(|unit| unit.rule == Rule::mark && unit.text(self.words.source) != "’")
            && !self.words.digits(number).parse().is_ok_and(|inches: f64| inches >= 12.0)
    }
}
