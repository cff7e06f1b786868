//! Chemical formulas that the grammar has cut into several tokens: `Ca(OH)2`, `CuSO4·5H2O`, `LiNi0.5Mn1.5O4`, `Ca2+`.
//!
//! After a unit, such tokens become one name, which the rule on substances then reads as it does `NaCl`. After
//! `molar mass of`, they become the argument of a call. Tokens with a name of the user's in them are left alone.

use super::{Change, Forms};
use crate::catalog::{Chemical, Species, looks_like_abbreviation, spells_species};
use crate::error::Span;
use crate::syntax::Rule;
use crate::syntax::tokens::{Content, Token};

/// No formula or name that people type has more tokens.
const MOST_TOKENS: usize = 24;
const LONGEST_FORMULA: usize = 100;
/// The grammar has these as names, though they go on with the statement.
const OPERATOR_WORDS: [&str; 8] = ["in", "as", "into", "and", "or", "x", "times", "over"];

fn span_of(tokens: &[Token]) -> Span {
    tokens[0].span.to(tokens[tokens.len() - 1].span)
}

fn is_sign(token: &Token) -> bool {
    matches!(token.rule, Rule::plus | Rule::minus)
}

fn is_word(token: &Token) -> bool {
    matches!(token.rule, Rule::name | Rule::run_on)
}

fn is_bracket(token: &Token) -> bool {
    matches!(token.rule, Rule::group | Rule::array)
}

impl Forms<'_> {
    fn typed(&self, span: Span) -> &str {
        &self.words.source[span.range()]
    }

    fn starts_formula(&self, token: &Token) -> bool {
        let can_start = matches!(token.rule, Rule::name | Rule::ion) || is_bracket(token);
        let inside = || self.typed(token.span).bytes().take(3).find(|byte| !b"([".contains(byte));
        can_start && inside().is_some_and(|first| first.is_ascii_uppercase())
    }

    pub(super) fn may_have_substance(&self, tokens: &[Token]) -> bool {
        let opens_call = |token| matches!(self.words.word(token), "molar" | "molecular" | "molar_mass" | "density");
        tokens.len() > 1 && tokens.iter().any(|token| opens_call(token) || self.starts_formula(token))
    }

    pub(super) fn substance(&mut self, tokens: &mut [Token], at: usize) -> Option<Change> {
        if let Some(call) = self.property(&tokens[at..]) {
            return Some(call);
        }
        let follows_unit = match &tokens[..at] {
            [.., last] if last.rule == Rule::modulo => true,
            [.., last] if matches!(last.rule, Rule::name | Rule::run_on | Rule::superscript | Rule::group) => {
                tokens[at].is_spaced
            }
            [.., caret, _] => caret.rule == Rule::power && tokens[at].is_spaced,
            _ => false,
        };
        let (count, formula) = follows_unit.then(|| self.formula(&tokens[at..]))??;
        let span = span_of(&tokens[at..at + count]);
        let joined = [Token::spelled(Rule::name, formula, span, tokens[at].is_spaced)];
        // The first release had no value for a charge that ends the formula.
        let is_new = tokens[at..at + count].iter().any(|token| token.rule == Rule::ion);
        (is_new || self.allows_new_meaning(span, &joined)).then(|| Change::new(count, joined.into()))
    }

    /// The longest formula that `tokens` start with, and how many it takes. A formula of one name needs no joining.
    fn formula(&self, tokens: &[Token]) -> Option<(usize, String)> {
        if !self.starts_formula(tokens.first()?) {
            return None;
        }
        let run = 1 + (1..tokens.len().min(MOST_TOKENS)).take_while(|at| self.goes_on(&tokens[*at..])).count();
        let shortest = if tokens[0].rule == Rule::ion { 1 } else { 2 };
        if run < shortest {
            return None;
        }
        self.words.names.digit_log().add(span_of(&tokens[..run]));
        (shortest..=run).rev().find_map(|count| {
            let (own, rest) = tokens.split_at(count);
            if span_of(own).range().len() > LONGEST_FORMULA {
                return None;
            }
            let text: String = own.iter().map(|token| self.typed(token.span)).collect();
            (spells_species(&text) && self.is_only_formula(&text, own, rest)).then_some((count, text))
        })
    }

    /// Whether the first of `tokens` can be more of a formula. Only the water of a hydrate may have spaces around it.
    fn goes_on(&self, tokens: &[Token]) -> bool {
        use Rule::{dot, ion, number, power, times};
        let token = &tokens[0];
        if !token.is_spaced {
            let is_piece = matches!(token.rule, dot | ion | number | power | times);
            return is_piece || is_word(token) || is_sign(token) || is_bracket(token);
        }
        let mut rest = tokens.iter().peekable();
        rest.next_if(|token| token.rule == times);
        rest.next_if(|token| token.rule == number);
        rest.next().is_some_and(|last| self.is_water(last))
    }

    /// Whether `tokens`, which spell the formula `text` and come before `rest`, can mean nothing else.
    fn is_only_formula(&self, text: &str, tokens: &[Token], rest: &[Token]) -> bool {
        if self.has_own_name(tokens) {
            return false;
        }
        // A space before the water needs a dot or a count before it: `NaCl H2O` is two substances.
        let is_loose = |pair: &[Token]| pair[1].is_spaced && pair[1].rule != Rule::times && is_word(&pair[0]);
        if tokens.windows(2).any(is_loose) || self.is_product(tokens) {
            return false;
        }
        match tokens {
            [.., last] if last.rule == Rule::ion => true,
            [.., last] if is_sign(last) => self.is_charge_before(rest),
            [.., sign, size] if is_sign(sign) && size.rule == Rule::number => self.is_late_charge(text, rest),
            // The rule on substances reads `NO3-N` as it is, but not `NH4+-N`.
            [whole, hyphen, _] if hyphen.rule == Rule::minus => whole.rule == Rule::ion,
            _ => self.has_unknown_word(tokens),
        }
    }

    /// Whether `tokens` have a factor that is a unit, as the kelvin is in `J/g NaCl·K`, or are joined by a `*` or a `.`
    /// that leads to no water.
    fn is_product(&self, tokens: &[Token]) -> bool {
        let is_separator = |token: &Token| matches!(token.rule, Rule::times | Rule::dot);
        let is_unit = |token: &Token| match token.rule {
            Rule::group => self.words.is_unit_group(token) && !self.has_unknown_word(token.children()),
            _ => is_word(token) && self.words.names.is_unit(self.typed(token.span)),
        };
        if tokens[0].rule == Rule::group && is_unit(&tokens[0]) {
            return true;
        }
        let mut separators = tokens.iter().filter(|token| is_separator(token)).peekable();
        if separators.peek().is_none() {
            return false;
        }
        let ends_in_water = tokens.last().is_some_and(|last| self.is_water(last));
        let is_lone_unit =
            |part: &[Token]| matches!(part, [unit] | [Token { rule: Rule::number, .. }, unit] if is_unit(unit));
        !ends_in_water && separators.any(|token| matches!(self.typed(token.span), "*" | "."))
            || tokens.split(is_separator).any(is_lone_unit)
    }

    fn is_water(&self, token: &Token) -> bool {
        matches!(self.typed(token.span), "H2O" | "H₂O")
    }

    /// Whether a sign before `rest` is a charge, as the first one in `Na+ + 2 mg` is.
    fn is_charge_before(&self, rest: &[Token]) -> bool {
        let [next, after, ..] = rest else { return false };
        let is_operator = is_sign(next) || matches!(self.words.word(next), "in" | "as" | "into");
        is_operator && next.is_spaced && after.is_spaced && !self.words.is_variable(self.words.word(next))
    }

    /// Whether `text` is an ion such as `Ca+2`, and no sum or power.
    fn is_late_charge(&self, text: &str, rest: &[Token]) -> bool {
        let Ok(species) = Species::read(text) else { return false };
        let is_power = species.charge < 0 && self.words.names.is_unit(species.formula);
        // `Na+1` is hardly ever written for the ion.
        let is_sum = species.charge == 1;
        let starts_value = |next: &Token| {
            let is_unit = is_word(next) && !matches!(self.words.word(next), "in" | "as" | "into");
            is_unit || is_bracket(next) || next.rule == Rule::number
        };
        species.is_common() && !is_power && !is_sum && !rest.first().is_some_and(starts_value)
    }

    /// Whether some word in `tokens`, or in their brackets, passes `test`.
    fn any_word(&self, tokens: &[Token], test: &impl Fn(&str) -> bool) -> bool {
        tokens.iter().any(|token| match token.rule {
            Rule::name | Rule::run_on => test(self.typed(token.span)),
            Rule::ion => self.typed(token.span).split(|c: char| !c.is_alphanumeric()).next().is_some_and(test),
            _ => self.any_word(token.children(), test),
        })
    }

    fn has_own_name(&self, tokens: &[Token]) -> bool {
        let names = self.words.names;
        self.any_word(tokens, &|word| {
            self.words.is_variable(word) || names.is_function(word) || !names.is_built_in(word)
        })
    }

    fn has_unknown_word(&self, tokens: &[Token]) -> bool {
        self.any_word(tokens, &|word| self.words.is_free(word))
    }

    /// How many of `tokens` name a function of a substance: `molar mass`, `molecular weight`, `molar_mass` or `density`.
    fn property_words(&self, tokens: &[Token]) -> Option<usize> {
        let names = self.words.names;
        let count = match self.words.word(tokens.first()?) {
            "molar" | "molecular" => 2,
            "molar_mass" => 1,
            "density" if names.is_yielding_function("density") => 1,
            _ => return None,
        };
        let words = tokens.get(..count)?;
        let is_function = names.is_function(self.typed(span_of(words)));
        let is_own = self.any_word(words, &|word| self.words.is_variable(word) || !names.is_built_in(word));
        (is_function && !is_own).then_some(count)
    }

    /// `molar mass of NaCl` and `molar_mass(NaCl)` as `molar_mass("NaCl")`. Neither had a value in the first release.
    fn property(&self, tokens: &[Token]) -> Option<Change> {
        let words = self.property_words(tokens)?;
        let function = Token { span: span_of(&tokens[..words]), content: Content::Typed, ..tokens[0].clone() };
        let next = tokens.get(words)?;
        if next.is_tight(Rule::group) {
            let inner = next.children();
            let is_substance = self.has_unknown_word(inner) || inner.iter().any(|token| token.rule == Rule::ion);
            let quoted = self.quoted_substance(inner).filter(|(count, _)| is_substance && *count == inner.len());
            let argument =
                quoted.map_or(next.clone(), |(_, text)| Token::holding(Rule::group, vec![text], next.span, false));
            return Some(Change::new(words + 1, vec![function, argument]));
        }
        let has_of = self.words.word(next) == "of" && self.words.is_free("of");
        if !has_of && words == 1 {
            return None;
        }
        let start = words + usize::from(has_of);
        let first = tokens.get(start)?;
        // What is no substance is left to the function, which takes text and explains that.
        let as_typed = || matches!(first.rule, Rule::name | Rule::text).then(|| (1, first.clone()));
        let (count, argument) = self.quoted_substance(&tokens[start..]).or_else(as_typed)?;
        let span = argument.span;
        Some(Change::new(start + count, vec![function, Token::bracketing(vec![argument], span, false)]))
    }

    /// The formula or the name that `tokens` start with, as text in quotes, and how many it takes.
    fn quoted_substance(&self, tokens: &[Token]) -> Option<(usize, Token)> {
        let (count, text) = self.formula(tokens).or_else(|| self.substance_name(tokens))?;
        Some((count, Token::spelled(Rule::text, format!("\"{text}\""), span_of(&tokens[..count]), false)))
    }

    /// A name takes all the unknown words that follow it, so that `sodium benzoate` is never read as `sodium`.
    fn substance_name(&self, tokens: &[Token]) -> Option<(usize, String)> {
        let first = tokens.first().filter(|first| first.rule == Rule::name)?;
        let is_listed = |count: &usize| Chemical::named(self.typed(span_of(&tokens[..*count]))).is_some();
        let listed =
            (1..=tokens.len().min(MOST_TOKENS)).rev().filter(|count| !is_sign(&tokens[count - 1])).find(is_listed);
        if listed.is_none() && looks_like_abbreviation(self.words.word(first)) {
            return None;
        }
        let is_more = |token: &&Token| {
            let word = self.words.word(token);
            token.rule == Rule::name && self.words.is_free(word) && !OPERATOR_WORDS.contains(&word)
        };
        let known = listed.unwrap_or(1);
        let count = known + tokens[known..].iter().take_while(is_more).count();
        let name = self.typed(span_of(&tokens[..count]));
        (!self.has_own_name(&tokens[..count]) && !name.contains(['"', '\n'])).then(|| (count, name.to_owned()))
    }
}
